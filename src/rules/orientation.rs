//! Which way a face looks: up or down, and by the compass.

use ifc_bem_algorithms::geometry::V3;

use crate::{
    ifc::read::Design,
    input::project::{Facing, ProjectFile},
};

/// A face that slopes less than this faces none of the four sides. It is the sine of about 6 degrees.
const NEARLY_LEVEL: f64 = 0.1;
/// One that slopes less than this has no azimuth at all.
const LEVEL: f64 = 1e-4;
const POINTS: [&str; 8] = ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tilt {
    Wall,
    Floor,
    Ceiling,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Compass {
    /// Degrees clockwise from true north to the project's +Y.
    pub north: f64,
}

/// One of the eight points of the compass. They sort clockwise from north.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Direction(usize);

impl Tilt {
    /// A wall leans by up to 30 degrees.
    pub fn of(normal: V3) -> Self {
        match normal.z {
            z if z > 0.5 + 1e-6 => Self::Ceiling,
            z if z < -0.5 - 1e-6 => Self::Floor,
            _ => Self::Wall,
        }
    }
}

impl Compass {
    /// The project file's north counts before the model's.
    pub fn of(design: &Design, project: &ProjectFile) -> Self {
        Self { north: project.north.unwrap_or(design.project.north) }
    }

    /// In degrees clockwise from true north; none for a level face.
    pub fn azimuth(self, normal: V3) -> Option<f64> {
        let degrees = normal.x.atan2(normal.y).to_degrees() + self.north;
        // Rounded first, so that noise does not make north 360.
        (normal.xy().norm() > LEVEL).then(|| ((degrees * 1e3).round() / 1e3).rem_euclid(360.0) + 0.0)
    }

    pub fn direction(self, normal: V3) -> Option<Direction> {
        self.azimuth(normal).map(|azimuth| Direction(((azimuth + 22.5) / 45.0) as usize % POINTS.len()))
    }

    /// The nearest of the four sides.
    pub fn facing(self, normal: V3) -> Option<Facing> {
        self.azimuth(normal).filter(|_| normal.xy().norm() > NEARLY_LEVEL).map(Facing::at)
    }
}

impl Direction {
    pub fn name(self) -> &'static str {
        POINTS[self.0]
    }
}
