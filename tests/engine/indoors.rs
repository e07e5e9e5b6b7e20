//! What is indoors and what is outdoors.

use ifc_bem_models::{Body, Building, Style, rectangle};
use proptest::{collection::vec, prelude::*};
use serde_json::Value;

use crate::{account::account, buildings::*, spaces::holed, support::*};

fn heated(building: &(impl Input + ?Sized)) -> [f64; 2] {
    let account = account("", building);
    [number(&account["floor"]["heated"]), number(&account["volume"]["heated"])]
}

fn zone_uses(building: &Building) -> Vec<String> {
    let model = model("", building);
    let mut uses: Vec<_> =
        list(&model["zone_model"]["zones"]).iter().map(|zone| zone["use"].as_str().unwrap().to_owned()).collect();
    uses.sort();
    uses
}

#[test]
fn a_hall_keeps_its_air_over_a_large_hole_in_the_ground_slab() {
    let building =
        changed(within([0.0, 30.0], [0.0, 20.0]), |b| reshape(b, 4, [-0.2, 25.0], [-0.2, 20.2], [-0.2, 0.0]));
    let account = account("", &building);
    near(number(&account["floor"]["heated"]), 600.0, 0.01);
    near(number(&account["envelope"]["made_up"]), 100.0, 0.01);
    assert_eq!(account["envelope"]["adiabatic"], 0.0);
}

#[test]
fn a_large_hole_is_closed_where_much_sheltered_air_lies_behind_it() {
    // 25 m2, which is more than --max-hole.
    near(heated(&holed(within([0.0, 40.0], [0.0, 30.0]), 10.0, 2.5))[0], 1200.0, 2.01);
}

#[test]
fn a_room_with_no_slab_is_one_whatever_stands_beside_it() {
    let building = changed(hut(), |b| {
        b.products[4].body = Body::None;
        b.shell([50.0, 70.0], [0.0, 15.0], Z);
    });
    near(heated(&building)[0], 312.0, 1e-6);
}

#[test]
fn the_earth_between_deep_foundations_is_no_room() {
    let building = changed(hut(), |b| _ = b.walls([0.0, 4.0], [0.0, 3.0], [-2.7, -0.2]));
    assert_eq!(zone_uses(&building), ["room"]);
    near(number(&account("", &building)["envelope"]["earth"]), 12.0, 1e-6);
}

#[test]
fn a_passage_of_any_length_is_outdoors_and_so_are_its_walls() {
    for length in [5.0, 20.0, 80.0] {
        let building = changed(within([0.0, 4.0], [0.0, length]), |b| {
            let y = [-0.2, length + 0.2];
            b.wall([6.2, 6.4], y, Z);
            reshape(b, 4, [-0.2, 6.4], y, [-0.2, 0.0]);
            reshape(b, 5, [-0.2, 6.4], y, [2.5, 2.7]);
        });
        let account = account("", &building);
        near(number(&account["floor"]["heated"]), 4.0 * length, 1e-6);
        assert_eq!(account["envelope"]["adiabatic"], 0.0, "{length}");
    }
}

#[test]
fn a_bay_belongs_to_its_room() {
    let building = changed(within([0.0, 6.0], [0.0, 5.0]), |b| {
        b.opening(0, rectangle([1.5, 4.5], [-0.2, 0.0]), Z);
        b.wall([1.3, 4.7], [-1.2, -1.0], Z);
        b.wall([1.3, 1.5], [-1.0, -0.2], Z);
        b.wall([4.5, 4.7], [-1.0, -0.2], Z);
        b.slab([1.3, 4.7], [-1.2, -0.2], [-0.2, 0.0]);
        b.slab([1.3, 4.7], [-1.2, -0.2], [2.5, 2.7]);
    });
    assert_eq!(zone_uses(&building), ["room"]);
    near(heated(&building)[0], 33.0, 1e-6);
}

#[test]
fn a_narrow_closed_cavity_is_a_void() {
    let building = changed(within([0.0, 9.2], [0.0, 5.0]), |b| {
        b.wall([4.0, 4.2], [0.0, 5.0], Z);
        b.wall([5.0, 5.2], [0.0, 5.0], Z);
    });
    assert_eq!(zone_uses(&building), ["room", "room", "void"]);
}

#[test]
fn an_unfilled_opening_that_a_curtain_wall_closes_makes_no_loggia() {
    let building = changed(hut(), |b| {
        b.opening(0, rectangle([0.1, 3.9], [-0.2, 0.0]), [0.1, 2.4]);
        b.door(1, [1.0, 2.0], [3.0, 3.2], [0.0, 2.0]);
        b.wall([-0.2, 4.2], [7.0, 7.2], Z);
        b.prism("IFCPLATE", rectangle([0.1, 3.9], [-0.12, -0.08]), [0.1, 2.4]);
    });
    assert_eq!(zone_uses(&building), ["room"]);
}

#[test]
fn a_hole_for_pipes_in_the_ground_slab_makes_no_loggia() {
    let building = changed(two_rooms(), |b| {
        b.door(6, [4.0, 4.2], [1.0, 2.0], [0.0, 2.0]);
        b.opening(4, rectangle([0.2, 3.8], [0.2, 2.8]), [-0.2, 0.0]);
    });
    assert_eq!(zone_uses(&building), ["room", "room"]);
}

#[test]
fn a_space_that_is_drawn_low_takes_the_air_over_it_and_has_one_volume() {
    let building = changed(Building::new("Hall"), |b| {
        let [south, ..] = b.shell([0.0, 10.0], [0.0, 6.0], [0.0, 6.0]);
        b.window(south, [1.0, 3.0], [-0.2, 0.0], [4.5, 5.5]);
        b.space("Hall", rectangle([0.0, 10.0], [0.0, 6.0]), [0.0, 4.0]);
    });
    let export = write("export", "out.idf", &building);
    assert_eq!((export.volumes(), run("enrich", &building).volumes()), (vec![360.0], vec![360.0]));
    let account = &export.summary["export"]["account"];
    assert_eq!((number(&account["volume"]["heated"]), number(&account["glazing"]["exported"])), (360.0, 2.0));
}

#[test]
fn a_forgotten_part_of_an_open_floor_becomes_a_space() {
    let building =
        changed(within([0.0, 10.0], [0.0, 6.0]), |b| _ = b.space("Office", rectangle([0.0, 8.0], [0.0, 6.0]), Z));
    assert_eq!(run("enrich", &building).volumes(), [30.0, 120.0]);
}

/// Rooms in a row, 5 m deep and 3 m high, each with a window to the south and a door to the next. Each has a south wall,
/// a floor and a roof of its own, whose products are returned.
fn terrace(b: &mut Building, west: f64, widths: &[f64]) -> Vec<[usize; 3]> {
    let z = [0.0, 3.0];
    let mut x = west;
    b.wall([x - 0.2, x], [-0.2, 5.2], [-0.2, 3.2]);
    let mut own = Vec::new();
    for width in widths {
        let span = [x, x + width];
        let south = b.wall(span, [-0.2, 0.0], z);
        b.window(south, [x + 0.5, x + 1.5], [-0.2, 0.0], [1.0, 2.0]);
        b.wall(span, [5.0, 5.2], z);
        own.push([south, b.slab(span, [-0.2, 5.2], [-0.2, 0.0]), b.slab(span, [-0.2, 5.2], [3.0, 3.2])]);
        x += width + 0.2;
        let east = b.wall([x - 0.2, x], [-0.2, 5.2], [-0.2, 3.2]);
        b.door(east, [x - 0.2, x], [2.0, 3.0], [0.0, 2.0]);
    }
    own
}

fn room_volumes(model: &Value) -> Vec<f64> {
    let rooms = list(&model["zone_model"]["zones"]).iter().flat_map(|zone| list(&zone["rooms"]));
    sorted(rooms.map(|room| number(&room["volume"])))
}

proptest! {
    #![proptest_config(seeded(16))]

    /// A damaged building gives the same rooms alone, turned, and beside a larger one that is whole.
    #[test]
    fn decisions_are_local(widths in vec(2.5..8.0, 2..5), lost in 0..3_usize, turn in 0.0..360.0) {
        let mut alone = Building::new("Row");
        let own = terrace(&mut alone, 0.0, &widths);
        alone.products[own[0][lost]].body = Body::None;
        let paired = changed(alone.clone(), |b| _ = b.shell([200.0, 240.0], [0.0, 30.0], [0.0, 3.0]));
        let mut wanted = room_volumes(&model("", &alone));
        wanted.push(3600.0);
        all_near(&room_volumes(&model("", &paired.to_ifc(&Style { turn, ..Style::default() }))), &wanted, 0.01);
    }

    /// Without one wall, floor or roof, the other rooms are as they were, and the loss does not pass in silence.
    #[test]
    fn small_changes_have_small_effects(widths in vec(2.5..8.0, 2..5), room in 0..4_usize, lost in 0..3_usize) {
        let room = room % widths.len();
        let mut b = Building::new("Row");
        let own = terrace(&mut b, 0.0, &widths);
        b.products[own[room][lost]].body = Body::None;
        let found = room_volumes(&model("", &b));
        for (_, width) in widths.iter().enumerate().filter(|(other, _)| *other != room) {
            prop_assert!(found.iter().any(|volume| (volume - 15.0 * width).abs() < 1e-4), "{found:?}");
        }
        let account = account("", &b);
        // Where the floor is lost, the room is right on a made-up slab.
        let is_right = lost == 1 && found.len() == widths.len();
        prop_assert!(!list(&account["doubts"]).is_empty() && (is_right || account["verdict"] == "review"));
    }
}
