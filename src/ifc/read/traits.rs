//! What properties and types say of a product's purpose. A value on the occurrence counts before one on its type.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::properties;
use crate::{
    ifc::step::{Entity, File, Value},
    input::vocabulary::{PROPERTIES, PropertyWord, ROOMS, RoomWord, STATUSES, StatusWord},
};

#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    pub is_external: Option<bool>,
    pub is_demolished: Option<bool>,
    pub is_conditioned: Option<bool>,
    /// Of a storey.
    pub is_entrance: Option<bool>,
    pub is_above_ground: Option<bool>,
    /// The share of a door or a panel that is glass.
    pub glazed_share: Option<f64>,
    /// The predefined type, if it is one that matters.
    pub kind: Option<&'static str>,
}

const KINDS: [&str; 5] = ["EXTERNAL", "GFA", "PARKING", "BASESLAB", "TERRAIN"];

/// The properties that matter.
#[derive(Clone, Copy)]
enum Property {
    IsExternal,
    EntranceLevel,
    AboveGround,
    GlazingAreaFraction,
    /// Each program has its own names for these.
    Worded(PropertyWord),
}

impl Property {
    fn named(name: &str) -> Option<Self> {
        match name {
            "IsExternal" => Some(Self::IsExternal),
            "EntranceLevel" => Some(Self::EntranceLevel),
            "AboveGround" => Some(Self::AboveGround),
            "GlazingAreaFraction" => Some(Self::GlazingAreaFraction),
            // A status shows by its value. Any value of the others counts, so "Pen for demolition" must not pass for one.
            _ => PROPERTIES
                .whole_meaning(name)
                .or(PROPERTIES.word_for(PropertyWord::Status, [name]).and(Some(PropertyWord::Status)))
                .map(Self::Worded),
        }
    }
}

impl Traits {
    fn or(self, other: Self) -> Self {
        Self {
            is_external: self.is_external.or(other.is_external),
            is_demolished: self.is_demolished.max(other.is_demolished),
            is_conditioned: self.is_conditioned.or(other.is_conditioned),
            is_entrance: self.is_entrance.or(other.is_entrance),
            is_above_ground: self.is_above_ground.or(other.is_above_ground),
            glazed_share: self.glazed_share.or(other.glazed_share),
            kind: self.kind.or(other.kind),
        }
    }

    /// `raw` is the record's text, in which a truth value is plain to see however it is typed.
    fn of_property(kind: Property, property: &Entity, raw: &[u8]) -> Option<Self> {
        let has = |word: &[u8]| memchr::memmem::find(raw, word).is_some();
        let flag = (has(b".T.") || has(b".F.")).then(|| has(b".T."));
        let listed = property.list(2).iter().filter_map(Value::text);
        let texts: Vec<String> =
            property.text(2).into_iter().chain(listed).filter(|text| !text.trim().is_empty()).collect();
        let says = |word: StatusWord| STATUSES.word_for(word, texts.iter().map(String::as_str)).is_some();
        let none = Self::default();
        Some(match kind {
            Property::IsExternal => Self { is_external: Some(flag?), ..none },
            Property::EntranceLevel => Self { is_entrance: Some(flag?), ..none },
            Property::AboveGround => Self { is_above_ground: Some(flag?), ..none },
            Property::GlazingAreaFraction => Self {
                glazed_share: Some(property.number(2).ok().filter(|share| (0.0..=1.0).contains(share))?),
                ..none
            },
            Property::Worded(PropertyWord::Status) if says(StatusWord::Demolished) => {
                Self { is_demolished: Some(true), ..none }
            }
            Property::Worded(PropertyWord::Status) => return None,
            // It names the phase in which the product goes.
            Property::Worded(PropertyWord::Demolition) => {
                Self { is_demolished: Some(flag.unwrap_or(!texts.is_empty() && !says(StatusWord::None))), ..none }
            }
            Property::Worded(PropertyWord::Conditioning) => {
                let is_unheated = ROOMS.word_for(RoomWord::Unheated, texts.iter().map(String::as_str)).is_some();
                let worded = (!texts.is_empty()).then(|| !is_unheated && !says(StatusWord::None));
                Self { is_conditioned: Some(flag.or(worded)?), ..none }
            }
            Property::Worded(_) => return None,
        })
    }

    /// By the id of the product. The few properties that matter are found first, and then who refers to them.
    pub fn read_all(file: &File) -> FxHashMap<u64, Self> {
        let records = |wanted: fn(&str) -> bool| file.positions(wanted).into_par_iter().map(|i| &file.records[i]);
        let values = properties::by_name(file, Property::named, |kind, record| {
            Self::of_property(kind, &file.decode(record).ok()?, file.arguments(record))
        });
        let holders = |wanted: fn(&str) -> bool, of: &FxHashMap<u64, Self>| file.holders(wanted, of, Self::or);
        let sets: FxHashMap<u64, Self> = holders(|kind| kind == "IFCPROPERTYSET", &values).into_iter().collect();
        let has_kind =
            |kind: &str| ["IFCSPACE", "IFCSLAB", "IFCGEOGRAPHICELEMENT"].iter().any(|stem| kind.starts_with(stem));
        let kinds = file.positions(has_kind).into_par_iter().filter_map(|i| {
            let entity = file.decode(&file.records[i]).ok()?;
            let kind = KINDS.into_iter().find(|name| (8..10).any(|index| entity.is(index, name)));
            let kind = kind.or((entity.kind == "IFCSPACE" && entity.is(8, "COMPLEX")).then_some("COMPLEX"))?;
            Some((entity.id, Self { kind: Some(kind), ..Self::default() }))
        });
        let mut found: FxHashMap<u64, Self> = kinds.collect();
        let give = |found: &mut FxHashMap<u64, Self>, id: u64, traits: Self| {
            found.entry(id).and_modify(|old| *old = old.or(traits)).or_insert(traits);
        };
        let hand_on = |found: &mut FxHashMap<u64, Self>, relations: Vec<(u64, Self)>| {
            for (id, traits) in relations {
                let Ok(relation) = file.get(id) else { continue };
                for product in relation.references(4) {
                    give(found, product, traits);
                }
            }
        };
        hand_on(&mut found, holders(|kind| kind == "IFCRELDEFINESBYPROPERTIES", &sets));
        let is_type = |kind: &str| kind.ends_with("TYPE") && kind != "IFCRELDEFINESBYTYPE" || kind.ends_with("STYLE");
        for (id, traits) in holders(is_type, &sets) {
            give(&mut found, id, traits);
        }
        let typed = records(|kind| kind == "IFCRELDEFINESBYTYPE")
            .filter_map(|record| Some((record.id, *found.get(&file.references(record).last()?)?)));
        let typed = typed.collect();
        hand_on(&mut found, typed);
        found
    }
}
