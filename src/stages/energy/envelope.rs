//! The thermal envelope: one closed surface round the heated rooms and the voids among them.

use ifc_bem_algorithms::{
    building::{Building, Class},
    cbip::Boundary,
    ids::{IndexSlice, IndexVec, SpaceId},
};

use super::{
    Condition, Surface, Surfaces,
    balance::{Outside, temperatures},
};
use crate::{
    ifc::space::{Space, Use},
    rules::library::Library,
};

/// A lining ties a void to its room this many times as closely as its U-value says. It outweighs any bare fabric.
const LINING: f64 = 20.0;

/// Where a room lies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Heated,
    /// Inside the envelope, with no thermostat.
    Void,
    /// Outside it: an unheated room, or a cold void.
    Unheated,
}

pub type Places = IndexVec<SpaceId, Place>;

/// What lies behind a surface.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Beyond {
    Outdoors,
    Earth,
    Unheated,
    Adiabatic,
    Void,
    Heated,
}

/// How closely surfaces tie rooms together.
pub struct Ties<'a> {
    pub building: &'a Building,
    pub boundaries: &'a [Boundary],
    pub spaces: &'a IndexSlice<SpaceId, [Space]>,
    pub library: &'a Library,
}

impl Place {
    pub fn is_inside(self) -> bool {
        self != Self::Unheated
    }

    pub fn name(self) -> &'static str {
        ["heated", "void", "unheated"][self as usize]
    }
}

impl Beyond {
    pub fn of(surface: &Surface, surfaces: &Surfaces, places: &Places) -> Self {
        match surface.condition {
            Condition::Outdoors => Self::Outdoors,
            Condition::Ground => Self::Earth,
            Condition::Adiabatic => Self::Adiabatic,
            Condition::Twin(twin) => match places[surfaces[twin].space] {
                Place::Heated => Self::Heated,
                Place::Void => Self::Void,
                Place::Unheated => Self::Unheated,
            },
        }
    }

    /// The first four are the account's words.
    pub fn name(self) -> &'static str {
        ["outdoors", "earth", "unheated", "adiabatic", "void", "heated"][self as usize]
    }
}

/// Whether a boundary crosses no more than a false ceiling, a raised floor or a casing.
pub fn is_lining(building: &Building, boundary: &Boundary) -> bool {
    let mut elements = boundary.layers.iter().filter_map(|layer| layer.element);
    elements.all(|element| building.elements[element].class == Class::Covering)
}

impl Ties<'_> {
    /// As W/K, but far more for a hole, and for a lining that does not insulate: neither is anybody's envelope.
    pub fn strength(&self, surface: &Surface) -> f64 {
        let is_slight = matches!(surface.condition, Condition::Twin(_))
            && !self.library.is_insulated(surface.construction)
            && (self.library.is_air(surface.construction)
                || is_lining(self.building, &self.boundaries[surface.boundary]));
        surface.conductance(self.library) * if is_slight { LINING } else { 1.0 }
    }

    /// A void is inside if it is tied more closely to the heated rooms than to the outside and to unheated rooms. So it is
    /// on the warm side of the insulation, or has none and only a lining before it.
    pub fn places(&self, surfaces: &Surfaces) -> Places {
        let fixed = |space: SpaceId| match self.spaces[space].purpose {
            Use::Room => Some(1.0),
            Use::Void => None,
            _ => Some(0.0),
        };
        let cold = Outside { air: 0.0, earth: 0.0 };
        let warmth = temperatures(self.spaces.len(), surfaces, cold, fixed, |surface| self.strength(surface));
        let place = |(space, warmth): (&Space, f64)| match space.purpose {
            Use::Room => Place::Heated,
            Use::Void if warmth > 0.5 => Place::Void,
            _ => Place::Unheated,
        };
        self.spaces.iter().zip(warmth).map(place).collect()
    }
}

/// Tells each surface whether it is a face of the envelope.
pub fn mark(places: &Places, surfaces: &mut Surfaces) {
    for id in surfaces.indices() {
        let surface = &surfaces[id];
        let leads_out = !matches!(Beyond::of(surface, surfaces, places), Beyond::Void | Beyond::Heated);
        surfaces[id].in_envelope = leads_out && places[surface.space].is_inside() && !surface.is_edge;
    }
}
