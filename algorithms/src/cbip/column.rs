//! Common boundary intersection: what lies in the column behind a face, as prisms seen along its normal.

use std::cell::LazyCell;

use super::{FaceId, Scene};
use crate::{
    building::{Class, Form, Part},
    geometry::{
        Basis, Convex, Index, Linear, Plane, Polygon, Ring, V2, V3, range, ring,
        tolerance::{DRAFTING, NOISE, RESOLUTION, WELD},
    },
    ids::{ElementId, SpaceId},
};

/// Faces within five degrees of parallel can be partners.
const PARALLEL: f64 = 0.996_194;
/// Spaces that overlap by up to this much are still neighbours.
pub const OVERLAP: f64 = 0.35;
/// Fabric that ends this far before a face still lies behind it.
const BEHIND: f64 = 2.0 * DRAFTING;
/// Faces that lean less than this to the line of sight are seen edge on.
pub const EDGE_ON: f64 = 1e-6;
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
        if outline.len() < 3 || ring::area(&outline) <= WELD * ring::perimeter(&outline) / 2.0 {
            return None;
        }
        let (near, _) = entry.range(&outline);
        Some(Self { lines: ring::lines(&outline).collect(), outline, entry, exit, near, content })
    }

    fn holds(&self, piece: &[V2]) -> bool {
        self.lines.iter().all(|line| line.range(piece).0 >= -WELD)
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
    let window: Ring<Linear> = if part.len() <= 4 {
        ring::lines(part).map(|line| line + DRAFTING).collect()
    } else {
        ring::lines(&ring::rectangle_about(part, DRAFTING)).collect()
    };
    let walls = window.iter().map(|line| wall_on(line, basis)).collect();
    let shaft = Shaft { scene, basis, part, window, walls };

    let entrances = shaft.entrances(on);
    let reach = reach_before(scene, entrances.iter().filter(|prism| prism.holds(part)), part);
    let mut prisms = shaft.fabric(reach);
    prisms.retain(|prism| prism.near < reach);
    let openings = shaft.openings();
    if openings.is_empty() {
        shaft.drop_buried(&mut prisms);
    }
    prisms.extend(openings);
    prisms.extend(entrances.into_iter().filter(|prism| prism.near < reach));
    prisms
}

/// What a single ray from a point of a face passes through. These prisms have no outline, and a constant depth.
pub fn ray(scene: &Scene, on: FaceId, point: V2) -> Vec<Prism> {
    let basis = &scene.face(on).basis;
    let (origin, normal) = (basis.lift(point), basis.normal);
    let meets = |index: &Index, from: f64, to: f64| index.swept([origin + normal * from], normal * (to - from), 0.0);
    let prism = |content: Content, (near, far): (f64, f64)| {
        let [entry, exit] = [near, far].map(Linear::constant);
        Prism { outline: Ring::new(), lines: Ring::new(), entry, exit, near, content }
    };
    let reach = scene.settings.reach();
    let mut entrances = Vec::new();
    for (space, polygon) in meets(&scene.polygon_index, -OVERLAP, reach).into_iter().map(|i| &scene.polygons[i]) {
        if let Some(content) = entrance(*space, polygon, normal)
            && let Some(depth) = polygon.hit(origin, normal)
            && (earliest(*space, on)..reach).contains(&depth)
        {
            entrances.push(prism(content, (depth, depth)));
        }
    }
    let through = |cell: &Convex, content: Content| {
        cell.chord(origin, normal)
            .filter(|&(near, far)| near < reach && far > -BEHIND)
            .map(|chord| prism(content, chord))
    };
    let mut prisms = Vec::with_capacity(8);
    let end = reach_before(scene, entrances.iter(), &[point]);
    for part in meets(&scene.fabric.index, -BEHIND, end).into_iter().map(|i| &scene.fabric.parts[i]) {
        prisms.extend(through(&part.cell, Content::Element(part.element)));
    }
    for (opening, cell) in meets(&scene.void_index, 0.0, reach).into_iter().map(|i| scene.voids[i]) {
        prisms.extend(through(cell, Content::Opening(opening)));
    }
    prisms.append(&mut entrances);
    prisms
}

/// How deep fabric can matter to a part that some entrances lie all over: no ray goes on past a space.
fn reach_before<'a>(scene: &Scene, entrances: impl Iterator<Item = &'a Prism>, part: &[V2]) -> f64 {
    let ahead = entrances.filter(|prism| prism.near > -DRAFTING / 2.0);
    let (nearest, _) = range(ahead.map(|prism| prism.entry.range(part).1));
    scene.settings.reach().min(nearest + 3.0 * RESOLUTION)
}

/// A part of a space's face as the way into it, if it looks against a direction.
fn entrance(space: SpaceId, polygon: &Polygon, direction: V3) -> Option<Content> {
    let facing = -polygon.plane.normal.dot(&direction);
    let id = FaceId { space, face: polygon.tag as usize };
    (facing > EDGE_ON).then_some(Content::Space { id, parallel: facing > PARALLEL })
}

/// The least depth at which a space counts for a face.
fn earliest(space: SpaceId, on: FaceId) -> f64 {
    if space == on.space { -DRAFTING } else { -OVERLAP }
}

/// The space behind a convex part of a face.
struct Shaft<'a> {
    scene: &'a Scene<'a>,
    basis: &'a Basis,
    part: &'a [V2],
    /// A few lines that hold the part.
    window: Ring<Linear>,
    /// The planes on those.
    walls: Ring<Plane>,
}

impl Shaft<'_> {
    /// The items of an index that may lie between two depths.
    fn meets(&self, index: &Index, [from, to]: [f64; 2], margin: f64) -> Vec<usize> {
        let corners = self.part.iter().map(|corner| self.basis.lift(*corner) + self.basis.normal * from);
        index.swept(corners, self.basis.normal * (to - from), margin)
    }

    /// The faces of spaces that look towards the face `on`.
    fn entrances(&self, on: FaceId) -> Vec<Prism> {
        let Self { scene, basis, .. } = *self;
        let mut prisms = Vec::new();
        for number in self.meets(&scene.polygon_index, [-OVERLAP, scene.settings.reach()], 0.0) {
            let (space, polygon) = &scene.polygons[number];
            let Some(content) = entrance(*space, polygon, basis.normal) else { continue };
            let outline = seen(polygon, basis, &self.window);
            let depth = polygon.plane.depth_over(basis);
            if depth.range(&outline).1 > earliest(*space, on) {
                prisms.extend(Prism::new(outline, depth, depth, content));
            }
        }
        prisms
    }

    fn fabric(&self, reach: f64) -> Vec<Prism> {
        let Self { scene, basis, .. } = *self;
        let is_beside =
            |cell: &Convex| self.walls.iter().any(|wall| cell.points().all(|point| wall.distance(point) < 0.0));
        let near = self.meets(&scene.fabric.index, [-BEHIND, reach], -WELD).into_iter().map(|i| &scene.fabric.parts[i]);
        let fabric: Vec<&Part> = near.filter(|part| !is_beside(&part.cell)).collect();
        let shell = behind_facet(scene, &fabric, basis, self.part);
        let mut prisms = Vec::with_capacity(16);
        for part in fabric {
            let content = Content::Element(part.element);
            if shell.as_ref().is_none_or(|shell| shell.content != content) {
                add_cell(&part.cell, content, basis, &self.window, &mut prisms);
            }
        }
        prisms.extend(shell);
        prisms
    }

    /// Even those beyond a space, which may be drawn into their host.
    fn openings(&self) -> Vec<Prism> {
        let reach = self.scene.settings.reach();
        let mut prisms = Vec::new();
        for number in self.meets(&self.scene.void_index, [0.0, reach], -WELD) {
            let (opening, cell) = self.scene.voids[number];
            add_cell(cell, Content::Opening(opening), self.basis, &self.window, &mut prisms);
        }
        prisms.retain(|prism| prism.near < reach);
        prisms
    }

    /// Drops what lies within an element of its own class that covers all of the part, or wholly before it, as the bars
    /// of a truss do at its chord. It would cut the part into pieces that all say the same.
    fn drop_buried(&self, prisms: &mut Vec<Prism>) {
        let class = |prism: &Prism| match prism.content {
            Content::Element(element) => Some(self.scene.building.elements[element].class),
            _ => None,
        };
        let lid = |prism: &Prism| {
            let (_, latest_entry) = prism.entry.range(self.part);
            let (earliest_exit, _) = prism.exit.range(self.part);
            let is_on_face = latest_entry < WELD && earliest_exit > RESOLUTION;
            Lid { class: class(prism), entry: prism.entry, exit: prism.exit, is_on_face }
        };
        let lids: Ring<Lid> = prisms.iter().filter(|prism| prism.holds(self.part)).map(lid).collect();
        prisms.retain(|prism| {
            let outline = LazyCell::new(|| ring::overlap(&prism.outline, self.part));
            !lids.iter().any(|lid| lid.class == class(prism) && lid.hides(prism, &outline))
        });
    }
}

/// A prism that covers all of a part.
struct Lid {
    class: Option<Class>,
    entry: Linear,
    exit: Linear,
    /// It lies right behind the face, everywhere.
    is_on_face: bool,
}

impl Lid {
    /// `outline` is what the part has of the prism's.
    fn hides(&self, prism: &Prism, outline: &[V2]) -> bool {
        let (_, overshoot) = (prism.exit - self.exit).range(outline);
        if overshoot >= WELD {
            return false;
        }
        let (least, most) = (prism.entry - self.entry).range(outline);
        // Of two that are flush, either may be the one to name.
        if least > -DRAFTING / 5.0 && most > RESOLUTION {
            return true;
        }
        let (_, latest_exit) = prism.exit.range(outline);
        self.is_on_face && latest_exit < DRAFTING / 5.0
    }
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
    let backs = sides(1.0).filter(|(outline, exit)| exit.range(outline).1 > -BEHIND);
    let backs: Ring<(Ring<Linear>, Linear)> =
        backs.map(|(outline, exit)| (ring::lines(&outline).collect(), exit)).collect();
    if backs.is_empty() {
        return;
    }
    for (front, entry) in sides(-1.0) {
        for (lines, exit) in &backs {
            let mut outline = Ring::from_slice(&front);
            ring::trim(&mut outline, lines.iter().copied());
            prisms.extend(Prism::new(outline, entry, *exit, content));
        }
    }
}
