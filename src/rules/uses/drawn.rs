//! Rules out the drawn spaces that are no zones: those in the open, and those that only stand for an area.

use std::cmp::Reverse;

use ifc_bem_algorithms::{
    asg::{survey::Openness, tenants::Tenancy},
    building::{Block, Drawn, HEADROOM},
    geometry::{Bounds, V3},
    ids::{CollectIndexed, DrawnId, IndexSlice, IndexVec, ParallelIndexed},
    quality::Clash,
};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Evidence, Verdict, is_called, is_gross, is_marked_outdoor};
use crate::{ifc::space::Use, input::vocabulary::RoomWord};

/// A space with this share of its sides open is outdoors. With the smaller share it is, if more speaks for that.
const MOSTLY_OPEN: f64 = 0.45;
const PARTLY_OPEN: f64 = 0.12;
/// A space with this share of its top open has no roof.
const ROOFLESS: f64 = 0.8;
/// Exporters also mark rooms that only have an outer wall, so one that is marked as external must be this open too.
const OPEN_IF_MARKED: f64 = 0.03;
/// A space with less of its volume in the air lies within the fabric.
const BURIED: f64 = 0.1;
/// A gross area takes in walls, so that less of it than this is air.
const NET: f64 = 0.98;
/// A space is enclosed, or repeated by others, if this share of it is.
const MOSTLY: f64 = 0.5;
/// With this share of it in a larger space, it is a part of that.
const WITHIN: f64 = 0.9;
/// Spaces that share fewer cubic metres only touch.
const TOUCHING: f64 = 0.01;
/// A window looks onto a space that comes this near to the air before it.
const NEAR_WINDOW: f64 = 0.1;

type Verdicts = IndexVec<DrawnId, Option<Verdict>>;

/// How one drawn space lies.
struct Lie {
    volume: f64,
    block: Option<Block>,
    is_marked: bool,
    /// Most of it is in air that ASG found to be indoors.
    is_enclosed: bool,
    open: Openness,
}

/// What the model of one block has at all. Where most spaces lack their walls or their roof, it is the model that does.
#[derive(Default)]
struct Completeness {
    has_rooms: bool,
    walled: usize,
    roofed: usize,
}

/// A space, and a smaller one that overlaps it.
struct Overlap {
    whole: DrawnId,
    part: DrawnId,
    volume: f64,
}

impl Evidence<'_> {
    /// For each drawn space, why it is no zone, if it is none. `can_generate` says that rooms can be had without it.
    pub fn no_zones(
        &self,
        drawn: &IndexSlice<DrawnId, [Drawn]>,
        overlaps: &[Clash<DrawnId>],
        tenancy: &Tenancy,
        can_generate: bool,
    ) -> Verdicts {
        if drawn.is_empty() {
            return Verdicts::new();
        }
        let lies = drawn.par_iter_enumerated().map(|(i, space)| self.lie(i, space, tenancy)).collect_indexed();
        let blocks = self.completeness(&lies);
        let is_roofless = |&i: &DrawnId| lies[i].open.top > ROOFLESS;
        let roofless: Vec<Bounds> = drawn.indices().filter(is_roofless).map(|i| drawn[i].shell.bounds()).collect();
        let outdoor = |(i, space): (DrawnId, &Drawn)| {
            let lie: &Lie = &lies[i];
            let is_in_loggia = tenancy.homes[i].is_some_and(|home| self.air.cavities[home].is_loggia);
            if is_in_loggia {
                Some(Verdict::loggia())
            } else {
                self.in_the_open(space, lie, &blocks[&lie.block], &roofless)
            }
        };
        let mut verdicts: Verdicts = drawn.iter_enumerated().map(outdoor).collect();
        let overlaps = ordered(overlaps, &lies, &verdicts);

        // An area is all that some models have, and then it serves as a zone.
        let design = &self.faceted.design;
        let rooms = drawn.indices().filter(|&i| verdicts[i].is_none() && !is_gross(design, drawn[i].product));
        let with_rooms: FxHashSet<Option<Block>> = rooms.map(|i| lies[i].block).collect();
        for (i, space) in drawn.iter_enumerated() {
            let block = lies[i].block;
            if verdicts[i].is_some() || !(with_rooms.contains(&block) || can_generate && blocks[&block].has_rooms) {
                continue;
            }
            let kind = design.traits(space.product).kind;
            let holds_others = overlaps.iter().any(|overlap| overlap.whole == i);
            let in_air = tenancy.in_air[i] / lies[i].volume;
            // A name alone removes no room.
            let is_gross = is_gross(design, space.product) && (kind == Some("GFA") || holds_others || in_air < NET);
            let reason = if is_gross {
                "is a gross area"
            } else if kind == Some("COMPLEX") && holds_others {
                "is a group of other spaces"
            } else if in_air < BURIED {
                "lies within the fabric"
            } else {
                continue;
            };
            verdicts[i] = Some(Verdict::new(Use::Area, reason, format!("{:.0} % of it is air", 100.0 * in_air)));
        }
        rule_out_repeats(&overlaps, &lies, &mut verdicts);
        verdicts
    }

    fn lie(&self, number: DrawnId, space: &Drawn, tenancy: &Tenancy) -> Lie {
        let volume = space.shell.volume();
        let indoors = tenancy.shares[number].iter().filter(|share| !self.air.cavities[share.cavity].is_loggia);
        let is_enclosed = indoors.map(|share| share.volume).sum::<f64>() >= MOSTLY * volume;
        Lie {
            volume,
            block: self.blocks.at(space.shell.points[0]),
            is_marked: is_marked_outdoor(&self.faceted.design, space.product),
            is_enclosed,
            open: if is_enclosed { Openness::default() } else { self.survey.openness(&space.shell) },
        }
    }

    fn completeness(&self, lies: &IndexVec<DrawnId, Lie>) -> FxHashMap<Option<Block>, Completeness> {
        let mut blocks = FxHashMap::<Option<Block>, Completeness>::default();
        for lie in lies {
            let block = blocks.entry(lie.block).or_default();
            if !lie.is_marked && lie.open.sides <= MOSTLY_OPEN {
                block.walled += 1;
                block.roofed += usize::from(lie.open.top <= ROOFLESS);
            }
        }
        for &point in self.air.cores.iter().filter_map(|core| core.first()) {
            blocks.entry(self.blocks.at(point)).or_default().has_rooms = true;
        }
        blocks
    }

    /// For a space that fabric does not enclose. `roofless` are the bounds of all that have no roof.
    fn in_the_open(&self, space: &Drawn, lie: &Lie, block: &Completeness, roofless: &[Bounds]) -> Option<Verdict> {
        if lie.is_enclosed {
            return None;
        }
        let Openness { sides, top } = lie.open;
        let evidence = format!("{:.0} % of its sides and {:.0} % of its top are open", 100.0 * sides, 100.0 * top);
        let outdoor = |reason| Some(Verdict::new(Use::Outdoor, reason, &evidence));
        let has_walls = block.walled > 0 || block.has_rooms;
        let has_roofs = 2 * block.roofed >= block.walled;
        if lie.is_marked {
            let open = if has_roofs { sides + top } else { sides };
            return if open > OPEN_IF_MARKED { outdoor("is marked as external and lies in the open") } else { None };
        }
        if has_walls && sides > MOSTLY_OPEN {
            return outdoor("is mostly open to the weather");
        }
        // With full walls, one storey and no window on it, it is a room whose roof was not drawn.
        // The head of a lift's shaft is often left undrawn.
        let is_lift = is_called(&self.faceted.design.items[space.product], RoomWord::Lift).is_some();
        let is_roofless = has_walls && has_roofs && top > ROOFLESS && !is_lift;
        if is_roofless && (sides > PARTLY_OPEN || self.is_looked_onto(space) || is_stacked(space, roofless)) {
            return outdoor("is open to the sky");
        }
        (sides > PARTLY_OPEN && self.is_looked_onto(space)).then(Verdict::loggia)
    }

    /// Whether a room has a window on it.
    fn is_looked_onto(&self, space: &Drawn) -> bool {
        let holds = |point: V3| space.cells.iter().any(|cell| cell.distance(point) < NEAR_WINDOW);
        self.passages.iter().any(|passage| {
            let filler = self.faceted.building.openings[passage.opening].filler;
            let is_window = filler.is_some_and(|product| !self.faceted.design.items[product].is_door());
            let [a, b] = passage.ends;
            is_window && a.room != b.room && (a.room.is_some() && holds(b.point) || b.room.is_some() && holds(a.point))
        })
    }
}

/// Whether one of the others lies right over a space or under it, as the storeys of a court do.
fn is_stacked(space: &Drawn, others: &[Bounds]) -> bool {
    let own = space.shell.bounds();
    others.iter().any(|other| {
        let offset = other.centre() - own.centre();
        let gap = offset.z.abs() - (own.size().z + other.size().z) / 2.0;
        offset.xy().norm() < HEADROOM / 2.0 && gap.abs() < HEADROOM / 2.0
    })
}

/// The overlaps of spaces that may still be zones, by the size of their wholes. Of two copies, the later is the whole.
fn ordered(clashes: &[Clash<DrawnId>], lies: &IndexVec<DrawnId, Lie>, verdicts: &Verdicts) -> Vec<Overlap> {
    let rank = |i: DrawnId| ((lies[i].volume * 1e3).round() as i64, i);
    let mut overlaps = Vec::new();
    for clash in clashes.iter().filter(|clash| clash.volume > TOUCHING) {
        let mut pair = clash.between;
        pair.sort_by_key(|&i| Reverse(rank(i)));
        let [whole, part] = pair;
        if verdicts[whole].is_none() && verdicts[part].is_none() {
            overlaps.push(Overlap { whole, part, volume: clash.volume });
        }
    }
    overlaps.sort_by_key(|overlap| rank(overlap.whole));
    overlaps
}

/// A space that others mostly fill gives way to them. Otherwise it stays, and those that lie within it give way.
fn rule_out_repeats(overlaps: &[Overlap], lies: &IndexVec<DrawnId, Lie>, verdicts: &mut Verdicts) {
    let repeats =
        |volume: f64| Some(Verdict::new(Use::Area, "repeats other spaces", format!("it shares {volume:.1} m3")));
    for same in overlaps.chunk_by(|a, b| a.whole == b.whole) {
        let whole = same[0].whole;
        if verdicts[whole].is_some() {
            continue;
        }
        let parts: Vec<&Overlap> = same.iter().filter(|overlap| verdicts[overlap.part].is_none()).collect();
        let shared: f64 = parts.iter().map(|overlap| overlap.volume).sum();
        if shared > MOSTLY * lies[whole].volume {
            verdicts[whole] = repeats(shared);
            continue;
        }
        for overlap in parts.iter().filter(|overlap| overlap.volume > WITHIN * lies[overlap.part].volume) {
            verdicts[overlap.part] = repeats(overlap.volume);
        }
    }
}
