//! `engine simulate` with a script in the place of EnergyPlus, and what a signal leaves of any command. The Python
//! package's tests run the real one.

use std::{
    fs,
    os::unix::{fs::PermissionsExt, process::ExitStatusExt},
    process::{Child, Command, Stdio},
    sync::atomic::Ordering,
};

use ifc_bem::{Error, Model, Options, Simulator, Stage};
use ifc_bem_models::{Building, rectangle, samples};

use crate::{
    loads::{NOON, weather},
    support::*,
};

const ENGINE: &str = env!("CARGO_BIN_EXE_engine");
const SIMULATE: &str = "simulate in.ifc --weather w.epw";
/// Only Linux tells the command whether it may heed a hang-up.
const SIGNALS: &[i32] = if cfg!(target_os = "linux") { &[1, 2, 15] } else { &[2, 15] };
const HALF_WAY: &str = "echo 'Continuing Simulation at 07/01/2017 for YEAR'";
/// Leaves its process id beside the temporary folder, and never ends.
const ENDLESS: &str = "echo $$ > pid; mv pid ../../pid; exec sleep 600";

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
    fs::create_dir(folder.path("tmp")).unwrap();
    install(&folder, "bin", "25.2.0", script);
    folder
}

/// A script as `energyplus`, in a new folder.
fn install(folder: &Folder, place: &str, version: &str, script: &str) {
    let program = format!("{place}/energyplus");
    fs::create_dir_all(folder.path(place)).unwrap();
    let answer = format!("[ $1 = --version ] && exec echo 'EnergyPlus, Version {version}'");
    // Copied by another process: a script that any thread of this one holds open for writing cannot be run.
    folder.write("script", &format!("#!/bin/sh\nPATH=/usr/bin:/bin\n{answer}\n{script}\n"));
    assert!(folder.command("cp").args(["script", &program]).status().unwrap().success());
    fs::set_permissions(folder.path(&program), fs::Permissions::from_mode(0o755)).unwrap();
}

fn command(folder: &Folder, arguments: &str) -> Command {
    let mut command = folder.command(ENGINE);
    command.args(arguments.split_whitespace()).env("PATH", folder.path("bin")).env("TMPDIR", folder.path("tmp"));
    command.env_remove("IFC_BEM_PYTHON").env_remove("SystemDrive");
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
    SIGNALS.iter().copied().filter(ends_a_shell)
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
    assert!(
        csv.contains("\nbase,,,,18,7,0.5,0.3889,0.0278,4000,500,1,,,,\n") && csv.contains("\nbase,'=Hall,"),
        "{csv}"
    );
    let table = simulate(&folder, "").out;
    let row: Vec<&str> = table.lines().nth(2).unwrap().split_whitespace().collect();
    assert_eq!(row, ["base", "7", "0.4", "4.0", "0", "0.0", "0.5", "sound"]);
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
        let folder = folder(ENDLESS);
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

#[test]
fn a_run_with_severe_errors_is_not_sound_and_keeps_its_log() {
    let log = "cat > eplusout.err <<END
   ** Severe  ** Zone=\"KÜCHE\" is too cold
   ************* EnergyPlus Completed Successfully-- 3 Warning; 4749 Severe Errors; Elapsed Time=00hr 00min  1.00sec
END";
    let folder = folder(&format!("{YEAR}\n{log}"));
    let ended = simulate(&folder, "--json");
    let year = &ended.json()["simulations"][0];
    assert!(ended.code == 0 && year["verdict"] == "review" && year["heating_kwh"] == 7.0, "{year}");
    assert_eq!(having(&ended.json()["warnings"], "kind", "severe-error"), [&year["warnings"][0]]);
    let [kept] = &temporary_files(&folder)[..] else { panic!("{:?}", temporary_files(&folder)) };
    let message = year["warnings"][0]["message"].as_str().unwrap();
    assert!(["4749 severe errors", "is too cold", kept].iter().all(|part| message.contains(part)), "{message}");
    assert_eq!(simulate(&folder, "--strict").code, 3);
}

#[test]
fn weather_with_no_sun_is_refused_and_with_gaps_is_warned_of() {
    let folder = folder(YEAR);
    assert!(!simulate(&folder, "").err.contains("radiation"));
    for global_alone in ["400,9999,9999", "400,0,0"] {
        folder.write("w.epw", &weather("0").replace(NOON, global_alone));
        let ended = simulate(&folder, "");
        assert!(ended.code == 1 && ended.err.contains("no sun"), "{}", ended.err);
        assert!(folder.engine("export in.ifc -o out.idf --weather w.epw").err.contains("no sun"));
        folder.write("w.epw", &weather("0").replacen(NOON, global_alone, 30));
        let ended = simulate(&folder, "");
        assert!(ended.code == 0 && ended.err.matches("radiation of 30 hours").count() == 1, "{}", ended.err);
    }
}

#[test]
fn overheating_counts_the_hours_in_use_of_rooms_with_no_cooling() {
    // An office is in use in the second and the third of these hours.
    let hours = "2,183, 7, 2, 0, 3, 0.00,60.00,Monday\n9,35\n12,35\n2,183, 7, 2, 0,12, 0.00,60.00,Monday\n9,28.5\n12,29\n\
        2,183, 7, 2, 0,13, 0.00,60.00,Monday\n9,27\n2,188, 7, 7, 0,12, 0.00,60.00,Saturday\n9,33\n13,";
    let folder = folder(&YEAR.replace("\n13,108", &format!("\n{hours}108")));
    folder.write("p.toml", "version = 1\nrooms = [{ where = { name = 'K*' }, programme = 'office', cooling = false }]");
    let year = simulate(&folder, "--json --project p.toml -o loads.csv").json()["simulations"][0].clone();
    let wanted = serde_json::json!({ "limit": 26.0, "hours": 2, "degree_hours": 3.5, "peak_temperature": 28.5 });
    assert_eq!([&year["overheating"], &year["zones"][0]["overheating"]], [&wanted; 2]);
    assert!(year["zones"][1]["overheating"].is_null() && year["hours_too_hot"] == 5);
    assert!(String::from_utf8(folder.read("loads.csv")).unwrap().contains(",5,,2,3.5,28.5\n"));
    let table = simulate(&folder, "--project p.toml").out;
    assert!(table.contains("28.5  Küche") && !table.contains("Hall"), "{table}");
    assert!(!simulate(&folder, "").out.contains("hours"));
}

#[test]
fn a_log_gets_lines_of_progress() {
    // The stand-in goes on once the command has printed the first.
    let wait = "for i in $(seq 600); do grep -q '50 %' ../../said && break; sleep 0.1; done";
    let folder = folder(&format!("{HALF_WAY}\n{wait}\n{YEAR}"));
    let said = fs::File::create(folder.path("said")).unwrap();
    assert!(command(&folder, SIMULATE).stderr(said).output().unwrap().status.success());
    assert!(String::from_utf8(folder.read("said")).unwrap().contains("EnergyPlus: 50 %\n"));
    assert!(!simulate(&folder, "--quiet").err.contains('%'));
}

#[test]
fn an_energyplus_that_is_broken_or_too_old_is_passed_over() {
    let folder = folder(YEAR);
    install(&folder, "old", "9.6.0", YEAR);
    install(&folder, "locked", "25.2.0", YEAR);
    fs::set_permissions(folder.path("locked/energyplus"), fs::Permissions::from_mode(0o644)).unwrap();
    let with_path = |places: &[&str]| {
        let path = std::env::join_paths(places.iter().map(|place| folder.path(place))).unwrap();
        Ended::from(command(&folder, &format!("{SIMULATE} --json")).env("PATH", path).output().unwrap())
    };
    let summary = with_path(&["locked", "old", "bin"]).json();
    let [locked, old] = having(&summary["warnings"], "kind", "simulator")[..] else { panic!("{summary}") };
    assert!(locked.to_string().contains("does not work") && old.to_string().contains("too old (9.6)"));
    for ended in [with_path(&["old"]), simulate(&folder, "--energyplus old --json")] {
        assert!(ended.code == 1 && ended.out.contains("22.2 or later"), "{}", ended.out);
    }
}

#[test]
fn the_newest_installation_on_windowss_drive_is_found_and_gets_plain_names() {
    let folder = folder("exit 1");
    install(&folder, "C/EnergyPlusV9-6-0", "9.6.0", "exit 1");
    install(&folder, "C/EnergyPlusV24-1-0", "24.1.0", "exit 1");
    install(&folder, "C/EnergyPlusV25-1-0", "25.1.0", &format!("echo \"$@\" > got.txt\n{YEAR}"));
    let mut engine = command(&folder, &format!("{SIMULATE} --out-dir Büro"));
    let ended = Ended::from(engine.env("PATH", "").env("SystemDrive", folder.path("C")).output().unwrap());
    assert_eq!(ended.code, 0, "{}", ended.err);
    assert!(folder.read("Büro/got.txt") == b"--annual --weather eplusin.epw model.idf\n");
}

#[cfg(target_os = "linux")]
#[test]
fn energyplus_ends_when_the_command_is_killed_outright() {
    let folder = folder(&format!("{HALF_WAY}\n{ENDLESS}"));
    let mut engine = command(&folder, SIMULATE).stderr(fs::File::create(folder.path("said")).unwrap()).spawn().unwrap();
    // Progress is told only once all has been started.
    assert!(runs_until(&mut engine, || folder.path("pid").exists() && folder.read("said").ends_with(b"50 %\n")));
    engine.kill().and_then(|()| engine.wait()).unwrap();
    let state = format!("/proc/{}/stat", str::from_utf8(&folder.read("pid")).unwrap().trim());
    let has_ended = |_| {
        std::thread::sleep(std::time::Duration::from_millis(20));
        // Nothing may be there to bury an orphan.
        !fs::read_to_string(&state).is_ok_and(|state| !state.contains(") Z "))
    };
    assert!((0..3000).any(has_ended), "EnergyPlus still runs");
}

#[test]
fn a_program_can_cancel_a_run() {
    let folder = folder(ENDLESS);
    let mut options = Options::default();
    options.weather = Some(folder.path("w.epw"));
    let mut simulator = Simulator::default();
    simulator.energyplus = Some(folder.path("bin"));
    simulator.out_dir = Some(folder.path("tmp/run"));
    let model = Model::open(folder.path("in.ifc"), &options).unwrap();
    let cancel = |_| simulator.cancel.store(folder.path("pid").exists(), Ordering::Relaxed);
    let ended = model.run(Stage::Enrich, &options).unwrap().simulate_with_progress(&simulator, cancel);
    assert!(matches!(ended, Err(Error::Simulation { cause, .. }) if cause.contains("cancelled")));
    assert!(!send(0, String::from_utf8(folder.read("pid")).unwrap()), "EnergyPlus still runs");
}
