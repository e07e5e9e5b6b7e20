//! Fills the openings that an exporter has already cut from their hosts, so that doors close rooms there too.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Building, Element, Opening, Product, Shape};
use crate::geometry::{Convex, Plane, tolerance::COPLANAR};

pub fn plug_openings(building: &mut Building, products: &[Product]) {
    let mut by_host: FxHashMap<usize, Vec<&Opening>> = FxHashMap::default();
    building.openings.iter().for_each(|opening| by_host.entry(opening.host).or_default().push(opening));
    building.elements.par_iter_mut().for_each(|element| {
        let Some(openings) = by_host.get(&element.container).filter(|_| element.cells.len() > 1) else { return };
        // An extrusion's notch is how it was drawn, unless a door or window stands in it.
        let is_mesh = products[element.product].shapes.iter().any(|shape| !matches!(shape, Shape::Extrusion(_)));
        let cells =
            openings.iter().filter(|opening| is_mesh || opening.filler.is_some()).flat_map(|opening| &opening.cells);
        let hull = hull_planes(element);
        let plugs: Vec<Convex> = cells.filter_map(|cell| plug(cell, element, &hull)).collect();
        element.cells.extend(plugs);
    });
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
            && element.cells.iter().all(|cell| cell.span(&face.plane).1 < 10.0 * COPLANAR)
        {
            planes.push(face.plane);
        }
    }
    planes
}

/// The part of an opening within the hull, if it is empty and the element lies against it on several sides.
fn plug(opening: &Convex, element: &Element, hull: &[Plane]) -> Option<Convex> {
    let plug = hull.iter().try_fold(opening.clone(), |rest, plane| rest.split(plane, 0).1)?;
    let holds = |point| element.cells.iter().any(|cell| cell.distance(point) < COPLANAR);
    let framed = || plug.faces.iter().filter(|face| holds(face.moved(0.002).centre())).count() >= 2;
    let filled =
        || element.cells.iter().filter_map(|cell| cell.intersection(&plug)).map(|part| part.volume()).sum::<f64>();
    (!holds(plug.centre()) && framed() && filled() < 0.3 * plug.volume()).then_some(plug)
}
