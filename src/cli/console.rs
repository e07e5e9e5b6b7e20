//! What the user sees. A closed pipe ends the output quietly.

use std::{
    fmt::Write as _,
    io::{self, IsTerminal, Write},
    path::Path,
    sync::Mutex,
    time::{Duration, Instant},
};

use ifc_bem::{Finding, Summary, api::summary_text::Brief};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde_json::{Value, json};

use super::arguments::Common;
use crate::leftovers::locked;

/// The findings of one kind that are shown without -v.
const SHOWN: usize = 5;
/// A run shorter than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(400);
/// With no bar, long work prints a line at least so often.
const LONGEST_SILENCE: Duration = Duration::from_secs(30);

pub struct Console<'a> {
    pub common: &'a Common,
    bar: ProgressBar,
    start: Instant,
    /// When a line of progress was last printed, and at which tenth of the work.
    last_line: Mutex<Option<(Instant, u8)>>,
}

/// Writes to standard output. Any failure but a closed pipe is reported, and returns false.
pub fn print(text: &[u8]) -> bool {
    let mut out = io::stdout().lock();
    match out.write_all(text).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            complain(&format!("error: cannot write to standard output: {error}\n"));
            false
        }
        _ => true,
    }
}

pub fn complain(text: &str) {
    let _ = io::stderr().lock().write_all(text.as_bytes());
}

/// One line of JSON: the fields of `result`, with those that say which run it was.
pub fn json_line(input: &Path, output: Option<&Path>, result: Value) -> String {
    let mut line = json!({ "version": 1, "input": input.to_string_lossy(), "ok": result.get("error").is_none() });
    if let Some(path) = output {
        line["output"] = path.to_string_lossy().into();
    }
    if let Some(line) = line.as_object_mut()
        && let Value::Object(fields) = result
    {
        line.extend(fields);
    }
    format!("{line}\n")
}

impl<'a> Console<'a> {
    pub fn new(common: &'a Common) -> Self {
        let bar = ProgressBar::with_draw_target(Some(1000), ProgressDrawTarget::hidden());
        bar.set_style(
            ProgressStyle::with_template("{bar:40} {percent:>3}% {msg}").unwrap_or(ProgressStyle::default_bar()),
        );
        Self { common, bar, start: Instant::now(), last_line: Mutex::default() }
    }

    fn has_bar(&self) -> bool {
        !self.common.quiet && self.common.verbose == 0 && io::stderr().is_terminal()
    }

    /// For work that takes minutes. Where there is no bar, as in a log, it gets a line for each tenth.
    pub fn long_progress(&self, step: &'static str, share: f64) {
        if self.has_bar() || self.common.quiet {
            return self.progress(step, share);
        }
        let tenth = (share * 10.0) as u8;
        let mut last_line = locked(&self.last_line);
        if last_line.is_none_or(|(time, last)| tenth > last || time.elapsed() > LONGEST_SILENCE) {
            *last_line = Some((Instant::now(), tenth));
            complain(&format!("{step}: {:.0} %\n", share * 100.0));
        }
    }

    pub fn progress(&self, step: &'static str, share: f64) {
        if self.start.elapsed() > PATIENCE && self.has_bar() {
            if self.bar.is_hidden() {
                self.bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            self.bar.set_message(step);
            self.bar.set_position((share * 1000.0) as u64);
        }
    }

    /// Prints a building's output in one piece, so that parallel runs do not mix.
    pub fn show(&self, out: &str, err: &str) -> bool {
        self.bar.suspend(|| {
            let _together = io::stdout().lock();
            complain(err);
            print(out.as_bytes())
        })
    }

    /// Its figures. Of an energy model, only what a modeller asks first, unless there is -v.
    pub fn figures(&self, summary: &Summary) -> String {
        match &summary.export {
            Some(export) if self.common.verbose == 0 => Brief(export).to_string(),
            _ => summary.to_string(),
        }
    }

    /// Its warnings. Of an energy model, one line for each kind, unless there is -v.
    pub fn warnings(&self, summary: &Summary) -> String {
        if summary.export.is_none() || self.common.verbose > 0 {
            return self.findings(&summary.warnings, |_| "warning".into());
        }
        let mut kinds = Vec::<Vec<&Finding>>::new();
        for warning in &summary.warnings {
            match kinds.iter_mut().find(|same| same[0].kind == warning.kind) {
                Some(same) => same.push(warning),
                None => kinds.push(vec![warning]),
            }
        }
        let mut text = String::new();
        for same in kinds {
            let more =
                if same.len() > 1 { format!(" (and {} more; -v lists all)", same.len() - 1) } else { String::new() };
            let _ =
                writeln!(text, "warning: {}: {}{more}; remedy: {}", same[0].kind, same[0].headline(), same[0].remedy);
        }
        text
    }

    /// Findings grouped by severity and kind, each group with its remedy.
    pub fn findings(&self, findings: &[Finding], label: impl Fn(&Finding) -> String) -> String {
        let mut text = String::new();
        for group in findings.chunk_by(|a, b| (a.severity, a.kind) == (b.severity, b.kind)) {
            let shown = if self.common.verbose > 0 { group.len() } else { group.len().min(SHOWN) };
            for finding in &group[..shown] {
                let _ = writeln!(text, "{}: {}: {finding:#}", label(finding), finding.kind);
            }
            if shown < group.len() {
                let _ = writeln!(text, "  and {} more of this kind; -v or --json lists all", group.len() - shown);
            }
            let mut remedies: Vec<&str> = group.iter().map(|finding| finding.remedy).collect();
            remedies.sort_unstable();
            remedies.dedup();
            for remedy in remedies {
                let _ = writeln!(text, "  remedy: {remedy}");
            }
        }
        text
    }
}

impl Drop for Console<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
