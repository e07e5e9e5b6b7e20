//! The fixed tolerances, in metres. The modelling gap to close is an option, not a constant.

/// Rounding error: a point this near a plane lies on it.
pub const NOISE: f64 = 1e-8;
/// What a file's few digits leave: points this near are one point.
pub const WELD: f64 = 2e-5;
/// Faces of one solid that are this near share a plane.
pub const COPLANAR: f64 = 1e-4;
/// A narrower joint vanishes when its two faces come to share a plane, and a shell with less open edge is watertight.
pub const HAIRLINE: f64 = 2.0 * COPLANAR;
/// Buildings are drawn to the millimetre: what is this near was meant to be the same.
pub const DRAFTING: f64 = 0.001;
/// Simulators join points that are 1 cm apart. This is just enough to stay apart.
pub const RESOLUTION: f64 = 0.0105;
/// The thickness that a bare surface is given, so that its two sides stay well apart in a simulator.
pub const SHEET: f64 = 0.015;
/// The least mean width of a piece worth keeping.
pub const MIN_WIDTH: f64 = 0.0011;
/// The least area of a piece worth keeping, in square metres.
pub const MIN_AREA: f64 = 1.1e-4;
