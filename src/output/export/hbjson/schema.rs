//! The objects of Honeybee's schema that hold geometry. Their fields are written in this order.

use std::borrow::Cow;

use serde::Serialize;
use serde_json::{Value, value::RawValue};

use super::Provenance;

/// Honeybee takes a face or a shade with fewer square metres than its usual tolerance for a fault.
pub const LEAST_AREA: f64 = 0.011;

#[derive(Serialize)]
#[serde(tag = "type")]
pub struct Model<'a, Rooms> {
    pub identifier: &'static str,
    pub display_name: &'a str,
    pub units: &'static str,
    pub tolerance: f64,
    pub angle_tolerance: f64,
    pub user_data: ModelData<'a>,
    pub properties: ModelProperties,
    pub orphaned_shades: Vec<Shade<'a, Vec<[f64; 3]>>>,
    pub rooms: Rooms,
}

#[derive(Serialize)]
pub struct ModelData<'a> {
    pub global_id: &'a str,
    pub turned: f64,
    pub offset: [f64; 3],
    pub made_by: &'a Provenance,
    /// For each month, behind the soil. Honeybee does not read them; they are for other tools.
    pub ground_temperatures: [f64; 12],
}

#[derive(Serialize)]
#[serde(tag = "type")]
pub struct ModelProperties {
    pub energy: Value,
}

#[derive(Serialize)]
#[serde(tag = "type")]
pub struct Room<'a> {
    pub identifier: String,
    pub display_name: String,
    pub user_data: RoomData<'a>,
    pub properties: RoomPropertiesAbridged<'a>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub exclude_floor_area: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub zone: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub story: Option<String>,
    pub faces: Vec<Face<'a>>,
}

#[derive(Serialize)]
pub struct RoomData<'a> {
    pub global_id: &'a str,
    pub floor_area: f64,
    pub volume: f64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub merged: Vec<&'a str>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
pub struct RoomPropertiesAbridged<'a> {
    pub energy: RoomEnergyPropertiesAbridged<'a>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
pub struct RoomEnergyPropertiesAbridged<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub program_type: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hvac: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub infiltration: Option<Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fans: Vec<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window_vent_control: Option<Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub internal_masses: Vec<InternalMassAbridged>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
pub struct InternalMassAbridged {
    pub identifier: String,
    pub construction: String,
    pub area: f64,
}

#[derive(Serialize)]
#[serde(tag = "type")]
pub struct Face<'a> {
    pub identifier: String,
    pub display_name: &'a str,
    pub user_data: Source<'a>,
    pub properties: Properties,
    pub face_type: &'static str,
    pub geometry: Face3D<Spelled>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub apertures: Vec<Opening<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub doors: Vec<Opening<'a>>,
    pub boundary_condition: BoundaryCondition,
}

/// An Aperture or a Door.
#[derive(Serialize)]
pub struct Opening<'a> {
    pub r#type: &'static str,
    pub identifier: String,
    pub display_name: String,
    pub user_data: Source<'a>,
    pub properties: Properties,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_operable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outdoor_shades: Option<Vec<Shade<'a, Spelled>>>,
    pub geometry: Face3D<Spelled>,
    pub boundary_condition: BoundaryCondition,
}

#[derive(Serialize)]
#[serde(tag = "type")]
pub struct Shade<'a, Points> {
    pub identifier: String,
    pub properties: Properties,
    pub geometry: Face3D<Points>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub user_data: Option<Source<'a>>,
}

/// What something is in the IFC file.
#[derive(Serialize)]
pub struct Source<'a> {
    pub global_id: Cow<'a, str>,
}

/// Those of a face, an opening or a shade.
#[derive(Serialize)]
pub struct Properties {
    pub r#type: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub energy: Option<EnergyProperties>,
}

impl Properties {
    pub const SHADE: Self = Self { r#type: "ShadePropertiesAbridged", energy: None };
}

#[derive(Serialize)]
pub struct EnergyProperties {
    pub r#type: &'static str,
    pub construction: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vent_opening: Option<Value>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
pub struct Face3D<Points> {
    pub boundary: Points,
}

/// A list of points, with their numbers spelled as the other text formats spell them.
pub type Spelled = Box<RawValue>;

#[derive(Serialize)]
#[serde(tag = "type")]
pub enum BoundaryCondition {
    Outdoors,
    #[serde(rename = "Outdoors")]
    Sheltered {
        sun_exposure: bool,
        wind_exposure: bool,
    },
    /// The temperature of the outer face itself: a number, or `Autocalculate` for that of the outdoor air.
    OtherSideTemperature {
        temperature: Value,
    },
    Adiabatic,
    /// The identifiers of what lies on the other side, from the smallest to its room.
    Surface {
        boundary_condition_objects: Vec<String>,
    },
}
