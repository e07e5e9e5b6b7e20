//! What each opening leads from and to.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Air, ShapedAir, earth};
use crate::{
    building::{Building, MEAN_HEADROOM, Mouth, Opening, Sight},
    geometry::{Polygon, V3, range, tolerance::DRAFTING},
    ids::CavityId,
};

/// Linings and further leaves are looked through up to this deep.
const STEPS: [f64; 5] = [0.02, 0.1, 0.2, 0.35, 0.6];
/// An opening with this share of the plan on both sides is a part of a shaft.
const SHAFT: f64 = 0.6;

/// A bay or an alcove is shallower than this, and its opening has the same share of its width and height.
const DEEPEST_BAY: f64 = 1.5;

pub struct Passage {
    pub opening: usize,
    pub is_filled: bool,
    pub mouth: Mouth,
    /// Behind it and in front. The outside is no room.
    pub ends: [End<Option<CavityId>>; 2],
}

/// An opening with nothing in it. It is left uncut, and is a way for the weather all the same.
pub struct Unfilled<'a> {
    pub opening: &'a Opening,
    pub mouth: Mouth,
    /// What nothing else closes of it.
    pub area: f64,
    /// It is a hole in a slab with nothing under it.
    pub is_on_earth: bool,
}

pub fn unfilled<'a>(sight: &Sight<'a>) -> Vec<Unfilled<'a>> {
    let measure = |opening: &'a Opening| {
        if opening.filler.is_some() {
            return None;
        }
        let mouth = opening.mouth?;
        let area = sight.open_area(opening);
        let is_on_earth = earth::lies_on(mouth.centre, mouth.normal, sight);
        (area > 0.0).then_some(Unfilled { opening, mouth, area, is_on_earth })
    };
    sight.building.openings.par_iter().filter_map(measure).collect()
}

/// The air on one side of an opening.
#[derive(Clone, Copy)]
pub struct End<Room> {
    pub point: V3,
    pub room: Room,
}

/// Behind a mouth and in front of it, the nearest point at which `room_at` finds something.
pub fn ends<Room>(mouth: &Mouth, room_at: impl Fn(V3) -> Option<Room>) -> Option<[End<Room>; 2]> {
    let end = |sign: f64| {
        let mut points = STEPS.iter().map(|step| mouth.centre + mouth.normal * (sign * (mouth.depth / 2.0 + step)));
        points.find_map(|point| Some(End { point, room: room_at(point)? }))
    };
    Some([end(-1.0)?, end(1.0)?])
}

/// Those that have a room or the outside at both ends.
pub fn passages(building: &Building, air: &Air) -> Vec<Passage> {
    let room_at = |point: V3| {
        let cavity = air.cavity_of(air.tree().locate(point)?);
        cavity.is_none_or(|cavity| air.cavities[cavity].is_room).then_some(cavity)
    };
    let passage = |(opening, own): (usize, &Opening)| {
        let mouth = own.mouth?;
        Some(Passage { opening, is_filled: own.filler.is_some(), mouth, ends: ends(&mouth, room_at)? })
    };
    building.openings.par_iter().enumerate().filter_map(passage).collect()
}

/// The unfilled openings that part no two rooms: before a bay, under a dormer or a skylight's kerb, and along a shaft.
pub(super) fn within_rooms(air: &ShapedAir, passages: &[Passage]) -> Vec<usize> {
    let mut inner_ways = FxHashMap::<CavityId, usize>::default();
    for rooms in passages.iter().filter_map(Passage::rooms) {
        rooms.into_iter().for_each(|room| *inner_ways.entry(room).or_default() += 1);
    }
    let is_before_bay = |passage: &&Passage| {
        let Some(rooms) = passage.rooms() else { return false };
        let is_bay = |room: CavityId| inner_ways[&room] == 1 && is_bay(air, room, &passage.mouth);
        rooms.iter().all(|&room| !air.cavities[room].is_loggia) && rooms.into_iter().any(is_bay)
    };
    let bays = passages
        .par_iter()
        .filter(|passage| !passage.is_filled && passage.is_upright())
        .filter(is_before_bay)
        .map(|passage| passage.opening);
    let mut openings: Vec<usize> = bays.chain(within_floors(air, passages)).collect();
    openings.sort_unstable();
    openings
}

impl Passage {
    fn is_upright(&self) -> bool {
        self.mouth.normal.z.abs() < 0.2
    }

    /// The room below and the room above, if it leads from one to another.
    fn rooms(&self) -> Option<[CavityId; 2]> {
        let [a, b] = self.ends;
        let rooms = if a.point.z < b.point.z { [a.room?, b.room?] } else { [b.room?, a.room?] };
        (a.room != b.room).then_some(rooms)
    }
}

fn is_bay(air: &ShapedAir, room: CavityId, mouth: &Mouth) -> bool {
    let volume = air.cavities[room].volume;
    let facing = |face: &Polygon| face.plane.normal.dot(&mouth.normal).max(0.0) * face.area();
    volume < DEEPEST_BAY * mouth.area / SHAFT && {
        let section: f64 = air.skin(room).iter().map(facing).sum();
        mouth.area > SHAFT * section && volume < DEEPEST_BAY * section
    }
}

/// The plan and the heights of a room.
struct Extent {
    plan: f64,
    bottom: f64,
    top: f64,
}

fn within_floors(air: &ShapedAir, passages: &[Passage]) -> Vec<usize> {
    let holes = || passages.iter().filter(|passage| !passage.is_filled && !passage.is_upright());
    let measure = |room: CavityId| {
        let skin = air.skin(room);
        let plan: f64 = skin.iter().map(Polygon::plan_area).sum();
        let (bottom, top) = range(skin.iter().flat_map(|polygon| &polygon.points).map(|point| point.z));
        (room, Extent { plan, bottom, top })
    };
    let concerned: FxHashSet<CavityId> = holes().filter_map(Passage::rooms).flatten().collect();
    let extents: FxHashMap<_, _> = concerned.into_par_iter().map(measure).collect();
    let joins = |passage: &&Passage| {
        let Some([lower, upper]) = passage.rooms() else { return false };
        let [below, above] = [&extents[&lower], &extents[&upper]];
        let hole = passage.mouth.area * passage.mouth.normal.z.abs();
        // A stair's well is as open as a shaft, but its rooms are on two storeys unless it is narrow.
        let is_shaft = hole > SHAFT * below.plan && hole < 8.0 || above.bottom < below.top - DRAFTING;
        hole > SHAFT * above.plan && (air.cavities[upper].volume < MEAN_HEADROOM * above.plan || is_shaft)
    };
    holes().filter(joins).map(|passage| passage.opening).collect()
}
