//! Which boundaries are windows and doors. `glass` has judged their products.

use ifc_bem_algorithms::{
    building::{Class, Form, Role},
    cbip::{Boundary, Side, children},
    geometry::{Linear, Region, V2, range, region, ring},
    ids::ProductId,
    zone_model::Aperture,
};

use super::project::openings::OpeningRules;
use crate::{
    ifc::{
        faceted::Faceted,
        read::{Design, Item, ShapedDesign},
    },
    input::vocabulary::{PRODUCTS, ProductWord},
};

/// A door with a smaller share of glass, or of anything else, is written in one piece.
const LEAST_PART: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Filling {
    Window,
    Door,
    /// A hole to the outside.
    None,
}

impl Filling {
    pub fn of(design: &Design, aperture: &Aperture) -> Self {
        match design.products[aperture.product].role {
            _ if aperture.is_glass => Self::Window,
            Role::Opening { .. } => Self::None,
            _ => Self::Door,
        }
    }
}

/// The class that a boundary is counted and coloured by.
pub fn class(design: &Design, boundary: &Boundary) -> &'static str {
    let is_door = boundary.product.is_some_and(|product| is_door(&design.items[product]));
    match (boundary.parent, boundary.side) {
        (Some(_), _) if boundary.is_virtual => "opening",
        (Some(_), _) if is_door => "door",
        (Some(_), _) => "window",
        (None, Side::Adiabatic) => "2b",
        (None, _) if boundary.is_virtual => "virtual",
        (None, Side::Internal(_)) => "internal",
        (None, Side::External) => "external",
        (None, Side::Earth) => "earth",
    }
}

/// Whether a product is a panel or a curtain wall with no glass.
pub fn is_opaque<P>(design: &Design<P>, product: ProductId) -> bool {
    design.traits(product).glazed_share == Some(0.0) && !design.items[product].is_door()
}

/// The opaque plates that are parts of a curtain wall or a glazed roof, ascending.
pub fn spandrels(design: &ShapedDesign) -> Vec<ProductId> {
    let is_part = |i: ProductId| matches!(design.products[i].role, Role::Infill { container, .. } if container != i);
    design.items.indices().filter(|&i| is_part(i) && is_opaque(design, i)).collect()
}

/// A proxy in an opening is a door if it says so.
pub fn is_door(item: &Item) -> bool {
    let is_proxy = item.kind == "IFCBUILDINGELEMENTPROXY";
    item.is_door() || is_proxy && PRODUCTS.word_for(ProductWord::Door, item.name.as_deref()).is_some()
}

/// The glass of a boundary that is no door or window itself, in square metres: that of a curtain wall, or of a pane in
/// no opening.
pub fn glazed_area(faceted: &Faceted, boundaries: &[Boundary], number: usize) -> f64 {
    let boundary = &boundaries[number];
    let is_glass = infill(faceted, boundary).is_some_and(|product| !is_door(&faceted.design.items[product]));
    let others = children(boundaries, number).iter().map(|child| child.region.area());
    if is_glass && boundary.side != Side::Adiabatic { boundary.region.area() - others.sum::<f64>() } else { 0.0 }
}

struct DoorPart {
    is_glass: bool,
    region: Region,
}

/// A door as its glass, which is the upper part, and the rest.
fn door_parts(region: Region, glazed_share: f64) -> Vec<DoorPart> {
    if !(LEAST_PART..1.0 - LEAST_PART).contains(&glazed_share) {
        return vec![DoorPart { is_glass: glazed_share > LEAST_PART, region }];
    }
    let (low, high) = range(region.outer().iter().map(|point| point.y));
    let above = Linear { slope: V2::y(), constant: -(high - glazed_share * (high - low)) };
    let mut parts = Vec::new();
    for (is_glass, line) in [(true, above), (false, -above)] {
        let clipped = region.convex_parts().into_iter().map(|part| Region::from(ring::clip(&part, &line)));
        parts.extend(clipped.filter(|part| part.area() > 0.0).map(|region| DoorPart { is_glass, region }));
    }
    parts
}

pub fn glazed_share(design: &Design, product: ProductId) -> f64 {
    match design.products[product].role {
        Role::Opening { .. } => 0.0,
        _ if is_door(&design.items[product]) => design.traits(product).glazed_share.unwrap_or(0.0),
        _ => 1.0,
    }
}

/// What its doors, windows and openings leave of a boundary.
fn rest(boundary: &Boundary, children: &[Boundary]) -> Vec<Region> {
    let whole = vec![boundary.region.clone()];
    if children.is_empty() {
        return whole;
    }
    let taken: Vec<Region> = children.iter().map(|child| child.region.clone()).collect();
    region::tidy(region::difference(&whole, &taken))
}

/// The curtain wall, or the door or window in no opening, if a boundary crosses nothing else.
fn sheet(faceted: &Faceted, boundary: &Boundary) -> Option<ProductId> {
    let crossed = || boundary.layers.iter().filter_map(|layer| layer.element).map(|i| &faceted.building.elements[i]);
    let is_infill = crossed().all(|element| element.form == Form::Sheet || element.class == Class::CurtainWall);
    // One opaque sheet hides the glass before or behind it.
    let decisive = crossed().find(|element| is_opaque(&faceted.design, element.container)).or(crossed().next())?;
    is_infill.then_some(decisive.container)
}

/// The same, unless it is opaque.
pub fn infill(faceted: &Faceted, boundary: &Boundary) -> Option<ProductId> {
    sheet(faceted, boundary).filter(|&product| !is_opaque(&faceted.design, product))
}

/// The doors, windows and holes to the outside that should be simulated. Of a pair, those of the first side.
pub fn apertures(faceted: &Faceted, boundaries: &[Boundary], rules: &OpeningRules) -> Vec<Aperture> {
    let mut apertures = Vec::new();
    for (host, boundary) in boundaries.iter().enumerate() {
        if boundary.parent.is_some() || boundary.is_within_room() || boundary.partner.is_some_and(|other| other < host)
        {
            continue;
        }
        let mut add = |product: ProductId, region: Region| {
            let share = rules.say(product, boundary).glazed.unwrap_or_else(|| glazed_share(&faceted.design, product));
            for DoorPart { is_glass, region } in door_parts(region, share) {
                apertures.push(Aperture { host, product, is_glass, region });
            }
        };
        let children = children(boundaries, host);
        for child in children {
            if let Some(product) = child.product
                && (!child.is_virtual || child.side == Side::External)
            {
                add(product, child.region.clone());
            }
        }
        if boundary.side != Side::Adiabatic
            && let Some(product) = infill(faceted, boundary)
        {
            for region in rest(boundary, children) {
                add(product, region);
            }
        }
    }
    apertures
}

#[cfg(test)]
mod tests {
    use super::*;

    fn door() -> Region {
        Region::from([[0.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 2.0]].map(V2::from).to_vec())
    }

    #[test]
    fn the_glass_of_a_door_is_its_upper_part() {
        let [glass, leaf] = &door_parts(door(), 0.25)[..] else { panic!("there are not two parts") };
        assert!(glass.is_glass && !leaf.is_glass);
        assert_eq!([glass.region.area(), leaf.region.area()], [0.5, 1.5]);
        assert!(glass.region.outer().iter().all(|corner| corner.y >= 1.5));
    }

    #[test]
    fn a_door_that_is_nearly_all_of_one_kind_stays_whole() {
        for (share, is_glass) in [(0.04, false), (0.96, true)] {
            let parts = door_parts(door(), share);
            assert!(matches!(&parts[..], [only] if only.is_glass == is_glass && only.region == door()));
        }
    }
}
