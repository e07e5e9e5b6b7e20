//! Step 3: the convex cells into which the planes cut space, and how much each would gain from each label.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Input, Label, OUTSIDE, proposals::Proposal, snap::Snapped};
use crate::{
    cbip::{Boundary, Side},
    geometry::{
        BATCH, Basis, Bsp, Convex, Fragment, OverBudget, Partition, Plane, Polygon, Splitter, V2, V3, gathered, max_by,
        range, ring,
        tolerance::{NOISE, RESOLUTION},
    },
};

/// What the outside gains from a cubic metre that no space has. Much of that is fabric, which a zone may take.
const UNCLAIMED: f64 = 0.1;
/// What a label gains, in cubic metres, from a square metre of boundary that has it on that side. The
/// outside gains twice that, in place of the volume that it does not claim.
const VOTE: f64 = 0.1;
/// What the outside loses from a square metre of partition beside it, since it would part two neighbours.
const PARTING: f64 = 0.6;
/// A space smaller than this, in cubic metres, counts as if it were this large, or its faces would outweigh it.
const SMALL_ROOM: f64 = 10.0;

/// A face that leans less than this has no plan to speak of.
const UPRIGHT: f64 = 1e-7;
/// Fewer cubic metres are what rounding leaves of prisms that cancel.
const MIN_VOLUME: f64 = 1e-6;

/// What a room gains from the air under a skylight: more than the faces of its well cost.
const WELL: f64 = 10.0;

pub struct Cell {
    pub shape: Convex,
    pub gains: Vec<Gain>,
    pub facets: Vec<u32>,
}

/// What a cell would gain from a label, in cubic metres.
pub struct Gain {
    pub label: Label,
    pub amount: f64,
}

/// A label's claim on a cell, in the same unit.
struct Claim {
    cell: usize,
    label: Label,
    amount: f64,
}

/// A proposal whose plane was kept.
struct Kept<'a> {
    proposal: &'a Proposal,
    plane: Plane,
    /// The number of that.
    tag: u32,
}

/// What two cells share.
pub struct Facet {
    /// Behind it, and in front.
    pub cells: [u32; 2],
    /// By its number. The facet faces the same way.
    pub plane: u32,
    pub area: f64,
    /// Boxed, since the labelling runs over all facets many times and never looks at them.
    pub corners: Box<[V3]>,
}

pub struct Complex {
    pub planes: Vec<Plane>,
    pub cells: Vec<Cell>,
    pub facets: Vec<Facet>,
}

impl Facet {
    fn new(cells: [u32; 2], plane: u32, corners: &[V3]) -> Self {
        Self { cells, plane, area: ring::vector_area(corners).norm(), corners: corners.into() }
    }

    /// The other of its two cells.
    pub fn beyond(&self, cell: u32) -> u32 {
        self.cells[usize::from(self.cells[0] == cell)]
    }
}

impl Cell {
    pub fn gain(&self, label: Label) -> f64 {
        self.gains.iter().find(|entry| entry.label == label).map_or(0.0, |entry| entry.amount)
    }

    fn add(&mut self, label: Label, gain: f64) {
        match self.gains.iter_mut().find(|entry| entry.label == label) {
            Some(entry) => entry.amount += gain,
            None => self.gains.push(Gain { label, amount: gain }),
        }
    }
}

/// The rectangle about a proposal, grown by its reach.
fn splitter(&Kept { proposal, plane, tag }: &Kept) -> Polygon {
    let basis = Basis::new(&plane, proposal.parts[0][0]);
    let hull = ring::hull(proposal.points().map(|point| basis.flat(point)).collect());
    let along = if plane.normal.z.abs() < 0.999 {
        V2::x()
    } else {
        let (_, along) = ring::caliper(&hull);
        along
    };
    let across = V2::new(-along.y, along.x);
    let turned: Vec<V2> = hull.iter().map(|point| V2::new(point.dot(&along), point.dot(&across))).collect();
    let corners = ring::rectangle_about(&turned, proposal.reach).into_iter();
    Polygon { points: corners.map(|corner| basis.lift(along * corner.x + across * corner.y)).collect(), plane, tag }
}

fn bits(plane: &Plane) -> [u64; 4] {
    [plane.normal.x, plane.normal.y, plane.normal.z, plane.offset].map(|x| (x + 0.0).to_bits())
}

/// The cells into which the kept proposals cut a box about them.
fn tree(kept: &[Kept]) -> Result<Bsp, OverBudget> {
    let polygons = gathered(kept, |own| Some(splitter(own)).filter(|polygon| polygon.area().is_finite()));
    Bsp::of_zones(polygons.into_par_iter().map(Splitter::new).collect())
}

/// Each space claims the volume that it has of each cell.
fn shares(input: &Input, tree: &Bsp) -> Vec<Claim> {
    gathered(input.shells.iter_enumerated(), |(space, shell)| {
        // A space is the prisms under its faces that look up, less those under its faces that look down.
        let base = shell.bounds().low.z;
        let mut volumes = BTreeMap::<usize, f64>::new();
        for face in &shell.faces {
            let is_raised = face.rings[0].iter().any(|&corner| shell.points[corner as usize].z > base + NOISE);
            if !is_raised || face.plane.normal.z.abs() < UPRIGHT {
                continue;
            }
            for prism in shell.parts_of(face).filter_map(|part| prism_under(part, base)) {
                for (cell, volume) in tree.shares(&prism) {
                    *volumes.entry(cell).or_default() += volume * face.plane.normal.z.signum();
                }
            }
        }
        let held = volumes.into_iter().filter(|&(_, amount)| amount > MIN_VOLUME);
        held.map(move |(cell, amount)| Claim { cell, label: space.raw(), amount })
    })
}

/// From a polygon that is not upright, straight down to a level.
fn prism_under(polygon: Polygon, level: f64) -> Option<Convex> {
    let top = if polygon.plane.normal.z < 0.0 { polygon.flipped() } else { polygon };
    let foot = |point: V3| point.xy().push(level);
    let mut faces = Vec::with_capacity(top.points.len() + 2);
    for (a, b) in ring::edges(&top.points) {
        if let Some(normal) = (b - a).cross(&V3::z()).try_normalize(NOISE) {
            faces.push(Polygon::new([b, a, foot(a), foot(b)], Plane::through(a, normal)));
        }
    }
    faces.push(Polygon::new(
        top.points.iter().rev().map(|&point| foot(point)),
        Plane { normal: -V3::z(), offset: -level },
    ));
    faces.push(top);
    (faces.len() >= 5).then(|| Convex { faces: faces.into() })
}

/// A proposal claims the cells on its two sides for its two labels.
fn votes(tree: &Bsp, &Kept { proposal, plane, .. }: &Kept) -> Vec<Claim> {
    let mut votes = Vec::new();
    for part in &proposal.parts {
        let polygon = Polygon::new(part.iter().map(|point| plane.project(*point)), plane);
        for (label, side) in proposal.labels.into_iter().zip([-1.0, 1.0]) {
            for fragment in tree.fragments(polygon.clone(), proposal.plane.normal * side, 1e-6) {
                let Some(cell) = fragment.cell else { continue };
                let area = fragment.polygon.area();
                votes.push(Claim { cell, label, amount: VOTE * area });
                if proposal.labels[1] != OUTSIDE {
                    votes.push(Claim { cell, label: OUTSIDE, amount: -PARTING * area });
                } else if label == OUTSIDE {
                    votes.push(Claim { cell, label: OUTSIDE, amount: VOTE * area });
                }
            }
        }
    }
    votes
}

/// The cells of the tree with their gains. The first is that of the outside.
fn cells(input: &Input, tree: &Bsp, kept: &[Kept]) -> Vec<Cell> {
    let weights: Vec<f64> =
        input.shells.raw.par_iter().map(|shell| (SMALL_ROOM / shell.volume().max(0.1)).max(1.0)).collect();
    let weight = |label: Label| weights.get(label as usize).copied().unwrap_or(1.0);
    let unclaimed = |shape: &Convex| {
        let is_outermost = shape.faces.iter().any(|face| face.tag == Convex::BOX);
        let amount = if is_outermost { 1e12 } else { UNCLAIMED * shape.volume() };
        Cell { shape: shape.clone(), gains: vec![Gain { label: OUTSIDE, amount }], facets: Vec::new() }
    };
    let mut cells: Vec<Cell> = tree.cells.par_iter().map(unclaimed).collect();
    for Claim { cell, label, amount } in shares(input, tree) {
        cells[cell].add(label, amount * weight(label));
        let outside = &mut cells[cell].gains[0];
        outside.amount = (outside.amount - UNCLAIMED * amount).max(0.0);
    }
    for batch in kept.chunks(BATCH) {
        for Claim { cell, label, amount } in gathered(batch, |own| votes(tree, own)) {
            cells[cell].add(label, amount * weight(label));
        }
    }
    keep_wells(input, tree, &mut cells);
    cells
}

/// A room keeps the well under a skylight, however shallow, or it would have no roof to put that in.
fn keep_wells(input: &Input, tree: &Bsp, cells: &mut [Cell]) {
    let is_skylight = |own: &&Boundary| {
        own.parent.is_some() && !own.is_virtual && own.side == Side::External && own.basis.normal.z > 0.5
    };
    for skylight in input.boundaries.iter().filter(is_skylight) {
        let label = skylight.on.space.raw();
        let under = skylight.basis.lift(skylight.region.centre()) - skylight.basis.normal * RESOLUTION;
        if let Some(cell) = tree.locate(under).map(|cell| &mut cells[cell])
            && max_by(&cell.gains, |gain| gain.amount).is_some_and(|gain| gain.label == label)
        {
            cell.add(label, WELL);
        }
    }
}

impl Complex {
    pub fn new(input: &Input, proposals: Vec<Proposal>, snapped: Snapped) -> Result<Self, OverBudget> {
        let mut kept = Vec::new();
        for (proposal, number) in proposals.iter().zip(&snapped.plane_of) {
            if let Some(tag) = *number {
                kept.push(Kept { proposal, plane: snapped.planes[tag as usize], tag });
            }
        }
        let tree = tree(&kept)?;
        let mut cells = cells(input, &tree, &kept);
        let mut planes = snapped.planes;
        let ((), facets) = rayon::join(|| drop(proposals), || facets(&tree, &mut planes));
        for (facet, number) in facets.iter().zip(0..) {
            facet.cells.iter().for_each(|&cell| cells[cell as usize].facets.push(number));
        }
        Ok(Self { planes, cells, facets })
    }

    /// Returns its number.
    pub fn add_plane(&mut self, plane: Plane) -> u32 {
        self.planes.push(plane);
        self.planes.len() as u32 - 1
    }

    /// Cuts a cell by the plane of that number. The cell keeps what is in front, and the new one behind is returned.
    pub fn split(&mut self, cell: u32, number: u32) -> Option<u32> {
        let plane = self.planes[number as usize];
        let new = self.cells.len() as u32;
        let (Some(front), Some(back)) = self.cells[cell as usize].shape.clone().split(&plane, Convex::SEAM) else {
            return None;
        };
        let cap = back.faces.iter().find(|face| face.plane == plane)?.clone();
        let mut front_facets = Vec::new();
        let mut back_facets = Vec::new();
        let add = |facets: &mut Vec<Facet>, facet: Facet| {
            facets.push(facet);
            facets.len() as u32 - 1
        };
        for i in std::mem::take(&mut self.cells[cell as usize].facets) {
            let facet = &mut self.facets[i as usize];
            let moved = facet.cells.map(|end| if end == cell { new } else { end });
            match Partition::of(range(facet.corners.iter().map(|corner| plane.distance(*corner))), NOISE) {
                Partition::Front | Partition::Coplanar => front_facets.push(i),
                Partition::Back => {
                    facet.cells = moved;
                    back_facets.push(i);
                }
                Partition::Both => {
                    let (ahead, behind) = ring::split(&facet.corners, |corner| plane.distance(corner), NOISE);
                    let behind = Facet::new(moved, facet.plane, &behind);
                    *facet = Facet::new(facet.cells, facet.plane, &ahead);
                    let neighbour = facet.beyond(cell);
                    let half = add(&mut self.facets, behind);
                    self.cells[neighbour as usize].facets.push(half);
                    front_facets.push(i);
                    back_facets.push(half);
                }
            }
        }
        let between = add(&mut self.facets, Facet::new([new, cell], number, &cap.points));
        front_facets.push(between);
        back_facets.push(between);
        let old = &mut self.cells[cell as usize];
        old.shape = front;
        old.facets = front_facets;
        self.cells.push(Cell { shape: back, gains: Vec::new(), facets: back_facets });
        Some(new)
    }
}

/// The facets between the cells of a tree. Adds the planes that the tree has of its own.
fn facets(tree: &Bsp, planes: &mut Vec<Plane>) -> Vec<Facet> {
    let mut numbers: FxHashMap<[u64; 4], u32> = planes.iter().map(bits).zip(0..).collect();
    for face in tree.cells.iter().flat_map(|cell| &cell.faces).filter(|face| face.tag != Convex::BOX) {
        if !numbers.contains_key(&bits(&face.plane)) && !numbers.contains_key(&bits(&face.plane.flipped())) {
            numbers.insert(bits(&face.plane), planes.len() as u32);
            planes.push(face.plane);
        }
    }
    let of_cell = |(behind, cell): (usize, &Convex)| {
        let mut facets = Vec::new();
        for face in &cell.faces {
            let Some(&tag) = numbers.get(&bits(&face.plane)) else { continue };
            let facet =
                |piece: Fragment| Some(Facet::new([behind as u32, piece.cell? as u32], tag, &piece.polygon.points));
            facets.extend(tree.across(face).filter_map(facet));
        }
        facets
    };
    gathered(tree.cells.iter().enumerate(), of_cell)
}
