//! Step 6: each face takes its outside condition and construction from the boundaries that project onto it.
//!
//! Where they differ, the face is cut along their edges, as a decision tree cuts its data. A cut stays only if the
//! area that it puts right is worth another face.

use super::{
    Aperture, Input, Label, OUTSIDE, Skin,
    faces::joined,
    proposals::{is_strip, offset},
    sheet::Sheet,
};
use crate::{
    cbip::{Boundary, Side, children},
    geometry::{Linear, Plane, Region, Ring, V2, max_by, min_by, range, region, ring},
    ids::{IndexSlice, SpaceId},
};

/// A face is worth putting right this many metres of a strip as wide as the detail.
const FACE_LENGTH: f64 = 3.0;
/// What a square metre of another construction counts for, besides the difference in its heat loss.
const OTHER_BUILD_UP: f64 = 0.1;
/// The same for air in place of fabric, or glass that does not face the outdoors.
const GRAVE: f64 = 3.0;
/// The cosine between a face and a boundary that it can stand for.
pub const FACING: f64 = 0.7;
const DEEPEST: usize = 7;
const MOST_LINES: usize = 32;

/// What lies in front of a face, as far as it matters to its surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exposure {
    Zone,
    Air,
    Outdoors,
    Ground,
    Adiabatic,
}

/// The boundary that a face stands for.
#[derive(Clone, Copy, Debug)]
pub struct Source {
    pub boundary: usize,
    pub exposure: Exposure,
}

/// A convex part of a boundary, as it lies on a face.
#[derive(Clone)]
struct Patch {
    outline: Ring<V2>,
    area: f64,
    source: Source,
    /// The number of its exposure and build-up among those of the face.
    kind: usize,
    /// The share of it that is no door or window.
    opaque: f64,
}

/// The patches of one kind together.
struct Total {
    /// It has the area of all, and the source of the largest.
    patch: Patch,
    largest: f64,
}

/// A way to cut some tiles of a face.
struct Tree {
    cost: f64,
    leaves: Vec<Leaf>,
}

/// Tiles that are drawn as one kind.
struct Leaf {
    kind: usize,
    source: Source,
    tiles: Vec<Vec<V2>>,
}

pub struct Physics<'a> {
    pub input: &'a Input<'a>,
    pub skins: &'a [Skin],
    pub apertures: &'a [Aperture],
    /// For each space, the zone that it became a part of.
    pub zone_of: &'a IndexSlice<SpaceId, [Label]>,
    /// For each zone, the boundaries of its spaces that lie on no other.
    pub of_zone: Vec<Vec<usize>>,
    /// For each boundary, the share of it that is opaque.
    opaque: Vec<f64>,
    /// Of the opaque envelope.
    pub mean_u: f64,
}

impl<'a> Physics<'a> {
    pub fn new(
        input: &'a Input<'a>,
        zone_of: &'a IndexSlice<SpaceId, [Label]>,
        skins: &'a [Skin],
        apertures: &'a [Aperture],
    ) -> Self {
        let mut of_zone = vec![Vec::new(); zone_of.len()];
        let mut opaque = vec![1.0; input.boundaries.len()];
        for aperture in apertures {
            opaque[aperture.host] -= aperture.region.area() / input.boundaries[aperture.host].region.area();
            if let Some(partner) = input.boundaries[aperture.host].partner {
                opaque[partner] = opaque[aperture.host];
            }
        }
        let mut area = 1e-9;
        let mut loss = 1e-9;
        for (i, boundary) in input.boundaries.iter().enumerate().filter(|(_, boundary)| boundary.parent.is_none()) {
            if let Some(own) = of_zone.get_mut(zone_of[boundary.on.space] as usize) {
                own.push(i);
            }
            if let (Side::External | Side::Earth, Skin::Opaque { u_value, .. }) = (boundary.side, skins[i]) {
                let own = boundary.region.area() * opaque[i].max(0.0);
                area += own;
                loss += own * u_value;
            }
        }
        Self { input, skins, apertures, zone_of, of_zone, opaque, mean_u: loss / area }
    }

    /// The zone behind a boundary, or the outside.
    pub fn beyond(&self, boundary: &Boundary) -> Label {
        boundary.partner.map_or(OUTSIDE, |i| self.zone_of[self.input.boundaries[i].on.space])
    }

    /// How far from a plane a boundary is, once it is carried to where it proposed to be.
    pub fn distance(&self, boundary: &Boundary, plane: &Plane) -> f64 {
        let middle = boundary.basis.lift(ring::mean(boundary.region.outer()));
        plane.distance(middle + boundary.basis.normal * offset(boundary, self.input.settings.envelope)).abs()
    }

    /// How far a face can be from a boundary that it stands for.
    pub fn reach(&self) -> f64 {
        2.0 * self.input.settings.detail + 0.2
    }

    fn source(&self, number: usize, front: Label) -> Source {
        let boundary = &self.input.boundaries[number];
        let exposure = match (boundary.side, self.skins[number]) {
            (_, Skin::Air) if front == self.beyond(boundary) => Exposure::Air,
            _ if front != OUTSIDE => Exposure::Zone,
            (Side::External, _) => Exposure::Outdoors,
            (Side::Earth, _) => Exposure::Ground,
            _ => Exposure::Adiabatic,
        };
        Source { boundary: number, exposure }
    }

    /// The face in parts, each with the boundary that it stands for.
    pub fn carry(&self, sheet: &Sheet<()>) -> Vec<Sheet<Source>> {
        let Sheet { basis, labels, .. } = *sheet;
        let whole = |data| Sheet { basis, region: sheet.region.clone(), labels, data };
        let tiles = sheet.region.convex_parts();
        let patches = self.patches(sheet, &tiles);
        let Some(Tree { mut leaves, .. }) = self.tree(tiles, patches, &sheet.region, 0) else {
            return self.nearest(sheet).map(whole).into_iter().collect();
        };
        if let [only] = &leaves[..] {
            return vec![whole(only.source)];
        }
        leaves.sort_by_key(|leaf| leaf.kind);
        let mut parts = Vec::new();
        for same in leaves.chunk_by(|a, b| a.kind == b.kind) {
            for region in joined(&same.iter().flat_map(|leaf| leaf.tiles.clone()).collect::<Vec<_>>()) {
                let own = same.iter().find(|leaf| leaf.tiles.iter().any(|tile| region.contains(ring::mean(tile))));
                parts.push(Sheet { basis, region, labels, data: own.unwrap_or(&same[0]).source });
            }
        }
        parts
    }

    fn patches(&self, sheet: &Sheet<()>, tiles: &[Vec<V2>]) -> Vec<Patch> {
        let boundaries = self.input.boundaries;
        let skins = self.skins;
        let [zone, front] = sheet.labels;
        let plane = sheet.basis.plane();
        let mut patches = Vec::new();
        let mut kinds = Vec::new();
        for &number in &self.of_zone[zone as usize] {
            let boundary = &boundaries[number];
            if boundary.basis.normal.dot(&plane.normal) < FACING
                || front != OUTSIDE && self.beyond(boundary) != front
                || self.distance(boundary, &plane) > self.reach()
                || is_strip(boundary, self.input.settings.detail)
            {
                continue;
            }
            let flat = |region: &Region| region.map(|point| sheet.basis.flat(boundary.basis.lift(point)));
            let mut solid = vec![flat(&boundary.region)];
            if !solid[0].may_meet(&sheet.region) {
                continue;
            }
            let holes = children(boundaries, number).iter().zip(number + 1..).filter(|(_, i)| skins[*i] == Skin::Air);
            let (holes, numbers): (Vec<Region>, Vec<usize>) = holes.map(|(hole, i)| (flat(&hole.region), i)).unzip();
            if !holes.is_empty() {
                solid = region::difference(&solid, &holes);
            }
            for (region, i) in solid.iter().map(|region| (region, number)).chain(holes.iter().zip(numbers)) {
                let source = self.source(i, front);
                let own = (source.exposure, skins[i]);
                let kind = kinds.iter().position(|kind| *kind == own).unwrap_or(kinds.len());
                if kind == kinds.len() {
                    kinds.push(own);
                }
                for part in region.convex_parts() {
                    let outlines = tiles.iter().map(|tile| ring::overlap(&part, tile));
                    let opaque = self.opaque[i].max(0.0);
                    let patch = |outline: Ring<V2>| Patch { area: ring::area(&outline), outline, source, kind, opaque };
                    patches.extend(outlines.map(patch).filter(|patch| patch.area > 1e-4));
                }
            }
        }
        patches
    }

    /// For a face that no boundary projects onto, as at the edge of a slab.
    fn nearest(&self, sheet: &Sheet<()>) -> Option<Source> {
        let middle = sheet.basis.lift(sheet.region.centre());
        let [zone, front] = sheet.labels;
        let mut nearest = None;
        let mut least = f64::INFINITY;
        for &number in &self.of_zone[zone as usize] {
            let boundary = &self.input.boundaries[number];
            let off = boundary.basis.plane().distance(middle);
            let turn = 1.0 - boundary.basis.normal.dot(&sheet.basis.normal);
            // Most are too far before their outline is looked at.
            if off.abs() + turn >= least {
                continue;
            }
            let at = boundary.basis.flat(middle);
            let edges = boundary.region.rings.iter().flat_map(|ring| ring::edges(ring));
            let (beside, _) = range(edges.map(|(a, b)| (ring::nearest_on(a, b, at) - at).norm()));
            let beside = if boundary.region.contains(at) { 0.0 } else { beside };
            let is_other = self.beyond(boundary) != front;
            let is_unfit = is_other && !matches!(self.skins[number], Skin::Opaque { .. })
                || front != OUTSIDE && boundary.side == Side::Adiabatic;
            let remoteness = beside.hypot(off)
                + turn
                + 0.5 * f64::from(is_other || is_strip(boundary, self.input.settings.detail))
                + 10.0 * f64::from(is_unfit);
            // Of two that differ by rounding alone, the first.
            if remoteness < least * (1.0 - 1e-9) {
                nearest = Some(number);
                least = remoteness;
            }
        }
        nearest.map(|number| self.source(number, front))
    }

    /// What it costs to draw a square metre of one patch as if it were another.
    fn mismatch(&self, truth: &Patch, drawn: &Patch) -> f64 {
        let skins = [truth, drawn].map(|patch| self.skins[patch.source.boundary]);
        let is_envelope = matches!(truth.source.exposure, Exposure::Outdoors | Exposure::Ground);
        match skins {
            _ if truth.kind == drawn.kind => 0.0,
            _ if skins.contains(&Skin::Air) => GRAVE,
            _ if truth.source.exposure != drawn.source.exposure => truth.opaque + GRAVE * (1.0 - truth.opaque),
            [Skin::Opaque { u_value: a, .. }, Skin::Opaque { u_value: b, .. }] if is_envelope => {
                truth.opaque * (OTHER_BUILD_UP + (a - b).abs() / self.mean_u)
            }
            [_, Skin::Infill] if is_envelope => truth.opaque,
            _ => truth.opaque * OTHER_BUILD_UP,
        }
    }

    /// One patch for each kind, with all the area of that kind and the source of the largest.
    fn totals(patches: &[Patch], area_of: impl Fn(&Patch) -> f64) -> Vec<Patch> {
        let mut totals: Vec<Total> = Vec::new();
        for (patch, area) in patches.iter().map(|patch| (patch, area_of(patch))).filter(|&(_, area)| area > 1e-6) {
            let Some(Total { patch: total, largest }) = totals.iter_mut().find(|total| total.patch.kind == patch.kind)
            else {
                totals.push(Total { patch: Patch { outline: Ring::new(), area, ..*patch }, largest: area });
                continue;
            };
            total.opaque = (total.opaque * total.area + patch.opaque * area) / (total.area + area);
            total.area += area;
            if area > *largest + 1e-6 {
                *largest = area;
                total.source = patch.source;
            }
        }
        totals.into_iter().map(|total| total.patch).collect()
    }

    fn cost(&self, totals: &[Patch], drawn: &Patch) -> f64 {
        totals.iter().map(|truth| truth.area * self.mismatch(truth, drawn)).sum()
    }

    /// The cost of drawing each kind as a random one of them, which falls with every cut that sorts them at all.
    fn impurity(&self, totals: &[Patch]) -> f64 {
        let area: f64 = totals.iter().map(|total| total.area).sum();
        totals.iter().map(|drawn| drawn.area * self.cost(totals, drawn)).sum::<f64>() / area.max(1e-9)
    }

    /// The best way to cut some tiles; nothing if no patch lies on them.
    fn tree(&self, tiles: Vec<Vec<V2>>, patches: Vec<Patch>, face: &Region, depth: usize) -> Option<Tree> {
        let totals = Self::totals(&patches, |patch| patch.area);
        let best = min_by(&totals, |drawn| self.cost(&totals, drawn) - 1e-4 * drawn.area)?;
        let cost = self.cost(&totals, best);
        if cost > self.price()
            && depth < DEEPEST
            && let Some(halved) = self.halved(&tiles, &patches, face, depth)
            && halved.cost < cost
        {
            return Some(halved);
        }
        Some(Tree { cost, leaves: vec![Leaf { kind: best.kind, source: best.source, tiles }] })
    }

    /// Of one more face.
    fn price(&self) -> f64 {
        FACE_LENGTH * self.input.settings.detail
    }

    /// The tiles cut along the best line, and each half in its best way.
    fn halved(&self, tiles: &[Vec<V2>], patches: &[Patch], face: &Region, depth: usize) -> Option<Tree> {
        let line = self.best_line(tiles, patches, face)?;
        let half = |line: Linear| {
            let clip = |ring: &[V2]| Some(ring::clip(ring, &line)).filter(|ring| ring::area(ring) > 1e-9);
            let part = |patch: &Patch| {
                clip(&patch.outline).map(|outline| Patch { area: ring::area(&outline), outline, ..*patch })
            };
            let tiles = tiles.iter().filter_map(|tile| Some(clip(tile)?.into_vec())).collect();
            self.tree(tiles, patches.iter().filter_map(part).collect(), face, depth + 1)
        };
        let mut first = half(line)?;
        let second = half(-line)?;
        // Parts of one kind are joined again, so a cut between them costs less than a face.
        let is_shared = first.leaves.iter().any(|a| second.leaves.iter().any(|b| a.kind == b.kind));
        first.leaves.extend(second.leaves);
        let cost = first.cost + second.cost + self.price() * if is_shared { 0.4 } else { 1.0 };
        Some(Tree { cost, leaves: first.leaves })
    }

    fn best_line(&self, tiles: &[Vec<V2>], patches: &[Patch], face: &Region) -> Option<Linear> {
        let narrowest = (self.input.settings.detail / 2.0).max(0.06);
        let corners: Vec<V2> = tiles.concat();
        let mut edges: Vec<(V2, V2)> = patches.iter().flat_map(|patch| ring::edges(&patch.outline)).collect();
        edges.sort_by_cached_key(|(a, b)| ((b - a).norm() * -1e3).round() as i64);
        let mut lines: Vec<Linear> = Vec::new();
        for line in edges.into_iter().filter_map(|(a, b)| Linear::left_of(a, b)) {
            // Through a corner that it would pass closely, so as to leave no sliver.
            let near =
                corners.iter().chain(face.outer()).map(|corner| line.at(*corner)).filter(|d| d.abs() < narrowest);
            let line = line + -min_by(near, |distance| distance.abs()).unwrap_or(0.0);
            let (low, high) = line.range(&corners);
            let is_same = |known: &Linear| {
                let (least, most) = (line - known.scaled(known.slope.dot(&line.slope).signum())).range(&corners);
                most.max(-least) < 0.02
            };
            if low < -narrowest && high > narrowest && !lines.iter().any(is_same) {
                lines.push(line);
                if lines.len() == MOST_LINES {
                    break;
                }
            }
        }
        let purity = |line: &Linear| {
            let side = |line: Linear| {
                let area = |patch: &Patch| match line.range(&patch.outline) {
                    (low, _) if low >= 0.0 => patch.area,
                    (_, high) if high <= 0.0 => 0.0,
                    _ => ring::area(&ring::clip(&patch.outline, &line)),
                };
                self.impurity(&Self::totals(patches, area))
            };
            ((side(*line) + side(-*line)) * -1e4).round()
        };
        max_by(lines, purity)
    }
}
