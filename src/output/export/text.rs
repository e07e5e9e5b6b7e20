//! What the text formats share: numbers, coordinates, and writing in batches.

use std::{
    fmt::{self, Display, Write},
    io,
    ops::Range,
};

use ifc_bem_algorithms::geometry::{Frame, V2, V3, min_by, ring};
use rayon::prelude::*;

use crate::{
    ifc::write::Real,
    stages::energy::{EnergyModel, Room, Surface},
};

/// A number with six decimals at most, and one at least.
#[derive(Clone, Copy)]
pub struct Number(pub f64);

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self(value) = *self;
        Real::new(value, 6).fmt(f)?;
        if (value.abs() * 1e6).round() % 1e6 == 0.0 { f.write_char('0') } else { Ok(()) }
    }
}

/// With commas between them.
pub fn listed(numbers: &[f64]) -> String {
    numbers.iter().map(|number| Number(*number).to_string()).collect::<Vec<_>>().join(", ")
}

/// The items whose text is in memory together.
const BATCH: usize = 512;

/// Writes the text of each item, which is made on all threads while the batch before it is written.
pub fn each<T: Sync>(
    file: &mut dyn io::Write,
    items: &[T],
    write: impl Fn(&mut String, &T) -> fmt::Result + Sync,
) -> io::Result<()> {
    in_batches(items, |item| made(|text| write(text, item)), |text| file.write_all(text.as_bytes()))
}

/// Makes something of each item on all threads, while those of the batch before are taken in their order.
pub fn in_batches<T: Sync, Made: Send, E>(
    items: &[T],
    make: impl Fn(&T) -> Made + Sync,
    mut take: impl FnMut(Made) -> Result<(), E>,
) -> Result<(), E> {
    let mut next = Vec::new();
    for batch in items.chunks(BATCH) {
        let ready = std::mem::take(&mut next);
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| next = batch.par_iter().map(&make).collect());
            ready.into_iter().try_for_each(&mut take)
        })?;
    }
    next.into_iter().try_for_each(take)
}

/// Writes one text.
pub fn once(file: &mut dyn io::Write, write: impl FnOnce(&mut String) -> fmt::Result) -> io::Result<()> {
    file.write_all(made(write).as_bytes())
}

fn made(write: impl FnOnce(&mut String) -> fmt::Result) -> String {
    let mut text = String::new();
    // Writing to a string does not fail.
    let _ = write(&mut text);
    text
}

/// A ring that begins at its upper left corner, seen from outside.
fn from_upper_left(points: &[V2]) -> Vec<V2> {
    let corner = ring::rectangle_about(points, 0.0)[3];
    let first = min_by(0..points.len(), |&i| (points[i] - corner).norm()).unwrap_or(0);
    [&points[first..], &points[..first]].concat()
}

/// The map from local coordinates to those written. Where a format has no north, the model is turned so that it is +Y.
pub fn frame(model: &EnergyModel, turns_north: bool) -> Frame {
    let design = model.design;
    let turn = if turns_north { -model.compass.north.to_radians() } else { 0.0 };
    Frame::turn(turn).then(&Frame::at(design.origin - model.offset))
}

/// A room, and the position of its zone.
pub struct Member<'a> {
    pub room: &'a Room,
    pub zone: usize,
}

/// All rooms, in the order of their zones.
pub fn members<'a>(model: &'a EnergyModel) -> Vec<Member<'a>> {
    let mut members = Vec::new();
    for (zone, own) in model.zones.iter().enumerate() {
        members.extend(own.rooms.iter().map(|&room| Member { room: &model.rooms[room], zone }));
    }
    members
}

/// A ring of a surface as it is written, from its upper left corner.
pub fn corners(frame: &Frame, surface: &Surface, ring: &[V2]) -> Vec<V3> {
    from_upper_left(ring).iter().map(|point| frame.point(surface.basis.lift(*point))).collect()
}

/// Text from the file, fit for a comment of one line.
pub fn one_line(text: &str) -> String {
    text.chars().take(100).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// Hours of a day that have one value.
pub struct Period {
    pub hours: Range<usize>,
    pub value: f64,
}

pub fn periods(day: &[f64; 24]) -> impl Iterator<Item = Period> {
    let mut end = 0;
    day.chunk_by(|a, b| a == b).map(move |same| {
        end += same.len();
        Period { hours: end - same.len()..end, value: same[0] }
    })
}
