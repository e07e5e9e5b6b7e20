//! Decides which regions are outdoors, for all of them at once.
//!
//! Every call has a cost in cubic metres of misjudged air, and [`cut`] finds the calls that cost least together.
//!
//! | call | cost |
//! |---|---|
//! | a region is outdoors | its sheltered air, and half of what is drawn as rooms |
//! | a region is indoors | its exposed air |
//! | a hole is closed | by its area; downward onto the earth, nothing |
//!
//! Only regions that the outside can reach are weighed. `docs/indoors.md` explains it to users.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    Settings,
    cut::{self, Closure, Costs},
    earth::Hollow,
    holes::{Hole, LONG_SLIT, SLIT},
    partition::Partition,
    passages::{self, Unfilled},
    regions::{Regions, Way},
    shelter::{Mark, Marks, Probes},
};
use crate::{
    building::{HEADROOM, Mouth, Opening, Sight},
    geometry::{Polygon, V3, range},
    ids::ProductId,
};

/// Closing a hole of the size `max_hole` costs this many cubic metres: by default, 8 for each square metre.
const FULL_HOLE: f64 = 120.0;
/// Closing an unfilled opening costs this much for each square metre. It is more often a door or window left undrawn.
const OPENING_PRICE: f64 = 1.0;
/// A region with this share of its surface open can be wholly exposed. At half of it, the call is even.
const WIDE_OPEN: f64 = 0.12;
/// What a cubic metre of drawn room adds to the cost of calling it outdoors.
const DRAWN: f64 = 0.5;
/// A call is close if the other would cost less than this share of the region's volume more.
const CLOSE: f64 = 0.15;

/// What is known besides the shape of the air.
pub struct Evidence<'a> {
    pub sight: &'a Sight<'a>,
    pub marks: &'a Marks<'a>,
    pub is_door: &'a (dyn Fn(ProductId) -> bool + Sync),
    /// Points that the user says are indoors.
    pub pinned: &'a [V3],
}

/// What a region has turned out to be.
pub enum Call {
    Indoors,
    /// Outdoors, though only unfilled openings leave it to the weather.
    Loggia,
    Outdoors,
    Hollow(Hollow),
}

/// Air with headroom that could almost as well have been called the other way.
pub struct CloseCall {
    pub position: V3,
    pub is_outdoors: bool,
    /// The area that it covers in plan.
    pub floor: f64,
}

pub struct Decision {
    /// For each region.
    pub calls: Vec<Call>,
    pub close_calls: Vec<CloseCall>,
}

/// The air as it is before the decision.
#[derive(Clone, Copy)]
pub struct Layout<'a> {
    pub partition: &'a Partition,
    pub regions: &'a Regions,
    pub ways: &'a [Way],
    pub unfilled: &'a [Unfilled<'a>],
}

/// A way from one region into another.
struct Neck {
    to: usize,
    kind: NeckKind,
    area: f64,
    cost: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum NeckKind {
    /// No fabric is there.
    Hole,
    /// The same, with nothing underneath.
    Earth,
    /// An opening with nothing in it, which is left uncut.
    Unfilled,
}

/// A door or a window, seen from the region at one of its ends.
struct Filled {
    filler: ProductId,
    to: usize,
}

/// What a region's doors, windows and marks suggest that it is.
#[derive(Clone, Copy, PartialEq)]
enum Likeness {
    /// It has a door or window to the outside.
    Room,
    Unknown,
    /// Rooms open on it by doors alone.
    Porch,
    /// Rooms have windows on it.
    Loggia,
    /// The architect marked or named it so.
    Outdoor,
}

impl Likeness {
    /// What a square metre of a neck counts for in the region's openness.
    fn weight(self, kind: NeckKind) -> f64 {
        match (self, kind) {
            (Self::Outdoor, _) => 2.0,
            (Self::Room | Self::Unknown, NeckKind::Unfilled) => 0.3,
            (Self::Porch, NeckKind::Unfilled) => 0.6,
            (Self::Loggia, NeckKind::Unfilled) => 1.2,
            (Self::Room, NeckKind::Hole | NeckKind::Earth) => 0.5,
            (Self::Unknown | Self::Porch | Self::Loggia, NeckKind::Hole | NeckKind::Earth) => 1.0,
        }
    }
}

struct Weighed {
    costs: Costs,
    necks: Vec<Neck>,
    /// It is no room in any case: the air between joists or foundations, or under a canopy.
    is_pocket: bool,
    /// It is a pocket, and hardly anything leads into it but from below.
    is_hollow: bool,
    position: V3,
    floor: f64,
}

/// The regions, with what lies between them.
struct Graph<'a> {
    layout: Layout<'a>,
    evidence: &'a Evidence<'a>,
    settings: &'a Settings,
    outside: usize,
    /// For each region.
    cells: Vec<Vec<usize>>,
    /// Of the regions that have some. Those that are no slits.
    ways: FxHashMap<usize, Vec<&'a Way>>,
    unfilled: FxHashMap<usize, Vec<(&'a Unfilled<'a>, usize)>>,
    filled: FxHashMap<usize, Vec<Filled>>,
}

pub fn decide(layout: Layout, evidence: &Evidence, settings: &Settings) -> Decision {
    let mut calls: Vec<Call> = layout.regions.all.iter().map(|_| Call::Indoors).collect();
    let Some(outside) = layout.regions.outside() else { return Decision { calls, close_calls: Vec::new() } };
    let graph = Graph::new(layout, evidence, settings, outside);
    let weighed = graph.weigh_from_outside();

    let costs: Vec<Costs> = weighed.values().map(|region| region.costs).collect();
    let closures = closures(&weighed, outside);
    let is_outdoors = cut::outdoors(&costs, &closures);
    let cheapest = weighed.keys().zip(&is_outdoors).filter(|(_, is_outdoors)| **is_outdoors).map(|(&region, _)| region);
    let outdoors = reached(&weighed, &cheapest.collect(), outside, |_| true);

    let is_unframed = |region: &usize| {
        let outer = weighed[region].necks.iter().filter(|neck| neck.to == outside || outdoors.contains(&neck.to));
        let lead = |neck: &Neck| match neck.kind {
            NeckKind::Earth if !weighed[region].is_pocket => 0.0,
            NeckKind::Hole | NeckKind::Earth => neck.area,
            NeckKind::Unfilled => -neck.area,
        };
        outer.map(lead).sum::<f64>() > 0.0
    };
    let unframed = outdoors.iter().copied().filter(is_unframed).collect();
    let open = reached(&weighed, &unframed, outside, |neck| neck.kind != NeckKind::Unfilled);
    calls[outside] = Call::Outdoors;
    for &region in &outdoors {
        calls[region] = if !open.contains(&region) {
            Call::Loggia
        } else if weighed[&region].is_hollow {
            Call::Hollow(graph.hollow(region))
        } else {
            Call::Outdoors
        };
    }

    let mut close_calls = Vec::new();
    for ((region, own), margin) in weighed.iter().zip(cut::margins(&costs, &closures, &is_outdoors)) {
        let is_reached = own.necks.iter().any(|neck| neck.to == outside || outdoors.contains(&neck.to));
        if is_reached && !own.is_pocket && margin < CLOSE * layout.regions.all[*region].volume {
            close_calls.push(CloseCall {
                position: own.position,
                is_outdoors: outdoors.contains(region),
                floor: own.floor,
            });
        }
    }
    Decision { calls, close_calls }
}

/// With the regions numbered as they come.
fn closures(weighed: &BTreeMap<usize, Weighed>, outside: usize) -> Vec<Closure> {
    let numbers: FxHashMap<usize, usize> = weighed.keys().copied().zip(0..).collect();
    let mut closures = Vec::new();
    for (inner, region) in weighed.values().enumerate() {
        for neck in &region.necks {
            let outer = numbers.get(&neck.to).copied();
            // What was not weighed is indoors, and needs no closure.
            if outer.is_some() || neck.to == outside {
                closures.push(Closure { inner, outer, cost: neck.cost });
            }
        }
    }
    closures
}

/// The outdoor regions that some necks join to the outside. Air that indoors lies all round is indoors too.
fn reached(
    weighed: &BTreeMap<usize, Weighed>,
    outdoors: &BTreeSet<usize>,
    outside: usize,
    passes: impl Fn(&Neck) -> bool,
) -> BTreeSet<usize> {
    let mut behind = FxHashMap::<usize, Vec<usize>>::default();
    for &region in outdoors {
        for neck in weighed[&region].necks.iter().filter(|neck| passes(neck)) {
            behind.entry(neck.to).or_default().push(region);
        }
    }
    let mut found = BTreeSet::new();
    let mut next = vec![outside];
    while let Some(region) = next.pop() {
        next.extend(behind.remove(&region).into_iter().flatten().filter(|&inner| found.insert(inner)));
    }
    found
}

fn of_region<T>(lists: &FxHashMap<usize, Vec<T>>, region: usize) -> &[T] {
    lists.get(&region).map_or(&[], Vec::as_slice)
}

impl<'a> Graph<'a> {
    fn new(layout: Layout<'a>, evidence: &'a Evidence<'a>, settings: &'a Settings, outside: usize) -> Self {
        let mut graph = Self {
            layout,
            evidence,
            settings,
            outside,
            cells: layout.regions.cells(),
            ways: FxHashMap::default(),
            unfilled: FxHashMap::default(),
            filled: FxHashMap::default(),
        };
        for way in layout.ways.iter().filter(|way| way.hole.width > SLIT) {
            for region in way.regions {
                graph.ways.entry(region).or_default().push(way);
            }
        }
        for opening in layout.unfilled {
            let Some([lower, upper]) = graph.ends(&opening.mouth) else { continue };
            graph.unfilled.entry(lower).or_default().push((opening, upper));
            // A hole in the ground slab leads nowhere.
            if !opening.is_on_earth {
                graph.unfilled.entry(upper).or_default().push((opening, lower));
            }
        }
        let ends = |opening: &Opening| Some((opening.filler?, graph.ends(&opening.mouth?)?));
        let filled: Vec<_> = evidence.sight.building.openings.par_iter().filter_map(ends).collect();
        for (filler, [a, b]) in filled {
            graph.filled.entry(a).or_default().push(Filled { filler, to: b });
            graph.filled.entry(b).or_default().push(Filled { filler, to: a });
        }
        graph
    }

    fn region_at(&self, point: V3) -> Option<usize> {
        Some(self.layout.regions.of_cell[self.layout.partition.tree.locate(point)?])
    }

    /// The two regions that an opening leads between, the lower first.
    fn ends(&self, mouth: &Mouth) -> Option<[usize; 2]> {
        let is_room =
            |&region: &usize| region == self.outside || self.layout.regions.all[region].is_room(self.settings);
        let [behind, ahead] = passages::ends(mouth, |point| self.region_at(point).filter(is_room))?.map(|end| end.room);
        (behind != ahead).then_some(if mouth.normal.z < 0.0 { [ahead, behind] } else { [behind, ahead] })
    }

    /// Works inward, as far as regions could be outdoors.
    fn weigh_from_outside(&self) -> BTreeMap<usize, Weighed> {
        let mut weighed = BTreeMap::new();
        let mut front = vec![self.outside];
        while !front.is_empty() {
            let mut next: BTreeSet<usize> = front.iter().flat_map(|&region| self.neighbours(region)).collect();
            next.retain(|region| *region != self.outside && !weighed.contains_key(region));
            let weigh = |region: usize| Some((region, self.weigh(region, &weighed)?));
            let found: Vec<_> = next.into_par_iter().filter_map(weigh).collect();
            front.clear();
            for (region, own) in found {
                let closures: f64 = own.necks.iter().map(|neck| neck.cost).sum();
                if own.costs.outdoors < own.costs.indoors + closures {
                    front.push(region);
                }
                weighed.insert(region, own);
            }
        }
        weighed
    }

    fn neighbours(&self, region: usize) -> impl Iterator<Item = usize> {
        let beside = of_region(&self.ways, region).iter().flat_map(|way| way.regions);
        beside.chain(of_region(&self.unfilled, region).iter().map(|&(_, to)| to))
    }

    /// Whether a way leads down onto the earth.
    fn leads_to_earth(&self, way: &Way) -> bool {
        let portal = &self.layout.partition.portals[way.hole.portals[0]];
        let lower = portal.cells[portal.lower_side()];
        way.is_on_earth && self.layout.regions.of_cell[lower] == self.outside
    }

    fn necks(&self, region: usize) -> Vec<Neck> {
        let mut necks = Vec::new();
        for way in of_region(&self.ways, region) {
            let to = way.regions[usize::from(way.regions[0] == region)];
            let area = way.hole.area;
            if self.leads_to_earth(way) {
                necks.push(Neck { to, kind: NeckKind::Earth, area, cost: 0.0 });
            } else if !way.hole.is_slit(self.layout.regions.all[region].thickness()) {
                necks.push(Neck { to, kind: NeckKind::Hole, area, cost: self.price(&way.hole) });
            }
        }
        for &(&Unfilled { area, .. }, to) in of_region(&self.unfilled, region) {
            necks.push(Neck { to, kind: NeckKind::Unfilled, area, cost: OPENING_PRICE * area });
        }
        necks
    }

    /// In proportion to its area beyond `max_hole`, and ever cheaper below.
    fn price(&self, hole: &Hole) -> f64 {
        let size = hole.area / self.settings.max_hole.max(1e-9);
        FULL_HOLE * size * size.min(1.0).powi(3)
    }

    fn likeness(&self, region: usize, probes: &Probes) -> Likeness {
        let filled = of_region(&self.filled, region);
        if probes.marked(self.evidence.marks, Mark::Outdoor) > 0.5 {
            Likeness::Outdoor
        } else if filled.iter().any(|own| own.to == self.outside) {
            Likeness::Room
        } else if filled.iter().any(|own| !(self.evidence.is_door)(own.filler)) {
            Likeness::Loggia
        } else if filled.is_empty() {
            Likeness::Unknown
        } else {
            Likeness::Porch
        }
    }

    /// Whether it only looks like a room that lacks a floor. It has no way in, and either a room stands on it, as on the
    /// earth between deep foundations, or it has no walls, as under a roof on columns.
    fn is_underside(&self, region: usize, skin: &[Polygon], necks: &[Neck], probes: &Probes) -> bool {
        let (_, top) = range(skin.iter().flat_map(|face| &face.points).map(|point| point.z));
        let is_enclosed = |point: V3| self.region_at(point).is_some_and(|above| above != self.outside);
        let is_under_room = || probes.share(|point| is_enclosed(point.xy().push(top + HEADROOM / 2.0))) > 0.5;
        let walls: f64 = skin.iter().filter(|face| face.plane.normal.z.abs() < 0.5).map(Polygon::area).sum();
        let has_walls = walls > WIDE_OPEN / 2.0 * self.layout.regions.all[region].surface;
        necks.iter().any(|neck| neck.kind == NeckKind::Earth)
            && necks.iter().all(|neck| neck.to == self.outside)
            && of_region(&self.filled, region).is_empty()
            && of_region(&self.unfilled, region).is_empty()
            && probes.marked(self.evidence.marks, Mark::Room) == 0.0
            && (!has_walls || is_under_room())
    }

    /// Whether it is narrow, and lies among rooms. Rain falls through a duct with no cap, which is no light well for that.
    fn is_duct(&self, region: usize, probes: &Probes) -> bool {
        let is_room = |point: V3| self.region_at(point).is_some_and(|other| other != self.outside && other != region);
        let is_beside_room = |point: V3| probes.sideways().any(|way| is_room(point + way * LONG_SLIT));
        2.0 * self.layout.regions.all[region].thickness() < LONG_SLIT && probes.share(is_beside_room) > 0.5
    }

    fn hollow(&self, region: usize) -> Hollow {
        let partition = self.layout.partition;
        let ways = of_region(&self.ways, region).iter().filter(|way| self.leads_to_earth(way));
        let bottom = ways.flat_map(|way| &way.hole.portals).map(|&portal| &partition.portals[portal].polygon);
        Hollow { sills: bottom.flat_map(|polygon| partition.anchors(polygon)).collect() }
    }

    /// Nothing if it is surely indoors: only slits lead into it, or the user says so. `earlier` are nearer the outside.
    fn weigh(&self, region: usize, earlier: &BTreeMap<usize, Weighed>) -> Option<Weighed> {
        let Layout { partition, regions, .. } = self.layout;
        let Evidence { sight, marks, pinned, .. } = *self.evidence;
        let own = &regions.all[region];
        let necks = self.necks(region);
        let holds = |point: V3| self.region_at(point) == Some(region);
        if necks.is_empty() || pinned.iter().copied().any(holds) {
            return None;
        }
        let cells = &self.cells[region];
        let skin = partition.skin(cells);
        let probes = Probes::new(&skin, own.volume, partition.tree.cells[cells[0]].centre(), holds);
        let likeness = self.likeness(region, &probes);
        let openness = |necks: &[Neck], counts: &dyn Fn(&Neck) -> bool| {
            let area: f64 =
                necks.iter().filter(|neck| counts(neck)).map(|neck| neck.area * likeness.weight(neck.kind)).sum();
            (area / own.surface / WIDE_OPEN).min(1.0)
        };
        let leads_out = |neck: &Neck| {
            let depth = regions.all[neck.to].depth;
            neck.kind != NeckKind::Earth && (depth < own.depth || depth == own.depth && earlier.contains_key(&neck.to))
        };
        let outward = openness(&necks, &leads_out);
        let is_floorless = necks.iter().any(|neck| neck.kind == NeckKind::Earth);

        let (bottom, top) = range(skin.iter().flat_map(|face| &face.points).map(|point| point.z));
        let is_pocket = top - bottom < HEADROOM || self.is_underside(region, &skin, &necks, &probes);
        let exposure = if is_pocket {
            // No sky could show in it, and it is no room that lacks a floor.
            openness(&necks, &|neck| neck.kind == NeckKind::Earth || leads_out(neck))
        } else {
            let swept = probes.swept(sight, !self.is_duct(region, &probes));
            // A small hole shows much sky to what is near it, and leaves the room a room.
            let needs_rays = outward > swept && likeness != Likeness::Outdoor;
            swept.max(if needs_rays { outward.min(probes.daylit(sight)) } else { outward })
        };
        let is_hollow = is_pocket && is_floorless && outward < 0.5;
        let drawn = if likeness == Likeness::Outdoor { 0.0 } else { probes.marked(marks, Mark::Room) };
        let costs = Costs { indoors: own.volume * exposure, outdoors: own.volume * (1.0 - exposure + DRAWN * drawn) };
        let floor = skin.iter().map(Polygon::plan_area).sum();
        Some(Weighed { costs, necks, is_pocket, is_hollow, position: probes.middle(), floor })
    }
}
