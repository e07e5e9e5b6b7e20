//! The project file: its rules, its mistakes, `init` and `diff`.

use ifc_bem::{Model, Options, ProjectSource, Stage};
use ifc_bem_models::{Body, Building, Style, global_id, polygon, rectangle, sector};
use serde_json::{Value, json};

use crate::{buildings::*, support::*};

/// Two offices and a bathroom of 4 by 3 m in a row, each with a south window of 1 m2, and a door to the east.
fn row() -> Building {
    changed(within([0.0, 12.4], [0.0, 3.0]), |b| {
        for (name, x) in [("Office 1", 0.0), ("Office 2", 4.2), ("Bathroom", 8.4)] {
            b.space(name, rectangle([x, x + 4.0], [0.0, 3.0]), Z);
            b.window(0, [x + 1.0, x + 2.0], [-0.2, 0.0], [1.0, 2.0]);
        }
        b.wall([4.0, 4.2], [0.0, 3.0], Z);
        b.wall([8.2, 8.4], [0.0, 3.0], Z);
        b.door(3, [12.4, 12.6], [1.0, 2.0], [0.0, 2.0]);
    })
}

pub fn rule(table: &str, which: &str, setting: &str) -> String {
    format!("[[{table}]]\nwhere = {{ {which} }}\n{setting}\n")
}

pub fn with_project(building: &(impl Input + ?Sized), rules: &str) -> Folder {
    let folder = Folder::with(building);
    folder.write("p.toml", &format!("version = 1\n{rules}"));
    folder
}

struct Export {
    summary: Value,
    model: Value,
}

#[track_caller]
fn export(building: &(impl Input + ?Sized), rules: &str, flags: &str) -> Export {
    let folder = with_project(building, rules);
    let ended = folder.engine(&format!("export in.ifc -o out.json --json --project p.toml {flags}"));
    assert_eq!(ended.code, 0, "{}", ended.err);
    Export {
        summary: ended.json(),
        model: serde_json::from_slice::<Value>(&folder.read("out.json")).unwrap()["zone_model"].take(),
    }
}

impl Export {
    fn surfaces(&self, name: &str) -> Vec<&Value> {
        having(&self.model["surfaces"], "name", name)
    }

    fn u_value(&self, name: &str) -> f64 {
        number(&self.surfaces(name)[0]["u_value"])
    }

    fn account(&self) -> &Value {
        &self.summary["export"]["account"]
    }

    fn zones(&self, key: &str) -> Vec<Value> {
        list(&self.model["zones"]).iter().map(|zone| zone[key].clone()).collect()
    }
}

#[test]
fn a_later_rule_wins_and_insulation_adds_to_a_given_u_value() {
    let rules = rule("surfaces", r#"role = "outer wall""#, "u_value = 0.25")
        + &rule("surfaces", r#"role = "outer wall", facing = "north""#, "u_value = 4")
        + "[variants.warm]\nsurfaces = [{ where = { facing = \"south\" }, insulation = { thickness = 0.1, conductivity = 0.05 } }]";
    let [plain, warm] = ["", "--variant warm"].map(|flags| export(&row(), &rules, flags));
    all_near(&["south wall", "north wall"].map(|name| plain.u_value(name)), &[0.25, 4.0], 1e-3);
    near(warm.u_value("south wall"), 1.0 / 6.0, 1e-3);
}

#[test]
fn a_given_u_value_keeps_the_mass_and_has_its_source_in_the_table() {
    let rules = rule("surfaces", r#"role = "roof""#, "u_value = 0.1")
        + &rule("openings", r#"class = "window""#, "u_value = 0.9");
    let folder = with_project(&hut(), &rules);
    folder.write("in.ifc", &row());
    folder.engine("export in.ifc -o out.hbjson --project p.toml");
    let model: Value = serde_json::from_slice(&folder.read("out.hbjson")).unwrap();
    let energy = &model["properties"]["energy"];
    let roof = having(&energy["constructions"], "display_name", "Slab U 0.10 (project)")[0];
    let layers =
        list(&roof["materials"]).iter().map(|id| having(&energy["materials"], "identifier", id.as_str().unwrap())[0]);
    let mass: f64 = layers.filter_map(|layer| Some(layer["density"].as_f64()? * layer["thickness"].as_f64()?)).sum();
    // The concrete stays, and insulation of 0.04 W/(m K) and 40 kg/m3 makes up the resistance.
    let insulation = 0.04 * (1.0 / 0.1 - 0.14 - 0.2 / 2.3);
    near(mass, 0.2 * 2300.0 + insulation * 40.0, 0.1);

    folder.engine("materials in.ifc -o table.csv --project p.toml");
    let table = String::from_utf8(folder.read("table.csv")).unwrap();
    for source in [",9.86,,,project,", ",0.9,0.6,U-value: project / solar gain: assumed,"] {
        assert!(table.contains(source), "{table}");
    }
    let again = folder.engine("export in.ifc -o out.idf --project p.toml --materials table.csv --json").json();
    assert!(having(&again["warnings"], "kind", "materials").is_empty());
}

#[test]
fn a_rule_wins_over_the_materials_table() {
    let folder = with_project(&row(), &rule("openings", r#"room = "Bath*""#, "u_value = 0.8"));
    folder.write("t.csv", "kind,name,U-value\nglazing,Window,2.5\n");
    folder.engine("export in.ifc -o out.json --project p.toml --materials t.csv");
    let model: Value = serde_json::from_slice(&folder.read("out.json")).unwrap();
    let south = having(&model["zone_model"]["surfaces"], "name", "south wall");
    assert_eq!(south.iter().map(|wall| number(&wall["openings"][0]["u_value"])).collect::<Vec<_>>(), [2.5, 2.5, 0.8]);
}

#[test]
fn a_party_wall_and_a_glazed_door_are_no_doubt() {
    let rules = rule("surfaces", r#"facing = "west", role = "outer wall""#, "adiabatic = true")
        + &rule("openings", r#"class = "door""#, "glazed = 0.5");
    let export = export(&row(), &rules, "");
    let account = export.account();
    all_near(&[number(&account["envelope"]["adiabatic"]), number(&account["glazing"]["exported"])], &[7.5, 4.0], 0.01);
    assert_eq!(account["verdict"], "sound");
}

#[test]
fn rooms_are_found_by_every_key_and_flags_win() {
    let unheated = |which: &str, flags: &str| {
        number(&export(&row(), &rule("rooms", which, r#"use = "unheated""#), flags).account()["floor"]["unheated"])
    };
    let by_id = format!("global_id = \"{}\"", global_id(12));
    for which in [
        r#"name = "bath*""#,
        r#"name = ["Attic", "Bathroom"]"#,
        "at = [10, 1, 1]",
        &by_id,
        r#"storey = "Ground*", name = "B*""#,
    ] {
        assert_eq!(unheated(which, ""), 12.0, "{which}");
    }
    assert_eq!(unheated(r#"name = "Office*""#, "--heated *1"), 12.0);
    let rules = "[options]\nzones = \"storey\"";
    assert_eq!(["", "--zones space"].map(|flags| export(&row(), rules, flags).zones("name").len()), [1, 3]);
}

#[test]
fn programmes_are_chosen_and_made() {
    let rules = rule("rooms", r#"name = "Office*""#, r#"programme = "lab""#)
        + &rule("rooms", r#"name = "Bathroom""#, "heating = 23")
        + "[programmes.lab]\nlike = \"office\"\nheating = 18\nhours = [22, 6]";
    let apart = export(&row(), &rules, "");
    assert_eq!(
        (apart.zones("programme"), apart.zones("heating")),
        (vec![json!("lab"), json!("lab"), json!("generic")], [18.0, 18.0, 23.0].map(Value::from).to_vec())
    );
    assert_eq!(export(&row(), &rules, "--zones programme").zones("programme"), ["lab", "generic"]);
    let joined = export(&row(), &rule("rooms", r#"name = ["*1", "Bath*"]"#, r#"zone = "Ends""#), "");
    assert_eq!(joined.zones("name"), ["Ends", "Office 2"]);
}

#[test]
fn the_rule_of_a_doubt_decides_it_the_other_way() {
    for lost in [0, 5] {
        let building = changed(two_rooms(), |b| {
            b.window(1, [1.0, 2.0], [3.0, 3.2], [1.0, 2.0]);
            let (y, z) = if lost == 0 { ([-0.2, 0.0], Z) } else { ([-0.2, 3.2], [2.5, 2.7]) };
            reshape(b, lost, [4.0, 8.4], y, z);
        });
        let first = export(&building, "", "--max-hole 1");
        assert_eq!(first.account()["floor"]["heated"], 12.0);
        let doubt = having(&first.account()["doubts"], "kind", "left-out-floor")[0];
        let second = export(&building, doubt["rule"].as_str().unwrap(), "--max-hole 1");
        near(number(&second.account()["floor"]["heated"]), 24.0, 0.9);
    }
    let outdoors = export(&row(), &rule("rooms", r#"name = "Bathroom""#, r#"use = "outdoor""#), "");
    assert_eq!(outdoors.account()["envelope"]["adiabatic"], 0.0);
}

#[test]
fn a_mistake_is_refused_with_its_line_and_the_nearest_word() {
    let roof = |setting: &str| rule("surfaces", r#"role = "roof""#, setting);
    for (rules, words) in [
        (roof("u_valu = 0.2"), ["line 4", "the nearest are \"u_value\""]),
        (roof("u_value = -0.2"), ["line 4", "u_value = -0.2`, it must be from 0.02"]),
        (roof("u_value = nan"), ["line 4", "it must be from"]),
        (roof("u_value = \"low\""), ["line 4", "expected a number"]),
        (rule("surfaces", r#"role = "rof""#, "u_value = 1"), ["line 3", "the nearest are \"roof\""]),
        (rule("rooms", "", r#"programme = "ofice""#), ["line 2", "the nearest are \"office\""]),
        ("[options]\ndetail = 7".into(), ["line 3", "from 0 to 1"]),
        ("[options]\nzone = \"storey\"".into(), ["line 3", "the nearest are \"zones\""]),
        ("[options]\nweather = \"C:\\Users\\a.epw\"".into(), ["line 3", "Windows path"]),
        ("# ".repeat(3 << 20), ["p.toml", "larger than 4 MB"]),
    ] {
        let folder = with_project(&row(), &rules);
        let ended = folder.engine("export in.ifc -o out.idf --project p.toml");
        assert!(ended.code == 1 && words.iter().all(|word| ended.err.contains(word)), "{}", ended.err);
        assert_eq!(folder.names(), ["in.ifc", "p.toml"]);
    }
    let folder = with_project(&row(), "");
    folder.write("later.toml", "version = 2\n[[gardens]]");
    assert!(folder.engine("check in.ifc --project later.toml").err.contains("reads version 1"));
    assert!(folder.engine("check in.ifc --project p.toml --variant x").err.contains("no variant"));
    assert_eq!(folder.engine("export in.ifc -o p.toml --format idf --project p.toml").code, 1);
}

#[test]
fn a_rule_that_matches_nothing_is_a_warning_with_the_nearest_names() {
    let rules = rule("rooms", r#"name = "Ofice 1""#, "heating = 19")
        + &rule("surfaces", r#"role = "ground wall""#, "u_value = 1");
    let export = export(&row(), &rules, "");
    let warnings = having(&export.summary["warnings"], "kind", "project");
    assert!(
        warnings.len() == 2
            && warnings[0]["message"].as_str().unwrap().contains(
                "line 2: the rule matches no room: none has the name \"Ofice 1\"; the nearest are \"Office 1\""
            )
    );
}

#[test]
fn a_file_may_be_saved_by_any_editor_and_lie_beside_its_model() {
    let text = "version = 1\r\n[site]\r\nnorth = 90 # Süd\r\n";
    let utf16 = [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let latin: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16, latin] {
        let folder = Folder::with(&hut());
        folder.write("in.toml", &bytes);
        assert_eq!(folder.engine("export in.ifc -o out.json --project {name}.toml").code, 0);
        assert_eq!(serde_json::from_slice::<Value>(&folder.read("out.json")).unwrap()["project"]["north"], 90.0);
    }
}

#[test]
fn a_program_gives_the_project_as_data() {
    let mut options = Options::default();
    options.project =
        Some(ProjectSource::Data(json!({ "rooms": [{ "where": { "name": "Bathroom" }, "use": "unheated" }] })));
    let model = Model::from_bytes(row().bytes(), &options).unwrap();
    assert_eq!(model.run(Stage::Enrich, &options).unwrap().account().unwrap().floor.unheated, 12.0);
}

#[test]
fn init_writes_a_file_that_works_as_it_is_and_with_every_line_in_use() {
    let building = changed(row(), |b| {
        b.products[12].name = "Bath \"A\"\n[x]".into();
        b.products.last_mut().unwrap().name = "Patio door".into();
    });
    let folder = Folder::with(&building);
    assert_eq!(folder.engine("init in.ifc").code, 0);
    let text = String::from_utf8(folder.read("in.toml")).unwrap();
    assert!(text.contains("name = \"Office*\"") && text.contains("# glazed = 0"), "{text}");
    let is_code =
        |line: &str| line.starts_with("# [") || line.split(' ').nth(2) == Some("=") && !line.contains("weather");
    let used: Vec<&str> = text.lines().map(|line| if is_code(line) { &line[2..] } else { line }).collect();
    for project in [text.clone(), used.join("\n")] {
        let export = export(&building, &project.replace("version = 1", ""), "--zones space");
        assert_eq!(export.zones("programme"), ["office", "office", "bathroom"]);
        assert!(having(&export.summary["warnings"], "kind", "project").is_empty());
    }
    folder.write("in.toml", "mine");
    assert!(folder.engine("init in.ifc").code == 1 && folder.read("in.toml") == b"mine");
    assert!(folder.engine("init in.ifc --force").code == 0 && folder.read("in.toml") == text.as_bytes());
}

#[test]
fn a_perimeter_conserves_floor_volume_and_glazing_on_any_outline() {
    let of_outline = |inner: ifc_bem_models::Outline, walls: Vec<ifc_bem_models::Outline>| {
        let mut b = Building::new("Hall");
        for z in [[-0.2, 0.0], [2.5, 2.7]] {
            b.prism("IFCSLAB", inner.clone(), z);
        }
        walls.into_iter().for_each(|wall| _ = b.prism("IFCWALL", wall, [-0.2, 2.7]));
        b
    };
    let corners = [[0.0, 0.0], [40.0, 0.0], [40.0, 16.0], [16.0, 16.0], [16.0, 30.0], [0.0, 30.0]];
    let wall = |i: usize| {
        let [[ax, ay], [bx, by]]: [[f64; 2]; 2] = [corners[i], corners[(i + 1) % 6]];
        rectangle([ax.min(bx) - 0.1, ax.max(bx) + 0.1], [ay.min(by) - 0.1, ay.max(by) + 0.1])
    };
    let mut bent = of_outline(polygon(&corners), (0..6).map(wall).collect());
    bent.window(2, [2.0, 38.0], [-0.1, 0.1], [1.0, 2.0]);
    let halves = [[0.0, 180.0], [180.0, 360.0]].map(|angles| sector([0.0, 0.0], [12.0, 12.2], angles));
    let round = of_outline(rectangle([-12.2, 12.2], [-12.2, 12.2]), halves.into());
    for (building, zones) in [(within([0.0, 30.0], [0.0, 20.0]), 5), (bent, 7), (round, 5)] {
        let text = building.to_ifc(&Style { turn: 20.0, ..Style::default() });
        let [whole, cut] = ["", "--perimeter 4"].map(|flags| export(&text, "", flags));
        assert_eq!(cut.zones("name").len(), zones, "{:?}", cut.zones("name"));
        for (part, key) in [("floor", "heated"), ("volume", "heated"), ("glazing", "exported")] {
            let wanted = number(&whole.account()[part][key]);
            near(number(&cut.account()[part][key]), wanted, 0.002 * wanted);
        }
        assert!(
            cut.account()["verdict"] == "sound" && having(&cut.summary["warnings"], "kind", "unsimplified").is_empty()
        );
    }
    let core = &export(&within([0.0, 30.0], [0.0, 20.0]), "", "--perimeter 4").model["zones"][0]["rooms"][0];
    near(number(&core["floor_area"]), 22.0 * 12.0, 0.1);
    let folder = Folder::with(&within([0.0, 30.0], [0.0, 20.0]));
    for command in ["report in.ifc -o a.html", "export in.ifc -o a.gbxml", "export in.ifc -o a.inp --exact"] {
        assert_eq!(folder.engine(&format!("{command} --perimeter 4")).code, 0);
    }
}

#[test]
fn a_generated_space_keeps_its_global_id_when_its_wall_moves() {
    let ids = |building: &Building| {
        run("enrich", building).spaces().iter().map(|space| space["global_id"].clone()).collect::<Vec<_>>()
    };
    let moved = changed(two_rooms(), |b| {
        reshape(b, 6, [3.7, 3.9], [0.0, 3.0], Z);
        b.shell([300.0, 340.0], [0.0, 3.0], Z);
    });
    assert_eq!(ids(&two_rooms()), ids(&moved)[..2]);
}

#[test]
fn a_diff_tells_when_a_room_leaves_a_rule() {
    let folder = with_project(&row(), &rule("rooms", r#"name = "Bathroom""#, r#"programme = "bathroom""#));
    folder.write("later.ifc", &changed(row(), |b| b.products[12].name = "Store".into()));
    folder.write("in.ifc", &changed(row(), |b| b.products[12].name = "Bathroom".into()));
    let said = folder.engine("diff in.ifc later.ifc --project p.toml");
    assert!(said.out.contains("programme bathroom to generic"), "{}", said.out);
}

#[test]
fn a_diff_knows_a_room_by_its_place_when_its_global_id_is_new() {
    let revised = changed(row(), |b| {
        // The first office is parted, and the bathroom is drawn again.
        reshape(b, 6, [1.7, 4.0], [0.0, 3.0], Z);
        b.wall([1.5, 1.7], [0.0, 3.0], Z);
        b.space("Store", rectangle([0.0, 1.5], [0.0, 3.0]), Z);
        b.products[12].class = "IFCPROXY";
        b.products[12].body = Body::None;
        b.space("Bathroom", rectangle([8.4, 12.4], [0.0, 3.0]), Z);
    });
    let folder = Folder::with(&row());
    folder.write("later.ifc", &revised);
    let store = global_id(revised.products.len() - 2);
    let forward = folder.engine("diff in.ifc later.ifc --json").json();
    assert_eq!(forward["rooms"], json!({ "added": [store], "removed": [], "changed": [global_id(6)] }));
    assert_eq!(forward["floor"], json!({ "before": 36.0, "after": 35.4 }));
    assert_eq!(folder.engine("diff later.ifc in.ifc --json").json()["rooms"]["removed"], json!([store]));
    assert!(folder.engine("diff in.ifc later.ifc").out.contains("floor 12.0 to 6.9 m2"));
    assert!(folder.engine("diff in.ifc missing.ifc").err.contains("missing.ifc"));
}
