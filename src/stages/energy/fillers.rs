//! Doors and windows as they are written, and what was lost of them.

use std::collections::{BTreeMap, BTreeSet};

use ifc_bem_algorithms::{
    geometry::{V2, range, ring},
    ids::ProductId,
    zone_model::{Aperture, Placed},
};
use rustc_hash::FxHashMap;

use super::{Condition, Geometry, Surface, Surfaces, geometry::Input};
use crate::{
    Finding, FindingKind,
    ifc::read::Design,
    input::table::Table,
    rules::{
        build_ups::BuildUps,
        glazing::Filling,
        library::Library,
        project::openings::{OpeningRules, Said},
        summer::Blinds,
        values::Values,
    },
    stages::boundaries::Bounded,
};

/// Less of a door, a window or a hole than this, in square metres, is not worth a warning.
const TRIFLE: f64 = 0.1;
/// Glazing that rises by less than this, in metres, lies level.
const LEVEL: f64 = 0.02;

#[derive(Clone)]
pub struct Opening {
    /// The number of the aperture that it is, or is a part of.
    pub(super) aperture: usize,
    pub product: ProductId,
    pub filling: Filling,
    /// In the frame of its surface.
    pub outline: Vec<V2>,
    pub construction: usize,
    /// How far its glass lies behind the outer face; 0 unless the file shows it.
    pub reveal: f64,
    /// Only glazing to the outdoor air has them.
    pub blinds: Option<Blinds>,
    /// The share of such glazing that is opened to cool its room.
    pub opens: f64,
}

/// How the openings differ from what they should be.
pub struct Losses {
    /// Both sides of a pair count.
    pub area_changed: f64,
    pub warnings: Vec<Finding>,
}

/// The areas of one door or window, on both sides of a pair.
struct Balance<'a> {
    area: f64,
    /// What no surface has of that.
    missing: f64,
    largest: &'a Aperture,
}

impl Opening {
    pub(super) fn new(input: &Input, builder: &mut BuildUps, placed: Placed) -> Self {
        let aperture = &input.apertures[placed.aperture];
        let product = aperture.product;
        let filling = Filling::of(input.design, aperture);
        let construction = construction(product, filling, &builder.values, &Said::default(), &mut builder.library);
        Self {
            aperture: placed.aperture,
            product,
            filling,
            outline: placed.outline,
            construction,
            reveal: 0.0,
            blinds: None,
            opens: 0.0,
        }
    }

    pub fn area(&self) -> f64 {
        ring::area(&self.outline)
    }

    /// From its lowest corner to its highest.
    pub fn height(&self, surface: &Surface) -> f64 {
        let (low, high) = range(self.outline.iter().map(|corner| surface.basis.lift(*corner).z));
        high - low
    }
}

fn construction(product: ProductId, filling: Filling, values: &Values, said: &Said, library: &mut Library) -> usize {
    match filling {
        Filling::Window => library.glazing(&said.values(values.glazing(product))),
        Filling::Door => library.panel("Door", &said.values(values.door(product))),
        Filling::None => library.opening(),
    }
}

/// Gives doors and windows the values that the project file asks for.
pub fn apply(
    bounded: Bounded,
    geometry: &Geometry,
    table: &Table,
    rules: &OpeningRules,
    surfaces: &mut Surfaces,
    library: &mut Library,
) {
    let values = Values::new(bounded.faceted, table);
    let boundaries = geometry.boundaries(bounded);
    let said: Vec<Said> = geometry.apertures.iter().map(|own| rules.say_of(own, &boundaries[own.host])).collect();
    for surface in surfaces {
        for opening in &mut surface.openings {
            let said = &said[opening.aperture];
            if *said != Said::default() {
                opening.construction = construction(opening.product, opening.filling, &values, said, library);
            }
            if opening.filling == Filling::Window && surface.condition == Condition::Outdoors {
                opening.blinds = said.blinds;
                opening.opens = said.opens.unwrap_or(0.0);
            }
        }
    }
}

/// For glazing that opens and lies level, since only its height drives air through it.
pub fn too_flat_to_air(design: &Design, surfaces: &Surfaces) -> Option<Finding> {
    let mut area = 0.0;
    let mut products = BTreeSet::new();
    for surface in surfaces {
        for opening in surface.openings.iter().filter(|own| own.opens > 0.0 && own.height(surface) < LEVEL) {
            area += opening.area();
            products.insert(opening.product);
        }
    }
    (area > TRIFLE).then(|| {
        let message =
            format!("{area:.1} m2 of the glazing that opens lies level, and is simulated as letting no air in");
        let finding = Finding::warning(FindingKind::Project, message, "give it `opens = 0`, and open others wider");
        finding.about(products.into_iter().map(|product| &design.items[product].global_id)).sized(area, "m2")
    })
}

/// Gives outer windows their depths, which are by product. One in several pieces gets none, since each piece would be
/// shaded on all its edges.
pub fn set_back(surfaces: &mut Surfaces, reveals: &FxHashMap<ProductId, f64>) {
    let mut pieces = FxHashMap::<ProductId, usize>::default();
    let openings = surfaces.iter().flat_map(|surface| &surface.openings);
    openings.for_each(|opening| *pieces.entry(opening.product).or_default() += 1);
    let outer = surfaces.iter_mut().filter(|surface| surface.condition == Condition::Outdoors);
    for opening in outer.flat_map(|surface| &mut surface.openings).filter(|opening| pieces[&opening.product] == 1) {
        opening.reveal = reveals.get(&opening.product).copied().unwrap_or(0.0);
    }
}

pub fn losses(input: &Input, surfaces: &Surfaces) -> Losses {
    let mut balances = BTreeMap::<ProductId, Balance>::new();
    for aperture in input.apertures {
        let area = sides(input, aperture) * aperture.region.area();
        let balance =
            balances.entry(aperture.product).or_insert(Balance { area: 0.0, missing: 0.0, largest: aperture });
        balance.area += area;
        balance.missing += area;
        if aperture.region.area() > balance.largest.region.area() {
            balance.largest = aperture;
        }
    }
    let conducting = surfaces.iter().filter(|surface| surface.condition != Condition::Adiabatic);
    for opening in conducting.flat_map(|surface| &surface.openings) {
        if let Some(balance) = balances.get_mut(&opening.product) {
            balance.missing -= opening.area();
        }
    }
    Losses {
        area_changed: balances.values().map(|balance| balance.missing.abs()).sum(),
        warnings: balances.values().filter_map(|balance| warning(input, balance)).collect(),
    }
}

fn sides(input: &Input, aperture: &Aperture) -> f64 {
    if input.boundaries[aperture.host].partner.is_some() { 2.0 } else { 1.0 }
}

/// For a hole to the outside, or a door or window of which much is missing.
fn warning(input: &Input, balance: &Balance) -> Option<Finding> {
    let design = input.design;
    let aperture = balance.largest;
    let host = &input.boundaries[aperture.host];
    let item = &design.items[aperture.product];
    let space = &input.spaces[host.on.space];
    let area = balance.area / sides(input, aperture);
    let missing = balance.missing / sides(input, aperture);
    let finding = match Filling::of(design, aperture) {
        Filling::None if area > TRIFLE => {
            let message = format!(
                "space \"{}\" has an unfilled opening of {area:.2} m2 to the outside, exported as a thin panel",
                space.title()
            );
            Finding::warning(FindingKind::OpenSpace, message, "put a door or window in the opening").sized(area, "m2")
        }
        Filling::Window | Filling::Door if missing > TRIFLE && missing > 0.25 * area => {
            let message = format!(
                "{missing:.2} m2 of {} has earth, solid fabric or too small a face behind it, and is exported as wall",
                item.label()
            );
            let remedy = "check the ground level, and what lies behind the opening";
            Finding::warning(FindingKind::LostOpening, message, remedy).sized(missing, "m2")
        }
        _ => return None,
    };
    let wall = host.product.map(|wall| &design.items[wall].global_id);
    let finding = finding.about([&item.global_id].into_iter().chain(wall).chain([&space.global_id]));
    Some(finding.at(host.basis.lift(aperture.region.centre()) + design.origin))
}
