//! What elements are made of: layer sets, constituents and single materials, with the thermal values that are given.

use ifc_bem_algorithms::{
    geometry::V3,
    ids::{IndexSlice, ProductId},
};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Item, Project,
    reader::Reader,
    styles::Styles,
    thermal::Thermal,
    widths::{self, Aspects, Width, millionths},
};
use crate::{
    ifc::step::{Entity, File},
    input::vocabulary::{Substance, substances},
};

/// A real layer set has a dozen at most.
pub const MOST_LAYERS: usize = 64;
/// The most clippings and mappings that are followed to find an extrusion.
const MOST_STEPS: usize = 64;

#[derive(Clone, Default)]
pub struct Ply {
    pub name: String,
    /// Its thickness, or its share of the whole.
    pub share: f64,
    /// In metres, if it is a layer of a set.
    pub thickness: Option<f64>,
    pub thermal: Thermal,
    /// The file marks it as a gap.
    pub is_air: bool,
    /// And as one that the outdoor air flows through.
    pub is_ventilated: bool,
    /// What its category, its style or its name says that it is.
    pub substance: Option<Substance>,
    /// What else its name speaks of that is no finish.
    pub backing: Option<Substance>,
    /// Whether its material is drawn transparent, if that has a style.
    pub is_clear: Option<bool>,
}

#[derive(Clone, Default)]
pub struct Makeup {
    pub plies: Vec<Ply>,
    /// The direction in which the plies follow one another, in the product's own coordinates.
    pub direction: Option<V3>,
    /// Its plies lie one behind the other. Otherwise they are only a list.
    pub is_layered: bool,
}

impl Makeup {
    pub fn has(&self, substance: Substance) -> bool {
        self.plies.iter().any(|ply| ply.substance == Some(substance))
    }

    /// Air aside.
    pub fn is_all(&self, substance: Substance) -> bool {
        let is_air = |ply: &Ply| ply.is_air || ply.substance == Some(Substance::Air);
        self.has(substance) && self.plies.iter().all(|ply| ply.substance == Some(substance) || is_air(ply))
    }

    /// Whether any of its materials is understood.
    pub fn is_known(&self) -> bool {
        self.plies.iter().any(|ply| ply.substance.is_some_and(|own| own != Substance::Air))
    }

    /// That of its layers together, if it is a layer set.
    pub fn thickness(&self) -> Option<f64> {
        self.plies.iter().map(|ply| ply.thickness).sum()
    }

    pub fn names(&self) -> String {
        self.plies.iter().map(|ply| ply.name.as_str()).collect::<Vec<_>>().join(", ")
    }
}

pub struct Materials {
    makeups: Vec<Makeup>,
    /// From a product to its entry in `makeups`.
    made_of: FxHashMap<u64, usize>,
    types: FxHashMap<u64, u64>,
    type_names: FxHashMap<u64, String>,
    /// For materials, products and types.
    thermal: FxHashMap<u64, Thermal>,
    is_revit: bool,
}

/// What tells one makeup from another: the material or its set, the direction of the plies, and the widths of named
/// constituents. Numbers are in millionths.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Recipe {
    id: u64,
    direction: Option<[i64; 3]>,
    widths: Vec<Width>,
}

impl Materials {
    pub(super) fn read<'a>(
        reader: impl Fn() -> Reader<'a> + Sync,
        project: &Project,
        items: &IndexSlice<ProductId, [Item]>,
        styles: &Styles,
    ) -> Self {
        let file = reader().file;
        let targets = |kind: &str| -> FxHashMap<u64, u64> {
            let relations = file.positions(|name| name == kind).into_par_iter();
            let pairs = relations.flat_map_iter(|i| {
                // The owner history comes first and is harmless; the target comes last.
                let mut ids: Vec<u64> = file.references(&file.records[i]).collect();
                let target = ids.pop().unwrap_or(0);
                ids.into_iter().map(move |id| (id, target))
            });
            pairs.collect::<Vec<_>>().into_iter().collect()
        };
        let assigned = targets("IFCRELASSOCIATESMATERIAL");
        let types = targets("IFCRELDEFINESBYTYPE");
        let used: FxHashSet<u64> = items.iter().filter_map(|item| types.get(&item.id)).copied().collect();
        let type_names = used.into_iter().filter_map(|id| Some((id, file.get(id).ok()?.text(2)?))).collect();
        let is_revit = |application: Entity| application.text(2).is_some_and(|name| name.contains("Revit"));
        let is_revit = file.all("IFCAPPLICATION").any(is_revit);
        let (thermal, (widths, aspects)) = rayon::join(
            || Thermal::read_all(file, project, is_revit),
            || (widths::in_quantities(file), Aspects::read(file)),
        );
        let recipe = |item: &Item| {
            let id = assigned.get(&item.id).or_else(|| assigned.get(types.get(&item.id)?))?;
            Some((item.id, recipe(&reader(), item, *id, widths.get(&item.id), &aspects)?))
        };
        let plies = PlyReader { file, thermal: &thermal, styles, metres: project.units.length };
        let mut numbers = FxHashMap::default();
        let mut makeups = Vec::new();
        let mut made_of = FxHashMap::default();
        for (product, recipe) in items.raw.par_iter().filter_map(recipe).collect::<Vec<_>>() {
            let number = numbers.entry(recipe).or_insert_with_key(|recipe| {
                makeups.push(plies.makeup(recipe).unwrap_or_default());
                makeups.len() - 1
            });
            made_of.insert(product, *number);
        }
        Self { makeups, made_of, types, type_names, thermal, is_revit }
    }

    /// The name of a product's type, or else its ObjectType, without the serial number that Revit adds.
    pub fn type_name<'a>(&'a self, item: &'a Item) -> Option<&'a str> {
        let name = self.types.get(&item.id).and_then(|id| self.type_names.get(id)).or(item.object_type.as_ref())?;
        let is_serial = |tail: &str| tail.len() > 4 && tail.bytes().all(|byte| byte.is_ascii_digit());
        let name = match name.rsplit_once(':') {
            Some((stem, tail)) if is_serial(tail) => stem,
            _ => name,
        };
        (!name.trim().is_empty()).then_some(name)
    }

    /// A number for what a product is made of.
    pub fn definition(&self, product: u64) -> Option<usize> {
        self.made_of.get(&product).copied()
    }

    pub fn of(&self, product: u64) -> Option<&Makeup> {
        self.makeups.get(self.definition(product)?).filter(|makeup| !makeup.plies.is_empty())
    }

    /// The resistance of a product's layers in m2 K/W, where the file gives it with no surface films.
    pub fn bare_resistance(&self, product: u64) -> Option<f64> {
        self.thermal(product).bare_resistance(self.is_revit)
    }

    /// The values given for a product as a whole, or else for its type.
    pub fn thermal(&self, product: u64) -> Thermal {
        let of = |id: Option<&u64>| id.and_then(|id| self.thermal.get(id)).copied().unwrap_or_default();
        of(Some(&product)).or(of(self.types.get(&product)))
    }
}

fn recipe(reader: &Reader, item: &Item, id: u64, widths: Option<&Vec<Width>>, aspects: &Aspects) -> Option<Recipe> {
    let file = reader.file;
    let kind = file.kind_of(id)?;
    if kind == "IFCMATERIALCONSTITUENTSET" {
        if let Some(widths) = widths {
            return Some(Recipe { id, direction: None, widths: widths.clone() });
        }
        let is_layered =
            ["IFCWALL", "IFCSLAB", "IFCROOF", "IFCCOVERING"].iter().any(|class| item.kind.starts_with(class));
        if is_layered && let Some(drawn) = aspects.layers(reader, item) {
            let direction = Some(<[f64; 3]>::from(drawn.direction).map(millionths));
            return Some(Recipe { id, direction, widths: drawn.widths });
        }
    }
    if !kind.contains("SETUSAGE") {
        return Some(Recipe { id, direction: None, widths: Vec::new() });
    }
    let usage = file.get(id).ok()?;
    let axis = ["AXIS1", "AXIS2", "AXIS3"].iter().position(|axis| usage.is(1, axis));
    let direction = axis.map(|axis| {
        let own = if axis == 2 { extrusion_z(file, item).unwrap_or(V3::z()) } else { V3::ith(axis, 1.0) };
        <[f64; 3]>::from(if usage.is(2, "NEGATIVE") { -own } else { own }).map(millionths)
    });
    Some(Recipe { id: usage.optional(0)?, direction, widths: Vec::new() })
}

/// The layers of a slab follow the Z of its extrusion's position, which may point down.
fn extrusion_z(file: &File, item: &Item) -> Option<V3> {
    let mut entity = file.get(item.body?).ok()?;
    for _ in 0..MOST_STEPS {
        let next = match entity.kind {
            "IFCSHAPEREPRESENTATION" => entity.references(3).next(),
            "IFCBOOLEANCLIPPINGRESULT" | "IFCBOOLEANRESULT" | "IFCREPRESENTATIONMAP" => entity.optional(1),
            "IFCMAPPEDITEM" => entity.optional(0),
            "IFCEXTRUDEDAREASOLID" => {
                let axis = file.get(file.get(entity.optional(1)?).ok()?.optional(1)?).ok()?;
                let [x, y, z] = axis.list(0) else { return None };
                return V3::new(x.number()?, y.number()?, z.number()?).try_normalize(1e-12);
            }
            _ => None,
        };
        entity = file.get(next?).ok()?;
    }
    None
}

/// A category counts before a name, unless the name is the more particular word for the same.
fn substance(categories: [Option<String>; 2], named: Option<Substance>, is_clear: Option<bool>) -> Option<Substance> {
    let category = categories.iter().flatten().find_map(|category| substances(category).first().copied());
    match (category, named) {
        (Some(category), Some(named)) if named.narrows(category) => Some(named),
        (Some(category), _) => Some(category),
        // Membranes and air are drawn transparent too, and a colour may be that of the glass.
        (None, None | Some(Substance::Coating)) if is_clear == Some(true) => Some(Substance::Glass),
        (None, named) => named,
    }
}

/// Where a layer or a constituent has its material, its name and its category.
struct Attributes {
    material: usize,
    name: usize,
    category: usize,
}

const LAYER: Attributes = Attributes { material: 0, name: 3, category: 5 };
const CONSTITUENT: Attributes = Attributes { material: 2, name: 0, category: 4 };
const PROFILE: Attributes = Attributes { material: 2, name: 0, category: 5 };

struct PlyReader<'a> {
    file: &'a File,
    thermal: &'a FxHashMap<u64, Thermal>,
    styles: &'a Styles,
    /// In the file's unit of length.
    metres: f64,
}

impl PlyReader<'_> {
    fn material(&self, material: &Entity) -> Ply {
        self.ply(Some(material), None, 1.0)
    }

    /// A layer or a constituent may have values of its own, which come before those of its material.
    fn part(&self, part: &Entity, attributes: &Attributes, share: f64) -> Ply {
        let material = part.optional(attributes.material).and_then(|id| self.file.get(id).ok());
        self.ply(material.as_ref(), Some((part, attributes)), share)
    }

    fn ply(&self, material: Option<&Entity>, part: Option<(&Entity, &Attributes)>, share: f64) -> Ply {
        let values =
            |entity: Option<&Entity>| entity.and_then(|own| self.thermal.get(&own.id)).copied().unwrap_or_default();
        let name = material.and_then(|material| material.text(0)).unwrap_or_default();
        let own_name = part.and_then(|(part, attributes)| part.text(attributes.name));
        let own_category = part.and_then(|(part, attributes)| part.text(attributes.category));
        let categories = [material.and_then(|material| material.text(2)), own_category];
        let is_clear = material.and_then(|material| self.styles.is_clear(material.id));
        let named: Vec<Substance> = [&name].into_iter().chain(&own_name).flat_map(|name| substances(name)).collect();
        Ply {
            substance: substance(categories, named.first().copied(), is_clear),
            backing: named.into_iter().find(|substance| !substance.is_finish()),
            thickness: None,
            name,
            share,
            thermal: values(part.map(|(part, _)| part)).or(values(material)),
            is_air: false,
            is_ventilated: false,
            is_clear,
        }
    }

    fn layer(&self, layer: &Entity) -> Option<Ply> {
        let is_air = layer.is(2, "T") || layer.is(2, "U") && layer.optional(0).is_none();
        let share = layer.positive(1).ok()?;
        Some(Ply {
            is_air,
            is_ventilated: layer.is(2, "T"),
            thickness: Some(share * self.metres),
            ..self.part(layer, &LAYER, share)
        })
    }

    fn constituents(&self, parts: &[Entity], recipe: &Recipe) -> Vec<Ply> {
        let is_called =
            |part: &Entity, width: &Width| width.millionths > 0 && part.text(0).is_some_and(|own| own == width.layer);
        let with_width = |part: &Entity, width: &Width| self.part(part, &CONSTITUENT, width.millionths as f64);
        // Where others have a width, one with none is a membrane. Solids also give the order.
        let measured: Vec<Ply> = if recipe.direction.is_some() {
            let ply = |width| Some(with_width(parts.iter().find(|part| is_called(part, width))?, width));
            recipe.widths.iter().filter_map(ply).collect()
        } else {
            let ply = |part| Some(with_width(part, recipe.widths.iter().find(|width| is_called(part, width))?));
            parts.iter().filter_map(ply).collect()
        };
        if !measured.is_empty() {
            return measured;
        }
        let fractions: Option<Vec<f64>> = parts.iter().map(|part| part.positive(3).ok()).collect();
        let shares = fractions.unwrap_or_else(|| vec![1.0; parts.len()]);
        parts.iter().zip(shares).map(|(part, share)| self.part(part, &CONSTITUENT, share)).collect()
    }

    fn makeup(&self, recipe: &Recipe) -> Option<Makeup> {
        let entity = self.file.get(recipe.id).ok()?;
        let members = |index: usize| entity.references(index).take(MOST_LAYERS).filter_map(|id| self.file.get(id).ok());
        let plies = match entity.kind {
            "IFCMATERIAL" => vec![self.material(&entity)],
            "IFCMATERIALLAYERSET" => members(0).filter_map(|layer| self.layer(&layer)).collect(),
            "IFCMATERIALLAYER" | "IFCMATERIALLAYERWITHOFFSETS" => self.layer(&entity).into_iter().collect(),
            "IFCMATERIALLIST" => members(0).map(|material| self.material(&material)).collect(),
            "IFCMATERIALPROFILESET" => members(2).take(1).map(|part| self.part(&part, &PROFILE, 1.0)).collect(),
            "IFCMATERIALCONSTITUENTSET" => self.constituents(&members(2).collect::<Vec<_>>(), recipe),
            _ => Vec::new(),
        };
        Some(Makeup {
            plies,
            direction: recipe.direction.map(|axis| V3::from(axis.map(|x| x as f64 / 1e6))),
            is_layered: entity.kind.starts_with("IFCMATERIALLAYER") || !recipe.widths.is_empty(),
        })
    }
}
