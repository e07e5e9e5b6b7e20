//! How deep each cell lies in the building.
//!
//! Outdoor air streams in from the box about the building. A square metre of portal passes so much, and each square
//! metre of fabric takes up a little. Air is flooded if its way in is large beside the fabric round it. The portals are
//! then made twice as wide, again and again, and a cell's depth is the round that floods it.
//!
//! Both amounts add up by area, so cutting a cell in two changes nothing, and the depth changes at the narrowest neck.

use super::{
    flow::{Link, Network},
    partition::{Partition, Portal},
    passages::Unfilled,
};
use crate::geometry::{Polygon, V3, max_by, tolerance::RESOLUTION};

/// Air with a larger share of its surface open is outdoors, whatever else speaks for it.
pub const NECK: f64 = 0.1;
/// The rounds after that share. The last floods a light well 1 m wide and 70 m deep.
const ROUNDS: i8 = 5;
/// Air that is flooded this many rounds before that share is reached looks like a room that lacks a side.
const NEARLY_CLOSED: i8 = 2;
/// The user can have air indoors that is flooded this many rounds before: a roof on columns.
const BARELY_COVERED: i8 = 5;

/// Air that fabric lies round on most sides, and the hole that opens it to the outside.
#[derive(Clone, Copy, Debug)]
pub struct Breach {
    pub volume: f64,
    pub area: f64,
    pub position: V3,
}

pub struct Depths {
    /// For each cell. Up to zero it is the outside.
    rounds: Vec<i8>,
}

impl Depths {
    /// The air about the points that are `pinned` is never the outside.
    pub fn new(partition: &Partition, unfilled: &[Unfilled], pinned: &[V3]) -> Self {
        let cells = partition.sizes.len();
        let portal = |portal: &Portal| Link { ends: portal.cells, capacities: [0.0; 2] };
        let mut links: Vec<Link> = partition.portals.iter().map(portal).collect();
        let mut opening_areas = Vec::new();
        for (number, opening) in unfilled.iter().enumerate() {
            for link in opening_links(partition, opening, cells + number) {
                opening_areas.push(link.capacities);
                links.push(Link { capacities: [0.0; 2], ..link });
            }
        }
        let mut network = Network::new(cells + unfilled.len(), &links);
        for (cell, fabric) in fabric_areas(partition).into_iter().enumerate() {
            network.demand(cell, fabric * NECK / (1.0 - NECK));
            if partition.is_outermost(cell) {
                network.flood(cell);
            }
        }

        let first = if pinned.is_empty() { -NEARLY_CLOSED } else { -BARELY_COVERED };
        let mut rounds = vec![i8::MAX; cells];
        let mut open_links = Vec::from_iter(0..links.len());
        for round in first..=ROUNDS + 1 {
            // The first round after the outside widens nothing. It lets in what has been kept back until then.
            let width = 2_f64.powi(i32::from(round - i8::from(round > 0)));
            let flooded = |link: &Link| link.ends.iter().all(|&end| network.is_flooded(end));
            open_links.retain(|&number| !flooded(&links[number]));
            for &number in &open_links {
                let areas = match partition.portals.get(number) {
                    Some(portal) => portal_areas(portal, &rounds, round),
                    None if round > 0 => opening_areas[number - partition.portals.len()],
                    // Openings are more often windows that were not drawn.
                    None => [0.0; 2],
                };
                let wanted = areas.map(|area| area * width);
                let had = std::mem::replace(&mut links[number].capacities, wanted);
                network.widen(number, [wanted[0] - had[0], wanted[1] - had[1]]);
            }
            network.spread();
            for (cell, own) in rounds.iter_mut().enumerate() {
                if network.is_flooded(cell) {
                    *own = round.min(*own);
                }
            }
        }
        let mut depths = Self { rounds };
        for cell in pinned.iter().filter_map(|point| partition.tree.locate(*point)) {
            if (first + 1..=0).contains(&depths.rounds[cell]) {
                depths.keep_from_outside(partition, cell);
            }
        }
        depths
    }

    /// Whether a cell is neither plainly in the open nor deep indoors.
    pub fn is_half_open(&self, cell: usize) -> bool {
        (1 - NEARLY_CLOSED..=NEARLY_CLOSED).contains(&self.rounds[cell])
    }

    /// For each cell; zero for the outside.
    pub fn of_cells(&self) -> Vec<u8> {
        self.rounds.iter().map(|&round| round.max(0) as u8).collect()
    }

    /// Takes from the outside the air about a cell that was flooded no earlier than that.
    fn keep_from_outside(&mut self, partition: &Partition, pinned: usize) {
        let bays = partition.bodies(|cell| (self.rounds[pinned]..=0).contains(&self.rounds[cell]));
        for cell in bays.into_iter().filter(|bay| bay.contains(&pinned)).flatten() {
            self.rounds[cell] = 1;
        }
    }

    /// The largest body of nearly closed air among the cells that have turned out to be outdoors.
    pub fn breach(&self, partition: &Partition, is_outdoors: impl Fn(usize) -> bool) -> Option<Breach> {
        let is_lost = |cell: usize| self.rounds[cell] > -NEARLY_CLOSED && is_outdoors(cell);
        let largest = max_by(partition.bodies(is_lost), |body| partition.volume(body))?;
        let leads_out = |cells: [usize; 2]| {
            cells.iter().any(|&cell| self.rounds[cell] <= -NEARLY_CLOSED)
                && cells.iter().any(|&cell| is_lost(cell) && largest.binary_search(&cell).is_ok())
        };
        let hole: Vec<&Portal> = partition.portals.iter().filter(|portal| leads_out(portal.cells)).collect();
        let position = max_by(&hole, |portal| portal.area)?.polygon.centre();
        Some(Breach { volume: partition.volume(&largest), area: hole.iter().map(|portal| portal.area).sum(), position })
    }
}

/// For each cell, how much of its surface is fabric.
fn fabric_areas(partition: &Partition) -> Vec<f64> {
    let mut areas: Vec<f64> = partition.sizes.iter().map(|size| size.surface).collect();
    for portal in &partition.portals {
        for cell in portal.cells {
            areas[cell] -= portal.area;
        }
    }
    areas
}

/// What is open in a round, from the first cell to the second and back. Nothing streams up out of the earth, which is
/// wherever the outside lies under a portal with no fabric below it.
fn portal_areas(portal: &Portal, rounds: &[i8], round: i8) -> [f64; 2] {
    let mut areas = [portal.area; 2];
    let lower = portal.lower_side();
    if portal.is_on_earth && (round <= 0 || rounds[portal.cells[lower]] <= 0) {
        areas[lower] = 0.0;
    }
    areas
}

/// From the node of an opening to the cells that lie before it, on both sides.
fn opening_links(partition: &Partition, unfilled: &Unfilled, node: usize) -> Vec<Link> {
    let mouth = unfilled.mouth;
    let outlines: Vec<Polygon> = unfilled.opening.cells.iter().map(|cell| mouth.outline_of(cell)).collect();
    let mut links = Vec::new();
    for sign in [-1.0, 1.0] {
        let normal = mouth.normal * sign;
        let before = outlines.iter().map(|outline| outline.moved(sign * (mouth.depth / 2.0 + RESOLUTION)));
        let pieces = before.flat_map(|outline| partition.tree.fragments(outline, normal, 1e-6));
        let areas: Vec<(usize, f64)> = pieces.filter_map(|piece| Some((piece.cell?, piece.polygon.area()))).collect();
        let total: f64 = areas.iter().map(|(_, area)| area).sum();
        for (cell, area) in areas {
            let share = unfilled.area * area / total.max(unfilled.area);
            let is_upward_from_earth = unfilled.is_on_earth && normal.z > 0.0;
            links
                .push(Link { ends: [node, cell], capacities: [if is_upward_from_earth { 0.0 } else { share }, share] });
        }
    }
    links
}
