//! Turns faces as a file gives them into a closed, outward surface.

use rustc_hash::FxHashMap;

use super::tolerance::SHEET;
use super::{
    Basis, OverBudget, Plane, Polygon, Region, Solid, V2, V3,
    mosaic::{self, Mosaic},
    region, ring,
    tolerance::{COPLANAR, WELD},
    triangulate,
};

/// A face: its outline, then its holes, which may run either way.
pub type Loops = Vec<Vec<V3>>;

/// What was wrong with a surface.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Repairs {
    /// Some or all faces pointed inward.
    pub inverted: bool,
    /// The length of the edges round missing faces.
    pub open_length: f64,
    /// The faces enclosed nothing, and were given a thickness.
    pub thickened: bool,
}

impl Solid {
    /// The solid inside some faces, after turning them outward and closing the holes between them.
    pub fn from_faces(faces: &[Loops], repairs: &mut Repairs) -> Result<Self, OverBudget> {
        let mut polygons = Polygon::from_faces(faces);
        if !is_balanced(&polygons) {
            let rings: Vec<&[V3]> = polygons.iter().map(|polygon| &polygon.points[..]).collect();
            let mut mosaic = Mosaic::new(&rings, 5.0 * WELD);
            for (i, flip) in disagreeing(&mosaic.tiles).into_iter().enumerate() {
                if flip {
                    repairs.inverted = true;
                    mosaic.tiles[i].reverse();
                    polygons[i] = polygons[i].clone().flipped();
                }
            }
            if !is_balanced(&polygons) {
                let (open, length) = (polygons.len(), cap_holes(&mosaic, &mut polygons));
                repairs.open_length += length;
                let area = |part: &[Polygon]| part.iter().map(Polygon::area).sum::<f64>();
                // Caps nearly as large as the faces mean that this never was a solid.
                if area(&polygons[open..]) > 0.6 * area(&polygons[..open]) {
                    repairs.thickened = true;
                    return Ok(Self::sheet(&polygons[..open]));
                }
            }
        }
        let centre = polygons.first().map_or(V3::zeros(), Polygon::centre);
        if polygons.iter().map(|polygon| polygon.plane.distance(centre) * polygon.area()).sum::<f64>() > 0.0 {
            repairs.inverted = true;
            polygons = polygons.into_iter().map(Polygon::flipped).collect();
        }
        Self::from_polygons(polygons)
    }

    fn sheet(polygons: &[Polygon]) -> Self {
        let mut sheet = Self::default();
        for polygon in polygons {
            let basis = polygon.moved(-SHEET / 2.0).basis();
            sheet.append(Self::extrusion(&basis.flat_ring(&polygon.points).into(), &basis, basis.normal * SHEET));
        }
        sheet
    }
}

impl Polygon {
    /// Convex parts of faces. A warped face becomes triangles, and one with no area is dropped.
    pub fn from_faces(faces: &[Loops]) -> Vec<Self> {
        let mut polygons = Vec::with_capacity(faces.len());
        for loops in faces {
            let Some(plane) = loops.first().and_then(|outer| Plane::fit(outer)) else { continue };
            let basis = Basis::new(&plane, loops[0][0]);
            let is_plane = loops.iter().flatten().all(|p| plane.distance(*p).abs() < COPLANAR);
            if is_plane
                && let [outline] = &loops[..]
                && is_plain(outline, plane.normal)
            {
                polygons.push(Self::new(outline.iter().map(|point| basis.lift(basis.flat(*point))), plane));
                continue;
            }
            let rings: super::region::Rings = loops.iter().map(|points| basis.flat_ring(points)).collect();
            if is_plane {
                let parts = Region::new(rings).simplified(1e-7).map(tiles);
                polygons.extend(parts.into_iter().flatten().map(|part| Self::lifted(&part, &basis, plane)));
            } else {
                let points: Vec<V3> = loops.iter().flatten().copied().collect();
                let triangles = triangulate(&rings).into_iter().map(|corners| corners.map(|i| points[i]));
                polygons.extend(triangles.filter_map(|t| Some(Self::new(t, Plane::fit(&t)?))));
            }
        }
        polygons
    }
}

/// Whether it is a triangle or a convex quadrangle with no idle corner, as most faces are.
fn is_plain(outline: &[V3], normal: V3) -> bool {
    let turns =
        |(a, b, c): (V3, V3, V3)| (b - a).cross(&(c - b)).dot(&normal) > WELD * ((b - a).norm() + (c - b).norm());
    outline.len() <= 4 && ring::corners(outline).all(turns)
}

/// The convex parts of a face. Where its outline crosses itself, they would cover some of it twice and spill over.
fn tiles(face: Region) -> Vec<Vec<V2>> {
    let parts = face.convex_parts();
    let excess = || parts.iter().map(|part| ring::area(part)).sum::<f64>() - face.area();
    if parts.len() == 1 || excess().abs() < WELD * face.perimeter() {
        return parts;
    }
    region::union(&[face]).iter().flat_map(Region::convex_parts).collect()
}

/// Whether the surface encloses the same volume from wherever it is seen, as a closed and consistent one does.
/// The second moments tell apart the flips and holes that cancel in the sum of the normals.
fn is_balanced(polygons: &[Polygon]) -> bool {
    let origin = polygons.first().map_or(V3::zeros(), Polygon::centre);
    let (mut normals, mut moments, mut area, mut reach) = (V3::zeros(), super::Matrix::zeros(), 0.0, 0.0_f64);
    for polygon in polygons {
        for (b, c) in ring::edges(&polygon.points) {
            let a = polygon.points[0];
            let (vector, centre) = ((b - a).cross(&(c - a)) / 2.0, (a + b + c) / 3.0 - origin);
            normals += vector;
            moments += vector * centre.transpose();
            area += vector.norm();
            reach = reach.max(centre.norm());
        }
    }
    let skew = moments - super::Matrix::identity() * (moments.trace() / 3.0);
    normals.norm() <= 1e-4 * area && skew.norm() <= 1e-4 * area * reach
}

/// The tiles that run against most of those they are joined to.
fn disagreeing(tiles: &[mosaic::Tile]) -> Vec<bool> {
    let mut users: FxHashMap<(u32, u32), Vec<(usize, bool)>> = FxHashMap::default();
    for (i, tile) in tiles.iter().enumerate() {
        ring::edges(tile).for_each(|(a, b)| users.entry((a.min(b), a.max(b))).or_default().push((i, a < b)));
    }
    let (mut flip, mut seen) = (vec![false; tiles.len()], vec![false; tiles.len()]);
    for first in 0..tiles.len() {
        if std::mem::replace(&mut seen[first], true) {
            continue;
        }
        let (mut patch, mut next) = (vec![first], 0);
        while let Some(&i) = patch.get(next) {
            next += 1;
            for (a, b) in ring::edges(&tiles[i]) {
                if let [(p, forward), (q, also_forward)] = users[&(a.min(b), a.max(b))][..] {
                    let other = if p == i { q } else { p };
                    if !std::mem::replace(&mut seen[other], true) {
                        flip[other] = flip[i] ^ (forward == also_forward);
                        patch.push(other);
                    }
                }
            }
        }
        if 2 * patch.iter().filter(|&&i| flip[i]).count() > patch.len() {
            patch.iter().for_each(|&i| flip[i] ^= true);
        }
    }
    flip
}

/// Adds a face over each ring of open edges, and returns the length of those edges.
fn cap_holes(mosaic: &Mosaic, polygons: &mut Vec<Polygon>) -> f64 {
    let rings = mosaic::chain(&mosaic::open_edges(&mosaic.tiles), |_, _, _| 0.0);
    let cap = |numbers: &Vec<u32>| vec![numbers.iter().rev().map(|&i| mosaic.points[i as usize]).collect()];
    let caps: Vec<Loops> = rings.iter().map(cap).collect();
    polygons.extend(Polygon::from_faces(&caps));
    caps.iter().map(|cap| ring::perimeter(&cap[0])).sum()
}
