//! One self-contained page: the boundaries in 3D, the spaces, the envelope and the findings.

mod envelope;

use std::io;

use ifc_bem_algorithms::{
    cbip::{Boundary, Shade},
    geometry::{Shell, V3, ring},
};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use serde::Serialize;
use serde_json::json;

use crate::{
    Finding, Summary,
    boundaries::{Bounded, boundary_id},
    drawing::{COLOURS, triangles, visible},
    finding::rounded,
    markup::Escaped,
    meaning::glazing::{class, glazed_area},
    results::boundaries::type_name,
};

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("style.css");
const SCRIPTS: [&str; 3] = [include_str!("raster.js"), include_str!("view.js"), include_str!("panels.js")];

/// A boundary or a shade.
#[derive(Serialize)]
struct Surface {
    id: Option<String>,
    space: Option<usize>,
    class: &'static str,
    r#type: &'static str,
    element: Option<usize>,
    partner: Option<usize>,
    area: f64,
    /// Of its triangles.
    corners: Vec<i64>,
}

/// In millimetres about the local origin.
fn packed(points: impl IntoIterator<Item = V3>) -> Vec<i64> {
    points.into_iter().flat_map(<[f64; 3]>::from).map(|x| (x * 1e3).round() as i64).collect()
}

/// The edges that only one face has: of spaces, and of products before their holes were closed.
fn isolated_edges(bounded: Bounded) -> Vec<i64> {
    let open = bounded.faceted.building.repairs.iter().filter(|(_, repairs)| repairs.open_length > 0.0);
    let shapes = open.flat_map(|(product, _)| &bounded.faceted.design.products[*product].shapes);
    let of_products = shapes
        .filter_map(|shape| shape.surface().ok())
        .flat_map(|faces| Shell::from_polygons(&faces).isolated_segments());
    let of_spaces =
        bounded.rooms.spaces.iter().filter(|space| space.lis > 0.0).flat_map(|space| space.shell.isolated_segments());
    packed(of_products.chain(of_spaces).flatten())
}

pub fn write(bounded: Bounded, summary: &Summary, findings: &[Finding], out: &mut dyn io::Write) -> io::Result<()> {
    let (design, all) = (&bounded.faceted.design, &bounded.boundaries.all);
    let boundary = |(i, boundary): (usize, &Boundary)| Surface {
        id: Some(boundary_id(&bounded.faceted.design, &bounded.rooms.spaces, boundary)),
        space: Some(boundary.on.space),
        class: if glazed_area(bounded.faceted, all, i) > 0.0 { "window" } else { class(design, boundary) },
        r#type: boundary.element_type().map_or("2b", type_name),
        element: boundary.product,
        partner: boundary.partner,
        area: rounded(boundary.region.area()),
        corners: packed(triangles(&boundary.basis, &visible(all, i))),
    };
    let shade = |shade: &Shade| Surface {
        id: None,
        space: None,
        class: "shade",
        r#type: "external_shading",
        element: Some(shade.product),
        partner: None,
        area: rounded(shade.region.area()),
        corners: packed(triangles(&shade.basis, std::slice::from_ref(&shade.region))),
    };
    let surfaces: Vec<Surface> =
        all.par_iter().enumerate().map(boundary).chain(bounded.boundaries.shades.par_iter().map(shade)).collect();
    let named: FxHashSet<usize> = surfaces.iter().filter_map(|surface| surface.element).collect();
    let element = |(i, item): (usize, &crate::ifc::read::Item)| {
        named.contains(&i).then(|| [item.label(), item.global_id.clone()])
    };
    let leaks = bounded.rooms.enclosure.air.leaks.iter().flat_map(|leak| &leak.polygons);
    let about = json!({
        "origin": design.origin.as_slice(),
        "north": design.project.north,
        "schema": summary.schema,
        "colours": COLOURS,
        "storeys": design.project.storeys.iter().map(|storey| json!({ "name": storey.item.name, "level": storey.level })).collect::<Vec<_>>(),
        "storeyOf": bounded.rooms.spaces.iter().map(|space| space.storey).collect::<Vec<_>>(),
        "spaces": summary.spaces,
        "elements": design.items.iter().enumerate().map(element).collect::<Vec<_>>(),
        "envelope": envelope::envelope(bounded),
        "findings": findings,
        "leaks": packed(leaks.flat_map(|polygon| ring::edges(&polygon.points)).flat_map(<[V3; 2]>::from)),
        "isolated": isolated_edges(bounded),
    });
    // Within a script element only `<` can end the text.
    let data = serde_json::to_string(&(about, surfaces))?.replace('<', "\\u003c");
    let (title, script) = (Escaped(design.project.name.as_deref().unwrap_or("Building")).to_string(), SCRIPTS.concat());
    // The page is cut at its slots first, so that nothing that is filled in can be taken for one.
    PAGE.split("%%").try_for_each(|part| {
        let filled = [("title", &title[..]), ("style", STYLE), ("data", &data), ("script", &script)];
        out.write_all(filled.iter().find(|slot| slot.0 == part).map_or(part, |slot| slot.1).as_bytes())
    })
}
