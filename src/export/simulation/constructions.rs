//! Constructions, from the layers that each boundary crosses.

use ifc_bem_algorithms::{
    building::Class,
    cbip::{Boundary, Layer, Side},
    geometry::{V2, V3, min_by, ring},
};
use rustc_hash::FxHashMap;

use super::defaults::{self, AIR_LAYER, FILMS};
use crate::{
    ifc::read::{Makeup, Materials, Ply},
    pipeline::Analysis,
};

/// The most that EnergyPlus takes.
const MOST_LAYERS: usize = 10;
/// Behind a 2b boundary, only this much fabric takes part in a day's swing.
const ACTIVE_DEPTH: f64 = 0.1;
/// Thickness over the root of diffusivity, in root seconds: a construction with less stores no heat that matters, and
/// for one with more, conduction transfer functions do not converge.
const LAG: (f64, f64) = (12.0, 1000.0);
/// A layer outside these thicknesses is written as one within them that has the same resistance and mass.
const THICKNESS: (f64, f64) = (0.003, 2.0);

#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    pub name: String,
    pub thickness: f64,
    /// In m2 K/W.
    pub resistance: f64,
    /// Density and specific heat; none where it stores no heat that matters.
    pub mass: Option<[f64; 2]>,
    /// The file did not give all of these values.
    pub is_assumed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Construction {
    /// Materials, from the far side to the zone.
    Opaque(Vec<usize>),
    Glazing {
        u_value: f64,
        solar_gain: f64,
        is_assumed: bool,
    },
    Air,
}

/// Each material and construction once.
#[derive(Default)]
pub struct Library {
    pub materials: Vec<Material>,
    pub constructions: Vec<Construction>,
    numbers: FxHashMap<String, usize>,
}

pub struct Builder<'a> {
    pub analysis: &'a Analysis,
    pub given: &'a Materials,
    pub library: Library,
    /// By the layers in millimetres, each with the way round that its plies lie.
    pub known: FxHashMap<Vec<(Option<usize>, i64, bool)>, usize>,
}

fn rounded(value: f64) -> f64 {
    (value * 1e5).round() / 1e5
}

impl Material {
    pub fn conductivity(&self) -> f64 {
        self.thickness / self.resistance
    }

    fn massless(name: &str, thickness: f64, resistance: f64, is_assumed: bool) -> Self {
        Self { name: name.into(), thickness, resistance, mass: None, is_assumed }
    }

    fn lag(&self) -> f64 {
        self.mass.map_or(0.0, |[density, heat]| (self.resistance * self.thickness * density * heat).sqrt())
    }

    /// One layer with the resistance and the heat capacity of two.
    fn joined(&self, other: &Self) -> Self {
        let capacity = |m: &Self| m.mass.map_or(0.0, |[density, heat]| density * heat * m.thickness);
        let thickness = self.thickness + other.thickness;
        Self {
            name: if self.thickness >= other.thickness { self.name.clone() } else { other.name.clone() },
            thickness,
            resistance: self.resistance + other.resistance,
            mass: Some([(capacity(self) + capacity(other)) / thickness / 1000.0, 1000.0]),
            is_assumed: self.is_assumed || other.is_assumed,
        }
    }
}

impl Library {
    fn add(&mut self, construction: Construction) -> usize {
        let number = *self.numbers.entry(format!("{construction:?}")).or_insert(self.constructions.len());
        self.constructions.extend((number == self.constructions.len()).then_some(construction));
        number
    }

    pub fn air(&mut self) -> usize {
        self.add(Construction::Air)
    }

    /// For a hole to the outside, which no simulator takes as such.
    pub fn opening(&mut self) -> usize {
        self.opaque(vec![Material::massless("Open to the outside", 0.01, 0.01, true)])
    }

    /// The same seen from the other side.
    pub fn reversed(&mut self, number: usize) -> usize {
        match &self.constructions[number] {
            Construction::Opaque(layers) => self.add(Construction::Opaque(layers.iter().rev().copied().collect())),
            _ => number,
        }
    }

    /// The layers are given from the zone outward.
    fn opaque(&mut self, mut layers: Vec<Material>) -> usize {
        while layers.len() > MOST_LAYERS {
            let i = min_by(1..layers.len(), |&i| layers[i - 1].thickness + layers[i].thickness).unwrap_or(1);
            layers[i - 1] = layers[i - 1].joined(&layers[i]);
            layers.remove(i);
        }
        let lag: f64 = layers.iter().map(Material::lag).sum();
        let number = |mut layer: Material| {
            let thickness = layer.thickness.clamp(THICKNESS.0, THICKNESS.1);
            let denser = (LAG.1 / lag).min(1.0).powi(2) * layer.thickness / thickness;
            layer.mass = layer
                .mass
                .filter(|_| lag >= LAG.0)
                .map(|[density, heat]| [(density * denser).round().max(1.0), heat.round()]);
            (layer.thickness, layer.resistance) = (rounded(thickness), rounded(layer.resistance).max(0.001));
            let number = *self.numbers.entry(format!("{layer:?}")).or_insert(self.materials.len());
            self.materials.extend((number == self.materials.len()).then_some(layer));
            number
        };
        let numbers = layers.into_iter().rev().map(number).collect();
        self.add(Construction::Opaque(numbers))
    }

    /// In W/(m2 K), without the surface films.
    pub fn conductance(&self, layers: &[usize]) -> f64 {
        1.0 / layers.iter().map(|&i| self.materials[i].resistance).sum::<f64>()
    }
}

impl Builder<'_> {
    pub fn glazing(&mut self, product: usize) -> usize {
        let given = self.given.thermal(self.analysis.design.items[product].id);
        self.library.add(Construction::Glazing {
            u_value: rounded(given.u_value().unwrap_or(defaults::GLAZING_U)),
            solar_gain: rounded(given.solar_gain().unwrap_or(defaults::SOLAR_GAIN)),
            is_assumed: given.u_value().and(given.solar_gain()).is_none(),
        })
    }

    /// A door, or the frame that is left round the glazing of a curtain wall.
    pub fn panel(&mut self, name: &str, product: usize) -> usize {
        let given = self.given.thermal(self.analysis.design.items[product].id).u_value();
        let resistance = (1.0 / given.unwrap_or(defaults::DOOR_U) - FILMS).max(0.01);
        self.library.opaque(vec![Material::massless(name, 0.05, resistance, given.is_none())])
    }

    /// `is_one_sided` says that no other zone lies behind it.
    pub fn of(&mut self, boundary: &Boundary, is_one_sided: bool) -> usize {
        // Air before the first element and behind the last belongs to the rooms.
        let solid = |layer: &Layer| layer.element.is_some();
        let start = boundary.layers.iter().position(solid).unwrap_or(0);
        let layers = &boundary.layers[start..boundary.layers.iter().rposition(solid).map_or(0, |last| last + 1)];
        let mut left = match boundary.side {
            Side::Adiabatic | Side::Internal(_) if is_one_sided => ACTIVE_DEPTH,
            _ => f64::INFINITY,
        };
        let describe = |layer: &Layer| {
            let is_forward = layer.element.is_none_or(|element| self.is_forward(element, boundary));
            (layer.element, (layer.thickness * 1e3).round().max(1.0) as i64, is_forward)
        };
        let key: Vec<_> = layers.iter().map(describe).chain([(None, left as i64, false)]).collect();
        if let Some(&number) = self.known.get(&key) {
            return number;
        }
        let mut materials = Vec::new();
        for &(element, millimetres, is_forward) in &key[..layers.len()] {
            let container = |element: Option<usize>| Some(self.analysis.building.elements[element?].container);
            let parts = key[..layers.len()].iter().filter(|layer| container(layer.0) == container(element));
            let share = millimetres as f64 / parts.map(|layer| layer.1).sum::<i64>() as f64;
            let mut plies = self.plies(element, millimetres as f64 / 1e3, share);
            if !is_forward {
                plies.reverse();
            }
            materials.extend(plies);
        }
        materials.retain_mut(|material| {
            let share = (left / material.thickness).min(1.0);
            left -= material.thickness;
            (material.thickness, material.resistance) = (material.thickness * share, material.resistance * share);
            material.thickness >= 1e-4 && (share == 1.0 || material.mass.is_some())
        });
        if materials.is_empty() {
            materials.push(material(None, Class::Wall, ACTIVE_DEPTH));
        }
        let number = self.library.opaque(materials);
        self.known.insert(key, number);
        number
    }

    /// The makeup of an element or else of its container, and whose it is.
    fn makeup(&self, element: usize) -> Option<(usize, &Makeup)> {
        let element = &self.analysis.building.elements[element];
        let of = |product: usize| Some((product, self.given.of(self.analysis.design.items[product].id)?));
        of(element.product).or(of(element.container).filter(|(_, makeup)| makeup.plies.len() == 1))
    }

    /// Whether heat that leaves through the boundary meets the element's plies in their order.
    fn is_forward(&self, element: usize, boundary: &Boundary) -> bool {
        let Some((product, makeup)) = self.makeup(element).filter(|(_, makeup)| makeup.plies.len() > 1) else {
            return true;
        };
        let (design, normal) = (&self.analysis.design, boundary.basis.normal);
        let placement = &design.items[product].placement;
        let Some(direction) = makeup.direction else {
            // With no word on it, authoring tools list plies from the outside, or from the top.
            let is_outer = matches!(boundary.side, Side::External | Side::Earth);
            return if normal.z.abs() > 0.5 {
                normal.z < 0.0
            } else {
                !is_outer && placement.axis(1).dot(&normal) < 0.0
            };
        };
        // In a bent wall they follow one another to the left of its axis.
        let place = boundary.basis.lift(ring::mean(boundary.region.outer())).xy();
        let edges = design.products[product].axis.iter().flat_map(|axis| axis.windows(2));
        let edge = min_by(edges, |pair| (ring::nearest_on(pair[0].point, pair[1].point, place) - place).norm());
        let left = |along: V2| V3::new(-along.y, along.x, 0.0) * direction.y;
        let bent = edge.filter(|_| direction.y != 0.0).map(|pair| left(pair[1].point - pair[0].point));
        bent.unwrap_or(placement.vector(direction)).dot(&normal) > 0.0
    }

    /// The plies of an element, scaled to the thickness crossed, which is `part` of that of its container.
    fn plies(&self, element: Option<usize>, thickness: f64, part: f64) -> Vec<Material> {
        let Some(number) = element else { return vec![Material::massless("Air", thickness, AIR_LAYER, true)] };
        let (element, items) = (&self.analysis.building.elements[number], &self.analysis.design.items);
        if element.is_sheet && !is_opaque(self.analysis, self.given, element.container) {
            let u_value = self.given.thermal(items[element.container].id).u_value();
            let resistance = (1.0 / u_value.unwrap_or(defaults::GLAZING_U) - FILMS).max(0.05);
            return vec![Material::massless("Glazing", thickness, resistance, u_value.is_none())];
        }
        let plies: Vec<Option<&Ply>> = self.makeup(number).map_or(vec![None], |m| m.1.plies.iter().map(Some).collect());
        let share = |ply: &Option<&Ply>| ply.map_or(1.0, |ply| ply.share);
        let whole: f64 = plies.iter().map(share).sum();
        let mut materials: Vec<Material> =
            plies.iter().map(|ply| material(*ply, element.class, thickness * share(ply) / whole)).collect();
        // The U-value of the element, or else of its container, decides the conductivities that the file leaves open.
        let is_open = |ply: &Option<&Ply>| ply.is_none_or(|ply| ply.thermal.substance()[0].is_none());
        let sum = |open: bool| -> f64 {
            materials.iter().zip(&plies).filter(|(_, ply)| is_open(ply) == open).map(|(m, _)| m.resistance).sum()
        };
        let resistance = |product: usize| Some(1.0 / self.given.thermal(items[product].id).u_value()? - FILMS);
        let wanted = resistance(element.product).or_else(|| Some(part * resistance(element.container)?));
        if let Some(factor) = wanted.map(|r| (r - sum(false)) / sum(true)).filter(|f| (0.01..1e4).contains(f)) {
            let open = materials.iter_mut().zip(&plies).filter(|(_, ply)| is_open(ply));
            open.for_each(|(material, _)| material.resistance *= factor);
        }
        materials
    }
}

/// Whether a product is a plate on its own whose material is given, and is no glass.
pub fn is_opaque(analysis: &Analysis, given: &Materials, product: usize) -> bool {
    let item = &analysis.design.items[product];
    let is_solid = |makeup: &Makeup| makeup.plies.iter().all(|ply| defaults::is_opaque(&ply.name));
    item.kind.starts_with("IFCPLATE") && given.of(item.id).is_some_and(is_solid)
}

fn material(ply: Option<&Ply>, class: Class, thickness: f64) -> Material {
    let name = ply.map(|ply| ply.name.clone()).filter(|name| !name.is_empty()).unwrap_or_else(|| format!("{class:?}"));
    if ply.is_some_and(|ply| ply.is_air || defaults::is_air(&ply.name)) {
        return Material::massless(&name, thickness, AIR_LAYER, true);
    }
    let (given, assumed) = (ply.map_or([None; 3], |ply| ply.thermal.substance()), defaults::substance(&name, class));
    let [conductivity, density, heat] = std::array::from_fn(|i| given[i].unwrap_or(assumed[i]));
    let (resistance, mass) = (thickness / conductivity, Some([density, heat]));
    Material { name, thickness, resistance, mass, is_assumed: given.contains(&None) }
}
