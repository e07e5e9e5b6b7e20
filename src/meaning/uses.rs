//! What each space is for, and so whether it is a zone.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{
    cbip::{Boundary, ElementType},
    quality,
};
use rustc_hash::FxHashMap;

use crate::{
    Finding,
    faceted::Faceted,
    space::{Origin, Space},
};

/// Why a space is no zone: the kind of the warning, its cause and its remedy.
type Reason = [&'static str; 3];

const DUPLICATE: Reason =
    ["duplicate-space", "repeats other spaces", "leave gross-area and partial spaces out of the IFC export"];
const OUTDOOR: Reason =
    ["outdoor-space", "is marked EXTERNAL and lies in the open", "none, if it is a terrace or a balcony"];

/// Two spaces as they were drawn, the larger first, and the volume that they share.
fn overlaps(faceted: &Faceted, spaces: &[Space]) -> Vec<([usize; 2], f64)> {
    let product = |(number, space): (usize, &Space)| match space.origin {
        Origin::Drawn(product) | Origin::Refitted(product) => Some((product, number)),
        Origin::Generated => None,
    };
    let numbers: FxHashMap<usize, usize> = spaces.iter().enumerate().filter_map(product).collect();
    let drawn = if numbers.is_empty() { &[][..] } else { &faceted.building.spaces };
    let is_drawn = |number: usize| matches!(spaces[number].origin, Origin::Drawn(_));
    // Of two copies, the one that was not refitted counts as the larger, and so goes.
    let rank = |i: usize| {
        let number = *numbers.get(&drawn[i].product)?;
        Some(((drawn[i].shell.volume() * 1e3).round() as i64, is_drawn(number), number))
    };
    let ranked = |overlap: quality::Clash| {
        let [a, b] = [rank(overlap.between[0])?, rank(overlap.between[1])?];
        (overlap.volume > 0.01 && (a.1 || b.1)).then_some((a.max(b), a.min(b).2, overlap.volume))
    };
    let mut all: Vec<_> = quality::space_overlaps(drawn).into_iter().filter_map(ranked).collect();
    all.sort_by_key(|overlap| overlap.0);
    all.into_iter().map(|(larger, smaller, volume)| ([larger.2, smaller], volume)).collect()
}

/// A space that is mostly smaller ones goes: a gross area, a flat, a copy. Otherwise those that lie within it go.
fn left_out(
    faceted: &Faceted,
    spaces: &[Space],
    boundaries: &[Boundary],
    overlaps: &[([usize; 2], f64)],
) -> BTreeMap<usize, Reason> {
    let is_outdoor = |own: &&[Boundary]| {
        matches!(spaces[own[0].on.space].origin, Origin::Drawn(product) if faceted.design.items[product].is_outdoor)
            && own.iter().any(|b| b.element_type() == Some(ElementType::ExternalAir) && b.region.area() > 1.0)
    };
    let outdoor = boundaries.chunk_by(|a, b| a.on.space == b.on.space).filter(is_outdoor);
    let mut found: BTreeMap<usize, Reason> = outdoor.map(|own| (own[0].on.space, OUTDOOR)).collect();
    let volume = |space: usize| spaces[space].shell.volume();
    for parts in overlaps.chunk_by(|a, b| a.0[0] == b.0[0]) {
        let whole = parts[0].0[0];
        let parts: Vec<_> = parts.iter().filter(|(pair, _)| pair.iter().all(|i| !found.contains_key(i))).collect();
        if parts.iter().map(|part| part.1).sum::<f64>() > 0.5 * volume(whole) {
            found.insert(whole, DUPLICATE);
        } else {
            let within = parts.iter().filter(|([_, part], shared)| *shared > 0.9 * volume(*part));
            found.extend(within.map(|([_, part], _)| (*part, DUPLICATE)));
        }
    }
    found
}

/// The spaces that are no zones, ascending, and the warnings.
pub fn no_zones(faceted: &Faceted, spaces: &[Space], boundaries: &[Boundary]) -> (Vec<usize>, Vec<Finding>) {
    let overlaps = overlaps(faceted, spaces);
    let left_out = left_out(faceted, spaces, boundaries, &overlaps);
    let centre = |space: usize| spaces[space].shell.bounds().centre() + faceted.design.origin;
    let no_zone = |(&i, &[kind, cause, remedy]): (&usize, &Reason)| {
        let finding =
            Finding::warning(kind, format!("space \"{}\" {cause}, and is no zone", spaces[i].title()), remedy);
        finding.about([&spaces[i].global_id]).at(centre(i)).sized(spaces[i].shell.volume(), "m3")
    };
    let twice = |&([a, b], volume): &([usize; 2], f64)| {
        let message = format!("zones \"{}\" and \"{}\" share {volume:.3} m3", spaces[a].title(), spaces[b].title());
        let finding = Finding::warning("space-overlap", message, "trim one space, or run with --refit");
        finding.about([&spaces[a].global_id, &spaces[b].global_id]).at(centre(b)).sized(volume, "m3")
    };
    let remaining = overlaps.iter().filter(|(pair, _)| pair.iter().all(|i| !left_out.contains_key(i)));
    let warnings = left_out.iter().map(no_zone).chain(remaining.map(twice)).collect();

    (left_out.into_keys().collect(), warnings)
}
