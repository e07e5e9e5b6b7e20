//! The zone model, in project coordinates.

use serde::Serialize;

use super::boundaries::Shade;

/// What the simulation formats print.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ZoneModel {
    /// What shares a thermostat.
    pub zones: Vec<Zone>,
    /// The surfaces of all rooms. A partition is two, one for each side.
    pub surfaces: Vec<Surface>,
    /// Merged, and set where they were relative to the glass.
    pub shades: Vec<Shade>,
    /// The lines where heat bridges lie, in the order of their rooms.
    pub junctions: Vec<Junction>,
}

/// Rooms that share a thermostat.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Zone {
    /// That of its space, its IfcZone or its storey.
    pub name: String,
    /// Of the same.
    pub global_id: String,
    /// `room` if it is heated, or else `unheated` or `void`.
    #[serde(rename = "use")]
    pub use_: &'static str,
    /// One, unless spaces were grouped.
    pub rooms: Vec<Room>,
    /// The name of its programme; `mixed` if its rooms have several, and none unless it is heated.
    pub programme: Option<String>,
    /// Its set point for heating in the hours of use, in degrees Celsius.
    pub heating: Option<f64>,
    /// The same for cooling; none if it has no cooling.
    pub cooling: Option<f64>,
    /// In air changes an hour; none unless it is heated.
    pub infiltration: Option<f64>,
    /// The share of its fresh air's heat that is recovered; none unless it is heated.
    pub heat_recovery: Option<f64>,
}

/// One closed volume of the zone model.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Room {
    /// The GlobalId of its space, then those of the spaces that were merged into it.
    pub spaces: Vec<String>,
    /// The true one, in square metres.
    pub floor_area: f64,
    /// The true one, in cubic metres.
    pub volume: f64,
    /// The area of columns and other fabric that has this room on all sides.
    pub internal_mass: f64,
    /// In W, steady and with no gains, after EN 12831. None unless it is heated and there is a design temperature.
    pub design_heat_load: Option<f64>,
    /// Through its part of the thermal envelope, in W/K. None if it lies outside that.
    pub heat_loss: Option<f64>,
    /// The name of its dwelling or tenancy.
    pub unit: Option<String>,
    /// Positions among the surfaces.
    pub surfaces: Vec<usize>,
}

/// A face of a room.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Surface {
    /// Within its room, such as `south wall`.
    pub name: String,
    /// The GlobalId of its room's space.
    pub space: String,
    /// The GlobalId of the element that most of it stands for; none for an air boundary.
    pub element: Option<String>,
    /// `wall`, `floor` or `ceiling`.
    pub tilt: &'static str,
    /// The way that it faces out of its room, in degrees clockwise from true north; 0 if it is level.
    pub azimuth: f64,
    /// In degrees from level: 0 for a flat roof, 90 for a wall and 180 for a floor.
    pub slope: f64,
    /// `internal`, `external`, `earth` or `2b`.
    pub side: &'static str,
    /// The position of its other side.
    pub twin: Option<usize>,
    /// The name of its construction.
    pub construction: String,
    /// In W/(m2 K), with the surface films and any soil; none for an air boundary.
    pub u_value: Option<f64>,
    /// Where the construction's values come from, as in the materials table; none for an air boundary.
    pub source: Option<&'static str>,
    /// With its openings, in square metres.
    pub area: f64,
    /// Whether it is a face of the thermal envelope, seen from inside. Adiabatic faces close that too.
    pub in_envelope: bool,
    /// Of such a face, the share of the difference between indoors and outdoors that lies across it.
    pub factor: Option<f64>,
    /// Of such a face, in W/K: with its openings, its heat bridges and that factor.
    pub heat_loss: Option<f64>,
    /// Counter-clockwise, seen from outside its room.
    pub outline: Vec<[f64; 3]>,
    /// Its doors and windows.
    pub openings: Vec<Opening>,
}

/// A door or a window, or a part of one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Opening {
    /// Its GlobalId.
    pub element: String,
    /// `window`, `door`, or `opening` for a hole to the outside.
    pub class: &'static str,
    /// The name of its construction.
    pub construction: String,
    /// In W/(m2 K).
    pub u_value: Option<f64>,
    /// As for a surface.
    pub source: Option<&'static str>,
    /// In square metres.
    pub area: f64,
    /// How far its glass lies behind the outer face of the wall; 0 unless the file shows it.
    pub reveal: f64,
    /// The way round of its surface.
    pub outline: Vec<[f64; 3]>,
    /// Those that the project file gives it.
    pub blinds: Option<Blinds>,
    /// The share of it that is opened to cool its room.
    pub opens: f64,
}

/// Outside a window.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Blinds {
    /// The share of the sun that they let through.
    pub passes: f64,
    /// They are down above so many W/m2 on the window, while the room is warm.
    pub above: f64,
}

/// A straight line where a heat bridge lies.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Junction {
    /// `corner`, `eaves`, `plinth`, `floor-edge`, `partition`, `balcony` or `opening`.
    pub kind: &'static str,
    /// In metres.
    pub length: f64,
    /// The GlobalId of its room's space. Between two rooms, it is that of one inside the envelope if either is.
    pub room: String,
    /// That of its kind in the project file, in W/(m K). The U-values of its rooms' outer surfaces include it.
    pub psi: Option<f64>,
    /// Where it begins and ends.
    pub ends: [[f64; 3]; 2],
}
