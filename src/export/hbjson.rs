//! Honeybee HBJSON, with its energy extension for the constructions.

use std::fmt::{self, Write};

use ifc_bem_algorithms::{geometry::V3, simplify::Reference};
use serde_json::{Value, json};

use super::{
    simulation::{Condition, Construction, Filling, Material, Needs, Opening, Simulation, Surface, Tilt},
    text::{Number, each, from_upper_left, titles},
};
use crate::pipeline::Space;

pub const NEEDS: Needs = Needs {
    reference: Reference::InnerFace,
    takes_holes: true,
    convex_outdoors: false,
    most_corners: usize::MAX,
    margin: 0.001,
    mismatch: 1.0,
    turns_north: true,
};

pub fn write(simulation: &Simulation) -> Vec<String> {
    let rooms = each(&simulation.zones(), |out, &(space, first, own)| room(out, simulation, space, first, own));
    let head = head(simulation).to_string();
    [vec![format!("{},\"rooms\":[", &head[..head.len() - 1])], rooms, vec!["]}\n".into()]]
        .into_iter()
        .flatten()
        .collect()
}

/// Honeybee takes a face with fewer square metres than the tolerance for a fault.
fn tolerance(simulation: &Simulation) -> f64 {
    let openings = simulation.surfaces.iter().flat_map(|surface| &surface.openings);
    let areas = simulation.surfaces.iter().map(|surface| surface.region.area());
    let least = areas
        .chain(openings.map(|opening| ifc_bem_algorithms::geometry::ring::area(&opening.outline)))
        .fold(1.0, f64::min);
    [0.01, 0.005, 0.002, 0.001, 0.0005, 0.0002].into_iter().find(|tolerance| least > 1.05 * tolerance).unwrap_or(0.0001)
}

fn head(simulation: &Simulation) -> Value {
    let (project, library) = (&simulation.analysis.design.project, &simulation.library);
    let (material_titles, titles) = titles(simulation);
    let material = |(i, material): (usize, &Material)| {
        let mut value = match material.mass {
            Some([density, heat]) => json!({
                "type": "EnergyMaterial", "thickness": material.thickness, "conductivity": material.conductivity(),
                "density": density, "specific_heat": heat,
            }),
            None => json!({ "type": "EnergyMaterialNoMass", "r_value": material.resistance }),
        };
        (value["identifier"], value["display_name"]) = (json!(format!("material-{i}")), json!(material_titles[i]));
        value
    };
    let mut materials: Vec<Value> = library.materials.iter().enumerate().map(material).collect();
    let construction = |(i, construction): (usize, &Construction)| {
        let mut value = match construction {
            Construction::Opaque(layers) => {
                let layers: Vec<String> = layers.iter().map(|layer| format!("material-{layer}")).collect();
                json!({ "type": "OpaqueConstructionAbridged", "materials": layers })
            }
            Construction::Glazing { u_value, solar_gain, .. } => {
                materials.push(json!({
                    "type": "EnergyWindowMaterialSimpleGlazSys", "identifier": format!("glazing-{i}"),
                    "display_name": titles[i], "u_factor": u_value.min(5.8), "shgc": solar_gain,
                }));
                json!({ "type": "WindowConstructionAbridged", "materials": [format!("glazing-{i}")] })
            }
            // Honeybee has its own.
            Construction::Air => return None,
        };
        (value["identifier"], value["display_name"]) = (json!(format!("construction-{i}")), json!(titles[i]));
        Some(value)
    };
    let constructions: Vec<Value> = library.constructions.iter().enumerate().filter_map(construction).collect();
    let shade = |(i, shade): (usize, &super::simulation::Shade)| {
        let points = shade.points.iter().map(|p| simulation.frame.point(*p).map(crate::finding::rounded).into());
        json!({
            "type": "Shade", "identifier": format!("shade-{i}"), "properties": { "type": "ShadePropertiesAbridged" },
            "geometry": { "type": "Face3D", "boundary": points.collect::<Vec<[f64; 3]>>() },
            "user_data": { "global_id": simulation.product_id(shade.product) },
        })
    };
    json!({
        "type": "Model", "identifier": "model", "display_name": project.name.as_deref().unwrap_or("Building"),
        "units": "Meters", "tolerance": tolerance(simulation), "angle_tolerance": 1.0,
        "user_data": { "global_id": project.global_id, "turned": project.north, "offset": simulation.summary.offset },
        "properties": {
            "type": "ModelProperties",
            "energy": { "type": "ModelEnergyProperties", "materials": materials, "constructions": constructions },
        },
        "orphaned_shades": simulation.shades.iter().enumerate().map(shade).collect::<Vec<_>>(),
    })
}

/// `[a,b,c]`
fn list<T>(
    out: &mut String,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut String, T) -> fmt::Result,
) -> fmt::Result {
    out.write_char('[')?;
    for (i, item) in items.into_iter().enumerate() {
        out.write_str(if i > 0 { "," } else { "" }).and(write(out, item))?;
    }
    out.write_char(']')
}

fn points(out: &mut String, points: Vec<V3>) -> fmt::Result {
    list(out, points, |out, p| write!(out, "[{},{},{}]", Number(p.x), Number(p.y), Number(p.z)))
}

/// What every object begins with.
fn open(
    out: &mut String,
    kind: &str,
    identifier: fmt::Arguments,
    global_id: &str,
    construction: Option<usize>,
) -> fmt::Result {
    write!(out, r#"{{"type":"{kind}","identifier":"{identifier}","user_data":{{"global_id":{}}},"#, json!(global_id))?;
    write!(out, r#""properties":{{"type":"{kind}PropertiesAbridged""#)?;
    if let Some(i) = construction {
        write!(out, r#","energy":{{"type":"{kind}EnergyPropertiesAbridged","construction":"construction-{i}"}}"#)?;
    }
    out.write_str("},")
}

fn room(out: &mut String, simulation: &Simulation, space: &Space, first: usize, surfaces: &[Surface]) -> fmt::Result {
    out.write_str(if first > 0 { ",\n" } else { "\n" })?;
    open(out, "Room", format_args!("room-{}", surfaces[0].zone), &space.global_id, None)?;
    if let Some(i) = space.storey {
        let name = simulation.analysis.design.project.storeys[i].item.name.clone();
        write!(out, r#""story":{},"#, json!(name.unwrap_or_else(|| format!("Storey {}", i + 1))))?;
    }
    write!(out, r#""display_name":{},"faces":"#, json!(space.title()))?;
    list(out, surfaces.iter().zip(first..), |out, (surface, number)| face(out, simulation, surface, number))?;
    out.write_char('}')
}

/// `opening` is the number of an aperture or door on the surface.
fn condition(out: &mut String, simulation: &Simulation, surface: &Surface, opening: Option<usize>) -> fmt::Result {
    let Condition::Twin(twin) = surface.condition else {
        return write!(out, r#""boundary_condition":{{"type":"{:?}"}}"#, surface.condition);
    };
    let opening = opening.map(|i| format!(r#""face-{twin}-{i}","#)).unwrap_or_default();
    let objects = format_args!(r#"[{opening}"face-{twin}","room-{}"]"#, simulation.surfaces[twin].zone);
    write!(out, r#""boundary_condition":{{"type":"Surface","boundary_condition_objects":{objects}}}"#)
}

fn face(out: &mut String, simulation: &Simulation, surface: &Surface, number: usize) -> fmt::Result {
    let construction = Some(surface.construction).filter(|_| !simulation.is_air(surface));
    let kind = match surface.tilt() {
        _ if construction.is_none() => "AirBoundary",
        Tilt::Wall => "Wall",
        Tilt::Floor => "Floor",
        Tilt::Ceiling => "RoofCeiling",
    };
    open(out, "Face", format_args!("face-{number}"), &simulation.surface_id(surface), construction)?;
    write!(out, r#""face_type":"{kind}","geometry":{{"type":"Face3D","boundary":"#)?;
    points(out, simulation.points(surface, &from_upper_left(surface.region.outer())))?;
    if let [_, holes @ ..] = &surface.region.rings[..]
        && !holes.is_empty()
    {
        out.write_str(r#","holes":"#)
            .and(list(out, holes, |out, hole| points(out, simulation.points(surface, hole))))?;
    }
    out.write_str("},")?;
    for (key, kind) in [("apertures", "Aperture"), ("doors", "Door")] {
        let is_kind = |(_, opening): &(usize, &Opening)| (opening.filling == Filling::Window) == (kind == "Aperture");
        let openings: Vec<_> = surface.openings.iter().enumerate().filter(is_kind).collect();
        if !openings.is_empty() {
            write!(out, r#""{key}":"#)?;
            list(out, openings, |out, (i, opening)| {
                let id = simulation.product_id(opening.product);
                open(out, kind, format_args!("face-{number}-{i}"), id, Some(opening.construction))?;
                out.write_str(r#""geometry":{"type":"Face3D","boundary":"#)?;
                points(out, simulation.points(surface, &from_upper_left(&opening.outline)))?;
                out.write_str("},").and(condition(out, simulation, surface, Some(i))).and(out.write_char('}'))
            })?;
            out.write_char(',')?;
        }
    }
    condition(out, simulation, surface, None).and(out.write_char('}'))
}
