//! The faces of all zones over shared points, with nothing too small for a simulator to tell from a point.
//!
//! Points that are too near each other, or too near an edge, are joined for all zones at once. That keeps each zone
//! closed, and [`flatten`] then makes the faces plane again.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    NARROWEST, OUTSIDE, SMALLEST,
    flatten::flatten,
    sheet::{MeshFace, Sheet},
};
use crate::geometry::{
    Basis, Index, Matrix, Plane, Region, V3, gathered, min_by,
    mosaic::{self, Mosaic},
    ring,
    tolerance::COPLANAR,
    triangulate,
};

/// A corner this near the straight line between its neighbours is not written.
const STRAIGHT: f64 = 0.002;
const MOST_ROUNDS: usize = 8;

pub struct Mesh<T> {
    pub points: Vec<V3>,
    pub faces: Vec<MeshFace<T>>,
    axes: Matrix,
}

/// Two points that may become one, if they are nearer each other than `reach`.
struct Join {
    ends: [usize; 2],
    reach: f64,
}

/// What lies on or near one edge.
struct Surveyed {
    /// The lower first.
    ends: [u32; 2],
    /// In order from the first end.
    junctions: Vec<Junction>,
    /// Some point is too near it without being on it, or too near the next one on it.
    has_near: bool,
}

/// A point that goes into an edge.
struct Junction {
    point: u32,
    foot: V3,
    /// From the first end.
    along: f64,
}

impl<T: Clone + Send + Sync> Mesh<T> {
    pub fn new(sheets: Vec<Sheet<T>>, axes: Matrix) -> Self {
        let mut mesh = Self::over_shared_points(sheets, axes);
        for round in 0..MOST_ROUNDS {
            // Exact junctions go in first, so that they follow their edges when those move.
            let has_near = mesh.insert_junctions(if round == 0 { 3.0 * COPLANAR } else { 0.0 });
            if !has_near && mesh.specks().next().is_none() {
                break;
            }
            mesh.join_points();
            mesh.insert_junctions(0.7 * NARROWEST);
            flatten(&mut mesh.points, &mut mesh.faces);
        }
        mesh.triangulate_warped();
        mesh
    }

    /// With no points joined and no face flattened: to tell whether some sheets close as they are.
    pub fn welded(sheets: Vec<Sheet<T>>, axes: Matrix) -> Self {
        let mut mesh = Self::over_shared_points(sheets, axes);
        // A sheet lacks the corners of its neighbours that lie along its edges.
        mesh.insert_junctions(2.0 * STRAIGHT);
        mesh
    }

    fn over_shared_points(sheets: Vec<Sheet<T>>, axes: Matrix) -> Self {
        let corners = sheets.iter().flat_map(|sheet| &sheet.region.rings).map(Vec::len).sum();
        let mut points = Vec::with_capacity(corners);
        let mut faces = Vec::with_capacity(sheets.len());
        for Sheet { basis, region, labels, data } in sheets {
            let mut number = |point| {
                points.push(basis.lift(point));
                points.len() as u32 - 1
            };
            let rings = region.rings.into_iter().map(|ring| ring.into_iter().map(&mut number).collect()).collect();
            faces.push(MeshFace { plane: basis.plane(), rings, is_given_up: false, labels, data });
        }
        let mut mesh = Self { points, faces, axes };
        let numbers;
        (mesh.points, numbers) = mosaic::distinct(&mesh.points, COPLANAR);
        mesh.renumber(move |i| numbers[i as usize]);
        mesh
    }

    /// For each point, whether a face has it.
    fn used_points(&self) -> Vec<bool> {
        let mut used = vec![false; self.points.len()];
        self.faces.iter().flat_map(MeshFace::corners).for_each(|i| used[i] = true);
        used
    }

    fn index(&self, used: &[bool]) -> Index {
        Index::of_many(self.axes, self.points.par_iter().zip(used).map(|(point, used)| used.then_some(*point)))
    }

    /// The shortest edge of each face that is too small.
    fn specks(&self) -> impl Iterator<Item = (u32, u32)> {
        let at = |i: u32| self.points[i as usize];
        let small = self.faces.iter().filter(move |face| ring::vector_area_by(&face.rings[0], at).norm() < SMALLEST);
        small.filter_map(move |face| min_by(ring::edges(&face.rings[0]), |&(a, b)| (at(a) - at(b)).norm()))
    }

    /// The pairs of points that are too near each other, the nearest first; then the edges of specks.
    fn joins(&self) -> Vec<Join> {
        let used = self.used_points();
        let index = self.index(&used);
        let distance = |&[i, j]: &[usize; 2]| (self.points[i] - self.points[j]).norm();
        let pairs_of = |i: usize| {
            let later = index.near([self.points[i]], NARROWEST).into_iter().filter(move |&j| j > i);
            later.map(move |j| [i, j]).filter(|pair| distance(pair) < NARROWEST)
        };
        let mut pairs: Vec<_> = (0..used.len()).into_par_iter().filter(|&i| used[i]).flat_map_iter(pairs_of).collect();
        pairs.sort_by_cached_key(|pair| ((distance(pair) * 1e6) as u32, *pair));
        let near = pairs.into_iter().map(|ends| Join { ends, reach: NARROWEST });
        near.chain(self.specks().map(|(i, j)| Join { ends: [i as usize, j as usize], reach: 1.0 })).collect()
    }

    /// Makes points that are too near each other one.
    fn join_points(&mut self) {
        let mut into: Vec<usize> = (0..self.points.len()).collect();
        let root = |into: &[usize], mut i: usize| {
            while into[i] != i {
                i = into[i];
            }
            i
        };
        for Join { ends, reach } in self.joins() {
            let [i, j] = ends.map(|end| root(&into, end));
            if i != j && (self.points[i] - self.points[j]).norm() < reach {
                into[j] = i;
                self.points[i] = self.points[i].lerp(&self.points[j], 0.5);
            }
        }
        self.renumber(|i| root(&into, i as usize) as u32);
    }

    /// The points within `reach` of an edge; nothing if all is well with it.
    fn survey(&self, index: &Index, ends: [u32; 2], reach: f64) -> Option<Surveyed> {
        let [p, q] = ends.map(|i| self.points[i as usize]);
        let mut junctions = Vec::new();
        let mut has_near = (q - p).norm() < NARROWEST;
        for i in index.about([p, q], NARROWEST).filter(|&i| !ends.contains(&(i as u32))) {
            let foot = ring::nearest_on(p, q, self.points[i]);
            let distance = (foot - self.points[i]).norm();
            let is_end = foot == p || (foot - q).norm() < 1e-9;
            has_near |= distance >= 3.0 * COPLANAR && distance < NARROWEST * if is_end { 1.0 } else { 0.7 };
            if distance < reach && !is_end {
                junctions.push(Junction { point: i as u32, foot, along: (foot - p).norm() });
            }
        }
        junctions.sort_by(|a, b| a.along.total_cmp(&b.along).then(a.point.cmp(&b.point)));
        let mut last = 0.0;
        for stop in junctions.iter().map(|junction| junction.along).chain([(q - p).norm()]) {
            has_near |= stop - last < NARROWEST;
            last = stop;
        }
        (has_near || !junctions.is_empty()).then_some(Surveyed { ends, junctions, has_near })
    }

    /// Puts into each edge the points within `reach` of it. Says whether any point is near an edge and not on it.
    fn insert_junctions(&mut self, reach: f64) -> bool {
        let index = self.index(&self.used_points());
        let rings = self.faces.iter().flat_map(|face| &face.rings);
        let mut edges: Vec<[u32; 2]> = rings.flat_map(|r| ring::edges(r)).map(|(a, b)| [a.min(b), a.max(b)]).collect();
        edges.par_sort_unstable();
        edges.dedup();
        let found: Vec<Surveyed> = edges.par_iter().filter_map(|&ends| self.survey(&index, ends, reach)).collect();
        let has_near = found.iter().any(|edge| edge.has_near);
        let crossed = found.iter().filter(|edge| !edge.junctions.is_empty());
        let inserts: FxHashMap<[u32; 2], &[Junction]> = crossed.map(|edge| (edge.ends, &edge.junctions[..])).collect();
        if inserts.is_empty() {
            return has_near;
        }
        if reach > 3.0 * COPLANAR {
            for junction in found.iter().flat_map(|edge| &edge.junctions) {
                self.points[junction.point as usize] = junction.foot;
            }
        }
        self.faces.par_iter_mut().flat_map_iter(|face| &mut face.rings).for_each(|numbers| {
            let mut longer = Vec::with_capacity(numbers.len());
            for (a, b) in ring::edges(numbers) {
                longer.push(a);
                let start = longer.len();
                let junctions = inserts.get(&[a.min(b), a.max(b)]).copied().unwrap_or_default();
                longer.extend(junctions.iter().map(|junction| junction.point));
                if a > b {
                    longer[start..].reverse();
                }
            }
            *numbers = longer;
        });
        self.renumber(|i| i);
        has_near
    }

    /// Gives the points other numbers, and drops what that flattens: edges, faces, and the zone between two faces.
    fn renumber(&mut self, number: impl Fn(u32) -> u32 + Sync) {
        let points = &self.points;
        let cleaned = |mut face: MeshFace<T>| {
            face.rings.iter_mut().flatten().for_each(|i| *i = number(*i));
            let mut corners = face.rings.concat();
            corners.sort_unstable();
            if corners.windows(2).all(|pair| pair[0] != pair[1]) {
                return vec![face];
            }
            corners.dedup();
            let local = |ring: &Vec<u32>| ring.iter().map(|i| corners.partition_point(|c| c < i) as u32).collect();
            let own = corners.iter().map(|&i| points[i as usize]).collect();
            let mosaic = Mosaic { points: own, tiles: face.rings.iter().map(local).collect() };
            let basis = Basis::new(&face.plane, mosaic.points[0]);
            let mut parts = mosaic.outline(&(0..face.rings.len()).collect::<Vec<_>>(), |point| basis.flat(point));
            parts.iter_mut().flatten().flatten().for_each(|i| *i = corners[*i as usize]);
            parts.into_iter().map(|rings| MeshFace { rings, ..face.clone() }).collect()
        };
        self.faces = gathered(std::mem::take(&mut self.faces), cleaned);
        self.join_coincident_faces();
    }

    /// Two faces on the same points become one, between the labels on their far sides.
    fn join_coincident_faces(&mut self) {
        let outline =
            |face: &MeshFace<T>| face.rings[0].iter().map(|&i| u64::from(i).pow(2)).fold(0, u64::wrapping_add);
        let mut seen = FxHashMap::<u64, usize>::default();
        for i in 0..self.faces.len() {
            let Some(j) = seen.insert(outline(&self.faces[i]), i) else { continue };
            let [first, second] = [j, i].map(|number| &self.faces[number]);
            let [ours, theirs] = [first, second].map(|face| face.rings.concat());
            if ours.len() != theirs.len() || !ours.iter().all(|point| theirs.contains(point)) {
                continue;
            }
            let mut far = second.labels;
            if first.plane.normal.dot(&second.plane.normal) < 0.0 {
                far.reverse();
            }
            let labels = match first.labels {
                [behind, between] if between == far[0] => [behind, far[1]],
                [between, ahead] if between == far[1] => [far[0], ahead],
                _ => continue,
            };
            self.faces[i] = MeshFace { labels, ..first.clone() };
            self.faces[j].labels = [OUTSIDE; 2];
        }
        self.faces.retain(|face| face.labels[0] != face.labels[1]);
    }

    /// The last resort for a face that could not be made plane.
    fn triangulate_warped(&mut self) {
        if self.faces.par_iter().any(|face| face.warp(&self.points) > COPLANAR / 4.0) {
            flatten(&mut self.points, &mut self.faces);
        }
        if self.faces.par_iter().all(|face| face.warp(&self.points) < COPLANAR / 2.0) {
            return;
        }
        for face in std::mem::take(&mut self.faces) {
            if face.warp(&self.points) < COPLANAR / 2.0 {
                self.faces.push(face);
                continue;
            }
            let corners = face.rings.concat();
            let at = |i: &u32| self.points[*i as usize];
            let basis = Basis::new(&face.plane, at(&corners[0]));
            let flat: Vec<_> = face.rings.iter().map(|ring| ring.iter().map(|i| basis.flat(at(i))).collect()).collect();
            for triangle in triangulate(&flat).into_iter().map(|triangle| triangle.map(|i| corners[i])) {
                let plane = Plane::fit(&triangle.each_ref().map(at)).unwrap_or(face.plane);
                self.faces.push(MeshFace { plane, rings: vec![triangle.into()], ..face.clone() });
            }
        }
    }

    /// Each face on its own, without the points that only lie along its edges.
    pub fn sheets(&self) -> Vec<Sheet<T>> {
        let sheet = |face: &MeshFace<T>| {
            let basis = Basis::new(&face.plane, self.points[face.rings[0][0] as usize]);
            let flat = |ring: &Vec<u32>| ring.iter().map(|&i| basis.flat(self.points[i as usize])).collect();
            let region = Region::new(face.rings.iter().map(flat).collect()).simplified(STRAIGHT)?;
            Some(Sheet { basis, region, labels: face.labels, data: face.data.clone() }.facing_out())
        };
        gathered(&self.faces, sheet)
    }
}
