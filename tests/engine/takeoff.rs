//! The take-off and the design heat loads, against answers worked out on paper.

use std::{
    collections::BTreeMap,
    io::{Cursor, Read},
};

use ifc_bem_models::{Building, rectangle, samples};
use serde_json::Value;

use crate::{
    export::{area, idf, vertices},
    loads::weather,
    project::with_project,
    support::*,
};

pub type Row = BTreeMap<String, String>;

const NAME: &str = "=1+1 <&> _x0041_";
/// Of the fabric of [`flat`], with the films of each place, and of its window.
const U: f64 = 1.0 / (0.17 + 0.2 / 0.1);
const ROOF_U: f64 = 1.0 / (0.14 + 0.2 / 0.1);
const FLOOR_U: f64 = 1.0 / (0.21 + 0.2 / 0.1);
const PARTITION_U: f64 = 1.0 / (0.26 + 0.2 / 0.1);
const WINDOW_U: f64 = 1.8;

/// A room of 4 by 3 by 2.5 m with a south window of 1.2 m2, and east of it one of 2 by 3 m.
fn flat() -> Building {
    let mut flat = Building::new("Flat");
    let [south, ..] = flat.shell([0.0, 6.2], [0.0, 3.0], [0.0, 2.5]);
    flat.wall([4.0, 4.2], [0.0, 3.0], [0.0, 2.5]);
    for product in &mut flat.products {
        product.layers = vec![("Timber", 0.2, Some(0.1))];
    }
    flat.window(south, [1.0, 2.2], [-0.2, 0.0], [1.0, 2.0]);
    flat.space(NAME, rectangle([0.0, 4.0], [0.0, 3.0]), [0.0, 2.5]);
    flat.space("Annex", rectangle([4.2, 6.2], [0.0, 3.0]), [0.0, 2.5]);
    flat
}

/// In W/K, of an end of that flat if it had no window and stood in the air.
fn outer(width: f64) -> f64 {
    U * (2.0 * width * 2.5 + 7.5) + (ROOF_U + FLOOR_U) * width * 3.0
}

pub fn table(folder: &Folder, table: &str, flags: &str) -> Vec<Row> {
    let ended = folder.engine(&format!("takeoff in.ifc -o t.csv --table {table} {flags}"));
    assert_eq!(ended.code, 0, "{}", ended.err);
    csv::Reader::from_reader(&folder.read("t.csv")[..]).deserialize().map(Result::unwrap).collect()
}

pub fn figure(row: &Row, heading: &str) -> f64 {
    row[heading].parse().unwrap()
}

/// Of the rows that have some values.
pub fn sum(rows: &[Row], heading: &str, wanted: &[(&str, &str)]) -> f64 {
    let counts = |row: &&Row| !row[heading].is_empty() && wanted.iter().all(|(key, value)| row[*key] == *value);
    rows.iter().filter(counts).map(|row| figure(row, heading)).sum()
}

pub fn export(folder: &Folder, flags: &str) -> Value {
    let ended = folder.engine(&format!("export in.ifc -o out.idf --json {flags}"));
    assert_eq!(ended.code, 0, "{}", ended.err);
    ended.json()["export"].clone()
}

#[test]
fn a_wall_has_its_areas_and_its_loss_by_the_chosen_dimensions() {
    let folder = Folder::with(&flat());
    let south = [("role", "outer wall"), ("direction", "south")];
    for name in ["surfaces", "summary"] {
        let rows = table(&folder, name, "");
        let figures = ["gross area [m2]", "net area [m2]", "heat loss [W/K]"].map(|own| sum(&rows, own, &south));
        all_near(&figures, &[15.5, 14.3, 14.3 * U], 0.001);
        near(sum(&table(&folder, name, "--envelope outer"), "gross area [m2]", &south), 6.6 * 2.9, 0.001);
    }
    let [window] = &table(&folder, "openings", "")[..] else { panic!("there is one window") };
    all_near(&["area [m2]", "heat loss [W/K]"].map(|own| figure(window, own)), &[1.2, 1.2 * WINDOW_U], 0.001);
    assert_eq!(
        [&window["storey"], &window["source"], &window["room"]],
        ["Ground floor", "assumed", &format!("'{NAME}")]
    );
}

#[test]
fn the_tables_add_up_to_the_account_and_to_the_heat_loss() {
    let folder = Folder::with(&samples::pavilion());
    let export = export(&folder, "");
    let [summary, surfaces, openings, rooms] =
        ["summary", "surfaces", "openings", "rooms"].map(|own| table(&folder, own, ""));
    let mut loss = 0.0;
    for beyond in ["outdoors", "earth"] {
        let wanted = [("beyond", beyond)];
        for rows in [&summary, &surfaces] {
            near(sum(rows, "gross area [m2]", &wanted), number(&export["account"]["envelope"][beyond]), 0.01);
        }
        loss += sum(&surfaces, "heat loss [W/K]", &wanted) + sum(&openings, "heat loss [W/K]", &wanted);
    }
    let of_rooms = sum(&rooms, "to outdoors [W/K]", &[]) + sum(&rooms, "to earth [W/K]", &[]);
    let losses = [loss, of_rooms, sum(&summary, "heat loss [W/K]", &[])];
    all_near(&losses, &[number(&export["envelope"]["heat_loss"]); 3], 0.01);
    near(sum(&rooms, "floor area [m2]", &[]), number(&export["account"]["floor"]["heated"]), 0.01);
}

#[test]
fn a_workbook_has_numbers_as_numbers_and_names_as_text_under_headings_that_stay() {
    let book = write("takeoff --envelope centre", "out.xlsx", &flat()).bytes;
    assert!(book == write("takeoff --envelope centre --threads 1", "out.xlsx", &flat()).bytes);
    let mut archive = zip::ZipArchive::new(Cursor::new(book)).unwrap();
    let mut files = BTreeMap::new();
    for i in 0..archive.len() {
        let mut text = String::new();
        archive.by_index(i).unwrap().read_to_string(&mut text).unwrap();
        roxmltree::Document::parse(&text).unwrap();
        files.insert(archive.by_index(i).unwrap().enclosed_name().unwrap(), text);
    }
    let file = |name: &str| &files[std::path::Path::new(name)];
    let book = roxmltree::Document::parse(file("xl/workbook.xml")).unwrap();
    let named = |tag: &'static str| book.descendants().filter(move |node| node.has_tag_name(tag));
    let sheets: Vec<&str> = named("sheet").filter_map(|node| node.attribute("name")).collect();
    assert_eq!(sheets, ["summary", "rooms", "surfaces", "openings", "junctions", "envelope", "units"]);
    assert_eq!(named("workbookView").next().unwrap().attribute("activeTab"), Some("5"));
    // LibreOffice drops a filter that has no such name.
    assert_eq!(named("definedName").filter(|node| node.attribute("name") == Some("_xlnm._FilterDatabase")).count(), 6);

    let shared = roxmltree::Document::parse(file("xl/sharedStrings.xml")).unwrap();
    let texts: Vec<&str> = shared.descendants().filter_map(|node| node.is_text().then(|| node.text())?).collect();
    // Its formula, and its text or its number.
    let cell = |sheet: usize, place: &str| {
        let sheet = roxmltree::Document::parse(file(&format!("xl/worksheets/sheet{sheet}.xml"))).unwrap();
        let cell = sheet.descendants().find(|node| node.attribute("r") == Some(place)).unwrap();
        let part = |tag: &str| cell.children().find(|node| node.has_tag_name(tag)).and_then(|node| node.text());
        let value = part("v").unwrap();
        let is_text = cell.attribute("t") == Some("s");
        let value = if is_text { format!("'{}", texts[value.parse::<usize>().unwrap()]) } else { value.into() };
        [part("f").unwrap_or_default().to_owned(), value]
    };
    assert!(texts.iter().any(|text| text.starts_with("--envelope centre")));
    assert_eq!(cell(2, "B2"), ["", "'=1+1 <&> _x005F_x0041_"]);
    assert_eq!([cell(2, "G1"), cell(2, "G2")], [["", "'floor area [m2]"], ["", "12"]]);
    assert_eq!(cell(7, "B4"), ["SUBTOTAL(9,units!$B$2)", "18.0000"]);
    assert!(
        file("xl/worksheets/sheet1.xml").contains(r#"SUMIFS(rooms!$G$2:$G$3,rooms!$D$2:$D$3,"heated")</f><v>18.0000<"#)
    );
    assert!(file("xl/worksheets/sheet2.xml").contains(r#"state="frozen""#));
}

#[test]
fn a_take_off_in_another_format_is_refused() {
    let folder = Folder::with(&flat());
    for flags in ["-o t.ods", "-o t.xlsx --table rooms", "-o t.csv --table walls"] {
        assert_eq!(folder.engine(&format!("takeoff in.ifc {flags}")).code, 2, "{flags}");
    }
    assert_eq!(folder.names(), ["in.ifc"]);
}

#[test]
fn rooms_are_listed_by_storey_and_then_by_name() {
    let folder = Folder::with(&edited(PAVILION, "'Office 0.1'", "'Workshop'"));
    let rooms = table(&folder, "rooms", "");
    let names: Vec<&str> = rooms.iter().map(|room| room["room"].as_str()).take(5).collect();
    assert_eq!(names, ["Office 0.2", "Workshop", "Space 1", "Space 2", "Office 1.1"]);
}

#[test]
fn with_no_design_temperature_a_room_has_its_loss_and_no_load() {
    let folder = Folder::with(&flat());
    let room = &table(&folder, "rooms", "")[0];
    near(figure(room, "air change [W/K]"), 0.34 * 0.3 * 30.0, 0.001);
    assert_eq!(room["design heat load [W]"], "");
    assert!(folder.engine("takeoff in.ifc -o t.xlsx").err.contains("no design temperature"));
    assert!(export(&folder, "")["design_heat_load"].is_null());
}

#[test]
fn the_design_heat_load_goes_outdoors_and_through_an_unheated_room() {
    let folder = Folder::with(&flat());
    // Its coldest hours are at 0 C, and it lies 94 m up. The flat is raised off the earth.
    folder.write("w.epw", &weather("0"));
    let flags = "--weather w.epw --unheated Annex --ground-level -5";
    let through_annex = 1.0 / (1.0 / (7.5 * PARTITION_U) + 1.0 / outer(2.1));
    let air = 0.34 * 0.3 * 30.0 * (-94.0_f64 / 8400.0).exp();
    let wanted = 20.0 * (outer(4.1) + 1.2 * (WINDOW_U - U) + through_annex + air);
    let rooms = table(&folder, "rooms", flags);
    near(figure(&rooms[0], "design heat load [W]"), wanted, 0.1);
    assert_eq!(rooms[1]["design heat load [W]"], "");
    near(number(&export(&folder, flags)["design_heat_load"]["watts"]), wanted, 0.1);
}

#[test]
fn a_warm_room_also_heats_its_cooler_neighbour_which_counts_on_none_of_it() {
    let rules = "site.design_temperature = -10\nrooms = [{ where = { name = 'Annex' }, heating = 24 }]";
    let folder = with_project(&flat(), rules);
    let flags = "--project p.toml --ground-level -5";
    let lost = |width: f64, floor: f64| outer(width) + 0.34 * 0.3 * 2.5 * floor;
    let cool = 30.0 * (lost(4.1, 12.0) + 1.2 * (WINDOW_U - U));
    let warm = 34.0 * lost(2.1, 6.0);
    let loads: Vec<f64> =
        table(&folder, "rooms", flags).iter().map(|room| figure(room, "design heat load [W]")).collect();
    all_near(&loads, &[cool, warm + 4.0 * 7.5 * PARTITION_U], 0.1);
    near(number(&export(&folder, flags)["design_heat_load"]["watts"]), cool + warm, 0.1);
}

#[test]
fn a_psi_counts_once_in_the_take_off_and_reaches_every_format() {
    for psi in [0.5, -0.1] {
        let folder = with_project(&flat(), &format!("junctions.eaves = {psi}"));
        let wanted = psi * 18.4;
        let plain = number(&export(&folder, "")["envelope"]["heat_loss"]);
        near(number(&export(&folder, "--project p.toml")["envelope"]["heat_loss"]), plain + wanted, 0.05);
        let summary = table(&folder, "summary", "--project p.toml");
        near(sum(&summary, "heat loss [W/K]", &[("role", "junction: eaves")]), wanted, 0.001);
        near(sum(&summary, "heat loss [W/K]", &[]), plain + wanted, 0.01);
        for format in ["osm", "gbxml", "hbjson", "inp"] {
            let written = |flags: &str| {
                assert_eq!(folder.engine(&format!("export in.ifc -o out.{format} {flags}")).code, 0);
                folder.read(&format!("out.{format}"))
            };
            assert!(written("") != written("--project p.toml"), "{format}");
        }

        // What the IDF's own layers conduct, over the net areas of its outer walls and roofs.
        let text = String::from_utf8(folder.read("out.idf")).unwrap();
        let named = |class: &str, name: &str| idf(&text, class).into_iter().find(|fields| fields[0] == name).unwrap();
        let mut conducted = 0.0;
        for surface in idf(&text, "BuildingSurface:Detailed").iter().filter(|fields| fields[5] == "Outdoors") {
            let layer = named("Material", &named("Construction", &surface[2])[1]);
            let resistance = layer[2].parse::<f64>().unwrap() / layer[3].parse::<f64>().unwrap();
            let has_window = idf(&text, "FenestrationSurface:Detailed")[0][3] == surface[0];
            let net = area(&vertices(&surface[11..])) - if has_window { 1.2 } else { 0.0 };
            let (films, plain) = if surface[1] == "Roof" { (0.14, ROOF_U) } else { (0.17, U) };
            conducted += net * (1.0 / (films + resistance) - plain);
        }
        near(conducted, wanted, 0.05);
    }
}

#[test]
fn heat_bridges_that_no_surface_can_take_are_warned_of() {
    let folder = with_project(&flat(), "[junctions]\neaves = -1\nplinth = -1\ncorner = -1");
    let ended = folder.engine("export in.ifc -o out.idf --project p.toml");
    assert!(ended.code == 0 && ended.err.contains("W/K of heat bridges are left out"), "{}", ended.err);
}
