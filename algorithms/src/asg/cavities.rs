//! Labels the air: makes cavities of the regions that are not outdoors, and finds their leaks.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    Air, Label, Settings, ShapedAir,
    depths::Breach,
    holes::SLIT,
    indoors::{Call, Decision},
    partition::{Partition, Portal, Size},
    regions::{Region, Regions, Way},
    storeys,
};
use crate::{
    geometry::{Convex, Polygon, V3, max_by},
    ids::{CavityId, CollectIndexed, IndexSlice, IndexVec},
};

/// Air that fabric encloses.
pub struct Cavity {
    pub cells: Vec<usize>,
    pub volume: f64,
    /// Large and thick enough to be a space.
    pub is_room: bool,
    /// Nothing wider than the tolerance leads from it to the outside.
    pub is_sealed: bool,
    /// It is outdoors, though only unfilled openings leave it to the weather.
    pub is_loggia: bool,
}

/// A hole wider than the tolerance, which was closed.
pub struct Leak {
    pub cavity: CavityId,
    /// The cavity on the other side; none for the outside.
    pub beyond: Option<CavityId>,
    pub position: V3,
    pub area: f64,
    pub width: f64,
    pub polygons: Vec<Polygon>,
}

/// The air as it is once the decision has been made.
pub(super) struct Decided {
    pub partition: Partition,
    pub regions: Regions,
    pub ways: Vec<Way>,
    pub decision: Decision,
    pub breach: Option<Breach>,
}

/// The air, and what is left of its partition.
pub(super) struct Labelled {
    pub air: ShapedAir,
    pub portals: Vec<Portal>,
    pub sizes: Vec<Size>,
}

pub(super) fn label(decided: Decided, settings: &Settings) -> Labelled {
    let Decided { partition, regions, ways, decision, breach } = decided;
    let (mut cavities, cavity_of_region) = cavities(&regions, &ways, &decision.calls, settings);
    let mut cavity_of: Vec<Option<CavityId>> = regions.of_cell.iter().map(|&region| cavity_of_region[region]).collect();
    for (cell, cavity) in cavity_of.iter().enumerate() {
        if let Some(cavity) = *cavity {
            cavities[cavity].cells.push(cell);
        }
    }
    let wholes = storeys::part(&partition, &mut cavities, &mut cavity_of);
    let holes = room_holes(&ways, &cavity_of_region, &cavities);
    let (wide, narrow): (Vec<&Way>, Vec<&Way>) =
        holes.into_iter().partition(|way| way.hole.width > settings.tolerance + 1e-6);
    let narrow_portals = narrow.iter().filter(|way| way.hole.area > 1e-5).count();
    let leaks = wide.into_iter().filter_map(|way| leak(way, &partition, &cavity_of, &cavities)).collect();

    let mut hollows = Vec::new();
    let mut outdoor_labels = Vec::with_capacity(regions.all.len());
    for call in decision.calls {
        outdoor_labels.push(if let Call::Hollow(hollow) = call {
            hollows.push(hollow);
            Label::Hollow(hollows.len() as u32 - 1)
        } else {
            Label::Outdoors
        });
    }
    let label = |(cavity, &region): (Option<CavityId>, &usize)| cavity.map_or(outdoor_labels[region], Label::Cavity);
    let labels = cavity_of.into_iter().zip(&regions.of_cell).map(label).collect();

    let cells = partition.tree.cells;
    let cores = cavities.par_iter().map(|cavity| core(cavity, &cells)).collect_indexed();
    let tree = partition.tree.locator;
    let close_calls = decision.close_calls;
    let air = Air { tree, labels, cavities, cores, wholes, hollows, leaks, narrow_portals, breach, close_calls };
    Labelled { air: ShapedAir { air, cells, opened: Vec::new() }, portals: partition.portals, sizes: partition.sizes }
}

/// Joins the regions that were called alike, where a person could pass between them. Returns the cavities, with no cells
/// yet, and that of each region.
fn cavities(
    regions: &Regions,
    ways: &[Way],
    calls: &[Call],
    settings: &Settings,
) -> (IndexVec<CavityId, Cavity>, Vec<Option<CavityId>>) {
    let are_alike = |[a, b]: [usize; 2]| {
        matches!((&calls[a], &calls[b]), (Call::Indoors, Call::Indoors) | (Call::Loggia, Call::Loggia))
    };
    let mut joined = UnionFind::new(calls.len());
    let mut draught = UnionFind::new(calls.len());
    for &Way { regions: [a, b], ref hole, .. } in ways {
        if hole.width > SLIT && are_alike([a, b]) {
            joined.union(a, b);
        }
        if hole.width > settings.tolerance {
            draught.union(a, b);
        }
    }
    let joined = joined.into_labeling();
    let mut sums = vec![Region::default(); calls.len()];
    for (region, &whole) in regions.all.iter().zip(&joined) {
        sums[whole].volume += region.volume;
        sums[whole].surface += region.surface;
    }
    for way in ways.iter().filter(|way| joined[way.regions[0]] == joined[way.regions[1]]) {
        sums[joined[way.regions[0]]].surface -= 2.0 * way.hole.area;
    }

    let outside = regions.outside();
    let mut cavities = IndexVec::new();
    let mut numbers = FxHashMap::default();
    let mut of_region = Vec::with_capacity(calls.len());
    for (call, &whole) in calls.iter().zip(&joined) {
        let cavity = || Cavity {
            cells: Vec::new(),
            volume: sums[whole].volume,
            is_room: sums[whole].is_room(settings),
            is_sealed: outside.is_none_or(|outside| !draught.equiv(whole, outside)),
            is_loggia: matches!(call, Call::Loggia),
        };
        let is_cavity = matches!(call, Call::Indoors | Call::Loggia);
        of_region.push(is_cavity.then(|| *numbers.entry(whole).or_insert_with(|| cavities.push(cavity()))));
    }
    (cavities, of_region)
}

/// The middles of the faces of a room's largest cell.
fn core(cavity: &Cavity, cells: &[Convex]) -> Vec<V3> {
    if !cavity.is_room {
        return Vec::new();
    }
    let largest = max_by(cavity.cells.iter().map(|&i| &cells[i]), |cell| cell.volume());
    largest.map_or(Vec::new(), |cell| cell.faces.iter().map(Polygon::centre).collect())
}

/// The holes in the rooms' surfaces. A crevice that leads nowhere else is none.
fn room_holes<'a>(
    ways: &'a [Way],
    cavity_of_region: &[Option<CavityId>],
    cavities: &IndexSlice<CavityId, [Cavity]>,
) -> Vec<&'a Way> {
    let sides = |way: &Way| way.regions.map(|region| cavity_of_region[region]);
    let mut neighbours = FxHashMap::<Option<CavityId>, Vec<Option<CavityId>>>::default();
    for [a, b] in ways.iter().map(sides).filter(|[a, b]| a != b) {
        neighbours.entry(a).or_default().push(b);
        neighbours.entry(b).or_default().push(a);
    }
    let is_room = |side: Option<CavityId>| side.is_some_and(|cavity| cavities[cavity].is_room);
    let leads_on = |room: Option<CavityId>, beyond: Option<CavityId>| {
        is_room(room) && (beyond.is_none() || is_room(beyond) || neighbours[&beyond].iter().any(|&next| next != room))
    };
    let is_hole = |way: &&Way| {
        let [a, b] = sides(way);
        a != b && (leads_on(a, b) || leads_on(b, a))
    };
    ways.iter().filter(is_hole).collect()
}

fn leak(
    way: &Way,
    partition: &Partition,
    cavity_of: &[Option<CavityId>],
    cavities: &IndexSlice<CavityId, [Cavity]>,
) -> Option<Leak> {
    let portals = || way.hole.portals.iter().map(|&portal| &partition.portals[portal]);
    let largest = max_by(portals(), |portal| portal.area)?;
    let sides = largest.cells.map(|cell| cavity_of[cell]);
    let cavity = sides.into_iter().flatten().filter(|&side| cavities[side].is_room).min()?;
    Some(Leak {
        cavity,
        beyond: sides[usize::from(sides[0] == Some(cavity))],
        position: largest.polygon.centre(),
        area: way.hole.area,
        width: way.hole.width,
        polygons: portals().map(|portal| portal.polygon.clone()).collect(),
    })
}
