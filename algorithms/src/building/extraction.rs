//! The solids of each product on its own.

use rayon::prelude::*;

use super::{
    Class, Product, Role, ShapeError,
    sheet::{self, Doorway},
};
use crate::{
    geometry::{Repairs, Solid},
    ids::{CollectIndexed, IndexSlice, IndexVec, ParallelIndexed, ProductId},
};

/// What one product's shapes came to.
#[derive(Default)]
pub struct Extracted {
    pub solids: Vec<Solid>,
    pub fault: Option<ShapeError>,
    pub repairs: Repairs,
    /// Of infill that takes a part of a wall or of a sheet for itself.
    pub doorway: Option<Box<Doorway>>,
}

/// What a piece of infill is to the fabric about it.
#[derive(Clone, Copy, PartialEq)]
pub enum Infill {
    /// A door in a curtain wall.
    Door,
    /// A door or window that is linked to no opening.
    Loose,
    /// A pane, panel or mullion.
    Piece,
}

impl Infill {
    pub fn of(product: ProductId, role: Role) -> Option<Self> {
        let Role::Infill { class, container, is_door } = role else { return None };
        Some(if is_door && class == Class::CurtainWall {
            Self::Door
        } else if container == product && class != Class::Plate {
            Self::Loose
        } else {
            Self::Piece
        })
    }
}

/// `spandrels` are the opaque panels of curtain walls, ascending.
pub fn extract_all(
    products: &IndexSlice<ProductId, [Product]>,
    spandrels: &[ProductId],
) -> IndexVec<ProductId, Extracted> {
    let of_product = |(id, product): (ProductId, &Product)| {
        let mut extracted = extract(product);
        let has_doorway = |kind| kind != Infill::Piece || spandrels.binary_search(&id).is_ok();
        if Infill::of(id, product.role).is_some_and(has_doorway) {
            extracted.doorway = sheet::doorway(&extracted.solids).map(Box::new);
        }
        extracted
    };
    products.par_iter_enumerated().with_max_len(1 + products.len() / 256).map(of_product).collect_indexed()
}

pub fn extract(product: &Product) -> Extracted {
    let mut extracted = Extracted::default();
    for shape in &product.shapes {
        let solid = match product.role {
            Role::Infill { .. } | Role::Site => shape.surface().map(|polygons| Solid { polygons, cells: Vec::new() }),
            _ => shape.solid(&mut extracted.repairs).map(|s| if s.cells.is_empty() { Solid::default() } else { s }),
        };
        match solid {
            Ok(solid) if solid.polygons.is_empty() => {}
            Ok(solid) => extracted.add(solid, product.role),
            Err(error) => extracted.fault = Some(error),
        }
    }
    if extracted.solids.is_empty() && !product.shapes.is_empty() {
        extracted.fault.get_or_insert(ShapeError::Empty);
    }
    extracted
}

impl Extracted {
    fn add(&mut self, solid: Solid, role: Role) {
        match role {
            // A bare surface is no space.
            Role::Space if self.repairs.thickened => self.repairs = Repairs::default(),
            // Freed here, on this thread: of these only the cells are needed.
            Role::Fabric { .. } | Role::Opening { .. } => {
                self.solids.push(Solid { polygons: Vec::new(), cells: solid.cells });
            }
            // A bare surface is what these usually are.
            Role::Divider | Role::Obstacle { .. } => {
                self.repairs = Repairs::default();
                self.solids.push(solid);
            }
            _ => self.solids.push(solid),
        }
    }
}
