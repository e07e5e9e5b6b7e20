//! Each format read back: areas, volumes, pairing, constructions and names.

use std::collections::BTreeSet;

use ifc_bem_models::{Building, Style, global_id, rectangle};
use serde_json::Value;

use crate::{buildings::*, support::*};

pub type Point = [f64; 3];

/// What all simulation formats have in common.
struct Surface {
    zone: String,
    points: Vec<Point>,
    /// `outdoors`, `ground`, `adiabatic`, or the name of its twin.
    behind: String,
    name: String,
}

pub fn vector_area(points: &[Point]) -> Point {
    let edges = || points.iter().zip(points.iter().cycle().skip(1));
    [(1, 2), (2, 0), (0, 1)].map(|(j, k)| edges().map(|(a, b)| a[j] * b[k] - a[k] * b[j]).sum::<f64>() / 2.0)
}

pub fn area(points: &[Point]) -> f64 {
    vector_area(points).iter().map(|x| x * x).sum::<f64>().sqrt()
}

/// What a face adds to the volume behind it.
pub fn cone(points: &[Point]) -> f64 {
    vector_area(points).iter().zip(points[0]).map(|(a, x)| a * x).sum::<f64>() / 3.0
}

fn export(extension: &str, input: &(impl Input + ?Sized)) -> Run {
    write("export", &format!("out.{extension}"), input)
}

/// Four rooms, far from the origin and off the axes, with a window of 1.5 m2 besides their door.
fn house() -> String {
    let building = changed(case("four-rooms"), |b| _ = b.window(0, [0.5, 2.0], [-0.2, 0.0], [1.0, 2.0]));
    building.to_ifc(&Style { turn: 20.0, shift: [400_000.0, 5e6, 0.0], ..Style::default() })
}

fn assert_is_house(surfaces: &[Surface]) {
    let zones: BTreeSet<&str> = surfaces.iter().map(|surface| &surface.zone[..]).collect();
    let volume = |zone: &&str| surfaces.iter().filter(|s| s.zone == *zone).map(|s| cone(&s.points)).sum::<f64>();
    all_near(&sorted(zones.iter().map(volume)), &[21.0, 22.5, 36.0, 37.5], 0.01);
    let mut areas = [0.0; 4];
    for surface in surfaces {
        let class =
            ["outdoors", "ground", "adiabatic"].iter().position(|word| surface.behind.eq_ignore_ascii_case(word));
        areas[class.unwrap_or(3)] += area(&surface.points);
        if class.is_none() {
            let twin = surfaces.iter().find(|twin| twin.name == surface.behind).unwrap();
            assert!(
                twin.behind == surface.name && twin.zone != surface.zone && twin.points.len() == surface.points.len()
            );
            all_near(&vector_area(&twin.points), &vector_area(&surface.points).map(|x| -x), 1e-4);
        }
    }
    all_near(&areas, &[115.8, 46.8, 1.0, 68.0], 0.001);
}

/// The fields of each object of a class, after the class itself.
pub fn idf(text: &str, class: &str) -> Vec<Vec<String>> {
    let bare: String = text.lines().map(|line| line.split('!').next().unwrap()).collect();
    let objects =
        bare.split(';').map(|object| object.split(',').map(|field| field.trim().to_owned()).collect::<Vec<_>>());
    objects.filter(|fields| fields[0] == class).map(|fields| fields[1..].to_vec()).collect()
}

pub fn vertices(fields: &[String]) -> Vec<Point> {
    fields.chunks(3).map(|point| [0, 1, 2].map(|i| point[i].parse().unwrap())).collect()
}

#[test]
fn idf_has_the_areas_volumes_and_pairs() {
    let result = write("export --exact", "out.idf", &house());
    let surface = |f: Vec<String>| Surface {
        zone: f[3].clone(),
        points: vertices(&f[11..]),
        behind: f[if f[5] == "Surface" { 6 } else { 5 }].clone(),
        name: f[0].clone(),
    };
    assert_is_house(&idf(result.text(), "BuildingSurface:Detailed").into_iter().map(surface).collect::<Vec<_>>());
    let openings = idf(result.text(), "FenestrationSurface:Detailed");
    all_near(&sorted(openings.iter().map(|fields| area(&vertices(&fields[9..])))), &[1.5, 1.8, 1.8], 0.001);
    all_near(&sorted(idf(result.text(), "Zone").iter().map(|zone| zone[8].parse().unwrap())), &result.volumes(), 1e-6);
    assert_eq!(idf(result.text(), "ZoneHVAC:IdealLoadsAirSystem").len(), 4);
    assert_eq!(result.summary["export"]["offset"], serde_json::json!([400_000.0, 5e6, 0.0]));

    let bare = write("export --geometry-only", "out.idf", &house());
    assert!(!bare.text().contains("ZoneHVAC") && !bare.text().contains("SizingPeriod"));
}

#[test]
fn hbjson_has_the_areas_volumes_and_pairs() {
    let model: Value = serde_json::from_slice(&write("export --exact", "out.hbjson", &house()).bytes).unwrap();
    let (mut surfaces, mut openings) = (Vec::new(), Vec::new());
    let points = |object: &Value| list(&object["geometry"]["boundary"]).iter().map(point).collect::<Vec<_>>();
    let text = |value: &Value| value.as_str().map(str::to_owned);
    for room in list(&model["rooms"]) {
        for face in list(&room["faces"]) {
            let condition = &face["boundary_condition"];
            let behind = text(&condition["boundary_condition_objects"][0]).or(text(&condition["type"])).unwrap();
            let behind = if condition["sun_exposure"] == false { "ground".into() } else { behind };
            let [zone, name] = [room, face].map(|object| text(&object["identifier"]).unwrap());
            surfaces.push(Surface { zone, points: points(face), behind, name });
            openings.extend(["apertures", "doors"].iter().filter_map(|key| face.get(key)).flat_map(list).map(points));
        }
    }
    assert_is_house(&surfaces);
    all_near(&sorted(openings.iter().map(|points| area(points))), &[1.5, 1.8, 1.8], 0.002);
}

#[test]
fn gbxml_closes_rooms_on_centre_lines_and_keeps_their_inner_faces() {
    let result = export("gbxml", &changed(two_rooms(), |b| _ = b.window(0, [0.5, 2.0], [-0.2, 0.0], [1.0, 2.0])));
    let document = roxmltree::Document::parse(result.text()).unwrap();
    fn within<'a>(node: roxmltree::Node<'a, 'a>, tag: &str) -> Vec<roxmltree::Node<'a, 'a>> {
        node.descendants().filter(|node| node.has_tag_name(tag)).collect()
    }
    let loops = |node| -> Vec<Vec<Point>> {
        let coordinates =
            |ring| within(ring, "Coordinate").iter().map(|x| x.text().unwrap().to_owned()).collect::<Vec<_>>();
        within(node, "PolyLoop").into_iter().map(|ring| vertices(&coordinates(ring))).collect()
    };
    let surfaces = within(document.root(), "Surface");
    assert_eq!((surfaces.len(), within(document.root(), "Space").len()), (11, 2));
    for space in within(document.root(), "Space") {
        near(loops(within(space, "ShellGeometry")[0]).iter().map(|ring| cone(ring)).sum(), 30.0, 1e-6);
        near(within(space, "SpaceBoundary").into_iter().map(|boundary| area(&loops(boundary)[0])).sum(), 59.0, 1e-6);
        let share = |&surface| {
            let side = within(surface, "AdjacentSpaceId")
                .iter()
                .position(|id| id.attribute("spaceIdRef") == space.attribute("id"))?;
            Some(cone(&loops(surface)[0]) * [1.0, -1.0][side])
        };
        near(surfaces.iter().filter_map(share).sum(), 4.1 * 3.0 * 2.5, 1e-6);
    }
    near(area(&loops(within(document.root(), "Opening")[0])[0]), 1.5, 1e-6);
}

#[test]
fn inp_is_in_feet_with_each_partition_once() {
    let result = export("inp", &changed(two_rooms(), |b| _ = b.window(0, [0.5, 2.0], [-0.2, 0.0], [1.0, 2.0])));
    let commands = |kind: &str| {
        result.text().split("..").filter(|text| text.contains(&format!("\" = {kind}\n"))).collect::<Vec<_>>()
    };
    let value = |command: &str, keyword: &str| {
        let line = command.lines().filter_map(|line| line.split_once('=')).find(|(key, _)| key.trim() == keyword)?;
        line.1.trim().parse::<f64>().ok()
    };
    let rectangles = |kind: &str| {
        sorted(commands(kind).iter().filter_map(|c| Some(value(c, "WIDTH")? * value(c, "HEIGHT")? * 0.3048 * 0.3048)))
    };
    all_near(&rectangles("EXTERIOR-WALL"), &[7.5, 7.5, 10.25, 10.25, 10.25, 10.25], 0.001);
    all_near(&[rectangles("INTERIOR-WALL"), rectangles("WINDOW")].concat(), &[7.5, 1.5], 0.001);
    all_near(&sorted(commands("SPACE").iter().filter_map(|space| value(space, "VOLUME"))), &[1059.44; 2], 0.01);
    assert!(commands("INTERIOR-WALL")[0].contains("NEXT-TO          = \"Space 2 Sp\""));
    assert_eq!(commands("UNDERGROUND-WALL").len(), 2);
}

#[test]
fn json_has_the_areas_volumes_pairs_and_connections() {
    let model = model("", &house());
    assert_eq!((&model["format"], &model["version"]), (&"ifc-bem".into(), &1.into()));
    let surface = |boundary: &Value| {
        let text = |key: &str| boundary[key].as_str().map(str::to_owned);
        let points =
            list(&boundary["rings"][0]).iter().map(point).map(|[x, y, z]| [x - 400_000.0, y - 5e6, z]).collect();
        let class =
            text("side").unwrap().replace("external", "outdoors").replace("earth", "ground").replace("2b", "adiabatic");
        Surface {
            zone: text("space").unwrap(),
            points,
            behind: text("partner").unwrap_or(class),
            name: text("global_id").unwrap(),
        }
    };
    assert_is_house(
        &list(&model["boundaries"]).iter().filter(|b| b["parent"].is_null()).map(surface).collect::<Vec<_>>(),
    );
    near(total(having(&model["connections"], "side", "internal"), "area"), 68.0, 1e-5);
}

#[test]
fn glb_has_the_areas_by_class() {
    let bytes = export("glb", &house()).bytes;
    let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap());
    assert_eq!((&bytes[..4], word(8) as usize), (&b"glTF"[..], bytes.len()));
    let binary = 28 + word(12) as usize;
    let gltf: Value = serde_json::from_slice(&bytes[20..binary - 8]).unwrap();
    let area_of = |class: &str| {
        let nodes = list(&gltf["nodes"]).iter().filter(|node| node["extras"]["class"] == class);
        let primitives = nodes.map(|node| &gltf["meshes"][number(&node["mesh"]) as usize]["primitives"][0]);
        let area = |primitive: &Value| {
            assert_eq!(gltf["materials"][number(&primitive["material"]) as usize]["name"], class);
            let accessor = &gltf["accessors"][number(&primitive["attributes"]["POSITION"]) as usize];
            let at =
                |i: usize| f64::from(f32::from_bits(word(binary + number(&accessor["byteOffset"]) as usize + 4 * i)));
            let points: Vec<Point> =
                (0..number(&accessor["count"]) as usize).map(|i| [0, 1, 2].map(|axis| at(3 * i + axis))).collect();
            points.chunks(3).map(area).sum::<f64>()
        };
        primitives.map(area).sum::<f64>()
    };
    all_near(&["external", "window", "internal", "door", "earth"].map(area_of), &[114.3, 1.5, 64.4, 3.6, 46.8], 0.001);
}

#[test]
fn layers_come_from_the_file_and_are_reversed_for_the_partner() {
    let building = changed(within([0.0, 4.0], [0.0, 6.2]), |b| {
        let wall = b.wall([0.0, 4.0], [3.0, 3.2], Z);
        b.products[wall].layers = vec![("Brick", 0.15, Some(0.5)), ("Mineral wool", 0.05, None)];
    });
    let result = write("export --exact", "out.idf", &building);
    let (constructions, surfaces) =
        (idf(result.text(), "Construction"), idf(result.text(), "BuildingSurface:Detailed"));
    let layers = |y: &str| {
        let surface = surfaces.iter().find(|fields| fields[5] == "Surface" && fields[12] == y).unwrap();
        constructions.iter().find(|fields| fields[0] == surface[2]).unwrap()[1..].to_vec()
    };
    // IDF lists layers from the far side.
    assert_eq!(layers("3.0"), ["Assumed 50 mm Mineral wool", "Assumed 150 mm Brick"]);
    assert_eq!(layers("3.2"), ["Assumed 150 mm Brick", "Assumed 50 mm Mineral wool"]);
    let conductivity =
        |name: &str| idf(result.text(), "Material").into_iter().find(|f| f[0].ends_with(name)).unwrap()[3].clone();
    assert_eq!(["Brick", "wool"].map(conductivity), ["0.5", "0.04"]);
    assert_eq!(result.summary["export"]["assumed_materials"], result.summary["export"]["materials"]);
}

#[test]
fn curtain_walls_and_free_windows_become_glazed_walls() {
    for (name, glazed) in [("curtain-wall", 20.0), ("unhosted-window", 10.0)] {
        let result = write("export --exact", "out.idf", &case(name));
        let windows = idf(result.text(), "FenestrationSurface:Detailed");
        let area: f64 = windows.iter().map(|fields| area(&vertices(&fields[9..]))).sum();
        assert!(area < glazed && area > 0.98 * glazed, "{name}: {area}");
        near(number(&result.summary["export"]["opening_area_changed"]), glazed - area, 1e-4);
    }
}

#[test]
fn air_boundaries_shades_and_true_north_reach_the_idf() {
    let building = changed(case("open-plan"), |b| _ = b.slab([0.0, 4.0], [-1.7, -0.2], [2.3, 2.5]));
    let result = export("idf", &building.to_ifc(&Style { north: 30.0, ..Style::default() }));
    assert_eq!(idf(result.text(), "Building")[0][1], "30.0");
    assert_eq!(idf(result.text(), "Construction:AirBoundary").len(), 1);
    near(idf(result.text(), "Shading:Building:Detailed").iter().map(|f| area(&vertices(&f[3..]))).sum(), 6.0, 1e-6);
}

#[test]
fn a_gross_area_space_is_no_second_zone() {
    let building =
        changed(case("loose-spaces"), |b| _ = b.space("Gross", rectangle([0.0, 8.2], [0.0, 3.0]), [0.0, 2.2]));
    let result = export("idf", &building);
    assert_eq!(idf(result.text(), "Zone").iter().map(|zone| &zone[0]).collect::<Vec<_>>(), ["West", "East"]);
    assert!(names(result.warnings("duplicate-space")[0], 9));
}

#[test]
fn a_space_within_a_room_is_no_zone_and_a_lesser_overlap_is_shared_out() {
    let nook = changed(case("loose-spaces"), |b| _ = b.space("Nook", rectangle([0.5, 1.5], [0.5, 1.5]), [0.0, 2.2]));
    assert!(names(export("idf", &nook).warnings("duplicate-space")[0], 9));
    let overlapping = changed(case("open-plan"), |b| reshape(b, 6, [0.0, 2.4], [0.0, 3.0], Z));
    let result = export("idf", &overlapping);
    assert!(result.volumes() == [15.0, 15.0] && names(result.warnings("reshaped-space")[0], 6));
}

#[test]
fn a_terrace_is_no_zone_and_the_wall_behind_it_is_outdoors() {
    let text =
        changed(hut(), |b| _ = b.space("Terrace", rectangle([0.0, 4.0], [-2.2, -0.2]), Z)).to_ifc(&Style::default());
    let result = export("idf", &crate::step::Step::new(&text).rooted(&global_id(6)).set(&text, 9, ".EXTERNAL."));
    let outdoors = idf(result.text(), "BuildingSurface:Detailed").into_iter().filter(|fields| fields[5] == "Outdoors");
    near(outdoors.map(|fields| area(&vertices(&fields[11..]))).sum(), 47.0, 1e-6);
    assert!(names(result.warnings("outdoor-space")[0], 6));
}

#[test]
fn the_u_value_of_a_roof_reaches_its_parts() {
    let mut building = hut();
    building.products[5].parent = Some(building.add("IFCROOF", ifc_bem_models::Body::None, None));
    let text = building.to_ifc(&Style::default());
    let more = format!(
        "#9000=IFCPROPERTYSINGLEVALUE('ThermalTransmittance',$,IFCTHERMALTRANSMITTANCEMEASURE(0.1),$);\n\
        #9001=IFCPROPERTYSET('3Set000000000000000001',$,'Pset_RoofCommon',$,(#9000));\n\
        #9002=IFCRELDEFINESBYPROPERTIES('3Set000000000000000002',$,$,$,({}),#9001);",
        crate::step::Step::new(&text).rooted(&global_id(6)).id
    );
    let materials = idf(export("idf", &extended(&text, &more)).text(), "Material");
    // Less the two surface films.
    near(sorted(materials.iter().map(|fields| fields[3].parse().unwrap()))[0], 0.2 / (10.0 - 0.14), 1e-5);
}

#[test]
fn a_plate_of_steel_is_no_window_and_a_hole_is_warned_of() {
    for (material, windows) in [("Steel", 0), ("Laminated glass", 1)] {
        let building =
            changed(hut(), |b| (b.products[5].class, b.products[5].layers) = ("IFCPLATE", vec![(material, 0.2, None)]));
        assert_eq!(idf(export("idf", &building).text(), "FenestrationSurface:Detailed").len(), windows);
    }
    let open = changed(hut(), |b| _ = b.opening(0, rectangle([1.0, 2.0], [-0.2, 0.0]), [1.0, 2.0]));
    assert!(names(export("idf", &open).warnings("open-space")[0], 6));
}

pub const ODD_NAME: &str = "a, b; \"c\" 'd' <e> & f! $ .. </script> 部屋";

/// Two spaces that share an awkward name.
pub fn oddly_named() -> Building {
    changed(case("open-plan"), |b| {
        b.name = ODD_NAME.into();
        b.products.iter_mut().for_each(|product| product.name = ODD_NAME.into());
    })
}

#[test]
fn names_stay_text_and_unique_and_lead_to_their_global_ids() {
    for extension in ["idf", "osm", "gbxml", "hbjson", "inp", "json", "glb"] {
        let bytes = export(extension, &oddly_named()).bytes;
        let text = String::from_utf8_lossy(&bytes);
        assert!((0..8).all(|product| text.contains(&global_id(product))), "{extension}");
        match extension {
            "idf" => {
                let zones = idf(&text, "Zone");
                assert!(
                    zones[0][0] != zones[1][0] && zones.iter().all(|zone| zone.len() == 10 && zone[0].contains("部屋"))
                );
            }
            "gbxml" => {
                let document = roxmltree::Document::parse(&text).unwrap();
                assert_eq!(
                    document.descendants().filter(|node| node.is_text() && node.text() == Some(ODD_NAME)).count(),
                    6
                );
            }
            "inp" => {
                let spaces: BTreeSet<&str> = text.lines().filter(|line| line.ends_with("= SPACE")).collect();
                assert!(
                    text.is_ascii() && spaces.len() == 2 && spaces.iter().all(|line| line.matches('"').count() == 2)
                );
            }
            "osm" => {
                let spaces = idf(&text, "OS:Space");
                assert!(spaces[0][1] != spaces[1][1] && spaces.iter().all(|own| own[1].starts_with("a&#44 b&#59")));
            }
            _ => assert!(text.contains(&Value::from(ODD_NAME).to_string()), "{extension}"),
        }
    }
}
