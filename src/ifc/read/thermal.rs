//! Thermal properties, of materials and of whole products.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::{Project, properties, units};
use crate::{
    ifc::step::{Entity, File},
    input::vocabulary::{PROPERTIES as WORDS, PropertyWord},
};

struct Property {
    /// The type of its unit.
    unit: &'static str,
    /// The values that can be meant. Exporters write 0 for unknown.
    possible: RangeInclusive<f64>,
}

// Positions among the properties.
const CONDUCTIVITY: usize = 0;
const DENSITY: usize = 1;
const SPECIFIC_HEAT: usize = 2;
const U_VALUE: usize = 3;
const SOLAR_GAIN: usize = 4;
const OTHER_SOLAR_GAIN: usize = 5;
const REVIT_RESISTANCE: usize = 6;
const REVIT_TRANSMITTANCE: usize = 7;
const OTHER_U_VALUE: usize = 8;
const OTHER_CONDUCTIVITY: usize = 9;
const GLASS_U_VALUE: usize = 10;
const SHADING_COEFFICIENT: usize = 11;

const CONDUCTS: Property = Property { unit: "THERMALCONDUCTANCEUNIT", possible: 0.003..=500.0 };
const TRANSMITS: Property = Property { unit: "THERMALTRANSMITTANCEUNIT", possible: 0.03..=50.0 };
const LETS_IN: Property = Property { unit: "", possible: 0.01..=0.95 };
/// Revit writes its own in SI units.
const PROPERTIES: [Property; 12] = [
    CONDUCTS,
    Property { unit: "MASSDENSITYUNIT", possible: 1.0..=25_000.0 },
    Property { unit: "SPECIFICHEATCAPACITYUNIT", possible: 100.0..=5000.0 },
    TRANSMITS,
    LETS_IN,
    LETS_IN,
    Property { unit: "", possible: 0.02..=35.0 },
    Property { unit: "", ..TRANSMITS },
    TRANSMITS,
    CONDUCTS,
    Property { possible: 0.03..=HIGHEST_U, ..TRANSMITS },
    Property { unit: "", possible: 0.02..=1.0 },
];
/// The solar gain of the clear pane that a shading coefficient is a share of.
const CLEAR_PANE: f64 = 0.87;
/// The surface films alone keep a U-value below this.
const HIGHEST_U: f64 = 7.0;

/// In SI units, in the order of [`PROPERTIES`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Thermal {
    values: [Option<f64>; PROPERTIES.len()],
}

/// The position of a property, by its name in the standard or in people's own sets. In a project that is not metric,
/// their own numbers may be in any unit, and Revit's conductivities are by the foot in every project.
fn position(name: &str, is_metric: bool, is_revit: bool) -> Option<usize> {
    match name {
        "ThermalConductivity" => Some(CONDUCTIVITY),
        "MassDensity" => Some(DENSITY),
        "SpecificHeatCapacity" => Some(SPECIFIC_HEAT),
        "ThermalTransmittance" => Some(U_VALUE),
        "SolarHeatGainTransmittance" => Some(SOLAR_GAIN),
        "ThermalTransmittanceWinter" => Some(GLASS_U_VALUE),
        "ShadingCoefficient" => Some(SHADING_COEFFICIENT),
        _ => match WORDS.whole_meaning(name)? {
            PropertyWord::RevitTransmittance => Some(REVIT_TRANSMITTANCE),
            PropertyWord::RevitResistance => Some(REVIT_RESISTANCE),
            PropertyWord::SolarGain => Some(OTHER_SOLAR_GAIN),
            PropertyWord::UValue if is_metric => Some(OTHER_U_VALUE),
            PropertyWord::Conductivity if is_metric && !is_revit => Some(OTHER_CONDUCTIVITY),
            _ => None,
        },
    }
}

/// The value of a property, also where it is a text such as "1,1 W/m2K".
fn number(property: &Entity) -> Option<f64> {
    property.number(2).ok().or_else(|| {
        let text = property.text(2)?.replace(',', ".");
        let figure = text.split('W').next()?;
        figure.trim().parse().ok()
    })
}

impl Thermal {
    /// Conductivity, density and specific heat.
    pub fn substance(&self) -> [Option<f64>; 3] {
        [
            self.values[CONDUCTIVITY].or(self.values[OTHER_CONDUCTIVITY]),
            self.values[DENSITY],
            self.values[SPECIFIC_HEAT],
        ]
    }

    pub fn u_value(&self) -> Option<f64> {
        let given = self.values[U_VALUE].or(self.values[OTHER_U_VALUE]).or(self.values[REVIT_TRANSMITTANCE]);
        given.filter(|u_value| *u_value <= HIGHEST_U)
    }

    /// That of a window, or else of its glass.
    pub fn glazing_u_value(&self) -> Option<f64> {
        self.u_value().or(self.values[GLASS_U_VALUE])
    }

    /// Of the layers alone, where that is what the file gives. Revit's transmittance is one over it, with no films,
    /// and a resistance beside it shows whether it is that one or a true U-value.
    pub fn bare_resistance(&self, is_revit: bool) -> Option<f64> {
        match (self.values[U_VALUE], self.values[REVIT_RESISTANCE]) {
            (Some(u_value), Some(resistance)) => ((u_value * resistance - 1.0).abs() < 0.01).then_some(resistance),
            (Some(u_value), None) => is_revit.then_some(1.0 / u_value),
            (None, _) if self.values[OTHER_U_VALUE].is_some() => None,
            (None, resistance) => resistance.or(self.values[REVIT_TRANSMITTANCE].map(f64::recip)),
        }
    }

    pub fn solar_gain(&self) -> Option<f64> {
        let by_coefficient = self.values[SHADING_COEFFICIENT].map(|coefficient| CLEAR_PANE * coefficient);
        self.values[SOLAR_GAIN].or(self.values[OTHER_SOLAR_GAIN]).or(by_coefficient)
    }

    pub fn or(self, other: Self) -> Self {
        Self { values: std::array::from_fn(|i| self.values[i].or(other.values[i])) }
    }

    fn one(index: usize, value: f64) -> Option<Self> {
        let mut thermal = Self::default();
        thermal.values[index] = Some(value);
        PROPERTIES[index].possible.contains(&value).then_some(thermal)
    }

    /// By the id of the material, product or type. The few properties that matter are found first, and then who
    /// refers to them, since a model may have a million others.
    pub(super) fn read_all(file: &File, project: &Project, is_revit: bool) -> FxHashMap<u64, Self> {
        let scales = PROPERTIES.map(|property| units::assigned(file, project.unit_list, property.unit).unwrap_or(1.0));
        let power_of_ten = project.units.length.log10();
        let is_metric = (power_of_ten - power_of_ten.round()).abs() < 1e-6;
        let values = properties::by_name(
            file,
            |name| position(name, is_metric, is_revit),
            |index, record| {
                let property = file.decode(record).ok()?;
                let own = property.optional(3).and_then(|id| units::in_si(file, &file.get(id).ok()?, 0));
                Self::one(index, number(&property)? * own.unwrap_or(scales[index]))
            },
        );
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
            if let Some(material) = material {
                give(material, thermal);
            }
        }
        // IFC2X3 has attributes in place of properties.
        let heat = "IFCTHERMALMATERIALPROPERTIES";
        let general = "IFCGENERALMATERIALPROPERTIES";
        for (index, kind, attribute) in [(CONDUCTIVITY, heat, 4), (DENSITY, general, 3), (SPECIFIC_HEAT, heat, 1)] {
            for set in file.all(kind) {
                if let Some(material) = set.optional(0)
                    && let Ok(number) = set.number(attribute)
                    && let Some(thermal) = Self::one(index, number * scales[index])
                {
                    give(material, thermal);
                }
            }
        }
        found
    }
}
