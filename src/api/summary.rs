//! What a run did, for people and for scripts.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::{Account, Decision, Finding};

/// The figures of a run. It serializes to the JSON that `--json` prints, and displays as the plain summary.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of this layout. Fields may be added within a version.
    pub version: u32,
    /// As the file's header names it.
    pub schema: String,
    /// The elements of fabric that were read.
    pub elements: usize,
    /// The products whose faces had to be turned or closed.
    pub repaired: usize,
    /// The products that faceting changed.
    pub faceted: Vec<Faceted>,
    /// The spaces that the result has.
    pub spaces: Vec<SpaceSummary>,
    /// The spaces of the input that the result does not have.
    pub spaces_removed: usize,
    /// The gaps up to the tolerance that were closed.
    pub gaps_closed: usize,
    /// The length of isolated segments of all spaces, in metres.
    pub lis: f64,
    /// The GlobalIds of spaces that are not watertight, or that their boundaries do not cover.
    pub unclosed_spaces: Vec<String>,
    /// The boundaries of spaces, by class: `internal`, `external`, `earth`, `virtual` and `2b` cover the spaces, and
    /// `window`, `door` and `opening` lie on those. A partition counts once for each side.
    pub boundaries: BTreeMap<&'static str, Tally>,
    /// The counts of the eight element types of CBIP. A pair of boundaries is one element.
    pub element_types: BTreeMap<&'static str, usize>,
    /// What decided where the earth begins: `terrain`, `ground-level` or `storey`.
    pub ground_rule: Option<&'static str>,
    /// The height of the ground in project coordinates, unless a terrain gave it or each building has its own.
    pub ground_level: Option<f64>,
    /// What an export assumed and changed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub export: Option<ExportSummary>,
    /// What the rules decided from materials, shapes and names, with their evidence.
    pub decisions: Vec<Decision>,
    /// Worst first.
    pub warnings: Vec<Finding>,
}

/// A product that faceting changed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Faceted {
    /// Its GlobalId.
    pub global_id: String,
    /// Its class in the input.
    pub class: String,
    /// `faceted`, `refitted` or `deepened`.
    pub action: &'static str,
}

/// A space of the result.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SpaceSummary {
    /// Its GlobalId.
    pub global_id: String,
    /// Its Name, usually a number.
    pub name: Option<String>,
    /// Its LongName.
    pub long_name: Option<String>,
    /// The name of its storey.
    pub storey: Option<String>,
    /// `drawn`, `refitted` or `generated`.
    pub origin: &'static str,
    /// `room`, `unheated`, `void`, `outdoor` or `area`.
    #[serde(rename = "use")]
    pub use_: &'static str,
    /// Why it has that use.
    pub use_reason: &'static str,
    /// In square metres.
    pub floor_area: f64,
    /// In cubic metres.
    pub volume: f64,
    /// That of its shape in the IFC file, where it is simulated in another.
    pub drawn_volume: Option<f64>,
    /// The length of its isolated segments, in metres.
    pub lis: f64,
}

/// A number of surfaces and their area.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// How many.
    pub count: usize,
    /// In square metres.
    pub area: f64,
}

/// What an export assumed and changed.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ExportSummary {
    /// The zones, which are the spaces that were kept unless those were grouped.
    pub zones: usize,
    /// The surfaces written, with windows and doors.
    pub surfaces: usize,
    /// The shading surfaces written.
    pub shades: usize,
    /// The constructions written.
    pub constructions: usize,
    /// The materials written.
    pub materials: usize,
    /// Those of them with a thermal value that neither the file nor the table gave.
    pub assumed_materials: usize,
    /// By how much simplifying changed the area of opaque surfaces, in square metres.
    pub area_changed: f64,
    /// The same for windows and doors.
    pub opening_area_changed: f64,
    /// The project coordinates of the export's zero, in metres. Its z is the ground, and a model far from the origin is moved to it.
    pub offset: [f64; 3],
    /// Its area, its heat loss, and how much of it is assumed.
    pub envelope: EnvelopeSummary,
    /// None unless the project file or the weather gives a design temperature.
    pub design_heat_load: Option<DesignHeatLoad>,
    /// How the zone model differs from the boundaries; nothing for an exact export.
    pub changes: Option<Changes>,
    /// Its audit against the file.
    pub account: Account,
}

/// The thermal envelope: the closed surface round the heated rooms and the voids among them.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct EnvelopeSummary {
    /// In square metres, with its openings and its adiabatic faces.
    pub area: f64,
    /// The share of what is not adiabatic, from 0 to 1, whose construction has a value that neither the file nor the table gave.
    pub assumed_share: f64,
    /// What is lost through it, directly or by way of unheated rooms, in W/K: with the soil and with the heat bridges
    /// that have a ψ, and without air change.
    pub heat_loss: f64,
}

/// What the heated rooms lose on a steady cold day with no sun and no gains, after EN 12831.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct DesignHeatLoad {
    /// Outdoors, in degrees Celsius.
    pub temperature: f64,
    /// By transmission and air change. What passes between heated rooms is not in it.
    pub watts: f64,
}

/// What moved, merged or went on the way from the boundaries to the zone model.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Changes {
    /// What the faces enclose, in cubic metres. Each zone states its true volume, whatever this is.
    pub volume: Kept,
    /// Against outdoor air and earth, with doors and windows, in square metres.
    pub envelope: Kept,
    /// Between zones, one side.
    pub partitions: Kept,
    /// Windows to the outdoors.
    pub glazing: Kept,
    /// The heat loss of the opaque envelope in W/(m2 K).
    pub mean_u: Kept,
    /// How far the boundaries that have a face moved, in metres: the mean by area.
    pub mean_move: f64,
    /// The same for the one that moved farthest.
    pub largest_move: f64,
    /// The boundaries that have no face: columns, reveals, small steps.
    pub dropped: Tally,
    /// The area of those that became internal mass.
    pub internal_mass: f64,
    /// The GlobalIds of the spaces that were too small to keep, and became a part of a neighbour.
    pub merged_spaces: Vec<String>,
}

/// One figure, before and after simplifying, or in two revisions.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Kept {
    /// Of the boundaries, or of the first revision.
    pub before: f64,
    /// Of the zone model, or of the second revision.
    pub after: f64,
}
