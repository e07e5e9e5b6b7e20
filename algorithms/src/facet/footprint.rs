//! Footprints: the level profiles of products, in plan.

use rayon::prelude::*;

use crate::{
    building::{Bend, Class, Corner, Extrusion, Path, Product, Role, Shape, map_path},
    geometry::{Frame, Loops, Polygon, Shell, V2, V3, range, tolerance::COPLANAR},
    ids::{IndexSlice, ProductId},
};

/// An edge that runs along a family's guide.
#[derive(Clone, Copy, Debug)]
pub struct Follow {
    pub family: usize,
    pub offset: f64,
    /// Its start, and its signed length, in the guide's parameter.
    pub start: f64,
    pub sweep: f64,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub corner: Corner,
    pub follow: Option<Follow>,
}

pub struct Footprint {
    pub product: ProductId,
    /// Which of the product's leaf shapes; none for its axis.
    pub leaf: Option<usize>,
    base: f64,
    sweep: V3,
    pub rings: Vec<Vec<Node>>,
    pub is_wall: bool,
    pub is_opening: bool,
    /// It has a curve of its own, drawn or recovered.
    pub leads: bool,
}

impl Footprint {
    pub fn is_closed(&self) -> bool {
        self.leaf.is_some()
    }

    pub fn follows(&self) -> bool {
        self.rings.iter().flatten().any(|node| node.follow.is_some())
    }

    pub fn heights(&self) -> (f64, f64) {
        if self.is_closed() { range([self.base, self.base + self.sweep.z]) } else { (f64::MIN, f64::MAX) }
    }

    /// Gives the product the faceted rings.
    pub fn store(&self, profile: Vec<Path>, products: &mut IndexSlice<ProductId, [Product]>) {
        let product = &mut products[self.product];
        match self.leaf.and_then(|leaf| product.shapes.iter_mut().flat_map(Shape::leaves_mut).nth(leaf)) {
            Some(shape) => {
                *shape =
                    Shape::Extrusion(Extrusion { profile, frame: Frame::at(V3::z() * self.base), sweep: self.sweep });
            }
            None => product.axis = profile.into_iter().next(),
        }
    }
}

pub fn takes_part(product: &Product) -> bool {
    matches!(product.role, Role::Fabric { .. } | Role::Opening { .. } | Role::Space)
}

/// Unless `any_curve`, only those meshes are looked at that have faces enough to be round.
pub fn extract(products: &mut IndexSlice<ProductId, [Product]>, any_curve: bool) -> Vec<Footprint> {
    let rounded = |product: &Product| {
        matches!(product.role, Role::Fabric { class: Class::Wall | Class::Column, .. })
            && product.shapes.iter().any(|shape| match shape {
                Shape::Extrusion(extrusion) => extrusion.profile.iter().any(|path| path.len() >= 8),
                Shape::Mesh { faces, .. } => faces.len() >= 10,
                _ => true,
            })
    };
    if !any_curve && !products.iter().any(rounded) {
        return Vec::new();
    }
    let taking_part = products.raw.par_iter_mut().enumerate().filter(|(_, product)| takes_part(product));
    taking_part.flat_map_iter(|(number, product)| of_product(ProductId::new(number), product)).collect()
}

fn of_product(number: ProductId, product: &mut Product) -> Vec<Footprint> {
    let role = product.role;
    let footprint = |leaf: Option<usize>, paths: Vec<Path>, base: f64, sweep: V3| Footprint {
        product: number,
        leaf,
        base,
        sweep,
        leads: paths.iter().flatten().any(|corner| corner.bend != Bend::Straight),
        rings: paths.into_iter().map(|p| p.into_iter().map(|corner| Node { corner, follow: None }).collect()).collect(),
        is_wall: leaf.is_some() && matches!(role, Role::Fabric { class: Class::Wall, .. }),
        is_opening: matches!(role, Role::Opening { .. }),
    };
    let mut found = Vec::new();
    for (leaf, shape) in product.shapes.iter_mut().flat_map(Shape::leaves_mut).enumerate() {
        match shape {
            Shape::Extrusion(Extrusion { profile, frame, sweep }) if is_level(frame) => {
                let paths = profile.iter().map(|path| map_path(path, frame)).collect();
                found.push(footprint(Some(leaf), paths, frame.origin.z, *sweep));
            }
            Shape::Mesh { faces, curved } => {
                let prism =
                    as_prism(faces).map(|(paths, low, high)| footprint(Some(leaf), paths, low, V3::z() * (high - low)));
                found.extend(prism.map(|prism| Footprint { leads: *curved, ..prism }));
            }
            _ => {}
        }
    }
    found.extend(product.axis.clone().map(|axis| footprint(None, vec![axis], 0.0, V3::zeros())));
    found
}

fn is_level(frame: &Frame) -> bool {
    (0..2).all(|i| frame.axis(i).z.abs() < 1e-6 * frame.axis(i).norm())
}

/// The outline, bottom and top of a mesh that is an upright prism.
fn as_prism(faces: &[Loops]) -> Option<(Vec<Path>, f64, f64)> {
    let points = || faces.iter().flatten().flatten();
    let (low, high) = range(points().map(|p| p.z));
    if high - low < 0.001 || points().any(|p| (p.z - low).min(high - p.z) > COPLANAR) {
        return None;
    }
    let mut top = Vec::new();
    for polygon in Polygon::from_faces(faces) {
        let (bottom, ceiling) = range(polygon.points.iter().map(|p| p.z));
        if bottom > high - COPLANAR {
            top.push(if polygon.plane.normal.z < 0.0 { polygon.flipped() } else { polygon });
        } else if ceiling > low + COPLANAR && polygon.plane.normal.z.abs() * (high - low) > 0.005 {
            return None;
        }
    }
    let shell = Shell::from_open(&top);
    let [face] = &shell.faces[..] else { return None };
    let path = |ring: &Vec<u32>| shell.ring(ring).iter().map(|p| V2::new(p.x, p.y).into()).collect();
    Some((face.rings.iter().map(path).collect(), low, high))
}
