//! The stages from the faceted design to the energy model. They call the algorithms and ask the rules, and open no file.

pub mod account;
pub mod boundaries;
mod cross_check;
pub mod energy;
pub mod pipeline;
pub mod rooms;
