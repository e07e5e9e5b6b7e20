//! The fourth stage, CBIP: the second-level boundaries of the spaces, and the shades.

mod warnings;

use std::sync::atomic::{AtomicUsize, Ordering};

use ifc_bem_algorithms::{
    building::Surroundings,
    cbip::{self, Boundary, Patch, Scene, Shade, pairing, revision},
    geometry::{Shell, ring},
    ids::{IndexSlice, IndexVec, SpaceId},
    published::projection,
};
use rayon::prelude::*;

use crate::{
    Finding, Method,
    ifc::{
        faceted::Faceted,
        guid::{self, whole_steps},
        read::Design,
        space::Space,
    },
    rules::ground,
    stages::{cross_check, rooms::Rooms},
    timing::timed,
};

/// What a space that is no zone has for a shell.
static NO_SHELL: Shell = Shell { points: Vec::new(), faces: Vec::new() };

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub cbip: cbip::Settings,
    pub method: Method,
    /// Told the share of the spaces that are done.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

pub struct Boundaries {
    /// In the order of their spaces, each followed by its doors and windows.
    pub all: Vec<Boundary>,
    pub shades: Vec<Shade>,
    pub surroundings: Surroundings,
    pub settings: cbip::Settings,
    /// What `all` was paired from, if some space is simulated in another shape and they serve for that too.
    patches: Option<Vec<Patch>>,
}

/// What the writers of boundaries need: whose they are, and what they name.
#[derive(Clone, Copy)]
pub struct Bounded<'a> {
    pub faceted: &'a Faceted,
    pub rooms: &'a Rooms,
    pub boundaries: &'a Boundaries,
}

impl Boundaries {
    pub fn new(
        faceted: &Faceted,
        rooms: &Rooms,
        surroundings: Surroundings,
        settings: Settings,
        warnings: &mut Vec<Finding>,
    ) -> Self {
        let shells = zone_shells(&rooms.spaces, |space| &space.shell);
        let done = AtomicUsize::new(0);
        let tick =
            || (settings.progress)(done.fetch_add(1, Ordering::Relaxed).min(shells.len()) as f64 / shells.len() as f64);
        let mut kept = None;
        let (all, shades) = timed("boundaries", || {
            let scene = scene(faceted, rooms, &surroundings, &shells, settings.cbip);
            if settings.method == Method::Published {
                let (all, shades) = timed("published cbip", || projection::boundaries(&scene, &shells, &tick));
                let robust = cbip::boundaries(&scene, &|| {});
                warnings.extend(cross_check::differences(&rooms.spaces, &all, &robust, faceted.design.origin));
                return (all, shades);
            }
            let paired = || {
                let patches = cbip::patches(&scene, &tick);
                if rooms.spaces.iter().any(|space| space.true_shell.is_some()) {
                    kept = Some(patches.clone());
                }
                pairing::pair(&scene, patches)
            };
            let found = rayon::join(paired, || timed("shades", || cbip::shading::shades(&scene)));
            warnings.extend(warnings::rough(faceted, &rooms.spaces, &scene));
            found
        });
        debug_assert!(cbip::is_well_linked(&all));
        let (faults, doubts) = rayon::join(
            || warnings::faults(faceted, &rooms.spaces, &all),
            || ground::doubts(faceted, &surroundings, &all),
        );
        warnings.extend(faults);
        warnings.extend(doubts);
        Self { all, shades, surroundings, settings: settings.cbip, patches: kept }
    }
}

impl Bounded<'_> {
    /// The boundaries of the zones as they are simulated, if any of them has another shape for that.
    pub fn reshaped(&self, warnings: &mut Vec<Finding>) -> Option<Vec<Boundary>> {
        let spaces = &self.rooms.spaces;
        let changed: Vec<SpaceId> = spaces.indices().filter(|&space| spaces[space].true_shell.is_some()).collect();
        if changed.is_empty() {
            return None;
        }
        let Boundaries { patches, surroundings, settings, .. } = self.boundaries;
        let before = zone_shells(spaces, |space| &space.shell);
        let after = zone_shells(spaces, Space::simulated);
        let scene = scene(self.faceted, self.rooms, surroundings, &after, *settings);
        let change = revision::Change { spaces: &changed, before: &before, after: &after };
        let boundaries = match patches {
            Some(known) => revision::revised(&scene, known, &change),
            None => cbip::boundaries(&scene, &|| {}),
        };
        warnings.extend(warnings::rough(self.faceted, spaces, &scene));
        Some(boundaries)
    }

    /// The boundaries of other spaces in the same fabric, as they are simulated.
    pub fn of_spaces(&self, spaces: &IndexSlice<SpaceId, [Space]>, warnings: &mut Vec<Finding>) -> Vec<Boundary> {
        let Boundaries { surroundings, settings, .. } = self.boundaries;
        let shells = zone_shells(spaces, Space::simulated);
        let scene = scene(self.faceted, self.rooms, surroundings, &shells, *settings);
        let boundaries = cbip::boundaries(&scene, &|| {});
        warnings.extend(warnings::rough(self.faceted, spaces, &scene));
        boundaries
    }

    pub fn ids(&self) -> Vec<String> {
        let id = |boundary: &Boundary| boundary_id(&self.faceted.design, &self.rooms.spaces, boundary);
        self.boundaries.all.par_iter().map(id).collect()
    }
}

/// A shell for each space; an empty one if it is no zone.
pub fn zone_shells(spaces: &IndexSlice<SpaceId, [Space]>, shell_of: fn(&Space) -> &Shell) -> IndexVec<SpaceId, &Shell> {
    spaces.iter().map(|space| if space.purpose.is_zone() { shell_of(space) } else { &NO_SHELL }).collect()
}

fn scene<'a>(
    faceted: &'a Faceted,
    rooms: &'a Rooms,
    surroundings: &'a Surroundings,
    shells: &IndexSlice<SpaceId, [&Shell]>,
    settings: cbip::Settings,
) -> Scene<'a> {
    Scene::new(&faceted.building, &rooms.enclosure.fabric, &rooms.enclosure.air, surroundings, shells, settings)
}

/// The GlobalId of a boundary. It depends on the boundary alone, and so outlives changes elsewhere.
pub fn boundary_id(design: &Design, spaces: &IndexSlice<SpaceId, [Space]>, boundary: &Boundary) -> String {
    let [x, y, z] = (boundary.basis.lift(ring::mean(boundary.region.outer())) * 1e4).map(whole_steps).into();
    let [u, v, w] = (boundary.basis.normal * 100.0).map(whole_steps).into();
    let area = whole_steps(boundary.region.area() * 1e4);
    let product = boundary.product.map_or("", |product| &design.items[product].global_id);
    let key = format_args!("{x} {y} {z} {u} {v} {w} {area} {product}");
    guid::derive(&spaces[boundary.on.space].key, key)
}
