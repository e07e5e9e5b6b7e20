//! How boundaries are classed, and how they are written into the file.

use ifc_bem_models::{Schema, Style, Unit, global_id, rectangle};

use crate::{
    buildings::*,
    step::{Record, Step},
    support::*,
};

const BOUNDARY: &str = "IFCRELSPACEBOUNDARY2NDLEVEL";

#[test]
fn partners_are_mutual_and_congruent_and_openings_have_parents() {
    let step = Step::new(run("enrich", PAVILION).text());
    step.assert_whole();
    for boundary in step.all(BOUNDARY) {
        assert_eq!(boundary.arguments[2], "'2ndLevel'");
        assert_eq!(boundary.arguments[3] == "'2b'", boundary.arguments[10] == "$", "{}", boundary.line());
        if boundary.arguments[10] != "$" {
            let partner = step.follow(boundary, &[10]);
            assert_eq!((&partner.arguments[10], &partner.arguments[8]), (&boundary.id, &boundary.arguments[8]));
            near(step.area(partner), step.area(boundary), 1e-6);
        }
        let is_inner = ["IFCDOOR", "IFCWINDOW", "IFCOPENINGELEMENT"].contains(&&*step.follow(boundary, &[5]).kind);
        assert_eq!(is_inner, boundary.arguments[9] != "$");
        assert!(!is_inner || step.follow(boundary, &[9]).arguments[4] == boundary.arguments[4]);
    }
    assert_eq!(step.all("IFCEXTERNALSPATIALELEMENT").len(), 2);
}

#[test]
fn boundaries_are_written_in_the_schema_and_unit_of_the_input() {
    let styles = [
        (Schema::Ifc2x3, Unit::Millimetre, 0.001),
        (Schema::Ifc4, Unit::Foot, 0.3048),
        (Schema::Ifc4x3, Unit::Metre, 1.0),
    ];
    for (schema, unit, metres) in styles {
        let result = run("enrich", &case("one-room").to_ifc(&Style { schema, unit, turn: 40.0, ..Style::default() }));
        let (step, old) = (Step::new(result.text()), schema == Schema::Ifc2x3);
        let all = step.all(if old { "IFCRELSPACEBOUNDARY" } else { BOUNDARY });
        let own = || all.iter().filter(|boundary| step.follow(boundary, &[4]).kind == "IFCSPACE");
        assert_eq!((own().count(), all.len()), (8, if old { 8 } else { 16 }));
        let areas = sorted(own().map(|boundary| step.area(boundary) * metres * metres));
        all_near(&areas, &[1.2, 1.8, 7.5, 7.5, 10.0, 10.0, 12.0, 12.0], 1e-6);
        assert_eq!(all.iter().filter(|b| b.arguments[8] == ".EXTERNAL_EARTH.").count(), if old { 0 } else { 2 });
        assert!(result.text().contains("[CoordinationView, SpaceBoundary2ndLevelAddOnView]"));
    }
}

#[test]
fn normals_leave_the_space() {
    let step = Step::new(run("enrich", &hut()).text());
    let own = step.all(BOUNDARY).into_iter().filter(|boundary| step.follow(boundary, &[4]).kind == "IFCSPACE");
    let distance = |boundary: &Record| {
        let [origin, normal] = [0, 1].map(|i| Step::coordinates(step.follow(boundary, &[6, 0, 0, 0, i])));
        (0..3).map(|i| (origin[i] - [2.0, 1.5, 1.25][i]) * normal[i]).sum::<f64>()
    };
    all_near(&sorted(own.map(distance)), &[1.25, 1.25, 1.5, 1.5, 2.0, 2.0], 1e-9);
}

#[test]
fn two_spaces_in_one_room_share_a_virtual_element() {
    let result = run("boundaries", &case("open-plan"));
    let step = Step::new(result.text());
    let [separator] = step.all("IFCVIRTUALELEMENT")[..] else { panic!("not one") };
    let sides: Vec<_> = step.all(BOUNDARY).into_iter().filter(|b| b.arguments[5] == separator.id).collect();
    assert_eq!(sides.iter().map(|side| &side.arguments[7][..]).collect::<Vec<_>>(), [".VIRTUAL."; 2]);
    assert_eq!(result.summary["element_types"]["internal_air"], 1);
}

#[test]
fn everything_else_stays_byte_for_byte() {
    let input = edited(
        &case("loose-spaces").to_ifc(&Style::default()),
        "DATA;\n",
        "DATA;\n/* kept */ #9000 = IFCPERSON($, 'x',$,$,$,$,$,$) ;\n",
    );
    let data = &input[input.find("FILE_NAME").unwrap()..input.rfind("ENDSEC").unwrap()];
    assert!(run("enrich", &input).text().contains(data));
}

#[test]
fn a_second_run_replaces_its_own_output_and_adds_nothing() {
    for command in ["enrich", "enrich --replace", "enrich --refit", "spaces", "boundaries", "facet"] {
        let first = run(command, &case("suspended-ceiling"));
        assert!(run(command, &first.bytes).bytes == first.bytes, "{command}");

        // Facets were rounded when they were written, so last digits may differ.
        let first = run(command, PAVILION);
        let records = |run: &Run| {
            run.text()
                .lines()
                .filter_map(|line| Some(line.split_once("('")?.1.split('\'').next()?.to_owned()))
                .collect::<std::collections::BTreeSet<_>>()
        };
        let second = run(command, &first.bytes);
        assert!(
            records(&second) == records(&first) && second.text().lines().count() == first.text().lines().count(),
            "{command}"
        );
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    for (command, output) in
        [("enrich", "out.ifc"), ("export", "out.idf"), ("export", "out.gbxml"), ("report", "out.html")]
    {
        let [one, many] =
            [1, 5].map(|threads| write(&format!("{command} --threads {threads}"), output, PAVILION).bytes);
        assert!(one == many, "{output}");
    }
}

#[test]
fn thick_fabric_is_2b() {
    let thick = changed(within([0.0, 9.5], [0.0, 3.0]), |b| _ = b.wall([4.0, 5.5], [0.0, 3.0], Z));
    near(run("enrich", &thick).area("2b"), 15.0, 1e-6);
    near(run("enrich --max-thickness 1.6", &thick).area("internal"), 15.0, 1e-6);
}

#[test]
fn a_cavity_in_a_wall_is_looked_through() {
    let cavity = changed(within([0.0, 8.25], [0.0, 3.0]), |b| {
        b.wall([4.0, 4.1], [0.0, 3.0], Z);
        b.wall([4.15, 4.25], [0.0, 3.0], Z);
    });
    let model = model("", &cavity);
    let internal = having(&model["boundaries"], "class", "internal");
    assert_eq!((list(&model["spaces"]).len(), internal.len()), (2, 2));
    let layers = list(&internal[0]["layers"]);
    all_near(&layers.iter().map(|layer| number(&layer["thickness"])).collect::<Vec<_>>(), &[0.1, 0.05, 0.1], 1e-6);
    assert!(layers[1]["element"].is_null());
}

#[test]
fn the_ground_is_the_terrain_or_the_flag_or_the_storey() {
    let rules = [
        ("enrich", hut(), "storey", 12.0),
        ("enrich --ground-level 0.5", hut(), "ground-level", 19.0),
        ("enrich --ground-level -3", hut(), "ground-level", 0.0),
        ("enrich", case("half-buried"), "terrain", 26.0),
    ];
    for (command, building, rule, earth) in rules {
        let result = run(command, &building);
        assert_eq!(result.summary["ground_rule"], rule);
        near(result.area("earth"), earth, 1e-6);
    }
}

#[test]
fn the_earth_follows_a_terrain_that_bends_and_steps() {
    let strip =
        |[x0, x1]: [f64; 2], [z0, z1]: [f64; 2]| vec![[x0, -5.0, z0], [x1, -5.0, z1], [x1, 8.0, z1], [x0, 8.0, z0]];
    let strips = [([-5.0, 1.0], [0.0; 2]), ([1.0, 2.0], [0.0, 1.0]), ([2.0, 3.5], [1.0; 2]), ([3.5, 9.0], [2.0; 2])];
    let hillside = changed(hut(), |b| b.terrain = ifc_bem_models::Body::Faces(strips.map(|(x, z)| strip(x, z)).into()));
    for turn in [0.0, 50.0, 200.0] {
        // The floor, the east wall, and twice the profile.
        near(
            run("enrich", &hillside.to_ifc(&Style { turn, ..Style::default() })).area("earth"),
            12.0 + 6.0 + 2.0 * 3.0,
            1e-3,
        );
    }
}

#[test]
fn a_recess_is_no_opening() {
    let result = run("enrich", &changed(hut(), |b| _ = b.opening(0, rectangle([1.0, 2.0], [-0.1, 0.0]), [1.0, 2.0])));
    assert_eq!((result.area("opening"), result.area("external")), (0.0, 47.0));
}

#[test]
fn behind_a_finish_the_wall_is_named() {
    let lined = changed(hut(), |b| _ = b.prism("IFCCOVERING", rectangle([0.0, 4.0], [0.0, 0.02]), Z));
    near(total(having(&model("", &lined)["boundaries"], "element", &global_id(0)), "area"), 10.0, 1e-6);
}

#[test]
fn spaces_drawn_to_the_middle_of_their_walls_still_name_them() {
    let building = changed(two_rooms(), |b| {
        b.space("West", rectangle([-0.1, 4.1], [-0.1, 3.1]), Z);
        b.space("East", rectangle([4.1, 8.3], [-0.1, 3.1]), Z);
    });
    let model = model("", &building);
    assert!(having(&model["boundaries"], "class", "virtual").is_empty());
    let partition = having(&model["boundaries"], "element", &global_id(6));
    assert!(total(partition.iter().copied().filter(|b| b["class"] == "internal"), "area") >= 15.0 - 1e-6);
}

#[test]
fn a_space_with_a_side_missing_is_open_to_the_outside() {
    let porch = changed(hut(), |b| {
        b.products[0].body = ifc_bem_models::Body::None;
        b.space("Porch", rectangle([0.0, 4.0], [0.0, 3.0]), Z);
    });
    let result = run("boundaries", &porch);
    near(result.area("virtual"), 10.0, 1e-6);
    assert_eq!(result.summary["element_types"]["external_air"], 1);
    assert!(names(result.warnings("open-space")[0], 6));
}

#[test]
fn the_element_types_are_counted() {
    let building = changed(two_rooms(), |b| {
        b.door(6, [4.0, 4.2], [1.0, 1.9], [0.0, 2.0]);
        b.window(0, [1.0, 2.0], [-0.2, 0.0], [1.0, 2.0]);
        b.prism("IFCCOLUMN", rectangle([1.0, 1.4], [1.0, 1.4]), Z);
        b.slab([0.0, 4.0], [-1.7, -0.2], [2.3, 2.5]);
    });
    let expected = serde_json::json!({
        "external_thermal": 10, "internal_thermal": 1, "external_shading": 1, "internal_shading": 2,
        "external_opening": 1, "internal_opening": 1, "external_air": 0, "internal_air": 0,
    });
    assert_eq!(run("enrich", &building).summary["element_types"], expected);
}

#[test]
fn classes_can_be_included_and_excluded() {
    let proxy = changed(two_rooms(), |b| b.products[6].class = "IFCBUILDINGELEMENTPROXY");
    assert_eq!(run("enrich", &proxy).volumes(), [61.5]);
    assert_eq!(run("enrich --include IfcBuildingElementProxy", &proxy).volumes(), [30.0; 2]);
    assert_eq!(run("enrich --exclude IfcColumn", &case("column")).volumes(), [30.0]);
}
