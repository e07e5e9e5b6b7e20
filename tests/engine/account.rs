//! The account: its figures against those worked out on paper, and its doubts against planted faults.

use ifc_bem_models::{Body, Building, rectangle};
use serde_json::{Value, json};

use crate::{buildings::*, support::*};

pub fn account(flags: &str, input: &(impl Input + ?Sized)) -> Value {
    write(&format!("export {flags}"), "out.idf", input).summary["export"]["account"].take()
}

/// The one doubt of a kind, in an account that calls for a review.
#[track_caller]
fn doubt(building: &Building, kind: &str) -> Value {
    let account = account("", building);
    let doubts = having(&account["doubts"], "kind", kind);
    assert!(account["verdict"] == "review" && doubts.len() == 1, "{account:#}");
    doubts[0].clone()
}

#[test]
fn a_plain_room_balances() {
    let account = account("", &case("one-room"));
    assert_eq!(account["floor"], json!({ "heated": 12.0, "unheated": 0.0, "left_out": 0.0 }));
    assert_eq!(account["glazing"], json!({ "in_file": 1.2, "exported": 1.2, "left_out": 0.0 }));
    let envelope = json!({ "outdoors": 47.0, "earth": 12.0, "unheated": 0.0, "adiabatic": 0.0, "made_up": 0.0 });
    assert_eq!(account["envelope"], envelope);
    assert_eq!((number(&account["volume"]["heated"]), list(&account["doubts"]).len()), (30.0, 0));
    assert_eq!(account["verdict"], "sound");
}

#[test]
fn the_envelope_is_that_of_the_heated_zones() {
    let building = changed(two_rooms(), |b| _ = b.space("Garage", rectangle([4.2, 8.2], [0.0, 3.0]), Z));
    let export = write("export", "out.idf", &building).summary["export"].take();
    let account = &export["account"];
    all_near(&[number(&account["floor"]["unheated"]), number(&account["envelope"]["unheated"])], &[12.0, 7.5], 1e-6);
    near(number(&export["envelope"]["area"]), 2.0 * (4.1 * 3.0 + 4.1 * 2.5 + 7.5), 1e-6);
}

#[test]
fn a_room_that_lacks_a_wall_is_doubted_at_its_place() {
    let building = changed(within([0.0, 10.2], [0.0, 3.0]), |b| {
        b.wall([6.0, 6.2], [0.0, 3.0], Z);
        b.products[3].body = Body::None;
    });
    let doubt = doubt(&building, "left-out-floor");
    near(number(&doubt["at_stake"]["floor"]), 12.0, 3.0);
    all_near(&point(&doubt["position"]), &[8.2, 1.5, 1.2], 1.0);
}

#[test]
fn a_window_of_a_room_with_no_roof_is_left_out() {
    let building = changed(two_rooms(), |b| {
        reshape(b, 5, [-0.2, 4.2], [-0.2, 3.2], [2.5, 2.7]);
        b.window(3, [8.2, 8.4], [0.5, 2.5], [1.0, 2.0]);
    });
    let doubt = doubt(&building, "left-out-glazing");
    assert!(names(&doubt, 8) && doubt["at_stake"]["glazing"] == 2.0);
}

#[test]
fn a_drawn_room_that_lacks_a_wall_has_a_made_up_one() {
    let building = changed(hut(), |b| {
        b.space("Office", rectangle([0.0, 4.0], [0.0, 3.0]), Z);
        b.products[3].body = Body::None;
    });
    assert_eq!(doubt(&building, "made-up-envelope")["at_stake"]["envelope"], 7.5);
}

#[test]
fn fabric_too_thick_to_conduct_is_doubted() {
    let building = changed(hut(), |b| reshape(b, 3, [4.0, 6.0], [0.0, 3.0], Z));
    assert_eq!(doubt(&building, "adiabatic")["at_stake"]["envelope"], 7.5);
}

#[test]
fn a_door_with_no_floor_before_it_shows_a_missing_slab() {
    let building = changed(Building::new("Case"), |b| {
        let [south, ..] = b.shell([0.0, 8.0], [0.0, 6.0], [0.0, 5.2]);
        b.door(south, [1.0, 2.0], [-0.2, 0.0], [2.7, 4.7]);
    });
    assert_eq!(doubt(&building, "missing-floor")["at_stake"]["floor"], 48.0);
}

#[test]
fn a_wall_that_has_moved_into_a_space_fails_strict() {
    for moved in [0.1, 0.5] {
        let building = changed(within([0.0, 40.2], [0.0, 3.0]), |b| {
            b.wall([20.0 - moved, 20.2 - moved], [0.0, 3.0], Z);
            b.space("West", rectangle([0.0, 20.0], [0.0, 3.0]), Z);
            b.space("East", rectangle([20.2, 40.2], [0.0, 3.0]), Z);
        });
        let ended = Folder::with(&building).engine("export in.ifc -o out.idf --strict --json");
        let summary = ended.json();
        let doubts = having(&summary["export"]["account"]["doubts"], "kind", "wall-in-space");
        let warning = having(&summary["warnings"], "kind", "wall-in-space")[0];
        assert!(ended.code == 3 && names(warning, 6), "{}", ended.err);
        assert_eq!(doubts.len(), usize::from(moved > 0.2));
        near(number(&warning["size"]), 3.0 * moved, 1e-6);
    }
}

#[test]
fn a_loggia_that_a_room_looks_onto_is_no_doubt() {
    let building = changed(within([0.0, 6.2], [0.0, 3.0]), |b| {
        let wall = b.wall([4.0, 4.2], [0.0, 3.0], Z);
        b.window(wall, [4.0, 4.2], [0.5, 2.5], [1.0, 2.0]);
        b.products[3].body = Body::None;
    });
    assert_eq!(account("", &building)["verdict"], "sound");
}

#[test]
fn the_console_ends_with_the_account_and_strict_fails_on_review() {
    let folder = Folder::with(&changed(hut(), |b| reshape(b, 3, [4.0, 6.0], [0.0, 3.0], Z)));
    for command in ["export in.ifc -o out.idf", "export in.ifc -o out.glb", "report in.ifc -o out.html"] {
        let ended = folder.engine(&format!("{command} --strict --typical new"));
        assert!(ended.code == 3 && ended.err.is_empty(), "{command}: {}", ended.err);
        let last: Vec<&str> = ended.out.lines().rev().take(5).collect();
        assert!(
            last[4].starts_with("verdict     review: 7.5 m2 of envelope") && last[3].contains("adiabatic"),
            "{}",
            ended.out
        );
    }
}
