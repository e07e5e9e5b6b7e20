//! Asks EnergyPlus for each zone's hours, and sums them from its ESO file.

use std::io::{self, BufRead};

use rustc_hash::FxHashMap;

use crate::{Loads, Overheating, rules::summer::TOO_HOT};

const JOULES_IN_KWH: f64 = 3.6e6;
const SECONDS_IN_HOUR: f64 = 3600.0;
/// A room that sits at the limit exactly must not count as too hot by its noise, in kelvins.
const NOISE: f64 = 1e-3;
/// The code of the line that begins an hour.
const HOUR_CODE: &str = "2";
/// The name of a zone's ideal system is the zone's, and this.
pub const SYSTEM: &str = " loads";

#[derive(Clone, Copy)]
enum Quantity {
    Heating,
    Cooling,
    Temperature,
}

const VARIABLES: [(&str, Quantity); 3] = [
    ("Zone Ideal Loads Supply Air Sensible Heating Energy", Quantity::Heating),
    ("Zone Ideal Loads Supply Air Sensible Cooling Energy", Quantity::Cooling),
    ("Zone Operative Temperature", Quantity::Temperature),
];

/// The loads, with no floor areas yet.
pub struct Year {
    pub building: Loads,
    pub zones: Vec<Loads>,
    pub groups: Vec<Loads>,
}

/// A heated zone.
pub struct Watched<'a> {
    pub name: &'a str,
    /// None if it is cooled, and so cannot overheat.
    pub in_use: Option<&'a InUse>,
}

/// For each hour of Monday to Friday, of Saturday and of Sunday.
pub type InUse = [[bool; 24]; 3];

/// Each from 0.
#[derive(Clone, Copy)]
struct Time {
    month: usize,
    /// The kind of day, as in [`InUse`].
    day: usize,
    hour: usize,
}

impl Time {
    /// From what follows the code, such as `182, 7, 1, 0,15, 0.00,60.00,Saturday`.
    fn parse(line: &str) -> Option<Self> {
        let [_, month, _, _, hour, _, _, day] = line.split(',').map(str::trim).collect::<Vec<_>>()[..] else {
            return None;
        };
        let from_zero = |field: &str, count: usize| field.parse::<usize>().ok()?.checked_sub(1).filter(|i| *i < count);
        let day = match day {
            "Monday" | "Tuesday" | "Wednesday" | "Thursday" | "Friday" => 0,
            "Saturday" => 1,
            _ => 2,
        };
        Some(Self { month: from_zero(month, 12)?, day, hour: from_zero(hour, 24)? })
    }
}

/// A share of a zone, in a group of such.
#[derive(Clone, Copy)]
pub struct Member {
    pub zone: usize,
    pub share: f64,
}

/// Loads that are being added up.
#[derive(Clone, Default)]
struct Sum {
    loads: Loads,
    /// All that has come in this hour so far, in joules.
    heating_now: f64,
    cooling_now: f64,
}

/// What a code of the file stands for.
struct Series {
    zone: usize,
    quantity: Quantity,
}

/// The objects that an IDF needs, for [`read`] to find its figures.
pub fn requests() -> String {
    VARIABLES.map(|(name, _)| format!("Output:Variable, *, {name}, Hourly;\n\n")).concat()
}

/// The year of some zones, and of some groups of them. The file is read line by line: that of 1,000 zones has 26 million.
pub fn read(mut eso: impl BufRead, watched: &[Watched], groups: &[&[Member]]) -> io::Result<Year> {
    let names: Vec<&str> = watched.iter().map(|zone| zone.name).collect();
    let dictionary = dictionary(&mut eso, &names)?;
    // Each zone alone and the whole building are groups too.
    let all: Vec<Member> = (0..names.len()).map(|zone| Member { zone, share: 1.0 }).collect();
    let wholes: Vec<&[Member]> = all.chunks(1).chain(groups.iter().copied()).chain([&all[..]]).collect();
    let mut sums_of = vec![Vec::new(); names.len()];
    for (number, members) in wholes.iter().enumerate() {
        members.iter().for_each(|member| sums_of[member.zone].push((number, member.share)));
    }
    let mut sums = vec![Sum::default(); wholes.len()];
    let mut time = None;
    let mut bytes = Vec::new();
    while let Some(line) = next_line(&mut eso, &mut bytes)? {
        let Some((code, rest)) = line.split_once(',') else { continue };
        if code == HOUR_CODE {
            time = Time::parse(rest);
            for sum in &mut sums {
                sum.heating_now = 0.0;
                sum.cooling_now = 0.0;
            }
        }
        let Some(series) = dictionary.get(code) else { continue };
        let value = rest.trim().parse::<f64>().ok().filter(|value| value.is_finite());
        let (Some(value), Some(Time { month, day, hour })) = (value, time) else {
            return Err(io::Error::other(format!("the line \"{}\" is no figure of an hour", line.trim())));
        };
        let shares = sums_of[series.zone].iter();
        match series.quantity {
            Quantity::Heating => shares.for_each(|&(sum, share)| sums[sum].add_heating(month, share * value)),
            Quantity::Cooling => shares.for_each(|&(sum, share)| sums[sum].add_cooling(month, share * value)),
            Quantity::Temperature => {
                let can_overheat = watched[series.zone].in_use.is_some_and(|in_use| in_use[day][hour]);
                sums[series.zone].add_temperature(month, value, can_overheat);
            }
        }
    }
    if time.is_none() && !names.is_empty() {
        return Err(io::Error::other("it has no hours"));
    }
    let mut zones: Vec<Loads> = sums.into_iter().map(|sum| sum.loads).collect();
    let mut groups = zones.split_off(names.len());
    for (group, members) in groups.iter_mut().zip(&wholes[names.len()..]) {
        group.overheating = members.iter().filter_map(|member| zones[member.zone].overheating).reduce(worse);
        let hottest = members.iter().map(|member| &zones[member.zone]).max_by_key(|zone| zone.hours_too_hot);
        let Some(hottest) = hottest else { continue };
        group.hours_too_hot = hottest.hours_too_hot;
        for (month, own) in group.months.iter_mut().zip(hottest.months) {
            month.hours_too_hot = own.hours_too_hot;
        }
    }
    Ok(Year { building: groups.pop().unwrap_or_default(), zones, groups })
}

fn worse(first: Overheating, second: Overheating) -> Overheating {
    let worse = if second.degree_hours > first.degree_hours { second } else { first };
    Overheating { peak_temperature: first.peak_temperature.max(second.peak_temperature), ..worse }
}

impl Sum {
    fn add_temperature(&mut self, month: usize, temperature: f64, can_overheat: bool) {
        let is_too_hot = temperature > TOO_HOT + NOISE;
        self.loads.hours_too_hot += u32::from(is_too_hot);
        self.loads.months[month].hours_too_hot += u32::from(is_too_hot);
        if !can_overheat {
            return;
        }
        let first = Overheating { limit: TOO_HOT, hours: 0, degree_hours: 0.0, peak_temperature: temperature };
        let overheating = self.loads.overheating.get_or_insert(first);
        overheating.peak_temperature = overheating.peak_temperature.max(temperature);
        if is_too_hot {
            overheating.hours += 1;
            overheating.degree_hours += temperature - TOO_HOT;
        }
    }

    fn add_heating(&mut self, month: usize, joules: f64) {
        self.heating_now += joules;
        self.loads.heating_kwh += joules / JOULES_IN_KWH;
        self.loads.months[month].heating_kwh += joules / JOULES_IN_KWH;
        self.loads.peak_heating_w = self.loads.peak_heating_w.max(self.heating_now / SECONDS_IN_HOUR);
    }

    fn add_cooling(&mut self, month: usize, joules: f64) {
        self.cooling_now += joules;
        self.loads.cooling_kwh += joules / JOULES_IN_KWH;
        self.loads.months[month].cooling_kwh += joules / JOULES_IN_KWH;
        self.loads.peak_cooling_w = self.loads.peak_cooling_w.max(self.cooling_now / SECONDS_IN_HOUR);
    }
}

fn next_line<'a>(eso: &mut impl BufRead, bytes: &'a mut Vec<u8>) -> io::Result<Option<std::borrow::Cow<'a, str>>> {
    bytes.clear();
    let count = eso.read_until(b'\n', bytes)?;
    Ok((count > 0).then(|| String::from_utf8_lossy(bytes)))
}

/// The head of the file, whose lines read `7,1,KITCHEN,Zone Operative Temperature [C] !Hourly`.
fn dictionary(eso: &mut impl BufRead, names: &[&str]) -> io::Result<FxHashMap<String, Series>> {
    let mut codes = FxHashMap::default();
    let mut bytes = Vec::new();
    while let Some(line) = next_line(eso, &mut bytes)?.filter(|line| !line.starts_with("End of Data Dictionary")) {
        if let [code, _, key, variable] = line.trim_end().splitn(4, ',').collect::<Vec<_>>()[..]
            && variable.ends_with("!Hourly")
            && let Some((variable, _unit)) = variable.split_once(" [")
        {
            codes.insert((key.to_uppercase(), variable.to_owned()), code.to_owned());
        }
    }
    let mut dictionary = FxHashMap::default();
    for (zone, name) in names.iter().enumerate() {
        for (variable, quantity) in VARIABLES {
            let key =
                if matches!(quantity, Quantity::Temperature) { (*name).to_owned() } else { format!("{name}{SYSTEM}") };
            let code = codes.remove(&(key.to_uppercase(), variable.to_owned()));
            let code = code.ok_or_else(|| io::Error::other(format!("it has no \"{variable}\" of zone \"{name}\"")))?;
            dictionary.insert(code, Series { zone, quantity });
        }
    }
    Ok(dictionary)
}
