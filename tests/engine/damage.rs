//! A damaged element costs that element only, and no damage makes the engine panic.

use ifc_bem_models::{Body, Style, global_id, polygon};
use proptest::{collection::vec, prelude::*, sample::Index};

use crate::{buildings::*, step::Step, support::*};

#[test]
fn a_damaged_element_is_named_and_the_rest_is_done() {
    let (text, step) = (two_rooms().to_ifc(&Style::default()), Step::new(&two_rooms().to_ifc(&Style::default())));
    let wall = step.rooted(&global_id(6));
    let (placement, solid) = (step.follow(wall, &[5]), step.follow(wall, &[6, 2, 3]));
    let corner = step.follow(solid, &[0, 2, 0]);
    let bow_tie = Body::Prism(polygon(&[[4.0, 0.0], [4.4, 3.0], [3.9, 3.0], [4.2, 0.0]]), Z);
    let damaged = [
        (solid.set(&text, 0, "#99999"), "#99999, which is not in the file"),
        (placement.set(&text, 0, &placement.id), "cycle"),
        (step.follow(solid, &[2]).set(&text, 0, "(0.,0.,0.)"), "longer than zero"),
        (corner.set(&text, 0, "(1.E999,0.)"), "finite"),
        (corner.set(&text, 0, "(NaN,0.)"), "finite"),
        (corner.set(&text, 0, "(-1.#IND,0.)"), "not valid STEP"),
        (solid.set(&text, 3, "0."), "a depth other than zero"),
        (changed(two_rooms(), |b| b.products[6].body = bow_tie).to_ifc(&Style::default()), "crosses itself"),
    ];
    for (input, cause) in damaged {
        let result = run("enrich", &input);
        let [warning] = list(&result.summary["warnings"]) else { panic!("{cause}: {}", result.summary) };
        let message = warning["message"].as_str().unwrap();
        assert!(names(warning, 6) && message.contains(&wall.id) && message.contains(cause), "{warning}");
        assert_eq!(result.volumes(), [61.5]);
        assert_eq!(Folder::with(&input).engine("enrich in.ifc -o out.ifc --strict").code, 3);
    }
}

const VALUES: [&str; 14] =
    ["0.", "-1.", "1.E-9", "0.003", "7.", "1.E4", "1.E30", "-1.E300", "$", "()", "#1", "#40", "'", ".T."];

fn damage(lines: &mut [String], (how, first, second, third): (u8, Index, Index, Index)) {
    let (i, j) = (first.index(lines.len()), second.index(lines.len()));
    let (own, other) = (lines[i].clone(), lines[j].clone());
    let words: Vec<&str> = own.split_inclusive(['(', ',', ')']).collect();
    let word = second.index(words.len().max(1));
    let with = |value: &str| {
        let changed = |(k, text): (usize, &&str)| {
            if k == word { format!("{value}{}", &text[text.len() - 1..]) } else { text.to_string() }
        };
        words.iter().enumerate().map(changed).collect()
    };
    match (how, own.split_once('='), other.split_once('=')) {
        (0, ..) => lines[i].clear(),
        (1, Some((a, ours)), Some((b, theirs))) => {
            (lines[i], lines[j]) = (format!("{a}={theirs}"), format!("{b}={ours}"))
        }
        (2, ..) => lines[i] = with(&format!("#{}", third.index(lines.len()))),
        (3, ..) => lines[i] = own.replacen(char::from(b'0' + second.index(10) as u8), &third.index(10).to_string(), 1),
        _ => lines[i] = with(VALUES[third.index(VALUES.len())]),
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_damaged_sample_gives_a_valid_output_or_a_clean_error(
        sample in 0..4_usize,
        damages in vec((0..6_u8, any::<Index>(), any::<Index>(), any::<Index>()), 1..12),
        command in prop::sample::select(&["enrich", "enrich --replace", "enrich --refit", "report", "export --format idf",
            "export --format osm", "export --format gbxml", "export --format hbjson",
            "export --format inp", "export --format glb"][..]),
    ) {
        let meshed = Style { form: ifc_bem_models::Form::Brep, ..Style::default() };
        let text = match sample {
            0 => PAVILION.into(),
            1 => ROTUNDA.into(),
            2 => case("curtain-wall").to_ifc(&meshed),
            _ => run("enrich", &case("pitched-roof")).text().into(),
        };
        let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
        damages.into_iter().for_each(|one| damage(&mut lines, one));
        let folder = Folder::with(&lines.join("\n"));
        // A run that hangs is killed, which fails the test.
        let confined = |command: &str| folder.limited("ulimit -t 120", &format!("{command} --json"));
        let ended = confined(&format!("{command} in.ifc -o out"));
        prop_assert_eq!(ended.json()["ok"].as_bool(), Some(ended.code == 0));
        prop_assert_eq!(folder.names().len(), if ended.code == 0 { 2 } else { 1 });
        prop_assert!(ended.code == 0 || ended.code == 1 && ended.err.starts_with("error: "), "{}", ended.err);
        if ended.code == 0 {
            let output = String::from_utf8_lossy(&folder.read("out")).into_owned();
            prop_assert!(!output.contains("NaN") && !output.contains("inf,"));
            prop_assert!(!command.starts_with("enrich") || confined("check out").json()["ok"] == true);
        }
    }
}
