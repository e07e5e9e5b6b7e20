//! Plans the cut of deep rooms into a core and a part along each facade.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{
    cbip::{Boundary, Side},
    geometry::{Linear, Region, Shell, V2, max_by, region, ring},
    ids::{IndexSlice, SpaceId},
};
use rayon::prelude::*;

use super::parts::{Cut, MARGIN, Part, share_out};
use crate::{
    Finding, FindingKind,
    ifc::space::{Space, Use},
    input::project::Facing,
    rules::orientation::Compass,
};

/// Pilasters, reveals and the facets of a curve that stand out less than this do not bend a facade.
const DETAIL: f64 = 0.3;
/// A core or a part is at least this wide, and has at least this many square metres.
const NARROWEST: f64 = 1.5;
const SMALLEST: f64 = 4.0;
/// An edge of the plan is a facade if outer walls run along this share of it.
const MOSTLY: f64 = 0.5;
/// The cosine between a wall and the edge that stands for it.
const ALONG: f64 = 0.7;
/// Closes the hairlines between regions that abut.
const HAIR: f64 = 0.001;

/// An edge of the plan with the outdoors to its right.
struct Facade {
    ends: [V2; 2],
    /// The distance into the room.
    depth: Linear,
    facing: Facing,
}

/// One for each room that is deep enough.
pub fn cuts(
    compass: Compass,
    spaces: &IndexSlice<SpaceId, [Space]>,
    boundaries: &[Boundary],
    depth: f64,
    warnings: &mut Vec<Finding>,
) -> Vec<Cut> {
    let of_room = |own: &[Boundary]| {
        let space = own[0].on.space;
        if spaces[space].purpose != Use::Room {
            return None;
        }
        Some(Cut { space, parts: plan_parts(compass, spaces[space].simulated(), own, depth)? })
    };
    let cuts: Vec<Cut> = boundaries.par_chunk_by(|a, b| a.on.space == b.on.space).filter_map(of_room).collect();
    if cuts.is_empty() {
        let message = format!("--perimeter {depth} cuts no room, since none is deep enough to have a core");
        warnings.push(Finding::warning(FindingKind::Option, message, "give a smaller depth, or leave it out"));
    }
    cuts
}

/// The core first. Nothing if there is none.
fn plan_parts(compass: Compass, shell: &Shell, boundaries: &[Boundary], depth: f64) -> Option<Vec<Part>> {
    let floors = floors(shell);
    let plan = plan(&floors);
    let facades: Vec<Vec<Facade>> =
        plan.iter().flat_map(|region| &region.rings).map(|own| facades(compass, own, boundaries)).collect();
    let bands: Vec<Vec<V2>> = facades.iter().flat_map(|own| (0..own.len()).map(|i| band(own, i, depth))).collect();
    let facades: Vec<&Facade> = facades.iter().flatten().collect();
    let outer = region::offset(&bands.iter().cloned().map(Region::from).collect::<Vec<_>>(), HAIR);
    let broad = opened(&region::difference(&plan, &outer));
    if facades.is_empty() || broad.is_empty() {
        return None;
    }
    // The plan lacks what is narrower than the detail.
    let whole = region::offset(&[plan.clone(), floors].concat(), MARGIN);
    let mut by_facing = BTreeMap::<Facing, Vec<Region>>::new();
    for (number, facade) in facades.iter().enumerate() {
        by_facing.entry(facade.facing).or_default().extend(nearest_part(number, &facades, &bands));
    }
    let mut parts = vec![Part { label: "core".into(), plan: broad }];
    let mut rest = region::difference(&whole, &parts[0].plan);
    for (facing, own) in by_facing {
        for piece in region::intersection(&region::offset(&own, HAIR), &rest) {
            let piece = vec![piece];
            if !opened(&region::intersection(&piece, &plan)).is_empty() {
                rest = region::difference(&rest, &piece);
                parts.push(Part { label: facing.name().into(), plan: piece });
            }
        }
    }
    share_out(rest, &mut parts);
    (parts.len() > 1).then_some(parts)
}

/// All that faces down, seen from above.
fn floors(shell: &Shell) -> Vec<Region> {
    let floors = shell.polygons().into_iter().filter(|polygon| polygon.plane.normal.z < -HAIR);
    floors.map(|floor| floor.points.iter().rev().map(|point| point.xy()).collect::<Vec<_>>().into()).collect()
}

/// Without its columns and small steps.
fn plan(floors: &[Region]) -> Vec<Region> {
    let closed = region::offset(&region::offset(floors, 2.0 * DETAIL), -2.0 * DETAIL);
    let coarse = |region: &Region| Region::new(region.rings.iter().map(|own| coarse_ring(own)).collect());
    closed.iter().filter_map(|region| coarse(region).simplified(HAIR)).collect()
}

/// The corners that keep all the others within the detail of their edges, by the method of Douglas and Peucker.
/// Dropping them one by one would flatten a whole curve.
fn coarse_ring(points: &[V2]) -> Vec<V2> {
    let count = points.len();
    let at = |i: usize| points[i % count];
    let middle = ring::mean(points);
    let Some(first) = max_by(0..count, |&i| (at(i) - middle).norm()) else { return Vec::new() };
    let mut corners = Vec::new();
    let round = first..first + count;
    let mut open = Vec::from([round]);
    while let Some(span) = open.pop() {
        let away = |i: usize| (ring::nearest_on(at(span.start), at(span.end), at(i)) - at(i)).norm();
        match max_by(span.start + 1..span.end, |&i| away(i)).filter(|&i| away(i) > DETAIL) {
            Some(farthest) => open.extend([farthest..span.end, span.start..farthest]),
            None => corners.push(at(span.start)),
        }
    }
    corners
}

/// What is broad and large enough of some regions.
fn opened(regions: &[Region]) -> Vec<Region> {
    let grown = region::offset(&region::offset(regions, -NARROWEST / 2.0), NARROWEST / 2.0);
    region::tidy(region::intersection(&grown, regions)).into_iter().filter(|own| own.area() >= SMALLEST).collect()
}

/// Those of one ring of the plan, in its order.
fn facades(compass: Compass, outline: &[V2], boundaries: &[Boundary]) -> Vec<Facade> {
    let facade = |(start, end): (V2, V2)| {
        let depth = Linear::left_of(start, end)?;
        let outward = (-depth.slope).push(0.0);
        let length = (end - start).norm();
        let along = (end - start) / length;
        // Each stretch counts once, however many boundaries lie over it.
        let mut stretches = Vec::new();
        for wall in boundaries.iter().filter(|own| own.side == Side::External && own.basis.normal.dot(&outward) > ALONG)
        {
            let corners: Vec<V2> = wall.basis.lift_ring(wall.region.outer()).iter().map(|point| point.xy()).collect();
            if depth.at(ring::mean(&corners)).abs() < MARGIN {
                let (low, high) = Linear { slope: along, constant: -along.dot(&start) }.range(&corners);
                stretches.push(low.max(0.0)..high.min(length));
            }
        }
        stretches.sort_by(|a, b| a.start.total_cmp(&b.start));
        let mut covered = 0.0;
        let mut reached = 0.0_f64;
        for stretch in stretches {
            covered += (stretch.end - stretch.start.max(reached)).max(0.0);
            reached = reached.max(stretch.end);
        }
        (covered > MOSTLY * length).then_some(Facade { ends: [start, end], depth, facing: compass.facing(outward)? })
    };
    ring::edges(outline).filter_map(facade).collect()
}

/// What lies within a depth of a facade. It ends on the bisector with the next facade, and else runs on a little.
fn band(facades: &[Facade], number: usize, depth: f64) -> Vec<V2> {
    let own = &facades[number];
    let [start, end] = own.ends;
    let along = (end - start).normalize();
    let before = &facades[(number + facades.len() - 1) % facades.len()];
    let after = &facades[(number + 1) % facades.len()];
    let neighbours = [(before.ends[1] == start).then_some(before), (after.ends[0] == end).then_some(after)];
    let [back, ahead] = neighbours.map(|other| if other.is_some() { depth.max(MARGIN) } else { MARGIN / 2.0 });
    let inward = own.depth.slope;
    let [first, last] = [start - along * back, end + along * ahead];
    let mut band =
        vec![first - inward * MARGIN, last - inward * MARGIN, last + inward * depth, first + inward * depth].into();
    for (other, corner, sign) in [(neighbours[0], start, 1.0), (neighbours[1], end, -1.0)] {
        let Some(other) = other else { continue };
        let slope = (along + (other.ends[1] - other.ends[0]).normalize()).try_normalize(1e-9).unwrap_or(along) * sign;
        ring::trim(&mut band, [Linear { slope, constant: -slope.dot(&corner) }]);
    }
    band.into_vec()
}

/// What is nearer to a facade than to any other whose band overlaps its own, as in a narrow wing.
fn nearest_part(number: usize, facades: &[&Facade], bands: &[Vec<V2>]) -> Vec<Region> {
    let mut lost = Vec::new();
    for (other, band) in facades.iter().zip(bands).filter(|(other, _)| other.facing != facades[number].facing) {
        let shared = ring::overlap(band, &bands[number]);
        // What lies behind the other facade is not that one's to take.
        let nearer = ring::clip(&ring::clip(&shared, &(facades[number].depth - other.depth)), &(other.depth + DETAIL));
        if nearer.len() >= 3 && ring::area(&nearer) > HAIR {
            lost.push(Region::from(nearer));
        }
    }
    region::difference(&[bands[number].clone().into()], &lost)
}
