//! The flags of the options, made from their declarations.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueHint, parser::ValueSource, value_parser};

use crate::{
    Options, ProjectSource,
    api::options::{
        declaration::{Declaration, Group, Limit, Switch, declarations},
        field::Field,
    },
};

pub const EXPORT: u32 = bit(Group::Export);
pub const TABLE: u32 = bit(Group::Table);
pub const ZONES: u32 = bit(Group::Zones);
pub const READING: u32 = bit(Group::Reading);
pub const MODE: u32 = bit(Group::Mode);
pub const ROOMS: u32 = bit(Group::Rooms);
pub const BOUNDARIES: u32 = bit(Group::Boundaries);
/// Those of all stages up to the boundaries.
pub const STAGES: u32 = READING | MODE | ROOMS | BOUNDARIES;

const fn bit(group: Group) -> u32 {
    1 << group as u32
}

/// The flags of some groups, such as `Flags<{ READING | ROOMS }>`. The other options keep their defaults.
pub struct Flags<const GROUPS: u32> {
    pub options: Options,
}

impl<const GROUPS: u32> Args for Flags<GROUPS> {
    fn augment_args(command: Command) -> Command {
        groups(GROUPS).fold(command, add_group)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const GROUPS: u32> FromArgMatches for Flags<GROUPS> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self { options: Options::default() };
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for declaration in groups(GROUPS).flat_map(members) {
            read(declaration, matches, &mut self.options)?;
        }
        Ok(())
    }
}

/// Every command takes a project file.
fn groups(bits: u32) -> impl Iterator<Item = Group> {
    Group::ALL.into_iter().filter(move |group| (bits | bit(Group::Project)) & bit(*group) != 0)
}

fn members(group: Group) -> impl Iterator<Item = &'static Declaration> {
    declarations().iter().filter(move |declaration| declaration.group == group)
}

fn add_group(mut command: Command, group: Group) -> Command {
    command = command.next_help_heading(group.heading());
    if group == Group::Reading {
        command = command.allow_negative_numbers(true);
    }
    for declaration in members(group) {
        command = match declaration.about.switches {
            [] => command.arg(flag(declaration)),
            switches => command.args(switch_flags(switches)),
        };
    }
    command
}

fn flag(declaration: &'static Declaration) -> Arg {
    let about = &declaration.about;
    let flag = Arg::new(declaration.name)
        .long(declaration.flag.trim_start_matches('-'))
        .help(about.help)
        .conflicts_with_all(about.conflicts_with);
    let flag = match (declaration.field)(&mut Options::default()) {
        Field::Switch(_) => return flag.action(ArgAction::SetTrue),
        Field::Number(default) => flag.value_parser(value_parser!(f64)).default_value(spelled(default)),
        Field::OptionalNumber(_) => flag.value_parser(value_parser!(f64)),
        Field::Count(default) => flag.value_parser(value_parser!(u64)).default_value(spelled(default)),
        Field::OptionalCount(_) => flag.value_parser(value_parser!(u32)),
        Field::Texts(_) => flag.action(ArgAction::Append),
        Field::OptionalText(_) => flag,
        Field::OptionalPath(_) | Field::Project(_) => taking_a_path(flag),
        Field::Paths(_) => taking_a_path(flag).action(ArgAction::Append),
        Field::Choice(default) => flag.value_parser(default.words().to_vec()).default_value(default.word()),
    };
    let delimiter = matches!(about.limit, Limit::IfcClasses).then_some(',');
    flag.value_name(about.value_name).value_delimiter(delimiter)
}

/// Clap keeps the text of a default for as long as the program runs.
fn spelled(default: &impl ToString) -> &'static str {
    default.to_string().leak()
}

fn taking_a_path(flag: Arg) -> Arg {
    flag.value_parser(value_parser!(PathBuf)).value_hint(ValueHint::FilePath)
}

/// Each excludes the others.
fn switch_flags(switches: &'static [Switch]) -> impl Iterator<Item = Arg> {
    switches.iter().enumerate().map(|(i, switch)| {
        let later = switches[i + 1..].iter().map(|other| other.word);
        Arg::new(switch.word).long(switch.word).help(switch.help).action(ArgAction::SetTrue).conflicts_with_all(later)
    })
}

/// Sets one option to what the command line gave.
fn read(declaration: &Declaration, matches: &ArgMatches, options: &mut Options) -> Result<(), clap::Error> {
    let name = declaration.name;
    if declaration.about.switches.is_empty() && matches.value_source(name) == Some(ValueSource::CommandLine) {
        options.given.push(name);
    }
    match (declaration.field)(options) {
        Field::Switch(field) => *field = matches.get_flag(name),
        Field::Number(field) => *field = matches.get_one(name).copied().unwrap_or(*field),
        Field::OptionalNumber(field) => *field = matches.get_one(name).copied(),
        Field::Count(field) => *field = matches.get_one(name).copied().unwrap_or(*field),
        Field::OptionalCount(field) => *field = matches.get_one(name).copied(),
        Field::Texts(field) => *field = matches.get_many(name).unwrap_or_default().cloned().collect(),
        Field::OptionalText(field) => *field = matches.get_one(name).cloned(),
        Field::Project(field) => *field = matches.get_one(name).cloned().map(project_source),
        Field::OptionalPath(field) => *field = matches.get_one(name).cloned(),
        Field::Paths(field) => *field = matches.get_many(name).unwrap_or_default().cloned().collect(),
        Field::Choice(field) => {
            if let Some(word) = chosen_word(declaration, matches) {
                field.choose(word).map_err(|cause| clap::Error::raw(clap::error::ErrorKind::InvalidValue, cause))?;
            }
        }
    }
    Ok(())
}

/// A project file is read again for each building and each stage, and a pipe can be read only once.
fn project_source(path: PathBuf) -> ProjectSource {
    let is_pipe = std::fs::metadata(&path).is_ok_and(|own| !own.is_file() && !own.is_dir());
    let text = is_pipe.then(|| crate::input::text::read(&Default::default(), &path).ok()).flatten();
    text.map_or(ProjectSource::Path(path), ProjectSource::Text)
}

fn chosen_word<'a>(declaration: &Declaration, matches: &'a ArgMatches) -> Option<&'a str> {
    match declaration.about.switches {
        [] => matches.get_one::<String>(declaration.name).map(String::as_str),
        switches => switches.iter().map(|switch| switch.word).find(|word| matches.get_flag(word)),
    }
}
