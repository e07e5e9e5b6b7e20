//! An export's audit of itself.

use std::fmt;

use serde::Serialize;

use super::finding::Finding;

/// The doubts that are displayed.
const SHOWN: usize = 3;

/// An export held against the file, by other means than those that made it. It displays as a few lines.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Account {
    /// In square metres.
    pub floor: FloorAccount,
    /// In cubic metres.
    pub volume: VolumeAccount,
    /// In square metres.
    pub glazing: GlazingAccount,
    /// Outer doors with their glass, by their openings, in square metres.
    pub doors: Balance,
    /// What casts shade, in square metres. What is left out counts by the glass that it hides.
    pub shading: Balance,
    /// The thermal envelope, in square metres.
    pub envelope: EnvelopeAccount,
    /// Where the model may be wrong, the largest first.
    pub doubts: Vec<Doubt>,
    /// The doubts added up.
    pub at_stake: Stake,
    /// About the geometry and the uses of rooms. Assumed thermal values have no part in it.
    pub verdict: Verdict,
}

/// Whether an export needs a look.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// The doubts are small.
    #[default]
    Sound,
    /// They put over 3 % of the heated floor, the glazing or the envelope at stake.
    Review,
}

/// The floor of a building.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct FloorAccount {
    /// Of the zones with a thermostat.
    pub heated: f64,
    /// Of those without. A void has none.
    pub unheated: f64,
    /// Sheltered or walled floor, and that of drawn rooms, that is in no zone.
    pub left_out: f64,
}

/// The air of a building.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct VolumeAccount {
    /// Of the zones with a thermostat.
    pub heated: f64,
}

/// The outer glazing of a building.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct GlazingAccount {
    /// Outer windows and panes, by their bodies, which may overlap their walls.
    pub in_file: f64,
    /// Windows to the outdoors in the export.
    pub exported: f64,
    /// The part of `in_file` that the export lacks.
    pub left_out: f64,
}

/// What the file has of something, and what has become of that.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Balance {
    /// As it is drawn.
    pub in_file: f64,
    /// As it is simulated.
    pub exported: f64,
    /// The part of `in_file` that the export lacks.
    pub left_out: f64,
}

/// What lies behind the thermal envelope.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct EnvelopeAccount {
    /// Outdoor air.
    pub outdoors: f64,
    /// The earth.
    pub earth: f64,
    /// Unheated rooms and cold voids.
    pub unheated: f64,
    /// Nothing that heat can reach.
    pub adiabatic: f64,
    /// The part of `outdoors` and `earth` where the file has no fabric.
    pub made_up: f64,
}

/// A place where the model may be wrong.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Doubt {
    /// What, where and how large. In JSON its fields are the doubt's own.
    #[serde(flatten)]
    pub finding: Finding,
    /// What it could change.
    pub at_stake: Stake,
    /// The rule of the project file that would decide it the other way, as text to copy; none if the model must change.
    pub rule: Option<String>,
}

/// Square metres that may be wrong.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Stake {
    /// Of the heated floor.
    pub floor: f64,
    /// Of the glazing.
    pub glazing: f64,
    /// Of the envelope.
    pub envelope: f64,
}

impl EnvelopeAccount {
    pub(crate) fn area(&self) -> f64 {
        self.outdoors + self.earth + self.unheated + self.adiabatic
    }
}

impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write_balance(f)?;
        self.write_verdict(f)
    }
}

impl Account {
    pub(super) fn write_balance(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let FloorAccount { heated, unheated, left_out } = self.floor;
        let volume = self.volume.heated;
        writeln!(
            f,
            "floor       {heated:.1} m2 heated ({volume:.1} m3), {unheated:.1} unheated, {left_out:.1} left out"
        )?;
        let GlazingAccount { in_file, exported, left_out } = self.glazing;
        writeln!(f, "glazing     {exported:.1} m2 exported, {left_out:.1} left out, of {in_file:.1} in the file")?;
        for (what, Balance { in_file, exported, left_out }) in [("doors", self.doors), ("shading", self.shading)] {
            if in_file > 0.0 {
                writeln!(f, "{what:12}{exported:.1} m2 exported, {left_out:.1} left out, of {in_file:.1} in the file")?;
            }
        }
        let EnvelopeAccount { outdoors, earth, unheated, adiabatic, made_up } = self.envelope;
        write!(f, "envelope    {:.1} m2: {outdoors:.1} to outdoors, {earth:.1} to earth, ", self.envelope.area())?;
        writeln!(f, "{unheated:.1} to unheated rooms, {adiabatic:.1} adiabatic; {made_up:.1} made up")
    }

    /// With the largest doubts, if it is `review`.
    pub(super) fn write_verdict(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.verdict == Verdict::Sound {
            return writeln!(f, "verdict     sound");
        }
        let Stake { floor, glazing, envelope } = self.at_stake;
        let stakes = [(floor, "floor"), (glazing, "glazing"), (envelope, "envelope")];
        let stakes =
            stakes.iter().filter(|(area, _)| *area >= 0.05).map(|(area, what)| format!("{area:.1} m2 of {what}"));
        writeln!(f, "verdict     review: {} at stake", stakes.collect::<Vec<_>>().join(", "))?;
        for Doubt { finding, .. } in self.doubts.iter().take(SHOWN) {
            writeln!(f, "  {}: {}", finding.kind, finding.headline())?;
            writeln!(f, "    remedy: {}", finding.remedy)?;
        }
        if self.doubts.len() > SHOWN {
            writeln!(f, "  and {} smaller doubts; --json lists all", self.doubts.len() - SHOWN)?;
        }
        Ok(())
    }
}
