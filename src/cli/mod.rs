//! `engine`, the command line of ifc-bem. It runs the library through its public interface.

mod arguments;
mod batch;
mod console;
mod flags;
mod inspect;
mod manual;
mod open;
mod produce;
mod project;
mod simulate;

use std::{ffi::OsString, fmt::Display};

use clap::{CommandFactory, Parser, error::ErrorKind};
use ifc_bem::{Options, Stage};

use crate::leftovers;
use arguments::{Batch, Cli, Command};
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

fn require_valid(options: &Options) {
    if let Err(error) = options.validate() {
        usage_error(error);
    }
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
    leftovers::watch_signals();
    let console = Console::new(&common);
    let threads = common.threads.map_or_else(default_threads, usize::from);
    let status = match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => match command {
            // It waits for requests, which must not take a thread of the pool.
            Command::Open { arguments, flags } => open::open(&console, arguments, flags.options, pool),
            Command::Batch(command) => pool.install(|| run(command, &console)),
        },
        Err(error) => {
            console::complain(&format!("error: cannot start threads: {error}; ask for fewer with --threads\n"));
            Status::Failed
        }
    };
    leftovers::end_if_signalled();
    match status {
        Status::Done => 0,
        Status::Failed => 1,
        Status::Findings => 3,
    }
}

fn run(command: Batch, console: &Console) -> Status {
    match command {
        Batch::Enrich { files, flags } => produce::ifc(console, &files, Stage::Enrich, &flags.options),
        Batch::Facet { files, flags } => produce::ifc(console, &files, Stage::Facet, &flags.options),
        Batch::Spaces { files, flags } => produce::ifc(console, &files, Stage::Spaces, &flags.options),
        Batch::Boundaries { files, flags } => produce::ifc(console, &files, Stage::Boundaries, &flags.options),
        Batch::Export { files, format, flags } => produce::export(console, &files, format, &flags.options),
        Batch::Takeoff { files, table, flags } => produce::takeoff(console, &files, table, &flags.options),
        Batch::Simulate { arguments, flags } => simulate::simulate(console, &arguments, &flags.options),
        Batch::Materials { files, flags } => produce::materials(console, &files, &flags.options),
        Batch::Report { files, flags } => produce::report(console, &files, &flags.options),
        Batch::Check { inputs, bcf, flags } => inspect::check(console, &inputs, bcf.as_deref(), &flags.options),
        Batch::Compare { input, outputs, angles, flags } => {
            inspect::compare(console, input, &angles, &outputs, &flags.options)
        }
        Batch::Init { input, output, force, flags } => project::init(console, input, output, force, &flags.options),
        Batch::Doubts { input, all, flags } => project::doubts(console, input, all, &flags.options),
        Batch::Diff { first, second, flags } => project::diff(console, [first, second], &flags.options),
        Batch::Completions { shell } => manual::completions(shell),
        Batch::Man => manual::man_page(),
    }
}
