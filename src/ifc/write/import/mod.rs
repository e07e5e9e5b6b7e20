//! The fabric of another file, as records in this one's schema and units.

pub mod additions;
mod thermal;

use std::{collections::BTreeMap, fmt};

use ifc_bem_algorithms::{
    building::Role,
    geometry::{Bounds, Frame, V3},
    ids::{IndexSlice, IndexVec, ProductId, index_vec},
};

use super::{
    Patch,
    body::{Body, Representation},
    records::Records,
    values::{List, Ref},
};
use crate::{
    Finding, FindingKind,
    ifc::{
        guid,
        read::{self, ShapedDesign, unreadable},
        step::{File, Schema, text::quote},
    },
};

/// A class that is kept, with the attributes that follow its Tag.
struct Kept {
    kind: &'static str,
    ifc2x3: &'static str,
    later: &'static str,
}

const CLASSES: [Kept; 16] = [
    Kept { kind: "IFCWALL", ifc2x3: "", later: ",$" },
    Kept { kind: "IFCSLAB", ifc2x3: ",$", later: ",$" },
    Kept { kind: "IFCROOF", ifc2x3: ",.NOTDEFINED.", later: ",$" },
    Kept { kind: "IFCCOLUMN", ifc2x3: "", later: ",$" },
    Kept { kind: "IFCBEAM", ifc2x3: "", later: ",$" },
    Kept { kind: "IFCCOVERING", ifc2x3: ",$", later: ",$" },
    Kept { kind: "IFCCURTAINWALL", ifc2x3: "", later: ",$" },
    Kept { kind: "IFCFOOTING", ifc2x3: ",.NOTDEFINED.", later: ",$" },
    Kept { kind: "IFCMEMBER", ifc2x3: "", later: ",$" },
    Kept { kind: "IFCPLATE", ifc2x3: "", later: ",$" },
    Kept { kind: "IFCWINDOW", ifc2x3: ",$,$", later: ",$,$,$,$,$" },
    Kept { kind: "IFCDOOR", ifc2x3: ",$,$", later: ",$,$,$,$,$" },
    Kept { kind: "IFCOPENINGELEMENT", ifc2x3: "", later: ",$" },
    Kept { kind: "IFCBUILDINGELEMENTPART", ifc2x3: "", later: ",$" },
    Kept { kind: "IFCBUILDINGELEMENTPROXY", ifc2x3: ",$", later: ",$" },
    Kept { kind: "IFCELEMENTASSEMBLY", ifc2x3: ",$,.NOTDEFINED.", later: ",$,$" },
];

/// How a product's record is written.
struct Spelling {
    kind: &'static str,
    /// The attributes after the representation.
    rest: String,
}

/// What some products are put into.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Holder {
    id: Option<u64>,
    /// They are its parts, and not just within it.
    is_whole: bool,
}

struct Import<'a> {
    own: &'a ShapedDesign,
    other: &'a ShapedDesign,
    is_old: bool,
    records: Records,
}

/// `twins` gives the products of `other` that the file has already. Spaces are taken only if it has none.
pub fn import(
    file: &File,
    own: &ShapedDesign,
    other: &ShapedDesign,
    twins: &IndexSlice<ProductId, [Option<u64>]>,
    warnings: &mut Vec<Finding>,
) -> String {
    let records = Patch::new(file).records(own.project.units.length);
    let mut import = Import { own, other, is_old: file.schema == Schema::Ifc2x3, records };
    let lacks_spaces = own.products.iter().all(|product| product.role != Role::Space);
    let mut is_wanted = index_vec![false; twins.len()];
    for (i, product) in other.products.iter_enumerated() {
        match product.role {
            Role::Opening { host, filler } => [i, host].into_iter().chain(filler).for_each(|i| is_wanted[i] = true),
            Role::Fabric { .. } | Role::Infill { .. } | Role::Obstacle { .. } => is_wanted[i] = true,
            Role::Space => is_wanted[i] = lacks_spaces && !product.shapes.is_empty(),
            _ => {}
        }
    }
    let new: Vec<ProductId> = twins.indices().filter(|&i| is_wanted[i] && twins[i].is_none()).collect();
    let mut ids: IndexVec<ProductId, Ref> = twins.iter().map(|twin| Ref(*twin)).collect();
    for &i in &new {
        ids[i] = import.product(i, warnings);
    }
    let new: Vec<ProductId> = new.into_iter().filter(|&i| ids[i].id().is_some()).collect();
    import.relate(&new, &ids);
    import.describe(&new, &ids);
    import.records.finish().concat()
}

impl Import<'_> {
    /// A rooted record that belongs to a product.
    fn add(&mut self, kind: &str, product: ProductId, name: &str, rest: fmt::Arguments) -> Ref {
        let global_id = guid::derive(&self.other.items[product].global_id, format_args!("joined {kind} {name}"));
        let owner = Ref(self.own.project.owner_history);
        self.records.add(format_args!("{kind}('{global_id}',{owner},{name},$,{rest})"))
    }

    /// Nothing if the schema has no class for it.
    fn spelling(&self, product: ProductId) -> Option<Spelling> {
        let item = &self.other.items[product];
        let traits = self.other.traits(product);
        let known = |kind: &str| CLASSES.iter().find(|class| class.kind == kind);
        let class = match self.other.products[product].role {
            Role::Space => {
                let kind = traits.kind.filter(|&kind| kind == "EXTERNAL" || !self.is_old && kind != "COMPLEX");
                let kind = kind.unwrap_or(if item.is_outdoor { "EXTERNAL" } else { "INTERNAL" });
                return Some(Spelling {
                    kind: "IFCSPACE",
                    rest: format!("{},.ELEMENT.,.{kind}.,$", text(item.long_name.as_deref())),
                });
            }
            Role::Obstacle { is_building: false } => {
                return (!self.is_old).then(|| Spelling { kind: "IFCSHADINGDEVICE", rest: "$,$".into() });
            }
            Role::Obstacle { .. } => known("IFCBUILDINGELEMENTPROXY"),
            Role::Opening { .. } => known("IFCOPENINGELEMENT"),
            Role::Fabric { container, .. } if container == product => {
                known(read::base(&item.kind)).or(known("IFCWALL"))
            }
            _ => known(read::base(&item.kind)).or(known("IFCBUILDINGELEMENTPART")),
        }?;
        let after_tag = if class.kind == "IFCSLAB" && traits.kind == Some("BASESLAB") {
            ",.BASESLAB."
        } else if self.is_old {
            class.ifc2x3
        } else {
            class.later
        };
        Some(Spelling { kind: class.kind, rest: format!("${after_tag}") })
    }

    fn product(&mut self, i: ProductId, warnings: &mut Vec<Finding>) -> Ref {
        let other = self.other;
        let context = Ref(self.own.project.context);
        let item = &other.items[i];
        let product = &other.products[i];
        let Some(Spelling { kind, rest }) = self.spelling(i) else {
            let message = format!("{} is left out, since IFC2X3 has no such class", item.label());
            let finding =
                Finding::warning(FindingKind::OtherFile, message, "give the file with the newer schema first");
            warnings.push(finding.about([&item.global_id]));
            return Ref(None);
        };
        let records = &mut self.records;
        let to_own = item.placement.inverse().unwrap_or(Frame::identity());
        let origin = records.point(item.placement.origin + other.origin);
        let [z, x] = [2, 0].map(|axis| records.direction(item.placement.linear * V3::ith(axis, 1.0)));
        let axes = records.add(format_args!("IFCAXIS2PLACEMENT3D({origin},{z},{x})"));
        let placement = records.add(format_args!("IFCLOCALPLACEMENT($,{axes})"));
        let mut shape = Ref(None);
        let body = Body::of(&product.shapes, &to_own, &mut Default::default()).map(|body| body.write(records, &to_own));
        if let Some(Representation { form, items }) = body
            && !items.is_empty()
        {
            let body = records.add(format_args!("IFCSHAPEREPRESENTATION({context},'Body',{form},{})", List(&items)));
            shape = records.add(format_args!("IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"));
        } else if !product.shapes.is_empty() {
            warnings.push(unreadable(item, &"its body is no solid", other.origin));
        }
        // A neighbour is known by its name, since its building does not come along.
        let name = match product.role {
            Role::Obstacle { is_building: true } => Some(format!("Neighbour {}", item.name.as_deref().unwrap_or(""))),
            _ => item.name.clone(),
        };
        let global_id = quote(&item.global_id);
        let owner = Ref(self.own.project.owner_history);
        let name = text(name.as_deref());
        let sort = text(other.materials.type_name(item));
        records.add(format_args!("{kind}({global_id},{owner},{name},$,{sort},{placement},{shape},{rest})"))
    }

    /// Puts parts in their wholes, openings in their hosts, and all else in the storey at its height.
    fn relate(&mut self, new: &[ProductId], ids: &IndexSlice<ProductId, [Ref]>) {
        let own = self.own;
        let other = self.other;
        let mut members: BTreeMap<Holder, Vec<ProductId>> = BTreeMap::new();
        for &i in new {
            let product = &other.products[i];
            let id = ids[i];
            let holder = match product.role {
                Role::Opening { host, filler } => {
                    self.add("IFCRELVOIDSELEMENT", i, "$", format_args!("{},{id}", ids[host]));
                    if let Some(filler) = filler {
                        self.add("IFCRELFILLSELEMENT", i, "$", format_args!("{id},{}", ids[filler]));
                    }
                    continue;
                }
                Role::Fabric { container, .. } | Role::Infill { container, .. } if container != i => {
                    Holder { id: ids[container].id(), is_whole: true }
                }
                role => {
                    let bounds = Bounds::of(product.shapes.iter().flat_map(|shape| shape.points()));
                    let middle = if bounds.is_empty() { other.items[i].placement.origin } else { bounds.centre() };
                    let height = middle.z + other.origin.z - own.origin.z + 0.5;
                    let storeys = &own.project.storeys;
                    let storey = storeys.iter().rfind(|storey| storey.level < height).or(storeys.first());
                    let id = storey.map(|storey| storey.item.id).or(own.project.root);
                    Holder { id, is_whole: role == Role::Space }
                }
            };
            members.entry(holder).or_default().push(i);
        }
        for (Holder { id, is_whole }, members) in members {
            if id.is_none() {
                continue;
            }
            let holder = Ref(id);
            let list = members.iter().map(|&i| ids[i]).collect::<Vec<_>>();
            let first = members[0];
            let list = List(&list);
            match is_whole {
                true => self.add("IFCRELAGGREGATES", first, "$", format_args!("{holder},{list}")),
                false => self.add("IFCRELCONTAINEDINSPATIALSTRUCTURE", first, "$", format_args!("{list},{holder}")),
            };
        }
    }
}

fn text(text: Option<&str>) -> String {
    text.map_or("$".into(), quote)
}
