//! What the stack that a ray crossed says of a piece: its element, its opening and its layers.

use super::{Answer, Content, Layer, OVERLAP, Prism, Probe, SAME, Side, Stack, TOUCH};
use crate::{
    building::Form,
    geometry::{Linear, Ring},
    ids::{ElementId, ProductId},
};

/// A door or window counts if its host begins within this depth of the first element.
const LINING: f64 = 0.6;
/// Spaces are often drawn to a default height, which may be this far above the slab over them.
const ABOVE_SLAB: f64 = 2.0;

impl<'a> Probe<'a> {
    /// The container of the first element, or of the first behind a finish or a beam.
    pub(super) fn name(&self, stack: &Stack) -> Answer<Option<ProductId>> {
        let elements = &self.scene.building.elements;
        // What lies beyond air is not what the room meets.
        let mut end = f64::INFINITY;
        let touches = |(_, prism): &&(ElementId, &Prism)| {
            let (entry, exit) = (prism.entry.at(self.centre), prism.exit.at(self.centre));
            let touching = entry < end + TOUCH;
            end = if end.is_finite() { end.max(exit) } else { exit };
            touching
        };
        let stack = &stack[..stack.iter().take_while(touches).count()];
        let primary = stack.iter().any(|(i, _)| !elements[*i].class.is_secondary());
        let mut first: Option<(ElementId, Linear)> = None;
        for &(i, prism) in stack.iter().filter(|(i, _)| !primary || !elements[*i].class.is_secondary()) {
            let entry = if prism.entry.at(self.centre) < 0.0 { Linear::constant(0.0) } else { prism.entry };
            let outranks = |other: ElementId| (elements[i].class, i) < (elements[other].class, other);
            match first {
                Some((other, depth)) if !self.less(entry, depth + if outranks(other) { TOUCH } else { -TOUCH })? => {}
                _ => first = Some((i, entry)),
            }
        }
        Ok(first.map(|(i, _)| elements[i].container))
    }

    /// The wall or slab that the space has been drawn right through, and its thickness.
    pub(super) fn passed(&self) -> Answer<Option<(ElementId, f64)>> {
        let (normal, point) = (self.basis.normal, self.basis.lift(self.centre));
        let Some((element, cell, (enter, leave))) =
            self.scene.passed(point, normal, if normal.z > 0.7 { ABOVE_SLAB } else { OVERLAP })
        else {
            return Ok(None);
        };
        let sides = cell.faces.iter().filter(|face| face.plane.normal.dot(&normal).abs() < 0.1);
        let edge = sides.into_iter().find_map(|side| self.crossing(side.plane.distance_over(self.basis)));
        edge.map_or(Ok(Some((element, leave - enter))), Err)
    }

    /// The door or window here, or else the opening that passes through the whole stack.
    /// Where glazing stands in an unfilled opening, the glazing is all that is left of the stack.
    pub(super) fn opening(&self, stack: &mut Stack<'a>, side: Side) -> Answer<Option<usize>> {
        let building = self.scene.building;
        let hosted = |content: Content, element: ElementId| match content {
            Content::Opening(i) if building.openings[i].host == building.elements[element].container => Some(i),
            _ => None,
        };
        let mut pierced = Ring::new();
        for &(element, host) in stack.iter() {
            self.settle(host.exit, |content| hosted(content, element).is_some())?;
            let start = if host.entry.at(self.centre) < 0.0 { Linear::constant(0.0) } else { host.entry };
            let (mut enters, mut leaves) = (None, false);
            for prism in self.whole {
                let Some(i) = hosted(prism.content, element) else { continue };
                // The side of a reveal looks along the wall, and not through it.
                if building.openings[i].mouth.is_some_and(|mouth| mouth.normal.dot(&self.basis.normal).abs() < 0.3) {
                    continue;
                }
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
            pierced.push(if leaves { enters } else { None });
        }
        if pierced.iter().all(Option::is_some) {
            return Ok(pierced.first().copied().flatten());
        }
        let left = || stack.iter().zip(&pierced).filter(|(_, hole)| hole.is_none()).map(|(layer, _)| *layer);
        if left().all(|(i, _)| building.elements[i].class.is_infill()) {
            *stack = left().collect();
        }
        Ok(None)
    }

    /// The stack at the centre of the piece, with no overlaps. An element that a space reaches into counts in full.
    pub(super) fn layers(&self, stack: &Stack, end: Linear) -> Vec<Layer> {
        let mut spans: Vec<(f64, f64, ElementId)> =
            stack.iter().map(|(i, p)| (p.entry.at(self.centre), p.exit.at(self.centre), *i)).collect();
        spans.sort_by_key(|&(entry, exit, _)| ((entry * 1e3).round() as i64, (exit * -1e3).round() as i64));
        let mut depth = spans.first().map_or(0.0, |span| span.0.clamp(-0.6, 0.0));
        let (mut layers, end) = (Vec::<Layer>::new(), end.at(self.centre));
        let mut add = |element: Option<ElementId>, to: f64| {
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
            let is_solid = self.scene.building.elements[element].form != Form::Bays;
            add(is_solid.then_some(element), if exit > end + LINING { end } else { exit });
        }
        add(None, end);
        layers
    }
}
