//! Faults of a model that do not stop a run.

use std::fmt;

use ifc_bem_algorithms::geometry::V3;
use serde::Serialize;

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
    /// `m`, `m2` or `m3`; `count` for a number of things.
    pub unit: Option<&'static str>,
    /// What to do about it.
    pub remedy: &'static str,
}

/// Rounds a figure for people to read, so that it does not hang on rounding error.
pub(crate) fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

pub(crate) fn point(point: V3) -> [f64; 3] {
    point.map(rounded).into()
}

impl Finding {
    pub(crate) fn warning(kind: &'static str, message: impl Into<String>, remedy: &'static str) -> Self {
        let (message, severity) = (message.into(), Severity::Warning);
        Self { kind, severity, message, global_ids: Vec::new(), position: None, size: None, unit: None, remedy }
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

/// The message, the place and the GlobalIds, on one line.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // A name from the file must not steer the terminal.
        let plain = |text: &str| text.replace(char::is_control, " ");
        f.write_str(&plain(&self.message))?;
        if let Some([x, y, z]) = self.position {
            write!(f, " at ({x:.3}, {y:.3}, {z:.3})")?;
        }
        match self.global_ids.len() {
            0 => Ok(()),
            1..=6 => write!(f, " [{}]", plain(&self.global_ids.join(", "))),
            count => write!(f, " [{} and {} more]", plain(&self.global_ids[..5].join(", ")), count - 5),
        }
    }
}
