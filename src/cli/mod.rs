//! `engine`, the command line of ifc-bem. It uses the library's public interface alone.

mod arguments;
mod batch;
mod console;
mod inspect;
mod manual;

use std::{ffi::OsString, fmt::Display};

use clap::{CommandFactory, Parser, error::ErrorKind};
use ifc_bem::{Format, Options, Stage};

use arguments::{Cli, Command, Files, options};
use console::Console;

/// How a run ended. Of several, the last here decides the exit code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done,
    Findings,
    Failed,
}

fn usage_error(message: impl Display) -> ! {
    Cli::command().error(ErrorKind::ValueValidation, message).exit()
}

/// One a core, unless `ulimit -v` leaves no room for so many: each thread reserves far more addresses than it uses.
fn default_threads() -> usize {
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let line = limits.lines().find_map(|line| line.strip_prefix("Max address space"));
    let bytes = line.and_then(|line| line.split_whitespace().next()?.parse::<usize>().ok());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    bytes.map_or(cores, |bytes| (bytes >> 29).clamp(1, cores))
}

/// Runs a command and returns its exit code. A wrong argument ends the process.
pub fn main(arguments: Vec<OsString>) -> u8 {
    let Cli { command, common } = Cli::parse_from(arguments);
    if common.verbose > 0 {
        let level = if common.verbose > 1 { tracing::Level::DEBUG } else { tracing::Level::INFO };
        let log =
            tracing_subscriber::fmt().with_max_level(level).with_writer(std::io::stderr).log_internal_errors(false);
        log.with_target(false).without_time().init();
    }
    let console = Console::new(&common);
    let status = match rayon::ThreadPoolBuilder::new()
        .num_threads(common.threads.map_or_else(default_threads, usize::from))
        .build()
    {
        Ok(pool) => pool.install(|| run(command, &console)),
        Err(error) => {
            console::complain(&format!("error: cannot start threads: {error}; ask for fewer with --threads\n"));
            Status::Failed
        }
    };
    match status {
        Status::Done => 0,
        Status::Failed => 1,
        Status::Findings => 3,
    }
}

fn run(command: Command, console: &Console) -> Status {
    let write_ifc = |files: &Files, stage: Stage, options: Options| {
        if let Some(extension) = files.extension().filter(|extension| extension.parse::<Format>().is_ok()) {
            usage_error(format!("this command writes IFC; `engine export` writes .{extension}"));
        }
        batch::produce(console, files, (stage, &options), "ifc", |outcome, path| {
            outcome.write_ifc(path).map(|()| outcome.summary())
        })
    };
    match command {
        Command::Enrich { files, stages } => write_ifc(&files, Stage::Enrich, options(&[&stages])),
        Command::Facet { files, reading } => write_ifc(&files, Stage::Facet, options(&[&reading])),
        Command::Spaces { files, reading, mode, rooms } => {
            write_ifc(&files, Stage::Spaces, options(&[&reading, &mode, &rooms]))
        }
        Command::Boundaries { files, reading, rooms, boundaries } => {
            write_ifc(&files, Stage::Boundaries, options(&[&reading, &rooms, &boundaries]))
        }
        Command::Export { files, format, geometry_only, weather, table, zones, stages } => {
            let extension = format.or_else(|| files.extension()).unwrap_or_default();
            let (format, mut options) =
                (extension.parse().unwrap_or_else(|error| usage_error(error)), options(&[&stages, &zones, &table]));
            (options.geometry_only, options.weather) = (geometry_only, weather);
            batch::produce(console, &files, (Stage::Enrich, &options), &extension, |outcome, path| {
                outcome.export(format, path)
            })
        }
        Command::Materials { files, table, stages } => {
            let is_other = |extension: &String| {
                extension.parse::<Format>().is_ok()
                    || ["ifc", "xls", "xlsx", "ods"].contains(&&*extension.to_lowercase())
            };
            if let Some(extension) = files.extension().filter(is_other) {
                usage_error(format!("this command writes CSV, and not .{extension}"));
            }
            batch::produce(console, &files, (Stage::Enrich, &options(&[&stages, &table])), "csv", |outcome, path| {
                outcome.write_materials(path)
            })
        }
        Command::Check { inputs, bcf, reading, rooms, boundaries } => {
            inspect::check(console, &inputs, bcf.as_deref(), &options(&[&reading, &rooms, &boundaries]))
        }
        Command::Report { files, table, zones, stages } => batch::produce(
            console,
            &files,
            (Stage::Enrich, &options(&[&stages, &zones, &table])),
            "html",
            |outcome, path| outcome.write_report(path).map(|()| outcome.summary()),
        ),
        Command::Compare { input, csv, svg, out_dir, angles, mode, rooms, boundaries } => inspect::compare(
            console,
            input,
            &angles,
            [csv.as_deref(), svg.as_deref(), out_dir.as_deref()],
            &options(&[&mode, &rooms, &boundaries]),
        ),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man_page(),
    }
}
