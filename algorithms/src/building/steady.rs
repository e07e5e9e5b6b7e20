//! Takes the noise out of a shape's coordinates.
//!
//! Rounding, or a chain of conversions, leaves corners that should lie in one plane up to a millimetre apart. Each face
//! is then warped and each edge askew, and one wall becomes hundreds of cells. In a shape's own coordinates most faces
//! are square to an axis, so each axis is mended alone.

use super::Shape;
use crate::geometry::{
    V3, ring,
    tolerance::{DRAFTING, WELD},
};

/// The values along an axis are noisy if putting the near ones together leaves less than this share of them.
const FEWER: f64 = 0.67;

/// Values that were meant to be the same.
struct Cluster {
    low: f64,
    high: f64,
    /// How many of them differ.
    count: usize,
}

impl Shape {
    /// For a shape that has not been placed yet. One with no noise stays as it is, to the last bit.
    pub fn steadied(mut self) -> Self {
        match &mut self {
            Self::Mesh { faces, .. } => steady(&mut faces.iter_mut().flatten().collect::<Vec<_>>()),
            Self::Extrusion(extrusion) => {
                let corners = |path: &super::Path| path.iter().map(|corner| corner.point.push(0.0)).collect();
                let mut rings: Vec<Vec<V3>> = extrusion.profile.iter().map(corners).collect();
                steady(&mut rings.iter_mut().collect::<Vec<_>>());
                for (corner, point) in extrusion.profile.iter_mut().flatten().zip(rings.into_iter().flatten()) {
                    corner.point = point.xy();
                }
            }
            Self::HalfSpace(_) | Self::Boolean(..) => {}
        }
        self
    }
}

fn steady(rings: &mut [&mut Vec<V3>]) {
    for axis in 0..3 {
        let clusters = clusters(rings.iter().flat_map(|ring| ring.iter().map(|point| point[axis])).collect());
        let before: usize = clusters.iter().map(|cluster| cluster.count).sum();
        let after: usize = clusters.iter().map(|cluster| if cluster.is_noise() { 1 } else { cluster.count }).sum();
        if after as f64 > FEWER * before as f64 {
            continue;
        }
        let mended = |mut point: V3| {
            let cluster = clusters.get(clusters.partition_point(|cluster| cluster.high < point[axis]));
            if let Some(cluster) = cluster.filter(|cluster| cluster.is_noise()) {
                point[axis] = cluster.meant();
            }
            point
        };
        // The two sides of a foil are as near, and must stay apart.
        let collapses = |(a, b): (V3, V3)| (a - b).norm() > WELD && (mended(a) - mended(b)).norm() <= WELD;
        if !rings.iter().any(|ring| ring::edges(ring).any(collapses)) {
            rings.iter_mut().flat_map(|ring| ring.iter_mut()).for_each(|point| *point = mended(*point));
        }
    }
}

/// Ascending.
fn clusters(mut values: Vec<f64>) -> Vec<Cluster> {
    values.sort_unstable_by(f64::total_cmp);
    let mut clusters: Vec<Cluster> = Vec::new();
    for value in values {
        match clusters.last_mut().filter(|last| value - last.high <= DRAFTING) {
            Some(last) => {
                last.count += usize::from(value - last.high > WELD / 100.0);
                last.high = value;
            }
            None => clusters.push(Cluster { low: value, high: value, count: 1 }),
        }
    }
    clusters
}

impl Cluster {
    /// A longer run of near values is a curve.
    fn is_noise(&self) -> bool {
        self.count > 1 && self.high - self.low <= DRAFTING + WELD
    }

    /// A whole millimetre, if all of them round to that.
    fn meant(&self) -> f64 {
        let middle = (self.low + self.high) / 2.0;
        let whole = (middle / DRAFTING).round() * DRAFTING;
        let farthest = (whole - self.low).max(self.high - whole);
        if farthest <= DRAFTING / 2.0 + WELD { whole } else { middle }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Bounds, Convex, Operation, Repairs};

    fn block(size: V3, moved: impl Fn(V3) -> V3) -> Shape {
        let cell = Convex::cuboid(&Bounds::of([V3::zeros(), size]));
        let faces =
            cell.faces.iter().map(|face| vec![face.points.iter().map(|&point| moved(point)).collect()]).collect();
        Shape::Mesh { faces, curved: false }
    }

    #[test]
    fn a_noisy_wall_is_one_cell_of_its_true_size() {
        let noise =
            |point: V3| V3::from_fn(|axis, _| 0.00049 * (point.dot(&V3::new(7.1, 13.7, 29.3)) + axis as f64).sin());
        let wall = block(V3::new(5.0, 0.2, 3.0), |point| point + noise(point));
        let solid = wall.steadied().solid(&mut Repairs::default()).unwrap();
        assert_eq!(solid.cells.len(), 1);
        assert!((solid.volume() - 3.0).abs() < 1e-9, "{}", solid.volume());
    }

    #[test]
    fn a_cut_that_is_all_but_flush_leaves_no_foil() {
        // The foil runs the wall's whole length, and more or less than half of it lies on what is left.
        for left in [2.0, 4.0] {
            let wall = block(V3::new(5.0, 0.2, 3.0), |point| point);
            let cut = block(V3::new(5.0, 0.3, 4.0), |point| point + V3::new(left, 0.0008, -0.5));
            let shape = Shape::Boolean(Box::new(wall), vec![(Operation::Difference, cut)]);
            let cells = shape.solid(&mut Repairs::default()).unwrap().cells;
            let bounds = Bounds::of(cells.iter().flat_map(Convex::points));
            assert!((bounds.size() - V3::new(left, 0.2, 3.0)).norm() < 0.001, "{}", bounds.size());
        }
    }

    #[test]
    fn a_foil_keeps_its_thickness() {
        let foil = block(V3::new(5.0, 0.0006, 3.0), |point| point);
        assert_eq!(foil.clone().steadied().points(), foil.points());
    }
}
