//! The command line. The help, the man page and the completions all come from here.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint};
use ifc_bem::{Envelope, Options, SpaceMode, Zoning};

const EXIT_CODES: &str = "Exit codes: 0 done, perhaps with warnings; 1 failed, nothing written; 2 usage; \
    3 `check` found errors, or --strict and a warning.";

/// Turns an IFC building model into geometry that an energy simulation accepts
#[derive(Parser)]
#[command(name = "engine", version, after_help = EXIT_CODES, max_term_width = 110)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "General")]
pub struct Common {
    /// Print the summary as JSON on standard output, one line a building
    #[arg(long, global = true)]
    pub json: bool,
    /// The number of threads [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Exit with 3 if there is a warning
    #[arg(long, global = true)]
    pub strict: bool,
    /// Print every warning and the time of each step; twice for more
    #[arg(short, long, global = true, action = clap::ArgAction::Count, conflicts_with = "quiet")]
    pub verbose: u8,
    /// Print only errors, and what --json asks for
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Facet curves, derive missing spaces and write second-level boundaries, in IFC
    Enrich {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        stages: Stages,
    },
    /// Replace curved walls, and all that touches them, by flat faces
    Facet {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        reading: Reading,
    },
    /// Derive spaces from the walls, slabs and roofs
    Spaces {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        reading: Reading,
        #[command(flatten)]
        mode: Mode,
        #[command(flatten)]
        rooms: Rooms,
    },
    /// Write second-level boundaries for the spaces that the file has
    Boundaries {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        reading: Reading,
        #[command(flatten)]
        rooms: Rooms,
        #[command(flatten)]
        boundaries: Boundaries,
    },
    /// Enrich, then write a model for a simulator by the output's extension: .idf .gbxml .xml .hbjson .inp .json .glb
    Export {
        #[command(flatten)]
        files: Files,
        /// The format, in place of the output's extension; --out-dir needs it
        #[arg(long, value_name = "EXTENSION", value_parser = ["idf", "gbxml", "xml", "hbjson", "inp", "json", "glb"])]
        format: Option<String>,
        /// Leave the location, design days, loads and outputs out of an IDF
        #[arg(long)]
        geometry_only: bool,
        /// Take the site, ground temperatures and design days from an EPW file, and from the DDY file beside it
        #[arg(long, value_name = "EPW", value_hint = ValueHint::FilePath)]
        weather: Option<PathBuf>,
        #[command(flatten)]
        table: Table,
        #[command(flatten)]
        zones: Zones,
        #[command(flatten)]
        stages: Stages,
    },
    /// Write the thermal values of all materials, glazing and doors as a CSV table, to edit and give to --materials
    Materials {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        table: Table,
        #[command(flatten)]
        stages: Stages,
    },
    /// List the faults of a model and of the boundaries that it has; changes nothing
    Check {
        /// IFC files (.ifc or .ifczip)
        #[arg(required = true, value_name = "IN", value_hint = ValueHint::FilePath)]
        inputs: Vec<PathBuf>,
        /// Also write the findings as BCF 2.1, for the architect's program; takes one input
        #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
        bcf: Option<PathBuf>,
        #[command(flatten)]
        reading: Reading,
        #[command(flatten)]
        rooms: Rooms,
        #[command(flatten)]
        boundaries: Boundaries,
    },
    /// Enrich, then write one HTML page that shows what will be simulated, and the findings
    Report {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        table: Table,
        #[command(flatten)]
        zones: Zones,
        #[command(flatten)]
        stages: Stages,
    },
    /// Compare coordinated faceting with equal segments and with triangulation
    Compare {
        /// An IFC file (.ifc or .ifczip)
        #[arg(value_name = "IN", value_hint = ValueHint::FilePath)]
        input: PathBuf,
        /// Write the table as CSV
        #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
        csv: Option<PathBuf>,
        /// Write a chart as SVG
        #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
        svg: Option<PathBuf>,
        /// Keep each trial's IFC and IDF in this folder
        #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
        out_dir: Option<PathBuf>,
        /// The angles that one facet spans, in degrees
        #[arg(long, value_name = "DEGREES", value_delimiter = ',', default_value = "2.5,5,10,20")]
        angles: Vec<f64>,
        #[command(flatten)]
        mode: Mode,
        #[command(flatten)]
        rooms: Rooms,
        #[command(flatten)]
        boundaries: Boundaries,
    },
    /// Print completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page, in roff
    Man,
}

#[derive(Args)]
pub struct Files {
    /// IFC files (.ifc or .ifczip); several need --out-dir
    #[arg(required = true, value_name = "IN", value_hint = ValueHint::FilePath)]
    pub inputs: Vec<PathBuf>,
    /// The file to write
    #[arg(short, long, value_name = "OUT", required_unless_present = "out_dir", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// The folder to write to, one file for each input, in parallel
    #[arg(long, value_name = "DIR", conflicts_with = "output", value_hint = ValueHint::DirPath)]
    pub out_dir: Option<PathBuf>,
}

impl Files {
    /// That of `--output`.
    pub fn extension(&self) -> Option<String> {
        Some(self.output.as_ref()?.extension()?.to_string_lossy().into())
    }
}

#[derive(Args)]
pub struct Table {
    /// Take thermal values from a table that `engine materials` wrote, and that you edited
    #[arg(long, value_name = "CSV", value_hint = ValueHint::FilePath)]
    materials: Option<PathBuf>,
}

#[derive(Args)]
pub struct Stages {
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    mode: Mode,
    #[command(flatten)]
    rooms: Rooms,
    #[command(flatten)]
    boundaries: Boundaries,
}

#[derive(Args)]
#[command(next_help_heading = "Reading and faceting", allow_negative_numbers = true)]
pub struct Reading {
    /// Read another trade's file as a part of the same building; may be repeated
    #[arg(long, value_name = "OTHER", value_hint = ValueHint::FilePath)]
    with: Vec<PathBuf>,
    /// Count an IFC class as fabric too, such as IfcStair
    #[arg(long, value_name = "CLASS", value_delimiter = ',')]
    include: Vec<String>,
    /// Do not count an IFC class as fabric, such as IfcCovering
    #[arg(long, value_name = "CLASS", value_delimiter = ',')]
    exclude: Vec<String>,
    /// The largest input, unpacked, in megabytes
    #[arg(long, value_name = "MB", default_value_t = Options::default().max_size)]
    max_size: u64,
    /// The angle that one facet of a curve spans, in degrees
    #[arg(long, value_name = "DEGREES", default_value_t = Options::default().angle)]
    angle: f64,
    /// The farthest that a facet may lie from its curve, in metres
    #[arg(long, value_name = "METRES", default_value_t = Options::default().max_deviation)]
    max_deviation: f64,
    /// The narrowest facet wanted, in metres; widens the angle up to 22.5 degrees
    #[arg(long, value_name = "METRES", default_value_t = Options::default().min_facet)]
    min_facet: f64,
    /// Cut each arc into N equal pieces, in place of the three options above
    #[arg(long, value_name = "N")]
    segments: Option<u32>,
}

#[derive(Args)]
#[command(next_help_heading = "Spaces")]
pub struct Mode {
    /// Drop the drawn spaces, and give their names to the generated ones
    #[arg(long, conflicts_with = "refit")]
    replace: bool,
    /// Keep each drawn space, and give it its share of the true cavity
    #[arg(long)]
    refit: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Spaces")]
pub struct Rooms {
    /// The engine's own method, or ASG and CBIP as the papers give them
    #[arg(long, value_parser = ["robust", "published"], default_value = "robust")]
    method: String,
    /// Close gaps up to this wide without a warning, in metres
    #[arg(long, value_name = "METRES", default_value_t = Options::default().tolerance)]
    tolerance: f64,
    /// The smallest cavity that is a space, in cubic metres
    #[arg(long, value_name = "M3", default_value_t = Options::default().min_volume)]
    min_volume: f64,
    /// The largest hole in the envelope to close with a virtual boundary, in square metres
    #[arg(long, value_name = "M2", default_value_t = Options::default().max_hole)]
    max_hole: f64,
    /// Heat the spaces whose name or GlobalId matches, whatever they seem to be; * is any text
    #[arg(long, value_name = "PATTERN")]
    heated: Vec<String>,
    /// Give the spaces whose name or GlobalId matches no thermostat
    #[arg(long, value_name = "PATTERN")]
    unheated: Vec<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Boundaries")]
#[group(skip)]
pub struct Boundaries {
    /// The thickest fabric that conducts, in metres; thicker is 2b
    #[arg(long, value_name = "METRES", default_value_t = Options::default().max_thickness)]
    max_thickness: f64,
    /// The deepest enclosed air to look through, in metres
    #[arg(long, value_name = "METRES", default_value_t = Options::default().max_gap)]
    max_gap: f64,
    /// The height of the ground where the site has no terrain, in metres [default: from the model]
    #[arg(long, value_name = "Z")]
    ground_level: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Zone model")]
#[group(skip)]
pub struct Zones {
    /// Steps, niches and offsets smaller than this go, in metres
    #[arg(long, value_name = "METRES", default_value_t = Options::default().detail)]
    detail: f64,
    /// Where outer walls, roofs and ground floors lie
    #[arg(long, value_name = "FACE", default_value = "inner", value_parser = ["inner", "centre", "outer"])]
    envelope: String,
    /// What shares a thermostat: each space, each IfcZone, or each storey's heated spaces
    #[arg(long, value_name = "WHAT", default_value = "space", value_parser = ["space", "group", "storey"])]
    zones: String,
    /// Export the boundaries themselves, with every column and reveal
    #[arg(long, conflicts_with_all = ["detail", "envelope"])]
    exact: bool,
}

/// A group of flags that sets some of the options.
pub trait Sets {
    fn set(&self, options: &mut Options);
}

pub fn options(groups: &[&dyn Sets]) -> Options {
    let mut options = Options::default();
    groups.iter().for_each(|group| group.set(&mut options));
    options
}

impl Sets for Reading {
    fn set(&self, options: &mut Options) {
        (options.include, options.exclude, options.max_size) =
            (self.include.clone(), self.exclude.clone(), self.max_size);
        options.with = self.with.clone();
        (options.angle, options.max_deviation) = (self.angle, self.max_deviation);
        (options.min_facet, options.segments) = (self.min_facet, self.segments);
    }
}

impl Sets for Mode {
    fn set(&self, options: &mut Options) {
        options.spaces = match (self.replace, self.refit) {
            (true, _) => SpaceMode::Replace,
            (_, true) => SpaceMode::Refit,
            _ => SpaceMode::Keep,
        };
    }
}

impl Sets for Rooms {
    fn set(&self, options: &mut Options) {
        options.method = if self.method == "published" { ifc_bem::Method::Published } else { ifc_bem::Method::Robust };
        (options.heated, options.unheated) = (self.heated.clone(), self.unheated.clone());
        (options.tolerance, options.min_volume, options.max_hole) = (self.tolerance, self.min_volume, self.max_hole);
    }
}

impl Sets for Boundaries {
    fn set(&self, options: &mut Options) {
        (options.max_thickness, options.max_gap, options.ground_level) =
            (self.max_thickness, self.max_gap, self.ground_level);
    }
}

impl Sets for Zones {
    fn set(&self, options: &mut Options) {
        (options.detail, options.exact) = (self.detail, self.exact);
        options.envelope = match self.envelope.as_str() {
            "centre" => Envelope::Centre,
            "outer" => Envelope::Outer,
            _ => Envelope::Inner,
        };
        options.zones = match self.zones.as_str() {
            "group" => Zoning::Group,
            "storey" => Zoning::Storey,
            _ => Zoning::Space,
        };
    }
}

impl Sets for Table {
    fn set(&self, options: &mut Options) {
        options.materials = self.materials.clone();
    }
}

impl Sets for Stages {
    fn set(&self, options: &mut Options) {
        [&self.reading as &dyn Sets, &self.mode, &self.rooms, &self.boundaries]
            .iter()
            .for_each(|group| group.set(options));
    }
}
