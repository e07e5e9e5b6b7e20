//! Our own model of spaces, boundaries, connectivity and quality. `docs/json.md` describes it.

use std::{
    collections::BTreeMap,
    io::{self, Write},
};

use ifc_bem_algorithms::ids::SpaceId;
use serde::Serialize;
use serde_json::{Value, json};

use super::Provenance;
use crate::{
    Boundary, Shade, SpaceSummary, Summary, ZoneModel,
    api::finding::rounded,
    output::results::boundaries::{self, side},
    stages::{account::fates, boundaries::Bounded, energy::EnergyModel},
};

#[derive(Serialize)]
struct Document<'a> {
    format: &'static str,
    version: u32,
    made_by: &'a Provenance,
    project: Value,
    storeys: Vec<Value>,
    spaces: &'a [SpaceSummary],
    boundaries: Vec<Boundary>,
    shades: Vec<Shade>,
    elements: Vec<fates::Element<'a>>,
    connections: Vec<Connection<'a>>,
    quality: Value,
    zone_model: ZoneModel,
}

#[derive(Serialize)]
struct Connection<'a> {
    space: &'a str,
    side: &'static str,
    other: Option<&'a str>,
    area: f64,
}

pub fn write(
    bounded: Bounded,
    model: &EnergyModel,
    summary: &Summary,
    provenance: &Provenance,
    out: &mut dyn io::Write,
) -> io::Result<()> {
    let design = model.design;
    let project = &design.project;
    let storeys = project.storeys.iter().map(|storey| {
        json!({ "global_id": storey.item.global_id, "name": storey.item.name, "level": rounded(storey.level + design.origin.z) })
    });
    let document = Document {
        format: "ifc-bem",
        version: 1,
        made_by: provenance,
        project: json!({
            "global_id": project.global_id, "name": project.name,
            "north": rounded(model.compass.north), "location": project.location,
        }),
        storeys: storeys.collect(),
        spaces: &summary.spaces,
        boundaries: boundaries::boundaries(bounded),
        shades: boundaries::shades(bounded),
        elements: fates::elements(bounded, model),
        connections: connections(bounded),
        quality: json!({
            "lis": summary.lis, "unclosed_spaces": summary.unclosed_spaces, "gaps_closed": summary.gaps_closed,
            "warnings": summary.warnings,
        }),
        zone_model: ZoneModel::new(model),
    };
    // Its many small writes would each be a call through the `dyn`.
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    serde_json::to_writer(&mut out, &document)?;
    out.write_all(b"\n")?;
    out.flush()
}

/// The area between each space and each thing that lies behind its boundaries.
fn connections(bounded: Bounded<'_>) -> Vec<Connection<'_>> {
    let all = &bounded.boundaries.all;
    let mut areas = BTreeMap::<_, f64>::new();
    for boundary in all.iter().filter(|boundary| boundary.parent.is_none()) {
        let other = boundary.partner.map(|i| all[i].on.space);
        *areas.entry((boundary.on.space, side(boundary), other)).or_default() += boundary.region.area();
    }
    let id = |space: SpaceId| bounded.rooms.spaces[space].global_id.as_str();
    let mut connections = Vec::new();
    for ((space, side, other), area) in areas {
        connections.push(Connection { space: id(space), side, other: other.map(id), area: rounded(area) });
    }
    connections
}
