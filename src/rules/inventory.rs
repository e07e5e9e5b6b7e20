//! The materials, glazing and doors of a building, with their areas.

use std::collections::BTreeMap;

use ifc_bem_algorithms::cbip::{Boundary, children};

use super::{
    build_ups::BuildUps,
    glazing::{self, Filling},
    project::openings::OpeningRules,
};
use crate::{
    Finding, FindingKind,
    input::{
        table::{Entry, Kind, Table, key},
        text::quoted,
    },
};

/// Each with its area, the largest first. It is taken from the boundaries, since the zone model drops rare build-ups.
/// Where one name has several sets of values, the set with the most area is listed.
pub fn inventory(mut builder: BuildUps, boundaries: &[Boundary], rules: &OpeningRules) -> Vec<(Entry, f64)> {
    let faceted = builder.faceted;
    let stacks = stack_areas(&mut builder, boundaries);
    let mut found = BTreeMap::<(Kind, String), Vec<(Entry, f64)>>::new();
    let mut add = |entry: &Entry, area: f64| {
        let sets = found.entry((entry.kind, key(&entry.name))).or_default();
        match sets.iter_mut().find(|(known, _)| known == entry) {
            Some((_, sum)) => *sum += area,
            None => sets.push((entry.clone(), area)),
        }
    };
    for (stack, area) in stacks {
        // Plaster on both faces of a wall counts once.
        let entries = builder.entries(stack);
        let firsts = entries.iter().enumerate().filter(|(i, own)| !entries[..*i].iter().any(|e| e.name == own.name));
        firsts.for_each(|(_, entry)| add(entry, area));
    }
    for aperture in glazing::apertures(faceted, boundaries, rules) {
        let said = rules.say_of(&aperture, &boundaries[aperture.host]);
        match Filling::of(&faceted.design, &aperture) {
            Filling::Window => add(&said.values(builder.values.glazing(aperture.product)), aperture.region.area()),
            Filling::Door => add(&said.values(builder.values.door(aperture.product)), aperture.region.area()),
            Filling::None => {}
        }
    }
    let listed = found.into_values().filter_map(|sets| {
        let area = sets.iter().map(|(_, area)| area).sum();
        let (commonest, _) = sets.into_iter().max_by(|(_, a), (_, b)| a.total_cmp(b))?;
        Some((commonest, area))
    });
    let mut listed: Vec<(Entry, f64)> = listed.collect();
    listed.sort_by_key(|(_, area)| (area * -1e4).round() as i64);
    listed
}

/// The area of each stack, without doors and windows. A partition counts once.
fn stack_areas(builder: &mut BuildUps, boundaries: &[Boundary]) -> BTreeMap<usize, f64> {
    let mut areas = BTreeMap::new();
    for (i, boundary) in boundaries.iter().enumerate() {
        let is_second = boundary.partner.is_some_and(|other| other < i) && !boundary.is_within_room();
        let is_solid = boundary.parent.is_none() && !boundary.is_virtual;
        if is_solid && !is_second && glazing::infill(builder.faceted, boundary).is_none() {
            let taken: f64 = children(boundaries, i).iter().map(|child| child.region.area()).sum();
            let stack = builder.stack(boundary, boundary.partner.is_none());
            *areas.entry(stack).or_default() += (boundary.region.area() - taken).max(0.0);
        }
    }
    areas
}

/// A warning for each row and each column of the user's table that had no effect.
pub fn unused(table: &Table, listed: impl FnOnce() -> Vec<(Entry, f64)>) -> Vec<Finding> {
    if table.rows.is_empty() {
        return Vec::new();
    }
    let path = table.path.display();
    let listed = listed();
    let known: BTreeMap<_, _> = listed.iter().map(|(entry, _)| ((entry.kind, key(&entry.name)), entry)).collect();
    let rows = table.rows.iter().filter_map(|row| {
        let (cause, remedy) = match known.get(&(row.kind, key(&row.name))) {
            None if known.contains_key(&(row.kind, key(&format!("{} (project)", row.name)))) => return None,
            None => (format!("matches no {} at any space", row.kind.name()), "spell it as `engine materials` does"),
            Some(entry) if row.given.iter().zip(entry.values).any(|(own, used)| own.is_some() && used.is_none()) => {
                ("is a layer of air, whose mass is not used".into(), "give it a conductivity too")
            }
            Some(_) => return None,
        };
        let message = format!("{path}, row {}: {} {cause}", row.number, quoted(&row.name));
        Some(Finding::warning(FindingKind::Materials, message, remedy))
    });
    let columns = table.unknown_columns.iter().map(|heading| {
        let message = format!("{path}: the numbers in the column {} are not used", quoted(heading));
        Finding::warning(FindingKind::Materials, message, "keep the headings that `engine materials` writes")
    });
    rows.chain(columns).collect()
}
