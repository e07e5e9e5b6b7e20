//! Joins the markup, the style, the scripts and the data into one file.

use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::output::markup::Escaped;

/// One of the page's scripts, and the name by which the others import it.
pub struct Module {
    pub name: &'static str,
    pub text: &'static str,
}

/// The scripts of the folder `page` beside the file that calls this. They are imported as `#prefix/name.js`.
macro_rules! modules {
    ($prefix:literal: $($name:ident)*) => {
        &[$($crate::output::report::page::Module {
            name: concat!("#", $prefix, "/", stringify!($name), ".js"),
            text: include_str!(concat!("page/", stringify!($name), ".js")),
        },)*]
    };
}
pub(crate) use modules;

const MARKUP: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/style.css");
const MODULES: &[Module] = modules!("report":
    account camera chart colours constructions controls data dom editor facts findings geometry gestures labels layers
    legend main paint plan print raster results rooms run scene selection show storeys tabs text view words
);

/// The report's page, or one that adds to it.
pub struct Page<'a> {
    pub title: &'a str,
    /// The module that starts it.
    pub main: &'static str,
    /// JSON.
    pub data: &'a str,
    pub more_modules: &'a [Module],
    pub more_style: &'a str,
    pub more_markup: &'a str,
    /// The end of its content security policy, which follows the sources of scripts.
    pub more_policy: &'a str,
}

impl<'a> Page<'a> {
    pub fn report(title: &'a str, data: &'a str) -> Self {
        let main = "#report/main.js";
        Self { title, main, data, more_modules: &[], more_style: "", more_markup: "", more_policy: "" }
    }

    pub fn write(&self, out: &mut dyn io::Write) -> io::Result<()> {
        let title = Escaped(self.title).to_string();
        // Within a script element only `<` can end the text.
        let data = self.data.replace('<', "\\u003c");
        let import_map = self.import_map();
        // The page is cut at its slots first, so that nothing that is filled in can be taken for one.
        for part in MARKUP.split("%%") {
            let text = match part {
                "title" => &title,
                "policy" => self.more_policy,
                "style" => STYLE,
                "more style" => self.more_style,
                "more markup" => self.more_markup,
                "data" => &data,
                "import map" => &import_map,
                "main" => self.main,
                markup => markup,
            };
            out.write_all(text.as_bytes())?;
        }
        Ok(())
    }

    /// Each module is an address that holds its own text, so that one file is enough.
    fn import_map(&self) -> String {
        let mut imports = serde_json::Map::new();
        for Module { name, text } in MODULES.iter().chain(self.more_modules) {
            imports
                .insert((*name).into(), format!("data:text/javascript;base64,{}", BASE64_STANDARD.encode(text)).into());
        }
        serde_json::json!({ "imports": imports }).to_string()
    }
}
