//! The fixed tolerances, in metres. The modelling gap to close is an option, not a constant.

/// Rounding error: a point this near a plane lies on it.
pub const NOISE: f64 = 1e-8;
/// What a file's few digits leave: points this near are one point.
pub const WELD: f64 = 2e-5;
/// Faces of one solid that are this near share a plane.
pub const COPLANAR: f64 = 1e-4;
/// The least mean width of a piece worth keeping.
pub const MIN_WIDTH: f64 = 0.0011;
/// The least area of a piece worth keeping, in square metres.
pub const MIN_AREA: f64 = 1.1e-4;
