//! The envelope by orientation.

use ifc_bem_algorithms::cbip::Side;
use serde::Serialize;

use crate::{
    boundaries::Bounded,
    finding::rounded,
    meaning::glazing::{self, class},
};

const ORIENTATIONS: [&str; 7] = ["North", "East", "South", "West", "Roof", "Exposed floor", "Earth"];

#[derive(Serialize)]
pub struct Row {
    orientation: &'static str,
    /// With the openings in it.
    area: f64,
    /// Windows and curtain walls.
    glazing: f64,
}

pub fn envelope(bounded: Bounded) -> Vec<Row> {
    let mut rows = ORIENTATIONS.map(|orientation| Row { orientation, area: 0.0, glazing: 0.0 });
    for (i, boundary) in bounded.boundaries.all.iter().enumerate() {
        let (normal, area) = (boundary.basis.normal, boundary.region.area());
        let azimuth = normal.x.atan2(normal.y).to_degrees() + bounded.faceted.design.project.north;
        let row = &mut rows[match boundary.side {
            Side::Earth => 6,
            Side::External if normal.z < -0.5 => 5,
            Side::External if normal.z > 0.5 => 4,
            Side::External => ((azimuth + 45.0 + 1e-6).rem_euclid(360.0) / 90.0) as usize % 4,
            _ => continue,
        }];
        row.area += if boundary.parent.is_none() { area } else { 0.0 };
        row.glazing += match class(&bounded.faceted.design, boundary) {
            "window" => area,
            _ => glazing::glazed_area(bounded.faceted, &bounded.boundaries.all, i),
        };
    }
    rows.into_iter()
        .filter(|row| row.area > 0.0)
        .map(|row| Row { area: rounded(row.area), glazing: rounded(row.glazing), ..row })
        .collect()
}
