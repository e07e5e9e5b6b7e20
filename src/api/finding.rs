//! Faults of a model that do not stop a run.

use std::fmt;

use ifc_bem_algorithms::geometry::V3;
use serde::Serialize;

use super::finding_kind::FindingKind;

/// How much a finding matters. The worst sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// A simulation of the model as it stands would be wrong.
    Error,
    /// The engine works round it, but the model should be mended.
    Warning,
    /// Worth knowing.
    Info,
}

/// Something wrong with the model, and how to mend it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// A fixed word, such as `leak`. The manual lists them.
    pub kind: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// What was found.
    pub message: String,
    /// The products concerned.
    pub global_ids: Vec<String>,
    /// Where, in metres in project coordinates.
    pub position: Option<[f64; 3]>,
    /// How large, in `unit`.
    pub size: Option<f64>,
    /// `m`, `m2`, `m3` or `W/K`; `count` for a number of things.
    pub unit: Option<&'static str>,
    /// What to do about it.
    pub remedy: &'static str,
    /// Those of `global_ids` that are elements, spaces or storeys, with their names.
    pub subjects: Vec<Subject>,
    /// The message with those names in place of classes and record numbers.
    #[serde(skip)]
    pub(crate) reworded: Option<String>,
}

/// Something that a finding is about.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Subject {
    /// Its GlobalId.
    pub global_id: String,
    /// As people say it, such as `Wall 'Exterior 300', Level 2`.
    pub name: String,
}

/// The names that a finding displays.
const NAMED: usize = 4;

/// Rounds a figure for people to read, so that it does not hang on rounding error.
pub(crate) fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

pub(crate) fn point(point: V3) -> [f64; 3] {
    point.map(rounded).into()
}

impl Finding {
    pub(crate) fn warning(kind: FindingKind, message: impl Into<String>, remedy: &'static str) -> Self {
        Self {
            kind: kind.name(),
            severity: Severity::Warning,
            message: message.into(),
            global_ids: Vec::new(),
            position: None,
            size: None,
            unit: None,
            remedy,
            subjects: Vec::new(),
            reworded: None,
        }
    }

    pub(crate) fn is(&self, kind: FindingKind) -> bool {
        self.kind == kind.name()
    }

    /// Whether it fails `--strict`. What is only about assumed thermal values does not.
    pub(crate) fn is_flaw(&self) -> bool {
        use FindingKind::{AssumedGround, Bare, ImplausibleValue, LayerThickness, SettledDoubt, UnknownMaterial};
        let harmless = [AssumedGround, Bare, UnknownMaterial, ImplausibleValue, LayerThickness, SettledDoubt];
        !harmless.into_iter().any(|kind| self.is(kind))
    }

    /// Whether it tells of what the account has a doubt about.
    pub(crate) fn is_doubted(&self) -> bool {
        use FindingKind::{Leak, OpenEnvelope, OpenSpace, WallInSpace};
        [Leak, OpenEnvelope, OpenSpace, WallInSpace].into_iter().any(|kind| self.is(kind))
    }

    /// The wording and the place, on one line.
    pub(crate) fn headline(&self) -> String {
        let place = self.position.map(|[x, y, z]| format!(" at ({x:.1}, {y:.1}, {z:.1})"));
        plain(self.wording()) + &place.unwrap_or_default()
    }

    pub(crate) fn wording(&self) -> &str {
        self.reworded.as_deref().unwrap_or(&self.message)
    }

    /// The GlobalIds that are of no subject, such as those of boundaries.
    pub(crate) fn unnamed(&self) -> impl Iterator<Item = &str> {
        // The subjects are in the order of the GlobalIds.
        let mut subjects = self.subjects.iter().peekable();
        self.global_ids
            .iter()
            .map(String::as_str)
            .filter(move |id| subjects.next_if(|own| own.global_id == *id).is_none())
    }

    pub(crate) fn rated(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub(crate) fn about(mut self, global_ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        for id in global_ids.into_iter().map(Into::into) {
            if !self.global_ids.contains(&id) {
                self.global_ids.push(id);
            }
        }
        self
    }

    pub(crate) fn at(self, position: V3) -> Self {
        Self { position: Some(point(position)), ..self }
    }

    pub(crate) fn sized(self, size: f64, unit: &'static str) -> Self {
        Self { size: Some(rounded(size)), unit: Some(unit), ..self }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Info => "info",
        })
    }
}

/// A name from the file must not steer the terminal.
fn plain(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The name, then the GlobalId in brackets.
impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} [{}]", plain(&self.name), plain(&self.global_id))
    }
}

/// The message, the place and the GlobalIds, on one line. With `{:#}`, each subject is named on a line of its own.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let names_subjects = f.alternate();
        let message = if names_subjects { self.wording() } else { &self.message };
        let subjects: &[Subject] = if names_subjects { &self.subjects } else { &[] };
        let ids: Vec<&str> = if names_subjects {
            self.unnamed().collect()
        } else {
            self.global_ids.iter().map(String::as_str).collect()
        };
        f.write_str(&plain(message))?;
        if let Some([x, y, z]) = self.position {
            write!(f, " at ({x:.3}, {y:.3}, {z:.3})")?;
        }
        match ids.len() {
            0 => Ok(()),
            1..=6 => write!(f, " [{}]", plain(&ids.join(", "))),
            count => write!(f, " [{} and {} more]", plain(&ids[..5].join(", ")), count - 5),
        }?;
        let shown = if subjects.len() > NAMED + 2 { NAMED } else { subjects.len() };
        for subject in &subjects[..shown] {
            write!(f, "\n    {subject}")?;
        }
        if shown < subjects.len() {
            write!(f, "\n    and {} more", subjects.len() - shown)?;
        }
        Ok(())
    }
}
