//! The tables that have a row for each surface, opening and junction.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::Takeoff;
use crate::{
    output::{
        results::zone_model::class,
        table::{Cell, Column, Table},
    },
    rules::library::Construction,
    stages::energy::{Condition, Role, Room, Surface, books::Item, junctions::Junction},
};

impl Takeoff<'_> {
    pub(super) fn surfaces(&self) -> Table<'_> {
        let model = &self.model;
        let rows: Vec<Item> = model.surfaces.indices().filter_map(|id| model.items(id).next()).collect();
        let columns: &[Column<Item>] = &[
            ("storey", &|own| self.storey(own.surface.space)),
            ("room", &|own| self.title(own.surface.space)),
            ("room's GlobalId", &|own| self.global_id(own.surface.space)),
            ("use", &|own| self.use_of(own.surface.space)),
            ("GlobalId", &|own| own.surface.product.map(|product| model.product_id(product)).into()),
            ("role", &|own| Role::of(own.surface).name().into()),
            ("beyond", &|own| model.beyond(own.surface).name().into()),
            ("other room", &|own| self.other_room(own.surface)),
            ("direction", &|own| self.direction(own.surface)),
            ("azimuth [°]", &|own| model.azimuth(own.surface).into()),
            ("slope [°]", &|own| own.surface.slope().into()),
            ("gross area [m2]", &|own| own.surface.area().into()),
            ("net area [m2]", &|own| own.area.into()),
            ("construction", &|own| self.constructions[own.construction].as_str().into()),
            ("U-value [W/(m2 K)]", &|own| own.u_value.into()),
            ("source", &|own| self.source(own.construction)),
            ("heat loss [W/K]", &|own| own.loss.into()),
            ("factor", &|own| own.factor.into()),
            ("in envelope", &|own| yes_or_no(own.surface.in_envelope)),
        ];
        Table::of(&rows, columns)
    }

    pub(super) fn openings(&self) -> Table<'_> {
        let model = &self.model;
        let rows: Vec<Item> = model.rooms.par_iter().flat_map_iter(|room| self.fillers(room)).collect();
        let product = |item: &Item| item.opening.map(|opening| opening.product);
        let columns: &[Column<Item>] = &[
            ("storey", &|own| self.storey(own.surface.space)),
            ("room", &|own| self.title(own.surface.space)),
            ("room's GlobalId", &|own| self.global_id(own.surface.space)),
            ("use", &|own| self.use_of(own.surface.space)),
            ("name", &|own| product(own).and_then(|product| model.design.items[product].name.as_deref()).into()),
            ("GlobalId", &|own| product(own).map(|product| model.product_id(product)).into()),
            ("role", &|own| own.opening.map(class).into()),
            ("in", &|own| Role::of(own.surface).name().into()),
            ("beyond", &|own| model.beyond(own.surface).name().into()),
            ("other room", &|own| self.other_room(own.surface)),
            ("direction", &|own| self.direction(own.surface)),
            ("azimuth [°]", &|own| model.azimuth(own.surface).into()),
            ("slope [°]", &|own| own.surface.slope().into()),
            ("area [m2]", &|own| own.area.into()),
            ("construction", &|own| self.constructions[own.construction].as_str().into()),
            ("U-value [W/(m2 K)]", &|own| own.u_value.into()),
            ("source", &|own| self.source(own.construction)),
            ("solar gain", &|own| self.solar_gain(own.construction)),
            ("heat loss [W/K]", &|own| own.loss.into()),
            ("factor", &|own| own.factor.into()),
            ("in envelope", &|own| yes_or_no(own.surface.in_envelope)),
        ];
        Table::of(&rows, columns)
    }

    pub(super) fn junctions(&self) -> Table<'_> {
        let model = &self.model;
        let sides = |own: &Junction| own.surfaces.map(|id| &model.surfaces[id]);
        let space = |own: &Junction| sides(own)[0].space;
        let other_room = |own: &Junction| Some(sides(own)[1].space).filter(|other| *other != space(own));
        let wall_first = |own: &Junction| sides(own).into_iter().min_by_key(|surface| surface.tilt());
        let product = |own: &Junction| own.product.or(sides(own)[0].product);
        let columns: &[Column<Junction>] = &[
            ("storey", &|own| self.storey(space(own))),
            ("room", &|own| self.title(space(own))),
            ("room's GlobalId", &|own| self.global_id(space(own))),
            ("use", &|own| self.use_of(space(own))),
            ("GlobalId", &|own| product(own).map(|product| model.product_id(product)).into()),
            ("kind", &|own| own.kind.name().into()),
            ("between", &|own| Role::of(sides(own)[0]).name().into()),
            ("and", &|own| Role::of(sides(own)[1]).name().into()),
            ("other room", &|own| other_room(own).map(|other| self.title(other)).into()),
            ("direction", &|own| wall_first(own).map(|surface| self.direction(surface)).into()),
            ("length [m]", &|own| own.line.length().into()),
            ("psi [W/(m K)]", &|own| own.psi(model.psi).into()),
            ("heat loss [W/K]", &|own| model.junction_loss(own).into()),
            ("in envelope", &|own| yes_or_no(model.is_on_envelope(own))),
        ];
        Table::of(model.junctions(), columns)
    }

    /// The zone model may cut a door or a window into pieces. They are one row, unless the sums tell them apart.
    fn fillers(&self, room: &Room) -> impl Iterator<Item = Item<'_>> + use<'_> {
        let model = &self.model;
        let mut fillers = BTreeMap::<_, Item>::new();
        for item in model.surfaces_of(room).flat_map(|(_, id)| model.items(id)) {
            let Some(opening) = item.opening else { continue };
            let key = (model.beyond(item.surface), model.direction(item.surface), opening.product, item.construction);
            let whole = fillers.entry(key).or_insert(Item { area: 0.0, loss: 0.0, ..item });
            whole.area += item.area;
            whole.loss += item.loss;
        }
        fillers.into_values()
    }

    fn other_room(&self, surface: &Surface) -> Cell<'_> {
        match surface.condition {
            Condition::Twin(twin) => self.title(self.model.surfaces[twin].space),
            _ => Cell::Empty,
        }
    }

    fn solar_gain(&self, construction: usize) -> Cell<'_> {
        match self.model.library.constructions[construction] {
            Construction::Glazing { solar_gain, .. } => solar_gain.into(),
            _ => Cell::Empty,
        }
    }
}

fn yes_or_no<'a>(is_so: bool) -> Cell<'a> {
    if is_so { "yes" } else { "no" }.into()
}
