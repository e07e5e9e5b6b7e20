//! The build-ups of a building: the stacks of material that its boundaries cross, named after the elements' types.

mod likeness;
mod plies;
mod stacking;

use std::ops::Range;

use ifc_bem_algorithms::{
    building::Element,
    cbip::{Boundary, Layer, Side},
    ids::{ElementId, IndexSlice, IndexVec, ProductId, SpaceId},
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    films::Films,
    glazing,
    library::{Library, Material},
    misfits::{Checked, Misfit, Misfits},
    plausible,
    values::Values,
};
use crate::{
    Finding,
    ifc::{faceted::Faceted, read::Materials, space::Space},
    input::table::{Entry, Quantity, Source, Table},
};

/// With no other zone behind it, only this much fabric takes part in a day's swing.
const ACTIVE_DEPTH: f64 = 0.1;
/// The least of a column or a free wall that counts as mass.
const THINNEST_MASS: f64 = 0.01;

struct Stack {
    name: String,
    /// From the zone outward.
    layers: Vec<Material>,
    /// Where each has its values from.
    entries: Vec<Entry>,
    is_whole: bool,
    /// Of its layers, in m2 K/W.
    resistance: f64,
    /// As in its [`Key`].
    films: Option<Films>,
    /// Of the boundaries that have it.
    area: f64,
    /// Of those that are in the envelope.
    outer_area: f64,
    elements: Vec<Checked>,
    stand_in: StandIn,
    construction: Option<usize>,
}

/// The stack that stands for another, or for itself.
#[derive(Clone, Copy)]
struct StandIn {
    stack: usize,
    /// The other way round.
    is_turned: bool,
}

/// All that tells one stack from another.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    layers: Vec<Crossed>,
    /// The millimetres that count, unless all do.
    limit: Option<i64>,
    /// Where its layers depend on them: the file gives a U-value, or it has a ventilated gap.
    films: Option<Films>,
    /// It faces the outdoors, and one of its elements has a ventilated gap.
    is_ventilated: bool,
}

/// A layer of a boundary, in whole numbers.
#[derive(PartialEq, Eq, Hash)]
struct Crossed {
    /// The first element that is made of the same; none for air.
    kind: Option<ElementId>,
    millimetres: i64,
    /// Its part of all that is crossed of its container, in the order of the container's plies.
    thousandths: Range<i64>,
    /// Its plies are met in their order.
    is_forward: bool,
}

pub struct BuildUps<'a> {
    pub faceted: &'a Faceted,
    spaces: &'a IndexSlice<SpaceId, [Space]>,
    given: &'a Materials,
    pub values: Values<'a>,
    pub library: Library,
    /// For each element, the first that is made of the same.
    kinds: IndexVec<ElementId, ElementId>,
    known: FxHashMap<Key, usize>,
    stacks: Vec<Stack>,
}

impl<'a> BuildUps<'a> {
    pub fn new(faceted: &'a Faceted, spaces: &'a IndexSlice<SpaceId, [Space]>, table: &'a Table) -> Self {
        let given = &faceted.design.materials;
        let mut first = FxHashMap::default();
        let kind = |(number, element): (ElementId, &Element)| {
            let made_of = [element.product, element.container].map(|product| {
                let item = &faceted.design.items[product];
                let id = item.id;
                let values = [given.thermal(id).u_value(), given.bare_resistance(id)].map(|x| x.map(f64::to_bits));
                (
                    &item.kind,
                    given.type_name(item),
                    given.definition(id),
                    values,
                    glazing::is_opaque(&faceted.design, product),
                )
            });
            *first.entry((made_of, element.class, element.form)).or_insert(number)
        };
        let kinds = faceted.building.elements.iter_enumerated().map(kind).collect();
        Self {
            faceted,
            spaces,
            given,
            values: Values::new(faceted, table),
            library: Library::default(),
            kinds,
            known: FxHashMap::default(),
            stacks: Vec::new(),
        }
    }

    /// What is left round the glazing of a curtain wall.
    pub fn frame(&mut self, product: ProductId) -> usize {
        self.library.panel("Frame", &self.values.frame(product))
    }

    /// The number of the stack that a boundary crosses. With no zone behind it, only its near part counts.
    pub fn stack(&mut self, boundary: &Boundary, is_one_sided: bool) -> usize {
        // Air before the first element and behind the last belongs to the rooms.
        let solid = |layer: &Layer| layer.element.is_some();
        let start = boundary.layers.iter().position(solid).unwrap_or(0);
        let layers = &boundary.layers[start..boundary.layers.iter().rposition(solid).map_or(0, |last| last + 1)];
        let millimetres = |thickness: f64| (thickness * 1e3).round().max(1.0) as i64;
        let limit = match boundary.side {
            _ if boundary.is_within_room() => {
                Some(millimetres(ACTIVE_DEPTH.min(boundary.depth / 2.0).max(THINNEST_MASS)))
            }
            Side::Adiabatic | Side::Internal(_) if is_one_sided => Some(millimetres(ACTIVE_DEPTH)),
            _ => None,
        };
        let container = |layer: &Layer| Some(self.faceted.building.elements[layer.element?].container);
        let describe = |(place, layer): (usize, &Layer)| {
            let depth_of = |layers: &[Layer]| -> i64 {
                layers
                    .iter()
                    .filter(|other| container(other) == container(layer))
                    .map(|part| millimetres(part.thickness))
                    .sum()
            };
            let own = millimetres(layer.thickness);
            let whole = depth_of(layers);
            let is_forward = layer.element.is_none_or(|element| self.is_forward(element, boundary));
            let before = depth_of(if is_forward { &layers[..place] } else { &layers[place + 1..] });
            let start = 1000 * before / whole;
            Crossed {
                kind: layer.element.map(|element| self.kinds[element]),
                millimetres: own,
                thousandths: start..start + 1000 * own / whole,
                is_forward,
            }
        };
        let elements = || layers.iter().filter_map(|layer| layer.element);
        let is_ventilated = boundary.side == Side::External && elements().any(|element| self.has_vent(element));
        let needs_films = is_ventilated || elements().any(|element| self.has_u_value(element));
        let films = needs_films.then(|| Films::of_boundary(self.spaces, boundary));
        let key = Key { layers: layers.iter().enumerate().map(describe).collect(), limit, films, is_ventilated };
        let number = self.known.get(&key).copied().unwrap_or_else(|| {
            self.stacks.push(self.new_stack(&key));
            self.known.insert(key, self.stacks.len() - 1);
            self.stacks.len() - 1
        });
        let area = boundary.region.area();
        self.stacks[number].area += area;
        if boundary.side.is_envelope() {
            self.stacks[number].outer_area += area;
        }
        number
    }

    /// Warnings of the values and the layers that do not fit, in the stacks made so far and in some glazing.
    pub fn misfits(&self, glazed: impl Iterator<Item = ProductId>) -> Vec<Finding> {
        let mut misfits = Misfits::default();
        for stack in &self.stacks {
            stack.elements.iter().for_each(|element| misfits.add(element, stack.outer_area));
        }
        let mut findings = misfits.findings(&self.faceted.design);
        let mut told = FxHashSet::default();
        for product in glazed {
            let Some(given) = self.values.given_for_glazing(product).filter(|&given| !plausible::can_glaze(given))
            else {
                continue;
            };
            let entry = self.values.glazing(product);
            if entry.source(Quantity::UValue) == Source::Assumed && told.insert(entry.name.clone()) {
                findings.push(Misfit::UValue { given }.about(&self.faceted.design, &entry.name, product));
            }
        }
        findings
    }

    /// The stack that stands for one.
    pub fn stand_in(&self, stack: usize) -> usize {
        self.stacks[stack].stand_in.stack
    }

    pub fn resistance(&self, stack: usize) -> f64 {
        self.stacks[stack].resistance
    }

    pub fn entries(&self, stack: usize) -> &[Entry] {
        &self.stacks[stack].entries
    }

    pub fn has_mass(&self, stack: usize) -> bool {
        self.stacks[stack].layers.iter().any(|layer| layer.mass.is_some())
    }

    pub fn construction(&mut self, stack: usize) -> usize {
        let StandIn { stack: number, is_turned } = self.stacks[stack].stand_in;
        let Stack { name, layers, construction, .. } = &mut self.stacks[if is_turned { stack } else { number }];
        if let Some(known) = *construction {
            return known;
        }
        if !is_turned {
            return *construction.insert(self.library.opaque(name, layers.clone()));
        }
        let Stack { name, layers, .. } = &self.stacks[number];
        let turned = self.library.opaque(name, layers.iter().rev().cloned().collect());
        *self.stacks[stack].construction.insert(turned)
    }
}
