//! Turns an architect's IFC file into geometry that an energy simulation accepts.
#![warn(missing_docs)]

mod check;
mod compare;
mod drawing;
mod error;
mod export;
mod finding;
mod ifc;
mod markup;
mod model;
mod options;
mod output;
mod pipeline;
mod report;
mod summary;

pub use check::Check;
pub use compare::{Comparison, Trial};
pub use error::Error;
pub use export::Format;
pub use finding::{Finding, Severity};
pub use model::{Model, Outcome};
pub use options::{Options, SpaceMode};
pub use pipeline::Stage;
pub use summary::{ExportSummary, Faceted, SpaceSummary, Summary, Tally};
