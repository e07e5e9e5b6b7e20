//! What a model takes from a weather file: the place, the months' temperatures and two design days.

mod climate;
mod ddy;
mod epw;

use std::path::{Path, PathBuf};

pub use epw::{Sun, mended};

use crate::{Error, Finding, FindingKind, api::files::Files, input::text};

/// One line of a year's weather.
struct Hour {
    /// From 1.
    month: u8,
    day: u8,
    dry_bulb: f64,
    dew_point: Option<f64>,
    wind_speed: Option<f64>,
}

#[derive(Clone)]
pub struct Place {
    pub name: String,
    /// In degrees north and east.
    pub latitude: f64,
    pub longitude: f64,
    /// In hours ahead of Greenwich.
    pub time_zone: f64,
    pub elevation: f64,
}

/// In degrees Celsius, at the day's highest dry bulb.
#[derive(Clone, Copy)]
pub enum Humidity {
    WetBulb(f64),
    DewPoint(f64),
}

#[derive(Clone, Copy)]
pub enum Sky {
    /// From 0, with no sun, to about 1.
    Clearness(f64),
    /// ASHRAE's optical depths for beam and diffuse light, in the model of 2009 or of 2017.
    Depths { beam: f64, diffuse: f64, is_2017: bool },
}

#[derive(Clone)]
pub struct DesignDay {
    pub name: String,
    pub is_winter: bool,
    pub month: u8,
    pub day: u8,
    /// The day's highest, and how far below it the lowest is.
    pub dry_bulb: f64,
    pub range: f64,
    pub humidity: Humidity,
    /// In pascals; none for that of the site's elevation.
    pub pressure: Option<f64>,
    /// In m/s.
    pub wind_speed: f64,
    /// In degrees from north.
    pub wind_direction: f64,
    pub sky: Sky,
}

pub struct Weather {
    pub place: Place,
    /// The mean dry bulb of each month.
    pub air: [f64; 12],
    /// Winter, then summer.
    pub days: [DesignDay; 2],
    pub records_an_hour: u8,
    pub sun: Sun,
    /// The files that were read.
    pub paths: Vec<PathBuf>,
    pub warnings: Vec<Finding>,
}

impl DesignDay {
    /// The 21st of a month, overcast in winter and clear in summer.
    pub fn plain(name: &str, is_winter: bool, month: u8, dry_bulb: f64, range: f64, humidity: Humidity) -> Self {
        Self {
            name: name.into(),
            is_winter,
            month,
            day: 21,
            dry_bulb,
            range,
            humidity,
            pressure: None,
            wind_speed: if is_winter { 4.0 } else { 3.0 },
            wind_direction: if is_winter { 270.0 } else { 180.0 },
            sky: Sky::Clearness(if is_winter { 0.0 } else { 1.0 }),
        }
    }
}

impl Weather {
    /// An EPW file, and the DDY file beside it if there is one.
    pub fn read(files: &Files, path: &Path) -> Result<Self, Error> {
        let bytes = text::load(files, path)?;
        let epw::Year { place, hours, records_an_hour, sun } = epw::read(path, &text::decode(path, &bytes)?)?;
        let mut days = climate::design_days(&hours);
        let mut paths = vec![path.to_owned()];
        let mut warnings = Vec::new();
        warnings.extend(sun.fault(path).map(|fault| Finding::warning(FindingKind::Weather, fault, Sun::REMEDY)));
        if !epw::is_plain(&bytes) {
            let message = format!(
                "EnergyPlus would misread {} as it is saved; `engine simulate` gives it a mended copy",
                path.display()
            );
            let remedy =
                "save it as plain text with no byte-order mark, no quotes and no comma in the name of the place";
            warnings.push(Finding::warning(FindingKind::Weather, message, remedy));
        }
        let beside = ["ddy", "DDY"].map(|extension| path.with_extension(extension));
        if let Some(path) = beside.into_iter().find(|path| files.can_find(path)) {
            for (day, found) in days.iter_mut().zip(ddy::read(&text::read(files, &path)?)) {
                match found {
                    Ok(found) => *day = found,
                    Err(cause) => {
                        let message = format!("{} {cause}: that day is worked out from the weather", path.display());
                        let remedy = "mend the DDY file, or take it away";
                        warnings.push(Finding::warning(FindingKind::Weather, message, remedy));
                    }
                }
            }
            paths.push(path);
        }
        Ok(Self { place, air: climate::monthly(&hours), days, records_an_hour, sun, paths, warnings })
    }
}
