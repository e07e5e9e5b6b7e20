//! A curve as something to travel along: by distance or by parameter, with its tangents.

use ifc_bem_algorithms::geometry::{Frame, V3, min_by, ring, tolerance::WELD};

use super::{
    curve::{Stroke, Way},
    guess::Guess,
    reader::{Read, Reader, axes},
};
use crate::ifc::step::{Entity, Value};

/// Radians between the stations of an arc that places something. The chords stay within 4 µm a metre of radius.
pub const FINE: f64 = 0.005;

#[derive(Clone, Copy)]
pub struct Station {
    pub point: V3,
    /// The tangents on arriving and on leaving, which differ at a corner.
    pub before: V3,
    pub after: V3,
    pub distance: f64,
}

impl Station {
    /// X runs along the curve, Y is level and to the left, and Z is up.
    pub fn upright(&self) -> Frame {
        let left = V3::z().cross(&self.before).try_normalize(1e-9).unwrap_or(V3::y());
        Frame::from_axes([self.before, left, self.before.cross(&left)], self.point)
    }

    /// The frame of a cross-section, with X towards `side`. At a corner it is sheared into the mitre.
    pub fn across(&self, side: V3) -> Frame {
        let ([x, y, z], mitre) = (axes(self.before, side), self.before + self.after);
        // A curve that doubles back has no mitre.
        let cut = |v: V3| if mitre.norm() < 0.1 { v } else { v - z * v.dot(&mitre) / z.dot(&mitre) };
        Frame::from_axes([cut(x), cut(y), z], self.point)
    }
}

/// It has at least two stations.
pub struct Track {
    pub stations: Vec<Station>,
    pub is_curved: bool,
}

impl Track {
    /// `step` gives the radians between stations for a radius. Nothing if the stroke has no length.
    fn new(stroke: &Stroke, step: impl Fn(f64) -> f64) -> Option<Self> {
        let mut stations = Vec::<Station>::new();
        let mut travel = |from: V3, to: V3, [leaving, arriving]: [V3; 2], length: f64| {
            let start =
                stations.pop().unwrap_or(Station { point: from, before: leaving, after: leaving, distance: 0.0 });
            let end = Station { point: to, before: arriving, after: arriving, distance: start.distance + length };
            stations.extend([Station { after: leaving, ..start }, end]);
        };
        let mut from = stroke.first()?.0;
        for (i, pair) in stroke.windows(2).enumerate() {
            let ((point, way), (to, next)) = (pair[0], pair[1]);
            match way {
                Way::Arc { centre, axis, sweep } if (point - centre).norm() * sweep > WELD => {
                    let (x, y) = (point - centre, axis.cross(&(point - centre)));
                    let count = (sweep / step(x.norm()) - 1e-6).ceil().max((sweep / 1.6).ceil());
                    let at = |i: u32| (sweep * f64::from(i) / count).sin_cos();
                    for ends in (0..count as u32).map(|i| [at(i), at(i + 1)]) {
                        let [a, b] = ends.map(|(sin, cos)| centre + x * cos + y * sin);
                        travel(a, b, ends.map(|(sin, cos)| (y * cos - x * sin) / x.norm()), x.norm() * sweep / count);
                    }
                }
                _ if (to - from).norm() <= WELD => continue,
                Way::Curve => {
                    // The samples of a spline are dense, and only those where it has turned enough are kept.
                    let onward = stroke.get(i + 2).filter(|_| next == Way::Curve).map(|after| after.0 - to);
                    if onward.is_some_and(|onward| onward.angle(&(to - from)) < step(5.0) / 2.0) {
                        continue;
                    }
                    travel(from, to, [(to - from).normalize(); 2], (to - from).norm());
                }
                _ => travel(from, to, [(to - from).normalize(); 2], (to - from).norm()),
            }
            from = to;
        }
        let is_curved = stroke.iter().any(|(_, way)| *way != Way::Straight);
        (stations.len() > 1).then_some(Self { stations, is_curved })
    }

    pub fn length(&self) -> f64 {
        self.stations[self.stations.len() - 1].distance
    }

    /// Past its ends the curve runs straight on.
    pub fn at(&self, distance: f64) -> Station {
        let next = self.stations.partition_point(|station| station.distance < distance - WELD);
        let next = next.clamp(1, self.stations.len() - 1);
        let (a, b) = (self.stations[next - 1], self.stations[next]);
        if let Some(station) = [b, a].into_iter().find(|station| (station.distance - distance).abs() <= WELD) {
            return station;
        }
        let within = distance.max(a.distance).min(b.distance);
        let share = (within - a.distance) / (b.distance - a.distance).max(1e-12);
        let tangent = a.after.lerp(&b.before, share).try_normalize(1e-9).unwrap_or(a.after);
        let point = a.point.lerp(&b.point, share) + tangent * (distance - within);
        Station { point, before: tangent, after: tangent, distance }
    }

    /// The distance along it of the place nearest to a point.
    pub fn distance_of(&self, point: V3) -> f64 {
        let nearest = |pair: &[Station]| ring::nearest_on(pair[0].point, pair[1].point, point);
        min_by(self.stations.windows(2), |pair| (nearest(pair) - point).norm()).map_or(0.0, |pair| {
            let share = (nearest(pair) - pair[0].point).norm() / (pair[1].point - pair[0].point).norm().max(1e-12);
            pair[0].distance + share * (pair[1].distance - pair[0].distance)
        })
    }

    /// The part from the first of some ascending distances to the last, with a station at each. Its ends are square.
    pub fn through(&self, distances: &[f64]) -> Vec<Station> {
        let mut stations: Vec<Station> = distances.iter().take(1).map(|&first| self.at(first)).collect();
        for pair in distances.windows(2) {
            let place = |distance: f64| self.stations.partition_point(|station| station.distance < distance);
            stations.extend(self.stations.get(place(pair[0] + 2.0 * WELD)..place(pair[1] - 2.0 * WELD)).unwrap_or(&[]));
            stations.push(self.at(pair[1]));
        }
        if let [first, .., last] = &mut stations[..] {
            (first.before, last.after) = (first.after, last.before);
        }
        stations
    }
}

/// The distance at a parameter, given the span of parameters and the length of each piece of a curve.
fn distance_at(pieces: &[[f64; 2]], mut parameter: f64) -> f64 {
    let mut distance = 0.0;
    for [span, length] in pieces.iter().filter(|piece| piece[0] > 0.0) {
        distance += length * (parameter / span).clamp(0.0, 1.0);
        parameter -= span;
    }
    distance
}

impl Reader<'_> {
    pub fn track(&self, curve: &Entity, stroke: &Stroke, step: impl Fn(f64) -> f64) -> Read<Track> {
        for (point, way) in stroke {
            let Way::Arc { centre, sweep, .. } = way else { continue };
            self.spend((sweep / step((point - centre).norm())) as usize)?;
        }
        Track::new(stroke, step).ok_or_else(|| curve.invalid(0, "a curve with a length"))
    }

    /// A track whose arcs are cut as finely as the options ask.
    pub fn faceted_track(&self, curve: &Entity, stroke: &Stroke) -> Read<Track> {
        self.track(curve, stroke, |radius| self.fineness.step(radius, radius))
    }

    /// The part of a sweep's directrix between its start and end, which are the arguments at `index` and after it.
    pub fn directrix(&self, sweep: &Entity, curve: &Entity, index: usize) -> Read<Track> {
        let ends = [sweep.value(index), sweep.value(index + 1)];
        let is_length = ends.iter().any(|end| is_length(end));
        if let ([Some(from), Some(to)], "IFCLINE" | "IFCCIRCLE" | "IFCELLIPSE", false) =
            (ends.map(Value::number), curve.kind, is_length)
        {
            return self.faceted_track(curve, &self.by_parameters(curve, [from, to], true)?);
        }
        let track = self.faceted_track(curve, &self.stroke(curve.id)?)?;
        let pieces =
            if is_length { vec![[track.length() / self.units.length, track.length()]] } else { self.pieces(curve.id)? };
        let (first, span) = (self.first_parameter(curve), pieces.iter().map(|piece| piece[0]).sum::<f64>());
        let first = if is_length { 0.0 } else { first };
        let [from, to] = [(ends[0], 0.0), (ends[1], span)].map(|(end, or)| end.number().map_or(or, |t| t - first));
        let [from, to] = if is_length && curve.kind == "IFCLINE" {
            [from, to].map(|end| end * self.units.length)
        } else if to - from > span * (1.0 - 1e-6) {
            return Ok(track);
        } else if from < -1e-6 || to > span * (1.0 + 1e-6) || to <= from || ([from, to] == [0.0, 1.0] && !is_length) {
            // Many exporters mean all of any curve by 0 and 1.
            self.guess(Guess::WholePath);
            return Ok(track);
        } else {
            [from, to].map(|end| distance_at(&pieces, end))
        };
        Ok(Track { stations: track.through(&[from, to]), ..track })
    }

    /// The distance along a curve that an IfcCurveMeasureSelect, or the plain length of a draft schema, stands for.
    pub fn distance(&self, curve: &Entity, expression: &Entity) -> Read<f64> {
        let number = expression.number(0)?;
        if !expression.value(0).is_typed("IFCPARAMETERVALUE") {
            return Ok(number * self.units.length);
        }
        let pieces = self.pieces(curve.id)?;
        Ok(match (curve.kind, &pieces[..]) {
            ("IFCLINE", [[_, length]]) => number * length,
            _ => distance_at(&pieces, number - self.first_parameter(curve)),
        })
    }

    fn first_parameter(&self, curve: &Entity) -> f64 {
        curve.list(6).first().and_then(Value::number).unwrap_or(0.0)
    }

    /// The span of parameters and the length of each piece of a curve.
    fn pieces(&self, id: u64) -> Read<Vec<[f64; 2]>> {
        self.nested(id, |curve| {
            if curve.kind.contains("COMPOSITECURVE") {
                let segments = curve.references(0).map(|id| self.segment_pieces(&self.get(id)?));
                return Ok(segments.collect::<Read<Vec<_>>>()?.concat());
            }
            let stroke = self.stroke(id)?;
            let edges = stroke.windows(2).map(|pair| match pair[0] {
                (point, Way::Arc { centre, sweep, .. }) => [sweep, (point - centre).norm() * sweep],
                (point, _) => [0.0, (pair[1].0 - point).norm()],
            });
            let [turn, length] = edges.clone().fold([0.0; 2], |sum, edge| [sum[0] + edge[0], sum[1] + edge[1]]);
            let basis = if curve.kind == "IFCTRIMMEDCURVE" { self.follow(&curve, 0)? } else { curve.clone() };
            let trim = |index: usize| curve.list(index).iter().find_map(Value::number);
            let span = match basis.kind {
                "IFCPOLYLINE" | "IFCINDEXEDPOLYCURVE" => return Ok(edges.map(|edge| [1.0, edge[1]]).collect()),
                "IFCLINE" => length / self.line(&basis)?.1.norm().max(1e-12),
                "IFCCIRCLE" => turn / self.units.angle,
                "IFCELLIPSE" if basis.id == curve.id => std::f64::consts::TAU / self.units.angle,
                _ if basis.id != curve.id => trim(1).zip(trim(2)).map_or(1.0, |(from, to)| (to - from).abs()),
                _ => curve.list(6).last().and_then(Value::number).unwrap_or(1.0) - self.first_parameter(&curve),
            };
            Ok(vec![[span, length]])
        })
    }

    fn segment_pieces(&self, segment: &Entity) -> Read<Vec<[f64; 2]>> {
        let mut pieces = self.pieces(segment.reference(2)?)?;
        if segment.is(1, "F") {
            pieces.reverse();
        }
        // A reparametrised segment has a span of its own.
        if let Ok(span) = segment.positive(3) {
            let scale = span / pieces.iter().map(|piece| piece[0]).sum::<f64>().max(1e-12);
            pieces.iter_mut().for_each(|piece| piece[0] *= scale);
        }
        Ok(pieces)
    }
}

fn is_length(value: &Value) -> bool {
    value.is_typed("IFCLENGTHMEASURE") || value.is_typed("IFCNONNEGATIVELENGTHMEASURE")
}
