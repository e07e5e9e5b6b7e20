//! Curved walls that come as meshes with no one footprint: their openings are cut, or their tops slope.
//!
//! Such a wall is cut at the rays of the arcs that lie against it, and each point moves along its ray onto the facets.

use super::{
    COARSEST,
    family::{CONTACT, Families, Family, THICKEST},
    guide::Guide,
};
use crate::{
    building::{Class, Product, Role, Shape},
    geometry::{Loops, Polygon, V3, range, ring},
};

/// At most this share of what looks towards the centre, or away from it, may be straight.
const STRAIGHT: f64 = 0.05;

/// Says whether the product was changed. The leaves that `is_prism` names are refitted as footprints.
pub fn warp(product: &mut Product, families: &Families, is_prism: impl Fn(usize) -> bool) -> bool {
    if !matches!(product.role, Role::Fabric { class: Class::Wall, .. }) {
        return false;
    }
    let mut changed = false;
    for (leaf, shape) in product.shapes.iter_mut().flat_map(Shape::leaves_mut).enumerate() {
        let Shape::Mesh { faces, .. } = shape else { continue };
        if faces.len() < 16 || is_prism(leaf) {
            continue;
        }
        let polygons = Polygon::from_faces(faces);
        let radii = |number: usize| Some((number, radii(&polygons, &families.all[number], families.offsets(number))?));
        if let Some((number, radii)) = (0..families.all.len()).find_map(radii) {
            *faces = polygons.iter().flat_map(|polygon| on_facets(polygon, &families.all[number], &radii)).collect();
            changed = true;
        }
    }
    changed
}

/// The radii of the mesh's curved faces, if it runs about the family's centre and has one of its `known` radii.
fn radii(polygons: &[Polygon], family: &Family, known: Vec<f64>) -> Option<Vec<f64>> {
    let (Guide::Circle(centre), false) = (&family.guide, known.is_empty() || family.rays.len() < 2) else {
        return None;
    };
    let (mut radii, mut areas, mut touches) = (known.clone(), [0.0; 2], false);
    for polygon in polygons {
        let outward = (polygon.centre().xy() - centre).try_normalize(1e-3)?;
        let located = || polygon.points.iter().map(|point| family.guide.locate(point.xy()));
        let (first, (low, high)) = (located().next()?.0, range(located().map(|at| at.1)));
        // A leg that runs off from the curve would become a spiral.
        if high - low > THICKEST {
            return None;
        }
        if polygon.plane.normal.xy().dot(&outward).abs() < 0.7 {
            continue;
        }
        let (from, to) = range(located().map(|at| family.guide.between(first, at.0)));
        let is_curved = high - low < CONTACT && to - from < COARSEST + 0.01;
        areas[usize::from(is_curved)] += polygon.area();
        let is_at = |radius: &f64| (radius - high).abs() < CONTACT;
        touches |= is_curved && known.iter().any(is_at);
        radii.extend((is_curved && !radii.iter().any(is_at)).then_some(high));
    }
    (touches && areas[0] < STRAIGHT * areas[1]).then_some(radii)
}

/// The polygon is cut as angle, radius and height, so that an edge along a curved face stays on it.
fn on_facets(polygon: &Polygon, family: &Family, radii: &[f64]) -> Vec<Loops> {
    let first = family.guide.locate(polygon.points[0].xy()).0;
    let polar = |point: &V3| {
        let (angle, radius) = family.guide.locate(point.xy());
        let radius = radii.iter().copied().find(|known| (known - radius).abs() < CONTACT).unwrap_or(radius);
        V3::new(first + family.guide.between(first, angle), radius, point.z)
    };
    let mut rest: Vec<V3> = polygon.points.iter().map(polar).collect();
    let (from, to) = range(rest.iter().map(|point| point.x));
    let piece = |number: i64| {
        let (start, end) = (family.ray(number), family.ray(number + 1));
        let (beyond, within) = ring::split(&rest, |point| point.x - end, 1e-9);
        // A face that lies on the ray belongs to one facet only.
        rest = if beyond.iter().any(|point| point.x > end + 1e-9) { beyond.into_vec() } else { Vec::new() };
        let on_facet = |point: V3| {
            let share = 0.5 + 0.5 * (point.x - (start + end) / 2.0).tan() / ((end - start) / 2.0).tan();
            family.corner(number, point.y).lerp(&family.corner(number + 1, point.y), share).push(point.z)
        };
        vec![within.into_iter().map(on_facet).collect::<Vec<V3>>()]
    };
    (family.ray_before(from)..=family.ray_before(to)).map(piece).filter(|loops| loops[0].len() >= 3).collect()
}
