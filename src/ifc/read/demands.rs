//! What the standard property sets of a space ask of it: temperatures, people, gains and air.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Project, units};
use crate::ifc::step::{Entity, File};

/// They hold for a room whatever its shape.
const SETS: [&str; 5] = [
    "Pset_SpaceThermalRequirements",
    "Pset_SpaceThermalLoad",
    "Pset_SpaceOccupancyRequirements",
    "Pset_SpaceHVACDesign",
    "Pset_SpaceThermalDesign",
];

#[derive(Clone, Copy, PartialEq)]
enum Demand {
    Heating,
    Cooling,
    Occupants,
    AreaPerOccupant,
    HeatOfPeople,
    Lights,
    Equipment,
    AirChanges,
    AirFlow,
}

/// Stands for the upper bound of a range whose lower one is for heating.
const TOP_OF_RANGE: &str = "";

/// Of those for one demand, the first that is given counts.
const PROPERTIES: [(&str, Demand); 24] = [
    ("SpaceTemperatureWinterMin", Demand::Heating),
    ("TemperatureWinterMin", Demand::Heating),
    ("SpaceTemperatureWinter", Demand::Heating),
    ("SpaceTemperatureMin", Demand::Heating),
    ("TemperatureMin", Demand::Heating),
    ("SpaceTemperature", Demand::Heating),
    ("TemperatureSetPoint", Demand::Heating),
    ("HeatingDryBulb", Demand::Heating),
    ("SpaceTemperatureSummerMax", Demand::Cooling),
    ("TemperatureSummerMax", Demand::Cooling),
    ("SpaceTemperatureSummer", Demand::Cooling),
    ("SpaceTemperatureMax", Demand::Cooling),
    ("TemperatureMax", Demand::Cooling),
    (TOP_OF_RANGE, Demand::Cooling),
    ("CoolingDryBulb", Demand::Cooling),
    ("OccupancyNumber", Demand::Occupants),
    ("OccupancyNumberPeak", Demand::Occupants),
    ("AreaPerOccupant", Demand::AreaPerOccupant),
    ("People", Demand::HeatOfPeople),
    ("Lighting", Demand::Lights),
    ("EquipmentSensible", Demand::Equipment),
    ("MechanicalVentilationRate", Demand::AirChanges),
    ("NaturalVentilationRate", Demand::AirChanges),
    ("VentilationAirFlowrate", Demand::AirFlow),
];

/// In degrees Celsius, W, square metres, air changes an hour and m3/s; in the order of [`PROPERTIES`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Demands {
    values: [Option<f64>; PROPERTIES.len()],
}

/// Of the project's units, in SI units.
#[derive(Clone, Copy)]
struct Sizes {
    power: f64,
    area: f64,
    flow: f64,
}

impl Demand {
    /// The values that can be meant. Exporters write 0 for unknown.
    fn possible(self) -> RangeInclusive<f64> {
        match self {
            Self::Heating | Self::Cooling => 1.0..=40.0,
            Self::Occupants => 0.01..=1e5,
            Self::AreaPerOccupant => 0.2..=1e4,
            Self::HeatOfPeople | Self::Lights | Self::Equipment => 0.1..=1e8,
            Self::AirChanges => 0.01..=100.0,
            Self::AirFlow => 1e-4..=100.0,
        }
    }
}

/// Files often name one scale and use another, and a room's temperature is plain from its size.
fn celsius(temperature: f64) -> f64 {
    let degrees = match temperature {
        kelvins if kelvins > 200.0 => kelvins - 273.15,
        fahrenheit if fahrenheit > 40.0 => (fahrenheit - 32.0) / 1.8,
        celsius => celsius,
    };
    (degrees * 100.0).round() / 100.0
}

impl Demands {
    fn first(&self, wanted: Demand) -> Option<f64> {
        PROPERTIES.iter().zip(self.values).find_map(|((_, demand), value)| value.filter(|_| *demand == wanted))
    }

    pub fn heating(&self) -> Option<f64> {
        self.first(Demand::Heating)
    }

    pub fn cooling(&self) -> Option<f64> {
        self.first(Demand::Cooling)
    }

    pub fn occupants(&self) -> Option<f64> {
        self.first(Demand::Occupants)
    }

    pub fn area_per_occupant(&self) -> Option<f64> {
        self.first(Demand::AreaPerOccupant)
    }

    pub fn heat_of_people(&self) -> Option<f64> {
        self.first(Demand::HeatOfPeople)
    }

    pub fn lights(&self) -> Option<f64> {
        self.first(Demand::Lights)
    }

    pub fn equipment(&self) -> Option<f64> {
        self.first(Demand::Equipment)
    }

    pub fn air_changes(&self) -> Option<f64> {
        self.first(Demand::AirChanges)
    }

    /// In litres a second.
    pub fn air_flow(&self) -> Option<f64> {
        self.first(Demand::AirFlow).map(|flow| 1e3 * flow)
    }

    fn or(self, other: Self) -> Self {
        Self { values: std::array::from_fn(|i| self.values[i].or(other.values[i])) }
    }

    /// Whether it is one of the property sets that are read here.
    pub fn is_set(entity: &Entity) -> bool {
        entity.kind == "IFCPROPERTYSET" && entity.text(2).is_some_and(|name| SETS.contains(&name.as_str()))
    }

    /// By the id of the space. Its own values count before those of its type, and those before its zones'.
    pub fn read_all(file: &File, project: &Project) -> FxHashMap<u64, Self> {
        let assigned = |unit: &str| units::assigned(file, project.unit_list, unit).unwrap_or(1.0);
        let sizes =
            Sizes { power: assigned("POWERUNIT"), flow: assigned("VOLUMETRICFLOWRATEUNIT"), area: project.units.area };
        let stem = memchr::memmem::Finder::new("Pset_Space");
        let sets = file.positions(|kind| kind == "IFCPROPERTYSET").into_par_iter().filter_map(|i| {
            let record = &file.records[i];
            stem.find(file.arguments(record))?;
            let set = file.decode(record).ok().filter(Self::is_set)?;
            let own = |id: u64| Self::of_property(file, &file.get(id).ok()?, sizes);
            Some((set.id, set.references(4).filter_map(own).reduce(Self::or)?))
        });
        let sets: FxHashMap<u64, Self> = sets.collect();
        let types = file.holders(|kind| kind == "IFCSPACETYPE", &sets, Self::or).into_iter().collect();
        let mut found = FxHashMap::<u64, Self>::default();
        for (kind, of) in [("IFCRELDEFINESBYPROPERTIES", &sets), ("IFCRELDEFINESBYTYPE", &types)] {
            for (id, demands) in file.holders(|own| own == kind, of, Self::or) {
                for space in file.get(id).iter().flat_map(|relation| relation.references(4)) {
                    found.entry(space).and_modify(|own| *own = own.or(demands)).or_insert(demands);
                }
            }
        }
        let groups = project.groups.iter().map(|group| (group.item.id, group.members.clone()));
        let spatial_zones = file.all("IFCRELREFERENCEDINSPATIALSTRUCTURE").filter_map(|relation| {
            let zone = relation.optional(5).filter(|&id| file.kind_of(id) == Some("IFCSPATIALZONE"))?;
            Some((zone, relation.references(4).collect()))
        });
        for (zone, members) in groups.chain(spatial_zones) {
            let Some(demands) = found.get(&zone).map(Self::without_totals) else { continue };
            for space in members {
                found.entry(space).and_modify(|own| *own = own.or(demands)).or_insert(demands);
            }
        }
        found
    }

    /// What holds for each part of a whole.
    fn without_totals(&self) -> Self {
        let is_total = |demand| {
            matches!(
                demand,
                Demand::Occupants | Demand::HeatOfPeople | Demand::Lights | Demand::Equipment | Demand::AirFlow
            )
        };
        Self { values: std::array::from_fn(|i| self.values[i].filter(|_| !is_total(PROPERTIES[i].1))) }
    }

    fn of_property(file: &File, property: &Entity, sizes: Sizes) -> Option<Self> {
        let name = property.text(0).filter(|name| name != TOP_OF_RANGE)?;
        let position = |name: &str| PROPERTIES.iter().position(|(known, _)| *known == name);
        let index = position(&name)?;
        let unit = |attribute: usize| units::in_si(file, &file.get(property.optional(attribute)?).ok()?, 0);
        if property.kind == "IFCPROPERTYSINGLEVALUE" {
            return Self::one(index, property.number(2).ok()?, unit(3), sizes);
        }
        if property.kind != "IFCPROPERTYBOUNDEDVALUE" {
            return None;
        }
        let [upper, lower, set_point] = [2, 3, 5].map(|attribute| property.number(attribute).ok());
        if PROPERTIES[index].1 != Demand::Heating {
            return Self::one(index, set_point.or(upper).or(lower)?, unit(4), sizes);
        }
        let heating = Self::one(index, set_point.or(lower).or(upper)?, None, sizes);
        let cooling = lower.and(upper).and_then(|upper| Self::one(position(TOP_OF_RANGE)?, upper, None, sizes));
        heating.into_iter().chain(cooling).reduce(Self::or)
    }

    /// `unit` is the size of the property's own.
    fn one(index: usize, number: f64, unit: Option<f64>, sizes: Sizes) -> Option<Self> {
        let (_, demand) = PROPERTIES[index];
        let value = match demand {
            Demand::Heating | Demand::Cooling => celsius(number),
            Demand::AreaPerOccupant => number * unit.unwrap_or(sizes.area),
            Demand::HeatOfPeople | Demand::Lights | Demand::Equipment => number * unit.unwrap_or(sizes.power),
            Demand::AirFlow => number * unit.unwrap_or(sizes.flow),
            Demand::Occupants | Demand::AirChanges => number,
        };
        let mut demands = Self::default();
        demands.values[index] = Some(value);
        demand.possible().contains(&value).then_some(demands)
    }
}
