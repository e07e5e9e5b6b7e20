//! Runs a command on one building or on many.

use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
    sync::atomic::{AtomicUsize, Ordering},
};

use ifc_bem::{Error, Model, Options, Outcome, Stage, Summary};
use rayon::prelude::*;
use serde_json::json;

use super::{
    Status,
    arguments::Files,
    console::{Console, json_line},
    usage_error,
};

/// What one building came to.
pub struct Done {
    pub json: serde_json::Value,
    pub out: String,
    pub err: String,
    pub status: Status,
}

/// Runs `work` on each input, as many at a time as there are threads. A failure does not stop the rest.
pub fn each(
    console: &Console,
    jobs: &[(PathBuf, Option<PathBuf>)],
    work: impl Fn(&Path, Option<&Path>) -> Result<Done, Error> + Sync,
) -> Status {
    let (common, next, finished) = (console.common, AtomicUsize::new(0), AtomicUsize::new(0));
    let run = |(input, output): &(PathBuf, Option<PathBuf>)| {
        let Done { json, out, err, status } = work(input, output.as_deref()).unwrap_or_else(|error| {
            let place = if let Error::Read { .. } | Error::Text { .. } = error {
                String::new()
            } else {
                format!("{}: ", input.display())
            };
            let err = format!("error: {place}{error}\n");
            Done { json: json!({ "error": error.to_string() }), out: String::new(), err, status: Status::Failed }
        });
        let failed = status == Status::Failed;
        let heading = |text: String| {
            if jobs.len() > 1 && !failed && !text.is_empty() { format!("== {}\n{text}", input.display()) } else { text }
        };
        let out = match (common.json, common.quiet) {
            (true, _) => json_line(input, output.as_deref().filter(|_| !failed), json),
            (false, true) => String::new(),
            (false, false) => heading(out),
        };
        let shown = console.show(&out, &if common.quiet && !failed { String::new() } else { heading(err) });
        if jobs.len() > 1 {
            console.progress("buildings", (finished.fetch_add(1, Ordering::Relaxed) + 1) as f64 / jobs.len() as f64);
        }
        if shown { status } else { Status::Failed }
    };
    // Each worker takes the next building when it is free, which bounds how many are in memory.
    let worker = |_| std::iter::from_fn(|| jobs.get(next.fetch_add(1, Ordering::Relaxed))).map(run).max();
    (0..rayon::current_num_threads().min(jobs.len())).into_par_iter().filter_map(worker).max().unwrap_or(Status::Done)
}

/// Runs a stage on each input, and has `write` write the result. In a folder, outputs get `extension`.
pub fn produce(
    console: &Console,
    files: &Files,
    (stage, options): (Stage, &Options),
    extension: &str,
    write: impl Fn(&Outcome, &Path) -> Result<Summary, Error> + Sync,
) -> Status {
    options.validate().unwrap_or_else(|error| usage_error(error));
    let jobs = jobs(files, extension);
    if let Some((folder, Err(error))) = files.out_dir.as_ref().map(|folder| (folder, fs::create_dir_all(folder))) {
        console.show(
            "",
            &format!("error: cannot create the folder {}: {error}; choose another --out-dir\n", folder.display()),
        );
        return Status::Failed;
    }
    let inputs: Vec<PathBuf> =
        files.inputs.iter().chain(&options.with).filter_map(|input| fs::canonicalize(input).ok()).collect();
    each(console, &jobs, |input, output| {
        let output = output.unwrap_or(input);
        if fs::canonicalize(output).is_ok_and(|output| inputs.contains(&output)) {
            return Err(Error::OutputIsInput(output.to_owned()));
        }
        let model = Model::open(input, options)?;
        let outcome = model.run_with_progress(stage, options, |step, share| {
            if jobs.len() == 1 {
                console.progress(step, share);
            }
        })?;
        let summary = write(&outcome, output)?;
        if jobs.len() == 1 {
            // The process is about to end, and freeing a large model piece by piece takes time.
            std::mem::forget(outcome);
            std::mem::forget(model);
        }
        Ok(Done {
            json: if console.common.json { json!(summary) } else { json!({}) },
            out: format!("{summary}wrote       {}\n", output.display()),
            err: console.findings(&summary.warnings, |_| "warning".into()),
            status: if console.common.strict && !summary.warnings.is_empty() { Status::Findings } else { Status::Done },
        })
    })
}

fn jobs(files: &Files, extension: &str) -> Vec<(PathBuf, Option<PathBuf>)> {
    let Some(folder) = &files.out_dir else {
        if files.inputs.len() > 1 {
            usage_error("several inputs need --out-dir in place of --output");
        }
        return files.inputs.iter().map(|input| (input.clone(), files.output.clone())).collect();
    };
    let mut taken = HashMap::new();
    let job = |input: &PathBuf| {
        let output = folder.join(input.file_stem().unwrap_or_default()).into_os_string();
        let output = PathBuf::from([output, extension.into()].join(".".as_ref()));
        if let Some(other) = taken.insert(output.clone(), input.clone()) {
            usage_error(format!(
                "{} and {} would both be written to {}; rename one",
                other.display(),
                input.display(),
                output.display()
            ));
        }
        (input.clone(), Some(output))
    };
    files.inputs.iter().map(job).collect()
}
