//! The library as a program meets it, and the direction of its imports.

use std::{fs, io, path::Path};

use ifc_bem::{Error, Format, Model, Options, Stage};
use serde_json::{Value, json};

use crate::{buildings::case, support::*};

#[test]
fn a_program_reads_what_the_json_has_and_writes_what_the_command_does() {
    let (input, options) = (case("overhang"), Options::default());
    // By its name, which each export gives.
    let opened = Model::open(Folder::with(&input).path("in.ifc"), &options).unwrap();
    let outcome = opened.run(Stage::Enrich, &options).unwrap();
    let read = json!({
        "spaces": outcome.spaces(), "boundaries": outcome.boundaries(), "shades": outcome.shades(),
        "zone_model": outcome.zone_model().unwrap(),
    });
    let (read, printed): (Value, _) = (serde_json::from_str(&read.to_string()).unwrap(), model("", &input));
    assert!(read.as_object().unwrap().iter().all(|(key, value)| printed[key] == *value));
    near(outcome.boundaries().iter().filter(|b| b.side == "earth").map(|b| b.area).sum(), 12.0, 1e-6);

    for extension in ["idf", "osm", "gbxml", "hbjson", "inp", "json", "glb"] {
        let mut bytes = Vec::new();
        outcome.export_to(extension.parse().unwrap(), &mut bytes).unwrap();
        assert!(bytes == write("export", &format!("out.{extension}"), &input).bytes, "{extension}");
    }
    let (mut ifc, mut page) = (Vec::new(), Vec::new());
    outcome.write_ifc_to(&mut ifc).and(outcome.write_report_to(&mut page)).unwrap();
    assert!(ifc == run("enrich", &input).bytes && page == write("report", "out.html", &input).bytes);
    assert!(matches!(outcome.export_to(Format::Idf, io::Cursor::new([0; 10])), Err(Error::Stream(_))));

    let early = opened.run(Stage::Spaces, &options).unwrap();
    assert!(early.spaces().len() == 2 && early.boundaries().is_empty() && early.zone_model().is_err());
}

/// The modules of `src/`, each of which may import only those before it. The types that stand for one are after a colon.
const FLOW: &str = "timing leftovers api:Error:Finding:FindingKind:Severity:Summary:Options:Stage:Format:Material:ZoneModel \
    input ifc rules stages output simulation check:Check compare:Comparison model:Model:Outcome workbench";

/// The first name of each path that begins with `crate::`.
fn imports(source: &str) -> Vec<&str> {
    let mut found = Vec::new();
    for rest in source.split("crate::").skip(1) {
        let (mut depth, mut is_first) = (0, true);
        for piece in rest.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_') {
            let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
            if !word.is_empty() && std::mem::take(&mut is_first) {
                found.push(word);
            }
            depth += i32::from(piece.ends_with('{')) - i32::from(piece.ends_with('}'));
            is_first |= depth == 1 && piece.ends_with(',');
            if depth <= 0 {
                break;
            }
        }
    }
    found
}

fn sources(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path.with_extension("rs")).unwrap_or_default(),
    }
}

#[test]
fn imports_run_one_way() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let flow: Vec<Vec<&str>> = FLOW.split_whitespace().map(|names| names.split(':').collect()).collect();
    let is_module = |line: &&str| line.trim_start_matches("pub ").starts_with("mod ") && !line.ends_with(" cli;");
    assert_eq!(flow.len(), sources(&root.join("lib")).lines().filter(is_module).count());
    for (i, names) in flow.iter().enumerate() {
        let source = sources(&root.join(names[0]));
        let later = |name: &&str| flow[i + 1..].iter().any(|names| names.contains(name));
        assert!(!source.is_empty(), "{} is no module", names[0]);
        assert_eq!(imports(&source).into_iter().find(later), None, "{} imports against the flow", names[0]);
    }
}
