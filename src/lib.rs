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
//!
//! Simulation and the command line need the default feature `native`. Without it the library builds for WebAssembly:
//! give it files with [`Options::provide`], and take them with the methods that end in `_to`.
#![warn(missing_docs)]
#![cfg_attr(not(feature = "native"), allow(dead_code, unused_imports, reason = "some is for the command alone"))]

// The command line names the library as any program would.
extern crate self as ifc_bem;

mod api;
mod check;
// For the binary and the Python package. It is no part of the interface that is kept.
#[cfg(feature = "native")]
#[doc(hidden)]
pub mod cli;
mod compare;
mod ifc;
mod input;
mod leftovers;
mod model;
mod output;
mod rules;
#[cfg(feature = "native")]
mod simulation;
mod stages;
mod timing;
// For the command, the app and the fuzzer. It is no part of the interface that is kept either.
#[doc(hidden)]
pub mod workbench;

use api::finding_kind::FindingKind;
pub use api::{
    account::{
        Accepted, Account, Balance, Choice, Doubt, Effect, EnvelopeAccount, FloorAccount, GlazingAccount, Stake,
        Verdict, VolumeAccount,
    },
    boundaries::{Boundary, Layer, Shade},
    decision::Decision,
    diff::{Diff, RoomChange, RoomFigures, RoomLists},
    error::Error,
    finding::{Finding, Severity, Subject},
    format::Format,
    material::{Material, ThermalValue},
    options::{Envelope, Method, Options, Period, SpaceMode, Voids, Zoning},
    project_source::ProjectSource,
    simulation::{Loads, MonthLoads, Overheating, Simulation, Simulator, UnitLoads, ZoneLoads},
    stage::Stage,
    summary::{Changes, DesignHeatLoad, EnvelopeSummary, ExportSummary, Faceted, Kept, SpaceSummary, Summary, Tally},
    takeoff::TakeoffTable,
    zone_model::{Blinds, Junction, Opening, Room, Surface, Zone, ZoneModel},
};
pub use check::Check;
pub use compare::{Comparison, Trial};
pub use model::{Model, Outcome};
#[cfg(feature = "native")]
#[doc(hidden)]
pub use simulation::simulate_idf;
