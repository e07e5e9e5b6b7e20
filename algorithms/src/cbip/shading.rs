//! External shading elements: fabric with outdoor air on both sides, such as balconies, eaves and fins.

use rayon::prelude::*;

use super::Scene;
use crate::{
    building::{Class, Element},
    geometry::{Basis, Convex, Polygon, Region, Shell, V3, max_by},
};

/// Narrower or smaller pieces cast no shadow that matters.
const NARROWEST: f64 = 0.08;
const SMALLEST: f64 = 0.1;
const PROBE: f64 = 0.02;

pub struct Shade {
    pub product: usize,
    pub basis: Basis,
    pub region: Region,
}

pub fn shades(scene: &Scene) -> Vec<Shade> {
    let casts =
        |element: &&Element| matches!(element.class, Class::Wall | Class::Slab | Class::Roof | Class::CurtainWall);
    let of_element = |element: &Element| {
        let shell = Shell::from_polygons(&exposed(scene, element));
        let regions = shell.faces.iter().map(|face| shell.region(face));
        let large = regions.filter(|(_, region)| region.area() >= SMALLEST && region.mean_width() >= NARROWEST);
        large.map(|(basis, region)| Shade { product: element.container, basis, region }).collect::<Vec<_>>()
    };
    scene.building.elements.par_iter().filter(casts).flat_map_iter(of_element).collect()
}

/// Of each cell's broad face, the parts that have the outside in front of them and behind the cell.
fn exposed(scene: &Scene, element: &Element) -> Vec<Polygon> {
    // One side of the element stands for both: the upper, or that which faces a fixed way.
    let side = scene.fabric.index.axes().tr_mul(&V3::new(0.31, 0.17, 0.93));
    let broad = |cell: &'_ Convex| {
        let faces = cell.faces.iter().filter(|face| face.tag != Convex::SEAM && face.plane.normal.dot(&side) > 0.0);
        let upright = matches!(element.class, Class::Wall | Class::CurtainWall);
        let face = max_by(faces.filter(|face| upright == (face.plane.normal.z.abs() < 0.25)), |face| face.area())?;
        Some((face.clone(), -cell.span(&face.plane).0))
    };
    let outdoors = |polygon: &Polygon, shift: f64| {
        let fragments = scene.air.tree().fragments(polygon.moved(shift), polygon.plane.normal, 1e-7).into_iter();
        let outside = fragments.filter(|piece| piece.cell.is_some_and(|cell| scene.air.cavity_of(cell).is_none()));
        outside.map(|piece| piece.polygon.moved(-shift)).collect::<Vec<_>>()
    };
    let mut found = Vec::new();
    for (face, thickness) in
        element.cells.iter().filter_map(broad).filter(|(_, thickness)| *thickness <= scene.settings.max_thickness)
    {
        let normal = face.plane.normal;
        let lit = |polygon: &Polygon| {
            let (front, back) = (polygon.centre() + normal * PROBE, polygon.centre() - normal * (thickness + PROBE));
            scene.ground.surface(front).distance(front) > 2.0 * PROBE
                && scene.sees_sky(front, normal)
                && scene.sees_sky(back, -normal)
        };
        found.extend(outdoors(&face, PROBE).iter().flat_map(|piece| outdoors(piece, -thickness - PROBE)).filter(lit));
    }
    found
}
