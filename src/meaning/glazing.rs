//! What is glass, what is a door, and what is opaque.

use ifc_bem_algorithms::{
    building::{Class, Role},
    cbip::{Boundary, Side, children},
    geometry::{Region, region},
    zones::Aperture,
};

use super::defaults;
use crate::{
    faceted::Faceted,
    ifc::read::{Design, Makeup},
};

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
    let is_door = boundary.product.is_some_and(|product| design.items[product].is_door());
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

/// Whether a product is a plate on its own whose material is given, and is no glass.
pub fn is_opaque(design: &Design, product: usize) -> bool {
    let item = &design.items[product];
    let is_solid = |makeup: &Makeup| makeup.plies.iter().all(|ply| defaults::is_opaque(&ply.name));
    item.kind.starts_with("IFCPLATE") && design.materials.of(item.id).is_some_and(is_solid)
}

/// The curtain wall, or the door or window in no opening, if a boundary crosses nothing else.
pub fn sheet(faceted: &Faceted, boundary: &Boundary) -> Option<usize> {
    let crossed = || boundary.layers.iter().filter_map(|layer| layer.element).map(|i| &faceted.building.elements[i]);
    let is_infill = crossed().all(|element| element.is_sheet || element.class == Class::CurtainWall);
    crossed().next().filter(|_| is_infill).map(|element| element.container)
}

/// The same, unless it is opaque.
pub fn infill(faceted: &Faceted, boundary: &Boundary) -> Option<usize> {
    sheet(faceted, boundary).filter(|&product| !is_opaque(&faceted.design, product))
}

/// The doors, windows and holes to the outside that should be simulated. Of a pair, those of the first side.
pub fn apertures(faceted: &Faceted, boundaries: &[Boundary]) -> Vec<Aperture> {
    let mut apertures = Vec::new();
    for (host, boundary) in boundaries.iter().enumerate() {
        if boundary.parent.is_some() || boundary.is_within_room() || boundary.partner.is_some_and(|other| other < host)
        {
            continue;
        }
        let mut add = |product: usize, region: Region| {
            let is_hole = matches!(faceted.design.products[product].role, Role::Opening { .. });
            apertures.push(Aperture {
                host,
                product,
                is_glass: !is_hole && !faceted.design.items[product].is_door(),
                region,
            });
        };
        let children = children(boundaries, host);
        for child in children.iter().filter(|child| !child.is_virtual || child.side == Side::External) {
            child.product.into_iter().for_each(|product| add(product, child.region.clone()));
        }
        if let Some(product) = infill(faceted, boundary).filter(|_| boundary.side != Side::Adiabatic) {
            let (whole, taken) = (vec![boundary.region.clone()], children.iter().map(|child| child.region.clone()));
            let rest = if children.is_empty() {
                whole
            } else {
                region::tidy(region::difference(&whole, &taken.collect::<Vec<_>>()))
            };
            rest.into_iter().for_each(|region| add(product, region));
        }
    }
    apertures
}
