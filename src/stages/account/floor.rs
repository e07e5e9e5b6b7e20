//! Floor that no zone has, floor that seems to be missing, and floor that walls have moved onto.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{
    audit::{
        floors::Patch,
        intrusions::{Intrusion, intrusions},
    },
    building::Drawn,
    geometry::{Bounds, Polygon, Shell, V3, ring},
    ids::{ProductId, SpaceId},
};
use rustc_hash::FxHashMap;

use super::{Audit, glazing::Stray, remedies};
use crate::{
    Doubt, Finding, FindingKind,
    ifc::space::{Origin, Space, Use},
    rules::{glazing::Filling, uses::is_marked_outdoor},
    stages::energy::Condition,
};

/// Floor looks like a room's if this share of it is sheltered, or has walls on most sides.
const ROOM_LIKE: f64 = 0.3;
/// A window looks onto floor that lies this near, besides the distance between the points of the floor.
const NEAR_WINDOW: f64 = 1.0;
/// A drawn room lacks its floor if it has less than this share of it, and more square metres are missing than a stair takes.
const FLOORED: f64 = 0.3;
const STAIR_WELL: f64 = 15.0;
/// A floor can be missing only where the room goes on this far above it.
const STANDING: f64 = 1.9;

impl Audit<'_> {
    /// A window with the weather on both sides is the gate of a yard that is meant to be open, and loses its doubt.
    pub(super) fn floor_left_out(&self, patches: &[Patch], strays: &mut [Stray]) -> Vec<Doubt> {
        let design = &self.books.bounded.faceted.design;
        let before_windows = self.before_outer_windows();
        let mut doubts = Vec::new();
        for patch in patches.iter().filter(|patch| patch.walled.max(patch.sheltered) >= ROOM_LIKE * patch.area) {
            let space = self.outdoor_space_at(patch.middle());
            let is_marked =
                space.and_then(|space| space.namesake).is_some_and(|product| is_marked_outdoor(design, product))
                    || space.is_some_and(|space| space.chosen.is_use_given);
            // A court or a loggia has the windows of rooms on it. A room that lacks a side has windows of its own.
            let mut own_windows: Vec<&mut Stray> = strays
                .iter_mut()
                .filter(|stray| self.looking_onto(patch, &stray.pane.sides()).next().is_some())
                .collect();
            let is_meant = is_marked || self.looking_onto(patch, &before_windows).nth(2 * own_windows.len()).is_some();
            for gate in own_windows.iter_mut().filter(|stray| is_meant && stray.is_free_standing) {
                gate.doubt = None;
            }
            let area = if is_meant { patch.sheltered } else { patch.area };
            if area == 0.0 || is_marked {
                continue;
            }
            let what = if 2.0 * patch.sheltered >= area { "are sheltered" } else { "have walls on most sides" };
            let message =
                format!("{area:.0} m2 of floor {what}, but are taken to be open to the outside, and are in no zone");
            let remedy = if space.is_some() {
                "none, if it is a loggia or a porch; else name its space with --heated"
            } else {
                "none, if it is a porch, a court or a passage; else add the missing roof or wall, or draw its space"
            };
            let finding = Finding::warning(FindingKind::LeftOutFloor, message, remedy);
            let id = space.map_or(&design.project.global_id, |space| &space.global_id);
            let place = patch.middle() + design.origin;
            let rule = space.map_or_else(|| remedies::room_at(place), |space| remedies::room_use(space, "room"));
            doubts.push(Doubt::of_floor(finding.about([id]).at(place), area).with_rule(rule));
        }
        doubts
    }

    /// A point in the open before each window of the model.
    fn before_outer_windows(&self) -> Vec<V3> {
        let mut points = Vec::new();
        for surface in self.books.surfaces.iter().filter(|surface| surface.condition == Condition::Outdoors) {
            let out = surface.basis.normal * (self.books.boundaries[surface.boundary].depth + 0.2);
            for window in surface.openings.iter().filter(|opening| opening.filling == Filling::Window) {
                points.push(surface.basis.lift(ring::mean(&window.outline)) + out);
            }
        }
        points
    }

    /// Those of some points before windows that are in sight of a patch.
    fn looking_onto(&self, patch: &Patch, windows: &[V3]) -> impl Iterator<Item = V3> {
        let reach = NEAR_WINDOW + patch.step;
        let about = patch.bounds.grown(reach);
        let near = windows.iter().copied().filter(move |&window| about.meets(&Bounds::of([window])));
        near.filter(move |&window| {
            let sees = |&point: &V3| (point - window).norm() < reach && self.auditor.sight.is_clear(point, window);
            patch.points.iter().any(sees)
        })
    }

    fn outdoor_space_at(&self, point: V3) -> Option<&Space> {
        let mut outdoor = self.books.spaces.iter().filter(|space| space.purpose == Use::Outdoor);
        outdoor.find(|space| space.shell.bounds().meets(&Bounds::of([point])))
    }

    pub(super) fn floor_doubts_in_rooms(&self) -> Vec<Doubt> {
        let (mut doubts, walls) = rayon::join(|| self.missing_floors(), || self.walls_in_spaces());
        doubts.extend(walls);
        doubts
    }

    fn missing_floors(&self) -> Vec<Doubt> {
        let design = &self.books.bounded.faceted.design;
        let spaces = self.books.spaces;
        let remedy =
            "none, if it is open to below; else add the slab, or its class with --include, or its file with --with";
        let mut doubts = BTreeMap::<SpaceId, Doubt>::new();
        for (number, space) in spaces.iter_enumerated().filter(|(number, _)| self.books.is_heated[*number]) {
            let drawn =
                if space.origin == Origin::Generated || space.part.is_some() { 0.0 } else { space.shell.floor_area() };
            let missing = drawn - space.floor_area;
            if space.floor_area < FLOORED * drawn && missing > STAIR_WELL {
                let message =
                    format!("space \"{}\" has no floor under {missing:.0} of its {drawn:.0} m2", space.title());
                let finding = Finding::warning(FindingKind::MissingFloor, message, remedy).about([&space.global_id]);
                let bounds = space.shell.bounds();
                doubts.insert(
                    number,
                    Doubt::of_floor(finding.at(bounds.centre().xy().push(bounds.low.z) + design.origin), missing),
                );
            }
        }
        let ledges = self.auditor.ledges(|product| design.items[product].is_door());
        for ledge in ledges.into_iter().filter(|ledge| self.books.is_heated[ledge.space]) {
            let space = &spaces[ledge.space];
            let item = &design.items[ledge.product];
            doubts.entry(ledge.space).or_insert_with(|| {
                let message =
                    format!("{} has no floor under it or before it, in space \"{}\"", item.label(), space.title());
                let finding = Finding::warning(FindingKind::MissingFloor, message, remedy);
                let finding = finding.about([&space.global_id, &item.global_id]).at(ledge.position + design.origin);
                Doubt::of_floor(finding, section(space.simulated(), ledge.position.z + STANDING))
            });
        }
        doubts.into_values().collect()
    }

    fn walls_in_spaces(&self) -> Vec<Doubt> {
        let faceted = self.books.bounded.faceted;
        let rooms = self.books.bounded.rooms;
        let mut as_drawn = FxHashMap::<ProductId, &Space>::default();
        for space in rooms.spaces.iter().filter(|space| space.purpose.is_zone()) {
            if let Origin::Drawn(product) = space.origin {
                as_drawn.insert(product, space);
            }
        }
        let drawn: Vec<&Drawn> =
            faceted.building.spaces.iter().filter(|own| as_drawn.contains_key(&own.product)).collect();
        let air = &rooms.enclosure.air;
        let is_indoors = |point: V3| air.cavity_at(point).is_some_and(|cavity| air.cavities[cavity].is_room);
        let is_air = |point: V3| air.tree().locate(point).is_some();
        let is_parted = |[a, b]: [V3; 2]| is_air(a) && is_air(b) && air.cavity_at(a) != air.cavity_at(b);
        let doubt = |Intrusion { space, wall, position, area }: Intrusion| {
            let space = as_drawn[&space];
            let wall = &faceted.design.items[wall];
            let message =
                format!("{} stands in space \"{}\", and takes {area:.1} m2 of it", wall.label(), space.title());
            let finding = Finding::warning(FindingKind::WallInSpace, message, "redraw the spaces, or run with --refit");
            Doubt::of_floor(
                finding.about([&space.global_id, &wall.global_id]).at(position + faceted.design.origin),
                area,
            )
        };
        intrusions(self.auditor.sight, &drawn, is_indoors, is_parted).into_iter().map(doubt).collect()
    }
}

/// The area of a room's plan at a height.
fn section(shell: &Shell, height: f64) -> f64 {
    let above = |face: &Polygon| ring::vector_area(&ring::half(&face.points, |point| point.z - height, 0.0, true)).z;
    shell.polygons().iter().map(above).sum::<f64>().max(0.0)
}
