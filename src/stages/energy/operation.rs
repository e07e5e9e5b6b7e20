//! How each room is run: its programme, the thermostat that it shares, and the dwelling that it is summed with.

use std::collections::BTreeMap;

use ifc_bem_algorithms::ids::{IndexVec, SpaceId};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{EnergyModel, Geometry, Room, Settings, Zone, grouping::Grouping};
use crate::{
    Finding, FindingKind,
    ifc::{
        read::{Demands, Design},
        space::{Space, Use},
    },
    input::project::{ProjectFile, values::Cooling},
    rules::{
        orientation::Compass,
        programmes::{Programme, Share},
        project::{
            self,
            rooms::{RoomRules, Wishes},
        },
    },
    stages::boundaries::Bounded,
};

/// Of one room.
pub struct Operation {
    /// Its own, whichever thermostat it shares. Each heated one has one.
    pub programme: Option<Programme>,
    /// The name of its dwelling or tenancy.
    pub unit: Option<String>,
}

/// The programmes that the zones have, each once.
pub struct Programmes<'a> {
    /// In the order of their first zones. Several may have one name.
    pub distinct: Vec<&'a Programme>,
    /// For each zone, the position of its own among those.
    pub of_zone: Vec<Option<usize>>,
}

/// One operation for each room, and the zones, of which each heated one has the mean of its rooms' programmes.
pub fn operate(
    bounded: Bounded,
    geometry: &Geometry,
    settings: Settings,
    warnings: &mut Vec<Finding>,
) -> (Vec<Operation>, Vec<Zone>) {
    let design = &bounded.faceted.design;
    let spaces = geometry.spaces(bounded);
    let rooms = &geometry.rooms;
    // The rules are about whole rooms, however those have been cut.
    let wholes = &bounded.rooms.spaces;
    let rules = RoomRules::new(design, settings.project);
    let of_whole: IndexVec<SpaceId, Wishes> =
        wholes.raw.par_iter().map(|space| rules.say(space).wishes).collect::<Vec<_>>().into();
    warnings.extend(rules.idle_wishes(&wholes.raw));
    let wishes_of = |space: SpaceId| &of_whole[geometry.whole(space)];

    let groups = unit_groups(design);
    let id_of = |space: &Space| space.namesake.map(|product| design.items[product].id);
    let unit_of =
        |space: SpaceId| wishes_of(space).unit.clone().or_else(|| groups.get(&id_of(&spaces[space])?).cloned());
    let operation = |room: &Room| {
        let space = &spaces[room.space];
        let demands = id_of(space).and_then(|id| geometry.demands.get(&id));
        let is_heated = space.purpose == Use::Room;
        Operation {
            programme: is_heated.then(|| programme(settings.project, wishes_of(room.space), demands, room)),
            unit: unit_of(room.space).or_else(|| unit_of(*geometry.hosts.get(&room.space)?)),
        }
    };
    let operations: Vec<Operation> = rooms.par_iter().map(operation).collect();

    let wishes: Vec<&Wishes> = rooms.iter().map(|room| wishes_of(room.space)).collect();
    let compass = Compass::of(design, settings.project);
    let grouping = Grouping { design, compass, spaces, rooms, wishes: &wishes, surfaces: &geometry.surfaces };
    let mut zones = grouping.zones(settings.zoning, warnings);
    let share = |&room: &usize| {
        let Room { floor_area, volume, .. } = rooms[room];
        Some(Share { programme: operations[room].programme.clone()?, floor_area, volume })
    };
    for zone in &mut zones {
        zone.programme = Programme::mean(&Vec::from_iter(zone.rooms.iter().filter_map(share)));
    }
    warnings.extend(zones.iter().filter_map(|zone| cooled_against_its_rule(zone, &operations)));
    warnings.extend(nothing_to_recover(settings.project, &operations));
    (operations, zones)
}

/// The chosen programme or the default, over it what the file says of the room's space, and over that the user's set points.
fn programme(project: &ProjectFile, wishes: &Wishes, demands: Option<&Demands>, room: &Room) -> Programme {
    let named = project::programmes::named(project, wishes.programme.as_deref().unwrap_or("generic"));
    let mut programme = named.unwrap_or_else(Programme::generic);
    if let Some(demands) = demands {
        programme.meet(demands, room.floor_area, room.volume);
    }
    programme.heating = wishes.heating.unwrap_or(programme.heating);
    if let Some(cooling) = wishes.cooling {
        programme.is_cooled = cooling != Cooling::Off;
        programme.cooling = cooling.set_point().unwrap_or(programme.cooling);
    }
    programme.keep_dead_band();
    if let Some(n50) = project.n50 {
        programme.leak(n50);
    }
    programme
}

/// For a zone in which a room with no cooling shares the thermostat of one that has it.
fn cooled_against_its_rule(zone: &Zone, operations: &[Operation]) -> Option<Finding> {
    let is_free = |&room: &usize| operations[room].programme.as_ref().is_some_and(|own| !own.is_cooled);
    (zone.programme.as_ref()?.is_cooled && zone.rooms.iter().any(is_free)).then(|| {
        let message = format!("zone \"{}\" is cooled as a whole, though some of its rooms have no cooling", zone.name);
        Finding::warning(FindingKind::Project, message, "give those rooms a zone of their own").about([&zone.global_id])
    })
}

/// For each of the project's programmes that has heat recovery, but no room with fresh air.
fn nothing_to_recover(project: &ProjectFile, operations: &[Operation]) -> Vec<Finding> {
    let mut warnings = Vec::new();
    for name in project.programmes.keys() {
        let all = operations.iter().filter_map(|operation| operation.programme.as_ref());
        let mut own = all.filter(|programme| programme.name == *name && programme.heat_recovery > 0.0).peekable();
        if own.peek().is_some() && !own.any(Programme::recovers_heat) {
            let message = format!("programme \"{name}\" has `heat_recovery`, but no fresh air to recover heat from");
            warnings.push(Finding::warning(FindingKind::Project, message, "give it `fresh_air`"));
        }
    }
    warnings
}

/// The name of the IfcZone that is each space's unit, by the space's id in the file.
fn unit_groups(design: &Design) -> FxHashMap<u64, String> {
    // A space may be in several: a flat counts before a thermal zone, then the smallest. The last to be entered stays.
    let mut groups: Vec<_> = design.project.groups.iter().collect();
    groups.sort_by_key(|group| std::cmp::Reverse((group.is_thermal, group.members.len())));
    let mut names = FxHashMap::default();
    for group in groups {
        let name = group.item.name.clone().unwrap_or_else(|| group.item.label());
        names.extend(group.members.iter().map(|&member| (member, name.clone())));
    }
    names
}

impl Zone {
    /// The air temperature above which its blinds go down and its windows open, also where it is not heated.
    pub fn warm(&self) -> f64 {
        self.programme.as_ref().map_or_else(|| Programme::generic().warm(), Programme::warm)
    }
}

impl EnergyModel<'_> {
    /// The rooms of each dwelling or tenancy, by its name. Those that are in none come first.
    pub fn units(&self) -> BTreeMap<Option<&str>, Vec<usize>> {
        let mut units = BTreeMap::<_, Vec<usize>>::new();
        for (room, operation) in self.operations.iter().enumerate() {
            units.entry(operation.unit.as_deref()).or_default().push(room);
        }
        units
    }

    pub fn programmes(&self) -> Programmes<'_> {
        let mut programmes = Programmes { distinct: Vec::new(), of_zone: Vec::new() };
        let mut numbers = FxHashMap::default();
        for zone in &self.zones {
            let number = zone.programme.as_ref().map(|own| {
                let set_points = [own.heating, own.cooling, own.setback].map(f64::to_bits);
                let loads = [own.people, own.lights, own.equipment, own.fresh_air, own.infiltration].map(f64::to_bits);
                let system = (own.is_cooled, own.heat_recovery.to_bits());
                *numbers.entry((&own.name, set_points, loads, system, &own.hours)).or_insert_with(|| {
                    programmes.distinct.push(own);
                    programmes.distinct.len() - 1
                })
            });
            programmes.of_zone.push(number);
        }
        programmes
    }
}
