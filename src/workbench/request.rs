//! What the page may ask. `page/types.d.ts` is the same as its scripts see it.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::{Error, input::project::listing::Address};

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Request {
    /// The bytes that come with the request are a file of this name.
    Give(PathBuf),
    /// It is answered with the state that it leads to.
    Change {
        change: Change,
        #[serde(default)]
        seen: Seen,
    },
    Ask(Question),
}

/// What the page shows. The numbers of rooms and faces in an edit are those of that revision.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
pub struct Seen {
    pub revision: u64,
    pub run: u64,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Change {
    /// The page only wants the state.
    Nothing,
    /// Its project file is the one beside it, which need not be there yet.
    Open(PathBuf),
    OpenSample,
    /// Reads all files again, or another revision in place of the model, and tells what that changes.
    Reload {
        model: Option<PathBuf>,
    },
    /// Shows a variant, or the building as it is. Later rules go there.
    Show(Option<String>),
    Edit(Edit),
    Undo,
    Redo,
}

/// Each ends as a change to the text of the project file.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Edit {
    /// An acceptance may have a note.
    Choose {
        answers: Vec<Answer>,
        note: Option<String>,
    },
    /// `settings` are keys of the rule for that kind of thing.
    Picked {
        picked: Picked,
        scope: Scope,
        settings: Map<String, Value>,
    },
    /// Patches over holes: windows, doors, or by default walls and slabs.
    Close {
        holes: Vec<OnFace>,
        kind: Option<String>,
    },
    /// A whole rule, such as a patch that was drawn.
    Add {
        table: String,
        comment: String,
        rule: Map<String, Value>,
    },
    /// A key of `options`, `site` or `junctions`.
    Set {
        table: String,
        key: String,
        value: Value,
    },
    Remove(Address),
    AddVariant {
        name: String,
        like: Option<String>,
    },
    /// All of the text.
    Write(String),
    /// The same from a file that was given.
    Take(PathBuf),
}

/// One of a doubt's choices, by its number.
#[derive(Debug, Deserialize)]
pub struct Answer {
    pub doubt: String,
    pub choice: usize,
}

/// By their numbers in the page's data.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Picked {
    Rooms(Vec<usize>),
    Surfaces(Vec<usize>),
    Openings(Vec<OnFace>),
    Elements(Vec<usize>),
}

/// A face, or one of its openings.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct OnFace {
    pub face: usize,
    pub opening: Option<usize>,
}

/// How far a change reaches from what was picked.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scope {
    Own,
    /// All faces of the same element and role.
    Element,
    /// Of a room, all that have its name.
    Type,
    /// All of the same role or class on its storey.
    Storey,
    /// The same in the whole building.
    Building,
}

/// It changes nothing.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Question {
    /// The effect of an answer to a doubt; null if it does not settle that.
    Try(Answer),
    /// A file by its extension; or `materials` or `loads`, which are CSV.
    Download(String),
}

impl Request {
    /// From JSON.
    pub fn parse(json: &[u8]) -> Result<Self, Error> {
        serde_json::from_slice(json).map_err(|error| Error::NothingToDo {
            cause: format!("the request cannot be read ({error})"),
            remedy: "load the page again",
        })
    }
}
