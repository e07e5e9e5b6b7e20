//! Matches the rooms of two revisions: by their GlobalIds, and the rest by their places.

use ifc_bem_algorithms::{
    geometry::{Bounds, Index, Matrix, max_by},
    ids::SpaceId,
};
use rustc_hash::FxHashMap;

use crate::{
    Diff, Kept, RoomChange, RoomFigures, RoomLists,
    api::finding::rounded,
    ifc::space::Use,
    stages::energy::{Condition, EnergyModel},
};

/// Two rooms are in the same place if their boxes share this much of what they take together.
const SAME_PLACE: f64 = 0.6;

struct Placed {
    figures: RoomFigures,
    /// In project coordinates.
    bounds: Bounds,
    /// Its name is only a number that the engine gave, and shifts with the rooms before it.
    is_nameless: bool,
}

pub fn diff(first: &EnergyModel, second: &EnergyModel) -> Diff {
    let [before, after] = [first, second].map(rooms);
    let predecessors = predecessors(&before, &after);
    let mut lists = RoomLists::default();
    let mut details = Vec::new();
    let mut changed = Vec::new();
    let mut is_kept = vec![false; before.len()];
    for (room, predecessor) in after.iter().zip(predecessors) {
        let after = room.figures.clone();
        let Some(number) = predecessor else {
            lists.added.push(after.global_id.clone());
            details.push(RoomChange { before: None, after: Some(after) });
            continue;
        };
        is_kept[number] = true;
        let mut earlier = before[number].figures.clone();
        if room.is_nameless && before[number].is_nameless {
            earlier.name.clone_from(&after.name);
        }
        if !earlier.differences(&after).is_empty() {
            lists.changed.push(after.global_id.clone());
            changed.push(RoomChange { before: Some(earlier), after: Some(after) });
        }
    }
    for (room, _) in before.into_iter().zip(is_kept).filter(|(_, is_kept)| !is_kept) {
        lists.removed.push(room.figures.global_id.clone());
        details.push(RoomChange { before: Some(room.figures), after: None });
    }
    details.extend(changed);
    let kept = |figure: fn(&EnergyModel) -> f64| Kept { before: figure(first), after: figure(second) };
    Diff {
        rooms: lists,
        details,
        floor: kept(|model| model.summary.account.floor.heated),
        volume: kept(|model| model.summary.account.volume.heated),
        glazing: kept(|model| model.summary.account.glazing.exported),
        heat_loss: kept(|model| model.summary.envelope.heat_loss),
        verdicts: [first, second].map(|model| model.summary.account.verdict),
    }
}

/// Those that are zones. The parts of a room that `--perimeter` cut count as that room.
fn rooms(model: &EnergyModel) -> Vec<Placed> {
    let mut rooms = Vec::<Placed>::new();
    let mut wholes = FxHashMap::<&str, usize>::default();
    let mut places = FxHashMap::<SpaceId, usize>::default();
    for (id, space) in model.spaces.iter_enumerated().filter(|(_, space)| space.purpose.is_zone()) {
        let number =
            if space.part.is_some() { *wholes.entry(&space.global_id).or_insert(rooms.len()) } else { rooms.len() };
        if number == rooms.len() {
            let figures = RoomFigures {
                global_id: space.global_id.clone(),
                name: space.whole_title(),
                use_: space.purpose.name(),
                programme: None,
                floor_area: 0.0,
                volume: 0.0,
                glazing: 0.0,
                heat_loss: 0.0,
            };
            let bounds = Bounds::of(space.shell.points.iter().map(|point| point + model.design.origin));
            rooms.push(Placed { figures, bounds, is_nameless: space.namesake.is_none() });
        }
        rooms[number].figures.floor_area += if space.purpose == Use::Void { 0.0 } else { space.floor_area };
        rooms[number].figures.volume += space.simulated().volume();
        places.insert(id, number);
    }
    for (room, operation) in model.rooms.iter().zip(&model.operations) {
        if let Some(&number) = places.get(&room.space) {
            rooms[number].figures.programme = operation.programme.as_ref().map(|programme| programme.name.clone());
        }
    }
    for surface in model.surfaces.iter().filter(|surface| surface.condition.is_envelope()) {
        let Some(&number) = places.get(&surface.space) else { continue };
        let figures = &mut rooms[number].figures;
        figures.heat_loss += surface.conductance(&model.library);
        if surface.condition == Condition::Outdoors {
            figures.glazing += surface.glazed_area();
        }
    }
    for Placed { figures, .. } in &mut rooms {
        for figure in [&mut figures.floor_area, &mut figures.volume, &mut figures.glazing, &mut figures.heat_loss] {
            *figure = rounded(*figure);
        }
    }
    rooms
}

/// For each later room, the earlier one that it is.
fn predecessors(before: &[Placed], after: &[Placed]) -> Vec<Option<usize>> {
    let mut free = FxHashMap::<&str, Vec<usize>>::default();
    for (number, room) in before.iter().enumerate().rev() {
        free.entry(&room.figures.global_id).or_default().push(number);
    }
    let mut found: Vec<Option<usize>> =
        after.iter().map(|room| free.get_mut(&room.figures.global_id[..])?.pop()).collect();
    let mut is_free = vec![true; before.len()];
    found.iter().flatten().for_each(|&number| is_free[number] = false);

    let index = Index::new(Matrix::identity(), before.iter().map(|room| [room.bounds.low, room.bounds.high]));
    for (room, predecessor) in after.iter().zip(&mut found).filter(|(_, predecessor)| predecessor.is_none()) {
        let near = index.near([room.bounds.low, room.bounds.high], 0.0).into_iter().filter(|&number| is_free[number]);
        let alike = near.map(|number| (number, likeness(&before[number].bounds, &room.bounds)));
        if let Some((number, _)) =
            max_by(alike.filter(|(_, likeness)| *likeness > SAME_PLACE), |(_, likeness)| *likeness)
        {
            is_free[number] = false;
            *predecessor = Some(number);
        }
    }
    found
}

fn likeness(a: &Bounds, b: &Bounds) -> f64 {
    let shared = (a.high.inf(&b.high) - a.low.sup(&b.low)).map(|side| side.max(0.0)).product();
    shared / (a.size().product() + b.size().product() - shared)
}
