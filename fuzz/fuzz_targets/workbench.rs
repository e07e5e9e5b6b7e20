//! Any lines of text as requests to a workbench that has a small building open.

#![no_main]

use ifc_bem::{
    Options,
    workbench::{Change, Host, Request, Seen, Workbench},
};
use libfuzzer_sys::fuzz_target;

const MODEL: &[u8] = include_bytes!("../../tests/cases/four-rooms.ifc");
const MOST_REQUESTS: usize = 6;

fuzz_target!(|text: &str| {
    ifc_bem_fuzz::use_one_thread();
    // A slash, or an escape for one, would open files in other folders.
    if text.contains('/') || text.contains("\\u") || text.contains("\\U") || text.contains("\\x") {
        return;
    }
    let parsed = text.lines().filter_map(|line| Request::parse(line.as_bytes()).ok());
    let requests: Vec<Request> = parsed.take(MOST_REQUESTS).collect();
    if requests.is_empty() {
        return;
    }
    let mut options = Options::default();
    options.provide("model.ifc", MODEL);
    let mut workbench = Workbench::new(options);
    let host = Host { progress: &|_, _| {}, save: &|_| Ok(()) };
    workbench.change(Change::Open("model.ifc".into()), Seen::default(), &host).unwrap();
    for mut request in requests {
        if let Request::Change { seen, .. } = &mut request {
            seen.revision = workbench.current().unwrap().number;
        }
        let _ = workbench.answer(request, text.into(), &host);
    }
});
