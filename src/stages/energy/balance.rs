//! The temperatures at which rooms with no thermostat settle.

use ifc_bem_algorithms::ids::{IndexVec, SpaceId};

use super::{Condition, Surface, Surfaces};

/// They have settled when none moves by more than this in a sweep.
const SETTLED: f64 = 1e-9;
const MOST_SWEEPS: usize = 2000;

/// The temperatures around a building.
#[derive(Clone, Copy)]
pub struct Outside {
    pub air: f64,
    pub earth: f64,
}

/// A way for heat to leave a room.
struct Link {
    end: End,
    /// In W/K.
    conductance: f64,
}

enum End {
    Room(SpaceId),
    Temperature(f64),
}

/// For each of so many spaces. One whose temperature is not `fixed` settles where it loses what it gains.
pub fn temperatures(
    count: usize,
    surfaces: &Surfaces,
    outside: Outside,
    fixed: impl Fn(SpaceId) -> Option<f64>,
    conductance: impl Fn(&Surface) -> f64,
) -> IndexVec<SpaceId, f64> {
    let link = |surface: &Surface| {
        let end = match surface.condition {
            Condition::Twin(twin) => End::Room(surfaces[twin].space),
            Condition::Outdoors => End::Temperature(outside.air),
            Condition::Ground => End::Temperature(outside.earth),
            Condition::Adiabatic => return None,
        };
        Some(Link { end, conductance: conductance(surface) })
    };
    let mut temperatures: IndexVec<SpaceId, f64> =
        (0..count).map(|space| fixed(SpaceId::new(space)).unwrap_or(outside.air)).collect();
    let mut free = Vec::new();
    for room in surfaces.raw.chunk_by(|a, b| a.space == b.space).filter(|room| fixed(room[0].space).is_none()) {
        let links: Vec<Link> = room.iter().filter_map(link).collect();
        free.push((room[0].space, links));
    }
    for _ in 0..MOST_SWEEPS {
        let mut moved = 0_f64;
        for (space, links) in &free {
            let pull = |link: &Link| match link.end {
                End::Room(other) => temperatures[other] * link.conductance,
                End::Temperature(degrees) => degrees * link.conductance,
            };
            let conductance: f64 = links.iter().map(|link| link.conductance).sum();
            let settled = links.iter().map(pull).sum::<f64>() / conductance.max(1e-9);
            moved = moved.max((temperatures[*space] - settled).abs());
            temperatures[*space] = settled;
        }
        if moved < SETTLED {
            break;
        }
    }
    temperatures
}
