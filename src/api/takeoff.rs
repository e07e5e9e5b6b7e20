//! The tables of a take-off.

use std::str::FromStr;

use crate::Error;

/// A sheet of the workbook, and what one CSV file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TakeoffTable {
    /// The envelope's areas and lengths, by role and direction.
    Summary,
    /// A row for each room.
    Rooms,
    /// A row for each surface of each room.
    Surfaces,
    /// A row for each door and window of each room.
    Openings,
    /// A row for each line where a heat bridge lies.
    Junctions,
    /// The thermal envelope by role, direction and construction, and its junctions. Its columns add up to the building's.
    Envelope,
    /// A row for each dwelling or tenancy.
    Units,
}

impl TakeoffTable {
    pub(crate) const ALL: [Self; 7] =
        [Self::Summary, Self::Rooms, Self::Surfaces, Self::Openings, Self::Junctions, Self::Envelope, Self::Units];

    /// That of its sheet, which `--table` takes too.
    pub fn name(self) -> &'static str {
        ["summary", "rooms", "surfaces", "openings", "junctions", "envelope", "units"][self as usize]
    }
}

impl FromStr for TakeoffTable {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|table| table.name() == name).ok_or_else(|| Error::Option {
            name: "--table",
            expected: format!("one of {}", Self::ALL.map(Self::name).join(", ")),
        })
    }
}
