//! Tells heated rooms from voids and unheated spaces.

use ifc_bem_algorithms::{
    asg::{
        Air,
        passages::{HEADROOM, Passage, plan_area},
    },
    geometry::{Shell, V3},
    ids::{CavityId, IndexVec, ProductId, index_vec},
};

use super::{Evidence, Verdict, is_called};
use crate::{ifc::space::Use, input::vocabulary::RoomWord};

/// A space that is named as a shaft is one if its plan is smaller than this, or if it is closed or low. Two lifts
/// take 12 m2.
const LARGEST_SHAFT: f64 = 25.0;
/// The ceiling of a room that people use is higher than this.
const LOWEST_ROOM: f64 = 2.2;
/// A face is a floor if its normal points down by this much, and a room lies within this depth under it.
const FLOOR: f64 = 0.9;
const UNDER_FLOOR: f64 = 1.0;
/// An undrawn cavity with no way in that is narrower than this is a shaft, a void for pipes or a double skin.
const NARROW: f64 = 1.2;
/// The highest point of a space that is too low to use.
const LOW: f64 = 1.9;
/// The mean height under which an undrawn cavity is no room, though it has a way in.
const CRAWLING: f64 = 0.8;
/// A cavity that fills less of the box over its plan lies under a pitched roof.
const PITCHED: f64 = 0.55;
/// A space that fills less of its cavity does not show how high that is.
const WHOLE: f64 = 0.7;

/// The ways into a cavity.
#[derive(Clone, Copy, Default)]
pub(super) struct Access {
    /// Doors and windows, and unfilled openings to other rooms.
    ways: usize,
}

/// A space that is a zone, unless it is a loggia.
pub struct Candidate<'a> {
    pub shell: &'a Shell,
    pub cavity: Option<CavityId>,
    /// The drawn space that it is or succeeds.
    pub namesake: Option<ProductId>,
    pub is_drawn: bool,
}

impl Access {
    pub(super) fn of_cavities(air: &Air, passages: &[Passage]) -> IndexVec<CavityId, Self> {
        let mut access = index_vec![Self::default(); air.cavities.len()];
        for passage in passages {
            let [a, b] = passage.ends.map(|end| end.room);
            if a != b && (passage.is_filled || a.is_some() && b.is_some()) {
                for room in [a, b].into_iter().flatten() {
                    access[room].ways += 1;
                }
            }
        }
        access
    }
}

impl Evidence<'_> {
    pub fn zone(&self, candidate: &Candidate) -> Verdict {
        let design = &self.faceted.design;
        let traits = candidate.namesake.map(|product| design.traits(product)).unwrap_or_default();
        let is_called = |meaning: RoomWord| is_called(&design.items[candidate.namesake?], meaning);
        if !candidate.is_drawn && candidate.cavity.is_some_and(|cavity| self.air.cavities[cavity].is_loggia) {
            Verdict::loggia()
        } else if traits.is_conditioned == Some(true) {
            Verdict::new(Use::Room, "is marked as conditioned", "a property")
        } else if let Some(void) = self.void(candidate, is_called(RoomWord::Void)) {
            void
        } else if traits.is_conditioned == Some(false) {
            Verdict::new(Use::Unheated, "is marked as unconditioned", "a property")
        } else if traits.kind == Some("PARKING") {
            Verdict::new(Use::Unheated, "is a garage", "its type")
        } else if let Some(word) = is_called(RoomWord::Unheated) {
            Verdict::new(Use::Unheated, "is named as unheated", word)
        } else if let Some(word) = is_called(RoomWord::Garage) {
            Verdict::new(Use::Unheated, "is a garage", word)
        } else {
            Verdict::new(Use::Room, "is a room", "")
        }
    }

    /// `word` is the one that names it as a void.
    fn void(&self, candidate: &Candidate, word: Option<&str>) -> Option<Verdict> {
        let &Candidate { shell, cavity, namesake, is_drawn } = candidate;
        let plan = plan_area(shell);
        let volume = shell.volume();
        let height = shell.bounds().size().z;
        let is_closed = cavity.is_some_and(|cavity| self.access[cavity].ways == 0);
        let is_whole = cavity.map_or(!is_drawn, |cavity| volume > WHOLE * self.air.cavities[cavity].volume);
        let void = |reason, evidence: String| Some(Verdict::new(Use::Void, reason, evidence));
        // A ceiling void may have a casing for pipes that runs down from it, with a hatch.
        let lowest = if is_closed { HEADROOM } else { CRAWLING };
        if is_whole && (height < LOW || volume < lowest * plan && (is_closed || namesake.is_none())) {
            void("is too low to stand in", format!("{:.2} m high on average", volume / plan))
        } else if !is_drawn && is_whole && is_closed && volume < PITCHED * height * plan && self.is_over_room(shell) {
            void("is a closed attic", format!("{:.2} m high on average, and no way in", volume / plan))
        } else if namesake.is_none() && is_whole && is_closed && width(shell) < NARROW {
            void("is a shaft", format!("{:.2} m wide, and no way in", width(shell)))
        } else if is_closed || plan < LARGEST_SHAFT || height < LOWEST_ROOM {
            void("is named as a shaft or a void", format!("{}, {plan:.1} m2 and {height:.1} m high", word?))
        } else {
            None
        }
    }

    fn is_over_room(&self, shell: &Shell) -> bool {
        let mut floors = shell.faces.iter().filter(|face| face.plane.normal.z < -FLOOR).map(|face| shell.region(face));
        floors.any(|(basis, region)| self.air.cavity_at(basis.lift(region.centre()) - V3::z() * UNDER_FLOOR).is_some())
    }
}

/// The shorter side of the rectangle that has a shell's plan and as much wall.
fn width(shell: &Shell) -> f64 {
    let plan = plan_area(shell);
    let walls: f64 = shell.faces.iter().map(|face| face.plane.normal.xy().norm() * shell.face_area(face)).sum();
    let half_perimeter = walls * plan / shell.volume() / 2.0;
    (half_perimeter - (half_perimeter.powi(2) - 4.0 * plan).max(0.0).sqrt()) / 2.0
}
