//! Glass, ground, neighbours, materials and uses, where a product's class or one word would mislead.

use ifc_bem_models::{Body, Building, Layer, Style, global_id, polygon, rectangle};
use serde_json::Value;

use crate::{
    account::account,
    buildings::*,
    situations::{glass, uses, with_property},
    step::Step,
    support::*,
};

const GLASS: Layer = ("Glass", 0.03, None);

fn surfaces(input: &(impl Input + ?Sized), side: &str) -> Vec<Value> {
    having(&model("", input)["zone_model"]["surfaces"], "side", side).into_iter().cloned().collect()
}

fn area(input: &(impl Input + ?Sized), side: &str) -> f64 {
    total(&surfaces(input, side), "area")
}

pub fn south_u(input: &(impl Input + ?Sized)) -> f64 {
    number(&surfaces(input, "external").iter().find(|surface| surface["name"] == "south wall").unwrap()["u_value"])
}

/// Boxes as the items of one body, each with a transparency if it is to have a style. `more` may refer to the
/// product's definition as `@definition`, and to a representation of each box alone as `@box0`, `@box1`.
pub fn with_boxes(text: &str, product: usize, boxes: &[([[f64; 2]; 3], Option<f64>)], more: &str) -> String {
    let base = 10_000 + 1000 * product;
    let mut records = String::new();
    let mut more = more.replace("@definition", &format!("#{base}"));
    let mut items = Vec::new();
    for (i, ([x, y, z], transparency)) in boxes.iter().enumerate() {
        let [point, axes, block, colour, shading, style, styled, alone] =
            [2, 3, 4, 5, 6, 7, 8, 9].map(|n| base + 10 * i + n);
        let size = [x, y, z].map(|[low, high]| format!("{:?}", high - low)).join(",");
        records += &format!("#{point}=IFCCARTESIANPOINT(({:?},{:?},{:?}));\n", x[0], y[0], z[0]);
        records += &format!("#{axes}=IFCAXIS2PLACEMENT3D(#{point},$,$);\n#{block}=IFCBLOCK(#{axes},{size});\n");
        records += &format!("#{alone}=IFCSHAPEREPRESENTATION(#1,'Body','CSG',(#{block}));\n");
        if let Some(transparency) = transparency {
            records += &format!("#{colour}=IFCCOLOURRGB($,0.5,0.5,0.5);\n");
            records += &format!("#{shading}=IFCSURFACESTYLESHADING(#{colour},{transparency:?});\n");
            records += &format!("#{style}=IFCSURFACESTYLE($,.BOTH.,(#{shading}));\n");
            records += &format!("#{styled}=IFCSTYLEDITEM(#{block},(#{style}),$);\n");
        }
        more = more.replace(&format!("@box{i}"), &format!("#{alone}"));
        items.push(format!("#{block}"));
    }
    records += &format!("#{}=IFCSHAPEREPRESENTATION(#1,'Body','CSG',({}));\n", base + 1, items.join(","));
    records += &format!("#{base}=IFCPRODUCTDEFINITIONSHAPE($,$,(#{}));\n{more}", base + 1);
    let line = text.lines().find(|line| line.contains(&global_id(product))).unwrap();
    let mut fields: Vec<String> = line.split(',').map(String::from).collect();
    fields[6] = format!("#{base}");
    extended(&edited(text, line, &fields.join(",")), &records)
}

pub fn text(building: &Building) -> String {
    building.to_ifc(&Style::default())
}

#[test]
fn a_wall_of_glass_is_glazing_and_the_summary_says_why() {
    let building = changed(hut(), |b| b.products[0].layers = vec![GLASS]);
    near(glass(&building), 10.0, 0.1);
    let decisions = run("enrich", &building).summary["decisions"].clone();
    assert_eq!((&decisions[0]["rule"], &decisions[0]["evidence"]), (&"is made of glass".into(), &"Glass".into()));
    assert_eq!(glass(&changed(hut(), |b| b.products[0].layers = vec![("Fiberglass", 0.2, None)])), 0.0);
}

#[test]
fn a_transparent_wall_is_glass_only_if_it_is_thin() {
    let wall = |thickness: f64| with_boxes(&text(&hut()), 0, &[([[-0.2, 4.2], [-thickness, 0.0], Z], Some(0.7))], "");
    near(glass(&wall(0.04)), 10.0, 0.1);
    assert_eq!(glass(&wall(0.2)), 0.0);
}

#[test]
fn the_glass_of_a_door_is_read_from_its_solids_its_material_or_its_name() {
    let building = changed(hut(), |b| _ = b.door(0, [1.0, 2.0], [-0.2, 0.0], [0.0, 2.0]));
    let leaf = ([[1.0, 2.0], [-0.1, -0.05], [0.0, 1.2]], Some(0.0));
    let panes = [-0.1, -0.06].map(|y| ([[1.0, 2.0], [y, y + 0.004], [1.2, 2.0]], Some(0.8)));
    near(glass(&with_boxes(&text(&building), 7, &[leaf, panes[0], panes[1]], "")), 0.8, 0.01);
    near(glass(&changed(building.clone(), |b| b.products[7].layers = vec![GLASS])), 1.8, 0.01);
    let named = changed(building, |b| b.products[7].name = "Terrassentür".into());
    near(glass(&named), 1.4, 0.01);
    assert_eq!(account("", &named)["doubts"][0]["kind"], "guessed-glass");
}

#[test]
fn a_curtain_wall_of_opaque_layers_is_a_wall_with_them() {
    let building = changed(hut(), |b| {
        b.products[0].class = "IFCCURTAINWALL";
        b.products[0].layers = vec![("Steel", 0.001, None), ("Core", 0.198, Some(0.04)), ("Steel", 0.001, None)];
    });
    assert_eq!(glass(&building), 0.0);
    near(south_u(&building), 1.0 / (0.17 + 0.198 / 0.04), 0.001);
}

#[test]
fn a_panel_is_opaque_by_its_class_or_beside_a_transparent_one() {
    let facade = |class: &'static str| {
        changed(hut(), |b| {
            b.products[0].class = "IFCCURTAINWALL";
            b.products[0].body = Body::None;
            b.add(class, Body::Prism(rectangle([-0.2, 4.2], [-0.04, 0.0]), [0.0, 1.0]), Some(0));
            b.add("IFCPLATE", Body::Prism(rectangle([-0.2, 4.2], [-0.04, 0.0]), [1.0, 2.5]), Some(0));
        })
    };
    near(glass(&facade("IFCWALL")), 6.0, 0.1);
    let styled = |upper: f64| {
        let lower =
            with_boxes(&text(&facade("IFCPLATE")), 6, &[([[-0.2, 4.2], [-0.04, 0.0], [0.0, 1.0]], Some(0.0))], "");
        with_boxes(&lower, 7, &[([[-0.2, 4.2], [-0.04, 0.0], [1.0, 2.5]], Some(upper))], "")
    };
    near(glass(&styled(0.8)), 6.0, 0.1);
    near(glass(&styled(0.0)), 10.0, 0.1);
}

#[test]
fn a_window_has_the_area_of_its_hole_without_niches_and_splays() {
    let building = changed(hut(), |b| _ = b.window(0, [1.0, 2.0], [-0.2, 0.0], [1.0, 2.0]));
    let niche = [([[1.0, 2.0], [-0.3, 0.1], [1.0, 2.0]], None), ([[1.0, 2.0], [-0.1, 0.1], [0.0, 1.0]], None)];
    near(glass(&with_boxes(&text(&building), 6, &niche, "")), 1.0, 0.01);
    let splay = polygon(&[[1.0, -0.2], [2.0, -0.2], [2.3, 0.0], [0.7, 0.0]]);
    near(glass(&changed(building, |b| b.products[6].body = Body::Prism(splay, [1.0, 2.0]))), 1.0, 0.01);
}

#[test]
fn a_window_goes_on_through_the_next_storey_and_round_a_corner() {
    let tall = changed(case("overhang"), |b| _ = b.window(0, [1.0, 2.0], [-0.2, 0.0], [1.0, 4.7]));
    near(glass(&tall), 1.5 + 2.0, 0.01);
    let corner = polygon(&[[3.0, -0.2], [4.2, -0.2], [4.2, 1.0], [4.0, 1.0], [4.0, 0.0], [3.0, 0.0]]);
    near(glass(&changed(hut(), |b| _ = b.filled("IFCWINDOW", 0, corner, [1.0, 2.0]))), 2.0, 0.01);
}

#[test]
fn a_window_made_of_windows_is_one() {
    let building = changed(hut(), |b| {
        let whole = b.window(0, [1.0, 3.0], [-0.2, 0.0], [1.0, 2.0]);
        for x in [[1.05, 2.0], [2.0, 2.95]] {
            b.add("IFCWINDOW", Body::Prism(rectangle(x, [-0.12, -0.08]), [1.05, 1.95]), Some(whole));
        }
    });
    assert_eq!(run("enrich", &building).summary["boundaries"]["window"]["count"], 1);
    near(glass(&building), 2.0, 0.01);
}

#[test]
fn a_skylight_over_a_shallow_well_stays_in_the_roof() {
    let building = changed(hut(), |b| {
        b.window(5, [1.0, 2.0], [1.0, 2.0], [2.5, 2.7]);
        let ceiling = b.prism("IFCCOVERING", rectangle([0.0, 4.0], [0.0, 3.0]), [2.2, 2.25]);
        b.opening(ceiling, rectangle([1.0, 2.0], [1.0, 2.0]), [2.2, 2.25]);
        b.walls([1.0, 2.0], [1.0, 2.0], [2.25, 2.5]);
    });
    let glazed: Vec<Value> =
        surfaces(&building, "external").into_iter().filter(|own| !list(&own["openings"]).is_empty()).collect();
    assert!(glazed.len() == 1 && glazed[0]["tilt"] == "ceiling", "{glazed:?}");
}

#[test]
fn a_window_whose_opening_misses_its_wall_fills_the_one_that_it_stands_in() {
    let building = changed(hut(), |b| {
        b.window(1, [1.0, 2.0], [-0.2, 0.0], [1.0, 2.0]);
        b.opening(0, rectangle([1.0, 2.0], [-1.5, 1.5]), [1.0, 2.0]);
    });
    near(glass(&building), 1.0, 0.01);
}

#[test]
fn a_slab_in_the_hole_of_another_is_floor() {
    let building = changed(case("overhang"), |b| {
        b.opening(5, rectangle([1.0, 3.0], [1.0, 2.0]), [2.5, 2.7]);
        b.slab([1.0, 3.0], [1.0, 2.0], [2.5, 2.7]);
    });
    assert_eq!(uses("enrich", &building), ["room 12", "room 18"]);
}

#[test]
fn earth_lies_under_a_raft_of_any_thickness() {
    for depth in [1.5, 4.0] {
        near(area(&changed(hut(), |b| reshape(b, 4, [-0.2, 4.2], [-0.2, 3.2], [-depth, 0.0])), "earth"), 12.0, 1e-6);
    }
}

#[test]
fn soil_on_a_roof_buries_nothing_and_fill_under_a_slab_is_earth() {
    let planted = changed(hut(), |b| b.terrain = Body::Prism(rectangle([-0.2, 4.2], [-0.2, 3.2]), [2.7, 3.0]));
    near(area(&planted, "earth"), 12.0, 1e-6);
    let raised = changed(Building::new("Case"), |b| {
        b.shell([0.0, 4.0], [0.0, 3.0], [2.0, 4.5]);
        b.wall([8.0, 8.2], [0.0, 3.0], [0.0, 2.0]);
        b.prism("IFCEARTHWORKSFILL", rectangle([-0.2, 4.2], [-0.2, 3.2]), [0.0, 1.8]);
    });
    near(area(&text(&raised), "earth"), 12.0, 1e-6);
    assert_eq!(having(&model("--ground-level 0", &raised)["zone_model"]["surfaces"], "side", "earth").len(), 1);
}

#[test]
fn a_slab_that_is_the_terrain_buries_the_walls_in_it() {
    let building = changed(hut(), |b| {
        let land = b.slab([-9.0, 13.0], [-9.0, 12.0], [-1.0, 1.0]);
        b.products[land].name = "Gelände".into();
    });
    near(area(&building, "earth"), 12.0 + 14.0, 1e-6);
}

#[test]
fn only_a_block_of_the_size_of_a_building_is_a_neighbour() {
    let linked = |x: [f64; 2], z: [f64; 2]| {
        let building = changed(hut(), |b| _ = b.prism("IFCBUILDINGELEMENTPROXY", rectangle(x, [0.0, 3.0]), z));
        let text = text(&building);
        let id = Step::new(&text).rooted(&global_id(6)).id.clone();
        let records = format!(
            "#9000=IFCBUILDING('3Link00000000000000001',$,'Link',$,$,$,$,$,.ELEMENT.,$,$,$);\n\
            #9001=IFCRELCONTAINEDINSPATIALSTRUCTURE('3Link00000000000000002',$,$,$,({id}),#9000);"
        );
        area(&extended(&text, &records), "2b")
    };
    let [house, panel, cupboard] = [([4.2, 10.0], [0.0, 6.0]), ([4.2, 4.4], Z), ([3.4, 4.0], [0.0, 2.0])];
    assert_eq!([house, panel, cupboard].map(|(x, z)| linked(x, z)), [7.5, 0.0, 0.0]);
}

#[test]
fn what_is_to_be_demolished_is_gone_however_that_is_said() {
    let rooms = |name: &str, value: &str| uses("enrich", &with_property(&two_rooms(), 6, name, value)).len();
    assert_eq!(rooms("Umbau-Status", "IFCLABEL('Abbruch')"), 1);
    assert_eq!(rooms("Statut", "IFCTEXT('A DEMOLIR')"), 1);
    assert_eq!(rooms("Demolished", "IFCBOOLEAN(.T.)"), 1);
    assert_eq!(rooms("Status", "IFCLABEL('Not demolished')"), 2);
    assert_eq!(rooms("Stift Abbruch", "IFCLABEL('Schwarz')"), 2);
    assert_eq!(rooms("Phase Demolished", "IFCLABEL('None')"), 2);
    let listed = with_property(&two_rooms(), 6, "Status", "(IFCLABEL('EXISTING'),IFCLABEL('DEMOLISH'))");
    assert_eq!(uses("enrich", &edited(&listed, "IFCPROPERTYSINGLEVALUE", "IFCPROPERTYENUMERATEDVALUE")).len(), 1);
}

#[test]
fn a_category_counts_before_a_name_and_an_unknown_name_is_a_finding() {
    let text = text(&changed(hut(), |b| b.products[0].layers = vec![("FB 35", 0.2, None)]));
    let export = write("export", "out.idf", &text);
    near(number(&export.warnings("unknown-material")[0]["size"]), 10.0 / (0.17 + 0.2 / 0.8), 0.01);
    near(south_u(&edited(&text, "'FB 35',$,$", "'FB 35',$,'Insulation'")), 1.0 / (0.17 + 5.0), 0.001);
}

#[test]
fn parts_have_their_share_of_the_layers_of_their_whole() {
    for bounds in [&[-0.2, 0.0][..], &[-0.2, -0.15, 0.0]] {
        let building = changed(hut(), |b| {
            b.products[0].body = Body::None;
            b.products[0].layers = vec![("A", 0.1, Some(0.04)), ("B", 0.1, Some(1.0))];
            for y in bounds.windows(2) {
                b.add("IFCBUILDINGELEMENTPART", Body::Prism(rectangle([-0.2, 4.2], [y[0], y[1]]), Z), Some(0));
            }
        });
        near(south_u(&building), 1.0 / (0.17 + 2.5 + 0.1), 0.002);
    }
}

#[test]
fn layers_that_are_drawn_as_solids_are_as_thick_as_those() {
    let text = text(&hut());
    let id = Step::new(&text).rooted(&global_id(0)).id.clone();
    let records = format!(
        "#9000=IFCMATERIAL('Wool',$,$);\n#9001=IFCMATERIALCONSTITUENT('Core',$,#9000,$,$);\n\
        #9002=IFCMATERIAL('Brick',$,$);\n#9003=IFCMATERIALCONSTITUENT('Face',$,#9002,$,$);\n\
        #9004=IFCMATERIALCONSTITUENTSET($,$,(#9001,#9003));\n\
        #9005=IFCRELASSOCIATESMATERIAL('3Made00000000000000001',$,$,$,({id}),#9004);\n\
        #9006=IFCSHAPEASPECT((@box0),'Face',$,.T.,@definition);\n#9007=IFCSHAPEASPECT((@box1),'Core',$,.T.,@definition);"
    );
    let solids = [[-0.2, -0.16], [-0.16, 0.0]].map(|y| ([[-0.2, 4.2], y, Z], None));
    near(south_u(&with_boxes(&text, 0, &solids, &records)), 1.0 / (0.17 + 0.04 / 0.8 + 4.0), 0.001);
}

#[test]
fn a_u_value_that_the_file_gives_is_not_assumed() {
    let building =
        changed(hut(), |b| b.products.iter_mut().for_each(|own| own.properties = vec![("ThermalTransmittance", 0.3)]));
    assert_eq!(write("export", "out.idf", &building).summary["export"]["envelope"]["assumed_share"], 0.0);
}

#[test]
fn no_single_word_removes_a_room_or_cools_it() {
    let use_of = |name: &str| {
        let building = changed(two_rooms(), |b| _ = b.space(name, rectangle([0.0, 4.0], [0.0, 3.0]), Z));
        having(&run("enrich", &building).summary["spaces"], "name", name)[0]["use"].as_str().unwrap().to_owned()
    };
    for name in ["Zimmer gross", "Parking attendant's office", "Terrassenzimmer", "BGF", "Shaft room"] {
        assert_eq!(use_of(name), "room", "{name}");
    }
    for name in ["Car park", "Autorimessa", "Bedroom (unheated)", "Tiefgarage", "地下车库"] {
        assert_eq!(use_of(name), "unheated", "{name}");
    }
    assert_eq!(use_of("Installationsschacht"), "void");
}

#[test]
fn a_room_is_named_as_it_is_printed_and_a_miss_is_a_warning() {
    let text = text(&changed(two_rooms(), |b| _ = b.space("3", rectangle([0.0, 4.0], [0.0, 3.0]), Z)));
    let folder = Folder::with(&edited(&text, "$,.ELEMENT.,.INTERNAL.", "'Bad',.ELEMENT.,.INTERNAL."));
    let export = |flags: [&str; 2]| {
        Ended::from(
            folder.command(ENGINE).args(["export", "in.ifc", "-o", "a.idf", "--json"]).args(flags).output().unwrap(),
        )
        .json()
    };
    assert_eq!(export(["--unheated", "3 Bad"])["export"]["account"]["floor"]["unheated"], 12.0);
    let message = |flags| having(&export(flags)["warnings"], "kind", "option")[0]["message"].to_string();
    assert!(message(["--unheated", "3 Bath"]).contains("the nearest are \\\"3 Bad\\\""));
    assert!(message(["--zones", "group"]).contains("no IfcZone"));
}
