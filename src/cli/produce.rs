//! The commands that write a file for each building.

use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
};

use ifc_bem::{Error, Finding, Format, Model, Options, Outcome, Stage, Summary, TakeoffTable, Verdict};
use serde_json::json;

use super::{
    Status,
    arguments::Files,
    batch::{self, Done, Job},
    console::Console,
    require_valid, usage_error,
};

const NO_DESIGN_TEMPERATURE: &str = "note: there is no design temperature, so the rooms have W/K and no heat load; \
    give --weather, or design_temperature in the project file\n";

pub fn ifc(console: &Console, files: &Files, stage: Stage, options: &Options) -> Status {
    if let Some(extension) = files.extension()
        && extension.parse::<Format>().is_ok()
    {
        usage_error(format!("this command writes IFC; `engine export` writes .{extension}"));
    }
    produce(console, files, stage, options, "ifc", |outcome, path| {
        outcome.write_ifc(path)?;
        Ok(outcome.summary())
    })
}

pub fn export(console: &Console, files: &Files, format: Option<String>, options: &Options) -> Status {
    let extension = format.or_else(|| files.extension()).unwrap_or_default();
    let format = extension.parse().unwrap_or_else(|error| usage_error(error));
    produce(console, files, Stage::Enrich, options, &extension, |outcome, path| outcome.export(format, path))
}

pub fn materials(console: &Console, files: &Files, options: &Options) -> Status {
    if let Some(extension) = files.extension() {
        let is_export = extension.parse::<Format>().is_ok();
        if is_export || matches!(extension.to_lowercase().as_str(), "ifc" | "xls" | "xlsx" | "ods") {
            usage_error(format!("this command writes CSV, and not .{extension}"));
        }
    }
    produce(console, files, Stage::Enrich, options, "csv", |outcome, path| outcome.write_materials(path))
}

pub fn takeoff(console: &Console, files: &Files, table: Option<String>, options: &Options) -> Status {
    let table: Option<TakeoffTable> = table.map(|name| name.parse().unwrap_or_else(|error| usage_error(error)));
    let table = match (files.extension().map(|own| own.to_lowercase()).as_deref(), table) {
        (Some("csv"), table) => table.or(Some(TakeoffTable::Summary)),
        (Some("xlsx"), Some(_)) => usage_error("a workbook has all the tables; --table picks one for .csv"),
        (Some("xlsx") | None, table) => table,
        (Some(other), _) => usage_error(format!("this command writes .xlsx or .csv, and not .{other}")),
    };
    produce(console, files, Stage::Enrich, options, if table.is_some() { "csv" } else { "xlsx" }, |outcome, path| {
        let summary = match table {
            Some(table) => outcome.write_takeoff_table(table, path)?,
            None => outcome.write_takeoff(path)?,
        };
        let has_load = summary.export.as_ref().is_some_and(|export| export.design_heat_load.is_some());
        if !has_load && !console.common.quiet && files.inputs.len() == 1 {
            console.show("", NO_DESIGN_TEMPERATURE);
        }
        Ok(summary)
    })
}

pub fn report(console: &Console, files: &Files, options: &Options) -> Status {
    produce(console, files, Stage::Enrich, options, "html", |outcome, path| {
        outcome.write_report(path)?;
        outcome.export_summary()
    })
}

/// Runs a stage on each input, and has `write` write the result. In a folder, outputs get `extension`.
fn produce(
    console: &Console,
    files: &Files,
    stage: Stage,
    options: &Options,
    extension: &str,
    write: impl Fn(&Outcome, &Path) -> Result<Summary, Error> + Sync,
) -> Status {
    require_valid(options);
    let jobs = jobs(files, extension);
    if let Some(folder) = &files.out_dir
        && let Err(error) = fs::create_dir_all(folder)
    {
        let folder = folder.display();
        console.show("", &format!("error: cannot create the folder {folder}: {error}; choose another --out-dir\n"));
        return Status::Failed;
    }
    let inputs = files.inputs.iter().chain(&options.with);
    let inputs: Vec<PathBuf> = inputs.filter_map(|input| fs::canonicalize(input).ok()).collect();
    let is_alone = jobs.len() == 1;
    batch::each(console, &jobs, |job| {
        let output = job.output.as_ref().unwrap_or(&job.input);
        if fs::canonicalize(output).is_ok_and(|output| inputs.contains(&output)) {
            return Err(Error::OutputIsInput(output.to_owned()));
        }
        let model = Model::open(&job.input, options)?;
        let outcome = model.run_with_progress(stage, options, |step, share| {
            if is_alone {
                console.progress(step, share);
            }
        })?;
        let summary = write(&outcome, output)?;
        if is_alone {
            // The process is about to end, and freeing a large model piece by piece takes time.
            std::mem::forget(outcome);
            std::mem::forget(model);
        }
        Ok(Done {
            json: if console.common.json { json!(summary) } else { json!({}) },
            out: format!("{}wrote       {}\n", console.figures(&summary), output.display()),
            err: console.warnings(&summary),
            status: status(console, &summary),
        })
    })
}

/// Of a run that wrote its output.
pub fn status(console: &Console, summary: &Summary) -> Status {
    let account = summary.export.as_ref().map(|export| &export.account);
    let needs_review = account.is_some_and(|account| account.verdict == Verdict::Review);
    // Once the user has been through the doubts, the holes are judged by the verdict alone.
    let has_accepted = account.is_some_and(|account| !account.accepted.is_empty());
    let fails = |warning: &Finding| warning.is_flaw() && !(has_accepted && warning.is_doubted());
    let is_flawed = needs_review || summary.warnings.iter().any(fails);
    if console.common.strict && is_flawed { Status::Findings } else { Status::Done }
}

fn jobs(files: &Files, extension: &str) -> Vec<Job> {
    let Some(folder) = &files.out_dir else {
        if files.inputs.len() > 1 {
            usage_error("several inputs need --out-dir in place of --output");
        }
        return files.inputs.iter().map(|input| Job { input: input.clone(), output: files.output.clone() }).collect();
    };
    let mut jobs = Vec::new();
    let mut input_of = HashMap::new();
    for input in &files.inputs {
        let mut output = folder.join(input.file_stem().unwrap_or_default());
        // `set_extension` would cut a stem that holds a dot.
        output.as_mut_os_string().push(format!(".{extension}"));
        if let Some(other) = input_of.insert(output.clone(), input) {
            let [first, second, output] = [other, input, &output].map(|path| path.display());
            usage_error(format!("{first} and {second} would both be written to {output}; rename one"));
        }
        jobs.push(Job { input: input.clone(), output: Some(output) });
    }
    jobs
}
