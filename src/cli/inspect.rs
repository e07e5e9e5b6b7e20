//! The commands that only look at a model: `check` and `compare`.

use std::path::{Path, PathBuf};

use ifc_bem::{Error, Model, Options, Severity};
use serde_json::json;

use super::{
    Status,
    batch::{self, Done},
    console::Console,
    usage_error,
};

pub fn check(console: &Console, inputs: &[PathBuf], bcf: Option<&Path>, options: &Options) -> Status {
    options.validate().unwrap_or_else(|error| usage_error(error));
    if bcf.is_some() && inputs.len() > 1 {
        usage_error("--bcf takes one input");
    }
    let jobs: Vec<_> = inputs.iter().map(|input| (input.clone(), bcf.map(Path::to_owned))).collect();
    batch::each(console, &jobs, |input, _| {
        let check = Model::open(input, options)?.check(options)?;
        bcf.map_or(Ok(()), |path| check.write_bcf(path))?;
        let wrote = bcf.map(|path| format!("wrote {}\n", path.display())).unwrap_or_default();
        let count = |severity: Severity| check.findings.iter().filter(|finding| finding.severity == severity).count();
        let [errors, warnings, notes] = [Severity::Error, Severity::Warning, Severity::Info].map(count);
        let list = console.findings(&check.findings, |finding| finding.severity.to_string());
        let model = format!("{} elements, {} spaces, {} boundaries", check.elements, check.spaces, check.boundaries);
        Ok(Done {
            json: if console.common.json { json!(check) } else { json!({}) },
            out: format!("{list}checked {model}: {errors} errors, {warnings} warnings, {notes} notes\n{wrote}"),
            err: String::new(),
            status: if errors > 0 || console.common.strict && warnings > 0 { Status::Findings } else { Status::Done },
        })
    })
}

pub fn compare(
    console: &Console,
    input: PathBuf,
    angles: &[f64],
    [csv, svg, folder]: [Option<&Path>; 3],
    options: &Options,
) -> Status {
    options.validate().unwrap_or_else(|error| usage_error(error));
    batch::each(console, &[(input, None)], |input, _| {
        let model = Model::open(input, options)?;
        let comparison = match folder {
            Some(folder) => model.compare_into(folder, angles, options),
            None => model.compare(angles, options),
        };
        let comparison = comparison.inspect_err(|error| {
            if let Error::Option { .. } = error {
                usage_error(error);
            }
        })?;
        csv.map_or(Ok(()), |path| comparison.write_csv(path))?;
        svg.map_or(Ok(()), |path| comparison.write_svg(path))?;
        Ok(Done { json: json!(comparison), out: comparison.to_string(), err: String::new(), status: Status::Done })
    })
}
