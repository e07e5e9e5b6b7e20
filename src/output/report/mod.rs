//! One self-contained page, on which a modeller decides whether to trust the model. This module gathers its data;
//! `page/` has what runs in the browser, and `page/types.d.ts` is the same data as the scripts see it.

mod constructions;
mod envelope;
mod fabric;
mod groups;
mod inputs;
mod lines;
mod mesh;
pub mod page;
mod pieces;
mod rooms;

use std::{collections::BTreeMap, io};

use ifc_bem_algorithms::ids::ProductId;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use crate::{
    Decision, ExportSummary, Finding, Simulation, Summary, Zone, ZoneModel,
    ifc::read::Design,
    input::project::Resolved,
    output::{drawing::COLOURS, export::Provenance},
    rules::{names::Names, site::Known},
    stages::{boundaries::Bounded, energy::EnergyModel},
};
use pieces::Piece;

/// What the page is made from.
pub struct Report<'a> {
    pub bounded: Bounded<'a>,
    pub model: EnergyModel<'a>,
    pub summary: Summary,
    pub findings: Vec<Finding>,
    pub simulations: &'a [Simulation],
    pub provenance: Provenance,
    pub options: &'a Resolved,
}

#[derive(Serialize)]
struct Data<'a> {
    version: &'static str,
    /// The name of the file, or else of its project.
    title: &'a str,
    schema: &'a str,
    inputs: inputs::Inputs<'a>,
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
    pieces: Pieces,
    drawn: Option<Drawn>,
}

/// What only another run changes. A live page that has it is not sent it again.
#[derive(Serialize)]
struct Drawn {
    boundaries: Vec<Piece>,
    fabric: Vec<Piece>,
    leaks: Vec<i64>,
    isolated: Vec<i64>,
}

#[derive(Serialize)]
struct Pieces {
    zones: Vec<Piece>,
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
    class: String,
    r#type: Option<&'a str>,
    storey: Option<&'a str>,
}

impl Report<'_> {
    pub fn write(&self, out: &mut dyn io::Write) -> io::Result<()> {
        let data = self.data(true)?;
        page::Page::report(self.title(), data.get()).write(out)
    }

    fn title(&self) -> &str {
        self.provenance.input.as_deref().or(self.model.design.project.name.as_deref()).unwrap_or("Building")
    }

    /// As JSON.
    pub fn data(&self, has_drawn: bool) -> serde_json::Result<Box<RawValue>> {
        let Self { model, summary, .. } = self;
        let design = model.design;
        let published = ZoneModel::new(model);
        let constructions = constructions::Constructions::new(model);
        let pieces =
            Pieces { zones: pieces::of_zones(model, &constructions), left_out: pieces::of_spaces_left_out(model) };
        let drawn = has_drawn.then(|| drawn(self.bounded));
        let account = &model.summary.account;
        let storeys = design.project.storeys.iter();
        to_raw_value(&Data {
            version: env!("CARGO_PKG_VERSION"),
            title: self.title(),
            schema: &summary.schema,
            inputs: inputs::Inputs::new(&self.provenance, self.options),
            site: site(model, summary),
            export: model.summary,
            doubts: account.doubts.iter().map(groups::Entry::of_doubt).collect(),
            findings: groups::groups(&self.findings),
            decisions: &summary.decisions,
            simulations: self.simulations,
            envelope: envelope::envelope(model),
            storeys: storeys.map(|storey| Storey { name: storey.item.name.as_deref(), level: storey.level }).collect(),
            spaces: rooms::spaces(model, &published.zones),
            zones: &published.zones,
            constructions: constructions.list,
            elements: elements(design, &pieces, drawn.as_ref()),
            colours: &COLOURS,
            junctions: lines::junctions(model, &published.junctions),
            pieces,
            drawn,
        })
    }
}

fn drawn(bounded: Bounded) -> Drawn {
    Drawn {
        boundaries: pieces::of_boundaries(bounded),
        fabric: fabric::pieces(&bounded.faceted.design, &bounded.faceted.building),
        leaks: lines::leak_edges(bounded),
        isolated: lines::isolated_edges(bounded),
    }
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

fn elements<'a>(design: &'a Design, pieces: &Pieces, drawn: Option<&Drawn>) -> BTreeMap<usize, Element<'a>> {
    let names = Names::new(design);
    let mut elements = BTreeMap::new();
    let as_drawn = drawn.into_iter().flat_map(|drawn| drawn.boundaries.iter().chain(&drawn.fabric));
    for piece in pieces.zones.iter().chain(as_drawn) {
        for number in piece.element.into_iter().chain(piece.whole) {
            let item = &design.items[ProductId::new(number)];
            elements.entry(number).or_insert_with(|| Element {
                name: names.item(item),
                global_id: &item.global_id,
                class: item.class(),
                r#type: design.materials.type_name(item),
                storey: names.storey(item).and_then(|storey| storey.name.as_deref()),
            });
        }
    }
    elements
}
