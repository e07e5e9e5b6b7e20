//! Names and values of materials that do not fit their layers, and values in the authoring tools' own properties.

use ifc_bem_models::{Building, Layer};
use serde_json::Value;

use crate::{
    buildings::*,
    evidence::south_u,
    situations::{uses, with_property},
    support::*,
};

const CONCRETE_U: f64 = 1.0 / (0.17 + 0.2 / 2.3);

fn walled(layers: &[Layer]) -> Building {
    changed(hut(), |b| b.products[0].layers = layers.into())
}

fn warnings(input: &(impl Input + ?Sized), kind: &str) -> usize {
    write("export", "out.idf", input).warnings(kind).len()
}

fn window(name: &str, value: &str) -> (Value, String) {
    let building = changed(hut(), |b| _ = b.window(0, [1.0, 2.0], [-0.2, 0.0], [1.0, 2.0]));
    let text = with_property(&building, 7, name, value);
    let model = model("", &text);
    let mut openings = list(&model["zone_model"]["surfaces"]).iter().flat_map(|surface| list(&surface["openings"]));
    (openings.next().unwrap()["u_value"].clone(), text)
}

#[test]
fn a_finish_in_the_name_of_a_thick_layer_is_only_its_face() {
    for name in ["Ortbeton - bewehrt Verputzt", "Concrete + plaster", "Putz/Beton/Putz"] {
        near(south_u(&walled(&[(name, 0.2, None)])), CONCRETE_U, 0.001);
    }
}

#[test]
fn a_layer_that_is_too_thick_for_its_name_is_not_understood() {
    for name in ["Plaster", "Aluminium", "Vapour barrier"] {
        let building = walled(&[(name, 0.2, None)]);
        near(south_u(&building), 1.0 / (0.17 + 0.2 / 0.8), 0.001);
        assert_eq!(warnings(&building, "unknown-material"), 1, "{name}");
    }
}

#[test]
fn concrete_is_not_believed_to_insulate_better_than_insulation() {
    let conducting = walled(&[("Concrete", 0.2, Some(0.006))]);
    let with_u = |u: f64| {
        changed(walled(&[("Concrete", 0.2, None)]), |b| b.products[0].properties = vec![("ThermalTransmittance", u)])
    };
    for building in [conducting, with_u(0.06)] {
        near(south_u(&building), CONCRETE_U, 0.001);
        assert_eq!(warnings(&building, "implausible-value"), 1);
    }
    // A plain wall may stand for an insulated one.
    near(south_u(&with_u(0.2)), 0.2, 0.001);
    assert_eq!(warnings(&with_u(0.2), "implausible-value"), 0);
}

#[test]
fn layers_that_do_not_fit_their_body_are_a_warning() {
    let of = |wool: f64| warnings(&walled(&[("Brick", 0.1, None), ("Wool", wool, None)]), "layer-thickness");
    assert_eq!([0.1, 0.11, 0.2, 0.03].map(of), [0, 0, 1, 1]);
}

#[test]
fn the_u_value_of_a_window_is_read_under_the_names_that_people_give_it() {
    let cases = [
        ("Heat Transfer Coefficient (U)", "IFCREAL(1.1)"),
        ("Wärmedurchgangskoeffizient (U)", "IFCREAL(1.1)"),
        ("Coefficient de transfert de chaleur (U)", "IFCREAL(1.1)"),
        ("U-Wert", "IFCLABEL('1,1 W/m2K')"),
        ("ThermalTransmittance(Uw)", "IFCREAL(1.1)"),
    ];
    for (name, value) in cases {
        assert_eq!(window(name, value).0, 1.1, "{name}");
    }
    assert_eq!(window("U-value", "IFCLABEL('0.5 Btu/h ft2 F')").0, 1.8);
}

#[test]
fn glazing_that_is_better_than_any_is_not_believed() {
    let (u_value, text) = window("ThermalTransmittance", "IFCREAL(0.29)");
    assert_eq!((number(&u_value), warnings(&text, "implausible-value")), (1.8, 1));
}

#[test]
fn allplan_marks_what_is_demolished_by_a_category() {
    let rooms = |value: &str| uses("enrich", &with_property(&two_rooms(), 6, "Umbaukategorie", value)).len();
    assert_eq!(["IFCLABEL('Abbruch')", "IFCLABEL('Bestand')"].map(rooms), [1, 2]);
}
