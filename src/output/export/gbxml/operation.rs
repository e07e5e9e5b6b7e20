//! How the heated spaces and zones of a gbXML are used: loads, set points and their schedules.

use std::fmt::{self, Write};

use crate::{
    output::{export::text::Number, markup::Escaped},
    rules::programmes::{PERSON, Programme, Subject},
};

/// It begins on a Sunday, as EnergyPlus's own year does.
const YEAR: u32 = 2017;
/// Each kind of day, and which of a schedule's days it has. OpenStudio takes `Custom` for all, so that comes first.
const DAYS: [(&str, &str); 7] = [
    ("Custom", "sunday"),
    ("Weekday", "weekday"),
    ("Sat", "saturday"),
    ("Sun", "sunday"),
    ("Holiday", "sunday"),
    ("HeatingDesignDay", "winter"),
    ("CoolingDesignDay", "weekday"),
];

/// A programme, and its position among those of the model.
#[derive(Clone, Copy)]
pub struct Operation<'a> {
    pub programme: &'a Programme,
    pub number: usize,
}

impl Operation<'_> {
    fn schedule_id(self, subject: Subject) -> String {
        format!("schedule-{}-{}", self.number, subject.name().replace(' ', "-"))
    }

    /// The attributes that name the schedules of some subjects, where it has those.
    fn references(self, out: &mut String, attributes: [(Subject, &str); 3]) -> fmt::Result {
        for (subject, attribute) in attributes {
            if self.programme.subjects().any(|own| own == subject) {
                write!(out, r#" {attribute}="{}""#, self.schedule_id(subject))?;
            }
        }
        Ok(())
    }

    pub fn space_attributes(self, out: &mut String) -> fmt::Result {
        let people = (Subject::People, "peopleScheduleIdRef");
        self.references(
            out,
            [people, (Subject::Lights, "lightScheduleIdRef"), (Subject::Equipment, "equipmentScheduleIdRef")],
        )
    }

    pub fn zone_attributes(self, out: &mut String) -> fmt::Result {
        let air = (Subject::FreshAir, "outAirSchedIdRef");
        self.references(out, [(Subject::Heating, "heatSchedIdRef"), (Subject::Cooling, "coolSchedIdRef"), air])
    }

    pub fn space_elements(self, out: &mut String, floor_area: f64) -> fmt::Result {
        let own = self.programme;
        if own.people > 0.0 {
            write!(out, r#"<PeopleNumber unit="NumberOfPeople">{}</PeopleNumber>"#, Number(own.people * floor_area))?;
            writeln!(out, r#"<PeopleHeatGain unit="WattPerPerson" heatGainType="Total">{PERSON}</PeopleHeatGain>"#)?;
        }
        for (tag, watts) in [("LightPowerPerArea", own.lights), ("EquipPowerPerArea", own.equipment)] {
            if watts > 0.0 {
                write!(out, r#"<{tag} unit="WattPerSquareMeter">{}</{tag}>"#, Number(watts))?;
            }
        }
        writeln!(out, "<AirChangesPerHour>{}</AirChangesPerHour>", Number(own.infiltration))
    }

    pub fn zone_elements(self, out: &mut String) -> fmt::Result {
        let own = self.programme;
        write!(out, "<Description>Programme: {}</Description>", Escaped(&own.name))?;
        if own.fresh_air > 0.0 {
            write!(out, r#"<OAFlowPerArea unit="LPerSecPerSquareM">{}</OAFlowPerArea>"#, Number(own.fresh_air))?;
        }
        write!(out, r#"<DesignHeatT unit="C">{}</DesignHeatT>"#, Number(own.heating))?;
        let Some(cooling) = own.cooling_set_point() else { return Ok(()) };
        write!(out, r#"<DesignCoolT unit="C">{}</DesignCoolT>"#, Number(cooling))
    }

    pub fn schedules(self, out: &mut String) -> fmt::Result {
        self.programme.subjects().try_for_each(|subject| self.schedule(out, subject))
    }

    fn schedule(self, out: &mut String, subject: Subject) -> fmt::Result {
        let id = self.schedule_id(subject);
        let kind = if subject.is_set_point() { "Temp" } else { "Fraction" };
        let name = format!("{} {}", self.programme.name, subject.name());
        writeln!(out, r#"<Schedule id="{id}" type="{kind}"><Name>{}</Name>"#, Escaped(&name))?;
        write!(
            out,
            r#"<YearSchedule id="{id}-year"><BeginDate>{YEAR}-01-01</BeginDate><EndDate>{YEAR}-12-31</EndDate>"#
        )?;
        writeln!(out, r#"<WeekScheduleId weekScheduleIdRef="{id}-week"/></YearSchedule></Schedule>"#)?;
        writeln!(out, r#"<WeekSchedule id="{id}-week" scheduleType="{kind}">"#)?;
        for (day_type, day) in DAYS {
            writeln!(out, r#"<Day dayType="{day_type}" dayScheduleIdRef="{id}-{day}"/>"#)?;
        }
        writeln!(out, "</WeekSchedule>")?;
        let schedule = self.programme.schedule(subject);
        let [weekday, saturday, sunday] = schedule.days;
        for (day, hours) in
            [("weekday", weekday), ("saturday", saturday), ("sunday", sunday), ("winter", [schedule.winter; 24])]
        {
            write!(out, r#"<DaySchedule id="{id}-{day}" scheduleType="{kind}">"#)?;
            hours.iter().try_for_each(|value| write!(out, "<ScheduleValue>{}</ScheduleValue>", Number(*value)))?;
            writeln!(out, "</DaySchedule>")?;
        }
        Ok(())
    }
}
