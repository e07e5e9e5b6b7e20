//! The thermal envelope by orientation.

use serde::Serialize;

use crate::{
    api::finding::rounded,
    stages::energy::{Condition, EnergyModel, Tilt},
};

/// The first four are in the order of `Facing`.
const ORIENTATIONS: [&str; 9] =
    ["North", "East", "South", "West", "Roof", "Exposed floor", "Earth", "Unheated", "Adiabatic"];

#[derive(Serialize)]
pub struct Row {
    orientation: &'static str,
    /// With the openings in it.
    area: f64,
    /// Windows and curtain walls.
    glazing: f64,
    heat_loss: f64,
}

pub fn envelope(model: &EnergyModel) -> Vec<Row> {
    let mut rows = ORIENTATIONS.map(|orientation| Row { orientation, area: 0.0, glazing: 0.0, heat_loss: 0.0 });
    for (id, surface) in model.surfaces.iter_enumerated().filter(|(_, surface)| surface.in_envelope) {
        let row = &mut rows[match (surface.condition, surface.tilt()) {
            (Condition::Adiabatic, _) => 8,
            (Condition::Twin(_), _) => 7,
            (Condition::Ground, _) => 6,
            (Condition::Outdoors, Tilt::Floor) => 5,
            (Condition::Outdoors, Tilt::Ceiling) => 4,
            (Condition::Outdoors, Tilt::Wall) => {
                model.compass.facing(surface.basis.normal).map_or(0, |side| side as usize)
            }
        }];
        row.area += surface.area();
        row.glazing += surface.glazed_area();
        row.heat_loss += model.books.losses[id].unwrap_or(0.0);
    }
    let shown = |row: Row| Row {
        area: rounded(row.area),
        glazing: rounded(row.glazing),
        heat_loss: rounded(row.heat_loss),
        ..row
    };
    rows.into_iter().filter(|row| row.area > 0.0).map(shown).collect()
}
