//! Polyhedra, held both as their surface and as convex cells.

use rustc_hash::FxHashSet;

use super::{
    Basis, Bounds, Bsp, Convex, Index, Locator, Matrix, OverBudget, Plane, Polygon, Region, Ring, Splitter, V3, ring,
    tolerance::{COPLANAR, HAIRLINE, WELD},
};

/// A surface that looks more ways than this is taken to be curved. Either way the cells fill the same solid.
const CURVED: usize = 48;

#[derive(Clone, Debug, Default)]
pub struct Solid {
    /// The surface, facing outward.
    pub polygons: Vec<Polygon>,
    /// The inside, with no overlaps.
    pub cells: Vec<Convex>,
}

impl From<Convex> for Solid {
    fn from(cell: Convex) -> Self {
        Self { polygons: cell.faces.to_vec(), cells: vec![cell] }
    }
}

impl Solid {
    /// A region swept along a vector, which may lean but must leave the plane.
    pub fn extrusion(region: &Region, basis: &Basis, sweep: V3) -> Self {
        let downward = sweep.dot(&basis.normal) < 0.0;
        let (shift, sweep) = if downward { (sweep, -sweep) } else { (V3::zeros(), sweep) };
        let mut solid = Self::default();
        for part in region.convex_parts_with_seams() {
            let base: Ring<V3> = part.iter().map(|(p, _)| basis.lift(*p) + shift).collect();
            let top: Ring<V3> = base.iter().map(|p| p + sweep).collect();
            let mut faces = Vec::with_capacity(base.len() + 2);
            for ((a, b), &(_, seam)) in ring::edges(&base).zip(&part) {
                if let Some(normal) = (b - a).cross(&sweep).try_normalize(1e-14) {
                    let (points, plane) = ([a, b, b + sweep, a + sweep].into(), Plane::through(a, normal));
                    faces.push(Polygon { points, plane, tag: if seam { Convex::SEAM } else { 0 } });
                }
            }
            let level = |points: Ring<V3>| Polygon { plane: Plane::through(points[0], basis.normal), points, tag: 0 };
            faces.extend([level(top), level(base).flipped()]);
            solid.polygons.extend(faces.iter().filter(|face| face.tag != Convex::SEAM).cloned());
            solid.cells.push(Convex { faces: faces.into() });
        }
        solid
    }

    /// The solid inside a closed surface.
    pub fn from_polygons(polygons: Vec<Polygon>) -> Result<Self, OverBudget> {
        let mut solid = Self { polygons, cells: Vec::new() };
        if solid.polygons.len() < 4 {
            return Ok(solid);
        }
        let splitters = Splitter::on_shared_planes(&solid.polygons, COPLANAR);
        let is_curved = is_curved(&splitters);
        let Bsp { locator, mut cells } = solid.tree_of(splitters)?;
        cells.retain(|cell| cell.volume() > WELD * cell.area());
        for face in cells.iter_mut().flat_map(|cell| cell.faces.iter_mut()) {
            face.tag = if is_curved { facet_or_seam(face, &locator) } else { 0 };
        }
        solid.cells = cells;
        Ok(solid)
    }

    /// Adds a solid that does not overlap this one.
    pub fn append(&mut self, other: Self) {
        self.polygons.extend(other.polygons);
        self.cells.extend(other.cells);
    }

    pub fn points(&self) -> impl Iterator<Item = V3> + '_ {
        self.polygons.iter().flat_map(|polygon| polygon.points.iter().copied())
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points())
    }

    pub fn volume(&self) -> f64 {
        Convex::volume_of(&self.cells)
    }

    /// The BSP tree of the surface. A cell is inside where the surface winds round it.
    pub fn tree(&self) -> Result<Bsp, OverBudget> {
        self.tree_of(Splitter::on_shared_planes(&self.polygons, COPLANAR))
    }

    fn tree_of(&self, splitters: Vec<Splitter>) -> Result<Bsp, OverBudget> {
        let corners = self.polygons.iter().map(|polygon| polygon.points.iter().copied());
        let index = (self.polygons.len() > 100).then(|| Index::new(Matrix::identity(), corners));
        let winds = |point: V3, ray: V3| {
            let crossing = |polygon: &Polygon| match polygon.hit(point, ray) {
                Some(distance) if distance > 0.0 => polygon.plane.normal.dot(&ray).signum() as i32,
                _ => 0,
            };
            0 != match &index {
                Some(index) => index.along(point, ray).map(|i| crossing(&self.polygons[i])).sum::<i32>(),
                None => self.polygons.iter().map(crossing).sum(),
            }
        };
        // Two of three rays decide, since one may slip through a crack.
        let rays = [V3::new(0.137, 0.291, 0.947), V3::new(-0.811, 0.443, -0.382), V3::new(0.523, -0.839, -0.151)];
        let is_inside = |point| {
            let first = winds(point, rays[0]);
            if first == winds(point, rays[1]) { first } else { winds(point, rays[2]) }
        };
        let is_curved = is_curved(&splitters);
        Bsp::of_solid(splitters, is_curved, is_inside)
    }
}

/// Parallel splitters share their normal to the last bit.
fn is_curved(splitters: &[Splitter]) -> bool {
    if splitters.len() <= CURVED {
        return false;
    }
    let mut normals = FxHashSet::default();
    splitters.iter().any(|splitter| {
        normals.insert(splitter.polygon().plane.normal.map(f64::to_bits));
        normals.len() > CURVED
    })
}

/// The tag of a cell's face: a seam, unless more than a hairline of it lies open.
fn facet_or_seam(face: &Polygon, tree: &Locator) -> u32 {
    let open: f64 = tree.across(face).filter(|piece| !piece.inside).map(|piece| piece.polygon.area()).sum();
    let is_open = open > (HAIRLINE * ring::perimeter(&face.points)).min(face.area() / 2.0);
    if is_open { Convex::FACET } else { Convex::SEAM }
}
