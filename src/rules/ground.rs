//! Where the earth begins, from the best evidence that the model has. `docs/meaning.md` gives the rules.

use ifc_bem_algorithms::{
    asg::{Hollow, SLIT},
    building::{Class, Element, Ground, Land, Leeway, Surroundings, Terrain},
    cbip::{Boundary, Side},
    geometry::{Bounds, Polygon, V3, max_by, ring},
    ids::{CavityId, IndexSlice, ProductId},
};

use super::{
    ground_level::{self, Clues},
    land,
};
use crate::{
    Finding, FindingKind,
    ifc::{faceted::Faceted, read::Design},
};

/// A slab that nothing holds up rests on the earth if it is no higher above the assumed ground than this.
const RAISED: f64 = 1.5;
/// A column or a fill that comes this near to the underside of a slab bears it.
const BEARING: f64 = 0.3;
/// The sine of the slope up to which a door or a window is upright.
const UPRIGHT: f64 = 0.5;
const REMEDY: &str = "check the terrain and the storeys' elevations, or give --ground-level";

/// `level` is the one that the user gave, in project coordinates.
pub fn surroundings(
    faceted: &Faceted,
    clues: Clues,
    loggias: &IndexSlice<CavityId, [bool]>,
    level: Option<f64>,
    warnings: &mut Vec<Finding>,
) -> Surroundings {
    let (beds, lands): (Vec<&Land>, Vec<&Land>) =
        faceted.building.lands.iter().partition(|land| land::is_within_building(land, clues.fabric));
    let ground = ground(faceted, clues, &lands, level, warnings);
    let filled_hollows = clues.air.hollows.iter().map(|hollow| is_filled(hollow, &ground)).collect();
    let base_slabs = base_slabs(faceted, &ground, &beds);
    Surroundings { leeway: leeway(&ground), ground, base_slabs, filled_hollows, loggias: loggias.to_vec() }
}

/// A floor that rests on the ground is often drawn a little above it. A ground that is only a guess is farther off,
/// and buries no window.
fn leeway(ground: &Ground) -> Leeway {
    let drawn = Leeway { floor: 0.1, party_wall: 0.15, light_well: Some(2.5) };
    if ground.is_assumed() { Leeway { floor: 0.5, light_well: None, ..drawn } } else { drawn }
}

/// The ground closes a hollow whose walls all reach into it, as those of a plinth do.
fn is_filled(hollow: &Hollow, ground: &Ground) -> bool {
    !hollow.sills.is_empty() && hollow.sills.iter().all(|&sill| sill.z < ground.height(sill) + SLIT)
}

fn bounds(land: &Land) -> Bounds {
    Bounds::of(land.polygons.iter().flat_map(|polygon| polygon.points.iter().copied()))
}

/// A terrain counts first, then a given level, then the storeys.
fn ground(faceted: &Faceted, clues: Clues, lands: &[&Land], level: Option<f64>, warnings: &mut Vec<Finding>) -> Ground {
    let without_terrain = || match level {
        Some(level) => Ground::Level(level - faceted.design.origin.z),
        None => ground_level::ground(faceted, clues),
    };
    // Fill alone shows where the ground is only if it is heaped up. Else it is the bed of a slab.
    if lands.iter().all(|land| faceted.design.items[land.product].kind == "IFCEARTHWORKSFILL") {
        let ground = without_terrain();
        if lands.iter().map(|land| bounds(land)).all(|fill| fill.high.z < ground.height(fill.centre()) + BEARING) {
            return ground;
        }
    }
    let surface: Vec<Polygon> = lands.iter().flat_map(|land| land.polygons.iter().cloned()).collect();
    if let Some(terrain) = Terrain::new(&surface) {
        if level.is_some() {
            let message = "--ground-level is not used: the site has a terrain";
            let remedy = "add --exclude IfcSite,IfcGeographicElement to use it";
            warnings.push(Finding::warning(FindingKind::Option, message, remedy));
        }
        return Ground::Terrain(terrain);
    }
    without_terrain()
}

/// The slabs that are drawn above the ground and rest on it all the same, ascending. `beds` are the lands
/// within the building's plan.
fn base_slabs(faceted: &Faceted, ground: &Ground, beds: &[&Land]) -> Vec<ProductId> {
    let of_class = |class: Class| faceted.building.elements.iter().filter(move |element| element.class == class);
    let columns: Vec<Bounds> = of_class(Class::Column).map(Element::bounds).collect();
    let beds: Vec<Bounds> = beds.iter().map(|bed| bounds(bed).grown(BEARING / 2.0)).collect();
    let is_base = |slab: &&Element| {
        let own = slab.bounds();
        let height = own.low.z - ground.height(own.centre());
        let is_marked = faceted.design.traits(slab.product).kind == Some("BASESLAB");
        let may_rest =
            if is_marked { ground.is_assumed() || height < RAISED } else { ground.is_assumed() && height < RAISED };
        let under = own.low.z - BEARING;
        let below = Bounds { low: own.low.xy().push(under), high: own.high.xy().push(under) };
        let is_on_bed = beds.iter().any(|bed| bed.meets(&below) && bed.high.z < own.high.z + BEARING);
        height > 0.0 && (is_on_bed || may_rest && !columns.iter().any(|column| column.meets(&below)))
    };
    let mut slabs: Vec<ProductId> = of_class(Class::Slab).filter(is_base).map(|slab| slab.container).collect();
    slabs.sort_unstable();
    slabs
}

/// A warning if the ground that was found is hard to believe.
pub fn doubts(faceted: &Faceted, surroundings: &Surroundings, boundaries: &[Boundary]) -> Vec<Finding> {
    let design = &faceted.design;
    one_sided(design, boundaries).into_iter().chain(buried_openings(design, &surroundings.ground, boundaries)).collect()
}

fn middle(boundary: &Boundary) -> V3 {
    boundary.basis.lift(ring::mean(boundary.region.outer()))
}

/// If all of the envelope is in the air, or all of it in the earth.
fn one_sided(design: &Design, boundaries: &[Boundary]) -> Option<Finding> {
    let has = |side: Side| {
        let own = boundaries.iter().filter(|boundary| boundary.parent.is_none() && boundary.side == side);
        own.map(|boundary| boundary.region.area()).sum::<f64>() > 0.0
    };
    let message = match (has(Side::Earth), has(Side::External)) {
        (false, true) => "no room touches the ground",
        (true, false) => "the whole building lies under the ground",
        _ => return None,
    };
    let lowest = max_by(boundaries, |boundary| -middle(boundary).z)?;
    let finding = Finding::warning(FindingKind::Ground, message, REMEDY).about([&design.project.global_id]);
    Some(finding.at(middle(lowest) + design.origin).sized(1.0, "count"))
}

fn buried_openings(design: &Design, ground: &Ground, boundaries: &[Boundary]) -> Option<Finding> {
    let is_buried = |b: &&Boundary| {
        let is_outer = b.side == Side::Earth || b.side == Side::External && ground.is_assumed();
        let is_upright_filler = b.parent.is_some() && !b.is_virtual && b.basis.normal.z.abs() < UPRIGHT;
        is_upright_filler && is_outer && middle(b).z < ground.height(middle(b))
    };
    let buried: Vec<&Boundary> = boundaries.iter().filter(is_buried).collect();
    let largest = max_by(&buried, |boundary| boundary.region.area())?;
    let area: f64 = buried.iter().map(|boundary| boundary.region.area()).sum();
    let taken = if largest.side == Side::Earth { "is buried" } else { "is taken to face a light well" };
    let message = format!("{area:.2} m2 of doors and windows lies below the ground, and {taken}");
    let ids = buried.iter().filter_map(|boundary| Some(&design.items[boundary.product?].global_id));
    let finding = Finding::warning(FindingKind::Ground, message, REMEDY).about(ids);
    Some(finding.at(middle(largest) + design.origin).sized(area, "m2"))
}
