//! Files as people really save them give the same result as a clean one.

use std::io::{Cursor, Write};

use ifc_bem_models::{Style, global_id};
use serde_json::Value;

use crate::{buildings::*, step::Step, support::*};

fn clean() -> String {
    changed(case("one-room"), |b| _ = b.space("NAME", ifc_bem_models::rectangle([0.0, 4.0], [0.0, 3.0]), Z))
        .to_ifc(&Style::default())
}

pub fn zipped(name: &str, bytes: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(bytes).unwrap();
    archive.finish().unwrap().into_inner()
}

/// Changes what lies outside the quotes.
fn unquoted(text: &str, change: impl Fn(&str) -> String) -> String {
    let parts = text.split('\'').enumerate().map(|(i, part)| if i % 2 == 0 { change(part) } else { part.into() });
    parts.collect::<Vec<_>>().join("'")
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[track_caller]
fn assert_same(input: &(impl Input + ?Sized)) -> Run {
    let (result, expected) = (run("enrich", input), run("enrich", &clean()));
    for key in ["spaces", "boundaries", "elements"] {
        assert_eq!(result.summary[key], expected.summary[key]);
    }
    // The output must be readable in its turn.
    let again = Folder::with(&result.bytes).engine("check in.ifc --json").json();
    assert!(again["boundaries"] == 8 && having(&again["findings"], "severity", "error").is_empty(), "{again}");
    result
}

#[test]
fn marks_encodings_and_archives() {
    let (text, marked, expected) = (clean(), format!("\u{FEFF}{}", clean()), run("enrich", &clean()).bytes);
    let inputs = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        zipped("folder/Model.IFC", marked.as_bytes()),
        marked.into_bytes(),
    ];
    inputs.iter().for_each(|input| assert!(run("enrich", input).bytes == expected));
}

#[test]
fn an_output_is_zipped_if_its_name_says_so() {
    let archive = write("enrich", "out.ifczip", &clean()).bytes;
    assert!(archive.starts_with(b"PK") && run("facet", &archive).bytes == run("enrich", &clean()).bytes);
}

/// The file is scanned in stretches, each from a line that seems to begin a record.
#[test]
fn long_comments_and_strings_that_look_like_records() {
    let lines = "\n#1=IFCWALL($);".repeat(50_000);
    let text = edited(&clean(), "#20=", &format!("/*{lines}*/\n#9000=IFCPERSON($,'{lines}',$,$,$,$,$,$);\n#20="));
    assert_eq!(assert_same(&text).summary["warnings"], Value::Array(Vec::new()));
}

#[test]
fn line_ends_comments_case_and_spaces() {
    let text = clean();
    let inputs = [
        text.replace('\n', "\r"),
        text.replace('\n', ""),
        unquoted(&text, |part| part.replace(',', "/* it's; #7=(, */,").replace(";\n", "; /**/\n")),
        unquoted(&text, str::to_lowercase),
        unquoted(&text, |part| part.replace('=', " =\t").replace('(', " (\n ")),
    ];
    inputs.iter().for_each(|input| assert_eq!(assert_same(input).summary["warnings"], Value::Array(Vec::new())));
    let windows = assert_same(&text.replace('\n', "\r\n"));
    assert_eq!(windows.text().matches('\n').count(), windows.text().matches("\r\n").count());
}

#[test]
fn records_in_any_order_and_ids_in_the_billions() {
    let text = clean();
    let mut lines: Vec<&str> = text.lines().collect();
    let end = lines.len() - 2;
    lines[7..end].reverse();
    assert_same(&lines.join("\n"));
    Step::new(assert_same(&text.replace('#', "#9000000000")).text()).assert_whole();
}

#[test]
fn paths_with_spaces_accents_and_capitals() {
    let folder = Folder::with("");
    folder.write("Mon bâtiment (2).IFC", &clean());
    let ended: Ended = folder
        .command(ENGINE)
        .args(["export", "Mon bâtiment (2).IFC", "-o", "résultat final.IDF"])
        .output()
        .unwrap()
        .into();
    assert!(ended.code == 0 && folder.read("résultat final.IDF").starts_with(b"! Written by ifc-bem"), "{}", ended.err);
}

#[test]
fn every_spelling_of_a_name_is_read_and_is_written_escaped() {
    let text = clean();
    let (before, after) = text.split_once("NAME'").unwrap();
    let spellings: [&[u8]; 6] =
        [br"K\X2\00FC\X0\che", br"K\X4\000000FC\X0\che", br"K\X\FCche", br"K\S\|che", "Küche".as_bytes(), b"K\xFCche"];
    let inputs = spellings.map(|name| [before.as_bytes(), name, b"''s'", after.as_bytes()].concat());
    for input in inputs.into_iter().chain([utf16(&format!("\u{FEFF}{before}Küche''s'{after}"), u16::to_le_bytes)]) {
        let result = run("enrich --replace", &input);
        assert_eq!(result.spaces()[0]["name"], "Küche's");
        assert!(result.bytes.is_ascii() && result.text().contains(r"'K\X2\00FC\X0\che''s'"));
    }
}

#[test]
fn a_dollar_may_stand_for_a_list_or_a_direction() {
    let (text, step) = (clean(), Step::new(&clean()));
    let text = step.all("IFCEXTRUDEDAREASOLID").iter().fold(text, |text, solid| solid.set(&text, 2, "$"));
    assert_same(&step.all("IFCRELCONTAINEDINSPATIALSTRUCTURE")[0].set(&text, 4, "$"));
}

#[test]
fn duplicate_ids_and_missing_units_are_warned_of() {
    let (text, step) = (clean(), Step::new(&clean()));
    let faulty = [
        ("duplicate-id", extended(&text, "#1=IFCPERSON($,$,$,$,$,$,$,$);")),
        ("duplicate-id", edited(&text, &global_id(1), &global_id(0))),
        ("units", step.all("IFCPROJECT")[0].set(&text, 8, "$")),
        ("malformed-record", edited(&text, "DATA;\n", "DATA;\nstray words;\n")),
    ];
    faulty.iter().for_each(|(kind, input)| assert_eq!(assert_same(input).warnings(kind).len(), 1, "{kind}"));
}

#[test]
fn other_names_of_the_schemas() {
    for schema in ["IFC4X1", "IFC4X2", "IFC4X3_RC2", "ifc4x3", "IFC4_ADD2"] {
        assert_eq!(assert_same(&edited(&clean(), "'IFC4'", &format!("'{schema}'"))).summary["schema"], schema);
    }
}
