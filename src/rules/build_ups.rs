//! The build-ups of a building: the stacks of material that its boundaries cross, named after the elements' types.

use std::{cmp::Reverse, collections::BTreeMap, ops::Range};

use ifc_bem_algorithms::{
    building::{Class, Form},
    cbip::{Boundary, Layer, Side},
    geometry::{V2, V3, min_by, ring},
    ids::{ElementId, IndexSlice, IndexVec, ProductId, SpaceId},
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    films::Films,
    glazing,
    library::{Library, Material},
    misfits::{Checked, Misfit, Misfits},
    plausible,
    values::{Sourced, Values},
};
use crate::{
    Finding,
    ifc::{
        faceted::Faceted,
        read::{Makeup, Materials, Ply},
        space::Space,
    },
    input::table::{Entry, Quantity, Source, Table},
};

/// With no other zone behind it, only this much fabric takes part in a day's swing.
const ACTIVE_DEPTH: f64 = 0.1;
/// Stacks of the same types are one build-up if their U-values differ by less than this share.
const SAME_U: f64 = 0.1;
/// A stack with a smaller share of the building's area gives way to any that behaves like it.
const RARE: f64 = 0.004;
/// How far the heat that two stacks store may differ, as a logarithm: if they are of one type, and if one is rare.
const SAME_MASS: f64 = 0.3;
const LIKE_MASS: f64 = 0.5;
/// In choosing between stand-ins, heat loss counts this many times as much as mass.
const LOSS_WEIGHT: f64 = 3.0;
/// The air and furniture before any wall store about this much, in J/(m2 K), so lighter stacks all behave alike.
const ROOM_CAPACITY: f64 = 2e4;
/// The still air in a ventilated gap has no mass, so this thickness is only for show.
const VENT: f64 = 0.04;
/// The least of a column or a free wall that counts as mass.
const THINNEST_MASS: f64 = 0.01;
/// A thinner ply is a film, and is left out.
const FILM: f64 = 1e-4;
/// A given U-value may change the open resistances by these factors. Beyond them it contradicts the given layers.
const FITTING: Range<f64> = 0.01..1e4;
/// The sine of the slope from which a face is a floor or a roof, and the cosine from which plies run across it.
const LEVEL: f64 = 0.5;
const ACROSS: f64 = 0.1;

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

/// How differently two stacks behave, as the logarithms of ratios.
struct Difference {
    heat_loss: f64,
    /// On the side where it differs more.
    mass: f64,
    /// They are more alike with one the other way round.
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

/// After its three thickest types, the thickest first, so that both sides of a partition give it one name.
fn stack_name(thickness_of: &BTreeMap<String, f64>) -> String {
    let mut names: Vec<&str> = thickness_of.keys().map(String::as_str).collect();
    names.sort_by_key(|&name| Reverse((thickness_of[name] * 1e3).round() as i64));
    names.truncate(3);
    if names.is_empty() { "Assumed wall".into() } else { names.join(" + ") }
}

/// The plies within a part of a makeup's depth, each with its share of that part.
fn slice(makeup: &Makeup, part: Range<f64>) -> Vec<(&Ply, f64)> {
    let whole: f64 = makeup.plies.iter().map(|ply| ply.share).sum();
    let mut plies = Vec::new();
    let mut start = 0.0;
    for ply in &makeup.plies {
        let end = start + ply.share / whole;
        let within = end.min(part.end) - start.max(part.start);
        if within > 0.0 {
            plies.push((ply, within / (part.end - part.start)));
        }
        start = end;
    }
    plies
}

impl Stack {
    /// The heat that the layers within reach of one side store, in J/(m2 K).
    fn capacity(&self, is_reversed: bool) -> f64 {
        let count = self.layers.len();
        let mut left = ACTIVE_DEPTH;
        let layers = (0..count).map(|i| &self.layers[if is_reversed { count - 1 - i } else { i }]);
        let active = layers.map(|layer| {
            let share = (left / layer.thickness).clamp(0.0, 1.0);
            left -= layer.thickness;
            share * layer.capacity()
        });
        active.sum::<f64>() + ROOM_CAPACITY
    }

    /// How differently it behaves from another, either way round: in heat loss, and in the mass on its two sides.
    fn difference(&self, other: &Self) -> Difference {
        let apart = |a: f64, b: f64| (a / b).ln().abs();
        let mass = |turned: bool| {
            let sides = [false, true].map(|side| apart(self.capacity(side), other.capacity(side != turned)));
            if self.is_whole { sides[0].max(sides[1]) } else { sides[0] }
        };
        let is_turned = self.is_whole && mass(true) < mass(false) - 1e-6;
        let [own_u, other_u] = [self, other].map(|stack| Films::RATED.u_value(stack.resistance));
        let heat_loss = if self.is_whole { apart(own_u, other_u) } else { 0.0 };
        Difference { heat_loss, mass: mass(is_turned), is_turned }
    }
}

impl<'a> BuildUps<'a> {
    pub fn new(faceted: &'a Faceted, spaces: &'a IndexSlice<SpaceId, [Space]>, table: &'a Table) -> Self {
        let given = &faceted.design.materials;
        let mut first = FxHashMap::default();
        let kind = |(number, element): (ElementId, &ifc_bem_algorithms::building::Element)| {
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

    fn has_vent(&self, element: ElementId) -> bool {
        self.makeup(element).is_some_and(|(_, makeup)| makeup.plies.iter().any(|ply| ply.is_ventilated))
    }

    /// Whether the file gives one that includes the films, for the element or its container.
    fn has_u_value(&self, element: ElementId) -> bool {
        let element = &self.faceted.building.elements[element];
        let ids = [element.product, element.container].map(|product| self.faceted.design.items[product].id);
        ids.into_iter().any(|id| self.given.thermal(id).u_value().is_some() && self.given.bare_resistance(id).is_none())
    }

    fn new_stack(&self, key: &Key) -> Stack {
        let films = key.films.unwrap_or(Films::RATED);
        // The number of the layers before the first ventilated gap.
        let mut vent = None;
        let mut layers = Vec::new();
        let mut entries = Vec::new();
        let mut elements = Vec::new();
        let mut thickness_of = BTreeMap::<String, f64>::new();
        let mut left = key.limit.map_or(f64::INFINITY, |millimetres| millimetres as f64 / 1e3);
        for crossed in &key.layers {
            let thickness = crossed.millimetres as f64 / 1e3;
            if let Some(element) = crossed.kind
                && left > 0.0
            {
                *thickness_of.entry(self.type_name(element)).or_default() += thickness.min(left);
            }
            let Range { start, end } = crossed.thousandths;
            let mut misfits = Vec::new();
            let mut plies =
                self.plies(crossed.kind, thickness, start as f64 / 1e3..end as f64 / 1e3, films, &mut misfits);
            if let Some(element) = crossed.kind {
                let product = self.faceted.building.elements[element].product;
                elements.push(Checked { product, type_name: self.type_name(element), misfits });
            }
            if !crossed.is_forward {
                plies.reverse();
            }
            for Sourced { layer: mut ply, entry, is_ventilated, .. } in plies {
                if is_ventilated && key.is_ventilated && !layers.is_empty() {
                    vent.get_or_insert(layers.len());
                }
                let share = (left / ply.thickness).min(1.0);
                left -= ply.thickness;
                ply.thickness *= share;
                ply.resistance *= share;
                if ply.thickness >= FILM && (share == 1.0 || ply.mass.is_some()) {
                    layers.push(ply);
                    entries.push(entry);
                }
            }
        }
        // By ISO 6946 the gap and its cladding only keep the wind off. A given U-value has allowed for that already.
        if let Some(count) = vent
            && layers.iter().all(|layer| layer.source != Source::Fitted)
        {
            layers.truncate(count);
            entries.truncate(count);
            layers.push(Material::massless("Still air behind the cladding", VENT, films.shelter(), Source::File));
        }
        if layers.is_empty() {
            let Sourced { layer, entry, .. } = self.values.layer(None, "Wall", Class::Wall, ACTIVE_DEPTH);
            layers.push(layer);
            entries.push(entry);
        }
        let name = stack_name(&thickness_of);
        Stack {
            name: if key.limit.is_some() { format!("{name} (one side)") } else { name },
            resistance: layers.iter().map(|layer| layer.resistance).sum(),
            films: key.films,
            layers,
            entries,
            is_whole: key.limit.is_none(),
            area: 0.0,
            outer_area: 0.0,
            elements,
            stand_in: StandIn { stack: self.stacks.len(), is_turned: false },
            construction: None,
        }
    }

    /// Lets the commonest stack stand for those that only differ from it in how a boundary happened to cross it.
    pub fn consolidate(&mut self) {
        let mut order: Vec<usize> = (0..self.stacks.len()).collect();
        order.sort_by_key(|&i| (self.stacks[i].area * -1e3).round() as i64);
        let whole: f64 = self.stacks.iter().map(|stack| stack.area).sum();
        let mut kept = Vec::<usize>::new();
        for i in order {
            let own = &self.stacks[i];
            let is_rare = own.area < RARE * whole;
            let candidate = |&stack: &usize| {
                let other = &self.stacks[stack];
                // Layers that were fitted to a U-value have it only between their own films.
                if other.is_whole != own.is_whole
                    || own.films.is_some_and(|films| other.films.unwrap_or(films) != films)
                {
                    return None;
                }
                let Difference { heat_loss, mass, is_turned } = own.difference(other);
                let is_same_type = own.name == other.name;
                let suits = heat_loss < SAME_U && (is_same_type && mass < SAME_MASS || is_rare && mass < LIKE_MASS);
                let cost = LOSS_WEIGHT * heat_loss + mass + f64::from(!is_same_type);
                suits.then_some((StandIn { stack, is_turned }, cost))
            };
            match min_by(kept.iter().filter_map(candidate), |&(_, cost)| cost) {
                Some((stand_in, _)) => self.stacks[i].stand_in = stand_in,
                None => kept.push(i),
            }
        }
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

    /// That of the element's type, or of the whole that it is a part of; else its class and what it is mostly made of.
    fn type_name(&self, number: ElementId) -> String {
        let element = &self.faceted.building.elements[number];
        let items = &self.faceted.design.items;
        let named = [element.container, element.product].into_iter().find_map(|i| self.given.type_name(&items[i]));
        named.map(str::to_owned).unwrap_or_else(|| {
            let plies = self.makeup(number).into_iter().flat_map(|(_, makeup)| &makeup.plies);
            // Of equal plies the first by name, so that it does not matter which way round they are listed.
            let rank = |ply: &&Ply| ((ply.share * -1e6).round() as i64, ply.is_air, ply.name.clone());
            match plies.filter(|ply| !ply.name.is_empty()).min_by_key(rank) {
                Some(ply) => format!("{:?}: {}", element.class, ply.name),
                None => format!("{:?}", element.class),
            }
        })
    }

    /// The makeup of an element or else of its container, and whose it is.
    fn makeup(&self, element: ElementId) -> Option<(ProductId, &Makeup)> {
        let element = &self.faceted.building.elements[element];
        let of = |product: ProductId| Some((product, self.given.of(self.faceted.design.items[product].id)?));
        of(element.product).or(of(element.container).filter(|(_, makeup)| makeup.plies.len() == 1 || makeup.is_layered))
    }

    /// Whether heat that leaves through the boundary meets the element's plies in their order.
    fn is_forward(&self, element: ElementId, boundary: &Boundary) -> bool {
        let Some((product, makeup)) = self.makeup(element).filter(|(_, makeup)| makeup.plies.len() > 1) else {
            return true;
        };
        let design = &self.faceted.design;
        let normal = boundary.basis.normal;
        let placement = &design.items[product].placement;
        // The layers of a roof that was extruded sideways cannot follow its extrusion.
        let is_across = |way: &V3| normal.z.abs() < LEVEL || placement.vector(*way).dot(&normal).abs() > ACROSS;
        let Some(direction) = makeup.direction.filter(is_across) else {
            // With no word on it, authoring tools list plies from the outside, or from the top.
            let is_outer = matches!(boundary.side, Side::External | Side::Earth);
            return if normal.z.abs() > LEVEL {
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
        let onward = match edge {
            Some([from, to]) if direction.y != 0.0 => left(to.point - from.point),
            _ => placement.vector(direction),
        };
        onward.dot(&normal) > 0.0
    }

    /// The plies of an element, scaled to the thickness crossed, which is `part` of that of its container. An element
    /// with none of its own has that part of its container's.
    fn plies(
        &self,
        element: Option<ElementId>,
        thickness: f64,
        part: Range<f64>,
        films: Films,
        misfits: &mut Vec<Misfit>,
    ) -> Vec<Sourced> {
        let Some(number) = element else { return vec![self.values.air(thickness)] };
        let element = &self.faceted.building.elements[number];
        let items = &self.faceted.design.items;
        if (element.form == Form::Sheet || element.class == Class::CurtainWall)
            && !glazing::is_opaque(&self.faceted.design, element.container)
        {
            return vec![Sourced::panel("Glazing", thickness, self.values.glazing(element.container))];
        }
        let plies = match self.makeup(number) {
            Some((owner, makeup)) => slice(makeup, if owner == element.product { 0.0..1.0 } else { part.clone() }),
            None => Vec::new(),
        };
        // With no material, the type tells an outer wall from a partition in the table.
        let unnamed = [element.container, element.product].into_iter().find_map(|i| self.given.type_name(&items[i]));
        let unnamed = unnamed.map_or_else(|| format!("{:?}", element.class), str::to_owned);
        let layer = |ply: Option<&Ply>, share: f64| self.values.layer(ply, &unnamed, element.class, thickness * share);
        let mut layers: Vec<Sourced> = plies.iter().map(|&(ply, share)| layer(Some(ply), share)).collect();
        if layers.is_empty() {
            layers.push(layer(None, 1.0));
        }
        for own in &layers {
            misfits.extend(own.refused.map(|given| Misfit::Conductivity { material: own.entry.name.clone(), given }));
        }
        // The U-value of the element, or else of its container, decides the conductivities that are left open.
        let sum = |open: bool| -> f64 {
            layers.iter().filter(|own| own.is_open() == open).map(|own| own.layer.resistance).sum()
        };
        let resistance = |product: ProductId| {
            let id = items[product].id;
            self.given.bare_resistance(id).or_else(|| Some(films.layers_for(self.given.thermal(id).u_value()?)))
        };
        let wanted =
            resistance(element.product).or_else(|| Some((part.end - part.start) * resistance(element.container)?));
        let Some(wanted) = wanted.filter(|_| sum(true) > 0.0) else {
            let own = self.makeup(number).filter(|(owner, _)| *owner == element.product && element.form == Form::Solid);
            let nominal = own.and_then(|(_, makeup)| makeup.thickness());
            misfits.extend(nominal.and_then(|layers| Misfit::of_thickness(layers, thickness)));
            return layers;
        };
        let factor = (wanted - sum(false)) / sum(true);
        let made_of = plies.iter().map(|&(ply, share)| (ply.substance, ply.thickness.unwrap_or(thickness * share)));
        if !plausible::can_resist(made_of, wanted) {
            misfits.push(Misfit::UValue { given: films.u_value(wanted) });
        } else if FITTING.contains(&factor) {
            layers.iter_mut().filter(|own| own.is_open()).for_each(|own| own.scale(factor));
        }
        layers
    }
}
