//! The engine as its users meet it: through the real binary, against answers worked out on paper.

mod account;
mod books;
mod boundaries;
mod buildings;
mod cases;
mod check;
mod check_bcf;
mod classes;
mod command_line;
mod conformance;
mod damage;
mod doe2;
mod encodings;
mod evidence;
mod export;
mod faceting;
mod indoors;
mod junctions;
mod library;
mod limits;
mod loads;
mod physics;
mod project;
mod published;
mod refusals;
mod report;
mod shapes;
#[cfg(unix)]
mod simulate;
mod situations;
mod solids;
mod spaces;
mod step;
mod support;
mod takeoff;
mod zones;
