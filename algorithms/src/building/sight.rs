//! Rays through the fabric as a person would see it: an unfilled opening is a hole, and a door or a window is closed.

use rustc_hash::FxHashSet;

use super::{Building, Fabric, Opening, Part};
use crate::{
    geometry::{Convex, Index, V3},
    ids::ProductId,
};

/// The turn from one ray of a spiral to the next, in radians, that spreads them evenly.
pub const GOLDEN_ANGLE: f64 = 2.399_963;
/// What stands this near before an opening, as a curtain wall or the window of a second leaf does, closes it.
const BEFORE_OPENING: f64 = 0.35;

/// A convex part of an opening.
#[derive(Clone, Copy)]
pub struct Cutout<'a> {
    pub opening: &'a Opening,
    pub cell: &'a Convex,
}

pub struct Sight<'a> {
    pub building: &'a Building,
    pub fabric: &'a Fabric,
    /// The hosts of unfilled openings.
    pierced: FxHashSet<ProductId>,
    /// Of all openings in those hosts.
    cutouts: Vec<Cutout<'a>>,
    index: Index,
}

/// Directions that each stand for the same share of the upper half of the sky. `turn` is the bearing of the first.
pub fn sky_rays(count: u32, turn: f64) -> impl Iterator<Item = V3> {
    (0..count).map(move |i| {
        let height = (f64::from(i) + 0.5) / f64::from(count);
        let bearing = turn + GOLDEN_ANGLE * f64::from(i);
        V3::new(bearing.cos(), bearing.sin(), 0.0) * (1.0 - height * height).sqrt() + V3::z() * height
    })
}

impl<'a> Sight<'a> {
    pub fn new(building: &'a Building, fabric: &'a Fabric) -> Self {
        let unfilled = building.openings.iter().filter(|opening| opening.filler.is_none());
        let pierced: FxHashSet<ProductId> = unfilled.map(|opening| opening.host).collect();
        let mut cutouts = Vec::new();
        for opening in building.openings.iter().filter(|opening| pierced.contains(&opening.host)) {
            cutouts.extend(opening.cells.iter().map(|cell| Cutout { opening, cell }));
        }
        let index = Index::new(fabric.index.axes(), cutouts.iter().map(|cutout| cutout.cell.points()));
        Self { building, fabric, pierced, cutouts, index }
    }

    /// The parts of unfilled openings whose boxes reach into that of some points.
    pub fn holes_near(&self, points: impl IntoIterator<Item = V3>) -> impl Iterator<Item = Cutout<'a>> {
        let near = self.index.near(points, -0.001).into_iter().map(|i| self.cutouts[i]);
        near.filter(|cutout| cutout.opening.filler.is_none())
    }

    /// Whether a point of a part has been cut away, and nothing put in its place.
    fn is_hole(&self, part: &Part, point: V3) -> bool {
        let host = self.building.elements[part.element].container;
        if !self.pierced.contains(&host) {
            return false;
        }
        let mut is_cut = false;
        for Cutout { opening, cell } in self.index.about([point], 0.0).map(|i| self.cutouts[i]) {
            if opening.host == host && cell.distance(point) < 0.0 {
                if opening.filler.is_some() {
                    return false;
                }
                is_cut = true;
            }
        }
        is_cut
    }

    /// The distance to each part that stops a ray, in no order.
    fn stops(&self, origin: V3, direction: V3) -> impl Iterator<Item = f64> {
        self.fabric.index.along(origin, direction).filter_map(move |i| {
            let part = &self.fabric.parts[i];
            let (enter, leave) = part.cell.chord(origin, direction)?;
            let middle = origin + direction * (enter.max(0.0) + leave) / 2.0;
            (leave > 0.0 && !self.is_hole(part, middle)).then_some(enter)
        })
    }

    /// How far a ray goes before it meets fabric.
    pub fn clearance(&self, origin: V3, direction: V3) -> f64 {
        self.stops(origin, direction).fold(f64::INFINITY, f64::min)
    }

    /// Whether that is less than some distance. It is told sooner, by the first fabric that is found.
    pub fn is_stopped_within(&self, origin: V3, direction: V3, reach: f64) -> bool {
        self.stops(origin, direction).any(|distance| distance < reach)
    }

    pub fn escapes(&self, origin: V3, direction: V3) -> bool {
        self.stops(origin, direction).next().is_none()
    }

    /// Whether no fabric lies between two points. For near points it costs less than a ray.
    pub fn is_clear(&self, from: V3, to: V3) -> bool {
        self.fabric.index.about([from, to], 1e-6).all(|i| {
            let part = &self.fabric.parts[i];
            let Some((enter, leave)) = part.cell.chord(from, to - from) else { return true };
            leave <= 0.0 || enter >= 1.0 || self.is_hole(part, from.lerp(&to, (enter.max(0.0) + leave.min(1.0)) / 2.0))
        })
    }

    /// The square metres of an unfilled opening that nothing else closes.
    pub fn open_area(&self, opening: &Opening) -> f64 {
        let Some(mouth) = opening.mouth else { return 0.0 };
        let across = mouth.normal * (mouth.depth / 2.0 + BEFORE_OPENING);
        let (mut open, mut whole) = (0.0, 0.0);
        for outline in opening.cells.iter().map(|cell| mouth.outline_of(cell)) {
            let points = outline.points.iter().map(|corner| corner.lerp(&outline.centre(), 0.5));
            let clear = points.filter(|point| self.is_clear(point - across, point + across)).count();
            open += outline.area() * clear as f64 / outline.points.len().max(1) as f64;
            whole += outline.area();
        }
        if whole > 0.0 { mouth.area * open / whole } else { 0.0 }
    }
}
