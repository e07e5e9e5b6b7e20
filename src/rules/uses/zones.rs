//! Tells heated rooms from voids and unheated spaces, by weighing the [`signs`](super::signs) for each.

use ifc_bem_algorithms::{
    geometry::{Shell, max_by},
    ids::{CavityId, ProductId},
};

use super::{Evidence, Verdict, signs::Sign};
use crate::ifc::space::Use;

/// A call is a guess unless it wins by this much. To take a whole room out of the heated floor needs more.
const CLEAR: f64 = 2.0;
const CLEARLY_UNHEATED: f64 = 4.0;

/// A space that is a zone, unless it is a loggia.
pub struct Candidate<'a> {
    pub shell: &'a Shell,
    pub cavity: Option<CavityId>,
    /// The drawn space that it is or succeeds.
    pub namesake: Option<ProductId>,
    pub storey: Option<usize>,
    pub is_drawn: bool,
}

impl Evidence<'_> {
    pub fn zone(&self, candidate: &Candidate) -> Verdict {
        if !candidate.is_drawn && candidate.cavity.is_some_and(|cavity| self.air.cavities[cavity].is_loggia) {
            return Verdict::loggia();
        }
        weigh(&self.signs(candidate))
    }
}

/// The signs for heating stand against all others. The heaviest of those that win gives the use and the reason.
fn weigh(signs: &[Sign]) -> Verdict {
    let (warm, cold): (Vec<&Sign>, Vec<&Sign>) = signs.iter().partition(|sign| sign.verdict.purpose == Use::Room);
    let weight = |signs: &[&Sign]| signs.iter().map(|sign| sign.weight).sum::<f64>();
    let heaviest = |signs: &[&Sign]| max_by(signs, |sign| sign.weight).map(|sign| sign.verdict.clone());
    let lead = weight(&warm) - weight(&cold);
    match heaviest(&cold) {
        Some(verdict) if lead < 0.0 => {
            let needed = if verdict.purpose == Use::Void { CLEAR } else { CLEARLY_UNHEATED };
            Verdict { is_guess: -lead < needed, ..verdict }
        }
        Some(Verdict { reason, evidence, .. }) if lead < CLEAR => Verdict {
            is_guess: true,
            ..Verdict::new(Use::Room, "is a room", format!("though it {reason}: {evidence}"))
        },
        _ => heaviest(&warm).unwrap_or(Verdict::new(Use::Room, "is a room", "")),
    }
}
