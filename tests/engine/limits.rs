//! Past a stated limit, the refusal needs little memory.

use ifc_bem_models::{Body, Building};

use crate::{
    buildings::*,
    encodings::zipped,
    refusals::{ENRICH, assert_refused_within},
    solids::START,
    support::*,
};

/// The limit on processor time only ends a run that would never end.
const CONFINED: &str = "ulimit -v 2000000; ulimit -t 120";

#[track_caller]
fn assert_costs_one_element(records: &str, cause: &str) {
    let building = changed(hut(), |b| _ = b.add("IFCWALL", Body::Raw(format!("{START}{records}")), None));
    let summary = Folder::with(&building).limited(CONFINED, &format!("{ENRICH} --json")).json();
    let [warning] = list(&summary["warnings"]) else { panic!("{summary}") };
    assert!(names(warning, 6) && warning["message"].as_str().unwrap().contains(cause), "{warning}");
    assert_eq!(summary["spaces"][0]["volume"], 30.0);
}

/// Mapped items within one another, each level holding `copies` of the one below.
fn nested(levels: usize, copies: usize) -> String {
    let level = |i: usize| {
        let (below, first) = (vec![format!("@{}", if i == 0 { 4 } else { 5 + 3 * i }); copies].join(","), 6 + 3 * i);
        format!(
            ";IFCSHAPEREPRESENTATION(@0,'Body','CSG',({below}));IFCREPRESENTATIONMAP(@2,@{first});IFCMAPPEDITEM(@{},@5)",
            first + 1
        )
    };
    format!("IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,@1,$,$){}", (0..levels).map(level).collect::<String>())
}

#[test]
fn the_size_of_the_file_and_of_what_it_unpacks_to() {
    let padded = [&hut().bytes()[..], &vec![b' '; 2_000_000]].concat();
    assert_refused_within(
        CONFINED,
        &padded,
        &format!("{ENRICH} --max-size 1"),
        "the file is larger than the limit of 1 MB",
    );
    assert_refused_within(
        CONFINED,
        &zipped("a.ifc", &padded),
        &format!("{ENRICH} --max-size 1"),
        "the unpacked file is larger",
    );
    assert_eq!(run("enrich --max-size 3", &padded).volumes(), [30.0]);

    let folder = Folder::with("");
    std::fs::File::create(folder.path("in.ifc")).unwrap().set_len(3_000_000_000).unwrap();
    assert!(folder.limited(CONFINED, ENRICH).err.contains("limit of 1000 MB; raise the limit with --max-size"));
}

#[test]
fn nesting() {
    assert_costs_one_element(&nested(5000, 1), "nested deeper than the limit");
    assert_costs_one_element(&format!("IFCPOLYLINE({}{})", "(".repeat(100_000), ")".repeat(100_000)), "not valid STEP");
    let clippings: Vec<String> = (4..3000).map(|i| format!("IFCBOOLEANRESULT(.UNION.,@{i},@4)")).collect();
    assert_costs_one_element(&clippings.join(";"), "nested deeper than the limit");
}

#[test]
fn instances() {
    assert_costs_one_element(&nested(20, 10), "limit of 10000 instances");
}

#[test]
fn faces() {
    let triangles = vec!["(1,2,3)"; 60_000].join(",");
    let points = "IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.)))";
    assert_costs_one_element(
        &format!("{points};IFCTRIANGULATEDFACESET(@5,$,$,({triangles}),$)"),
        "limit of 50000 faces",
    );
}

#[test]
fn a_space_whose_faces_all_cross_one_another() {
    // A closed tube whose corners are strewn over the room.
    let corner = |ring: usize, place: usize| {
        let seed = (ring % 16 * 16 + place % 16) as f64;
        [
            4.0 * (seed * seed * 0.373_11).fract(),
            3.0 * (seed * seed * 0.531_77).fract(),
            2.5 * (seed * seed * 0.713_29).fract(),
        ]
    };
    let mut faces = Vec::new();
    for (i, j) in (0..256).map(|cell| (cell / 16, cell % 16)) {
        faces.push(vec![corner(i, j), corner(i + 1, j), corner(i + 1, j + 1)]);
        faces.push(vec![corner(i, j), corner(i + 1, j + 1), corner(i, j + 1)]);
    }
    let building = changed(hut(), |b| _ = b.add("IFCSPACE", Body::Faces(faces), None));
    let summary = Folder::with(&building).limited(CONFINED, &format!("{ENRICH} --json")).json();
    let warning = having(&summary["warnings"], "kind", "unreadable")[0];
    assert!(names(warning, 6) && warning["message"].as_str().unwrap().contains("faces cross"), "{warning}");
    assert_eq!(summary["spaces"][0]["volume"], 30.0);
}

#[test]
fn many_elements_that_are_each_within_the_limits() {
    let mut building = Building::new("Copies");
    (0..3000).for_each(|_| _ = building.add("IFCWALL", Body::Raw(format!("{START}{}", nested(3, 19))), None));
    assert_refused_within(CONFINED, &building, ENRICH, "expands past the limit");
}

#[test]
fn a_centre_line_with_no_length() {
    for points in ["", "@5", "@5,@5"] {
        let line =
            format!("IFCCARTESIANPOINT((1.,1.));IFCPOLYLINE(({points}));IFCCENTERLINEPROFILEDEF(.AREA.,$,@6,0.2)");
        let records = format!("{line};IFCDIRECTION((0.,0.,1.));IFCEXTRUDEDAREASOLID(@7,$,@8,2.5)");
        assert_costs_one_element(&records, "a curve with a length");
    }
}

#[test]
fn many_statements_that_are_no_records_take_little_memory() {
    let stray: String = (9000..29_000).map(|id| format!(" #{id}=IFCCARTESIANPOINT((0.,0.,0.));;\n")).collect();
    let input = extended(&hut().to_ifc(&Default::default()), &stray);
    let summary = Folder::with(&input).limited(CONFINED, &format!("{ENRICH} --json")).json();
    assert_eq!(summary["spaces"][0]["volume"], 30.0);
}
