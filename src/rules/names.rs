//! What people call the things that have a GlobalId.

use ifc_bem_algorithms::ids::{IndexSlice, SpaceId};
use rustc_hash::FxHashMap;

use crate::{
    Finding,
    api::finding::Subject,
    ifc::{
        read::{Design, Item},
        space::Space,
    },
};

/// Wholes nest no deeper than this, and a damaged file may have them in a ring.
const DEEPEST: usize = 8;
const LONGEST: usize = 80;

pub struct Names<'a> {
    design: &'a Design,
    items: FxHashMap<u64, &'a Item>,
}

/// Such as `Curtain wall` for an IfcCurtainWall.
fn noun(item: &Item) -> String {
    let class = item.class();
    let mut noun = String::new();
    let class = class.trim_start_matches("Ifc").trim_end_matches("StandardCase").trim_end_matches("ElementedCase");
    for letter in class.trim_start_matches("BuildingElement").chars() {
        match letter.is_ascii_uppercase() && !noun.is_empty() {
            true => noun.extend([' ', letter.to_ascii_lowercase()]),
            false => noun.push(letter),
        }
    }
    noun
}

fn called(noun: &str, name: Option<&str>, long_name: Option<&str>) -> String {
    let long_name = if long_name == name { None } else { long_name };
    let parts = [name, long_name].into_iter().flatten().map(str::trim);
    match parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ") {
        name if name.is_empty() => noun.into(),
        name => format!("{noun} '{}'", name.chars().take(LONGEST).collect::<String>()),
    }
}

fn short(item: &Item) -> String {
    called(&noun(item), item.name.as_deref(), item.long_name.as_deref())
}

fn on(name: String, storey: Option<&Item>) -> String {
    match storey.and_then(|storey| storey.name.as_deref()).filter(|storey| !storey.is_empty()) {
        Some(storey) => format!("{name}, {storey}"),
        None => name,
    }
}

impl<'a> Names<'a> {
    pub fn new(design: &'a Design) -> Self {
        let storeys = design.project.storeys.iter().map(|storey| &storey.item);
        Self { design, items: design.items.iter().chain(storeys).map(|item| (item.id, item)).collect() }
    }

    /// Such as `Wall 'Exterior 300', Level 2`.
    pub fn item(&self, item: &Item) -> String {
        on(short(item), self.storey(item))
    }

    pub fn storey(&self, item: &Item) -> Option<&'a Item> {
        let parent = |item: &Item| self.items.get(&item.parent?).copied();
        let mut wholes = std::iter::successors(parent(item), |item| parent(item)).take(DEEPEST);
        wholes.find(|whole| whole.kind == "IFCBUILDINGSTOREY")
    }

    fn space(&self, space: &Space) -> String {
        let storey = space.storey.map(|storey| &self.design.project.storeys[storey].item);
        on(called("Space", space.name.as_deref(), space.long_name.as_deref()), storey)
    }
}

/// Gives each finding the names of what it is about.
pub fn name(design: &Design, spaces: &IndexSlice<SpaceId, [Space]>, findings: &mut [Finding]) {
    if findings.iter().all(|finding| finding.global_ids.is_empty()) {
        return;
    }
    let names = Names::new(design);
    let storeys = design.project.storeys.iter().map(|storey| &storey.item);
    // Backwards, so that the first of a repeated GlobalId stays.
    let items: FxHashMap<&str, &Item> =
        design.items.iter().chain(storeys).rev().map(|item| (&item.global_id[..], item)).collect();
    let spaces: FxHashMap<&str, &Space> = spaces.iter().rev().map(|space| (&space.global_id[..], space)).collect();
    for finding in findings {
        let subject = |id: &String| {
            let of_space = spaces.get(&id[..]).map(|space| names.space(space));
            let name = of_space.or_else(|| items.get(&id[..]).map(|item| names.item(item)))?;
            Some(Subject { global_id: id.clone(), name })
        };
        finding.subjects = finding.global_ids.iter().filter_map(subject).collect();
        let own = finding.global_ids.iter().filter_map(|id| items.get(&id[..]));
        // A label with no name is the start of that of any later record, such as #12 of #123.
        let named = own.filter(|item| item.name.is_some());
        finding.reworded =
            Some(named.fold(finding.message.clone(), |text, item| text.replace(&item.label(), &short(item))));
    }
}
