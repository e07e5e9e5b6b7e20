//! The temporary files and the processes that must go if a signal ends the command, since no destructor then runs.

#[cfg(feature = "native")]
mod signals;

use std::{
    collections::BTreeMap,
    io,
    path::PathBuf,
    process::Child,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

#[cfg(feature = "native")]
pub use signals::{end_if_signalled, watch_signals};

static LISTED: Mutex<BTreeMap<usize, Leftover>> = Mutex::new(BTreeMap::new());

pub enum Leftover {
    File(PathBuf),
    Folder(PathBuf),
    Process(Arc<Mutex<Child>>),
}

/// A place in the list, which is given up when this is dropped. It must outlive what it stands for.
pub struct Listing(usize);

/// A panic elsewhere leaves the list and a process as sound as they were.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes something and lists it, with no moment between at which a signal could miss it.
pub fn listed<T>(
    make: impl FnOnce() -> io::Result<T>,
    as_leftover: impl FnOnce(&T) -> Leftover,
) -> io::Result<(Listing, T)> {
    let mut list = locked(&LISTED);
    let made = make()?;
    let number = list.last_key_value().map_or(0, |(last, _)| last + 1);
    list.insert(number, as_leftover(&made));
    Ok((Listing(number), made))
}

impl Drop for Listing {
    fn drop(&mut self) {
        locked(&LISTED).remove(&self.0);
    }
}

/// Kills a process unless it has ended, and waits for it.
pub fn end(child: &Mutex<Child>) -> io::Result<()> {
    let mut child = locked(child);
    child.kill()?;
    child.wait().map(drop)
}
