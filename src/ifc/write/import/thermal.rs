//! The materials and thermal values of the products that come from another file.

use std::collections::BTreeMap;

use ifc_bem_algorithms::ids::{IndexSlice, ProductId};

use super::Import;
use crate::{
    ifc::{
        read::{Makeup, Ply},
        step::text::quote,
        write::values::{List, Real, Ref},
    },
    input::vocabulary::name_of,
};

#[derive(Clone, Copy)]
struct MaterialUnits {
    conductivity: Ref,
    density: Ref,
    specific_heat: Ref,
}

impl Import<'_> {
    pub(super) fn describe(&mut self, new: &[ProductId], ids: &IndexSlice<ProductId, [Ref]>) {
        let other = self.other;
        let mut users = BTreeMap::<_, Vec<ProductId>>::new();
        let transmittance = self.unit(&["GRAM", "SECOND", "KELVIN"], &[1, -3, -1], "THERMALTRANSMITTANCE");
        for &i in new {
            let id = other.items[i].id;
            users.entry(other.materials.definition(id)).or_default().push(i);
            let thermal = other.materials.thermal(id);
            let bare = other.materials.bare_resistance(id);
            let u_value = if bare.is_none() { thermal.u_value() } else { None };
            let drawn_glass = other.door_faces.get(&i).map(|face| face.clear).filter(|share| *share > 0.0);
            let properties = [
                self.property("ThermalTransmittance", "THERMALTRANSMITTANCE", u_value, transmittance),
                self.property("Thermal Resistance (R)", "THERMALRESISTANCE", bare, Ref(None)),
                self.property("SolarHeatGainTransmittance", "NORMALISEDRATIO", thermal.solar_gain(), Ref(None)),
                self.property(
                    "GlazingAreaFraction",
                    "RATIO",
                    other.traits(i).glazed_share.filter(|share| *share > 0.0).or(drawn_glass),
                    Ref(None),
                ),
            ];
            let properties: Vec<Ref> = properties.into_iter().flatten().collect();
            if !properties.is_empty() {
                let set = self.add("IFCPROPERTYSET", i, "'IfcBem_Thermal'", format_args!("{}", List(&properties)));
                self.add("IFCRELDEFINESBYPROPERTIES", i, "$", format_args!("({}),{set}", ids[i]));
            }
        }
        let units = MaterialUnits {
            conductivity: self.unit(&["GRAM", "METRE", "SECOND", "KELVIN"], &[1, 1, -3, -1], "THERMALCONDUCTANCE"),
            density: self.unit(&["GRAM", "METRE"], &[1, -3], "MASSDENSITY"),
            specific_heat: self.unit(&["METRE", "SECOND", "KELVIN"], &[2, -2, -1], "SPECIFICHEATCAPACITY"),
        };
        for users in users.into_values() {
            let Some(makeup) = other.materials.of(other.items[users[0]].id) else { continue };
            let made = self.makeup(makeup, units);
            let list = users.iter().map(|&i| ids[i]).collect::<Vec<_>>();
            self.add("IFCRELASSOCIATESMATERIAL", users[0], "$", format_args!("{},{made}", List(&list)));
        }
    }

    /// An SI unit of the property's own, so that the project's units do not matter.
    fn unit(&mut self, bases: &[&str], powers: &[i32], kind: &str) -> Ref {
        let mut element = |(&base, power): (&&str, &i32)| {
            let (sort, prefix) = match base {
                "GRAM" => ("MASS", ".KILO."),
                "METRE" => ("LENGTH", "$"),
                "SECOND" => ("TIME", "$"),
                _ => ("THERMODYNAMICTEMPERATURE", "$"),
            };
            let unit = self.records.add(format_args!("IFCSIUNIT(*,.{sort}UNIT.,{prefix},.{base}.)"));
            self.records.add(format_args!("IFCDERIVEDUNITELEMENT({unit},{power})"))
        };
        let elements: Vec<Ref> = bases.iter().zip(powers).map(&mut element).collect();
        self.records.add(format_args!("IFCDERIVEDUNIT({},.{kind}UNIT.,$)", List(&elements)))
    }

    /// Nothing if it has no value.
    fn property(&mut self, name: &str, measure: &str, value: Option<f64>, unit: Ref) -> Option<Ref> {
        let value = format!("IFC{measure}MEASURE({})", Real::new(value?, 6));
        Some(self.records.add(format_args!("IFCPROPERTYSINGLEVALUE('{name}',$,{value},{unit})")))
    }

    fn material(&mut self, ply: &Ply, units: MaterialUnits) -> Ref {
        // The category goes with it, since the name may say nothing.
        let category = ply.substance.map_or("$".into(), |substance| quote(&name_of(substance)));
        let rest = if self.is_old { String::new() } else { format!(",$,{category}") };
        let material = self.records.add(format_args!("IFCMATERIAL({}{rest})", quote(&ply.name)));
        let [conductivity, density, heat] = ply.thermal.substance();
        let properties = [
            self.property("ThermalConductivity", "THERMALCONDUCTIVITY", conductivity, units.conductivity),
            self.property("MassDensity", "MASSDENSITY", density, units.density),
            self.property("SpecificHeatCapacity", "SPECIFICHEATCAPACITY", heat, units.specific_heat),
        ];
        let properties: Vec<Ref> = properties.into_iter().flatten().collect();
        if properties.is_empty() {
            return material;
        }
        let list = List(&properties);
        let name = "'IfcBem_Thermal'";
        if self.is_old {
            self.records.add(format_args!("IFCEXTENDEDMATERIALPROPERTIES({material},{list},$,{name})"));
        } else {
            self.records.add(format_args!("IFCMATERIALPROPERTIES({name},$,{list},{material})"));
        }
        material
    }

    fn makeup(&mut self, makeup: &Makeup, units: MaterialUnits) -> Ref {
        if let [ply] = &makeup.plies[..] {
            return self.material(ply, units);
        }
        let [per_layer, one_more] = if self.is_old { ["", ""] } else { [",$,$,$,$", ",$"] };
        let mut layer = |ply: &Ply| {
            let material = self.material(ply, units);
            let air = if ply.is_air { ".T." } else { "$" };
            let thickness = self.records.length(ply.share * self.other.project.units.length);
            self.records.add(format_args!("IFCMATERIALLAYER({material},{thickness},{air}{per_layer})"))
        };
        let layers: Vec<Ref> = makeup.plies.iter().map(&mut layer).collect();
        let set = self.records.add(format_args!("IFCMATERIALLAYERSET({},${one_more})", List(&layers)));
        let Some(direction) = makeup.direction else { return set };
        let axis = direction.iamax();
        let sense = if direction[axis] < 0.0 { "NEGATIVE" } else { "POSITIVE" };
        self.records.add(format_args!("IFCMATERIALLAYERSETUSAGE({set},.AXIS{}.,.{sense}.,0.{one_more})", axis + 1))
    }
}
