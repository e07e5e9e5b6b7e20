//! The surface films of ISO 6946, and so the U-value that some layers have where they lie.

use std::cmp::Ordering;

use ifc_bem_algorithms::{
    cbip::{Boundary, Side},
    ids::{IndexSlice, SpaceId},
};

use super::orientation::Tilt;
use crate::ifc::space::{Space, Use};

/// Resistances in hundredths of a m2 K/W: indoors, by the way that the heat flows, and outdoors.
const UPWARD: u8 = 10;
const SIDEWAYS: u8 = 13;
const DOWNWARD: u8 = 17;
const OUTDOORS: u8 = 4;

/// Those on the two sides of a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Films {
    inner: u8,
    outer: u8,
}

impl Films {
    /// Those of an outer wall. The U-value of a door or a window is rated with them, wherever it lies.
    pub const RATED: Self = Self { inner: SIDEWAYS, outer: OUTDOORS };
    /// Where heat may flow either way.
    pub const INDOORS: Self = Self { inner: SIDEWAYS, outer: SIDEWAYS };

    pub fn to_outdoors(tilt: Tilt) -> Self {
        Self { inner: leaving(tilt), outer: OUTDOORS }
    }

    /// The film on the ground's own surface counts with the soil.
    pub fn to_earth(tilt: Tilt) -> Self {
        Self { inner: leaving(tilt), outer: 0 }
    }

    /// Between rooms of two uses. `tilt` is as the first sees it.
    pub fn between(tilt: Tilt, own: Use, other: Use) -> Self {
        let film = match (warmth(own).cmp(&warmth(other)), tilt) {
            (Ordering::Equal, _) | (_, Tilt::Wall) => SIDEWAYS,
            (Ordering::Greater, _) => leaving(tilt),
            (Ordering::Less, Tilt::Floor) => UPWARD,
            (Ordering::Less, Tilt::Ceiling) => DOWNWARD,
        };
        Self { inner: film, outer: film }
    }

    pub fn of_boundary(spaces: &IndexSlice<SpaceId, [Space]>, boundary: &Boundary) -> Self {
        let tilt = Tilt::of(boundary.basis.normal);
        match boundary.side {
            Side::External => Self::to_outdoors(tilt),
            Side::Earth => Self::to_earth(tilt),
            Side::Internal(other) => {
                Self::between(tilt, spaces[boundary.on.space].purpose, spaces[other.space].purpose)
            }
            Side::Adiabatic => Self::INDOORS,
        }
    }

    /// In W/(m2 K), of layers that have this resistance.
    pub fn u_value(self, resistance: f64) -> f64 {
        1.0 / (self.resistance() + resistance)
    }

    /// The resistance that layers need for a U-value. It is negative if the films alone have more.
    pub fn layers_for(self, u_value: f64) -> f64 {
        1.0 / u_value - self.resistance()
    }

    /// What the outer film gains behind a cladding, where the air is as still as indoors.
    pub fn shelter(self) -> f64 {
        f64::from(self.inner.saturating_sub(self.outer)) / 100.0
    }

    fn resistance(self) -> f64 {
        f64::from(self.inner + self.outer) / 100.0
    }
}

/// For heat that leaves a room through a face.
fn leaving(tilt: Tilt) -> u8 {
    match tilt {
        Tilt::Wall => SIDEWAYS,
        Tilt::Floor => DOWNWARD,
        Tilt::Ceiling => UPWARD,
    }
}

/// In winter, as a rank.
fn warmth(purpose: Use) -> u8 {
    match purpose {
        Use::Room => 2,
        Use::Void => 1,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sums_are_those_of_the_standard_from_either_side() {
        let sums = [
            (Films::to_outdoors(Tilt::Ceiling), 0.14),
            (Films::to_outdoors(Tilt::Wall), 0.17),
            (Films::to_outdoors(Tilt::Floor), 0.21),
            (Films::between(Tilt::Ceiling, Use::Room, Use::Void), 0.20),
            (Films::between(Tilt::Floor, Use::Void, Use::Room), 0.20),
            (Films::between(Tilt::Wall, Use::Room, Use::Unheated), 0.26),
            (Films::between(Tilt::Floor, Use::Room, Use::Room), 0.26),
            (Films::between(Tilt::Floor, Use::Room, Use::Unheated), 0.34),
            (Films::between(Tilt::Ceiling, Use::Unheated, Use::Room), 0.34),
        ];
        for (films, sum) in sums {
            assert_eq!(films.resistance(), sum);
        }
    }
}
