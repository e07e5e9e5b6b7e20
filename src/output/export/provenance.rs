//! What made an export: the version, the input and the options. It has no date and no folder, so the bytes repeat.

use std::path::Path;

use serde::Serialize;
use twox_hash::XxHash3_128;

use crate::{
    Options, ProjectSource,
    api::options::{
        declaration::{Declaration, declarations},
        field::Field,
    },
    ifc::step::File,
};

#[derive(Serialize)]
pub struct Provenance {
    pub version: &'static str,
    /// The name of the file; none if it was given as bytes.
    pub input: Option<String>,
    /// Of its text, unpacked and with what other trades' files added.
    xxh128: String,
    /// Those that differ from their defaults, as flags.
    options: Vec<String>,
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The flags that give an option its value.
fn flags(declaration: &Declaration, field: Field) -> Vec<String> {
    let values = match field {
        Field::Switch(_) => return vec![declaration.flag.clone()],
        Field::Choice(choice) if !declaration.about.switches.is_empty() => return vec![format!("--{}", choice.word())],
        Field::Choice(choice) => vec![choice.word().into()],
        Field::Texts(texts) => texts.clone(),
        Field::OptionalText(text) => text.iter().cloned().collect(),
        Field::Project(Some(ProjectSource::Path(path))) => vec![file_name(path)],
        Field::Project(_) => vec!["(given by a program)".into()],
        Field::OptionalPath(path) => path.iter().map(|path| file_name(path)).collect(),
        Field::Paths(paths) => paths.iter().map(|path| file_name(path)).collect(),
        Field::Number(_) | Field::OptionalNumber(_) | Field::Count(_) | Field::OptionalCount(_) => {
            field.number().iter().map(f64::to_string).collect()
        }
    };
    values.iter().map(|value| format!("{} {value}", declaration.flag)).collect()
}

impl Provenance {
    pub fn new(path: Option<&Path>, file: &File, options: &Options) -> Self {
        // A declaration reaches its field only by a mutable borrow.
        let mut options = options.clone();
        let mut defaults = Options::default();
        let mut given = Vec::new();
        for declaration in declarations() {
            let field = (declaration.field)(&mut options);
            if field != (declaration.field)(&mut defaults) {
                given.extend(flags(declaration, field));
            }
        }
        Self {
            version: env!("CARGO_PKG_VERSION"),
            input: path.map(file_name),
            xxh128: format!("{:032x}", XxHash3_128::oneshot(&file.bytes)),
            options: given,
        }
    }

    /// For a format that has only comments.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = vec![format!("Written by ifc-bem {}", self.version)];
        lines.extend(self.input.iter().map(|name| format!("Input: {name}")));
        lines.push(format!("XXH128: {}", self.xxh128));
        lines.extend(self.options.iter().map(|option| format!("Option: {option}")));
        lines
    }
}
