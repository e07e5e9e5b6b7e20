//! The third stage, ASG: the air that the fabric encloses, and the spaces that a run ends with.

pub mod refusal;
mod spaces;
pub mod warnings;

use ifc_bem_algorithms::{
    asg::{self, Air, gaps},
    building::Fabric,
};

use crate::{Finding, SpaceMode, faceted::Faceted, space::Space, timing::timed};

#[derive(Clone, Copy)]
pub struct Settings {
    pub asg: asg::Settings,
    /// What becomes of drawn spaces; none to take them as they are and generate no others.
    pub mode: Option<SpaceMode>,
}

/// The fabric with its joints closed, and the air that it leaves.
pub struct Enclosure {
    pub fabric: Fabric,
    pub air: Air,
    pub gaps: Vec<gaps::Gap>,
}

pub struct Rooms {
    pub enclosure: Enclosure,
    pub spaces: Vec<Space>,
    /// The products that were spaces, and go.
    pub removed: Vec<usize>,
}

impl Rooms {
    pub fn new(faceted: &Faceted, settings: Settings, warnings: &mut Vec<Finding>) -> Self {
        let (fabric, gaps) =
            timed("gaps", || gaps::close(Fabric::of(&faceted.building.elements), settings.asg.tolerance));
        let air = timed("air", || Air::new(&fabric, &settings.asg));
        let (cells, cavities) = (air.tree().cells.len(), air.cavities.len());
        tracing::debug!("{} cells of fabric, {cells} of air, {cavities} cavities", fabric.parts.len());
        let enclosure = Enclosure { fabric, air, gaps };
        let (spaces, removed) = timed("spaces", || spaces::find(faceted, &enclosure, settings, warnings));
        Self { enclosure, spaces, removed }
    }
}
