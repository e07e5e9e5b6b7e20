//! The patches and the neighbours of a project file, as records in the file's own schema and units.

use ifc_bem_algorithms::{
    building::{Corner, Extrusion},
    geometry::{Frame, tolerance::SHEET},
};

use super::CLASSES;
use crate::{
    ifc::{
        MARK, guid,
        read::Project,
        step::{File, Schema, text::quote},
        write::{
            Patch,
            body::{Body, Representation},
            records::Records,
            values::{List, Ref},
        },
    },
    input::project::mending::Flat,
};

/// A prism, in project coordinates.
pub struct Addition {
    /// The entity's name, in capitals.
    pub kind: &'static str,
    pub global_id: String,
    pub name: String,
    pub flat: Flat,
    /// From how far to how far along the normal of `flat`.
    pub reach: [f64; 2],
    pub u_value: Option<f64>,
}

/// They bear the engine's mark.
pub fn additions(file: &File, project: &Project, additions: &[Addition]) -> String {
    let mut records = Patch::new(file).records(project.units.length);
    let owner = Ref(project.owner_history);
    for addition in additions {
        let product = product(&mut records, file, project, addition);
        let root = |what: &str| format!("'{}',{owner}", guid::derive(&addition.global_id, what));
        let height = addition.flat.basis.lift(addition.flat.region.centre()).z;
        let storey = project.storey_at(height + SHEET, |_| true).map(|storey| project.storeys[storey].item.id);
        if let Some(holder) = storey.or(project.root) {
            let holder = Ref(Some(holder));
            records.add(format_args!("IFCRELCONTAINEDINSPATIALSTRUCTURE({},$,$,({product}),{holder})", root("storey")));
        }
        if addition.u_value.is_some() {
            let unit = records.transmittance_unit();
            let value = records.property("ThermalTransmittance", "THERMALTRANSMITTANCE", addition.u_value, unit);
            let values = Vec::from_iter(value);
            let set = records.add(format_args!("IFCPROPERTYSET({},'IfcBem_Thermal',$,{})", root("set"), List(&values)));
            records.add(format_args!("IFCRELDEFINESBYPROPERTIES({},$,$,({product}),{set})", root("values")));
        }
    }
    records.finish().concat()
}

fn product(records: &mut Records, file: &File, project: &Project, addition: &Addition) -> Ref {
    let Addition { kind, flat: Flat { basis, region }, reach: [near, far], .. } = addition;
    let origin = records.point(basis.origin);
    let axes = records.add(format_args!("IFCAXIS2PLACEMENT3D({origin},$,$)"));
    let placement = records.add(format_args!("IFCLOCALPLACEMENT($,{axes})"));
    let prism = Extrusion {
        profile: vec![region.outer().iter().copied().map(Corner::from).collect()],
        frame: Frame { origin: basis.normal * *near, ..basis.frame() },
        sweep: basis.normal * (far - near),
    };
    let Representation { form, items } = Body::Swept(vec![prism]).write(records, &Frame::identity());
    let context = Ref(project.context);
    let body = records.add(format_args!("IFCSHAPEREPRESENTATION({context},'Body',{form},{})", List(&items)));
    let shape = records.add(format_args!("IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"));
    let after_tag = match CLASSES.iter().find(|class| class.kind == *kind) {
        Some(class) if file.schema == Schema::Ifc2x3 => class.ifc2x3,
        Some(class) => class.later,
        None => file.virtual_element_tail().unwrap_or_default(),
    };
    let (global_id, name) = (quote(&addition.global_id), quote(&addition.name));
    let owner = Ref(project.owner_history);
    records.add(format_args!("{kind}({global_id},{owner},{name},'{MARK}',$,{placement},{shape},${after_tag})"))
}
