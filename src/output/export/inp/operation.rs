//! How the heated spaces of an INP are used, and the one system that sums their loads.

use std::fmt::{self, Write};

use super::syntax::{FOOT, Keywords, command, comment, fahrenheit, list};
use crate::{
    output::export::text::Number,
    rules::programmes::{PERSON, Programme, Schedule, Subject},
};

/// One Btu/h in W, and one cfm/ft2 in l/(s m2).
const BTU_AN_HOUR: f64 = 0.293_071;
const FLOW: f64 = 5.08;
/// Which of a schedule's days each of DOE-2's has: Monday to Sunday, holidays, and the winter and summer design days.
/// DOE-2 keeps the holidays of the USA unasked, so they are working days here.
const WEEK: [&str; 10] = ["Wd", "Wd", "Wd", "Wd", "Wd", "Sat", "Sun", "Wd", "Winter", "Wd"];

/// A programme, and its position among those of the model.
#[derive(Clone, Copy)]
pub struct Operation<'a> {
    pub programme: &'a Programme,
    pub number: usize,
}

/// It has no plant and no fans, and reports what each zone needs to hold its set points.
pub fn system(out: &mut String) -> fmt::Result {
    command(out, "Ideal loads", "SYSTEM", &[("TYPE", &"SUM"), ("HEAT-SOURCE", &"NONE")])
}

/// Every space needs one. It belongs to the system that was written last.
pub fn zone(out: &mut String, space: &str, operation: Option<Operation>) -> fmt::Result {
    let name = format!("{space} Zn");
    let of_space: &Keywords = &[("SIZING-OPTION", &"ADJUST-LOADS"), ("SPACE", &format!("\"{space}\""))];
    let own: &Keywords = match operation {
        None => &[("TYPE", &"UNCONDITIONED")],
        Some(operation) => &[
            ("TYPE", &"CONDITIONED"),
            ("DESIGN-HEAT-T", &fahrenheit(operation.programme.heating)),
            ("HEAT-TEMP-SCH", &operation.reference(Subject::Heating)),
        ],
    };
    // DOE-2 does not cool a zone that has no schedule for it.
    let cooling: &Keywords = match operation {
        Some(operation) if operation.programme.is_cooled => &[
            ("DESIGN-COOL-T", &fahrenheit(operation.programme.cooling)),
            ("COOL-TEMP-SCH", &operation.reference(Subject::Cooling)),
        ],
        _ => &[],
    };
    command(out, name, "ZONE", &[own, cooling, of_space].concat())
}

impl Operation<'_> {
    fn name(self, subject: Subject) -> String {
        format!("Use {} {}", self.number + 1, subject.name())
    }

    fn reference(self, subject: Subject) -> String {
        format!("\"{}\"", self.name(subject))
    }

    /// The keywords of a space with this floor area and volume.
    pub fn loads(self, floor_area: f64, volume: f64) -> Vec<(&'static str, String)> {
        let own = self.programme;
        let per_square_foot = |watts: f64| list([Number(watts * FOOT * FOOT)]);
        let mut keywords = Vec::new();
        for subject in own.subjects() {
            let schedule = self.reference(subject);
            match subject {
                Subject::Heating | Subject::Cooling | Subject::FreshAir => {}
                Subject::People => keywords.extend([
                    ("PEOPLE-SCHEDULE", schedule),
                    ("AREA/PERSON", Number(1.0 / own.people / FOOT / FOOT).to_string()),
                    ("PEOPLE-HEAT-GAIN", (PERSON / BTU_AN_HOUR).round().to_string()),
                ]),
                // DOE-2 reads 16 letters of a keyword.
                Subject::Lights => keywords
                    .extend([("LIGHTING-SCHEDUL", list([schedule])), ("LIGHTING-W/AREA", per_square_foot(own.lights))]),
                Subject::Equipment => keywords.extend([
                    ("EQUIP-SCHEDULE", list([schedule])),
                    ("EQUIPMENT-W/AREA", per_square_foot(own.equipment)),
                ]),
            }
        }
        // Unlike air changes, a flow is not scaled by the wind.
        let flow = own.infiltration * volume / 3.6 / floor_area + own.fresh_air;
        keywords.extend([("INF-METHOD", "AIR-CHANGE".into()), ("INF-FLOW/AREA", Number(flow / FLOW).to_string())]);
        if own.fresh_air > 0.0 {
            keywords.push(("INF-SCHEDULE", self.reference(Subject::FreshAir)));
        }
        keywords
    }

    /// `height` is the mean of its rooms.
    pub fn schedules(self, out: &mut String, height: f64) -> fmt::Result {
        comment(out, &format!("The programme {}", self.programme.name))?;
        for subject in self.programme.subjects() {
            let schedule = self.programme.schedule(subject);
            let name = self.name(subject);
            match subject {
                Subject::Cooling if !self.programme.is_cooled => {}
                Subject::Heating | Subject::Cooling => year(out, &name, "TEMPERATURE", &schedule, fahrenheit)?,
                Subject::People | Subject::Lights | Subject::Equipment => {
                    year(out, &name, "FRACTION", &schedule, Number)?
                }
                // The system takes in no outdoor air, so the fresh air enters with what leaks in at all hours.
                Subject::FreshAir => {
                    let leaks = self.programme.infiltration * height / 3.6;
                    let fresh = self.programme.fresh_air;
                    let of_both = |share: f64| Number(((leaks + share * fresh) / (leaks + fresh) * 1e4).round() / 1e4);
                    year(out, &name, "MULTIPLIER", &schedule, of_both)?;
                }
            }
        }
        Ok(())
    }
}

fn year(out: &mut String, name: &str, kind: &str, schedule: &Schedule, spell: impl Fn(f64) -> Number) -> fmt::Result {
    let [weekday, saturday, sunday] = schedule.days;
    for (day, hours) in [("Wd", weekday), ("Sat", saturday), ("Sun", sunday), ("Winter", [schedule.winter; 24])] {
        let values = list(hours.map(&spell));
        command(out, format_args!("{name} {day}"), "DAY-SCHEDULE-PD", &[("TYPE", &kind), ("VALUES", &values)])?;
    }
    let days = list(WEEK.map(|day| format!("\"{name} {day}\"")));
    command(out, format_args!("{name} Wk"), "WEEK-SCHEDULE-PD", &[("TYPE", &kind), ("DAY-SCHEDULES", &days)])?;
    let weeks = list([format!("\"{name} Wk\"")]);
    command(
        out,
        name,
        "SCHEDULE-PD",
        &[("TYPE", &kind), ("MONTH", &"( 12 )"), ("DAY", &"( 31 )"), ("WEEK-SCHEDULES", &weeks)],
    )
}

/// Asks for the summaries of the loads and of the system.
pub fn reports(out: &mut String) -> fmt::Result {
    for report in ["LOADS-REPORT", "SYSTEMS-REPORT"] {
        writeln!(out, "{report}\n   SUMMARY          = ( ALL-SUMMARY )\n   ..")?;
    }
    Ok(())
}
