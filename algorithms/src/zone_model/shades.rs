//! Shades, merged into few and set where they were relative to the glass.
//!
//! A window is drawn on its wall's face of the model, which may be the inner one. A shade that stood out from the outer
//! face moves in by as much, or every overhang would deepen by the thickness of the wall.

use rayon::prelude::*;

use super::{Envelope, MOST_CORNERS, NARROWEST, Settings, proposals::offset};
use crate::{
    cbip::{self, Boundary, Side},
    geometry::{Basis, Index, Matrix, Plane, PlaneTable, Polygon, Region, V2, V3, max_by, range, region, ring},
    ids::ProductId,
};

/// A shade belongs to a wall if it comes this near to its outer face.
const ROOTED: f64 = 0.5;
/// Smaller shades, in square metres, cast no shadow that matters.
const SMALLEST: f64 = 0.1;

/// A convex polygon that casts a shadow.
pub struct Shade {
    /// The one that most of it is.
    pub product: ProductId,
    pub points: Vec<V3>,
}

/// A convex part of a shade in its new place, before it is merged.
struct Part {
    product: ProductId,
    polygon: Polygon,
}

/// The outer walls, indexed by their outer faces.
struct Walls<'a> {
    all: Vec<&'a Boundary>,
    index: Index,
    envelope: Envelope,
}

/// Shades within the detail of one plane are merged.
pub fn shades(drawn: &[cbip::Shade], boundaries: &[Boundary], axes: Matrix, settings: Settings) -> Vec<Shade> {
    if drawn.is_empty() {
        return Vec::new();
    }
    let walls = Walls::new(boundaries, axes, settings.envelope);
    let parts: Vec<Part> = drawn.par_iter().flat_map_iter(|shade| walls.moved(shade)).collect();
    let mut table = PlaneTable::new((settings.detail / 8.0).max(0.001));
    let planes = table.add_all(&parts.iter().map(|part| &part.polygon).collect::<Vec<_>>());
    let mut order: Vec<usize> = (0..parts.len()).collect();
    order.sort_by_key(|&i| planes[i]);
    let of_plane = |same: &[usize]| {
        let first = &parts[same[0]].polygon;
        let basis = Basis::new(&table.facing(planes[same[0]], first.plane.normal), first.points[0]);
        let coplanar: Vec<&Part> = same.iter().map(|&i| &parts[i]).collect();
        merged(&coplanar, &basis, settings.detail)
    };
    order.par_chunk_by(|&a, &b| planes[a] == planes[b]).flat_map_iter(of_plane).collect()
}

impl<'a> Walls<'a> {
    fn new(boundaries: &'a [Boundary], axes: Matrix, envelope: Envelope) -> Self {
        let is_wall = |b: &&Boundary| b.parent.is_none() && b.side == Side::External && b.basis.normal.z.abs() < 0.5;
        let all: Vec<&Boundary> = boundaries.iter().filter(is_wall).collect();
        let outer_face = |wall: &'a Boundary| {
            wall.region.outer().iter().map(|point| wall.basis.lift(*point) + wall.basis.normal * wall.depth)
        };
        Self { index: Index::new(axes, all.iter().copied().map(outer_face)), all, envelope }
    }

    fn moved(&self, shade: &cbip::Shade) -> Vec<Part> {
        // The sun is overhead, so it is the soffit's edge that casts the shadow.
        let down = if shade.basis.normal.z > 0.25 { shade.thickness } else { 0.0 };
        let basis = Basis { origin: shade.basis.origin - shade.basis.normal * down, ..shade.basis };
        let Some(region) = shade.region.simplified(NARROWEST / 3.0) else { return Vec::new() };
        let mut parts = Vec::new();
        for outline in region.cut_convex(&[], NARROWEST) {
            let points = self.moved_in(outline.outer(), &basis);
            if points.len() >= 3 {
                let plane = Plane::through(points[0], basis.normal);
                parts.push(Part { product: shade.product, polygon: Polygon::new(points, plane) });
            }
        }
        parts
    }

    /// A convex outline, moved with the wall that it stands out from, if there is one.
    fn moved_in(&self, outline: &[V2], basis: &Basis) -> Vec<V3> {
        let points = basis.lift_ring(outline);
        let near = self.index.near(points.iter().copied(), ROOTED).into_iter().map(|i| self.all[i]);
        let claims = near.map(|wall| (wall, claim(wall, &points))).filter(|&(_, claim)| claim > 0.0);
        let Some((wall, _)) = max_by(claims, |(_, claim)| (claim * 1e4).round()) else { return points };
        let outside = wall.basis.plane().moved(wall.depth).distance_over(basis);
        let shift = wall.basis.normal * (offset(wall, self.envelope) - wall.depth);
        // What lay within the wall would now lie in the room. A part that runs on round a corner keeps it.
        let (deepest, _) = outside.range(outline);
        let kept = if deepest > -wall.depth - NARROWEST { ring::clip(outline, &outside) } else { outline.into() };
        kept.iter().map(|point| basis.lift(*point) + shift).collect()
    }
}

/// The parts in one plane, as few convex shades.
fn merged(parts: &[&Part], basis: &Basis, detail: f64) -> Vec<Shade> {
    let flat: Vec<Region> = parts.iter().map(|part| basis.flat_ring(&part.polygon.points).into()).collect();
    let grown: Vec<Region> = region::offset(&flat, 0.001).iter().filter_map(|own| own.simplified(0.004)).collect();
    let pieces = region::offset(&grown, -0.001)
        .into_iter()
        .filter_map(|whole| whole.simplified((detail / 4.0).max(NARROWEST / 3.0)))
        .flat_map(|plain| region::union(&[plain]))
        .flat_map(|valid| valid.cut_convex(&[], NARROWEST))
        .flat_map(|convex| convex.within_corners(MOST_CORNERS))
        .filter_map(|piece| piece.simplified(NARROWEST / 2.0))
        .filter(|piece| piece.area() > SMALLEST && piece.mean_width() > NARROWEST);
    let named = |piece: Region| {
        let shared = |&i: &usize| ring::area(&ring::overlap(flat[i].outer(), piece.outer()));
        let largest = max_by((0..parts.len()).filter(|&i| flat[i].may_meet(&piece)), shared).unwrap_or(0);
        Shade { product: parts[largest].product, points: basis.lift_ring(piece.outer()) }
    };
    pieces.map(named).collect()
}

/// How much a shade has to do with a wall: the length of the wall that it stands out from, the more so from above.
fn claim(wall: &Boundary, points: &[V3]) -> f64 {
    let out = |point: &V3| wall.basis.plane().distance(*point) - wall.depth;
    let (root, tip) = range(points.iter().map(out));
    let along = |points: &[V2]| range(points.iter().map(|point| point.x));
    let (start, end) = along(&wall.basis.flat_ring(points));
    let (wall_start, wall_end) = along(wall.region.outer());
    let beside = (end.min(wall_end) - start.max(wall_start)).max(0.0) + 0.01;
    let is_above = ring::mean(points).z > wall.basis.lift(ring::mean(wall.region.outer())).z;
    if root < ROOTED && tip > NARROWEST && out(&ring::mean(points)) > -wall.depth / 2.0 {
        beside * if is_above { 2.0 } else { 1.0 }
    } else {
        0.0
    }
}
