//! How boundaries are written into the file.

use ifc_bem_models::{Schema, Style, Unit};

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
        // The rotunda has no spaces to give boundaries to.
        let curved = if command == "boundaries" { &[PAVILION][..] } else { &[PAVILION, ROTUNDA] };
        for input in curved.iter().map(|text| text.as_bytes().to_vec()).chain([case("suspended-ceiling").bytes()]) {
            let first = run(command, &input);
            assert!(run(command, &first.bytes).bytes == first.bytes, "{command}");
        }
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
