//! Whatever stands in the open before glass shades it, whatever its class.

use ifc_bem_models::{Body, Building, Outline, Style, rectangle};

use crate::{account::account, buildings::*, support::*};

const PROXY: &str = "IFCBUILDINGELEMENTPROXY";
const CLASSES: [&str; 7] = [PROXY, "IFCBEAM", "IFCMEMBER", "IFCCOLUMN", "IFCCOVERING", "IFCPLATE", "IFCRAILING"];

/// With 3 by 1.4 m of glass in its south wall, whose outer face is at y = -0.2.
fn lit() -> Building {
    changed(hut(), |b| _ = b.window(0, [0.5, 3.5], [-0.2, 0.0], [0.8, 2.2]))
}

fn shade(input: &(impl Input + ?Sized)) -> f64 {
    total(list(&model("", input)["zone_model"]["shades"]), "area")
}

/// Five level blades of 3.4 by 0.3 m.
fn blades(b: &mut Building, class: &'static str, whole: Option<usize>) {
    for z in [1.0, 1.3, 1.6, 1.9, 2.2] {
        b.add(class, Body::Prism(rectangle([0.3, 3.7], [-0.7, -0.4]), [z, z + 0.03]), whole);
    }
}

#[test]
fn louvres_of_any_class_shade_with_their_own_area() {
    for class in CLASSES {
        near(shade(&changed(lit(), |b| blades(b, class, None))), 5.1, 0.05);
    }
    for whole in ["IFCCURTAINWALL", "IFCELEMENTASSEMBLY"] {
        let building = changed(lit(), |b| {
            let whole = b.add(whole, Body::None, None);
            blades(b, "IFCMEMBER", Some(whole));
        });
        near(shade(&building.to_ifc(&Style { turn: 37.0, ..Style::default() })), 5.1, 0.05);
    }
}

#[test]
fn fins_and_canopies_of_any_class_shade_too() {
    for class in CLASSES {
        let fins = changed(lit(), |b| {
            for x in [0.4, 2.0, 3.55] {
                b.prism(class, rectangle([x, x + 0.05], [-0.9, -0.4]), Z);
            }
        });
        near(shade(&fins), 3.0 * 0.5 * 2.5, 0.05);
        let canopy = changed(lit(), |b| _ = b.prism(class, rectangle([0.0, 4.0], [-1.4, -0.2]), [2.3, 2.35]));
        near(shade(&canopy), 4.8, 0.05);
    }
}

#[test]
fn a_canopy_with_edge_curves_shades_however_its_straight_edges_are_spelled() {
    let corners = ["0.,-1.4", "4.,-1.4", "4.,-0.2", "0.,-0.2"].map(|xy| format!("IFCCARTESIANPOINT(({xy},2.3));"));
    let vertices = [1, 2, 3, 4].map(|corner| format!("IFCVERTEXPOINT(@{corner});"));
    let records = format!(
        "{}{}IFCDIRECTION((1.,0.,0.));IFCVECTOR(@9,1.);IFCLINE(@1,@10);IFCLINE(@4,@10);\
        IFCTRIMMEDCURVE(@12,(@3),(@4),.F.,.CARTESIAN.);IFCPOLYLINE((@2,@3));IFCPOLYLINE((@4,@1));\
        IFCEDGECURVE(@5,@6,@11,.T.);IFCEDGECURVE(@6,@7,@14,.T.);IFCEDGECURVE(@7,@8,@13,.T.);IFCEDGECURVE(@8,@5,@15,.T.);\
        {}IFCEDGELOOP((@20,@21,@22,@23));IFCFACEOUTERBOUND(@24,.T.);IFCFACE((@25));IFCOPENSHELL((@26));\
        IFCSHELLBASEDSURFACEMODEL((@27))",
        corners.concat(),
        vertices.concat(),
        [16, 17, 18, 19].map(|edge| format!("IFCORIENTEDEDGE(*,*,@{edge},.T.);")).concat(),
    );
    near(shade(&changed(lit(), |b| _ = b.add(PROXY, Body::Raw(records), None))), 4.8, 0.05);
}

#[test]
fn a_round_column_shades_with_its_outline() {
    for radius in [0.15, 0.4] {
        let round = Outline::Circle { centre: [2.0, -1.2], radius };
        near(shade(&changed(lit(), |b| _ = b.prism(PROXY, round, Z))), 2.0 * radius * 2.5, 0.05);
    }
}

#[test]
fn furniture_shades_only_if_it_is_named_as_a_shade() {
    let named = |name: &str| {
        shade(&changed(lit(), |b| {
            let canopy = b.prism("IFCFURNISHINGELEMENT", rectangle([0.0, 4.0], [-1.4, -0.2]), [2.3, 2.35]);
            b.products[canopy].name = name.into();
        }))
    };
    all_near(&["Markise", "Table"].map(named), &[4.8, 0.0], 0.05);
}

#[test]
fn what_the_glass_does_not_see_or_sees_through_is_no_shade() {
    let with = |x, y, z, change: fn(&mut ifc_bem_models::Product)| {
        shade(&changed(lit(), |b| {
            let product = b.prism(PROXY, rectangle(x, y), z);
            change(&mut b.products[product]);
        }))
    };
    // Indoors, behind the house, as paving, and as a mass round it all.
    assert_eq!(with([1.0, 3.0], [0.5, 1.5], [1.0, 1.1], |_| {}), 0.0);
    assert_eq!(with([0.0, 4.0], [3.2, 4.4], [2.3, 2.35], |_| {}), 0.0);
    assert_eq!(with([0.0, 4.0], [-4.0, -0.2], [0.0, 0.1], |_| {}), 0.0);
    assert_eq!(with([-2.0, 6.0], [-2.0, 5.0], [-1.0, 4.0], |_| {}), 0.0);
    assert_eq!(with([0.0, 4.0], [-1.4, -0.2], [2.3, 2.35], |own| own.layers = vec![("Glass", 0.05, None)]), 0.0);
    assert_eq!(with([1.0, 3.0], [-4.0, -2.0], [0.0, 5.0], |own| own.name = "Baum RPC".into()), 0.0);
    // The glass sees the front of a block, and its two sides.
    near(with([1.0, 3.0], [-4.0, -2.0], [0.0, 5.0], |_| {}), 30.0, 0.05);
}

#[test]
fn an_excluded_class_casts_no_shade() {
    let building = changed(lit(), |b| blades(b, PROXY, None));
    assert!(list(&model("--exclude IfcBuildingElementProxy", &building)["zone_model"]["shades"]).is_empty());
}

/// Upright bars of 2.5 m before all of the glass.
fn barred(width: f64, count: u32) -> Building {
    changed(lit(), |b| {
        for x in (0..count).map(|i| 0.5 + 3.0 * f64::from(i) / f64::from(count)) {
            b.prism("IFCMEMBER", rectangle([x, x + width], [-0.52, -0.51]), Z);
        }
    })
}

#[test]
fn bars_count_where_they_are_many_and_are_a_doubt_if_too_fine() {
    assert_eq!(shade(&barred(0.06, 3)), 0.0);
    near(shade(&barred(0.06, 25)), 25.0 * 0.06 * 2.5, 0.05);
    let account = account("", &barred(0.03, 50));
    near(number(&account["shading"]["left_out"]), 3.0 * 1.4 / 2.0, 0.01);
    assert!(account["verdict"] == "review" && account["doubts"][0]["kind"] == "left-out-shade", "{account}");
}

#[test]
fn a_closed_shutter_is_left_out_with_a_doubt() {
    let account =
        account("", &changed(lit(), |b| _ = b.prism(PROXY, rectangle([0.4, 3.6], [-0.33, -0.3]), [0.7, 2.3])));
    assert_eq!(account["shading"]["exported"], 0.0);
    near(number(&account["at_stake"]["glazing"]), 4.2, 0.01);
}
