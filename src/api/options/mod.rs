//! What a run may be told. Each option is declared here, and nowhere else.
//!
//! An entry reads `name: Type = default => { ... }`, with the fields of [`About`] in the braces. From it follow the
//! field of [`Options`], its default and its check, the flag `--name` with its help, and the keyword that Python's
//! functions take. A test says which line Python's type hints then need.

mod choices;
pub mod declaration;
pub mod field;
mod keywords;

use std::path::PathBuf;

use ifc_bem_algorithms::{asg, cbip, facet::Fineness, zone_model};

use crate::{Error, ProjectSource};
pub use choices::{Envelope, Method, Period, SpaceMode, Voids, Zoning};
use declaration::{About, Declaration, Group, Limit, Switch, declarations, options};

options! {
    /// A modeller's decisions. Its `[options]` fill in those that are left at their defaults here.
    project: Option<ProjectSource> = None => {
        group: Group::Project,
        help: "Take your decisions from a project file, as `engine init` writes one; {name} stands for the input's name",
        value_name: "TOML",
    }

    /// The variant of the project file whose rules come after its others.
    variant: Option<String> = None => {
        group: Group::Project,
        help: "Add the rules of a variant of the project file",
        value_name: "NAME",
    }

    /// Steps, niches and offsets smaller than this go from the zone model.
    detail: f64 = 0.2 => {
        group: Group::Zones,
        help: "Steps, niches and offsets smaller than this go, in metres",
        value_name: "METRES",
        limit: Limit::Range(0.0..=1.0),
    }

    /// Where the zone model's envelope lies.
    envelope: Envelope = Envelope::Inner => {
        group: Group::Zones,
        help: "Where outer walls, roofs and ground floors lie",
        value_name: "FACE",
    }

    /// What shares a thermostat.
    zones: Zoning = Zoning::Space => {
        group: Group::Zones,
        help: "What shares a thermostat: each space, each IfcZone, each storey, or neighbours of one programme and direction",
        value_name: "WHAT",
    }

    /// Whether ceiling voids and shafts are zones, or parts of their rooms.
    voids: Voids = Voids::Keep => {
        group: Group::Zones,
        help: "Keep ceiling voids and shafts as zones, or merge them into their rooms",
        value_name: "WHAT",
    }

    /// Deep rooms are cut into a core and a zone of this depth along each facade.
    perimeter: Option<f64> = None => {
        group: Group::Zones,
        help: "Cut deep rooms into a core and a zone along each facade, this deep, in metres",
        value_name: "METRES",
        limit: Limit::Range(1.5..=50.0),
    }

    /// Simulators get the boundaries themselves, in place of the zone model.
    exact: bool = false => {
        group: Group::Zones,
        help: "Export the boundaries themselves, with every column and reveal",
        conflicts_with: &["detail", "envelope"],
    }

    /// The period whose U-values bare fabric, and windows with no value, are brought to.
    typical: Period = Period::None => {
        group: Group::Zones,
        help: "Bring bare fabric, and windows with no value, to the U-values of a period",
        value_name: "PERIOD",
    }

    /// Other trades' files of the same building. `Model::open` reads them.
    with: Vec<PathBuf> = Vec::new() => {
        group: Group::Reading,
        help: "Read another trade's file as a part of the same building; may be repeated",
        value_name: "OTHER",
    }

    /// IFC classes that count as fabric besides the usual ones.
    include: Vec<String> = Vec::new() => {
        group: Group::Reading,
        help: "Count an IFC class as fabric too, such as IfcStair",
        value_name: "CLASS",
        limit: Limit::IfcClasses,
    }

    /// IFC classes that do not count as fabric.
    exclude: Vec<String> = Vec::new() => {
        group: Group::Reading,
        help: "Do not count an IFC class as fabric, such as IfcCovering",
        value_name: "CLASS",
        limit: Limit::IfcClasses,
    }

    /// The largest input, unpacked, in megabytes.
    max_size: u64 = 1000 => {
        group: Group::Reading,
        help: "The largest input, unpacked, in megabytes",
        value_name: "MB",
        limit: Limit::Range(1.0..=1e6),
    }

    /// The angle that one facet of a curve spans.
    angle: f64 = 5.0 => {
        group: Group::Reading,
        help: "The angle that one facet of a curve spans, in degrees",
        value_name: "DEGREES",
        limit: Limit::Range(0.1..=90.0),
    }

    /// The farthest that a facet may lie from its curve.
    max_deviation: f64 = 0.025 => {
        group: Group::Reading,
        help: "The farthest that a facet may lie from its curve, in metres",
        value_name: "METRES",
        limit: Limit::Range(0.0001..=100.0),
    }

    /// The narrowest facet wanted.
    min_facet: f64 = 0.1 => {
        group: Group::Reading,
        help: "The narrowest facet wanted, in metres; widens the angle up to 22.5 degrees",
        value_name: "METRES",
        limit: Limit::Range(0.0..=100.0),
    }

    /// Equal pieces an arc, in place of the three options above.
    segments: Option<u32> = None => {
        group: Group::Reading,
        help: "Cut each arc into N equal pieces, in place of the three options above",
        value_name: "N",
        limit: Limit::Range(1.0..=1000.0),
    }

    /// What becomes of drawn spaces.
    spaces: SpaceMode = SpaceMode::Keep => {
        group: Group::Mode,
        switches: &[
            Switch { word: "replace", help: "Drop the drawn spaces, and give their names to the generated ones" },
            Switch { word: "refit", help: "Keep each drawn space, and give it its share of the true cavity" },
        ],
    }

    /// How spaces and boundaries are derived.
    method: Method = Method::Robust => {
        group: Group::Rooms,
        help: "The engine's own method, or ASG and CBIP as the papers give them",
        value_name: "METHOD",
    }

    /// Gaps up to this wide are closed without a warning.
    tolerance: f64 = 0.01 => {
        group: Group::Rooms,
        help: "Close gaps up to this wide without a warning, in metres",
        value_name: "METRES",
        limit: Limit::Range(0.0..=0.5),
    }

    /// Smaller cavities, in cubic metres, are no spaces.
    min_volume: f64 = 0.5 => {
        group: Group::Rooms,
        help: "The smallest cavity that is a space, in cubic metres",
        value_name: "M3",
        limit: Limit::Range(0.0..=1e6),
    }

    /// Holes in the envelope up to this many square metres are readily closed, and larger ones before large rooms.
    max_hole: f64 = 15.0 => {
        group: Group::Rooms,
        help: "Holes in the envelope up to this size are readily closed, and larger ones only before large rooms; in square metres",
        value_name: "M2",
        limit: Limit::Range(0.0..=1e4),
    }

    /// Patterns of the names or GlobalIds of spaces that are heated rooms, whatever they seem. `*` is any text.
    heated: Vec<String> = Vec::new() => {
        group: Group::Rooms,
        help: "Heat the spaces whose name or GlobalId matches, whatever they seem to be; * is any text",
        value_name: "PATTERN",
    }

    /// The same for spaces that have no thermostat.
    unheated: Vec<String> = Vec::new() => {
        group: Group::Rooms,
        help: "Give the spaces whose name or GlobalId matches no thermostat",
        value_name: "PATTERN",
    }

    /// Thicker fabric gives 2b boundaries.
    max_thickness: f64 = 1.2 => {
        group: Group::Boundaries,
        help: "The thickest fabric that conducts, in metres; thicker is 2b",
        value_name: "METRES",
        limit: Limit::Range(0.001..=20.0),
    }

    /// Enclosed air up to this deep is looked through.
    max_gap: f64 = 1.5 => {
        group: Group::Boundaries,
        help: "The deepest enclosed air to look through, in metres",
        value_name: "METRES",
        limit: Limit::Range(0.0..=20.0),
    }

    /// The height of the ground in project coordinates, for a site with no terrain.
    ground_level: Option<f64> = None => {
        group: Group::Boundaries,
        help: "The height of the ground where the site has no terrain, in metres [default: from the model]",
        value_name: "Z",
        limit: Limit::Range(-1e7..=1e7),
    }

    /// An IDF export holds no location, design days, loads or outputs.
    geometry_only: bool = false => {
        group: Group::Export,
        help: "Leave the location, design days, loads and outputs out of an IDF",
    }

    /// An EPW file that gives exports their site, ground temperatures and design days. Each run reads it.
    weather: Option<PathBuf> = None => {
        group: Group::Export,
        help: "Take the site, ground temperatures and design days from an EPW file, and from the DDY file beside it",
        value_name: "EPW",
    }

    /// A table of thermal values, as `Outcome::write_materials` writes it. Each run reads it.
    materials: Option<PathBuf> = None => {
        group: Group::Table,
        help: "Take thermal values from a table that `engine materials` wrote, and that you edited",
        value_name: "CSV",
    }
}

impl Options {
    /// Checks that every value makes sense. Each run does this first.
    pub fn validate(&self) -> Result<(), Error> {
        // A declaration reaches its field only by a mutable borrow.
        let mut copy = self.clone();
        for declaration in declarations() {
            declaration.check(&mut copy)?;
        }
        if self.method == Method::Published && self.spaces == SpaceMode::Refit {
            let expected = "robust with --refit, which the papers lack".into();
            return Err(Error::Option { name: "--method", expected });
        }
        Ok(())
    }

    /// The group of each option that has another value in `other`.
    pub(crate) fn changed_groups(&self, other: &Self) -> Vec<Group> {
        let [mut own, mut other] = [self.clone(), other.clone()];
        let differs = |declaration: &&Declaration| (declaration.field)(&mut own) != (declaration.field)(&mut other);
        declarations().iter().filter(differs).map(|declaration| declaration.group).collect()
    }

    pub(crate) fn fineness(&self) -> Fineness {
        Fineness {
            angle: self.angle.to_radians(),
            max_deviation: self.max_deviation,
            min_facet: self.min_facet,
            segments: self.segments,
        }
    }

    pub(crate) fn asg(&self) -> asg::Settings {
        asg::Settings { tolerance: self.tolerance, min_volume: self.min_volume, max_hole: self.max_hole }
    }

    pub(crate) fn zone_model(&self) -> zone_model::Settings {
        let envelope = match self.envelope {
            Envelope::Inner => zone_model::Envelope::Inner,
            Envelope::Centre => zone_model::Envelope::Centre,
            Envelope::Outer => zone_model::Envelope::Outer,
        };
        zone_model::Settings { detail: self.detail, envelope }
    }

    pub(crate) fn cbip(&self) -> cbip::Settings {
        cbip::Settings { max_thickness: self.max_thickness, max_gap: self.max_gap, tolerance: self.tolerance }
    }
}
