//! The envelope by orientation.

use ifc_bem_algorithms::cbip::Side;
use serde::Serialize;

use crate::{finding::rounded, pipeline::Analysis, summary::class};

const ORIENTATIONS: [&str; 7] = ["North", "East", "South", "West", "Roof", "Exposed floor", "Earth"];

#[derive(Serialize)]
pub struct Row {
    orientation: &'static str,
    /// With the openings in it.
    area: f64,
    /// Windows and curtain walls.
    glazing: f64,
}

pub fn envelope(analysis: &Analysis) -> Vec<Row> {
    let mut rows = ORIENTATIONS.map(|orientation| Row { orientation, area: 0.0, glazing: 0.0 });
    let is_glazed = |i: usize| {
        analysis.infill(&analysis.boundaries[i]).is_some_and(|product| !analysis.design.items[product].is_door())
    };
    for (i, boundary) in analysis.boundaries.iter().enumerate() {
        let (normal, area) = (boundary.basis.normal, boundary.region.area());
        let azimuth = normal.x.atan2(normal.y).to_degrees() + analysis.design.project.north;
        let row = &mut rows[match boundary.side {
            Side::Earth => 6,
            Side::External if normal.z < -0.5 => 5,
            Side::External if normal.z > 0.5 => 4,
            Side::External => ((azimuth + 45.0 + 1e-6).rem_euclid(360.0) / 90.0) as usize % 4,
            _ => continue,
        }];
        row.area += if boundary.parent.is_none() { area } else { 0.0 };
        let in_glazing = boundary.parent.is_some_and(is_glazed);
        row.glazing +=
            area * (f64::from(is_glazed(i) || class(analysis, boundary) == "window") - f64::from(in_glazing));
    }
    rows.into_iter()
        .filter(|row| row.area > 0.0)
        .map(|row| Row { area: rounded(row.area), glazing: rounded(row.glazing), ..row })
        .collect()
}
