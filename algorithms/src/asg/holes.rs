//! Portals that touch, taken together. A hole is measured on their union, so it does not matter how the tree cut it.

use petgraph::unionfind::UnionFind;

use super::partition::Portal;
use crate::geometry::{Index, Matrix, Plane, Polygon, Shell, V3, range, ring, tolerance::COPLANAR};

/// A hole up to this wide is a fault of the model, not a way through.
pub const SLIT: f64 = 0.16;
/// So is one up to this wide that is twenty times as long, as under a roof that does not meet its walls.
pub const LONG_SLIT: f64 = 0.7;

pub struct Hole {
    pub area: f64,
    /// That of its widest flat part.
    pub width: f64,
    /// By their numbers in the partition.
    pub portals: Vec<usize>,
}

impl Hole {
    /// `thickness` is the mean of the air behind. The rim of the gap between two buildings is as wide as that, and is
    /// no slit.
    pub fn is_slit(&self, thickness: f64) -> bool {
        let widest = LONG_SLIT.min(0.75 * thickness);
        self.width <= SLIT || self.width <= widest && self.area > 20.0 * self.width * self.width
    }
}

/// The holes that some of the portals make.
pub fn holes(all: &[Portal], portals: &[usize]) -> Vec<Hole> {
    let hole = |members: Vec<usize>| {
        let (_, width) = range(by_plane(all, members.clone()).iter().map(|flat| width(all, flat)));
        Hole { area: area(all, &members), width, portals: members }
    };
    touching(all, portals).into_iter().map(hole).collect()
}

/// The portals of each plane.
pub fn by_plane(all: &[Portal], mut portals: Vec<usize>) -> Vec<Vec<usize>> {
    // Faces in one plane share it to the last bit, but for its direction.
    let key = |&portal: &usize| {
        let bits =
            |plane: Plane| [plane.normal.x, plane.normal.y, plane.normal.z, plane.offset].map(|x| (x + 0.0).to_bits());
        let plane = all[portal].polygon.plane;
        bits(plane).min(bits(plane.flipped()))
    };
    portals.sort_by_cached_key(key);
    portals.chunk_by(|a, b| key(a) == key(b)).map(<[usize]>::to_vec).collect()
}

fn area(all: &[Portal], portals: &[usize]) -> f64 {
    portals.iter().map(|&portal| all[portal].area).sum()
}

/// Of the union of portals in one plane.
fn width(all: &[Portal], portals: &[usize]) -> f64 {
    let first = &all[portals[0]].polygon;
    let basis = first.basis();
    let hull = ring::hull(portals.iter().flat_map(|&portal| all[portal].polygon.flat(&basis)).collect());
    if hull.len() < 3 {
        return 0.0;
    }
    if ring::area(&hull) <= 1.001 * area(all, portals) {
        return ring::caliper(&hull).0;
    }
    let facing_first = |&portal: &usize| {
        let polygon = all[portal].polygon.clone();
        if polygon.plane.normal.dot(&first.plane.normal) < 0.0 { polygon.flipped() } else { polygon }
    };
    let union = Shell::from_open(&portals.iter().map(facing_first).collect::<Vec<_>>());
    let mut widest: f64 = 0.0;
    for face in &union.faces {
        let (_, region) = union.region(face);
        // The convex parts of a ring are all narrow, however wide the ring is.
        widest = widest.max(region.mean_width());
        for part in region.convex_parts() {
            widest = widest.max(ring::caliper(&part).0);
        }
    }
    widest
}

/// Groups of portals that hang together.
fn touching(all: &[Portal], portals: &[usize]) -> Vec<Vec<usize>> {
    if portals.len() == 1 {
        return vec![portals.to_vec()];
    }
    let polygon = |member: usize| &all[portals[member]].polygon;
    let points = |member: usize| polygon(member).points.iter().copied();
    let index = Index::new(Matrix::identity(), (0..portals.len()).map(points));
    let mut sets = UnionFind::new(portals.len());
    for own in 0..portals.len() {
        for other in index.about(points(own), COPLANAR).filter(|&other| other > own) {
            if !sets.equiv(own, other)
                && !is_clear_of(polygon(own), polygon(other))
                && !is_clear_of(polygon(other), polygon(own))
            {
                sets.union(own, other);
            }
        }
    }
    let labels = sets.into_labeling();
    let mut order: Vec<usize> = (0..portals.len()).collect();
    order.sort_by_key(|&member| labels[member]);
    let group = |members: &[usize]| members.iter().map(|&member| portals[member]).collect();
    order.chunk_by(|&a, &b| labels[a] == labels[b]).map(group).collect()
}

/// Whether a polygon lies wholly beyond the plane of another, or beyond one of its edges.
fn is_clear_of(polygon: &Polygon, other: &Polygon) -> bool {
    let normal = other.plane.normal;
    let beside = |(a, b): (V3, V3)| Some(Plane::through(a, (b - a).cross(&normal).try_normalize(COPLANAR)?));
    let mut limits = ring::edges(&other.points).filter_map(beside).chain([other.plane, other.plane.flipped()]);
    limits.any(|limit| polygon.span(&limit).0 > COPLANAR)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Frame;

    /// Level rectangles, turned so that their boxes overlap.
    fn measured(rectangles: &[([f64; 2], [f64; 2])]) -> Vec<Hole> {
        let portal = |&([x0, x1], [y0, y1]): &([f64; 2], [f64; 2])| {
            let corners =
                [[x0, y0], [x1, y0], [x1, y1], [x0, y1]].map(|[x, y]| Frame::turn(0.7).point(V3::new(x, y, 0.0)));
            let polygon = Polygon::new(corners, Plane::through(V3::zeros(), V3::z()));
            Portal { cells: [0, 1], area: polygon.area(), polygon, is_on_earth: false }
        };
        let all: Vec<Portal> = rectangles.iter().map(portal).collect();
        holes(&all, &Vec::from_iter(0..all.len()))
    }

    fn widths(rectangles: &[([f64; 2], [f64; 2])]) -> Vec<f64> {
        measured(rectangles).iter().map(|hole| (hole.width * 1e4).round() / 1e4).collect()
    }

    #[test]
    fn a_hole_in_narrow_strips_is_as_wide_as_all_of_them() {
        assert_eq!(widths(&[([0.0, 0.15], [0.0, 2.0]), ([0.15, 0.3], [0.0, 2.0]), ([0.3, 0.4], [0.0, 2.0])]), [0.4]);
    }

    #[test]
    fn a_slit_that_turns_a_corner_stays_narrow() {
        let found = widths(&[([0.0, 0.05], [0.0, 2.0]), ([0.05, 2.0], [0.0, 0.05])]);
        assert!(found.len() == 1 && (0.05..0.08).contains(&found[0]), "{found:?}");
    }

    #[test]
    fn slits_side_by_side_are_two_holes() {
        assert_eq!(widths(&[([0.0, 0.1], [0.0, 2.0]), ([0.15, 0.25], [0.0, 2.0])]), [0.1, 0.1]);
    }

    #[test]
    fn a_long_gap_is_a_slit_only_before_thicker_air() {
        let gap = &measured(&[([0.0, 0.4], [0.0, 12.0])])[0];
        assert!(gap.is_slit(1.5) && !gap.is_slit(0.4));
        assert!(!measured(&[([0.0, 0.4], [0.0, 2.0])])[0].is_slit(1.5));
    }
}
