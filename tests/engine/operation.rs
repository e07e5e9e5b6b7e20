//! How a building is run: leaks, heat recovery, blinds, open windows and no cooling, in each format.

use ifc_bem_models::{Building, rectangle};
use serde_json::{Value, json};

use crate::{
    buildings::*,
    export::{area, idf},
    loads::weather,
    project::{rule, with_project},
    support::*,
};

pub const RECOVERY: &str = "programmes.generic = { fresh_air = 1.0, heat_recovery = 0.8 }\n";
pub const SUMMER: &str =
    "openings = [{ where = { facing = 'south' }, blinds = { passes = 0.2, above = 150 }, opens = 0.25 }]\n";
pub const NO_COOLING: &str = "rooms = [{ where = { name = 'West' }, cooling = false }]\n";

/// Two rooms of 4 by 3 m. `West` has a window of 2 by 1.2 m to the south and one to the north, and `East` a south door.
pub fn pair() -> Building {
    changed(two_rooms(), |b| {
        b.space("West", rectangle([0.0, 4.0], [0.0, 3.0]), Z);
        b.space("East", rectangle([4.2, 8.2], [0.0, 3.0]), Z);
        b.window(0, [1.0, 3.0], [-0.2, 0.0], [1.0, 2.2]);
        b.window(1, [1.0, 2.0], [3.0, 3.2], [1.0, 2.0]);
        b.door(0, [5.0, 6.0], [-0.2, 0.0], [0.0, 2.0]);
    })
}

/// With the tests' weather, whose year has a mean of 10 C.
#[track_caller]
pub fn exported(building: &Building, rules: &str, extension: &str) -> Run {
    let folder = with_project(building, rules);
    folder.write("w.epw", &weather("0"));
    let ended = folder.engine(&format!("export in.ifc -o out.{extension} --json --project p.toml --weather w.epw"));
    assert_eq!(ended.code, 0, "{}", ended.err);
    Run { summary: ended.json(), bytes: folder.read(&format!("out.{extension}")) }
}

fn read(building: &Building, rules: &str, extension: &str) -> Value {
    serde_json::from_slice(&exported(building, rules, extension).bytes).unwrap()
}

fn west(rules: &str) -> Value {
    having(&read(&pair(), rules, "json")["zone_model"]["zones"], "name", "West")[0].clone()
}

fn face_area(face: &Value) -> f64 {
    area(&Vec::from_iter(list(&face["geometry"]["boundary"]).iter().map(point)))
}

#[test]
fn heat_recovery_and_a_blower_door_change_the_design_heat_load() {
    let load =
        |rules: &str| number(&west(&format!("site.design_temperature = -10\n{rules}"))["rooms"][0]["design_heat_load"]);
    // For each m3 an hour: 0.34 Wh/(m3 K), 1 % less at 94 m, and 30 K.
    let watts = 0.34 * 0.99 * 30.0;
    near(load(&RECOVERY.replace("0.8", "0")) - load(RECOVERY), 0.8 * 12.0 * 3.6 * watts, 1.0);
    near(load("") - load("site.n50 = 2"), (0.3 - 0.1) * 30.0 * watts, 0.5);
}

#[test]
fn heat_recovery_with_no_fresh_air_is_warned_of() {
    let result = exported(&hut(), "programmes.generic.heat_recovery = 0.8", "idf");
    assert!(result.warnings("project")[0]["message"].as_str().unwrap().contains("no fresh air"));
}

#[test]
fn a_blower_door_replaces_the_infiltration_of_every_programme() {
    let rules = format!("site.n50 = 3\n{}", rule("rooms", "name = 'West'", "programme = 'office'"));
    let leaks = idf(exported(&pair(), &rules, "idf").text(), "ZoneInfiltration:DesignFlowRate");
    assert_eq!(Vec::from_iter(leaks.iter().map(|fields| &fields[7])), ["0.15"; 2]);
    assert_eq!(exported(&pair(), &rules, "xml").text().matches("<AirChangesPerHour>0.15<").count(), 2);
}

#[test]
fn the_idf_has_each_setting_where_its_rule_applies() {
    let result = exported(&pair(), &[RECOVERY, SUMMER, NO_COOLING].concat(), "idf");
    let objects = |class: &str| idf(result.text(), class);
    assert!(objects("ZoneHVAC:IdealLoadsAirSystem").iter().all(|fields| fields[24..] == ["Sensible", "0.8", "0"]));
    // Neither the door nor the north window has any. A room is warm halfway between 20 and 26 C.
    let [blinds] = &objects("WindowShadingControl")[..] else { panic!("one zone has blinds") };
    assert_eq!([1, 7, 13].map(|i| &blinds[i]), ["West", "23.0", "150.0"]);
    assert_eq!(blinds[16..], ["West: south wall window 1"]);
    assert_eq!(objects("WindowMaterial:Shade")[0][1], "0.2");
    let [airing] = &objects("ZoneVentilation:WindandStackOpenArea")[..] else { panic!("one window opens") };
    all_near(&[2, 6, 8].map(|i| airing[i].parse().unwrap()), &[0.25 * 2.4, 1.2, 23.0], 1e-3);
}

#[test]
fn a_room_with_no_cooling_has_no_set_point_for_it() {
    assert_eq!([&west("")["cooling"], &west(NO_COOLING)["cooling"]], [&json!(26.0), &Value::Null]);
    let again = "programmes.generic.cooling = false\nrooms = [{ where = { name = 'West' }, cooling = 28 }]";
    assert_eq!(west(again)["cooling"], 28.0);
    let gbxml = exported(&pair(), NO_COOLING, "xml");
    assert_eq!(["\"Heated\"", "<DesignCoolT"].map(|part| gbxml.text().matches(part).count()), [1, 1]);
    assert_eq!(exported(&pair(), NO_COOLING, "inp").text().matches("COOL-TEMP-SCH").count(), 1);

    let shared = "rooms = [{ where = {}, zone = 'All' }, { where = { name = 'West' }, cooling = false }]";
    let result = exported(&pair(), shared, "idf");
    assert!(result.warnings("project")[0]["message"].as_str().unwrap().contains("cooled as a whole"));
}

#[test]
fn an_impossible_setting_is_refused_with_its_line() {
    let mistakes = [
        "rooms = [{ where = {}, cooling = true }]",
        "rooms = [{ where = {}, cooling = 200 }]",
        "programmes.a.heat_recovery = 80",
        "openings = [{ where = {}, opens = 1.5 }]",
        "openings = [{ where = {}, blinds = { passes = 0.2 } }]",
        "site.n50 = -1",
    ];
    for mistake in mistakes {
        let ended = with_project(&hut(), mistake).engine("export in.ifc -o out.idf --project p.toml");
        assert!(ended.code == 1 && ended.err.contains("line 2"), "{mistake}: {}", ended.err);
    }
}

#[test]
fn a_format_warns_of_each_setting_that_it_cannot_hold() {
    for (extension, wanted) in [("idf", 0), ("osm", 0), ("hbjson", 0), ("xml", 3), ("inp", 3)] {
        let result = exported(&pair(), &[RECOVERY, SUMMER, NO_COOLING].concat(), extension);
        assert_eq!(result.warnings("project").len(), wanted, "{extension}");
    }
}

#[test]
fn ideal_air_can_reach_any_set_point() {
    for (heating, cooling, wanted) in [(20, 26, [50.0, 13.0]), (2, 8, [50.0, -2.0]), (55, 60, [65.0, 13.0])] {
        let rules = rule("rooms", "", &format!("heating = {heating}\ncooling = {cooling}"));
        let system = &idf(exported(&hut(), &rules, "idf").text(), "ZoneHVAC:IdealLoadsAirSystem")[0];
        assert_eq!([5, 6].map(|i| system[i].parse::<f64>().unwrap()), wanted);
        let system = &read(&hut(), &rules, "hbjson")["properties"]["energy"]["hvacs"][0];
        assert_eq!(["heating_air_temperature", "cooling_air_temperature"].map(|key| number(&system[key])), wanted);
    }
}

#[test]
fn the_year_has_neither_the_holidays_nor_the_summer_time_of_its_weather() {
    assert_eq!(idf(exported(&hut(), "", "idf").text(), "RunPeriod")[0][8..], ["No", "No"]);
    assert_eq!(idf(exported(&hut(), "", "osm").text(), "OS:RunPeriod")[0][6..8], ["No", "No"]);
}

#[test]
fn an_hbjson_has_the_earths_temperature_in_its_faces() {
    let model = read(&hut(), "", "hbjson");
    let floors = having(&model["rooms"][0]["faces"], "face_type", "Floor");
    assert!(floors.iter().all(|face| face["boundary_condition"]["type"] == "OtherSideTemperature"));
    let [steady, with_air] = floors[..] else { panic!("the floor is in two parts") };
    near(number(&steady["boundary_condition"]["temperature"]), 10.0, 0.05);
    assert_eq!(with_air["boundary_condition"]["temperature"]["type"], "Autocalculate");
    near(face_area(steady) + face_area(with_air), 12.0, 1e-4);

    // The weather's months span 12 K. The IDF's ground has a share of that, of which 78 % is in step with the loads.
    let ground = &idf(exported(&hut(), "", "idf").text(), "Site:GroundTemperature:BuildingSurface")[0];
    let ground = sorted(ground.iter().map(|month| month.parse().unwrap()));
    near(face_area(with_air) / 12.0, (ground[11] - ground[0]) / 12.0 * 0.78, 0.01);
}

#[test]
fn with_no_weather_an_hbjson_assumes_no_temperature_of_the_earth() {
    let result = write("export --strict", "out.hbjson", &hut());
    assert_eq!([&result, &exported(&hut(), "", "hbjson")].map(|own| own.warnings("assumed-ground").len()), [1, 0]);
    let model: Value = serde_json::from_slice(&result.bytes).unwrap();
    let room = &model["rooms"][0];
    let [floor] = having(&room["faces"], "face_type", "Floor")[..] else { panic!("the floor is whole") };
    assert_eq!(
        floor["boundary_condition"],
        json!({ "type": "Outdoors", "sun_exposure": false, "wind_exposure": false })
    );
    // Honeybee then counts all 59 m2 of its faces for the leaks.
    near(number(&room["properties"]["energy"]["infiltration"]["flow_per_exterior_area"]) * 59.0 * 3600.0, 9.0, 1e-3);
}

#[test]
fn a_face_on_the_earth_that_an_hbjson_has_outdoors_is_convex() {
    // The hall's floor goes round a corner of the closet.
    let building = changed(within([0.0, 6.0], [0.0, 6.0]), |b| {
        b.wall([3.8, 4.0], [3.8, 6.0], Z);
        b.wall([4.0, 6.0], [3.8, 4.0], Z);
    });
    let model: Value = serde_json::from_slice(&write("export", "out.hbjson", &building).bytes).unwrap();
    let mut area = 0.0;
    for floor in list(&model["rooms"]).iter().flat_map(|room| having(&room["faces"], "face_type", "Floor")) {
        let corners: Vec<[f64; 3]> = list(&floor["geometry"]["boundary"]).iter().map(point).collect();
        for i in 0..corners.len() {
            let [a, b, c] = [i, i + 1, i + 2].map(|own| corners[own % corners.len()]);
            // Seen from above, a floor goes clockwise.
            assert!((b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]) < 1e-6, "{corners:?}");
            area += (b[0] * a[1] - a[0] * b[1]) / 2.0;
        }
    }
    near(area, 36.0, 0.01);
}

#[test]
fn each_room_of_an_hbjson_has_its_own_air_changes() {
    // The closet lies between two floors, and has no face outdoors.
    let building = changed(within([0.0, 6.0], [0.0, 6.0]), |b| {
        b.walls([2.0, 4.0], [2.0, 4.0], Z);
        b.space("Closet", rectangle([2.0, 4.0], [2.0, 4.0]), Z);
        b.storey("First floor", 2.7);
        b.walls([0.0, 6.0], [0.0, 6.0], [2.7, 5.2]);
        b.slab([-0.2, 6.2], [-0.2, 6.2], [5.2, 5.4]);
    });
    let model = read(&building, "", "hbjson");
    assert_eq!(list(&model["rooms"]).len(), 3);
    for room in list(&model["rooms"]) {
        let energy = &room["properties"]["energy"];
        let flow = if room["display_name"] == "Closet" {
            number(&energy["fans"][0]["flow_rate"])
        } else {
            let outdoors = list(&room["faces"]).iter().filter(|face| face["boundary_condition"]["type"] == "Outdoors");
            number(&energy["infiltration"]["flow_per_exterior_area"]) * outdoors.map(face_area).sum::<f64>()
        };
        near(flow * 3600.0 / number(&room["user_data"]["volume"]), 0.3, 1e-4);
    }
}

#[test]
fn the_hbjson_has_each_setting_where_its_rule_applies() {
    let model = read(&pair(), &[RECOVERY, SUMMER].concat(), "hbjson");
    let shared = &model["properties"]["energy"];
    assert_eq!(shared["hvacs"][0]["sensible_heat_recovery"], 0.8);
    let room = having(&model["rooms"], "display_name", "West")[0];
    assert_eq!(room["properties"]["energy"]["window_vent_control"]["min_indoor_temperature"], 23.0);
    let window = |wall: &str| &having(&room["faces"], "display_name", wall)[0]["apertures"][0]["properties"]["energy"];
    let [south, north] = ["West: south wall", "West: north wall"].map(window);
    assert!(south["vent_opening"]["fraction_area_operable"] == 0.25 && north["vent_opening"].is_null());
    let glazing =
        |own: &Value| having(&shared["constructions"], "identifier", own["construction"].as_str().unwrap())[0];
    assert!(glazing(south)["setpoint"] == 150.0 && glazing(north)["shade_material"].is_null());
}
