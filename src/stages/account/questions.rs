//! Makes questions of the doubts: one for each cause, with an id and its choices, unless it has been accepted.

use std::collections::BTreeMap;

use twox_hash::XxHash3_128;

use super::stake_of;
use crate::{
    Accepted, Choice, Doubt, Finding, FindingKind, Severity,
    api::finding::rounded,
    input::project::{ProjectFile, values::literal},
};

/// An accepted doubt comes back once it has grown to this many times its size.
const GROWN: f64 = 1.2;
pub const ACCEPT: &str = "It is right as it is";

impl Doubt {
    /// Doubts of one kind with the same cause are one. By default, the cause is what the doubt is about.
    pub(super) fn because(self, cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), ..self }
    }

    /// The likeliest is offered first. An empty rule is no choice.
    pub(super) fn offering(mut self, label: &str, rule: String) -> Self {
        if !rule.is_empty() {
            self.choices.push(Choice { label: label.into(), rule, effect: None });
        }
        self
    }

    fn size(&self) -> f64 {
        self.finding.size.unwrap_or(0.0)
    }
}

/// One for each cause, in the order of their ids.
pub fn gather(doubts: Vec<Doubt>) -> Vec<Doubt> {
    let mut by_id = BTreeMap::<String, Vec<Doubt>>::new();
    for doubt in doubts {
        let mut about = doubt.finding.global_ids.clone();
        about.sort_unstable();
        let cause = if doubt.cause.is_empty() { about.join(" ") } else { doubt.cause.clone() };
        let id = format!("{}-{:08x}", doubt.finding.kind, XxHash3_128::oneshot(cause.as_bytes()) as u32);
        by_id.entry(id).or_default().push(doubt);
    }
    by_id.into_iter().map(|(id, alike)| question(id, alike)).collect()
}

/// `alike` are one or more.
fn question(id: String, mut alike: Vec<Doubt>) -> Doubt {
    alike.sort_by_key(|doubt| (doubt.size() * -1e4).round() as i64);
    let size = rounded(alike.iter().map(Doubt::size).sum());
    let mut doubt = Doubt { at_stake: stake_of(&alike), ..alike[0].clone() };
    let others = &alike[1..];
    if !others.is_empty() {
        let places = if others.len() > 1 { "places" } else { "place" };
        doubt.finding.message += &format!(" (and in {} more {places}: {size:.1} m2 in all)", others.len());
        doubt.finding.size = Some(size);
        doubt.finding = doubt.finding.about(others.iter().flat_map(|other| &other.finding.global_ids));
    }
    // An answer must hold for all places.
    doubt.choices.retain_mut(|choice| {
        let same =
            |other: &Doubt| other.choices.iter().find(|own| own.label == choice.label).map(|own| own.rule.clone());
        let Some(rules) = others.iter().map(same).collect::<Option<Vec<String>>>() else { return false };
        for rule in rules {
            if !choice.rule.contains(&rule) {
                choice.rule += &format!("\n{rule}");
            }
        }
        true
    });
    let size = (size * 10.0).ceil() / 10.0;
    let rule = format!("[[accepted]]\ndoubt = {}\nsize = {size:.1}\nnote = \"Right as it is drawn\"\n", literal(&id));
    let mut doubt = Doubt { id, ..doubt }.offering(ACCEPT, rule);
    for choice in &mut doubt.choices {
        choice.rule = format!("# {}\n{}", choice.label, choice.rule);
    }
    doubt.rule = doubt.choices.first().map(|choice| choice.rule.clone());
    doubt
}

/// Takes the accepted ones out of `doubts`. Those acceptances that no longer have a doubt are told in one finding.
pub fn accept(doubts: &mut Vec<Doubt>, project: &ProjectFile, warnings: &mut Vec<Finding>) -> Vec<Accepted> {
    let is_gone = |id: &str| doubts.iter().all(|doubt| doubt.id != id);
    let gone: Vec<_> = project.accepted.iter().filter(|placed| is_gone(&placed.rule.doubt)).collect();
    if let [first, others @ ..] = &gone[..] {
        let others = if others.is_empty() { String::new() } else { format!(", and nor do {} more", others.len()) };
        let message = format!("{}: the accepted doubt no longer exists{others}", project.place(first.line));
        warnings.push(Finding::warning(FindingKind::SettledDoubt, message, "take it out").rated(Severity::Info));
    }
    let mut accepted = Vec::new();
    for doubt in std::mem::take(doubts) {
        let given = project.accepted.iter().map(|placed| &placed.rule).rfind(|rule| rule.doubt == doubt.id);
        match given.filter(|rule| rule.size.is_none_or(|size| doubt.size() <= GROWN * f64::from(size))) {
            Some(rule) => {
                let doubt = Doubt { choices: Vec::new(), rule: None, ..doubt };
                accepted.push(Accepted { doubt, note: rule.note.clone() });
            }
            None => doubts.push(doubt),
        }
    }
    accepted
}
