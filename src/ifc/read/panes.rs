//! How much of a door's face its glass takes, by its own solids.

use ifc_bem_algorithms::{
    building::Shape,
    geometry::{Basis, Polygon, Region, V3, max_by, range, region, ring},
    ids::{IndexSlice, ProductId},
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    Item, Materials,
    reader::Reader,
    styles::{StyledItem, Styles},
};
use crate::input::vocabulary::Substance;

/// A solid that is no thicker may be the glass of a door that lists glass among its materials. Leaves begin at 35 mm.
const THICKEST_PANE: f64 = 0.032;
/// Seals, kick plates and bars are thin too, but narrower.
const NARROWEST_PANE: f64 = 0.12;

/// The shares of a door's outline.
#[derive(Clone, Copy, Debug, Default)]
pub struct DoorFace {
    /// Its transparent solids take this much.
    pub clear: f64,
    /// Its thin, broad ones.
    pub thin: f64,
}

/// One solid of a door.
struct Part {
    points: Vec<V3>,
    is_clear: bool,
}

/// Of the doors that have a transparent solid, or glass among their materials. Each type is measured once.
pub fn door_faces<'a>(
    reader: impl Fn() -> Reader<'a> + Sync,
    items: &IndexSlice<ProductId, [Item]>,
    styles: &Styles,
    materials: &Materials,
) -> FxHashMap<ProductId, DoorFace> {
    let file = reader().file;
    let mut alike = FxHashMap::<Vec<StyledItem>, Vec<ProductId>>::default();
    for (door, item) in items.iter_enumerated().filter(|(_, item)| item.is_door()) {
        let has_glass = materials.of(item.id).is_some_and(|makeup| makeup.has(Substance::Glass));
        if !has_glass && styles.is_empty() {
            continue;
        }
        let solids = reader().body_of(item.id).map_or(Vec::new(), |body| styles.items(file, body));
        if has_glass || solids.iter().any(|solid| solid.is_clear == Some(true)) {
            alike.entry(solids).or_default().push(door);
        }
    }
    let measured = alike.into_par_iter().flat_map_iter(|(solids, doors)| {
        let face = measure(&reader().rough(), &solids).unwrap_or_default();
        doors.into_iter().map(move |door| (door, face))
    });
    measured.collect()
}

fn measure(reader: &Reader, solids: &[StyledItem]) -> Option<DoorFace> {
    let mut parts = Vec::new();
    let mut shapes = Vec::new();
    for solid in solids {
        let as_shell = |_| reader.shells([solid.id]).map(|shell| vec![shell]);
        for shape in reader.item(solid.id).or_else(as_shell).unwrap_or_default() {
            parts.push(Part { points: shape.points(), is_clear: solid.is_clear == Some(true) });
            shapes.push(shape);
        }
    }
    // Handles and hinges have many faces, and say nothing of the door's plane.
    let plain = shapes.iter().filter(|shape| shape.size() < 100).filter_map(|shape| Shape::surface(shape).ok());
    let basis = max_by(plain.flatten(), Polygon::area)?.basis();
    let all: Vec<V3> = parts.iter().flat_map(|part| part.points.iter().copied()).collect();
    let whole = outline(&basis, &all).area();
    let share = |counts: &dyn Fn(&Part) -> bool| {
        let outlines = parts.iter().filter(|part| counts(part)).map(|part| outline(&basis, &part.points));
        let broad: Vec<Region> = outlines.filter(|outline| outline.mean_width() > NARROWEST_PANE / 2.0).collect();
        (region::area(&region::union(&broad)) / whole).min(1.0)
    };
    let is_thin = |part: &Part| {
        let (low, high) = range(part.points.iter().map(|point| basis.normal.dot(point)));
        high - low < THICKEST_PANE && ring::caliper(outline(&basis, &part.points).outer()).0 > NARROWEST_PANE
    };
    (whole > 0.0).then(|| DoorFace { clear: share(&|part| part.is_clear), thin: share(&is_thin) })
}

fn outline(basis: &Basis, points: &[V3]) -> Region {
    Region::from(ring::hull(basis.flat_ring(points)))
}
