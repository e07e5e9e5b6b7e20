//! Our own model of spaces, boundaries, connectivity and quality. `docs/json.md` describes it.

use std::{collections::BTreeMap, io};

use ifc_bem_algorithms::{
    cbip::{Boundary, Side},
    geometry::{Basis, Region},
};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};

use crate::{
    SpaceSummary, Summary,
    energy::EnergyModel,
    finding::{point, rounded},
    summary::{class, type_name},
};

type Rings = Vec<Vec<[f64; 3]>>;

#[derive(Serialize)]
struct Document<'a> {
    format: &'static str,
    version: u32,
    project: Value,
    storeys: Vec<Value>,
    spaces: &'a [SpaceSummary],
    boundaries: Vec<Surface<'a>>,
    shades: Vec<Value>,
    connections: Vec<Connection<'a>>,
    quality: Value,
    zone_model: crate::results::ZoneModel,
}

#[derive(Serialize)]
struct Surface<'a> {
    global_id: &'a str,
    space: &'a str,
    class: &'static str,
    side: &'static str,
    element_type: Option<&'static str>,
    element: Option<&'a str>,
    partner: Option<&'a str>,
    parent: Option<&'a str>,
    area: f64,
    normal: [f64; 3],
    rings: Rings,
    layers: Vec<Layer<'a>>,
}

#[derive(Serialize)]
struct Layer<'a> {
    element: Option<&'a str>,
    thickness: f64,
}

#[derive(Serialize)]
struct Connection<'a> {
    space: &'a str,
    side: &'static str,
    other: Option<&'a str>,
    area: f64,
}

pub fn side(boundary: &Boundary) -> &'static str {
    match boundary.side {
        Side::Internal(_) => "internal",
        Side::External => "external",
        Side::Earth => "earth",
        Side::Adiabatic => "2b",
    }
}

pub fn write(model: &EnergyModel, summary: &Summary, out: &mut dyn io::Write) -> io::Result<()> {
    let analysis = model.analysis;
    let (design, project) = (&analysis.design, &analysis.design.project);
    let ids = analysis.boundary_ids();
    let rings = |basis: &Basis, region: &Region| -> Rings {
        region.rings.iter().map(|ring| ring.iter().map(|p| point(basis.lift(*p) + design.origin)).collect()).collect()
    };
    let surface = |(boundary, id): (&Boundary, _)| Surface {
        global_id: String::as_str(id),
        space: &analysis.spaces[boundary.on.space].global_id,
        class: class(analysis, boundary),
        side: side(boundary),
        element_type: boundary.element_type().map(type_name),
        element: boundary.product.map(|product| design.items[product].global_id.as_str()),
        partner: boundary.partner.map(|i| ids[i].as_str()),
        parent: boundary.parent.map(|i| ids[i].as_str()),
        area: rounded(boundary.region.area()),
        normal: point(boundary.basis.normal),
        rings: rings(&boundary.basis, &boundary.region),
        layers: Vec::from_iter(boundary.layers.iter().map(|layer| Layer {
            element: layer.element.map(|i| design.items[analysis.building.elements[i].product].global_id.as_str()),
            thickness: rounded(layer.thickness),
        })),
    };
    let mut areas = BTreeMap::<_, f64>::new();
    for boundary in analysis.boundaries.iter().filter(|boundary| boundary.parent.is_none()) {
        let other = boundary.partner.map(|i| analysis.boundaries[i].on.space);
        *areas.entry((boundary.on.space, side(boundary), other)).or_default() += boundary.region.area();
    }
    let id = |space: usize| analysis.spaces[space].global_id.as_str();
    let connection = |((space, side, other), area): ((_, _, Option<usize>), _)| Connection {
        space: id(space),
        side,
        other: other.map(id),
        area: rounded(area),
    };
    let storeys = project.storeys.iter().map(|storey| {
        json!({ "global_id": storey.item.global_id, "name": storey.item.name, "level": rounded(storey.level + design.origin.z) })
    });
    let shades = analysis.shades.iter().map(|shade| {
        let (element, area) = (&design.items[shade.product].global_id, rounded(shade.region.area()));
        json!({ "element": element, "area": area, "rings": rings(&shade.basis, &shade.region) })
    });
    let document = Document {
        format: "ifc-bem",
        version: 1,
        project: json!({ "global_id": project.global_id, "name": project.name, "north": rounded(project.north), "location": project.location }),
        storeys: storeys.collect(),
        spaces: &summary.spaces,
        boundaries: analysis.boundaries.par_iter().zip(&ids).map(surface).collect(),
        shades: shades.collect(),
        connections: areas.into_iter().map(connection).collect(),
        quality: json!({
            "lis": summary.lis, "unclosed_spaces": summary.unclosed_spaces, "gaps_closed": summary.gaps_closed,
            "warnings": summary.warnings,
        }),
        zone_model: crate::results::ZoneModel::new(model),
    };
    out.write_all(&serde_json::to_vec(&document)?)?;
    out.write_all(b"\n")
}
