//! The uses of rooms that have no space, by what leads into them and where they lie; and the programmes of named ones.

use ifc_bem_models::{Body, Building, rectangle};

use crate::{account::account, buildings::*, situations::uses, support::*};

/// Two rooms of 24 m2 with a door between. The western has a window.
fn house() -> Building {
    changed(within([0.0, 8.2], [0.0, 6.0]), |b| {
        let wall = b.wall([4.0, 4.2], [0.0, 6.0], Z);
        b.door(wall, [4.0, 4.2], [1.0, 1.9], [0.0, 2.0]);
        b.window(0, [0.5, 3.5], [-0.2, 0.0], [0.8, 2.2]);
    })
}

fn with_gate(name: &str) -> Building {
    changed(house(), |b| {
        let door = b.door(0, [5.0, 7.5], [-0.2, 0.0], [0.0, 2.1]);
        b.products[door].name = name.into();
    })
}

/// The floor that guessed uses put at stake.
fn guessed(building: &Building) -> f64 {
    let account = account("", building);
    having(&account["doubts"], "kind", "guessed-use").iter().map(|doubt| number(&doubt["at_stake"]["floor"])).sum()
}

#[test]
fn a_room_with_no_window_is_heated_and_no_doubt() {
    assert_eq!((uses("enrich", &house()), guessed(&house())), (vec!["room 24".into(), "room 24".into()], 0.0));
}

#[test]
fn a_door_for_a_car_makes_a_garage_and_only_its_name_makes_that_sure() {
    for (name, at_stake) in [("D1", 24.0), ("Sektionaltor", 0.0)] {
        assert_eq!(uses("enrich", &with_gate(name)), ["room 24", "unheated 24"]);
        assert_eq!(guessed(&with_gate(name)), at_stake);
    }
    assert_eq!(uses("enrich", &with_gate("Patio door")), ["room 24", "room 24"]);
}

#[test]
fn a_gateway_in_a_dark_room_suggests_a_garage() {
    let building = changed(house(), |b| _ = b.opening(0, rectangle([5.0, 7.4], [-0.2, 0.0]), [0.0, 2.0]));
    assert_eq!(account("", &building)["floor"]["heated"], 24.0);
}

#[test]
fn daylight_or_a_name_outweighs_a_wide_door() {
    let lit = changed(with_gate("D1"), |b| _ = b.window(1, [4.7, 7.7], [6.0, 6.2], [0.8, 2.2]));
    let named = changed(with_gate("D1"), |b| _ = b.space("Shop", rectangle([4.2, 8.2], [0.0, 6.0]), Z));
    for (building, at_stake) in [(lit, 24.0), (named, 0.0)] {
        assert_eq!(uses("enrich", &building), ["room 24", "room 24"]);
        assert_eq!(guessed(&building), at_stake);
    }
}

#[test]
fn the_rule_of_a_guessed_use_decides_it_the_other_way() {
    let folder = Folder::with(&with_gate("D1"));
    let doubt = account("", &with_gate("D1"))["doubts"][0].take();
    folder.write("rule.toml", &format!("version = 1\n{}", doubt["rule"].as_str().unwrap()));
    let summary = folder.engine("export in.ifc -o out.idf --project rule.toml --json").json();
    let account = &summary["export"]["account"];
    assert!(account["floor"]["heated"] == 48.0 && account["verdict"] == "sound", "{account}");
}

fn over_storey(name: &str, window: bool) -> Building {
    changed(house(), |b| {
        b.storey(name, -2.7);
        let [south, ..] = b.walls([0.0, 8.2], [0.0, 6.0], [-2.7, -0.2]);
        b.slab([-0.2, 8.4], [-0.2, 6.2], [-2.9, -2.7]);
        if window {
            b.window(south, [1.0, 4.0], [-0.2, 0.0], [-1.5, -0.5]);
        }
    })
}

#[test]
fn a_basement_with_no_window_is_a_guess_that_a_second_sign_decides() {
    let drawn = changed(over_storey("-1", false), |b| _ = b.space("Hall", rectangle([4.2, 8.2], [0.0, 6.0]), Z));
    let cases =
        [(over_storey("-1", false), "room 49"), (over_storey("Keller", false), "unheated 49"), (drawn, "unheated 49")];
    for (building, basement) in cases {
        assert_eq!(uses("enrich", &building), ["room 24", "room 24", basement]);
        near(guessed(&building), 49.2, 1e-6);
    }
    let lit = over_storey("Keller", true);
    assert_eq!((uses("enrich", &lit)[2].as_str(), guessed(&lit)), ("room 49", 0.0));
}

#[test]
fn the_name_of_a_storey_speaks_for_its_rooms() {
    for name in ["Tiefgarage", "Parking -1", "Паркинг", "Basement (unheated)"] {
        assert_eq!(uses("enrich", &over_storey(name, true)), ["room 24", "room 24", "unheated 49"], "{name}");
    }
}

#[test]
fn a_shed_with_no_floor_and_no_window_is_unheated() {
    let building = changed(house(), |b| {
        let [south, .., floor, _] = b.shell([12.0, 17.0], [0.0, 4.0], Z);
        b.products[floor].body = Body::None;
        b.door(south, [13.0, 14.0], [-0.2, 0.0], [0.0, 2.0]);
    });
    assert_eq!(uses("enrich", &building), ["room 24", "room 24", "unheated 20"]);
}

#[test]
fn a_shed_with_only_a_doorway_is_outdoors() {
    let building = changed(house(), |b| {
        let [south, .., floor, _] = b.shell([12.0, 17.0], [0.0, 4.0], Z);
        b.products[floor].body = Body::None;
        b.opening(south, rectangle([13.0, 14.0], [-0.2, 0.0]), [0.0, 2.0]);
    });
    let account = account("", &building);
    assert!(account["floor"]["heated"] == 48.0 && account["floor"]["unheated"] == 0.0, "{account}");
}

#[test]
fn a_hall_that_is_the_whole_building_is_no_garage() {
    let building = changed(within([0.0, 6.0], [0.0, 5.0]), |b| _ = b.door(0, [1.0, 4.0], [-0.2, 0.0], [0.0, 2.2]));
    assert_eq!(uses("enrich", &building), ["room 30"]);
}

#[test]
fn a_hatch_does_not_make_a_room_of_a_low_attic() {
    let building = changed(house(), |b| {
        let walls = b.walls([0.0, 8.2], [0.0, 6.0], [2.7, 5.4]);
        for wall in walls {
            let Body::Prism(outline, z) = b.products[wall].body.clone() else { unreachable!() };
            b.products[wall].body = Body::Clipped(outline, z, [0.0, -0.2, 2.8], [0.0, -0.35, 1.0]);
        }
        let mut faces = Body::faces(&rectangle([-0.2, 8.4], [-0.2, 6.2]), [2.87, 3.1]);
        faces.iter_mut().flatten().for_each(|point| point[2] += 0.35 * point[1]);
        b.add("IFCROOF", Body::Faces(faces), None);
        b.door(5, [1.0, 1.7], [4.0, 5.2], [2.5, 2.7]);
    });
    assert_eq!(uses("enrich", &building), ["room 24", "room 24", "void 49"]);
    assert_eq!(guessed(&building), 0.0);
}

#[test]
fn the_thin_air_that_a_missing_slab_leaves_between_drawn_rooms_is_no_floor() {
    let building = changed(Building::new("Case"), |b| {
        b.shell([0.0, 8.0], [0.0, 6.0], [-0.4, 2.5]);
        b.prism("IFCCOVERING", rectangle([0.0, 7.0], [0.0, 6.0]), [-0.05, 0.0]);
        b.space("Office", rectangle([0.0, 8.0], [0.0, 6.0]), Z);
    });
    assert!(number(&account("", &building)["floor"]["heated"]) < 48.01);
}

/// That of each room, after `engine init`.
fn programmes(storeys: &[&[&str]]) -> Vec<String> {
    let mut b = Building::new("Case");
    for (number, names) in storeys.iter().enumerate() {
        let level = 3.0 * number as f64;
        b.storey(&number.to_string(), level);
        for (place, name) in names.iter().enumerate() {
            let x = [6.4 * place as f64, 6.4 * place as f64 + 6.0];
            b.shell(x, [0.0, 5.0], [level, level + 2.6]);
            b.space(name, rectangle(x, [0.0, 5.0]), [level, level + 2.6]);
        }
    }
    let folder = Folder::with(&b);
    assert_eq!(folder.engine("init in.ifc -o first.toml").code, 0);
    assert_eq!(folder.engine("export in.ifc -o out.json --project first.toml").code, 0);
    let model: serde_json::Value = serde_json::from_slice(&folder.read("out.json")).unwrap();
    let of_room =
        |name: &&str| having(&model["zone_model"]["zones"], "name", name)[0]["programme"].as_str().unwrap().into();
    storeys.concat().iter().map(of_room).collect()
}

#[test]
fn init_reads_a_name_by_what_the_building_is() {
    assert_eq!(programmes(&[&["Bedroom", "Hall", "Kitchen", "WC"]]), ["bedroom", "dwelling", "dwelling", "dwelling"]);
    assert_eq!(programmes(&[&["Office", "Hall", "Kitchen", "Lounge"]]), ["office", "corridor", "kitchen", "meeting"]);
    let mixed = programmes(&[&["Laden", "Eingang"], &["Wohnen", "Schlafen", "Flur"]]);
    assert_eq!(mixed, ["retail", "corridor", "dwelling", "bedroom", "dwelling"]);
}
