//! Honeybee HBJSON, with its energy extension for the constructions.

mod air;
mod ground;
mod library;
mod program;
mod rooms;
mod schema;
mod summer;

use std::io;

use ifc_bem_algorithms::geometry::{Frame, ring};
use serde::Serialize;
use serde_json::ser::Formatter;

use super::{
    Provenance,
    identifiers::{self, Identifiers},
    text::frame,
};
use crate::{
    api::finding::point,
    stages::energy::{EnergyModel, Surface},
};
pub use ground::warning as ground_warning;
use program::Programs;
use rooms::Rooms;
use schema::{Face3D, Model, ModelData, ModelProperties, Properties, Shade, Source};

pub fn write(model: &EnergyModel, provenance: &Provenance, file: &mut dyn io::Write) -> io::Result<()> {
    let project = &model.design.project;
    let frame = frame(model, true);
    let ids = Identifiers::new(model);
    let mut energy = library::energy_properties(model, &ids);
    let programs = Programs::new(model);
    programs.add(model, &mut energy);
    let document = Model {
        identifier: "model",
        display_name: project.name.as_deref().unwrap_or("Building"),
        units: "Meters",
        tolerance: tolerance(model),
        angle_tolerance: 1.0,
        user_data: ModelData {
            global_id: &project.global_id,
            turned: model.compass.north,
            offset: model.summary.offset,
            made_by: provenance,
            ground_temperatures: model.site.ground,
        },
        properties: ModelProperties { energy },
        orphaned_shades: shades(model, &frame),
        rooms: Rooms::new(model, frame, ids, programs),
    };
    document.serialize(&mut serde_json::Serializer::with_formatter(&mut *file, LineForEachRoom))?;
    file.write_all(b"\n")
}

/// For the names that Honeybee hands on to EnergyPlus.
fn spell(c: char) -> char {
    if c.is_ascii() && !",;!".contains(c) { c } else { '_' }
}

/// The rooms are the only parts of the document that reach the formatter as finished JSON.
struct LineForEachRoom;

impl Formatter for LineForEachRoom {
    fn write_raw_fragment<W: ?Sized + io::Write>(&mut self, out: &mut W, room: &str) -> io::Result<()> {
        out.write_all(b"\n")?;
        out.write_all(room.as_bytes())
    }
}

/// Honeybee takes a face with fewer square metres than the tolerance for a fault. Only the exact form has any.
fn tolerance(model: &EnergyModel) -> f64 {
    let openings = model.surfaces.iter().flat_map(|surface| &surface.openings).map(|o| ring::area(&o.outline));
    let least = model.surfaces.iter().map(Surface::area).chain(openings).fold(1.0, f64::min);
    [0.01, 0.005, 0.002, 0.001, 0.0005, 0.0002].into_iter().find(|tolerance| least > 1.05 * tolerance).unwrap_or(0.0001)
}

fn shades<'a>(model: &'a EnergyModel, frame: &Frame) -> Vec<Shade<'a, Vec<[f64; 3]>>> {
    let shades = model.shades.iter().zip(identifiers::of_shades(model)).map(|(shade, identifier)| Shade {
        identifier: identifier.to_string(),
        properties: Properties::SHADE,
        geometry: Face3D { boundary: shade.points.iter().map(|corner| point(frame.point(*corner))).collect() },
        user_data: Some(Source { global_id: model.product_id(shade.product).into() }),
    });
    shades.collect()
}
