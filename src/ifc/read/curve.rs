//! Curves, with their circular arcs kept.

use std::f64::consts::TAU;

use ifc_bem_algorithms::{
    building::{Bend, Corner, Path},
    facet::recover::circumcentre,
    geometry::{Basis, Frame, Plane, V3, min_by, ring},
};

use super::reader::{Read, Reader};
use crate::ifc::{
    limits,
    step::{Entity, Value},
};

/// Ends this close are the same point.
const JOINED: f64 = 1e-5;
/// Radians between the samples of an ellipse.
const ELLIPSE_STEP: f64 = 0.01;

/// The way from one point of a stroke to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    Straight,
    /// Counter-clockwise about `axis`, by a positive `sweep`.
    Arc {
        centre: V3,
        axis: V3,
        sweep: f64,
    },
    Curve,
}

/// An open curve in space. The last point has no way on.
pub type Stroke = Vec<(V3, Way)>;

fn through(points: Vec<V3>, way: Way) -> Stroke {
    let last = points.len().saturating_sub(1);
    points.into_iter().enumerate().map(|(i, point)| (point, if i < last { way } else { Way::Straight })).collect()
}

pub fn reversed(stroke: &Stroke) -> Stroke {
    let way = |i: usize| match i.checked_sub(1).map(|before| stroke[before].1) {
        Some(Way::Arc { centre, axis, sweep }) => Way::Arc { centre, axis: -axis, sweep },
        way => way.unwrap_or(Way::Straight),
    };
    (0..stroke.len()).rev().map(|i| (stroke[i].0, way(i))).collect()
}

fn append(stroke: &mut Stroke, next: Stroke) {
    if stroke.last().zip(next.first()).is_some_and(|(end, start)| (end.0 - start.0).norm() < JOINED) {
        stroke.pop();
    }
    stroke.extend(next);
}

/// The stroke in plan.
pub fn path(stroke: &Stroke) -> Path {
    let bend = |way: Way| match way {
        Way::Straight => Bend::Straight,
        Way::Arc { centre, axis, sweep } => Bend::Arc { centre: centre.xy(), sweep: sweep.copysign(axis.z) },
        Way::Curve => Bend::Curve,
    };
    stroke.iter().map(|(point, way)| Corner { point: point.xy(), bend: bend(*way) }).collect()
}

/// The part of a conic from one parameter to another; all of it if they are the same.
pub fn conic_arc(frame: &Frame, [a, b]: [f64; 2], [from, to]: [f64; 2], forward: bool) -> Stroke {
    let sweep = (if forward { to - from } else { from - to }).rem_euclid(TAU);
    let (sweep, sign) = (if sweep < 1e-9 { TAU } else { sweep }, if forward { 1.0 } else { -1.0 });
    let at = |t: f64| frame.point(V3::new(a * t.cos(), b * t.sin(), 0.0));
    if (a - b).abs() < 1e-9 {
        let arc = Way::Arc { centre: frame.origin, axis: frame.axis(2) * sign, sweep };
        return vec![(at(from), arc), (at(from + sign * sweep), Way::Straight)];
    }
    let count = (sweep / ELLIPSE_STEP).ceil().max(2.0);
    through((0..=count as u32).map(|i| at(from + sign * sweep * f64::from(i) / count)).collect(), Way::Curve)
}

fn three_point_arc([a, b, c]: [V3; 3]) -> Stroke {
    let circle = Plane::fit(&[a, b, c]).and_then(|plane| {
        let basis = Basis::new(&plane, a);
        Some((basis, circumcentre(basis.flat(a), basis.flat(b), basis.flat(c))?))
    });
    let Some((basis, centre)) = circle else { return through(vec![a, b, c], Way::Straight) };
    let (from, to) = (basis.flat(a) - centre, basis.flat(c) - centre);
    let sweep = from.perp(&to).atan2(from.dot(&to)).rem_euclid(TAU);
    vec![(a, Way::Arc { centre: basis.lift(centre), axis: basis.normal, sweep }), (c, Way::Straight)]
}

/// The part of a stroke between the places nearest to two points, going round the start if it is closed.
fn cut(stroke: &Stroke, from: V3, to: V3) -> Stroke {
    let ends = |stroke: &Stroke| stroke.first().zip(stroke.last()).map(|(first, last)| (first.0, last.0));
    let Some((first, last)) = ends(stroke).filter(|_| stroke.len() > 1) else {
        return through(vec![from, to], Way::Straight);
    };
    if (first - from).norm().max((last - to).norm()) < JOINED {
        return stroke.clone();
    }
    let edge_at = |point: V3| {
        let distance = |&i: &usize| (ring::nearest_on(stroke[i].0, stroke[i + 1].0, point) - point).norm();
        min_by(0..stroke.len() - 1, distance).unwrap_or(0)
    };
    let (start, end) = (edge_at(from), edge_at(to));
    let inner: Stroke = match (start <= end, (first - last).norm() < JOINED) {
        (true, _) => stroke[start + 1..=end].to_vec(),
        (false, true) => [&stroke[start + 1..stroke.len() - 1], &stroke[..=end]].concat(),
        (false, false) => return reversed(&cut(stroke, to, from)),
    };
    let way = if stroke[start].1 == Way::Curve { Way::Curve } else { Way::Straight };
    let mut part = vec![(from, way)];
    append(&mut part, inner);
    append(&mut part, vec![(to, Way::Straight)]);
    part
}

impl Reader<'_> {
    pub fn stroke(&self, id: u64) -> Read<Stroke> {
        self.nested(id, |curve| match curve.kind {
            "IFCPOLYLINE" => Ok(through(self.points(&curve, 0)?, Way::Straight)),
            "IFCINDEXEDPOLYCURVE" => self.indexed(&curve),
            "IFCCIRCLE" | "IFCELLIPSE" => {
                self.conic(&curve).map(|(frame, radii)| conic_arc(&frame, radii, [0.0; 2], true))
            }
            "IFCTRIMMEDCURVE" => self.trimmed(&curve),
            "IFCLINE" => self.line(&curve).map(|(start, step)| through(vec![start, start + step], Way::Straight)),
            "IFCCOMPOSITECURVE"
            | "IFC2DCOMPOSITECURVE"
            | "IFCCOMPOSITECURVEONSURFACE"
            | "IFCOUTERBOUNDARYCURVE"
            | "IFCBOUNDARYCURVE" => self.composite(&curve),
            "IFCBSPLINECURVEWITHKNOTS"
            | "IFCRATIONALBSPLINECURVEWITHKNOTS"
            | "IFCBEZIERCURVE"
            | "IFCRATIONALBEZIERCURVE" => self
                .spline_curve(&curve)
                .map(|(points, bent)| through(points, if bent { Way::Curve } else { Way::Straight })),
            "IFCSURFACECURVE" | "IFCSEAMCURVE" | "IFCINTERSECTIONCURVE" => self.stroke(curve.reference(0)?),
            _ => Err(curve.unsupported()),
        })
    }

    /// A closed curve in plan, without its repeated end.
    pub fn closed_path(&self, id: u64) -> Read<Path> {
        let mut path = path(&self.stroke(id)?);
        if path.len() > 1 && (path[0].point - path[path.len() - 1].point).norm() < JOINED {
            path.pop();
        }
        Ok(path)
    }

    /// The part of a curve from one point to another, along its own direction or against it.
    pub fn between(&self, id: u64, from: V3, to: V3, forward: bool) -> Read<Stroke> {
        self.nested(id, |curve| match curve.kind {
            "IFCLINE" => Ok(through(vec![from, to], Way::Straight)),
            "IFCTRIMMEDCURVE" => self.between(curve.reference(0)?, from, to, forward != curve.is(3, "F")),
            "IFCSURFACECURVE" | "IFCSEAMCURVE" | "IFCINTERSECTIONCURVE" => {
                self.between(curve.reference(0)?, from, to, forward)
            }
            "IFCCIRCLE" | "IFCELLIPSE" => {
                let (frame, radii) = self.conic(&curve)?;
                let parameter = |p: V3| {
                    ((p - frame.origin).dot(&frame.axis(1)) / radii[1])
                        .atan2((p - frame.origin).dot(&frame.axis(0)) / radii[0])
                };
                let end = if (from - to).norm() < JOINED { from } else { to };
                Ok(conic_arc(&frame, radii, [parameter(from), parameter(end)], forward))
            }
            _ if forward => Ok(cut(&self.stroke(id)?, from, to)),
            _ => Ok(cut(&reversed(&self.stroke(id)?), from, to)),
        })
    }

    fn conic(&self, curve: &Entity) -> Read<(Frame, [f64; 2])> {
        let second = if curve.kind == "IFCELLIPSE" { 2 } else { 1 };
        self.spend(if second == 2 { 600 } else { 16 })?;
        Ok((self.position(curve, 0)?, [self.length(curve, 1)?, self.length(curve, second)?]))
    }

    /// The start of a line, and the step for one unit of its parameter.
    pub fn line(&self, line: &Entity) -> Read<(V3, V3)> {
        let vector = self.follow(line, 1)?;
        Ok((
            self.point(line.reference(0)?)?,
            self.direction(vector.reference(0)?)? * vector.number(1)? * self.units.length,
        ))
    }

    /// Each end has a point or a parameter of its own. A point is the safer, since the unit of angles may be wrong.
    fn trimmed(&self, curve: &Entity) -> Read<Stroke> {
        let (basis, forward) = (self.follow(curve, 0)?, !curve.is(3, "F"));
        let points = [1, 2].map(|index| curve.references(index).next());
        let parameters = [1, 2].map(|index| curve.list(index).iter().find_map(Value::number));
        if let ([Some(from), Some(to)], true) = (parameters, points.contains(&None)) {
            return self.by_parameters(&basis, [from, to], forward);
        }
        let end = |i: usize| match (points[i], parameters[i]) {
            (Some(point), _) => self.point(point),
            (None, Some(parameter)) => self.at_parameter(&basis, parameter),
            (None, None) => Err(curve.invalid(i + 1, "a point or a parameter")),
        };
        self.between(basis.id, end(0)?, end(1)?, forward)
    }

    pub fn by_parameters(&self, curve: &Entity, [from, to]: [f64; 2], forward: bool) -> Read<Stroke> {
        match curve.kind {
            "IFCCIRCLE" | "IFCELLIPSE" => {
                self.conic(curve).map(|(frame, radii)| conic_arc(&frame, radii, self.angles([from, to]), forward))
            }
            _ => self.between(curve.id, self.at_parameter(curve, from)?, self.at_parameter(curve, to)?, forward),
        }
    }

    fn at_parameter(&self, curve: &Entity, t: f64) -> Read<V3> {
        let point = match curve.kind {
            "IFCCIRCLE" | "IFCELLIPSE" => {
                let ((frame, [a, b]), [angle]) = (self.conic(curve)?, self.angles([t]));
                Some(frame.point(V3::new(a * angle.cos(), b * angle.sin(), 0.0)))
            }
            "IFCLINE" => Some(self.line(curve).map(|(start, step)| start + step * t)?),
            _ => {
                // A polyline's parameter counts its edges; a spline's runs from its first knot to its last.
                let stroke = self.stroke(curve.id)?;
                let (edges, knots) = (stroke.len().saturating_sub(1) as f64, curve.list(6));
                let spans = if curve.kind.contains("BEZIER") {
                    curve.list(1).len().saturating_sub(1) as f64 / curve.positive(0)?
                } else {
                    edges
                };
                let (low, high) = knots
                    .first()
                    .and_then(Value::number)
                    .zip(knots.last().and_then(Value::number))
                    .unwrap_or((0.0, spans));
                let place = ((t - low) / (high - low) * edges).max(0.0).min(edges);
                let next = stroke.get(place as usize + 1).or(stroke.last());
                stroke.get(place as usize).zip(next).map(|(from, to)| from.0.lerp(&to.0, place.fract()))
            }
        };
        let point = point.filter(|point| point.iter().all(|x| x.abs() < limits::COORDINATE));
        point.ok_or_else(|| curve.invalid(0, "a curve that has a point at its trim, within the limit"))
    }

    /// Segments are turned to meet end to end, whatever their sense flags say.
    fn composite(&self, curve: &Entity) -> Read<Stroke> {
        let mut whole = Stroke::new();
        for (number, id) in curve.references(0).enumerate() {
            let segment = self.get(id)?;
            if !segment.kind.ends_with("COMPOSITECURVESEGMENT") {
                return Err(segment.unsupported());
            }
            let mut next = self.stroke(segment.reference(2)?)?;
            if segment.is(1, "F") {
                next = reversed(&next);
            }
            if let ([(first, _), .., (last, _)], [(start, _), .., (end, _)]) = (&whole[..], &next[..]) {
                let gap = |a: &V3, b: &V3| (a - b).norm();
                let (as_given, turned) = (gap(last, start), gap(last, end));
                let back = if number == 1 { gap(first, start).min(gap(first, end)) } else { f64::INFINITY };
                let turn_first = back + 0.001 < as_given.min(turned);
                let turn_next =
                    if turn_first { gap(first, end) < gap(first, start) } else { turned + 0.001 < as_given };
                if turn_first {
                    whole = reversed(&whole);
                }
                if turn_next {
                    next = reversed(&next);
                }
            }
            // Arcs seldom end exactly where the next segment starts.
            if whole.len() > 1
                && whole.last().zip(next.first()).is_some_and(|(end, start)| (end.0 - start.0).norm() < 2e-4)
            {
                whole.pop();
            }
            whole.extend(next);
        }
        Ok(whole)
    }

    fn indexed(&self, curve: &Entity) -> Read<Stroke> {
        let points = self.point_list(curve.reference(0)?)?;
        if curve.list(1).is_empty() {
            return Ok(through(points, Way::Straight));
        }
        let mut whole = Stroke::new();
        for segment in curve.list(1) {
            let picked = self
                .pick(&points, segment.list())
                .ok_or_else(|| curve.invalid(1, "a list of indices of its points"))?;
            match picked[..] {
                [a, b, c] if segment.is_typed("IFCARCINDEX") => append(&mut whole, three_point_arc([a, b, c])),
                _ => append(&mut whole, through(picked, Way::Straight)),
            }
        }
        Ok(whole)
    }

    /// The items at indices that count from 1.
    pub fn pick<T: Copy>(&self, items: &[T], indices: &[Value]) -> Option<Vec<T>> {
        self.spend(indices.len()).ok()?;
        indices.iter().map(|index| items.get((index.number()? as usize).checked_sub(1)?).copied()).collect()
    }
}
