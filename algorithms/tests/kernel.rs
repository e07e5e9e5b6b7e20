//! The laws of clipping and of booleans.

use ifc_bem_algorithms::geometry::*;
use nalgebra::Rotation3;
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

fn prism(outline: &[[f64; 2]], [low, high]: [f64; 2], frame: &Frame) -> Solid {
    let [u, v, normal] = [0, 1, 2].map(|i| frame.axis(i));
    let region = Region::from(outline.iter().copied().map(V2::from).collect::<Vec<_>>());
    Solid::extrusion(&region, &Basis { origin: frame.point(V3::z() * low), u, v, normal }, normal * (high - low))
}

fn block([x, y, z]: [f64; 3], [a, b, c]: [f64; 3], frame: &Frame) -> Solid {
    prism(&[[x, y], [x + a, y], [x + a, y + b], [x, y + b]], [z, z + c], frame)
}

fn ell(frame: &Frame) -> Solid {
    prism(&[[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]], [0.0, 2.0], frame)
}

fn area(polygons: &[Polygon]) -> f64 {
    polygons.iter().map(Polygon::area).sum()
}

/// The areas of F_ins, F_out, F_cod and F_csd.
fn clipped(surface: &Solid, by: &Solid) -> [f64; 4] {
    let Clipped { ins, out, cod, csd } = by.tree().unwrap().clip(&surface.polygons);
    [ins, out, cod, csd].map(|set| area(&set))
}

/// Of the union, the intersection and the difference.
fn volumes(a: &Solid, b: &Solid) -> [f64; 3] {
    [Operation::Union, Operation::Intersection, Operation::Difference]
        .map(|operation| a.combine(operation, b).unwrap().volume())
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], wanted: [f64; N], within: f64) {
    assert!(found.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= within), "{found:?} are not {wanted:?}");
}

fn frames(reach: f64) -> impl Strategy<Value = Frame> {
    (prop::array::uniform3(-3.0..3.0), prop::array::uniform3(-reach..reach))
        .prop_map(|(turn, origin)| Frame { linear: Rotation3::new(V3::from(turn)).into_inner(), origin: origin.into() })
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(16739), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_parts_of_a_clipped_surface_add_up_to_it(a in frames(1.0), b in frames(1.0)) {
        assert_near([clipped(&ell(&a), &ell(&b)).iter().sum()], [28.0], 1e-6);
    }

    #[test]
    fn volumes_obey_inclusion_and_exclusion(a in frames(1.0), b in frames(1.0)) {
        let (a, b) = (ell(&a), ell(&b));
        let [union, both, only] = volumes(&a, &b);
        let pairs = a.cells.iter().flat_map(|ours| b.cells.iter().filter_map(|theirs| ours.intersection(theirs)));
        assert_near([union + both, only + both, both], [16.0, 8.0, pairs.map(|cell| cell.volume()).sum()], 1e-3);
    }

    /// On a grid, faces, edges and corners coincide all the time.
    #[test]
    fn blocks_give_their_closed_forms_however_they_are_turned_or_moved(
        low in prop::array::uniform3(-2..=2_i32), size in prop::array::uniform3(1..=3_i32), frame in frames(1000.0),
    ) {
        let (low, size) = (low.map(f64::from), size.map(f64::from));
        let both: f64 = (0..3).map(|i| ((low[i] + size[i]).min(2.0) - low[i].max(0.0)).max(0.0)).product();
        let (a, b) = (block([0.0; 3], [2.0; 3], &frame), block(low, size, &frame));
        assert_near(volumes(&a, &b), [8.0 + size.iter().product::<f64>() - both, both, 8.0 - both], 1e-6);
        let upright = Frame::identity();
        assert_near(clipped(&a, &b), clipped(&block([0.0; 3], [2.0; 3], &upright), &block(low, size, &upright)), 1e-6);
    }

    #[test]
    fn only_contact_of_faces_has_area(frame in frames(100.0)) {
        let cube = |low: [f64; 3]| block(low, [1.0; 3], &frame);
        let (face, edge, corner, same) = ([1.0, 0.5, 0.0], [1.0, 1.0, 0.0], [1.0; 3], [0.0; 3]);
        let contacts = [(face, [0.0, 5.5, 0.5, 0.0]), (edge, [0.0, 6.0, 0.0, 0.0]), (corner, [0.0, 6.0, 0.0, 0.0]), (same, [0.0, 0.0, 0.0, 6.0])];
        contacts.into_iter().for_each(|(low, areas)| assert_near(clipped(&cube([0.0; 3]), &cube(low)), areas, 1e-6));
    }

    #[test]
    fn the_index_finds_what_a_search_of_all_finds(
        boxes in prop::collection::vec(prop::array::uniform2(prop::array::uniform3(-9.0..9.0)), 1..70),
    ) {
        let boxes: Vec<[V3; 2]> = boxes.into_iter().map(|[a, b]| [V3::from(a), V3::from(a) + V3::from(b) / 3.0]).collect();
        let (index, [from, to]) = (Index::new(Matrix::identity(), boxes[1..].iter().copied()), boxes[0]);
        let all = |passes: &dyn Fn(Bounds) -> bool| (0..boxes.len() - 1).filter(|i| passes(Bounds::of(boxes[i + 1]))).collect::<Vec<_>>();
        prop_assert_eq!(index.near([from, to], 2.0), all(&|bounds| bounds.meets(&Bounds::of([from, to]).grown(2.0))));
        let mut passed: Vec<usize> = index.along(from, -from).collect();
        passed.sort_unstable();
        prop_assert_eq!(passed, all(&|bounds| Convex::cuboid(&bounds).chord(from, -from).is_some_and(|chord| chord.1 > 0.0)));
    }

    #[test]
    fn a_shell_merges_coplanar_faces_and_knows_a_missing_one(frame in frames(100.0)) {
        let mut shell = Shell::from_cells(ell(&frame).cells);
        prop_assert_eq!((shell.faces.len(), shell.points.len(), shell.lis()), (8, 12, 0.0));
        assert_near([shell.volume(), shell.area()], [8.0, 28.0], 1e-6);
        shell.faces.retain(|face| face.plane.normal.dot(&frame.axis(2)) < 0.5);
        assert_near([shell.lis()], [10.0], 1e-6);
    }
}

/// The faces of a prism with many sides make a tree as deep as they are many.
#[test]
fn a_deep_tree_needs_no_deep_stack() {
    let outline: Vec<[f64; 2]> = (0..1500)
        .map(|i| (f64::from(i) * std::f64::consts::TAU / 1500.0).sin_cos())
        .map(|(y, x)| [90.0 * x, 90.0 * y])
        .collect();
    let solid = prism(&outline, [0.0, 1.0], &Frame::identity());
    let work = move || [Solid::from_polygons(solid.polygons.clone()).unwrap().volume() / solid.volume()];
    assert_near(std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap(), [1.0], 1e-6);
}

#[test]
fn gathering_keeps_the_order_over_any_number_of_batches() {
    let give = |i: usize| std::iter::repeat_n(i, i % 3 + i / 5000);
    for count in [0, 1, 1024, 1025, 40_000] {
        assert!(gathered(0..count, give).into_iter().eq((0..count).flat_map(give)));
    }
}
