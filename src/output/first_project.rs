//! The project file that `engine init` writes: the programmes that names suggest, and the doubts as rules.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt::{self, Write},
};

use crate::{
    Account,
    input::{pattern::matches, project::values::literal},
    rules::occupancy::{self, Occupancy, Suggestions},
    stages::energy::EnergyModel,
};

/// So many doubts are offered, the largest first, and so many names of rooms that suggest no programme.
const DOUBTS: usize = 10;
const UNKNOWN_NAMES: usize = 12;
/// A list of names is broken after this many characters.
const LINE: usize = 100;

const HEAD: &str = r#"# Your decisions about this building. Give it to any command with --project, also for later revisions of the model.
# All keys of a `where` must hold, * is any text, and a later rule wins. Take the # off a line to use it.
version = 1

[options]  # any option, by its Python name; a flag on the command line wins
# weather = "site.epw"
# zones = "programme"
# typical = "new"
# voids = "merge"  # ceiling voids and shafts become parts of their rooms, so there are fewer zones
"#;

const EXAMPLES: &str = r#"
# ---- Fabric

# [[surfaces]]
# where = { role = "outer wall" }  # or roof, ground floor, ground wall, outer floor, partition, inner floor
# u_value = 0.24

# [[openings]]
# where = { class = "window" }
# u_value = 1.1
# solar_gain = 0.5
# blinds = { passes = 0.2, above = 150 }  # outside; down above so many W/m2 while the room is warm
# opens = 0.3  # the share that is opened to cool the room

# ---- Variants, for --variant and `engine simulate`

# [variants.better-roof]
# surfaces = [{ where = { role = "roof" }, insulation = { thickness = 0.16, conductivity = 0.035 } }]
"#;

/// `account` is the model's, with its choices tried.
pub fn text(model: &EnergyModel, account: &Account) -> String {
    let mut out = String::from(HEAD);
    // Writing to a string does not fail.
    let _ = write(&mut out, model).and_then(|()| doubts(&mut out, account));
    out + EXAMPLES
}

fn write(out: &mut String, model: &EnergyModel) -> fmt::Result {
    writeln!(out, "\n[site]")?;
    writeln!(
        out,
        "# north = {:.1}  # degrees clockwise from true north to +Y; this is the model's",
        model.design.project.north
    )?;
    writeln!(out, "# design_temperature = -12  # outdoors, for heat loads")?;
    writeln!(out, "# n50 = 1.5  # air changes an hour at 50 Pa, in place of the programmes' infiltration")?;
    rooms(out, model)
}

/// The rooms that have one programme.
#[derive(Default)]
struct Kind<'a> {
    names: BTreeSet<&'a str>,
    count: usize,
    floor_area: f64,
}

fn rooms(out: &mut String, model: &EnergyModel) -> fmt::Result {
    let mut kinds = BTreeMap::<Option<&str>, Kind>::new();
    let Suggestions { building, by_name } = occupancy::suggest(model.spaces.iter());
    for (name, namesakes) in by_name {
        let kind = kinds.entry(namesakes.programme).or_default();
        kind.names.extend(name);
        kind.count += namesakes.count;
        kind.floor_area += namesakes.floor_area;
    }
    let (what, usual) = match building {
        Occupancy::Home => ("a home", "dwelling"),
        Occupancy::Work => ("a place of work", "office"),
    };
    writeln!(out, "\n# ---- Rooms, by the programme that their names suggest in {what}")?;
    let size = |kind: &Kind| {
        format!("{} room{}, {:.0} m2", kind.count, if kind.count > 1 { "s" } else { "" }, kind.floor_area)
    };
    // First, so that the rules for known rooms win over it.
    if let Some(unknown) = kinds.get(&None) {
        let names: Vec<String> = unknown.names.iter().take(UNKNOWN_NAMES).map(|name| literal(name)).collect();
        let such_as = if names.is_empty() { String::new() } else { format!(", such as\n# {}", listed(&names, "# ")) };
        writeln!(out, "\n# The names say nothing of {}, which stay `generic`{such_as}", size(unknown))?;
        writeln!(out, "# [[rooms]]\n# where = {{ name = \"*\" }}\n# programme = \"{usual}\"")?;
    }
    for (programme, kind) in &kinds {
        let Some(programme) = programme else { continue };
        let others = kinds.iter().filter(|(other, _)| **other != Some(programme)).flat_map(|(_, other)| &other.names);
        let patterns = patterns(&kind.names, &Vec::from_iter(others.copied()));
        let names = if let [only] = &patterns[..] { only.clone() } else { format!("[{}]", listed(&patterns, "    ")) };
        writeln!(out, "\n[[rooms]]  # {}\nwhere = {{ name = {names} }}\nprogramme = \"{programme}\"", size(kind))?;
    }
    Ok(())
}

/// Names that begin with the same word become one pattern, unless that would take in others.
fn patterns(names: &BTreeSet<&str>, others: &[&str]) -> Vec<String> {
    let mut by_start = BTreeMap::<&str, Vec<&str>>::new();
    for name in names {
        by_start
            .entry(name.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default())
            .or_default()
            .push(name);
    }
    let mut patterns = Vec::new();
    for (start, alike) in by_start {
        let pattern = format!("{start}*");
        if alike.len() > 1 && occupancy::word(start).is_some() && !others.iter().any(|other| matches(&pattern, other)) {
            patterns.push(literal(&pattern));
        } else {
            patterns.extend(alike.into_iter().map(literal));
        }
    }
    patterns
}

/// Each further line begins with `indent`.
fn listed(items: &[String], indent: &str) -> String {
    let mut lines = vec![String::new()];
    for item in items {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line += item,
            Some(line) if line.len() + item.len() < LINE => *line += &format!(", {item}"),
            _ => lines.push(item.clone()),
        }
    }
    lines.join(&format!(",\n{indent}"))
}

fn doubts(out: &mut String, account: &Account) -> fmt::Result {
    if account.doubts.is_empty() {
        return Ok(());
    }
    writeln!(out, "\n# ---- Doubts, the largest first. Take the # off the rule of one answer to each")?;
    for doubt in account.doubts.iter().take(DOUBTS) {
        writeln!(out, "\n## {}", doubt.finding.headline())?;
        for choice in &doubt.choices {
            writeln!(out, "\n## {choice}")?;
            choice.rule.lines().skip(1).try_for_each(|line| writeln!(out, "# {line}"))?;
        }
    }
    if account.doubts.len() > DOUBTS {
        writeln!(out, "\n## `engine doubts --all` has {} smaller doubts.", account.doubts.len() - DOUBTS)?;
    }
    Ok(())
}
