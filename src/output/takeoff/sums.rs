//! The two tables that add the envelope up: by construction, and more briefly by role and direction.

use std::collections::BTreeMap;

use super::{Part, Takeoff};
use crate::{
    output::table::{Column, Table},
    rules::{films::Films, orientation::Direction},
    stages::energy::{Beyond, Place, books::Item, junctions::Kind},
};

/// The columns of the envelope that add up.
pub const TOTALS: &[&str] = &["area [m2]", "length [m]", "heat loss [W/K]"];

/// What is summed together. The order of the fields is that of the rows.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    is_outside: bool,
    /// Junctions have only this, and come last.
    junction: Option<Kind>,
    beyond: Option<Beyond>,
    part: Option<Part>,
    direction: Option<Direction>,
    /// With the films that give it its U-value; none where constructions are not told apart.
    construction: Option<(usize, Films)>,
}

/// A figure is none where it does not apply.
#[derive(Default)]
struct Sum {
    gross: Option<f64>,
    net: Option<f64>,
    length: Option<f64>,
    psi: Option<f64>,
    /// In W/K, before and after the factor.
    conductance: Option<f64>,
    loss: Option<f64>,
}

type Sums = BTreeMap<Group, Sum>;

fn add(sum: &mut Option<f64>, more: Option<f64>) {
    if let Some(more) = more {
        *sum.get_or_insert(0.0) += more;
    }
}

impl Group {
    fn name(&self) -> Option<String> {
        self.junction.map(|kind| format!("junction: {}", kind.name())).or(self.part.map(Part::name))
    }
}

impl Sum {
    fn add_item(&mut self, item: &Item) {
        add(&mut self.gross, item.opening.is_none().then(|| item.surface.area()));
        add(&mut self.net, Some(item.area));
        add(&mut self.conductance, Some(item.area * item.u_value));
        add(&mut self.loss, Some(item.loss));
    }

    fn mean_u(&self) -> Option<f64> {
        Some(self.conductance? / self.net?)
    }

    fn factor(&self) -> Option<f64> {
        Some(self.loss? / self.conductance?)
    }
}

impl Takeoff<'_> {
    pub(super) fn envelope(&self) -> Table<'_> {
        let library = &self.model.library;
        let mut sums = Sums::new();
        for item in self.model.envelope_items() {
            let construction = (item.construction, library.films(item.construction, item.surface.films));
            sums.entry(Group { construction: Some(construction), ..self.group(&item) }).or_default().add_item(&item);
        }
        self.add_junctions(&mut sums);
        sums.retain(|group, _| !group.is_outside);
        let construction = |group: &Group| group.construction.map(|(construction, _)| construction);
        let columns: &[Column<(Group, Sum)>] = &[
            ("role", &|(group, _)| group.name().into()),
            ("direction", &|(group, _)| group.direction.map(Direction::name).into()),
            ("beyond", &|(group, _)| group.beyond.map(Beyond::name).into()),
            ("construction", &|(group, _)| construction(group).map(|own| self.constructions[own].as_str()).into()),
            ("area [m2]", &|(_, sum)| sum.net.into()),
            ("length [m]", &|(_, sum)| sum.length.into()),
            ("U-value [W/(m2 K)]", &|(_, sum)| sum.mean_u().into()),
            ("factor", &|(_, sum)| sum.factor().into()),
            ("heat loss [W/K]", &|(_, sum)| sum.loss.into()),
            ("psi [W/(m K)]", &|(_, sum)| sum.psi.into()),
            ("source", &|(group, _)| construction(group).map(|own| self.source(own)).into()),
        ];
        Table::of(&Vec::from_iter(sums), columns)
    }

    /// The envelope, and then the outer surfaces of the rooms outside it.
    pub(super) fn summary(&self) -> Table<'_> {
        let mut sums = Sums::new();
        let surfaces = self.model.surfaces.iter_enumerated();
        for (id, _) in surfaces.filter(|(_, surface)| surface.in_envelope || surface.condition.is_envelope()) {
            for item in self.model.items(id) {
                sums.entry(self.group(&item)).or_default().add_item(&item);
            }
        }
        self.add_junctions(&mut sums);
        let place = |group: &Group| if group.is_outside { Place::Unheated } else { Place::Heated };
        let columns: &[Column<(Group, Sum)>] = &[
            ("role", &|(group, _)| group.name().into()),
            ("direction", &|(group, _)| group.direction.map(Direction::name).into()),
            ("use", &|(group, _)| place(group).name().into()),
            ("beyond", &|(group, _)| group.beyond.map(Beyond::name).into()),
            ("gross area [m2]", &|(_, sum)| sum.gross.into()),
            ("net area [m2]", &|(_, sum)| sum.net.into()),
            ("length [m]", &|(_, sum)| sum.length.into()),
            ("mean U-value [W/(m2 K)]", &|(_, sum)| sum.mean_u().into()),
            ("heat loss [W/K]", &|(_, sum)| sum.loss.into()),
            ("factor", &|(_, sum)| sum.factor().into()),
        ];
        Table::of(&Vec::from_iter(sums), columns)
    }

    fn group(&self, item: &Item) -> Group {
        Group {
            is_outside: !item.surface.in_envelope,
            beyond: Some(self.model.beyond(item.surface)),
            part: Some(Part::of(item)),
            direction: self.model.direction(item.surface),
            ..Group::default()
        }
    }

    fn add_junctions(&self, sums: &mut Sums) {
        let model = &self.model;
        for junction in model.junctions() {
            let group = Group {
                is_outside: !model.is_on_envelope(junction),
                junction: Some(junction.kind),
                ..Group::default()
            };
            let sum = sums.entry(group).or_default();
            let length = junction.line.length();
            sum.psi = junction.psi(model.psi);
            add(&mut sum.length, Some(length));
            add(&mut sum.conductance, sum.psi.map(|psi| psi * length));
            add(&mut sum.loss, model.junction_loss(junction));
        }
    }
}
