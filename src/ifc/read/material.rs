//! What elements are made of: layer sets, constituents and single materials, with the thermal values that are given.

use ifc_bem_algorithms::geometry::V3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Item, Project, thermal::Thermal};
use crate::ifc::step::{Entity, File, references};

/// A real layer set has a dozen at most.
const MOST_LAYERS: usize = 64;

#[derive(Clone)]
pub struct Ply {
    pub name: String,
    /// Its thickness, or its share of the whole.
    pub share: f64,
    pub thermal: Thermal,
    pub is_air: bool,
}

#[derive(Clone, Default)]
pub struct Makeup {
    pub plies: Vec<Ply>,
    /// The direction in which the plies follow one another, in the product's own coordinates.
    pub direction: Option<V3>,
}

pub struct Materials {
    makeups: FxHashMap<u64, Makeup>,
    /// From a product or a type to its entry in `makeups`.
    assigned: FxHashMap<u64, u64>,
    types: FxHashMap<u64, u64>,
    type_names: FxHashMap<u64, String>,
    /// For materials, products and types.
    thermal: FxHashMap<u64, Thermal>,
}

impl Materials {
    pub fn read(file: &File, project: &Project, items: &[Item]) -> Self {
        let targets = |kind: &str| -> FxHashMap<u64, u64> {
            let relations = file.positions(|name| name == kind).into_par_iter();
            let pairs = relations.flat_map_iter(|i| {
                // The owner history comes first and is harmless; the target comes last.
                let mut ids: Vec<u64> = references(file.arguments(&file.records[i])).collect();
                let target = ids.pop().unwrap_or(0);
                ids.into_iter().map(move |id| (id, target))
            });
            pairs.collect::<Vec<_>>().into_iter().collect()
        };
        let (assigned, types) = (targets("IFCRELASSOCIATESMATERIAL"), targets("IFCRELDEFINESBYTYPE"));
        let used: FxHashSet<u64> = items.iter().filter_map(|item| types.get(&item.id)).copied().collect();
        let type_names = used.into_iter().filter_map(|id| Some((id, file.get(id).ok()?.text(2)?))).collect();
        let mut materials = Self {
            makeups: FxHashMap::default(),
            assigned,
            types,
            type_names,
            thermal: Thermal::read_all(file, project.unit_list),
        };
        let mut used: Vec<u64> = items.iter().filter_map(|item| materials.definition(item.id)).collect();
        used.sort_unstable();
        used.dedup();
        materials.makeups = used.into_par_iter().filter_map(|id| Some((id, materials.makeup(file, id)?))).collect();
        materials
    }

    /// The name of a product's type, or else its ObjectType, without the serial number that Revit adds.
    pub fn type_name<'a>(&'a self, item: &'a Item) -> Option<&'a str> {
        let name = self.types.get(&item.id).and_then(|id| self.type_names.get(id)).or(item.object_type.as_ref())?;
        let is_serial = |tail: &str| tail.len() > 4 && tail.bytes().all(|byte| byte.is_ascii_digit());
        Some(name.rsplit_once(':').filter(|(_, tail)| is_serial(tail)).map_or(name.as_str(), |parts| parts.0))
            .filter(|name| !name.trim().is_empty())
    }

    /// The id of what a product is made of.
    pub fn definition(&self, product: u64) -> Option<u64> {
        self.assigned.get(&product).or_else(|| self.assigned.get(self.types.get(&product)?)).copied()
    }

    pub fn of(&self, product: u64) -> Option<&Makeup> {
        self.makeups.get(&self.definition(product)?).filter(|makeup| !makeup.plies.is_empty())
    }

    /// The values given for a product as a whole, or else for its type.
    pub fn thermal(&self, product: u64) -> Thermal {
        let of = |id: Option<&u64>| id.and_then(|id| self.thermal.get(id)).copied().unwrap_or_default();
        of(Some(&product)).or(of(self.types.get(&product)))
    }

    fn makeup(&self, file: &File, id: u64) -> Option<Makeup> {
        let (mut entity, mut direction) = (file.get(id).ok()?, None);
        if entity.kind == "IFCMATERIALLAYERSETUSAGE" {
            let axis = ["AXIS1", "AXIS2", "AXIS3"].iter().position(|axis| entity.is(1, axis));
            direction = axis.map(|axis| V3::ith(axis, if entity.is(2, "NEGATIVE") { -1.0 } else { 1.0 }));
        }
        if entity.kind.contains("SETUSAGE") {
            entity = file.get(entity.optional(0)?).ok()?;
        }
        let ply = |material: Option<u64>, share: f64| Ply {
            name: material.and_then(|id| file.get(id).ok()?.text(0)).unwrap_or_default(),
            share,
            thermal: material.and_then(|id| self.thermal.get(&id)).copied().unwrap_or_default(),
            is_air: false,
        };
        let members = |index: usize| entity.references(index).take(MOST_LAYERS).filter_map(|id| file.get(id).ok());
        let layer = |layer: Entity| {
            let is_air = layer.is(2, "T") || layer.is(2, "U") && layer.optional(0).is_none();
            Some(Ply { is_air, ..ply(layer.optional(0), layer.positive(1).ok()?) })
        };
        let plies = match entity.kind {
            "IFCMATERIAL" => vec![ply(Some(entity.id), 1.0)],
            "IFCMATERIALLAYERSET" => members(0).filter_map(layer).collect(),
            "IFCMATERIALLAYER" | "IFCMATERIALLAYERWITHOFFSETS" => layer(entity.clone()).into_iter().collect(),
            "IFCMATERIALLIST" => members(0).map(|material| ply(Some(material.id), 1.0)).collect(),
            "IFCMATERIALPROFILESET" => members(2).take(1).map(|profile| ply(profile.optional(2), 1.0)).collect(),
            "IFCMATERIALCONSTITUENTSET" => {
                let has_fractions = members(2).all(|part| part.positive(3).is_ok());
                let share = |part: &Entity| part.positive(3).ok().filter(|_| has_fractions).unwrap_or(1.0);
                members(2).map(|part| ply(part.optional(2), share(&part))).collect()
            }
            _ => Vec::new(),
        };
        Some(Makeup { plies, direction })
    }
}
