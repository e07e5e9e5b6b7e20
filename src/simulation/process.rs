//! Runs a process that does not outlive its caller.

use std::{
    io,
    process::{Child, Command, ExitStatus, Stdio},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::Duration,
};

use crate::leftovers::{self, Leftover, Listing, locked};

/// How often a running process is looked at.
const POLL: Duration = Duration::from_millis(50);

/// A process that is ended when this is dropped, as it is when Python's Ctrl-C unwinds a run.
struct Running {
    child: Arc<Mutex<Child>>,
    _listing: Listing,
}

impl Running {
    fn start(command: &mut Command) -> io::Result<Self> {
        let start = || command.spawn().map(|child| Arc::new(Mutex::new(child)));
        let (_listing, child) = leftovers::listed(start, |child| Leftover::Process(Arc::clone(child)))?;
        Ok(Self { child, _listing })
    }

    /// Kills this one if we are killed in a way that leaves no time to clear up. It is a shell that waits on a pipe
    /// from us, which the system closes when we end. Windows has no such shell.
    fn guard(&self) -> Option<Self> {
        if !cfg!(unix) {
            return None;
        }
        let mut shell = Command::new("/bin/sh");
        shell.arg("-c").arg(format!("trap '' HUP INT; read line; kill -9 {}", locked(&self.child).id()));
        Self::start(shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null())).ok()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = leftovers::end(&self.child);
    }
}

/// `tick` is called while it runs. If it is cancelled, the error is `Interrupted`.
pub fn wait(command: &mut Command, cancel: &AtomicBool, tick: &dyn Fn()) -> io::Result<ExitStatus> {
    let running = Running::start(command)?;
    let _guard = running.guard();
    while !cancel.load(Ordering::Relaxed) {
        let status = locked(&running.child).try_wait()?;
        if let Some(status) = status {
            // Ctrl-C reaches EnergyPlus too, and is then no failure of its own.
            leftovers::end_if_signalled();
            return Ok(status);
        }
        tick();
        thread::sleep(POLL);
    }
    Err(io::ErrorKind::Interrupted.into())
}
