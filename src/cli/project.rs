//! The commands that carry a modeller's decisions from one revision to the next: `init` and `diff`.

use std::{io, path::PathBuf};

use ifc_bem::{Error, Model, Options, Stage};
use serde_json::json;

use super::{
    Status,
    batch::{self, Done, Job},
    console::Console,
    require_valid,
};

pub fn init(console: &Console, input: PathBuf, output: Option<PathBuf>, force: bool, options: &Options) -> Status {
    require_valid(options);
    let path = output.unwrap_or_else(|| input.with_extension("toml"));
    batch::each(console, &[Job { input, output: Some(path.clone()) }], |job| {
        let model = Model::open(&job.input, options)?;
        let outcome = model.run(Stage::Enrich, options)?;
        match outcome.write_project(&path, force) {
            Err(Error::Write { source, .. }) if source.kind() == io::ErrorKind::AlreadyExists => {
                let cause = format!("{} is there already, and may hold your decisions", path.display());
                return Err(Error::NothingToDo { cause, remedy: "choose another name with -o, or give --force" });
            }
            written => written?,
        }
        let summary = outcome.export_summary()?;
        Ok(Done {
            json: json!(summary),
            out: format!("{}wrote       {}\n", console.figures(&summary), path.display()),
            err: String::new(),
            status: Status::Done,
        })
    })
}

pub fn diff(console: &Console, [first, second]: [PathBuf; 2], options: &Options) -> Status {
    require_valid(options);
    let run = |path: &PathBuf| Ok(Model::open(path, options)?.run(Stage::Enrich, options)?.into_owned());
    let (before, after): (Result<_, Error>, Result<_, Error>) = rayon::join(|| run(&first), || run(&second));
    // An error is reported as that of the file which has it.
    let input = if before.is_err() { first } else { second };
    let diff = before.and_then(|before| before.diff(&after?));
    let done =
        diff.map(|diff| Done { json: json!(diff), out: diff.to_string(), err: String::new(), status: Status::Done });
    batch::finish(console, &Job { input, output: None }, done)
}
