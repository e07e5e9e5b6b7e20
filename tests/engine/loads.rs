//! Thermal values, the materials table and the weather.

use ifc_bem::{Error, Model, Options, Stage};
use ifc_bem_models::{Body, Building, Layer, Style, bestest, global_id, rectangle};
use serde_json::Value;

use crate::{
    buildings::*,
    export::{idf, vertices},
    support::*,
};

/// The hut, with layers in its south wall.
fn layered(layers: &[Layer]) -> Building {
    changed(hut(), |b| b.products[0].layers = layers.into())
}

/// The hut with a south wall of brick and wool, a window of 1.2 m2 and a door of 2 m2.
fn cottage(brick: &'static str) -> Building {
    changed(layered(&[(brick, 0.15, None), ("Wool", 0.05, Some(0.035))]), |b| {
        b.window(0, [0.5, 1.7], [-0.2, 0.0], [1.0, 2.0]);
        b.door(0, [2.5, 3.5], [-0.2, 0.0], [0.0, 2.0]);
    })
}

fn surface(model: &Value, name: &str) -> Value {
    having(&model["zone_model"]["surfaces"], "name", name)[0].clone()
}

/// Of the south wall, without its films.
fn resistance(input: &(impl Input + ?Sized)) -> f64 {
    1.0 / number(&surface(&model("", input), "south wall")["u_value"]) - 0.17
}

/// The reference to the first record that holds a text.
fn record(text: &str, part: &str) -> String {
    text.lines().find(|line| line.contains(part)).unwrap().split('=').next().unwrap().into()
}

fn text(building: &Building) -> String {
    building.to_ifc(&Style::default())
}

fn printed(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

#[test]
fn a_wall_of_equal_layers_has_one_name_whichever_way_round_they_are_listed() {
    let layers = [("Brick", 0.1, None), ("Block", 0.1, None)];
    let building = changed(layered(&layers), |b| b.products[1].layers = layers.into_iter().rev().collect());
    let model = model("", &building);
    assert_eq!(surface(&model, "south wall")["construction"], surface(&model, "north wall")["construction"]);
}

#[test]
fn a_given_value_beats_a_name_and_a_material_beats_the_word_air() {
    let cases = [
        ("Cavity insulation", Some(0.02), 10.0),
        ("Cavity", Some(0.05), 4.0),
        ("Cavity insulation", None, 5.0),
        ("Cavity", None, 0.16),
        ("Béton cellulaire", None, 0.8),
        ("Пенополистирол", None, 5.0),
        ("Steenwol", None, 5.0),
        ("Fibreglass", None, 5.0),
    ];
    for (name, conductivity, wanted) in cases {
        near(resistance(&layered(&[(name, 0.2, conductivity)])), wanted, 1e-3);
    }
}

#[test]
fn revits_transmittance_has_no_films() {
    let with =
        |properties: &[(&'static str, f64)]| text(&changed(hut(), |b| b.products[0].properties = properties.into()));
    let alone = with(&[("ThermalTransmittance", 2.0)]);
    near(resistance(&alone), 0.33, 1e-4);
    near(resistance(&extended(&alone, "#9000=IFCAPPLICATION($,'2024','Autodesk Revit 2024','Revit');")), 0.5, 1e-4);
    near(resistance(&with(&[("ThermalTransmittance", 10.0), ("Thermal Resistance (R)", 0.1)])), 0.1, 1e-4);
    near(resistance(&with(&[("ThermalTransmittance", 2.0), ("Thermal Resistance (R)", 4.0)])), 0.33, 1e-4);
}

#[test]
fn a_curtain_wall_has_the_values_of_its_panes_in_every_format() {
    let building = changed(hut(), |b| {
        (b.products[0].class, b.products[0].body) = ("IFCCURTAINWALL", Body::None);
        for (x, u_value) in [([-0.2, 3.1], 6.8), ([3.1, 4.2], 6.4)] {
            let pane = b.add("IFCPLATE", Body::Prism(rectangle(x, [-0.02, 0.0]), Z), Some(0));
            b.products[pane].properties =
                vec![("ThermalTransmittance", u_value), ("Solar Heat Gain Coefficient", 0.86)];
        }
    });
    let glazing = idf(write("export", "out.idf", &building).text(), "WindowMaterial:SimpleGlazingSystem");
    all_near(&[1, 2].map(|i| glazing[0][i].parse().unwrap()), &[6.7, 0.86], 1e-3);
    let honeybee: Value = serde_json::from_slice(&write("export", "out.hbjson", &building).bytes).unwrap();
    let glass = having(&honeybee["properties"]["energy"]["materials"], "type", "EnergyWindowMaterialSimpleGlazSys");
    near(number(&glass[0]["u_factor"]), 6.7, 1e-3);
}

#[test]
fn a_layer_may_have_its_own_conductivity() {
    let plain = text(&layered(&[("Brick", 0.2, Some(0.8))]));
    let records = format!(
        "#9000=IFCPROPERTYSINGLEVALUE('ThermalConductivity',$,IFCREAL(0.5),$);\n\
         #9001=IFCMATERIALPROPERTIES('Pset_MaterialThermal',$,(#9000),{});",
        record(&plain, "IFCMATERIALLAYER(")
    );
    near(resistance(&extended(&plain, &records)), 0.4, 1e-4);
}

#[test]
fn constituents_have_the_widths_of_their_quantities() {
    let plain = text(&hut());
    let wall = record(&plain, &global_id(0));
    let records = format!(
        "#9000=IFCMATERIAL('Wool',$,$);#9001=IFCMATERIAL('Brick',$,$);
         #9002=IFCMATERIALCONSTITUENT('a',$,#9000,$,$);#9003=IFCMATERIALCONSTITUENT('b',$,#9001,$,$);
         #9004=IFCMATERIALCONSTITUENTSET($,$,(#9002,#9003));#9005=IFCRELASSOCIATESMATERIAL('m',$,$,$,({wall}),#9004);
         #9006=IFCQUANTITYLENGTH('Width',$,$,0.04,$);#9007=IFCPHYSICALCOMPLEXQUANTITY('a',$,(#9006),'Layer',$,$);
         #9008=IFCQUANTITYLENGTH('Width',$,$,0.16,$);#9009=IFCPHYSICALCOMPLEXQUANTITY('b',$,(#9008),'Layer',$,$);
         #9010=IFCELEMENTQUANTITY('q',$,$,$,$,(#9009,#9007));#9011=IFCRELDEFINESBYPROPERTIES('r',$,$,$,({wall}),#9010);"
    );
    near(resistance(&extended(&plain, &records)), 0.04 / 0.04 + 0.16 / 0.8, 1e-4);
}

#[test]
fn a_slabs_layers_follow_its_extrusion_downward() {
    let building = changed(hut(), |b| {
        b.products[4].layers = vec![("Concrete", 0.15, None), ("Wool", 0.05, None)];
        b.products[4].body = Body::Raw(
            "IFCCARTESIANPOINT((2.,1.5,0.));\nIFCDIRECTION((0.,0.,-1.));\nIFCAXIS2PLACEMENT3D(@1,@2,$);\n\
             IFCRECTANGLEPROFILEDEF(.AREA.,$,$,4.4,3.4);\nIFCDIRECTION((0.,0.,1.));\n\
             IFCEXTRUDEDAREASOLID(@4,@3,@5,0.2);"
                .into(),
        );
    });
    let constructions = idf(write("export", "out.idf", &building).text(), "Construction");
    let floor = constructions.iter().find(|fields| fields.len() == 5).unwrap();
    assert!(floor[1..3].iter().all(|layer| layer.starts_with("Soil")));
    assert_eq!(floor[3..], ["Assumed 50 mm Wool", "Assumed 150 mm Concrete"]);
}

#[test]
fn a_reveal_is_written_only_where_the_file_shows_the_glass() {
    let with = |body: Option<[f64; 2]>| {
        changed(hut(), |b| {
            let window = b.window(0, [1.0, 2.0], [-0.2, 0.0], [1.0, 2.0]);
            b.products[window].body = body.map_or(Body::None, |y| Body::Prism(rectangle([1.0, 2.0], y), [1.0, 2.0]));
        })
    };
    // No body, glass that is flush, a block that hides the glass, and glass 0.12 m behind the outer face.
    for (body, depth) in
        [(None, 0.0), (Some([-0.2, -0.18]), 0.0), (Some([-0.1, 0.0]), 0.0), (Some([-0.08, -0.06]), 0.12)]
    {
        let window = &idf(write("export", "out.idf", &with(body)).text(), "FenestrationSurface:Detailed")[0];
        vertices(&window[9..]).iter().for_each(|corner| near(corner[1], depth, 1e-6));
    }
    let deep = with(Some([-0.08, -0.06]));
    assert!(write("export --exact", "out.inp", &deep).text().contains("SETBACK          = 0.3937"));
    let honeybee: Value = serde_json::from_slice(&write("export", "out.hbjson", &deep).bytes).unwrap();
    let face = list(&honeybee["rooms"][0]["faces"]).iter().find(|face| face["apertures"].is_array()).unwrap();
    let shades = list(&face["apertures"][0]["outdoor_shades"]);
    assert_eq!(shades.len(), 4);
    all_near(
        &sorted(list(&shades[0]["geometry"]["boundary"]).iter().map(|p| point(p)[1])),
        &[-0.12, -0.12, 0.0, 0.0],
        1e-6,
    );
}

#[test]
fn the_summary_gives_the_heat_loss_and_the_assumed_share() {
    let building = bestest::case("600").unwrap();
    let [wall, roof, floor] = [
        0.17 + 0.009 / 0.14 + 0.066 / 0.04 + 0.012 / 0.16,
        0.14 + 0.019 / 0.14 + 0.1118 / 0.04 + 0.01 / 0.16,
        // With the soil of ISO 13370, under walls of 0.087 m.
        0.17 + 1.003 / 0.04 + 0.025 / 0.14 + 0.04 + (0.457 * 96.0 / 28.0 + 0.087) / 2.0,
    ]
    .map(|resistance| 1.0 / resistance);
    let envelope = &write("export", "out.idf", &building).summary["export"]["envelope"];
    near(number(&envelope["heat_loss"]), 63.6 * wall + 48.0 * (roof + floor) + 12.0 * 3.0, 0.05);
    assert_eq!((number(&envelope["area"]), number(&envelope["assumed_share"])), (171.6, 0.0));
    let bare_roof = changed(building, |b| b.products[5].layers.clear());
    near(
        number(&write("export", "out.idf", &bare_roof).summary["export"]["envelope"]["assumed_share"]),
        48.0 / 171.6,
        1e-5,
    );
}

#[test]
fn heated_zones_are_ready_for_a_year_in_every_format() {
    let building = case("open-plan");
    let result = write("export", "out.idf", &building);
    let objects = |class: &str| idf(result.text(), class);
    assert_eq!(objects("SimulationControl")[0][4], "Yes");
    assert_eq!(objects("ZoneList")[0][1..], objects("Zone").iter().map(|zone| zone[0].clone()).collect::<Vec<_>>());
    for class in ["ElectricEquipment", "ZoneInfiltration:DesignFlowRate"] {
        assert!(matches!(&objects(class)[..], [only] if only[1] == "Use generic"));
    }
    assert_eq!(objects("Construction:AirBoundary")[0][1], "SimpleMixing");
    let zones = objects("Zone").len();
    assert_eq!(write("export", "out.xml", &building).text().matches("\"HeatedAndCooled\"").count(), zones);
    assert_eq!(write("export", "out.inp", &building).text().matches("ZONE-TYPE        = CONDITIONED").count(), zones);
    let honeybee: Value = serde_json::from_slice(&write("export", "out.hbjson", &building).bytes).unwrap();
    let (shared, own) = (&honeybee["properties"]["energy"], &honeybee["rooms"][0]["properties"]["energy"]);
    assert_eq!(having(&shared["hvacs"], "identifier", own["hvac"].as_str().unwrap()).len(), 1);
    assert!(
        having(&shared["program_types"], "identifier", own["program_type"].as_str().unwrap())[0]["setpoint"]
            .is_object()
    );
}

#[test]
fn inp_keeps_the_mass_of_many_layers_and_has_opaque_shades() {
    let layers: Vec<Layer> =
        (0..10).map(|i| ("Brick", 0.02, Some(if i == 0 { 160.0 } else { 1.0 + f64::from(i) }))).collect();
    let result = write("export", "out.inp", &layered(&layers));
    assert!(!result.text().contains("U-VALUE"));
    let result = write("export", "out.inp", &layered(&[("Aluminium", 0.1, Some(160.0)), ("Wool", 0.1, None)]));
    let conductivities = result.text().lines().filter_map(|line| line.trim().strip_prefix("CONDUCTIVITY     = "));
    assert!(conductivities.map(|x| x.parse::<f64>().unwrap()).all(|x| x < 30.0));
    assert!(write("export", "out.inp", &bestest::case("910").unwrap()).text().contains("TRANSMITTANCE    = 0\n"));
}

/// A folder with the building, and the table that it gives.
fn listed(building: &Building) -> (Folder, String) {
    let folder = Folder::with(building);
    assert_eq!(folder.engine("materials in.ifc -o listed.csv").code, 0);
    let table = printed(&folder, "listed.csv");
    (folder, table)
}

/// The summary and the south wall of an export with a table.
fn applied(folder: &Folder, table: &(impl Input + ?Sized)) -> (Value, Value) {
    folder.write("table.csv", table);
    let ended = folder.engine("export in.ifc -o out.json --materials table.csv --json");
    assert_eq!(ended.code, 0, "{}", ended.err);
    (ended.json(), surface(&serde_json::from_slice(&folder.read("out.json")).unwrap(), "south wall"))
}

#[test]
fn the_table_lists_areas_values_and_sources_and_changes_nothing_unedited() {
    let (folder, table) = listed(&cottage("Brick"));
    let rows: Vec<&str> = table.lines().skip(1).map(|row| row.rsplit_once(',').unwrap().0).collect();
    let wanted = [
        "material,Wall,25.00,0.8,1700,900,,,,assumed",
        "material,Slab,24.00,2.3,2300,1000,,,,assumed",
        "material,Brick,6.80,0.8,1700,900,,,,assumed",
        "material,Wool,6.80,0.035,40,1200,,,,conductivity: file / density: assumed / specific heat: assumed",
        "door,Door,2.00,,,,,2,,assumed",
        "glazing,Window,1.20,,,,,1.8,0.6,assumed",
    ];
    assert_eq!(rows, wanted);
    assert_eq!(folder.engine("export in.ifc -o out.idf --materials listed.csv --strict").code, 0);
    let without_table = edited(&printed(&folder, "out.idf"), "! Option: --materials listed.csv\n", "");
    assert!(without_table == write("export", "out.idf", &cottage("Brick")).text());
    assert_eq!(folder.engine("materials in.ifc -o listed.csv --materials listed.csv").code, 1);
    assert_eq!(printed(&folder, "listed.csv"), table);
}

#[test]
fn edits_outlive_a_revision_and_unedited_cells_do_not_hide_it() {
    let (folder, table) = listed(&cottage("Brick"));
    let table = edited(&edited(&table, "Brick,6.80,0.8", "Brick,6.80,0.5"), ",1.8,0.6,", ",1.1,0.5,");
    folder.write("in.ifc", &changed(cottage("Brick"), |b| b.products[0].layers[1].2 = Some(0.025)));
    let (_, wall) = applied(&folder, &edited(&table, ",,2,,", ",,1.25,,"));
    near(number(&wall["u_value"]), 1.0 / (0.17 + 0.3 + 2.0), 1e-5);
    all_near(&sorted(list(&wall["openings"]).iter().map(|opening| number(&opening["u_value"]))), &[1.1, 1.25], 1e-4);

    let mut options = Options::default();
    options.materials = Some(folder.path("table.csv"));
    let model = Model::open(folder.path("in.ifc"), &options).unwrap();
    let outcome = model.run(Stage::Enrich, &options).unwrap();
    let brick = outcome.materials().unwrap().into_iter().find(|row| row.name == "Brick").unwrap();
    assert_eq!(brick.conductivity.map(|own| (own.value, own.source)), Some((0.5, "table")));
    let mut again = Vec::new();
    outcome.write_materials_to(&mut again).unwrap();
    assert_eq!(applied(&folder, &again).1, wall);
    options.materials = Some(folder.path("in.ifc"));
    assert!(matches!(model.run(Stage::Enrich, &options), Err(Error::Text { .. })));
}

#[test]
fn a_table_means_the_same_however_a_spreadsheet_saved_it() {
    let folder = Folder::with(&cottage("Béton"));
    let plain = "kind,name,conductivity,density\nmaterial,Béton,0.5,1400\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let forms = [
        plain.into(),
        format!("\u{feff}{plain}").into_bytes(),
        utf16(&format!("\u{feff}{}", plain.replace(',', "\t")), u16::to_le_bytes),
        utf16(plain, u16::to_be_bytes),
        plain.chars().map(|c| c as u8).collect(),
        "sep=;\r\nOur values;;;\r\n\r\nDensity;Name;Kind;Conductivity (W/mK)\r\n;;;\r\n1.400,0; béton ;Material;0,5\r\n".into(),
        "name,conductivity,density,note\r\"Béton\",\"0,5\",1 400,from the maker\r".into(),
    ];
    for form in forms {
        let (summary, wall) = applied(&folder, &form);
        near(number(&wall["u_value"]), 1.0 / (0.17 + 0.3 + 0.05 / 0.035), 1e-5);
        assert!(besides_bare(&summary["warnings"]).is_empty());
        folder.engine("materials in.ifc -o again.csv --materials table.csv");
        assert!(printed(&folder, "again.csv").contains("Béton,6.80,0.5,1400,"));
    }
}

#[test]
fn a_bad_row_is_named_with_its_cause() {
    let folder = Folder::with(&cottage("Brick"));
    let head = "Title\nkind,name,conductivity,density,U-value\n\n";
    let faults = [
        ("material,Brick,-1,,", "must be from 0.003 to 500"),
        ("material,Brick,NaN,,", "no number"),
        ("material,Brick,,\"1,700\",", "may be 1.7 or 1700"),
        ("material,Brick,,,0.3", "takes no U-value"),
        ("stone,Brick,1,,", "the kind of"),
        ("material,,1,,", "no name"),
        ("material,Brick,1,5,,7", "more cells"),
        ("material,\"Brick,1,,\nmaterial,Wool,1,,", "several lines"),
    ];
    for (row, cause) in faults {
        folder.write("table.csv", &format!("{head}{row}\n"));
        let ended = folder.engine("export in.ifc -o out.idf --materials table.csv");
        assert!(
            ended.code == 1 && ended.err.contains("table.csv, row 4: ") && ended.err.contains(cause),
            "{}",
            ended.err
        );
    }
    folder.write("table.csv", &format!("{head}material,Brick,1,,\nmaterial,Brick,2,,\n"));
    assert!(folder.engine("export in.ifc -o out.idf --materials table.csv").err.contains("other values in row 4"));
    assert!(!folder.path("out.idf").exists());
    let (summary, _) = applied(&folder, "name,conductivity,densty\nBrik,1,\nBrick,1,1500\n");
    let said: Vec<String> =
        having(&summary["warnings"], "kind", "materials").iter().map(|w| w["message"].to_string()).collect();
    assert!(said.len() == 2 && said[0].contains("row 2") && said[0].contains("Brik") && said[1].contains("densty"));
}

#[test]
fn a_name_like_a_formula_stays_text_and_matches() {
    for name in ["=1+1", "@A1", "007", "1/2"] {
        let (folder, table) = listed(&cottage(name));
        let table = edited(&table, &format!(",'{name},6.80,0.8"), &format!(",'{name},6.80,0.5"));
        for table in [table.replace('\'', ""), table] {
            near(number(&applied(&folder, &table).1["u_value"]), 1.0 / (0.17 + 0.3 + 0.05 / 0.035), 1e-5);
        }
    }
}

/// The global, the direct and the diffuse radiation of each day's one hour of sun.
pub const NOON: &str = "400,500,100";

/// Each month is 2 K warmer than the last up to July, from 0 C, and each afternoon 8 K warmer than its morning.
pub fn weather(ground: &str) -> String {
    let mut text = format!(
        "LOCATION,Oslo; Blindern,-,NOR,Test,1,59.9,10.7,1.0,94\nGROUND TEMPERATURES,{ground}\nDATA PERIODS,1,1\n"
    );
    for (days, month) in [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31].into_iter().zip(1_i32..) {
        for (day, hour) in (1..=days).flat_map(|day| (1..=24).map(move |hour| (day, hour))) {
            let dry_bulb = 12 - 2 * (month - 7).abs() + if hour > 12 { 8 } else { 0 };
            let sun = if hour == 12 { NOON } else { "0,0,0" };
            text += &format!("2001,{month},{day},{hour},0,?,{dry_bulb},-3,0,0,0,0,0,{sun},0,0,0,0,0,5.5,0\n");
        }
    }
    text
}

const GROUND: &str = "2,.5,,,,0,0,0,0,0,0,0,0,0,0,0,0,2,,,,1,2,3,4,5,6,7,8,9,10,11,12";

fn with_weather(folder: &Folder, class: &str) -> Vec<Vec<String>> {
    let ended = folder.engine("export in.ifc -o out.idf --weather w.epw");
    assert_eq!(ended.code, 0, "{}", ended.err);
    idf(&printed(folder, "out.idf"), class)
}

#[test]
fn a_weather_file_gives_the_site_the_ground_and_the_design_days() {
    let folder = Folder::with(&hut());
    folder.write("w.epw", &weather(GROUND));
    assert_eq!(with_weather(&folder, "Site:Location")[0], ["Oslo； Blindern", "59.9", "10.7", "1.0", "94.0"]);

    let days = || -> Vec<String> {
        let days = with_weather(&folder, "SizingPeriod:DesignDay");
        days.iter().map(|day| [1, 4, 5, 9, 15].map(|i| day[i].as_str()).join(" ")).collect()
    };
    assert_eq!(days(), ["1 0.0 0.0 0.0 5.5", "7 20.0 8.0 -3.0 5.5"]);

    let day = |name: &str, kind: &str, dry_bulb: i32| {
        format!(
            "SizingPeriod:DesignDay, Oslo {name}, ! Name; of it\n 2, 21, {kind}DesignDay, {dry_bulb}, 9,,,Wetbulb, -18,,,,,99000., 2, 40, No, No, No, ASHRAETau,,, 0.3, 2.4;\n"
        )
    };
    let winter = day("Ann Htg 99% Condns DB", "Winter", -14) + &day("Ann Htg 99.6% Condns DB", "Winter", -17);
    folder.write(
        "w.ddy",
        &(winter.clone() + &day("July", "Summer", 31) + &day("Ann Clg .4% Condns DB=>MWB", "Summer", 27)),
    );
    assert_eq!(days(), ["2 -17.0 9.0 -18.0 2.0", "2 27.0 9.0 -18.0 2.0"]);
    folder.write("w.ddy", &winter);
    assert_eq!(days()[1], "7 20.0 8.0 -3.0 5.5");
    assert!(folder.engine("export in.ifc -o out.idf --weather w.epw").err.contains("w.ddy has no SummerDesignDay"));
    assert_eq!(folder.engine("export in.ifc -o w.ddy --format idf --weather w.epw").code, 1);

    // The year's mean is 10 C, which the ground swings about.
    let ground = &with_weather(&folder, "Site:GroundTemperature:BuildingSurface")[0];
    near(ground.iter().map(|month| month.parse::<f64>().unwrap()).sum::<f64>() / 12.0, 10.0, 0.05);
}

#[test]
fn a_weather_file_is_read_as_it_is_published_or_saved_again() {
    let folder = Folder::with(&hut());
    let good = weather(GROUND);
    let forms = [
        (edited(&good, ",94\n", ",94,6A\n"), false),
        (good.replace('\n', "\r\n"), false),
        (format!("\u{FEFF}{good}"), true),
        (edited(&good, "Oslo; Blindern", "Oslo, Blindern"), true),
    ];
    for (text, is_misread) in forms {
        folder.write("w.epw", &text);
        assert_eq!(with_weather(&folder, "Site:Location")[0][1..], ["59.9", "10.7", "1.0", "94.0"]);
        let said = folder.engine("export in.ifc -o out.idf --weather w.epw").err;
        assert_eq!(said.contains("EnergyPlus would misread"), is_misread, "{said}");
    }
    let (head, hours) = good.split_once("DATA PERIODS,1,1\n").unwrap();
    let quarters: String = hours.split_inclusive('\n').map(|hour| hour.repeat(4)).collect();
    folder.write("w.epw", &format!("{head}DATA PERIODS,1,4\n{quarters}"));
    assert_eq!(with_weather(&folder, "Timestep"), [["4"]]);
}

#[test]
fn a_bad_weather_file_is_refused_with_its_line() {
    let (folder, good) = (Folder::with(&hut()), weather(GROUND));
    let faults = [
        (edited(&good, "59.9", "599"), "line 1: the latitude"),
        (edited(&good, "2001,1,1,2,0,?,0,", "2001,1,1,2,0,?,x,"), "line 5: the dry bulb"),
        (good.lines().take(103).collect::<Vec<_>>().join("\n"), "it has 100 hours"),
        (String::new(), "no EPW file"),
    ];
    for (text, cause) in faults {
        folder.write("w.epw", &text);
        let ended = folder.engine("export in.ifc -o out.idf --weather w.epw");
        assert!(ended.code == 1 && ended.err.contains(cause) && !folder.path("out.idf").exists(), "{}", ended.err);
    }
}

#[test]
fn a_site_at_zero_is_no_site() {
    let unplaced = edited(&text(&hut()), "(48,30,0),(9,0,0)", "(0,0,0),(0,0,0)");
    assert_eq!(idf(write("export", "out.idf", &unplaced).text(), "Site:Location")[0][..2], ["Assumed site", "50.0"]);
}
