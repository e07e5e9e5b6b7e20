//! Joins tiles that abut into larger faces, by cancelling the edges that they share.
//!
//! Working on numbered points leaves no hairline between tiles, and a surface that was closed stays closed.

use std::cell::LazyCell;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{BATCH, Index, Matrix, Plane, V2, V3, max_by, min_by, quad::Quad, ring};

/// An edge that passes more ends than this in the sweep asks an index instead.
const FEW_ENDS: usize = 384;
/// A direction that no building follows.
const ASIDE: V3 = V3::new(-0.31, 0.43, 0.85);

/// A ring of numbered points.
pub type Tile = SmallVec<[u32; 6]>;

/// Tiles over shared points, with no T-junctions.
pub struct Mosaic {
    pub points: Vec<V3>,
    pub tiles: Vec<Tile>,
}

/// A point that lies on an edge.
struct Junction {
    point: u32,
    /// Of the way along the edge.
    share: f64,
    /// How far it lies beside the edge.
    bend: f64,
}

/// Points are sorted along this direction, which no building follows.
fn key(point: &V3) -> f64 {
    0.6123 * point.x + 0.5217 * point.y + 0.5939 * point.z
}

/// An integer that sorts as a number does, and sooner.
fn rank(x: f64) -> u64 {
    x.to_bits() ^ ((x.to_bits().cast_signed() >> 63).cast_unsigned() | 1 << 63)
}

/// Makes points within `tolerance` one point: the distinct points in sorted order, and the number of each given one.
pub fn distinct(all: &[V3], tolerance: f64) -> (Vec<V3>, Vec<u32>) {
    let mut order: Vec<u128> = all.iter().zip(0..).map(|(point, i)| u128::from(rank(key(point))) << 64 | i).collect();
    if order.len() > BATCH {
        order.par_sort_unstable()
    } else {
        order.sort_unstable()
    }
    let (mut points, mut numbers) = (Vec::<V3>::with_capacity(all.len() / 2), vec![0; all.len()]);
    for i in order.into_iter().map(|entry| entry as u64 as usize) {
        let position = key(&all[i]);
        let mut recent = points.iter().enumerate().rev().take_while(|(_, p)| key(p) >= position - tolerance);
        let same = recent.find(|(_, p)| (*p - all[i]).norm_squared() <= tolerance * tolerance).map(|(j, _)| j);
        numbers[i] = same.unwrap_or_else(|| {
            points.push(all[i]);
            points.len() - 1
        }) as u32;
    }
    (points, numbers)
}

/// The rings over their distinct points.
pub fn weld<R: AsRef<[V3]>>(rings: &[R], tolerance: f64) -> Mosaic {
    let mut all = Vec::with_capacity(rings.iter().map(|ring| ring.as_ref().len()).sum());
    rings.iter().for_each(|ring| all.extend_from_slice(ring.as_ref()));
    let (points, numbers) = distinct(&all, tolerance);
    let mut numbers = numbers.into_iter();
    let tile = |ring: &R| {
        let mut tile: Tile = numbers.by_ref().take(ring.as_ref().len()).collect();
        tile.dedup();
        if tile.len() > 1 && tile.first() == tile.last() {
            tile.pop();
        }
        tile
    };
    Mosaic { tiles: rings.iter().map(tile).collect(), points }
}

/// The edges that no opposite edge cancels, sorted.
pub fn open_edges<R: AsRef<[u32]>>(rings: impl IntoIterator<Item = R>) -> Vec<(u32, u32)> {
    // Both ends and the direction in one word.
    let packed = |(a, b): (u32, u32)| u64::from(a.min(b)) << 33 | u64::from(a.max(b)) << 1 | u64::from(a < b);
    let mut edges = Vec::with_capacity(32);
    rings.into_iter().for_each(|ring| edges.extend(ring::edges(ring.as_ref()).map(packed)));
    edges.sort_unstable();
    let mut open = Vec::with_capacity(edges.len().min(32));
    for same in edges.chunk_by(|p, q| p >> 1 == q >> 1) {
        let (a, b) = ((same[0] >> 33) as u32, (same[0] >> 1) as u32);
        let forward = same.iter().filter(|edge| *edge & 1 == 1).count();
        let (edge, excess) = (if 2 * forward > same.len() { (a, b) } else { (b, a) }, same.len().abs_diff(2 * forward));
        (0..if a == b { 0 } else { excess }).for_each(|_| open.push(edge));
    }
    open.sort_unstable_by_key(|&(a, b)| u64::from(a) << 32 | u64::from(b));
    open
}

/// Chains sorted edges into rings that visit no point twice. Where several edges leave a point, the one with the
/// greatest `turn` from the edge that arrived is taken.
pub fn chain(edges: &[(u32, u32)], turn: impl Fn(u32, u32, u32) -> f64) -> Vec<Vec<u32>> {
    let (mut used, mut rings) = (vec![false; edges.len()], Vec::with_capacity(1));
    // Where each point was last put in a path, under the first edge that leaves it.
    let (mut places, first_from) = (vec![usize::MAX; edges.len() + 1], |point| edges.partition_point(|e| e.0 < point));
    let mut path = Vec::with_capacity(edges.len());
    for first in 0..edges.len() {
        let mut edge = (!used[first]).then(|| (first, first_from(edges[first].0)));
        path.clear();
        while let Some((current, slot)) = edge {
            let (from, to) = edges[current];
            (used[current], places[slot]) = (true, path.len());
            path.push(from);
            let slot = first_from(to);
            if path.get(places[slot]) == Some(&to) {
                rings.push(path.drain(places[slot]..).collect());
                if path.is_empty() {
                    break;
                }
            }
            let leaving = (slot..edges.len()).take_while(|&e| edges[e].0 == to).filter(|&e| !used[e]);
            let is_fork = leaving.clone().nth(1).is_some();
            edge = max_by(leaving, |&e| if is_fork { turn(from, to, edges[e].1) } else { 0.0 }).map(|e| (e, slot));
        }
    }
    rings
}

impl Mosaic {
    pub fn new<R: AsRef<[V3]>>(rings: &[R], tolerance: f64) -> Self {
        Self::joined(rings, tolerance, |tiles| open_edges(tiles))
    }

    /// For the faces of whole cells, whose edges all have an opposite and may still end in the middle of others.
    pub fn of_cells<R: AsRef<[V3]>>(rings: &[R], tolerance: f64) -> Self {
        Self::joined(rings, tolerance, |tiles| {
            let all: std::collections::BTreeSet<_> = tiles.iter().flat_map(|tile| ring::edges(tile)).collect();
            all.into_iter().collect()
        })
    }

    fn joined<R: AsRef<[V3]>>(rings: &[R], tolerance: f64, edges: impl Fn(&[Tile]) -> Vec<(u32, u32)>) -> Self {
        let mut mosaic = weld(rings, tolerance);
        // A point put into an edge bends it, which can bring another point within reach.
        for _ in 0..3 {
            if !mosaic.resolve_junctions(edges(&mosaic.tiles), tolerance) {
                break;
            }
        }
        mosaic
    }

    /// Puts into each of some sorted edges the points that lie on it. Says whether that bent one.
    fn resolve_junctions(&mut self, open: Vec<(u32, u32)>, tolerance: f64) -> bool {
        let mut ends: Vec<u32> = open.iter().map(|edge| edge.0).collect();
        ends.dedup();
        let keys: Vec<f64> = ends.iter().map(|&i| key(&self.points[i as usize])).collect();
        let places: Vec<V3> = ends.iter().map(|&i| self.points[i as usize]).collect();
        let quads: Vec<Quad> = places.chunks(4).filter_map(Quad::of).collect();
        let index = LazyCell::new(|| Index::new(Matrix::identity(), places.iter().map(|&place| [place])));
        let mut inserts: FxHashMap<(u32, u32), Tile> = FxHashMap::default();
        let mut found: Vec<Junction> = Vec::new();
        let mut is_bent = false;
        for (a, b) in open.into_iter().map(|(a, b)| (a.min(b), a.max(b))) {
            let (p, q) = (self.points[a as usize], self.points[b as usize]);
            let along = q - p;
            let inverse = 1.0 / along.norm_squared();
            let first = keys.partition_point(|&k| k < key(&p) - tolerance);
            let last = key(&q) + tolerance;
            let on_edge = |&i: &u32| {
                let offset = self.points[i as usize] - p;
                let share = offset.dot(&along) * inverse;
                let aside = offset - along * share;
                let is_near = aside.norm_squared() <= tolerance * tolerance;
                let is_between = share > 0.0 && share < 1.0 && i != a && i != b;
                (is_near && is_between).then(|| Junction { point: i, share, bend: aside.amax() })
            };
            if keys.get(first + FEW_ENDS).is_some_and(|&k| k <= last) {
                found.extend(index.about([p, q], tolerance).filter_map(|end| on_edge(&ends[end])));
            } else {
                // Few of the ends that it passes lie near a plane through it. The normal need not be a unit.
                let plane = Plane::through(p, along.cross(&ASIDE));
                let reach = tolerance * plane.normal.abs().sum();
                for quad in (first / 4..quads.len()).take_while(|quad| keys[4 * quad] <= last) {
                    let mut near = quads[quad].near(&plane, reach);
                    while near != 0 {
                        found.extend(ends.get(4 * quad + near.trailing_zeros() as usize).and_then(on_edge));
                        near &= near - 1;
                    }
                }
            }
            if !found.is_empty() {
                is_bent |= found.iter().any(|junction| junction.bend > tolerance / 100.0);
                found
                    .sort_unstable_by(|one, other| one.share.total_cmp(&other.share).then(one.point.cmp(&other.point)));
                inserts.insert((a, b), found.drain(..).map(|junction| junction.point).collect());
            }
        }
        if inserts.is_empty() {
            return false;
        }
        for tile in &mut self.tiles {
            let mut longer = Tile::new();
            for (a, b) in ring::edges(tile) {
                longer.push(a);
                match inserts.get(&(a.min(b), a.max(b))) {
                    Some(points) if a < b => longer.extend_from_slice(points),
                    Some(points) => longer.extend(points.iter().rev().copied()),
                    None => {}
                }
            }
            *tile = longer;
        }
        is_bent
    }

    /// The faces that some coplanar tiles add up to: for each, its outline and then its holes.
    pub fn outline(&self, tiles: &[usize], flat: impl Fn(V3) -> V2) -> Vec<Vec<Vec<u32>>> {
        let at = |i: u32| flat(self.points[i as usize]);
        let left_turn = |a: u32, b: u32, c: u32| {
            let (arriving, leaving) = (at(b) - at(a), at(c) - at(b));
            arriving.perp(&leaving).atan2(arriving.dot(&leaving))
        };
        let rings = chain(&open_edges(tiles.iter().map(|&tile| &self.tiles[tile])), left_turn);
        if rings.len() == 1 {
            return vec![rings];
        }
        let drawn = rings.into_iter().map(|numbers| {
            let points: Vec<V2> = numbers.iter().map(|&i| at(i)).collect();
            (ring::area(&points), points, numbers)
        });
        let (outers, holes): (Vec<_>, Vec<_>) = drawn.partition(|(area, ..)| *area >= 0.0);
        let mut faces: Vec<Vec<Vec<u32>>> = outers.iter().map(|outer| vec![outer.2.clone()]).collect();
        for (_, points, numbers) in holes {
            let probe = (points[0] + points[1]) / 2.0;
            let around = (0..outers.len()).filter(|&i| ring::contains(&outers[i].1, probe));
            match min_by(around, |&i| outers[i].0) {
                Some(i) => faces[i].push(numbers),
                None => faces.push(vec![numbers]),
            }
        }
        faces
    }
}
