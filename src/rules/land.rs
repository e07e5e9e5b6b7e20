//! Which bodies are the land that a building stands in.

use ifc_bem_algorithms::{
    building::{Class, Fabric, Land, Role},
    geometry::{Bounds, V2, V3, ring},
};

use super::call::{Call, Recast};
use crate::{
    ifc::read::ShapedDesign,
    input::vocabulary::{ProductWord, Substance},
};

/// Land reaches at least this far beyond the walls on it, on two sides or more. A slab or a terrace reaches less.
const BEYOND_WALLS: f64 = 2.0;
/// A slab with walls this deep in it is not what they stand on.
const SUNK: f64 = 1.0;
/// Land is asked about this far within its corners, since it may end flush with what is under it.
const INSET: f64 = 0.1;
/// With this share of its corners over or under fabric, it belongs to the building. A corner may overhang.
const WITHIN: f64 = 0.75;

/// The slabs that are the terrain.
pub fn slabs_of_earth(design: &ShapedDesign) -> Vec<Recast> {
    let mut walls: Option<Vec<Bounds>> = None;
    let mut recasts = Vec::new();
    for (product, own) in design.products.iter_enumerated() {
        if own.role != (Role::Fabric { class: Class::Slab, container: product }) {
            continue;
        }
        let slab = own.bounds();
        let makeup = design.materials.of(design.items[product].id).filter(|makeup| makeup.is_all(Substance::Soil));
        let word =
            makeup.map(|makeup| makeup.names()).or(design.word_for(ProductWord::Terrain, product).map(String::from));
        if word.is_none() && (slab.is_empty() || slab.size().z < SUNK) {
            continue;
        }
        let all = walls.get_or_insert_with(|| {
            let is_wall = |role: Role| matches!(role, Role::Fabric { class: Class::Wall, .. });
            design.products.iter().filter(|own| is_wall(own.role)).map(|wall| wall.bounds()).collect()
        });
        let near = || all.iter().filter(|wall| wall.meets(&slab.grown(SUNK)));
        let built = Bounds::of(near().flat_map(|wall| [wall.low, wall.high]));
        let reaches = [(built.low - slab.low).xy(), (slab.high - built.high).xy()];
        let open_sides = reaches.iter().flatten().filter(|reach| **reach > BEYOND_WALLS).count();
        // A sloping roof has walls within its box too, but none that rise through it on all sides.
        let is_sunk = |wall: &Bounds| wall.low.z < slab.high.z - SUNK;
        let holds_walls = open_sides == 4 && near().any(is_sunk) && near().any(|wall| wall.high.z > slab.high.z + SUNK);
        let call = match word {
            Some(word) if open_sides >= 2 => Call::new("is named as land, and reaches beyond the walls", word),
            None if holds_walls => {
                Call::new("lies round a basement, and is land", format!("{:.1} m deep", slab.size().z))
            }
            _ => continue,
        };
        recasts.push(Recast { product, role: Role::Site, call });
    }
    recasts
}

/// Whether it lies within the plan of the fabric, as soil on a roof or fill under a slab does.
pub fn is_within_building(land: &Land, fabric: &Fabric) -> bool {
    let points = || land.polygons.iter().flat_map(|polygon| &polygon.points);
    let plan = ring::hull(points().map(|point| point.xy()).collect());
    let middle = ring::mean(&plan);
    let lowest = Bounds::of(points().copied()).low.z;
    let is_covered = |corner: &&V2| {
        let inward = (middle - *corner).try_normalize(1e-9).unwrap_or_default() * INSET;
        let point = (*corner + inward).push(lowest);
        [V3::z(), -V3::z()].into_iter().any(|way| fabric.blocker(point, way).is_some())
    };
    !plan.is_empty() && plan.iter().filter(is_covered).count() as f64 >= WITHIN * plan.len() as f64
}
