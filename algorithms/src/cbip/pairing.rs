//! Gives each internal boundary a congruent partner: what both faces agree on is drawn once and mirrored.

use rayon::prelude::*;

use super::{Boundary, FaceId, Scene, Side, merge::Patch};
use crate::geometry::{BATCH, Basis, Region, V2, region, reordered, ring, tolerance::DRAFTING};

/// A boundary and, if it is internal, its partner. Openings are given on the first only.
struct Pair(Patch, Option<Patch>);

pub fn pair(scene: &Scene, mut patches: Vec<Patch>) -> Vec<Boundary> {
    let faces = |patch: &Patch| match patch.side {
        Side::Internal(other) => Some((patch.on.min(other), patch.on.max(other))),
        _ => None,
    };
    patches.par_sort_by_cached_key(faces);
    let mut all = Vec::with_capacity(2 * patches.len());
    let mut groups: Vec<&mut [Patch]> =
        patches.chunk_by_mut(|a, b| faces(a).is_some() && faces(a) == faces(b)).collect();
    let of_group = |group: &mut &mut [Patch]| {
        let pairs = match faces(&group[0]) {
            None => vec![Pair(group[0].take(), None)],
            Some((a, b)) => {
                let sides: (Vec<Patch>, _) = group.iter_mut().map(Patch::take).partition(|patch| patch.on == a);
                reconcile(Mirror::new(scene, a, b), sides.into())
            }
        };
        pairs.into_iter().map(|pair| with_openings(scene, pair))
    };
    let renumber = |boundary: &mut Boundary, place: &dyn Fn(usize) -> usize| {
        (boundary.partner, boundary.parent) = (boundary.partner.map(place), boundary.parent.map(place));
    };
    for batch in groups.chunks_mut(BATCH) {
        for mut pair in batch.par_iter_mut().flat_map_iter(of_group).collect::<Vec<_>>() {
            let base = all.len();
            pair.iter_mut().for_each(|boundary| renumber(boundary, &|i| base + i));
            all.append(&mut pair);
        }
    }
    drop(patches);
    // By face, each still followed by its openings.
    let (mut all, places) = reordered(all, |boundary| boundary.on);
    all.iter_mut().for_each(|boundary| renumber(boundary, &|i| places[i]));
    all
}

/// Maps one face onto the one opposite, along the line halfway between their normals, which keeps every length.
#[derive(Clone, Copy)]
pub struct Mirror {
    pub from: Basis,
    pub to: Basis,
}

impl Mirror {
    fn new(scene: &Scene, from: FaceId, to: FaceId) -> Self {
        Self { from: scene.face(from).basis, to: scene.face(to).basis }
    }

    pub fn back(self) -> Self {
        Self { from: self.to, to: self.from }
    }

    pub fn point(&self, point: V2) -> V2 {
        let (start, along) = (self.from.lift(point), self.from.normal - self.to.normal);
        self.to.flat(start - along * (self.to.plane().distance(start) / along.dot(&self.to.normal)))
    }

    pub fn region(&self, region: &Region) -> Region {
        region.map(|point| self.point(point))
    }
}

fn congruent(a: &Region, b: &Region) -> bool {
    let count = |region: &Region| region.rings.iter().map(Vec::len).sum::<usize>();
    let has_twin = |p: &V2| b.rings.iter().flatten().any(|q| (p - q).norm_squared() < (1.5 * DRAFTING).powi(2));
    count(a) == count(b)
        && a.rings.iter().flatten().all(has_twin)
        && (a.area() - b.area()).abs() < DRAFTING * a.perimeter()
}

/// With no boolean where none is needed, as among the facets of round bars.
fn less(region: &Region, others: &[Region]) -> Vec<Region> {
    let mut near = others.iter().filter(|other| other.may_meet(region)).peekable();
    if near.peek().is_none() {
        vec![region.clone()]
    } else if near.any(|other| other.holds(region)) {
        Vec::new()
    } else {
        region::difference(std::slice::from_ref(region), others)
    }
}

/// The same for what two have in common.
fn common(one: &Region, other: &Region) -> Vec<Region> {
    if one.is_convex() && other.is_convex() {
        vec![ring::overlap(one.outer(), other.outer()).into()]
    } else {
        region::intersection(std::slice::from_ref(one), std::slice::from_ref(other))
    }
}

/// Pairs what two faces see of each other. What only one of them sees is 2b.
fn reconcile(mirror: Mirror, [ours, theirs]: [Vec<Patch>; 2]) -> Vec<Pair> {
    let couple = |a: &Patch, b: &Patch, region: Region| {
        let mirrored = b.openings.iter().map(|(opening, region)| (*opening, mirror.back().region(region)));
        let openings = a.openings.iter().cloned().chain(mirrored).collect();
        // Each side names what it meets, but heat crosses one stack.
        let layers = if a.product.is_some() { a.layers.clone() } else { b.layers.iter().rev().copied().collect() };
        let (far, reversed) = (mirror.region(&region), layers.iter().rev().copied().collect());
        let partner = Patch {
            on: b.on,
            region: far,
            side: b.side,
            product: b.product,
            depth: b.depth,
            layers: reversed,
            openings: Vec::new(),
        };
        Pair(
            Patch { on: a.on, region, side: a.side, product: a.product, depth: a.depth, layers, openings },
            Some(partner),
        )
    };
    let mut theirs: Vec<(Region, Patch)> =
        theirs.into_iter().map(|patch| (mirror.back().region(&patch.region), patch)).collect();
    let (mut pairs, mut unmatched) = (Vec::new(), Vec::new());
    for patch in ours {
        match theirs.iter().position(|(seen, _)| congruent(&patch.region, seen)) {
            Some(i) => pairs.push(couple(&patch, &theirs.remove(i).1, patch.region.clone())),
            None => unmatched.push(patch),
        }
    }
    let near: Vec<Region> = unmatched.iter().map(|patch| patch.region.clone()).collect();
    let far: Vec<Region> = theirs.iter().map(|(seen, _)| seen.snapped(&near, DRAFTING)).collect();
    let alone = |patch: &Patch, region: Region| Pair(Patch { region, side: Side::Adiabatic, ..patch.clone() }, None);
    for (patch, own) in unmatched.iter().zip(&near) {
        for ((_, other), seen) in theirs.iter().zip(&far).filter(|(_, seen)| seen.may_meet(own)) {
            pairs.extend(region::tidy(common(own, seen)).into_iter().map(|region| couple(patch, other, region)));
        }
        pairs.extend(region::tidy(less(own, &far)).into_iter().map(|region| alone(patch, region)));
    }
    for ((_, patch), seen) in theirs.iter().zip(&far) {
        let rest = less(seen, &near).iter().map(|region| mirror.region(region)).collect();
        pairs.extend(region::tidy(rest).into_iter().map(|region| alone(patch, region)));
    }
    pairs
}

/// Each opening's regions within a patch. Where two overlap, a door or window goes before a hole.
fn imprint(scene: &Scene, patch: &Patch) -> Vec<(usize, Region)> {
    let mut openings: Vec<&(usize, Region)> =
        patch.openings.iter().filter(|(_, region)| region.may_meet(&patch.region)).collect();
    openings.sort_by_key(|(opening, _)| (scene.building.openings[*opening].filler.is_none(), *opening));
    let mut placed: Vec<(usize, Region)> = Vec::new();
    for same in openings.chunk_by(|a, b| a.0 == b.0) {
        let mut regions: Vec<Region> = Vec::new();
        for (_, region) in same {
            if !regions.iter().any(|known| congruent(known, region)) {
                regions.push(region.clone());
            }
        }
        if !matches!(&regions[..], [only] if patch.region.holds(only)) {
            regions = region::tidy(region::intersection(&regions, std::slice::from_ref(&patch.region)));
        }
        let earlier: Vec<Region> = placed
            .iter()
            .map(|(_, region)| region)
            .filter(|r| regions.iter().any(|own| own.may_meet(r)))
            .cloned()
            .collect();
        if !earlier.is_empty() {
            regions = region::tidy(region::difference(&regions, &earlier));
        }
        placed.extend(regions.into_iter().map(|region| (same[0].0, region)));
    }
    placed
}

/// The boundaries of a pair and of its openings, numbered from zero.
fn with_openings(scene: &Scene, Pair(first, second): Pair) -> Vec<Boundary> {
    let openings = imprint(scene, &first);
    let mirror = second.as_ref().map(|second| Mirror::new(scene, first.on, second.on));
    let count = openings.len() + 1;
    let mut boundaries = Vec::with_capacity((1 + usize::from(second.is_some())) * count);
    for (half, patch) in std::iter::once(first).chain(second).enumerate() {
        let partner = |i: usize| mirror.map(|_| (1 - half) * count + i);
        let Patch { on, region, side, product, layers, depth, .. } = patch;
        let basis = scene.face(on).basis;
        boundaries.push(Boundary {
            on,
            basis,
            region,
            side,
            product,
            is_virtual: product.is_none(),
            partner: partner(0),
            parent: None,
            layers,
            depth,
        });
        for (i, (opening, region)) in openings.iter().enumerate() {
            let opening = &scene.building.openings[*opening];
            boundaries.push(Boundary {
                on,
                basis,
                region: mirror.filter(|_| half == 1).map_or_else(|| region.clone(), |mirror| mirror.region(region)),
                side,
                product: opening.filler.or(Some(opening.product)),
                is_virtual: opening.filler.is_none(),
                partner: partner(i + 1),
                parent: Some(half * count),
                layers: Vec::new(),
                depth,
            });
        }
    }
    boundaries
}
