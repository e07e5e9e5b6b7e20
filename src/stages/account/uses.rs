//! The rooms whose use is a guess.

use std::collections::BTreeMap;

use super::{Audit, and_others, remedies};
use crate::{
    Doubt, Finding, FindingKind,
    ifc::space::{Space, Use},
};

impl Audit<'_> {
    /// One doubt for the rooms of each storey that have the same use for the same reason.
    pub(super) fn guessed_uses(&self) -> Vec<Doubt> {
        let mut alike = BTreeMap::<_, Vec<&Space>>::new();
        for space in self.books.bounded.rooms.spaces.iter().filter(|space| space.is_use_guessed) {
            alike.entry((space.storey, space.reason)).or_default().push(space);
        }
        alike.into_values().map(|spaces| self.use_doubt(spaces)).collect()
    }

    fn use_doubt(&self, mut spaces: Vec<&Space>) -> Doubt {
        spaces.sort_by_key(|space| ((space.floor_area * -1e4).round() as i64, &space.global_id));
        let largest = spaces[0];
        let Space { reason, evidence, .. } = largest;
        let area = spaces.iter().map(|space| space.floor_area).sum();
        let (call, other) = match largest.purpose {
            Use::Room => (format!("heated, {evidence}"), "unheated"),
            _ => (format!("unheated, since it {reason}: {evidence}"), "room"),
        };
        let message =
            format!("space \"{}\" is taken to be {call}{} ({area:.0} m2)", largest.title(), and_others(spaces.len()));
        let remedy = "say which it is with --heated or --unheated, or in the project file";
        let finding = Finding::warning(FindingKind::GuessedUse, message, remedy);
        let finding = finding.about(spaces.iter().map(|space| &space.global_id));
        let rule = remedies::use_of_rooms(&finding.global_ids, other);
        let place = largest.simulated().bounds().centre() + self.books.bounded.faceted.design.origin;
        Doubt::of_floor(finding.at(place), area).with_rule(rule)
    }
}
