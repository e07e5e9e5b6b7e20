//! The programmes that a project file chooses, and its own.

use crate::{
    Error,
    input::{
        pattern::nearest,
        project::{OwnProgramme, ProjectFile, values::Cooling},
    },
    rules::programmes::{Hours, NAMES, Programme},
};

/// Unless a programme says otherwise, its hours hold from Monday to Friday.
const WORKING_DAYS: f64 = 5.0;

/// Refuses the names of programmes that there are not.
pub fn check(project: &ProjectFile) -> Result<(), Error> {
    let unknown = |line: usize, name: &str, own: &[&String]| {
        let known = NAMES.iter().map(|name| name.to_string()).chain(own.iter().map(|name| name.to_string()));
        let cause = format!("there is no programme \"{name}\"{}", nearest(name, known));
        project.error(line, cause, "choose one of the engine's, or add your own as [programmes.NAME]")
    };
    for placed in project.programmes.values() {
        if let Some(like) = placed.rule.like.as_deref().filter(|like| !NAMES.contains(like)) {
            return Err(unknown(placed.line, like, &[]));
        }
    }
    for placed in &project.rooms {
        if let Some(name) = &placed.rule.programme
            && named(project, name).is_none()
        {
            return Err(unknown(placed.line, name, &Vec::from_iter(project.programmes.keys())));
        }
        if let (Some(heating), Some(cooling)) = (placed.rule.heating, placed.rule.cooling.and_then(Cooling::set_point))
            && cooling < f64::from(heating)
        {
            return Err(project.error(placed.line, "cooling is below heating".into(), "exchange the two"));
        }
    }
    Ok(())
}

/// One's own counts before the engine's of the same name.
pub fn named(project: &ProjectFile, name: &str) -> Option<Programme> {
    let Some(placed) = project.programmes.get(name) else { return Programme::named(name) };
    let own = &placed.rule;
    let like = match &own.like {
        Some(like) => Programme::named(like)?,
        None => Programme::named(name).unwrap_or_else(Programme::generic),
    };
    Some(Programme {
        name: name.into(),
        heating: own.heating.map_or(like.heating, f64::from),
        cooling: own.cooling.and_then(Cooling::set_point).unwrap_or(like.cooling),
        is_cooled: own.cooling != Some(Cooling::Off),
        setback: own.setback.map_or(like.setback, f64::from),
        people: own.people.map_or(like.people, f64::from),
        lights: own.lights.map_or(like.lights, f64::from),
        equipment: own.equipment.map_or(like.equipment, f64::from),
        fresh_air: own.fresh_air.map_or(like.fresh_air, f64::from),
        heat_recovery: own.heat_recovery.map_or(like.heat_recovery, f64::from),
        infiltration: own.infiltration.map_or(like.infiltration, f64::from),
        hours: hours(own).unwrap_or(like.hours),
    })
}

/// In full use between two hours, which may have midnight between them.
fn hours(own: &OwnProgramme) -> Option<Hours> {
    if own.hours.is_none() && own.days.is_none() {
        return None;
    }
    let [start, end] = own.hours.map_or([0.0, 24.0], |hours| hours.map(f64::from));
    let day = std::array::from_fn(|hour| {
        let within = |from: f64, to: f64| (to.min(hour as f64 + 1.0) - from.max(hour as f64)).max(0.0);
        let share = if start <= end { within(start, end) } else { within(start, 24.0) + within(0.0, end) };
        (100.0 * share).round() as u8
    });
    Some(Hours::following(day, own.days.map_or(WORKING_DAYS, f64::from) as usize))
}
