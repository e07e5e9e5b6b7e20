//! Boundary intersection projection: cuts a face into convex pieces that each have one thing behind them.
//!
//! The rules are written as if for a single ray. Depths are linear over a piece, so each comparison either holds on
//! all of it or names the line along which to cut it and ask again.

mod cutting;
mod fabric;
mod ray;
mod weather;

use rayon::prelude::*;

use self::ray::End;
use super::{
    FaceId, Layer, Scene, Side,
    column::{self, Content, OVERLAP, Prism},
};
use crate::geometry::{
    Basis, Linear, Ring, V2, min_by, ring,
    tolerance::{DRAFTING, MIN_AREA, RESOLUTION, WELD},
};
use crate::{
    building::Form,
    ids::{ElementId, ProductId},
};

/// Depths this close are the same.
const SAME: f64 = DRAFTING;
/// Elements this close are in contact.
const TOUCH: f64 = RESOLUTION;
/// This much air before a space that stops short is a joint, whatever it opens on.
pub const CLEARANCE: f64 = 0.301;
/// A part within both limits is a sliver. Beyond them it is only cut more exactly, and more slowly.
const SLIVER_AREA: f64 = 0.25;
const SLIVER_WIDTH: f64 = 0.045;

pub struct Piece {
    pub outline: Ring<V2>,
    pub verdict: Verdict,
    /// The square metres that have all of the verdict. The rest agrees in its label and its opening.
    pub weight: f64,
}

pub struct Verdict {
    pub side: Side,
    /// The container to name.
    pub product: Option<ProductId>,
    pub opening: Option<usize>,
    pub layers: Vec<Layer>,
    pub depth: f64,
}

/// What pieces must agree in to be one boundary.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label {
    pub side: Side,
    pub product: Option<ProductId>,
}

impl Piece {
    fn new(outline: Ring<V2>, verdict: Verdict) -> Self {
        Self { weight: ring::area(&outline), outline, verdict }
    }

    pub fn label(&self) -> Label {
        Label { side: self.verdict.side, product: self.verdict.product }
    }
}

/// The line along which a piece must be cut before there is an answer.
type Answer<T> = Result<T, Linear>;

pub fn project(scene: &Scene, on: FaceId) -> Vec<Piece> {
    let face = scene.face(on);
    let is_convex = face.region.is_convex();
    // It would get no boundary.
    if face.region.area() < MIN_AREA || is_convex && face.region.is_sliver() {
        return Vec::new();
    }
    if is_convex {
        return project_part(scene, on, face.region.outer());
    }
    let parts = scene.parts(on).par_iter().with_max_len(4);
    parts.flat_map_iter(|(_, part)| project_part(scene, on, &face.basis.flat_ring(&part.points))).collect()
}

fn project_part(scene: &Scene, on: FaceId, part: &[V2]) -> Vec<Piece> {
    match inert_sliver(scene, on, part) {
        Some(verdict) => vec![Piece::new(Ring::from_slice(part), verdict)],
        None => cutting::pieces(scene, on, part),
    }
}

/// The verdict at the middle of a sliver, if no heat leaves the space there. A step between two panes looks along a
/// whole facade and the side of a bar into a whole truss, and cutting them by all of that changes nothing.
fn inert_sliver(scene: &Scene, on: FaceId, part: &[V2]) -> Option<Verdict> {
    let area = ring::area(part);
    if area > SLIVER_AREA || 2.0 * area > SLIVER_WIDTH * ring::perimeter(part) {
        return None;
    }
    let verdict = verdict_at_middle(scene, on, part)?;
    let is_inert = match verdict.side {
        Side::Adiabatic => true,
        Side::Internal(other) => other.space == on.space,
        Side::External | Side::Earth => false,
    };
    (is_inert && verdict.opening.is_none() && verdict.product.is_some()).then_some(verdict)
}

fn verdict_at_middle(scene: &Scene, on: FaceId, outline: &[V2]) -> Option<Verdict> {
    // A little aside, since the very middle often lies on a seam.
    let centre = ring::mean(outline) + V2::new(0.17, 0.11) * DRAFTING;
    let prisms = column::ray(scene, on, centre);
    let mut whole: Vec<&Prism> = prisms.iter().collect();
    whole.sort_by(|a, b| a.near.total_cmp(&b.near));
    let outline = &ring::rectangle_about(&[centre], DRAFTING / 4.0);
    let basis = &scene.face(on).basis;
    Probe { scene, on, basis, outline, centre, whole: &whole, edges: &[], may_cut: false }.verdict().ok()
}

/// Asks its questions of all of a piece at once.
struct Probe<'a> {
    scene: &'a Scene<'a>,
    on: FaceId,
    basis: &'a Basis,
    outline: &'a [V2],
    centre: V2,
    /// The prisms over the whole piece, by depth at its centre.
    whole: &'a [&'a Prism],
    /// The prisms over a part of it, the nearest first, each with an edge that crosses it.
    edges: &'a [(&'a Prism, Linear)],
    may_cut: bool,
}

/// The elements that a ray crossed.
type Stack<'a> = Vec<(ElementId, &'a Prism)>;

impl<'a> Probe<'a> {
    /// The line where `value` is zero, if it crosses the piece.
    fn crossing(&self, value: Linear) -> Option<Linear> {
        let slope = value.slope.norm();
        let (low, high) = value.range(self.outline);
        let least = (WELD * slope).max(1e-7);
        (self.may_cut && low < -least && high > least).then(|| value.scaled(1.0 / slope))
    }

    fn less(&self, a: Linear, b: Linear) -> Answer<bool> {
        self.crossing(b - a).map_or(Ok((b - a).at(self.centre) > 0.0), Err)
    }

    /// Insists that nothing of some kind covers only a part of the piece, as far as a depth.
    fn settle(&self, depth: Linear, matters: impl Fn(Content) -> bool) -> Answer<()> {
        if !self.may_cut {
            return Ok(());
        }
        let horizon = depth.range(self.outline).1;
        let edges = || {
            self.edges.iter().take_while(|(prism, _)| prism.near < horizon).filter(|(prism, _)| matters(prism.content))
        };
        // Of many, an edge near the middle, so that the work halves.
        let edge = if edges().nth(8).is_some() {
            min_by(edges(), |(_, line)| line.at(self.centre).abs())
        } else {
            edges().next()
        };
        edge.map_or(Ok(()), |(_, line)| Err(*line))
    }

    fn settle_solids(&self, depth: Linear) -> Answer<()> {
        self.settle(depth, |content| !matches!(content, Content::Opening(_)))
    }

    fn elements(&self) -> impl Iterator<Item = (ElementId, &'a Prism)> + use<'a> {
        self.whole
            .iter()
            .filter_map(|prism| if let Content::Element(i) = prism.content { Some((i, *prism)) } else { None })
    }

    fn verdict(&self) -> Answer<Verdict> {
        let End { side, depth, mut stack } = self.look_through()?;
        if stack.is_empty() && side != Side::Adiabatic {
            // A space drawn to the far face of its wall or slab.
            let behind = |(_, prism): &(ElementId, &Prism)| prism.exit.at(self.centre).abs() <= 2.0 * SAME;
            let is_thin = |(_, prism): &(ElementId, &Prism)| {
                !matches!(side, Side::Internal(_)) || prism.entry.at(self.centre) > -OVERLAP * 2.0
            };
            stack.extend(self.elements().filter(behind).filter(is_thin).take(1));
        }
        let opening = self.opening(&mut stack, side)?;
        let building = self.scene.building;
        let is_glazed = opening.is_some_and(|i| building.openings[i].filler.is_some())
            || !stack.is_empty() && stack.iter().all(|(i, _)| building.elements[*i].form == Form::Sheet);
        let side = if side == Side::Earth && is_glazed && self.has_light_well(depth) { Side::External } else { side };
        let mut product = self.name(&stack)?;
        let mut layers = self.layers(&stack, depth);
        if stack.is_empty()
            && side != Side::Adiabatic
            && let Some((element, thickness)) = self.passed()?
        {
            product = Some(building.elements[element].container);
            layers = vec![Layer { element: Some(element), thickness }];
        }
        Ok(Verdict { side, product, opening, layers, depth: depth.at(self.centre) })
    }
}
