//! The materials and constructions of an HBJSON.

use serde_json::{Value, json};

use super::{air, summer};
use crate::{
    output::export::{identifiers::Identifiers, names::construction_names},
    rules::library::{Construction, Material},
    stages::energy::EnergyModel,
};

pub fn construction_id(number: usize) -> String {
    format!("construction-{number}")
}

fn material_id(number: usize) -> String {
    format!("material-{number}")
}

fn glazing_id(number: usize) -> String {
    format!("glazing-{number}")
}

pub fn window_construction(number: usize, title: &str) -> Value {
    json!({
        "type": "WindowConstructionAbridged", "materials": [glazing_id(number)],
        "identifier": construction_id(number), "display_name": title,
    })
}

pub fn energy_properties(model: &EnergyModel, ids: &Identifiers) -> Value {
    let library = &model.library;
    let titles = construction_names(model, |c| c);
    let mut materials: Vec<Value> = library.materials.iter().enumerate().map(|(i, own)| material(i, own)).collect();
    let mut constructions = Vec::new();
    for (i, construction) in library.constructions.iter().enumerate() {
        match construction {
            Construction::Opaque(layers) => constructions.push(json!({
                "type": "OpaqueConstructionAbridged",
                "materials": Vec::from_iter(layers.iter().map(|&layer| material_id(layer))),
                "identifier": construction_id(i), "display_name": titles[i],
            })),
            Construction::Glazing { u_value, solar_gain, .. } => {
                materials.push(json!({
                    "type": "EnergyWindowMaterialSimpleGlazSys", "identifier": glazing_id(i),
                    "display_name": titles[i], "u_factor": u_value, "shgc": solar_gain,
                }));
                constructions.push(window_construction(i, &titles[i]));
            }
            // Each pair of rooms has its own.
            Construction::Air => {}
        }
    }
    constructions.extend(air::constructions(model, ids));
    constructions.extend(summer::constructions(model, &titles));
    materials.extend(summer::materials(model));
    json!({ "type": "ModelEnergyProperties", "materials": materials, "constructions": constructions })
}

fn material(number: usize, material: &Material) -> Value {
    let mut value = match material.mass {
        Some([density, heat]) => json!({
            "type": "EnergyMaterial", "thickness": material.thickness, "conductivity": material.conductivity(),
            "density": density, "specific_heat": heat,
        }),
        None => json!({ "type": "EnergyMaterialNoMass", "r_value": material.resistance }),
    };
    value["identifier"] = json!(material_id(number));
    value["display_name"] = json!(material.title());
    value
}
