//! Solids that follow a curve: sweeps of one profile, and rows of cross-sections.

use ifc_bem_algorithms::{
    building::{Bend, Extrusion, Shape},
    geometry::{Frame, Loops, V3, tolerance::WELD},
};

use super::{
    guess::Guess,
    loft::{blend, loft, placed, section},
    profile::{Profile, circle},
    reader::{Read, Reader, axes},
    track::{FINE, Station, Track},
};
use crate::ifc::step::Entity;

fn is_round(profile: &Profile) -> bool {
    profile.iter().flatten().any(|corner| corner.bend != Bend::Straight)
}

/// Frames that twist as little as they can.
fn carried(stations: &[Station]) -> Vec<Frame> {
    // The mirror in the mitre takes what is square to one tangent to what is square to the next.
    let turned = |side: V3, from: V3, to: V3| match (from + to).try_normalize(1e-6) {
        Some(half) => side - half * 2.0 * side.dot(&half),
        None => side,
    };
    let Some(first) = stations.first() else { return Vec::new() };
    let (mut side, mut tangent) = (axes(first.before, V3::z())[0], first.before);
    let frame = |station: &Station| {
        let frame = station.across(turned(side, tangent, station.before));
        side = turned(turned(side, tangent, station.before), station.before, station.after);
        tangent = station.after;
        frame
    };
    stations.iter().map(frame).collect()
}

/// A track whose ends meet gets a mitre there too.
fn closed_up(mut track: Track) -> Track {
    if let [first, _, .., last] = &mut track.stations[..]
        && (first.point - last.point).norm() < WELD
    {
        (first.before, last.after) = (last.before, first.after);
    }
    track
}

impl Reader<'_> {
    /// An IfcSweptDiskSolid.
    pub fn swept_disk(&self, item: &Entity) -> Read<Vec<Shape>> {
        let (radius, track) = (self.length(item, 1)?, closed_up(self.directrix(item, &self.follow(item, 0)?, 3)?));
        let bore = self.length(item, 2).ok().filter(|bore| *bore < radius);
        if item.positive(5).is_ok() && track.stations.len() > 2 {
            self.guess(Guess::SharpBends);
        }
        let profile = std::iter::once(radius).chain(bore).map(circle).collect();
        Ok(vec![self.swept(profile, &track, &carried(&track.stations))?])
    }

    /// A profile whose X axis follows a fixed direction or the normal of a surface.
    pub fn swept_area(&self, item: &Entity) -> Read<Vec<Shape>> {
        let track = closed_up(self.directrix(item, &self.follow(item, 2)?, 3)?);
        let reference = self.follow(item, 5)?;
        let chart = if reference.kind == "IFCDIRECTION" { None } else { self.chart(reference.id, 0.02)? };
        let sides: Vec<V3> = match chart {
            Some(chart) => {
                self.spend(track.stations.len() * chart.size() / 8)?;
                // A little before a corner, the surface is still that of the leg that arrives.
                track
                    .stations
                    .iter()
                    .map(|station| chart.normal(station.point - station.before * 10.0 * WELD))
                    .collect()
            }
            None if reference.kind == "IFCPLANE" => vec![self.position(&reference, 0)?.axis(2); track.stations.len()],
            None => vec![self.direction(reference.id)?; track.stations.len()],
        };
        let frames: Vec<Frame> = track.stations.iter().zip(sides).map(|(station, side)| station.across(side)).collect();
        self.profiles(item.reference(0)?)?.into_iter().map(|profile| self.swept(profile, &track, &frames)).collect()
    }

    fn swept(&self, profile: Profile, track: &Track, frames: &[Frame]) -> Read<Shape> {
        let (first, last) = (frames[0], frames[frames.len() - 1]);
        // As an extrusion it keeps its arcs for faceting.
        if frames.len() == 2 && !track.is_curved && (first.linear - last.linear).amax() < 1e-9 {
            return Ok(Shape::Extrusion(Extrusion { profile, frame: first, sweep: last.origin - first.origin }));
        }
        let (outline, is_ring) = (section(&profile), frames.len() > 2 && (first.origin - last.origin).norm() < WELD);
        self.spend(4 * frames.len() * outline.iter().map(Vec::len).sum::<usize>())?;
        let mut sections: Vec<Loops> = frames.iter().map(|frame| placed(&outline, frame)).collect();
        if is_ring {
            sections[frames.len() - 1] = sections[0].clone();
        }
        Ok(Shape::Mesh { faces: loft(&sections, !is_ring), curved: track.is_curved || is_round(&profile) })
    }

    /// An IfcSectionedSolidHorizontal or an IfcSectionedSpine.
    pub fn sectioned(&self, item: &Entity) -> Read<Vec<Shape>> {
        let (curve, is_spine) = (self.follow(item, 0)?, item.kind == "IFCSECTIONEDSPINE");
        let stroke = self.stroke(curve.id)?;
        let (track, exact) = (self.faceted_track(&curve, &stroke)?, self.track(&curve, &stroke, |_| FINE)?);
        let profiles = item.references(1).map(|id| self.profiles(id)).collect::<Read<Vec<_>>>()?;
        // A profile's Y axis is up, and it faces along the curve.
        let facing = Frame::from_axes([V3::y(), V3::z(), V3::x()], V3::zeros());
        let place = |id: u64| {
            if is_spine {
                self.spend(exact.stations.len() / 8)?;
                return self.axis_placement(id).map(|frame| (exact.distance_of(frame.origin), frame));
            }
            let (distance, frame) = self.beside(&curve, &self.get(id)?)?;
            Ok((distance, facing.inverse().unwrap_or(facing).then(&frame).then(&facing)))
        };
        let (distances, places): (Vec<f64>, Vec<Frame>) = item.references(2).map(place).collect::<Read<_>>()?;
        if distances.len() < 2 || distances.len() != profiles.len() || !distances.is_sorted() {
            return Err(item.invalid(2, "a position for each cross-section, in order along the curve"));
        }
        let stations = track.through(&distances);
        let level = || stations.iter().map(|station| station.across(station.upright().axis(1))).collect();
        let frames: Vec<Frame> = if is_spine { carried(&stations) } else { level() };
        let station_at = |distance: f64| stations.partition_point(|station| station.distance < distance - WELD);
        // Each cross-section in the frame that the curve has there.
        let local = |(place, &distance): (&Frame, &f64)| match frames.get(station_at(distance)).filter(|_| is_spine) {
            Some(frame) => frame.inverse().unwrap_or(*frame).then(place),
            None => *place,
        };
        let places: Vec<Frame> = places.iter().zip(&distances).map(local).collect();
        let mismatch = || item.invalid(1, "a list of profiles with the same corners");
        let solid = |part: usize| {
            let given =
                profiles.iter().zip(&places).map(|(parts, place)| Some(placed(&section(parts.get(part)?), place)));
            let given: Vec<Loops> = given.collect::<Option<_>>().ok_or_else(mismatch)?;
            self.spend(4 * stations.len() * given[0].iter().map(Vec::len).sum::<usize>())?;
            let between = |(station, frame): (&Station, &Frame)| {
                let next = distances.partition_point(|&d| d < station.distance).clamp(1, distances.len() - 1);
                let share =
                    (station.distance - distances[next - 1]) / (distances[next] - distances[next - 1]).max(WELD);
                Some(placed(&blend(&given[next - 1], &given[next], share.clamp(0.0, 1.0))?, frame))
            };
            let sections: Vec<Loops> =
                stations.iter().zip(&frames).map(between).collect::<Option<_>>().ok_or_else(mismatch)?;
            Ok(Shape::Mesh { faces: loft(&sections, true), curved: track.is_curved || is_round(&profiles[0][part]) })
        };
        (0..profiles[0].len()).map(solid).collect()
    }
}
