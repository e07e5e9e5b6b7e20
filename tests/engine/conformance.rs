//! Statements of the IFC specification.

use ifc_bem_models::{Body, Building, Schema, Style, global_id, rectangle};

use crate::{
    buildings::*,
    solids::{START, seed},
    step::{Record, Step, items},
    support::*,
};

fn text_of(building: &Building, schema: Schema) -> String {
    building.to_ifc(&Style { schema, ..Style::default() })
}

fn only<'a>(step: &'a Step, kind: &str) -> &'a Record {
    let [record] = step.all(kind)[..] else { panic!("not one {kind}") };
    record
}

/// The head of a rooted entity, with the owner history that IFC2X3 files have as #5.
fn root(number: usize) -> String {
    format!("'3Added{number:016}',#5")
}

fn with_true_north(ratios: &str, schema: Schema) -> String {
    let text = text_of(&hut(), schema);
    let step = Step::new(&text);
    step.follow(only(&step, "IFCGEOMETRICREPRESENTATIONCONTEXT"), &[5]).set(&text, 0, ratios)
}

#[test]
fn north_comes_from_the_map_or_else_from_the_context() {
    let north = |text: &str| number(&model("", seed(text))["project"]["north"]);
    for (ratios, wanted) in [("(2.,0.5,0.8660254)", 330.0), ("(0.5,0.8660254,0.)", 330.0), ("(2.,1.,0.)", 270.0)] {
        near(north(&with_true_north(ratios, Schema::Ifc2x3)), wanted, 1e-3);
    }
    let turned = with_true_north("(0.5,0.8660254)", Schema::Ifc4x3);
    for (map, wanted) in [
        ("IFCMAPCONVERSION(#9,$,0.,0.,0.,1.,6.1E-17,1.)", 330.0),
        ("IFCMAPCONVERSION(#9,$,0.,0.,0.,0.8660254,0.5,1.)", 330.0),
        ("IFCMAPCONVERSIONSCALED(#9,$,0.,0.,0.,0.,-1.,1.,0.9996,0.9996,1.)", 90.0),
    ] {
        near(north(&extended(&turned, &format!("#900={map};"))), wanted, 1e-3);
    }
    let set = format!(
        "#900=IFCPROPERTYSINGLEVALUE('XAxisAbscissa',$,IFCREAL(0.5),$);\n\
         #901=IFCPROPERTYSINGLEVALUE('XAxisOrdinate',$,IFCREAL(0.8660254),$);\n\
         #902=IFCPROPERTYSET({},'ePSet_MapConversion',$,(#900,#901));",
        root(1)
    );
    near(north(&extended(&text_of(&hut(), Schema::Ifc2x3), &set)), 300.0, 1e-3);
}

#[test]
fn one_sign_holds_for_a_whole_angle() {
    let text = edited(&text_of(&hut(), Schema::Ifc4), "(48,30,0),(9,0,0)", "(-33,27,0),(0,-28,48)");
    all_near(&point(&model("", &text)["project"]["location"]), &[-33.45, -0.48, 0.0], 1e-6);
}

#[test]
fn a_storey_lies_where_it_is_placed_and_counts_from_the_zero_of_its_building() {
    let mut cellar = Building::new("Cellar");
    cellar.storeys[0].1 = -2.7;
    cellar.shell([0.0, 4.0], [0.0, 3.0], [-2.7, -0.2]);
    cellar.storey("Ground floor", 0.0);
    let text = cellar.to_ifc(&Style { shift: [0.0, 0.0, 100.0], ..Style::default() });
    let step = Step::new(&text);
    let storeys = step.all("IFCBUILDINGSTOREY");
    let bare = storeys.iter().fold(text.clone(), |text, storey| storey.set(&text, 9, "$"));
    near(run("enrich", seed(&bare)).area("earth"), 12.0 + 14.0 * 2.5, 1e-6);

    let mut raised = Building::new("Raised");
    raised.storeys = vec![("House".into(), 2.0), ("Annex".into(), 2.0)];
    raised.shell([0.0, 4.0], [0.0, 3.0], [2.0, 4.5]);
    near(run("enrich", &raised).area("earth"), 12.0, 1e-6);
}

/// The hut with a column, product 6, that is 1 by 1 and stands at its origin.
fn with_column(schema: Schema) -> String {
    text_of(&changed(hut(), |b| _ = b.prism("IFCCOLUMN", rectangle([0.0, 1.0], [0.0, 1.0]), Z)), schema)
}

const PLAN: &str = "#900=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',2,1.E-05,#7,$);\n\
    #901=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Plan',*,*,*,*,#900,$,.PLAN_VIEW.,$);\n#902=IFCCIRCLE(#7,1.);";

/// The column with another representation of one item before its own, which gets the identifier given.
pub fn with_representation(head: &str, item: &str, own: &str) -> String {
    let text = with_column(Schema::Ifc4);
    let step = Step::new(&text);
    let definition = step.follow(step.rooted(&global_id(6)), &[6]);
    let body = step.follow(definition, &[2]);
    let text = body.set(&definition.set(&text, 2, &format!("(#904,{})", body.id)), 1, own);
    extended(&text, &format!("{PLAN}\n#903={item};\n#904=IFCSHAPEREPRESENTATION({head},(#903));"))
}

#[test]
fn the_next_representation_is_tried_when_one_gives_no_solid() {
    for (head, item, own, volume) in [
        ("#901,'Body','Curve2D'", "IFCCIRCLE(#7,1.)", "'Body'", 27.5),
        ("#901,'Body','CSG'", "IFCBLOCK(#7,2.,2.,2.)", "'Body'", 27.5),
        ("#10,'Body','CSG'", "IFCBLOCK(#7,2.,2.,$)", "'Body-FallBack'", 27.5),
        ("#10,'Body','CSG'", "IFCBLOCK(#7,2.,2.,2.)", "'Body-FallBack'", 22.0),
        ("#10,'Body','Curve3D'", "IFCCIRCLE(#7,1.)", "'Axis'", 30.0),
    ] {
        let result = run("enrich", seed(&with_representation(head, item, own)));
        assert!(result.warnings("unreadable").is_empty(), "{item}");
        all_near(&result.volumes(), &[volume], 1e-6);
    }
}

#[test]
fn generated_spaces_are_not_written_into_a_plan() {
    let text = text_of(&hut(), Schema::Ifc4);
    let text = edited(&extended(&text.replace("#10,", "#910,").replace("#10=", "#910="), PLAN), "#901=", "#10=");
    let step = Step::new(run("spaces", &text).text());
    assert_eq!(step.follow(only(&step, "IFCSPACE"), &[6, 2, 0]).id, "#910");
}

/// Where the middle of a block of 2 by 3 by 4 lies, if #999 places it.
fn placed_by(records: &str, schema: Schema) -> [f64; 3] {
    let mut building = Building::new("Placed");
    building.add("IFCSPACE", Body::Raw(START.into()), None);
    let text = text_of(&building, schema);
    let text = extended(&Step::new(&text).rooted(&global_id(0)).set(&text, 5, "#999"), &records.replace(';', ";\n"));
    let findings = findings(seed(&text));
    let isolated = findings.iter().find(|finding| finding["kind"] == "isolated-space");
    point(&isolated.unwrap_or_else(|| panic!("{findings:?}"))["position"])
}

#[test]
fn grid_placements() {
    // The grid lies 100 along X. Its axes are the lines x = 5, which runs up, and y = 7, and a circle of radius 25.
    let grid = format!(
        "#900=IFCCARTESIANPOINTLIST2D(((5.,0.),(5.,4.)));#901=IFCINDEXEDPOLYCURVE(#900,$,.F.);\
         #902=IFCCARTESIANPOINTLIST2D(((0.,7.),(30.,7.)));#903=IFCINDEXEDPOLYCURVE(#902,$,.F.);#904=IFCCIRCLE(#7,25.);\
         #905=IFCGRIDAXIS($,#901,.T.);#906=IFCGRIDAXIS($,#903,.T.);#907=IFCGRIDAXIS($,#904,.T.);\
         #908=IFCCARTESIANPOINT((100.,0.,0.));#909=IFCAXIS2PLACEMENT3D(#908,$,$);#910=IFCLOCALPLACEMENT($,#909);\
         #911=IFCGRID({},$,$,$,#910,$,(#905,#907),(#906),$,$);#912=IFCDIRECTION((-1.,0.));\
         #913=IFCVIRTUALGRIDINTERSECTION((#905,#906),(0.,-5.));",
        root(1)
    );
    for (crossing, placement, schema, middle) in [
        ("(#906,#905),(0.,0.)", "#920,$", Schema::Ifc4, [106.0, 8.5, 2.0]),
        ("(#905,#906),(1.,2.,3.)", "#920,$", Schema::Ifc4, [102.5, 10.0, 5.0]),
        ("(#905,#906),(0.,0.)", "#910,#920,#912", Schema::Ifc4x3, [104.0, 5.5, 2.0]),
        ("(#905,#906),(0.,0.)", "#920,#913", Schema::Ifc4, [106.5, 6.0, 2.0]),
        ("(#906,#907),(0.,0.)", "#920,$", Schema::Ifc4, [125.0, 8.5, 2.0]),
    ] {
        let records = format!("{grid}#920=IFCVIRTUALGRIDINTERSECTION({crossing});#999=IFCGRIDPLACEMENT({placement});");
        all_near(&placed_by(&records, schema), &middle, 1e-3);
    }
}

#[test]
fn linear_placements() {
    let path = "#900=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(10.,0.,0.),(10.,6.,0.)));#901=IFCINDEXEDPOLYCURVE(#900,$,.F.);\
        #902=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(12.),1.,3.,$,#901);#903=IFCAXIS2PLACEMENTLINEAR(#902,$,$);\
        #904=IFCPOINTBYDISTANCEEXPRESSION(IFCPARAMETERVALUE(0.5),$,$,$,#901);#905=IFCAXIS2PLACEMENTLINEAR(#904,$,$);\
        #906=IFCDISTANCEEXPRESSION(12.,1.,3.,$,$);";
    for (placement, middle) in [
        ("$,#903,$", [7.5, 3.0, 5.0]),
        ("$,#905,$", [6.0, 1.5, 2.0]),
        ("$,#888,#7", [1.0, 1.5, 2.0]),
        ("#901,#906,$,$", [7.5, 3.0, 5.0]),
        ("$,#901,#906,$,$", [7.5, 3.0, 5.0]),
    ] {
        all_near(&placed_by(&format!("{path}#999=IFCLINEARPLACEMENT({placement});"), Schema::Ifc4x3), &middle, 1e-6);
    }
}

#[test]
fn a_file_may_be_wrapped_at_any_width() {
    let building = changed(hut(), |b| _ = b.space("It's /* mine", rectangle([0.0, 4.0], [0.0, 3.0]), Z));
    let line = edited(&text_of(&building, Schema::Ifc4).replace('\n', ""), "#7=", "/* it's */#7=");
    for (width, end) in [(1, "\n"), (7, "\r\n"), (72, "\n")] {
        let lines: Vec<&str> = line.as_bytes().chunks(width).map(|line| str::from_utf8(line).unwrap()).collect();
        let result = run("enrich", seed(&lines.join(end)));
        assert_eq!((result.volumes(), &result.spaces()[0]["name"]), (vec![30.0], &"It's /* mine".into()));
        assert_eq!(list(&result.summary["warnings"]).len(), 0);
        assert_eq!(run("enrich", &result.bytes).volumes(), [30.0]);
    }
}

#[test]
fn earlier_editions_and_drafts_are_read_and_get_only_what_they_have() {
    let open_plan = changed(hut(), |b| {
        b.space("West", rectangle([0.0, 2.0], [0.0, 3.0]), Z);
        b.space("East", rectangle([2.0, 4.0], [0.0, 3.0]), Z);
    });
    for (name, schema, old, attributes) in [
        ("IFC2X_FINAL", Schema::Ifc2x3, "IFC2X3", None),
        ("IFC2X2_FINAL", Schema::Ifc2x3, "IFC2X3", Some(8)),
        ("IFC4X1", Schema::Ifc4, "IFC4", Some(8)),
        ("IFC4X2", Schema::Ifc4, "IFC4", Some(8)),
        ("IFC4X3_RC1", Schema::Ifc4, "IFC4", Some(8)),
        ("IFC4X3_TC1", Schema::Ifc4, "IFC4", Some(9)),
    ] {
        let result = run("enrich", &edited(&text_of(&open_plan, schema), old, name));
        assert_eq!(result.volumes(), [15.0; 2]);
        let step = Step::new(result.text());
        assert_eq!(step.all("IFCVIRTUALELEMENT").first().map(|element| element.arguments.len()), attributes, "{name}");
    }
}

/// The hut with a space that is too low, product 6, and another far outside it.
fn drawn(schema: Schema) -> (String, Step) {
    let building = changed(hut(), |b| {
        b.space("Room", rectangle([0.0, 4.0], [0.0, 3.0]), [0.0, 2.0]);
        b.space("Yard", rectangle([10.0, 14.0], [0.0, 3.0]), Z);
    });
    let text = text_of(&building, schema);
    let step = Step::new(&text);
    (text, step)
}

#[test]
fn a_generated_space_takes_over_the_zone_and_the_furniture() {
    let (text, step) = drawn(Schema::Ifc2x3);
    let [room, yard] = [6, 7].map(|product| step.rooted(&global_id(product)));
    let storey = &only(&step, "IFCBUILDINGSTOREY").arguments[5];
    // The yard's own axes are turned by a right angle at (1, 2), and a bench stands 3 along them.
    let records = [
        format!("#900=IFCZONE({},'Flat',$,$)", root(0)),
        format!("#901=IFCRELASSIGNSTOGROUP({},$,$,({},{}),$,#900)", root(1), room.id, yard.id),
        format!("#902=IFCZONE({},'Garden',$,$)", root(2)),
        format!("#903=IFCRELASSIGNSTOGROUP({},$,$,({}),$,#902)", root(3), yard.id),
        "#904=IFCCARTESIANPOINT((1.,2.,0.));\n#905=IFCDIRECTION((0.,1.,0.));\n#906=IFCAXIS2PLACEMENT3D(#904,$,#905)"
            .into(),
        "#907=IFCCARTESIANPOINT((3.,0.,0.));\n#908=IFCAXIS2PLACEMENT3D(#907,$,$)".into(),
        format!("#909=IFCLOCALPLACEMENT({},#908)", yard.arguments[5]),
        format!("#910=IFCFURNISHINGELEMENT({},'Bench',$,$,#909,$,$)", root(4)),
        format!("#911=IFCRELCONTAINEDINSPATIALSTRUCTURE({},$,$,(#910),{})", root(5), yard.id),
        format!("#912=IFCFURNISHINGELEMENT({},'Chair',$,$,$,$,$)", root(6)),
        format!("#913=IFCRELCONTAINEDINSPATIALSTRUCTURE({},$,$,(#912),{});", root(7), room.id),
    ];
    let text = extended(&step.follow(yard, &[5]).set(&text, 1, "#906"), &records.join(";\n"));
    let result = run("enrich --replace", seed(&text));
    let out = Step::new(result.text());
    out.assert_whole();
    let space = &only(&out, "IFCSPACE").id;
    assert_eq!(only(&out, "IFCZONE").id, "#900");
    assert_eq!(items(&out.get("#901").arguments[4]), std::slice::from_ref(space));
    assert_eq!(&out.get("#913").arguments[5], space);
    assert_eq!(out.follow(out.get("#911"), &[5]).kind, "IFCBUILDINGSTOREY");
    let bench = out.get("#909");
    assert_eq!(&bench.arguments[0], storey);
    assert_eq!(Step::coordinates(out.follow(bench, &[1, 0])), [1.0, 5.0, 0.0]);
    assert_eq!(Step::coordinates(out.follow(bench, &[1, 2])), [0.0, 1.0, 0.0]);
    assert!(!result.text().contains(&format!("\n{}=", yard.arguments[5])));
    assert!(run("enrich --replace", &result.bytes).bytes == result.bytes);
}

#[test]
fn a_refitted_space_is_measured_again() {
    let (text, step) = drawn(Schema::Ifc4);
    let [room, yard] = [6, 7].map(|product| &step.rooted(&global_id(product)).id);
    let quantities = |step: &Step, space: &String| {
        let relations =
            step.all("IFCRELDEFINESBYPROPERTIES").into_iter().filter(|r| items(&r.arguments[4]).contains(space));
        let sets = relations.map(|relation| step.follow(relation, &[5])).filter(|set| set.kind == "IFCELEMENTQUANTITY");
        let ids: Vec<String> = sets.flat_map(|set| items(&set.arguments[5])).collect();
        ids.iter().map(|id| step.get(id).arguments[3].parse().unwrap()).collect::<Vec<f64>>()
    };
    for (spaces, of_yard) in [(room.clone(), &[][..]), (format!("{room},{yard}"), &[24.0, 2.0, 28.0, 26.0, 0.1])] {
        let records = format!(
            "#900=IFCQUANTITYVOLUME('NetVolume',$,$,24.,$);\n#901=IFCQUANTITYLENGTH('Height',$,$,2.,$);\n\
             #902=IFCQUANTITYAREA('GrossWallArea',$,$,28.,$);\n#903=IFCQUANTITYAREA('NetWallArea',$,$,26.,$);\n\
             #904=IFCQUANTITYLENGTH('FinishFloorHeight',$,$,0.1,$);\n\
             #905=IFCELEMENTQUANTITY({},'Qto_SpaceBaseQuantities',$,$,(#900,#901,#902,#903,#904));\n\
             #906=IFCRELDEFINESBYPROPERTIES({},$,$,({spaces}),#905);",
            root(0),
            root(1)
        );
        let out = Step::new(run("enrich --refit", seed(&extended(&text, &records))).text());
        out.assert_whole();
        assert_eq!(quantities(&out, room), [30.0, 2.5, 35.0, 33.0, 0.1]);
        assert_eq!(quantities(&out, yard), of_yard);
    }
}

#[test]
fn what_is_kept_of_an_earlier_run_shares_no_global_id_with_the_next() {
    let first = run("enrich", &two_rooms());
    let step = Step::new(first.text());
    for kind in ["IFCSPACE", "IFCEXTERNALSPATIALELEMENT"] {
        let kept = step.all(kind)[0].set(first.text(), 3, "'Mine'");
        for command in ["enrich", "enrich --refit"] {
            let out = Step::new(run(command, &kept).text());
            out.assert_whole();
            assert_eq!(out.all("IFCELEMENTQUANTITY").len(), 2);
        }
    }
}

#[test]
fn a_faceted_body_keeps_its_z_axis_and_its_identifier() {
    let disc = "IFCCIRCLEPROFILEDEF(.AREA.,$,$,9.);IFCDIRECTION((0.,0.,-1.));IFCEXTRUDEDAREASOLID(@5,@2,@6,0.2)";
    let text = text_of(&changed(hut(), |b| b.products[4].body = Body::Raw(format!("{START}{disc}"))), Schema::Ifc4);
    let step = Step::new(&text);
    let slab = step.rooted(&global_id(4));
    let text = step.follow(slab, &[6, 2]).set(&text, 1, "'Reference'");
    let twin = format!("#900=IFCBUILDINGELEMENTPROXY({},$,$,$,$,{},$,$);", root(0), slab.arguments[6]);
    let out = Step::new(run("facet", &extended(&text, &twin)).text());
    let body = out.follow(out.rooted(&global_id(4)), &[6, 2]);
    assert_eq!(body.arguments[1..3], ["'Reference'", "'SweptSolid'"]);
    assert_eq!(Step::coordinates(out.follow(body, &[3, 1, 1])), [0.0, 0.0, 1.0]);
    assert_eq!(Step::coordinates(out.follow(body, &[3, 2])), [0.0, 0.0, -1.0]);
}

/// Rule WR1 of IfcRelSpaceBoundary.
#[test]
fn no_virtual_boundary_names_an_opening_in_ifc2x3() {
    let building = changed(two_rooms(), |b| _ = b.opening(6, rectangle([4.0, 4.2], [1.0, 2.0]), [0.0, 2.0]));
    let result = run("enrich", &text_of(&building, Schema::Ifc2x3));
    let out = Step::new(result.text());
    let holes =
        out.all("IFCRELSPACEBOUNDARY").into_iter().filter(|b| b.arguments[5] == only(&out, "IFCOPENINGELEMENT").id);
    assert_eq!(holes.map(|hole| &hole.arguments[7][..]).collect::<Vec<_>>(), [".NOTDEFINED."; 2]);
    assert!(findings(&result.bytes).iter().all(|finding| !finding["kind"].as_str().unwrap().starts_with("boundary")));
}

#[test]
fn what_is_guessed_or_left_out_is_named() {
    let column =
        |records: &str| changed(hut(), |b| _ = b.add("IFCCOLUMN", Body::Raw(format!("{START}{records}")), None));
    let path = "IFCCARTESIANPOINTLIST3D(((1.,1.,1.),(2.,1.,1.),(2.,2.,1.)));IFCINDEXEDPOLYCURVE(@5,$,.F.)";
    let map = "#900=IFCMAPCONVERSION(#9,$,0.,0.,0.,0.,1.,1.);";
    for (input, kind, words) in [
        (with_representation("#10,'Body','CSG'", "IFCBLOCK(#7,2.,2.,$)", "'Body-FallBack'"), "guessed", "#903"),
        (with_representation("#10,'Body','Curve3D'", "IFCCIRCLE(#7,1.)", "'Axis'"), "no-body", "only curves"),
        (text_of(&column(&format!("{path};IFCSWEPTDISKSOLID(@6,0.1,$,0.,1.)")), Schema::Ifc4), "guessed", "its path"),
        (with_true_north("(2.,0.,1.)", Schema::Ifc2x3), "guessed", "three ratios"),
        (extended(&with_true_north("(1.,1.)", Schema::Ifc4), map), "guessed", "the conversion is used"),
        (edited(&text_of(&hut(), Schema::Ifc4), "(48,30,0)", "(148,30,0)"), "guessed", "out of range"),
    ] {
        let result = run("enrich", &input);
        let [warning] = result.warnings(kind)[..] else { panic!("{words}: {}", result.summary) };
        assert!(warning["message"].as_str().unwrap().contains(words), "{warning}");
    }
}
