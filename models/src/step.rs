//! The spatial structure, the products and their relations, as STEP text.

use std::fmt::{Display, Write};

use crate::{Building, Layer, Product, global_id};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Schema {
    Ifc2x3,
    #[default]
    Ifc4,
    Ifc4x3,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Unit {
    #[default]
    Metre,
    Millimetre,
    /// With angles in degrees.
    Foot,
}

/// How prisms are written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Form {
    #[default]
    Extrusion,
    /// Extrusions whose arcs are polylines, cut every so many degrees.
    Polyline(f64),
    Brep,
    Triangles,
}

/// What changes the file and not the building.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub schema: Schema,
    pub unit: Unit,
    pub form: Form,
    /// Degrees about Z.
    pub turn: f64,
    /// Metres.
    pub shift: [f64; 3],
    /// Degrees clockwise from true north to the project's +Y.
    pub north: f64,
}

pub struct Step<'a> {
    pub style: &'a Style,
    text: String,
    count: usize,
    owner: String,
}

/// A real as STEP spells it.
pub fn real(value: f64) -> String {
    format!("{:.12}", value + 0.0).trim_end_matches('0').into()
}

fn quote(text: &str) -> String {
    let escape = |c: char| match c {
        '\'' | '\\' => format!("{c}{c}"),
        ' '..='~' => c.into(),
        _ => format!("\\X4\\{:08X}\\X0\\", c as u32),
    };
    format!("'{}'", text.chars().map(escape).collect::<String>())
}

impl Step<'_> {
    /// Adds a record and returns the reference to it.
    pub fn add(&mut self, record: impl Display) -> String {
        self.count += 1;
        let _ = writeln!(self.text, "#{}={record};", self.count);
        format!("#{}", self.count)
    }

    pub fn length(&self, metres: f64) -> String {
        real(metres / [1.0, 0.001, 0.3048][self.style.unit as usize])
    }

    pub fn angle(&self, degrees: f64) -> String {
        real(if self.style.unit == Unit::Foot { degrees } else { degrees.to_radians() })
    }

    pub fn coordinates(&self, point: &[f64]) -> String {
        format!("({})", point.iter().map(|x| self.length(*x)).collect::<Vec<_>>().join(","))
    }

    pub fn point(&mut self, point: &[f64]) -> String {
        self.add(format!("IFCCARTESIANPOINT({})", self.coordinates(point)))
    }

    pub fn direction(&mut self, ratios: &[f64]) -> String {
        self.add(format!("IFCDIRECTION(({}))", ratios.iter().map(|x| real(*x)).collect::<Vec<_>>().join(",")))
    }

    pub fn position(&mut self, origin: [f64; 3]) -> String {
        let origin = self.point(&origin);
        self.add(format!("IFCAXIS2PLACEMENT3D({origin},$,$)"))
    }

    fn placement(&mut self, within: &str, origin: [f64; 3]) -> String {
        let position = self.position(origin);
        self.add(format!("IFCLOCALPLACEMENT({within},{position})"))
    }

    fn rooted(&mut self, class: &str, name: &str, rest: impl Display) -> String {
        self.add(format!("{class}('2Root{:017}',{},{name},$,{rest})", self.count, self.owner))
    }

    fn units(&mut self) -> String {
        let prefix = if self.style.unit == Unit::Millimetre { ".MILLI." } else { "$" };
        let mut length = self.add(format!("IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.)"));
        let mut angle = self.add("IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)");
        if self.style.unit == Unit::Foot {
            for (unit, kind, name, power, size) in [
                (&mut length, "LENGTH", "FOOT", 1, 0.3048),
                (&mut angle, "PLANEANGLE", "DEGREE", 0, 1_f64.to_radians()),
            ] {
                let exponents = self.add(format!("IFCDIMENSIONALEXPONENTS({power},0,0,0,0,0,0)"));
                let measure = self.add(format!("IFCMEASUREWITHUNIT(IFCRATIOMEASURE({size}),{unit})"));
                *unit = self.add(format!("IFCCONVERSIONBASEDUNIT({exponents},.{kind}UNIT.,'{name}',{measure})"));
            }
        }
        let (area, volume) = (
            self.add("IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.)"),
            self.add("IFCSIUNIT(*,.VOLUMEUNIT.,$,.CUBIC_METRE.)"),
        );
        self.add(format!("IFCUNITASSIGNMENT(({length},{angle},{area},{volume}))"))
    }

    /// IFC2X3 asks for one on everything.
    fn owner_history(&mut self) -> String {
        let (person, maker) =
            (self.add("IFCPERSON($,'ifc-bem',$,$,$,$,$,$)"), self.add("IFCORGANIZATION($,'ifc-bem',$,$,$)"));
        let user = self.add(format!("IFCPERSONANDORGANIZATION({person},{maker},$)"));
        let application = self.add(format!("IFCAPPLICATION({maker},'1','ifc-bem-models','ifc-bem-models')"));
        self.add(format!("IFCOWNERHISTORY({user},{application},$,.NOCHANGE.,$,$,$,0)"))
    }

    fn product(&mut self, number: usize, product: &Product, placement: &str, shape: &str) -> String {
        let old = self.style.schema == Schema::Ifc2x3;
        let rest = match product.class {
            "IFCSPACE" => "$,.ELEMENT.,.INTERNAL.,$",
            "IFCWINDOW" | "IFCDOOR" if old => "$,$,$",
            "IFCWINDOW" | "IFCDOOR" => "$,$,$,$,$,$",
            "IFCROOF" | "IFCSLAB" | "IFCCOVERING" | "IFCFOOTING" | "IFCSTAIR" => "$,.NOTDEFINED.",
            _ if old => "$",
            _ => "$,$",
        };
        let (class, name) = (product.class, quote(&product.name));
        self.add(format!("{class}('{}',{},{name},$,$,{placement},{shape},{rest})", global_id(number), self.owner))
    }

    fn property(&mut self, name: &str, measure: &str, value: f64) -> String {
        self.add(format!("IFCPROPERTYSINGLEVALUE('{name}',$,IFC{measure}({}),$)", real(value)))
    }

    fn layers(&mut self, building: &Building, product: &Product, users: &[String]) {
        let old = self.style.schema == Schema::Ifc2x3;
        let layer = |&(name, thickness, conductivity): &Layer| {
            let material = self.add(format!("IFCMATERIAL('{name}'{})", if old { "" } else { ",$,$" }));
            match conductivity.map(real) {
                Some(value) if old => _ = self.add(format!("IFCTHERMALMATERIALPROPERTIES({material},$,$,$,{value})")),
                Some(value) => {
                    let property = self.add(format!(
                        "IFCPROPERTYSINGLEVALUE('ThermalConductivity',$,IFCTHERMALCONDUCTIVITYMEASURE({value}),$)"
                    ));
                    self.add(format!("IFCMATERIALPROPERTIES('Pset_MaterialThermal',$,({property}),{material})"));
                }
                None => {}
            }
            if let Some((_, [density, heat])) = building.masses.iter().find(|mass| mass.0 == name && !old) {
                let density = self.property("MassDensity", "MASSDENSITYMEASURE", *density);
                self.add(format!("IFCMATERIALPROPERTIES('Pset_MaterialCommon',$,({density}),{material})"));
                let heat = self.property("SpecificHeatCapacity", "SPECIFICHEATCAPACITYMEASURE", *heat);
                self.add(format!("IFCMATERIALPROPERTIES('Capacity',$,({heat}),{material})"));
            }
            self.add(format!(
                "IFCMATERIALLAYER({material},{},${})",
                self.length(thickness),
                if old { "" } else { ",$,$,$,$" }
            ))
        };
        let layers: Vec<String> = product.layers.iter().map(layer).collect();
        let more = if old { "" } else { ",$" };
        let set = self.add(format!("IFCMATERIALLAYERSET(({}),${more})", layers.join(",")));
        let axis = if product.class == "IFCSLAB" { 3 } else { 2 - u8::from(product.is_layered_along_x) };
        let usage = self.add(format!("IFCMATERIALLAYERSETUSAGE({set},.AXIS{axis}.,.POSITIVE.,0.{more})"));
        self.rooted("IFCRELASSOCIATESMATERIAL", "$", format!("({}),{usage}", users.join(",")));
    }

    fn relations(&mut self, building: &Building, ids: &[String], storeys: &[String]) {
        let mut members = vec![[Vec::new(), Vec::new()]; storeys.len()];
        let (mut parts, mut materials) =
            (std::collections::BTreeMap::<usize, Vec<String>>::new(), Vec::<(&Product, Vec<String>)>::new());
        for (product, id) in building.products.iter().zip(ids) {
            let fills = product.parent.filter(|&parent| building.products[parent].class == "IFCOPENINGELEMENT");
            match product.parent {
                Some(host) if product.class == "IFCOPENINGELEMENT" => {
                    _ = self.rooted("IFCRELVOIDSELEMENT", "$", format!("{},{id}", ids[host]))
                }
                Some(whole) if fills.is_none() => parts.entry(whole).or_default().push(id.clone()),
                _ => members[product.storey][usize::from(product.class == "IFCSPACE")].push(id.clone()),
            }
            if let Some(opening) = fills {
                self.rooted("IFCRELFILLSELEMENT", "$", format!("{},{id}", ids[opening]));
            }
            if !product.properties.is_empty() {
                let values = product.properties.iter().map(|(name, value)| self.property(name, "REAL", *value));
                let values = values.collect::<Vec<_>>().join(",");
                let set = self.rooted("IFCPROPERTYSET", "'Thermal'", format!("({values})"));
                self.rooted("IFCRELDEFINESBYPROPERTIES", "$", format!("({id}),{set}"));
            }
            let is_alike = |known: &Product| {
                (&known.layers, known.class, known.is_layered_along_x)
                    == (&product.layers, product.class, product.is_layered_along_x)
            };
            match materials.iter_mut().find(|(known, _)| is_alike(known)) {
                Some((_, users)) => users.push(id.clone()),
                None if !product.layers.is_empty() => materials.push((product, vec![id.clone()])),
                None => {}
            }
        }
        for (storey, [elements, spaces]) in storeys.iter().zip(members) {
            if !elements.is_empty() {
                self.rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", "$", format!("({}),{storey}", elements.join(",")));
            }
            if !spaces.is_empty() {
                self.aggregate(storey, &spaces);
            }
        }
        parts.into_iter().for_each(|(whole, parts)| self.aggregate(&ids[whole], &parts));
        materials.into_iter().for_each(|(product, users)| self.layers(building, product, &users));
    }

    fn aggregate(&mut self, whole: &str, parts: &[String]) {
        self.rooted("IFCRELAGGREGATES", "$", format!("{whole},({})", parts.join(",")));
    }
}

pub fn write(building: &Building, style: &Style) -> String {
    let mut step = Step { style, text: String::new(), count: 0, owner: "$".into() };
    if style.schema == Schema::Ifc2x3 {
        step.owner = step.owner_history();
    }
    let (units, zero) = (step.units(), step.position([0.0; 3]));
    let north = step.direction(&[-style.north.to_radians().sin(), style.north.to_radians().cos()]);
    let model = step.add(format!("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{zero},{north})"));
    let context =
        step.add(format!("IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{model},$,.MODEL_VIEW.,$)"));
    let project = step.rooted("IFCPROJECT", &quote(&building.name), format!("$,$,$,({model}),{units}"));

    let (origin, up) = (step.point(&style.shift), step.direction(&[0.0, 0.0, 1.0]));
    let east = step.direction(&[style.turn.to_radians().cos(), style.turn.to_radians().sin(), 0.0]);
    let position = step.add(format!("IFCAXIS2PLACEMENT3D({origin},{up},{east})"));
    let on_site = step.add(format!("IFCLOCALPLACEMENT($,{position})"));
    let terrain = step.shape(&building.terrain, &context);
    let site = step.rooted("IFCSITE", "'Site'", format!("$,{on_site},{terrain},$,.ELEMENT.,(48,30,0),(9,0,0),0.,$,$"));
    let in_building = step.placement(&on_site, [0.0; 3]);
    let house = step.rooted("IFCBUILDING", &quote(&building.name), format!("$,{in_building},$,$,.ELEMENT.,$,$,$"));
    let mut storey = |(name, elevation): &(String, f64)| {
        let placement = step.placement(&in_building, [0.0, 0.0, *elevation]);
        let rest = format!("$,{placement},$,$,.ELEMENT.,{}", step.length(*elevation));
        (step.rooted("IFCBUILDINGSTOREY", &quote(name), rest), placement)
    };
    let (storeys, placements): (Vec<String>, Vec<String>) = building.storeys.iter().map(&mut storey).unzip();
    step.aggregate(&project, std::slice::from_ref(&site));
    step.aggregate(&site, std::slice::from_ref(&house));
    step.aggregate(&house, &storeys);

    // Heights are given from the building's zero, so each product steps back down from its storey.
    let mut product = |(number, product): (usize, &Product)| {
        let placement = step.placement(&placements[product.storey], [0.0, 0.0, -building.storeys[product.storey].1]);
        let shape = step.shape(&product.body, &context);
        step.product(number, product, &placement, &shape)
    };
    let ids: Vec<String> = building.products.iter().enumerate().map(&mut product).collect();
    step.relations(building, &ids, &storeys);
    let schema = ["IFC2X3", "IFC4", "IFC4X3_ADD2"][style.schema as usize];
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [CoordinationView]'),'2;1');\n\
         FILE_NAME('','2026-01-01T00:00:00',(''),(''),'ifc-bem-models','ifc-bem-models','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
        step.text
    )
}
