//! The spaces, each with the room of the zone model that it is simulated as.

use ifc_bem_algorithms::ids::SpaceId;
use serde::Serialize;

use crate::{Room, SpaceSummary, Zone, output::results::summary, stages::energy::EnergyModel};

#[derive(Serialize)]
pub struct Space<'a> {
    #[serde(flatten)]
    summary: SpaceSummary,
    /// As the exports call it.
    title: String,
    /// The word that was read for its use, or the value that was measured.
    evidence: &'a str,
    storey_number: Option<usize>,
    /// None for a space that is left out.
    zone: Option<usize>,
    /// As the JSON has it; none for a space that is left out, or is a part of another.
    room: Option<&'a Room>,
    /// The space that it was merged into.
    part_of: Option<usize>,
}

/// `zones` are those of the model, as programs get them.
pub fn spaces<'a>(model: &EnergyModel<'a>, zones: &'a [Zone]) -> Vec<Space<'a>> {
    let mut spaces = Vec::new();
    for (summary, space) in summary::spaces(model.design, model.spaces).into_iter().zip(model.spaces) {
        let evidence = &space.evidence;
        spaces.push(Space {
            summary,
            title: space.title(),
            evidence,
            storey_number: space.storey,
            zone: None,
            room: None,
            part_of: None,
        });
    }
    for (number, (zone, published)) in model.zones.iter().zip(zones).enumerate() {
        for (&room, published) in zone.rooms.iter().zip(&published.rooms) {
            let room = &model.rooms[room];
            let own = room.space.index();
            spaces[own].zone = Some(number);
            spaces[own].room = Some(published);
            for merged in room.merged.iter().copied().map(SpaceId::index) {
                spaces[merged].zone = Some(number);
                spaces[merged].part_of = Some(own);
            }
        }
    }
    spaces
}
