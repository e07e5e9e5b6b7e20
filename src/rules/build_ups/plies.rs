//! What the file says that one element is made of, and which way round.

use std::ops::Range;

use ifc_bem_algorithms::{
    building::{Class, Form},
    cbip::{Boundary, Side},
    geometry::{V2, V3, min_by, ring},
    ids::{ElementId, ProductId},
};

use super::BuildUps;
use crate::{
    ifc::read::{Makeup, Ply},
    rules::{films::Films, glazing, misfits::Misfit, plausible, values::Sourced},
};

/// A given U-value may change the open resistances by these factors. Beyond them it contradicts the given layers.
const FITTING: Range<f64> = 0.01..1e4;
/// The sine of the slope from which a face is a floor or a roof, and the cosine from which plies run across it.
const LEVEL: f64 = 0.5;
const ACROSS: f64 = 0.1;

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

impl BuildUps<'_> {
    pub(super) fn has_vent(&self, element: ElementId) -> bool {
        self.makeup(element).is_some_and(|(_, makeup)| makeup.plies.iter().any(|ply| ply.is_ventilated))
    }

    /// Whether the file gives one that includes the films, for the element or its container.
    pub(super) fn has_u_value(&self, element: ElementId) -> bool {
        let element = &self.faceted.building.elements[element];
        let ids = [element.product, element.container].map(|product| self.faceted.design.items[product].id);
        ids.into_iter().any(|id| self.given.thermal(id).u_value().is_some() && self.given.bare_resistance(id).is_none())
    }

    /// That of the element's type, or of the whole that it is a part of; else its class and what it is mostly made of.
    pub(super) fn type_name(&self, number: ElementId) -> String {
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
    pub(super) fn is_forward(&self, element: ElementId, boundary: &Boundary) -> bool {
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
    pub(super) fn plies(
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
        let of_container = || Some((part.end - part.start) * resistance(element.container)?);
        let wanted = if sum(true) > 0.0 { resistance(element.product).or_else(of_container) } else { None };
        let Some(wanted) = wanted else {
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
