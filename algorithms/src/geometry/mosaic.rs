//! Joins tiles that abut into larger faces, by cancelling the edges that they share.
//!
//! Working on numbered points leaves no hairline between tiles, and a surface that was closed stays closed.

use rustc_hash::FxHashMap;

use super::{V2, V3, max_by, min_by, ring};

/// Tiles over shared points, with no T-junctions.
pub struct Mosaic {
    pub points: Vec<V3>,
    pub tiles: Vec<Vec<u32>>,
}

/// Points are sorted along this direction, which no building follows.
fn key(point: &V3) -> f64 {
    0.6123 * point.x + 0.5217 * point.y + 0.5939 * point.z
}

/// Makes points within `tolerance` one point: the distinct points in sorted order, and the rings over them.
pub fn weld<R: AsRef<[V3]>>(rings: &[R], tolerance: f64) -> Mosaic {
    let all: Vec<V3> = rings.iter().flat_map(|ring| ring.as_ref()).copied().collect();
    let mut order: Vec<(f64, usize)> = all.iter().map(key).zip(0..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let (mut points, mut numbers) = (Vec::<V3>::new(), vec![0; all.len()]);
    for (position, i) in order {
        let mut recent = points.iter().enumerate().rev().take_while(|(_, p)| key(p) >= position - tolerance);
        let same = recent.find(|(_, p)| (*p - all[i]).norm_squared() <= tolerance * tolerance).map(|(j, _)| j);
        numbers[i] = same.unwrap_or_else(|| {
            points.push(all[i]);
            points.len() - 1
        }) as u32;
    }
    let mut numbers = numbers.into_iter();
    let tile = |ring: &R| {
        let mut tile: Vec<u32> = numbers.by_ref().take(ring.as_ref().len()).collect();
        tile.dedup();
        if tile.len() > 1 && tile.first() == tile.last() {
            tile.pop();
        }
        tile
    };
    Mosaic { tiles: rings.iter().map(tile).collect(), points }
}

/// The edges that no opposite edge cancels, sorted.
pub fn open_edges<'a>(rings: impl IntoIterator<Item = &'a Vec<u32>>) -> Vec<(u32, u32)> {
    let signed = |(a, b): (u32, u32)| (a.min(b), a.max(b), if a < b { 1 } else { -1 });
    let mut edges: Vec<(u32, u32, i32)> =
        rings.into_iter().flat_map(|r| ring::edges(r)).filter(|(a, b)| a != b).map(signed).collect();
    edges.sort_unstable();
    let mut open = Vec::new();
    for same in edges.chunk_by(|p, q| (p.0, p.1) == (q.0, q.1)) {
        let ((a, b, _), excess) = (same[0], same.iter().map(|edge| edge.2).sum::<i32>());
        open.extend(std::iter::repeat_n(if excess > 0 { (a, b) } else { (b, a) }, excess.unsigned_abs() as usize));
    }
    open.sort_unstable();
    open
}

/// Chains sorted edges into rings that visit no point twice. Where several edges leave a point, the one with the
/// greatest `turn` from the edge that arrived is taken.
pub fn chain(edges: &[(u32, u32)], turn: impl Fn(u32, u32, u32) -> f64) -> Vec<Vec<u32>> {
    let (mut used, mut rings) = (vec![false; edges.len()], Vec::new());
    let mut visited: FxHashMap<u32, usize> = FxHashMap::default();
    for first in 0..edges.len() {
        let (mut path, mut edge) = (Vec::new(), Some(first).filter(|&e| !used[e]));
        visited.clear();
        while let Some(current) = edge {
            used[current] = true;
            let (from, to) = edges[current];
            visited.insert(from, path.len());
            path.push(from);
            if let Some(&start) = visited.get(&to) {
                let ring = path.split_off(start);
                ring.iter().for_each(|point| _ = visited.remove(point));
                rings.push(ring);
                if path.is_empty() {
                    break;
                }
            }
            let leaving = (edges.partition_point(|e| e.0 < to)..edges.len()).take_while(|&e| edges[e].0 == to);
            edge = max_by(leaving.filter(|&e| !used[e]), |&e| turn(from, to, edges[e].1));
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

    fn joined<R: AsRef<[V3]>>(rings: &[R], tolerance: f64, edges: impl Fn(&[Vec<u32>]) -> Vec<(u32, u32)>) -> Self {
        let mut mosaic = weld(rings, tolerance);
        // A point put into an edge bends it, which can bring another point within reach.
        for _ in 0..3 {
            if !mosaic.resolve_junctions(edges(&mosaic.tiles), tolerance) {
                break;
            }
        }
        mosaic
    }

    /// Puts into each of some sorted edges the points that lie on it. Says whether there were any.
    fn resolve_junctions(&mut self, open: Vec<(u32, u32)>, tolerance: f64) -> bool {
        let mut ends: Vec<u32> = open.iter().map(|edge| edge.0).collect();
        ends.dedup();
        let keys: Vec<f64> = ends.iter().map(|&i| key(&self.points[i as usize])).collect();
        let mut inserts: FxHashMap<(u32, u32), Vec<u32>> = FxHashMap::default();
        for (a, b) in open.into_iter().map(|(a, b)| (a.min(b), a.max(b))) {
            let (p, q) = (self.points[a as usize], self.points[b as usize]);
            let (along, length) = (q - p, (q - p).norm_squared());
            let reach =
                keys.partition_point(|&k| k < key(&p) - tolerance)..keys.partition_point(|&k| k <= key(&q) + tolerance);
            let on_edge = |&i: &u32| {
                let offset = self.points[i as usize] - p;
                let t = offset.dot(&along) / length;
                (t > 0.0 && t < 1.0 && i != a && i != b && (offset - along * t).norm_squared() <= tolerance * tolerance)
                    .then_some((t, i))
            };
            let mut found: Vec<(f64, u32)> = ends[reach].iter().filter_map(on_edge).collect();
            if !found.is_empty() {
                found.sort_by(|x, y| x.0.total_cmp(&y.0));
                inserts.insert((a, b), found.into_iter().map(|(_, i)| i).collect());
            }
        }
        if inserts.is_empty() {
            return false;
        }
        for tile in &mut self.tiles {
            let mut longer = Vec::with_capacity(tile.len() + 2);
            for (a, b) in ring::edges(tile) {
                longer.push(a);
                match inserts.get(&(a.min(b), a.max(b))) {
                    Some(points) if a < b => longer.extend(points),
                    Some(points) => longer.extend(points.iter().rev()),
                    None => {}
                }
            }
            *tile = longer;
        }
        true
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
