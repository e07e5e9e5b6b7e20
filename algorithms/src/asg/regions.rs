//! Joins cells of air into regions that meet only at necks.
//!
//! Two regions are joined while the portals between them make up a good share of the smaller one's surface, the
//! greatest share first. The cuts that the tree made through open air all go; slits and doorways stay.

use std::collections::BinaryHeap;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::partition::Partition;
use crate::geometry::{Convex, V3, range};

/// Portals that are a smaller share of a region's surface are a neck.
const NECK: f64 = 0.1;

/// A region with a smaller share of its surface open looks like a room that lacks a side.
const NEARLY_CLOSED: f64 = 0.34;

/// All portals between two regions.
#[derive(Clone, Copy, Default)]
pub struct Link {
    pub area: f64,
    /// The width of the widest.
    pub width: f64,
    /// The middle of that one.
    pub at: V3,
}

/// Air that fabric lies round on most sides, and the hole that opens it to the outside.
#[derive(Clone, Copy, Debug)]
pub struct Breach {
    pub volume: f64,
    pub area: f64,
    pub position: V3,
}

pub struct Region {
    pub volume: f64,
    pub surface: f64,
    /// Its lowest and highest point.
    pub heights: (f64, f64),
    pub is_outside: bool,
    pub links: FxHashMap<usize, Link>,
}

pub struct Regions {
    sets: UnionFind<usize>,
    /// For the representative of each set, the slot that holds its region.
    slots: Vec<usize>,
    /// A region that has been joined to another leaves its slot empty.
    pub all: Vec<Option<Region>>,
    /// The largest so far.
    pub breach: Option<Breach>,
}

impl Link {
    fn add(&mut self, other: Self) {
        *self = Self { area: self.area + other.area, ..if other.width > self.width { other } else { *self } };
    }
}

impl Regions {
    pub fn join(partition: &Partition, tolerance: f64) -> Self {
        let region = |cell: &Convex| Region {
            volume: cell.volume(),
            surface: cell.area(),
            heights: range(cell.points().map(|point| point.z)),
            is_outside: cell.faces.iter().any(|face| face.tag == Convex::BOX),
            links: FxHashMap::default(),
        };
        let mut all: Vec<Region> = partition.tree.cells.par_iter().map(region).collect();
        let links: Vec<Link> = partition
            .portals
            .par_iter()
            .map(|p| Link { area: p.polygon.area(), width: p.polygon.width(), at: p.polygon.centre() })
            .collect();
        for (portal, link) in partition.portals.iter().zip(links) {
            let [a, b] = portal.cells;
            all[a].links.entry(b).or_default().add(link);
            all[b].links.entry(a).or_default().add(link);
        }
        let outer: Vec<usize> = (0..all.len()).filter(|&i| all[i].is_outside).collect();
        let mut regions = Self {
            sets: UnionFind::new(all.len()),
            slots: (0..all.len()).collect(),
            all: all.into_iter().map(Some).collect(),
            breach: None,
        };
        outer.iter().for_each(|&cell| _ = regions.merge(outer[0], cell));
        regions.agglomerate(tolerance);
        regions
    }

    /// The slot of the region that a cell, or an earlier region, is now part of.
    pub fn slot(&self, cell: usize) -> usize {
        self.slots[self.sets.find(cell)]
    }

    /// Each pair of neighbours once, in ascending order.
    pub fn links(&self) -> Vec<(usize, usize, Link)> {
        let regions = self.all.iter().enumerate().filter_map(|(a, region)| Some((a, region.as_ref()?)));
        let pairs = regions.flat_map(|(a, region)| region.links.iter().map(move |(&b, &link)| (a, b, link)));
        let mut links: Vec<_> = pairs.filter(|(a, b, _)| a < b).collect();
        links.sort_by_key(|&(a, b, _)| (a, b));
        links
    }

    /// Joins two regions, and returns the neighbours whose links changed.
    pub fn merge(&mut self, a: usize, b: usize) -> Vec<usize> {
        let (a, b) = (self.slot(a), self.slot(b));
        let size = |i: usize| self.all[i].as_ref().map_or(0, |region| region.links.len());
        let (kept, gone) = if size(a) >= size(b) { (a, b) } else { (b, a) };
        let Some((mut into, from)) = (a != b).then(|| self.all[kept].take().zip(self.all[gone].take())).flatten()
        else {
            return Vec::new();
        };
        let (inner, outer) = if into.is_outside { (&from, kept) } else { (&into, gone) };
        if into.is_outside != from.is_outside
            && self.breach.is_none_or(|known| inner.volume > known.volume)
            && inner.links.values().map(|link| link.area).sum::<f64>() < NEARLY_CLOSED * inner.surface
        {
            let breach = |link: &Link| Breach { volume: inner.volume, area: link.area, position: link.at };
            self.breach = inner.links.get(&outer).map(breach).or(self.breach);
        }
        into.surface += from.surface - 2.0 * into.links.remove(&gone).map_or(0.0, |link| link.area);
        into.volume += from.volume;
        into.heights = (into.heights.0.min(from.heights.0), into.heights.1.max(from.heights.1));
        into.is_outside |= from.is_outside;
        let mut changed = Vec::with_capacity(from.links.len());
        for (other, link) in from.links {
            if let Some(neighbour) = &mut self.all[other] {
                neighbour.links.remove(&gone);
                neighbour.links.entry(kept).or_default().add(link);
                into.links.entry(other).or_default().add(link);
                changed.push(other);
            }
        }
        self.all[kept] = Some(into);
        self.sets.union(a, b);
        self.slots[self.sets.find_mut(a)] = kept;
        changed
    }

    /// The share of the smaller surface that the link takes, in millionths; nothing for a neck.
    fn openness(&self, a: usize, b: usize, tolerance: f64) -> Option<u32> {
        let (first, second) = (self.all[a].as_ref()?, self.all[b].as_ref()?);
        let link = first.links.get(&b)?;
        let size = |region: &Region| if region.is_outside { f64::INFINITY } else { region.surface };
        let smaller = if size(first) <= size(second) { first } else { second };
        let share = link.area / smaller.surface.max(1e-12);
        // Through a closed gap only a crumb of air may pass, or two crumbs could bridge it.
        let is_gap = link.width <= tolerance && smaller.volume > tolerance * smaller.surface;
        (share >= NECK && !is_gap).then_some((share.min(1.0) * 1e6).round() as u32)
    }

    fn agglomerate(&mut self, tolerance: f64) {
        let entry = |regions: &Self, a: usize, b: usize| Some((regions.openness(a, b, tolerance)?, a.min(b), a.max(b)));
        // A join can also widen a link that it did not touch, by making a surface smaller: hence the outer loop.
        loop {
            let mut queue: BinaryHeap<_> = self.links().into_iter().filter_map(|(a, b, _)| entry(self, a, b)).collect();
            if queue.is_empty() {
                return;
            }
            while let Some((openness, a, b)) = queue.pop() {
                match entry(self, a, b) {
                    Some(now) if now.0 < openness => queue.push(now),
                    Some(_) => {
                        let changed = self.merge(a, b);
                        queue.extend(changed.into_iter().filter_map(|other| entry(self, self.slot(a), other)));
                    }
                    None => {}
                }
            }
        }
    }
}
