//! A line where a heat bridge lies, and its kind.

use ifc_bem_algorithms::ids::{ProductId, SurfaceId};

use super::lines::Line;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Corner,
    Eaves,
    Plinth,
    FloorEdge,
    Partition,
    Balcony,
    Opening,
}

#[derive(Clone, Copy)]
pub struct Junction {
    pub kind: Kind,
    pub line: Line,
    /// The two that meet. The first is of the room that it is listed with: one inside the envelope, if either is.
    /// An opening's are the same.
    pub surfaces: [SurfaceId; 2],
    /// The door, the window or the balcony.
    pub product: Option<ProductId>,
}

impl Kind {
    /// As the JSON and the project file spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Corner => "corner",
            Self::Eaves => "eaves",
            Self::Plinth => "plinth",
            Self::FloorEdge => "floor-edge",
            Self::Partition => "partition",
            Self::Balcony => "balcony",
            Self::Opening => "opening",
        }
    }
}
