//! Common boundary intersection: what lies in the column behind a face, as prisms seen along its normal.

use std::cell::LazyCell;

use super::{FaceId, Scene};
use crate::{
    building::{Form, Part},
    geometry::{
        Basis, Convex, Linear, Plane, Polygon, Ring, V2, V3, range, ring,
        tolerance::{DRAFTING, NOISE, RESOLUTION, WELD},
    },
    ids::ElementId,
};

/// Faces within five degrees of parallel can be partners.
const PARALLEL: f64 = 0.996_194;
/// Spaces that overlap by up to this much are still neighbours.
pub const OVERLAP: f64 = 0.35;
/// Faces that lean less than this to the line of sight are seen edge on.
const EDGE_ON: f64 = 1e-6;
/// Up to this many square metres, the corners and the middle of a facet tell what lies behind all of it.
const LARGEST_FACET: f64 = 4.0;
/// A shell is equally thick where its least thickness is this share of its greatest.
const EVEN: f64 = 0.95;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content {
    Element(ElementId),
    /// The way into a space, which has no depth of its own.
    Space {
        id: FaceId,
        parallel: bool,
    },
    Opening(usize),
}

/// Over its convex outline, the content lies from the depth `entry` to the depth `exit`.
pub struct Prism {
    pub outline: Ring<V2>,
    lines: Ring<Linear>,
    pub entry: Linear,
    pub exit: Linear,
    /// The least depth of entry.
    pub near: f64,
    pub content: Content,
}

pub enum Cover {
    None,
    Whole,
    /// This edge of the prism crosses the piece.
    Part(Linear),
}

impl Prism {
    fn new(outline: Ring<V2>, entry: Linear, exit: Linear, content: Content) -> Option<Self> {
        let near = entry.range(&outline).0;
        (outline.len() >= 3 && ring::area(&outline) > WELD * ring::perimeter(&outline) / 2.0).then(|| Self {
            lines: ring::lines(&outline).collect(),
            outline,
            entry,
            exit,
            near,
            content,
        })
    }

    /// `sides` gives the lines of the piece.
    pub fn cover(&self, piece: &[V2], sides: &LazyCell<Ring<Linear>, impl FnOnce() -> Ring<Linear>>) -> Cover {
        let mut cut = None;
        for line in &self.lines {
            match line.range(piece) {
                (_, high) if high < WELD => return Cover::None,
                (low, _) if low < -WELD => cut = cut.or(Some(*line)),
                _ => {}
            }
        }
        match cut {
            None => Cover::Whole,
            Some(_) if sides.iter().any(|line| line.range(&self.outline).1 < WELD) => Cover::None,
            Some(line) => Cover::Part(line),
        }
    }
}

/// The prisms behind a convex part of a face.
pub fn column(scene: &Scene, on: FaceId, part: &[V2]) -> Vec<Prism> {
    let basis = &scene.face(on).basis;
    let reach = scene.settings.reach();
    let window: Ring<Linear> = if part.len() <= 4 {
        ring::lines(part).map(|line| line + DRAFTING).collect()
    } else {
        ring::lines(&ring::rectangle_about(part, DRAFTING)).collect()
    };
    let between = |from: f64, to: f64| {
        part.iter().flat_map(move |p| [from, to].map(|depth| basis.lift(*p) + basis.normal * depth))
    };
    // The box about a slanting column holds much that lies beside it.
    let walls: Ring<Plane> = window.iter().map(|line| wall_on(line, basis)).collect();
    let is_beside = |cell: &Convex| walls.iter().any(|wall| cell.points().all(|point| wall.distance(point) < 0.0));
    let mut prisms = Vec::with_capacity(16);
    let fabric: Vec<&Part> =
        scene.fabric.near(between(-0.002, reach), -WELD).filter(|part| !is_beside(&part.cell)).collect();
    let shell = behind_facet(scene, &fabric, basis, part);
    for part in fabric {
        let content = Content::Element(part.element);
        if shell.as_ref().is_none_or(|shell| shell.content != content) {
            add_cell(&part.cell, content, basis, &window, &mut prisms);
        }
    }
    prisms.extend(shell);
    for (opening, cell) in scene.void_index.near(between(0.0, reach), -WELD).into_iter().map(|i| scene.voids[i]) {
        add_cell(cell, Content::Opening(opening), basis, &window, &mut prisms);
    }
    for (space, polygon) in
        scene.polygon_index.near(between(-OVERLAP, reach), 0.0).into_iter().map(|i| &scene.polygons[i])
    {
        let facing = -polygon.plane.normal.dot(&basis.normal);
        if facing > EDGE_ON && walls.iter().all(|wall| polygon.span(wall).1 >= 0.0) {
            let (id, depth) = (FaceId { space: *space, face: polygon.tag as usize }, polygon.plane.depth_over(basis));
            let outline = seen(polygon, basis, &window);
            if depth.range(&outline).1 > if *space == on.space { -0.001 } else { -OVERLAP } {
                prisms.extend(Prism::new(outline, depth, depth, Content::Space { id, parallel: facing > PARALLEL }));
            }
        }
    }
    prisms.retain(|prism| prism.near < reach);
    prisms
}

/// The side of the column that stands on a line of its window, facing in.
fn wall_on(line: &Linear, basis: &Basis) -> Plane {
    let normal = basis.u * line.slope.x + basis.v * line.slope.y;
    Plane { normal, offset: normal.dot(&basis.origin) - line.constant }
}

/// One prism for a whole curved element or sheet, if a small part lies on it and it is about equally thick there. Its
/// cells would only cut the part into slivers that all say the same.
fn behind_facet(scene: &Scene, fabric: &[&Part], basis: &Basis, part: &[V2]) -> Option<Prism> {
    if ring::area(part) > LARGEST_FACET {
        return None;
    }
    let middle = basis.lift(ring::mean(part));
    let lies_under = |face: &Polygon| {
        face.plane.normal.dot(&basis.normal) < -PARALLEL
            && face.plane.distance(middle).abs() < RESOLUTION
            && face.hit(middle - basis.normal, basis.normal).is_some()
    };
    let is_behind = |part: &&&Part| {
        let is_sheet = scene.building.elements[part.element].form == Form::Sheet;
        part.cell.faces.iter().any(|face| (is_sheet || face.tag == Convex::FACET) && lies_under(face))
    };
    let element = fabric.iter().find(is_behind)?.element;
    let depth_behind = |point: V3| {
        let cells = fabric.iter().filter(|part| part.element == element);
        let mut chords: Ring<_> = cells.filter_map(|part| part.cell.chord(point, basis.normal)).collect();
        chords.sort_by(|(enter, _), (other, _)| enter.total_cmp(other));
        let mut depth = 0.0;
        for (enter, leave) in chords {
            if enter < depth + RESOLUTION {
                depth = leave.max(depth);
            }
        }
        depth
    };
    let corners = part.iter().map(|corner| basis.lift(*corner).lerp(&middle, 0.05));
    let (thinnest, depth) = range(corners.chain([middle]).map(depth_behind));
    if thinnest < RESOLUTION.max(EVEN * depth - DRAFTING) {
        return None;
    }
    let outline = Ring::from_slice(&ring::rectangle_about(part, DRAFTING));
    Prism::new(outline, Linear::constant(0.0), Linear::constant(depth), Content::Element(element))
}

/// The outline of a polygon within the window, counter-clockwise.
fn seen(polygon: &Polygon, basis: &Basis, window: &[Linear]) -> Ring<V2> {
    let mut outline = polygon.flat(basis);
    // Most faces of a cell miss the window, which is told sooner than they are cut.
    if window.iter().any(|line| line.range(&outline).1 <= NOISE) {
        return Ring::new();
    }
    if polygon.plane.normal.dot(&basis.normal) < 0.0 {
        outline.reverse();
    }
    ring::trim(&mut outline, window.iter().copied());
    outline
}

/// One prism for each pair of a face that looks at us and one that looks away.
fn add_cell(cell: &Convex, content: Content, basis: &Basis, window: &[Linear], prisms: &mut Vec<Prism>) {
    let sides = |sign: f64| {
        let faces = cell.faces.iter().filter(move |face| sign * face.plane.normal.dot(&basis.normal) > EDGE_ON);
        let drawn = faces.map(|face| (seen(face, basis, window), face)).filter(|(outline, _)| outline.len() >= 3);
        drawn.map(|(outline, face)| (outline, face.plane.depth_over(basis)))
    };
    let backs: Ring<_> = sides(1.0).filter(|(outline, exit)| exit.range(outline).1 > -0.002).collect();
    if backs.is_empty() {
        return;
    }
    for (front, entry) in sides(-1.0) {
        prisms.extend(
            backs.iter().filter_map(|(back, exit)| Prism::new(ring::overlap(&front, back), entry, *exit, content)),
        );
    }
}
