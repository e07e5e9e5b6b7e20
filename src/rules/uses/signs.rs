//! What speaks for each use of a space, and how much. `docs/meaning.md` sums it up.

use ifc_bem_algorithms::{
    building::{HEADROOM, MEAN_HEADROOM},
    geometry::tolerance::DRAFTING,
    geometry::{Shell, V3},
};

use super::{Candidate, Evidence, Verdict, access::Access, is_called, words};
use crate::{
    ifc::{read::Storey, space::Use},
    input::vocabulary::{ROOMS, RoomWord},
};

/// The weights. Each of the first three outweighs all that come after it.
const MARKED_HEATED: f64 = 1e4;
const NO_ROOM: f64 = 1e3;
const STATED: f64 = 1e2;
const STRONG: f64 = 5.0;
const FAIR: f64 = 3.0;
const SOME: f64 = 2.0;
const SLIGHT: f64 = 1.0;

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
/// Lower on average, undrawn air is no room, whatever leads into it.
const CRAWLING: f64 = 1.0;
/// A cavity that fills less of the box over its plan lies under a pitched roof.
const PITCHED: f64 = 0.55;
/// A space that fills less of its cavity does not show how high that is, or what leads into it.
const WHOLE: f64 = 0.7;
/// The weight of each metre that the mean height falls short of a room's.
const PER_METRE: f64 = 6.0;
/// Glass of this share of the floor is a full sign of a living room, and glass of the smaller share only airs a cellar.
const WELL_LIT: f64 = 0.15;
const CELLAR_LIGHT: f64 = 0.02;
/// A room for one to four cars, in square metres.
const GARAGE: std::ops::Range<f64> = 10.0..80.0;
/// A storey that lies this far under the building's zero is in the ground.
const SUNKEN: f64 = 1.8;

pub struct Sign {
    pub weight: f64,
    /// If it is the heaviest.
    pub verdict: Verdict,
}

impl Sign {
    fn new(weight: f64, purpose: Use, reason: &'static str, evidence: impl Into<String>) -> Self {
        Self { weight, verdict: Verdict::new(purpose, reason, evidence) }
    }
}

/// One space, while its signs are gathered.
struct Case<'a> {
    evidence: &'a Evidence<'a>,
    candidate: &'a Candidate<'a>,
    plan: f64,
    height: f64,
    mean_height: f64,
    /// It is most of its cavity.
    is_whole: bool,
    is_closed: bool,
    signs: Vec<Sign>,
}

impl Evidence<'_> {
    pub(super) fn signs(&self, candidate: &Candidate) -> Vec<Sign> {
        let &Candidate { shell, cavity, is_drawn, .. } = candidate;
        let plan = shell.floor_area();
        let volume = shell.volume();
        let mut case = Case {
            evidence: self,
            candidate,
            plan,
            height: shell.bounds().size().z,
            mean_height: volume / plan,
            is_whole: cavity.map_or(!is_drawn, |cavity| volume > WHOLE * self.air.cavities[cavity].volume),
            is_closed: cavity.is_some_and(|cavity| self.accesses.of[cavity].ways == 0),
            signs: Vec::new(),
        };
        case.read_shape();
        case.read_space();
        case.read_storey();
        if let Some(cavity) = cavity.filter(|_| case.is_whole) {
            case.read_openings(&self.accesses.of[cavity]);
        }
        case.signs
    }
}

impl<'a> Case<'a> {
    fn add(&mut self, weight: f64, purpose: Use, reason: &'static str, evidence: impl Into<String>) {
        self.signs.push(Sign::new(weight, purpose, reason, evidence));
    }

    fn speaks_for_room(&mut self, weight: f64) {
        self.add(weight, Use::Room, "is a room", "");
    }

    fn read_shape(&mut self) {
        let Self { plan, height, mean_height, is_closed, .. } = *self;
        let &Candidate { shell, namesake, is_drawn, .. } = self.candidate;
        // Most enclosed air is heated.
        self.speaks_for_room(FAIR);
        let mean = || format!("{mean_height:.2} m high on average");
        // It may be the air that drawn spaces leave over, or a ceiling void with a casing that runs down from it.
        if !is_drawn && mean_height < CRAWLING && (namesake.is_none() || !self.is_whole) {
            return self.add(NO_ROOM, Use::Void, "is too low to stand in", mean());
        }
        if !self.is_whole {
            return;
        }
        if height < HEADROOM - DRAFTING || is_closed && mean_height < MEAN_HEADROOM {
            self.add(NO_ROOM, Use::Void, "is too low to stand in", mean());
        } else if !is_drawn && is_closed && mean_height < PITCHED * height && self.is_over_room() {
            self.add(NO_ROOM, Use::Void, "is a closed attic", format!("{}, and no way in", mean()));
        } else if namesake.is_none() && is_closed && width(shell, plan) < NARROW {
            self.add(NO_ROOM, Use::Void, "is a shaft", format!("{:.2} m wide, and no way in", width(shell, plan)));
        } else if mean_height < MEAN_HEADROOM {
            self.add(PER_METRE * (LOWEST_ROOM - mean_height), Use::Void, "is too low to stand in", mean());
        }
    }

    /// What the architect says of it.
    fn read_space(&mut self) {
        let Some(product) = self.candidate.namesake else { return };
        let Self { plan, height, is_closed, .. } = *self;
        let design = &self.evidence.faceted.design;
        let item = &design.items[product];
        let traits = design.traits(product);
        // That it is drawn at all.
        self.speaks_for_room(FAIR);
        if words(item).iter().any(|found| (RoomWord::Bathroom..=RoomWord::Corridor).contains(&found.meaning)) {
            self.speaks_for_room(STRONG);
        }
        match traits.is_conditioned {
            Some(true) => self.add(MARKED_HEATED, Use::Room, "is marked as conditioned", "a property"),
            Some(false) => self.add(STATED, Use::Unheated, "is marked as unconditioned", "a property"),
            None => {}
        }
        if traits.kind == Some("PARKING") {
            self.add(STATED, Use::Unheated, "is a garage", "its type");
        }
        if let Some(word) = is_called(item, RoomWord::Unheated) {
            self.add(STATED, Use::Unheated, "is named as unheated", word);
        }
        if let Some(word) = is_called(item, RoomWord::Garage) {
            self.add(STATED, Use::Unheated, "is a garage", word);
        }
        let type_name = design.materials.type_name(item);
        if let Some(word) =
            [RoomWord::Garage, RoomWord::Unheated].into_iter().find_map(|own| ROOMS.word_for(own, type_name))
        {
            self.add(STRONG + FAIR, Use::Unheated, "is of a type that is named as a garage or as unheated", word);
        }
        if let Some(word) = is_called(item, RoomWord::Cold) {
            self.add(STRONG + SLIGHT, Use::Unheated, "is named as an attic or a shed", word);
        }
        if let Some(word) = is_called(item, RoomWord::Void)
            && (is_closed || plan < LARGEST_SHAFT || height < LOWEST_ROOM)
        {
            let evidence = format!("{word}, {plan:.1} m2 and {height:.1} m high");
            self.add(NO_ROOM, Use::Void, "is named as a shaft or a void", evidence);
        }
    }

    fn read_storey(&mut self) {
        let Some(storey) = self.storey() else { return };
        if let Some(word) = is_called(&storey.item, RoomWord::Garage) {
            self.add(STRONG, Use::Unheated, "lies in a storey that is named as a car park", word);
        } else if let Some(word) = is_called(&storey.item, RoomWord::Unheated) {
            self.add(STRONG + FAIR, Use::Unheated, "lies in a storey that is named as unheated", word);
        } else if let Some(word) = is_called(&storey.item, RoomWord::Void).filter(|_| self.height < LOWEST_ROOM) {
            self.add(STRONG, Use::Void, "lies in a storey that is named as a void", word);
        }
    }

    fn read_openings(&mut self, access: &Access) {
        let accesses = &self.evidence.accesses;
        let plan = self.plan;
        // A hall or a workshop that is the whole building has a wide door too.
        let is_annex = plan * self.mean_height < WHOLE * accesses.indoor_volume;
        let may_be_garage = plan > GARAGE.start && is_annex;
        if let Some(word) = access.car.filter(|_| may_be_garage) {
            self.add(FAIR + SLIGHT, Use::Unheated, "holds a car or its bay", word);
        }
        if let Some(door) = access.car_door.filter(|_| may_be_garage) {
            let by_size = if plan < GARAGE.end { STRONG } else { FAIR };
            let by_name = if door.word.is_some() { SOME } else { 0.0 };
            self.add(by_size + by_name, Use::Unheated, "has a door for a car", format!("{:.1} m wide", door.width));
        }
        self.speaks_for_room(FAIR * (access.glass / plan / WELL_LIT).min(1.0));
        if access.glass > CELLAR_LIGHT * plan || !accesses.has_glass() {
            return;
        }
        self.add(SLIGHT, Use::Unheated, "has no daylight", "no window");
        if let Some(width) = access.gateway.filter(|_| may_be_garage) {
            self.add(FAIR, Use::Unheated, "has a gateway for a car", format!("{width:.1} m wide"));
        }
        if self.is_in_cellar() {
            self.read_cellar(access);
        }
        if access.suite.has_glass || !accesses.has_doors {
            return;
        }
        // Under a drawn room it is the slab that is missing.
        let is_shed = self.candidate.namesake.is_none() && !self.has_floor();
        let stands_open = access.suite.has_open_doorway && !access.suite.has_door;
        match (is_shed, stands_open) {
            (true, true) => self.add(STRONG + SOME, Use::Outdoor, "is an open shed", "no floor, door or window"),
            (true, false) => self.add(FAIR + SLIGHT, Use::Unheated, "is a shed", "no floor and no window"),
            (false, true) => self.add(FAIR, Use::Unheated, "stands open", "a doorway, and no door or window"),
            (false, false) => {}
        }
    }

    /// Many basements are heated, so that lying in the ground only makes it a guess, and a second sign decides.
    fn read_cellar(&mut self, access: &Access) {
        let mut add =
            |weight: f64, evidence: &str| self.signs.push(Sign::new(weight, Use::Unheated, "is a cellar", evidence));
        if !access.suite.has_glass {
            add(SOME, "in the ground, with no window and no way in from the house");
        }
        if self.candidate.namesake.is_some() {
            return;
        }
        let faceted = self.evidence.faceted;
        let storey = self.candidate.storey.and_then(|number| faceted.design.project.storeys.get(number));
        if let Some(word) = storey.and_then(|storey| is_called(&storey.item, RoomWord::Store)) {
            add(FAIR, &format!("no window, and its storey is named {word}"));
        }
        if self.evidence.draws_rooms {
            add(FAIR, "in the ground, with no window and no space drawn");
        }
        if self.is_closed && self.plan < LARGEST_SHAFT && self.evidence.accesses.has_doors {
            add(FAIR, "in the ground, with no window and no way in");
        }
    }

    fn storey(&self) -> Option<&'a Storey> {
        self.evidence.faceted.design.project.storeys.get(self.candidate.storey?)
    }

    /// Whether it lies in the ground, at a level where no room has windows to speak of.
    fn is_in_cellar(&self) -> bool {
        let Some(storey) = self.storey() else { return false };
        let bounds = self.candidate.shell.bounds();
        let is_sunken = storey.elevation < -SUNKEN || is_called(&storey.item, RoomWord::Basement).is_some();
        // A stair goes on up into the house.
        is_sunken
            && bounds.high.z < storey.level + 2.0 * LOWEST_ROOM
            && self.evidence.accesses.glass_between(bounds.low.z, bounds.high.z) <= CELLAR_LIGHT * self.plan
    }

    /// A point of each face that it stands on, and the area of that.
    fn floors(&self) -> impl Iterator<Item = (V3, f64)> {
        let shell = self.candidate.shell;
        let floors = shell.faces.iter().filter(|face| face.plane.normal.z < -FLOOR).map(|face| shell.region(face));
        floors.map(|(basis, region)| (basis.lift(region.centre()), region.area()))
    }

    fn is_over_room(&self) -> bool {
        self.floors().any(|(point, _)| self.evidence.air.cavity_at(point - V3::z() * UNDER_FLOOR).is_some())
    }

    fn has_floor(&self) -> bool {
        let is_built = |point: V3| self.evidence.fabric.blocker(point + V3::z() * 0.01, -V3::z()).is_some();
        self.floors().filter(|&(point, _)| is_built(point)).map(|(_, area)| area).sum::<f64>() > self.plan / 2.0
    }
}

/// The shorter side of the rectangle that has a shell's plan and as much wall.
fn width(shell: &Shell, plan: f64) -> f64 {
    let walls: f64 = shell.faces.iter().map(|face| face.plane.normal.xy().norm() * shell.face_area(face)).sum();
    let half_perimeter = walls * plan / shell.volume() / 2.0;
    (half_perimeter - (half_perimeter.powi(2) - 4.0 * plan).max(0.0).sqrt()) / 2.0
}
