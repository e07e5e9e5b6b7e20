//! The rules `[[openings]]`.

use ifc_bem_algorithms::{
    building::Role,
    cbip::{Boundary, Side},
    ids::{IndexSlice, IndexVec, ProductId, SpaceId},
    zone_model::Aperture,
};

use super::{Key, Used, all_small, distinct, holds, holds_id, idle, rules_by_room, storey_names};
use crate::{
    Finding,
    ifc::{read::Design, space::Space},
    input::{
        project::{ProjectFile, rules::OpeningClass},
        table::{Entry, Quantity, Source, Value},
    },
    rules::{glazing, orientation::Compass, summer::Blinds},
};

/// Simulators take no glazing that lets less of the sun in.
const LEAST_GAIN: f64 = 0.01;

pub struct OpeningRules<'a> {
    design: &'a Design,
    project: &'a ProjectFile,
    compass: Compass,
    by_room: IndexVec<SpaceId, Vec<usize>>,
    used: Used,
}

/// What the rules say of a door or a window.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Said {
    pub glazed: Option<f64>,
    pub u_value: Option<f64>,
    pub solar_gain: Option<f64>,
    pub frame: Option<f64>,
    pub blinds: Option<Blinds>,
    pub opens: Option<f64>,
}

impl Said {
    /// The values of glazing or of a door, with those of the rules in their place.
    pub fn values(&self, mut entry: Entry) -> Entry {
        let given = |number: f64| Value { number, source: Source::Project };
        let before = entry.values;
        if let Some(u_value) = self.u_value {
            entry.values[Quantity::UValue as usize] = Some(given(u_value));
        }
        if let Some(own) = &mut entry.values[Quantity::SolarGain as usize]
            && self.solar_gain.or(self.frame).is_some()
        {
            *own = given((self.solar_gain.unwrap_or(own.number) * (1.0 - self.frame.unwrap_or(0.0))).max(LEAST_GAIN));
        }
        if entry.values != before {
            entry.name += " (project)";
        }
        entry
    }
}

impl<'a> OpeningRules<'a> {
    pub fn new(design: &'a Design, spaces: &IndexSlice<SpaceId, [Space]>, project: &'a ProjectFile) -> Self {
        let keys: Vec<_> =
            project.openings.iter().map(|placed| [&placed.rule.r#where.room, &placed.rule.r#where.storey]).collect();
        let compass = Compass::of(design, project);
        Self { design, project, compass, by_room: rules_by_room(design, spaces, &keys), used: Used::new(keys.len()) }
    }

    fn class(&self, product: ProductId) -> OpeningClass {
        match self.design.products[product].role {
            Role::Opening { .. } => OpeningClass::Opening,
            _ if glazing::is_door(&self.design.items[product]) => OpeningClass::Door,
            _ => OpeningClass::Window,
        }
    }

    /// Of a product on a boundary. Only an outer one faces anywhere.
    pub fn say(&self, product: ProductId, host: &Boundary) -> Said {
        self.said(product, host, false)
    }

    /// The same of a piece of it. The glass that a door has by the file is listed as a window, and takes the values of
    /// windows too. That which a rule gives it is for rules about doors.
    pub fn say_of(&self, aperture: &Aperture, host: &Boundary) -> Said {
        let is_glass = aperture.is_glass && glazing::glazed_share(self.design, aperture.product) > 0.0;
        self.said(aperture.product, host, is_glass)
    }

    fn said(&self, product: ProductId, host: &Boundary, is_glass: bool) -> Said {
        let mut numbers = self.by_room[host.on.space].clone();
        if let Side::Internal(other) = host.side {
            numbers.extend(&self.by_room[other.space]);
            numbers.sort_unstable();
        }
        let mut said = Said::default();
        if numbers.is_empty() {
            return said;
        }
        let item = &self.design.items[product];
        let class = self.class(product);
        let facing = if host.side == Side::External { self.compass.facing(host.basis.normal) } else { None };
        let types = all_small(self.design.materials.type_name(item));
        let names = all_small(item.name.as_deref());
        for number in numbers {
            let rule = &self.project.openings[number].rule;
            let which = &rule.r#where;
            let is_own_class = which.class.is_none_or(|wanted| wanted == class);
            if (is_own_class || is_glass && which.class == Some(OpeningClass::Window))
                && which.facing.is_none_or(|wanted| Some(wanted) == facing)
                && holds_id(&which.global_id, Some(&item.global_id))
                && holds(&which.r#type, &types)
                && holds(&which.name, &names)
            {
                self.used.mark(number);
                said.glazed = rule.glazed.filter(|_| is_own_class).map(f64::from).or(said.glazed);
                said.u_value = rule.u_value.map(f64::from).or(said.u_value);
                said.solar_gain = rule.solar_gain.map(f64::from).or(said.solar_gain);
                said.frame = rule.frame.map(f64::from).or(said.frame);
                let blinds = rule.blinds.map(|own| Blinds { passes: own.passes.into(), above: own.above.into() });
                said.blinds = blinds.or(said.blinds);
                said.opens = rule.opens.map(f64::from).or(said.opens);
            }
        }
        said
    }

    /// A warning for each rule that has matched none of some products.
    pub fn idle(&self, spaces: &[Space], products: impl Iterator<Item = ProductId> + Clone) -> Vec<Finding> {
        let unused: Vec<usize> = (0..self.project.openings.len()).filter(|&rule| !self.used.has(rule)).collect();
        if unused.is_empty() {
            return Vec::new();
        }
        let items = products.map(|product| &self.design.items[product]);
        let types = distinct(items.clone().filter_map(|item| self.design.materials.type_name(item)));
        let names = distinct(items.filter_map(|item| item.name.as_deref()));
        let rooms = distinct(spaces.iter().flat_map(|space| space.names().chain([space.global_id.clone()])));
        let storeys = storey_names(self.design);
        let finding = |number: usize| {
            let placed = &self.project.openings[number];
            let which = &placed.rule.r#where;
            let keys = [
                Key { name: "type", patterns: &which.r#type, known: &types },
                Key { name: "name", patterns: &which.name, known: &names },
                Key { name: "room", patterns: &which.room, known: &rooms },
                Key { name: "storey", patterns: &which.storey, known: &storeys },
            ];
            idle(self.project, placed.line, "door or window", &keys)
        };
        unused.into_iter().map(finding).collect()
    }
}
