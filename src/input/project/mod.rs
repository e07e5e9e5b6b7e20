//! The project file: a modeller's decisions, which outlive the architect's file. `docs/project.md` is its reference.

pub mod editing;
pub mod listing;
pub mod mending;
mod options;
mod parse;
pub mod rules;
pub mod values;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

pub use rules::{Facing, OpeningRule, OwnProgramme, Placed, RoomRule, SurfaceRule};

use super::{pattern, text};
use crate::{Error, Options, ProjectSource, api::files::Files};
use mending::{Acceptance, ElementRule, Neighbour, Patch};
use parse::Source;
use toml::Spanned;

/// In bytes: some forty thousand rules.
const LARGEST: usize = 4 << 20;
/// In the name of the file, this stands for the name of the model, beside which the file then lies.
const MODEL_NAME: &str = "{name}";

/// What a project file says, with the rules of the chosen variant after its own. By default it says nothing.
#[derive(Clone, Default)]
pub struct ProjectFile {
    /// None if it was given as text or as data.
    pub path: Option<PathBuf>,
    pub text: String,
    /// Degrees clockwise from true north to +Y.
    pub north: Option<f64>,
    /// Outdoors, in degrees Celsius.
    pub design_temperature: Option<f64>,
    /// Air changes an hour at 50 Pa.
    pub n50: Option<f64>,
    pub rooms: Vec<Placed<RoomRule>>,
    pub surfaces: Vec<Placed<SurfaceRule>>,
    pub openings: Vec<Placed<OpeningRule>>,
    pub elements: Vec<Placed<ElementRule>>,
    pub patches: Vec<Placed<Patch>>,
    pub neighbours: Vec<Placed<Neighbour>>,
    pub accepted: Vec<Placed<Acceptance>>,
    pub programmes: BTreeMap<String, Placed<OwnProgramme>>,
    /// The linear transmittance of each kind of junction, in W/(m K).
    pub junctions: BTreeMap<String, f64>,
    /// The names of all variants, in the order of the file.
    pub variants: Vec<String>,
}

/// Options with those of their project file filled in, and the rest of that file.
#[derive(Clone)]
pub struct Resolved {
    pub options: Options,
    pub file: ProjectFile,
}

/// `model` is the path of the IFC file, if it has one.
pub fn resolve(options: &Options, model: Option<&Path>) -> Result<Resolved, Error> {
    options.validate()?;
    let mut options = options.clone();
    let Some(given) = &options.project else {
        if options.variant.is_some() {
            return Err(Error::Option { name: "--variant", expected: "given together with --project".into() });
        }
        return Ok(Resolved { options, file: ProjectFile::default() });
    };
    let source = load(given, model, &options.files)?;
    let mut document = source.parse()?;
    options::fill_in(&mut options, std::mem::take(&mut document.options), &source)?;
    options.validate()?;

    let mut names = Vec::from_iter(&document.variants);
    names.sort_by_key(|(_, variant)| variant.span().start);
    let programmes = std::mem::take(&mut document.programmes);
    let mut project = ProjectFile {
        north: document.site.north.map(f64::from),
        design_temperature: document.site.design_temperature.map(f64::from),
        n50: document.site.n50.map(f64::from),
        programmes: programmes.into_iter().map(|(name, own)| (name, source.placed(own))).collect(),
        variants: names.into_iter().map(|(name, _)| name.clone()).collect(),
        ..ProjectFile::default()
    };
    let variants = std::mem::take(&mut document.variants);
    project.add(own_rules(document), &source);
    // A mistake in any variant is told, and not only in the chosen one.
    for name in variants.keys() {
        ancestry(name, &variants, &source)?;
    }
    if let Some(name) = &options.variant {
        for variant in ancestry(name, &variants, &source)?.into_iter().rev() {
            project.add(variant.clone(), &source);
        }
    }
    project.path = source.path;
    project.text = source.text;
    mending::check(&project)?;
    Ok(Resolved { options, file: project })
}

fn own_rules(document: rules::Document) -> rules::Variant {
    let rules::Document { rooms, surfaces, openings, elements, patches, neighbours, accepted, junctions, .. } =
        document;
    rules::Variant { like: None, rooms, surfaces, openings, elements, patches, neighbours, accepted, junctions }
}

/// A variant, then the one that it is like, and so on.
fn ancestry<'a>(
    name: &'a str,
    variants: &'a BTreeMap<String, Spanned<rules::Variant>>,
    source: &Source,
) -> Result<Vec<&'a rules::Variant>, Error> {
    let mut line = Vec::new();
    let (mut name, mut at) = (name, None);
    loop {
        let Some(variant) = variants.get(name) else {
            let cause =
                format!("it has no variant {}{}", text::quoted(name), pattern::nearest(name, variants.keys().cloned()));
            let remedy = match at {
                None => "give --variant the name of one of its [variants.NAME]",
                Some(_) => "give `like` the name of one of its [variants.NAME]",
            };
            return Err(source.error(at, cause, remedy));
        };
        if line.len() == variants.len() {
            return Err(source.error(at, "the variants are like one another in a circle", "take one `like` out"));
        }
        line.push(variant.get_ref());
        let Some(like) = &variant.get_ref().like else { return Ok(line) };
        (name, at) = (like.get_ref(), Some(like.span().start));
    }
}

fn load(given: &ProjectSource, model: Option<&Path>, files: &Files) -> Result<Source, Error> {
    let source = match given {
        ProjectSource::Path(path) => {
            let path = beside(path, model);
            Source::new(text::read(files, &path)?, Some(path))
        }
        ProjectSource::Text(text) => Source::new(text.clone(), None),
        ProjectSource::Data(data) => {
            let expected = |error: toml::ser::Error| {
                format!("a dictionary in the form of a project file, with no None in it ({error})")
            };
            let mut data = data.clone();
            if let Some(keys) = data.as_object_mut() {
                keys.entry("version").or_insert(rules::VERSION.into());
            }
            let text = toml::to_string(&data)
                .map_err(|error| Error::Option { name: "--project", expected: expected(error) })?;
            Source::new(text, None)
        }
    };
    if source.text.len() > LARGEST {
        return Err(source.error(None, "it is larger than 4 MB", "check that it is the right file"));
    }
    Ok(source)
}

/// The path, with the model's name in it if it asks for that.
pub fn beside(path: &Path, model: Option<&Path>) -> PathBuf {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    match model {
        Some(model) if name.contains(MODEL_NAME) => {
            model.with_file_name(name.replace(MODEL_NAME, &model.file_stem().unwrap_or_default().to_string_lossy()))
        }
        _ => path.to_owned(),
    }
}

impl std::ops::Deref for Resolved {
    type Target = Options;

    fn deref(&self) -> &Options {
        &self.options
    }
}

impl Resolved {
    /// The same project with other options.
    pub fn with(&self, options: Options) -> Self {
        Self { options, file: self.file.clone() }
    }

    /// The same project with some more rules, given as text.
    pub fn with_rules(&self, rules: &str) -> Result<Self, Error> {
        let source = Source::new(format!("version = {}\n{rules}", rules::VERSION), None);
        let mut resolved = self.clone();
        resolved.file.add(own_rules(source.parse()?), &source);
        mending::check(&resolved.file)?;
        Ok(resolved)
    }
}

impl ProjectFile {
    fn add(&mut self, rules: rules::Variant, source: &Source) {
        self.rooms.extend(rules.rooms.into_iter().map(|rule| source.placed(rule)));
        self.surfaces.extend(rules.surfaces.into_iter().map(|rule| source.placed(rule)));
        self.openings.extend(rules.openings.into_iter().map(|rule| source.placed(rule)));
        self.elements.extend(rules.elements.into_iter().map(|rule| source.placed(rule)));
        self.patches.extend(rules.patches.into_iter().map(|rule| source.placed(rule)));
        self.neighbours.extend(rules.neighbours.into_iter().map(|rule| source.placed(rule)));
        self.accepted.extend(rules.accepted.into_iter().map(|rule| source.placed(rule)));
        self.junctions.extend(rules.junctions.into_iter().map(|(kind, psi)| (kind.name().to_owned(), psi.into())));
    }

    /// Whether the two mend the building alike, and give rooms the same uses and names, by rules in the same places. No
    /// other rule bears on a run.
    pub fn gives_same_run(&self, other: &Self) -> bool {
        fn rooms(file: &ProjectFile) -> impl Iterator<Item = impl PartialEq> {
            let rules = file.rooms.iter().filter(|placed| placed.rule.r#use.is_some() || placed.rule.name.is_some());
            rules.map(|Placed { rule, line }| (&rule.r#where, rule.r#use, &rule.name, file.place(*line)))
        }
        rooms(self).eq(rooms(other))
            && self.elements == other.elements
            && self.patches == other.patches
            && self.neighbours == other.neighbours
    }

    /// The rules that say how much of a door or a window is glass. No others of `[[openings]]` change its shape.
    pub fn glass_rules(&self) -> impl Iterator<Item = (&rules::WhichOpenings, values::Share)> {
        self.openings.iter().filter_map(|placed| Some((&placed.rule.r#where, placed.rule.glazed?)))
    }

    pub fn error(&self, line: usize, cause: String, remedy: &'static str) -> Error {
        parse::error(self.path.as_deref(), Some(line), cause, remedy)
    }

    /// Such as `house.toml, line 12`.
    pub fn place(&self, line: usize) -> String {
        match &self.path {
            Some(path) => format!("{}, line {line}", path.file_name().unwrap_or_default().display()),
            None => "the project".into(),
        }
    }
}
