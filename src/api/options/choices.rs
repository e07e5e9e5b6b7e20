//! The options that are one of a few words.

use super::field::{Choice, Field};

/// Gives each variant the word that chooses it on the command line and in Python.
macro_rules! words {
    ($choice:ident { $($variant:ident => $word:literal),* }) => {
        impl Choice for $choice {
            fn words(&self) -> &'static [&'static str] {
                &[$($word),*]
            }

            fn word(&self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }

            fn choose(&mut self, word: &str) -> Result<(), String> {
                *self = match word {
                    $($word => Self::$variant,)*
                    _ => return Err(format!("expected one of {}", self.words().join(", "))),
                };
                Ok(())
            }
        }

        impl<'a> From<&'a mut $choice> for Field<'a> {
            fn from(choice: &'a mut $choice) -> Self {
                Self::Choice(choice)
            }
        }
    };
}

/// What becomes of the spaces that the architect drew.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpaceMode {
    /// They stay, and each cavity that they do not mostly fill becomes a space.
    #[default]
    Keep,
    /// They go, and give their names to the generated spaces.
    Replace,
    /// Each keeps its identity and takes its share of the true cavity.
    Refit,
}

words!(SpaceMode { Keep => "keep", Replace => "replace", Refit => "refit" });

/// How spaces and boundaries are derived.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The engine's own, which copes with gaps, clashes and stacked elements.
    #[default]
    Robust,
    /// ASG and CBIP as the papers give them, with no repairs.
    Published,
}

words!(Method { Robust => "robust", Published => "published" });

/// Where the outer walls, roofs and ground floors of the zone model lie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Envelope {
    /// On the inner face of the fabric: the overall internal dimensions of ISO 13789.
    #[default]
    Inner,
    /// In the middle of the fabric.
    Centre,
    /// On its outer face.
    Outer,
}

words!(Envelope { Inner => "inner", Centre => "centre", Outer => "outer" });

/// What shares a thermostat in an export.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Zoning {
    /// Each space has its own.
    #[default]
    Space,
    /// The spaces of each IfcZone.
    Group,
    /// The heated spaces of each storey.
    Storey,
    /// Neighbouring rooms of one storey, programme and facade direction.
    Programme,
}

words!(Zoning { Space => "space", Group => "group", Storey => "storey", Programme => "programme" });

/// What becomes of the voids inside the thermal envelope.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Voids {
    /// Each is a zone with no thermostat.
    #[default]
    Keep,
    /// Each becomes a part of its room, and its lining becomes internal mass.
    Merge,
}

words!(Voids { Keep => "keep", Merge => "merge" });

/// When a building was built, for the U-values of what the architect left bare.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Period {
    /// Bare fabric stays as it is drawn.
    #[default]
    None,
    /// Since 2016.
    New,
    /// The late 1990s.
    Nineties,
    /// The 1970s.
    Seventies,
    /// The limits of a passive house.
    Passive,
}

words!(Period { None => "none", New => "new", Nineties => "1990s", Seventies => "1970s", Passive => "passive" });
