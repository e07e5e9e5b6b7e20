//! The tables of the rooms, and of the dwellings that they add up to.

use super::Takeoff;
use crate::{
    ifc::space::Origin,
    output::table::{Cell, Column, Table},
    rules::programmes::per_floor,
    stages::energy::{Place, books::Losses},
};

/// The columns of the units that add up.
pub const TOTALS: &[&str] = &[
    "floor area [m2]",
    "volume [m3]",
    "to outdoors [W/K]",
    "to earth [W/K]",
    "to unheated [W/K]",
    "air change [W/K]",
    "design heat load [W]",
    "heated floor [m2]",
];

impl Takeoff<'_> {
    pub(super) fn rooms(&self) -> Table<'_> {
        let model = &self.model;
        let mut zone_of = vec![""; model.rooms.len()];
        for zone in &model.zones {
            zone.rooms.iter().for_each(|&room| zone_of[room] = &zone.name);
        }
        let space = |room: usize| model.rooms[room].space;
        let programme = |room: usize| model.operations[room].programme.as_ref();
        let columns: &[Column<usize>] = &[
            ("storey", &|&room| self.storey(space(room))),
            ("room", &|&room| self.title(space(room))),
            ("GlobalId", &|&room| self.global_id(space(room))),
            ("use", &|&room| self.use_of(space(room))),
            ("zone", &|&room| zone_of[room].into()),
            ("programme", &|&room| programme(room).map(|own| own.name.as_str()).into()),
            ("floor area [m2]", &|&room| model.rooms[room].floor_area.into()),
            ("volume [m3]", &|&room| model.rooms[room].volume.into()),
            ("set point [°C]", &|&room| programme(room).map(|own| own.heating).into()),
            ("to outdoors [W/K]", &|&room| self.loss(&[room], |losses| losses.to_outdoors)),
            ("to earth [W/K]", &|&room| self.loss(&[room], |losses| losses.to_earth)),
            ("to unheated [W/K]", &|&room| self.loss(&[room], |losses| losses.to_unheated)),
            ("air change [W/K]", &|&room| model.books.rooms[room].by_air.into()),
            ("design heat load [W]", &|&room| self.watts(&[room]).into()),
            ("design heat load [W/m2]", &|&room| self.watts_per_floor(&[room]).into()),
            ("unit", &|&room| model.operations[room].unit.as_deref().into()),
        ];
        let mut rooms = Vec::from_iter(0..model.rooms.len());
        rooms.sort_by_key(|&room| {
            let own = &model.spaces[space(room)];
            // Generated rooms are numbered in their order, but drawn ones stand in that of their GlobalIds.
            let drawn_title = (own.origin != Origin::Generated).then(|| &self.titles[space(room)]);
            (own.storey, drawn_title.is_none(), drawn_title)
        });
        Table::of(&rooms, columns)
    }

    /// The rooms that are in no unit make a last row with no name, so that the columns add up to the building's.
    pub(super) fn units(&self) -> Table<'_> {
        let model = &self.model;
        let mut units = Vec::from_iter(model.units());
        units.sort_by_key(|(name, _)| name.is_none());
        let columns: &[Column<(Option<&str>, Vec<usize>)>] = &[
            ("unit", &|(name, _)| name.map(String::from).into()),
            ("floor area [m2]", &|(_, rooms)| sum(rooms, |room| Some(model.rooms[room].floor_area)).into()),
            ("volume [m3]", &|(_, rooms)| sum(rooms, |room| Some(model.rooms[room].volume)).into()),
            ("to outdoors [W/K]", &|(_, rooms)| self.loss(rooms, |losses| losses.to_outdoors)),
            ("to earth [W/K]", &|(_, rooms)| self.loss(rooms, |losses| losses.to_earth)),
            ("to unheated [W/K]", &|(_, rooms)| self.loss(rooms, |losses| losses.to_unheated)),
            ("air change [W/K]", &|(_, rooms)| sum(rooms, |room| model.books.rooms[room].by_air).into()),
            ("design heat load [W]", &|(_, rooms)| self.watts(rooms).into()),
            ("design heat load [W/m2]", &|(_, rooms)| self.watts_per_floor(rooms).into()),
            ("heated floor [m2]", &|(_, rooms)| self.heated_floor(rooms).into()),
        ];
        Table::of(&units, columns)
    }

    fn loss(&self, rooms: &[usize], part: fn(Losses) -> f64) -> Cell<'_> {
        sum(rooms, |room| self.model.books.rooms[room].losses.map(part)).into()
    }

    fn watts(&self, rooms: &[usize]) -> Option<f64> {
        sum(rooms, |room| Some(self.model.books.rooms[room].watts?.total()))
    }

    fn heated_floor(&self, rooms: &[usize]) -> Option<f64> {
        sum(rooms, |number| {
            let room = &self.model.rooms[number];
            (self.model.places[room.space] == Place::Heated).then_some(room.floor_area)
        })
    }

    fn watts_per_floor(&self, rooms: &[usize]) -> Option<f64> {
        per_floor(self.watts(rooms)?, self.heated_floor(rooms)?)
    }
}

/// None if no room has the figure.
fn sum(rooms: &[usize], figure: impl Fn(usize) -> Option<f64>) -> Option<f64> {
    rooms.iter().copied().filter_map(figure).reduce(|a, b| a + b)
}
