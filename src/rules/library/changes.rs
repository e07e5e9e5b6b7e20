//! New constructions from those that a library has: with insulation, with another U-value, or with soil behind them.

use super::{Construction, Library, MOST_LAYERS, Material, Part, joined_down_to, rounded};
use crate::{
    input::{table::Source, vocabulary::Substance},
    rules::{defaults, films::Films, soil},
};

/// ISO 13370 has a simulation keep this much of the soil, in metres.
const SOIL: f64 = 0.5;
/// The least that is kept behind a wall that is hardly buried.
const LEAST_SOIL: f64 = 0.02;
/// Fabric with this many times the resistance of its soil is insulated from it.
const INSULATED: f64 = 10.0;
/// The virtual layer has no mass, so this thickness is only for show.
const VIRTUAL: f64 = 0.1;
/// A smaller resistance is not worth a layer, in m2 K/W.
const NEGLIGIBLE: f64 = 0.002;

impl Library {
    /// From the zone outward.
    fn outward(&self, number: usize) -> Vec<Material> {
        self.layers(number).rev().cloned().collect()
    }

    /// Its name, with a word on how it was changed.
    fn renamed(&self, number: usize, change: &str) -> String {
        format!("{} {change}", self.stem(number))
    }

    /// With a U-value that includes the films. Insulation is added on the far side; if it has too much resistance
    /// already, all its layers conduct more. Either way it keeps its mass. Glazing keeps its solar gain.
    pub fn with_u_value(&mut self, number: usize, u_value: f64, films: Films, source: Source) -> usize {
        match self.constructions[number] {
            Construction::Air => return number,
            Construction::Glazing { solar_gain, is_assumed, .. } => {
                let name = format!("Glazing U {u_value:.2} g {solar_gain:.2} ({})", source.name());
                return self
                    .add(&name, Construction::Glazing { u_value: rounded(u_value), solar_gain, is_assumed, source });
            }
            Construction::Opaque(_) => {}
        }
        let mut layers = self.outward(number);
        let drawn = self.resistance(number);
        let is_added = films.layers_for(u_value) - drawn > NEGLIGIBLE;
        // With insulation, a panel is fabric like any other.
        let films = if is_added { films } else { self.films(number, films) };
        let wanted = films.layers_for(u_value).max(NEGLIGIBLE);
        for layer in &mut layers {
            // The whole has its value now, whatever this layer really is.
            if layer.source == Source::Assumed || !is_added {
                layer.source = source;
                layer.is_unknown = false;
            }
            if !is_added {
                layer.resistance *= wanted / drawn;
            }
        }
        if is_added {
            let [conductivity, ..] = defaults::properties(Substance::Insulation);
            let name = format!("Insulation ({})", source.name());
            layers.push(Material::of(Substance::Insulation, &name, (wanted - drawn) * conductivity, source));
        }
        self.opaque(&self.renamed(number, &format!("U {u_value:.2} ({})", source.name())), layers)
    }

    /// With a U-value that takes in some heat bridges. Each layer conducts more, or less, and keeps its mass.
    pub fn with_bridges(&mut self, number: usize, u_value: f64, films: Films) -> usize {
        let name = self.renamed(number, &format!("U {u_value:.3} with heat bridges"));
        if let Construction::Glazing { solar_gain, is_assumed, source, .. } = self.constructions[number] {
            return self
                .add(&name, Construction::Glazing { u_value: rounded(u_value), solar_gain, is_assumed, source });
        }
        let scale = self.films(number, films).layers_for(u_value).max(NEGLIGIBLE) / self.resistance(number);
        let scaled = |layer: Material| Material { resistance: layer.resistance * scale, ..layer };
        self.opaque(&name, self.outward(number).into_iter().map(scaled).collect())
    }

    /// With a layer that the project file asks for, on the zone's side or the far one.
    pub fn with_insulation(&mut self, number: usize, thickness: f64, conductivity: f64, is_inside: bool) -> usize {
        let typical = Material::of(Substance::Insulation, "Insulation (project)", thickness, Source::Project);
        let mut layers = self.outward(number);
        layers.insert(
            if is_inside { 0 } else { layers.len() },
            Material { resistance: thickness / conductivity, ..typical },
        );
        self.opaque(&self.renamed(number, &format!("with {:.0} mm at {conductivity}", thickness * 1e3)), layers)
    }

    /// With soil on its far side, and beyond that a virtual layer that brings it to a U-value, if one is given.
    pub fn on_soil(&mut self, number: usize, u_value: Option<f64>, films: Films) -> usize {
        let full = SOIL / soil::CONDUCTIVITY;
        let lacking = u_value.map_or(full, |u_value| films.layers_for(u_value) - self.resistance(number));
        let thickness = (lacking * soil::CONDUCTIVITY).clamp(LEAST_SOIL, SOIL);
        let mut layers = joined_down_to(MOST_LAYERS - 2, self.outward(number));
        let as_soil = |layer: Material| Material { part: Part::Soil, is_assumed: false, ..layer };
        // Behind much insulation the soil's mass stores nothing for the room, and keeps EnergyPlus from converging.
        let has_mass = self.resistance(number) < INSULATED * lacking.max(full);
        if has_mass {
            layers.push(as_soil(Material::of(Substance::Soil, "Soil", thickness, Source::Assumed)));
        }
        let beyond = if has_mass { lacking - full } else { lacking };
        if beyond > NEGLIGIBLE {
            // In whole thousandths, so that a building that is turned or moved has the same.
            let resistance = (beyond * 1e3).round() / 1e3;
            layers.push(as_soil(Material::massless("Soil beyond", VIRTUAL, resistance, Source::Assumed)));
        }
        self.opaque(&self.renamed(number, "on soil"), layers)
    }

    /// The library with only the constructions that are used, and the new number of each of those.
    pub fn only(&self, is_used: &[bool]) -> (Self, Vec<usize>) {
        let mut kept = Self::default();
        let copy = |(old, is_used): (usize, &bool)| if *is_used { kept.copy(self, old) } else { 0 };
        let numbers: Vec<usize> = is_used.iter().enumerate().map(copy).collect();
        let pairs = self.reverses.iter().filter(|(own, reverse)| is_used[**own] && is_used[**reverse]);
        kept.reverses = pairs.map(|(own, reverse)| (numbers[*own], numbers[*reverse])).collect();
        (kept, numbers)
    }

    /// One of another library's, as it is.
    fn copy(&mut self, other: &Self, number: usize) -> usize {
        let construction = match &other.constructions[number] {
            Construction::Opaque(_) => {
                Construction::Opaque(other.layers(number).map(|layer| self.material(layer.clone())).collect())
            }
            other => other.clone(),
        };
        self.add(&other.names[number], construction)
    }
}
