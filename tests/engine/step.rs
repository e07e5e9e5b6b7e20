//! A reader of STEP that shares nothing with the engine's. It wants one record on each line.

use std::collections::{BTreeMap, BTreeSet};

pub struct Record {
    pub id: String,
    pub kind: String,
    pub arguments: Vec<String>,
}

pub struct Step(BTreeMap<String, Record>);

/// The items of a list in brackets.
pub fn items(list: &str) -> Vec<String> {
    let (mut items, mut depth, mut quoted) = (vec![String::new()], 0, false);
    for c in list[1..list.len() - 1].chars() {
        quoted ^= c == '\'';
        depth += if quoted { 0 } else { i32::from(c == '(') - i32::from(c == ')') };
        match c {
            ',' if !quoted && depth == 0 => items.push(String::new()),
            _ => items.last_mut().unwrap().push(c),
        }
    }
    items.retain(|item| !item.is_empty());
    items
}

impl Record {
    pub fn line(&self) -> String {
        format!("{}={}({});", self.id, self.kind, self.arguments.join(","))
    }

    /// The file with one argument of this record changed.
    pub fn set(&self, text: &str, index: usize, value: &str) -> String {
        let mut arguments = self.arguments.clone();
        arguments[index] = value.into();
        crate::support::edited(
            text,
            &self.line(),
            &Self { id: self.id.clone(), kind: self.kind.clone(), arguments }.line(),
        )
    }
}

impl Step {
    pub fn new(text: &str) -> Self {
        let mut records = BTreeMap::new();
        for line in text.lines().filter(|line| line.starts_with('#')) {
            let (id, rest) = line.trim_end_matches(';').split_once('=').unwrap();
            let (kind, arguments) = rest.split_at(rest.find('(').unwrap());
            let record = Record { id: id.into(), kind: kind.into(), arguments: items(arguments) };
            assert!(records.insert(id.to_owned(), record).is_none(), "{id} is there twice");
        }
        Self(records)
    }

    pub fn get(&self, id: &str) -> &Record {
        self.0.get(id).unwrap_or_else(|| panic!("{id} is not there"))
    }

    pub fn all(&self, kind: &str) -> Vec<&Record> {
        self.0.values().filter(|record| record.kind == kind).collect()
    }

    pub fn rooted(&self, global_id: &str) -> &Record {
        let quoted = format!("'{global_id}'");
        self.0.values().find(|record| record.arguments.first() == Some(&quoted)).unwrap()
    }

    /// Follows an argument at each step; of a list, the first item.
    pub fn follow<'a>(&'a self, record: &'a Record, path: &[usize]) -> &'a Record {
        path.iter().fold(record, |record, &index| match &record.arguments[index] {
            list if list.starts_with('(') => self.get(&items(list)[0]),
            id => self.get(id),
        })
    }

    /// Of a point or a direction.
    pub fn coordinates(record: &Record) -> Vec<f64> {
        items(&record.arguments[0]).iter().map(|x| x.parse().unwrap()).collect()
    }

    pub fn polyline(&self, record: &Record) -> Vec<Vec<f64>> {
        items(&record.arguments[0]).iter().map(|id| Self::coordinates(self.get(id))).collect()
    }

    /// Of a boundary, in the file's units.
    pub fn area(&self, boundary: &Record) -> f64 {
        let surface = self.follow(boundary, &[6, 0]);
        let area = |id: &String| {
            let points = self.polyline(self.get(id));
            assert_eq!(points.first(), points.last());
            points.windows(2).map(|pair| pair[0][0] * pair[1][1] - pair[0][1] * pair[1][0]).sum::<f64>().abs() / 2.0
        };
        area(&surface.arguments[1]) - items(&surface.arguments[2]).iter().map(area).sum::<f64>()
    }

    /// No dangling reference, no empty relation and no GlobalId twice.
    pub fn assert_whole(&self) {
        let mut global_ids = BTreeSet::new();
        for record in self.0.values() {
            let unquoted = record.arguments.iter().filter(|text| !text.contains('\''));
            let words = unquoted.flat_map(|text| text.split(['(', ')', ',']));
            words.filter(|word| word.starts_with('#')).for_each(|id| _ = self.get(id));
            assert!(
                !(record.kind.starts_with("IFCREL") && record.arguments.contains(&"()".into())),
                "{}",
                record.line()
            );
            let global_id = record.arguments.first().filter(|first| first.len() == 24 && first.starts_with('\''));
            assert!(global_id.is_none_or(|id| global_ids.insert(id)), "{}", record.line());
        }
    }
}
