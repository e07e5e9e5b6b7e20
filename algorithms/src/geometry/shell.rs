//! Boundary representations: faces with holes over shared points.

use petgraph::unionfind::UnionFind;

use super::{
    Basis, Bounds, Convex, Index, Plane, PlaneTable, Polygon, Region, V3,
    mosaic::{Mosaic, open_edges},
    ring,
    tolerance::{COPLANAR, WELD},
};

/// For welding points. Any tolerance has features that lie right on it; another one then does better.
const TOLERANCES: [f64; 4] = [10.0 * WELD, WELD, 25.0 * WELD, WELD / 20.0];

/// A shell that two tolerances leave with more open edges will not be closed by a third.
const HOPELESS: usize = 60;

#[derive(Clone, Debug)]
pub struct Face {
    pub plane: Plane,
    /// The outline, then the holes.
    pub rings: Vec<Vec<u32>>,
}

#[derive(Clone, Debug, Default)]
pub struct Shell {
    pub points: Vec<V3>,
    pub faces: Vec<Face>,
}

impl Shell {
    /// Merges coplanar polygons and cancels those that lie back to back. Leaves no T-junction and no point in the middle of a straight edge.
    pub fn from_polygons(polygons: &[Polygon]) -> Self {
        Self::merged(polygons, &TOLERANCES, |rings, tolerance| Mosaic::new(rings, tolerance))
    }

    /// The same for a surface that is meant to be open, so that nothing is tried to close it.
    pub fn from_open(polygons: &[Polygon]) -> Self {
        Self::merged(polygons, &TOLERANCES[..1], |rings, tolerance| Mosaic::new(rings, tolerance))
    }

    /// The surface about cells that abut.
    pub fn from_cells(cells: Vec<Convex>) -> Self {
        let faces: Vec<Polygon> = cells.into_iter().flat_map(|cell| cell.faces).collect();
        Self::merged(&faces, &TOLERANCES, |rings, tolerance| Mosaic::of_cells(rings, tolerance))
    }

    /// With the first of some tolerances that closes it, or else with the best.
    fn merged(polygons: &[Polygon], tolerances: &[f64], join: fn(&[&[V3]], f64) -> Mosaic) -> Self {
        let mut table = PlaneTable::new(COPLANAR);
        let numbers = table.add_all(&polygons.iter().collect::<Vec<_>>());
        let mut order: Vec<usize> = (0..polygons.len()).collect();
        order.sort_by_key(|&i| numbers[i]);
        let rings: Vec<&[V3]> = polygons.iter().map(|polygon| &polygon.points[..]).collect();
        let attempt = |tolerance: f64| {
            let mosaic = join(&rings, tolerance);
            let mut faces = Vec::new();
            for group in order.chunk_by(|&a, &b| numbers[a] == numbers[b]) {
                faces.extend(merge(&mosaic, group, polygons, table.planes[numbers[group[0]] as usize]));
            }
            Self { points: mosaic.points, faces }.straightened(tolerance)
        };
        let mut best = attempt(tolerances[0]);
        for (tried, &tolerance) in (1..).zip(&tolerances[1..]) {
            let open = best.lis();
            if open == 0.0 || tried >= 2 && best.isolated_segments().len() > HOPELESS {
                break;
            }
            best = Some(attempt(tolerance)).filter(|shell| shell.lis() < open).unwrap_or(best);
        }
        best
    }

    /// Drops the points that only lie along an edge between two faces, and numbers the rest afresh.
    fn straightened(mut self, tolerance: f64) -> Self {
        let mut corner = vec![false; self.points.len()];
        let mut between: Vec<Option<(u32, u32)>> = vec![None; self.points.len()];
        for (a, b, c) in self.faces.iter().flat_map(|face| &face.rings).flat_map(|r| ring::corners(r)) {
            let [p, q, r] = [a, b, c].map(|i| self.points[i as usize]);
            let pair = (a.min(c), a.max(c));
            corner[b as usize] |= *between[b as usize].get_or_insert(pair) != pair
                || (ring::nearest_on(p, r, q) - q).norm() > tolerance.min(0.002 * (r - p).norm());
        }
        let (mut points, mut numbers) = (Vec::new(), vec![u32::MAX; self.points.len()]);
        for face in &mut self.faces {
            face.rings.iter_mut().for_each(|ring| ring.retain(|&i| corner[i as usize]));
            let lost = face.rings[0].len() < 3;
            face.rings.retain(|ring| !lost && ring.len() >= 3);
            for i in face.rings.iter_mut().flatten() {
                if numbers[*i as usize] == u32::MAX {
                    numbers[*i as usize] = points.len() as u32;
                    points.push(self.points[*i as usize]);
                }
                *i = numbers[*i as usize];
            }
        }
        self.faces.retain(|face| !face.rings.is_empty());
        Self { points, faces: self.faces }
    }

    pub fn ring(&self, numbers: &[u32]) -> Vec<V3> {
        numbers.iter().map(|&i| self.points[i as usize]).collect()
    }

    /// A face in its own plane.
    pub fn region(&self, face: &Face) -> (Basis, Region) {
        let basis = Basis::new(&face.plane, self.points[face.rings[0][0] as usize]);
        let flat = |numbers: &Vec<u32>| numbers.iter().map(|&i| basis.flat(self.points[i as usize])).collect();
        (basis, Region::new(face.rings.iter().map(flat).collect()))
    }

    /// The surface as convex polygons, each tagged with its face.
    pub fn polygons(&self) -> Vec<Polygon> {
        let parts = |(face, tag): (&Face, u32)| self.parts_of(face).map(move |part| Polygon { tag, ..part });
        self.faces.iter().zip(0..).flat_map(parts).collect()
    }

    /// A face as convex polygons.
    pub fn parts_of(&self, face: &Face) -> impl Iterator<Item = Polygon> + use<> {
        let (basis, region) = self.region(face);
        let plane = face.plane;
        region.convex_parts().into_iter().map(move |part| Polygon::lifted(&part, &basis, plane))
    }

    /// The same surface with a face for each triangle.
    pub fn triangulated(&self) -> Self {
        let triangles = |face: &Face| {
            let (basis, numbers, plane) = (self.region(face).0, face.rings.concat(), face.plane);
            let rings: Vec<_> = face.rings.iter().map(|ring| basis.flat_ring(&self.ring(ring))).collect();
            super::triangulate(&rings)
                .into_iter()
                .map(move |corners| Face { plane, rings: vec![corners.map(|i| numbers[i]).into()] })
        };
        Self { points: self.points.clone(), faces: self.faces.iter().flat_map(triangles).collect() }
    }

    pub fn face_area(&self, face: &Face) -> f64 {
        let area = |numbers: &Vec<u32>| ring::vector_area_by(numbers, |i| self.points[i as usize]);
        face.rings.iter().map(|numbers| area(numbers).dot(&face.plane.normal)).sum()
    }

    pub fn area(&self) -> f64 {
        self.faces.iter().map(|face| self.face_area(face)).sum()
    }

    /// The volume that some of the faces enclose; negative for the wall of a void.
    pub fn volume_of<'a>(&self, faces: impl IntoIterator<Item = &'a Face>) -> f64 {
        faces.into_iter().map(|face| -face.plane.distance(self.points[0]) * self.face_area(face)).sum::<f64>() / 3.0
    }

    pub fn volume(&self) -> f64 {
        self.volume_of(&self.faces)
    }

    /// What can be stood on: the faces below that slope less than 45 degrees.
    pub fn floors(&self) -> impl Iterator<Item = &Face> {
        self.faces.iter().filter(|face| face.plane.normal.z < -0.707)
    }

    /// Of those, in plan.
    pub fn floor_area(&self) -> f64 {
        self.floors().map(|face| -face.plane.normal.z * self.face_area(face)).sum()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points.iter().copied())
    }

    /// The edges that only one face has.
    pub fn isolated_segments(&self) -> Vec<[V3; 2]> {
        let open = open_edges(self.faces.iter().flat_map(|face| &face.rings));
        open.into_iter().map(|(a, b)| [a, b].map(|i| self.points[i as usize])).collect()
    }

    /// LIS, the length of isolated segments (Lilis et al. 2021): zero for a watertight shell.
    pub fn lis(&self) -> f64 {
        self.isolated_segments().iter().fold(0.0, |sum, [a, b]| sum + (b - a).norm())
    }

    /// Without the surfaces of those voids, given by their boxes, that `fills` accepts.
    pub fn filled(self, fills: impl Fn(&Bounds) -> bool) -> Self {
        let bounds = |faces: &[&Face]| Bounds::of(faces.iter().flat_map(|face| self.ring(&face.rings[0])));
        let mut components = self.components();
        let count = components.len();
        components.retain(|faces| self.volume_of(faces.iter().copied()) > 0.0 || !fills(&bounds(faces)));
        if components.len() == count {
            return self;
        }
        Self { faces: components.into_iter().flatten().cloned().collect(), points: self.points }.straightened(0.0)
    }

    /// The faces of each connected surface, the one of greatest signed volume first.
    pub fn components(&self) -> Vec<Vec<&Face>> {
        let mut sets = UnionFind::<u32>::new(self.points.len());
        for face in &self.faces {
            face.rings.iter().flatten().for_each(|&i| _ = sets.union(face.rings[0][0], i));
        }
        let mut faces: Vec<&Face> = self.faces.iter().collect();
        faces.sort_by_key(|face| sets.find(face.rings[0][0]));
        let same = |a: &&Face, b: &&Face| sets.equiv(a.rings[0][0], b.rings[0][0]);
        let mut components: Vec<Vec<&Face>> = faces.chunk_by(same).map(<[_]>::to_vec).collect();
        components.sort_by_cached_key(|faces| (self.volume_of(faces.iter().copied()) * -1e6) as i64);
        components
    }
}

/// The faces that the tiles of one plane add up to, on either side of it.
fn merge(mosaic: &Mosaic, tiles: &[usize], polygons: &[Polygon], plane: Plane) -> Vec<Face> {
    let faces = |tiles: &[usize], plane: Plane| -> Vec<Face> {
        let basis = Basis::new(&plane, mosaic.points[0]);
        mosaic.outline(tiles, |p| basis.flat(p)).into_iter().map(|rings| Face { plane, rings }).collect()
    };
    let (up, down): (Vec<usize>, Vec<usize>) =
        tiles.iter().partition(|&&i| polygons[i].plane.normal.dot(&plane.normal) > 0.0);
    if up.is_empty() || down.is_empty() {
        return faces(tiles, if up.is_empty() { plane.flipped() } else { plane });
    }
    if !lie_on_one_another(polygons, [&up, &down], &Basis::new(&plane, mosaic.points[0])) {
        return faces(&up, plane).into_iter().chain(faces(&down, plane.flipped())).collect();
    }
    // Taken together, the rings of one side are outlines and those of the other are holes that nothing surrounds.
    let mut found = faces(tiles, plane);
    let turned =
        |face: &Face| ring::vector_area_by(&face.rings[0], |i| mosaic.points[i as usize]).dot(&plane.normal) < 0.0;
    found.iter_mut().filter(|face| turned(face)).for_each(|face| face.plane = plane.flipped());
    found
}

/// Whether some polygons that face as a basis does cover any of those that face against it.
fn lie_on_one_another(polygons: &[Polygon], [up, down]: [&[usize]; 2], basis: &Basis) -> bool {
    let corners = |i: usize| polygons[i].points.iter().copied();
    let index = Index::new(basis.frame().linear.transpose(), up.iter().map(|&i| corners(i)));
    let mut covered = 0.0;
    for &below in down {
        let mut window = polygons[below].flat(basis);
        window.reverse();
        for above in index.about(corners(below), 2.0 * COPLANAR) {
            covered += ring::area(&ring::overlap(&polygons[up[above]].flat(basis), &window));
        }
        if covered >= 1e-5 {
            return true;
        }
    }
    false
}
