//! The report's page, with the scripts that make it live.

use std::io;

use crate::output::report::page::{Module, Page, modules};

const MODULES: &[Module] = modules!("workbench":
    app bar bench doubts files forms notices picked rules served settings shelf sketch start worker
);

fn page<'a>(main: &'static str, data: &'a str, more_policy: &'a str) -> Page<'a> {
    Page {
        title: "ifc-bem",
        main,
        data,
        more_modules: MODULES,
        more_style: include_str!("page/style.css"),
        more_markup: include_str!("page/parts.html"),
        more_policy,
    }
}

/// For a server, to which it sends its requests.
pub fn served(out: &mut dyn io::Write) -> io::Result<()> {
    page("#workbench/served.js", "null", "; connect-src 'self'").write(out)
}

/// With the engine in it, so that it makes no request. `engine` is JSON, which `page/app.js` describes.
pub fn app(engine: &str, out: &mut dyn io::Write) -> io::Result<()> {
    page("#workbench/app.js", engine, " 'wasm-unsafe-eval'; worker-src blob:").write(out)
}
