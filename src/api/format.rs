//! The formats of an export.

use std::str::FromStr;

use crate::Error;

/// What an export writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// EnergyPlus.
    Idf,
    /// gbXML 7.03, for OpenStudio and many others.
    Gbxml,
    /// Honeybee.
    Hbjson,
    /// DOE-2.2 and eQUEST.
    Inp,
    /// Spaces, boundaries, connectivity and quality, for scripts.
    Json,
    /// glTF binary, for viewers.
    Glb,
    /// OpenStudio's own model.
    Osm,
}

const EXTENSIONS: [(&str, Format); 8] = [
    ("idf", Format::Idf),
    ("osm", Format::Osm),
    ("gbxml", Format::Gbxml),
    ("xml", Format::Gbxml),
    ("hbjson", Format::Hbjson),
    ("inp", Format::Inp),
    ("json", Format::Json),
    ("glb", Format::Glb),
];

impl Format {
    /// All that [`Format::from_str`] takes.
    pub(crate) fn extensions() -> [&'static str; EXTENSIONS.len()] {
        EXTENSIONS.map(|(extension, _)| extension)
    }
}

/// Parses an extension without its dot, in any case.
impl FromStr for Format {
    type Err = Error;

    fn from_str(extension: &str) -> Result<Self, Error> {
        let known = EXTENSIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(extension));
        known.map(|(_, format)| *format).ok_or_else(|| Error::Option {
            name: "the format, which is the output's extension or --format,",
            expected: format!("one of .{}", Self::extensions().join(", .")),
        })
    }
}
