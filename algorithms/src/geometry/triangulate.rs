//! Triangles and convex parts of a polygon with holes.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Region, V2, lanes, region, ring, tolerance::MIN_AREA};

/// Counter-clockwise Delaunay triangles over rings, as positions in the rings laid end to end.
/// The first ring is the outline; rings of one point, which come last, add those points inside it.
pub fn triangulate(rings: &[Vec<V2>]) -> Vec<[usize; 3]> {
    let inner = rings.iter().skip(1).rev().take_while(|ring| ring.len() == 1).count();
    let mut triangles = of_rings(&rings[..rings.len() - inner]);
    if inner == 0 {
        return triangles;
    }
    // Ear cutting loses points that stand in a row, as those of a grid do, so they are put in afterwards.
    let points = rings.concat();
    (points.len() - inner..points.len()).for_each(|point| insert(&mut triangles, &points, point));
    let mut corners: Vec<u32> = triangles.iter().flatten().map(|&i| i as u32).collect();
    earcut::refine(&mut corners, &points.iter().map(|p| [p.x, p.y]).collect::<Vec<_>>());
    corners
        .chunks_exact(3)
        .filter_map(|triangle| oriented([0, 1, 2].map(|i| triangle[i] as usize), |i| points[i]))
        .collect()
}

/// Counter-clockwise; nothing if it has no area.
fn oriented([a, b, c]: [usize; 3], at: impl Fn(usize) -> V2) -> Option<[usize; 3]> {
    let corners = [a, b, c].map(at);
    let area = ring::area(&corners);
    (area.abs() > 1e-11 * ring::perimeter(&corners)).then_some(if area > 0.0 { [a, b, c] } else { [a, c, b] })
}

/// Splits the triangle that holds a point, or both if it lies on an edge.
fn insert(triangles: &mut Vec<[usize; 3]>, points: &[V2], point: usize) {
    const ON_EDGE: f64 = 1e-9;
    let mut parts = Vec::new();
    // The latest triangles are the likeliest.
    for i in (0..triangles.len()).rev() {
        let [a, b, c] = triangles[i];
        let edges = [(a, b), (b, c), (c, a)];
        let sides = edges.map(|(from, to)| (points[to] - points[from]).perp(&(points[point] - points[from])));
        if sides.iter().all(|side| *side > -ON_EDGE) {
            triangles.swap_remove(i);
            let open = edges.into_iter().zip(sides).filter(|(_, side)| *side >= ON_EDGE);
            parts.extend(open.map(|((from, to), _)| [from, to, point]));
            if parts.len() >= 3 {
                break;
            }
        }
    }
    triangles.extend(parts);
}

fn of_rings(rings: &[Vec<V2>]) -> Vec<[usize; 3]> {
    let points: Vec<[f64; 2]> = rings.iter().flatten().map(|p| [p.x, p.y]).collect();
    let ends = rings.iter().scan(0, |end, ring| {
        *end += ring.len() as u32;
        Some(*end)
    });
    let holes: Vec<u32> = ends.take(rings.len().saturating_sub(1)).collect();
    let mut corners: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(points.iter().copied(), &holes, &mut corners);
    earcut::refine(&mut corners, &points);
    let orient = |triangle: &[u32]| oriented([0, 1, 2].map(|i| triangle[i] as usize), |i| points[i].into());
    let triangles: Vec<[usize; 3]> = corners.chunks_exact(3).filter_map(orient).collect();
    let is_whole = triangles.len() + 2 >= points.len() + 2 * holes.len();
    if is_whole { triangles } else { without_junctions(triangles, &rings.concat()) }
}

/// Where corners stand in a row, an edge may pass some of them. Its triangle is split there.
fn without_junctions(mut open: Vec<[usize; 3]>, points: &[V2]) -> Vec<[usize; 3]> {
    let edges: FxHashSet<(usize, usize)> = open.iter().flat_map(|triangle| ring::edges(triangle)).collect();
    let passed = |(a, b): (usize, usize)| {
        let (p, q) = (points[a], points[b]);
        let lies_on = |point: V2| {
            (ring::nearest_on(p, q, point) - point).norm() < 1e-9 && (point - p).norm().min((point - q).norm()) > 1e-7
        };
        (!edges.contains(&(b, a)) && a.abs_diff(b) > 1).then(|| points.iter().position(|point| lies_on(*point)))?
    };
    let mut done = Vec::with_capacity(open.len());
    while let Some(triangle) = open.pop() {
        let junction = ring::corners(&triangle).find_map(|(a, b, c)| Some((a, b, c, passed((a, b))?)));
        match junction.filter(|_| done.len() + open.len() < 4 * points.len()) {
            Some((a, b, c, middle)) => open.extend([[a, middle, c], [middle, b, c]]),
            None => done.push(triangle),
        }
    }
    done
}

impl Region {
    pub fn is_convex(&self) -> bool {
        self.rings.len() == 1 && ring::is_convex(self.outer())
    }

    pub fn convex_parts(&self) -> Vec<Vec<V2>> {
        if self.is_convex() {
            return self.rings.to_vec();
        }
        let parts_of = |region: &Self| -> Vec<Vec<V2>> {
            let parts = region.convex_parts_with_seams().into_iter();
            parts.map(|part| part.into_iter().map(|(point, _)| point).collect()).collect()
        };
        let parts: Vec<Vec<V2>> = lanes::parts(self).iter().flat_map(parts_of).collect();
        let excess = parts.iter().map(|part| ring::area(part)).sum::<f64>() - self.area();
        if excess.abs() < 10.0 * MIN_AREA {
            return parts;
        }
        // A hairline that runs along the outline or across it has misled the ear cutting.
        region::tidy(vec![self.clone()]).iter().flat_map(parts_of).collect()
    }

    /// Convex parts (Hertel and Mehlhorn). Each corner says whether the edge that leaves it lies between two parts.
    pub(super) fn convex_parts_with_seams(&self) -> Vec<Vec<(V2, bool)>> {
        if self.is_convex() {
            return vec![self.outer().iter().map(|p| (*p, false)).collect()];
        }
        let points: Vec<V2> = self.rings.iter().flatten().copied().collect();
        // Half-edge `e` starts at `start[e]`.
        let start: Vec<usize> = triangulate(&self.rings).into_iter().flatten().collect();
        let mut next: Vec<usize> = (0..start.len()).map(|e| e - e % 3 + (e + 1) % 3).collect();
        let mut previous: Vec<usize> = (0..start.len()).map(|e| e - e % 3 + (e + 2) % 3).collect();
        let by_ends: FxHashMap<(usize, usize), usize> =
            (0..start.len()).map(|e| ((start[e], start[next[e]]), e)).collect();
        let twin: Vec<Option<usize>> =
            (0..start.len()).map(|e| by_ends.get(&(start[next[e]], start[e])).copied()).collect();
        let at = |e: usize| points[start[e]];
        let mutual = |e: usize| twin[e].filter(|&t| e < t && twin[t] == Some(e)).map(|t| (e, t));
        let mut seams: Vec<(usize, usize)> = (0..start.len()).filter_map(mutual).collect();
        // Slanted seams go first, so that a right-angled outline falls into rectangles where it can.
        let slant = |&(e, t): &(usize, usize)| (at(e) - at(t)).norm() + 1e3 * (at(e) - at(t)).abs().min();
        seams.sort_by_cached_key(|seam| Reverse(slant(seam).to_bits()));
        let mut gone = vec![false; start.len()];
        for (e, t) in seams {
            let stays_convex =
                |e: usize, t: usize| (at(e) - at(previous[e])).perp(&(at(next[next[t]]) - at(e))) > -1e-12;
            if stays_convex(e, t) && stays_convex(t, e) {
                for (before, after) in [(previous[e], next[t]), (previous[t], next[e])] {
                    (next[before], previous[after]) = (after, before);
                }
                (gone[e], gone[t]) = (true, true);
            }
        }
        let mut parts = Vec::new();
        for mut e in 0..start.len() {
            let mut part = Vec::new();
            while !std::mem::replace(&mut gone[e], true) {
                part.push((at(e), twin[e].is_some()));
                e = next[e];
            }
            if part.len() >= 3 {
                parts.push(part);
            }
        }
        parts
    }
}
