//! Materials and constructions as they are written, each once and with a name that a person can find.

mod changes;

use std::ops::Range;

use ifc_bem_algorithms::geometry::min_by;
use rustc_hash::FxHashMap;

use super::{
    defaults::{self, THIN_PANEL},
    films::Films,
};
use crate::input::{
    table::{Entry, Quantity, Source},
    vocabulary::Substance,
};

/// The most that DOE-2 takes. EnergyPlus takes one more.
const MOST_LAYERS: usize = 9;
/// Thickness over the root of diffusivity, in root seconds: a construction with less stores no heat that matters, and
/// for one with more, conduction transfer functions do not converge.
const LAG: Range<f64> = 12.0..1000.0;
/// A layer outside these thicknesses is written as one within them that has the same resistance and mass.
const THICKNESS: Range<f64> = 0.003..2.0;
/// Of a slab that is not drawn.
const USUAL_SLAB: f64 = 0.2;
/// Doors and frames have no mass, so this thickness is only for show.
const PANEL: f64 = 0.05;
/// Layers with a smaller share of the resistance hardly change a U-value, whatever they really are.
const MINOR: f64 = 0.1;
/// A layer insulates if it conducts less than this, in W/(m K), and has more than this resistance, in m2 K/W.
const INSULATING_CONDUCTIVITY: f64 = 0.1;
const INSULATING_RESISTANCE: f64 = 0.25;
const REVERSED: &str = " reversed";

/// What a layer stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Fabric,
    /// A whole door, frame or pane, or a hole.
    Panel,
    /// The earth behind the fabric.
    Soil,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    pub name: String,
    pub thickness: f64,
    /// In m2 K/W.
    pub resistance: f64,
    /// Density and specific heat; none where it stores no heat that matters.
    pub mass: Option<[f64; 2]>,
    /// Neither the file nor the table gave all of these values.
    pub is_assumed: bool,
    /// That of its resistance.
    pub source: Source,
    /// Its resistance is assumed, and its name was no help in that.
    pub is_unknown: bool,
    pub part: Part,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Construction {
    /// Materials, from the far side to the zone.
    Opaque(Vec<usize>),
    Glazing {
        u_value: f64,
        solar_gain: f64,
        is_assumed: bool,
        /// That of its U-value.
        source: Source,
    },
    Air,
}

#[derive(Clone, Default)]
pub struct Library {
    pub materials: Vec<Material>,
    pub constructions: Vec<Construction>,
    /// One for each construction. Two build-ups of one type share a name, until a writer tells them apart.
    pub names: Vec<String>,
    numbers: FxHashMap<String, usize>,
    reverses: FxHashMap<usize, usize>,
}

fn rounded(value: f64) -> f64 {
    (value * 1e5).round() / 1e5
}

impl Material {
    pub fn conductivity(&self) -> f64 {
        self.thickness / self.resistance
    }

    pub fn massless(name: &str, thickness: f64, resistance: f64, source: Source) -> Self {
        let is_assumed = source == Source::Assumed;
        Self {
            name: name.into(),
            thickness,
            resistance,
            mass: None,
            is_assumed,
            source,
            is_unknown: false,
            part: Part::Fabric,
        }
    }

    /// A door or glazing as one layer with no mass.
    pub fn panel(name: &str, thickness: f64, entry: &Entry) -> Self {
        let resistance = Films::RATED.layers_for(entry.number(Quantity::UValue)).max(THIN_PANEL);
        Self { part: Part::Panel, ..Self::massless(name, thickness, resistance, entry.source(Quantity::UValue)) }
    }

    /// With the values that are typical of a substance.
    pub fn of(substance: Substance, name: &str, thickness: f64, source: Source) -> Self {
        let [conductivity, density, heat] = defaults::properties(substance);
        Self { mass: Some([density, heat]), ..Self::massless(name, thickness, thickness / conductivity, source) }
    }

    /// In J/(m2 K).
    pub fn capacity(&self) -> f64 {
        self.mass.map_or(0.0, |[density, heat]| density * heat * self.thickness)
    }

    pub fn title(&self) -> String {
        if self.part == Part::Soil {
            return format!("{} R {:.2}", self.name, self.resistance);
        }
        format!("{}{:.0} mm {}", if self.is_assumed { "Assumed " } else { "" }, self.thickness * 1e3, self.name)
    }

    fn lag(&self) -> f64 {
        (self.resistance * self.capacity()).sqrt()
    }

    /// Rounded, and within what simulators take. `lag` is that of its whole construction.
    fn written(self, lag: f64) -> Self {
        let thickness = self.thickness.clamp(THICKNESS.start, THICKNESS.end);
        let denser = (LAG.end / lag).min(1.0).powi(2) * self.thickness / thickness;
        let mass = match self.mass {
            Some([density, heat]) if lag >= LAG.start => Some([(density * denser).round().max(1.0), heat.round()]),
            _ => None,
        };
        Self { thickness: rounded(thickness), resistance: rounded(self.resistance).max(0.001), mass, ..self }
    }

    /// One layer with the resistance and the heat capacity of two.
    fn joined(&self, other: &Self) -> Self {
        let thickness = self.thickness + other.thickness;
        let thicker = if self.thickness >= other.thickness { self } else { other };
        Self {
            thickness,
            resistance: self.resistance + other.resistance,
            mass: Some([(self.capacity() + other.capacity()) / thickness / 1000.0, 1000.0]),
            is_assumed: self.is_assumed || other.is_assumed,
            ..thicker.clone()
        }
    }
}

/// Joins the thinnest neighbours until there are no more than so many.
fn joined_down_to(most: usize, mut layers: Vec<Material>) -> Vec<Material> {
    while layers.len() > most {
        let i = min_by(1..layers.len(), |&i| layers[i - 1].thickness + layers[i].thickness).unwrap_or(1);
        layers[i - 1] = layers[i - 1].joined(&layers[i]);
        layers.remove(i);
    }
    layers
}

impl Library {
    fn add(&mut self, name: &str, construction: Construction) -> usize {
        let key = format!("{} {construction:?}", name.trim_end_matches(REVERSED));
        let number = *self.numbers.entry(key).or_insert(self.constructions.len());
        if number == self.constructions.len() {
            self.constructions.push(construction);
            self.names.push(name.into());
        }
        number
    }

    pub fn air(&mut self) -> usize {
        self.add("Air boundary", Construction::Air)
    }

    /// For a hole to the outside, which no simulator takes as such.
    pub fn opening(&mut self) -> usize {
        self.thin_panel("Open to the outside")
    }

    /// The least that closes a hole.
    pub fn thin_panel(&mut self, name: &str) -> usize {
        let layer = Material::massless(name, THIN_PANEL, THIN_PANEL, Source::Assumed);
        self.opaque(name, vec![Material { part: Part::Panel, ..layer }])
    }

    /// A door or a frame.
    pub fn panel(&mut self, name: &str, entry: &Entry) -> usize {
        let title = format!("{name} U {:.2}", entry.number(Quantity::UValue));
        self.opaque(&title, vec![Material::panel(name, PANEL, entry)])
    }

    /// For a room that meets the earth where nothing is drawn.
    pub fn undrawn_slab(&mut self) -> usize {
        self.opaque(
            "Undrawn slab",
            vec![Material::of(Substance::Concrete, "Undrawn slab", USUAL_SLAB, Source::Assumed)],
        )
    }

    pub fn glazing(&mut self, entry: &Entry) -> usize {
        let u_value = entry.number(Quantity::UValue);
        let solar_gain = entry.number(Quantity::SolarGain);
        let is_assumed = entry.is_assumed();
        let source = entry.source(Quantity::UValue);
        let values = format!("U {u_value:.2} g {solar_gain:.2}");
        let name = match (source, is_assumed) {
            (Source::Assumed, _) => format!("Assumed glazing {values}"),
            (_, true) => format!("Glazing {values} (g assumed)"),
            (_, false) => format!("Glazing {values}"),
        };
        self.add(
            &name,
            Construction::Glazing { u_value: rounded(u_value), solar_gain: rounded(solar_gain), is_assumed, source },
        )
    }

    /// The name of a construction, whichever way round it is.
    pub fn stem(&self, number: usize) -> &str {
        self.names[number].trim_end_matches(REVERSED)
    }

    /// The same seen from the other side.
    pub fn reversed(&mut self, number: usize) -> usize {
        if let Some(&known) = self.reverses.get(&number) {
            return known;
        }
        let Construction::Opaque(layers) = &self.constructions[number] else { return number };
        let layers = layers.iter().rev().copied().collect();
        let name = format!("{}{REVERSED}", self.names[number]);
        let reverse = self.add(&name, Construction::Opaque(layers));
        self.reverses.extend([(number, reverse), (reverse, number)]);
        reverse
    }

    /// The earlier of a construction and its reverse.
    pub fn front(&self, number: usize) -> usize {
        self.reverses.get(&number).map_or(number, |&reverse| reverse.min(number))
    }

    fn material(&mut self, layer: Material) -> usize {
        let number = *self.numbers.entry(format!("{layer:?}")).or_insert(self.materials.len());
        if number == self.materials.len() {
            self.materials.push(layer);
        }
        number
    }

    /// The layers are given from the zone outward.
    pub fn opaque(&mut self, name: &str, layers: Vec<Material>) -> usize {
        let layers = joined_down_to(MOST_LAYERS, layers);
        let lag: f64 = layers.iter().map(Material::lag).sum();
        let numbers = layers.into_iter().rev().map(|layer| self.material(layer.written(lag))).collect();
        self.add(name, Construction::Opaque(numbers))
    }

    /// Of its layers, in m2 K/W.
    pub fn resistance(&self, number: usize) -> f64 {
        self.layers(number).map(|layer| layer.resistance).sum()
    }

    /// Those that it has in a surface with these. Only fabric takes the surface's: a door, glass or a hole keeps its own.
    pub fn films(&self, number: usize, of_surface: Films) -> Films {
        if self.layers(number).all(|layer| layer.part == Part::Panel) { Films::RATED } else { of_surface }
    }

    /// In W/(m2 K), in a surface with these films, and with any soil.
    pub fn u_value(&self, number: usize, films: Films) -> f64 {
        match &self.constructions[number] {
            Construction::Glazing { u_value, .. } => *u_value,
            Construction::Opaque(_) | Construction::Air => self.films(number, films).u_value(self.resistance(number)),
        }
    }

    /// Its layers, from the far side to the zone. Glazing and air have none.
    pub fn layers(&self, number: usize) -> impl DoubleEndedIterator<Item = &Material> + Clone {
        let numbers = if let Construction::Opaque(layers) = &self.constructions[number] { &layers[..] } else { &[] };
        numbers.iter().map(|&i| &self.materials[i])
    }

    pub fn is_glazing(&self, number: usize) -> bool {
        matches!(self.constructions[number], Construction::Glazing { .. })
    }

    pub fn is_air(&self, number: usize) -> bool {
        self.constructions[number] == Construction::Air
    }

    pub fn has_mass(&self, number: usize) -> bool {
        self.layers(number).any(|layer| layer.mass.is_some())
    }

    pub fn is_insulated(&self, number: usize) -> bool {
        let insulates =
            |own: &Material| own.conductivity() < INSULATING_CONDUCTIVITY && own.resistance > INSULATING_RESISTANCE;
        self.layers(number).any(|layer| layer.part == Part::Fabric && insulates(layer))
    }

    /// Whether it is fabric with no given value and no insulating layer.
    pub fn is_bare(&self, number: usize) -> bool {
        let is_fabric = self.layers(number).any(|layer| layer.part == Part::Fabric);
        is_fabric && !self.is_insulated(number) && self.source(number) == Source::Assumed
    }

    /// Where its U-value is from, the soil aside: assumed, if more than a finish or a gap of it is.
    pub fn source(&self, number: usize) -> Source {
        if let Construction::Glazing { source, .. } = self.constructions[number] {
            return source;
        }
        let layers = || self.layers(number).filter(|layer| layer.part != Part::Soil);
        if layers().any(|layer| layer.source == Source::Typical) {
            return Source::Typical;
        }
        let resistance =
            |source: Source| -> f64 { layers().filter(|own| own.source == source).map(|own| own.resistance).sum() };
        if resistance(Source::Assumed) > MINOR * layers().map(|own| own.resistance).sum::<f64>() {
            return Source::Assumed;
        }
        layers().map(|layer| layer.source).max().unwrap_or(Source::Assumed)
    }

    /// The name of each construction, with its thickness where that tells it from another of its type.
    pub fn titles(&self) -> Vec<String> {
        let mut counts = FxHashMap::<&str, usize>::default();
        self.names.iter().for_each(|name| *counts.entry(name).or_default() += 1);
        let title = |(name, construction): (&String, &Construction)| match construction {
            Construction::Opaque(layers) if counts[name.as_str()] > 1 => {
                format!("{name} ({:.0} mm)", layers.iter().map(|&i| self.materials[i].thickness).sum::<f64>() * 1e3)
            }
            _ => name.clone(),
        };
        self.names.iter().zip(&self.constructions).map(title).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn layer(name: &str, thickness: f64, conductivity: f64, density: f64) -> Material {
        Material {
            mass: Some([density, 1000.0]),
            ..Material::massless(name, thickness, thickness / conductivity, Source::File)
        }
    }

    fn wall() -> Vec<Material> {
        vec![layer("Brick", 0.24, 0.8, 1700.0), layer("Wool", 0.1, 0.04, 40.0)]
    }

    fn layers(library: &Library, construction: usize) -> Vec<&Material> {
        library.layers(construction).collect()
    }

    #[test]
    fn a_u_value_is_that_of_the_layers_and_films_in_series() {
        let mut library = Library::default();
        let wall = library.opaque("Wall", wall());
        assert!((library.u_value(wall, Films::RATED) - 1.0 / (0.13 + 0.3 + 2.5 + 0.04)).abs() < 1e-9);
    }

    #[test]
    fn a_construction_is_listed_once_and_its_reverse_leads_back_to_it() {
        let mut library = Library::default();
        let first = library.opaque("Wall", wall());
        assert_eq!(library.opaque("Wall", wall()), first);
        let reverse = library.reversed(first);
        assert_eq!([first, reverse].map(|own| &layers(&library, own)[0].name), ["Wool", "Brick"]);
        assert_eq!(library.reversed(reverse), first);
        let solid = library.opaque("Solid", vec![layer("Brick", 0.24, 0.8, 1700.0)]);
        assert_eq!(library.reversed(solid), solid);
        assert_eq!(library.materials.len(), 2);
    }

    #[test]
    fn too_many_layers_are_joined_with_their_resistance_and_mass() {
        let mut library = Library::default();
        let wall = library.opaque("Wall", vec![layer("Board", 0.02, 0.2, 900.0); 12]);
        let layers = layers(&library, wall);
        assert_eq!(layers.len(), 9);
        assert!((layers.iter().map(|layer| layer.resistance).sum::<f64>() - 1.2).abs() < 1e-9);
        assert!((layers.iter().map(|layer| layer.capacity()).sum::<f64>() - 216_000.0).abs() < 1e-3);
    }

    #[test]
    fn a_sheet_of_steel_has_no_mass_and_a_thickness_that_simulators_take() {
        let mut library = Library::default();
        let sheet = library.opaque("Sheet", vec![layer("Steel", 0.001, 50.0, 7800.0)]);
        assert_eq!(layers(&library, sheet), [&Material::massless("Steel", 0.003, 0.001, Source::File)]);
    }
}
