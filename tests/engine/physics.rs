//! The soil, bare fabric, typical values and programmes, against the standards' formulas and sums on paper.

use std::f64::consts::PI;

use ifc_bem_models::{Building, Style, global_id, grounds, rectangle};
use serde_json::Value;

use crate::{buildings::*, export::idf, step::Step, support::*};

/// Of the slabs and walls that have no materials, in m2 K/W.
const CONCRETE: f64 = 0.2 / 2.3;
const MASONRY: f64 = 0.2 / 0.8;

/// Those of the surfaces whose names end so, from the least.
fn u_values(model: &Value, name: &str) -> Vec<f64> {
    let surfaces = list(&model["zone_model"]["surfaces"]).iter();
    sorted(surfaces.filter(|own| own["name"].as_str().unwrap().ends_with(name)).map(|own| number(&own["u_value"])))
}

/// ISO 13370, for a floor that is not well insulated, under walls of 0.2 m.
fn floor_u(area: f64, edge: f64, resistance: f64, depth: f64) -> f64 {
    let size = 2.0 * area / edge;
    let thickness = 0.2 + 2.0 * (0.21 + resistance) + depth / 2.0;
    assert!(thickness < size);
    4.0 / (PI * size + thickness) * (PI * size / thickness + 1.0).ln()
}

#[test]
fn each_building_has_the_soil_of_its_own_size() {
    let site = changed(two_rooms(), |b| _ = b.shell([30.0, 60.0], [0.0, 20.0], Z));
    let small = floor_u(8.2 * 3.0, 22.4, CONCRETE, 0.0);
    all_near(
        &u_values(&model("", &site), "ground floor"),
        &[floor_u(600.0, 100.0, CONCRETE, 0.0), small, small],
        0.002,
    );
    // The inner faces leave out the strip under the partition.
    let exact = floor_u(24.0, 22.0, CONCRETE, 0.0);
    near(u_values(&model("--exact", &site), "ground floor")[1], exact, 0.005);
}

#[test]
fn the_soil_has_no_mass_behind_a_metre_of_insulation() {
    let insulated = ifc_bem_models::bestest::case("600").unwrap();
    for (building, has_mass) in [(two_rooms(), true), (insulated, false)] {
        let written = write("export", "out.idf", &building);
        let is_soil = |material: &Vec<String>| material[0].starts_with("Soil");
        assert_eq!(idf(written.text(), "Material").iter().any(is_soil), has_mass);
        assert!(idf(written.text(), "Material:NoMass").iter().any(is_soil));
    }
}

#[test]
fn what_simplifying_changed_leaves_out_the_soil_and_added_insulation() {
    let summary = Folder::with(&two_rooms()).engine("export in.ifc -o out.idf --typical passive --json").json();
    let mean_u = &summary["export"]["changes"]["mean_u"];
    near(number(&mean_u["after"]), number(&mean_u["before"]), 0.02);
}

#[test]
fn a_basement_has_the_standards_floor_and_walls() {
    let model = model("", &grounds::building("house", "basement"));
    // Its walls reach the middle of the floor above.
    let depth = 2.8;
    all_near(&u_values(&model, "ground floor"), &[floor_u(96.0, 40.0, CONCRETE, depth)], 0.005);
    let thickness = 2.0 * (0.17 + CONCRETE);
    let wall = 4.0 / (PI * depth) * (1.0 + 0.5 * thickness / (thickness + depth)) * (depth / thickness + 1.0).ln();
    all_near(&u_values(&model, "wall in earth"), &[wall; 4], 0.02);
}

#[test]
fn the_ground_swings_by_the_standards_periodic_loss() {
    let folder = Folder::with(&within([0.0, 30.0], [0.0, 20.0]));
    folder.write("w.epw", &crate::loads::weather("0"));
    folder.engine("export in.ifc -o out.idf --weather w.epw");
    let ground = &idf(str::from_utf8(&folder.read("out.idf")).unwrap(), "Site:GroundTemperature:BuildingSurface")[0];
    let periodic = 0.37 * 100.0 * 2.0 * (3.2 / (0.2 + 2.0 * (0.21 + CONCRETE)) + 1.0).ln();
    let share = periodic / (600.0 * floor_u(600.0, 100.0, CONCRETE, 0.0));
    // The air has 4 C in January and 16 C in July.
    all_near(&[1, 7].map(|month| ground[month].parse().unwrap()), &[10.0 - 6.0 * share, 10.0 + 6.0 * share], 0.06);
}

#[test]
fn bare_fabric_is_told_by_role_and_does_not_fail_strict() {
    let building = changed(hut(), |b| {
        b.products[0].layers = vec![("Brick", 0.1, None), ("Mineral wool", 0.1, None)];
        b.products[1].layers = vec![("Concrete", 0.2, Some(2.0))];
    });
    let result = write("export --strict", "out.idf", &building);
    let losses = sorted(result.warnings("bare").iter().map(|finding| number(&finding["size"])));
    let floor = 12.0 * floor_u(12.0, 14.0, CONCRETE, 0.0);
    all_near(&losses, &[floor, 15.0 / (0.17 + MASONRY), 12.0 / (0.14 + CONCRETE)], 0.02);
}

#[test]
fn typical_values_reach_only_what_has_none() {
    let building = changed(case("one-room"), |b| b.products[1].layers = vec![("Concrete", 0.2, Some(2.0))]);
    let model = model("--typical passive", &building);
    for (name, wanted) in [("roof", 0.15), ("south wall", 0.15), ("north wall", 1.0 / 0.27)] {
        all_near(&u_values(&model, name), &[wanted], 1e-4);
    }
    // The floor has 0.15 by itself, and its soil besides.
    let thickness = 0.2 + 2.0 * (0.04 + 1.0 / 0.15);
    all_near(&u_values(&model, "ground floor"), &[2.0 / (0.457 * 24.0 / 14.0 + thickness)], 0.003);
    let south = having(&model["zone_model"]["surfaces"], "name", "south wall")[0];
    assert_eq!(south["openings"][0]["u_value"], 0.8);
    assert!(list(&model["quality"]["warnings"]).is_empty());
}

#[test]
fn a_wall_to_a_bare_garage_is_insulated_and_the_garage_is_not() {
    let model = model("--typical new --unheated Store", &flat());
    all_near(&u_values(&model, "wall to Store"), &[0.24], 1e-4);
    all_near(&u_values(&model, "wall to Office"), &[0.24], 1e-4);
    all_near(&u_values(&model, "roof"), &[0.27, 1.0 / (0.14 + CONCRETE)], 1e-3);
}

/// Two rooms of 12 m2 and 30 m3, with a window each. The office is product 7.
fn flat() -> Building {
    changed(two_rooms(), |b| {
        b.space("Office", rectangle([0.0, 4.0], [0.0, 3.0]), Z);
        b.space("Store", rectangle([4.2, 8.2], [0.0, 3.0]), Z);
        b.window(0, [1.0, 2.0], [-0.2, 0.0], [1.0, 2.0]);
        b.window(0, [5.0, 6.0], [-0.2, 0.0], [1.0, 2.0]);
    })
}

/// With 22 C in kelvins, 3 people, 120 W of lights and 1.2 air changes an hour for one space.
fn demanding(building: &Building, space: usize) -> String {
    let text = building.to_ifc(&Style::default());
    let space = Step::new(&text).rooted(&global_id(space)).id.clone();
    let records = format!(
        "#9001=IFCPROPERTYSINGLEVALUE('SpaceTemperatureWinterMin',$,IFCTHERMODYNAMICTEMPERATUREMEASURE(295.15),$);
#9002=IFCPROPERTYSINGLEVALUE('SpaceTemperatureMax',$,IFCTHERMODYNAMICTEMPERATUREMEASURE(295.15),$);
#9003=IFCPROPERTYSINGLEVALUE('MechanicalVentilationRate',$,IFCCOUNTMEASURE(1.2),$);
#9004=IFCPROPERTYSET('3Set000000000000000001',$,'Pset_SpaceThermalRequirements',$,(#9001,#9002,#9003));
#9005=IFCRELDEFINESBYPROPERTIES('3Set000000000000000002',$,$,$,({space}),#9004);
#9006=IFCPROPERTYBOUNDEDVALUE('Lighting',$,IFCPOWERMEASURE(120.),$,$,$);
#9007=IFCPROPERTYSET('3Set000000000000000003',$,'Pset_SpaceThermalLoad',$,(#9006));
#9008=IFCRELDEFINESBYPROPERTIES('3Set000000000000000004',$,$,$,({space}),#9007);
#9009=IFCPROPERTYSINGLEVALUE('OccupancyNumber',$,IFCCOUNTMEASURE(3.),$);
#9010=IFCPROPERTYSET('3Set000000000000000005',$,'Pset_SpaceOccupancyRequirements',$,(#9009));
#9011=IFCRELDEFINESBYPROPERTIES('3Set000000000000000006',$,$,$,({space}),#9010);"
    );
    extended(&text, &records)
}

pub fn busy_flat() -> String {
    demanding(&flat(), 7)
}

fn set_points(flags: &str, input: &(impl Input + ?Sized)) -> Vec<[f64; 2]> {
    let model = model(flags, input);
    list(&model["zone_model"]["zones"]).iter().map(|zone| [&zone["heating"], &zone["cooling"]].map(number)).collect()
}

/// The flat with one set of some properties, for the office or for a spatial zone that refers to it.
fn with_set(set: &str, properties: &[&str], is_for_zone: bool) -> String {
    let text = flat().to_ifc(&Style::default());
    let office = Step::new(&text).rooted(&global_id(7)).id.clone();
    let holder = if is_for_zone { "#9000" } else { &office };
    let ids: Vec<String> = (0..properties.len()).map(|i| format!("#{}", 9010 + i)).collect();
    let records: String = ids.iter().zip(properties).map(|(id, property)| format!("{id}={property};\n")).collect();
    let more = format!(
        "{records}#9000=IFCSPATIALZONE('3Set000000000000000000',$,'Zone',$,$,$,$,$,.THERMAL.);
#9001=IFCRELREFERENCEDINSPATIALSTRUCTURE('3Set000000000000000001',$,$,$,({office}),#9000);
#9002=IFCPROPERTYSET('3Set000000000000000002',$,'{set}',$,({}));
#9003=IFCRELDEFINESBYPROPERTIES('3Set000000000000000003',$,$,$,({holder}),#9002);",
        ids.join(",")
    );
    extended(&text, &more)
}

#[test]
fn a_range_of_temperatures_is_heated_to_its_foot_and_cooled_from_its_top() {
    let range = "IFCPROPERTYBOUNDEDVALUE('TemperatureSetPoint',$,IFCREAL(298.15),IFCREAL(292.15),$,$)";
    assert_eq!(set_points("", &with_set("Pset_SpaceHVACDesign", &[range], false))[0], [19.0, 25.0]);
}

#[test]
fn design_values_are_read_and_a_spatial_zone_passes_its_own_on() {
    let properties = [
        "IFCPROPERTYSINGLEVALUE('HeatingDryBulb',$,IFCTHERMODYNAMICTEMPERATUREMEASURE(288.15),$)",
        "IFCPROPERTYSINGLEVALUE('VentilationAirFlowrate',$,IFCVOLUMETRICFLOWRATEMEASURE(0.06),$)",
    ];
    let [own, of_zone] = [false, true].map(|is_for_zone| with_set("Pset_SpaceThermalDesign", &properties, is_for_zone));
    for input in [&own, &of_zone] {
        assert_eq!(set_points("", input), [[15.0, 26.0], [20.0, 26.0]]);
    }
    let air = idf(write("export", "out.idf", &own).text(), "DesignSpecification:OutdoorAir");
    near(air[0][3].parse::<f64>().unwrap() * 12.0, 0.06, 1e-5);
}

#[test]
fn a_window_falls_back_on_the_values_of_its_glass() {
    let building = changed(flat(), |b| {
        b.products[10].properties = vec![("ThermalTransmittanceWinter", 0.6), ("ShadingCoefficient", 0.3)];
        b.products[12].properties = vec![("ThermalTransmittanceWinter", 0.6), ("ThermalTransmittance", 0.9)];
    });
    let glazing = idf(write("export", "out.idf", &building).text(), "WindowMaterial:SimpleGlazingSystem");
    let wanted = [["Glazing U 0.60 g 0.26", "0.6", "0.261"], ["Glazing U 0.90 g 0.60 (g assumed)", "0.9", "0.6"]];
    assert_eq!(glazing, wanted);
}

#[test]
fn a_ventilated_gap_ends_a_construction() {
    let building = changed(hut(), |b| {
        b.products[0].layers = vec![("Brick", 0.1, Some(0.8)), ("Gap", 0.04, None), ("Concrete", 0.06, Some(2.0))];
    });
    let text = building.to_ifc(&Style::default());
    let gap = text.lines().find(|line| line.contains("IFCMATERIALLAYER(") && line.contains(",0.04,")).unwrap();
    let ventilated = edited(&text, gap, &edited(gap, ",0.04,$", ",0.04,.T."));
    all_near(&u_values(&model("", &ventilated), "south wall"), &[1.0 / (0.13 + 0.03 + 0.13)], 1e-4);
}

#[test]
fn what_the_file_asks_of_a_space_is_in_every_format() {
    let input = busy_flat();
    // An upper limit that equals the lower one asks for no cooling.
    assert_eq!(set_points("", &input), [[22.0, 26.0], [20.0, 26.0]]);
    assert_eq!(set_points("--zones storey", &input), [[21.0, 26.0]]);

    let result = write("export", "out.idf", &input);
    let first = |class: &str, field: usize| idf(result.text(), class)[0][field].parse::<f64>().unwrap();
    let found = [first("People", 5), first("Lights", 5), first("DesignSpecification:OutdoorAir", 3)];
    all_near(&found.map(|load| load * 12.0), &[3.0, 120.0, 0.01], 1e-5);

    let honeybee: Value = serde_json::from_slice(&write("export", "out.hbjson", &input).bytes).unwrap();
    let program = &honeybee["properties"]["energy"]["program_types"][0];
    let found = [
        &program["people"]["people_per_area"],
        &program["lighting"]["watts_per_area"],
        &program["ventilation"]["flow_per_area"],
    ];
    // Honeybee measures the floor up to the middle of the partition.
    all_near(&found.map(|load| number(load) * 12.3), &[3.0, 120.0, 0.01], 1e-5);

    let gbxml = write("export", "out.xml", &input);
    let document = roxmltree::Document::parse(gbxml.text()).unwrap();
    let tagged = |tag: &str| document.descendants().find(|node| node.tag_name().name() == tag).unwrap();
    let first = |tag: &str| tagged(tag).text().unwrap().parse::<f64>().unwrap();
    all_near(
        &["PeopleNumber", "LightPowerPerArea", "OAFlowPerArea", "DesignHeatT"].map(first),
        &[3.0, 10.0, 10.0 / 12.0, 22.0],
        1e-5,
    );
    let heating = tagged("Zone").attribute("heatSchedIdRef");
    assert!(
        document.descendants().any(|node| node.attribute("type") == Some("Temp") && node.attribute("id") == heating)
    );
}

#[test]
fn the_winter_design_day_has_no_gains_and_no_air_is_dried() {
    let result = write("export", "out.idf", &hut());
    let schedules = idf(result.text(), "Schedule:Compact");
    let gains = schedules.iter().find(|fields| fields[0] == "Use generic equipment").unwrap();
    assert_eq!(gains[3..], ["For: WinterDesignDay", "Until: 24:00", "0.0", "For: AllOtherDays", "Until: 24:00", "1.0"]);
    assert_eq!(idf(result.text(), "ZoneHVAC:IdealLoadsAirSystem")[0][17], "None");
}

#[test]
fn replace_hands_set_points_on_or_warns() {
    let replaced = run("enrich --replace", &busy_flat());
    assert!(replaced.warnings("lost-properties").is_empty());
    assert!(set_points("", &replaced.bytes).contains(&[22.0, 26.0]));
    assert!(run("enrich --replace", &replaced.bytes).bytes == replaced.bytes);

    let with_stray = changed(hut(), |b| _ = b.space("Stray", rectangle([20.0, 24.0], [0.0, 3.0]), Z));
    assert!(names(run("enrich --replace", &demanding(&with_stray, 6)).warnings("lost-properties")[0], 6));
}

#[test]
fn walls_within_a_zone_are_its_internal_mass() {
    let result = write("export --zones storey", "out.idf", &flat());
    assert_eq!(idf(result.text(), "BuildingSurface:Detailed").len(), 10);
    let masses = idf(result.text(), "InternalMass");
    all_near(&sorted(masses.iter().map(|fields| fields[4].parse().unwrap())), &[7.5, 7.5], 1e-6);
}

#[test]
fn a_new_room_leaves_the_identifiers_of_the_others() {
    let revised = changed(flat(), |b| {
        reshape(b, 7, [2.7, 4.0], [0.0, 3.0], Z);
        b.wall([2.5, 2.7], [0.0, 3.0], Z);
        b.space("Annex", rectangle([0.0, 2.5], [0.0, 3.0]), Z);
    });
    let of_store = |building: &Building| {
        let honeybee: Value = serde_json::from_slice(&write("export", "out.hbjson", building).bytes).unwrap();
        let room = having(&honeybee["rooms"], "display_name", "Store")[0];
        let faces = list(&room["faces"]);
        let parts = faces.iter().chain(faces.iter().filter_map(|face| face["apertures"].get(0))).chain([room]);
        let mut identifiers: Vec<String> = parts.map(|part| part["identifier"].as_str().unwrap().into()).collect();
        identifiers.sort();
        identifiers.dedup();
        identifiers
    };
    let identifiers = of_store(&flat());
    assert_eq!((identifiers.len(), of_store(&revised)), (8, identifiers.clone()));
    // gbXML has the same, but for the partition, whose other side stands for both.
    let gbxml = write("export", "out.xml", &revised);
    assert_eq!(identifiers.iter().filter(|id| gbxml.text().contains(&format!(" id=\"{id}\""))).count(), 7);
}

#[test]
fn every_export_says_what_made_it() {
    let hash = format!("{:032x}", twox_hash::XxHash3_128::oneshot(&hut().bytes()));
    for extension in ["idf", "osm", "xml", "hbjson", "inp", "json", "glb"] {
        let bytes = write("export --typical new --refit --detail 0.3", &format!("out.{extension}"), &hut()).bytes;
        let text = String::from_utf8_lossy(&bytes);
        for part in [env!("CARGO_PKG_VERSION"), "in.ifc", &hash, "--typical new", "--refit", "--detail 0.3"] {
            assert!(text.contains(part), "{extension}: {part}");
        }
        assert!(!text.contains("--angle"), "{extension}");
    }
}
