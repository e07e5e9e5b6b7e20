//! A year of one of our IDFs in EnergyPlus. The command and the Python package both come here.

mod eso;
mod log;
mod process;
mod program;

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::{self, BufReader, Write},
    path::{Path, PathBuf},
    sync::atomic::{AtomicBool, Ordering},
    time::Instant,
};

use tempfile::TempDir;

use crate::{
    Error, Finding, FindingKind, Loads, Options, Simulation, Simulator, UnitLoads, Verdict, ZoneLoads,
    api::files::Files,
    ifc::space::Use,
    input::{
        text,
        weather::{self, Sun, Weather},
    },
    leftovers::{self, Leftover, Listing},
    output::file,
    rules::programmes::per_floor,
    stages::energy::EnergyModel,
};
use eso::{InUse, Member, Watched};
use log::{first_message, room_in, severe_errors, share_done};
use program::Program;

/// EnergyPlus's log and its figures, and the file that gets what it prints.
const LOG: &str = "eplusout.err";
const FIGURES: &str = "eplusout.eso";
const CONSOLE: &str = "eplusout.txt";
/// The copy of the weather file, which is mended if EnergyPlus would misread it.
const WEATHER: &str = "eplusin.epw";

/// Writes a file of this path whole, or refuses because it is an input.
pub type Save<'a> = &'a dyn Fn(&Path, &[u8]) -> Result<(), Error>;

/// A heated zone, as the model knows it.
struct Zone {
    global_id: String,
    floor_area: f64,
    unit: Option<String>,
    /// None if it is cooled.
    in_use: Option<InUse>,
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
    /// Where that is looked for before the disk.
    files: &'a Files,
    variant: Option<String>,
    verdict: Verdict,
    /// In the order of the IDF. Where only an IDF is known there are none, and the result has no floor areas
    /// and no overheating.
    zones: Vec<Zone>,
    units: Vec<Unit>,
    /// What people call the rooms, for an error.
    rooms: Vec<String>,
}

impl<'a> Case<'a> {
    /// `idf` is that of the model.
    pub fn new(model: &EnergyModel, idf: &'a str, weather: &'a Path, options: &'a Options) -> Self {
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
            let is_free = zone.programme.as_ref().is_some_and(|programme| !programme.is_cooled);
            let in_use = is_free.then(|| in_use(model, &zone.rooms));
            zones.push(Zone { global_id: zone.global_id.clone(), floor_area, unit, in_use });
        }
        let units = units.into_values().collect();
        let rooms = model.rooms.iter().map(|room| model.spaces[room.space].title()).collect();
        Self {
            idf,
            file_name: "model.idf",
            weather,
            files: &options.files,
            variant: options.variant.clone(),
            verdict: model.summary.account.verdict,
            zones,
            units,
            rooms,
        }
    }
}

/// The hours in which the programme of any of some rooms expects people.
fn in_use(model: &EnergyModel, rooms: &[usize]) -> InUse {
    let programmes = || rooms.iter().filter_map(|&room| model.operations[room].programme.as_ref());
    std::array::from_fn(|day| std::array::from_fn(|hour| programmes().any(|own| own.hours.people[day][hour] > 0)))
}

/// `progress` is told the share of the year that is done, many times a second.
pub fn simulate(case: Case, simulator: &Simulator, save: Save, progress: &dyn Fn(f64)) -> Result<Simulation, Error> {
    let mut warnings = sun_warnings(case.files, case.weather)?;
    let program = Program::find(simulator, &|| progress(0.0), &mut warnings)?;
    let run = |folder: &Path, is_kept: bool| {
        Run { case, folder, is_kept, cancel: &simulator.cancel, warnings }.year(&program, save, progress)
    };
    if let Some(folder) = &simulator.out_dir {
        fs::create_dir_all(folder).map_err(cannot_write(folder))?;
        return run(folder, true);
    }
    let (_listing, folder) = temporary_folder().map_err(cannot_write(&std::env::temp_dir()))?;
    run(folder.path(), false)
}

fn temporary_folder() -> io::Result<(Listing, TempDir)> {
    let make = || tempfile::Builder::new().prefix("engine-").tempdir();
    leftovers::listed(make, |folder| Leftover::Folder(folder.path().to_owned()))
}

/// A year with no sun at all is refused.
fn sun_warnings(files: &Files, weather: &Path) -> Result<Vec<Finding>, Error> {
    let sun = Weather::read(files, weather)?.sun;
    match sun.fault(weather) {
        Some(cause) if !sun.shines => Err(Error::Simulation { cause, remedy: Sun::REMEDY.into() }),
        fault => Ok(Vec::from_iter(fault.map(|fault| Finding::warning(FindingKind::Weather, fault, Sun::REMEDY)))),
    }
}

fn cancelled() -> Error {
    Error::Simulation { cause: "the simulation was cancelled".into(), remedy: "start it again for its figures".into() }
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
        files: &Files::default(),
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
    cancel: &'a AtomicBool,
    warnings: Vec<Finding>,
}

impl Run<'_> {
    fn year(mut self, program: &Program, save: Save, progress: &dyn Fn(f64)) -> Result<Simulation, Error> {
        let idf = self.folder.join(self.case.file_name);
        save(&idf, [self.case.idf, &eso::requests()].concat().as_bytes())?;
        // Those of an earlier run must not pass for this one's.
        for name in [LOG, FIGURES] {
            let _ = fs::remove_file(self.folder.join(name));
        }
        let console = self.folder.join(CONSOLE);
        let console = File::create(&console).map_err(cannot_write(&console))?;
        self.copy_weather(save)?;

        let start = Instant::now();
        let tick = || progress(share_done(&self.text(CONSOLE).unwrap_or_default()));
        let status = program.run(self.folder, [self.case.file_name, WEATHER], console, self.cancel, &tick);
        if self.cancel.load(Ordering::Relaxed) {
            return Err(cancelled());
        }
        let status = status.map_err(|error| {
            let remedy = "check its installation, or give another".into();
            Error::Simulation { cause: format!("EnergyPlus cannot be started: {error}"), remedy }
        })?;
        let seconds = start.elapsed().as_secs_f64();

        let log = self.text(LOG).or_else(|| self.text(CONSOLE)).unwrap_or_default();
        let message = first_message(&log);
        let place = room_in(&message, &self.case.rooms).map(|room| format!(" at room \"{room}\"")).unwrap_or_default();
        let severe = if status.success() { severe_errors(&log) } else { None };
        let Some(severe) = severe else {
            return Err(self.failure(format!("EnergyPlus failed{place} ({status}): {message}"), &log));
        };
        let names = heated_zones(self.case.idf);
        let in_use = |zone: usize| self.case.zones.get(zone)?.in_use.as_ref();
        let watched: Vec<Watched> =
            names.iter().zip(0..).map(|(name, i)| Watched { name, in_use: in_use(i) }).collect();
        let units: Vec<&[Member]> = self.case.units.iter().map(|unit| &unit.members[..]).collect();
        let year =
            File::open(self.folder.join(FIGURES)).and_then(|file| eso::read(BufReader::new(file), &watched, &units));
        let year = year.map_err(|error| self.failure(format!("EnergyPlus's {FIGURES} is of no use: {error}"), &log))?;
        if severe > 0 {
            let errors =
                if severe == 1 { "1 severe error,".into() } else { format!("{severe} severe errors, the first") };
            let told = self.failure(format!("EnergyPlus ended with {errors}{place}: {message}"), &log).to_string();
            let finding =
                Finding::warning(FindingKind::SevereError, told, "mend the cause before you trust the figures");
            self.warnings.push(finding.sized(severe as f64, "count"));
            self.case.verdict = Verdict::Review;
        }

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
        let Case { variant, verdict, .. } = self.case;
        Ok(Simulation { variant, verdict, warnings: self.warnings, loads, zones, units, seconds, log })
    }

    fn copy_weather(&self, save: Save) -> Result<(), Error> {
        let source = self.case.weather;
        let bytes = text::load(self.case.files, source)?;
        let bytes = weather::mended(source, &bytes).map_or(bytes, |mended| mended.into_bytes().into());
        let copy = self.folder.join(WEATHER);
        // The copy of an earlier run may be this run's input.
        if fs::read(&copy).is_ok_and(|there| there == *bytes) { Ok(()) } else { save(&copy, &bytes) }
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
