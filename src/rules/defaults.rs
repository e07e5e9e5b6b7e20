//! The thermal values that are assumed where a file gives none. `docs/assumptions.md` lists them.

use ifc_bem_algorithms::building::Class;

use crate::input::vocabulary::Substance;

/// Conductivity in W/(m K), density in kg/m3 and specific heat in J/(kg K).
pub type Properties = [f64; 3];

/// Resistances in m2 K/W: of a layer of air, and of the thin panel that stands for a hole.
pub const AIR_LAYER: f64 = 0.16;
pub const THIN_PANEL: f64 = 0.01;
/// U-values in W/(m2 K).
pub const GLAZING_U: f64 = 1.8;
pub const DOOR_U: f64 = 2.0;
pub const SOLAR_GAIN: f64 = 0.6;

/// For a layer that is named as air and is given a conductivity.
const STILL_AIR: Properties = [0.025, 1.2, 1000.0];

pub fn properties(substance: Substance) -> Properties {
    match substance {
        Substance::Insulation => [0.04, 40.0, 1200.0],
        Substance::PartInsulation => [0.055, 100.0, 1400.0],
        Substance::Studs => [0.3, 100.0, 1000.0],
        Substance::LightConcrete => [0.25, 700.0, 1000.0],
        Substance::Masonry => [0.8, 1700.0, 900.0],
        Substance::Plaster => [0.3, 900.0, 1000.0],
        Substance::Concrete => [2.3, 2300.0, 1000.0],
        Substance::Sandwich => [0.04, 120.0, 1000.0],
        Substance::Stone => [1.4, 2000.0, 900.0],
        Substance::Soil => [2.0, 2000.0, 1000.0],
        Substance::Wood => [0.13, 500.0, 1600.0],
        Substance::Membrane | Substance::Coating => [0.2, 1100.0, 1000.0],
        Substance::Metal => [50.0, 7800.0, 450.0],
        Substance::Glass => [1.0, 2500.0, 750.0],
        Substance::Air => STILL_AIR,
    }
}

/// What an element is taken to be made of, where nothing says.
pub fn usual(class: Class) -> Substance {
    match class {
        Class::Wall | Class::Other => Substance::Masonry,
        Class::Covering => Substance::Plaster,
        _ => Substance::Concrete,
    }
}
