//! The materials and constructions of an OSM, and the building's construction set.

use std::{collections::BTreeMap, fmt};

use ifc_bem_algorithms::geometry::max_by;

use super::{
    Named,
    syntax::{Handle, Optional, object},
};
use crate::{
    output::export::{
        idf::kind,
        names::{Names, construction_names},
        summer::{all_blinds, shade_fields},
        text::{Number, listed},
    },
    rules::{glazing::Filling, library::Construction, programmes::MIXING, summer::Blinds},
    stages::energy::{Condition, EnergyModel, Opening, Surface, Tilt},
};

/// What a construction set tells apart: where something lies, and OpenStudio's word for its type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    side: &'static str,
    pub kind: &'static str,
}

const EXTERIOR: &str = "Exterior";
const INTERIOR: &str = "Interior";
const GROUND: &str = "Ground";
const ADIABATIC: &str = "Adiabatic";
/// In the order of a set's fields.
const SURFACES: [&str; 3] = ["Floor", "Wall", "RoofCeiling"];
const OPENINGS: [&str; 8] = [
    "FixedWindow",
    "OperableWindow",
    "Door",
    "GlassDoor",
    "OverheadDoor",
    "Skylight",
    "TubularDaylightDome",
    "TubularDaylightDiffuser",
];

pub struct Constructions {
    all: Vec<Named>,
    /// The set: for each slot, the construction that has the most area there.
    usual: BTreeMap<Slot, usize>,
}

pub fn set() -> Handle {
    Handle::of("construction set")
}

pub fn blinds(blinds: Blinds) -> Handle {
    Handle::of(blinds.name())
}

impl Slot {
    pub fn of(surface: &Surface) -> Self {
        let side = match surface.condition {
            Condition::Outdoors => EXTERIOR,
            Condition::Twin(_) => INTERIOR,
            Condition::Ground => GROUND,
            Condition::Adiabatic => ADIABATIC,
        };
        let kind = match kind(surface) {
            "Roof" | "Ceiling" => "RoofCeiling",
            other => other,
        };
        Self { side, kind }
    }

    pub fn of_opening(surface: &Surface, opening: &Opening) -> Self {
        let kind = match opening.filling {
            Filling::Door | Filling::None => "Door",
            Filling::Window if surface.tilt() == Tilt::Ceiling => "Skylight",
            Filling::Window if opening.opens > 0.0 => "OperableWindow",
            Filling::Window => "FixedWindow",
        };
        Self { kind, ..Self::of(surface) }
    }

    /// A set has one construction for all that is adiabatic, and none for an opening in the earth.
    fn is_in_set(self) -> bool {
        self.side != ADIABATIC && (self.side != GROUND || SURFACES.contains(&self.kind))
    }
}

impl Constructions {
    pub fn new(model: &EnergyModel) -> Self {
        let mut areas = BTreeMap::<Slot, BTreeMap<usize, f64>>::new();
        let mut add = |slot: Slot, construction: usize, area: f64| {
            if slot.is_in_set() && !model.library.is_air(construction) {
                *areas.entry(slot).or_default().entry(construction).or_default() += area;
            }
        };
        for surface in &model.surfaces {
            add(Slot::of(surface), surface.construction, surface.net_area());
            for opening in &surface.openings {
                add(Slot::of_opening(surface, opening), opening.construction, opening.area());
            }
        }
        let largest = |(slot, areas): (Slot, BTreeMap<usize, f64>)| {
            max_by(areas, |(_, area)| area.round()).map(|(construction, _)| (slot, construction))
        };
        let all = construction_names(model, |c| c).into_iter().map(|name| Named::new("construction", name)).collect();
        Self { all, usual: areas.into_iter().filter_map(largest).collect() }
    }

    pub fn handle(&self, construction: usize) -> Handle {
        self.all[construction].handle
    }

    /// Empty where the set gives it, so that a change of the set takes effect.
    pub fn field(&self, slot: Slot, construction: usize) -> Optional<Handle> {
        Optional((self.usual.get(&slot) != Some(&construction)).then(|| self.handle(construction)))
    }

    pub fn write(&self, out: &mut String, model: &EnergyModel) -> fmt::Result {
        let mut names = Names::new(|c| c);
        let mut materials = Vec::new();
        for material in &model.library.materials {
            let Named { name, handle } = Named::new("material", names.give(&material.title(), 64));
            let (class, numbers) = match material.mass {
                Some([density, heat]) => {
                    ("Material", listed(&[material.thickness, material.conductivity(), density, heat]))
                }
                None => ("Material:NoMass", listed(&[material.resistance])),
            };
            object(out, class, handle, name, format_args!("MediumRough, {numbers}"))?;
            materials.push(handle);
        }
        for (construction, Named { name, handle }) in model.library.constructions.iter().zip(&self.all) {
            match construction {
                Construction::Opaque(layers) => {
                    let layers: Vec<String> = layers.iter().map(|&layer| materials[layer].to_string()).collect();
                    object(out, "Construction", *handle, name, format_args!(",\n  {}", layers.join(",\n  ")))?;
                }
                Construction::Glazing { u_value, solar_gain, .. } => {
                    let glass = handle.part("glass");
                    let values = format_args!("{u_value}, {solar_gain}");
                    object(out, "WindowMaterial:SimpleGlazingSystem", glass, names.give(name, 94), values)?;
                    object(out, "Construction", *handle, name, format_args!(",\n  {glass}"))?;
                }
                Construction::Air => {
                    let mixing = format_args!("SimpleMixing, {}", Number(MIXING));
                    object(out, "Construction:AirBoundary", *handle, name, mixing)?;
                }
            }
        }
        for own in all_blinds(model) {
            object(out, "WindowMaterial:Shade", blinds(own), own.name(), shade_fields(own))?;
        }
        self.write_set(out)
    }

    fn write_set(&self, out: &mut String) -> fmt::Result {
        let mut parts = Vec::new();
        let mut part = |class: &str, side: &'static str, noun: &str, kinds: &[&'static str]| {
            let usual = |&kind: &&'static str| self.usual.get(&Slot { side, kind }).map(|&own| self.handle(own));
            let fields: Vec<String> = kinds.iter().map(|kind| Optional(usual(kind)).to_string()).collect();
            let Named { name, handle } = Named::new("set", format!("{side} {noun}"));
            parts.push(handle.to_string());
            object(out, class, handle, name, fields.join(",\n  "))
        };
        for side in [EXTERIOR, INTERIOR, GROUND] {
            part("DefaultSurfaceConstructions", side, "surfaces", &SURFACES)?;
        }
        for side in [EXTERIOR, INTERIOR] {
            part("DefaultSubSurfaceConstructions", side, "openings", &OPENINGS)?;
        }
        let fields = format_args!("{}, , , , , ", parts.join(",\n  "));
        object(out, "DefaultConstructionSet", set(), "Commonest constructions", fields)
    }
}
