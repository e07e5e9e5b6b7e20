//! What each space is for. `docs/meaning.md` gives the rules.
//!
//! Whether enclosed air is indoors has been decided by ASG. [`drawn`] rules out the drawn spaces that are no zones,
//! [`zones`] tells rooms from voids and unheated spaces, and [`overrides`] gives the user the last word.

mod access;
mod drawn;
mod overrides;
mod signs;
mod zones;

use ifc_bem_algorithms::{
    asg::{
        Air,
        passages::Passage,
        shelter::{Mark, MarkedCell, Marks},
        survey::Survey,
    },
    building::{Blocks, Fabric},
    ids::ProductId,
};

use access::Accesses;
pub use overrides::Overrides;
pub use zones::Candidate;

use crate::{
    ifc::{
        faceted::Faceted,
        read::{Design, Item},
        space::Use,
    },
    input::vocabulary::{Found, ROOMS, RoomWord},
};

#[derive(Clone)]
pub struct Verdict {
    pub purpose: Use,
    /// The end of a sentence that begins with the space.
    pub reason: &'static str,
    /// The word that was read, or the value that was measured.
    pub evidence: String,
    /// The evidence is thin or divided.
    pub is_guess: bool,
}

impl Verdict {
    pub fn new(purpose: Use, reason: &'static str, evidence: impl Into<String>) -> Self {
        Self { purpose, reason, evidence: evidence.into(), is_guess: false }
    }

    fn loggia() -> Self {
        Self::new(Use::Outdoor, "is a loggia or a porch", "its air is open to the weather")
    }
}

/// What the rules look at.
pub struct Evidence<'a> {
    faceted: &'a Faceted,
    air: &'a Air,
    survey: &'a Survey<'a>,
    passages: &'a [Passage],
    blocks: &'a Blocks,
    fabric: &'a Fabric,
    accesses: Accesses,
    /// The architect has drawn spaces. What an earlier run generated does not count.
    draws_rooms: bool,
}

impl<'a> Evidence<'a> {
    pub fn new(
        faceted: &'a Faceted,
        air: &'a Air,
        survey: &'a Survey<'a>,
        passages: &'a [Passage],
        blocks: &'a Blocks,
        fabric: &'a Fabric,
    ) -> Self {
        let accesses = Accesses::new(faceted, air, passages);
        let is_room =
            |product: ProductId| !faceted.design.items[product].is_ours && !is_gross(&faceted.design, product);
        let draws_rooms = faceted.building.spaces.iter().any(|space| is_room(space.product));
        Self { faceted, air, survey, passages, blocks, fabric, accesses, draws_rooms }
    }
}

/// What the drawn spaces say of the air that they hold. A gross area says nothing.
pub fn marks(faceted: &Faceted) -> Marks<'_> {
    let mut cells = Vec::new();
    for space in faceted.building.spaces.iter().filter(|space| !is_gross(&faceted.design, space.product)) {
        let mark = if is_marked_outdoor(&faceted.design, space.product) { Mark::Outdoor } else { Mark::Room };
        cells.extend(space.cells.iter().map(|cell| MarkedCell { cell, mark }));
    }
    Marks::new(cells)
}

pub fn is_marked_outdoor(design: &Design, product: ProductId) -> bool {
    let item = &design.items[product];
    let traits = design.traits(product);
    item.is_outdoor
        || traits.kind == Some("EXTERNAL")
        || traits.is_external == Some(true)
        || is_called(item, RoomWord::Outdoor).is_some()
}

fn is_gross(design: &Design, product: ProductId) -> bool {
    design.traits(product).kind == Some("GFA") || is_called(&design.items[product], RoomWord::GrossArea).is_some()
}

/// What the names of a space say, the meaning that counts most first.
pub fn words(item: &Item) -> Vec<Found<RoomWord>> {
    let mut words: Vec<_> =
        [&item.name, &item.long_name].into_iter().flatten().flat_map(|name| ROOMS.find(name)).collect();
    words.sort_by_key(|found| found.meaning);
    words
}

/// The word that gives a space a meaning, unless another says that people use it: a parking attendant's office is no
/// car park, and a terrace room no terrace.
fn is_called(item: &Item, meaning: RoomWord) -> Option<&'static str> {
    let words = words(item);
    let contradicts = |other: RoomWord| match other {
        _ if matches!(meaning, RoomWord::Unheated | RoomWord::Lift) => false,
        RoomWord::Room => meaning != RoomWord::Garage,
        RoomWord::Plant | RoomWord::Store => meaning == RoomWord::GrossArea,
        // "Stair balcony" and "entrance porch" say whose it is.
        RoomWord::Corridor => meaning != RoomWord::Outdoor,
        other => (RoomWord::Bathroom..=RoomWord::Retail).contains(&other),
    };
    let own = words.iter().find(|found| found.meaning == meaning)?;
    (!words.iter().any(|found| contradicts(found.meaning))).then_some(own.word)
}
