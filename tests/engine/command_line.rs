//! Usage, output streams, portfolios, completions and the man page.

use std::process::Stdio;

use serde_json::Value;

use crate::{buildings::*, spaces::holed, support::*};

#[test]
fn nonsense_is_a_usage_error() {
    let folder = Folder::with(&hut());
    let flags = [
        "--angle 0",
        "--angle nan",
        "--tolerance -1",
        "--segments 0",
        "--threads 0",
        "--max-gap inf",
        "--min-volume x",
        "--replace --refit",
        "--include Stair",
        "--max-size 0",
        "-v -q",
        "other.ifc",
    ];
    let lines = flags.map(|flags| format!("enrich in.ifc -o out.ifc {flags}"));
    for line in lines.iter().map(String::as_str).chain([
        "",
        "enrich in.ifc",
        "enrich in.ifc -o out.idf",
        "compare in.ifc --angles 5,0",
        "check in.ifc --angle 0",
    ]) {
        assert_eq!(folder.engine(line).code, 2, "{line}");
    }
    let ended = folder.engine("export in.ifc -o out.dwg");
    assert!(
        ended.code == 2 && ended.err.contains(".idf, .osm, .gbxml, .xml, .hbjson, .inp, .json, .glb"),
        "{}",
        ended.err
    );
    assert_eq!(folder.names(), ["in.ifc"]);
}

#[test]
fn the_summary_goes_to_standard_output_and_the_rest_to_standard_error() {
    let folder = Folder::with(&holed(hut(), 0.3, 0.4));
    let [plain, quiet, verbose] =
        ["", "-q", "-v"].map(|flag| folder.engine(&format!("enrich in.ifc -o out.ifc {flag}")));
    assert!(
        plain.out.contains("spaces      1 (1 generated)") && plain.err.starts_with("warning: leak: "),
        "{}",
        plain.err
    );
    assert_eq!((quiet.code, quiet.out + &quiet.err), (0, String::new()));
    assert!(verbose.out == plain.out && verbose.err.contains("boundaries: "));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(&hut());
    for line in ["enrich in.ifc -o out.ifc --json", "check in.ifc", "compare in.ifc", "man", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ended: Ended =
            folder.command(ENGINE).args(line.split(' ')).stdout(writer).stderr(Stdio::piped()).output().unwrap().into();
        assert_eq!((ended.code, &ended.err[..]), (0, ""), "{line}");
    }
}

#[test]
fn a_failed_building_does_not_stop_a_portfolio() {
    let folder = Folder::with(&hut());
    folder.write("broken.ifc", "ISO-10303-21;");
    folder.write("two.ifc", &two_rooms());
    let ended = folder.engine("enrich broken.ifc in.ifc two.ifc --out-dir new/results --json");
    let lines = Value::from_iter(ended.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    let of = |input: &str| having(&lines, "input", input)[0];
    assert_eq!((ended.code, list(&lines).len(), list(&of("two.ifc")["spaces"]).len()), (1, 3, 2));
    assert!(of("broken.ifc")["ok"] == false && of("broken.ifc")["error"].as_str().unwrap().contains("truncated"));
    assert!(
        folder.read("new/results/two.ifc") == run("enrich", &two_rooms()).bytes
            && !folder.path("new/results/broken.ifc").exists()
    );

    assert_eq!(folder.engine("export in.ifc two.ifc --out-dir new --format idf").code, 0);
    assert!(folder.path("new/in.idf").exists() && folder.path("new/two.idf").exists());
    assert_eq!(folder.engine("enrich two.ifc new/results/two.ifc --out-dir other").code, 2);
    assert!(folder.engine("enrich in.ifc two.ifc --out-dir .").code == 1 && folder.read("in.ifc") == hut().bytes());
}

#[test]
fn help_completions_and_the_man_page_know_the_options() {
    let folder = Folder::with("");
    let help = folder.engine("enrich --help").out;
    assert!(help.contains("--max-thickness <METRES>") && help.contains("[default: 1.2]"));
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(folder.engine(&format!("completions {shell}")).out.contains("max-thickness"), "{shell}");
    }
    let page = folder.engine("man").out;
    assert!(page.contains(".TH engine 1") && page.contains("ENGINE EXPORT") && page.contains(r"max\-thickness"));
}
