//! Doors and windows: which there are, and what became of them.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{
    cbip::{Boundary, Side, children},
    geometry::{V2, region, ring},
    zones::Aperture,
};

use super::{
    Condition, Surface,
    build_ups::{BuildUps, is_opaque},
};
use crate::{Finding, ifc::read::Item, pipeline::Analysis};

/// Less of a door, a window or a hole than this, in square metres, is not worth a warning.
const TRIFLE: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Filling {
    Window,
    Door,
    /// A hole to the outside.
    None,
}

#[derive(Clone)]
pub struct Opening {
    pub product: usize,
    pub filling: Filling,
    /// In the frame of its surface.
    pub outline: Vec<V2>,
    pub construction: usize,
}

impl Filling {
    pub fn of(item: &Item) -> Self {
        match () {
            () if item.is_door() => Self::Door,
            () if item.kind.starts_with("IFCOPENING") => Self::None,
            () => Self::Window,
        }
    }
}

impl Opening {
    pub fn new(builder: &mut BuildUps, product: usize, filling: Filling, outline: Vec<V2>) -> Self {
        let construction = match filling {
            Filling::Window => builder.glazing(product),
            Filling::Door => builder.panel("Door", product),
            Filling::None => builder.library.opening(),
        };
        Self { product, filling, outline, construction }
    }
}

/// The curtain wall, or the door or window in no opening, if a boundary crosses nothing else.
pub fn infill(builder: &BuildUps, boundary: &Boundary) -> Option<usize> {
    builder.analysis.infill(boundary).filter(|&product| !is_opaque(builder.analysis, builder.given, product))
}

/// The doors, windows and holes to the outside that should be simulated. Of a pair, those of the first side.
pub fn apertures(builder: &BuildUps, boundaries: &[Boundary]) -> Vec<Aperture> {
    let mut apertures = Vec::new();
    for (host, boundary) in boundaries.iter().enumerate() {
        if boundary.parent.is_some() || boundary.is_within_room() || boundary.partner.is_some_and(|other| other < host)
        {
            continue;
        }
        let children = children(boundaries, host);
        let filled = children.iter().filter(|child| !child.is_virtual || child.side == Side::External);
        apertures.extend(
            filled.filter_map(|child| Some(Aperture { host, product: child.product?, region: child.region.clone() })),
        );
        if let Some(product) = infill(builder, boundary).filter(|_| boundary.side != Side::Adiabatic) {
            let (whole, taken) = (vec![boundary.region.clone()], children.iter().map(|child| child.region.clone()));
            let rest = if children.is_empty() {
                whole
            } else {
                region::tidy(region::difference(&whole, &taken.collect::<Vec<_>>()))
            };
            apertures.extend(rest.into_iter().map(|region| Aperture { host, product, region }));
        }
    }
    apertures
}

/// By how much the openings differ from what they should be, both sides of a pair counted; and the warnings.
pub fn account(
    analysis: &Analysis,
    boundaries: &[Boundary],
    apertures: &[Aperture],
    surfaces: &[Surface],
) -> (f64, Vec<Finding>) {
    let sides = |aperture: &Aperture| 1.0 + f64::from(boundaries[aperture.host].partner.is_some());
    // For each product: its area, what is missing of that, and its largest part.
    let mut products = BTreeMap::<usize, (f64, f64, &Aperture)>::new();
    for aperture in apertures {
        let (area, entry) = (
            sides(aperture) * aperture.region.area(),
            products.entry(aperture.product).or_insert((0.0, 0.0, aperture)),
        );
        *entry = (
            entry.0 + area,
            entry.1 + area,
            if aperture.region.area() > entry.2.region.area() { aperture } else { entry.2 },
        );
    }
    for opening in surfaces
        .iter()
        .filter(|surface| surface.condition != Condition::Adiabatic)
        .flat_map(|surface| &surface.openings)
    {
        products.entry(opening.product).and_modify(|entry| entry.1 -= ring::area(&opening.outline));
    }
    let warning = |(&product, &(area, missing, aperture)): (&usize, &(f64, f64, &Aperture))| {
        let (host, item) = (&boundaries[aperture.host], &analysis.design.items[product]);
        let (space, [area, missing]) = (&analysis.spaces[host.on.space], [area, missing].map(|x| x / sides(aperture)));
        let finding = match Filling::of(item) {
            Filling::None if area > TRIFLE => {
                let message = format!(
                    "space \"{}\" has an unfilled opening of {area:.2} m2 to the outside, exported as a thin panel",
                    space.title()
                );
                Finding::warning("open-space", message, "put a door or window in the opening").sized(area, "m2")
            }
            Filling::Window | Filling::Door if missing > TRIFLE && missing > 0.25 * area => {
                let message = format!(
                    "{missing:.2} m2 of {} has earth, solid fabric or too small a face behind it, and is exported as wall",
                    item.label()
                );
                let remedy = "check the ground level, and what lies behind the opening";
                Finding::warning("lost-opening", message, remedy).sized(missing, "m2")
            }
            _ => return None,
        };
        let wall = host.product.map(|wall| &analysis.design.items[wall].global_id);
        let finding = finding.about([&item.global_id].into_iter().chain(wall).chain([&space.global_id]));
        Some(finding.at(host.basis.lift(aperture.region.centre()) + analysis.design.origin))
    };
    (products.values().map(|entry| entry.1.abs()).sum(), products.iter().filter_map(warning).collect())
}
