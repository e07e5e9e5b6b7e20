//! Boundary intersection projection: cuts a face into convex pieces that each have one thing behind them.
//!
//! The rules are written as if for a single ray. Depths are linear over a piece, so each comparison either holds on
//! all of it or names the line along which to cut it and ask again.

use super::{
    FaceId, Layer, Scene, Side,
    column::{Content, Cover, OVERLAP, Prism, column},
};
use crate::geometry::{Basis, Linear, Polygon, V2, max_by, min_by, ring, tolerance::WELD};

/// Depths this close are the same.
const SAME: f64 = 0.001;
/// Elements this close are in contact.
const TOUCH: f64 = 0.0105;
/// Air this thin is a joint, whatever it opens on.
const JOINT: f64 = 0.06;
/// So is this much, in front of a space that stops short.
const CLEARANCE: f64 = 0.301;
/// Deeper air behind fabric is a plenum or a crawl space, and no layer of a construction.
const VOID: f64 = 0.299;
/// A door or window counts if its host begins within this depth of the first element.
const LINING: f64 = 0.6;
/// How far into the air its kind is asked.
const PROBE: f64 = 0.005;
/// A smaller piece, in square metres, is asked about the sky once.
const SKY_PATCH: f64 = 1.0;
/// The most cuts that lead to one piece.
const DEEPEST: u32 = 400;

pub struct Piece {
    pub outline: Vec<V2>,
    pub verdict: Verdict,
}

pub struct Verdict {
    pub side: Side,
    /// The container to name.
    pub product: Option<usize>,
    pub opening: Option<usize>,
    pub layers: Vec<Layer>,
    pub depth: f64,
}

/// The line along which a piece must be cut before there is an answer.
type Answer<T> = Result<T, Linear>;

pub fn project(scene: &Scene, on: FaceId) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for part in scene.face(on).region.convex_parts() {
        let prisms = column(scene, on, &part);
        let mut stack = vec![(part, Vec::new(), prisms.iter().collect::<Vec<_>>(), 0)];
        while let Some((outline, mut whole, candidates, cuts)) = stack.pop() {
            let (mut partial, mut edges) = (Vec::new(), Vec::new());
            for prism in candidates {
                match prism.cover(&outline) {
                    Cover::None => {}
                    Cover::Whole => whole.push(prism),
                    Cover::Part(line) => {
                        partial.push(prism);
                        edges.push((prism, line));
                    }
                }
            }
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
type Stack<'a> = Vec<(usize, &'a Prism)>;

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

    fn elements(&self) -> impl Iterator<Item = (usize, &'a Prism)> + use<'a> {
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
        if stack.is_empty() && matches!(side, Side::External | Side::Earth) {
            // A space drawn to the outer face of its wall.
            let behind = |(_, prism): &(usize, &Prism)| prism.exit.at(self.centre).abs() <= 2.0 * SAME;
            stack.extend(self.elements().filter(behind).take(1));
        }
        let opening = self.opening(&mut stack, side)?;
        Ok(Verdict {
            side,
            product: self.name(&stack)?,
            opening,
            layers: self.layers(&stack, depth),
            depth: depth.at(self.centre),
        })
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
                return Ok((Side::Adiabatic, depth));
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
                // The weather lies behind the void, and not behind this boundary.
                None if behind_void && self.is_outdoors(depth)? => {
                    return Ok((
                        if self.outside(depth)? == Side::Earth { Side::Earth } else { Side::Adiabatic },
                        depth,
                    ));
                }
                None if !behind_void && self.is_outdoors(depth)? => return Ok((self.outside(depth)?, depth)),
                None => {
                    let limit = depth - air + (max_gap + SAME);
                    let Some(next) = self.next_within(&ahead, limit, limit)? else {
                        return Ok((Side::Adiabatic, depth));
                    };
                    next
                }
            };
            behind_void |= !stack.is_empty() && self.less(depth + VOID, next)?;
            (air, depth) = (air + (next - depth), next);
        }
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

    fn lift(&self, point: V2, depth: Linear) -> crate::geometry::V3 {
        self.basis.lift(point) + self.basis.normal * depth.at(point)
    }

    /// F_ins against the cavities that ASG found; what is in none of them must also see the sky.
    fn is_outdoors(&self, depth: Linear) -> Answer<bool> {
        let (air, depth) = (self.scene.air, depth + PROBE);
        let polygon = Polygon::new(self.outline.iter().map(|p| self.lift(*p, depth)).collect(), self.basis.plane());
        let mut fragments = air.tree().fragments(polygon, self.basis.normal, 1e-4);
        fragments.retain(|fragment| fragment.cell.is_some());
        let (sealed, open): (Vec<_>, Vec<_>) =
            fragments.into_iter().partition(|f| f.cell.is_some_and(|cell| air.is_sealed(cell)));
        let largest =
            |fragments: Vec<crate::geometry::Fragment>| max_by(fragments, |f| f.polygon.area()).map(|f| f.polygon);
        match (largest(sealed), largest(open)) {
            (Some(sealed), Some(open)) => {
                let smaller = if sealed.area() < open.area() { &sealed } else { &open };
                let outline = self.basis.flat_ring(&smaller.points);
                let mut edges = ring::edges(&outline).filter_map(|(a, b)| self.crossing(Linear::left_of(a, b)?));
                match edges.next().filter(|_| smaller.width() > TOUCH) {
                    Some(line) => Err(line),
                    None => Ok(sealed.area() < open.area() && self.scene.sees_sky(open.centre(), self.basis.normal)),
                }
            }
            (Some(_), None) => Ok(false),
            (None, _) => self.sees_sky(depth),
        }
    }

    /// Where the corners of a large piece disagree with its centre, it is cut at the nearest edge ahead, or in half.
    fn sees_sky(&self, depth: Linear) -> Answer<bool> {
        let sees = |point: V2| self.scene.sees_sky(self.lift(point, depth), self.basis.normal);
        let answer = sees(self.centre);
        if ring::area(self.outline) < SKY_PATCH
            || self.outline.iter().all(|p| sees(p.lerp(&self.centre, 0.2)) == answer)
        {
            return Ok(answer);
        }
        self.settle_solids(depth + VOID)?;
        let along = ring::caliper(self.outline).1;
        self.crossing(Linear { slope: along, constant: -along.dot(&self.centre) }).map_or(Ok(answer), Err)
    }

    fn outside(&self, depth: Linear) -> Answer<Side> {
        let (ground, normal) = (self.scene.ground, self.basis.normal);
        let surface = ground.surface(self.lift(self.centre, depth + PROBE));
        let height = surface.distance_over(self.basis) + depth.scaled(surface.normal.dot(&normal));
        // A floor that rests on the ground is often drawn a little above it; a roof flush with it is in the air.
        let margin = if normal.z < -0.7 {
            0.1
        } else if normal.z > 0.7 {
            -TOUCH
        } else {
            0.0
        };
        Ok(if self.less(height, Linear::constant(margin))? { Side::Earth } else { Side::External })
    }

    /// The container of the first element, or of the first behind a finish or a beam.
    fn name(&self, stack: &Stack) -> Answer<Option<usize>> {
        let elements = &self.scene.building.elements;
        // What lies beyond air is not what the room meets.
        let mut end = f64::INFINITY;
        let touches = |(_, prism): &&(usize, &Prism)| {
            let (entry, exit) = (prism.entry.at(self.centre), prism.exit.at(self.centre));
            let touching = entry < end + TOUCH;
            end = if end.is_finite() { end.max(exit) } else { exit };
            touching
        };
        let stack: Stack = stack.iter().take_while(touches).copied().collect();
        let primary = stack.iter().any(|(i, _)| !elements[*i].class.is_secondary());
        let mut first: Option<(usize, Linear)> = None;
        for &(i, prism) in stack.iter().filter(|(i, _)| !primary || !elements[*i].class.is_secondary()) {
            let entry = if prism.entry.at(self.centre) < 0.0 { Linear::constant(0.0) } else { prism.entry };
            let outranks = |other: usize| (elements[i].class, i) < (elements[other].class, other);
            match first {
                Some((other, depth)) if !self.less(entry, depth + if outranks(other) { TOUCH } else { -TOUCH })? => {}
                _ => first = Some((i, entry)),
            }
        }
        Ok(first.map(|(i, _)| elements[i].container))
    }

    /// The door or window here, or else the opening that passes through the whole stack.
    /// Where glazing stands in an unfilled opening, the glazing is all that is left of the stack.
    fn opening(&self, stack: &mut Stack<'a>, side: Side) -> Answer<Option<usize>> {
        let building = self.scene.building;
        let hosted = |content: Content, element: usize| match content {
            Content::Opening(i) if building.openings[i].host == building.elements[element].container => Some(i),
            _ => None,
        };
        let mut pierced = Vec::new();
        for &(element, host) in stack.iter() {
            self.settle(host.exit, |content| hosted(content, element).is_some())?;
            let start = if host.entry.at(self.centre) < 0.0 { Linear::constant(0.0) } else { host.entry };
            let (mut enters, mut leaves) = (None, false);
            for prism in self.whole {
                let Some(i) = hosted(prism.content, element) else { continue };
                let holds = |depth: Linear| {
                    Ok(self.less(prism.entry, depth + 2.0 * SAME)? && self.less(depth + 2.0 * SAME, prism.exit)?)
                };
                if building.openings[i].filler.is_none() {
                    enters = if holds(start)? { enters.or(Some(i)) } else { enters };
                    leaves |= holds(host.exit + -4.0 * SAME)?;
                    continue;
                }
                // A window's opening may begin behind a reveal, or behind the facet of a curved wall.
                let is_near = start.at(self.centre) < stack[0].1.entry.at(self.centre).max(0.0) + LINING;
                let set_back = side != Side::Adiabatic && (prism.entry - host.entry).slope.norm() < 0.3;
                let begins_within =
                    || Ok(self.less(start, prism.entry)? && self.less(prism.entry, host.exit + -TOUCH)?);
                if is_near && (holds(start)? || set_back && begins_within()?) {
                    return Ok(Some(i));
                }
            }
            pierced.push(enters.filter(|_| leaves));
        }
        if pierced.iter().all(Option::is_some) {
            return Ok(pierced.first().copied().flatten());
        }
        let left: Stack =
            stack.iter().zip(&pierced).filter(|(_, hole)| hole.is_none()).map(|(layer, _)| *layer).collect();
        if left.iter().all(|(i, _)| building.elements[*i].class.is_infill()) {
            *stack = left;
        }
        Ok(None)
    }

    /// The stack at the centre of the piece, with no overlaps. An element that a space reaches into counts in full.
    fn layers(&self, stack: &Stack, end: Linear) -> Vec<Layer> {
        let mut spans: Vec<(f64, f64, usize)> =
            stack.iter().map(|(i, p)| (p.entry.at(self.centre), p.exit.at(self.centre), *i)).collect();
        spans.sort_by_key(|&(entry, exit, _)| ((entry * 1e3).round() as i64, (exit * -1e3).round() as i64));
        let mut depth = spans.first().map_or(0.0, |span| span.0.clamp(-0.6, 0.0));
        let (mut layers, end) = (Vec::<Layer>::new(), end.at(self.centre));
        let mut add = |element: Option<usize>, to: f64| {
            let thickness = to - depth;
            match layers.last_mut() {
                _ if thickness < if element.is_some() { SAME / 2.0 } else { TOUCH } => return,
                Some(last) if last.element == element => last.thickness += thickness,
                _ => layers.push(Layer { element, thickness }),
            }
            depth = to;
        };
        for (entry, exit, element) in spans {
            add(None, entry);
            // One that runs on far into the space behind was not crossed, but passed along.
            add(Some(element), if exit > end + LINING { end } else { exit });
        }
        add(None, end);
        layers
    }
}
