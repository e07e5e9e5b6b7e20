//! Which products are asked whether they shade glass. Walls, slabs and shading devices cast their shade without that.

use ifc_bem_algorithms::{
    building::{Class, Form, Role, Shape, Sight},
    cbip::{
        Boundary, Shade, Side,
        screens::{Omitted, Piece, Screens},
    },
    geometry::{Convex, Polygon, Shell, V3},
    ids::ProductId,
    zone_model::Aperture,
};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::glass;
use crate::{
    ifc::{
        faceted::Faceted,
        read::{Design, is_bystander},
    },
    input::vocabulary::{ProductWord, Substance},
};

/// A shading device whose faces are all smaller, in square metres, is made of slats.
const SLAT: f64 = 0.1;

/// What the model has besides.
pub struct Scene<'a> {
    pub faceted: &'a Faceted,
    pub sight: &'a Sight<'a>,
    pub boundaries: &'a [Boundary],
    pub apertures: &'a [Aperture],
    pub shades: &'a [Shade],
}

#[derive(Default)]
pub struct Screening {
    /// As they are drawn, the known ones first.
    pub shades: Vec<Shade>,
    pub omitted: Vec<Omitted>,
}

/// Why a product casts no shade wherever it stands, as the end of a sentence.
pub fn exemption(design: &Design, product: ProductId) -> Option<&'static str> {
    let item = &design.items[product];
    let has_glass = design.materials.of(item.id).is_some_and(|makeup| makeup.has(Substance::Glass));
    if has_glass || glass::is_drawn_clear(design, product) {
        Some("is transparent, and bounds no zone")
    } else if is_bystander(&item.kind) && is_scenery(design, product) {
        Some("is named as planting, a vehicle or a clearance")
    } else {
        None
    }
}

fn is_scenery(design: &Design, product: ProductId) -> bool {
    let is_called = |meaning: ProductWord| design.word_for(meaning, product).is_some();
    (is_called(ProductWord::Scenery) || is_called(ProductWord::Car)) && !is_called(ProductWord::Shade)
}

/// `outline_of` and `body_of` read a product that no stage has read: the first only roughly, which costs less.
pub fn find(
    scene: &Scene,
    outline_of: impl Fn(ProductId) -> Vec<V3> + Sync,
    body_of: impl Fn(ProductId) -> Vec<Shape> + Sync,
) -> Screening {
    let &Scene { faceted, sight, boundaries, apertures, shades: known } = scene;
    let Faceted { design, building, .. } = faceted;
    let outer = apertures.iter().filter(|own| own.is_glass && boundaries[own.host].side == Side::External);
    let screens = Screens::new(sight, outer.map(|own| (&boundaries[own.host], &own.region)), known);
    if !screens.has_glass() {
        return Screening { shades: known.to_vec(), omitted: Vec::new() };
    }
    let of_faces =
        |product: ProductId, faces: &[Polygon]| screens.pieces(product, faces, || Shell::from_polygons(faces));
    let of_shapes = |product: ProductId, shapes: &[Shape]| -> Vec<Piece> {
        let surfaces =
            shapes.iter().filter(|shape| screens.may_shade(&shape.points())).filter_map(|shape| shape.surface().ok());
        surfaces.flat_map(|faces| of_faces(product, &faces)).collect()
    };

    let bars = building.elements.raw.par_iter().filter(|element| {
        let casts_anyway = matches!(element.class, Class::Wall | Class::Slab | Class::Roof | Class::CurtainWall);
        element.form == Form::Solid && !casts_anyway
    });
    let mut holes = FxHashMap::<ProductId, Vec<&Convex>>::default();
    for opening in &building.openings {
        holes.entry(opening.host).or_default().extend(&opening.cells);
    }
    let bars = bars.filter(|element| screens.may_shade(&Vec::from_iter(element.cells.iter().flat_map(Convex::points))));
    let bars = bars.flat_map_iter(|element| {
        let holes: Vec<Convex> = holes.get(&element.container).into_iter().flatten().copied().cloned().collect();
        let cells = Convex::less(element.cells.clone(), &holes);
        let faces: Vec<Polygon> = cells.iter().flat_map(|cell| &cell.faces).cloned().collect();
        screens.pieces(element.product, &faces, || Shell::from_cells(cells))
    });

    let casting: FxHashSet<ProductId> =
        known.iter().filter(|own| own.region.area() > SLAT).map(|own| own.product).collect();
    let slatted = building.obstacles.par_iter().filter(|obstacle| !casting.contains(&obstacle.product));
    let slatted = slatted.flat_map_iter(|obstacle| of_faces(obstacle.product, &obstacle.solid.polygons));

    let bounding: FxHashSet<ProductId> = boundaries.iter().filter_map(|boundary| boundary.product).collect();
    let others = design.items.raw.par_iter().enumerate().flat_map_iter(|(number, item)| {
        let product = ProductId::new(number);
        match design.products[product].role {
            Role::Infill { container, .. } if item.kind.starts_with("IFCMEMBER") || !bounding.contains(&container) => {
                let is_filler = item.is_door() || item.kind.starts_with("IFCWINDOW");
                if is_filler { Vec::new() } else { of_shapes(product, faceted.shapes(product)) }
            }
            Role::Named if is_bystander(&item.kind) && item.has_shape && !item.is_excluded => {
                let is_spared = bounding.contains(&product) || exemption(design, product).is_some();
                if is_spared || !screens.may_shade(&outline_of(product)) {
                    Vec::new()
                } else {
                    of_shapes(product, &body_of(product))
                }
            }
            _ => Vec::new(),
        }
    });

    let pieces = bars.chain(slatted).chain(others).filter(|piece| exemption(design, piece.product()).is_none());
    let (found, omitted) = screens.choose(pieces.collect());
    Screening { shades: known.iter().cloned().chain(found).collect(), omitted }
}
