//! Automatic space generation (Lilis, Katsigarakis and Rovas 2021).
//!
//! The paper clips elements against each other, keeps the remaining surfaces and joins them along edges into shells,
//! which a slit of 1 mm defeats. Here one BSP tree of all fabric gives the air as convex cells, and the cells are
//! joined through the portals between them. A portal has a size, so a gap, a leak and a corridor can be told apart.
//!
//! | stage of the paper | here |
//! |---|---|
//! | common and internal surfaces | [`gaps`] closes joints; [`snapped`] makes faces flush; [`partition`] drops what fabric covers |
//! | remaining surfaces | [`partition::surface`] |
//! | shells | [`depths`] and [`mouths`] find the necks; [`regions`] joins the cells between them; [`holes`] measures what is left |
//! | inner or outer | [`indoors`] decides, by a minimum cut; [`cavities`] labels the cells; [`storeys`] parts rooms |
//!
//! The labels are the one authority on what is indoors. Spaces, boundaries, shades and the ground read them.
//! [`tenants`] and [`sharing`] then fit the spaces that the architect drew to those rooms.

pub mod cavities;
mod cut;
mod depths;
mod earth;
mod flow;
pub mod gaps;
mod holes;
pub mod indoors;
mod mouths;
pub mod partition;
pub mod passages;
mod regions;
pub mod sharing;
pub mod shelter;
mod snapped;
mod storeys;
pub mod survey;
pub mod tenants;

use rayon::prelude::*;

pub use cavities::{Cavity, Leak};
pub use depths::Breach;
pub use earth::Hollow;
pub use holes::SLIT;
pub use indoors::CloseCall;

use self::{
    cavities::Labelled,
    depths::Depths,
    indoors::{Call, Layout},
    partition::Partition,
    regions::Regions,
};

use crate::{
    building::Fabric,
    geometry::{Bounds, Bsp, Convex, Locator, OverBudget, Polygon, Shell, V3},
    ids::{CavityId, IndexVec},
};

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Gaps up to this wide are closed.
    pub tolerance: f64,
    /// In cubic metres.
    pub min_volume: f64,
    /// Holes in the envelope up to this many square metres cost little to close.
    pub max_hole: f64,
}

/// What a cell of air is.
#[derive(Clone, Copy, PartialEq)]
enum Label {
    Outdoors,
    /// Outdoors too, unless the ground fills it. By its number.
    Hollow(u32),
    Cavity(CavityId),
}

/// The air in and about a building: what is enclosed, and where.
pub struct Air {
    tree: Locator,
    /// For each cell of the tree.
    labels: Vec<Label>,
    pub cavities: IndexVec<CavityId, Cavity>,
    /// For each room, the middles of the faces of its largest cell.
    pub cores: IndexVec<CavityId, Vec<V3>>,
    /// For each cavity, the lowest-numbered that holes in floors join it to.
    pub wholes: IndexVec<CavityId, CavityId>,
    pub hollows: Vec<Hollow>,
    pub leaks: Vec<Leak>,
    pub close_calls: Vec<CloseCall>,
    /// The most nearly enclosed air that was too open to be a room.
    pub breach: Option<Breach>,
    /// Gaps closed between cells, besides those that [`gaps::close`] filled.
    pub narrow_portals: usize,
}

/// The air with the shapes of its cells. They are most of its memory, and only the making of spaces needs them.
pub struct ShapedAir {
    air: Air,
    /// By their numbers in the tree.
    pub cells: Vec<Convex>,
    /// The unfilled openings that part no two rooms, and so are air too.
    pub opened: Vec<usize>,
}

impl Air {
    pub fn tree(&self) -> &Locator {
        &self.tree
    }

    /// None for the outside.
    pub fn cavity_of(&self, cell: usize) -> Option<CavityId> {
        if let Label::Cavity(cavity) = self.labels[cell] { Some(cavity) } else { None }
    }

    pub fn cavity_at(&self, point: V3) -> Option<CavityId> {
        self.cavity_of(self.tree().locate(point)?)
    }

    /// The number of the hollow that a point lies in.
    pub fn hollow_at(&self, point: V3) -> Option<usize> {
        if let Label::Hollow(number) = self.labels[self.tree.locate(point)?] { Some(number as usize) } else { None }
    }

    /// How much of a convex solid lies in a cavity.
    pub fn volume_within(&self, solid: &Convex, cavity: CavityId) -> f64 {
        let shares = self.tree.shares(solid).into_iter();
        shares.filter(|&(cell, _)| self.cavity_of(cell) == Some(cavity)).map(|(_, volume)| volume).sum()
    }

    pub fn rooms(&self) -> impl Iterator<Item = CavityId> + '_ {
        self.cavities.indices().filter(|&cavity| self.cavities[cavity].is_room)
    }
}

impl std::ops::Deref for ShapedAir {
    type Target = Air;

    fn deref(&self) -> &Air {
        &self.air
    }
}

impl ShapedAir {
    pub fn new(fabric: &Fabric, evidence: &indoors::Evidence, settings: &Settings) -> Result<Self, OverBudget> {
        let sight = evidence.sight;
        let (mut snapped, splitters) = snapped::share_planes(fabric, partition::snap(settings.tolerance));
        let mut partition = Partition::new(&snapped, splitters, sight)?;
        let unfilled = passages::unfilled(sight);
        let mut depths = Depths::new(&partition, &unfilled, evidence.pinned);
        if let Some(planes) = mouths::planes(&partition, |cell| depths.is_half_open(cell)) {
            partition.refine(&planes, sight);
            depths = Depths::new(&partition, &unfilled, evidence.pinned);
        }
        let labelled = |partition: Partition, depths: Depths| {
            let regions = Regions::join(&partition, &depths.of_cells(), settings);
            let ways = regions.ways(&partition);
            let layout = Layout { partition: &partition, regions: &regions, ways: &ways, unfilled: &unfilled };
            let decision = indoors::decide(layout, evidence, settings);
            let is_outdoors = |cell: usize| matches!(decision.calls[regions.of_cell[cell]], Call::Outdoors);
            let breach = depths.breach(&partition, is_outdoors);
            cavities::label(cavities::Decided { partition, regions, ways, decision, breach }, settings)
        };
        let Labelled { air, portals, sizes } = labelled(partition, depths);

        // Only the rooms tell which openings lie within one.
        let opened = passages::within_rooms(&air, &passages::passages(sight.building, &air));
        if opened.is_empty() {
            return Ok(air);
        }
        let mut partition = Partition { tree: Bsp { locator: air.air.tree, cells: air.cells }, portals, sizes };
        partition.hollow_out(&snapped.holes(sight, &opened), sight);
        let depths = Depths::new(&partition, &unfilled, evidence.pinned);
        Ok(Self { opened, ..labelled(partition, depths).air })
    }

    /// Frees the cells, on all threads.
    pub fn into_air(self) -> Air {
        self.cells.into_par_iter().with_min_len(1024).for_each(drop);
        self.air
    }

    /// The polygons of a cavity's surface, which cost less than its shell.
    pub fn skin(&self, cavity: CavityId) -> Vec<Polygon> {
        let belongs = |cell: usize| self.cavity_of(cell) == Some(cavity);
        partition::surface(self.tree(), &self.cells, &self.cavities[cavity].cells, belongs)
    }

    /// The inner shell, as in the paper: an object that touches nothing bounds no room, unless it has one inside.
    pub fn shell(&self, cavity: CavityId) -> Shell {
        let place = |room: CavityId| Bounds::of([self.cells[self.cavities[room].cells[0]].centre()]);
        Shell::from_polygons(&self.skin(cavity))
            .filled(|void| !self.rooms().any(|room| room != cavity && void.meets(&place(room))))
    }
}
