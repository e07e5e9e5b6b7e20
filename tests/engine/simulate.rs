//! `engine simulate` with a script in the place of EnergyPlus, and what a signal leaves of any command. The Python
//! package's tests run the real one.

use std::{
    fs,
    os::unix::{fs::PermissionsExt, process::ExitStatusExt},
    process::{Child, Command, Stdio},
};

use ifc_bem_models::{Building, rectangle, samples};

use crate::{loads::weather, support::*};

const ENGINE: &str = env!("CARGO_BIN_EXE_engine");
const SIMULATE: &str = "simulate in.ifc --weather w.epw";
const SIGNALS: [i32; 2] = [2, 15];

/// Two hours of January and one of July. The zones' peaks come in different hours.
const YEAR: &str = "cat > eplusout.eso <<END
7,1,KÜCHE LOADS,Zone Ideal Loads Supply Air Sensible Heating Energy [J] !Hourly
8,1,KÜCHE LOADS,Zone Ideal Loads Supply Air Sensible Cooling Energy [J] !Hourly
9,1,KÜCHE,Zone Operative Temperature [C] !Hourly
10,1,=HALL LOADS,Zone Ideal Loads Supply Air Sensible Heating Energy [J] !Hourly
11,1,=HALL LOADS,Zone Ideal Loads Supply Air Sensible Cooling Energy [J] !Hourly
12,1,=HALL,Zone Operative Temperature [C] !Hourly
13,1,=HALL LOADS,Zone Ideal Loads Supply Air Sensible Heating Energy [J] !RunPeriod [Value]
End of Data Dictionary
2,1, 1, 1, 0, 1, 0.00,60.00,Sunday
7,10800000.0
10,3600000.0
2,1, 1, 1, 0, 2, 0.00,60.00,Sunday
7,3600000.0
10,7200000.0
2,182, 7, 1, 0, 1, 0.00,60.00,Sunday
8,1800000.0
9,26.5
12,26.0
13,10800000.0
END
echo 'EnergyPlus Completed Successfully' > eplusout.err";

/// Rooms of 12 and 6 m2, a weather file, an empty folder for temporary files, and a script as `bin/energyplus`.
fn folder(script: &str) -> Folder {
    let mut flat = Building::new("Flat");
    flat.shell([0.0, 6.2], [0.0, 3.0], [0.0, 2.5]);
    flat.wall([4.0, 4.2], [0.0, 3.0], [0.0, 2.5]);
    flat.space("Küche", rectangle([0.0, 4.0], [0.0, 3.0]), [0.0, 2.5]);
    flat.space("=Hall", rectangle([4.2, 6.2], [0.0, 3.0]), [0.0, 2.5]);
    let folder = Folder::with(&flat);
    folder.write("w.epw", &weather("0"));
    for name in ["bin", "tmp"] {
        fs::create_dir(folder.path(name)).unwrap();
    }
    // Copied by another process: a script that any thread of this one holds open for writing cannot be run.
    folder.write("script", &format!("#!/bin/sh\nPATH=/usr/bin:/bin\n{script}\n"));
    assert!(folder.command("cp").args(["script", "bin/energyplus"]).status().unwrap().success());
    fs::set_permissions(folder.path("bin/energyplus"), fs::Permissions::from_mode(0o755)).unwrap();
    folder
}

fn command(folder: &Folder, arguments: &str) -> Command {
    let mut command = folder.command(ENGINE);
    command.args(arguments.split_whitespace()).env("PATH", folder.path("bin")).env("TMPDIR", folder.path("tmp"));
    command.env_remove("IFC_BEM_PYTHON");
    command
}

fn simulate(folder: &Folder, flags: &str) -> Ended {
    command(folder, &format!("{SIMULATE} {flags}")).output().unwrap().into()
}

fn temporary_files(folder: &Folder) -> Vec<String> {
    fs::read_dir(folder.path("tmp")).unwrap().map(|entry| entry.unwrap().path().display().to_string()).collect()
}

/// Whether the process was there to get it.
fn send(signal: impl std::fmt::Display, process: impl std::fmt::Display) -> bool {
    let kill = format!("kill -{signal} {process}");
    Command::new("sh").args(["-c", &kill]).stderr(Stdio::null()).status().unwrap().success()
}

/// False if the process ends first.
fn runs_until(process: &mut Child, has_happened: impl Fn() -> bool) -> bool {
    while !has_happened() {
        if process.try_wait().unwrap().is_some() {
            return false;
        }
        std::thread::yield_now();
    }
    true
}

/// A background job of a shell ignores SIGINT, and so do the processes that its tests start.
fn heeded_signals() -> impl Iterator<Item = i32> {
    let ends_a_shell =
        |signal: &i32| !Command::new("sh").args(["-c", &format!("kill -{signal} $$")]).status().unwrap().success();
    SIGNALS.into_iter().filter(ends_a_shell)
}

#[test]
fn the_hours_are_summed_by_dwelling() {
    let folder = folder(YEAR);
    for (rooms, wanted) in [("'=Hall'", [6.0, 3.0, 2000.0]), ("'*'", [18.0, 7.0, 4000.0])] {
        folder.write("p.toml", &format!("version = 1\nrooms = [{{ where = {{ name = {rooms} }}, unit = 'Flat 1' }}]"));
        let year = simulate(&folder, "--json --project p.toml").json()["simulations"][0].clone();
        let [flat] = list(&year["units"]) else { panic!("there is one unit") };
        assert_eq!([&flat["name"], &year["zones"][1]["unit"]], ["Flat 1"; 2]);
        all_near(&["floor_area", "heating_kwh", "peak_heating_w"].map(|key| number(&flat[key])), &wanted, 1e-6);
    }
    assert!(simulate(&folder, "--project p.toml").out.contains("\n  Flat 1 "));
}

#[test]
fn the_hours_are_summed_by_month_and_by_zone() {
    let folder = folder(YEAR);
    let ended = simulate(&folder, "--json -o loads.csv");
    assert_eq!(ended.code, 0, "{}", ended.err);
    let year = &ended.json()["simulations"][0];
    let figures = ["heating_kwh", "heating_kwh_per_m2", "peak_heating_w", "cooling_kwh", "hours_too_hot"];
    all_near(&figures.map(|key| number(&year[key])), &[7.0, 7.0 / 18.0, 4000.0, 0.5, 1.0], 1e-6);
    all_near(&figures.map(|key| number(&year["zones"][1][key])), &[3.0, 0.5, 2000.0, 0.0, 0.0], 1e-6);
    assert_eq!((number(&year["months"][0]["heating_kwh"]), number(&year["months"][6]["cooling_kwh"])), (7.0, 0.5));

    let csv = String::from_utf8(folder.read("loads.csv")).unwrap();
    assert_eq!(csv.lines().count(), 1 + 3 * 13);
    assert!(csv.contains("\nbase,,,,18,7,0.5,0.3889,0.0278,4000,500,1,\n") && csv.contains("\nbase,'=Hall,"), "{csv}");
    let table = simulate(&folder, "").out;
    let row: Vec<&str> = table.lines().nth(2).unwrap().split_whitespace().collect();
    assert_eq!(row, ["base", "7", "0.4", "4.0", "0", "0.0", "0.5", "1", "sound"]);
    assert_eq!(temporary_files(&folder), [""; 0]);
}

#[test]
fn each_variant_is_simulated_with_its_own_rules() {
    // The stand-in heats the kitchen with 1 kWh less where the model has heat bridges.
    let folder =
        folder(&format!("{YEAR}\n! grep -q 'heat bridges' model.idf || sed -i.old s/7,3600000/7,0/ eplusout.eso"));
    let rules = "version = 1\noptions.weather = 'w.epw'\nvariants.'../z'.junctions.eaves = 0.5\n\
        variants.a.surfaces = [{ where = { room = 'None' }, u_value = 1 }]";
    folder.write("p.toml", rules);
    let run = |flags: &str| {
        let ended = Ended::from(
            command(&folder, &format!("simulate in.ifc --project p.toml --json {flags}")).output().unwrap(),
        );
        assert_eq!(ended.code, 0, "{}", ended.err);
        ended.json()
    };
    let all = run("--out-dir kept -o report.html");
    let years = list(&all["simulations"]);
    assert_eq!(Vec::from_iter(years.iter().map(|year| year["variant"].as_str())), [None, Some("../z"), Some("a")]);
    assert_eq!(Vec::from_iter(years.iter().map(|year| number(&year["heating_kwh"]))), [7.0, 6.0, 7.0]);
    assert_eq!(having(&all["warnings"], "kind", "project").len(), 1);
    assert!(folder.path("kept/1----z/model.idf").exists());
    assert!(String::from_utf8(folder.read("report.html")).unwrap().contains("../z"));
    assert_eq!(list(&run("--variant ../z")["simulations"]), &years[1..2]);
}

#[test]
fn a_failure_shows_the_first_severe_message_with_its_room_and_keeps_the_log() {
    let folder = folder(
        "cat > eplusout.err <<END
   ** Warning ** Zone=\"=HALL\" is small
   ** Severe  ** Surface=\"KÜCHE: ROOF\" is not planar
   **   ~~~   ** by 3 cm
   ** Severe  ** Another
END
exit 1",
    );
    let ended = simulate(&folder, "-o loads.csv");
    assert_eq!(ended.code, 1);
    assert!(ended.err.contains("at room \"Küche\"") && ended.err.contains("is not planar by 3 cm;"), "{}", ended.err);
    let [log] = &temporary_files(&folder)[..] else { panic!("{:?}", temporary_files(&folder)) };
    assert!(ended.err.contains(log) && fs::read_to_string(log).unwrap().contains("Another"));
    assert!(!folder.path("loads.csv").exists());
}

#[test]
fn figures_that_are_missing_are_no_loads_of_zero() {
    let ended = simulate(&folder(&YEAR.replace("10,1,=HALL", "10,1,OTHER")), "");
    assert!(ended.code == 1 && ended.err.contains("of zone \"=Hall\""), "{}", ended.err);
}

#[test]
fn energyplus_is_taken_from_the_flag_and_without_one_the_error_says_how_to_get_it() {
    let folder = folder(YEAR);
    fs::rename(folder.path("bin"), folder.path("elsewhere")).unwrap();
    let ended = simulate(&folder, "");
    assert!(ended.code == 1 && ended.err.contains("pip install"), "{}", ended.err);
    assert_eq!(simulate(&folder, "--energyplus elsewhere").code, 0);
    assert_eq!(simulate(&folder, "--energyplus elsewhere/energyplus --out-dir kept").code, 0);
    assert!(folder.path("kept/model.idf").exists());
    assert!(simulate(&folder, "--energyplus nowhere").err.contains("no EnergyPlus at nowhere"));
    assert_eq!(folder.engine("simulate in.ifc").code, 2);
}

#[test]
fn a_signal_ends_energyplus_and_takes_its_folder() {
    for signal in heeded_signals() {
        let folder = folder("echo $$ > pid; mv pid ../../pid; exec sleep 600");
        let mut engine = command(&folder, SIMULATE).spawn().unwrap();
        assert!(runs_until(&mut engine, || folder.path("pid").exists()));
        send(signal, engine.id());
        assert_eq!(engine.wait().unwrap().signal(), Some(signal));
        assert_eq!(temporary_files(&folder), [""; 0]);
        assert!(!send(0, String::from_utf8(folder.read("pid")).unwrap()), "EnergyPlus still runs");
    }
}

#[test]
fn a_signal_during_a_write_leaves_no_temporary_file() {
    let folder = Folder::with(&samples::grid([8, 8, 4], false));
    let is_writing = || folder.names().iter().any(|name| name.starts_with(".engine-"));
    for signal in heeded_signals() {
        // The command is stopped while it writes, and gets the signal then. If it was too quick, it runs again.
        let is_caught = |_| {
            let mut engine = command(&folder, "export in.ifc -o out.json -q").spawn().unwrap();
            if !runs_until(&mut engine, is_writing) {
                return false;
            }
            send("STOP", engine.id());
            let is_caught = is_writing();
            send(signal, engine.id());
            send("CONT", engine.id());
            engine.wait().unwrap().signal() == Some(signal) && is_caught
        };
        assert!((0..50).any(is_caught), "no write was interrupted");
        assert!(!is_writing(), "{:?}", folder.names());
    }
}

#[test]
fn energyplus_gets_the_weather_without_its_byte_order_mark() {
    let folder = folder(&format!("for word; do case $word in *.epw) head -1 \"$word\" > got.txt; esac; done\n{YEAR}"));
    folder.write("w.epw", &format!("\u{FEFF}{}", weather("0")));
    let ended = folder.engine(&format!("{SIMULATE} --energyplus bin --out-dir run"));
    assert_eq!(ended.code, 0, "{}", ended.err);
    assert!(folder.read("run/got.txt") == b"LOCATION,Oslo; Blindern,-,-,-,-,59.9,10.7,1,94\n");
}
