//! The command that runs a year of each variant in EnergyPlus.

use std::{
    env,
    fmt::Write as _,
    io,
    path::{Path, PathBuf},
    sync::atomic::{AtomicU64, Ordering},
};

use ifc_bem::{Error, Finding, Format, Loads, Model, Options, Outcome, Simulation, Simulator, Stage, Summary, Verdict};
use rayon::prelude::*;
use serde_json::json;

use super::{
    Status,
    arguments::Simulate,
    batch::{self, Done, Job},
    console::Console,
    produce::status,
    require_valid, usage_error,
};

/// Of each variant's zones with no cooling, so many are shown without -v.
const HOTTEST: usize = 5;

#[derive(Clone, Copy)]
enum Output {
    Csv,
    Report,
}

pub fn simulate(console: &Console, arguments: &Simulate, options: &Options) -> Status {
    require_valid(options);
    if options.weather.is_none() && options.project.is_none() {
        usage_error("a simulation needs a weather file; give --weather EPW");
    }
    if options.geometry_only {
        usage_error("a simulation needs the loads that --geometry-only leaves out");
    }
    let output = arguments.output.as_deref().map(|path| (path, kind_of(path)));
    let job = Job { input: arguments.input.clone(), output: arguments.output.clone() };
    batch::each(console, &[job], |job| {
        if let Some((path, _)) = output {
            require_folder(path)?;
        }
        let model = Model::open(&job.input, options)?;
        let outcomes = outcomes(console, &model, options)?;
        let mut summary = summary(&outcomes)?;
        let simulations = side_by_side(console, &outcomes, arguments)?;

        let status = status(console, &summary);
        for warning in simulations.iter().flat_map(|simulation| &simulation.warnings) {
            add_once(&mut summary, warning.clone());
        }

        let mut out = table(&simulations) + &overheating(&simulations, console.common.verbose > 0);
        if let Some((path, kind)) = output {
            match kind {
                Output::Csv => outcomes[0].write_loads(&simulations, path)?,
                Output::Report => outcomes[0].write_report_with(&simulations, path)?,
            }
            let _ = writeln!(out, "wrote {}", path.display());
        }
        let mut json = json!(summary);
        json["simulations"] = json!(simulations);
        let err = console.warnings(&summary);
        let needs_review = console.common.strict && simulations.iter().any(|own| own.verdict == Verdict::Review);
        Ok(Done { json, out, err, status: if needs_review { Status::Findings } else { status } })
    })
}

/// The variant that was asked for; or else the building as it is, and then each variant.
fn outcomes<'a>(console: &Console, model: &'a Model, options: &Options) -> Result<Vec<Outcome<'a>>, Error> {
    let first = model.run_with_progress(Stage::Enrich, options, |step, share| console.progress(step, share))?;
    let mut outcomes = vec![first];
    if options.variant.is_none() {
        for name in outcomes[0].variants().to_vec() {
            outcomes.push(outcomes[0].with_options(&Options { variant: Some(name), ..options.clone() })?);
        }
    }
    Ok(outcomes)
}

/// That of the first export, with what the others' own rules are warned of.
fn summary(outcomes: &[Outcome]) -> Result<Summary, Error> {
    let mut summary = outcomes[0].export_to(Format::Idf, io::sink())?;
    for outcome in &outcomes[1..] {
        for warning in outcome.export_summary()?.warnings.into_iter().filter(|warning| warning.kind == "project") {
            add_once(&mut summary, warning);
        }
    }
    summary.warnings.sort_by_key(|warning| (warning.severity, warning.kind));
    Ok(summary)
}

fn add_once(summary: &mut Summary, warning: Finding) {
    if summary.warnings.iter().all(|known| known.message != warning.message) {
        summary.warnings.push(warning);
    }
}

/// Within `--out-dir`, such as `1-retrofit`. A variant's name may be any text, and the number keeps two apart.
fn folder_name(number: usize, variant: &str) -> String {
    let safe: String = variant.chars().take(40).map(|c| if c.is_alphanumeric() { c } else { '-' }).collect();
    format!("{number}-{safe}")
}

fn kind_of(path: &Path) -> Output {
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "csv" => Output::Csv,
        "html" | "htm" => Output::Report,
        _ => usage_error("this command writes .csv or .html; --json prints JSON"),
    }
}

/// A slip in the output's path should not cost a whole simulation.
fn require_folder(output: &Path) -> Result<(), Error> {
    let folder = output.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    folder.metadata().map(drop).map_err(|source| Error::Write { path: output.to_owned(), source })
}

/// As many at a time as there are threads.
fn side_by_side(console: &Console, outcomes: &[Outcome], arguments: &Simulate) -> Result<Vec<Simulation>, Error> {
    let shares: Vec<AtomicU64> = outcomes.iter().map(|_| AtomicU64::new(0)).collect();
    let simulate = |(number, outcome): (usize, &Outcome)| {
        let mut out_dir = arguments.out_dir.clone();
        if let Some(folder) = &mut out_dir
            && number > 0
        {
            folder.push(folder_name(number, &outcomes[0].variants()[number - 1]));
        }
        let simulator = Simulator {
            energyplus: arguments.energyplus.clone(),
            out_dir,
            // The Python package's `engine` sets this, so that its extra is found.
            python: env::var_os("IFC_BEM_PYTHON").map(PathBuf::from),
            ..Simulator::default()
        };
        outcome.simulate_with_progress(&simulator, |share| {
            shares[number].store(share.to_bits(), Ordering::Relaxed);
            let done: f64 = shares.iter().map(|share| f64::from_bits(share.load(Ordering::Relaxed))).sum();
            console.long_progress("EnergyPlus", done / shares.len() as f64);
        })
    };
    // All are waited for, so that the error is the same on any number of threads.
    let results: Vec<_> = outcomes.par_iter().enumerate().with_max_len(1).map(simulate).collect();
    results.into_iter().collect()
}

/// A line of the table.
struct Line<'a> {
    name: String,
    loads: &'a Loads,
    verdict: &'static str,
}

/// A line for each variant, and under it one for each of its dwellings.
fn table(simulations: &[Simulation]) -> String {
    let mut lines = Vec::new();
    for simulation in simulations {
        let verdict = if simulation.verdict == Verdict::Sound { "sound" } else { "review" };
        lines.push(Line { name: simulation.name().into(), loads: &simulation.loads, verdict });
        for unit in &simulation.units {
            lines.push(Line {
                name: format!("  {}", unit.name.replace(char::is_control, " ")),
                loads: &unit.loads,
                verdict: "",
            });
        }
    }
    let width = lines.iter().map(|line| line.name.chars().count()).fold("variant".len(), usize::max);
    let mut text = String::new();
    let mut line = |name: &str, figures: [&str; 6], verdict: &str| {
        let figures = figures.map(|figure| format!("{figure:>10}")).concat();
        let _ = writeln!(text, "{}", format!("{name:<width$}{figures}  {verdict}").trim_end());
    };
    line("variant", ["heating", "", "peak", "cooling", "", "peak"], "verdict");
    line("", ["kWh", "kWh/m2", "kW", "kWh", "kWh/m2", "kW"], "");
    for Line { name, loads, verdict } in lines {
        let per_m2 = |kwh: Option<f64>| kwh.map_or("-".into(), |kwh| format!("{kwh:.1}"));
        let figures = [
            format!("{:.0}", loads.heating_kwh),
            per_m2(loads.heating_kwh_per_m2),
            format!("{:.1}", loads.peak_heating_w / 1e3),
            format!("{:.0}", loads.cooling_kwh),
            per_m2(loads.cooling_kwh_per_m2),
            format!("{:.1}", loads.peak_cooling_w / 1e3),
        ];
        line(&name, figures.each_ref().map(String::as_str), verdict);
    }
    text
}

/// For each variant, its zones that have no cooling, the hottest first. Nothing if all are cooled.
fn overheating(simulations: &[Simulation], shows_all: bool) -> String {
    let mut text = String::new();
    for simulation in simulations {
        let Some(worst) = simulation.loads.overheating else { continue };
        let mut zones: Vec<_> =
            simulation.zones.iter().filter_map(|zone| Some((zone, zone.loads.overheating?))).collect();
        zones.sort_by(|(_, a), (_, b)| b.degree_hours.total_cmp(&a.degree_hours));
        let shown = if shows_all { zones.len() } else { zones.len().min(HOTTEST) };
        let _ = writeln!(text, "\n{}: with no cooling, above {} C while in use", simulation.name(), worst.limit);
        let _ = writeln!(text, "{:>10}{:>10}{:>10}", "hours", "K h", "peak C");
        for (zone, own) in &zones[..shown] {
            let figures = format!("{:>10}{:>10.0}{:>10.1}", own.hours, own.degree_hours, own.peak_temperature);
            let _ = writeln!(text, "{figures}  {}", zone.name);
        }
        if shown < zones.len() {
            let _ = writeln!(text, "  and {} more; -v or --json lists all", zones.len() - shown);
        }
    }
    text
}
