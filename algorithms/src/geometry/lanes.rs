//! Cuts a region that has many holes along the lanes between them, as a floor between its rows of columns.
//!
//! Ear cutting takes time by the square of the holes, and leaves triangles as long as the whole region.

use super::{Linear, Region, V2, max_by, min_by, range, region, ring, tolerance::DRAFTING};

/// So many holes are not worth a cut. With more, the parts are only found faster.
const FEW_HOLES: usize = 32;

/// Parts with few holes, as far as there are lanes.
pub fn parts(whole: &Region) -> Vec<Region> {
    let mut waiting = vec![whole.clone()];
    let mut parts = Vec::new();
    while let Some(part) = waiting.pop() {
        match lane(&part) {
            Some(line) => waiting.extend([line, -line].into_iter().flat_map(|side| half(&part, side))),
            None => parts.push(part),
        }
    }
    parts
}

/// A line along or across the longest edge that meets no hole, and has at least a quarter of them on each side.
fn lane(region: &Region) -> Option<Linear> {
    let holes = region.rings.get(1..).filter(|holes| holes.len() > FEW_HOLES)?;
    let (a, b) = max_by(ring::edges(region.outer()), |(a, b)| (b - a).norm())?;
    let along = (b - a).try_normalize(DRAFTING)?;
    let mut lanes = Vec::new();
    for slope in [along, V2::new(-along.y, along.x)] {
        let span = |ring: &[V2]| range(ring.iter().map(|point| slope.dot(point)));
        let mut spans: Vec<(f64, f64)> = holes.iter().map(|hole| span(hole)).collect();
        spans.sort_by(|(low, _), (other, _)| low.total_cmp(other));
        let mut reached = f64::NEG_INFINITY;
        let mut gaps = Vec::new();
        for (before, &(low, high)) in spans.iter().enumerate() {
            if low > reached + DRAFTING && 4 * before.min(holes.len() - before) >= holes.len() {
                gaps.push((before, (low + reached) / 2.0));
            }
            reached = reached.max(high);
        }
        if let Some((_, place)) = min_by(gaps, |(before, _)| before.abs_diff(holes.len() / 2) as f64) {
            let (first, last) = span(region.outer());
            lanes.push((last - first, Linear { slope, constant: -place }));
        }
    }
    // Across the longer side.
    max_by(lanes, |(length, _)| *length).map(|(_, line)| line)
}

/// What lies on the positive side of a lane.
fn half(region: &Region, side: Linear) -> Vec<Region> {
    let window = ring::clip(&ring::rectangle_about(region.outer(), 1.0), &side);
    let mut parts = region::intersection(&[region.outer().to_vec().into()], &[window.into()]);
    for hole in region.rings[1..].iter().filter(|hole| side.at(ring::mean(hole)) > 0.0) {
        if let Some(part) = parts.iter_mut().find(|part| ring::contains(part.outer(), ring::mean(hole))) {
            part.rings.push(hole.clone());
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Frame;

    #[test]
    fn a_turned_floor_with_a_court_and_many_columns_keeps_its_area() {
        let turned = |[x, y]: [f64; 2]| Frame::turn(0.4).point(V2::new(x, y).push(0.0)).xy();
        let outline = [
            [0.0, 0.0],
            [30.0, 0.0],
            [30.0, 20.0],
            [20.0, 20.0],
            [20.0, 10.0],
            [10.0, 10.0],
            [10.0, 20.0],
            [0.0, 20.0],
        ];
        let mut rings: region::Rings = [outline.map(turned).to_vec()].into();
        for (x, y) in (0..600).map(|i| (f64::from(i % 30) + 0.25, f64::from(i / 30) + 0.25)) {
            if y < 10.0 || !(10.0..20.0).contains(&x) {
                rings.push([[x, y], [x + 0.5, y], [x + 0.5, y + 0.5], [x, y + 0.5]].map(turned).to_vec());
            }
        }
        let floor = Region::new(rings);
        let parts = parts(&floor);
        assert!(parts.iter().all(|part| part.rings.len() <= FEW_HOLES + 1));
        assert!((region::area(&parts) - 375.0).abs() < 1e-3);
        assert!((floor.convex_parts().iter().map(|part| ring::area(part)).sum::<f64>() - 375.0).abs() < 1e-3);
    }
}
