//! What lies on the two sides of a piece of glass, and whether the model has an opening there.

use super::{Auditor, Outlines, grid, grid_step};
use crate::{
    building::{Element, Mouth},
    geometry::{Basis, Convex, Plane, Polygon, V3, max_by, ring, tolerance::DRAFTING},
};

/// Each side of a pane is asked about this far from the fabric that holds it.
const STEP_ASIDE: f64 = 0.45;
/// An opening of the model stands for glass that is this far before or behind it, and this far beside it.
const REACH: f64 = 1.0;
const BESIDE: f64 = 0.3;
/// The cosine between the two, at least.
const FACING: f64 = 0.7;
const POINTS: f64 = 1000.0;
const COARSEST: f64 = 1.5;

/// A window, or a part of a curtain wall.
#[derive(Clone, Copy)]
pub struct Pane {
    pub centre: V3,
    pub normal: V3,
    /// Of the wall or the sheet that it lies in.
    pub depth: f64,
    pub area: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setting {
    /// Between the weather and a zone, or sheltered air.
    Outer,
    /// With the weather on both sides.
    FreeStanding,
    /// With the weather on neither, or with fabric against it.
    Inner,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Zone,
    Weather,
    Sheltered,
    Fabric,
}

impl From<Mouth> for Pane {
    fn from(Mouth { centre, normal, depth, area }: Mouth) -> Self {
        Self { centre, normal, depth, area }
    }
}

impl From<Pane> for Mouth {
    fn from(Pane { centre, normal, depth, area }: Pane) -> Self {
        Self { centre, normal, depth, area }
    }
}

impl Pane {
    /// One for all those of a flat sheet.
    pub fn joined(panes: &[Self]) -> Option<Self> {
        let area: f64 = panes.iter().map(|pane| pane.area).sum();
        let centre = panes.iter().map(|pane| pane.centre * pane.area).sum::<V3>() / area;
        Some(Self { centre, area, ..*max_by(panes, |pane| pane.area)? })
    }

    /// The points a step before it and behind it.
    pub fn sides(&self) -> [V3; 2] {
        [-1.0, 1.0].map(|sign| self.centre + self.normal * sign * (self.depth / 2.0 + STEP_ASIDE))
    }
}

/// The area of a window's outline, without the sills and trim that stand out from its wall.
pub fn window_area(body: &[V3], mouth: &Mouth) -> f64 {
    let basis = Basis::new(&Plane::through(mouth.centre, mouth.normal), mouth.centre);
    let area = |points: Vec<V3>| ring::area(&ring::hull(basis.flat_ring(&points)));
    let is_in_wall = |point: &V3| basis.plane().distance(*point).abs() < mouth.depth / 2.0 - DRAFTING;
    let in_wall = area(body.iter().copied().filter(is_in_wall).collect());
    if in_wall > mouth.area / 2.0 { in_wall } else { area(body.to_vec()) }
}

/// For each of some sheets of glass, panes that stand for it together.
pub fn of_sheets(sheets: &[&Element]) -> Vec<Vec<Pane>> {
    fn broadest(cell: &Convex) -> Option<&Polygon> {
        max_by(cell.faces.iter(), |face| (face.area() * 1e4).round())
    }
    let area: f64 = sheets.iter().flat_map(|sheet| &sheet.cells).filter_map(broadest).map(Polygon::area).sum();
    let step = grid_step(area, POINTS, COARSEST);
    let of_cell = |cell: &Convex| {
        let Some(face) = broadest(cell) else { return Vec::new() };
        let mut points = grid(face, face.basis().u, step);
        if points.is_empty() {
            points.push(face.centre());
        }
        let normal = face.plane.normal;
        let depth = -cell.span(&face.plane).0;
        let area = face.area() / points.len() as f64;
        points.into_iter().map(|point| Pane { centre: point - normal * depth / 2.0, normal, depth, area }).collect()
    };
    sheets.iter().map(|sheet| sheet.cells.iter().flat_map(of_cell).collect()).collect()
}

impl Outlines<'_> {
    /// Whether one of them lies about where a pane does, and faces the same way.
    pub fn stand_for(&self, pane: &Pane) -> bool {
        self.lie_within(BESIDE, pane)
    }

    /// Whether one of them has the very middle of a pane, as it has that of its copy.
    pub fn hold(&self, pane: &Pane) -> bool {
        self.lie_within(0.0, pane)
    }

    fn lie_within(&self, beside: f64, pane: &Pane) -> bool {
        self.near([pane.centre], REACH).any(|opening| {
            let place = opening.basis.flat(pane.centre);
            let is_beside = |(a, b)| (ring::nearest_on(a, b, place) - place).norm() < beside;
            opening.basis.normal.dot(&pane.normal).abs() > FACING
                && opening.basis.plane().distance(pane.centre).abs() < REACH
                && (ring::contains(opening.ring, place) || ring::edges(opening.ring).any(is_beside))
        })
    }
}

impl Auditor<'_> {
    /// With `is_sheet`, fabric close before the pane hides it. A window is meant to pass through all that.
    pub fn setting(&self, pane: &Pane, is_sheet: bool) -> Setting {
        let side = |point: V3| {
            let surface = pane.centre + (point - pane.centre).normalize() * (pane.depth / 2.0 + 0.002);
            if is_sheet && !self.sight.is_clear(surface, point) {
                Side::Fabric
            } else if self.zone_at(point).is_some() {
                Side::Zone
            } else if self.is_in_the_open(point) {
                Side::Weather
            } else if self.sight.fabric.holds(point) {
                Side::Fabric
            } else {
                Side::Sheltered
            }
        };
        match pane.sides().map(side) {
            [Side::Weather, Side::Weather] => Setting::FreeStanding,
            [Side::Weather, Side::Zone | Side::Sheltered] | [Side::Zone | Side::Sheltered, Side::Weather] => {
                Setting::Outer
            }
            _ => Setting::Inner,
        }
    }
}
