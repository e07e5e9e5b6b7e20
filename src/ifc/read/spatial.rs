//! The project, its site and its storeys.

use std::collections::BTreeSet;

use ifc_bem_algorithms::geometry::{max_by, min_by};
use rustc_hash::FxHashMap;

use super::{Item, Settings, Units, reader::Reader, relations::Relations};
use crate::ifc::step::{Entity, File};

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
}

impl Project {
    pub(super) fn read(file: &File, settings: &Settings, relations: &Relations) -> Self {
        let [project, site, building] = ["IFCPROJECT", "IFCSITE", "IFCBUILDING"].map(|kind| file.all(kind).next());
        let unit_list = project.as_ref().and_then(|project| project.optional(8));
        let units = Units::read(file, unit_list);
        let reader = || Reader::new(file, units, settings.fineness);
        let is_model = |context: &Entity| context.text(1).is_some_and(|kind| kind.eq_ignore_ascii_case("Model"));
        let model = file.all("IFCGEOMETRICREPRESENTATIONCONTEXT").min_by_key(|context| !is_model(context));
        let body = file
            .all("IFCGEOMETRICREPRESENTATIONSUBCONTEXT")
            .find(|context| context.text(0).is_some_and(|name| name == "Body"));
        // A map conversion is the later and better word on where north is.
        let by_map = file
            .all("IFCMAPCONVERSION")
            .find_map(|map| Some(-map.number(6).ok()?.atan2(map.number(5).ok()?)))
            .filter(|north| *north != 0.0);
        let by_context = model
            .as_ref()
            .and_then(|context| reader().direction(context.optional(5)?).ok())
            .map(|north| -north.x.atan2(north.y));
        let degrees = |site: &Entity, index: usize| {
            let parts =
                site.list(index).iter().zip([1.0, 60.0, 3600.0, 3.6e9]).map(|(part, per)| Some(part.number()? / per));
            parts.sum::<Option<f64>>().filter(|_| !site.list(index).is_empty())
        };
        let location = file.all("IFCSITE").find_map(|site| {
            Some([degrees(&site, 9)?, degrees(&site, 10)?, site.number(11).unwrap_or(0.0) * units.length])
        });
        let id = |entity: &Option<Entity>| entity.as_ref().map(|entity| entity.id);
        let owner = project.as_ref().and_then(|project| project.optional(1)).filter(|&id| file.position(id).is_some());
        Self {
            global_id: project.as_ref().and_then(|project| project.text(0)).unwrap_or_default(),
            name: project.as_ref().and_then(|project| project.text(2)).or_else(|| building.as_ref()?.text(2)),
            units,
            unit_list,
            storeys: storeys(&reader(), relations),
            groups: groups(file),
            root: id(&building).or(id(&site)).or(id(&project)),
            site: id(&site).or(id(&project)),
            owner_history: owner.or_else(|| id(&file.all("IFCOWNERHISTORY").next())),
            context: id(&body).or(id(&model)),
            north: (by_map.or(by_context).unwrap_or(0.0).to_degrees() + 1e-9).rem_euclid(360.0) - 1e-9,
            location: location.filter(|[latitude, longitude, _]| latitude.abs() <= 90.0 && longitude.abs() <= 180.0),
        }
    }

    /// The storey that holds a floor at this height, among those that `suits`.
    pub fn storey_at(&self, height: f64, suits: impl Fn(&Storey) -> bool) -> Option<usize> {
        let storeys = || (0..self.storeys.len()).filter(|&i| suits(&self.storeys[i]));
        max_by(storeys().filter(|&i| self.storeys[i].level <= height), |&i| self.storeys[i].level).or(storeys().next())
    }

    pub fn ground_storey(&self, suits: impl Fn(&&Storey) -> bool) -> Option<&Storey> {
        min_by(self.storeys.iter().filter(suits), |storey| storey.elevation.abs())
    }

    pub fn has_several_buildings(&self) -> bool {
        self.storeys.iter().any(|storey| storey.item.parent != self.storeys[0].item.parent)
    }
}

fn storeys(reader: &Reader, relations: &Relations) -> Vec<Storey> {
    let storey = |entity: Entity| {
        let placement = reader.placement(entity.optional(5)).ok();
        let mut item = Item { parent: relations.wholes.get(&entity.id).copied(), ..Item::new(&entity) };
        item.placement = placement.unwrap_or(item.placement);
        let level = item.placement.origin.z;
        let elevation = entity.number(9).map_or(level, |elevation| elevation * reader.units.length);
        Storey { item, level, elevation, placement_id: placement.and(entity.optional(5)) }
    };
    let mut storeys: Vec<Storey> = reader.file.all("IFCBUILDINGSTOREY").map(storey).collect();
    // Some exporters place every storey at the building's origin, and give its height as the elevation alone.
    if storeys.len() > 1 && storeys.iter().all(|storey| storey.level == storeys[0].level) {
        storeys.iter_mut().for_each(|storey| storey.level += storey.elevation);
    }
    storeys.sort_by(|a, b| a.level.total_cmp(&b.level));
    storeys
}

fn groups(file: &File) -> Vec<Group> {
    let zones: Vec<Entity> = file.all("IFCZONE").collect();
    let mut direct = FxHashMap::<u64, Vec<u64>>::default();
    for relation in file.all("IFCRELASSIGNSTOGROUP").take_while(|_| !zones.is_empty()) {
        relation.optional(6).into_iter().for_each(|id| direct.entry(id).or_default().extend(relation.references(4)));
    }
    let group = |zone: &Entity| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![zone.id]);
        while let Some(id) = open.pop() {
            open.extend(direct.get(&id).into_iter().flatten().filter(|member| seen.insert(**member)));
        }
        let is_thermal = (2..5).filter_map(|i| zone.text(i)).any(|text| text.to_lowercase().contains("therm"));
        Group { item: Item::new(zone), members: seen.into_iter().collect(), is_thermal }
    };
    zones.iter().map(group).collect()
}
