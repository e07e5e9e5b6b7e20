//! Counts the junctions that have a ψ, by raising the U-values of their rooms' outer surfaces.
//!
//! No format that we write has a heat bridge of its own, and this way each gets the same W/K with no change of geometry.

use std::collections::BTreeMap;

use ifc_bem_algorithms::ids::{IndexVec, SpaceId, index_vec};
use rustc_hash::FxHashMap;

use super::{Condition, Places, Room, Surface, Surfaces, junctions::Junction};
use crate::{
    Finding, FindingKind,
    rules::{films::Films, library::Library},
};

/// A U-value goes at most this share of the way to that of its films alone, or to zero.
const FARTHEST: f64 = 0.8;
/// The share is a multiple of this, so that rooms have constructions in common. It is under 0.003 W/(m2 K), and what
/// it leaves over goes to the next room.
const STEP: f64 = 0.0005;
/// Less than this in W/K is not worth a warning.
const TRIFLE: f64 = 0.1;

/// In W/(m K), by the name of a kind of junction.
pub type Psi = BTreeMap<String, f64>;

#[derive(Default)]
pub struct Bridges {
    /// For each construction with heat bridges, the one without.
    plain: FxHashMap<usize, usize>,
    /// For each room whose surfaces could not take all of its heat bridges, the share that they took.
    taken: FxHashMap<SpaceId, f64>,
}

/// An opening of a surface, or the rest of it.
struct Carrier<'a> {
    construction: &'a mut usize,
    area: f64,
    films: Films,
    is_first_choice: bool,
}

impl Junction {
    pub fn psi(&self, psi: &Psi) -> Option<f64> {
        psi.get(self.kind.name()).copied()
    }

    /// The rooms that each bear half of it. On the envelope's edge, the room inside bears both halves.
    pub(super) fn bearers(&self, surfaces: &Surfaces, places: &Places) -> [SpaceId; 2] {
        let [first, second] = self.surfaces.map(|id| surfaces[id].space);
        if places[first].is_inside() == places[second].is_inside() { [first, second] } else { [first; 2] }
    }
}

impl Bridges {
    pub fn add(
        junctions: &[Junction],
        psi: &Psi,
        rooms: &[Room],
        places: &Places,
        surfaces: &mut Surfaces,
        library: &mut Library,
        warnings: &mut Vec<Finding>,
    ) -> Self {
        let mut of_space: IndexVec<SpaceId, f64> = index_vec![0.0; places.len()];
        for junction in junctions {
            for room in junction.bearers(surfaces, places) {
                of_space[room] += junction.psi(psi).unwrap_or(0.0) * junction.line.length() / 2.0;
            }
        }
        let mut bridges = Self::default();
        let mut lost = 0.0;
        // Nothing is left over from inside the envelope to outside, or at the end, so the envelope has its exact W/K.
        for is_inside in [true, false] {
            let counts = |room: &&Room| of_space[room.space] != 0.0 && places[room.space].is_inside() == is_inside;
            let mut bearers = rooms.iter().filter(counts).peekable();
            let mut left_over = 0.0;
            while let Some(room) = bearers.next() {
                let own = of_space[room.space];
                let wanted = own + left_over;
                let carriers = carriers(&mut surfaces[room.surfaces.clone()].raw, library, wanted);
                let capacity = capacity(carriers.iter(), library, wanted).max(0.0);
                let possible = wanted.clamp(-FARTHEST * capacity, FARTHEST * capacity);
                if possible != wanted {
                    lost += (wanted - possible).abs();
                    bridges.taken.insert(room.space, (possible - left_over) / own);
                }
                let exact = possible / capacity.max(1e-9);
                let share = if bearers.peek().is_some() { (exact / STEP).round() * STEP } else { exact };
                left_over = possible - share * capacity;
                if share != 0.0 {
                    carriers.into_iter().for_each(|carrier| bridges.raise(carrier, share, wanted, library));
                }
            }
        }
        if lost > TRIFLE {
            let message =
                format!("{lost:.1} W/K of heat bridges are left out: their rooms' surfaces cannot take so much");
            let finding = Finding::warning(FindingKind::Project, message, "check [junctions], which are in W/(m K)");
            warnings.push(finding.sized(lost, "W/K"));
        }
        bridges
    }

    /// Moves a carrier's U-value by a share of its leeway.
    fn raise(&mut self, carrier: Carrier, share: f64, wanted: f64, library: &mut Library) {
        let plain = *carrier.construction;
        let u_value = library.u_value(plain, carrier.films) + share * carrier.leeway(library, wanted);
        *carrier.construction = library.with_bridges(plain, u_value, carrier.films);
        self.plain.insert(*carrier.construction, plain);
    }

    /// The share of a room's heat bridges that is in its surfaces.
    pub fn taken(&self, room: SpaceId) -> f64 {
        self.taken.get(&room).copied().unwrap_or(1.0)
    }

    /// A construction as it was before any heat bridge was added to it.
    pub fn plain(&self, construction: usize) -> usize {
        self.plain.get(&construction).copied().unwrap_or(construction)
    }
}

impl Carrier<'_> {
    /// How far its U-value could move, the way that `wanted` asks. So insulated surfaces take the most of a gain, which suits
    /// a simulator: what a bare one loses depends on its films.
    fn leeway(&self, library: &Library, wanted: f64) -> f64 {
        let u_value = library.u_value(*self.construction, self.films);
        // For glazing that is more than EnergyPlus takes.
        let highest = library.films(*self.construction, self.films).u_value(0.0);
        if wanted > 0.0 { (highest - u_value).max(0.0) } else { u_value }
    }
}

/// In W/K.
fn capacity<'a>(carriers: impl Iterator<Item = &'a Carrier<'a>>, library: &Library, wanted: f64) -> f64 {
    carriers.map(|carrier| carrier.area * carrier.leeway(library, wanted)).sum()
}

/// The opaque surfaces in outdoor air. If those cannot take so many W/K, the openings and the surfaces in earth too.
fn carriers<'a>(room: &'a mut [Surface], library: &Library, wanted: f64) -> Vec<Carrier<'a>> {
    let mut carriers = Vec::new();
    for surface in room.iter_mut().filter(|surface| surface.condition.is_envelope()) {
        let area = surface.net_area();
        let films = surface.films;
        let is_first_choice = surface.condition == Condition::Outdoors;
        carriers.push(Carrier { construction: &mut surface.construction, area, films, is_first_choice });
        for opening in &mut surface.openings {
            let area = opening.area();
            carriers.push(Carrier { construction: &mut opening.construction, area, films, is_first_choice: false });
        }
    }
    let first_choice = carriers.iter().filter(|carrier| carrier.is_first_choice);
    if wanted.abs() <= FARTHEST * capacity(first_choice, library, wanted) {
        carriers.retain(|carrier| carrier.is_first_choice);
    }
    carriers
}
