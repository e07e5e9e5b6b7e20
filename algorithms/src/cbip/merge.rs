//! Merges the pieces of a face that have the same verdict.

use std::{collections::BTreeMap, mem::take};

use super::{
    FaceId, Layer, Scene, Side,
    projection::{Label, Piece},
    slivers::{self, Group},
};
use crate::{
    geometry::{Region, Ring, V2, V3, max_by, mosaic::Mosaic, region, ring, tolerance::WELD},
    ids::ProductId,
};

/// A boundary before it has a partner.
#[derive(Clone)]
pub struct Patch {
    pub on: FaceId,
    pub region: Region,
    pub side: Side,
    pub product: Option<ProductId>,
    pub layers: Vec<Layer>,
    pub depth: f64,
    /// The parts of it that openings take.
    pub openings: Vec<(usize, Region)>,
}

impl Patch {
    /// Moves it out, and leaves an empty one.
    pub fn take(&mut self) -> Self {
        let region = Region { rings: take(&mut self.region.rings) };
        Self { region, layers: take(&mut self.layers), openings: take(&mut self.openings), ..*self }
    }
}

pub fn merge(scene: &Scene, on: FaceId, pieces: Vec<Piece>) -> Vec<Patch> {
    let Some(first) = pieces.first() else { return Vec::new() };
    let whole = Group { label: first.label(), members: (0..pieces.len()).collect() };
    let is_uniform = pieces.iter().all(|piece| piece.label() == whole.label);
    if is_uniform && pieces.iter().all(|piece| piece.verdict.opening.is_none()) {
        let regions = region::tidy(vec![scene.face(on).region.clone()]);
        return regions.into_iter().map(|region| patch(on, region, &whole, &pieces)).collect();
    }

    let rings: Vec<Ring<V3>> = pieces.iter().map(|piece| piece.outline.iter().map(|p| p.push(0.0)).collect()).collect();
    let mosaic = Mosaic::new(&rings, 2.0 * WELD);
    let groups = if is_uniform { vec![whole] } else { slivers::absorb(&mosaic, &pieces, scene.settings.tolerance) };
    let mut patches = Vec::new();
    for group in &groups {
        for region in regions(&mosaic, &group.members) {
            patches.push(Patch { openings: openings(&mosaic, group, &pieces), ..patch(on, region, group, &pieces) });
        }
    }
    patches
}

/// With no openings. Its layers are those of the largest piece that was no sliver of another label.
fn patch(on: FaceId, region: Region, group: &Group, pieces: &[Piece]) -> Patch {
    let own = group.members.iter().map(|&i| &pieces[i]).filter(|piece| piece.label() == group.label);
    let largest = max_by(own, |piece| piece.weight).map(|piece| &piece.verdict);
    let (layers, depth) = largest.map(|verdict| (verdict.layers.clone(), verdict.depth)).unwrap_or_default();
    let Label { side, product } = group.label;
    Patch { on, region, side, product, layers, depth, openings: Vec::new() }
}

fn openings(mosaic: &Mosaic, group: &Group, pieces: &[Piece]) -> Vec<(usize, Region)> {
    let mut tiles_of = BTreeMap::<usize, Vec<usize>>::new();
    for &member in &group.members {
        if let Some(opening) = pieces[member].verdict.opening {
            tiles_of.entry(opening).or_default().push(member);
        }
    }
    let mut openings = Vec::new();
    for (opening, tiles) in tiles_of {
        openings.extend(regions(mosaic, &tiles).into_iter().map(|region| (opening, region)));
    }
    openings
}

/// What some tiles add up to, with no idle points, no ring that touches itself, and no sliver.
fn regions(mosaic: &Mosaic, tiles: &[usize]) -> Vec<Region> {
    let ring = |numbers: &Vec<u32>| numbers.iter().map(|&i| mosaic.points[i as usize].xy()).collect::<Vec<V2>>();
    let mut regions = Vec::new();
    for face in mosaic.outline(tiles, |p| p.xy()) {
        let rings: region::Rings = face.iter().map(ring).collect();
        if ring::area(&rings[0]) > 0.0 {
            regions.push(Region::new(rings));
        }
    }
    region::tidy(regions)
}
