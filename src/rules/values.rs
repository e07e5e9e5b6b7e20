//! Which thermal value counts: the user's table, then the file, then a guess from the name.

use ifc_bem_algorithms::{
    building::{Class, Role},
    geometry::Bounds,
    ids::ProductId,
};
use rustc_hash::FxHashMap;

use super::{
    defaults::{self, AIR_LAYER},
    library::Material,
    plausible,
};
use crate::{
    ifc::{
        faceted::Faceted,
        read::{Design, Ply},
    },
    input::{
        table::{Entry, Given, Kind, Quantity, Source, Table, Value},
        vocabulary::Substance,
    },
};

/// A pane that rises less than this lies level.
const LEVEL_PANE: f64 = 0.2;

/// A layer, and the row of the table that it has its values from.
#[derive(Clone)]
pub struct Sourced {
    pub layer: Material,
    pub entry: Entry,
    /// The conductivity that the file gives, if it is not believed.
    pub refused: Option<f64>,
    /// It is a gap that the outdoor air flows through.
    pub is_ventilated: bool,
}

pub struct Values<'a> {
    design: &'a Design,
    table: &'a Table,
    /// Of each curtain wall or glazed roof.
    panes: FxHashMap<ProductId, Panes>,
}

/// What the file gives for the panes of one whole.
#[derive(Clone, Copy, Default)]
struct Panes {
    u_value: Mean,
    solar_gain: Mean,
}

/// A mean by area.
#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    area: f64,
}

impl Mean {
    fn add(&mut self, value: Option<f64>, area: f64) {
        if let Some(value) = value {
            self.sum += value * area;
            self.area += area;
        }
    }

    fn value(self) -> Option<f64> {
        (self.area > 0.0).then(|| self.sum / self.area)
    }
}

fn panes(faceted: &Faceted) -> FxHashMap<ProductId, Panes> {
    let design = &faceted.design;
    let mut panes = FxHashMap::<ProductId, Panes>::default();
    for (product, item) in design.items.iter_enumerated() {
        let Role::Infill { container, is_door: false, .. } = design.products[product].role else { continue };
        let thermal = design.materials.thermal(item.id);
        let shapes = faceted.shapes(product);
        let has_values = thermal.glazing_u_value().is_some() || thermal.solar_gain().is_some();
        if !has_values || item.kind.starts_with("IFCMEMBER") || shapes.is_empty() {
            continue;
        }
        let size = Bounds::of(shapes.iter().flat_map(|shape| shape.points())).size();
        let upright = size.xy().norm() * size.z;
        let level = if size.z < LEVEL_PANE { size.x * size.y } else { 0.0 };
        let area = upright.max(level).max(1e-6);
        let own = panes.entry(container).or_default();
        own.u_value.add(thermal.glazing_u_value(), area);
        own.solar_gain.add(thermal.solar_gain(), area);
    }
    panes
}

fn chosen(table: &Given, quantity: Quantity, file: Option<f64>, assumed: f64) -> (Quantity, Value) {
    let (number, source) = match (table[quantity as usize], file) {
        (Some(number), _) => (number, Source::Table),
        (None, Some(number)) => (number, Source::File),
        (None, None) => (assumed, Source::Assumed),
    };
    (quantity, Value { number, source })
}

impl Sourced {
    /// Nothing gives its resistance, so that of its element may.
    pub fn is_open(&self) -> bool {
        let values = [Quantity::Conductivity, Quantity::Resistance].map(|quantity| self.entry.value(quantity));
        values.iter().flatten().all(|value| value.source == Source::Assumed)
    }

    /// Multiplies its resistance, to meet one that the file gives for its element.
    pub fn scale(&mut self, factor: f64) {
        self.layer.resistance *= factor;
        let (quantity, number) = match self.layer.mass {
            Some(_) => (Quantity::Conductivity, self.layer.conductivity()),
            None => (Quantity::Resistance, self.layer.resistance),
        };
        self.entry.values[quantity as usize] = Some(Value { number, source: Source::Fitted });
        self.layer.is_assumed = self.entry.is_assumed();
        self.layer.source = Source::Fitted;
        self.layer.is_unknown = false;
    }

    /// A door or glazing as one layer with no mass.
    pub fn panel(name: &str, thickness: f64, entry: Entry) -> Self {
        Self { layer: Material::panel(name, thickness, &entry), entry, is_ventilated: false, refused: None }
    }
}

impl<'a> Values<'a> {
    pub fn new(faceted: &'a Faceted, table: &'a Table) -> Self {
        Self { design: &faceted.design, table, panes: panes(faceted) }
    }

    /// That of its type. Without one, its class and what the file gives tell one kind from another.
    fn kind_name(&self, product: ProductId, u_value: Option<f64>, solar_gain: Option<f64>) -> String {
        let item = &self.design.items[product];
        self.design.materials.type_name(item).map(str::to_owned).unwrap_or_else(|| {
            let given = [("U", u_value), ("g", solar_gain)].into_iter();
            let given = given.filter_map(|(letter, value)| Some(format!(" {letter} {:.2}", value?)));
            item.class().trim_start_matches("Ifc").to_owned() + &given.collect::<String>()
        })
    }

    /// The U-value that the file gives for a window, or for the panes of a whole.
    pub fn given_for_glazing(&self, product: ProductId) -> Option<f64> {
        let own = self.design.materials.thermal(self.design.items[product].id).glazing_u_value();
        own.or_else(|| self.panes.get(&product)?.u_value.value())
    }

    pub fn glazing(&self, product: ProductId) -> Entry {
        let own = self.design.materials.thermal(self.design.items[product].id);
        let panes = self.panes.get(&product).copied().unwrap_or_default();
        let u_value = self.given_for_glazing(product).filter(|&u_value| plausible::can_glaze(u_value));
        let solar_gain = own.solar_gain().or(panes.solar_gain.value());
        let name = self.kind_name(product, u_value, solar_gain);
        let table = self.table.given(Kind::Glazing, &name);
        let values = [
            chosen(&table, Quantity::UValue, u_value, defaults::GLAZING_U),
            chosen(&table, Quantity::SolarGain, solar_gain, defaults::SOLAR_GAIN),
        ];
        Entry::new(Kind::Glazing, &name, values)
    }

    pub fn door(&self, product: ProductId) -> Entry {
        let file = self.design.materials.thermal(self.design.items[product].id).u_value();
        let name = self.kind_name(product, file, None);
        let value = chosen(&self.table.given(Kind::Door, &name), Quantity::UValue, file, defaults::DOOR_U);
        Entry::new(Kind::Door, &name, [value])
    }

    /// What is left round the glazing of a curtain wall has the U-value of that, if it is known.
    pub fn frame(&self, product: ProductId) -> Entry {
        let glazing = self.glazing(product);
        let known = glazing.value(Quantity::UValue).filter(|value| value.source != Source::Assumed);
        let value = known.unwrap_or(Value { number: defaults::DOOR_U, source: Source::Assumed });
        Entry::new(Kind::Glazing, &glazing.name, [(Quantity::UValue, value)])
    }

    /// The air between two elements.
    pub fn air(&self, thickness: f64) -> Sourced {
        let ply = Ply { name: "Air".into(), share: 1.0, is_air: true, ..Ply::default() };
        self.layer(Some(&ply), "", Class::Other, thickness)
    }

    /// `unnamed` is the name of a layer whose material has none.
    pub fn layer(&self, ply: Option<&Ply>, unnamed: &str, class: Class, thickness: f64) -> Sourced {
        let own = ply.map_or("", |ply| ply.name.trim());
        let is_gap = ply.is_some_and(|ply| ply.is_air);
        let name = match own {
            "" if is_gap => "Air",
            "" => unnamed,
            _ => own,
        };
        let table = self.table.given(Kind::Material, name);
        let substance = ply.and_then(|ply| plausible::substance(ply, class, thickness));
        let [given, density, heat] = ply.map_or([None; 3], |ply| ply.thermal.substance());
        let file_conductivity = given.filter(|&conductivity| plausible::can_conduct(substance, conductivity));
        let file = [file_conductivity, density, heat];
        let is_air = is_gap || substance == Some(Substance::Air);
        let is_solid =
            table[Quantity::Conductivity as usize].is_some() || !is_air || !is_gap && file_conductivity.is_some();
        if !is_solid || table[Quantity::Resistance as usize].is_some() {
            let entry = Entry::new(Kind::Material, name, [chosen(&table, Quantity::Resistance, None, AIR_LAYER)]);
            let layer = Material::massless(
                name,
                thickness,
                entry.number(Quantity::Resistance),
                entry.source(Quantity::Resistance),
            );
            return Sourced { layer, entry, is_ventilated: ply.is_some_and(|ply| ply.is_ventilated), refused: None };
        }
        let assumed =
            defaults::properties(if is_air { Substance::Air } else { substance.unwrap_or(defaults::usual(class)) });
        let values = [0, 1, 2].map(|i| chosen(&table, Quantity::ALL[i], file[i], assumed[i]));
        let [conductivity, density, heat] = values.map(|(_, value)| value.number);
        let entry = Entry::new(Kind::Material, name, values);
        let bare = Material::massless(name, thickness, thickness / conductivity, entry.source(Quantity::Conductivity));
        let is_unknown = substance.is_none() && !own.is_empty() && bare.source == Source::Assumed;
        Sourced {
            layer: Material { mass: Some([density, heat]), is_assumed: entry.is_assumed(), is_unknown, ..bare },
            refused: given.filter(|_| entry.source(Quantity::Conductivity) == Source::Assumed),
            entry,
            is_ventilated: false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn door(number: f64, source: Source) -> Entry {
        Entry::new(Kind::Door, "Door", [(Quantity::UValue, Value { number, source })])
    }

    #[test]
    fn the_table_counts_before_the_file_and_that_before_a_guess() {
        let mut table = Given::default();
        let choice = |table: &Given, file| {
            let (_, value) = chosen(table, Quantity::UValue, file, 3.0);
            value
        };
        assert_eq!(choice(&table, None), Value { number: 3.0, source: Source::Assumed });
        assert_eq!(choice(&table, Some(2.0)), Value { number: 2.0, source: Source::File });
        table[Quantity::UValue as usize] = Some(1.0);
        assert_eq!(choice(&table, Some(2.0)), Value { number: 1.0, source: Source::Table });
    }

    #[test]
    fn a_panel_has_its_u_value_less_the_films() {
        let given = Sourced::panel("Door", 0.05, door(2.0, Source::File)).layer;
        assert!((given.resistance - 0.33).abs() < 1e-12 && !given.is_assumed);
        let bare = Sourced::panel("Door", 0.05, door(7.0, Source::Assumed)).layer;
        assert!(bare.resistance == defaults::THIN_PANEL && bare.is_assumed);
    }

    #[test]
    fn panes_count_by_their_area_and_only_if_they_have_a_value() {
        let mut mean = Mean::default();
        mean.add(None, 10.0);
        assert_eq!(mean.value(), None);
        mean.add(Some(1.0), 3.0);
        mean.add(Some(3.0), 1.0);
        assert_eq!(mean.value(), Some(1.5));
    }
}
