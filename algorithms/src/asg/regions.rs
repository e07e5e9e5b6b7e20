//! Joins cells of air into regions, which meet only at slits and where the depth changes.
//!
//! The cuts that the tree made through open air all go, however narrow they are. What is then too small or too thin for
//! a room goes to the region that it opens on, or stays a void.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    Settings,
    depths::NECK,
    holes::{Hole, SLIT, by_plane, holes},
    partition::Partition,
};

/// Air of a smaller mean thickness is a layer of a wall.
const THINNEST_ROOM: f64 = 0.15;

#[derive(Clone, Copy, Default)]
pub struct Region {
    pub volume: f64,
    pub surface: f64,
    /// That of its cells. A crumb takes the depth of the region that it joins.
    pub depth: u8,
    pub is_outside: bool,
}

/// A hole between two regions.
pub struct Way {
    /// Ascending.
    pub regions: [usize; 2],
    pub hole: Hole,
    /// It is level, and nothing lies under it.
    pub is_on_earth: bool,
}

pub struct Regions {
    pub all: Vec<Region>,
    /// For each cell.
    pub of_cell: Vec<usize>,
}

impl Region {
    /// The mean distance across it.
    pub fn thickness(&self) -> f64 {
        2.0 * self.volume / self.surface
    }

    pub fn is_thin(&self) -> bool {
        self.thickness() < THINNEST_ROOM
    }

    /// Large and thick enough to be a space.
    pub fn is_room(&self, settings: &Settings) -> bool {
        self.volume >= settings.min_volume && !self.is_thin()
    }

    /// Neither a room nor the outside.
    fn is_crumb(&self, settings: &Settings) -> bool {
        !self.is_outside && !self.is_room(settings)
    }
}

/// What two regions have open to each other.
#[derive(Default)]
struct Contact {
    area: f64,
    /// Some of it is wider than the tolerance.
    is_open: bool,
}

/// Regions in the making. Each is known by one of its cells.
struct Growth<'a> {
    partition: &'a Partition,
    settings: &'a Settings,
    sets: UnionFind<usize>,
    /// For each cell that stands for a region. Its surface takes in the portals that are still `between` its cells.
    regions: Vec<Region>,
    /// The portals that have not been found to lie within one region.
    between: Vec<usize>,
}

impl Regions {
    /// `depths` has one for each cell.
    pub fn join(partition: &Partition, depths: &[u8], settings: &Settings) -> Self {
        let mut growth = Growth::new(partition, depths, settings);
        let is_level = |portal: usize| {
            let [a, b] = partition.portals[portal].cells;
            depths[a] == depths[b]
        };
        // The outside is one, whatever slits it has. Most other portals are wide by themselves.
        let is_plain = |&portal: &usize| {
            let own = &partition.portals[portal];
            is_level(portal) && (depths[own.cells[0]] == 0 || own.polygon.mean_width() > SLIT)
        };
        let plain: Vec<usize> = growth.between.par_iter().copied().filter(is_plain).collect();
        growth.open(plain);

        let planes = by_plane(&partition.portals, growth.between.clone());
        let sheets: Vec<Hole> = planes.par_iter().flat_map_iter(|flat| holes(&partition.portals, flat)).collect();
        let wide = sheets.iter().filter(|sheet| sheet.width > SLIT).flat_map(|sheet| sheet.portals.iter().copied());
        growth.open(wide.filter(|&portal| is_level(portal)).collect());

        let may_open = |sheet: &&Hole| sheet.portals.iter().any(|&portal| is_level(portal) && growth.has_crumb(portal));
        let is_section = |sheet: &&Hole| {
            let mut polygons = sheet.portals.iter().map(|&portal| &partition.portals[portal].polygon);
            sheet.width > settings.tolerance && polygons.all(|polygon| partition.anchors(polygon).next().is_none())
        };
        let mut sections: Vec<&Hole> = sheets.par_iter().filter(may_open).filter(is_section).collect();
        sections.sort_by_key(|sheet| (sheet.area * -1e6).round() as i64);
        growth.open_sections(
            sections.iter().flat_map(|sheet| &sheet.portals).copied().filter(|&portal| is_level(portal)),
        );

        let mut is_open = vec![false; partition.portals.len()];
        for sheet in sheets.iter().filter(|sheet| sheet.width > settings.tolerance) {
            sheet.portals.iter().for_each(|&portal| is_open[portal] = true);
        }
        while growth.give_away_crumbs(&is_open) {}
        growth.numbered()
    }

    pub fn outside(&self) -> Option<usize> {
        self.all.iter().position(|region| region.is_outside)
    }

    /// For each region, ascending.
    pub fn cells(&self) -> Vec<Vec<usize>> {
        let mut cells = vec![Vec::new(); self.all.len()];
        for (cell, &region) in self.of_cell.iter().enumerate() {
            cells[region].push(cell);
        }
        cells
    }

    pub fn ways(&self, partition: &Partition) -> Vec<Way> {
        let mut groups = BTreeMap::<([usize; 2], bool), Vec<usize>>::new();
        for (number, portal) in partition.portals.iter().enumerate() {
            let [a, b] = portal.cells.map(|cell| self.of_cell[cell]);
            if a != b {
                groups.entry(([a.min(b), a.max(b)], portal.is_on_earth)).or_default().push(number);
            }
        }
        let ways = |((regions, is_on_earth), portals): (([usize; 2], bool), Vec<usize>)| {
            holes(&partition.portals, &portals).into_iter().map(move |hole| Way { regions, hole, is_on_earth })
        };
        groups.into_par_iter().flat_map_iter(ways).collect()
    }
}

impl<'a> Growth<'a> {
    fn new(partition: &'a Partition, depths: &[u8], settings: &'a Settings) -> Self {
        let mut regions = Vec::with_capacity(depths.len());
        for (size, &depth) in partition.sizes.iter().zip(depths) {
            regions.push(Region { volume: size.volume, surface: size.surface, depth, is_outside: depth == 0 });
        }
        let between = (0..partition.portals.len()).collect();
        let mut growth = Self { partition, settings, sets: UnionFind::new(depths.len()), regions, between };
        let outside: Vec<usize> = (0..depths.len()).filter(|&cell| depths[cell] == 0).collect();
        for &cell in &outside {
            growth.merge(outside[0], cell);
        }
        growth
    }

    fn sides(&mut self, portal: usize) -> [usize; 2] {
        self.partition.portals[portal].cells.map(|cell| self.sets.find_mut(cell))
    }

    /// Whether a portal lies between a crumb and another region.
    fn has_crumb(&self, portal: usize) -> bool {
        let sides = self.partition.portals[portal].cells.map(|cell| self.sets.find(cell));
        sides[0] != sides[1] && sides.iter().any(|&side| self.regions[side].is_crumb(self.settings))
    }

    /// Returns the cell that stands for both.
    fn merge(&mut self, a: usize, b: usize) -> usize {
        let [first, second] = [a, b].map(|cell| self.regions[self.sets.find_mut(cell)]);
        if self.sets.union(a, b) {
            let is_outside = first.is_outside || second.is_outside;
            let larger = if first.volume >= second.volume { first } else { second };
            self.regions[self.sets.find_mut(a)] = Region {
                volume: first.volume + second.volume,
                surface: first.surface + second.surface,
                depth: if is_outside { 0 } else { larger.depth },
                is_outside,
            };
        }
        self.sets.find_mut(a)
    }

    /// Takes the portals that now lie within a region off its surface.
    fn settle(&mut self) {
        for portal in std::mem::take(&mut self.between) {
            let [a, b] = self.sides(portal);
            if a == b {
                self.regions[a].surface -= 2.0 * self.partition.portals[portal].area;
            } else {
                self.between.push(portal);
            }
        }
    }

    fn open(&mut self, portals: Vec<usize>) {
        for portal in portals {
            let [a, b] = self.partition.portals[portal].cells;
            self.merge(a, b);
        }
        self.settle();
    }

    /// Opens portals in turn, but never joins two rooms: a slit with no mouth at either end is closed where it is least.
    fn open_sections(&mut self, portals: impl Iterator<Item = usize>) {
        let mut has_room: Vec<bool> = self.regions.iter().map(|region| !region.is_crumb(self.settings)).collect();
        for portal in portals {
            let [a, b] = self.sides(portal);
            if !(has_room[a] && has_room[b]) {
                has_room[self.merge(a, b)] = has_room[a] || has_room[b];
            }
        }
        self.settle();
    }

    /// Each crumb picks one neighbour at most, and a room none, so no two rooms are joined. Returns whether any did.
    fn give_away_crumbs(&mut self, is_open: &[bool]) -> bool {
        let mut contacts = FxHashMap::<[usize; 2], Contact>::default();
        for portal in self.between.clone() {
            let [a, b] = self.sides(portal);
            for pair in [[a, b], [b, a]].into_iter().filter(|[own, _]| self.regions[*own].is_crumb(self.settings)) {
                let contact = contacts.entry(pair).or_default();
                contact.area += self.partition.portals[portal].area;
                contact.is_open |= is_open[portal];
            }
        }
        let mut choices: Vec<([usize; 2], Contact)> = contacts.into_iter().collect();
        choices.retain(|([own, _], contact)| {
            let crumb = &self.regions[*own];
            contact.area >= NECK * crumb.surface || contact.is_open && !crumb.is_thin()
        });
        // The largest contact first. A slit through a wall has two alike, and goes to the larger side.
        choices.sort_by_key(|&([own, other], ref contact)| {
            let rounded = |amount: f64| (amount * -1e5).round() as i64;
            (own, rounded(contact.area), !self.regions[other].is_outside, rounded(self.regions[other].volume), other)
        });
        choices.dedup_by_key(|([own, _], _)| *own);
        for &([own, other], _) in &choices {
            self.merge(own, other);
        }
        self.settle();
        !choices.is_empty()
    }

    /// In the order of their first cells.
    fn numbered(mut self) -> Regions {
        let mut all = Vec::new();
        let mut numbers = vec![None; self.regions.len()];
        let mut of_cell = Vec::with_capacity(self.regions.len());
        for cell in 0..self.regions.len() {
            let own = self.sets.find_mut(cell);
            of_cell.push(*numbers[own].get_or_insert_with(|| {
                all.push(self.regions[own]);
                all.len() - 1
            }));
        }
        Regions { all, of_cell }
    }
}
