//! External shading elements: fabric with outdoor air on both sides, such as balconies, eaves and fins.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Scene;
use crate::{
    building::{Class, Element, Form, Obstacle},
    geometry::{Basis, Convex, Face, Polygon, Region, Shell, V2, V3, max_by, min_by, region, ring},
    ids::ProductId,
};

/// Narrower or smaller pieces cast no shadow that matters.
const NARROWEST: f64 = 0.08;
const SMALLEST: f64 = 0.1;
/// How far a shade is carried into the fabric that holds it.
const ROOT: f64 = 0.4;
const PROBE: f64 = 0.02;

#[derive(Clone)]
pub struct Shade {
    pub product: ProductId,
    pub basis: Basis,
    pub region: Region,
    /// Of the fabric behind it.
    pub thickness: f64,
}

pub fn shades(scene: &Scene) -> Vec<Shade> {
    let casts = |element: &&Element| {
        element.form != Form::Bays
            && matches!(element.class, Class::Wall | Class::Slab | Class::Roof | Class::CurtainWall)
    };
    let mut holes = FxHashMap::<ProductId, Vec<Convex>>::default();
    for opening in scene.building.openings.iter().filter(|opening| opening.filler.is_none()) {
        holes.entry(opening.host).or_default().extend(opening.cells.iter().cloned());
    }
    let of_element = |element: &Element| {
        let faces = broad_faces(scene, element, holes.get(&element.container).map_or(&[], Vec::as_slice));
        let shell = Shell::from_open(
            &faces.iter().flat_map(|(face, thickness)| exposed(scene, face, *thickness)).collect::<Vec<_>>(),
        );
        let regions = shell.faces.iter().map(|face| shell.region(face));
        let large = regions.filter(|(_, region)| region.area() >= SMALLEST && region.mean_width() >= NARROWEST);
        let large: Vec<_> = large.collect();
        let large = large
            .chunk_by(|a, b| a.0.plane().distance(b.0.origin).abs() < 1e-6 && a.0.normal == b.0.normal)
            .flat_map(|same| rooted(scene, same, &faces));
        let shade = |(basis, region): (Basis, Region)| {
            let thickness = nearest(&faces, basis.lift(region.centre())).map_or(0.0, |face| face.1);
            Shade { product: element.container, basis, region, thickness }
        };
        large.map(shade).collect::<Vec<_>>()
    };
    let obstacles = scene.building.obstacles.par_iter().flat_map_iter(of_obstacle);
    scene.building.elements.par_iter().filter(casts).flat_map_iter(of_element).chain(obstacles).collect()
}

/// All of a neighbour but its underside; of a sunshade, the broadest face and those that are parallel to it.
pub(crate) fn of_obstacle(obstacle: &Obstacle) -> Vec<Shade> {
    let shell = Shell::from_polygons(&obstacle.solid.polygons);
    let upward = V3::new(0.031, 0.017, 1.0);
    let broadest =
        max_by(shell.faces.iter().filter(|face| face.plane.normal.dot(&upward) > 0.0), |face| shell.face_area(face));
    let shade = |face: &Face| {
        let (basis, region) = shell.region(face);
        let depths =
            obstacle.solid.cells.iter().filter_map(|cell| cell.chord(basis.lift(region.centre()), -basis.normal));
        let thickness = depths.filter(|chord| chord.0.abs() < PROBE).map(|chord| chord.1).fold(0.0, f64::max);
        let is_kept = match obstacle.is_building {
            true => basis.normal.z > -0.5,
            false => {
                basis.normal.dot(&upward) > 0.0
                    && (region.mean_width() > thickness || broadest.is_some_and(|own| std::ptr::eq(own, face)))
            }
        };
        let thickness = if obstacle.is_building { 0.0 } else { thickness };
        (is_kept && region.area() >= SMALLEST / 2.0).then_some(Shade {
            product: obstacle.product,
            basis,
            region,
            thickness,
        })
    };
    shell.faces.iter().filter_map(shade).collect()
}

/// The broad face of each cell, and the cell's thickness.
fn broad_faces(scene: &Scene, element: &Element, holes: &[Convex]) -> Vec<(Polygon, f64)> {
    // One side of the element stands for both: the upper, or that which faces a fixed way.
    let side = scene.fabric.index.axes().tr_mul(&V3::new(0.31, 0.17, 0.93));
    let broad = |cell: &'_ Convex| {
        let faces = cell.faces.iter().filter(|face| face.tag != Convex::SEAM && face.plane.normal.dot(&side) > 0.0);
        let upright = matches!(element.class, Class::Wall | Class::CurtainWall);
        let face = max_by(faces.filter(|face| upright == (face.plane.normal.z.abs() < 0.25)), |face| face.area())?;
        Some((face.clone(), -cell.span(&face.plane).0))
    };
    let thin = element
        .cells
        .iter()
        .filter_map(|cell| Some((cell, broad(cell)?)))
        .filter(|(_, face)| face.1 <= scene.settings.max_thickness);
    if holes.is_empty() {
        return thin.map(|(_, face)| face).collect();
    }
    let pierced = |(cell, (face, thickness)): (&Convex, (Polygon, f64))| {
        let faces = Convex::less(vec![cell.clone()], holes).into_iter().flat_map(|part| part.faces);
        faces.filter(move |own| own.plane == face.plane).map(move |own| (own, thickness))
    };
    thin.flat_map(pierced).collect()
}

/// The parts of a face that have, in front of them and behind its thickness, cells of air that `suits` accepts.
/// It is given none for fabric.
fn between(scene: &Scene, face: &Polygon, thickness: f64, suits: impl Fn(Option<usize>) -> bool) -> Vec<Polygon> {
    let beside = |polygon: &Polygon, shift: f64| {
        let fragments = scene.air.tree().fragments(polygon.moved(shift), polygon.plane.normal, 1e-7);
        fragments.filter(|piece| suits(piece.cell)).map(|piece| piece.polygon.moved(-shift)).collect::<Vec<_>>()
    };
    beside(face, PROBE).iter().flat_map(|piece| beside(piece, -thickness - PROBE)).collect()
}

fn exposed(scene: &Scene, face: &Polygon, thickness: f64) -> Vec<Polygon> {
    let mut pieces = between(scene, face, thickness, |cell| cell.is_some_and(|cell| scene.is_open_air(cell)));
    pieces.retain(|polygon| {
        let front = polygon.centre() + face.plane.normal * PROBE;
        scene.ground.surface(front).distance(front) > 2.0 * PROBE
    });
    pieces
}

fn nearest(faces: &[(Polygon, f64)], point: V3) -> Option<&(Polygon, f64)> {
    min_by(faces, |(face, _)| 1e3 * face.plane.distance(point).abs() + (face.centre() - point).norm())
}

/// Coplanar shades carried on through the wall that they stand out from. Boundaries lie on its inner face, and the sun
/// would otherwise shine in between.
fn rooted(scene: &Scene, shades: &[(Basis, Region)], faces: &[(Polygon, f64)]) -> Vec<(Basis, Region)> {
    let basis = shades[0].0;
    let flat = |(own, region): &(Basis, Region)| region.map(|point| basis.flat(own.lift(point)));
    let band = |(a, b): (V2, V2)| {
        let along = (b - a).normalize() * ROOT;
        let across = V2::new(-along.y, along.x);
        Region::from(vec![a - along - across, b + along - across, b + along + across, a - along + across])
    };
    let mut grown: Vec<Region> = shades.iter().map(flat).collect();
    let outlines: Vec<Vec<V2>> =
        grown.iter().flat_map(|region| &region.rings).map(|r| ring::simplify(r, PROBE)).collect();
    grown.extend(outlines.iter().flat_map(|outline| ring::edges(outline)).map(band));
    let coplanar =
        faces.iter().filter(|(face, _)| face.points.iter().all(|p| basis.plane().distance(*p).abs() < 0.001));
    let no_room = |cell: Option<usize>| {
        let cavity = cell.and_then(|cell| scene.air.cavity_of(cell));
        cavity.is_none_or(|i| !scene.air.cavities[i].is_room || scene.surroundings.loggias[i])
    };
    let free = coplanar.flat_map(|(face, thickness)| between(scene, face, *thickness, no_room));
    let free = Shell::from_open(&free.collect::<Vec<_>>());
    let free: Vec<Region> = free.faces.iter().map(|face| flat(&free.region(face))).collect();
    let regions = region::tidy(region::intersection(&grown, &free));
    regions.into_iter().filter(|region| region.area() >= SMALLEST).map(|region| (basis, region)).collect()
}
