//! The objects of an IDF that make it run: the site and the design days.

use std::fmt::{self, Write};

use crate::{
    input::weather::{DesignDay, Humidity, Place, Sky},
    output::export::{
        names::Names,
        text::{Number, listed},
    },
    rules::site::{Known, Site},
};

/// Those that are the same for every building.
const FIXED: &str = include_str!("settings.idf");

pub fn site(out: &mut String, site: &Site, mut names: Names) -> fmt::Result {
    out.write_str(FIXED)?;
    writeln!(out, "Timestep, {};\n", site.steps_an_hour())?;
    out.write_str(match site.known {
        Known::Weather => "! The site, the ground and the design days are from the weather file.\n",
        Known::Place => "! The time zone, the ground and the design days are assumed. --weather gives real ones.\n",
        Known::Nothing => "! The site, the ground and the design days are assumed. --weather gives real ones.\n",
    })?;
    writeln!(out, "Site:Location, {}, {};\n", names.give(&site.place.name, 90), location(&site.place))?;
    writeln!(
        out,
        "! Behind the soil of ISO 13370, which the constructions hold. So they may well lie outside 15 to 25 C."
    )?;
    writeln!(out, "Site:GroundTemperature:BuildingSurface,\n  {};\n", listed(&site.ground))?;
    site.days.iter().try_for_each(|day| design_day(out, day, &names.give(&day.name, 90)))
}

/// Its four numbers, within what EnergyPlus takes.
pub fn location(place: &Place) -> String {
    listed(&[place.latitude, place.longitude, place.time_zone, place.elevation.clamp(-299.0, 8000.0)])
}

fn design_day(out: &mut String, day: &DesignDay, name: &str) -> fmt::Result {
    let season = if day.is_winter { "Winter" } else { "Summer" };
    writeln!(out, "SizingPeriod:DesignDay, {name}, {}, {}, {season}DesignDay,", day.month, day.day)?;
    let (kind, humidity) = match day.humidity {
        Humidity::WetBulb(value) => ("Wetbulb", Number(value)),
        Humidity::DewPoint(value) => ("Dewpoint", Number(value)),
    };
    let pressure = listed(day.pressure.as_slice());
    writeln!(out, "  {}, DefaultMultipliers, , {kind}, {humidity},", listed(&[day.dry_bulb, day.range]))?;
    write!(out, "  , , , , {pressure}, {}, No, No, No, ", listed(&[day.wind_speed, day.wind_direction]))?;
    match day.sky {
        Sky::Clearness(clearness) => writeln!(out, "ASHRAEClearSky, , , , , {};\n", Number(clearness)),
        Sky::Depths { beam, diffuse, is_2017 } => {
            writeln!(out, "ASHRAETau{}, , , {};\n", if is_2017 { "2017" } else { "" }, listed(&[beam, diffuse]))
        }
    }
}
