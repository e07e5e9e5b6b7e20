//! The plain model of a building: products as drawn, and the polyhedra that they become.

mod assembly;
mod backing;
mod blocks;
mod difference;
mod extraction;
mod fabric;
mod fitting;
mod framing;
mod ground;
mod openings;
mod plug;
mod section;
mod shape;
mod sheet;
mod sight;
mod steady;

use std::collections::BTreeMap;

pub use backing::Walls;
pub use blocks::{Block, Blocks};
pub use fabric::{Fabric, Part};
pub use fitting::BodyOf;
pub use ground::{Ground, Land, Leeway, Surroundings, Terrain};
pub use openings::Mouth;
pub use shape::{Bend, Corner, Extrusion, Path, Shape, ShapeError, map_path};
pub use sight::{GOLDEN_ANGLE, Sight, sky_rays};

use crate::{
    geometry::{Bounds, Convex, Repairs, Shell, Solid, V3},
    ids::{DrawnId, ElementId, IndexVec, ProductId},
};

/// Air that is lower than this cannot be lived in: it is no room, no storey and no floor to stand on.
pub const HEADROOM: f64 = 2.0;
/// Under a slope it may be lower in places, but not lower than this on average.
pub const MEAN_HEADROOM: f64 = 0.85 * HEADROOM;

/// A kind of fabric. Where several kinds lie at the same place, a boundary names the earliest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Class {
    Wall,
    Slab,
    Roof,
    CurtainWall,
    Column,
    Window,
    Door,
    Plate,
    Other,
    Footing,
    Beam,
    Covering,
}

impl Class {
    /// A boundary names what lies behind these, if anything does.
    pub fn is_secondary(self) -> bool {
        matches!(self, Self::Beam | Self::Covering | Self::Footing)
    }

    /// These close a hole in other fabric.
    pub fn is_infill(self) -> bool {
        matches!(self, Self::CurtainWall | Self::Window | Self::Door | Self::Plate)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// `container` is the product itself, or the whole that it is a part of and that has `class`.
    Fabric {
        class: Class,
        container: ProductId,
    },
    /// A pane or mullion, or a door or window in no opening: only the sheet that it lies in matters.
    Infill {
        class: Class,
        container: ProductId,
        is_door: bool,
    },
    /// `host` is a container; `filler` a door or window.
    Opening {
        host: ProductId,
        filler: Option<ProductId>,
    },
    Space,
    Site,
    /// It parts two rooms, and is no fabric.
    Divider,
    /// It only casts a shadow: a sunshade, or the block of a neighbour.
    Obstacle {
        is_building: bool,
    },
    /// Only named by others: a door in an opening, say.
    Named,
}

#[derive(Clone, Debug)]
pub struct Product {
    pub role: Role,
    pub shapes: Vec<Shape>,
    /// A wall's reference line in plan. It is open: the last corner is its end.
    pub axis: Option<Path>,
}

/// What the cells of an element stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Solid,
    /// Panes and mullions.
    Sheet,
    /// The air between the studs of a row.
    Bays,
}

pub struct Element {
    pub product: ProductId,
    pub container: ProductId,
    pub class: Class,
    pub form: Form,
    pub cells: Vec<Convex>,
}

pub struct Opening {
    pub product: ProductId,
    pub host: ProductId,
    pub filler: Option<ProductId>,
    pub cells: Vec<Convex>,
    /// None if it misses its host.
    pub mouth: Option<Mouth>,
}

pub struct Obstacle {
    pub product: ProductId,
    pub is_building: bool,
    pub solid: Solid,
}

/// A space that the architect drew.
#[derive(Clone)]
pub struct Drawn {
    pub product: ProductId,
    pub shell: Shell,
    pub cells: Vec<Convex>,
}

#[derive(Default)]
pub struct Building {
    pub elements: IndexVec<ElementId, Element>,
    pub openings: Vec<Opening>,
    pub spaces: IndexVec<DrawnId, Drawn>,
    pub dividers: Vec<Convex>,
    pub obstacles: Vec<Obstacle>,
    pub lands: Vec<Land>,
    /// Products of which a shape was lost.
    pub faults: BTreeMap<ProductId, ShapeError>,
    /// Ascending.
    pub repairs: Vec<(ProductId, Repairs)>,
}

impl Product {
    pub fn points(&self) -> Vec<V3> {
        self.shapes.iter().flat_map(Shape::points).collect()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.shapes.iter().flat_map(Shape::points))
    }
}

impl Element {
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.cells.iter().flat_map(Convex::points))
    }
}

impl Building {
    /// The number of elements that the file gave.
    pub fn element_count(&self) -> usize {
        self.elements.iter().filter(|element| element.form != Form::Bays).count()
    }

    /// What the shapes of a product needed, if anything.
    pub fn repairs_of(&self, product: ProductId) -> Option<&Repairs> {
        let place = self.repairs.binary_search_by_key(&product, |&(own, _)| own).ok()?;
        self.repairs.get(place).map(|(_, repairs)| repairs)
    }
}
