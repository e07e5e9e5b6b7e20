//! The plain types that programs see: options, errors, findings, figures and results. They import nothing else of this crate.

pub mod account;
pub mod boundaries;
pub mod decision;
pub mod diff;
pub mod error;
pub mod files;
pub mod finding;
pub mod finding_kind;
pub mod format;
pub mod material;
pub mod options;
pub mod project_source;
pub mod simulation;
pub mod stage;
pub mod summary;
pub mod summary_text;
pub mod takeoff;
pub mod zone_model;
