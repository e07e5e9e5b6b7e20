//! The dear part of the energy model: from the boundaries to rooms and surfaces. No thermal value of the project file
//! enters here, so it serves every variant that leaves the shapes alone. `shaping` makes it.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use ifc_bem_algorithms::{
    cbip::Boundary,
    geometry::{Matrix, Shell, reordered},
    ids::{CollectIndexed, IndexSlice, IndexVec, SpaceId, SurfaceId, index_vec},
    zone_model::{Aperture, Fault},
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Condition, Mass, Needs, Places, Room, Shade, Surface, junctions::Junction};
use crate::{
    Account, ExportSummary, Finding,
    ifc::{
        read::{Demands, Design},
        space::{Space, Use},
    },
    input::project::{mending::Acceptance, rules::Placed},
    rules::{library::Library, reveals::Bodies, screens::Screening},
    stages::boundaries::Bounded,
};

pub struct Geometry {
    /// What its exact surfaces were cut for. With none, it suits every format.
    pub needs: Option<Needs>,
    /// The spaces, if some were cut into parts or given a name.
    pub(super) spaces: Option<IndexVec<SpaceId, Space>>,
    /// For each space that was added as a part, the one that it was cut from.
    pub(super) wholes: FxHashMap<SpaceId, SpaceId>,
    /// The boundaries, if some spaces are simulated in another shape.
    pub(super) reshaped: Option<Vec<Boundary>>,
    /// For each void, the room that it belongs to.
    pub hosts: FxHashMap<SpaceId, SpaceId>,
    /// The doors and windows as they are drawn, in the order of their hosts.
    pub apertures: Vec<Aperture>,
    pub bodies: Bodies,
    /// What the file asks of each space, by its id there.
    pub demands: FxHashMap<u64, Demands>,
    /// For each boundary, a surface that stands for it.
    pub surface_of: Vec<Option<SurfaceId>>,
    /// In the order of their spaces.
    pub rooms: Vec<Room>,
    /// In the order of their rooms.
    pub surfaces: IndexVec<SurfaceId, Surface>,
    pub library: Library,
    /// The shades as they are drawn, and as they are simulated.
    pub screening: Screening,
    pub shades: Vec<Shade>,
    /// With only what simplifying changed.
    pub summary: ExportSummary,
    pub warnings: Vec<Finding>,
    pub(super) last_survey: Mutex<Option<Arc<Survey>>>,
}

/// What is dear to find, and depends on the rules only through its [`Setting`].
pub struct Survey {
    setting: Setting,
    /// With the warnings that it gives.
    pub account: OnceLock<(Account, Vec<Finding>)>,
    pub junctions: OnceLock<Vec<Junction>>,
}

/// All that the rules do to a [`Survey`].
#[derive(PartialEq)]
pub struct Setting {
    pub places: Places,
    /// The surfaces that a rule gave another condition, or closed where they were air.
    pub changed: Vec<(SurfaceId, Condition)>,
    pub accepted: Vec<Placed<Acceptance>>,
}

/// The building as it is simulated, which every step reads.
pub struct Input<'a> {
    pub design: &'a Design,
    pub spaces: &'a IndexSlice<SpaceId, [Space]>,
    /// Empty for a space that is no zone.
    pub shells: &'a IndexSlice<SpaceId, [&'a Shell]>,
    pub boundaries: &'a [Boundary],
    /// In the order of their hosts.
    pub apertures: &'a [Aperture],
    /// The turn that brings the building onto the axes.
    pub axes: Matrix,
}

/// The surfaces, and what they stand for.
pub struct Layout {
    pub surfaces: IndexVec<SurfaceId, Surface>,
    /// For each space, the one that it is a part of in the zone model; none if it is not in that.
    pub zone_of: IndexVec<SpaceId, Option<SpaceId>>,
    /// For each boundary, the surface that has taken its place.
    pub surface_of: Vec<Option<SurfaceId>>,
    pub masses: IndexVec<SpaceId, Vec<Mass>>,
    pub faults: Vec<Fault>,
    /// Of the opaque boundaries of the envelope.
    pub mean_u: f64,
}

impl Geometry {
    pub fn spaces<'a>(&'a self, bounded: Bounded<'a>) -> &'a IndexSlice<SpaceId, [Space]> {
        self.spaces.as_ref().unwrap_or(&bounded.rooms.spaces)
    }

    pub fn boundaries<'a>(&'a self, bounded: Bounded<'a>) -> &'a [Boundary] {
        self.reshaped.as_ref().unwrap_or(&bounded.boundaries.all)
    }

    /// The space of the run that one is, or is a part of.
    pub fn whole(&self, space: SpaceId) -> SpaceId {
        self.wholes.get(&space).copied().unwrap_or(space)
    }

    /// The last one if that had the same setting, and else one with nothing found yet.
    pub fn survey(&self, setting: Setting) -> Arc<Survey> {
        let mut last = self.last_survey.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|survey| survey.setting != setting);
        let new = || Arc::new(Survey { setting, account: OnceLock::new(), junctions: OnceLock::new() });
        Arc::clone(last.get_or_insert_with(new))
    }
}

impl Layout {
    /// With no space in the zone model.
    pub(super) fn empty(input: &Input) -> Self {
        Self {
            surfaces: IndexVec::new(),
            zone_of: index_vec![None; input.spaces.len()],
            surface_of: vec![None; input.boundaries.len()],
            masses: index_vec![Vec::new(); input.spaces.len()],
            faults: Vec::new(),
            mean_u: 0.0,
        }
    }

    /// Puts the surfaces that stay in order, and drops the others. Twins stay or go together.
    pub fn sort_by_room(&mut self, stays: impl Fn(&Surface) -> bool + Sync) {
        let unsorted = std::mem::take(&mut self.surfaces).raw;
        let (mut sorted, places) = reordered(unsorted, |surface| (!stays(surface), surface.space, surface.boundary));
        let count = sorted.partition_point(&stays);
        sorted.truncate(count);
        let moved = |surface: SurfaceId| SurfaceId::new(places[surface.index()]);
        self.surfaces = sorted.into();
        for surface in &mut self.surfaces {
            if let Condition::Twin(twin) = &mut surface.condition {
                *twin = moved(*twin);
            }
        }
        for surface in &mut self.surface_of {
            *surface = surface.map(moved).filter(|surface| surface.index() < count);
        }
    }

    /// One for each space that has surfaces.
    pub(super) fn rooms(&self, input: &Input) -> Vec<Room> {
        let volumes: IndexVec<SpaceId, f64> = input.shells.raw.par_iter().map(|shell| shell.volume()).collect_indexed();
        let floor_area = |space: &Space| if space.purpose == Use::Void { 0.0 } else { space.floor_area };
        let mut merged_into = index_vec![Vec::new(); input.spaces.len()];
        for (space, zone) in self.zone_of.iter_enumerated() {
            if let Some(zone) = *zone
                && zone != space
            {
                merged_into[zone].push(space);
            }
        }
        let mut rooms = Vec::new();
        let mut start = SurfaceId::new(0);
        for own in self.surfaces.raw.chunk_by(|a, b| a.space == b.space) {
            let space = own[0].space;
            let merged = std::mem::take(&mut merged_into[space]);
            let members = || merged.iter().copied().chain([space]);
            rooms.push(Room {
                space,
                floor_area: members().map(|member| floor_area(&input.spaces[member])).sum(),
                volume: members().map(|member| volumes[member]).sum(),
                merged,
                surfaces: start..start + own.len(),
                masses: self.masses[space].clone(),
            });
            start += own.len();
        }
        rooms
    }
}
