//! The main direction of a building, a room or a solid: the one that most of its walls follow or cross squarely.

use std::f64::consts::FRAC_PI_2;

use super::{Polygon, V3, max_by};

/// A quarter turn has this many sectors. Walls in sectors side by side vote together, so that noise splits no vote.
const SECTORS: usize = 180;
/// The sine of the lean up to which a face is a wall.
const UPRIGHT: f64 = 0.1;

/// The walls of one sector.
#[derive(Clone, Copy, Default)]
struct Vote {
    area: f64,
    /// The area and the normal of the largest.
    largest: f64,
    normal: V3,
}

/// The level normal of the largest wall in the main direction. It turns with the faces.
pub fn bearing<'a>(faces: impl IntoIterator<Item = &'a Polygon>) -> V3 {
    let mut votes = [Vote::default(); SECTORS];
    for face in faces.into_iter().filter(|face| face.plane.normal.z.abs() < UPRIGHT) {
        let normal = face.plane.normal;
        let angle = normal.y.atan2(normal.x).rem_euclid(FRAC_PI_2);
        let vote = &mut votes[(angle / FRAC_PI_2 * SECTORS as f64).round() as usize % SECTORS];
        let area = face.area();
        vote.area += area;
        if area > vote.largest * (1.0 + 1e-7) {
            vote.largest = area;
            vote.normal = normal;
        }
    }
    let about = |sector: usize| [SECTORS - 1, 0, 1].map(|step| &votes[(sector + step) % SECTORS]);
    let used = (0..SECTORS).filter(|&sector| votes[sector].area > 0.0);
    let best = max_by(used, |&sector| about(sector).iter().map(|vote| vote.area).sum());
    let wall = best.and_then(|sector| max_by(about(sector), |vote| vote.largest));
    wall.map_or(V3::x(), |wall| wall.normal.xy().normalize().push(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Plane;

    /// An upright wall 1 m high that looks in a direction.
    fn wall(degrees: f64, length: f64) -> Polygon {
        let normal = V3::new(degrees.to_radians().cos(), degrees.to_radians().sin(), 0.0);
        let along = V3::z().cross(&normal) * length;
        Polygon::new([V3::zeros(), along, along + V3::z(), V3::z()], Plane::through(V3::zeros(), normal))
    }

    #[test]
    fn walls_that_noise_has_turned_a_little_outvote_a_longer_one_at_any_turn() {
        for step in 0..400 {
            let turn = 0.93 * f64::from(step);
            let walls =
                [wall(turn + 30.0, 9.0), wall(turn - 0.02, 4.0), wall(turn + 90.0, 5.0), wall(turn + 180.02, 3.0)];
            assert!((bearing(&walls) - walls[2].plane.normal).norm() < 1e-12, "{turn}");
        }
    }
}
