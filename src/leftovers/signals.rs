//! Clears the leftovers when a signal ends the command.

use std::{
    fs,
    sync::{
        Arc, LazyLock,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
    time::Duration,
};

use signal_hook::consts;

use super::{LISTED, Leftover, end, locked};

/// How often the watcher looks for a signal.
const POLL: Duration = Duration::from_millis(20);
/// The watcher's, which is small because the address space may be limited.
const STACK: usize = 256 << 10;

/// The signal that has come, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on a signal clears the list before it ends the process. Only the command calls this: a library
/// leaves signals to its program.
pub fn watch_signals() {
    let watch = || {
        loop {
            end_if_signalled();
            thread::sleep(POLL);
        }
    };
    // With no watcher, or no handler, a signal ends the process at once, as it would have.
    if thread::Builder::new().stack_size(STACK).spawn(watch).is_ok() {
        install_handlers();
    }
}

/// For Ctrl-C, `kill`, and a closed terminal or a lost connection.
#[cfg(not(windows))]
fn install_handlers() {
    for signal in [consts::SIGINT, consts::SIGTERM, consts::SIGHUP].into_iter().filter(|&signal| !is_ignored(signal)) {
        let _ = signal_hook::flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize);
    }
}

/// Windows has a console's events in place of signals, which its C library only imitates.
#[cfg(windows)]
fn install_handlers() {
    let _ = ctrlc::set_handler(|| SIGNAL.store(consts::SIGINT as usize, Ordering::SeqCst));
}

/// A shell has its background jobs ignore Ctrl-C, as `nohup` does a hang-up, and they should go on doing so. Only Linux
/// tells. Elsewhere a hang-up is left as it is, since a run under `nohup` must outlive it.
#[cfg(not(windows))]
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.map_or(![consts::SIGINT, consts::SIGTERM].contains(&signal), |mask| (mask >> (signal - 1)) & 1 == 1)
}

/// If a signal has come, clears the list and ends the process as that signal does.
pub fn end_if_signalled() {
    let signal = SIGNAL.load(Ordering::SeqCst) as i32;
    if signal == 0 {
        return;
    }
    // The lock is held to the end, so that no other thread makes anything more.
    let list = locked(&LISTED);
    // The latest first: a process ends before its folder goes.
    for leftover in list.values().rev() {
        let _ = match leftover {
            Leftover::File(path) => fs::remove_file(path),
            Leftover::Folder(path) => fs::remove_dir_all(path),
            Leftover::Process(child) => end(child),
        };
    }
    // On Windows this would exit with 3, which says that the output was written.
    #[cfg(not(windows))]
    let _ = signal_hook::low_level::emulate_default_handler(signal);
    std::process::exit(128 + signal);
}
