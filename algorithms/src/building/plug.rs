//! Fills the openings that an exporter has already cut from their hosts, so that doors close rooms there too.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Building, Element, Opening, Product, Shape};
use crate::{
    geometry::{Bounds, Convex, Plane, range, tolerance::COPLANAR},
    ids::{IndexSlice, ProductId},
};

/// An element lies against an opening if it comes this near.
const RIM: f64 = 0.002;

pub fn plug_openings(building: &mut Building, products: &IndexSlice<ProductId, [Product]>) {
    let mut by_host: FxHashMap<ProductId, Vec<&Opening>> = FxHashMap::default();
    building.openings.iter().for_each(|opening| by_host.entry(opening.host).or_default().push(opening));
    building.elements.par_iter_mut().for_each(|element| {
        let Some(openings) = by_host.get(&element.container) else { return };
        if element.cells.len() <= 1 {
            return;
        }
        // An extrusion's notch is how it was drawn, unless a door or window stands in it.
        let is_mesh = products[element.product].shapes.iter().any(|shape| !matches!(shape, Shape::Extrusion(_)));
        let cells =
            openings.iter().filter(|opening| is_mesh || opening.filler.is_some()).flat_map(|opening| &opening.cells);
        let hull = hull_planes(element);
        let plugs: Vec<Convex> = cells
            .filter_map(|cell| plug(cell, element, &hull).or_else(|| plug(cell, element, &rim_planes(cell, element)?)))
            .collect();
        element.cells.extend(plugs);
    });
}

/// What is empty of an element behind the outline of a door or window: a hole that was cut, and left with no opening.
pub fn hole_behind(outline: &Convex, element: &Element) -> Option<Vec<Convex>> {
    if element.cells.len() <= 1 {
        return None;
    }
    let mut limits = rim_planes(outline, element)?;
    limits.extend(hull_planes(element));
    Some(Convex::less(vec![plug(outline, element, &limits)?], &element.cells))
}

/// How far a cell reaches in front of a plane.
fn reach(cell: &Convex, plane: &Plane) -> f64 {
    let (_, high) = cell.span(plane);
    high
}

/// The planes of those faces that have the whole element behind them.
pub fn hull_planes(element: &Element) -> Vec<Plane> {
    let mut planes: Vec<Plane> = Vec::new();
    for face in element.cells.iter().flat_map(|cell| &cell.faces) {
        let same = |known: &Plane| {
            known.normal.dot(&face.plane.normal) > 0.999_999 && known.distance(face.centre()).abs() < 10.0 * COPLANAR
        };
        if face.tag != Convex::SEAM
            && !planes.iter().any(same)
            && element.cells.iter().all(|cell| reach(cell, &face.plane) < 10.0 * COPLANAR)
        {
            planes.push(face.plane);
        }
    }
    planes
}

/// The planes about what an element has of an opening's rim. The hull of a curved wall takes in
/// the room before it, and these do not.
fn rim_planes(opening: &Convex, element: &Element) -> Option<Vec<Plane>> {
    let centre = opening.centre();
    if element.cells.iter().any(|cell| cell.distance(centre) < COPLANAR) {
        return None;
    }
    let sides = opening.faces.iter().map(|face| (face.plane.moved(RIM), 0));
    let grown = Convex::behind(sides, &Bounds::of(opening.points()).grown(10.0 * RIM))?;
    let rim: Vec<Convex> = element.cells.iter().filter_map(|cell| cell.intersection(&grown)).collect();
    let farthest = |plane: &Plane| {
        let (_, most) = range(rim.iter().map(|part| reach(part, plane)));
        plane.moved(most)
    };
    (!rim.is_empty()).then(|| opening.faces.iter().map(|face| farthest(&face.plane)).collect())
}

/// The part of an opening within the hull, if it is empty and the element lies against it on several sides.
fn plug(opening: &Convex, element: &Element, hull: &[Plane]) -> Option<Convex> {
    let plug = opening.trimmed(hull.iter().map(|plane| (*plane, 0)))?;
    let holds = |point| element.cells.iter().any(|cell| cell.distance(point) < COPLANAR);
    let framed = || plug.faces.iter().filter(|face| holds(face.moved(RIM).centre())).count() >= 2;
    let filled =
        || element.cells.iter().filter_map(|cell| cell.intersection(&plug)).map(|part| part.volume()).sum::<f64>();
    (!holds(plug.centre()) && framed() && filled() < 0.3 * plug.volume()).then_some(plug)
}
