//! `engine open`: serves the workbench to a browser on this machine.

mod desk;
mod disk;
mod server;
mod year;

use std::path::PathBuf;

use ifc_bem::{Error, Options, ProjectSource};
use rayon::ThreadPool;

use super::{
    Status,
    arguments::Open,
    console::{self, Console},
    require_valid, usage_error,
};
use desk::Desk;

/// It returns only if it fails. Ctrl-C ends it, and each edit has been saved by then.
pub fn open(console: &Console, arguments: Open, options: Options, pool: ThreadPool) -> Status {
    require_valid(&options);
    if options.project.as_ref().is_some_and(|project| !matches!(project, ProjectSource::Path(_))) {
        usage_error("the workbench saves to its project file, which cannot be a pipe");
    }
    let Open { input, port, no_browser, energyplus } = arguments;
    let desk = Desk::new(options, pool, energyplus);
    match serve(console, desk, input, port, no_browser) {
        Ok(()) => Status::Done,
        Err(error) => {
            console.show("", &format!("error: {error}\n"));
            Status::Failed
        }
    }
}

fn serve(console: &Console, desk: Desk, input: Option<PathBuf>, port: u16, no_browser: bool) -> Result<(), Error> {
    if let Some(model) = input {
        desk.open(model)?;
    }
    let server = server::start(desk, port)?;
    let address = &server.address;
    let text = match console.common.json {
        true => format!("{}\n", serde_json::json!({ "version": 1, "address": address })),
        false => format!("The workbench is at {address}\nEach edit is saved at once. Ctrl-C ends it.\n"),
    };
    console.show(&text, "");
    if !no_browser && let Err(error) = open::that_detached(address) {
        console::complain(&format!("note: no browser could be started ({error}); open that address in yours\n"));
    }
    server.wait()
}
