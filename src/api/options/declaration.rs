//! What is known of each option, for the command line and for Python to read.

use std::{ops::RangeInclusive, sync::LazyLock};

use super::{Options, field::Field};
use crate::Error;

/// Makes `Options`, its default and the list of declarations from one list of entries.
macro_rules! options {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $default:expr => { group: $group:expr, $($key:ident: $value:expr,)* })*) => {
        /// The options of all stages. Lengths are metres and angles degrees. Start from [`Options::default`].
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub struct Options {
            $($(#[$doc])* pub $name: $type,)*
            /// The names of those that a user set, perhaps to their defaults. They win over a project file.
            pub(crate) given: Vec<&'static str>,
            pub(crate) files: $crate::api::files::Files,
        }

        impl Default for Options {
            fn default() -> Self {
                Self { $($name: $default,)* given: Vec::new(), files: Default::default() }
            }
        }

        fn declare() -> Vec<Declaration> {
            vec![$(Declaration {
                name: stringify!($name),
                flag: format!("--{}", stringify!($name).replace('_', "-")),
                group: $group,
                about: About { $($key: $value,)* ..About::default() },
                field: |options| (&mut options.$name).into(),
            },)*]
        }
    };
}
pub(super) use options;

/// Options that a command takes all or none of.
#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    /// The project file, which every command takes.
    Project,
    /// What only `export` takes.
    Export,
    /// The materials table.
    Table,
    /// The zone model.
    Zones,
    /// Reading and faceting.
    Reading,
    /// What becomes of drawn spaces.
    Mode,
    /// Finding rooms, and their uses.
    Rooms,
    Boundaries,
}

impl Group {
    /// In the order of the help.
    pub const ALL: [Self; 8] = [
        Self::Project,
        Self::Export,
        Self::Table,
        Self::Zones,
        Self::Reading,
        Self::Mode,
        Self::Rooms,
        Self::Boundaries,
    ];

    /// Its heading in the help. Without one, its flags stand with the command's own.
    pub fn heading(self) -> Option<&'static str> {
        match self {
            Self::Project | Self::Export | Self::Table => None,
            Self::Zones => Some("Zone model"),
            Self::Reading => Some("Reading and faceting"),
            Self::Mode | Self::Rooms => Some("Spaces"),
            Self::Boundaries => Some("Boundaries"),
        }
    }
}

/// What an entry may say after its group. Each of these may be left out.
#[derive(Default)]
pub struct About {
    /// The flag's line in the help.
    pub help: &'static str,
    /// What stands for the value in the help, such as `METRES`.
    pub value_name: &'static str,
    pub limit: Limit,
    /// The options whose flags may not be given with its own.
    pub conflicts_with: &'static [&'static str],
    /// For a choice that has a flag for each of some words, in place of one flag that takes the word.
    pub switches: &'static [Switch],
}

/// The values that make sense.
#[derive(Default)]
pub enum Limit {
    #[default]
    Any,
    Range(RangeInclusive<f64>),
    /// Names of IFC classes. One flag may give several, with commas between.
    IfcClasses,
}

/// The flag `--word`, which chooses that word.
pub struct Switch {
    pub word: &'static str,
    pub help: &'static str,
}

pub struct Declaration {
    /// That of the field, such as `max_gap`.
    pub name: &'static str,
    /// Such as `--max-gap`.
    pub flag: String,
    pub group: Group,
    pub about: About,
    pub field: fn(&mut Options) -> Field<'_>,
}

/// All options, in the order of their entries.
pub fn declarations() -> &'static [Declaration] {
    static ALL: LazyLock<Vec<Declaration>> = LazyLock::new(super::declare);
    &ALL
}

impl Declaration {
    /// Whether the user set it, or a program changed it.
    pub(crate) fn is_given(&self, options: &mut Options) -> bool {
        options.given.contains(&self.name) || (self.field)(options) != (self.field)(&mut Options::default())
    }

    /// Holds its value to its limit.
    pub(crate) fn check(&'static self, options: &mut Options) -> Result<(), Error> {
        let field = (self.field)(options);
        let expected = match &self.about.limit {
            Limit::Range(range) if field.number().is_some_and(|number| !range.contains(&number)) => {
                format!("a number from {} to {}", range.start(), range.end())
            }
            Limit::IfcClasses if !field.texts().iter().all(|name| is_ifc_class(name)) => {
                "an IFC class, such as IfcStair".into()
            }
            Limit::Any | Limit::Range(_) | Limit::IfcClasses => return Ok(()),
        };
        Err(Error::Option { name: &self.flag, expected })
    }
}

fn is_ifc_class(name: &str) -> bool {
    name.len() > 3 && name.as_bytes()[..3].eq_ignore_ascii_case(b"ifc")
}
