//! Which rooms share a thermostat.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{
    geometry::max_by,
    ids::{IndexSlice, SpaceId},
};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Condition, EnergyModel, Room, Surfaces, Tilt, Zone};
use crate::{
    Finding, FindingKind, Zoning,
    ifc::{
        guid,
        read::{Design, Item},
        space::{Space, Use},
    },
    input::project::Facing,
    rules::{orientation::Compass, project::rooms::Wishes},
};

/// What rooms are grouped by.
pub struct Grouping<'a> {
    pub design: &'a Design,
    pub compass: Compass,
    pub spaces: &'a IndexSlice<SpaceId, [Space]>,
    pub rooms: &'a [Room],
    /// One for each room.
    pub wishes: &'a [&'a Wishes],
    pub surfaces: &'a Surfaces,
}

/// What the rooms of one zone belong to.
struct Whole {
    name: String,
    global_id: String,
}

impl Whole {
    fn of_item(item: &Item) -> Self {
        Self { name: item.name.clone().unwrap_or_else(|| item.label()), global_id: item.global_id.clone() }
    }

    fn of_space(space: &Space) -> Self {
        let global_id = if space.part.is_some() { &space.key } else { &space.global_id };
        Self { name: space.title(), global_id: global_id.clone() }
    }
}

impl Grouping<'_> {
    /// In the order of their first rooms, and with no programmes yet.
    pub fn zones(&self, zoning: Zoning, warnings: &mut Vec<Finding>) -> Vec<Zone> {
        let Self { design, rooms, .. } = *self;
        let group_of = if zoning == Zoning::Group { groups(design) } else { FxHashMap::default() };
        let mut alike = if zoning == Zoning::Programme { self.by_programme() } else { Vec::new() };
        let mut zones = Vec::<Zone>::new();
        let mut numbers = FxHashMap::default();
        for (number, room) in rooms.iter().enumerate() {
            let space = &self.spaces[room.space];
            let whole = match (&self.wishes[number].zone, zoning) {
                _ if space.purpose != Use::Room => None,
                (Some(label), _) => Some(Whole { name: label.clone(), global_id: guid::derive("zone", label) }),
                (None, Zoning::Space) => None,
                (None, Zoning::Group) => {
                    let group = space.namesake.and_then(|product| group_of.get(&design.items[product].id));
                    group.map(|group| Whole::of_item(group))
                }
                (None, Zoning::Storey) => {
                    space.storey.map(|storey| Whole::of_item(&design.project.storeys[storey].item))
                }
                (None, Zoning::Programme) => alike[number].take(),
            };
            let zone = match &whole {
                Some(whole) => *numbers.entry(whole.global_id.clone()).or_insert(zones.len()),
                None => zones.len(),
            };
            if zone == zones.len() {
                let Whole { name, global_id } = whole.unwrap_or_else(|| Whole::of_space(space));
                zones.push(Zone { name, global_id, purpose: space.purpose, rooms: Vec::new(), programme: None });
            }
            zones[zone].rooms.push(number);
        }
        warnings.extend(without_groups(design, &zones, zoning));
        zones
    }

    /// For each room, what it makes with its neighbours of the same storey, programme and direction; none if it is alone.
    fn by_programme(&self) -> Vec<Option<Whole>> {
        let Self { rooms, surfaces, .. } = *self;
        let directions: Vec<Option<Facing>> = rooms.iter().map(|room| self.direction(room)).collect();
        let space_of = |room: usize| &self.spaces[rooms[room].space];
        let kind = |room: usize| {
            let space = space_of(room);
            let chosen = self.wishes[room];
            let is_free = space.purpose == Use::Room && chosen.zone.is_none();
            is_free.then_some((space.storey, &chosen.programme, chosen.heating, chosen.cooling, directions[room]))
        };
        let room_of: FxHashMap<SpaceId, usize> =
            rooms.iter().enumerate().map(|(number, room)| (room.space, number)).collect();
        let mut sets = UnionFind::<usize>::new(rooms.len());
        for surface in surfaces {
            if let Condition::Twin(twin) = surface.condition
                && let (Some(&own), Some(&other)) = (room_of.get(&surface.space), room_of.get(&surfaces[twin].space))
                && kind(own).is_some()
                && kind(own) == kind(other)
            {
                sets.union(own, other);
            }
        }
        let set_of = sets.into_labeling();
        let mut members = vec![Vec::new(); rooms.len()];
        for (room, &set) in set_of.iter().enumerate() {
            members[set].push(room);
        }
        // The largest room names the zone, since it is the likeliest to be there in the next revision.
        let largest = |set: &Vec<usize>| max_by(set.iter().copied(), |&room| (rooms[room].floor_area * 100.0).round());
        let leaders: Vec<Option<usize>> = members.iter().map(largest).collect();
        let whole = |set: &usize| {
            let others = members[*set].len() - 1;
            let leader = space_of(leaders[*set]?);
            let name = format!("{} and {others} more", leader.title());
            (others > 0).then(|| Whole { name, global_id: guid::derive(&leader.key, "zone") })
        };
        set_of.iter().map(whole).collect()
    }

    /// Where most of a room's windows look, or else most of its outer walls. None for an inner room.
    fn direction(&self, room: &Room) -> Option<Facing> {
        let mut walls = BTreeMap::<Facing, f64>::new();
        let mut openings = BTreeMap::<Facing, f64>::new();
        for surface in &self.surfaces[room.surfaces.clone()] {
            if surface.condition == Condition::Outdoors
                && surface.tilt() == Tilt::Wall
                && let Some(side) = self.compass.facing(surface.basis.normal)
            {
                *walls.entry(side).or_default() += surface.net_area();
                for opening in &surface.openings {
                    *openings.entry(side).or_default() += opening.area();
                }
            }
        }
        let areas = if openings.is_empty() { walls } else { openings };
        max_by(areas, |(_, area)| (area * 100.0).round()).map(|(side, _)| side)
    }
}

/// A warning if zones were to follow groups, and none does.
fn without_groups(design: &Design, zones: &[Zone], zoning: Zoning) -> Option<Finding> {
    let is_group = |zone: &Zone| design.project.groups.iter().any(|group| group.item.global_id == zone.global_id);
    (zoning == Zoning::Group && !zones.iter().any(is_group)).then(|| {
        let message = "--zones group finds no IfcZone with a heated room in it, so each room is a zone";
        Finding::warning(FindingKind::Option, message, "group the spaces in the model, or choose other --zones")
    })
}

/// The IfcZone of each space that has one, by the space's id in the file.
fn groups(design: &Design) -> FxHashMap<u64, &Item> {
    // A space may be in several: a thermal zone counts before a flat or a fire compartment, then the smallest.
    let mut groups: Vec<_> = design.project.groups.iter().collect();
    groups.sort_by_key(|group| std::cmp::Reverse((!group.is_thermal, group.members.len())));
    groups.iter().flat_map(|group| group.members.iter().map(|member| (*member, &group.item))).collect()
}

impl EnergyModel<'_> {
    /// Each IfcZone that is not a zone itself, with the zones that lie wholly in it.
    pub fn zone_lists(&self) -> Vec<(&Item, Vec<usize>)> {
        let mut zone_of = FxHashMap::<u64, usize>::default();
        for (number, zone) in self.zones.iter().enumerate() {
            let products = zone.rooms.iter().filter_map(|&room| self.spaces[self.rooms[room].space].namesake);
            zone_of.extend(products.map(|product| (self.design.items[product].id, number)));
        }
        let mut lists = Vec::new();
        for group in &self.design.project.groups {
            let mut members: Vec<usize> = group.members.iter().filter_map(|id| zone_of.get(id).copied()).collect();
            members.sort_unstable();
            let is_whole = |same: &&[usize]| {
                let zone = &self.zones[same[0]];
                same.len() >= zone.rooms.len() && zone.global_id != group.item.global_id
            };
            let zones: Vec<usize> = members.chunk_by(|a, b| a == b).filter(is_whole).map(|same| same[0]).collect();
            if !zones.is_empty() {
                lists.push((&group.item, zones));
            }
        }
        lists
    }
}
