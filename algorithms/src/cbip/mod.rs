//! Second-level space boundaries by common boundary intersection and projection (Lilis, Giannakis and Rovas 2017).
//!
//! The paper intersects each space with each element, and projects the common boundaries across that one element.
//! Real walls are stacks, and real spaces stop short of them or reach in, so here the projection starts on the space's
//! own face and is carried on through whatever lies behind it. A piece of face is cut only where the answer changes.
//!
//! | stage of the paper | here |
//! |---|---|
//! | identification, boundary surface extraction | [`crate::building`] |
//! | common boundary intersection | [`column`] |
//! | opening subtraction, remaining surfaces, projection | [`projection`], then [`slivers`], [`merge`] and [`pairing`] |
//! | shading elements | [`shading`] |
//!
//! [`revision`] finds the boundaries again after some spaces have changed their shape. [`budget`] bounds the work.

pub mod budget;
pub mod column;
pub mod merge;
pub mod pairing;
pub mod projection;
pub mod revision;
pub mod scene;
pub mod screens;
pub mod shading;
mod slivers;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

pub use merge::Patch;
pub use scene::Scene;
pub use shading::Shade;

use crate::{
    geometry::{Basis, Region, gathered},
    ids::{ElementId, ProductId, SpaceId},
};

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Fabric up to this thick conducts.
    pub max_thickness: f64,
    /// Enclosed air up to this deep is looked through.
    pub max_gap: f64,
    /// Open slits up to this wide are closed.
    pub tolerance: f64,
}

impl Settings {
    /// How far behind a face anything can matter to it.
    fn reach(&self) -> f64 {
        self.max_thickness + self.max_gap + 0.05
    }
}

/// A face of a space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceId {
    pub space: SpaceId,
    pub face: usize,
}

/// What lies behind a boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Internal(FaceId),
    External,
    Earth,
    /// Type 2b: nothing that heat can reach.
    Adiabatic,
}

impl Side {
    /// Whether it is the outdoor air or the earth.
    pub fn is_envelope(self) -> bool {
        matches!(self, Self::External | Self::Earth)
    }
}

/// One thing that a boundary's heat crosses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer {
    /// An element of the building; none for air.
    pub element: Option<ElementId>,
    pub thickness: f64,
}

#[derive(Clone, Debug)]
pub struct Boundary {
    pub on: FaceId,
    /// Its normal leaves the space.
    pub basis: Basis,
    pub region: Region,
    pub side: Side,
    /// The product that it names: a container, a door, a window or an opening. None for an air boundary.
    pub product: Option<ProductId>,
    pub is_virtual: bool,
    pub partner: Option<usize>,
    /// The boundary that a door, window or opening lies on.
    pub parent: Option<usize>,
    /// From the space outward, where most of the boundary is.
    pub layers: Vec<Layer>,
    /// The distance to the other side, at the same place.
    pub depth: f64,
}

/// The eight types of simulation element in the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ElementType {
    ExternalThermal,
    InternalThermal,
    ExternalShading,
    InternalShading,
    ExternalOpening,
    InternalOpening,
    ExternalAir,
    InternalAir,
}

impl Boundary {
    /// Whether the same space lies on both sides, as with a column.
    pub fn is_within_room(&self) -> bool {
        matches!(self.side, Side::Internal(other) if other.space == self.on.space)
    }

    /// None for type 2b.
    pub fn element_type(&self) -> Option<ElementType> {
        Some(match (self.side, self.parent.is_some(), self.is_virtual) {
            (Side::Adiabatic, ..) => return None,
            (Side::Internal(_), true, _) => ElementType::InternalOpening,
            (Side::Internal(_), false, true) => ElementType::InternalAir,
            _ if self.is_within_room() => ElementType::InternalShading,
            (Side::Internal(_), ..) => ElementType::InternalThermal,
            (_, true, _) => ElementType::ExternalOpening,
            (_, false, true) => ElementType::ExternalAir,
            _ => ElementType::ExternalThermal,
        })
    }
}

/// The doors, windows and openings on a boundary, which follow it.
pub fn children(boundaries: &[Boundary], number: usize) -> &[Boundary] {
    let later = &boundaries[number + 1..];
    &later[..later.iter().take_while(|child| child.parent == Some(number)).count()]
}

/// Whether the boundaries are in the order of their faces, partners are mutual, and children follow their parent.
pub fn is_well_linked(boundaries: &[Boundary]) -> bool {
    let is_linked = |(number, boundary): (usize, &Boundary)| {
        let has_partner = match boundary.partner.and_then(|partner| boundaries.get(partner)) {
            Some(partner) => partner.partner == Some(number) && boundary.side == Side::Internal(partner.on),
            None => !matches!(boundary.side, Side::Internal(_)),
        };
        let follows = |parent: usize| parent < number && boundaries[number - 1].parent.unwrap_or(number - 1) == parent;
        has_partner && boundary.parent.is_none_or(follows)
    };
    boundaries.is_sorted_by_key(|boundary| boundary.on) && boundaries.iter().enumerate().all(is_linked)
}

/// The boundaries of all spaces, in the order of the spaces. `tick` is called once for each finished space.
pub fn boundaries(scene: &Scene, tick: &(dyn Fn() + Sync)) -> Vec<Boundary> {
    pairing::pair(scene, patches(scene, tick))
}

/// The same before they have partners, in the order of their faces.
pub fn patches(scene: &Scene, tick: &(dyn Fn() + Sync)) -> Vec<Patch> {
    let of_space = |space: SpaceId| {
        let patches = by_face(scene, space, |on| patches_on(scene, on));
        tick();
        patches
    };
    scene.budget.within(|| gathered(scene.faces.indices(), of_space))
}

fn patches_on(scene: &Scene, on: FaceId) -> Vec<Patch> {
    merge::merge(scene, on, projection::project(scene, on))
}

/// Those of all faces of a space, on all threads.
fn by_face(scene: &Scene, space: SpaceId, of_face: impl Fn(FaceId) -> Vec<Patch> + Sync) -> Vec<Patch> {
    let faces = (0..scene.faces[space].len()).into_par_iter().with_min_len(8).with_max_len(16);
    faces.flat_map_iter(|face| of_face(FaceId { space, face })).collect()
}
