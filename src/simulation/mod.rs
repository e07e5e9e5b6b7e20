//! A year of one of our IDFs in EnergyPlus. The command and the Python package both come here.

mod eso;
mod program;

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::{self, BufReader, Write},
    path::{Path, PathBuf},
    time::Instant,
};

use crate::{
    Error, Loads, Simulation, Simulator, UnitLoads, Verdict, ZoneLoads,
    ifc::space::Use,
    input::weather,
    leftovers::{self, Leftover},
    output::file,
    rules::programmes::per_floor,
    stages::energy::EnergyModel,
};
use eso::Member;
use program::Program;

/// EnergyPlus's log and its figures, and the file that gets what it prints.
const LOG: &str = "eplusout.err";
const FIGURES: &str = "eplusout.eso";
const CONSOLE: &str = "eplusout.txt";
/// Stands in for a weather file that EnergyPlus would misread.
const MENDED_WEATHER: &str = "eplusin.epw";
/// Of a log with no severe message, so many last lines are shown.
const LAST_LINES: usize = 5;

/// Writes a file of this path whole, or refuses because it is an input.
pub type Save<'a> = &'a dyn Fn(&Path, &[u8]) -> Result<(), Error>;

/// A heated zone, as the model knows it.
struct Zone {
    global_id: String,
    floor_area: f64,
    unit: Option<String>,
}

/// A dwelling or a tenancy.
struct Unit {
    name: String,
    /// That is heated.
    floor_area: f64,
    members: Vec<Member>,
}

/// What is simulated.
pub struct Case<'a> {
    idf: &'a str,
    /// What that is saved as, with the outputs that are read here.
    file_name: &'static str,
    weather: &'a Path,
    variant: Option<String>,
    verdict: Verdict,
    /// In the order of the IDF. Where only an IDF is known there are none, and the result has no floor areas.
    zones: Vec<Zone>,
    units: Vec<Unit>,
    /// What people call the rooms, for an error.
    rooms: Vec<String>,
}

impl<'a> Case<'a> {
    /// `idf` is that of the model.
    pub fn new(model: &EnergyModel, idf: &'a str, weather: &'a Path, variant: Option<String>) -> Self {
        let mut zones = Vec::new();
        let mut units = BTreeMap::<&str, Unit>::new();
        for zone in model.zones.iter().filter(|zone| zone.purpose == Use::Room) {
            let floor_area: f64 = zone.rooms.iter().map(|&room| model.rooms[room].floor_area).sum();
            let unit_of = |room: usize| model.operations[room].unit.as_deref();
            for &room in &zone.rooms {
                let Some(name) = unit_of(room) else { continue };
                let unit = units.entry(name).or_insert_with(|| Unit {
                    name: name.into(),
                    floor_area: 0.0,
                    members: Vec::new(),
                });
                let own = model.rooms[room].floor_area;
                let share = if floor_area > 0.0 { own / floor_area } else { 1.0 / zone.rooms.len() as f64 };
                unit.floor_area += own;
                unit.members.push(Member { zone: zones.len(), share });
            }
            let first = unit_of(zone.rooms[0]);
            let unit = first.filter(|_| zone.rooms.iter().all(|&room| unit_of(room) == first)).map(String::from);
            zones.push(Zone { global_id: zone.global_id.clone(), floor_area, unit });
        }
        let units = units.into_values().collect();
        let rooms = model.rooms.iter().map(|room| model.spaces[room.space].title()).collect();
        Self {
            idf,
            file_name: "model.idf",
            weather,
            variant,
            verdict: model.summary.account.verdict,
            zones,
            units,
            rooms,
        }
    }
}

/// `progress` is told the share of the year that is done, many times a second.
pub fn simulate(case: Case, simulator: &Simulator, save: Save, progress: &dyn Fn(f64)) -> Result<Simulation, Error> {
    let program = Program::find(simulator)?;
    if let Some(folder) = &simulator.out_dir {
        fs::create_dir_all(folder).map_err(cannot_write(folder))?;
        return Run { case, folder, is_kept: true }.year(&program, save, progress);
    }
    let make = || tempfile::Builder::new().prefix("engine-").tempdir();
    let listed = leftovers::listed(make, |folder| Leftover::Folder(folder.path().to_owned()));
    let (_listing, folder) = listed.map_err(cannot_write(&std::env::temp_dir()))?;
    Run { case, folder: folder.path(), is_kept: false }.year(&program, save, progress)
}

/// The same for an IDF that an export wrote earlier. It is for Python, and no part of the interface that is kept.
pub fn simulate_idf(
    idf: &Path,
    weather: &Path,
    simulator: &Simulator,
    progress: &dyn Fn(f64),
) -> Result<Simulation, Error> {
    let text = fs::read_to_string(idf).map_err(|source| Error::Read { path: idf.to_owned(), source })?;
    let rooms = heated_zones(&text).into_iter().map(String::from).collect();
    let case = Case {
        idf: &text,
        file_name: "eplusin.idf",
        weather,
        variant: None,
        verdict: Verdict::default(),
        zones: Vec::new(),
        units: Vec::new(),
        rooms,
    };
    let inputs = [idf.to_owned(), weather.to_owned()];
    simulate(case, simulator, &|path, bytes| file::write(path, &inputs, |out| out.write_all(bytes)), progress)
}

fn cannot_write(path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |source| Error::Write { path: path.to_owned(), source }
}

struct Run<'a> {
    case: Case<'a>,
    folder: &'a Path,
    /// The folder is the user's, and stays.
    is_kept: bool,
}

impl Run<'_> {
    fn year(self, program: &Program, save: Save, progress: &dyn Fn(f64)) -> Result<Simulation, Error> {
        let idf = self.folder.join(self.case.file_name);
        save(&idf, [self.case.idf, &eso::requests()].concat().as_bytes())?;
        // Those of an earlier run must not pass for this one's.
        for name in [LOG, FIGURES] {
            let _ = fs::remove_file(self.folder.join(name));
        }
        let console = self.folder.join(CONSOLE);
        let console = File::create(&console).map_err(cannot_write(&console))?;

        let mut weather = self.case.weather.to_owned();
        if let Some(mended) = weather::mended(&weather) {
            weather = self.folder.join(MENDED_WEATHER);
            save(&weather, mended.as_bytes())?;
        }

        let start = Instant::now();
        let tick = || progress(share_done(&self.text(CONSOLE).unwrap_or_default()));
        let status = program.run(&idf, &weather, self.folder, console, &tick).map_err(|error| {
            let remedy = "check its installation, or give another".into();
            Error::Simulation { cause: format!("EnergyPlus cannot be started: {error}"), remedy }
        })?;
        let seconds = start.elapsed().as_secs_f64();

        let log = self.text(LOG).or_else(|| self.text(CONSOLE)).unwrap_or_default();
        if !status.success() || !log.contains("Completed Successfully") {
            let message = first_message(&log);
            let place = room_in(&message, &self.case.rooms).map(|room| format!(" at room \"{room}\""));
            let cause = format!("EnergyPlus failed{} ({status}): {message}", place.unwrap_or_default());
            return Err(self.failure(cause, &log));
        }
        let names = heated_zones(self.case.idf);
        let units: Vec<&[Member]> = self.case.units.iter().map(|unit| &unit.members[..]).collect();
        let year =
            File::open(self.folder.join(FIGURES)).and_then(|file| eso::read(BufReader::new(file), &names, &units));
        let year = year.map_err(|error| self.failure(format!("EnergyPlus's {FIGURES} is of no use: {error}"), &log))?;

        let mut zones = Vec::new();
        for (i, (name, loads)) in names.into_iter().zip(year.zones).enumerate() {
            let zone = self.case.zones.get(i);
            zones.push(ZoneLoads {
                name: name.into(),
                global_id: zone.map(|zone| zone.global_id.clone()).unwrap_or_default(),
                unit: zone.and_then(|zone| zone.unit.clone()),
                loads: on_floor(loads, zone.map_or(0.0, |zone| zone.floor_area)),
            });
        }
        let loads = on_floor(year.building, self.case.zones.iter().map(|zone| zone.floor_area).sum());
        let of_unit =
            |(unit, loads): (Unit, Loads)| UnitLoads { name: unit.name, loads: on_floor(loads, unit.floor_area) };
        let units = self.case.units.into_iter().zip(year.groups).map(of_unit).collect();
        Ok(Simulation { variant: self.case.variant, verdict: self.case.verdict, loads, zones, units, seconds, log })
    }

    fn text(&self, name: &str) -> Option<String> {
        Some(String::from_utf8_lossy(&fs::read(self.folder.join(name)).ok()?).into_owned())
    }

    fn failure(&self, cause: String, log: &str) -> Error {
        let variant = self.case.variant.as_ref().map(|name| format!("in variant \"{name}\", ")).unwrap_or_default();
        let remedy = match self.kept(log) {
            Ok(path) => format!("see its log, {}", path.display()),
            Err(error) => format!("its log cannot be kept ({error}), so run it again with a folder for its files"),
        };
        Error::Simulation { cause: variant + &cause, remedy }
    }

    /// Where the log can be read once the run is over.
    fn kept(&self, log: &str) -> io::Result<PathBuf> {
        if self.is_kept {
            let path = self.folder.join(LOG);
            return Ok(if path.exists() { path } else { self.folder.join(CONSOLE) });
        }
        let mut file = tempfile::Builder::new().prefix("energyplus-").suffix(".err").tempfile()?;
        file.write_all(log.as_bytes())?;
        Ok(file.keep()?.1)
    }
}

/// The names that an IDF of ours gives them.
fn heated_zones(idf: &str) -> Vec<&str> {
    let systems = idf.lines().filter_map(|line| line.strip_prefix("ZoneHVAC:IdealLoadsAirSystem, "));
    systems.filter_map(|fields| fields.split([',', ';']).next()?.strip_suffix(eso::SYSTEM)).collect()
}

fn on_floor(loads: Loads, floor_area: f64) -> Loads {
    Loads {
        floor_area,
        heating_kwh_per_m2: per_floor(loads.heating_kwh, floor_area),
        cooling_kwh_per_m2: per_floor(loads.cooling_kwh, floor_area),
        ..loads
    }
}

/// From the last line such as `Continuing Simulation at 02/10/2017 for YEAR`.
fn share_done(console: &str) -> f64 {
    let days = || {
        let mut date = console.rsplit_once("Simulation at ")?.1.split(['/', ' ']).map(str::parse::<u8>);
        let month = f64::from(date.next()?.ok()?);
        let day = f64::from(date.next()?.ok()?);
        Some((month - 1.0) * 365.0 / 12.0 + day - 1.0)
    };
    (days().unwrap_or(0.0) / 365.0).clamp(0.0, 1.0)
}

/// The first severe or fatal message on one line; else the end of the log.
fn first_message(log: &str) -> String {
    /// A line reads `** Severe  ** text`, and goes on in others that read `**   ~~~   ** text`.
    fn marked<'a>(line: &'a str, marks: &[&str]) -> Option<&'a str> {
        let (mark, text) = line.trim_start().strip_prefix("**")?.split_once("**")?;
        marks.contains(&mark.trim()).then(|| text.trim())
    }
    let mut lines = log.lines();
    if let Some(first) = lines.find_map(|line| marked(line, &["Severe", "Fatal"])) {
        let rest = lines.map_while(|line| marked(line, &["~~~"]));
        return [first].into_iter().chain(rest).collect::<Vec<_>>().join(" ");
    }
    let lines: Vec<&str> = log.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    if lines.is_empty() {
        return "it gave no message".into();
    }
    lines[lines.len().saturating_sub(LAST_LINES)..].join(" ")
}

/// The room that a message names first. The names of a room's objects begin with its own, which EnergyPlus prints in
/// capitals, after a quote or an equals sign.
fn room_in<'a>(message: &str, rooms: &'a [String]) -> Option<&'a String> {
    let message = message.to_uppercase();
    let place = |room: &'a String| {
        let name = room.to_uppercase();
        let is_whole = |&(at, _): &(usize, &str)| {
            let begins = message[..at].trim_end().ends_with(['"', '=', '[']);
            begins && !message[at + name.len()..].starts_with(char::is_alphanumeric)
        };
        let (at, _) = message.match_indices(&name).find(is_whole)?;
        Some((at, std::cmp::Reverse(name.len()), room))
    };
    rooms.iter().filter(|room| !room.is_empty()).filter_map(place).min().map(|(.., room)| room)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn progress_follows_the_last_date_that_was_printed() {
        assert_eq!(share_done("Warming up {1}\n"), 0.0);
        let console = "Starting Simulation at 01/01/2017 for YEAR\nContinuing Simulation at 07/01/2017 for YEAR\n";
        assert_eq!(share_done(console), 0.5);
    }

    #[test]
    fn a_room_is_known_by_its_whole_name() {
        let rooms = ["1", "Room 1", "Room 12", "Room 12 east"].map(String::from);
        let found = |message| room_in(message, &rooms).map(String::as_str);
        assert_eq!(found("Surface=\"ROOM 12: WALL TO ROOM 1\" has 1 vertex"), Some("Room 12"));
        assert_eq!(found("Zone=ROOM 12 EAST has no floor"), Some("Room 12 east"));
        assert_eq!(found("Found 1 error"), None);
    }
}
