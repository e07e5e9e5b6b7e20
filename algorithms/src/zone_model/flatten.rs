//! Makes faces plane again after some of their corners have moved.
//!
//! Each corner of each face is one equation: the point lies on the face's plane. Points and planes both give way, by
//! the least amounts that meet all equations (Gauss and Newton, each step by conjugate gradients).

use std::ops::Range;

use nalgebra::DVectorView;

use super::sheet::MeshFace;
use crate::geometry::{Plane, V3, ring, tolerance::COPLANAR};

/// EnergyPlus warns of a corner that is 0.1 mm from its plane.
const FLAT: f64 = COPLANAR / 10.0;
/// At first the work stays local, and walls stay plumb and floors level.
const STEPS: [Freedom; 7] = [
    Freedom { reach: 1, may_lean: false },
    Freedom { reach: 2, may_lean: false },
    Freedom { reach: 4, may_lean: false },
    Freedom { reach: 8, may_lean: false },
    Freedom { reach: 2, may_lean: true },
    Freedom { reach: 4, may_lean: true },
    Freedom { reach: 8, may_lean: true },
];
const MOST_ITERATIONS: usize = 400;
/// Faces that meet at less than 15 degrees are facets of one surface.
const GENTLE: f64 = 0.966;

struct Freedom {
    /// How many faces away from a warped one planes may give way.
    reach: usize,
    /// Walls may lean, and floors slope.
    may_lean: bool,
}

/// The equations of one step.
#[derive(Default)]
struct System {
    equations: Vec<Equation>,
    /// For each equation, how far its point is behind its plane.
    errors: Vec<f64>,
    /// The numbers of the points that may move.
    points: Vec<usize>,
    planes: Vec<Pivot>,
}

/// The plane of a face that has a loose point.
struct Pivot {
    face: usize,
    /// Its own, among those of the system.
    equations: Range<usize>,
    normal: V3,
    middle: V3,
    /// How readily it shifts and turns: that of a large face less than a point.
    shifts: f64,
    turns: f64,
}

/// Of the points and planes of a system, in its order.
struct Moves {
    points: Vec<V3>,
    planes: Vec<PlaneMove>,
}

struct PlaneMove {
    shift: f64,
    turn: V3,
}

struct Equation {
    /// Its place among the points of the system.
    point: usize,
    /// From the middle of the face, as far as the face may turn that way.
    arm: V3,
}

pub fn flatten<T>(points: &mut [V3], faces: &mut [MeshFace<T>]) {
    give_up_facets(points.len(), faces);
    for Freedom { reach, may_lean } in STEPS {
        let mut free: Vec<bool> = faces.iter().map(|face| !face.is_given_up && face.warp(points) > FLAT).collect();
        if !free.contains(&true) {
            return;
        }
        let mut loose = vec![false; points.len()];
        loosen(faces, &free, &mut loose);
        for _ in 0..reach {
            for (face, free) in faces.iter().zip(&mut free) {
                *free |= !face.is_given_up && face.corners().any(|i| loose[i]);
            }
            loosen(faces, &free, &mut loose);
        }
        let system = System::new(points, faces, &free, &loose, may_lean);
        let moves = system.moves(&solve(|forces| system.effect(forces), system.errors.clone()));
        for (&i, by) in system.points.iter().zip(moves.points) {
            points[i] += by;
        }
        for (pivot, by) in system.planes.iter().zip(moves.planes).filter(|(pivot, _)| free[pivot.face]) {
            let plane = &mut faces[pivot.face].plane;
            *plane = Plane::through(pivot.middle - plane.normal * by.shift, (plane.normal + by.turn).normalize());
        }
    }
    for face in faces {
        face.is_given_up |= face.warp(points) > COPLANAR / 2.0;
    }
}

/// The facets of a free-form surface all but contradict each other, and lose nothing as triangles.
fn give_up_facets<T>(points: usize, faces: &mut [MeshFace<T>]) {
    let leans = |face: &&mut MeshFace<T>| (1e-6..1.0 - 1e-12).contains(&face.plane.normal.z.abs());
    let mut leaning: Vec<&mut MeshFace<T>> = faces.iter_mut().filter(leans).collect();
    if leaning.len() < 3 {
        return;
    }
    let mut normals_at = vec![Vec::new(); points];
    for face in &leaning {
        face.corners().for_each(|corner| normals_at[corner].push(face.plane.normal));
    }
    for face in &mut leaning {
        let is_next_facet = |normal: &&V3| (GENTLE..1.0 - 1e-12).contains(&normal.dot(&face.plane.normal).abs());
        let is_facet = face.corners().any(|corner| normals_at[corner].iter().filter(is_next_facet).count() >= 2);
        face.is_given_up |= is_facet;
    }
}

/// Lets the corners of the free faces move.
fn loosen<T>(faces: &[MeshFace<T>], free: &[bool], loose: &mut [bool]) {
    for (face, _) in faces.iter().zip(free).filter(|(_, free)| **free) {
        face.corners().for_each(|i| loose[i] = true);
    }
}

impl System {
    fn new<T>(points: &[V3], faces: &[MeshFace<T>], free: &[bool], loose: &[bool], may_lean: bool) -> Self {
        let mut system = Self::default();
        let mut places = vec![usize::MAX; points.len()];
        for (number, face) in
            faces.iter().enumerate().filter(|(_, face)| !face.is_given_up && face.corners().any(|i| loose[i]))
        {
            let outline: Vec<V3> = face.rings[0].iter().map(|&i| points[i as usize]).collect();
            let middle = face.plane.project(ring::mean(&outline));
            let normal = face.plane.normal;
            let first = system.equations.len();
            for i in face.corners().filter(|&i| loose[i]) {
                if places[i] == usize::MAX {
                    places[i] = system.points.len();
                    system.points.push(i);
                }
                let arm = match (face.plane.project(points[i]) - middle, normal.z.abs()) {
                    (arm, upward) if !may_lean && upward < 1e-9 => arm.xy().push(0.0),
                    (_, upward) if !may_lean && upward > 1.0 - 1e-12 => V3::zeros(),
                    (arm, _) => arm,
                };
                system.equations.push(Equation { point: places[i], arm });
                system.errors.push(-face.plane.distance(points[i]));
            }
            let spread =
                outline.iter().map(|point| (point - middle).norm_squared()).sum::<f64>() / outline.len() as f64;
            let shifts = if free[number] { 1.0 / (1.0 + ring::vector_area(&outline).norm()) } else { 0.0 };
            let equations = first..system.equations.len();
            system.planes.push(Pivot {
                face: number,
                equations,
                normal,
                middle,
                shifts,
                turns: shifts / spread.max(1e-4),
            });
        }
        system
    }

    /// What some forces on the equations cause.
    fn moves(&self, forces: &[f64]) -> Moves {
        let mut points = vec![V3::zeros(); self.points.len()];
        let mut planes = Vec::with_capacity(self.planes.len());
        for pivot in &self.planes {
            let mut push = 0.0;
            let mut torque = V3::zeros();
            for (equation, &force) in
                self.equations[pivot.equations.clone()].iter().zip(&forces[pivot.equations.clone()])
            {
                points[equation.point] += pivot.normal * force;
                push += force;
                torque += equation.arm * force;
            }
            planes.push(PlaneMove { shift: pivot.shifts * push, turn: torque * pivot.turns });
        }
        Moves { points, planes }
    }

    /// What those moves do to each equation.
    fn effect(&self, forces: &[f64]) -> Vec<f64> {
        let moves = self.moves(forces);
        // This term keeps the moves small where the equations all but contradict each other.
        let mut effects: Vec<f64> = forces.iter().map(|force| 1e-6 * force).collect();
        for (pivot, plane) in self.planes.iter().zip(&moves.planes) {
            for (equation, effect) in
                self.equations[pivot.equations.clone()].iter().zip(&mut effects[pivot.equations.clone()])
            {
                *effect +=
                    pivot.normal.dot(&moves.points[equation.point]) + plane.shift + plane.turn.dot(&equation.arm);
            }
        }
        effects
    }
}

/// Conjugate gradients, for a symmetric positive operator.
fn solve(operator: impl Fn(&[f64]) -> Vec<f64>, mut residual: Vec<f64>) -> Vec<f64> {
    let dot = |a: &[f64], b: &[f64]| DVectorView::from(a).dot(&DVectorView::from(b));
    let mut solution = vec![0.0; residual.len()];
    let mut direction = residual.clone();
    let mut size = dot(&residual, &residual);
    for _ in 0..MOST_ITERATIONS {
        if residual.iter().all(|error| error.abs() < FLAT / 4.0) {
            break;
        }
        let image = operator(&direction);
        let length = size / dot(&direction, &image);
        solution.iter_mut().zip(&direction).for_each(|(x, d)| *x += length * d);
        residual.iter_mut().zip(&image).for_each(|(r, i)| *r -= length * i);
        let before = std::mem::replace(&mut size, dot(&residual, &residual));
        direction.iter_mut().zip(&residual).for_each(|(d, r)| *d = r + size / before * *d);
    }
    solution
}
