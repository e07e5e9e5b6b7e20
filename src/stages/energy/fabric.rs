//! What the finished surfaces are for, which of them are bare, and the insulation that `--typical` gives those.

use ifc_bem_algorithms::ids::{IndexSlice, IndexVec, SpaceId, SurfaceId, index_vec};
use rustc_hash::FxHashMap;

use super::{Condition, Mass, Surface, Surfaces, Tilt};
use crate::{
    ifc::space::Space,
    input::table::Source,
    rules::{films::Films, library::Library, typical::Typical},
};

/// What a surface is in the building.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    OuterWall,
    /// Also one under earth.
    Roof,
    GroundFloor,
    GroundWall,
    OuterFloor,
    /// These two have a room or solid fabric behind them.
    Partition,
    InnerFloor,
}

impl Role {
    pub fn of(surface: &Surface) -> Self {
        match (surface.condition, surface.tilt()) {
            (Condition::Outdoors | Condition::Ground, Tilt::Ceiling) => Self::Roof,
            (Condition::Outdoors, Tilt::Wall) => Self::OuterWall,
            (Condition::Outdoors, Tilt::Floor) => Self::OuterFloor,
            (Condition::Ground, Tilt::Wall) => Self::GroundWall,
            (Condition::Ground, Tilt::Floor) => Self::GroundFloor,
            (Condition::Twin(_) | Condition::Adiabatic, Tilt::Wall) => Self::Partition,
            (Condition::Twin(_) | Condition::Adiabatic, _) => Self::InnerFloor,
        }
    }

    pub fn name(self) -> &'static str {
        ["outer wall", "roof", "ground floor", "ground wall", "outer floor", "partition", "inner floor"][self as usize]
    }
}

/// Gives each surface the films that its condition calls for.
pub fn set_films(spaces: &IndexSlice<SpaceId, [Space]>, surfaces: &mut Surfaces) {
    for id in surfaces.indices() {
        let surface = &surfaces[id];
        let tilt = surface.tilt();
        surfaces[id].films = match surface.condition {
            Condition::Outdoors => Films::to_outdoors(tilt),
            Condition::Ground => Films::to_earth(tilt),
            Condition::Twin(twin) => {
                Films::between(tilt, spaces[surface.space].purpose, spaces[surfaces[twin].space].purpose)
            }
            Condition::Adiabatic => Films::INDOORS,
        };
    }
}

/// Gives a surface a construction, and its twin the reverse.
fn set_construction(surfaces: &mut Surfaces, library: &mut Library, id: SurfaceId, construction: usize) {
    surfaces[id].construction = construction;
    if let Condition::Twin(twin) = surfaces[id].condition {
        surfaces[twin].construction = library.reversed(construction);
    }
}

/// The bare faces of the envelope. One to an unheated room counts if most of that room's own shell is bare
/// too, since an attic may be insulated in its floor or in its roof.
pub fn bare(surfaces: &Surfaces, library: &Library, space_count: usize) -> Vec<SurfaceId> {
    let is_bare: Vec<bool> = (0..library.constructions.len()).map(|number| library.is_bare(number)).collect();
    let mut bare_over_insulated: IndexVec<SpaceId, f64> = index_vec![0.0; space_count];
    for surface in surfaces.iter().filter(|surface| surface.condition.is_envelope()) {
        let sign = if is_bare[surface.construction] { 1.0 } else { -1.0 };
        bare_over_insulated[surface.space] += sign * surface.net_area();
    }
    let is_exposed = |surface: &Surface| match surface.condition {
        Condition::Outdoors | Condition::Ground => true,
        Condition::Twin(twin) => bare_over_insulated[surfaces[twin].space] > 0.0,
        Condition::Adiabatic => false,
    };
    let counts = |surface: &Surface| surface.in_envelope && is_bare[surface.construction] && is_exposed(surface);
    surfaces.indices().filter(|&id| counts(&surfaces[id])).collect()
}

/// Brings the bare surfaces, and the outer windows whose U-value is assumed, to the typical values.
pub fn insulate(surfaces: &mut Surfaces, library: &mut Library, bare: &[SurfaceId], typical: Typical) {
    let mut known = FxHashMap::default();
    for &id in bare {
        let surface = &surfaces[id];
        let wanted = match Role::of(surface) {
            Role::OuterWall | Role::OuterFloor | Role::Partition => typical.wall,
            Role::Roof => typical.roof,
            Role::InnerFloor if surface.tilt() == Tilt::Ceiling => typical.roof,
            Role::GroundFloor | Role::GroundWall | Role::InnerFloor => typical.ground,
        };
        let Surface { construction: drawn, films, .. } = *surface;
        if surface.u_value(library) > wanted {
            let entry = known.entry((drawn, films, wanted.to_bits()));
            let insulated = *entry.or_insert_with(|| library.with_u_value(drawn, wanted, films, Source::Typical));
            set_construction(surfaces, library, id, insulated);
        }
    }
    let outer = surfaces.iter_mut().filter(|surface| surface.condition == Condition::Outdoors);
    for opening in outer.flat_map(|surface| &mut surface.openings) {
        let drawn = opening.construction;
        if library.is_glazing(drawn) && library.source(drawn) == Source::Assumed {
            let entry = known.entry((drawn, Films::RATED, typical.window.to_bits()));
            opening.construction =
                *entry.or_insert_with(|| library.with_u_value(drawn, typical.window, Films::RATED, Source::Typical));
        }
    }
}

/// The library without the constructions that others have replaced. Those that stay get new numbers.
pub fn without_unused<'a>(
    library: &Library,
    surfaces: &'a mut Surfaces,
    masses: impl Iterator<Item = &'a mut Mass>,
) -> Library {
    let mut numbers: Vec<&mut usize> = masses.map(|mass| &mut mass.construction).collect();
    for surface in surfaces {
        numbers.push(&mut surface.construction);
        numbers.extend(surface.openings.iter_mut().map(|opening| &mut opening.construction));
    }
    let mut is_used = vec![false; library.constructions.len()];
    numbers.iter().for_each(|number| is_used[**number] = true);
    let (kept, renumbered) = library.only(&is_used);
    for number in numbers {
        *number = renumbered[*number];
    }
    kept
}
