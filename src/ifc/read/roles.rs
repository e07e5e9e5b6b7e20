//! Which products are read, and what part each plays in the building.

use ifc_bem_algorithms::{
    building::{Class, Role},
    ids::ProductId,
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::relations::{Relations, base, infill_class, is_opening, is_stratum};
use crate::{
    ifc::step::{Entity, File},
    input::vocabulary::{PRODUCTS, ProductWord},
};

/// The classes that are no fabric, and whose bodies are read only to see whether they shade glass.
const BYSTANDERS: [&str; 14] = [
    "IFCBUILDINGELEMENTPROXY",
    "IFCBUILDINGELEMENTPART",
    "IFCBUILTELEMENT",
    "IFCCIVILELEMENT",
    "IFCELEMENTASSEMBLY",
    "IFCMEMBER",
    "IFCPILE",
    "IFCPROXY",
    "IFCRAILING",
    "IFCRAMP",
    "IFCRAMPFLIGHT",
    "IFCSOLARDEVICE",
    "IFCSTAIR",
    "IFCSTAIRFLIGHT",
];
/// Of these there are too many to look at, but for those that are named as shades.
const FITTINGS: [&str; 5] =
    ["IFCDISCRETEACCESSORY", "IFCFURNISHINGELEMENT", "IFCFURNITURE", "IFCSYSTEMFURNITUREELEMENT", "IFCAIRTERMINAL"];

pub fn is_bystander(kind: &str) -> bool {
    BYSTANDERS.contains(&base(kind)) || FITTINGS.contains(&kind)
}

fn is_called(entity: &Entity, meaning: ProductWord) -> bool {
    let mut names = [2, 4].into_iter().filter_map(|i| entity.text(i));
    names.any(|name| PRODUCTS.word_for(meaning, [&name[..]]).is_some())
}

/// The ids of the products to read, in the order of their GlobalIds. That breaks every later tie, so the order of the
/// records decides nothing.
pub fn candidates(file: &File, relations: &Relations) -> Vec<u64> {
    let wanted = |kind: &str| {
        relations.fabric_class(kind).or(infill_class(kind)).is_some()
            || is_opening(kind)
            || matches!(kind, "IFCSPACE" | "IFCSITE" | "IFCGEOGRAPHICELEMENT" | "IFCSHADINGDEVICE")
            || is_stratum(kind)
            || BYSTANDERS.contains(&base(kind))
    };
    let mut ids: Vec<u64> = file.positions(wanted).into_iter().map(|i| file.records[i].id).collect();
    let fittings = file.positions(|kind| FITTINGS.contains(&kind)).into_par_iter();
    let fittings = fittings.filter_map(|i| file.decode(&file.records[i]).ok());
    ids.par_extend(fittings.filter(|fitting| is_called(fitting, ProductWord::Shade)).map(|fitting| fitting.id));
    // Bars, fixings and the like lie within the element that they are a part of.
    let is_bulk = |kind: &str| {
        !["IFCREINFORC", "IFCTENDON", "IFCFASTENER", "IFCMECHANICAL", "IFCDISCRETE"]
            .iter()
            .any(|name| kind.starts_with(name))
    };
    ids.extend(
        relations
            .wholes
            .keys()
            .filter(|&&id| file.kind_of(id).is_some_and(is_bulk) && relations.container(id).is_some()),
    );
    let has_shape = |entity: &Entity| entity.optional(6).is_some();
    ids.extend(file.all("IFCVIRTUALELEMENT").filter(has_shape).map(|divider| divider.id));
    let others = relations.fills.keys().chain(relations.hosts.values()).chain(&relations.neighbours);
    let is_shade = |id: &&u64| relations.is_in_shading_device(**id);
    ids.extend(others.chain(relations.wholes.keys().filter(is_shade)).filter(|&&id| file.position(id).is_some()));
    ids.sort_unstable();
    ids.dedup();
    ids.par_sort_by_cached_key(|&id| file.get(id).ok().and_then(|entity| entity.text(0)));
    ids
}

/// That of each of the candidates.
pub fn roles(file: &File, relations: &Relations, ids: &[u64]) -> Vec<Role> {
    let products = ids.iter().enumerate().map(|(i, &id)| (id, ProductId::new(i))).collect();
    let candidates = Candidates { file, relations, ids, products };
    let openings: Vec<Option<u64>> = ids.par_iter().map(|&id| candidates.opening_filled_by(id)).collect();
    // From an opening to the first door or window in it.
    let mut fillers = FxHashMap::default();
    for (i, opening) in openings.iter().enumerate() {
        if let Some(opening) = opening {
            fillers.entry(*opening).or_insert(ProductId::new(i));
        }
    }
    let role = |i: usize| {
        // A second door or window in an opening takes the part that its body covers.
        let is_its_opening = openings[i].is_some_and(|opening| fillers[&opening] == i || !candidates.has_shape(ids[i]));
        if is_its_opening && candidates.kind(ids[i]) != "IFCSPACE" {
            return Role::Named;
        }
        candidates.role(ProductId::new(i), &fillers)
    };
    (0..ids.len()).into_par_iter().map(role).collect()
}

struct Candidates<'a> {
    file: &'a File,
    relations: &'a Relations<'a>,
    ids: &'a [u64],
    products: FxHashMap<u64, ProductId>,
}

/// The fabric that a product is, or is a part of.
#[derive(Clone, Copy)]
struct Whole {
    product: ProductId,
    class: Class,
}

impl Candidates<'_> {
    fn role(&self, product: ProductId, fillers: &FxHashMap<u64, ProductId>) -> Role {
        let id = self.ids[product.index()];
        let kind = self.kind(id);
        if kind == "IFCSPACE" && !self.relations.is_demolished(id) {
            return Role::Space;
        }
        if self.relations.is_excluded(id) {
            return Role::Named;
        }
        if self.is_ground(id) {
            return Role::Site;
        }
        if kind == "IFCVIRTUALELEMENT" && !self.has_type(id, &["CLEARANCE", "PROVISIONFORVOID"]) {
            return Role::Divider;
        }
        if self.relations.neighbours.contains(&id) {
            return Role::Obstacle { is_building: true };
        }
        let whole = self.whole(id);
        if whole.is_none() && self.relations.is_in_shading_device(id) {
            return Role::Obstacle { is_building: false };
        }
        if is_opening(kind) {
            return self.host(id).map_or(Role::Named, |host| Role::Opening { host, filler: fillers.get(&id).copied() });
        }
        let infill = infill_class(kind);
        // The sashes of a window that fills an opening are that one window.
        let is_filler =
            |whole: u64| infill_class(self.kind(whole)).is_some() && self.opening_filled_by(whole).is_some();
        if infill.is_some() && self.relations.lineage(id).skip(1).any(|whole| is_filler(whole.id)) {
            return Role::Named;
        }
        let is_door = infill == Some(Class::Door);
        let Some(Whole { product: container, class }) = whole else {
            return infill.map_or(Role::Named, |class| Role::Infill { class, container: product, is_door });
        };
        let is_bar_of_glazed_roof = class == Class::Roof
            && base(kind) == "IFCMEMBER"
            && self.relations.glazed.contains(&self.ids[container.index()]);
        if infill.is_some() || class == Class::CurtainWall || is_bar_of_glazed_roof {
            Role::Infill { class, container, is_door }
        } else {
            Role::Fabric { class, container }
        }
    }

    fn product(&self, id: u64) -> Option<ProductId> {
        self.products.get(&id).copied()
    }

    fn kind(&self, id: u64) -> &str {
        self.file.kind_of(id).unwrap_or_default()
    }

    fn has_shape(&self, id: u64) -> bool {
        self.file.get(id).is_ok_and(|entity| entity.optional(6).is_some())
    }

    /// Whether its PredefinedType is one of some.
    fn has_type(&self, id: u64, types: &[&str]) -> bool {
        self.file.get(id).is_ok_and(|entity| types.iter().any(|name| entity.is(8, name)))
    }

    fn whole(&self, id: u64) -> Option<Whole> {
        let container = self.relations.container(id)?;
        if self.relations.is_excluded(id) {
            return None;
        }
        Some(Whole { product: self.product(container.id)?, class: container.class })
    }

    /// The fabric or the assembly that an opening cuts.
    fn host(&self, opening: u64) -> Option<ProductId> {
        let host = *self.relations.hosts.get(&opening)?;
        if self.relations.is_excluded(opening) {
            return None;
        }
        if let Some(whole) = self.whole(host) {
            return Some(whole.product);
        }
        let is_assembly = self.kind(host) == "IFCELEMENTASSEMBLY" && !self.relations.is_excluded(host);
        if is_assembly { self.product(host) } else { None }
    }

    /// The opening whose shape stands for a door or a window.
    fn opening_filled_by(&self, id: u64) -> Option<u64> {
        let opening = *self.relations.fills.get(&id)?;
        let is_cut = self.host(opening).is_some() && is_opening(self.kind(opening)) && self.has_shape(opening);
        // Plates, curtain walls and other fabric in an opening close it by themselves.
        let is_filler = match infill_class(self.kind(id)) {
            Some(class) => class != Class::Plate,
            None => self.whole(id).is_none() && self.kind(id) != "IFCELEMENTASSEMBLY",
        };
        (is_cut && is_filler && !self.relations.is_excluded(id)).then_some(opening)
    }

    fn is_ground(&self, id: u64) -> bool {
        match self.kind(id) {
            "IFCSITE" => true,
            "IFCGEOGRAPHICELEMENT" => {
                self.relations.traits.get(&id).is_some_and(|traits| traits.kind == Some("TERRAIN"))
                    || self.file.get(id).is_ok_and(|entity| is_called(&entity, ProductWord::Terrain))
            }
            kind => is_stratum(kind) && !self.has_type(id, &["WATER", "VOID"]),
        }
    }
}
