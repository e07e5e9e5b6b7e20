//! What lies behind the faces of an HBJSON that are on the earth.
//!
//! Honeybee's `Ground` is at 18 C all year, and behind the soil of ISO 13370 that gives far too little heating. It has no
//! temperatures by month. But a face can have a constant temperature behind it, or that of the outdoor air. The
//! standard's ground is a blend of just those: the year's mean, and a share of the air's swing. So that share of each
//! room's contact with the earth gets the air's temperature, and the rest gets the mean.
//!
//! Honeybee's user chooses the weather later, so an assumed mean could be far off. With no weather, the faces are
//! therefore simply outdoors, out of the sun and the wind. That has the right mean in any climate, and too much swing.

use ifc_bem_algorithms::{
    geometry::{Region, V2, max_by, min_by, range, region, ring},
    ids::SurfaceId,
};
use rustc_hash::FxHashMap;
use serde_json::json;

use super::schema::{BoundaryCondition, LEAST_AREA};
use crate::{
    Finding, FindingKind,
    api::finding::rounded,
    rules::site::Known,
    stages::energy::{Condition, EnergyModel, Room, Surface},
};

/// The ground is 30 days behind the air, and the sun puts the loads some 10 days ahead of it. So this much of the air's
/// swing does to a year's loads what the ground's does: cos 40 / cos 10, with a day for a degree.
const IN_STEP: f64 = 0.78;
/// A cut keeps so far from every corner, in metres, and leaves no piece with less area, in square metres. Honeybee
/// would take a shorter edge or a smaller face for a fault.
const CLEARANCE: f64 = 0.05;
const LEAST_PIECE: f64 = 0.1;
const HALVINGS: usize = 20;

/// A face on the earth, or a part of one.
pub struct Piece {
    pub outline: Vec<V2>,
    /// Or else it has the year's mean behind it.
    pub follows_air: bool,
}

/// Whether Honeybee takes a surface to be outdoors.
pub fn is_outdoors(model: &EnergyModel, surface: &Surface) -> bool {
    match surface.condition {
        Condition::Outdoors => true,
        Condition::Ground => model.site.known != Known::Weather,
        Condition::Adiabatic | Condition::Twin(_) => false,
    }
}

/// If faces on the earth are written as outdoors.
pub fn warning(model: &EnergyModel) -> Option<Finding> {
    let is_moved = |surface: &Surface| surface.condition == Condition::Ground && is_outdoors(model, surface);
    model.surfaces.iter().any(is_moved).then(|| {
        let message = "with no weather, the HBJSON has the outdoor air behind its soil, which overstates the cooling";
        Finding::warning(FindingKind::AssumedGround, message, "give --weather")
    })
}

impl Piece {
    /// None if it is outdoors, as its whole face is.
    pub fn condition(&self, model: &EnergyModel) -> Option<BoundaryCondition> {
        let mean = rounded(model.site.ground.iter().sum::<f64>() / 12.0);
        let temperature = if self.follows_air { json!({ "type": "Autocalculate" }) } else { mean.into() };
        (model.site.known == Known::Weather).then_some(BoundaryCondition::OtherSideTemperature { temperature })
    }
}

/// Of a room's faces on the earth. With weather, only the one that conducts the most is cut.
pub fn pieces(model: &EnergyModel, room: &Room) -> FxHashMap<SurfaceId, Vec<Piece>> {
    let buried = model.surfaces_of(room).filter(|(surface, _)| surface.condition == Condition::Ground);
    if model.site.known != Known::Weather {
        return buried.filter_map(|(surface, id)| Some((id, convex_pieces(surface)?))).collect();
    }
    let share = IN_STEP * model.site.ground_swing;
    let conductance = |surface: &Surface| surface.conductance(&model.library);
    let mut pieces = FxHashMap::default();
    let Some((largest, last)) = max_by(buried.clone(), |(surface, _)| (conductance(surface) * 1e3).round()) else {
        return pieces;
    };
    // The W/K that should follow the air, and do not yet.
    let mut owed = 0.0;
    for (surface, id) in buried.filter(|(_, id)| *id != last) {
        owed += share * conductance(surface);
        let follows_air = owed > conductance(surface) / 2.0;
        if follows_air {
            owed -= conductance(surface);
        }
        pieces.insert(id, vec![Piece { outline: surface.outline.to_vec(), follows_air }]);
    }
    let share = share + owed / conductance(largest);
    let whole = || vec![Piece { outline: largest.outline.to_vec(), follows_air: share > 0.5 }];
    let parts = if largest.openings.is_empty() { cut(&largest.outline, share) } else { None };
    pieces.insert(last, parts.unwrap_or_else(whole));
    pieces
}

/// To EnergyPlus any face outdoors casts a shadow, and so must be convex. None if it is, or cannot be cut soundly.
fn convex_pieces(surface: &Surface) -> Option<Vec<Piece>> {
    if ring::is_convex(&surface.outline) || !surface.openings.is_empty() {
        return None;
    }
    let parts = Region::from(surface.outline.to_vec()).cut_convex(&[], CLEARANCE);
    if parts.iter().any(|part| part.area() < LEAST_AREA) {
        return None;
    }
    Some(parts.iter().map(|part| Piece { outline: part.outer().to_vec(), follows_air: true }).collect())
}

/// Across its longest edge, so that a share of it follows the air. None if no sound cut comes near that.
fn cut(outline: &[V2], share: f64) -> Option<Vec<Piece>> {
    let (from, to) = max_by(ring::edges(outline), |(from, to)| ((to - from).norm() * 1e3).round())?;
    let along = (to - from).normalize();
    let across = V2::new(-along.y, along.x);
    let mut corners: Vec<f64> = outline.iter().map(|corner| corner.dot(&along)).collect();
    corners.sort_by(f64::total_cmp);
    let (start, end) = range(corners.iter().copied());

    let (mut low, mut high) = (start, end);
    for _ in 0..HALVINGS {
        let middle = (low + high) / 2.0;
        let before = ring::half(outline, |point| middle - point.dot(&along), 0.0, true);
        if ring::area(&before) < share * ring::area(outline) {
            low = middle;
        } else {
            high = middle;
        }
    }
    let gaps = corners.windows(2).filter(|pair| pair[1] - pair[0] > 2.0 * CLEARANCE);
    let places = gaps.map(|pair| low.clamp(pair[0] + CLEARANCE, pair[1] - CLEARANCE));
    let place = min_by(places.chain([start, end]), |place| (place - low).abs())?;

    let (left, right) = range(outline.iter().map(|corner| corner.dot(&across)));
    let window = [(start - 1.0, left - 1.0), (place, left - 1.0), (place, right + 1.0), (start - 1.0, right + 1.0)];
    let window = [Region::from(window.map(|(x, y)| along * x + across * y).to_vec())];
    let whole = [Region::from(outline.to_vec())];
    let mut pieces = Vec::new();
    for (parts, follows_air) in
        [(region::difference(&whole, &window), false), (region::intersection(&whole, &window), true)]
    {
        if parts.is_empty() || parts.iter().any(|part| part.area() < LEAST_PIECE || part.rings.len() > 1) {
            return None;
        }
        pieces.extend(parts.iter().map(|part| Piece { outline: part.outer().to_vec(), follows_air }));
    }
    Some(pieces)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ring_of(corners: &[[f64; 2]]) -> Vec<V2> {
        corners.iter().map(|&corner| corner.into()).collect()
    }

    #[test]
    fn a_cut_through_both_arms_of_a_u_gives_its_share_to_the_air() {
        let u = ring_of(&[[0., 0.], [8., 0.], [8., 6.], [0., 6.], [0., 4.], [6., 4.], [6., 2.], [0., 2.]]);
        let pieces = cut(&u, 0.8).unwrap();
        let area = |follows_air: bool| -> f64 {
            pieces.iter().filter(|piece| piece.follows_air == follows_air).map(|piece| ring::area(&piece.outline)).sum()
        };
        assert!((area(true) - 0.8 * 36.0).abs() < 1e-3 && (area(false) - 0.2 * 36.0).abs() < 1e-3);
    }

    #[test]
    fn no_sliver_is_cut_off() {
        let square = ring_of(&[[0., 0.], [4., 0.], [4., 4.], [0., 4.]]);
        assert!([-0.1, 0.001, 0.999, 1.2].into_iter().all(|share| cut(&square, share).is_none()));
    }
}
