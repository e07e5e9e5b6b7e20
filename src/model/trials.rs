//! Tries the choices of an outcome's doubts, by running the model with each.

use super::Outcome;
use crate::{Choice, Doubt, Effect, Error, Summary, api::finding::rounded, stages::account::ACCEPT};

/// The doubts whose choices are tried, unless all are asked for.
const TRIED: usize = 10;

impl Outcome<'_> {
    /// The summary of an export, in which the choices of the first ten doubts, or of `all`, have been tried. Each then
    /// has its effect, and one that does not settle its doubt is left out. The run must have found boundaries.
    pub fn doubts(&self, all: bool) -> Result<Summary, Error> {
        self.doubts_with_progress(all, |_| {})
    }

    /// The same. `progress` is told the share of the doubts that is done.
    pub fn doubts_with_progress(&self, all: bool, progress: impl Fn(f64)) -> Result<Summary, Error> {
        let mut summary = self.export_summary()?;
        let Some(export) = &mut summary.export else { return Ok(summary) };
        let doubts = &mut export.account.doubts;
        let count = if all { doubts.len() } else { doubts.len().min(TRIED) };
        for (number, doubt) in doubts[..count].iter_mut().enumerate() {
            progress(number as f64 / count as f64);
            let tried = |choice: &Choice| Some(Choice { effect: Some(self.effect(doubt, choice)?), ..choice.clone() });
            doubt.choices = doubt.choices.iter().filter_map(tried).collect();
            doubt.rule = doubt.choices.first().map(|choice| choice.rule.clone());
        }
        Ok(summary)
    }

    /// Nothing if the choice leaves the doubt, or leaves no model.
    pub(crate) fn effect(&self, doubt: &Doubt, choice: &Choice) -> Option<Effect> {
        // Only the verdict reads an acceptance.
        if choice.label == ACCEPT {
            return Some(Effect::default());
        }
        let options = self.options.with_rules(&choice.rule).ok()?;
        let tried = self.with_resolved(options).ok()?;
        let before = self.energy_model().ok()?.summary;
        let after = tried.energy_model().ok()?.summary;
        after.account.doubts.iter().all(|other| other.id != doubt.id).then(|| Effect {
            floor: rounded(after.account.floor.heated - before.account.floor.heated),
            glazing: rounded(after.account.glazing.exported - before.account.glazing.exported),
            heat_loss: rounded(after.envelope.heat_loss - before.envelope.heat_loss),
        })
    }
}
