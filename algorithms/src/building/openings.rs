//! Openings: which way each passes through its host, which are only recesses, and those that a file leaves out.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{BodyOf, Building, Class, Element, Opening, fitting, plug};
use crate::{
    geometry::{Basis, Convex, Index, Matrix, Plane, Polygon, V3, max_by, range, ring, tolerance::RESOLUTION},
    ids::{ElementId, IndexSlice, ProductId},
};

/// A door or window that takes up this share of an unfilled opening fills it.
const FILLS: f64 = 0.7;
/// Tags the faces that an opening gives to what it shares with its host.
const JAMB: u32 = 1;

/// Where an opening passes through its host.
#[derive(Clone, Copy, Debug)]
pub struct Mouth {
    pub centre: V3,
    /// Across the host.
    pub normal: V3,
    pub depth: f64,
    pub area: f64,
}

impl Mouth {
    /// What a cell covers of its plane.
    pub fn outline_of(&self, cell: &Convex) -> Polygon {
        let basis = Basis::new(&Plane::through(self.centre, self.normal), self.centre);
        let outline = ring::hull(cell.points().map(|point| basis.flat(point)).collect());
        Polygon::lifted(&outline, &basis, basis.plane())
    }
}

/// A door or window that is linked to no opening of its own.
pub struct Loose {
    pub product: ProductId,
    pub mouth: Mouth,
    /// Its outline, drawn out to either side.
    pub cells: Vec<Convex>,
    /// A curtain wall may only cover its wall.
    pub may_cover: bool,
}

/// What an opening shares with its host.
pub struct Crossing {
    pub mouth: Mouth,
    pub cells: Vec<Convex>,
}

/// What an opening turns out to be.
struct Examined {
    mouth: Mouth,
    /// It is no way through, and is cut from its host.
    is_recess: bool,
    /// Its cells without niches and splays, if it has any.
    trimmed: Option<Vec<Convex>>,
}

/// A face's say in which way an opening passes.
struct Vote {
    weight: f64,
    plane: Plane,
}

/// The elements of each container.
type Parts = FxHashMap<ProductId, Vec<ElementId>>;

/// What an opening shares with some cells of its host, and which way that passes through them.
pub fn through(opening: &Opening, host: &[&Convex]) -> Option<Crossing> {
    let mut cells = Vec::new();
    for mut cell in opening.cells.iter().cloned() {
        cell.faces.iter_mut().for_each(|face| face.tag = JAMB);
        cells.extend(host.iter().filter_map(|own| own.intersection(&cell)));
    }
    let plane = main_plane(&cells)?;
    let (low, high) = range(cells.iter().flat_map(|cell| <[f64; 2]>::from(cell.span(&plane))));
    let volume = Convex::volume_of(&cells);
    let centroid = cells.iter().map(|cell| cell.centre() * cell.volume()).sum::<V3>() / volume;
    // The centroid of an L or a ring lies beside it.
    let is_within = cells.iter().any(|cell| cell.distance(centroid) < RESOLUTION);
    let inner = if is_within { centroid } else { max_by(&cells, |cell| cell.volume())?.centre() };
    let centre = plane.moved((low + high) / 2.0).project(inner);
    let depth = high - low;
    let mouth = Mouth { centre, normal: plane.normal, depth, area: volume / depth };
    (volume > 1e-9).then_some(Crossing { mouth, cells })
}

/// The face that most of the surface is parallel to. No one cell can tell: a seam may cut the host at any angle.
fn main_plane(cells: &[Convex]) -> Option<Plane> {
    let faces = cells.iter().flat_map(|cell| &cell.faces).filter(|face| face.tag != Convex::SEAM);
    let mut votes: Vec<Vote> = faces
        .map(|face| Vote { weight: face.area() * if face.tag == JAMB { 0.3 } else { 1.0 }, plane: face.plane })
        .collect();
    votes.sort_by_key(|vote| (vote.weight * -1e6) as i64);
    let support = |plane: &Plane| {
        let parallel = votes.iter().filter(|vote| vote.plane.normal.dot(&plane.normal).abs() > 0.95);
        (parallel.map(|vote| vote.weight).sum::<f64>() * 1e6).round()
    };
    max_by(votes.iter().take(16).map(|vote| vote.plane), support)
}

fn mouth_in(opening: &Opening, element: &Element) -> Option<Mouth> {
    Some(through(opening, &Vec::from_iter(&element.cells))?.mouth)
}

/// Finds each opening's mouth, and cuts from their hosts those that are no way through: niches, and the ends of columns.
pub fn settle(building: &mut Building, body_of: BodyOf) {
    let mut parts = Parts::default();
    for (id, element) in building.elements.iter_enumerated() {
        parts.entry(element.container).or_default().push(id);
    }
    give_to_parts(building, &parts);
    let examined = examine_all(building, &parts, body_of);
    for (mut opening, examined) in std::mem::take(&mut building.openings).into_iter().zip(examined) {
        if examined.as_ref().is_some_and(|examined| examined.is_recess) {
            for &part in &parts[&opening.host] {
                let cells = &mut building.elements[part].cells;
                *cells = Convex::less(std::mem::take(cells), &opening.cells);
            }
        } else {
            if let Some(Examined { mouth, trimmed, .. }) = examined {
                opening.mouth = Some(mouth);
                opening.cells = trimmed.unwrap_or(opening.cells);
            }
            building.openings.push(opening);
        }
    }
    building.elements.retain(|element| !element.cells.is_empty());
}

/// The opening of an assembly belongs to the part that it lies in.
fn give_to_parts(building: &mut Building, parts: &Parts) {
    if building.openings.iter().all(|opening| parts.contains_key(&opening.host)) {
        return;
    }
    let index = index(&building.elements);
    for opening in building.openings.iter_mut().filter(|opening| !parts.contains_key(&opening.host)) {
        let near = index.near(opening.cells.iter().flat_map(Convex::points), 0.0).into_iter();
        let elements = near.map(|i| &building.elements[ElementId::new(i)]);
        let mouths = elements.filter_map(|element| Some((element.container, mouth_in(opening, element)?)));
        if let Some((host, _)) = max_by(mouths, |(_, mouth)| mouth.area) {
            opening.host = host;
        }
    }
}

/// For each opening; nothing if it misses its host.
fn examine_all(building: &Building, parts: &Parts, body_of: BodyOf) -> Vec<Option<Examined>> {
    let mut siblings = FxHashMap::<ProductId, Vec<&Convex>>::default();
    for opening in &building.openings {
        siblings.entry(opening.host).or_default().extend(&opening.cells);
    }
    let examine = |opening: &Opening| {
        let own = parts.get(&opening.host)?;
        let host: Vec<&Convex> = own.iter().flat_map(|&part| &building.elements[part].cells).collect();
        let crossing = through(opening, &host)?;
        let mouth = crossing.mouth;
        let is_solid = |point: V3| {
            let holds = |cell: &&Convex| cell.distance(point) < 0.0;
            host.iter().any(holds) && !siblings[&opening.host].iter().any(holds)
        };
        // How much solid host is seen through it, on the faces that slant across it by at least a cosine.
        let hidden = |least: f64| {
            let mut area = 0.0;
            for face in crossing.cells.iter().flat_map(|cell| &cell.faces).filter(|face| face.tag == JAMB) {
                let cosine = face.plane.normal.dot(&mouth.normal).abs();
                if cosine > least && is_solid(face.moved(RESOLUTION).centre()) {
                    area += cosine * face.area();
                }
            }
            area
        };
        let Some(filler) = opening.filler else {
            let is_in_bar = matches!(building.elements[own[0]].class, Class::Column | Class::Beam | Class::Footing);
            return Some(Examined { mouth, is_recess: is_in_bar || hidden(0.9) > 0.9 * mouth.area, trimmed: None });
        };
        let has_niches = hidden(0.1) > fitting::HIDDEN * mouth.area;
        let trimmed = if has_niches { fitting::at_pane(opening, &crossing, &body_of(filler).points()) } else { None };
        let fitted = trimmed.clone().and_then(|cells| through(&Opening { cells, ..*opening }, &host));
        Some(Examined { mouth: fitted.map_or(mouth, |own| own.mouth), is_recess: false, trimmed })
    };
    building.openings.par_iter().map(examine).collect()
}

pub fn index(elements: &IndexSlice<ElementId, [Element]>) -> Index {
    Index::of_many(
        Matrix::identity(),
        elements.raw.par_iter().map(|element| element.cells.iter().flat_map(Convex::points)),
    )
}

/// The doors and windows whose openings pass through nothing, ascending.
pub fn astray(building: &Building) -> Vec<ProductId> {
    let mut is_astray = BTreeMap::new();
    for opening in &building.openings {
        if let Some(filler) = opening.filler {
            *is_astray.entry(filler).or_insert(true) &= opening.mouth.is_none();
        }
    }
    is_astray.into_iter().filter(|(_, is_astray)| *is_astray).map(|(filler, _)| filler).collect()
}

/// Gives each loose door or window that stands in fabric the opening that it takes up, or else one of its own.
/// Returns the products that were placed.
pub fn place(building: &mut Building, loose: Vec<Loose>) -> Vec<ProductId> {
    if loose.is_empty() {
        return Vec::new();
    }
    let elements = index(&building.elements);
    let mut placed = Vec::new();
    let openings =
        Index::new(Matrix::identity(), building.openings.iter().map(|o| o.cells.iter().flat_map(Convex::points)));
    for loose in loose {
        let near = elements.near(loose.points(), 0.0).into_iter().map(ElementId::new);
        let is_broad = |id: &ElementId| matches!(building.elements[*id].class, Class::Wall | Class::Slab | Class::Roof);
        let hosts: Vec<ElementId> = near.filter(is_broad).collect();
        if let Some(own) = hosts.iter().find_map(|&host| loose.opening_in(&building.elements[host])) {
            let mut empty = openings.near([loose.mouth.centre], loose.reach());
            empty.retain(|&i| loose.fills(&building.openings[i]));
            if empty.is_empty() {
                building.openings.push(own);
            }
            for i in empty {
                building.openings[i].filler = Some(loose.product);
            }
            placed.push(loose.product);
            continue;
        }
        // As a sheet of its own it also closes an empty opening in another leaf of the wall.
        let mut near = openings.about(loose.points(), 0.0).map(|i| &building.openings[i]);
        if near.any(|opening| loose.faces_empty(opening)) {
            continue;
        }
        if let Some((host, own)) = hosts.iter().find_map(|&id| Some((id, loose.hole_in(&building.elements[id])?))) {
            building.elements[host].cells.extend(own.cells.iter().cloned());
            building.openings.push(own);
            placed.push(loose.product);
        }
    }
    placed
}

impl Loose {
    fn points(&self) -> impl Iterator<Item = V3> + '_ {
        self.cells.iter().flat_map(Convex::points)
    }

    fn faces_empty(&self, opening: &Opening) -> bool {
        let is_in_line = |cell: &Convex| cell.chord(self.mouth.centre, self.mouth.normal).is_some();
        opening.filler.is_none() && opening.mouth.is_some() && opening.cells.iter().any(is_in_line)
    }

    /// How far from its middle the fabric that it stands in may begin.
    fn reach(&self) -> f64 {
        let half = self.mouth.depth / 2.0;
        if self.may_cover { (half - RESOLUTION).max(0.0) } else { half + RESOLUTION }
    }

    fn stands_in(&self, cells: &[Convex]) -> bool {
        let mut chords = cells.iter().filter_map(|cell| cell.chord(self.mouth.centre, self.mouth.normal));
        chords.any(|(enter, leave)| enter < self.reach() && leave > -self.reach())
    }

    fn fills(&self, opening: &Opening) -> bool {
        opening.filler.is_none()
            && self.stands_in(&opening.cells)
            && opening.mouth.is_some_and(|hole| self.mouth.area > FILLS * hole.area)
    }

    /// An opening with some cells, if it stands in the cells of its host and along them.
    fn opening(&self, cells: &[Convex], host: ProductId, host_cells: &[Convex]) -> Option<Opening> {
        if !self.stands_in(host_cells) {
            return None;
        }
        let own =
            Opening { product: self.product, host, filler: Some(self.product), cells: cells.to_vec(), mouth: None };
        let mouth = through(&own, &Vec::from_iter(host_cells))?.mouth;
        let is_along = mouth.normal.dot(&self.mouth.normal).abs() > fitting::PARALLEL;
        is_along.then_some(Opening { mouth: Some(mouth), ..own })
    }

    /// In an element that is whole there.
    fn opening_in(&self, host: &Element) -> Option<Opening> {
        self.opening(&self.cells, host.container, &host.cells)
    }

    /// The opening that an exporter has cut from an element already. The element lacks its cells.
    fn hole_in(&self, host: &Element) -> Option<Opening> {
        if self.may_cover {
            return None;
        }
        let hole = plug::hole_behind(self.cells.first()?, host)?;
        self.opening(&hole, host.container, &hole)
    }
}
