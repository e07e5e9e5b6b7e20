//! Cuts a curved face into triangles, by unrolling it onto a plane.

use std::f64::consts::{PI, TAU};

use ifc_bem_algorithms::geometry::{Frame, Loops, Region, V2, V3, min_by, range, ring, triangulate};

use super::{
    brep::sample,
    reader::{Read, Reader},
};
use crate::ifc::step::Entity;

/// Samples each way across a spline surface, and how many of them lie between the points that are kept.
const GRID: usize = 32;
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

/// The place on a polyline that is nearest to a point, counted in edges.
fn place(line: &[V3], point: V3) -> f64 {
    let nearest = |i: usize| ring::nearest_on(line[i], line[i + 1], point);
    let Some(i) = min_by(0..line.len().saturating_sub(1), |&i| (nearest(i) - point).norm_squared()) else { return 0.0 };
    i as f64 + (point - line[i]).dot(&(line[i + 1] - line[i])) / (line[i + 1] - line[i]).norm_squared().max(1e-20)
}

impl Reader<'_> {
    /// Nothing for a plane.
    pub fn chart(&self, id: u64, step: f64) -> Read<Option<Chart>> {
        let surface = self.get(id)?;
        let revolved = |profile: Vec<V2>| Ok(Chart::Revolved { frame: self.position(&surface, 0)?, profile, step });
        let arc = |centre: f64, radius: f64, turn: f64| {
            let angles = (0..=16).map(|i| (f64::from(i) / 16.0 - 0.5) * turn);
            angles.map(|angle| V2::new(centre + radius * angle.cos(), radius * angle.sin())).collect()
        };
        let chart = match surface.kind {
            "IFCPLANE" => return Ok(None),
            "IFCCYLINDRICALSURFACE" => {
                revolved(vec![V2::new(self.length(&surface, 1)?, 0.0), V2::new(self.length(&surface, 1)?, 1.0)])?
            }
            "IFCSPHERICALSURFACE" => revolved(arc(0.0, self.length(&surface, 1)?, PI))?,
            "IFCTOROIDALSURFACE" => revolved(arc(self.length(&surface, 1)?, self.length(&surface, 2)?, TAU))?,
            "IFCSURFACEOFREVOLUTION" => {
                // The axis belongs in the curve's plane and coordinates; Revit gives it in those of the solid.
                let axis = self.position(&surface, 2)?;
                let in_plane = axis.origin.z.abs().max(axis.axis(2).z.abs()) < 1e-6;
                let frame = if in_plane { self.position(&surface, 1)?.then(&axis) } else { axis };
                let local = frame.inverse().unwrap_or(Frame::identity());
                let profile = self.swept_curve(&surface, step)?.into_iter().map(|p| local.point(p));
                Chart::Revolved { frame, profile: profile.map(|p| V2::new(p.xy().norm(), p.z)).collect(), step }
            }
            "IFCSURFACEOFLINEAREXTRUSION" => {
                let direction = self.position(&surface, 1)?.vector(self.direction(surface.reference(2)?)?);
                Chart::Extruded { curve: self.swept_curve(&surface, step)?, direction }
            }
            "IFCBSPLINESURFACEWITHKNOTS" | "IFCRATIONALBSPLINESURFACEWITHKNOTS" => {
                Chart::Grid(self.spline_surface(&surface, GRID)?)
            }
            _ => return Err(surface.unsupported()),
        };
        Ok(Some(chart))
    }

    /// The points of the curve that a surface sweeps, both ends among them.
    pub fn swept_curve(&self, surface: &Entity, step: f64) -> Read<Vec<V3>> {
        let (frame, stroke) = (self.position(surface, 1)?, self.stroke(self.follow(surface, 0)?.reference(2)?)?);
        Ok(sample(&stroke, step).into_iter().chain(stroke.last().map(|end| end.0)).map(|p| frame.point(p)).collect())
    }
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
                let (a, b, offset) = (rows[i + 1][j] - rows[i][j], rows[i][j + 1] - rows[i][j], point - rows[i][j]);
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
        let edge = |place: f64, count: usize| (place as usize).min(count.saturating_sub(2));
        match self {
            Self::Revolved { frame, profile, step } => {
                let i = edge(flat.y, profile.len());
                let along = profile.get(i + 1).map_or(V2::y(), |next| next - profile[i]);
                frame.then(&Frame::turn(flat.x * step)).vector(V3::new(along.y, 0.0, -along.x))
            }
            Self::Extruded { curve, direction } => {
                let i = edge(flat.x, curve.len());
                curve.get(i + 1).map_or(V3::zeros(), |next| (next - curve[i]).cross(direction))
            }
            Self::Grid(rows) => {
                // The rows run along the second parameter.
                let (i, j) = (edge(flat.x, GRID + 1), edge(flat.y, GRID + 1));
                (rows[i][j + 1] - rows[i][j]).cross(&(rows[i + 1][j] - rows[i][j]))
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

    /// Points of a surface that bends both ways, within some columns, with their places on the chart.
    fn inner_points(&self, (low, high): (f64, f64)) -> Vec<(V2, V3)> {
        match self {
            Self::Revolved { frame, profile, step } if profile.len() > 2 && high - low < 1e4 => {
                let ray = |ray: i32| {
                    let turn = frame.then(&Frame::turn(f64::from(ray) * step));
                    profile
                        .iter()
                        .zip(0..)
                        .map(move |(p, i)| (V2::new(f64::from(ray), f64::from(i)), turn.point(V3::new(p.x, 0.0, p.y))))
                };
                (low as i32..=high as i32).flat_map(ray).collect()
            }
            Self::Grid(rows) => {
                let steps = || (STRIDE..GRID).step_by(STRIDE);
                steps().flat_map(|i| steps().map(move |j| (V2::new(i as f64, j as f64), rows[i][j]))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A loop on the chart, followed across the seam, starting near `start`.
    fn unroll_loop(&self, points: &[V3], start: Option<f64>) -> Vec<(V2, V3)> {
        let mut last = start;
        let mut placed = |point: &V3| {
            let mut flat = self.unroll(*point);
            flat.x += self.period().zip(last).map_or(0.0, |(period, last)| ((last - flat.x) / period).round() * period);
            last = Some(flat.x);
            (flat, *point)
        };
        points.iter().map(&mut placed).collect()
    }

    /// The outline of a dome or a cone: its rim, which is unrolled and closed, and a seam to the pole and back.
    fn capped(&self, rim: Vec<(V2, V3)>, agrees: bool) -> Option<Vec<(V2, V3)>> {
        let Self::Revolved { frame, profile, step } = self else { return None };
        let (first, last, top) = (rim.first()?.0, rim.last()?.0, profile.len().checked_sub(1)?);
        // The face lies to the left of its rim.
        let ends = if (last.x > first.x) == agrees { [top, 0] } else { [0, top] };
        let pole = ends.into_iter().find(|&end| profile[end].x < RULING)?;
        let height = |i: usize| i as f64 * if profile.len() == 2 { RULING } else { 1.0 };
        let turn = frame.then(&Frame::turn(first.x * step));
        let at = |x: f64, i: usize| (V2::new(x, height(i)), turn.point(V3::new(profile[i].x, 0.0, profile[i].y)));
        let mut seam: Vec<usize> = (1..top)
            .filter(|&i| if pole == 0 { height(i) < first.y - 0.4 } else { height(i) > first.y + 0.4 })
            .collect();
        if pole == 0 {
            seam.reverse();
        }
        let tip: Vec<(V2, V3)> = rim.iter().rev().map(|p| at(p.0.x, pole)).collect();
        let (up, down) = (seam.iter().map(|&i| at(last.x, i)), seam.iter().rev().map(|&i| at(first.x, i)));
        Some(rim.into_iter().chain(up).chain(tip).chain(down).collect())
    }

    /// Triangles over the loops, which run the way the outline does. `agrees` says that the face is not turned over.
    pub fn triangles(&self, loops: &Loops, agrees: bool) -> Vec<Loops> {
        let closed = |points: &[V3]| [points, &points[..points.len().min(1)]].concat();
        let winds = |points: &[V3]| matches!(self.unroll_loop(&closed(points), None)[..], [first, .., last] if (first.0.x - last.0.x).abs() > 0.5);
        let mut rings: Vec<Vec<(V2, V3)>> = match &loops[..] {
            // A tube has two loops and no seam: one is cut between their nearest points.
            [first, second] if winds(first) && winds(second) => {
                let mut second = second.clone();
                let nearest = min_by(0..second.len(), |&i| (second[i] - first[0]).norm()).unwrap_or(0);
                second.rotate_left(nearest);
                vec![self.unroll_loop(&[closed(first), closed(&second)].concat(), None)]
            }
            _ => {
                let rim = loops.iter().position(|points| winds(points));
                let cap = rim.and_then(|i| Some((i, self.capped(self.unroll_loop(&closed(&loops[i]), None), agrees)?)));
                let Some((outer, outline)) = cap.or_else(|| Some((0, self.unroll_loop(loops.first()?, None)))) else {
                    return Vec::new();
                };
                let (low, high) = range(outline.iter().map(|p| p.0.x));
                let holes = (0..loops.len()).filter(|&i| i != outer);
                std::iter::once(outline)
                    .chain(holes.map(|i| self.unroll_loop(&loops[i], Some((low + high) / 2.0))))
                    .collect()
            }
        };
        let flat = |ring: &Vec<(V2, V3)>| ring.iter().map(|p| p.0).collect::<Vec<V2>>();
        rings.retain(|ring| ring.len() >= 3);
        rings.sort_by(|a, b| ring::area(&flat(b)).abs().total_cmp(&ring::area(&flat(a)).abs()));
        let region = Region { rings: rings.iter().map(flat).collect() };
        let clear = |p: V2| {
            region.rings.iter().flat_map(|r| ring::edges(r)).all(|(a, b)| (ring::nearest_on(a, b, p) - p).norm() > 0.4)
        };
        let inner = self.inner_points(range(region.outer().iter().map(|p| p.x)));
        rings.extend(inner.into_iter().filter(|p| region.contains(p.0) && clear(p.0)).map(|p| vec![p]));
        let points: Vec<V3> = rings.iter().flatten().map(|p| p.1).collect();
        let forward = ring::area(region.outer()) > 0.0;
        let face =
            |[a, b, c]: [usize; 3]| vec![(if forward { [a, b, c] } else { [a, c, b] }).map(|i| points[i]).to_vec()];
        // A pole is a whole edge of the chart.
        let has_area =
            |&[a, b, c]: &[usize; 3]| points[a] != points[b] && points[b] != points[c] && points[c] != points[a];
        triangulate(&rings.iter().map(flat).collect::<Vec<_>>()).into_iter().filter(has_area).map(face).collect()
    }
}
