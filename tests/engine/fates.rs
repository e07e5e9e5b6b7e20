//! No door or window vanishes, none is invented, and each element has a fate.

use ifc_bem_models::{Body, Building, global_id, rectangle};
use serde_json::json;

use crate::{
    account::account,
    buildings::*,
    evidence::{text, with_boxes},
    situations::glass,
    support::*,
};

#[test]
fn each_element_has_its_fate() {
    let mut building = case("one-room");
    let column = building.prism("IFCCOLUMN", rectangle([2.0, 2.4], [1.0, 1.4]), Z);
    let canopy = building.prism("IFCMEMBER", rectangle([0.0, 2.0], [-1.2, -0.2]), [2.0, 2.05]);
    let stair = building.prism("IFCSTAIR", rectangle([3.0, 3.8], [1.0, 2.8]), [0.0, 1.0]);
    let model = model("", &building);
    let fate = |product: usize| having(&model["elements"], "global_id", &global_id(product))[0]["fate"].clone();
    assert_eq!([0, 7, 9, column, canopy, stair].map(fate), ["fabric", "glazing", "door", "mass", "shade", "ignored"]);
    assert_eq!(list(&model["elements"]).len(), 11);
}

#[test]
fn cladding_that_is_a_curtain_wall_is_no_window_in_the_wall_behind() {
    let clad = |layers| {
        changed(hut(), |b| {
            let cladding = b.prism("IFCCURTAINWALL", rectangle([-0.2, 4.2], [-0.27, -0.2]), Z);
            b.products[cladding].layers = layers;
        })
    };
    assert_eq!([glass(&clad(Vec::new())), glass(&clad(vec![("Glass", 0.07, None)]))], [0.0, 0.0]);
    let within = changed(hut(), |b| _ = b.prism("IFCCURTAINWALL", rectangle([1.0, 3.0], [-0.15, -0.05]), [0.5, 2.0]));
    near(glass(&within), 3.0, 0.01);
}

/// A door or window of 2 m2 in the south wall, whose opening lies in the room.
fn with_stray(class: &'static str) -> Building {
    changed(hut(), |b| {
        let filler = b.filled(class, 0, rectangle([1.0, 2.0], [0.3, 0.5]), [0.0, 2.0]);
        b.products[filler].body = Body::Prism(rectangle([1.0, 2.0], [-0.15, -0.05]), [0.0, 2.0]);
    })
}

#[test]
fn a_door_or_window_whose_opening_lies_beside_its_wall_is_where_its_body_is() {
    assert_eq!(
        account("", &with_stray("IFCDOOR"))["doors"],
        json!({ "in_file": 2.0, "exported": 2.0, "left_out": 0.0 })
    );
    near(glass(&with_stray("IFCWINDOW")), 2.0, 1e-6);
}

#[test]
fn a_door_in_a_hole_that_is_cut_already_lies_on_its_wall_and_has_the_size_of_the_hole() {
    let profile = [[-0.2, 0.0], [1.1, 0.0], [1.1, 1.9], [1.9, 1.9], [1.9, 0.0], [4.2, 0.0], [4.2, 2.5], [-0.2, 2.5]];
    let [outer, inner] = [-0.2, 0.0].map(|y| profile.map(|[x, z]| [x, y, z]));
    let mut faces = vec![outer.to_vec(), inner.iter().rev().copied().collect()];
    faces.extend((0..8).map(|i| vec![outer[i], inner[i], inner[(i + 1) % 8], outer[(i + 1) % 8]]));
    let with_no_opening = changed(hut(), |b| _ = b.prism("IFCDOOR", rectangle([1.0, 2.0], [-0.15, -0.05]), [0.0, 2.0]));
    for building in [with_stray("IFCDOOR"), with_no_opening] {
        let model = model("", &changed(building, |b| b.products[0].body = Body::Faces(faces.clone())));
        let boundaries = list(&model["boundaries"]);
        near(total(boundaries.iter().filter(|own| !own["parent"].is_null()), "area"), 0.8 * 1.9, 1e-6);
        near(total(list(&model["spaces"]), "volume"), 30.0, 1e-6);
    }
}

#[test]
fn a_facade_of_panes_as_narrow_as_mullions_is_glass() {
    let tiled = changed(hut(), |b| {
        b.products[0].class = "IFCCURTAINWALL";
        b.products[0].body = Body::None;
        for (column, row) in (0..8).flat_map(|column| (0..20).map(move |row| (f64::from(column), f64::from(row)))) {
            let plan = rectangle([0.5 * column, 0.5 * (column + 1.0)], [-0.03, 0.0]);
            b.add("IFCPLATE", Body::Prism(plan, [0.125 * row, 0.125 * (row + 1.0)]), Some(0));
        }
    });
    near(total(list(&model("", &tiled)["boundaries"]), "glazed_area"), 4.0 * 2.5, 0.01);
}

#[test]
fn an_outer_door_that_the_model_lacks_is_a_doubt() {
    let building = changed(hut(), |b| {
        b.terrain = Body::Prism(rectangle([-5.0, 9.0], [-5.0, 8.0]), [-2.0, 2.6]);
        b.door(3, [4.0, 4.2], [1.0, 2.0], [0.0, 2.0]);
    });
    let account = account("", &building);
    let left_out = number(&account["doors"]["left_out"]);
    assert_eq!((left_out, having(&account["doubts"], "kind", "left-out-door").len()), (2.0, 1), "{account}");
}

#[test]
fn a_window_or_door_that_is_drawn_twice_counts_once() {
    let building = changed(case("one-room"), |b| {
        b.window(0, [0.5, 1.7], [-0.2, 0.0], [0.9, 1.9]);
        b.door(3, [4.0, 4.2], [1.0, 1.9], [0.0, 2.0]);
    });
    let account = account("", &building);
    assert_eq!(account["glazing"], json!({ "in_file": 1.2, "exported": 1.2, "left_out": 0.0 }));
    assert_eq!(account["doors"], json!({ "in_file": 1.8, "exported": 1.8, "left_out": 0.0 }));
    assert!(list(&account["doubts"]).is_empty());
}

#[test]
fn a_door_that_is_drawn_opaque_is_not_glazed_for_its_name() {
    let building = changed(case("one-room"), |b| b.products[9].name = "Balcony door".into());
    let leaf = with_boxes(&text(&building), 9, &[([[4.05, 4.1], [1.0, 1.9], [0.0, 2.0]], Some(0.0))], "");
    let drawn = with_boxes(&leaf, 7, &[([[0.5, 1.7], [-0.1, -0.08], [0.9, 1.9]], Some(0.8))], "");
    near(glass(&drawn), 1.2, 1e-6);
    let doubt = &account("", &drawn)["doubts"][0];
    assert!(doubt["kind"] == "guessed-glass" && doubt["rule"].as_str().unwrap().contains("glazed = 0.7"), "{doubt}");
}

#[test]
fn the_gate_of_a_yard_that_rooms_look_onto_is_no_doubt() {
    let building = changed(within([0.0, 4.0], [0.0, 9.0]), |b| {
        let [.., east] = b.walls([4.2, 9.0], [0.0, 9.0], Z);
        b.products[8].body = Body::None;
        b.slab([4.2, 9.2], [-0.2, 9.2], [-0.2, 0.0]);
        for y in [1.0, 4.0, 7.0] {
            b.window(3, [4.0, 4.2], [y, y + 1.0], [1.0, 2.0]);
        }
        b.window(east, [9.0, 9.2], [3.0, 5.0], [0.0, 2.0]);
    });
    assert_eq!(account("", &building)["verdict"], "sound");
}

#[test]
fn a_missing_floor_puts_only_the_tall_part_of_a_room_at_stake() {
    let building = changed(Building::new("Case"), |b| {
        let [south, ..] = b.shell([0.0, 20.0], [0.0, 6.0], [0.0, 5.2]);
        b.slab([4.0, 20.0], [0.0, 6.0], [2.5, 5.2]);
        b.door(south, [1.0, 2.0], [-0.2, 0.0], [2.7, 4.7]);
    });
    near(number(&account("", &building)["at_stake"]["floor"]), 24.0, 1e-6);
}
