//! EnergyPlus weather files.

use std::{ops::RangeInclusive, path::Path};

use super::{Hour, Place};
use crate::{
    Error,
    input::text::{self, quoted},
};

const AGAIN: &str = "use the EPW file as it was published";
/// In degrees Celsius. The format writes 99.9 for a missing one.
const TEMPERATURE: RangeInclusive<f64> = -90.0..=70.0;
const HOURS: usize = 8760;
/// The position of the latitude in the first line. The longitude, the time zone and the elevation follow it.
const LATITUDE: usize = 6;
/// The first line is shorter than this, in bytes.
const HEAD: usize = 1024;
/// The positions of an hour's global, direct normal and diffuse radiation. The format writes 9999 for a missing one.
const RADIATION: [usize; 3] = [13, 14, 15];
/// With no more global radiation than this, in Wh/m2, published files round its two parts to 0.
const TWILIGHT: f64 = 20.0;

pub struct Year {
    pub place: Place,
    /// Those that have a dry bulb. Every month has some.
    pub hours: Vec<Hour>,
    pub records_an_hour: u8,
    pub sun: Sun,
}

/// What a file tells of the sun. EnergyPlus reads the direct and the diffuse radiation, takes a missing one for 0 with
/// no warning, and has no use for the global radiation.
#[derive(Clone, Copy, Default)]
pub struct Sun {
    /// Some hour has direct or diffuse radiation.
    pub shines: bool,
    /// The hours that lack either, and that the global radiation does not show to be dark.
    pub missing_hours: usize,
}

impl Sun {
    fn add(&mut self, fields: &[&str]) {
        let [global, direct, diffuse] = RADIATION.map(|index| number(fields, index, "", 0.0..=9998.0).ok());
        let used = direct.unwrap_or(0.0) + diffuse.unwrap_or(0.0);
        self.shines |= used > 0.0;
        let is_marked = (direct.is_none() || diffuse.is_none()) && global != Some(0.0);
        let is_left_at_zero = used == 0.0 && global.is_some_and(|global| global > TWILIGHT);
        self.missing_hours += usize::from(is_marked || is_left_at_zero);
    }

    /// What is wrong, if anything.
    pub fn fault(self, path: &Path) -> Option<String> {
        let path = path.display();
        match self {
            Self { shines: false, .. } => Some(format!("{path} has no direct or diffuse radiation, and so no sun")),
            Self { missing_hours: 0, .. } => None,
            Self { missing_hours, .. } => Some(format!(
                "{path} lacks the direct or diffuse radiation of {missing_hours} hours, which EnergyPlus takes for 0"
            )),
        }
    }

    pub const REMEDY: &str =
        "take a weather file that has both, or have a weather converter split the global radiation";
}

/// A line that is not blank.
struct Line<'a> {
    /// From 1.
    number: usize,
    fields: Vec<&'a str>,
}

impl Line<'_> {
    fn is(&self, keyword: &str) -> bool {
        self.fields[0].eq_ignore_ascii_case(keyword)
    }
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let lines = text.lines().zip(1..).map(|(line, number)| Line {
        number,
        fields: line.split(',').map(|field| field.trim().trim_matches('"').trim()).collect(),
    });
    lines.filter(|line| line.fields.iter().any(|field| !field.is_empty()))
}

fn number(fields: &[&str], index: usize, what: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let field = fields.get(index).copied().unwrap_or_default();
    let number = field.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| {
        format!("the {what} is {}, and must be from {} to {}", quoted(field), range.start(), range.end())
    })
}

pub fn read(path: &Path, text: &str) -> Result<Year, Error> {
    let error = |line: &Line, cause: String| Error::text(path, Some(("line", line.number)), cause, AGAIN);
    let mut lines = lines(text);
    let Some(first) = lines.next().filter(|line| line.is("LOCATION")) else {
        let cause = "it does not begin with \"LOCATION,\", so it is no EPW file";
        return Err(Error::text(path, None, cause, "give an EnergyPlus weather file, with commas between its fields"));
    };
    let place = place(&first.fields).map_err(|cause| error(&first, cause))?;
    let Some(periods) = lines.find(|line| line.is("DATA PERIODS")) else {
        return Err(Error::text(path, None, "it has no line DATA PERIODS", AGAIN));
    };
    let records_an_hour = number(&periods.fields, 2, "number of records an hour", 1.0..=60.0)
        .map_err(|cause| error(&periods, cause))? as u8;
    let mut hours = Vec::new();
    let mut count = 0;
    let mut sun = Sun::default();
    // Old files end with the control character that once marked the end.
    for line in lines.filter(|line| line.fields[..] != ["\u{1a}"]) {
        hours.extend(hour(&line.fields).map_err(|cause| error(&line, cause))?);
        sun.add(&line.fields);
        count += 1;
    }
    sun.missing_hours = sun.missing_hours.div_ceil(records_an_hour.into());
    let partial = |cause: String| Err(Error::text(path, None, cause, "give a weather file of a whole year"));
    let count = count / usize::from(records_an_hour);
    if count < HOURS {
        return partial(format!("it has {count} hours after the line DATA PERIODS, and a year has {HOURS}"));
    }
    if let Some(month) = (1..=12).find(|month| !hours.iter().any(|hour| hour.month == *month)) {
        return partial(format!("it has no air temperature in month {month}"));
    }
    Ok(Year { place, hours, records_an_hour, sun })
}

/// Whether EnergyPlus reads it rightly. Of a first line that it does not understand, it makes 0 degrees north and east.
pub fn is_plain(bytes: &[u8]) -> bool {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD)]);
    let Some((first, _)) = head.split_once('\n') else { return false };
    let fields: Vec<&str> = first.split(',').map(str::trim).collect();
    fields[0].eq_ignore_ascii_case("LOCATION")
        && !head.contains("\n\n")
        && !head.contains("\n\r")
        && first_number(&fields) == LATITUDE
        && place(&fields).is_ok()
}

/// The text that EnergyPlus should get in its place, if it is not plain and can be read here.
pub fn mended(path: &Path, bytes: &[u8]) -> Option<String> {
    if is_plain(bytes) {
        return None;
    }
    let text = text::decode(path, bytes).ok()?;
    let mut lines = lines(&text);
    let Place { name, latitude, longitude, time_zone, elevation } = place(&lines.next()?.fields).ok()?;
    let mut mended = format!("LOCATION,{name},-,-,-,-,{latitude},{longitude},{time_zone},{elevation}\n");
    for line in lines {
        mended += &line.fields.join(",");
        mended.push('\n');
    }
    Some(mended)
}

fn place(fields: &[&str]) -> Result<Place, String> {
    place_at(fields, first_number(fields))
}

/// Some publishers add fields after the numbers. And the name of a town may hold a comma, which moves them on.
fn first_number(fields: &[&str]) -> usize {
    let from_the_end = fields.iter().rposition(|field| !field.is_empty()).unwrap_or(0).max(LATITUDE + 3) - 3;
    // A low station number can pass for a latitude, but then the time zone does not fit the longitude.
    let fits = |place: &Place| (place.time_zone - place.longitude / 15.0).abs() < 3.0;
    match (place_at(fields, LATITUDE), place_at(fields, from_the_end)) {
        (Ok(usual), Ok(moved)) if fits(&moved) && !fits(&usual) => from_the_end,
        (Err(_), Ok(_)) => from_the_end,
        _ => LATITUDE,
    }
}

fn place_at(fields: &[&str], first: usize) -> Result<Place, String> {
    Ok(Place {
        name: fields.get(1).filter(|name| !name.is_empty()).unwrap_or(&"Site").to_string(),
        latitude: number(fields, first, "latitude", -90.0..=90.0)?,
        longitude: number(fields, first + 1, "longitude", -180.0..=180.0)?,
        time_zone: number(fields, first + 2, "time zone", -12.0..=14.0)?,
        elevation: number(fields, first + 3, "elevation", -1000.0..=9999.0)?,
    })
}

/// Nothing if the dry bulb is marked as missing.
fn hour(fields: &[&str]) -> Result<Option<Hour>, String> {
    let month = number(fields, 1, "month", 1.0..=12.0)? as u8;
    let day = number(fields, 2, "day", 1.0..=31.0)? as u8;
    if fields.len() < 22 {
        return Err(format!("the hour ends after {} fields", fields.len()));
    }
    if number(fields, 6, "", 99.0..=9999.0).is_ok() {
        return Ok(None);
    }
    Ok(Some(Hour {
        month,
        day,
        dry_bulb: number(fields, 6, "dry bulb", TEMPERATURE)?,
        dew_point: number(fields, 7, "", TEMPERATURE).ok(),
        wind_speed: number(fields, 21, "", 0.0..=40.0).ok(),
    }))
}
