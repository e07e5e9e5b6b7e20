//! From an edit to the new text of the project file.

use serde_json::{Map, Value};

use super::{
    picked::{self, Target},
    request::Edit,
    revision::Revision,
};
use crate::{
    Error, Options,
    api::options::declaration::declarations,
    input::{
        project::{
            editing::{self, Editor},
            values::literal,
        },
        text,
    },
};

/// `given` are the flags of the command, and the files that the page gave.
pub fn edited(revision: &Revision, given: &Options, edit: &Edit) -> Result<String, Error> {
    let variant = revision.sources.variant.as_deref();
    let mut editor = Editor::new(revision.sources.text_or_empty())?;
    match edit {
        Edit::Write(text) => return Ok(text.replace("\r\n", "\n")),
        Edit::Take(name) => return text::read(&given.files, name),
        Edit::Choose { answers, note } => {
            for answer in answers {
                let (_, choice) = revision.choice(answer)?;
                // A doubt is about the building, so its answer holds for all variants.
                editor.add(None, &with_note(&choice.rule, note.as_deref()))?;
            }
        }
        Edit::Picked { picked, scope, settings } => {
            let model = revision.outcome.energy_model()?;
            for Target { comment, which } in picked::targets(&model, picked, *scope)? {
                let mut keys = Map::from_iter([("where".to_owned(), which.into())]);
                keys.extend(settings.clone());
                editor.add(variant, &rule(picked.table(), &comment, &keys)?)?;
            }
        }
        Edit::Close { holes, kind } => {
            let model = revision.outcome.energy_model()?;
            for &hole in holes {
                editor.add(variant, &picked::patch(&model, hole, kind.as_deref())?)?;
            }
        }
        Edit::Add { table, comment, rule: keys } => editor.add(variant, &rule(table, comment, keys)?)?,
        Edit::Set { table, key, value } => {
            if table == "options" {
                ensure_no_flag(key, given)?;
            }
            // Of these tables, a variant can only have its own junctions.
            let variant = if table == "junctions" { variant } else { None };
            editor.set(variant, table, key, editing::value(value)?)?;
        }
        Edit::Remove(address) => editor.remove(address)?,
        Edit::AddVariant { name, like } => editor.add_variant(name, like.as_deref())?,
    }
    Ok(editor.to_string())
}

fn rule(table: &str, comment: &str, keys: &Map<String, Value>) -> Result<String, Error> {
    let mut text = format!("# {}\n[[{}]]\n", comment.replace(char::is_control, " "), toml_edit::Key::new(table));
    for (key, value) in keys {
        text += &format!("{} = {}\n", toml_edit::Key::new(key), editing::value(value)?);
    }
    Ok(text)
}

/// The rule of an acceptance, with the user's note in place of the usual one.
fn with_note(rule: &str, note: Option<&str>) -> String {
    match (rule.split_once("\nnote = "), note) {
        (Some((start, _)), Some(note)) => format!("{start}\nnote = {}\n", literal(note)),
        _ => rule.to_owned(),
    }
}

/// A flag wins over the project file, so the edit would do nothing.
fn ensure_no_flag(key: &str, given: &Options) -> Result<(), Error> {
    match declarations().iter().find(|own| own.name == key && own.is_given(&mut given.clone())) {
        Some(option) => Err(Error::NothingToDo {
            cause: format!("the command was given {}, which wins over the project file", option.flag),
            remedy: "start `engine open` without it",
        }),
        None => Ok(()),
    }
}
