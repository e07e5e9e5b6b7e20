//! Thermal properties, of materials and of whole products.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::units;
use crate::ifc::step::File;

/// The name of each property, the type of its unit, and the values that can be meant. Exporters write 0 for unknown.
/// The last two are Revit's own, which it writes in SI units.
const PROPERTIES: [(&str, &str, RangeInclusive<f64>); 7] = [
    ("ThermalConductivity", "THERMALCONDUCTANCEUNIT", 0.003..=500.0),
    ("MassDensity", "MASSDENSITYUNIT", 1.0..=25_000.0),
    ("SpecificHeatCapacity", "SPECIFICHEATCAPACITYUNIT", 100.0..=5000.0),
    ("ThermalTransmittance", "THERMALTRANSMITTANCEUNIT", 0.03..=50.0),
    ("SolarHeatGainTransmittance", "", 0.01..=0.95),
    ("Solar Heat Gain Coefficient", "", 0.01..=0.95),
    ("Thermal Resistance (R)", "", 0.02..=35.0),
];
/// The surface films alone keep a U-value below this.
const HIGHEST_U: f64 = 7.0;

/// In SI units, in the order of [`PROPERTIES`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Thermal([Option<f64>; 7]);

impl Thermal {
    /// Conductivity, density and specific heat.
    pub fn substance(&self) -> [Option<f64>; 3] {
        [self.0[0], self.0[1], self.0[2]]
    }

    pub fn u_value(&self) -> Option<f64> {
        self.0[3].filter(|u_value| *u_value <= HIGHEST_U)
    }

    /// Of the layers alone, where that is what the file gives. Revit's transmittance is one over it, with no films,
    /// and a resistance beside it shows whether it is that one or a true U-value.
    pub fn bare_resistance(&self, is_revit: bool) -> Option<f64> {
        match (self.0[3], self.0[6]) {
            (Some(u_value), Some(resistance)) => ((u_value * resistance - 1.0).abs() < 0.01).then_some(resistance),
            (Some(u_value), None) => is_revit.then_some(1.0 / u_value),
            (None, resistance) => resistance,
        }
    }

    pub fn solar_gain(&self) -> Option<f64> {
        self.0[4].or(self.0[5])
    }

    pub fn or(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i].or(other.0[i])))
    }

    fn one(index: usize, value: f64) -> Option<Self> {
        PROPERTIES[index].2.contains(&value).then(|| Self(std::array::from_fn(|i| (i == index).then_some(value))))
    }

    /// By the id of the material, product or type. The few properties that matter are found first, and then who
    /// refers to them, since a model may have a million others.
    pub(super) fn read_all(file: &File, unit_list: Option<u64>) -> FxHashMap<u64, Self> {
        let scales = PROPERTIES.map(|(_, kind, _)| units::assigned(file, unit_list, kind).unwrap_or(1.0));
        let records = |wanted: fn(&str) -> bool| file.positions(wanted).into_par_iter().map(|i| &file.records[i]);
        let values = records(|kind| kind == "IFCPROPERTYSINGLEVALUE").filter_map(|record| {
            let name = file.arguments(record)[1..].trim_ascii_start().get(1..)?;
            let index = PROPERTIES.iter().position(|property| name.starts_with(property.0.as_bytes()))?;
            let property = file.decode(record).ok().filter(|p| p.text(0).is_some_and(|n| n == PROPERTIES[index].0))?;
            let own = property.optional(3).and_then(|id| units::in_si(file, &file.get(id).ok()?, 0));
            Some((record.id, Self::one(index, property.number(2).ok()? * own.unwrap_or(scales[index]))?))
        });
        let values: FxHashMap<u64, Self> = values.collect();
        let holders = |wanted: fn(&str) -> bool, of: &FxHashMap<u64, Self>| file.holders(wanted, of, Self::or);
        let sets: FxHashMap<u64, Self> = holders(|kind| kind == "IFCPROPERTYSET", &values).into_iter().collect();
        let mut found: FxHashMap<u64, Self> =
            holders(|kind| kind.ends_with("TYPE") || kind.ends_with("STYLE"), &sets).into_iter().collect();
        let mut give =
            |id: u64, thermal: Self| _ = found.entry(id).and_modify(|old| *old = old.or(thermal)).or_insert(thermal);
        for (id, thermal) in holders(|kind| kind == "IFCRELDEFINESBYPROPERTIES", &sets) {
            file.get(id).iter().flat_map(|relation| relation.references(4)).for_each(|product| give(product, thermal));
        }
        for (id, thermal) in holders(|kind| kind.ends_with("MATERIALPROPERTIES"), &values) {
            let material = file.get(id).ok().and_then(|set| set.optional(3).or(set.optional(0)));
            material.into_iter().for_each(|material| give(material, thermal));
        }
        // IFC2X3 has attributes in place of properties.
        let (heat, general) = ("IFCTHERMALMATERIALPROPERTIES", "IFCGENERALMATERIALPROPERTIES");
        for (index, (kind, attribute)) in [(heat, 4), (general, 3), (heat, 1)].into_iter().enumerate() {
            let given = file.all(kind).filter_map(|set| {
                Some((set.optional(0)?, Self::one(index, set.number(attribute).ok()? * scales[index])?))
            });
            given.for_each(|(material, thermal)| give(material, thermal));
        }
        found
    }
}
