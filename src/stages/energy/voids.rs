//! The room that each void belongs to: it gives the void its name, and takes it in under `--voids merge`.

use std::collections::{BTreeMap, BTreeSet};

use ifc_bem_algorithms::{
    cbip::{Boundary, Side},
    geometry::{Region, max_by, region},
    ids::{IndexSlice, IndexVec, SpaceId, SurfaceId},
};
use rayon::prelude::*;

use super::{
    Condition, Mass, Place, Surface, Surfaces, Tilt,
    envelope::Ties,
    geometry::Layout,
    parts::{Cut, MARGIN, Part, share_out},
};
use crate::ifc::space::{Space, Use};

/// Of a room under a void and one over it, the first counts this many times as much.
const FROM_BELOW: f64 = 2.0;
/// A room gets its own part of a void that lies over this many square metres of it, and over this share of the void.
const SMALLEST_PART: f64 = 2.0;
const LEAST_SHARE: f64 = 0.01;
/// A part reaches this far over the walls round its room, which is about to their middles.
const HALF_WALL: f64 = 0.06;

/// A room, and where it lies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Host {
    pub space: SpaceId,
    /// That of the void's face towards it.
    tilt: Tilt,
}

/// For each void.
pub type Hosts = BTreeMap<SpaceId, Host>;

/// A void belongs to the room that it is tied to most closely. One that touches only voids goes with one of those.
pub fn hosts(ties: &Ties, surfaces: &Surfaces) -> Hosts {
    let is_void = |space: SpaceId| ties.spaces[space].purpose == Use::Void;
    let mut open: Vec<&[Surface]> =
        surfaces.raw.chunk_by(|a, b| a.space == b.space).filter(|own| is_void(own[0].space)).collect();
    let mut hosts = Hosts::new();
    let mut find = |void: &[Surface]| {
        let mut strengths = BTreeMap::<Host, f64>::new();
        for surface in void {
            let Condition::Twin(twin) = surface.condition else { continue };
            let other = surfaces[twin].space;
            let tilt = surface.tilt();
            let (space, weight) = match hosts.get(&other) {
                Some(host) => (host.space, 1e-6),
                None if is_void(other) => continue,
                None => (other, if tilt == Tilt::Floor { FROM_BELOW } else { 1.0 }),
            };
            *strengths.entry(Host { space, tilt }).or_default() += weight * ties.strength(surface);
        }
        let (host, _) = max_by(strengths, |(_, strength)| (strength * 1e3).round())?;
        hosts.insert(void[0].space, host);
        Some(())
    };
    loop {
        let count = open.len();
        open.retain(|void| find(void).is_none());
        if open.len() == count {
            return hosts;
        }
    }
}

/// The spaces, with each void that has only a number called after its room. Nothing if there is no such void.
pub fn named(spaces: &IndexSlice<SpaceId, [Space]>, hosts: &Hosts) -> Option<IndexVec<SpaceId, Space>> {
    let mut nameless = hosts.iter().filter(|(void, _)| spaces[**void].is_nameless()).peekable();
    nameless.peek()?;
    let mut named: IndexVec<SpaceId, Space> = spaces.iter().cloned().collect();
    for (&void, host) in nameless {
        let side = match host.tilt {
            Tilt::Floor => "over",
            Tilt::Ceiling => "under",
            Tilt::Wall => "beside",
        };
        named[void].alias = Some(format!("Void {side} {}", spaces[host.space].whole_title()));
    }
    Some(named)
}

/// One for each `merged` void that lies over several heated rooms, so that each gets its own share of the roof.
pub fn cuts(spaces: &IndexSlice<SpaceId, [Space]>, boundaries: &[Boundary], merged: &BTreeSet<SpaceId>) -> Vec<Cut> {
    let of_void = |own: &[Boundary]| {
        let space = own[0].on.space;
        if spaces[space].purpose != Use::Void || !merged.contains(&space) {
            return None;
        }
        let mut whole = Vec::new();
        let mut over = BTreeMap::<SpaceId, Vec<Region>>::new();
        for boundary in own.iter().filter(|own| own.parent.is_none() && own.basis.normal.z < -1e-3) {
            whole.extend(plan(boundary));
            if let Side::Internal(below) = boundary.side
                && spaces[below.space].purpose == Use::Room
            {
                over.entry(below.space).or_default().extend(plan(boundary));
            }
        }
        let least = SMALLEST_PART.max(LEAST_SHARE * region::area(&whole));
        over.retain(|_, plan| region::area(plan) >= least);
        (over.len() > 1).then(|| Cut { space, parts: parts(&whole, over.into_values()) })
    };
    boundaries.par_chunk_by(|a, b| a.on.space == b.on.space).filter_map(of_void).collect()
}

/// Of a boundary that faces down.
fn plan(floor: &Boundary) -> impl Iterator<Item = Region> {
    let seen_from_above =
        |part: Vec<_>| part.into_iter().rev().map(|point| floor.basis.lift(point).xy()).collect::<Vec<_>>();
    floor.region.convex_parts().into_iter().map(seen_from_above).map(Region::from)
}

/// Shares a void's plan out among the plans of the rooms under it.
fn parts(whole: &[Region], rooms: impl Iterator<Item = Vec<Region>>) -> Vec<Part> {
    let mut rest = region::offset(whole, MARGIN);
    let mut parts = Vec::new();
    for room in rooms {
        let plan = region::intersection(&region::offset(&room, HALF_WALL), &rest);
        rest = region::difference(&rest, &plan);
        parts.push(Part { label: "part".into(), plan });
    }
    // Each part grows into what is left in steps, so that none gets a thin rim round the others.
    for reach in [2.0 * HALF_WALL, MARGIN / 2.0, MARGIN] {
        for part in &mut parts {
            let more = region::intersection(&region::offset(&part.plan, reach), &rest);
            rest = region::difference(&rest, &more);
            part.plan.extend(more);
        }
    }
    share_out(rest, &mut parts);
    parts
}

/// Gives each void inside the envelope to its room, if that is heated. What lay between them becomes internal mass.
pub fn merge(ties: &Ties, hosts: &Hosts, layout: &mut Layout) {
    let places = ties.places(&layout.surfaces);
    let home = |space: SpaceId| match hosts.get(&space) {
        Some(host) if places[space] == Place::Void && places[host.space] == Place::Heated => host.space,
        _ => space,
    };
    for space in ties.spaces.indices() {
        let zone = layout.zone_of[space].unwrap_or(space);
        if home(zone) != zone {
            layout.zone_of[space] = Some(home(zone));
            for mass in std::mem::take(&mut layout.masses[space]) {
                add_mass(&mut layout.masses[home(zone)], mass);
            }
        }
    }
    for surface in &mut layout.surfaces {
        surface.space = home(surface.space);
    }
    let surfaces = &layout.surfaces;
    let is_inner = |own: &Surface| matches!(own.condition, Condition::Twin(twin) if surfaces[twin].space == own.space);
    for surface in surfaces.iter().filter(|own| is_inner(own) && ties.library.has_mass(own.construction)) {
        add_mass(
            &mut layout.masses[surface.space],
            Mass { construction: surface.construction, area: surface.net_area() },
        );
    }
    let spaces: IndexVec<SurfaceId, SpaceId> = surfaces.iter().map(|surface| surface.space).collect();
    layout.sort_by_room(|own| !matches!(own.condition, Condition::Twin(twin) if spaces[twin] == own.space));
}

fn add_mass(masses: &mut Vec<Mass>, more: Mass) {
    match masses.iter_mut().find(|mass| mass.construction == more.construction) {
        Some(mass) => mass.area += more.area,
        None => masses.push(more),
    }
}
