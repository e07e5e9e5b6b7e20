//! The boundaries after some spaces have changed their shape. Only the faces that look at those are projected again.

use super::{
    Boundary, FaceId, Scene,
    column::{EDGE_ON, OVERLAP},
    merge::Patch,
    pairing,
    scene::SpaceFace,
};
use crate::{
    geometry::{Face, Index, Shell, gathered, tolerance::DRAFTING},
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
    let faces: Vec<(&Shell, &Face)> =
        shells.flat_map(|shell| shell.faces.iter().map(move |face| (shell, face))).collect();
    let index = Index::new(scene.fabric.index.axes(), faces.iter().map(|(shell, face)| shell.ring(&face.rings[0])));
    let is_stale = |on: FaceId| {
        let SpaceFace { basis, region } = scene.face(on);
        let start = region.outer().iter().map(|corner| basis.lift(*corner) - basis.normal * OVERLAP);
        let way = basis.normal * (OVERLAP + scene.settings.reach());
        // A ray enters a space only by a face that looks against it.
        let is_entrance = |&number: &usize| -faces[number].1.plane.normal.dot(&basis.normal) > EDGE_ON;
        change.spaces.binary_search(&on.space).is_ok()
            || index.swept(start, way, 2.0 * DRAFTING).iter().any(is_entrance)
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
