//! What a rule that weighs evidence has decided, and why.

use ifc_bem_algorithms::{building::Role, ids::ProductId};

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

pub fn record(design: &mut ShapedDesign, topic: &'static str, product: ProductId, call: Call) {
    let item = &design.items[product];
    let decision = call.decision(topic, &item.global_id, item.label());
    design.decisions.push((product, decision));
}
