//! The commands that carry a modeller's decisions from one revision to the next: `init`, `doubts` and `diff`.

use std::{fmt::Write, io, path::PathBuf};

use ifc_bem::{Account, Error, Model, Options, Stage};
use serde_json::json;

use super::{
    Status,
    batch::{self, Done, Job},
    console::Console,
    produce, require_valid,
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

pub fn doubts(console: &Console, input: PathBuf, all: bool, options: &Options) -> Status {
    require_valid(options);
    batch::each(console, &[Job { input, output: None }], |job| {
        let model = Model::open(&job.input, options)?;
        let outcome = model.run(Stage::Enrich, options)?;
        let summary = outcome.doubts_with_progress(all, |share| console.progress("trying the answers", share))?;
        Ok(Done {
            json: json!(summary),
            out: summary.export.as_ref().map(|export| questions(&export.account)).unwrap_or_default(),
            err: console.warnings(&summary),
            status: produce::status(console, &summary),
        })
    })
}

fn questions(account: &Account) -> String {
    let verdict = if account.verdict == ifc_bem::Verdict::Sound { "sound" } else { "review" };
    let mut text = format!(
        "verdict     {verdict}\ndoubts      {} open, {} accepted\n",
        account.doubts.len(),
        account.accepted.len()
    );
    // Writing to a string does not fail.
    for (doubt, number) in account.doubts.iter().zip(1..) {
        let _ = writeln!(text, "\n{number}. {}", doubt.finding.headline());
        for (choice, letter) in doubt.choices.iter().zip('a'..) {
            let untried = if choice.effect.is_none() { " (not tried; --all does)" } else { "" };
            let _ = writeln!(text, "\n   {letter}) {choice}{untried}");
            for line in choice.rule.lines().skip(1).filter(|line| !line.is_empty()) {
                let _ = writeln!(text, "      {line}");
            }
        }
    }
    if !account.doubts.is_empty() {
        text += "\nAdd the rule of an answer to a project file that begins with `version = 1`, and give that with --project.\n";
    }
    text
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
