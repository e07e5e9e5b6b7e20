//! How large a tree may grow. Faces that cross one another make cells by the cube of their number.
//!
//! Nodes are counted, and not seconds, so a file fares the same on every machine.

/// A tree would have had more nodes than its faces warrant.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("its faces cross one another, or cut it into more cells than the limit")]
pub struct OverBudget;

/// For one solid.
pub fn of_solid(faces: usize) -> usize {
    20_000 + 60 * faces
}

/// For the zones of a building, whose cells each cost far more work than those of the air.
pub fn of_zones(faces: usize) -> usize {
    150_000 + 60 * faces
}

/// For the air of a building. A node takes about half a kilobyte.
pub fn of_air(faces: usize) -> usize {
    1_000_000 + 20 * faces
}
