//! The laws of the air: rooms depend on the building alone.

use ifc_bem_models::{Body, Building, Form, Style, Unit, polygon, rectangle, sector};
use proptest::{collection::vec, prelude::*};
use serde_json::Value;

use crate::{account::account, buildings::*, support::*};

const HEIGHT: [f64; 2] = [0.0, 3.0];

/// A hall of 14 by 10 m, with what makes rooms hard to find.
#[derive(Clone, Debug)]
struct Hall {
    /// In the partition across it.
    gap: f64,
    /// In its south wall, from floor to ceiling.
    hole: Option<f64>,
    /// Of 2 by 2 m, open to the sky.
    has_court: bool,
    has_slab: bool,
}

fn halls() -> impl Strategy<Value = Hall> {
    // Not at the very width of a slit, where noise may decide.
    let gaps = prop_oneof![0.03..0.15, 0.17..1.2];
    (gaps, proptest::option::of(0.05..1.5), any::<bool>(), any::<bool>())
        .prop_map(|(gap, hole, has_court, has_slab)| Hall { gap, hole, has_court, has_slab })
}

impl Hall {
    /// `hand` is -1 for its mirror image.
    fn building(&self, hand: f64) -> Building {
        let mut b = Building::new("Hall");
        let x = |[low, high]: [f64; 2]| if hand > 0.0 { [low, high] } else { [-high, -low] };
        b.wall(x([-0.2, 2.0]), [-0.2, 0.0], HEIGHT);
        b.wall(x([2.0 + self.hole.unwrap_or(0.0), 14.2]), [-0.2, 0.0], HEIGHT);
        let north = b.wall(x([-0.2, 14.2]), [10.0, 10.2], HEIGHT);
        for west in [1.0, 11.0] {
            b.window(north, x([west, west + 2.0]), [10.0, 10.2], [1.0, 2.0]);
        }
        b.wall(x([-0.2, 0.0]), [0.0, 10.0], HEIGHT);
        b.wall(x([14.0, 14.2]), [0.0, 10.0], HEIGHT);
        b.wall(x([6.0, 6.2]), [0.0, 4.0], HEIGHT);
        b.wall(x([6.0, 6.2]), [4.0 + self.gap, 10.0], HEIGHT);
        // No wall reaches the air between these.
        for [west, south] in [[1.5, 3.0], [4.0, 3.0], [1.5, 7.0], [4.0, 7.0]] {
            b.prism("IFCCOLUMN", rectangle(x([west, west + 0.3]), [south, south + 0.3]), [-0.5, 3.0]);
        }
        let roof = b.slab(x([-0.2, 14.2]), [-0.2, 10.2], [3.0, 3.2]);
        if self.has_slab {
            b.slab(x([-0.2, 14.2]), [-0.2, 10.2], [-0.2, 0.0]);
        }
        if self.has_court {
            b.walls(x([9.0, 11.0]), [4.0, 6.0], HEIGHT);
            b.opening(roof, rectangle(x([9.0, 11.0]), [4.0, 6.0]), [3.0, 3.2]);
        }
        b
    }

    /// Worked out on paper, ascending. The air in a slit or a hole may go to either side.
    fn volumes(&self) -> Vec<f64> {
        let west = 3.0 * (60.0 - 4.0 * 0.09 + 0.2 * self.hole.unwrap_or(0.0));
        let east = 3.0 * (78.0 - if self.has_court { 2.4 * 2.4 } else { 0.0 });
        if self.gap > 0.16 { vec![west + east + 0.6 * self.gap] } else { vec![west, east] }
    }
}

/// The most that a slit of those halls holds, twice.
const SLITS: f64 = 2.0 * 0.16 * 0.2 * 3.0;

fn room_volumes(input: &(impl Input + ?Sized)) -> Vec<f64> {
    let model = model("", input);
    let rooms = list(&model["zone_model"]["zones"]).iter().flat_map(|zone| list(&zone["rooms"]));
    sorted(rooms.map(|room| number(&room["volume"])))
}

/// The heated floor, the glazing and the heat loss.
fn figures(input: &(impl Input + ?Sized)) -> [f64; 3] {
    let export = &write("export", "out.idf", input).summary["export"];
    let account = &export["account"];
    [&account["floor"]["heated"], &account["glazing"]["exported"], &export["envelope"]["heat_loss"]].map(number)
}

#[track_caller]
fn alike(found: [f64; 3], wanted: [f64; 3], share: f64) {
    for (found, wanted) in found.into_iter().zip(wanted) {
        near(found, wanted, share * wanted);
    }
}

/// A screen 25 m away, so large that its plane cuts the tree first. The plane passes through a point of the hall.
fn add_screen(b: &mut Building, [x, y]: [f64; 2], degrees: f64) {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let corners = [[25.0, 0.0], [65.0, 0.0], [65.0, 0.1], [25.0, 0.1]];
    let outline = corners.map(|[along, across]| [x + along * cos - across * sin, y + along * sin + across * cos]);
    b.prism("IFCWALL", polygon(&outline), [0.0, 30.0]);
}

/// The same text with its records numbered backward.
fn renumbered(text: &str) -> String {
    let mut parts = text.split('#');
    let mut result = parts.next().unwrap().to_owned();
    for part in parts {
        let digits = part.find(|c: char| !c.is_ascii_digit()).unwrap();
        result += &format!("#{}{}", 1_000_000 - part[..digits].parse::<u32>().unwrap(), &part[digits..]);
    }
    result
}

/// The same text, in metres, with each point moved by up to half a millimetre along each axis. Equal points move alike.
fn shaken(text: &str, seed: f64) -> String {
    let mut parts = text.split("IFCCARTESIANPOINT((");
    let mut result = parts.next().unwrap().to_owned();
    for part in parts {
        let (point, rest) = part.split_once(')').unwrap();
        let point: Vec<f64> = point.split(',').map(|x| x.parse().unwrap()).collect();
        let key = seed + point.iter().zip([12.9, 78.2, 37.7]).map(|(x, factor)| x * factor).sum::<f64>();
        let moved = point.iter().zip(1..).map(|(x, axis)| format!("{:.9}", x + 0.0005 * (key * f64::from(axis)).sin()));
        result += &format!("IFCCARTESIANPOINT(({}){rest}", moved.collect::<Vec<_>>().join(","));
    }
    result
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn an_extra_splitting_plane_changes_no_room(
        hall in halls(),
        share_of_gap in 0.1..0.9,
        screens in vec((0.0..14.0, 0.0..10.0, prop_oneof![Just(90.0), 20.0..160.0]), 0..3),
        level in -1.0..3.0,
    ) {
        let mut b = hall.building(1.0);
        add_screen(&mut b, [6.0, 4.0 + share_of_gap * hall.gap], 0.0);
        // One at most is askew, since two could meet and make a corner.
        for (number, (x, y, degrees)) in screens.into_iter().enumerate() {
            add_screen(&mut b, [x, y], if number == 0 { degrees } else { 270.0 });
        }
        b.slab([-60.0, -20.0], [-20.0, 30.0], [level, level + 0.1]);
        let found = room_volumes(&b);
        all_near(&found, &hall.volumes(), SLITS);
        all_near(&found, &room_volumes(&hall.building(1.0)), 1e-3);
    }

    #[test]
    fn the_order_the_unit_the_place_and_the_hand_change_nothing(hall in halls(), turn in 0.0..360.0) {
        let wanted = figures(&hall.building(1.0));
        let style = Style { unit: Unit::Millimetre, turn, shift: [512_345.678, 5_412_345.678, 0.0], ..Style::default() };
        alike(figures(&renumbered(&hall.building(1.0).to_ifc(&style))), wanted, 1e-3);
        alike(figures(&hall.building(-1.0)), wanted, 1e-3);
    }

    #[test]
    fn noise_far_under_the_tolerance_changes_no_room(hall in halls(), is_brep in any::<bool>(), seed in 0.0..100.0) {
        let style = Style { form: if is_brep { Form::Brep } else { Form::Extrusion }, ..Style::default() };
        let noisy = shaken(&hall.building(1.0).to_ifc(&style), seed);
        all_near(&room_volumes(&noisy), &hall.volumes(), 1.0);
        alike(figures(&noisy), figures(&hall.building(1.0)), 0.01);
    }

    /// A round hall with a piece of its wall missing.
    #[test]
    fn the_angle_of_the_facets_changes_no_room(missing in 2.0..12.0, angle in 1.0..20.0) {
        let mut b = Building::new("Rotunda");
        b.prism("IFCWALL", sector([0.0, 0.0], [8.0, 8.3], [missing, 180.0]), HEIGHT);
        b.prism("IFCWALL", sector([0.0, 0.0], [8.0, 8.3], [180.0, 360.0]), HEIGHT);
        b.slab([-9.0, 9.0], [-9.0, 9.0], [-0.2, 0.0]);
        b.slab([-9.0, 9.0], [-9.0, 9.0], [3.0, 3.2]);
        let disc = 64.0 * std::f64::consts::PI;
        all_near(&run(&format!("spaces --angle {angle}"), &b).volumes(), &[3.0 * disc], 0.03 * disc);
    }

    /// However the spaces of a hall are drawn, or left out.
    #[test]
    fn air_is_conserved(spaces in vec((2.0..5.0, proptest::option::of(1.0..4.6), 3.0..6.0), 1..5), turn in 0.0..360.0) {
        let width: f64 = spaces.iter().map(|(width, ..)| width).sum();
        let mut b = Building::new("Hall");
        b.shell([0.0, width], [0.0, 6.0], [0.0, 4.0]);
        let mut x = 0.0;
        for (own, height, depth) in spaces {
            if let Some(height) = height {
                b.space("Part", rectangle([x, x + own], [0.0, depth]), [0.0, height]);
            }
            x += own;
        }
        let account = account("", &b.to_ifc(&Style { turn, ..Style::default() }));
        near(number(&account["volume"]["heated"]), 24.0 * width, 1e-3);
        near(number(&account["floor"]["heated"]), 6.0 * width, 1e-3);
        prop_assert_eq!(&account["verdict"], "sound");
    }
}

#[test]
fn a_space_that_is_drawn_a_little_short_gets_all_its_air_with_no_warning() {
    let building = changed(hut(), |b| _ = b.space("Room", rectangle([0.0, 4.0], [0.0, 3.0]), [0.0, 2.45]));
    let export = write("export", "out.idf", &building);
    near(number(&export.summary["export"]["account"]["volume"]["heated"]), 30.0, 1e-6);
    assert!(export.warnings("reshaped-space").is_empty());
}

/// A block of 16 by 16 m and two storeys round a court in the shape of an L, which is an opening in each slab.
fn block_with_court() -> Building {
    let court = [[4.0, 4.0], [12.0, 4.0], [12.0, 6.0], [6.0, 6.0], [6.0, 12.0], [4.0, 12.0]];
    let mut b = Building::new("Block");
    let [.., roof] = b.shell([0.0, 16.0], [0.0, 16.0], [0.0, 6.2]);
    let middle = b.slab([0.0, 16.0], [0.0, 16.0], [3.0, 3.2]);
    b.opening(middle, polygon(&court), [3.0, 3.2]);
    b.opening(roof, polygon(&court), [6.2, 6.4]);
    for (x, y) in [
        ([3.8, 12.2], [3.8, 4.0]),
        ([12.0, 12.2], [4.0, 6.2]),
        ([6.0, 12.0], [6.0, 6.2]),
        ([6.0, 6.2], [6.2, 12.0]),
        ([3.8, 6.2], [12.0, 12.2]),
        ([3.8, 4.0], [4.0, 12.0]),
    ] {
        b.wall(x, y, [0.0, 6.2]);
    }
    b.window(9, [5.0, 11.0], [3.8, 4.0], [1.0, 2.0]);
    for z in [[0.0, 3.0], [3.2, 6.2]] {
        b.space("Yard", polygon(&court), z);
    }
    b
}

#[test]
fn a_court_that_is_an_opening_in_the_slabs_is_outdoors_though_spaces_are_drawn_in_it() {
    let account = account("", &block_with_court());
    near(number(&account["floor"]["heated"]), 2.0 * (256.0 - 8.4 * 2.4 - 2.4 * 6.0), 1e-3);
    near(number(&account["glazing"]["exported"]), 6.0, 1e-6);
    assert_eq!(account["verdict"], "sound");
}

#[test]
fn a_floor_within_plinth_walls_is_on_the_earth_if_they_reach_the_ground() {
    let floor = |ground: f64| {
        let building = changed(hut(), |b| {
            b.walls([0.0, 4.0], [0.0, 3.0], [-1.2, -0.2]);
            b.terrain = Body::Prism(rectangle([-9.0, 9.0], [-9.0, 9.0]), [-5.0, ground]);
        });
        number(&account("", &building)["envelope"]["earth"])
    };
    assert_eq!([floor(-0.9), floor(-2.0)], [12.0, 0.0]);
}

#[test]
fn a_high_roof_on_columns_is_no_room() {
    let building = changed(hut(), |b| {
        let (low, ridge) = ([[10.0, 0.0], [20.0, 0.0], [20.0, 10.0], [10.0, 10.0]], [15.0, 5.0, 7.0]);
        for (side, [x, y]) in low.into_iter().enumerate() {
            let [next_x, next_y] = low[(side + 1) % 4];
            b.add("IFCROOF", Body::Faces(vec![vec![[x, y, 3.0], [next_x, next_y, 3.0], ridge]]), None);
        }
    });
    assert_eq!(room_volumes(&building), [30.0]);
}

#[test]
fn a_duct_with_no_cap_is_no_light_well() {
    let building = changed(within([0.0, 8.0], [0.0, 6.0]), |b| {
        b.walls([3.0, 3.4], [2.0, 3.0], Z);
        b.opening(5, rectangle([3.0, 3.4], [2.0, 3.0]), [2.5, 2.7]);
    });
    let model = model("", &building);
    let is_in_duct_wall =
        |boundary: &&Value| (6..10).any(|wall| boundary["element"] == ifc_bem_models::global_id(wall));
    assert!(list(&model["boundaries"]).iter().filter(is_in_duct_wall).all(|boundary| boundary["side"] != "external"));
}

#[test]
fn a_room_that_is_almost_too_open_is_a_doubt() {
    let close_calls = |missing: f64| {
        let mut b = Building::new("Shed");
        b.shell([20.0, 24.0], [0.0, 3.0], Z);
        let [south, ..] = b.shell([0.0, 5.0], [0.0, 4.0], Z);
        reshape(&mut b, south, [-0.2, 5.0 - missing], [-0.2, 0.0], Z);
        having(&account("", &b)["doubts"], "kind", "close-call").len()
    };
    assert_eq!(close_calls(0.5), 0);
    assert!((10..30).any(|tenths| close_calls(f64::from(tenths) / 10.0) == 1));
}

#[test]
fn the_mouldings_of_a_drawn_space_do_not_cut_up_its_room() {
    let ring = |step: usize, level: usize| {
        let angle = std::f64::consts::TAU * step as f64 / 40.0;
        let radius = 0.6 + 0.03 * (level % 2) as f64;
        [
            5.0 + radius * angle.cos(),
            4.0 + radius * angle.sin(),
            if level == 0 { 0.0 } else { 2.0 + 0.02 * (level / 2) as f64 },
        ]
    };
    let mut faces =
        vec![(0..40).rev().map(|step| ring(step, 0)).collect(), (0..40).map(|step| ring(step, 8)).collect()];
    for (step, level) in (0..320).map(|number| (number % 40, number / 40)) {
        faces.push(vec![ring(step, level), ring(step + 1, level), ring(step + 1, level + 1), ring(step, level + 1)]);
    }
    let building = changed(within([0.0, 10.0], [0.0, 8.0]), |b| _ = b.add("IFCSPACE", Body::Faces(faces), None));
    near(number(&account("", &building)["volume"]["heated"]), 200.0, 0.05);
}
