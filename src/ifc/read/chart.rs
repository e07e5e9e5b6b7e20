//! Cuts a curved face into triangles, by unrolling it onto a plane.

use std::f64::consts::TAU;

use ifc_bem_algorithms::geometry::{Frame, Loops, Region, V2, V3, min_by, range, ring, triangulate};

/// Samples each way across a spline surface, and how many of them lie between the points that are kept.
pub const GRID: usize = 32;
const STRIDE: usize = 4;
/// Distance along the straight lines of a ruled surface counts this little, so that triangles follow them.
const RULING: f64 = ifc_bem_algorithms::geometry::tolerance::DRAFTING;

pub enum Chart {
    /// A profile of (radius, height) turned about the frame's Z axis, with rays `step` apart.
    Revolved {
        frame: Frame,
        profile: Vec<V2>,
        step: f64,
    },
    Extruded {
        curve: Vec<V3>,
        direction: V3,
    },
    Grid(Vec<Vec<V3>>),
}

/// A point of the surface, and its place on the chart.
#[derive(Clone, Copy)]
struct Charted {
    flat: V2,
    point: V3,
}

fn flat_ring(ring: &[Charted]) -> Vec<V2> {
    ring.iter().map(|corner| corner.flat).collect()
}

/// With its first point again at the end.
fn closed(points: &[V3]) -> Vec<V3> {
    points.iter().chain(points.first()).copied().collect()
}

/// The place on a polyline that is nearest to a point, counted in edges.
fn place(line: &[V3], point: V3) -> f64 {
    let nearest = |i: usize| ring::nearest_on(line[i], line[i + 1], point);
    let Some(i) = min_by(0..line.len().saturating_sub(1), |&i| (nearest(i) - point).norm_squared()) else { return 0.0 };
    i as f64 + (point - line[i]).dot(&(line[i + 1] - line[i])) / (line[i + 1] - line[i]).norm_squared().max(1e-20)
}

/// The number of the edge at such a place, on a polyline of `count` points.
fn edge_at(place: f64, count: usize) -> usize {
    (place as usize).min(count.saturating_sub(2))
}

impl Chart {
    fn unroll(&self, point: V3) -> V2 {
        match self {
            Self::Revolved { frame, profile, step } => {
                let local = frame.linear.tr_mul(&(point - frame.origin));
                let line: Vec<V3> = profile.iter().map(|p| p.push(0.0)).collect();
                let along = place(&line, V3::new(local.xy().norm(), local.z, 0.0));
                V2::new(local.y.atan2(local.x) / step, along * if profile.len() == 2 { RULING } else { 1.0 })
            }
            Self::Extruded { curve, direction } => {
                let flat = |p: &V3| p - direction * p.dot(direction);
                V2::new(place(&curve.iter().map(flat).collect::<Vec<_>>(), flat(&point)), point.dot(direction) * RULING)
            }
            Self::Grid(rows) => {
                let cells = (0..GRID * GRID).map(|i| (i / GRID, i % GRID));
                let (i, j) = min_by(cells, |&(i, j)| ((rows[i][j] + rows[i + 1][j + 1]) / 2.0 - point).norm_squared())
                    .unwrap_or((0, 0));
                let a = rows[i + 1][j] - rows[i][j];
                let b = rows[i][j + 1] - rows[i][j];
                let offset = point - rows[i][j];
                let normal = a.cross(&b) / a.cross(&b).norm_squared().max(1e-30);
                V2::new(i as f64 + offset.cross(&b).dot(&normal), j as f64 + a.cross(&offset).dot(&normal))
            }
        }
    }

    /// The points that a search of it looks at.
    pub fn size(&self) -> usize {
        match self {
            Self::Revolved { profile, .. } => profile.len(),
            Self::Extruded { curve, .. } => curve.len(),
            Self::Grid(_) => GRID * GRID,
        }
    }

    /// The way that the surface faces near a point; of any length.
    pub fn normal(&self, point: V3) -> V3 {
        let flat = self.unroll(point);
        match self {
            Self::Revolved { frame, profile, step } => {
                let tangent = match profile[edge_at(flat.y, profile.len())..] {
                    [start, end, ..] => end - start,
                    _ => V2::y(),
                };
                // Square to the profile, in the plane of the point's ray.
                let in_ray = V3::new(tangent.y, 0.0, -tangent.x);
                frame.then(&Frame::turn(flat.x * step)).vector(in_ray)
            }
            Self::Extruded { curve, direction } => match curve[edge_at(flat.x, curve.len())..] {
                [start, end, ..] => (end - start).cross(direction),
                _ => V3::zeros(),
            },
            Self::Grid(rows) => {
                let row = edge_at(flat.x, GRID + 1);
                let column = edge_at(flat.y, GRID + 1);
                // The first parameter of the surface runs along a row.
                let along_first = rows[row][column + 1] - rows[row][column];
                let along_second = rows[row + 1][column] - rows[row][column];
                along_first.cross(&along_second)
            }
        }
    }

    /// After this much of the first coordinate, a closed surface repeats.
    fn period(&self) -> Option<f64> {
        match self {
            Self::Revolved { step, .. } => Some(TAU / step),
            Self::Extruded { curve, .. } => (curve.len() > 2 && (curve[0] - curve[curve.len() - 1]).norm() < 1e-6)
                .then_some(curve.len() as f64 - 1.0),
            Self::Grid(_) => None,
        }
    }

    /// Points of a surface that bends both ways, within some columns.
    fn inner_points(&self, low: f64, high: f64) -> Vec<Charted> {
        match self {
            Self::Revolved { frame, profile, step } if profile.len() > 2 && high - low < 1e4 => {
                let mut points = Vec::new();
                for ray in (low as i32..=high as i32).map(f64::from) {
                    let turn = frame.then(&Frame::turn(ray * step));
                    for (i, p) in profile.iter().enumerate() {
                        points
                            .push(Charted { flat: V2::new(ray, i as f64), point: turn.point(V3::new(p.x, 0.0, p.y)) });
                    }
                }
                points
            }
            Self::Grid(rows) => {
                let steps = || (STRIDE..GRID).step_by(STRIDE);
                let at = |i: usize, j: usize| Charted { flat: V2::new(i as f64, j as f64), point: rows[i][j] };
                steps().flat_map(|i| steps().map(move |j| at(i, j))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A loop on the chart, followed across the seam, starting near `start`.
    fn unroll_loop(&self, points: &[V3], start: Option<f64>) -> Vec<Charted> {
        let mut last = start;
        let mut placed = |point: &V3| {
            let mut flat = self.unroll(*point);
            flat.x += self.period().zip(last).map_or(0.0, |(period, last)| ((last - flat.x) / period).round() * period);
            last = Some(flat.x);
            Charted { flat, point: *point }
        };
        points.iter().map(&mut placed).collect()
    }

    /// The outline of a dome or a cone: its rim, which is unrolled and closed, and a seam to the pole and back.
    fn capped(&self, rim: Vec<Charted>, agrees: bool) -> Option<Vec<Charted>> {
        let Self::Revolved { frame, profile, step } = self else { return None };
        let first = rim.first()?.flat;
        let last = rim.last()?.flat;
        let top = profile.len().checked_sub(1)?;
        // The face lies to the left of its rim.
        let ends = if (last.x > first.x) == agrees { [top, 0] } else { [0, top] };
        let pole = ends.into_iter().find(|&end| profile[end].x < RULING)?;
        let height = |i: usize| i as f64 * if profile.len() == 2 { RULING } else { 1.0 };
        let turn = frame.then(&Frame::turn(first.x * step));
        let at = |x: f64, i: usize| Charted {
            flat: V2::new(x, height(i)),
            point: turn.point(V3::new(profile[i].x, 0.0, profile[i].y)),
        };
        let mut seam: Vec<usize> = (1..top)
            .filter(|&i| if pole == 0 { height(i) < first.y - 0.4 } else { height(i) > first.y + 0.4 })
            .collect();
        if pole == 0 {
            seam.reverse();
        }
        let tip: Vec<Charted> = rim.iter().rev().map(|corner| at(corner.flat.x, pole)).collect();
        let up = seam.iter().map(|&i| at(last.x, i));
        let down = seam.iter().rev().map(|&i| at(first.x, i));
        Some(rim.into_iter().chain(up).chain(tip).chain(down).collect())
    }

    /// Whether a loop goes round a closed surface.
    fn winds(&self, points: &[V3]) -> bool {
        let unrolled = self.unroll_loop(&closed(points), None);
        matches!(unrolled[..], [first, .., last] if (first.flat.x - last.flat.x).abs() > 0.5)
    }

    /// The loops of a face as rings on the chart. Nothing if it has none.
    fn rings(&self, loops: &Loops, agrees: bool) -> Option<Vec<Vec<Charted>>> {
        // A tube has two loops and no seam: one is cut between their nearest points.
        if let [first, second] = &loops[..]
            && self.winds(first)
            && self.winds(second)
        {
            let mut second = second.clone();
            let nearest = min_by(0..second.len(), |&i| (second[i] - first[0]).norm()).unwrap_or(0);
            second.rotate_left(nearest);
            return Some(vec![self.unroll_loop(&[closed(first), closed(&second)].concat(), None)]);
        }
        let (outer, outline) = if let Some(rim) = loops.iter().position(|points| self.winds(points))
            && let Some(cap) = self.capped(self.unroll_loop(&closed(&loops[rim]), None), agrees)
        {
            (rim, cap)
        } else {
            (0, self.unroll_loop(loops.first()?, None))
        };
        let (low, high) = range(outline.iter().map(|corner| corner.flat.x));
        let mut rings = vec![outline];
        for hole in (0..loops.len()).filter(|&i| i != outer) {
            rings.push(self.unroll_loop(&loops[hole], Some((low + high) / 2.0)));
        }
        Some(rings)
    }

    /// Triangles over the loops, which run the way the outline does. `agrees` says that the face is not turned over.
    pub fn triangles(&self, loops: &Loops, agrees: bool) -> Vec<Loops> {
        let Some(mut rings) = self.rings(loops, agrees) else { return Vec::new() };
        let size = |ring: &[Charted]| ring::area(&flat_ring(ring)).abs();
        rings.retain(|ring| ring.len() >= 3);
        rings.sort_by(|a, b| size(b).total_cmp(&size(a)));
        let region = Region { rings: rings.iter().map(|ring| flat_ring(ring)).collect() };
        let is_clear = |p: V2| {
            region.rings.iter().flat_map(|r| ring::edges(r)).all(|(a, b)| (ring::nearest_on(a, b, p) - p).norm() > 0.4)
        };
        let (low, high) = range(region.outer().iter().map(|p| p.x));
        for inner in self.inner_points(low, high) {
            if region.contains(inner.flat) && is_clear(inner.flat) {
                rings.push(vec![inner]);
            }
        }
        let flat: Vec<Vec<V2>> = rings.iter().map(|ring| flat_ring(ring)).collect();
        let points: Vec<V3> = rings.iter().flatten().map(|corner| corner.point).collect();
        let is_forward = ring::area(region.outer()) > 0.0;
        let mut faces = Vec::new();
        for corners in triangulate(&flat) {
            let [a, b, c] = corners.map(|i| points[i]);
            // A pole is a whole edge of the chart.
            if a != b && b != c && c != a {
                faces.push(vec![if is_forward { vec![a, b, c] } else { vec![a, c, b] }]);
            }
        }
        faces
    }
}
