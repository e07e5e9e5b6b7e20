//! The third stage, ASG: the air that the fabric encloses, and the spaces that a run ends with.

mod claims;
mod identity;
pub mod lost;
pub mod refusal;
mod spaces;
pub mod warnings;

use ifc_bem_algorithms::{
    asg::{
        self, Air, ShapedAir, gaps,
        indoors::Evidence,
        passages::{self, Passage},
    },
    building::{Blocks, Fabric, Sight},
    geometry::V3,
    ids::{CavityId, IndexVec, ProductId, SpaceId},
};

use crate::{
    Error, Finding, Method, SpaceMode,
    ifc::{faceted::Faceted, space::Space},
    rules::uses::{self, Overrides},
    timing::timed,
};

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub asg: asg::Settings,
    pub method: Method,
    /// What becomes of drawn spaces; none to take them as they are and generate no others.
    pub mode: Option<SpaceMode>,
    pub overrides: Overrides<'a>,
}

/// The fabric with its joints closed, and the air that it leaves.
/// The air is a [`ShapedAir`] while the spaces are being found.
pub struct Enclosure<A = Air> {
    pub fabric: Fabric,
    pub blocks: Blocks,
    pub air: A,
    pub gaps: Vec<gaps::Gap>,
    pub passages: Vec<Passage>,
}

pub struct Rooms {
    pub enclosure: Enclosure,
    pub spaces: IndexVec<SpaceId, Space>,
    /// The products that were spaces, and go.
    pub removed: Vec<ProductId>,
    /// For each cavity, whether it is outdoors.
    pub loggias: IndexVec<CavityId, bool>,
}

impl Enclosure<ShapedAir> {
    fn new(faceted: &Faceted, settings: &asg::Settings, pinned: &[V3]) -> Result<Self, Error> {
        let building = &faceted.building;
        let (mut fabric, gaps) = timed("gaps", || gaps::close(Fabric::of(&building.elements), settings.tolerance));
        let marks = uses::marks(faceted);
        let is_door = |product: ProductId| faceted.design.items[product].is_door();
        let find_air = || {
            let evidence = Evidence { sight: &Sight::new(building, &fabric), marks: &marks, is_door: &is_door, pinned };
            let divided = (!building.dividers.is_empty()).then(|| fabric.screened(&building.dividers));
            let air = timed("air", || ShapedAir::new(divided.as_ref().unwrap_or(&fabric), &evidence, settings));
            air.map_err(|_| refusal::too_intricate(faceted))
        };
        let (air, blocks) = rayon::join(find_air, || Blocks::new(building, fabric.index.axes()));
        let air = air?;
        if !air.opened.is_empty() {
            fabric = fabric.opened(building, &air.opened);
        }
        let passages = passages::passages(building, &air);
        let (cells, cavities) = (air.cells.len(), air.cavities.len());
        tracing::debug!("{} cells of fabric, {cells} of air, {cavities} cavities", fabric.parts.len());
        Ok(Self { fabric, blocks, air, gaps, passages })
    }

    /// What the later stages need of it.
    fn without_cells(self) -> Enclosure {
        let Self { fabric, blocks, air, gaps, passages } = self;
        Enclosure { fabric, blocks, air: air.into_air(), gaps, passages }
    }
}

impl Rooms {
    pub fn new(faceted: &Faceted, settings: Settings, warnings: &mut Vec<Finding>) -> Result<Self, Error> {
        let enclosure = Enclosure::new(faceted, &settings.asg, &settings.overrides.rules.indoor_points())?;
        let spaces::Found { spaces, removed, loggias } =
            timed("spaces", || spaces::find(faceted, &enclosure, settings, warnings));
        Ok(Self { enclosure: enclosure.without_cells(), spaces, removed, loggias })
    }
}
