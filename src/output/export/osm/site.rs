//! The objects of an OSM that make it run: the settings of our IDF, the site and the design days.

use std::fmt::{self, Write};

use super::syntax::{Handle, Optional, begin, nameless, object};
use crate::{
    input::weather::{DesignDay, Humidity, Sky},
    output::export::{
        idf::location,
        names::Names,
        text::{Number, listed},
    },
    rules::site::Site,
};

pub fn write(out: &mut String, site: &Site) -> fmt::Result {
    let mut only = |class: &str, fields: &str| nameless(out, class, Handle::of(class), fields);
    only("SimulationControl", "No, No, No, Yes, Yes, 0.1, 0.4, FullExterior, 100, 1")?;
    only("Timestep", &site.steps_an_hour().to_string())?;
    // Many shades need more than the usual 15,000 figures.
    only("ShadowCalculation", "PolygonClipping, Periodic, 20, 200000, , 512, , No, No, No")?;
    only("YearDescription", ", Sunday, No")?;
    only("Site:GroundTemperature:BuildingSurface", &listed(&site.ground))?;
    // With neither the holidays nor the summer time of the weather file.
    object(out, "RunPeriod", Handle::of("year"), "Year", "1, 1, 12, 31, No, No, No, Yes, Yes, 1")?;
    for load in ["Heating", "Cooling"] {
        let variable = format_args!("*, Zone Ideal Loads Supply Air Sensible {load} Energy, RunPeriod");
        object(out, "Output:Variable", Handle::of(load), format_args!("{load} load"), variable)?;
    }
    let mut names = Names::new(|c| c);
    let name = names.give(&site.place.name, 90);
    object(out, "Site", Handle::of("site"), name, format_args!("{}, Suburbs", location(&site.place)))?;
    site.days.iter().try_for_each(|day| design_day(out, day, &names.give(&day.name, 90), site))
}

fn design_day(out: &mut String, day: &DesignDay, name: &str, site: &Site) -> fmt::Result {
    let season = if day.is_winter { "WinterDesignDay" } else { "SummerDesignDay" };
    let (kind, humidity) = match day.humidity {
        Humidity::WetBulb(value) => ("Wetbulb", Number(value)),
        Humidity::DewPoint(value) => ("Dewpoint", Number(value)),
    };
    let (model, clearness, depths) = match day.sky {
        Sky::Clearness(clearness) => ("ASHRAEClearSky", Some(Number(clearness)), [0.0; 2]),
        Sky::Depths { beam, diffuse, is_2017: true } => ("ASHRAETau2017", None, [beam, diffuse]),
        Sky::Depths { beam, diffuse, is_2017: false } => ("ASHRAETau", None, [beam, diffuse]),
    };
    let pressure = day.pressure.unwrap_or_else(|| standard_pressure(site.place.elevation));
    begin(out, "SizingPeriod:DesignDay", Handle::of(season), name)?;
    let air = listed(&[day.dry_bulb, day.range, pressure, day.wind_speed, day.wind_direction]);
    writeln!(out, "{air}, {}, No, No, {}, {}, {season}, No,", Optional(clearness), day.day, day.month)?;
    writeln!(out, "  {kind}, , {humidity}, , , DefaultMultipliers, , {model}, , , {};\n", listed(&depths))
}

/// Of the standard atmosphere, in pascals. Given none, EnergyPlus would work it out, but OpenStudio takes 31,000.
fn standard_pressure(elevation: f64) -> f64 {
    (101_325.0 * (1.0 - 2.255_77e-5 * elevation.min(8000.0)).powf(5.2559)).round()
}
