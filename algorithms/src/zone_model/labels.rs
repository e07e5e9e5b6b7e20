//! Step 4: which zone each cell belongs to.
//!
//! A labelling costs what the cells would have gained from other labels, a little for the area between labels, and a
//! price for each face. All are in cubic metres. A face is pushed through the cells behind it while that saves cost.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::{
    Label, OUTSIDE,
    cells::{Complex, Facet, Gain},
    tally::{Key, TENSION, Tally},
};
use crate::geometry::max_by;

/// A face is worth a step as deep as the detail over this many square metres.
const FACE_AREA: f64 = 1.5;
/// No push can save more faces than this, nor goes on for more layers, or more cells.
const MOST_SAVED: f64 = 12.0;
const MOST_LAYERS: usize = 12;
const MOST_CELLS: usize = 400;
const MOST_PASSES: usize = 6;

/// A face, as the facets that it is made of.
pub struct Interface {
    pub key: Key,
    pub facets: Vec<u32>,
}

/// Some cells that could get another label.
struct Push {
    cells: Vec<u32>,
    to: Label,
    /// In cost.
    change: f64,
}

fn key(facet: &Facet, labels: &[Label]) -> Option<Key> {
    let sides = facet.cells.map(|cell| labels[cell as usize]);
    (sides[0] != sides[1]).then_some(Key { plane: facet.plane, labels: sides })
}

pub fn faces(complex: &Complex, labels: &[Label]) -> Vec<Interface> {
    let keyed = complex.facets.iter().zip(0..).filter_map(|(facet, i)| Some((key(facet, labels)?, i)));
    let mut keyed: Vec<(Key, u32)> = keyed.collect();
    keyed.sort_unstable();
    let mut faces = Vec::<Interface>::new();
    for (key, facet) in keyed {
        match faces.last_mut() {
            Some(last) if last.key == key => last.facets.push(facet),
            _ => faces.push(Interface { key, facets: vec![facet] }),
        }
    }
    faces
}

struct Labelling<'a> {
    complex: &'a Complex,
    labels: Vec<Label>,
    tally: Tally,
    price: f64,
}

pub fn label(complex: &Complex, detail: f64) -> Vec<Label> {
    let best = |gains: &[Gain]| max_by(gains, |gain| (gain.amount * 1e7).round()).map_or(OUTSIDE, |gain| gain.label);
    let labels: Vec<Label> = complex.cells.iter().map(|cell| best(&cell.gains)).collect();
    let price = FACE_AREA * detail.max(0.03);
    let mut tally = Tally::new(complex.facets.len(), price);
    for (facet, number) in complex.facets.iter().zip(0..) {
        tally.assign(number, facet.area, key(facet, &labels));
        tally.commit();
    }
    let mut labelling = Labelling { complex, labels, tally, price };
    // A pass looks only at the cells that the last one changed, and at their neighbours.
    let mut is_stirred = vec![true; complex.cells.len()];
    for _ in 0..MOST_PASSES {
        let before = labelling.labels.clone();
        labelling.pass(&is_stirred);
        if before == labelling.labels {
            break;
        }
        is_stirred.fill(false);
        for cell in (0..before.len()).filter(|&cell| before[cell] != labelling.labels[cell]) {
            for near in labelling.facets(cell as u32).flat_map(|facet| facet.cells) {
                is_stirred[near as usize] = true;
            }
        }
    }
    labelling.labels
}

impl<'a> Labelling<'a> {
    fn facets(&self, cell: u32) -> impl Iterator<Item = &'a Facet> + use<'a> {
        let complex = self.complex;
        complex.cells[cell as usize].facets.iter().map(|&i| &complex.facets[i as usize])
    }

    /// Single cells first, then whole faces from the smallest up, then what those have cut off.
    fn pass(&mut self, is_stirred: &[bool]) {
        for cell in (0..is_stirred.len()).filter(|&cell| is_stirred[cell]) {
            self.settle(cell as u32);
        }
        let mut faces = faces(self.complex, &self.labels);
        let ends = |facet: &u32| self.complex.facets[*facet as usize].cells;
        faces.retain(|face| face.facets.iter().flat_map(ends).any(|cell| is_stirred[cell as usize]));
        faces.sort_by_cached_key(|face| (self.tally.size(face.key).area * 1e4).round() as u64);
        for face in faces {
            self.push_face(face.key, &face.facets);
        }
        self.drop_islands();
    }

    /// What a cell gains less from another label than from its own.
    fn loss(&self, cell: u32, to: Label) -> f64 {
        let own = self.labels[cell as usize];
        let cell = &self.complex.cells[cell as usize];
        cell.gain(own) - cell.gain(to)
    }

    /// The same, as far as it speaks against even trying. A thin slice of fabric that planes from elsewhere have cut off
    /// may be of any size, and what it saves in faces grows with that.
    fn risk(&self, cell: u32, to: Label) -> f64 {
        let loss = self.loss(cell, to);
        let is_slice = self.labels[cell as usize] == OUTSIDE
            && loss > self.price
            && loss < TENSION * self.facets(cell).map(|facet| facet.area).sum::<f64>();
        if is_slice { 0.0 } else { loss }
    }

    /// Gives a cell a label, and returns the change in cost.
    fn set(&mut self, cell: u32, to: Label) -> f64 {
        let mut change = self.loss(cell, to);
        self.labels[cell as usize] = to;
        for &number in &self.complex.cells[cell as usize].facets {
            let facet = &self.complex.facets[number as usize];
            change += self.tally.assign(number, facet.area, key(facet, &self.labels));
        }
        change
    }

    /// The other labels that some cells touch, with the area of contact.
    fn neighbours(&self, cells: &[u32]) -> BTreeMap<Label, f64> {
        let own = self.labels[cells[0] as usize];
        let mut found = BTreeMap::new();
        for facet in cells.iter().flat_map(|&cell| self.facets(cell)) {
            for label in facet.cells.map(|cell| self.labels[cell as usize]) {
                if label != own {
                    *found.entry(label).or_default() += facet.area;
                }
            }
        }
        found
    }

    /// Gives a cell that its own label hardly wants to a neighbour, if that saves cost.
    fn settle(&mut self, cell: u32) {
        if self.complex.cells[cell as usize].gain(self.labels[cell as usize]) < self.price {
            for to in self.neighbours(&[cell]).into_keys() {
                let push = self.trial(vec![cell], to, 1);
                self.set_all(&push.cells, to);
            }
        }
    }

    fn worth(&self, cells: &[u32], label: Label) -> f64 {
        cells.iter().map(|&cell| self.complex.cells[cell as usize].gain(label)).sum()
    }

    /// Tries to push a face either way, and makes the push that saves most.
    fn push_face(&mut self, face: Key, facets: &[u32]) {
        let mut best: Option<Push> = None;
        for side in 0..2 {
            let facets = facets.iter().map(|&i| &self.complex.facets[i as usize]);
            let mut cells: Vec<u32> =
                facets.filter(|facet| key(facet, &self.labels) == Some(face)).map(|facet| facet.cells[side]).collect();
            cells.sort_unstable();
            cells.dedup();
            if cells.is_empty() {
                // An earlier push has taken the face away.
                return;
            }
            let is_hardly_wanted = self.worth(&cells, face.labels[side]) < 2.0 * self.price;
            let takers = if is_hardly_wanted {
                self.neighbours(&cells).into_keys().collect()
            } else {
                vec![face.labels[1 - side]]
            };
            for to in takers {
                let push = self.trial(cells.clone(), to, MOST_LAYERS);
                if best.as_ref().is_none_or(|best| push.change < best.change - 1e-6) {
                    best = Some(push);
                }
            }
        }
        if let Some(best) = best {
            self.set_all(&best.cells, best.to);
        }
    }

    fn set_all(&mut self, cells: &[u32], to: Label) {
        for &cell in cells {
            self.set(cell, to);
        }
        self.tally.commit();
    }

    /// Relabels some cells, then those behind the new faces that this made, and so on; and undoes it all.
    /// Returns the best change in cost on the way, and the cells that had moved by then.
    fn trial(&mut self, mut layer: Vec<u32>, to: Label, layers: usize) -> Push {
        let from = self.labels[layer[0] as usize];
        let mut moved = Vec::new();
        let mut change = 0.0;
        let mut lost = 0.0;
        let mut best_change = 0.0;
        let mut best_count = 0;
        let mut new_faces = FxHashSet::default();
        for _ in 0..layers {
            lost += layer.iter().map(|&cell| self.risk(cell, to)).sum::<f64>();
            if layer.is_empty() || lost > MOST_SAVED * self.price || moved.len() + layer.len() > MOST_CELLS {
                break;
            }
            let mut next = if layers > 1 { self.behind_new_faces(&layer, to, &mut new_faces) } else { Vec::new() };
            change += layer.iter().map(|&cell| self.set(cell, to)).sum::<f64>();
            moved.append(&mut layer);
            if change < best_change - 1e-6 {
                best_change = change;
                best_count = moved.len();
            }
            // What a room clearly holds stays, and the rest of the layer may still go.
            next.retain(|&cell| {
                self.labels[cell as usize] == from && self.risk(cell, to) < MOST_SAVED / 2.0 * self.price
            });
            layer = next;
        }
        moved.iter().for_each(|&cell| self.labels[cell as usize] = from);
        self.tally.undo();
        moved.truncate(best_count);
        Push { cells: moved, to, change: best_change }
    }

    /// The cells behind the faces that a trial would have made, once it has relabelled one more layer. Adds to those.
    fn behind_new_faces(&self, layer: &[u32], to: Label, new_faces: &mut FxHashSet<Key>) -> Vec<u32> {
        let from = self.labels[layer[0] as usize];
        let mut behind = Vec::new();
        for &cell in layer {
            for facet in self.facets(cell) {
                let other = facet.beyond(cell);
                if self.labels[other as usize] != from {
                    continue;
                }
                let labels = facet.cells.map(|end| if end == cell { to } else { from });
                let key = Key { plane: facet.plane, labels };
                if self.tally.size(key).facets == 0 {
                    new_faces.insert(key);
                }
                if new_faces.contains(&key) {
                    behind.push(other);
                }
            }
        }
        behind.sort_unstable();
        behind.dedup();
        behind
    }

    /// Gives each small part that is cut off from the rest of its label to the neighbour that it touches most.
    fn drop_islands(&mut self) {
        let mut sets = UnionFind::<u32>::new(self.labels.len());
        let within = self.complex.facets.iter().filter(|facet| facet.area > 1e-3 && key(facet, &self.labels).is_none());
        for facet in within {
            sets.union(facet.cells[0], facet.cells[1]);
        }
        let roots = sets.into_labeling();
        let mut order: Vec<u32> = (0..self.labels.len() as u32).collect();
        order.sort_by_key(|&cell| (self.labels[cell as usize], roots[cell as usize]));
        let labels = self.labels.clone();
        for same in order.chunk_by(|&a, &b| labels[a as usize] == labels[b as usize]) {
            let label = labels[same[0] as usize];
            let parts: Vec<&[u32]> = same.chunk_by(|&a, &b| roots[a as usize] == roots[b as usize]).collect();
            let worths: Vec<f64> = parts.iter().map(|part| self.worth(part, label)).collect();
            let least = worths.iter().copied().fold(0.0, f64::max).min(4.0 * self.price);
            for (part, worth) in parts.into_iter().zip(worths) {
                if worth < least
                    && let Some((to, _)) = max_by(self.neighbours(part), |(_, area)| (area * 1e6).round())
                {
                    self.set_all(part, to);
                }
            }
        }
    }
}
