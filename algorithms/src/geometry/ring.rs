//! Closed chains of points, the last joined to the first.

use nalgebra::SVector;
use smallvec::SmallVec;

use super::{Linear, V2, V3, range, tolerance::NOISE};

type Point<const D: usize> = SVector<f64, D>;

/// Most convex rings are rectangles, and those need no allocation.
pub type Ring<P> = SmallVec<[P; 4]>;

pub fn edges<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> + '_ {
    (0..ring.len()).map(move |i| (ring[i], ring[if i + 1 == ring.len() { 0 } else { i + 1 }]))
}

/// Each point between its two neighbours.
pub fn corners<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T, T)> + '_ {
    let n = ring.len();
    (0..n).map(move |i| (ring[if i == 0 { n } else { i } - 1], ring[i], ring[if i + 1 == n { 0 } else { i + 1 }]))
}

pub fn mean<const D: usize>(points: &[Point<D>]) -> Point<D> {
    points.iter().sum::<Point<D>>() / points.len().max(1) as f64
}

pub fn perimeter<const D: usize>(ring: &[Point<D>]) -> f64 {
    edges(ring).map(|(a, b)| (b - a).norm()).sum()
}

/// Positive when counter-clockwise.
pub fn area(ring: &[V2]) -> f64 {
    edges(ring).map(|(a, b)| (a - ring[0]).perp(&(b - ring[0]))).sum::<f64>() / 2.0
}

/// The normal, as long as the area is large.
pub fn vector_area(ring: &[V3]) -> V3 {
    match *ring {
        [a, b, c, d] => ((b - a).cross(&(c - a)) + (c - a).cross(&(d - a))) / 2.0,
        _ => vector_area_by(ring, |point| point),
    }
}

/// The same for a ring of things that stand for points.
pub fn vector_area_by<T: Copy>(ring: &[T], at: impl Fn(T) -> V3) -> V3 {
    edges(ring).map(|(a, b)| (at(a) - at(ring[0])).cross(&(at(b) - at(ring[0])))).sum::<V3>() / 2.0
}

pub fn contains(ring: &[V2], point: V2) -> bool {
    let crosses = |(a, b): &(V2, V2)| {
        (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    edges(ring).filter(crosses).count() % 2 == 1
}

/// The point of the segment from `a` to `b` that is nearest to `point`.
pub fn nearest_on<const D: usize>(a: Point<D>, b: Point<D>, point: Point<D>) -> Point<D> {
    let along = b - a;
    a + along * ((point - a).dot(&along) / along.norm_squared().max(1e-30)).clamp(0.0, 1.0)
}

/// Whether the ring turns left at every corner and goes round once.
pub fn is_convex(ring: &[V2]) -> bool {
    let rises = |(a, b, c): &(V2, V2, V2)| (b.y > a.y) != (c.y > b.y);
    corners(ring).all(|(a, b, c)| (b - a).perp(&(c - b)) > -1e-12) && corners(ring).filter(rises).count() <= 2
}

/// The least distance between parallel lines that hold a convex ring, and a direction along them.
pub fn caliper(ring: &[V2]) -> (f64, V2) {
    let widths = edges(ring).filter_map(|(a, b)| {
        let (low, high) = Linear::left_of(a, b)?.range(ring);
        Some((high - low, (b - a).normalize()))
    });
    super::min_by(widths, |width| width.0).unwrap_or((0.0, V2::x()))
}

/// Gives `put` each corner and each point where `distance` changes sign, and whether it belongs to the positive part
/// and to the negative one.
#[inline(always)]
fn cut<const D: usize>(
    ring: &[Point<D>],
    distance: impl Fn(Point<D>) -> f64,
    noise: f64,
    mut put: impl FnMut(Point<D>, [bool; 2]),
) {
    let mut db = ring.first().map_or(0.0, |first| distance(*first));
    for (a, b) in edges(ring) {
        let da = std::mem::replace(&mut db, distance(b));
        put(a, [da >= -noise, da <= noise]);
        if da > noise && db < -noise || da < -noise && db > noise {
            put(zero_between([a, b], [da, db]), [true; 2]);
        }
    }
}

/// Where a distance that has opposite signs at the ends of an edge is zero. It is always computed from the positive
/// end, so that two rings which share the edge get the same bits.
#[inline(always)]
pub fn zero_between<const D: usize>([a, b]: [Point<D>; 2], [da, db]: [f64; 2]) -> Point<D> {
    if da > 0.0 { a + (b - a) * (da / (da - db)) } else { b + (a - b) * (db / (db - da)) }
}

/// Splits a convex ring where `distance` changes sign: the positive part, then the negative one.
#[inline(always)]
pub fn split<const D: usize>(
    ring: &[Point<D>],
    distance: impl Fn(Point<D>) -> f64,
    noise: f64,
) -> (Ring<Point<D>>, Ring<Point<D>>) {
    let (mut front, mut back) = (Ring::new(), Ring::new());
    cut(ring, distance, noise, |point, [is_front, is_back]| {
        if is_front {
            front.push(point);
        }
        if is_back {
            back.push(point);
        }
    });
    (front, back)
}

/// The positive part alone, or the negative one.
#[inline(always)]
pub fn half<const D: usize>(
    ring: &[Point<D>],
    distance: impl Fn(Point<D>) -> f64,
    noise: f64,
    is_positive: bool,
) -> Ring<Point<D>> {
    let mut part = Ring::new();
    cut(ring, distance, noise, |point, sides| {
        if sides[usize::from(!is_positive)] {
            part.push(point);
        }
    });
    part
}

/// Leaves of a convex ring the part where all lines are positive, which may be nothing.
pub fn trim(ring: &mut Ring<V2>, lines: impl IntoIterator<Item = Linear>) {
    for line in lines {
        match line.range(ring) {
            (_, high) if high <= NOISE => return ring.clear(),
            (low, _) if low >= -NOISE => {}
            _ => *ring = half(ring, |p| line.at(p), NOISE, true),
        }
    }
}

/// The part of a convex ring where `line` is positive; empty if there is none.
pub fn clip(ring: &[V2], line: &Linear) -> Ring<V2> {
    let mut rest = Ring::from_slice(ring);
    trim(&mut rest, [*line]);
    rest
}

/// The distance to the left of each edge.
pub fn lines(ring: &[V2]) -> impl Iterator<Item = Linear> + '_ {
    edges(ring).filter_map(|(a, b)| Linear::left_of(a, b))
}

/// The common part of two convex, counter-clockwise rings.
pub fn overlap(ring: &[V2], window: &[V2]) -> Ring<V2> {
    let mut rest = Ring::from_slice(ring);
    trim(&mut rest, lines(window));
    rest
}

/// The counter-clockwise rectangle about some points.
pub fn rectangle_about(points: &[V2], margin: f64) -> Vec<V2> {
    let ((x0, x1), (y0, y1)) = (range(points.iter().map(|p| p.x)), range(points.iter().map(|p| p.y)));
    let (x0, y0, x1, y1) = (x0 - margin, y0 - margin, x1 + margin, y1 + margin);
    vec![V2::new(x0, y0), V2::new(x1, y0), V2::new(x1, y1), V2::new(x0, y1)]
}

/// The convex hull, counter-clockwise.
pub fn hull(mut points: Vec<V2>) -> Vec<V2> {
    if points.len() > 32 {
        // Those well inside the extremes in eight directions need no sorting.
        let mut extremes = [(f64::NEG_INFINITY, points[0]); 8];
        for &p in &points {
            let reaches = [p.x, p.x + p.y, p.y, p.y - p.x, -p.x, -p.x - p.y, -p.y, p.x - p.y];
            for (extreme, reach) in extremes.iter_mut().zip(reaches) {
                if reach > extreme.0 {
                    *extreme = (reach, p);
                }
            }
        }
        let sides: Vec<Linear> = lines(&extremes.map(|(_, point)| point)).collect();
        points.retain(|p| sides.len() < 3 || sides.iter().any(|side| side.at(*p) < 1e-6));
    }
    points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then_with(|| a.y.total_cmp(&b.y)));
    let mut hull: Vec<V2> = Vec::new();
    for _ in 0..2 {
        let floor = hull.len();
        for &p in &points {
            while let [.., a, b] = hull[floor..]
                && (b - a).perp(&(p - a)) <= 0.0
            {
                hull.pop();
            }
            hull.push(p);
        }
        hull.pop();
        points.reverse();
    }
    hull
}

/// Drops repeated points, points on a straight run, and spikes, all to within `tolerance`.
pub fn simplify(ring: &[V2], tolerance: f64) -> Vec<V2> {
    let idle = |a: V2, b: V2, c: V2| {
        let longest = (b - a).norm_squared().max((c - b).norm_squared()).max((c - a).norm_squared()).sqrt();
        (b - a).perp(&(c - a)).abs() <= tolerance * longest
    };
    let mut kept: Vec<V2> = Vec::with_capacity(ring.len());
    for &p in ring {
        while let [.., a, b] = kept[..]
            && idle(a, b, p)
        {
            kept.pop();
        }
        kept.push(p);
    }
    loop {
        match kept[..] {
            [first, .., a, b] if idle(a, b, first) => kept.pop(),
            [first, second, .., last] if idle(last, first, second) => Some(kept.remove(0)),
            [_, _, _, ..] => return kept,
            _ => return Vec::new(),
        };
    }
}
