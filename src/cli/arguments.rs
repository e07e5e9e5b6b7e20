//! The commands, and the groups of options that each takes. The help, the man page and the completions come from here.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint};
use ifc_bem::{Format, TakeoffTable};

use super::flags::{BOUNDARIES, EXPORT, Flags, MODE, READING, ROOMS, STAGES, TABLE, ZONES};

const EXIT_CODES: &str = "Exit codes: 0 done, perhaps with warnings; 1 failed, nothing written; 2 usage; \
    3 `check` found errors, or --strict and a warning or the verdict `review`.";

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
    /// Exit with 3 if there is a warning, or if the verdict is `review`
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
    /// See the model in a browser, click what is wrong, and export it; each edit is a rule of the project file
    Open {
        #[command(flatten)]
        arguments: Open,
        #[command(flatten)]
        flags: Flags<{ EXPORT | TABLE | ZONES | STAGES }>,
    },
    #[command(flatten)]
    Batch(Batch),
}

/// The commands that do their work and end.
#[derive(Subcommand)]
pub enum Batch {
    /// Facet curves, derive missing spaces and write second-level boundaries, in IFC
    Enrich {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        flags: Flags<STAGES>,
    },
    /// Replace curved walls, and all that touches them, by flat faces
    Facet {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        flags: Flags<READING>,
    },
    /// Derive spaces from the walls, slabs and roofs
    Spaces {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        flags: Flags<{ READING | MODE | ROOMS }>,
    },
    /// Write second-level boundaries for the spaces that the file has
    Boundaries {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        flags: Flags<{ READING | ROOMS | BOUNDARIES }>,
    },
    /// Enrich, then write a model for a simulator by the output's extension: .idf .osm .gbxml .xml .hbjson .inp .json .glb
    Export {
        #[command(flatten)]
        files: Files,
        /// The format, in place of the output's extension; --out-dir needs it
        #[arg(long, value_name = "EXTENSION", value_parser = Format::extensions())]
        format: Option<String>,
        #[command(flatten)]
        flags: Flags<{ EXPORT | TABLE | ZONES | STAGES }>,
    },
    /// Write the areas, junctions and heat losses of all rooms, as a workbook (.xlsx) or as one table (.csv)
    Takeoff {
        #[command(flatten)]
        files: Files,
        /// Write this table alone, as CSV [default for .csv: summary]
        #[arg(long, value_name = "TABLE", value_parser = TakeoffTable::ALL.map(TakeoffTable::name))]
        table: Option<String>,
        #[command(flatten)]
        flags: Flags<{ EXPORT | TABLE | ZONES | STAGES }>,
    },
    /// Run a year of each variant in EnergyPlus, and print its heating and cooling; needs --weather
    Simulate {
        #[command(flatten)]
        arguments: Simulate,
        #[command(flatten)]
        flags: Flags<{ EXPORT | TABLE | ZONES | STAGES }>,
    },
    /// Write the thermal values of all materials, glazing and doors as a CSV table, to edit and give to --materials
    Materials {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        flags: Flags<{ TABLE | STAGES }>,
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
        flags: Flags<{ READING | ROOMS | BOUNDARIES }>,
    },
    /// Enrich, then write one HTML page that shows what will be simulated, and the findings
    Report {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        flags: Flags<{ EXPORT | TABLE | ZONES | STAGES }>,
    },
    /// Compare coordinated faceting with equal segments and with triangulation
    Compare {
        /// An IFC file (.ifc or .ifczip)
        #[arg(value_name = "IN", value_hint = ValueHint::FilePath)]
        input: PathBuf,
        #[command(flatten)]
        outputs: TrialOutputs,
        /// The angles that one facet spans, in degrees
        #[arg(long, value_name = "DEGREES", value_delimiter = ',', default_value = "2.5,5,10,20")]
        angles: Vec<f64>,
        #[command(flatten)]
        flags: Flags<{ MODE | ROOMS | BOUNDARIES }>,
    },
    /// Write a project file to start from: rooms by the programme that their names suggest, and the doubts as rules
    Init {
        /// An IFC file (.ifc or .ifczip)
        #[arg(value_name = "IN", value_hint = ValueHint::FilePath)]
        input: PathBuf,
        /// The file to write [default: IN, with the extension .toml]
        #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
        output: Option<PathBuf>,
        /// Replace the file if it is there
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        flags: Flags<STAGES>,
    },
    /// List the doubts as questions, each with its answers as rules of the project file and what they change
    Doubts {
        /// An IFC file (.ifc or .ifczip)
        #[arg(value_name = "IN", value_hint = ValueHint::FilePath)]
        input: PathBuf,
        /// Try the answers to all doubts, and not only to the first ten
        #[arg(long)]
        all: bool,
        #[command(flatten)]
        flags: Flags<{ TABLE | ZONES | STAGES }>,
    },
    /// List the rooms that two revisions differ in, and the change in floor, glazing and heat loss
    Diff {
        /// The earlier revision
        #[arg(value_name = "A", value_hint = ValueHint::FilePath)]
        first: PathBuf,
        /// The later one
        #[arg(value_name = "B", value_hint = ValueHint::FilePath)]
        second: PathBuf,
        #[command(flatten)]
        flags: Flags<{ TABLE | ZONES | STAGES }>,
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
#[group(skip)]
pub struct TrialOutputs {
    /// Write the table as CSV
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub csv: Option<PathBuf>,
    /// Write a chart as SVG
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub svg: Option<PathBuf>,
    /// Keep each trial's IFC and IDF in this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out_dir: Option<PathBuf>,
}

#[derive(Args)]
#[group(skip)]
pub struct Open {
    /// An IFC file (.ifc or .ifczip). Edits are saved beside it as IN.toml, or in --project [default: the page asks]
    #[arg(value_name = "IN", value_hint = ValueHint::FilePath)]
    pub input: Option<PathBuf>,
    /// The port on the loopback; 0 is any that is free
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub port: u16,
    /// Only print the address
    #[arg(long)]
    pub no_browser: bool,
    /// EnergyPlus's program or its folder [default: as for `engine simulate`]
    #[arg(long, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub energyplus: Option<PathBuf>,
}

#[derive(Args)]
#[group(skip)]
pub struct Simulate {
    /// An IFC file (.ifc or .ifczip)
    #[arg(value_name = "IN", value_hint = ValueHint::FilePath)]
    pub input: PathBuf,
    /// Also write the months and the zones: as a table (.csv), or in the report (.html)
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// EnergyPlus's program or its folder [default: from the PATH, or the Python package's extra]
    #[arg(long, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub energyplus: Option<PathBuf>,
    /// Keep the IDF and EnergyPlus's files in this folder; those of each variant in one of its own within it
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out_dir: Option<PathBuf>,
}
