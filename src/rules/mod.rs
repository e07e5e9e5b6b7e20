//! What a building means for its energy use. Each rule stands here once, and every stage and writer asks it.

pub mod build_ups;
pub mod defaults;
pub mod evidence;
pub mod films;
pub mod glass;
pub mod glazing;
pub mod ground;
pub mod ground_level;
pub mod inventory;
mod land;
pub mod library;
mod misfits;
pub mod names;
mod neighbours;
pub mod occupancy;
pub mod orientation;
mod plausible;
pub mod programmes;
pub mod project;
pub mod reveals;
pub mod screens;
pub mod site;
pub mod soil;
pub mod summer;
pub mod typical;
pub mod uses;
pub mod values;
