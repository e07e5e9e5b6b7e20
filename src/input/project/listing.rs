//! The rules and settings of a project file, one by one, as people read them.

use serde::{Deserialize, Serialize};
use toml_edit::{DocumentMut, Item, Table, TableLike};

/// Where a rule or a setting stands in the file.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Address {
    pub variant: Option<String>,
    /// Such as `rooms` or `site`.
    pub table: String,
    pub entry: Entry,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(untagged)]
pub enum Entry {
    /// Of a rule in its list, from 0.
    Number(usize),
    /// Of a setting, a programme or a variant.
    Key(String),
}

#[derive(Serialize)]
pub struct Listed {
    address: Address,
    /// What stands right above it, without the `#`.
    comment: String,
    /// A key to a line.
    text: String,
}

/// Nothing for a text that is no TOML.
pub fn list(text: &str) -> Vec<Listed> {
    let mut listed = Vec::new();
    if let Ok(document) = text.parse::<DocumentMut>() {
        add_tables(&mut listed, None, document.as_table());
    }
    listed
}

fn add_tables(listed: &mut Vec<Listed>, variant: Option<&str>, holder: &dyn TableLike) {
    for (table, item) in holder.iter() {
        let address = |entry| Address { variant: variant.map(String::from), table: table.into(), entry };
        for (number, rule) in rules_of(item).iter().enumerate() {
            listed.push(Listed { address: address(Entry::Number(number)), comment: comment(rule), text: lines(rule) });
        }
        for (key, value) in item.as_table_like().iter().flat_map(|settings| settings.iter()) {
            let address = address(Entry::Key(key.into()));
            match value.as_table_like() {
                Some(own) if table == "variants" => {
                    let text = own.get("like").map(|like| line("like", like)).unwrap_or_default();
                    listed.push(Listed { address, comment: String::new(), text });
                    add_tables(listed, Some(key), own);
                }
                Some(own) => listed.push(Listed { address, comment: key.into(), text: lines(own) }),
                None => listed.push(Listed { address, comment: String::new(), text: line(key, value) }),
            }
        }
    }
}

/// Whether they are written as `[[rooms]]` or as `rooms = [...]`. None if the item is no list.
fn rules_of(item: &Item) -> Vec<Table> {
    item.clone().into_array_of_tables().map(Vec::from_iter).unwrap_or_default()
}

fn lines(table: &dyn TableLike) -> String {
    table.iter().map(|(key, item)| line(key, item)).collect::<Vec<_>>().join("\n")
}

fn line(key: &str, item: &Item) -> String {
    let value = item.clone().into_value().map(|value| value.decorated("", "").to_string());
    format!("{key} = {}", value.unwrap_or_default())
}

fn comment(rule: &Table) -> String {
    let (_, own) = comments_above(rule);
    own.lines().map(|line| line.trim().trim_start_matches('#').trim()).collect::<Vec<_>>().join(" ").trim().into()
}

/// Those that a blank line parts from a table, and those that are about it.
pub(super) fn comments_above(table: &Table) -> (&str, &str) {
    let above = table.decor().prefix().and_then(|raw| raw.as_str()).unwrap_or_default();
    let own = above.split_inclusive('\n').rev().take_while(|line| !line.trim().is_empty());
    above.split_at(above.len() - own.map(str::len).sum::<usize>())
}

pub fn has_variant(text: &str, name: &str) -> bool {
    text.parse::<DocumentMut>().is_ok_and(|document| document.get("variants").and_then(|all| all.get(name)).is_some())
}
