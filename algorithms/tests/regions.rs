//! Polygons with holes.

use ifc_bem_algorithms::geometry::{Region, V2, region, ring, triangulate};

fn rectangle([x0, x1]: [f64; 2], [y0, y1]: [f64; 2]) -> Vec<V2> {
    vec![V2::new(x0, y0), V2::new(x1, y0), V2::new(x1, y1), V2::new(x0, y1)]
}

/// A wall of 30 m2 with a row of windows of 1 m2, whose corners stand in line.
fn wall() -> Region {
    let windows = [1.0, 3.0, 5.0, 7.0].map(|x| rectangle([x, x + 1.0], [1.0, 2.0]));
    Region::new([&[rectangle([0.0, 10.0], [0.0, 3.0])], &windows[..]].concat().into())
}

#[test]
fn a_turned_wall_less_tiles_that_abut_to_a_micrometre() {
    let rings = [
        [(-95267306, -35745028), (-103135484, -37973755), (-102234846, -41153327), (-94366666, -38924599)],
        [(-96873443, -36199981), (-99465856, -36934303), (-99259868, -37661512), (-96667454, -36927189)],
        [(-96667455, -36927189), (-99259868, -37661513), (-98565217, -40113873), (-95972804, -39379550)],
        [(-99465856, -36934303), (-101338296, -37464687), (-100914244, -38961735), (-99041805, -38431351)],
        [(-101338296, -37464687), (-103135485, -37973756), (-102786415, -39206098), (-100989224, -38697029)],
    ];
    let regions = rings.map(|ring| Region::from(ring.map(|(x, y)| V2::new(f64::from(x), f64::from(y)) / 1e6).to_vec()));
    assert!((region::area(&region::tidy(region::difference(&regions[..1], &regions[1..]))) - 12.7001).abs() < 1e-4);
}

#[test]
fn triangles_cover_a_region_with_no_t_junction() {
    let (rings, points) = (wall().rings, wall().rings.concat());
    let triangles = triangulate(&rings);
    assert!((triangles.iter().map(|t| ring::area(&t.map(|i| points[i]))).sum::<f64>() - 26.0).abs() < 1e-9);
    let edges: Vec<(usize, usize)> = triangles.iter().flat_map(|triangle| ring::edges(triangle)).collect();
    assert_eq!(edges.iter().filter(|(a, b)| !edges.contains(&(*b, *a))).count(), points.len());
}

#[test]
fn convex_pieces_add_up() {
    for pieces in [wall().convex_parts().into_iter().map(Region::from).collect(), wall().cut_convex(&[], 0.01)] {
        assert!(pieces.iter().all(Region::is_convex));
        assert!(
            (region::area(&pieces) - 26.0).abs() < 1e-9 && (region::area(&region::union(&pieces)) - 26.0).abs() < 1e-5
        );
    }
}

#[test]
fn a_screen_with_many_holes_is_cut_into_convex_pieces_that_fill_it() {
    let square = |x: f64, y: f64, side: f64| rectangle([x, x + side], [y, y + side]);
    let holes = (0..400).map(|i| square(0.25 + f64::from(i % 20), 0.25 + f64::from(i / 20), 0.5));
    let pieces = Region::new([square(0.0, 0.0, 20.0)].into_iter().chain(holes).collect()).cut_convex(&[], 0.01);
    assert!(pieces.iter().all(Region::is_convex));
    assert!((region::area(&pieces) - 300.0).abs() < 1e-6);
}
