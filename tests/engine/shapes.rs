//! Buildings with many faces: curved shells, glass roofs, and halls full of bars.

use std::f64::consts::PI;

use ifc_bem_models::{
    Building, Style, rectangle,
    shapes::{self, FAMILIES},
};

use crate::support::*;

#[test]
fn each_shape_has_its_volume_and_its_floor_and_no_error() {
    for (family, [count, _]) in FAMILIES {
        let shape = shapes::shape(family, count).unwrap();
        let model = model("", &shape.building);
        let volume = total(list(&model["spaces"]), "volume");
        let floor = total(list(&model["spaces"]), "floor_area");
        assert!((volume / shape.volume - 1.0).abs() < 0.005, "{family}: {volume} m3, not {}", shape.volume);
        assert!((floor / shape.floor - 1.0).abs() < 0.005, "{family}: {floor} m2, not {}", shape.floor);
        let errors = having(&model["quality"]["warnings"], "severity", "error");
        assert!(errors.is_empty(), "{family}: {errors:?}");
    }
}

#[test]
fn a_glass_roof_keeps_its_glass() {
    let model = model("", &shapes::shape("glass-roof", 150).unwrap().building);
    let drawn = total(list(&model["boundaries"]), "glazed_area");
    let openings = list(&model["zone_model"]["surfaces"]).iter().flat_map(|surface| list(&surface["openings"]));
    // Its plan, and half the mean square of its slope.
    let slopes = [0.8 * PI / 12.0, 0.8 * PI / 16.0];
    near(drawn, 384.0 * (1.0 + (slopes[0].powi(2) + slopes[1].powi(2)) / 8.0), 0.015 * drawn);
    near(total(openings, "area"), drawn, 0.015 * drawn);
}

#[test]
fn a_slab_that_hangs_free_in_a_hall_does_not_raise_the_ground() {
    let mut hall = Building::new("Hall");
    hall.shell([0.0, 20.0], [0.0, 20.0], [0.0, 9.0]);
    hall.slab([2.0, 18.0], [2.0, 18.0], [4.0, 4.2]);
    near(total(having(&model("", &hall)["boundaries"], "side", "earth"), "area"), 400.0, 1e-6);
}

#[test]
fn a_gallery_is_floor_and_the_top_of_a_ceiling_is_not() {
    for (height, floor) in [(5.0, 90.0), (3.4, 60.0)] {
        let mut hall = Building::new("Hall");
        hall.shell([0.0, 10.0], [0.0, 6.0], [0.0, height]);
        hall.slab([0.0, 5.0], [0.0, 6.0], [2.5, 2.6]);
        near(total(list(&model("", &hall)["spaces"]), "floor_area"), floor, 1e-6);
    }
}

#[test]
fn a_twisted_tower_has_the_same_envelope_when_it_is_turned() {
    let building = shapes::shape("twisted-tower", 2).unwrap().building;
    let envelope = |turn: f64| {
        let model = model("", &building.to_ifc(&Style { turn, ..Style::default() }));
        total(having(&model["zone_model"]["surfaces"], "side", "external"), "area")
    };
    near(envelope(31.0), envelope(0.0), 1.0);
}

#[test]
fn the_air_about_a_ramp_has_cells_in_proportion_to_its_segments() {
    let cells = |segments: usize| -> f64 {
        let log =
            Folder::with(&shapes::shape("ramp", segments).unwrap().building).engine("spaces in.ifc -o out.ifc -vv").err;
        let (before, _) = log.split_once(" of air").unwrap();
        before.rsplit(' ').next().unwrap().parse().unwrap()
    };
    let growth = cells(300) / cells(30);
    assert!(growth < 15.0, "{growth}");
}

#[test]
fn a_beam_through_a_shaft_stays_when_the_slab_is_opened() {
    let mut shaft = Building::new("Shaft");
    shaft.shell([0.0, 1.0], [0.0, 2.0], [0.0, 6.2]);
    let slab = shaft.slab([0.0, 1.0], [0.0, 2.0], [3.0, 3.2]);
    shaft.opening(slab, rectangle([0.0, 1.0], [0.0, 1.8]), [2.9, 3.3]);
    shaft.prism("IFCBEAM", rectangle([0.0, 1.0], [0.2, 0.4]), [3.0, 3.2]);
    all_near(&run("spaces", &shaft).volumes(), &[2.0 * 6.2 - 0.2 * 0.2 - 0.2 * 0.2], 1e-6);
}

#[test]
fn fabric_that_cuts_the_air_past_the_limit_is_refused_in_little_memory_and_its_class_named() {
    let mut hall = Building::new("Lattice");
    let whole = [0.0, 50.0];
    hall.shell(whole, whole, whole);
    for place in (1..50).map(f64::from) {
        let thin = [place, place + 0.1];
        for [x, y, z] in [[thin, whole, whole], [whole, thin, whole], [whole, whole, thin]] {
            hall.prism("IFCBEAM", rectangle(x, y), z);
        }
    }
    let ended = Folder::with(&hall).limited("ulimit -v 3000000", "export in.ifc -o out.idf --threads 2");
    assert_eq!(ended.code, 1, "{}", ended.err);
    assert!(ended.err.contains("more cells than the limit") && ended.err.contains("IfcBeam #"), "{}", ended.err);
}
