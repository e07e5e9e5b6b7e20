//! Gives faces that are nearly coplanar one and the same plane.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Plane, Polygon, V3, range};

/// Normals are looked up on a grid this fine.
const BUCKET: f64 = 0.01;

/// Add large faces first: a plane stays where its first face put it.
pub struct PlaneTable {
    snap: f64,
    pub planes: Vec<Plane>,
    /// For each normal, its planes by their offset in nanometres.
    directions: Vec<(V3, BTreeMap<i64, u32>)>,
    buckets: FxHashMap<[i32; 3], SmallVec<[usize; 2]>>,
}

impl PlaneTable {
    pub fn new(snap: f64) -> Self {
        Self { snap, planes: Vec::new(), directions: Vec::new(), buckets: FxHashMap::default() }
    }

    /// The number of each polygon's plane, the largest polygons deciding.
    pub fn add_all(&mut self, polygons: &[&Polygon]) -> Vec<u32> {
        // Rounded, so that the order of equal faces does not hang on rounding error.
        let sizes = polygons.par_iter().with_min_len(4096).map(|p| (p.area() * -1e6).round() as i64);
        let mut order: Vec<(i64, usize)> = sizes.zip(0..polygons.len()).collect();
        order.par_sort_unstable();
        let mut numbers = vec![0; polygons.len()];
        for (_, i) in order {
            numbers[i] = self.add(polygons[i]);
        }
        numbers
    }

    /// The plane of that number, facing the way `normal` does.
    pub fn facing(&self, number: u32, normal: V3) -> Plane {
        let plane = self.planes[number as usize];
        if plane.normal.dot(&normal) < 0.0 { plane.flipped() } else { plane }
    }

    fn add(&mut self, polygon: &Polygon) -> u32 {
        let key = |offset: f64| (offset * 1e9) as i64;
        let mut parallel = None;
        for &direction in self.buckets.get(&bucket(polygon.plane.normal)).into_iter().flatten().take(64) {
            let (normal, offsets) = &self.directions[direction];
            let (low, high) = range(polygon.points.iter().map(|p| normal.dot(p)));
            if high - low > self.snap {
                continue;
            }
            let middle = (low + high) / 2.0;
            let near = offsets.range(key(high - self.snap)..=key(low + self.snap));
            if let Some((_, &number)) = near.min_by_key(|(offset, _)| offset.abs_diff(key(middle))) {
                return number;
            }
            if high - low < self.snap / 10.0 {
                parallel.get_or_insert((direction, middle));
            }
        }
        let (direction, offset) =
            parallel.unwrap_or_else(|| (self.add_direction(polygon.plane.normal), polygon.plane.offset));
        let number = self.planes.len() as u32;
        self.planes.push(Plane { normal: self.directions[direction].0, offset });
        self.directions[direction].1.insert(key(offset), number);
        number
    }

    fn add_direction(&mut self, normal: V3) -> usize {
        let direction = self.directions.len();
        self.directions.push((normal, BTreeMap::new()));
        for normal in [-normal, normal] {
            let [low, high] = [-BUCKET / 4.0, BUCKET / 4.0].map(|step| bucket(normal.add_scalar(step)));
            for x in low[0]..=high[0] {
                for y in low[1]..=high[1] {
                    (low[2]..=high[2]).for_each(|z| self.buckets.entry([x, y, z]).or_default().push(direction));
                }
            }
        }
        direction
    }
}

fn bucket(normal: V3) -> [i32; 3] {
    normal.map(|x| (x / BUCKET + 0.5_f64.copysign(x)) as i32).into()
}
