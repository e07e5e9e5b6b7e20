//! Changes the text of a project file, and keeps its comments and its order. Whether the result makes sense is for the
//! reader to say.

use std::fmt;

use toml_edit::{
    Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, Value,
    visit_mut::{VisitMut, visit_table_mut},
};

use super::listing::{Address, Entry, comments_above};
use crate::Error;

pub struct Editor {
    document: DocumentMut,
    /// It sorts a table after all others.
    next_position: isize,
}

fn refusal(cause: impl fmt::Display) -> Error {
    let cause = format!("the project file cannot take this edit: {cause}");
    Error::NothingToDo { cause, remedy: "make it in the file's text" }
}

/// A value as TOML writes it after `=`.
pub fn value(data: &serde_json::Value) -> Result<Value, Error> {
    toml::Value::try_from(data).map_err(refusal)?.to_string().parse().map_err(refusal)
}

impl Editor {
    pub fn new(text: &str) -> Result<Self, Error> {
        // A text has fewer tables than bytes.
        Ok(Self { document: text.parse().map_err(refusal)?, next_position: text.len() as isize })
    }

    /// Adds rules that are given as text, to the file itself or to a variant. One takes the place of the last rule of
    /// its list if it leaves that nothing to say, so that trying values does not pile up rules.
    pub fn add(&mut self, variant: Option<&str>, rules: &str) -> Result<(), Error> {
        let rules: DocumentMut = rules.parse().map_err(refusal)?;
        for (table, list) in rules.iter() {
            for rule in list.as_array_of_tables().into_iter().flatten() {
                self.add_rule(variant, table, rule.clone())?;
            }
        }
        Ok(())
    }

    fn add_rule(&mut self, variant: Option<&str>, table: &str, mut rule: Table) -> Result<(), Error> {
        let holder = self.holder(variant)?;
        if let Some(Item::ArrayOfTables(list)) = holder.get_mut_existing(table)
            && let Some(last) = list.iter_mut().last()
            && overrules(&rule, last)
        {
            for (key, item) in rule.iter().filter(|(key, _)| *key != "where") {
                set_key(last, key, item.clone());
            }
            return Ok(());
        }
        let is_inline = holder.is_inline_table() || holder.get(table).is_some_and(Item::is_array);
        if !is_inline {
            self.put_last(&mut rule);
        }
        let empty = if is_inline { Item::from(Array::new()) } else { Item::from(ArrayOfTables::new()) };
        match as_table(self.holder(variant)?)?.entry(table).or_insert(empty) {
            Item::ArrayOfTables(list) => list.push(rule),
            Item::Value(Value::Array(list)) => list.push(rule.into_inline_table()),
            _ => return Err(refusal(format_args!("`{table}` is no list of rules"))),
        }
        Ok(())
    }

    /// Sets a key of a table such as `site`.
    pub fn set(&mut self, variant: Option<&str>, table: &str, key: &str, value: Value) -> Result<(), Error> {
        if self.holder(variant)?.get(table).is_none() {
            let new = self.new_table(variant)?;
            as_table(self.holder(variant)?)?.insert(table, new);
        }
        set_key(self.table(variant, table)?, key, value.into());
        Ok(())
    }

    pub fn add_variant(&mut self, name: &str, like: Option<&str>) -> Result<(), Error> {
        let variants = self.document.entry("variants").or_insert_with(|| {
            let mut variants = Table::new();
            variants.set_implicit(true);
            variants.into()
        });
        if variants.get(name).is_some() {
            return Err(Error::NothingToDo {
                cause: "a variant has that name already".into(),
                remedy: "choose another",
            });
        }
        let is_inline = variants.is_inline_table();
        let mut variant = Table::new();
        variant.extend(like.map(|like| ("like", like)));
        if !is_inline {
            self.put_last(&mut variant);
        }
        let variant = if is_inline { variant.into_inline_table().into() } else { variant.into() };
        self.table(None, "variants")?.insert(name, variant);
        Ok(())
    }

    /// The comment right above it goes with it.
    pub fn remove(&mut self, Address { variant, table, entry }: &Address) -> Result<(), Error> {
        let list = self.holder(variant.as_deref())?.get_mut_existing(table);
        let removed = match (list, entry) {
            (Some(Item::ArrayOfTables(list)), &Entry::Number(i)) if i < list.len() => Some(list.remove(i).into()),
            (Some(Item::Value(Value::Array(list))), &Entry::Number(i)) if i < list.len() => Some(list.remove(i).into()),
            (Some(settings), Entry::Key(key)) => as_table(settings)?.remove(key),
            _ => None,
        };
        if let Item::Table(removed) = removed.ok_or_else(|| refusal("it has no such rule"))? {
            self.keep_loose_comments(&removed);
        }
        Ok(())
    }

    /// They go above whatever came next.
    fn keep_loose_comments(&mut self, removed: &Table) {
        let (loose, _) = comments_above(removed);
        if loose.trim().is_empty() {
            return;
        }
        let loose = format!("{}\n", loose.trim_end());
        let mut later = Vec::new();
        EachTable(|table: &mut Table| later.extend(table.position().filter(|own| Some(*own) > removed.position())))
            .visit_document_mut(&mut self.document);
        let Some(next) = later.into_iter().min() else {
            let trailing = self.document.trailing().as_str().unwrap_or_default();
            return self.document.set_trailing(format!("{loose}{trailing}"));
        };
        let prepend = |table: &mut Table| {
            if table.position() == Some(next) {
                let (others, own) = comments_above(table);
                let above = format!("{loose}\n{}{own}", others.trim_start());
                table.decor_mut().set_prefix(above);
            }
        };
        EachTable(prepend).visit_document_mut(&mut self.document);
    }

    /// After all else, comments too. The lines of the other rules then stay, and with them the run.
    fn put_last(&mut self, table: &mut Table) {
        let trailing = self.document.trailing().as_str().unwrap_or_default().trim_end();
        let gap = if trailing.is_empty() { "\n" } else { "\n\n" };
        let (_, own) = comments_above(table);
        let above = format!("{trailing}{gap}{own}");
        table.decor_mut().set_prefix(above);
        table.set_position(Some(self.next_position));
        self.next_position += 1;
        self.document.set_trailing("");
    }

    fn new_table(&mut self, variant: Option<&str>) -> Result<Item, Error> {
        if self.holder(variant)?.is_inline_table() {
            return Ok(InlineTable::new().into());
        }
        let mut table = Table::new();
        self.put_last(&mut table);
        Ok(table.into())
    }

    /// The file itself, or one of its variants.
    fn holder(&mut self, variant: Option<&str>) -> Result<&mut Item, Error> {
        let root = self.document.as_item_mut();
        let Some(name) = variant else { return Ok(root) };
        let found = root.get_mut_existing("variants").and_then(|variants| variants.get_mut_existing(name));
        found.ok_or_else(|| refusal("it has no such variant"))
    }

    fn table(&mut self, variant: Option<&str>, table: &str) -> Result<&mut dyn TableLike, Error> {
        as_table(self.holder(variant)?.get_mut_existing(table).ok_or_else(|| refusal("it has no such table"))?)
    }
}

impl fmt::Display for Editor {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.document.fmt(f)
    }
}

/// `Item::get_mut` would add the key.
trait Existing {
    fn get_mut_existing(&mut self, key: &str) -> Option<&mut Item>;
}

impl Existing for Item {
    fn get_mut_existing(&mut self, key: &str) -> Option<&mut Item> {
        self.as_table_like_mut()?.get_mut(key)
    }
}

struct EachTable<Visit>(Visit);

impl<Visit: FnMut(&mut Table)> VisitMut for EachTable<Visit> {
    fn visit_table_mut(&mut self, table: &mut Table) {
        self.0(table);
        visit_table_mut(self, table);
    }
}

fn as_table(item: &mut Item) -> Result<&mut dyn TableLike, Error> {
    item.as_table_like_mut().ok_or_else(|| refusal("a table of it is something else"))
}

/// A comment after the old value stays.
fn set_key(table: &mut dyn TableLike, key: &str, mut item: Item) {
    let Some(old) = table.get_mut(key) else {
        table.insert(key, item);
        return;
    };
    if let (Some(old), Some(new)) = (old.as_value(), item.as_value_mut()) {
        *new.decor_mut() = old.decor().clone();
    }
    *old = item;
}

/// Whether a rule is about the same things as an earlier one, and sets all that that does.
fn overrules(rule: &Table, earlier: &Table) -> bool {
    let about = |own: &Table| Some(own.get("where")?.as_value()?.clone().decorated("", "").to_string());
    about(rule).is_some() && about(rule) == about(earlier) && earlier.iter().all(|(key, _)| rule.contains_key(key))
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "# Mine\nversion = 1\n\n[site]\nnorth = 3  # by compass\n\n# ---- Rooms\n\n# The shed\n[[rooms]]\n\
        where = { name = \"Shed\" }\nuse = \"unheated\"\n\n[variants.roof]\nsurfaces = [{ where = {}, u_value = 1 }]\n\n# Last\n";

    fn edited(edit: impl FnOnce(&mut Editor) -> Result<(), Error>) -> String {
        let mut editor = Editor::new(FILE).unwrap();
        edit(&mut editor).unwrap();
        editor.to_string()
    }

    #[test]
    fn a_rule_goes_after_all_that_is_there() {
        let rule = "# Hall\n[[rooms]]\nwhere = { name = \"Hall\" }\nuse = \"room\"\n";
        assert_eq!(edited(|editor| editor.add(None, rule)), format!("{FILE}\n{rule}"));
        let of_variant = rule.replace("[[rooms]]", "[[variants.roof.rooms]]");
        assert_eq!(edited(|editor| editor.add(Some("roof"), rule)), format!("{FILE}\n{of_variant}"));
    }

    #[test]
    fn a_list_on_one_line_stays_so() {
        let text = edited(|editor| editor.add(Some("roof"), "[[surfaces]]\nwhere = {}  # all\nadiabatic = true\n"));
        assert_eq!(text, FILE.replace("u_value = 1 }]", "u_value = 1 }, { where = {}, adiabatic = true }]"));
    }

    #[test]
    fn another_value_for_the_same_thing_replaces_the_first() {
        let text = edited(|editor| editor.add(None, "[[rooms]]\nwhere = { name = \"Shed\" }\nuse = \"void\"\n"));
        assert_eq!(text, FILE.replace("unheated", "void"));
        assert_eq!(edited(|editor| editor.set(None, "site", "north", 40.into())), FILE.replace("= 3 ", "= 40 "));
    }

    #[test]
    fn a_rule_takes_only_its_own_comment_with_it() {
        let address = Address { variant: None, table: "rooms".into(), entry: Entry::Number(0) };
        let rule = "# The shed\n[[rooms]]\nwhere = { name = \"Shed\" }\nuse = \"unheated\"\n\n";
        assert_eq!(edited(|editor| editor.remove(&address)), FILE.replace(rule, ""));
    }

    #[test]
    fn a_new_variant_may_have_any_name() {
        let text = edited(|editor| editor.add_variant("a.b \"c\"", Some("roof")));
        assert_eq!(text, format!("{FILE}\n[variants.'a.b \"c\"']\nlike = \"roof\"\n"));
    }
}
