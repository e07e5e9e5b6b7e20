//! What simplifying changed, in figures and in warnings.

use ifc_bem_algorithms::{
    cbip::{Boundary, Side},
    geometry::ring,
    ids::{IndexVec, SpaceId, SurfaceId, index_vec},
    zone_model::Envelope,
};
use rayon::prelude::*;

use super::{
    Condition, Room, Surface, Surfaces,
    geometry::{Input, Layout},
};
use crate::{Changes, Finding, FindingKind, Kept, Tally, api::finding::rounded, rules::library::Library};

/// A room whose faces enclose less or more than these shares of its volume has not kept its shape.
const FAITHFUL: std::ops::Range<f64> = 0.7..2.0;

/// How far a boundary is from the surface that stands for it.
struct Move {
    distance: f64,
    area: f64,
}

/// What some surfaces enclose.
pub fn volume(surfaces: &[Surface]) -> f64 {
    let cone = |surface: &Surface| -surface.basis.plane().distance(surfaces[0].basis.origin) * surface.area() / 3.0;
    surfaces.iter().map(cone).sum()
}

/// By how much the surfaces of the rooms differ in area from their boundaries.
pub fn area(boundaries: &[Boundary], layout: &Layout) -> f64 {
    let mut areas = index_vec![0.0; layout.zone_of.len()];
    for boundary in boundaries.iter().filter(|boundary| boundary.parent.is_none()) {
        areas[layout.zone_of[boundary.on.space].unwrap_or(boundary.on.space)] += boundary.region.area();
    }
    for surface in &layout.surfaces {
        areas[surface.space] -= surface.area();
    }
    areas.iter().map(|area| area.abs()).sum()
}

pub fn changes(input: &Input, layout: &Layout, rooms: &[Room], library: &Library) -> Changes {
    let surfaces = &layout.surfaces;
    let moves = moves(input.boundaries, layout);
    let swept: f64 = moves.iter().map(|own| own.distance * own.area).sum();
    let moved_area: f64 = moves.iter().map(|own| own.area).sum();
    let merged = rooms.iter().flat_map(|room| &room.merged);
    Changes {
        volume: kept(
            rooms.iter().map(|room| room.volume).sum(),
            rooms.iter().map(|room| enclosed(room, surfaces)).sum(),
        ),
        envelope: kept(
            boundary_area(input.boundaries, |boundary| boundary.side.is_envelope()),
            envelope(surfaces).map(Surface::area).sum(),
        ),
        partitions: partitions(input.boundaries, surfaces),
        glazing: glazing(input, surfaces),
        mean_u: kept(layout.mean_u, mean_u(surfaces, library)),
        mean_move: rounded(swept / moved_area.max(1e-9)),
        largest_move: rounded(moves.iter().map(|own| own.distance).fold(0.0, f64::max)),
        dropped: dropped(input.boundaries, layout),
        internal_mass: rounded(rooms.iter().flat_map(|room| &room.masses).map(|mass| mass.area).sum()),
        merged_spaces: merged.map(|&space| input.spaces[space].global_id.clone()).collect(),
    }
}

fn kept(before: f64, after: f64) -> Kept {
    Kept { before: rounded(before), after: rounded(after) }
}

fn enclosed(room: &Room, surfaces: &Surfaces) -> f64 {
    volume(&surfaces[room.surfaces.clone()].raw)
}

fn envelope(surfaces: &Surfaces) -> impl Iterator<Item = &Surface> {
    surfaces.iter().filter(|surface| surface.condition.is_envelope())
}

/// Of those that count, and lie on no other.
fn boundary_area(boundaries: &[Boundary], counts: fn(&Boundary) -> bool) -> f64 {
    let counted = boundaries.iter().filter(|boundary| boundary.parent.is_none() && counts(boundary));
    counted.map(|boundary| boundary.region.area()).sum()
}

fn partitions(boundaries: &[Boundary], surfaces: &Surfaces) -> Kept {
    let before = boundary_area(boundaries, |boundary| boundary.partner.is_some() && !boundary.is_within_room());
    let twins = surfaces.iter().filter(|surface| matches!(surface.condition, Condition::Twin(_)));
    kept(before / 2.0, twins.map(Surface::area).sum::<f64>() / 2.0)
}

fn glazing(input: &Input, surfaces: &Surfaces) -> Kept {
    let outer = input.apertures.iter().filter(|aperture| input.boundaries[aperture.host].side == Side::External);
    let glass = outer.filter(|aperture| aperture.is_glass);
    kept(glass.map(|aperture| aperture.region.area()).sum(), envelope(surfaces).map(Surface::glazed_area).sum())
}

/// Of the opaque envelope.
fn mean_u(surfaces: &Surfaces, library: &Library) -> f64 {
    let mut area = 1e-9;
    let mut loss = 0.0;
    for surface in envelope(surfaces) {
        let opaque = surface.net_area();
        area += opaque;
        loss += opaque * surface.u_value(library);
    }
    loss / area
}

fn moves(boundaries: &[Boundary], layout: &Layout) -> Vec<Move> {
    let moved = |(boundary, surface): (&Boundary, &Option<SurfaceId>)| {
        if boundary.parent.is_some() {
            return None;
        }
        let plane = layout.surfaces[(*surface)?].basis.plane();
        let middle = boundary.basis.lift(ring::mean(boundary.region.outer()));
        Some(Move { distance: plane.distance(middle).abs(), area: boundary.region.area() })
    };
    boundaries.par_iter().zip(&layout.surface_of).filter_map(moved).collect()
}

/// The boundaries that no surface stands for.
fn dropped(boundaries: &[Boundary], layout: &Layout) -> Tally {
    let mut areas = Vec::new();
    for (boundary, surface) in boundaries.iter().zip(&layout.surface_of) {
        if boundary.parent.is_none() && surface.is_none() {
            areas.push(boundary.region.area());
        }
    }
    Tally { count: areas.len(), area: rounded(areas.iter().sum()) }
}

/// The rooms that were merged, misshapen or left open, and the spaces that are `exact` because they had no zone.
pub fn warnings(input: &Input, layout: &Layout, rooms: &[Room], exact: &[SpaceId], envelope: Envelope) -> Vec<Finding> {
    let origin = input.design.origin;
    let about = |kind, space: SpaceId, what: &str| {
        let space = &input.spaces[space];
        let message = format!("space \"{}\" {what}", space.title());
        Finding::warning(kind, message, "lower --detail, or export with --exact")
            .about([&space.global_id])
            .at(space.shell.bounds().centre() + origin)
            .sized(space.shell.volume(), "m3")
    };
    // For each room, the deepest outer fabric that is added to it.
    let mut reaches: IndexVec<SpaceId, f64> = index_vec![0.0; input.spaces.len()];
    for boundary in input.boundaries.iter().filter(|own| envelope != Envelope::Inner && own.side.is_envelope()) {
        reaches[boundary.on.space] = reaches[boundary.on.space].max(boundary.depth);
    }
    let mut warnings = Vec::new();
    for room in rooms {
        let whole = &input.spaces[room.space];
        for &space in &room.merged {
            let what = format!("is too small or thin to keep, and is a part of \"{}\"", whole.title());
            warnings.push(about(FindingKind::MergedSpace, space, &what).about([&whole.global_id]));
        }
        let enclosed = enclosed(room, &layout.surfaces);
        let outer = layout.surfaces[room.surfaces.clone()].iter().filter(|surface| surface.condition.is_envelope());
        // Half of each partition is added too, which is much of a shaft or a thin void.
        let growth = 0.25 * whole.shell.area() + reaches[room.space] * outer.map(Surface::area).sum::<f64>();
        if enclosed < FAITHFUL.start * room.volume || enclosed > FAITHFUL.end * room.volume + growth {
            let what = format!("has {:.1} m3, and its faces enclose {enclosed:.1} m3", room.volume);
            warnings.push(about(FindingKind::Unsimplified, room.space, &what));
        }
    }
    for fault in &layout.faults {
        let what = "is not closed in the zone model; a simulator will use the volume that it states";
        warnings.push(about(FindingKind::Unsimplified, fault.zone, what).at(fault.position + origin));
    }
    for &space in exact {
        warnings.push(about(FindingKind::Unsimplified, space, "could not be simplified, and keeps its boundaries"));
    }
    warnings
}
