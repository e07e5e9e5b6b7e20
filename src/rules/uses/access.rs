//! What leads into each cavity, and what lights it.

use ifc_bem_algorithms::{
    asg::{
        Air,
        passages::{Passage, ends},
    },
    audit::panes::{self, Pane},
    building::{Class, Element, Form, Mouth},
    geometry::{Convex, V3, range},
    ids::{CavityId, IndexVec, ProductId, index_vec},
};
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use crate::{ifc::faceted::Faceted, input::vocabulary::ProductWord, rules::glazing};

/// A smaller way through a floor, in square metres, takes a ladder and no stair.
const LARGEST_HATCH: f64 = 1.5;
/// A way is in a floor or a roof if its normal rises by this much.
const LEVEL: f64 = 0.7;
/// A car needs a door of this width and height. The widest double doors for people come near it.
const CAR_WIDTH: f64 = 2.2;
const CAR_HEIGHT: f64 = 1.8;
/// The least doorway, in square metres.
const DOORWAY: f64 = 1.4;
/// A garage door has at most a row of small panes.
const SOME_PANES: f64 = 0.3;

/// Of one cavity.
#[derive(Clone, Copy, Default)]
pub struct Access {
    /// Doors and windows, and unfilled openings to other rooms. A hatch is none.
    pub ways: usize,
    /// To the outside, in square metres.
    pub glass: f64,
    pub car_door: Option<CarDoor>,
    /// The width of the widest opening with nothing in it that a car can pass.
    pub gateway: Option<f64>,
    /// The word of a proxy in it that is a car, or the bay of one.
    pub car: Option<&'static str>,
    pub suite: Suite,
}

#[derive(Clone, Copy)]
pub struct CarDoor {
    pub width: f64,
    /// The word by which its name says what it is.
    pub word: Option<&'static str>,
}

/// What holds for all the cavities that one can walk between.
#[derive(Clone, Copy, Default)]
pub struct Suite {
    pub has_glass: bool,
    pub has_door: bool,
    /// To the outside, with nothing in it.
    pub has_open_doorway: bool,
}

pub struct Accesses {
    pub of: IndexVec<CavityId, Access>,
    /// The height and the area of each piece of outer glass.
    glass: Vec<(f64, f64)>,
    /// Where a model has no doors at all, it says nothing that a room has none.
    pub has_doors: bool,
    pub indoor_volume: f64,
}

/// An opening, or a part of a sheet.
struct Way {
    filler: Option<ProductId>,
    mouth: Mouth,
    height: f64,
    /// None for the outdoors.
    rooms: [Option<CavityId>; 2],
}

impl Accesses {
    pub fn new(faceted: &Faceted, air: &Air, passages: &[Passage]) -> Self {
        let design = &faceted.design;
        let mut all = Self {
            of: index_vec![Access::default(); air.cavities.len()],
            glass: Vec::new(),
            has_doors: false,
            indoor_volume: air.cavities.iter().filter(|cavity| !cavity.is_loggia).map(|cavity| cavity.volume).sum(),
        };
        let mut suites = UnionFind::new(air.cavities.len());
        for (cavity, whole) in air.wholes.iter_enumerated() {
            suites.union(cavity.index(), whole.index());
        }
        let mut ways = sheets(faceted, air);
        for passage in passages {
            let opening = &faceted.building.openings[passage.opening];
            let rooms = passage.ends.map(|end| end.room);
            let way = Way { filler: opening.filler, mouth: passage.mouth, height: height(&opening.cells), rooms };
            let is_window = way.filler.is_some_and(|product| !glazing::is_door(&design.items[product]));
            let is_hatch = !is_window && way.mouth.normal.z.abs() > LEVEL && way.mouth.area < LARGEST_HATCH;
            let [a, b] = rooms;
            if a != b && !is_hatch && (passage.is_filled || a.is_some() && b.is_some()) {
                rooms.into_iter().flatten().for_each(|room| all.of[room].ways += 1);
            }
            ways.push(way);
        }
        for way in &ways {
            let indoors = way.rooms.map(|room| room.filter(|&room| !air.cavities[room].is_loggia));
            let is_door = way.filler.is_some_and(|product| glazing::is_door(&design.items[product]));
            all.has_doors |= is_door;
            for room in indoors.into_iter().flatten() {
                all.of[room].suite.has_door |= is_door;
            }
            match indoors {
                [Some(a), Some(b)] => _ = suites.union(a.index(), b.index()),
                [Some(room), None] | [None, Some(room)] => all.add_outer(faceted, room, way, is_door),
                [None, None] => {}
            }
        }
        all.share_in_suites(&suites.into_labeling());
        all.add_cars(faceted, air);
        all
    }

    fn add_outer(&mut self, faceted: &Faceted, room: CavityId, way: &Way, is_door: bool) {
        let design = &faceted.design;
        let access = &mut self.of[room];
        let glazed_share = way.filler.map_or(0.0, |product| glazing::glazed_share(design, product));
        if glazed_share > 0.0 {
            access.glass += glazed_share * way.mouth.area;
            access.suite.has_glass = true;
            self.glass.push((way.mouth.centre.z, glazed_share * way.mouth.area));
        }
        if way.mouth.normal.z.abs() > LEVEL || way.height < CAR_HEIGHT {
            return;
        }
        access.suite.has_open_doorway |= way.filler.is_none() && way.mouth.area > DOORWAY;
        let width = way.mouth.area / way.height;
        if way.filler.is_none() && width >= CAR_WIDTH {
            access.gateway = Some(width.max(access.gateway.unwrap_or(0.0)));
        }
        if let Some(door) = way.filler.filter(|_| is_door && width >= CAR_WIDTH) {
            let word = design.word_for(ProductWord::GarageDoor, door);
            let is_glazed = glazed_share > SOME_PANES || design.word_for(ProductWord::GlazedDoor, door).is_some();
            let is_first =
                access.car_door.is_none_or(|known| (word.is_some(), width) > (known.word.is_some(), known.width));
            if is_first && (word.is_some() || !is_glazed) {
                access.car_door = Some(CarDoor { width, word });
            }
        }
    }

    /// By their placements, since their bodies are not read.
    fn add_cars(&mut self, faceted: &Faceted, air: &Air) {
        let design = &faceted.design;
        for (product, item) in design.items.iter_enumerated() {
            if item.kind == "IFCBUILDINGELEMENTPROXY"
                && !item.is_excluded
                && let Some(room) = air.cavity_at(item.placement.origin + V3::z() * CAR_HEIGHT / 2.0)
                && let Some(word) = design.word_for(ProductWord::Car, product)
            {
                self.of[room].car = self.of[room].car.max(Some(word));
            }
        }
    }

    /// `labels` has the same number for the cavities of one suite.
    fn share_in_suites(&mut self, labels: &[usize]) {
        let mut suites = vec![Suite::default(); labels.len()];
        for (access, &label) in self.of.iter().zip(labels) {
            suites[label].has_glass |= access.suite.has_glass;
            suites[label].has_door |= access.suite.has_door;
            suites[label].has_open_doorway |= access.suite.has_open_doorway;
        }
        for (access, &label) in self.of.iter_mut().zip(labels) {
            access.suite = suites[label];
        }
    }

    /// Where a model has no glass at all, it says nothing that a room has none.
    pub fn has_glass(&self) -> bool {
        !self.glass.is_empty()
    }

    /// The outer glass of all rooms between two heights.
    pub fn glass_between(&self, low: f64, high: f64) -> f64 {
        self.glass.iter().filter(|(height, _)| (low..high).contains(height)).map(|(_, area)| area).sum()
    }
}

fn height(cells: &[Convex]) -> f64 {
    let (low, high) = range(cells.iter().flat_map(Convex::points).map(|point| point.z));
    high - low
}

/// Curtain walls, and doors and windows that lie in no wall.
fn sheets(faceted: &Faceted, air: &Air) -> Vec<Way> {
    let is_sheet = |element: &&Element| {
        (element.form == Form::Sheet || element.class == Class::CurtainWall)
            && !glazing::is_opaque(&faceted.design, element.container)
    };
    let sheets: Vec<&Element> = faceted.building.elements.iter().filter(is_sheet).collect();
    let room_at = |point: V3| Some(air.cavity_of(air.tree().locate(point)?));
    let of_sheet = |(sheet, mut panes): (&&Element, Vec<Pane>)| {
        if sheet.class == Class::Door {
            panes = Vec::from_iter(Pane::joined(&panes));
        }
        let height = height(&sheet.cells);
        let way = |pane: Pane| {
            let mouth = Mouth::from(pane);
            let rooms = ends(&mouth, room_at)?.map(|end| end.room);
            Some(Way { filler: Some(sheet.container), mouth, height, rooms })
        };
        panes.into_iter().filter_map(way).collect::<Vec<_>>()
    };
    sheets.par_iter().zip(panes::of_sheets(&sheets)).flat_map_iter(of_sheet).collect()
}
