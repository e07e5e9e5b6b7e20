//! Tells the blocks of neighbouring buildings from the other things that linked models hold.

use ifc_bem_algorithms::{
    building::{Class, Product, Role, Shape},
    geometry::{Bounds, V3, ring},
};

use super::call::{Call, Recast};
use crate::{ifc::read::ShapedDesign, input::vocabulary::ProductWord};

/// A garage, the least of buildings, is wider and higher than this.
const LEAST_SIZE: f64 = 2.2;
/// What comes this near to a wall is fixed to it, or stands against it.
const AGAINST: f64 = 0.5;

/// The products that were read as a neighbour for being in a building with no fabric, and are none.
pub fn false_blocks(design: &ShapedDesign) -> Vec<Recast> {
    let is_block =
        |product: &Product| product.role == Role::Obstacle { is_building: true } && !product.shapes.is_empty();
    if !design.products.iter().any(is_block) {
        return Vec::new();
    }
    let of_classes = |classes: [Class; 2]| -> Vec<(&Product, Bounds)> {
        let is_wanted =
            |product: &&Product| matches!(product.role, Role::Fabric { class, .. } if classes.contains(&class));
        design.products.iter().filter(is_wanted).map(|product| (product, product.bounds())).collect()
    };
    let covers = of_classes([Class::Slab, Class::Roof]);
    let walls = of_classes([Class::Wall, Class::CurtainWall]);

    let mut recasts = Vec::new();
    for (product, own) in design.products.iter_enumerated().filter(|(_, own)| is_block(own)) {
        if design.word_for(ProductWord::Neighbour, product).is_some() {
            continue;
        }
        let bounds = own.bounds();
        let plan = ring::hull(own.shapes.iter().flat_map(Shape::points).map(|point| point.xy()).collect());
        let (width, _) = ring::caliper(&plan);
        let height = bounds.size().z;
        let size = format!("{width:.1} m wide, {height:.1} m high");
        let (role, rule) = if covers.iter().any(|(cover, extent)| lies_over(cover, extent, bounds.centre())) {
            (Role::Named, "stands under the building's roof, and is no neighbour")
        } else if width.min(height) > LEAST_SIZE {
            continue;
        } else if walls.iter().any(|(_, wall)| wall.grown(AGAINST).meets(&bounds)) {
            (Role::Named, "is too small for a neighbour, and stands at the building")
        } else {
            (Role::Obstacle { is_building: false }, "is too small for a neighbour, and only shades")
        };
        recasts.push(Recast { product, role, call: Call::new(rule, size) });
    }
    recasts
}

fn lies_over(cover: &Product, extent: &Bounds, point: V3) -> bool {
    let column = Bounds { low: point, high: point.xy().push(f64::MAX) };
    let mut faces = cover.shapes.iter().filter_map(|shape| shape.surface().ok()).flatten();
    extent.meets(&column) && faces.any(|face| face.hit(point, V3::z()).is_some_and(|distance| distance > 0.0))
}
