//! One self-contained page, on which a modeller decides whether to trust the model. This module gathers its data;
//! `page/` has what runs in the browser, and `page/types.d.ts` is the same data as the scripts see it.

mod constructions;
mod envelope;
mod fabric;
mod groups;
mod lines;
mod mesh;
mod page;
mod pieces;
mod rooms;

use std::{collections::BTreeMap, io};

use ifc_bem_algorithms::ids::ProductId;
use serde::Serialize;

use crate::{
    Decision, ExportSummary, Finding, Simulation, Summary, Zone, ZoneModel,
    ifc::read::Design,
    output::drawing::COLOURS,
    rules::{names::Names, site::Known},
    stages::{boundaries::Bounded, energy::EnergyModel},
};
use pieces::Piece;

#[derive(Serialize)]
struct Data<'a> {
    version: &'static str,
    schema: &'a str,
    site: Site<'a>,
    export: &'a ExportSummary,
    doubts: Vec<groups::Entry<'a>>,
    findings: Vec<groups::Group<'a>>,
    decisions: &'a [Decision],
    simulations: &'a [Simulation],
    envelope: Vec<envelope::Row>,
    storeys: Vec<Storey<'a>>,
    spaces: Vec<rooms::Space<'a>>,
    zones: &'a [Zone],
    constructions: Vec<constructions::Construction>,
    /// Those that a piece names, by their numbers.
    elements: BTreeMap<usize, Element<'a>>,
    colours: &'static [(&'static str, u32)],
    junctions: Vec<lines::Junction>,
    leaks: Vec<i64>,
    isolated: Vec<i64>,
    pieces: Pieces,
}

#[derive(Serialize)]
struct Pieces {
    zones: Vec<Piece>,
    boundaries: Vec<Piece>,
    fabric: Vec<Piece>,
    /// The spaces that have no faces in the zone model.
    left_out: Vec<Piece>,
}

#[derive(Serialize)]
struct Site<'a> {
    /// The project coordinates of the pieces' zero.
    origin: [f64; 3],
    north: f64,
    ground_rule: Option<&'static str>,
    ground_level: Option<f64>,
    /// `weather`, `file` or `assumed`.
    source: &'static str,
    name: &'a str,
    latitude: f64,
    longitude: f64,
    elevation: f64,
}

#[derive(Serialize)]
struct Storey<'a> {
    name: Option<&'a str>,
    level: f64,
}

#[derive(Serialize)]
struct Element<'a> {
    name: String,
    global_id: &'a str,
}

pub fn write(
    bounded: Bounded,
    model: &EnergyModel,
    summary: &Summary,
    findings: &[Finding],
    simulations: &[Simulation],
    out: &mut dyn io::Write,
) -> io::Result<()> {
    let design = model.design;
    let published = ZoneModel::new(model);
    let constructions = constructions::Constructions::new(model);
    let pieces = Pieces {
        zones: pieces::of_zones(model, &constructions),
        boundaries: pieces::of_boundaries(bounded),
        fabric: fabric::pieces(design, &bounded.faceted.building),
        left_out: pieces::of_spaces_left_out(model),
    };
    let storeys = design.project.storeys.iter();
    let data = Data {
        version: env!("CARGO_PKG_VERSION"),
        schema: &summary.schema,
        site: site(model, summary),
        export: model.summary,
        doubts: model.summary.account.doubts.iter().map(groups::Entry::of_doubt).collect(),
        findings: groups::groups(findings),
        decisions: &summary.decisions,
        simulations,
        envelope: envelope::envelope(model),
        storeys: storeys.map(|storey| Storey { name: storey.item.name.as_deref(), level: storey.level }).collect(),
        spaces: rooms::spaces(model, &published.zones),
        zones: &published.zones,
        constructions: constructions.list,
        elements: elements(design, &pieces),
        colours: &COLOURS,
        junctions: lines::junctions(model, &published.junctions),
        leaks: lines::leak_edges(bounded),
        isolated: lines::isolated_edges(bounded),
        pieces,
    };
    page::write(design.project.name.as_deref().unwrap_or("Building"), &serde_json::to_string(&data)?, out)
}

fn site<'a>(model: &'a EnergyModel, summary: &Summary) -> Site<'a> {
    let place = &model.site.place;
    Site {
        origin: model.design.origin.into(),
        north: model.compass.north,
        ground_rule: summary.ground_rule,
        ground_level: summary.ground_level,
        source: match model.site.known {
            Known::Weather => "weather",
            Known::Place => "file",
            Known::Nothing => "assumed",
        },
        name: &place.name,
        latitude: place.latitude,
        longitude: place.longitude,
        elevation: place.elevation,
    }
}

fn elements<'a>(design: &'a Design, pieces: &Pieces) -> BTreeMap<usize, Element<'a>> {
    let names = Names::new(design);
    let mut elements = BTreeMap::new();
    for piece in pieces.zones.iter().chain(&pieces.boundaries).chain(&pieces.fabric) {
        for number in piece.element.into_iter().chain(piece.whole) {
            let item = &design.items[ProductId::new(number)];
            elements.entry(number).or_insert_with(|| Element { name: names.item(item), global_id: &item.global_id });
        }
    }
    elements
}
