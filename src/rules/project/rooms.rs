//! The rules `[[rooms]]`.

use ifc_bem_algorithms::geometry::{Bounds, Shell, V3};
use rustc_hash::FxHashMap;

use super::{Key, RoomNames, Used, distinct, holds, holds_id, idle, storey_names};
use crate::{
    Finding,
    ifc::{
        read::Design,
        space::{Chosen, Space, Use},
    },
    input::{
        pattern::small,
        project::{
            ProjectFile, RoomRule,
            rules::{RoomUse, WhichRooms},
            values::Cooling,
        },
    },
};

pub struct RoomRules<'a> {
    design: &'a Design,
    project: &'a ProjectFile,
    /// The names of the IfcZones of each space, by its id in the file.
    groups: FxHashMap<u64, Vec<String>>,
    used: Used,
}

/// What the rules say of one room.
#[derive(Default)]
pub struct Said {
    /// With the line of the rule.
    pub purpose: Option<(Use, usize)>,
    pub chosen: Chosen,
    pub wishes: Wishes,
}

/// How a room is to be run and summed. None of it changes its shape.
#[derive(Clone, Default)]
pub struct Wishes {
    pub programme: Option<String>,
    pub zone: Option<String>,
    pub unit: Option<String>,
    pub heating: Option<f64>,
    pub cooling: Option<Cooling>,
}

impl<'a> RoomRules<'a> {
    pub fn new(design: &'a Design, project: &'a ProjectFile) -> Self {
        let mut groups = FxHashMap::<u64, Vec<String>>::default();
        if project.rooms.iter().any(|placed| placed.rule.r#where.group.is_some()) {
            for group in &design.project.groups {
                for &member in &group.members {
                    groups.entry(member).or_default().extend(group.item.name.as_deref().map(small));
                }
            }
        }
        Self { design, project, groups, used: Used::new(project.rooms.len()) }
    }

    fn point(&self, which: &WhichRooms) -> Option<V3> {
        Some(V3::from(which.at?.map(f64::from)) - self.design.origin)
    }

    /// Where the user says that there is a zone, whatever the air there is like.
    pub fn indoor_points(&self) -> Vec<V3> {
        let rules = self.project.rooms.iter().map(|placed| &placed.rule);
        let is_zone = |rule: &&RoomRule| rule.r#use.is_some_and(|own| own != RoomUse::Outdoor);
        rules.filter(is_zone).filter_map(|rule| self.point(&rule.r#where)).collect()
    }

    pub fn say(&self, space: &Space) -> Said {
        let mut said = Said::default();
        if self.project.rooms.is_empty() {
            return said;
        }
        let names = RoomNames::new(self.design, space);
        let groups = space.namesake.and_then(|product| self.groups.get(&self.design.items[product].id));
        let bounds = space.simulated().bounds();
        for (number, placed) in self.project.rooms.iter().enumerate() {
            let rule = &placed.rule;
            let which = &rule.r#where;
            // A gross area lies over the rooms that are meant.
            let is_at = |point: V3| {
                space.purpose != Use::Area && bounds.meets(&Bounds::of([point])) && is_inside(space.simulated(), point)
            };
            let matches = holds(&which.name, &names.own)
                && holds(&which.storey, &names.storey)
                && holds(&which.group, groups.map_or(&[], Vec::as_slice))
                && holds_id(&which.global_id, Some(&space.global_id))
                && self.point(which).is_none_or(is_at);
            if !matches {
                continue;
            }
            self.used.mark(number);
            // A whole storey or group does not take in its terraces and gross areas.
            let is_by_place_alone = which.name.is_none() && which.global_id.is_none() && which.at.is_none();
            if let Some(wanted) = rule.r#use
                && (space.purpose.is_zone() || !is_by_place_alone)
            {
                said.purpose = Some((purpose(wanted), placed.line));
                said.chosen.is_use_given = true;
            }
            said.chosen.name = rule.name.clone().or(said.chosen.name.take());
            let wishes = &mut said.wishes;
            wishes.programme = rule.programme.clone().or(wishes.programme.take());
            wishes.zone = rule.zone.clone().or(wishes.zone.take());
            wishes.unit = rule.unit.clone().or(wishes.unit.take());
            wishes.heating = rule.heating.map(f64::from).or(wishes.heating);
            wishes.cooling = rule.cooling.or(wishes.cooling);
        }
        said
    }

    pub fn place(&self, line: usize) -> String {
        self.project.place(line)
    }

    /// A warning for each rule that gives a use, and has matched no space.
    pub fn idle(&self, spaces: &[Space]) -> Vec<Finding> {
        self.idle_among(spaces, |rule| rule.r#use.is_some())
    }

    /// The same for the other rules, which only the energy model reads.
    pub fn idle_wishes(&self, spaces: &[Space]) -> Vec<Finding> {
        self.idle_among(spaces, |rule| rule.r#use.is_none())
    }

    fn idle_among(&self, spaces: &[Space], counts: fn(&RoomRule) -> bool) -> Vec<Finding> {
        let rules = &self.project.rooms;
        let unused: Vec<usize> = (0..rules.len()).filter(|&i| counts(&rules[i].rule) && !self.used.has(i)).collect();
        if unused.is_empty() {
            return Vec::new();
        }
        let names = distinct(spaces.iter().flat_map(Space::names));
        let storeys = storey_names(self.design);
        let groups = distinct(self.design.project.groups.iter().filter_map(|group| group.item.name.clone()));
        let finding = |number: usize| {
            let placed = &self.project.rooms[number];
            let which = &placed.rule.r#where;
            let keys = [
                Key { name: "name", patterns: &which.name, known: &names },
                Key { name: "storey", patterns: &which.storey, known: &storeys },
                Key { name: "group", patterns: &which.group, known: &groups },
            ];
            let finding = idle(self.project, placed.line, "room", &keys);
            self.point(which).map_or(finding.clone(), |point| finding.at(point + self.design.origin))
        };
        unused.into_iter().map(finding).collect()
    }
}

fn purpose(wanted: RoomUse) -> Use {
    match wanted {
        RoomUse::Room => Use::Room,
        RoomUse::Unheated => Use::Unheated,
        RoomUse::Void => Use::Void,
        RoomUse::Outdoor => Use::Outdoor,
    }
}

/// By the first face that a ray meets. It is askew, so as to miss the edges of a room with round measures.
pub fn is_inside(shell: &Shell, point: V3) -> bool {
    let ray = V3::new(0.0137, 0.0291, 1.0).normalize();
    let polygons = shell.polygons();
    let hits = polygons
        .iter()
        .filter_map(|polygon| Some((polygon.hit(point, ray).filter(|distance| *distance > 0.0)?, polygon)));
    hits.min_by(|(a, _), (b, _)| a.total_cmp(b)).is_some_and(|(_, polygon)| polygon.plane.normal.dot(&ray) > 0.0)
}
