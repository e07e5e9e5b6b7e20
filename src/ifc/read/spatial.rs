//! The project, its site and its storeys.

use std::collections::BTreeSet;

use ifc_bem_algorithms::{
    facet::Fineness,
    geometry::{Frame, max_by, range, tolerance::WELD},
};
use rustc_hash::FxHashMap;

use super::{Item, Settings, Units, georeference, reader::Reader, relations::Relations};
use crate::{
    Finding, FindingKind, Severity,
    ifc::{
        limits,
        step::{Entity, File},
    },
    input::vocabulary::{PRODUCTS, ProductWord},
};

pub struct Storey {
    pub item: Item,
    /// The height of its floor, in the model's local coordinates.
    pub level: f64,
    /// The same above the building's own zero.
    pub elevation: f64,
    pub placement_id: Option<u64>,
}

/// An IfcZone.
pub struct Group {
    pub item: Item,
    /// The ids of its spaces, and of those of the zones within it.
    pub members: Vec<u64>,
    /// The file says that it is one for a thermal simulation.
    pub is_thermal: bool,
}

pub struct Project {
    pub global_id: String,
    pub name: Option<String>,
    pub units: Units,
    /// The IfcUnitAssignment.
    pub unit_list: Option<u64>,
    /// From the lowest up.
    pub storeys: Vec<Storey>,
    pub groups: Vec<Group>,
    /// The building, or else the site or the project: the parent of spaces where there is no storey.
    pub root: Option<u64>,
    /// The site, or else the project.
    pub site: Option<u64>,
    pub owner_history: Option<u64>,
    /// The representation context for new bodies.
    pub context: Option<u64>,
    /// Degrees clockwise from true north to the project's +Y.
    pub north: f64,
    /// Latitude and longitude in degrees, and elevation.
    pub location: Option<[f64; 3]>,
    /// What was guessed about north, the site and the storeys.
    pub guesses: Vec<Finding>,
    fineness: Fineness,
}

impl Project {
    /// Without reading any product. The levels of its storeys are then in project coordinates.
    pub fn alone(file: &File, settings: &Settings) -> Self {
        Self::read(file, settings, &Relations::read(file, settings))
    }

    pub(super) fn read(file: &File, settings: &Settings, relations: &Relations) -> Self {
        let [project, site, building] = ["IFCPROJECT", "IFCSITE", "IFCBUILDING"].map(|kind| file.all(kind).next());
        let unit_list = project.as_ref().and_then(|project| project.optional(8));
        let units = Units::read(file, unit_list);
        let reader = || Reader::new(file, units, settings.fineness);
        let is_model = |context: &Entity| context.text(1).is_some_and(|kind| kind.eq_ignore_ascii_case("Model"));
        let model = file
            .all("IFCGEOMETRICREPRESENTATIONCONTEXT")
            .min_by_key(|context| (is_plan(file, context.id), !is_model(context)));
        let body = file
            .all("IFCGEOMETRICREPRESENTATIONSUBCONTEXT")
            .filter(|context| context.text(0).is_some_and(|name| name == "Body") && !is_plan(file, context.id))
            .min_by_key(|context| !context.is(8, "MODEL_VIEW"));
        let mut guesses = Vec::new();
        let id = |entity: &Option<Entity>| entity.as_ref().map(|entity| entity.id);
        let owner = project.as_ref().and_then(|project| project.optional(1)).filter(|&id| file.position(id).is_some());
        Self {
            global_id: project.as_ref().and_then(|project| project.text(0)).unwrap_or_default(),
            name: project.as_ref().and_then(|project| project.text(2)).or_else(|| building.as_ref()?.text(2)),
            units,
            unit_list,
            storeys: storeys(reader, relations, &mut guesses),
            groups: groups(file),
            root: id(&building).or(id(&site)).or(id(&project)),
            site: id(&site).or(id(&project)),
            owner_history: owner.or_else(|| id(&file.all("IFCOWNERHISTORY").next())),
            context: id(&body).or(id(&model).filter(|&id| !is_plan(file, id))),
            north: georeference::north(file, model.as_ref(), &mut guesses),
            location: georeference::location(file, units.length, &mut guesses),
            guesses,
            fineness: settings.fineness,
        }
    }

    /// From the coordinates of an IfcLocalPlacement to those of its parent.
    pub fn relative_position(&self, file: &File, placement: &Entity) -> Option<Frame> {
        Reader::new(file, self.units, self.fineness).position(placement, 1).ok()
    }

    /// The storey that holds a floor at this height, among those that `suits`.
    pub fn storey_at(&self, height: f64, suits: impl Fn(&Storey) -> bool) -> Option<usize> {
        let storeys = || (0..self.storeys.len()).filter(|&i| suits(&self.storeys[i]));
        max_by(storeys().filter(|&i| self.storeys[i].level <= height), |&i| self.storeys[i].level).or(storeys().next())
    }

    pub fn has_several_buildings(&self) -> bool {
        self.storeys.iter().any(|storey| storey.item.parent != self.storeys[0].item.parent)
    }
}

/// Whether a representation context is for drawings. A sub-context has the dimension of its parent.
pub fn is_plan(file: &File, context: u64) -> bool {
    let first = file.get(context).ok();
    let mut lineage = std::iter::successors(first, |context| file.get(context.optional(6)?).ok()).take(limits::NESTING);
    lineage.any(|context| {
        context.value(2).number() == Some(2.0)
            || ["PLAN_VIEW", "REFLECTED_PLAN_VIEW", "SECTION_VIEW", "ELEVATION_VIEW"]
                .iter()
                .any(|view| context.is(8, view))
    })
}

fn storeys<'a>(reader: impl Fn() -> Reader<'a>, relations: &Relations, guesses: &mut Vec<Finding>) -> Vec<Storey> {
    let file = reader().file;
    let metres = reader().units.length;
    let zero_of = |storey: u64| {
        let building = file.get(relations.lineage(storey).find(|whole| whole.kind == "IFCBUILDING")?.id).ok()?;
        Some(reader().placement(building.optional(5)).ok()?.origin.z)
    };
    let storey = |entity: Entity| {
        let placement = entity.optional(5).and_then(|id| reader().placement(Some(id)).ok());
        let mut item = Item { parent: relations.wholes.get(&entity.id).copied(), ..Item::new(&entity) };
        item.placement = placement.unwrap_or(item.placement);
        let given =
            entity.number(9).ok().map(|height| height * metres).filter(|height| height.abs() < limits::COORDINATE);
        let zero = zero_of(entity.id).unwrap_or(0.0);
        let level = placement.map_or(zero + given.unwrap_or(0.0), |placement| placement.origin.z);
        let elevation = given.unwrap_or(level - zero);
        (Storey { item, level, elevation, placement_id: placement.and(entity.optional(5)) }, given)
    };
    let (mut storeys, given): (Vec<Storey>, Vec<Option<f64>>) = file.all("IFCBUILDINGSTOREY").map(storey).unzip();
    // Some exporters place every storey at the building's origin, and give its height as the elevation alone.
    let spread = |(low, high): (f64, f64)| high - low;
    let levels = spread(range(storeys.iter().map(|storey| storey.level)));
    let elevations = spread(range(given.iter().flatten().copied()));
    if levels < WELD && elevations > WELD {
        for (storey, given) in storeys.iter_mut().zip(given) {
            storey.level += given.unwrap_or(0.0);
        }
        let message = "all storeys are placed at one height, so their elevations are taken for their levels";
        let finding = Finding::warning(FindingKind::Guessed, message, "check the levels in the report");
        guesses.push(finding.rated(Severity::Info).about(storeys.iter().map(|storey| &storey.item.global_id)));
    }
    storeys.sort_by(|a, b| a.level.total_cmp(&b.level));
    storeys
}

fn groups(file: &File) -> Vec<Group> {
    let zones: Vec<Entity> = file.all("IFCZONE").collect();
    if zones.is_empty() {
        return Vec::new();
    }
    let mut direct = FxHashMap::<u64, Vec<u64>>::default();
    for relation in file.all("IFCRELASSIGNSTOGROUP") {
        if let Some(group) = relation.optional(6) {
            direct.entry(group).or_default().extend(relation.references(4));
        }
    }
    let group = |zone: &Entity| {
        let mut seen = BTreeSet::new();
        let mut open = vec![zone.id];
        while let Some(id) = open.pop() {
            open.extend(direct.get(&id).into_iter().flatten().filter(|member| seen.insert(**member)));
        }
        let is_thermal = (2..5)
            .filter_map(|i| zone.text(i))
            .any(|text| PRODUCTS.word_for(ProductWord::Thermal, [&text[..]]).is_some());
        Group { item: Item::new(zone), members: seen.into_iter().collect(), is_thermal }
    };
    zones.iter().map(group).collect()
}
