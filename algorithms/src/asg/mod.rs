//! Automatic space generation (Lilis, Katsigarakis and Rovas 2021).
//!
//! The paper clips elements against each other, keeps the remaining surfaces and joins them along edges into shells,
//! which a slit of 1 mm defeats. Here one BSP tree of all fabric gives the air as convex cells, and the cells are
//! joined through the portals between them. A portal has a size, so a gap, a leak and a corridor can be told apart.
//!
//! | stage of the paper | here |
//! |---|---|
//! | common and internal surfaces | [`gaps`] closes joints; [`partition`] drops what fabric covers |
//! | remaining surfaces | [`partition::surface`] |
//! | shells | [`regions`] joins cells |
//! | inner or outer | [`cavities`]: a region is outside, a void or a room; [`storeys`] parts it at floors |

pub mod cavities;
pub mod gaps;
pub mod partition;
pub mod passages;
pub mod regions;
mod storeys;
pub mod survey;
pub mod tenants;

use rayon::prelude::*;

pub use cavities::{Cavity, Leak};
use partition::Partition;
pub use regions::Breach;

use crate::{
    building::Fabric,
    geometry::{Bounds, Bsp, Polygon, Shell, V3, max_by},
};

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Gaps up to this wide are closed.
    pub tolerance: f64,
    /// In cubic metres.
    pub min_volume: f64,
    /// The largest hole in the envelope that is closed, in square metres.
    pub max_hole: f64,
}

/// The air in and about a building.
pub struct Air {
    tree: Bsp,
    /// For each cell of the tree, its cavity; none for the outside.
    cavity_of: Vec<Option<usize>>,
    pub cavities: Vec<Cavity>,
    /// For each room, the middles of the faces of its largest cell, once the cells are shed.
    pub cores: Vec<Vec<V3>>,
    /// For each cavity, the lowest-numbered that holes in floors join it to.
    pub wholes: Vec<usize>,
    pub leaks: Vec<Leak>,
    /// The most nearly enclosed air that was too open to be a room.
    pub breach: Option<Breach>,
    /// Gaps closed between cells, besides those that [`gaps::close`] filled.
    pub narrow_portals: usize,
}

impl Air {
    pub fn new(fabric: &Fabric, settings: &Settings) -> Self {
        let partition = Partition::new(fabric, settings.tolerance);
        let regions = regions::Regions::join(&partition, settings.tolerance);
        cavities::classify(partition, regions, settings)
    }

    /// Frees the shapes of the cells, which are most of its memory. No skin, surface or shell can be made after this.
    pub fn shed_cells(&mut self) {
        let cells = std::mem::take(&mut self.tree.cells);
        let core = |cavity: &Cavity| {
            let largest = max_by(cavity.cells.iter().map(|&i| &cells[i]), |cell| cell.volume());
            largest.map_or(Vec::new(), |cell| cell.faces.iter().map(Polygon::centre).collect())
        };
        self.cores = self.cavities.par_iter().map(|own| if own.is_room { core(own) } else { Vec::new() }).collect();
        cells.into_par_iter().with_min_len(1024).for_each(drop);
    }

    pub fn tree(&self) -> &Bsp {
        &self.tree
    }

    pub fn cavity_of(&self, cell: usize) -> Option<usize> {
        self.cavity_of[cell]
    }

    pub fn cavity_at(&self, point: V3) -> Option<usize> {
        self.cavity_of(self.tree().locate(point)?)
    }

    /// Whether no ray from a cell can reach the sky.
    pub fn is_sealed(&self, cell: usize) -> bool {
        self.cavity_of(cell).is_some_and(|cavity| self.cavities[cavity].is_sealed)
    }

    /// The whole surface of a cavity, with that of whatever floats in it.
    pub fn surface(&self, cavity: usize) -> Shell {
        Shell::from_polygons(&self.skin(cavity))
    }

    /// The polygons of a cavity's surface, which cost less than its shell.
    pub fn skin(&self, cavity: usize) -> Vec<Polygon> {
        partition::surface(&self.tree, &self.cavities[cavity].cells, |cell| self.cavity_of[cell] == Some(cavity))
    }

    /// The inner shell, as in the paper: an object that touches nothing bounds no room, unless it has one inside.
    pub fn shell(&self, cavity: usize) -> Shell {
        let place = |room: usize| Bounds::of([self.tree().cells[self.cavities[room].cells[0]].centre()]);
        self.surface(cavity).filled(|void| !self.rooms().any(|room| room != cavity && void.meets(&place(room))))
    }

    pub fn rooms(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.cavities.len()).filter(|&i| self.cavities[i].is_room)
    }

    /// Each cavity with its shell.
    pub fn shells(&self, cavities: Vec<usize>) -> Vec<(usize, Shell)> {
        cavities.into_par_iter().with_max_len(4).map(|cavity| (cavity, self.shell(cavity))).collect()
    }
}
