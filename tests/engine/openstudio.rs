//! An OSM read back by its handles. `scripts/agree.py` gives one to OpenStudio itself.

use std::collections::BTreeMap;

use ifc_bem_models::{Building, rectangle};

use crate::{
    buildings::*,
    export::{area, cone, idf, oddly_named, vertices},
    operation::{NO_COOLING, RECOVERY, SUMMER, exported, pair},
    support::*,
};

/// The fields of each object of a class: its handle, its name if it has one, and the rest.
fn objects(osm: &Run, class: &str) -> Vec<Vec<String>> {
    idf(osm.text(), &format!("OS:{class}"))
}

fn names_by_handle(osm: &Run, class: &str) -> BTreeMap<String, String> {
    objects(osm, class).into_iter().map(|fields| (fields[0].clone(), fields[1].clone())).collect()
}

/// The hut under a false ceiling, with a void of 0.5 m over that.
fn with_void() -> Building {
    changed(Building::new("Case"), |b| {
        b.shell([0.0, 4.0], [0.0, 3.0], [0.0, 3.05]);
        b.slab([0.0, 4.0], [0.0, 3.0], [2.5, 2.55]);
        b.space("Room", rectangle([0.0, 4.0], [0.0, 3.0]), Z);
    })
}

#[test]
fn every_handle_stands_for_one_object() {
    for (building, rules) in [(pair(), [RECOVERY, SUMMER, NO_COOLING].concat()), (oddly_named(), String::new())] {
        let osm = exported(&building, &rules, "osm");
        let code: String = osm.text().lines().filter(|line| !line.starts_with('!')).collect();
        let fields = |object: &'_ str| Vec::from_iter(object.split(',').map(|field| field.trim().to_owned()));
        let all: Vec<Vec<String>> = code.split_terminator(';').map(fields).collect();
        assert!(all.iter().all(|object| object[0].starts_with("OS:")));
        let classes: BTreeMap<&String, &String> = all.iter().map(|object| (&object[1], &object[0])).collect();
        assert_eq!(classes.len(), all.len());
        let dangling = all.iter().flatten().find(|field| field.starts_with('{') && !classes.contains_key(field));
        assert_eq!(dangling, None);
    }
}

#[test]
fn spaces_are_closed_and_have_their_names_types_storeys_and_zones() {
    let osm = exported(&pair(), "rooms = [{ where = { name = 'East' }, programme = 'office' }]", "osm");
    let [types, storeys, zones] = ["SpaceType", "BuildingStory", "ThermalZone"].map(|own| names_by_handle(&osm, own));
    let surfaces = objects(&osm, "Surface");
    let mut found = Vec::new();
    for space in objects(&osm, "Space") {
        assert!(storeys.contains_key(&space[9]));
        found.push(format!("{}, {}, {}", space[1], types[&space[2]], zones[&space[10]]));
        let own = surfaces.iter().filter(|surface| surface[4] == space[0]);
        // It is measured to the middle of the partition, and states its true size.
        near(own.map(|surface| cone(&vertices(&surface[11..]))).sum(), 4.1 * 3.0 * 2.5, 1e-4);
        all_near(&[14, 16].map(|i| space[i].parse().unwrap()), &[30.0, 12.0], 1e-4);
    }
    found.sort();
    assert_eq!(found, ["East, Use office, Zone East", "West, Use generic, Zone West"]);
    let openings = objects(&osm, "SubSurface");
    all_near(&sorted(openings.iter().map(|opening| area(&vertices(&opening[10..])))), &[1.0, 2.0, 2.4], 1e-3);
    assert_eq!(objects(&osm, "SizingPeriod:DesignDay").len(), 2);
}

#[test]
fn a_void_is_no_floor_area() {
    let spaces = objects(&exported(&with_void(), "", "osm"), "Space");
    let counts: BTreeMap<&str, &str> = spaces.iter().map(|space| (&space[1][..], &space[11][..])).collect();
    assert_eq!(counts, [("Room", "Yes"), ("Void over Room", "No")].into());
    let gbxml = exported(&with_void(), "", "xml");
    assert_eq!(gbxml.text().matches(r#"spaceType="Plenum""#).count(), 1);
}

#[test]
fn a_new_room_leaves_the_handles_of_the_others() {
    let revised = changed(pair(), |b| {
        reshape(b, 8, [4.2, 6.5], [0.0, 3.0], Z);
        b.wall([6.5, 6.7], [0.0, 3.0], Z);
        b.space("Annex", rectangle([6.7, 8.2], [0.0, 3.0]), Z);
    });
    let of_west = |building: &Building| {
        let osm = exported(building, "", "osm");
        let all =
            ["Space", "ThermalZone", "Surface", "SubSurface"].into_iter().flat_map(|own| names_by_handle(&osm, own));
        Vec::from_iter(all.filter(|(_, name)| name.trim_start_matches("Zone ").starts_with("West")))
    };
    assert_eq!((of_west(&pair()).len(), of_west(&revised)), (10, of_west(&pair())));
}

#[test]
fn the_osm_has_each_setting_where_its_rule_applies() {
    let osm = exported(&pair(), &[RECOVERY, SUMMER].concat(), "osm");
    assert!(objects(&osm, "ZoneHVAC:IdealLoadsAirSystem").iter().all(|own| own[23..25] == ["Sensible", "0.8"]));
    let [blinds] = &objects(&osm, "ShadingControl")[..] else { panic!("one zone has blinds") };
    assert_eq!(names_by_handle(&osm, "SubSurface")[blinds.last().unwrap()], "West: south wall window 1");
    let [airing] = &objects(&osm, "ZoneVentilation:WindandStackOpenArea")[..] else { panic!("one window opens") };
    near(airing[2].parse().unwrap(), 0.25 * 2.4, 1e-3);
}
