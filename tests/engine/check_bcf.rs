//! Findings as they go back to an architect: by name, and as BCF.

use std::io::{Cursor, Read};

use ifc_bem_models::{Building, global_id};
use roxmltree::{Document, Node};

use crate::{buildings::*, export::ODD_NAME, support::*};

/// Product 7 repeats the partition, which also makes ordinary joins with the outer walls.
fn doubled(name: &str) -> Building {
    changed(two_rooms(), |b| {
        reshape(b, 6, [4.0, 4.2], [-0.1, 3.1], Z);
        b.wall([4.1, 4.3], [0.0, 3.0], Z);
        b.products[7].name = name.into();
    })
}

/// The files of an archive whose names end so.
fn contents(archive: &[u8], ending: &str) -> Vec<Vec<u8>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
    let mut found = Vec::new();
    for i in 0..archive.len() {
        let (mut file, mut bytes) = (archive.by_index(i).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        found.extend(file.name_raw().ends_with(ending.as_bytes()).then_some(bytes));
    }
    found
}

fn files(archive: &[u8], ending: &str) -> Vec<String> {
    contents(archive, ending).into_iter().map(|bytes| String::from_utf8(bytes).unwrap()).collect()
}

fn tag<'a>(document: &'a Document, name: &str) -> Node<'a, 'a> {
    document.descendants().find(|node| node.has_tag_name(name)).unwrap()
}

#[test]
fn findings_name_things_as_people_do() {
    let folder = Folder::with(&doubled("Exterior 300"));
    let json = folder.engine("check in.ifc --json").json();
    let clash = having(&json["findings"], "kind", "clash")[0];
    let name = having(&clash["subjects"], "global_id", &global_id(7))[0]["name"].as_str().unwrap();
    let storey = model("", &doubled("Exterior 300"))["storeys"][0]["name"].clone();
    assert_eq!(name, format!("Wall 'Exterior 300', {}", storey.as_str().unwrap()));
    assert!(clash["message"].as_str().unwrap().starts_with("IfcWall"), "{clash}");
    let out = folder.engine("check in.ifc").out;
    assert!(out.contains(&format!("\n    {name} [{}]\n", global_id(7))) && !out.contains("IfcWall"), "{out}");
}

#[test]
fn each_fault_is_a_topic_with_its_elements_and_a_view_of_it() {
    let folder = Folder::with(&doubled(ODD_NAME));
    let json = folder.engine("check in.ifc --json --bcf out.bcf").json();
    let (archive, all) = (folder.read("out.bcf"), list(&json["findings"]));
    let faults: Vec<_> = all.iter().filter(|finding| finding["severity"] != "info").collect();
    let (markups, views) = (files(&archive, "/markup.bcf"), files(&archive, "/viewpoint.bcfv"));
    assert!(files(&archive, "bcf.version")[0].contains("VersionId=\"2.1\""));
    assert!(faults.len() < all.len() && [markups.len(), views.len()] == [faults.len(); 2]);

    let number_of = faults.iter().position(|finding| finding["kind"] == "clash").unwrap();
    let [markup, view] = [&markups, &views].map(|texts| Document::parse(&texts[number_of]).unwrap());
    assert!(tag(&markup, "Description").text().unwrap().contains(&format!("Wall '{ODD_NAME}'")));
    assert_eq!(tag(&markup, "Viewpoints").attribute("Guid"), view.root_element().attribute("Guid"));
    let selected: Vec<_> = view.descendants().filter_map(|node| node.attribute("IfcGuid")).collect();
    assert_eq!(selected, [global_id(6), global_id(7)]);
    let [eye, direction] = ["CameraViewPoint", "CameraDirection"]
        .map(|name| tag(&view, name).children().map(|x| x.text().unwrap().parse().unwrap()).collect::<Vec<f64>>());
    all_near(&[0, 1, 2].map(|i| eye[i] + 8.0 * direction[i]), &point(&faults[number_of]["position"]), 1e-4);

    let snapshots = contents(&archive, "/snapshot.png");
    assert!(snapshots.len() == faults.len() && tag(&markup, "Snapshot").text() == Some("snapshot.png"));
    // The two walls cover 0.94 m2 of a plan of 8 m in 180 rows, less what the ring hides. Their ink is the third.
    let mut picture = png::Decoder::new(Cursor::new(&snapshots[number_of])).read_info().unwrap();
    let mut pixels = vec![0; picture.output_buffer_size().unwrap()];
    picture.next_frame(&mut pixels).unwrap();
    let red = pixels.iter().filter(|&&byte| byte == 2).count();
    near(red as f64 * (8.0_f64 / 180.0).powi(2), 0.9, 0.12);

    folder.engine("check in.ifc --bcf again.bcf --threads 1");
    assert!(folder.read("again.bcf") == archive);
}

#[test]
fn bcf_replaces_no_input_and_takes_one() {
    let folder = Folder::with(&hut());
    folder.write("other.ifc", &hut());
    let lines = ["--bcf in.ifc", "--with other.ifc --bcf other.ifc", "--bcf no/out.bcf", "other.ifc --bcf out.bcf"];
    assert_eq!(lines.map(|line| folder.engine(&format!("check in.ifc {line}")).code), [1, 1, 1, 2]);
    assert_eq!(folder.names(), ["in.ifc", "other.ifc"]);
    assert!(folder.read("in.ifc") == hut().bytes() && folder.read("other.ifc") == hut().bytes());
}
