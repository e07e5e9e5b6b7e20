//! The values that the keys of a project file take. One that is impossible fails as it is read, and so has a line.

use serde::{
    Deserialize, Deserializer,
    de::{Error, IntoDeserializer},
};

use crate::input::pattern::{matches_small, small};

macro_rules! numbers {
    ($($(#[$doc:meta])* $name:ident: $least:literal ..= $most:literal, $unit:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
        pub struct $name(#[cfg_attr(test, schemars(range(min = $least, max = $most)))] f64);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                let number = f64::deserialize(from)?;
                if !($least..=$most).contains(&number) {
                    return Err(D::Error::custom(format_args!("it must be from {} to {}{}", $least, $most, $unit)));
                }
                Ok(Self(number))
            }
        }

        impl From<$name> for f64 {
            fn from($name(number): $name) -> Self {
                number
            }
        }
    )*};
}

numbers! {
    Angle: -360.0..=360.0, " degrees";
    Coordinate: -1e8..=1e8, " m";
    OutdoorTemperature: -70.0..=30.0, " degrees Celsius";
    SetPoint: -30.0..=60.0, " degrees Celsius";
    /// The surface films alone keep that of a wall below the upper end.
    OpaqueU: 0.02..=5.8, " W/(m2 K)";
    OpeningU: 0.03..=7.0, " W/(m2 K)";
    Thickness: 0.003..=2.0, " m";
    Conductivity: 0.003..=5.0, " W/(m K)";
    Height: 0.1..=1000.0, " m";
    Area: 0.0..=1e9, " m2";
    Share: 0.0..=1.0, "";
    FrameShare: 0.0..=0.9, "";
    SolarGain: 0.01..=0.95, "";
    Psi: -1.0..=5.0, " W/(m K)";
    People: 0.0..=5.0, " people for each m2";
    Power: 0.0..=5000.0, " W/m2";
    FreshAir: 0.0..=200.0, " l/(s m2)";
    AirChanges: 0.0..=50.0, " air changes an hour";
    Hour: 0.0..=24.0, "";
    Days: 5.0..=7.0, "";
    Setback: 0.0..=20.0, " K";
    Recovered: 0.0..=0.98, "";
    Passed: 0.0..=0.9, "";
    Irradiance: 0.0..=1000.0, " W/m2";
}

/// A set point in degrees Celsius, or `false` for no cooling.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cooling {
    To(SetPoint),
    Off,
}

impl Cooling {
    pub fn set_point(self) -> Option<f64> {
        match self {
            Self::To(set_point) => Some(set_point.into()),
            Self::Off => None,
        }
    }
}

impl<'de> Deserialize<'de> for Cooling {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "it must be a temperature, or false for no cooling")]
        enum Given {
            Number(f64),
            Switch(bool),
        }
        match Given::deserialize(from)? {
            Given::Number(number) => SetPoint::deserialize(number.into_deserializer()).map(Self::To),
            Given::Switch(false) => Ok(Self::Off),
            Given::Switch(true) => Err(D::Error::custom("it must be a temperature, or false for no cooling")),
        }
    }
}

#[cfg(test)]
impl schemars::JsonSchema for Cooling {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Cooling".into()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({ "anyOf": [generator.subschema_for::<SetPoint>(), { "const": false }] })
    }
}

/// A text in which `*` is any text, or a list of such, of which one must match.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(from = "Texts")]
pub struct Patterns {
    pub given: Vec<String>,
    small: Vec<String>,
}

/// A text in which `*` is any text, or a list of such, of which one must match.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "it must be a text in quotes, or a list of such")]
enum Texts {
    One(String),
    Several(Vec<String>),
}

impl From<Texts> for Patterns {
    fn from(texts: Texts) -> Self {
        let given = match texts {
            Texts::One(text) => vec![text],
            Texts::Several(texts) => texts,
        };
        Self { small: given.iter().map(|text| small(text)).collect(), given }
    }
}

impl Patterns {
    /// Whether one of some names matches. They are in small letters already.
    pub fn match_any(&self, names: &[String]) -> bool {
        self.small.iter().any(|pattern| names.iter().any(|name| matches_small(pattern, name)))
    }

    /// GlobalIds differ by case alone.
    pub fn match_id(&self, global_id: &str) -> bool {
        self.given.iter().any(|pattern| matches_small(pattern.trim(), global_id))
    }
}

/// A user's text as a string of TOML, on one line.
pub fn literal(text: &str) -> String {
    // TOML takes all escapes of JSON, and wants one more.
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007F")
}
