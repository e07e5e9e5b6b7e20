//! Air that could almost as well have been called the other way.

use ifc_bem_algorithms::{asg::CloseCall, geometry::V3};

use super::{Audit, in_plan, remedies};
use crate::{Doubt, Finding, FindingKind, ifc::space::Origin};

impl Audit<'_> {
    /// `left_out` are the doubts about floor in no zone, which need no second.
    pub(super) fn close_calls(&self, left_out: &[Doubt]) -> Vec<Doubt> {
        let calls = &self.books.bounded.rooms.enclosure.air.close_calls;
        calls.iter().filter_map(|call| self.close_call(call, left_out)).collect()
    }

    fn close_call(&self, call: &CloseCall, left_out: &[Doubt]) -> Option<Doubt> {
        let design = &self.books.bounded.faceted.design;
        let place = call.position + design.origin;
        let Some(number) = self.auditor.zone_at(call.position) else {
            let mut told = left_out.iter().filter_map(|doubt| doubt.finding.position);
            if !call.is_outdoors || told.any(|position| (V3::from(position) - place).norm() < call.floor.sqrt()) {
                return None;
            }
            let message =
                format!("{:.0} m2 of floor are taken to be outdoors, but could as well be a room", call.floor);
            let remedy = "none, if it is a porch or a loggia; else close its holes, or draw its space";
            let finding =
                Finding::warning(FindingKind::CloseCall, message, remedy).about([self.storey_id(call.position.z)]);
            return Some(
                Doubt::of_floor(finding.at(place), call.floor)
                    .because(in_plan(place))
                    .offering("It is a heated room", remedies::room_at(place, "room")),
            );
        };
        // A drawn space is a zone either way.
        let space = &self.books.spaces[number];
        if space.origin != Origin::Generated || space.chosen.is_use_given || !self.books.is_heated[number] {
            return None;
        }
        let message =
            format!("space \"{}\" is taken to be a room, but is nearly open enough to be outdoors", space.title());
        let remedy = "none, if only its walls or windows are missing; else give it the use outdoor";
        let finding = Finding::warning(FindingKind::CloseCall, message, remedy).about([&space.global_id]).at(place);
        Some(
            Doubt::of_floor(finding, call.floor.min(space.floor_area))
                .offering("It is outdoors", remedies::room_use(space, design.origin, "outdoor")),
        )
    }
}
