//! The report's data. `scripts/browse_report.py` drives the page in a browser.

use ifc_bem_models::Style;
use serde_json::Value;

use crate::{
    buildings::*,
    export::{ODD_NAME, oddly_named},
    spaces::{holed, with_faces},
    support::*,
};

/// The page, and the data in it about the building.
fn report(input: &(impl Input + ?Sized)) -> (String, Value) {
    let page = write("report", "out.html", input).text().to_owned();
    let data =
        page.split_once("application/json").unwrap().1.split_once('>').unwrap().1.split_once("</script>").unwrap().0;
    let about = serde_json::from_str::<Value>(data).unwrap()[0].clone();
    (page, about)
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
    assert_eq!(list(&report(&holed(hut(), 0.3, 0.4)).1["leaks"]).len(), 24);
    assert_eq!(list(&report(&with_faces(|faces| _ = faces.remove(1))).1["isolated"]).len(), 24);
}

#[test]
fn names_stay_text_and_nothing_is_fetched() {
    let (page, about) = report(&oddly_named());
    assert_eq!(about["spaces"][0]["name"], ODD_NAME);
    assert_eq!(page.matches("</script>").count(), page.matches("<script").count());
    assert!(!page.contains("<e>") && !page.contains("://") && !page.contains(" src="));
}
