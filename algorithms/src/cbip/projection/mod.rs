//! Boundary intersection projection: cuts a face into convex pieces that each have one thing behind them.
//!
//! The rules are written as if for a single ray. Depths are linear over a piece, so each comparison either holds on
//! all of it or names the line along which to cut it and ask again.

mod fabric;
mod weather;

use std::cell::LazyCell;

use rayon::prelude::*;

use super::{
    FaceId, Layer, Scene, Side,
    column::{Content, Cover, OVERLAP, Prism, column},
};
use crate::geometry::{
    Basis, Linear, Ring, V2, min_by, ring,
    tolerance::{DRAFTING, RESOLUTION, WELD},
};
use crate::{
    building::Form,
    ids::{ElementId, ProductId},
};

/// Depths this close are the same.
const SAME: f64 = DRAFTING;
/// Elements this close are in contact.
const TOUCH: f64 = RESOLUTION;
/// Air this thin is a joint, whatever it opens on.
const JOINT: f64 = 0.06;
/// So is this much, in front of a space that stops short.
pub const CLEARANCE: f64 = 0.301;
/// Deeper air behind fabric is a plenum or a crawl space, and no layer of a construction.
const VOID: f64 = 0.299;
/// The most cuts that lead to one piece.
const DEEPEST: u32 = 400;
/// A part within both limits is a sliver. Beyond them it is only cut more exactly, and more slowly.
const SLIVER_AREA: f64 = 0.25;
const SLIVER_WIDTH: f64 = 0.045;

pub struct Piece {
    pub outline: Ring<V2>,
    pub verdict: Verdict,
}

pub struct Verdict {
    pub side: Side,
    /// The container to name.
    pub product: Option<ProductId>,
    pub opening: Option<usize>,
    pub layers: Vec<Layer>,
    pub depth: f64,
}

/// The line along which a piece must be cut before there is an answer.
type Answer<T> = Result<T, Linear>;

pub fn project(scene: &Scene, on: FaceId) -> Vec<Piece> {
    let face = scene.face(on);
    if face.region.is_convex() {
        return project_part(scene, on, face.region.outer());
    }
    let parts = scene.parts(on).par_iter().with_max_len(4);
    parts.flat_map_iter(|(_, part)| project_part(scene, on, &face.basis.flat_ring(&part.points))).collect()
}

fn project_part(scene: &Scene, on: FaceId, part: &[V2]) -> Vec<Piece> {
    match inert_sliver(scene, on, part) {
        Some(verdict) => vec![Piece { outline: Ring::from_slice(part), verdict }],
        None => cut_into_pieces(scene, on, part),
    }
}

/// The verdict at the middle of a sliver, if no heat leaves the space there. A step between two panes looks along a
/// whole facade and the side of a bar into a whole truss, and cutting them by all of that changes nothing.
fn inert_sliver(scene: &Scene, on: FaceId, part: &[V2]) -> Option<Verdict> {
    let area = ring::area(part);
    if area > SLIVER_AREA || 2.0 * area > SLIVER_WIDTH * ring::perimeter(part) {
        return None;
    }
    let middle = ring::mean(part);
    let spot = ring::rectangle_about(&[middle], DRAFTING / 4.0);
    let verdict = cut_into_pieces(scene, on, &spot).pop()?.verdict;
    let is_inert = match verdict.side {
        Side::Adiabatic => true,
        Side::Internal(other) => other.space == on.space,
        Side::External | Side::Earth => false,
    };
    (is_inert && verdict.opening.is_none() && verdict.product.is_some()).then_some(verdict)
}

fn cut_into_pieces(scene: &Scene, on: FaceId, part: &[V2]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let prisms = column(scene, on, part);
    let mut nearest_first: Vec<&Prism> = prisms.iter().collect();
    nearest_first.sort_by(|a, b| a.near.total_cmp(&b.near));
    let (mut stack, mut edges) = (vec![(Ring::from_slice(part), Vec::with_capacity(8), nearest_first, 0)], Vec::new());
    while let Some((outline, mut whole, mut partial, cuts)) = stack.pop() {
        let sides = LazyCell::new(|| ring::lines(&outline).collect());
        edges.clear();
        partial.retain(|&prism| match prism.cover(&outline, &sides) {
            Cover::None => false,
            Cover::Whole => {
                whole.push(prism);
                false
            }
            Cover::Part(line) => {
                edges.push((prism, line));
                true
            }
        });
        drop(sides);
        let centre = ring::mean(&outline);
        whole.sort_by(|a, b| a.entry.at(centre).total_cmp(&b.entry.at(centre)));
        let may_cut = cuts < DEEPEST;
        let probe = Probe {
            scene,
            on,
            basis: &scene.face(on).basis,
            outline: &outline,
            centre,
            whole: &whole,
            edges: &edges,
            may_cut,
        };
        match probe.verdict() {
            Ok(verdict) => pieces.push(Piece { outline, verdict }),
            Err(line) => {
                let (front, back) = ring::split(&outline, |p| line.at(p), 1e-9);
                stack.extend([(front, whole.clone(), partial.clone(), cuts + 1), (back, whole, partial, cuts + 1)]);
            }
        }
    }
    pieces
}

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
        edge.filter(|_| self.may_cut).map_or(Ok(()), |(_, line)| Err(*line))
    }

    fn settle_solids(&self, depth: Linear) -> Answer<()> {
        self.settle(depth, |content| !matches!(content, Content::Opening(_)))
    }

    fn elements(&self) -> impl Iterator<Item = (ElementId, &'a Prism)> + use<'a> {
        self.whole
            .iter()
            .filter_map(|prism| if let Content::Element(i) = prism.content { Some((i, *prism)) } else { None })
    }

    /// The nearest way into a space, up to a depth. Of two at the same depth, that into the smaller space.
    fn space_within(&self, depth: Linear) -> Answer<Option<(FaceId, bool, Linear)>> {
        let mut nearest: Option<(FaceId, bool, Linear)> = None;
        for prism in self.whole {
            let Content::Space { id, parallel } = prism.content else { continue };
            let earliest = if parallel && id.space != self.on.space { -OVERLAP } else { -SAME };
            if !self.less(prism.entry, depth)? || self.less(prism.entry, Linear::constant(earliest))? {
                continue;
            }
            let smaller = |other: FaceId| self.scene.volumes[id.space] < self.scene.volumes[other.space] - 1e-6;
            match nearest {
                Some((other, _, entry))
                    if !self.less(prism.entry, entry + if smaller(other) { TOUCH } else { -TOUCH })? => {}
                _ => nearest = Some((id, parallel, prism.entry)),
            }
        }
        Ok(nearest)
    }

    fn verdict(&self) -> Answer<Verdict> {
        let mut stack = Stack::new();
        let (side, depth) = self.look_through(&mut stack)?;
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
        let (mut product, mut layers) = (self.name(&stack)?, self.layers(&stack, depth));
        if stack.is_empty()
            && side != Side::Adiabatic
            && let Some((element, thickness)) = self.passed()?
        {
            (product, layers) =
                (Some(building.elements[element].container), vec![Layer { element: Some(element), thickness }]);
        }
        Ok(Verdict { side, product, opening, layers, depth: depth.at(self.centre) })
    }

    /// Follows the ray through fabric and enclosed air to what ends it.
    fn look_through(&self, stack: &mut Stack<'a>) -> Answer<(Side, Linear)> {
        let (max_thickness, max_gap) = (self.scene.settings.max_thickness, self.scene.settings.max_gap);
        let (mut depth, mut air) = (Linear::constant(0.0), Linear::constant(0.0));
        let (mut ahead, mut behind_void): (Stack, bool) = (self.elements().collect(), false);
        loop {
            self.settle_solids(depth + TOUCH)?;
            if let Some((id, parallel, entry)) = self.space_within(depth + TOUCH)? {
                // A space that reaches into a wall, or right through it, still has that wall before it.
                let limit = entry + if stack.is_empty() { SAME } else { -SAME };
                for &(element, prism) in &ahead {
                    if self.less(prism.entry, limit)? && self.less(Linear::constant(SAME), prism.exit)? {
                        stack.push((element, prism));
                    }
                }
                let conducts = parallel && self.less(entry, air + (max_thickness + SAME))?;
                return Ok((if conducts { Side::Internal(id) } else { Side::Adiabatic }, entry));
            }
            if self.less(air + (max_thickness + SAME), depth)? {
                let is_on_earth = self.is_foundation(stack) && self.outside(depth, stack)? == Side::Earth;
                return Ok((if is_on_earth { Side::Earth } else { Side::Adiabatic }, depth));
            }
            let (mut end, mut rest) = (depth, Stack::new());
            for &(element, prism) in &ahead {
                if !self.less(prism.entry, depth + TOUCH)? {
                    rest.push((element, prism));
                } else if self.less(Linear::constant(SAME / 5.0), prism.exit)? {
                    stack.push((element, prism));
                    end = if self.less(end, prism.exit)? { prism.exit } else { end };
                }
            }
            let reached_any = rest.len() < ahead.len();
            (depth, ahead) = (end, rest);
            if reached_any {
                continue;
            }
            let joint = if stack.is_empty() { CLEARANCE } else { JOINT };
            let next = match self.next_within(&ahead, depth + joint, depth + CLEARANCE)? {
                Some(next) => next,
                None => {
                    let limit = depth - air + (max_gap + SAME);
                    let is_outdoors = self.is_outdoors(depth)?;
                    let next = if !is_outdoors {
                        self.next_within(&ahead, limit, limit)?
                    } else if stack.is_empty() {
                        // The wall between two spaces may not have been drawn.
                        self.next_within(&Stack::new(), depth, limit)?
                    } else {
                        None
                    };
                    match next {
                        Some(next) => next,
                        None if stack.is_empty() && self.faces_next_storey()? => return Ok((Side::Adiabatic, depth)),
                        // A room with no floor may reach below its space.
                        None if is_outdoors || self.is_outdoors(limit)? => {
                            let side = self.outside(depth, stack)?;
                            // The weather lies behind the void, and not behind this boundary.
                            let is_sheltered = behind_void && side == Side::External;
                            return Ok((if is_sheltered { Side::Adiabatic } else { side }, depth));
                        }
                        None => return Ok((Side::Adiabatic, depth)),
                    }
                }
            };
            behind_void |= !stack.is_empty() && self.less(depth + VOID, next)?;
            (air, depth) = (air + (next - depth), next);
        }
    }

    /// Whether a floor or a ceiling has a space before it, as where the slab between them is in another trade's file.
    fn faces_next_storey(&self) -> Answer<bool> {
        let reach = Linear::constant(self.scene.settings.reach());
        Ok(self.basis.normal.z.abs() > 0.7 && self.next_within(&Stack::new(), Linear::constant(0.0), reach)?.is_some())
    }

    /// The depth of the next element or space, each up to its own limit.
    fn next_within(&self, ahead: &Stack, elements: Linear, spaces: Linear) -> Answer<Option<Linear>> {
        let mut next = self.space_within(spaces)?.map(|(.., entry)| entry);
        for (_, prism) in ahead {
            if self.less(prism.entry, elements)?
                && next.map_or(Ok(true), |next| self.less(prism.entry, next + -SAME))?
            {
                next = Some(prism.entry);
            }
        }
        self.settle(next.unwrap_or(elements), |content| matches!(content, Content::Element(_)))?;
        self.settle(next.unwrap_or(spaces), |content| matches!(content, Content::Space { .. }))?;
        Ok(next)
    }
}
