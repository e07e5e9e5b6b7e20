//! Gives products the roles that their materials, shapes and names call for, where their classes mislead.

use ifc_bem_algorithms::{
    building::{Class, Role},
    ids::ProductId,
};

use super::{
    glass::{self, Found, Glass},
    land, neighbours,
};
use crate::{Decision, ifc::read::ShapedDesign};

/// Why a rule decided as it did.
#[derive(Clone)]
pub struct Call {
    /// The end of a sentence that begins with the product.
    pub rule: &'static str,
    pub evidence: String,
    pub is_doubtful: bool,
}

/// A product that plays another part than it was read with.
pub struct Recast {
    pub product: ProductId,
    pub role: Role,
    pub call: Call,
}

impl Call {
    pub fn new(rule: &'static str, evidence: impl Into<String>) -> Self {
        Self { rule, evidence: evidence.into(), is_doubtful: false }
    }

    pub fn doubtful(self) -> Self {
        Self { is_doubtful: true, ..self }
    }

    pub fn decision(self, topic: &'static str, global_id: &str, name: String) -> Decision {
        let Self { rule, evidence, is_doubtful } = self;
        Decision { topic, global_id: global_id.into(), name, rule, evidence, is_doubtful }
    }
}

/// The same design, with each decision in it.
pub fn weigh(mut design: ShapedDesign) -> ShapedDesign {
    for (topic, recasts) in
        [("ground", land::slabs_of_earth(&design)), ("neighbour", neighbours::false_blocks(&design))]
    {
        for Recast { product, role, call } in recasts {
            design.products[product].role = role;
            if role == Role::Named {
                design.products[product].shapes.clear();
            }
            record(&mut design, topic, product, call);
        }
    }
    for Glass { product, found, call } in glass::judge(&design) {
        let fabric = |class: Class| Role::Fabric { class, container: product };
        match found {
            Found::GlassWall => design.products[product].role = fabric(Class::CurtainWall),
            Found::OpaqueWall => design.products[product].role = fabric(Class::Wall),
            Found::Share(share) => {
                design.traits.entry(design.items[product].id).or_default().glazed_share = Some(share)
            }
        }
        record(&mut design, "glass", product, call);
    }
    design
}

pub fn record(design: &mut ShapedDesign, topic: &'static str, product: ProductId, call: Call) {
    let item = &design.items[product];
    let decision = call.decision(topic, &item.global_id, item.label());
    design.decisions.push((product, decision));
}
