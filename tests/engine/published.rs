//! The papers' own ASG and CBIP, and the default method, check each other.

use ifc_bem_models::{Building, Style};
use proptest::prelude::*;
use serde_json::Value;

use crate::{buildings::*, support::*};

const CLASSES: [&str; 8] = ["internal", "external", "earth", "2b", "virtual", "window", "door", "opening"];

/// Rows of rooms on one or two storeys, with no gap, clash or stack. Each row has its own partitions.
fn clean(storeys: &[[Vec<u8>; 2]]) -> Building {
    let mut b = Building::new("Clean");
    b.slab([-0.2, 12.2], [-0.2, 6.4], [-0.2, 0.0]);
    for (level, rows) in (0..).zip(storeys) {
        let z = [2.7 * f64::from(level), 2.7 * f64::from(level) + 2.5];
        let [south, ..] = b.walls([0.0, 12.0], [0.0, 6.2], z);
        let spine = b.wall([0.0, 12.0], [3.0, 3.2], z);
        b.window(south, [0.3, 1.2], [-0.2, 0.0], [z[0] + 1.0, z[0] + 2.0]);
        b.door(spine, [0.2, 1.1], [3.0, 3.2], [z[0], z[0] + 2.0]);
        for (steps, y) in rows.iter().zip([[0.0, 3.0], [3.2, 6.2]]) {
            let mut x = 0.0;
            for step in steps {
                x += f64::from(*step) / 10.0;
                b.wall([x, x + 0.15], y, z);
            }
        }
        b.slab([-0.2, 12.2], [-0.2, 6.4], [z[1], z[1] + 0.2]);
    }
    b
}

/// The area between each two spaces, which are told by their names.
fn pairs(model: &Value) -> Vec<(String, i64)> {
    let name = |id: &Value| list(&model["spaces"]).iter().find(|space| space["global_id"] == *id).map(|s| &s["name"]);
    let pair = |link: &Value| {
        Some((
            format!("{} {}", name(&link["space"])?, name(&link["other"])?),
            (number(&link["area"]) * 40.0).round() as i64,
        ))
    };
    let mut pairs: Vec<_> = list(&model["connections"]).iter().filter_map(pair).collect();
    pairs.sort();
    pairs
}

proptest! {
    #![proptest_config(seeded(12))]
    #[test]
    fn both_methods_agree_on_clean_buildings(
        storeys in prop::collection::vec(prop::array::uniform2(prop::collection::vec(15..35_u8, 0..4)), 1..3),
        turn in 0.0..360.0,
    ) {
        let text = clean(&storeys).to_ifc(&Style { turn, ..Style::default() });
        let [robust, published] = ["robust", "published"].map(|method| run(&format!("enrich --method {method}"), &text));
        assert_eq!(published.spaces().len(), storeys.iter().flatten().map(|row| row.len() + 1).sum::<usize>());
        assert!(published.warnings("method").is_empty() && published.summary["lis"] == 0.0);
        all_near(&published.volumes(), &robust.volumes(), 1e-3);
        all_near(&CLASSES.map(|class| published.area(class)), &CLASSES.map(|class| robust.area(class)), 0.01);
        assert_eq!(pairs(&model("--method published", &text)), pairs(&model("", &text)));
    }
}

#[test]
fn the_published_method_gives_the_answers_on_paper() {
    let result = run("enrich --method published", &case("one-room"));
    all_near(&["earth", "external", "window", "door"].map(|class| result.area(class)), &[12.0, 47.0, 1.2, 1.8], 1e-4);
    let result = run("enrich --method published", &case("half-buried"));
    all_near(&["earth", "external"].map(|class| result.area(class)), &[26.0, 33.0], 1e-4);
    let balcony = changed(hut(), |b| _ = b.slab([0.0, 4.0], [-1.7, -0.2], [2.3, 2.5]));
    near(total(list(&model("--method published", &balcony)["shades"]), "area"), 6.0, 1e-4);
}

#[test]
fn a_gap_or_a_stack_defeats_the_published_method_and_it_says_so() {
    let gap = changed(two_rooms(), |b| reshape(b, 6, [4.0, 4.2], [0.0, 2.995], Z));
    for building in [gap, case("layered-walls")] {
        assert!(!run("enrich --method published", &building).warnings("method").is_empty());
    }
    assert_eq!(Folder::with(&hut()).engine("enrich in.ifc -o out.ifc --refit --method published").code, 2);
}

#[test]
fn a_comparison_keeps_the_files_of_each_trial() {
    let folder = Folder::with(ROTUNDA);
    let rows =
        folder.engine("compare in.ifc --angles 20 --method published --out-dir trials --json").json()["rows"].clone();
    let count = |method: &str| number(&having(&rows, "method", method)[0]["boundaries"]);
    assert!(count("triangles") > 2.0 * count("facet"));
    assert!(folder.read("trials/facet-20.idf").len() < folder.read("trials/triangles-20.idf").len());
    assert!(folder.read("trials/segments-20.ifc").starts_with(b"ISO-10303-21"));
}
