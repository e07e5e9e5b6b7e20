//! What keeps a room cool with no plant: blinds, and windows that open. `docs/assumptions.md` has the sources.

use std::f64::consts::SQRT_2;

/// An operative temperature above this is too hot, in degrees Celsius: the usual upper limit of comfort.
pub const TOO_HOT: f64 = 26.0;

/// Warm air leaves by the upper half of an open window, and cool air enters by the lower. With a discharge coefficient
/// of 0.6, the flow is 0.6 / 3 * A * sqrt(g * H * dT / T). EnergyPlus's formula has a 2 under the root, and no third.
pub const DISCHARGE: f64 = 0.6 / 3.0 / SQRT_2;

/// A screen of fabric outside a window, with air passing freely behind it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blinds {
    /// The share of the sun.
    pub passes: f64,
    /// They are down above so many W/m2 on the window, while the room is warm.
    pub above: f64,
}

impl Blinds {
    pub const EMISSIVITY: f64 = 0.9;
    /// In metres.
    pub const THICKNESS: f64 = 0.001;
    pub const DISTANCE_TO_GLASS: f64 = 0.05;
    /// In W/(m K).
    pub const CONDUCTIVITY: f64 = 0.1;

    /// Half of the sun that does not pass. They absorb the rest.
    pub fn reflects(self) -> f64 {
        (1.0 - self.passes) / 2.0
    }

    pub fn name(self) -> String {
        format!("Blinds that pass {} above {} W per m2", self.passes, self.above)
    }
}
