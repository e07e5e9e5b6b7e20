//! What the boundaries show to be wrong with a model.

use ifc_bem_algorithms::{
    building::{Mouth, Opening},
    cbip::{Boundary, Scene, Side},
    geometry::{V3, max_by},
    ids::{IndexSlice, ProductId, SpaceId},
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::{
    Finding, FindingKind, Severity,
    ifc::{faceted::Faceted, space::Space},
};

pub fn faults(faceted: &Faceted, spaces: &IndexSlice<SpaceId, [Space]>, boundaries: &[Boundary]) -> Vec<Finding> {
    let origin = faceted.design.origin;
    let of_space = |own: &[Boundary]| {
        let space = &spaces[own[0].on.space];
        open_space(space, own, origin).into_iter().chain(unclosed_space(space, own, origin))
    };
    let by_space = boundaries.par_chunk_by(|a, b| a.on.space == b.on.space);
    let mut findings: Vec<Finding> = by_space.flat_map_iter(of_space).collect();
    findings.extend(lost_openings(faceted, boundaries));
    findings
}

/// For the spaces whose projection ran over its budget.
pub fn rough(faceted: &Faceted, spaces: &IndexSlice<SpaceId, [Space]>, scene: &Scene) -> Vec<Finding> {
    let warning = |space: &Space| {
        let message = format!(
            "a face of space \"{}\" has more pieces than the limit; parts of it take what lies behind their middle",
            space.title()
        );
        let remedy = "simplify the elements that cross behind it, or leave their class out with --exclude";
        let place = space.shell.bounds().centre() + faceted.design.origin;
        Finding::warning(FindingKind::Guessed, message, remedy).about([&space.global_id]).at(place)
    };
    tracing::debug!("the projection took {:.1} % of its budget", 100.0 * scene.budget.share_spent());
    scene.budget.rough_spaces().into_iter().map(|space| warning(&spaces[space])).collect()
}

/// If nothing parts a space from the outside.
fn open_space(space: &Space, boundaries: &[Boundary], origin: V3) -> Option<Finding> {
    let open = || boundaries.iter().filter(|boundary| boundary.product.is_none() && boundary.side.is_envelope());
    let largest = max_by(open(), |boundary| boundary.region.area())?;
    let area: f64 = open().map(|boundary| boundary.region.area()).sum();
    let title = space.title();
    let message = format!("space \"{title}\" is open to the outside over {area:.3} m2, which has virtual boundaries");
    let remedy = "add the missing wall, slab or roof, unless the space is meant to be open";
    let place = largest.basis.lift(largest.region.centre()) + origin;
    Some(
        Finding::warning(FindingKind::OpenSpace, message, remedy).about([&space.global_id]).at(place).sized(area, "m2"),
    )
}

/// If its boundaries do not add up to a space's surface.
fn unclosed_space(space: &Space, boundaries: &[Boundary], origin: V3) -> Option<Finding> {
    let bases = boundaries.iter().filter(|boundary| boundary.parent.is_none());
    let covered: f64 = bases.map(|boundary| boundary.region.area()).sum();
    let area = space.shell.area();
    let error = (covered - area).abs();
    (error > 0.002 * area).then(|| {
        let message = format!("the boundaries of space \"{}\" cover {covered:.3} of its {area:.3} m2", space.title());
        Finding::warning(FindingKind::UnclosedSpace, message, "simplify the space's shape")
            .rated(Severity::Error)
            .about([&space.global_id])
            .at(space.shell.bounds().centre() + origin)
            .sized(error, "m2")
    })
}

/// Doors and windows that have no boundary, though their host has one right before them.
fn lost_openings(faceted: &Faceted, boundaries: &[Boundary]) -> Vec<Finding> {
    let mut of_product = FxHashMap::<ProductId, Vec<&Boundary>>::default();
    for boundary in boundaries {
        if let Some(product) = boundary.product {
            of_product.entry(product).or_default().push(boundary);
        }
    }
    let lost = |opening: &Opening| {
        let filler = opening.filler?;
        let mouth = opening.mouth?;
        let on_host = of_product.get(&opening.host)?;
        if of_product.contains_key(&filler) || !on_host.iter().any(|wall| lies_before(wall, &mouth)) {
            return None;
        }
        let item = &faceted.design.items[filler];
        let message = format!("{} lies in the wall of a room, and gets no boundary there", item.label());
        let finding =
            Finding::warning(FindingKind::LostOpening, message, "make its opening pass straight through the wall");
        Some(finding.about([&item.global_id]).at(mouth.centre + faceted.design.origin).sized(mouth.area, "m2"))
    };
    faceted.building.openings.iter().filter_map(lost).collect()
}

fn lies_before(wall: &Boundary, mouth: &Mouth) -> bool {
    wall.side != Side::Adiabatic
        && wall.basis.normal.z.abs() < 0.7
        && wall.basis.plane().distance(mouth.centre).abs() < mouth.depth.min(0.6)
        && wall.region.contains(wall.basis.flat(mouth.centre))
}
