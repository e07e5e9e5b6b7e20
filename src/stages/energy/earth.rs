//! Puts soil behind each surface that lies on the earth, by the size and the depth of its own building.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{
    geometry::{V3, ring},
    ids::{SpaceId, SurfaceId},
};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Condition, Surface, Surfaces, Tilt};
use crate::rules::{films::Films, library::Library, soil::Foundation};

/// The edges of a wall and a floor that are this near are one edge, in metres.
const SAME_EDGE: f64 = 0.025;
/// A narrower floor is the top of a footing. The wall beside it has been counted at the floor below.
const LEDGE: f64 = 0.3;

/// The sums over one building.
#[derive(Default)]
struct Contact {
    surfaces: Vec<SurfaceId>,
    floors: Area,
    walls: Area,
    /// The length of the floors' exposed edge, and of the part of it that lies in the earth.
    edge: f64,
    buried_edge: f64,
    /// The thickness of the walls, times their length along that edge.
    wall_section: f64,
}

#[derive(Default)]
struct Area {
    area: f64,
    /// In W/K, without the soil.
    conductance: f64,
}

impl Area {
    fn add(&mut self, surface: &Surface, library: &Library) {
        self.area += surface.area();
        self.conductance += surface.area() * surface.u_value(library);
    }

    /// Of the one construction that would conduct as much.
    fn resistance(&self, tilt: Tilt) -> f64 {
        Films::to_earth(tilt).layers_for(self.conductance.max(1e-9) / self.area).max(0.0)
    }
}

impl Contact {
    fn add_room(&mut self, room: &[Surface], library: &Library) {
        let floors = room.iter().filter(|own| own.condition == Condition::Ground && own.tilt() == Tilt::Floor);
        let is_wide = |floor: &&Surface| 2.0 * floor.area() > LEDGE * ring::perimeter(&floor.outline);
        let floor_edges: Vec<(V3, V3)> = floors.filter(is_wide).flat_map(edges).collect();
        let on_floor = |edge: (V3, V3)| floor_edges.iter().map(|&floor| shared_length(edge, floor)).sum::<f64>();
        // The slope of a roof may come down to the floor too.
        for wall in room.iter().filter(|own| own.condition.is_envelope() && own.tilt() != Tilt::Floor) {
            let length: f64 = edges(wall).map(on_floor).sum();
            self.edge += length;
            self.wall_section += length * library.layers(wall.construction).map(|own| own.thickness).sum::<f64>();
            if wall.condition == Condition::Ground {
                self.buried_edge += length;
            }
        }
    }

    fn foundation(&self) -> Foundation {
        // Walls in the earth that stand on no floor there are taken to be as long as they are high.
        let buried_edge = self.buried_edge.max(self.walls.area.sqrt()).max(1e-9);
        Foundation {
            area: self.floors.area,
            edge: self.edge,
            wall_thickness: self.wall_section / self.edge.max(1e-9),
            depth: self.walls.area / self.edge.max(buried_edge),
            wall_depth: self.walls.area / buried_edge,
            floor_resistance: self.floors.resistance(Tilt::Floor),
        }
    }
}

fn edges(surface: &Surface) -> impl Iterator<Item = (V3, V3)> {
    ring::edges(&surface.outline).map(|(a, b)| (surface.basis.lift(a), surface.basis.lift(b)))
}

/// How far two edges run together, in plan.
fn shared_length((a, b): (V3, V3), (from, to): (V3, V3)) -> f64 {
    let ends = [from, to].map(|end| ring::nearest_on(a, b, end));
    let is_shared = ends.iter().all(|&end| (ring::nearest_on(from, to, end) - end).norm() < SAME_EDGE);
    if is_shared { (ends[1] - ends[0]).xy().norm() } else { 0.0 }
}

/// Returns the share of the outdoor air's yearly swing that the temperatures behind the soil have.
pub fn add_soil(surfaces: &mut Surfaces, library: &mut Library) -> f64 {
    let mut steady = 0.0;
    let mut periodic = 0.0;
    for contact in contacts(surfaces, library).into_values() {
        let foundation = contact.foundation();
        periodic += foundation.periodic_loss(contact.walls.resistance(Tilt::Wall));
        let mut known = FxHashMap::default();
        for id in contact.surfaces {
            let surface = &mut surfaces[id];
            let tilt = surface.tilt();
            let bare = surface.construction;
            surface.construction = *known.entry((bare, tilt as u8)).or_insert_with(|| {
                let resistance = library.resistance(bare);
                let u_value = match tilt {
                    Tilt::Floor => Some(foundation.floor_u(resistance)),
                    Tilt::Wall => Some(foundation.wall_u(resistance)),
                    // The standard has no roofs under earth.
                    Tilt::Ceiling => None,
                };
                library.on_soil(bare, u_value, surface.films)
            });
            steady += surface.area() * surface.u_value(library);
        }
    }
    (periodic / steady.max(1e-9)).min(1.0)
}

/// One for each building, which is rooms that touch one another, by one of its spaces.
fn contacts(surfaces: &Surfaces, library: &Library) -> BTreeMap<SpaceId, Contact> {
    let mut buildings = UnionFind::new(surfaces.last().map_or(0, |surface| surface.space.index() + 1));
    for surface in surfaces {
        if let Condition::Twin(twin) = surface.condition {
            buildings.union(surface.space.index(), surfaces[twin].space.index());
        }
    }
    let mut building_of = |surface: &Surface| SpaceId::new(buildings.find_mut(surface.space.index()));
    let mut contacts = BTreeMap::<SpaceId, Contact>::new();
    for (id, surface) in surfaces.iter_enumerated().filter(|(_, surface)| surface.condition == Condition::Ground) {
        let contact = contacts.entry(building_of(surface)).or_default();
        contact.surfaces.push(id);
        match surface.tilt() {
            Tilt::Floor => contact.floors.add(surface, library),
            Tilt::Wall => contact.walls.add(surface, library),
            Tilt::Ceiling => {}
        }
    }
    for room in surfaces.raw.chunk_by(|a, b| a.space == b.space) {
        if room.iter().any(|surface| surface.condition == Condition::Ground) {
            contacts.entry(building_of(&room[0])).or_default().add_room(room, library);
        }
    }
    contacts
}
