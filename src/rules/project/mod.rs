//! Which rooms, surfaces and openings the rules of a project file are about, and what they then say of each.

pub mod elements;
pub mod openings;
pub mod patches;
pub mod programmes;
pub mod rooms;
pub mod surfaces;

use std::sync::atomic::{AtomicBool, Ordering};

use ifc_bem_algorithms::ids::{IndexSlice, IndexVec, SpaceId};
use rayon::prelude::*;

use crate::{
    Finding, FindingKind,
    ifc::{read::Design, space::Space},
    input::{
        pattern::{nearest, small},
        project::{ProjectFile, values::Patterns},
    },
};

fn all_small<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    names.into_iter().map(small).collect()
}

/// A key that a rule does not have holds.
fn holds(patterns: &Option<Patterns>, names: &[String]) -> bool {
    patterns.as_ref().is_none_or(|patterns| patterns.match_any(names))
}

fn holds_id(patterns: &Option<Patterns>, global_id: Option<&str>) -> bool {
    patterns.as_ref().is_none_or(|patterns| global_id.is_some_and(|id| patterns.match_id(id)))
}

fn storey_name<'a>(design: &'a Design, space: &Space) -> Option<&'a str> {
    design.project.storeys[space.storey?].item.name.as_deref()
}

/// What a room is called, in small letters.
struct RoomNames {
    own: Vec<String>,
    storey: Vec<String>,
}

impl RoomNames {
    fn new(design: &Design, space: &Space) -> Self {
        Self { own: space.names().map(|name| small(&name)).collect(), storey: all_small(storey_name(design, space)) }
    }
}

/// For each room, the numbers of the rules whose keys `room` and `storey` hold there. Faces then need no names of rooms.
fn rules_by_room(
    design: &Design,
    spaces: &IndexSlice<SpaceId, [Space]>,
    keys: &[[&Option<Patterns>; 2]],
) -> IndexVec<SpaceId, Vec<usize>> {
    let of_room = |space: &Space| {
        if keys.is_empty() {
            return Vec::new();
        }
        let names = RoomNames::new(design, space);
        let suits = |&rule: &usize| {
            let [room, storey] = keys[rule];
            holds(storey, &names.storey) && (holds(room, &names.own) || holds_id(room, Some(&space.global_id)))
        };
        (0..keys.len()).filter(suits).collect()
    };
    spaces.raw.par_iter().map(of_room).collect::<Vec<_>>().into()
}

/// Which of some rules have matched anything, on any thread.
struct Used(Vec<AtomicBool>);

impl Used {
    fn new(count: usize) -> Self {
        Self((0..count).map(|_| AtomicBool::new(false)).collect())
    }

    fn mark(&self, rule: usize) {
        if !self.has(rule) {
            self.0[rule].store(true, Ordering::Relaxed);
        }
    }

    fn has(&self, rule: usize) -> bool {
        self.0[rule].load(Ordering::Relaxed)
    }
}

/// A key of a rule, and all that it could have named.
struct Key<'a> {
    name: &'static str,
    patterns: &'a Option<Patterns>,
    known: &'a [String],
}

/// The warning for a rule that matches nothing, with the nearest names for the first key that is at fault alone.
fn idle(project: &ProjectFile, line: usize, noun: &str, keys: &[Key]) -> Finding {
    let hint = keys.iter().find_map(|Key { name, patterns, known }| {
        let patterns = patterns.as_ref()?;
        let wanted = patterns.given.first()?;
        let is_at_fault = !patterns.match_any(&all_small(known.iter().map(String::as_str)));
        is_at_fault.then(|| format!(": none has the {name} \"{wanted}\"{}", nearest(wanted, known.iter().cloned())))
    });
    let message = format!("{}: the rule matches no {noun}{}", project.place(line), hint.unwrap_or_default());
    Finding::warning(FindingKind::Project, message, "mend its `where`, all of whose keys must hold, or take it out")
}

fn distinct(names: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    let mut names: Vec<String> = names.into_iter().map(Into::into).collect();
    names.sort_unstable();
    names.dedup();
    names
}

fn storey_names<P>(design: &Design<P>) -> Vec<String> {
    distinct(design.project.storeys.iter().filter_map(|storey| storey.item.name.clone()))
}
