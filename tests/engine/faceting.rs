//! Curved walls, and the comparison of ways to cut them.

use std::f64::consts::PI;

use ifc_bem_models::{
    Body, Building, Edge, Form, Outline, Style, global_id, polar, polygon, radial, samples::spoke, sector,
};
use proptest::{collection::vec, prelude::*};

use crate::{buildings::*, cases::stored, step::Step, support::*};

const CENTRE: [f64; 2] = [0.0; 2];

/// Slabs that reach beyond any wall, as products 0 and 1.
fn between_slabs() -> Building {
    let mut b = Building::new("Curves");
    b.slab([-20.0, 20.0], [-20.0, 20.0], [-0.2, 0.0]);
    b.slab([-20.0, 20.0], [-20.0, 20.0], [2.5, 2.7]);
    b
}

fn tower(radius: f64) -> Building {
    changed(between_slabs(), |b| {
        for angles in [[0.0, 180.0], [180.0, 360.0]] {
            b.prism("IFCWALL", sector(CENTRE, [radius, radius + 0.3], angles), Z);
        }
    })
}

/// The volume of a room whose plan is a regular polygon.
fn polygonal(radius: f64, sides: f64) -> f64 {
    2.5 * sides / 2.0 * radius * radius * (2.0 * PI / sides).sin()
}

fn data(text: &str) -> &str {
    &text[text.find("DATA;").unwrap()..]
}

#[test]
fn three_segments_give_table_4_of_kim_and_yu() {
    let result = run("facet --segments 3", &stored("kim-yu-wall.ifc"));
    let step = Step::new(result.text());
    let body = step.all("IFCEXTRUDEDAREASOLID")[0];
    assert_eq!([0, 2].map(|i| Step::coordinates(step.follow(body, &[1, i]))), [[0.0; 3], [1.0, 0.0, 0.0]]);
    let corners = step.polyline(step.follow(body, &[0, 2]));
    assert_eq!(corners.len(), 9);
    let miss = |[x, y]: [f64; 2]| sorted(corners.iter().map(|p| (p[0] - x).hypot(p[1] - y)))[0];
    all_near(&[[0.0, 10.0], [3.064_885, 12.362_934], [6.934_864, 12.363_116]].map(miss), &[0.0; 3], 0.001);
}

#[test]
fn the_step_follows_the_angle_the_deviation_and_the_least_facet() {
    // A chord of 3.46 degrees lies 2 mm from an arc of 4.3 m; one of 14.4 degrees is 1 m long at 4 m.
    let steps = [
        ("", 72.0),
        ("--angle 10", 36.0),
        ("--max-deviation 0.002", 104.0),
        ("--min-facet 1 --max-deviation 1", 26.0),
        ("--segments 4", 8.0),
    ];
    for (flags, sides) in steps {
        all_near(&run(&format!("spaces {flags}"), &tower(4.0)).volumes(), &[polygonal(4.0, sides)], 1e-4);
    }
}

#[test]
fn arcs_are_recovered_from_polylines_and_meshes() {
    for form in [Form::Polyline(1.0), Form::Brep, Form::Triangles] {
        let result = run("enrich", &tower(4.0).to_ifc(&Style { form, turn: 12.0, ..Style::default() }));
        all_near(&result.volumes(), &[polygonal(4.0, 72.0)], 0.001);
        assert_eq!(result.area("2b"), 0.0);
    }
}

#[test]
fn straight_polygonal_and_faceted_models_are_left_alone() {
    let octagon = changed(between_slabs(), |b| {
        let ring = |radius: f64| (0..=8).map(move |i| polar(CENTRE, radius, 45.0 * f64::from(i)));
        let [outer, inner] = [4.3, 4.0].map(|radius| ring(radius).collect::<Vec<_>>());
        for half in [0..5, 4..9] {
            b.prism(
                "IFCWALL",
                polygon(&[outer[half.clone()].to_vec(), inner[half].iter().rev().copied().collect()].concat()),
                Z,
            );
        }
    });
    let faceted = run("facet", ROTUNDA).text().to_owned();
    assert!(!faceted.contains("IFCCIRCLE") && !faceted.contains("IFCTRIMMEDCURVE"));
    for input in [case("four-rooms").to_ifc(&Style::default()), octagon.to_ifc(&Style::default()), faceted] {
        let result = run("facet", &input);
        assert!(data(result.text()) == data(&input) && list(&result.summary["faceted"]).is_empty());
    }
}

#[test]
fn the_summary_lists_what_was_done_and_standard_cases_become_plain_walls() {
    let building = changed(tower(4.0), |b| {
        b.products[2].class = "IFCWALLSTANDARDCASE";
        let [a, c] = [87.0, 89.0].map(|angle| polar(CENTRE, 4.3, angle));
        b.prism("IFCWALL", polygon(&[a, [a[0], 8.0], [c[0], 8.0], c]), Z);
    });
    let result = run("facet", &building);
    let action =
        |product: usize| having(&result.summary["faceted"], "global_id", &global_id(product))[0]["action"].clone();
    assert_eq!([2, 3, 4].map(action), ["faceted", "faceted", "refitted"]);
    assert_eq!(list(&result.summary["faceted"]).len(), 3);
    assert!(!result.text().contains("IFCWALLSTANDARDCASE"));
}

#[test]
fn an_elliptical_wall_keeps_its_faces_parallel() {
    let building = changed(between_slabs(), |b| {
        _ = b.prism("IFCWALL", Outline::Ellipse { radii: [6.0, 4.0], thickness: 0.25 }, Z)
    });
    let result = run("enrich", &building);
    let exact = 2.5 * PI * 24.0;
    all_near(&result.volumes(), &[exact], 0.003 * exact);
    assert!(result.area("2b") == 0.0 && !result.text().contains("IFCELLIPSE"));
}

#[test]
fn a_footprint_may_mix_straight_runs_and_several_arcs() {
    let half = |sign: f64| {
        let arc = |x: f64, radius: f64, from: f64, to: f64| Edge::Arc {
            centre: [sign * x, 0.0],
            radius,
            from: from + 90.0 * (1.0 - sign),
            to: to + 90.0 * (1.0 - sign),
        };
        Outline::Edges(vec![
            arc(3.0, 2.2, 0.0, 90.0),
            arc(-3.0, 2.2, 90.0, 180.0),
            arc(-3.0, 2.0, 180.0, 90.0),
            arc(3.0, 2.0, 90.0, 0.0),
        ])
    };
    let stadium =
        changed(between_slabs(), |b| [1.0, -1.0].into_iter().for_each(|sign| _ = b.prism("IFCWALL", half(sign), Z)));
    all_near(&run("enrich", &stadium).volumes(), &[60.0 + polygonal(2.0, 72.0)], 1e-4);
}

#[test]
fn the_curved_panes_of_a_curtain_wall_are_not_flattened() {
    let building = changed(between_slabs(), |b| {
        let facade = b.add("IFCCURTAINWALL", Body::None, None);
        for from in (0..12).map(|i| 30.0 * f64::from(i)) {
            b.add("IFCPLATE", Body::Prism(sector(CENTRE, [5.0, 5.03], [from, from + 30.0]), Z), Some(facade));
        }
    });
    all_near(&run("enrich", &building).volumes(), &[polygonal(5.0, 72.0)], 1e-3);
}

#[test]
fn a_conical_wall_pairs() {
    let cone = "IFCCARTESIANPOINT((4.,0.));IFCCARTESIANPOINT((4.2,0.));IFCCARTESIANPOINT((3.7,2.5));IFCCARTESIANPOINT((3.5,2.5));\
        IFCPOLYLINE((@1,@2,@3,@4,@1));IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,@5);IFCCARTESIANPOINT((0.,0.,0.));\
        IFCDIRECTION((0.,-1.,0.));IFCDIRECTION((1.,0.,0.));IFCAXIS2PLACEMENT3D(@7,@8,@9);IFCDIRECTION((0.,1.,0.));\
        IFCAXIS1PLACEMENT(@7,@11);IFCREVOLVEDAREASOLID(@6,@10,@12,6.283185307179586)";
    let result = run("enrich", &changed(tower(7.0), |b| _ = b.add("IFCWALL", Body::Raw(cone.into()), None)));
    let frustum = PI * 2.5 / 3.0 * (16.0 + 14.0 + 12.25);
    near(result.volumes()[0], frustum, 0.002 * frustum);
    // One pair for each facet. The strips at top and bottom look into the slabs.
    assert_eq!(result.summary["boundaries"]["internal"]["count"], 2 * 72);
    assert!(result.area("internal") > 0.97 * 2.0 * (2.0 * PI * 3.75 * 2.55));
}

#[test]
fn compare_writes_a_row_for_each_method_and_angle() {
    let folder = Folder::with(ROTUNDA);
    let ended = folder.engine("compare in.ifc --angles 5,20 --csv out.csv --svg out.svg --json");
    let rows = ended.json()["rows"].clone();
    let csv = String::from_utf8(folder.read("out.csv")).unwrap();
    let methods: Vec<&str> = csv.lines().map(|line| line.split(',').next().unwrap()).collect();
    assert_eq!(methods[..7], ["method", "facet", "facet", "segments", "segments", "triangulate", "triangulate"]);
    assert_eq!(methods[7..], ["triangles"; 2]);
    let (ours, theirs) = (having(&rows, "method", "facet"), having(&rows, "method", "triangulate"));
    assert_eq!([total(ours.clone(), "clash_volume"), total(ours.clone(), "gap_area")], [0.0; 2]);
    assert!(total(theirs.clone(), "clash_volume") + total(theirs, "gap_area") > 0.01);
    // A polygon of 5 degrees has 0.127 % less area than its circle, and some facets are finer.
    assert!((-0.13..-0.09).contains(&number(&ours[0]["volume_error"])), "{}", ours[0]);
    let svg = String::from_utf8(folder.read("out.svg")).unwrap();
    assert_eq!(
        roxmltree::Document::parse(&svg).unwrap().descendants().filter(|n| n.has_tag_name("polyline")).count(),
        32
    );
}

proptest! {
    #![proptest_config(seeded(16))]

    /// A round hall in a ring of rooms, with partitions that end on both curved walls, and doors.
    #[test]
    fn random_curved_walls_pair_without_gap_or_clash(
        radius in 2.0..8.0,
        thickness in 0.1..0.4,
        joint in 100.0..260.0,
        spokes in vec(15.0..75.0, 2..5),
        angle in 3.0..12.0_f64,
        turn in 0.0..360.0,
    ) {
        let (mut b, ring) = (between_slabs(), [radius + thickness, radius + 4.0]);
        let mut inner = [0; 2];
        for (half, angles) in [[0.0, joint], [joint, 360.0]].into_iter().enumerate() {
            inner[half] = b.prism("IFCWALL", sector(CENTRE, [radius, ring[0]], angles), Z);
            b.prism("IFCWALL", sector(CENTRE, [ring[1], ring[1] + 0.3], angles.map(|a| a + 33.0)), Z);
        }
        for (quarter, offset) in spokes.iter().enumerate() {
            b.prism("IFCWALL", spoke(CENTRE, ring, 90.0 * quarter as f64 + offset, 0.15), Z);
        }
        let door = if spokes[0] > 45.0 { spokes[0] - 25.0 } else { spokes[0] + 25.0 };
        b.filled("IFCDOOR", inner[0], radial(CENTRE, [radius - 0.1, ring[0]], door, 0.9), [0.0, 2.0]);

        let faceted = run(&format!("facet --angle {angle}"), &b.to_ifc(&Style { turn, ..Style::default() }));
        let faults: Vec<_> = findings(&faceted.bytes).into_iter().filter(|f| f["kind"] != "missing-space").collect();
        prop_assert!(faults.is_empty(), "{faults:?}");
        let model = model("", &faceted.bytes);
        prop_assert_eq!(list(&model["spaces"]).len(), spokes.len() + 1);
        prop_assert_eq!(&model["quality"]["gaps_closed"], 0);
        let step = Step::new(faceted.text());
        for wall in 2..6 {
            let corners = step.polyline(step.follow(step.rooted(&global_id(wall)), &[6, 2, 3, 0, 2]));
            let bearings: Vec<f64> = corners.windows(2).map(|p| (p[1][1] - p[0][1]).atan2(p[1][0] - p[0][0])).collect();
            let is_alone = |a: &&f64| !bearings.iter().any(|b| ((*a - b).abs() - PI).abs() < 1e-6);
            prop_assert!(bearings.iter().filter(is_alone).count() <= 2, "only the two ends have no parallel facet");
        }
        let doors = having(&model["boundaries"], "class", "door").into_iter().filter(|door| door["side"] == "internal");
        near(total(doors, "area") / 2.0, 2.0 * (2.0 * radius * (0.45 / radius).asin()), 0.04);

        let hall = list(&model["spaces"]).iter().map(|space| number(&space["floor_area"]) / (PI * radius * radius));
        let least = angle.to_radians().sin() / angle.to_radians();
        prop_assert!(hall.into_iter().any(|share| (least - 1e-6..=1.0).contains(&share)));
    }
}

#[test]
fn a_meshed_wall_with_a_sloping_top_takes_the_rays_of_the_space_in_it() {
    let building = changed(between_slabs(), |b| {
        for from in [0.0, 180.0] {
            let arc = |radius: f64| (0..=90).map(move |i| polar(CENTRE, radius, from + 2.0 * f64::from(i)));
            let mut faces = Body::faces(&polygon(&Vec::from_iter(arc(4.3).chain(arc(4.0).rev()))), [0.0, 2.6]);
            faces.iter_mut().flatten().filter(|point| point[2] > 1.0).for_each(|point| point[2] += 0.01 * point[0]);
            b.add("IFCWALL", Body::Faces(faces), None);
        }
        b.space("Hall", Outline::Circle { centre: CENTRE, radius: 4.0 }, Z);
    });
    let result = run("enrich --replace --angle 20 --max-deviation 1", &building);
    all_near(&result.volumes(), &[polygonal(4.0, 18.0)], 1e-3);
}

#[test]
fn a_meshed_wall_with_long_straight_legs_is_not_bent() {
    let building = changed(between_slabs(), |b| {
        let arc = |radius: f64| (0..=90).map(move |i| polar(CENTRE, radius, 2.0 * f64::from(i)));
        let (west, east) = ([[-4.3, -12.0], [-4.0, -12.0]], [[4.0, -12.0], [4.3, -12.0]]);
        let outline = Vec::from_iter(arc(4.3).chain(west).chain(arc(4.0).rev()).chain(east));
        let mut faces = Body::faces(&polygon(&outline), [0.0, 2.6]);
        faces.iter_mut().flatten().filter(|point| point[2] > 1.0).for_each(|point| point[2] += 0.01 * point[0]);
        b.add("IFCWALL", Body::Faces(faces), None);
        b.wall([-4.3, 4.3], [-12.3, -12.0], Z);
        b.space("Apse", sector(CENTRE, [2.0, 4.0], [0.0, 180.0]), Z);
    });
    all_near(&run("enrich --replace", &building).volumes(), &[2.5 * (96.0 + 8.0 * PI)], 0.1);
}
