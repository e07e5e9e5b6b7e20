//! The schedules of an OSM.

use std::fmt::{self, Write};

use super::syntax::{Handle, begin, object};
use crate::{
    output::export::text::{Number, periods},
    rules::programmes::{PERSON, Schedule},
};

/// The names of the kinds of value.
pub const SHARE: &str = "Share";
pub const TEMPERATURE: &str = "Temperature";
const ACTIVITY: &str = "Activity";

pub fn always() -> Handle {
    Handle::of("always")
}

pub fn heat_of_a_person() -> Handle {
    Handle::of("heat of a person")
}

/// What all programmes have in common.
pub fn shared(out: &mut String) -> fmt::Result {
    let limits = [
        (SHARE, "0, 1, Continuous, Dimensionless"),
        (TEMPERATURE, ", , Continuous, Temperature"),
        (ACTIVITY, "0, , Continuous, ActivityLevel"),
    ];
    for (name, fields) in limits {
        object(out, "ScheduleTypeLimits", Handle::of(name), name, fields)?;
    }
    object(out, "Schedule:Constant", always(), "Always", format_args!("{}, 1", Handle::of(SHARE)))?;
    let activity = format_args!("{}, {PERSON}", Handle::of(ACTIVITY));
    object(out, "Schedule:Constant", heat_of_a_person(), "Heat of a person", activity)
}

/// `limits` is the name of its kind of value.
pub fn ruleset(out: &mut String, handle: Handle, name: &str, limits: &str, schedule: &Schedule) -> fmt::Result {
    let limits = Handle::of(limits);
    // Each use of a day needs an object of its own.
    let day = |out: &mut String, noun: &str, hours: &[f64; 24]| {
        begin(out, "Schedule:Day", handle.part(noun), format_args!("{name} {noun}"))?;
        write!(out, "{limits}, No")?;
        periods(hours).try_for_each(|period| write!(out, ",\n  {}, 0, {}", period.hours.end, Number(period.value)))?;
        out.write_str(";\n\n").map(|()| handle.part(noun))
    };
    let [weekday, saturday, sunday] = &schedule.days;
    let usual = day(out, "weekday", weekday)?;
    let summer = day(out, "summer design day", weekday)?;
    let winter = day(out, "winter design day", &[schedule.winter; 24])?;
    let holiday = day(out, "holiday", sunday)?;
    let days = format_args!("{limits},\n  {usual},\n  {summer},\n  {winter},\n  {holiday}");
    object(out, "Schedule:Ruleset", handle, name, days)?;

    // A rule's days run from Sunday to Saturday.
    let weekend = [("Saturday", saturday, "No, No, No, No, No, No, Yes"), ("Sunday", sunday, "Yes")];
    for (order, (noun, hours, applies)) in weekend.into_iter().filter(|(_, hours, _)| *hours != weekday).enumerate() {
        let own = day(out, noun, hours)?;
        let fields = format_args!("{handle}, {order}, {own}, {applies}");
        object(out, "Schedule:Rule", own.part("rule"), format_args!("{name} {noun} rule"), fields)?;
    }
    Ok(())
}
