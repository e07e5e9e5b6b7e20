//! The thermal envelope, the voids and the dwellings, against answers worked out on paper.

use ifc_bem::{Format, Model, Options, Outcome, ProjectSource, Stage};
use ifc_bem_models::{Building, rectangle};
use serde_json::Value;

use crate::{
    buildings::*,
    project::{rule, with_project},
    support::*,
    takeoff::{export, figure, sum, table},
};

const AREA: &str = "area [m2]";
const LOSS: &str = "heat loss [W/K]";
/// Of the slabs and walls that have no materials, in m2 K/W.
const CONCRETE: f64 = 0.2 / 2.3;
const MASONRY: f64 = 0.2 / 0.8;

/// Rooms of 4 and of 2 by 3 m under one false ceiling, which is product 7, and one void 0.48 m high.
fn plenum() -> Building {
    let mut b = Building::new("Plenum");
    b.shell([0.0, 6.2], [0.0, 3.0], [0.0, 3.0]);
    b.wall([4.0, 4.2], [0.0, 3.0], Z);
    b.prism("IFCCOVERING", rectangle([0.0, 6.2], [0.0, 3.0]), [2.5, 2.52]);
    b.space("Office", rectangle([0.0, 4.0], [0.0, 3.0]), Z);
    b.space("Store", rectangle([4.2, 6.2], [0.0, 3.0]), Z);
    b
}

fn zones(flags: &str, building: &Building) -> Vec<Value> {
    list(&model(flags, building)["zone_model"]["zones"]).to_vec()
}

#[test]
fn a_ceiling_void_is_inside_the_envelope_and_is_named_for_its_room() {
    let folder = Folder::with(&plenum());
    let rows = table(&folder, "envelope", "");
    let of = |role: &str, heading: &str| sum(&rows, heading, &[("role", role)]);
    all_near(&[of("roof", AREA), of("outer wall", AREA), of("inner floor", AREA)], &[18.6, 18.4 * 3.0, 0.0], 0.001);
    near(of("roof", LOSS), 18.6 / (0.14 + CONCRETE), 0.01);
    near(of("junction: eaves", "length [m]"), 18.4, 0.001);
    let void = &table(&folder, "rooms", "")[2];
    assert_eq!([&void["room"], &void["use"], &void["floor area [m2]"]], ["Void over Office", "void", "0"]);
}

#[test]
fn a_void_over_the_insulation_is_outside_and_stays_a_zone() {
    let cold = changed(plenum(), |b| b.products[7].layers = vec![("Board", 0.02, Some(0.02))]);
    let rows = table(&Folder::with(&cold), "envelope", "");
    let [ceiling] = rows.iter().filter(|row| row["beyond"] == "unheated").collect::<Vec<_>>()[..] else { panic!() };
    let inner = 18.6 / (0.20 + 1.0);
    let outer = 18.6 / (0.14 + CONCRETE) + 18.4 * 0.49 / (0.17 + MASONRY);
    all_near(&[AREA, "factor"].map(|own| figure(ceiling, own)), &[18.6, outer / (inner + outer)], 0.001);
    near(sum(&rows, AREA, &[("role", "roof")]), 0.0, 0.0);
    assert_eq!(zones("--voids merge", &cold).len(), 3);
}

#[test]
fn a_merged_void_gives_each_room_the_part_above_it() {
    let merged = model("--voids merge", &plenum());
    let rooms: Vec<&Value> = list(&merged["zone_model"]["zones"]).iter().map(|zone| &zone["rooms"][0]).collect();
    let of_rooms = |key: &str| Vec::from_iter(rooms.iter().map(|room| number(&room[key])));
    all_near(&of_rooms("floor_area"), &[12.0, 6.0], 1e-6);
    all_near(&of_rooms("volume"), &[30.0 + 12.3 * 0.48, 15.0 + 6.3 * 0.48], 0.15);
    // Both sides of the ceiling.
    all_near(&of_rooms("internal_mass"), &[2.0 * 12.3, 2.0 * 6.3], 0.5);
    let roofs = having(&merged["zone_model"]["surfaces"], "name", "roof");
    all_near(&Vec::from_iter(roofs.iter().map(|roof| number(&roof["area"]))), &[12.3, 6.3], 0.25);

    let folder = Folder::with(&plenum());
    let [kept, merged] = ["", "--voids merge"].map(|flags| number(&export(&folder, flags)["envelope"]["heat_loss"]));
    near(merged, kept, 0.01);
}

#[test]
fn rooflights_over_a_void_are_a_doubt() {
    let building = changed(plenum(), |b| _ = b.window(5, [1.0, 3.0], [1.0, 2.0], [3.0, 3.2]));
    let account = &export(&Folder::with(&building), "")["account"];
    near(total(having(&account["doubts"], "kind", "glazed-void"), "size"), 2.0, 0.01);
    assert_eq!(account["verdict"], "review");
}

/// The lower room is a cellar.
fn cellar() -> Building {
    changed(case("stair-hole"), |b| _ = b.space("Cellar", rectangle([0.0, 4.0], [0.0, 3.0]), Z))
}

#[test]
fn the_loss_to_an_unheated_room_is_the_same_on_every_sheet_with_its_stair_hole() {
    let folder = Folder::with(&cellar());
    let flags = "--unheated Cellar --ground-level -5";
    let inner = 10.0 / (0.34 + CONCRETE) + 2.0 / 0.17;
    let outer = 14.0 * 2.6 / (0.17 + MASONRY) + 12.0 / (0.21 + CONCRETE);
    let of = |name: &str, heading: &str, wanted: &[(&str, &str)]| sum(&table(&folder, name, flags), heading, wanted);
    let unheated = [("beyond", "unheated")];
    let losses = [
        of("envelope", LOSS, &unheated),
        of("summary", LOSS, &unheated),
        of("surfaces", LOSS, &unheated),
        of("rooms", "to unheated [W/K]", &[]),
        of("units", "to unheated [W/K]", &[]),
    ];
    all_near(&losses, &[inner * outer / (inner + outer); 5], 0.01);
    assert_eq!(export(&folder, flags)["envelope"]["assumed_share"], 1.0);
}

#[test]
fn only_a_rule_for_air_boundaries_closes_a_hole() {
    let u_values = |role: &str| {
        let folder = with_project(&cellar(), &rule("surfaces", role, "u_value = 0.5"));
        let rows = table(&folder, "envelope", "--project p.toml --unheated Cellar");
        sorted(rows.iter().filter(|row| row["beyond"] == "unheated").map(|row| figure(row, "U-value [W/(m2 K)]")))
    };
    all_near(&u_values(""), &[0.5, 1.0 / 0.17], 0.001);
    all_near(&u_values("role = 'air boundary'"), &[0.5, 1.0 / (0.34 + CONCRETE)], 0.001);
}

#[test]
fn a_u_value_of_the_file_holds_between_the_films_of_its_place() {
    let building = changed(cellar(), |b| b.products[5].properties = vec![("ThermalTransmittance", 1.5)]);
    for flags in ["", "--unheated Cellar"] {
        let model = model(flags, &building);
        let floors = having(&model["zone_model"]["surfaces"], "name", "floor to Cellar");
        near(number(&floors[0]["u_value"]), 1.5, 1e-4);
    }
}

#[test]
fn a_shared_thermostat_sizes_no_radiator_and_a_dwelling_sums_its_rooms_and_voids() {
    let rules = "site.design_temperature = -10\n".to_owned()
        + &rule("rooms", "name = 'Office'", "programme = 'kitchen'\nunit = 'Flat 1'")
        + &rule("rooms", "name = 'Store'", "programme = 'store'");
    let folder = with_project(&plenum(), &rules);
    let [apart, shared] =
        ["", "--zones storey"].map(|zones| table(&folder, "rooms", &format!("--project p.toml {zones}")));
    for heading in ["design heat load [W]", "air change [W/K]", "set point [°C]"] {
        assert_eq!([&apart[0][heading], &apart[1][heading]], [&shared[0][heading], &shared[1][heading]]);
    }
    let units = table(&folder, "units", "--project p.toml");
    assert_eq!([&units[0]["unit"], &units[1]["unit"]], ["Flat 1", ""]);
    all_near(&["floor area [m2]", "volume [m3]"].map(|own| figure(&units[0], own)), &[12.0, 30.0 + 18.6 * 0.48], 0.001);
    assert_eq!(units[0]["design heat load [W]"], apart[0]["design heat load [W]"]);
}

#[test]
fn a_room_with_next_to_no_floor_has_no_load_for_each_square_metre() {
    let gallery = changed(case("stair-hole"), |b| {
        reshape(b, 5, [0.0, 4.0], [0.0, 0.1], [2.4, 2.6]);
        b.walls([0.0, 4.0], [0.0, 3.0], [2.5, 2.7]);
        b.space("Hall", rectangle([0.0, 4.0], [0.0, 3.0]), [0.0, 2.6]);
        b.space("Over the hall", rectangle([0.0, 4.0], [0.0, 3.0]), [2.6, 5.2]);
    });
    let rooms = table(&with_project(&gallery, "site.design_temperature = -10"), "rooms", "--project p.toml");
    assert!(figure(&rooms[1], "design heat load [W]") > 0.0);
    near(figure(&rooms[1], "floor area [m2]"), 0.4, 0.01);
    assert_eq!(rooms[1]["design heat load [W/m2]"], "");
}

#[test]
fn the_ends_of_walls_are_no_envelope_and_no_doubt() {
    let building = changed(case("four-rooms"), |b| _ = b.prism("IFCCOLUMN", rectangle([5.0, 5.4], [1.0, 1.4]), Z));
    let account = &export(&Folder::with(&building), "--exact")["account"];
    assert_eq!((number(&account["envelope"]["adiabatic"]), list(&account["doubts"]).len()), (0.0, 0));
}

#[test]
fn the_levels_of_one_block_cut_no_slice_off_the_floors_of_another() {
    let mut site = Building::new("Campus");
    for (west, width, level) in [(0.0, 60.0, -0.04), (70.0, 50.0, -0.08), (130.0, 30.0, 0.0)] {
        let x = [west, west + width];
        for floor in [0.0, 3.0, 6.0] {
            site.slab([west - 0.2, west + width + 0.2], [-0.2, 40.2], [level + floor - 0.3, level + floor]);
        }
        for floor in [0.0, 3.0] {
            site.walls(x, [0.0, 40.0], [level + floor, level + floor + 2.7]);
        }
    }
    assert_eq!(export(&Folder::with(&site), "")["account"]["envelope"]["adiabatic"], 0.0);
}

#[test]
fn an_inner_door_that_reaches_below_the_floor_stays_out_of_the_envelope() {
    let building = changed(two_rooms(), |b| {
        b.slab([0.0, 4.0], [0.0, 3.0], [0.0, 0.15]);
        b.door(6, [4.0, 4.2], [1.0, 2.2], [0.0, 2.25]);
    });
    let rows = table(&Folder::with(&building), "openings", "");
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &row["beyond"])), ["heated"; 2]);
}

#[test]
fn a_room_with_a_curved_facade_is_cut_along_it() {
    for sample in [PAVILION, ROTUNDA] {
        let [whole, cut] = ["", "--perimeter 2"].map(|flags| write(&format!("export {flags}"), "out.idf", sample));
        assert!(cut.warnings("unsimplified").is_empty());
        let [before, after] = [whole, cut].map(|run| run.summary["export"].clone());
        assert!(number(&after["zones"]) > number(&before["zones"]));
        near(number(&after["envelope"]["heat_loss"]) / number(&before["envelope"]["heat_loss"]), 1.0, 0.01);
    }
}

#[test]
fn a_closet_in_thick_walls_may_grow_to_their_outer_faces() {
    let mut closet = Building::new("Closet");
    for side in [[-0.6, 0.0], [1.0, 1.6]] {
        closet.wall([-0.6, 1.6], side, Z);
        closet.wall(side, [0.0, 1.0], Z);
    }
    for z in [[-0.2, 0.0], [2.5, 2.7]] {
        closet.slab([-0.6, 1.6], [-0.6, 1.6], z);
    }
    let result = write("export --envelope outer", "out.idf", &closet);
    near(number(&result.summary["export"]["changes"]["volume"]["after"]), 2.2 * 2.2 * 2.9, 0.01);
    assert!(result.warnings("unsimplified").is_empty());
}

#[test]
fn the_console_has_a_few_lines_and_one_for_each_kind_of_warning() {
    let folder = Folder::with(&plenum());
    let brief = folder.engine("export in.ifc -o out.idf");
    let heads: Vec<&str> = brief.out.lines().map(|line| line[..12].trim()).collect();
    assert_eq!(heads, ["zones", "floor", "glazing", "envelope", "heat loss", "assumed", "verdict", "wrote"]);
    assert!(brief.err.lines().count() == 1 && brief.err.contains("and 2 more"), "{}", brief.err);
    let full = folder.engine("export in.ifc -o out.idf -v");
    assert!(full.out.contains("LIS") && full.err.matches("warning: bare").count() == 3);
}

#[test]
fn other_options_for_an_outcome_give_what_a_new_run_gives() {
    let building = changed(plenum(), |b| _ = b.door(0, [1.0, 2.0], [-0.2, 0.0], [0.0, 2.0]));
    let model = Model::from_bytes(building.bytes(), &Options::default()).unwrap();
    let written = |outcome: &Outcome| {
        [Format::Idf, Format::Json].map(|format| {
            let mut bytes = Vec::new();
            let summary = outcome.export_to(format, &mut bytes).unwrap();
            (bytes, serde_json::to_string(&summary).unwrap())
        })
    };
    let glazed = rule("openings", "facing = 'south'", "glazed = 0.5");
    let mut outcome = model.run(Stage::Enrich, &Options::default()).unwrap();
    for rules in [
        rule("surfaces", "role = 'roof'", "u_value = 0.2") + "[junctions]\neaves = 0.1",
        rule("surfaces", "role = 'inner floor'", "u_value = 0.2") + "[junctions]\neaves = 0.1",
        rule("surfaces", "facing = 'east'", "adiabatic = true"),
        rule("rooms", "name = 'Office'", "programme = 'office'") + &rule("rooms", "name = 'Nook'", "heating = 3"),
        rule("openings", "class = 'door'", "u_value = 0.8"),
        "[[accepted]]\ndoubt = 'one that is gone'".into(),
        glazed.clone(),
        glazed + "[site]\nnorth = 90",
        rule("rooms", "name = 'Store'", "use = 'unheated'"),
        "options.voids = 'merge'".into(),
        String::new(),
    ] {
        let mut options = Options::default();
        options.project = Some(ProjectSource::Text(format!("version = 1\n{rules}")));
        outcome = outcome.with_options(&options).unwrap();
        assert!(written(&outcome) == written(&model.run(Stage::Enrich, &options).unwrap()), "{rules}");
    }
}
