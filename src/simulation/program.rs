//! Finds EnergyPlus, and runs it.

use std::{
    env,
    ffi::OsString,
    fs::{self, File},
    io,
    path::{self, Path, PathBuf},
    process::{Command, ExitStatus, Stdio},
    sync::atomic::{AtomicBool, Ordering},
};

use super::{process::wait, temporary_folder};
use crate::{Error, Finding, FindingKind, Simulator};

/// Its major and its minor number.
type Version = [u32; 2];

/// A `Space` has other fields in older ones. They only warn of the IDF's version, and may then give other figures.
const OLDEST: Version = [22, 2];

/// Runs the EnergyPlus of the package `pyenergyplus`. The first argument is a folder to find that in, or empty. It fails
/// where the system's C library is too old for it.
const PACKAGED: &str = "
import sys
sys.path[:] = [folder for folder in sys.argv[1:2] + sys.path if folder]
from pyenergyplus.api import EnergyPlusAPI
api = EnergyPlusAPI()
sys.exit(api.runtime.run_energyplus(api.state_manager.new_state(), sys.argv[2:]))
";

/// What starts EnergyPlus, before its own arguments.
pub struct Program {
    path: PathBuf,
    arguments: Vec<OsString>,
}

/// Why a program will not do.
enum Unfit {
    Fails(String),
    TooOld(Version),
}

impl Program {
    /// The one that is given. Else the first that works of the Python package's extra, those on the PATH, those that
    /// Windows has installed, and the package in the PATH's Python. A warning tells of each that was passed over.
    /// `tick` is called while one is tried.
    pub fn find(simulator: &Simulator, tick: &dyn Fn(), warnings: &mut Vec<Finding>) -> Result<Self, Error> {
        if let Some(given) = &simulator.energyplus {
            return Self::given(given, &simulator.cancel, tick);
        }
        let of_package = simulator.python.clone().map(|python| Self::packaged(python, &simulator.python_path));
        let plain = on_path(Path::new("energyplus")).chain(installed()).map(Self::plain);
        let pythons = ["python3", "python"].into_iter().filter_map(|name| on_path(Path::new(name)).next());
        let mut passed_over = Vec::new();
        for program in of_package.into_iter().chain(plain).chain(pythons.map(|python| Self::packaged(python, &None))) {
            match program.unfit(&simulator.cancel, tick) {
                _ if simulator.cancel.load(Ordering::Relaxed) => return Err(super::cancelled()),
                None => {
                    let warning = |fault| Finding::warning(FindingKind::Simulator, fault, "mend it, or take it away");
                    warnings.extend(passed_over.iter().map(|fault| warning(format!("{fault}, so another was taken"))));
                    return Ok(program);
                }
                // Most Pythons simply do not have the package.
                Some(Unfit::Fails(_)) if !program.arguments.is_empty() => {}
                Some(unfit) => passed_over.push(program.fault(&unfit)),
            }
        }
        if passed_over.is_empty() { Err(Error::NoEnergyPlus) } else { Err(unusable(passed_over.join(", and "))) }
    }

    fn plain(path: PathBuf) -> Self {
        Self { path, arguments: Vec::new() }
    }

    fn packaged(python: PathBuf, folder: &Option<PathBuf>) -> Self {
        let folder = folder.clone().unwrap_or_default();
        Self { path: python, arguments: vec!["-c".into(), PACKAGED.into(), folder.into()] }
    }

    fn given(given: &Path, cancel: &AtomicBool, tick: &dyn Fn()) -> Result<Self, Error> {
        let mut found = if given.is_dir() { executable(&given.join("energyplus")) } else { executable(given) };
        let is_bare_name = given.components().count() == 1;
        if found.is_none() && is_bare_name {
            found = on_path(given).next();
        }
        let program = found.map(Self::plain).ok_or_else(|| Error::Simulation {
            cause: format!("there is no EnergyPlus at {}", given.display()),
            remedy: "give its program or its folder".into(),
        })?;
        match program.unfit(cancel, tick) {
            Some(unfit @ Unfit::TooOld(_)) => Err(unusable(program.fault(&unfit))),
            // It may be a script of the user's that only knows how to run a year. If it is broken, that run tells how.
            Some(Unfit::Fails(_)) | None => Ok(program),
        }
    }

    /// By what it says to `--version`. A script that wraps EnergyPlus may tell none, or leave files where it runs.
    fn unfit(&self, cancel: &AtomicBool, tick: &dyn Fn()) -> Option<Unfit> {
        let ask = || {
            let (_listing, folder) = temporary_folder()?;
            let answer = folder.path().join("version.txt");
            let mut command = self.command();
            command.arg("--version").current_dir(&folder).stdout(File::create(&answer)?).stderr(Stdio::null());
            let status = wait(&mut command, cancel, tick)?;
            io::Result::Ok((status, version(&String::from_utf8_lossy(&fs::read(answer)?))))
        };
        match ask() {
            Err(error) => Some(Unfit::Fails(error.to_string())),
            Ok((status, _)) if !status.success() => Some(Unfit::Fails(status.to_string())),
            Ok((_, version)) => version.filter(|version| *version < OLDEST).map(Unfit::TooOld),
        }
    }

    fn fault(&self, unfit: &Unfit) -> String {
        let path = self.path.display();
        match unfit {
            Unfit::Fails(cause) => format!("the EnergyPlus at {path} does not work ({cause})"),
            Unfit::TooOld([major, minor]) => format!("the EnergyPlus at {path} is too old ({major}.{minor})"),
        }
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.path);
        command.args(&self.arguments).stdin(Stdio::null());
        command
    }

    /// A year in `folder`, with what it prints in `console`. `tick` is called while it runs.
    ///
    /// The two files lie in that folder and have plain names. On Windows, EnergyPlus before 24.2 cannot open a path
    /// with letters outside ASCII, and the temporary folder holds the user's name.
    pub fn run(
        &self,
        folder: &Path,
        [idf, weather]: [&str; 2],
        console: File,
        cancel: &AtomicBool,
        tick: &dyn Fn(),
    ) -> io::Result<ExitStatus> {
        let mut command = self.command();
        command.args(["--annual", "--weather", weather, idf]);
        wait(command.current_dir(folder).stdout(console.try_clone()?).stderr(console), cancel, tick)
    }
}

fn unusable(cause: String) -> Error {
    let [major, minor] = OLDEST;
    let remedy = format!("install EnergyPlus {major}.{minor} or later, or pip install 'ifc-bem[simulate]'");
    Error::Simulation { cause, remedy }
}

/// From `EnergyPlus, Version 25.2.0-cf7368216c`, or from a folder's name such as `EnergyPlusV25-2-0`.
fn version(text: &str) -> Option<Version> {
    let (_, rest) = text.split_once("EnergyPlus")?;
    let mut numbers = rest.trim_start_matches(|c: char| !c.is_ascii_digit()).split(['.', '-']).map(str::parse);
    Some([numbers.next()?.ok()?, numbers.next()?.ok()?])
}

/// Those in `C:\EnergyPlusV*`, the newest first. Windows's installer puts them there, and not on the PATH.
fn installed() -> Vec<PathBuf> {
    let Some(mut root) = env::var_os("SystemDrive") else { return Vec::new() };
    root.push(path::MAIN_SEPARATOR_STR);
    let mut found = Vec::new();
    for entry in fs::read_dir(root).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with("EnergyPlusV") {
            found.extend(executable(&entry.path().join("energyplus")).map(|program| (version(&name), program)));
        }
    }
    found.sort();
    found.into_iter().rev().map(|(_, program)| program).collect()
}

fn on_path(name: &Path) -> impl Iterator<Item = PathBuf> {
    let folders = env::var_os("PATH").map_or(Vec::new(), |path| env::split_paths(&path).collect());
    folders.into_iter().filter_map(move |folder| executable(&folder.join(name)))
}

/// Its absolute path, since it is started in another folder. Links stay, as a Python environment is known by one.
fn executable(path: &Path) -> Option<PathBuf> {
    let mut with_suffix = path.to_owned();
    with_suffix.as_mut_os_string().push(env::consts::EXE_SUFFIX);
    let found = [path, &with_suffix].into_iter().find(|path| path.is_file())?;
    path::absolute(found).ok()
}
