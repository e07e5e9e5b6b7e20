//! How much of a product lies on solid walls, as cladding does.

use super::{Class, Product, Role};
use crate::{
    geometry::{Index, Matrix, Polygon, V3, tolerance::RESOLUTION},
    ids::{IndexSlice, ProductId},
};

/// Battens and a ventilated gap are no deeper.
const GAP: f64 = 0.15;
/// An opening reaches no farther than this out of its wall.
const OVERSHOOT: f64 = 2.0;
/// The cosine between faces that lie on each other.
const FLAT_ON: f64 = 0.95;

/// The faces of the walls and of the openings, as they are drawn.
pub struct Walls {
    solid: Faces,
    openings: Faces,
}

struct Faces {
    all: Vec<Polygon>,
    index: Index,
}

fn faces_of(product: &Product) -> impl Iterator<Item = Polygon> + '_ {
    product.shapes.iter().filter_map(|shape| shape.surface().ok()).flatten()
}

impl Faces {
    fn new(products: &IndexSlice<ProductId, [Product]>, is_wanted: impl Fn(Role) -> bool) -> Self {
        let all: Vec<Polygon> = products.iter().filter(|own| is_wanted(own.role)).flat_map(faces_of).collect();
        Self { index: Index::new(Matrix::identity(), all.iter().map(|face| face.points.iter().copied())), all }
    }

    /// Whether a face that lies across a ray is within its reach, and looks the way that `suits` its cosine.
    fn meet(&self, origin: V3, direction: V3, reach: f64, suits: impl Fn(f64) -> bool) -> bool {
        let mut near = self.index.about([origin, origin + direction * reach], RESOLUTION).map(|i| &self.all[i]);
        near.any(|face| {
            suits(face.plane.normal.dot(&direction))
                && face.hit(origin, direction).is_some_and(|distance| (-RESOLUTION..reach).contains(&distance))
        })
    }
}

impl Walls {
    pub fn new(products: &IndexSlice<ProductId, [Product]>) -> Self {
        let is_wall = |role| matches!(role, Role::Fabric { class: Class::Wall | Class::Slab | Class::Footing, .. });
        let is_opening = |role| matches!(role, Role::Opening { .. });
        Self { solid: Faces::new(products, is_wall), openings: Faces::new(products, is_opening) }
    }

    /// The share of one side of a thin product.
    pub fn share_behind(&self, product: &Product) -> f64 {
        let mut backed = 0.0;
        let mut surface = 1e-9;
        for face in faces_of(product) {
            let normal = face.plane.normal;
            let centre = face.centre();
            let points: Vec<V3> =
                face.points.iter().flat_map(|corner| [0.3, 0.8].map(|out| centre.lerp(corner, out))).collect();
            let is_backed = |point: &&V3| {
                self.solid.meet(**point, normal, GAP, |cosine| cosine < -FLAT_ON)
                    && !self.openings.meet(**point, normal, OVERSHOOT, |cosine| cosine > FLAT_ON)
            };
            backed += face.area() * points.iter().filter(is_backed).count() as f64 / points.len() as f64;
            surface += face.area();
        }
        (2.0 * backed / surface).min(1.0)
    }
}
