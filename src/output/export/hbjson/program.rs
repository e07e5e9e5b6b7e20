//! How the heated rooms of an HBJSON are used: a program for each programme, and ideal air.

use serde_json::{Value, json};

use super::summer;
use crate::{
    output::export::{names::Names, text::periods},
    rules::programmes::{PERSON, Programme, RADIANT, Subject},
    stages::energy::{EnergyModel, Tilt},
};

pub const ALWAYS: &str = "Always";
const ACTIVITY: &str = "Heat of a person";

pub struct Programs<'a> {
    programmes: Vec<&'a Programme>,
    identifiers: Vec<String>,
    of_zone: Vec<Option<usize>>,
}

/// The rooms of one programme. Honeybee measures them from their faces, which lie on centre lines, so each load is
/// scaled to have its true total.
#[derive(Clone, Default)]
struct Size {
    floor_area: f64,
    measured_floor: f64,
}

impl<'a> Programs<'a> {
    pub fn new(model: &'a EnergyModel) -> Self {
        let programmes = model.programmes();
        let mut names = Names::new(super::spell);
        let identifiers = programmes.distinct.iter().map(|own| names.give(&own.name, 60)).collect();
        Self { programmes: programmes.distinct, identifiers, of_zone: programmes.of_zone }
    }

    /// The identifier of a zone's program, if it is heated.
    pub fn of_zone(&self, zone: usize) -> Option<&str> {
        self.of_zone[zone].map(|number| self.identifiers[number].as_str())
    }

    fn sizes(&self, model: &EnergyModel) -> Vec<Size> {
        let mut sizes = vec![Size::default(); self.programmes.len()];
        for (zone, number) in model.zones.iter().zip(&self.of_zone) {
            let Some(size) = number.map(|number| &mut sizes[number]) else { continue };
            for room in zone.rooms.iter().map(|&room| &model.rooms[room]) {
                size.floor_area += room.floor_area;
                for (surface, _) in model.surfaces_of(room) {
                    if surface.tilt() == Tilt::Floor && !model.is_air(surface) {
                        size.measured_floor += surface.area();
                    }
                }
            }
        }
        sizes
    }

    /// Adds them to the model's energy properties.
    pub fn add(&self, model: &EnergyModel, energy: &mut Value) {
        energy["schedule_type_limits"] = json!([
            { "type": "ScheduleTypeLimit", "identifier": "Share", "lower_limit": 0, "upper_limit": 1 },
            { "type": "ScheduleTypeLimit", "identifier": "Setpoint", "unit_type": "Temperature" },
            { "type": "ScheduleTypeLimit", "identifier": "Activity", "unit_type": "ActivityLevel", "lower_limit": 0 },
        ]);
        let mut schedules = vec![constant(ALWAYS, "Share", 1.0), constant(ACTIVITY, "Activity", PERSON)];
        schedules.extend(summer::season(model));
        let mut programs = Vec::new();
        let mut systems = Vec::new();
        for ((programme, name), size) in self.programmes.iter().zip(&self.identifiers).zip(self.sizes(model)) {
            schedules.extend(programme.subjects().map(|subject| schedule(programme, name, subject)));
            programs.push(program(programme, name, &size));
            systems.push(system(programme, name));
        }
        energy["schedules"] = schedules.into();
        energy["program_types"] = programs.into();
        energy["hvacs"] = systems.into();
    }
}

/// The identifier of the ideal air that goes with a program.
pub fn system_id(program: &str) -> String {
    format!("{program} ideal air")
}

fn system(programme: &Programme, name: &str) -> Value {
    json!({
        "type": "IdealAirSystemAbridged", "identifier": system_id(name), "economizer_type": "NoEconomizer",
        "heating_limit": { "type": "NoLimit" }, "cooling_limit": { "type": "NoLimit" },
        "heating_air_temperature": programme.warmest_supply(), "cooling_air_temperature": programme.coolest_supply(),
        "sensible_heat_recovery": programme.heat_recovery,
    })
}

/// A total for each square metre of an area.
pub fn spread(total: f64, area: f64) -> f64 {
    if area > 0.0 { (total / area * 1e9).round() / 1e9 } else { 0.0 }
}

fn program(programme: &Programme, name: &str, size: &Size) -> Value {
    let by_floor = |load: f64| spread(load * size.floor_area, size.measured_floor);
    let mut program = json!({
        "type": "ProgramTypeAbridged", "identifier": name,
        "setpoint": {
            "type": "SetpointAbridged", "identifier": format!("{name} setpoints"),
            "heating_schedule": format!("{name} heating"), "cooling_schedule": format!("{name} cooling"),
        },
    });
    for subject in programme.subjects() {
        let own = format!("{name} {}", subject.name());
        match subject {
            Subject::Heating | Subject::Cooling => {}
            Subject::People => {
                program["people"] = json!({
                    "type": "PeopleAbridged", "identifier": own, "occupancy_schedule": own, "activity_schedule": ACTIVITY,
                    "people_per_area": by_floor(programme.people), "radiant_fraction": RADIANT,
                });
            }
            Subject::Lights => {
                program["lighting"] = json!({
                    "type": "LightingAbridged", "identifier": own, "schedule": own,
                    "watts_per_area": by_floor(programme.lights), "radiant_fraction": RADIANT, "visible_fraction": 0,
                });
            }
            Subject::Equipment => {
                program["electric_equipment"] = json!({
                    "type": "ElectricEquipmentAbridged", "identifier": own, "schedule": own,
                    "watts_per_area": by_floor(programme.equipment), "radiant_fraction": RADIANT,
                });
            }
            Subject::FreshAir => {
                program["ventilation"] = json!({
                    "type": "VentilationAbridged", "identifier": own, "schedule": own,
                    "flow_per_area": by_floor(programme.fresh_air / 1e3),
                });
            }
        }
    }
    program
}

pub fn day(identifier: &str, values: &[f64; 24]) -> Value {
    let (times, values): (Vec<_>, Vec<_>) = periods(values).map(|own| ([own.hours.start, 0], own.value)).unzip();
    json!({ "type": "ScheduleDay", "identifier": identifier, "values": values, "times": times })
}

fn constant(name: &str, limits: &str, value: f64) -> Value {
    let own = format!("{name} day");
    json!({
        "type": "ScheduleRulesetAbridged", "identifier": name, "schedule_type_limit": limits,
        "day_schedules": [day(&own, &[value; 24])], "default_day_schedule": own,
    })
}

fn schedule(programme: &Programme, name: &str, subject: Subject) -> Value {
    let schedule = programme.schedule(subject);
    let name = format!("{name} {}", subject.name());
    let [weekday, saturday, sunday, winter] =
        ["weekday", "Saturday", "Sunday", "winter"].map(|day| format!("{name} {day}"));
    json!({
        "type": "ScheduleRulesetAbridged", "identifier": name,
        "schedule_type_limit": if subject.is_set_point() { "Setpoint" } else { "Share" },
        "day_schedules": [
            day(&weekday, &schedule.days[0]), day(&saturday, &schedule.days[1]), day(&sunday, &schedule.days[2]),
            day(&winter, &[schedule.winter; 24]),
        ],
        "schedule_rules": [
            { "type": "ScheduleRuleAbridged", "schedule_day": saturday, "apply_saturday": true },
            { "type": "ScheduleRuleAbridged", "schedule_day": sunday, "apply_sunday": true },
        ],
        "default_day_schedule": weekday, "holiday_schedule": sunday,
        "summer_designday_schedule": weekday, "winter_designday_schedule": winter,
    })
}
