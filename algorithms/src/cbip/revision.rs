//! The boundaries after some spaces have changed their shape. Only the faces that look at those are projected again.

use super::{Boundary, FaceId, Scene, column::OVERLAP, merge::Patch, pairing};
use crate::{
    geometry::{Index, Shell, gathered, tolerance::DRAFTING},
    ids::{IndexSlice, SpaceId},
};

pub struct Change<'a> {
    /// The spaces whose shells differ, ascending.
    pub spaces: &'a [SpaceId],
    pub before: &'a IndexSlice<SpaceId, [&'a Shell]>,
    pub after: &'a IndexSlice<SpaceId, [&'a Shell]>,
}

/// What [`super::boundaries`] gives for `scene`, which has the shells after the change. `known` are the patches before it.
pub fn revised(scene: &Scene, known: &[Patch], change: &Change) -> Vec<Boundary> {
    let shells = change.spaces.iter().flat_map(|&space| [change.before[space], change.after[space]]);
    let outlines = shells.flat_map(|shell| shell.faces.iter().map(|face| shell.ring(&face.rings[0])));
    let changed = Index::new(scene.fabric.index.axes(), outlines);
    let is_stale = |on: FaceId| {
        let face = scene.face(on);
        let depths = [-OVERLAP, scene.settings.reach()].map(|depth| face.basis.normal * depth);
        let column = face.region.outer().iter().flat_map(|corner| depths.map(|way| face.basis.lift(*corner) + way));
        change.spaces.binary_search(&on.space).is_ok() || changed.about(column, 2.0 * DRAFTING).next().is_some()
    };
    let of_face = |on: FaceId| {
        if is_stale(on) {
            return super::patches_on(scene, on);
        }
        known[known.partition_point(|patch| patch.on < on)..known.partition_point(|patch| patch.on <= on)].to_vec()
    };
    let all = || gathered(scene.faces.indices(), |space| super::by_face(scene, space, of_face));
    pairing::pair(scene, scene.budget.within(all))
}
