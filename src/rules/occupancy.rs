//! The programme that a room's name suggests. A hall or a kitchen is used as the building round it is, so that comes first.

use std::collections::BTreeMap;

use crate::{
    ifc::space::{Space, Use},
    input::vocabulary::{ROOMS, RoomWord},
};

/// A home's study is no larger, in square metres.
const LARGEST_STUDY: f64 = 25.0;

/// What a building, or one storey of it, is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Occupancy {
    Home,
    Work,
}

/// The heated rooms that have one name.
#[derive(Default)]
pub struct Namesakes {
    pub programme: Option<&'static str>,
    pub count: usize,
    pub floor_area: f64,
    /// The part of that which lies among homes.
    at_home: f64,
}

pub struct Suggestions<'a> {
    pub building: Occupancy,
    /// Rooms with no name of their own are under none.
    pub by_name: BTreeMap<Option<&'a str>, Namesakes>,
}

/// The word of a name that has a programme.
pub fn word(name: &str) -> Option<RoomWord> {
    let mut words = ROOMS.find(name).into_iter().map(|found| found.meaning);
    words.find(|&word| programme(word, Occupancy::Work, 0.0).is_some())
}

/// The name that says what a space is for.
fn telling_name(space: &Space) -> Option<&str> {
    space.namesake?;
    let names = || {
        [&space.long_name, &space.name].into_iter().flatten().map(|name| name.trim()).filter(|name| !name.is_empty())
    };
    names().find(|name| word(name).is_some()).or(names().next())
}

fn programme(word: RoomWord, around: Occupancy, floor_area: f64) -> Option<&'static str> {
    use RoomWord::*;
    let is_home = around == Occupancy::Home;
    Some(match word {
        Bedroom => "bedroom",
        Bathroom => "bathroom",
        Office if is_home && floor_area < LARGEST_STUDY => "dwelling",
        Dwelling | Lounge | Kitchen | Toilet | Corridor | Lift if is_home => "dwelling",
        Dwelling => "dwelling",
        Toilet => "toilet",
        Kitchen => "kitchen",
        Lounge | Meeting => "meeting",
        Classroom => "classroom",
        Office => "office",
        Retail => "retail",
        Corridor | Lift => "corridor",
        Plant => "plant",
        Store => "store",
        Unheated | Garage | Void | Cold | Basement | Outdoor | GrossArea | Room => return None,
    })
}

/// The floor that speaks for a home, less that which speaks for a place of work.
fn homeliness(word: Option<RoomWord>, floor_area: f64) -> f64 {
    use RoomWord::*;
    match word {
        Some(Bedroom | Dwelling) => floor_area,
        Some(Office | Meeting | Classroom | Retail) => -floor_area,
        _ => 0.0,
    }
}

impl Occupancy {
    fn of(homeliness: f64) -> Option<Self> {
        (homeliness != 0.0).then_some(if homeliness > 0.0 { Self::Home } else { Self::Work })
    }
}

pub fn suggest<'a>(spaces: impl Iterator<Item = &'a Space>) -> Suggestions<'a> {
    let rooms = spaces.filter(|space| space.purpose == Use::Room);
    let rooms: Vec<(&Space, Option<&str>)> = rooms.map(|space| (space, telling_name(space))).collect();
    let mut storeys = BTreeMap::<Option<usize>, f64>::new();
    let mut has_bath_or_lounge = false;
    for &(space, name) in &rooms {
        let word = name.and_then(word);
        *storeys.entry(space.storey).or_default() += homeliness(word, space.floor_area);
        has_bath_or_lounge |= matches!(word, Some(RoomWord::Bathroom | RoomWord::Lounge));
    }
    let by_default = if has_bath_or_lounge { Occupancy::Home } else { Occupancy::Work };
    let building = Occupancy::of(storeys.values().sum()).unwrap_or(by_default);

    let mut by_name = BTreeMap::<Option<&str>, Namesakes>::new();
    for (space, name) in rooms {
        // Shops may have flats over them, but a study does not make a storey of a house an office.
        let own = storeys[&space.storey];
        let around = Occupancy::of(own).filter(|_| own.abs() > LARGEST_STUDY).unwrap_or(building);
        let namesakes = by_name.entry(name).or_default();
        namesakes.count += 1;
        namesakes.floor_area += space.floor_area;
        if around == Occupancy::Home {
            namesakes.at_home += space.floor_area;
        }
    }
    for (name, own) in &mut by_name {
        let around = if 2.0 * own.at_home > own.floor_area { Occupancy::Home } else { Occupancy::Work };
        let floor_area = own.floor_area / own.count as f64;
        own.programme = name.and_then(word).and_then(|word| programme(word, around, floor_area));
    }
    Suggestions { building, by_name }
}
