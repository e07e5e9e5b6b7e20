//! The keys of a project file. `docs/project.schema.json` is made from these types, with their comments.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::mending::{Acceptance, ElementRule, Neighbour, Patch};
use super::values::{
    AirChanges, Angle, Conductivity, Cooling, Coordinate, Days, FrameShare, FreshAir, Hour, Irradiance, OpaqueU,
    OpeningU, OutdoorTemperature, Passed, Patterns, People, Power, Psi, Recovered, SetPoint, Setback, Share, SolarGain,
    Thickness,
};

pub const VERSION: u32 = 1;

/// Reads from the file, refuses unknown keys, and describes itself to editors.
macro_rules! tables {
    ($($item:item)*) => {$(
        #[derive(Clone, Deserialize)]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        #[serde(deny_unknown_fields)]
        $item
    )*};
}

pub(super) use tables;

/// A rule, and the line on which it begins.
#[derive(Clone, PartialEq)]
pub struct Placed<Rule> {
    pub rule: Rule,
    pub line: usize,
}

tables! {
    /// A modeller's decisions about a building, for ifc-bem.
    pub struct Document {
        /// That of this format: 1.
        pub version: u32,
        /// Any option, by its Python name. A flag on the command line wins. Paths are relative to this file.
        #[serde(default)]
        #[cfg_attr(test, schemars(schema_with = "super::options::schema"))]
        pub options: BTreeMap<String, Spanned<serde_json::Value>>,
        #[serde(default)]
        pub site: Whereabouts,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<RoomRule>"))]
        pub rooms: Vec<Spanned<RoomRule>>,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<SurfaceRule>"))]
        pub surfaces: Vec<Spanned<SurfaceRule>>,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<OpeningRule>"))]
        pub openings: Vec<Spanned<OpeningRule>>,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<ElementRule>"))]
        pub elements: Vec<Spanned<ElementRule>>,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<Patch>"))]
        pub patches: Vec<Spanned<Patch>>,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<Neighbour>"))]
        pub neighbours: Vec<Spanned<Neighbour>>,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<Acceptance>"))]
        pub accepted: Vec<Spanned<Acceptance>>,
        /// One's own programmes, by their names.
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "BTreeMap<String, OwnProgramme>"))]
        pub programmes: BTreeMap<String, Spanned<OwnProgramme>>,
        /// The linear transmittance of each kind of junction, in W/(m K).
        #[serde(default)]
        pub junctions: BTreeMap<JunctionKey, Psi>,
        /// By their names, which --variant takes.
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "BTreeMap<String, Variant>"))]
        pub variants: BTreeMap<String, Spanned<Variant>>,
    }

    /// Rules that come after the others.
    pub struct Variant {
        /// Another variant, whose rules come first.
        #[cfg_attr(test, schemars(with = "Option<String>"))]
        pub like: Option<Spanned<String>>,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<RoomRule>"))]
        pub rooms: Vec<Spanned<RoomRule>>,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<SurfaceRule>"))]
        pub surfaces: Vec<Spanned<SurfaceRule>>,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<OpeningRule>"))]
        pub openings: Vec<Spanned<OpeningRule>>,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<ElementRule>"))]
        pub elements: Vec<Spanned<ElementRule>>,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<Patch>"))]
        pub patches: Vec<Spanned<Patch>>,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<Neighbour>"))]
        pub neighbours: Vec<Spanned<Neighbour>>,
        #[serde(default)]
        #[cfg_attr(test, schemars(with = "Vec<Acceptance>"))]
        pub accepted: Vec<Spanned<Acceptance>>,
        #[serde(default)]
        pub junctions: BTreeMap<JunctionKey, Psi>,
    }

    /// What holds for the site.
    #[derive(Default)]
    pub struct Whereabouts {
        /// Degrees clockwise from true north to the project's +Y.
        pub north: Option<Angle>,
        /// Outdoors, for heat loads, in degrees Celsius.
        pub design_temperature: Option<OutdoorTemperature>,
        /// Air changes an hour at 50 Pa, from a blower door. It takes the place of the programmes' infiltration.
        pub n50: Option<AirChanges>,
    }

    /// What some rooms are for.
    pub struct RoomRule {
        pub r#where: WhichRooms,
        /// What the energy model calls them.
        pub name: Option<String>,
        /// One of the engine's, or one's own.
        pub programme: Option<String>,
        pub r#use: Option<RoomUse>,
        /// Heated rooms with the same name here share a thermostat.
        pub zone: Option<String>,
        /// The dwelling or tenancy that they are summed with. It shares no thermostat.
        pub unit: Option<String>,
        /// The set point when occupied, in degrees Celsius.
        pub heating: Option<SetPoint>,
        /// The set point when occupied, in degrees Celsius; or false for no cooling.
        pub cooling: Option<Cooling>,
    }

    /// All keys must hold.
    #[derive(PartialEq)]
    pub struct WhichRooms {
        /// A space's name, its long name, or the two as they are printed.
        pub name: Option<Patterns>,
        pub storey: Option<Patterns>,
        /// The name of an IfcZone.
        pub group: Option<Patterns>,
        pub global_id: Option<Patterns>,
        /// A point in the room, in metres in project coordinates.
        pub at: Option<[Coordinate; 3]>,
    }

    #[derive(Copy, PartialEq)]
    #[serde(rename_all = "lowercase")]
    pub enum RoomUse {
        Room,
        Unheated,
        Void,
        Outdoor,
    }

    /// What some walls, roofs or floors are like.
    pub struct SurfaceRule {
        pub r#where: WhichSurfaces,
        /// In W/(m2 K), with the surface films and without the soil. The construction keeps its mass.
        pub u_value: Option<OpaqueU>,
        pub insulation: Option<Insulation>,
        /// No heat passes, as through a party wall. With false, a face that was found adiabatic faces the outdoors.
        pub adiabatic: Option<bool>,
    }

    /// All keys must hold.
    pub struct WhichSurfaces {
        pub role: Option<RoleKey>,
        /// The name of the element's type, of the element, or of the construction.
        pub r#type: Option<Patterns>,
        pub facing: Option<Facing>,
        pub storey: Option<Patterns>,
        /// The name or the GlobalId of a room.
        pub room: Option<Patterns>,
        /// That of the element.
        pub global_id: Option<Patterns>,
    }

    #[derive(Copy, PartialEq)]
    pub enum RoleKey {
        #[serde(rename = "outer wall")]
        OuterWall,
        #[serde(rename = "roof")]
        Roof,
        #[serde(rename = "ground floor")]
        GroundFloor,
        #[serde(rename = "ground wall")]
        GroundWall,
        #[serde(rename = "outer floor")]
        OuterFloor,
        #[serde(rename = "partition")]
        Partition,
        #[serde(rename = "inner floor")]
        InnerFloor,
        #[serde(rename = "adiabatic")]
        Adiabatic,
        #[serde(rename = "air boundary")]
        AirBoundary,
    }

    /// The nearest point of the compass, by true north.
    #[derive(Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    #[serde(rename_all = "lowercase")]
    pub enum Facing {
        North,
        East,
        South,
        West,
    }

    /// A layer that is added.
    #[derive(Copy, Debug, PartialEq)]
    pub struct Insulation {
        /// In metres.
        pub thickness: Thickness,
        /// In W/(m K).
        pub conductivity: Conductivity,
        /// Outside, unless this says otherwise.
        pub side: Option<LayerSide>,
    }

    #[derive(Copy, Debug, PartialEq)]
    #[serde(rename_all = "lowercase")]
    pub enum LayerSide {
        Outside,
        Inside,
    }

    /// What some windows or doors are like.
    pub struct OpeningRule {
        pub r#where: WhichOpenings,
        /// The share that is glazing, from 0 to 1.
        pub glazed: Option<Share>,
        /// Of the whole, in W/(m2 K).
        pub u_value: Option<OpeningU>,
        /// Of the glass.
        pub solar_gain: Option<SolarGain>,
        /// The share of the glazing that is frame, and lets no sun in.
        pub frame: Option<FrameShare>,
        /// Outside the glazing.
        pub blinds: Option<BlindsRule>,
        /// The share of the glazing that is opened when it is too warm inside and cooler outside.
        pub opens: Option<Share>,
    }

    #[derive(Copy)]
    pub struct BlindsRule {
        /// The share of the sun that they let through.
        pub passes: Passed,
        /// They are down above so many W/m2 on the window, while the room is warm.
        pub above: Irradiance,
    }

    /// All keys must hold.
    #[derive(PartialEq)]
    pub struct WhichOpenings {
        pub class: Option<OpeningClass>,
        /// The name of its type.
        pub r#type: Option<Patterns>,
        pub name: Option<Patterns>,
        pub facing: Option<Facing>,
        pub storey: Option<Patterns>,
        /// The name or the GlobalId of a room.
        pub room: Option<Patterns>,
        pub global_id: Option<Patterns>,
    }

    #[derive(Copy, PartialEq)]
    #[serde(rename_all = "lowercase")]
    pub enum OpeningClass {
        Window,
        Door,
        /// One to the outside with nothing in it.
        Opening,
    }

    /// What it does not give is as in the programme that it is like.
    pub struct OwnProgramme {
        /// One of the engine's programmes; `generic` if none is given.
        pub like: Option<String>,
        /// The set point when occupied, in degrees Celsius.
        pub heating: Option<SetPoint>,
        /// The set point when occupied, in degrees Celsius; or false for no cooling.
        pub cooling: Option<Cooling>,
        /// For each square metre of floor.
        pub people: Option<People>,
        /// In W/m2.
        pub lights: Option<Power>,
        /// In W/m2.
        pub equipment: Option<Power>,
        /// In litres a second for each square metre of floor.
        pub fresh_air: Option<FreshAir>,
        /// The share of the fresh air's heat that is recovered. It is bypassed when the room needs no heat.
        pub heat_recovery: Option<Recovered>,
        /// In air changes an hour.
        pub infiltration: Option<AirChanges>,
        /// When its use begins and ends, from 0 to 24.
        pub hours: Option<[Hour; 2]>,
        /// On how many days of the week those hours hold: 5, 6 or 7.
        pub days: Option<Days>,
        /// By how many kelvins the set points give way outside its hours.
        pub setback: Option<Setback>,
    }

    #[derive(Copy, PartialEq, Eq, PartialOrd, Ord)]
    #[serde(rename_all = "kebab-case")]
    pub enum JunctionKey {
        Corner,
        Eaves,
        Plinth,
        FloorEdge,
        Partition,
        Balcony,
        Opening,
    }
}

impl JunctionKey {
    pub fn name(self) -> &'static str {
        ["corner", "eaves", "plinth", "floor-edge", "partition", "balcony", "opening"][self as usize]
    }
}

impl Facing {
    const ALL: [Self; 4] = [Self::North, Self::East, Self::South, Self::West];

    /// Of a direction in degrees clockwise from true north. One that is halfway goes to the later.
    pub fn at(azimuth: f64) -> Self {
        Self::ALL[((azimuth + 45.001).rem_euclid(360.0) / 90.0) as usize % 4]
    }

    pub fn name(self) -> &'static str {
        ["north", "east", "south", "west"][self as usize]
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_published_schema_is_that_of_these_types() {
        let schema = serde_json::to_string_pretty(&schemars::schema_for!(super::Document)).unwrap() + "\n";
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/project.schema.json");
        if std::env::var_os("WRITE_SCHEMA").is_some() {
            std::fs::write(path, &schema).unwrap();
        }
        let published = std::fs::read_to_string(path).unwrap().replace('\r', "");
        assert!(published == schema, "run this test with WRITE_SCHEMA=1 to write {path} again");
    }
}
