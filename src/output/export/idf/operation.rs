//! How the heated zones of an IDF are used: their programmes, and the ideal systems that meet them.

use std::fmt::{self, Write};

use crate::{
    output::export::text::{Number, listed, periods},
    rules::programmes::{PERSON, Programme, RADIANT, Subject},
    stages::energy::Programmes,
};

/// The name of the list of heated zones, which no zone may have.
pub const HEATED: &str = "Heated zones";

/// The kinds of day that have the hours of a working day, of Saturday and of Sunday.
const DAYS: [&str; 3] = ["Weekdays SummerDesignDay", "Saturday", "AllOtherDays"];

/// `names` are those of the programmes, and `zones` those of all zones.
pub fn programmes(out: &mut String, programmes: &Programmes, names: &[String], zones: &[String]) -> fmt::Result {
    let mut heated = Vec::new();
    let mut members = vec![Vec::new(); names.len()];
    for (zone, number) in zones.iter().zip(&programmes.of_zone) {
        if let Some(number) = *number {
            heated.push(zone.as_str());
            members[number].push(zone.as_str());
        }
    }
    if !heated.is_empty() {
        writeln!(out, "ZoneList, {HEATED},\n  {};\n", heated.join(",\n  "))?;
    }
    for (name, value) in [("Always", 1.0), ("Dual control", 4.0), ("Heat of a person", PERSON)] {
        writeln!(out, "Schedule:Constant, {name}, Any number, {value};\n")?;
    }
    (0..names.len()).try_for_each(|i| programme(out, programmes.distinct[i], &names[i], &members[i]))
}

/// A programme, under a name that is also that of the list of its zones.
fn programme(out: &mut String, programme: &Programme, name: &str, zones: &[&str]) -> fmt::Result {
    writeln!(
        out,
        "! The set points, gains and air of these zones are assumed, unless the file or the project gave them."
    )?;
    writeln!(out, "ZoneList, {name},\n  {};\n", zones.join(",\n  "))?;
    for subject in programme.subjects() {
        let own = format!("{name} {}", subject.name());
        schedule(out, programme, subject, &own)?;
        match subject {
            Subject::Heating | Subject::Cooling => {}
            Subject::People => {
                writeln!(out, "People, {own}, {name}, {own},")?;
                writeln!(
                    out,
                    "  People/Area, , {}, , {RADIANT}, autocalculate, Heat of a person;\n",
                    Number(programme.people)
                )?;
            }
            Subject::Lights => {
                writeln!(out, "Lights, {own}, {name}, {own},")?;
                writeln!(out, "  Watts/Area, , {}, , 0, {RADIANT}, 0;\n", Number(programme.lights))?;
            }
            Subject::Equipment => {
                writeln!(out, "ElectricEquipment, {own}, {name}, {own},")?;
                writeln!(out, "  Watts/Area, , {}, , 0, {RADIANT}, 0;\n", Number(programme.equipment))?;
            }
            Subject::FreshAir => {
                writeln!(out, "DesignSpecification:OutdoorAir, {own},")?;
                writeln!(out, "  Flow/Area, 0, {}, 0, 0, {own};\n", Number(programme.fresh_air / 1e3))?;
            }
        }
    }
    writeln!(out, "ThermostatSetpoint:DualSetpoint, {name} setpoints,\n  {name} heating, {name} cooling;\n")?;
    writeln!(out, "ZoneInfiltration:DesignFlowRate, {name} leaks, {name}, Always,")?;
    writeln!(out, "  AirChanges/Hour, , , , {}, 1, 0, 0, 0;\n", Number(programme.infiltration))
}

fn schedule(out: &mut String, programme: &Programme, subject: Subject, name: &str) -> fmt::Result {
    let schedule = programme.schedule(subject);
    write!(out, "Schedule:Compact, {name}, Any number, Through: 12/31,")?;
    write!(out, "\n  For: WinterDesignDay, Until: 24:00, {}", Number(schedule.winter))?;
    for (kinds, day) in DAYS.iter().zip(&schedule.days) {
        // The last of them stands for any that are left out.
        if *kinds != DAYS[2] && *day == schedule.days[2] {
            continue;
        }
        write!(out, ",\n  For: {kinds}")?;
        for period in periods(day) {
            write!(out, ",\n    Until: {}:00, {}", period.hours.end, Number(period.value))?;
        }
    }
    out.write_str(";\n\n")
}

/// The thermostat of a zone, and the ideal system that meets it. `name` is that of its programme.
pub fn ideal_loads(out: &mut String, zone: &str, programme: &Programme, name: &str) -> fmt::Result {
    writeln!(out, "ZoneControl:Thermostat, {zone} thermostat, {zone}, Dual control,")?;
    writeln!(out, "  ThermostatSetpoint:DualSetpoint, {name} setpoints;\n")?;
    // Left to itself it would dry the air, which no set point asks for.
    writeln!(out, "ZoneHVAC:IdealLoadsAirSystem, {zone} loads, , {zone} supply,")?;
    let supply = listed(&[programme.warmest_supply(), programme.coolest_supply()]);
    write!(out, "  , , {supply}, 0.0156, 0.0077, NoLimit, , , NoLimit, , , , , None, , None")?;
    if programme.fresh_air > 0.0 {
        write!(out, ", {name} {}", Subject::FreshAir.name())?;
    }
    if programme.recovers_heat() {
        write!(out, ",\n  , None, NoEconomizer, Sensible, {}, 0", Number(programme.heat_recovery))?;
    }
    writeln!(out, ";\n\nZoneHVAC:EquipmentList, {zone} equipment, SequentialLoad,")?;
    writeln!(out, "  ZoneHVAC:IdealLoadsAirSystem, {zone} loads, 1, 1;\n")?;
    writeln!(out, "ZoneHVAC:EquipmentConnections, {zone}, {zone} equipment,")?;
    writeln!(out, "  {zone} supply, , {zone} air, {zone} return;\n")
}
