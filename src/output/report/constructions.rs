//! The constructions with their layers, and where each value is from.

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::{
    api::finding::rounded,
    output::results::zone_model::u_value,
    rules::{
        films::Films,
        library::{self, Material},
    },
    stages::energy::{Condition, EnergyModel},
};

/// One construction has an entry for each U-value that its films give it.
#[derive(Default)]
pub struct Constructions {
    pub list: Vec<Construction>,
    numbers: FxHashMap<(usize, Films), usize>,
}

#[derive(Serialize)]
pub struct Construction {
    name: String,
    /// Its own number, or that of the entry which it is the other side of.
    front: usize,
    /// None for an air boundary.
    u_value: Option<f64>,
    solar_gain: Option<f64>,
    is_gain_assumed: bool,
    /// That of its U-value.
    source: &'static str,
    /// From the room outward.
    layers: Vec<Layer>,
    /// The net area, and the W/K in the envelope. The front has those of both sides, with a partition counted once.
    area: f64,
    heat_loss: f64,
}

#[derive(Serialize)]
struct Layer {
    name: String,
    thickness: f64,
    conductivity: f64,
    density: Option<f64>,
    is_mass_assumed: bool,
    /// That of its conductivity.
    source: &'static str,
}

impl Constructions {
    pub fn new(model: &EnergyModel) -> Self {
        let titles = model.library.titles();
        let mut all = Self::default();
        for (id, surface) in model.surfaces.iter_enumerated() {
            let sides = if matches!(surface.condition, Condition::Twin(_)) { 2.0 } else { 1.0 };
            let openings = surface.openings.iter().map(|opening| (opening.construction, opening.area()));
            for (construction, area) in [(surface.construction, surface.net_area())].into_iter().chain(openings) {
                let number = all.add(model, &titles, construction, surface.films);
                let front = all.list[number].front;
                all.list[front].area += area / sides;
                all.list[front].heat_loss += model.envelope_loss(id, construction, area).unwrap_or(0.0);
            }
        }
        for construction in &mut all.list {
            construction.area = rounded(construction.area);
            construction.heat_loss = rounded(construction.heat_loss);
        }
        all
    }

    /// The entry of a construction in a surface that has these films.
    pub fn number(&self, model: &EnergyModel, construction: usize, films: Films) -> Option<usize> {
        self.numbers.get(&(construction, model.library.films(construction, films))).copied()
    }

    fn add(&mut self, model: &EnergyModel, titles: &[String], construction: usize, films: Films) -> usize {
        if let Some(known) = self.number(model, construction, films) {
            return known;
        }
        let library = &model.library;
        let front = library.front(construction);
        let front = if front == construction { self.list.len() } else { self.add(model, titles, front, films) };
        let (solar_gain, is_gain_assumed) = match library.constructions[construction] {
            library::Construction::Glazing { solar_gain, is_assumed, .. } => (Some(solar_gain), is_assumed),
            _ => (None, false),
        };
        self.numbers.insert((construction, library.films(construction, films)), self.list.len());
        self.list.push(Construction {
            name: titles[construction].clone(),
            front,
            u_value: u_value(model, construction, films),
            solar_gain,
            is_gain_assumed,
            source: library.source(construction).name(),
            layers: library.layers(construction).rev().map(layer).collect(),
            area: 0.0,
            heat_loss: 0.0,
        });
        self.list.len() - 1
    }
}

fn layer(material: &Material) -> Layer {
    Layer {
        name: material.name.clone(),
        thickness: material.thickness,
        conductivity: rounded(material.conductivity()),
        density: material.mass.map(|[density, _]| density),
        is_mass_assumed: material.is_assumed && material.mass.is_some(),
        source: material.source.name(),
    }
}
