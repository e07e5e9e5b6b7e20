//! The report's data. `scripts/browse_report.py` drives the page in a browser.

use ifc_bem_models::{Style, samples};
use serde_json::Value;

use crate::{
    buildings::*,
    export::{ODD_NAME, oddly_named},
    spaces::{holed, with_faces},
    support::*,
};

/// The page, and its data.
fn page(flags: &str, input: &(impl Input + ?Sized)) -> (String, Value) {
    let page = write(&format!("report {flags}"), "out.html", input).text().to_owned();
    let data =
        page.split_once("application/json").unwrap().1.split_once('>').unwrap().1.split_once("</script>").unwrap().0;
    let data = serde_json::from_str(data).unwrap();
    (page, data)
}

fn report(input: &(impl Input + ?Sized)) -> (String, Value) {
    page("", input)
}

#[test]
fn the_page_shows_the_model_that_is_exported() {
    for flags in ["", "--envelope outer --zones storey"] {
        let (data, exported) = (page(flags, PAVILION).1, model(flags, PAVILION));
        let (about, zones) = (&data, &exported["zone_model"]);
        let heated = || having(&zones["zones"], "use", "room").into_iter().flat_map(|zone| list(&zone["rooms"]));
        let rooms = || having(&about["spaces"], "use", "room").into_iter().map(|space| &space["room"]);
        near(total(rooms(), "floor_area"), total(heated(), "floor_area"), 1e-4);
        near(total(rooms(), "volume"), total(heated(), "volume"), 1e-4);
        near(total(list(&about["envelope"]), "area"), number(&about["export"]["envelope"]["area"]), 1e-4);
        assert_eq!(list(&about["zones"]).len(), list(&zones["zones"]).len());
        for side in ["external", "internal", "earth"] {
            let [drawn, written] =
                [&data["pieces"]["zones"], &zones["surfaces"]].map(|all| total(having(all, "side", side), "area"));
            near(drawn, written, 0.01);
        }
        for (drawn, written) in list(&data["pieces"]["zones"]).iter().zip(list(&zones["surfaces"])) {
            let construction = &about["constructions"][number(&drawn["construction"]) as usize];
            assert_eq!(
                [&construction["name"], &construction["u_value"]],
                [&written["construction"], &written["u_value"]]
            );
        }
    }
}

#[test]
fn findings_that_change_a_load_come_first_and_small_leaks_are_apart() {
    let groups = |width: f64| {
        let about = report(&holed(hut(), width, 0.4)).1;
        let group = |group: &Value| (group["kind"].as_str().unwrap().to_owned(), group["bearing"] == "changes_load");
        list(&about["findings"]).iter().map(group).collect::<Vec<_>>()
    };
    let (large, small) = (groups(0.5), groups(0.1));
    assert!(large[0] == ("leak".into(), true) && large.contains(&("missing-space".into(), false)), "{large:?}");
    assert!(small.contains(&("small leak".into(), false)) && small.iter().all(|group| group.0 != "leak"), "{small:?}");
    assert!(large.is_sorted_by_key(|group| !group.1));
}

#[test]
fn the_envelope_is_told_by_true_north() {
    let (_, about) = report(&case("one-room").to_ifc(&Style { north: 90.0, ..Style::default() }));
    let row = |orientation: &str| {
        ["area", "glazing"].map(|key| number(&having(&about["envelope"], "orientation", orientation)[0][key]))
    };
    assert_eq!(["West", "South", "Roof", "Earth"].map(row), [[10.0, 1.2], [7.5, 0.0], [12.0, 0.0], [12.0, 0.0]]);
}

#[test]
fn leaks_and_isolated_edges_are_there_to_draw() {
    // Four edges of two points each.
    assert_eq!(list(&report(&holed(hut(), 0.3, 0.4)).1["drawn"]["leaks"]).len(), 24);
    assert_eq!(list(&report(&with_faces(|faces| _ = faces.remove(1))).1["drawn"]["isolated"]).len(), 24);
}

#[test]
fn names_stay_text_and_nothing_is_fetched() {
    let (page, about) = report(&oddly_named());
    assert_eq!(about["spaces"][0]["name"], ODD_NAME);
    assert_eq!(page.matches("</script>").count(), page.matches("<script").count());
    assert!(!page.contains("<e>") && !page.contains("://") && !page.contains(" src="));
}

#[test]
fn an_option_that_matches_nothing_is_the_first_finding() {
    let about = page("--unheated Celar", &holed(hut(), 0.5, 0.4)).1;
    let first = &about["findings"][0];
    assert_eq!([&first["kind"], &first["bearing"]], ["option", "unheeded"]);
}

/// What the triangles of a piece enclose, in cubic metres.
fn enclosed(piece: &Value) -> f64 {
    let corner =
        |index: &Value| [0, 1, 2].map(|axis| number(&piece["points"][3 * number(index) as usize + axis]) / 1e3);
    let cone = |triangle: &[Value]| {
        let [a, b, c] = [0, 1, 2].map(|i| corner(&triangle[i]));
        (0..3).map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])).sum::<f64>() / 6.0
    };
    list(&piece["triangles"]).chunks(3).map(cone).sum()
}

#[test]
fn the_architects_walls_have_their_openings_and_a_terrace_has_its_shape() {
    let (_, data) = report(&samples::flawed());
    let volume = |class: &str| having(&data["drawn"]["fabric"], "class", class).into_iter().map(enclosed).sum::<f64>();
    let walls = (2.0 * 14.4 + 3.0 * 6.0) * 6.2 - 4.0 * 4.0 - 6.0 * 2.4;
    near(volume("wall"), 0.2 * walls, 1e-6);
    near(volume("window"), 0.2 * 4.0 * 4.0, 1e-6);
    all_near(&list(&data["pieces"]["left_out"]).iter().map(enclosed).collect::<Vec<_>>(), &[3.8 * 6.0 * 3.0], 1e-6);
}

#[test]
fn a_construction_has_its_layers_from_the_room_outward_with_their_sources() {
    let about = report(PAVILION).1;
    let facade = list(&about["constructions"]).iter().find(|own| list(&own["layers"]).len() == 3).unwrap();
    let layers: Vec<[&Value; 2]> = list(&facade["layers"]).iter().map(|own| [&own["name"], &own["source"]]).collect();
    assert_eq!(layers, [["Concrete block", "assumed"], ["Mineral wool", "file"], ["Brick", "file"]]);
}
