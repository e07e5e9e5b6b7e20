//! Turns an architect's IFC file into geometry that an energy simulation accepts.
//!
//! Open a [`Model`], run a [`Stage`] on it with some [`Options`], and read or write the [`Outcome`]. Lengths are metres
//! and angles degrees, whatever the units of the file.
//!
//! ```
//! use ifc_bem::{Format, Model, Options, SpaceMode, Stage};
//!
//! # let folder = tempfile::tempdir()?;
//! # let folder = folder.path();
//! let mut options = Options::default();
//! options.spaces = SpaceMode::Replace;
//!
//! let model = Model::open("models/pavilion.ifc", &options)?;
//! let outcome = model.run(Stage::Enrich, &options)?;
//!
//! let summary = outcome.summary();
//! assert_eq!((summary.spaces.len(), summary.lis), (8, 0.0));
//! for warning in &summary.warnings {
//!     eprintln!("{warning}: {}", warning.remedy);
//! }
//!
//! outcome.write_ifc(folder.join("enriched.ifc"))?;
//! outcome.export(Format::Idf, folder.join("model.idf"))?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A fault of one element is a [`Finding`] among the warnings; an [`Error`] means that there is no result.
#![warn(missing_docs)]

// The command line names the library as any program would.
extern crate self as ifc_bem;

mod boundaries;
mod check;
// For the binary and the Python package. It is no part of the interface that is kept.
#[doc(hidden)]
pub mod cli;
mod compare;
mod drawing;
mod error;
mod export;
mod faceted;
mod finding;
mod ifc;
mod markup;
mod meaning;
mod model;
mod options;
mod output;
mod pipeline;
mod plain;
mod published;
mod report;
mod results;
mod rooms;
mod space;
mod summary;
mod table;
mod timing;
mod weather;
mod zones;

pub use check::Check;
pub use compare::{Comparison, Trial};
pub use error::Error;
pub use export::Format;
pub use finding::{Finding, Severity, Subject};
pub use model::{Model, Outcome};
pub use options::{Envelope, Method, Options, SpaceMode, Stage, Zoning};
pub use results::{
    boundaries::{Boundary, Layer, Shade},
    zones::{Opening, Room, Surface, Zone, ZoneModel},
};
pub use summary::{Changes, EnvelopeSummary, ExportSummary, Faceted, Kept, SpaceSummary, Summary, Tally};
pub use table::{Material, ThermalValue};
