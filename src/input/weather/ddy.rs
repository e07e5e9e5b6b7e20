//! The design days that are published beside a weather file, as IDF objects.

use std::ops::RangeInclusive;

use ifc_bem_algorithms::geometry::max_by;

use super::{DesignDay, Humidity, Sky};
use crate::input::text::quoted;

const MONTH_LENGTHS: [f64; 12] = [31.0, 28.0, 31.0, 30.0, 31.0, 30.0, 31.0, 31.0, 30.0, 31.0, 30.0, 31.0];

/// The winter day and the summer day, or why there is none. Without the usual ones, the most extreme count.
pub fn read(text: &str) -> [Result<DesignDay, String>; 2] {
    let code: String = text.lines().filter_map(|line| line.split('!').next()).collect();
    let objects = code.split(';').map(|object| object.split(',').map(str::trim).collect::<Vec<_>>());
    let days: Vec<Vec<&str>> =
        objects.filter(|fields| fields.len() > 5 && fields[0].eq_ignore_ascii_case("SizingPeriod:DesignDay")).collect();
    [choose(&days, true), choose(&days, false)]
}

/// The design day of one season, of some that are given by their fields.
fn choose(days: &[Vec<&str>], is_winter: bool) -> Result<DesignDay, String> {
    let kind = if is_winter { "WinterDesignDay" } else { "SummerDesignDay" };
    // How the name of ASHRAE's usual annual condition ends.
    let usual = if is_winter { "Ann Htg 99.6% Condns DB" } else { "Ann Clg .4% Condns DB=>MWB" };
    let own = || days.iter().filter(|fields| fields[4].eq_ignore_ascii_case(kind));
    let severity = |fields: &&Vec<&str>| {
        let dry_bulb = fields[5].parse::<f64>().ok().filter(|x| x.is_finite());
        dry_bulb.map_or(f64::MIN, |x| if is_winter { -x } else { x })
    };
    let found = own().find(|fields| fields[1].ends_with(usual)).or_else(|| max_by(own(), severity));
    let fields = found.ok_or_else(|| format!("has no {kind}"))?;
    day(&fields[1..], is_winter).map_err(|what| format!("has no usable {what} for {}", quoted(fields[1])))
}

/// The error is the name of a field.
fn day(fields: &[&str], is_winter: bool) -> Result<DesignDay, &'static str> {
    let word = |index: usize| fields.get(index).copied().unwrap_or_default().to_ascii_lowercase();
    let number = |index: usize, what: &'static str, range: RangeInclusive<f64>| {
        word(index).parse().ok().filter(|number| range.contains(number)).ok_or(what)
    };
    let or_zero = |index: usize, what, range| if word(index).is_empty() { Ok(0.0) } else { number(index, what, range) };
    let month = number(1, "month", 1.0..=12.0)? as u8;
    let damp = number(9, "humidity", -90.0..=70.0)?;
    Ok(DesignDay {
        name: fields[0].into(),
        is_winter,
        month,
        day: number(2, "day", 1.0..=MONTH_LENGTHS[usize::from(month) - 1])? as u8,
        dry_bulb: number(4, "dry bulb", -90.0..=70.0)?,
        range: or_zero(5, "daily range", 0.0..=60.0)?,
        humidity: match word(8).as_str() {
            "" | "wetbulb" => Humidity::WetBulb(damp),
            "dewpoint" => Humidity::DewPoint(damp),
            _ => return Err("type of humidity"),
        },
        pressure: if word(14).is_empty() { None } else { Some(number(14, "pressure", 31_000.0..=120_000.0)?) },
        wind_speed: number(15, "wind speed", 0.0..=40.0)?,
        wind_direction: number(16, "wind direction", 0.0..=360.0)?,
        sky: match word(20).as_str() {
            "" | "ashraeclearsky" => Sky::Clearness(or_zero(25, "clearness", 0.0..=1.2)?),
            model @ ("ashraetau" | "ashraetau2017") => Sky::Depths {
                beam: number(23, "optical depth", 0.0..=1.2)?,
                diffuse: number(24, "optical depth", 0.0..=3.0)?,
                is_2017: model.ends_with("2017"),
            },
            _ => return Err("solar model"),
        },
    })
}
