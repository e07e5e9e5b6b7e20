//! What a building means for its energy use. Each rule stands here once, and every stage and writer asks it.

pub mod build_ups;
pub mod defaults;
pub mod evidence;
pub mod films;
mod glass;
pub mod glazing;
pub mod ground;
pub mod ground_level;
pub mod inventory;
mod land;
pub mod library;
pub mod names;
mod neighbours;
pub mod orientation;
pub mod programmes;
pub mod project;
pub mod reveals;
pub mod site;
pub mod soil;
pub mod typical;
pub mod uses;
pub mod values;
