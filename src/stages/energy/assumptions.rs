//! Warnings of the envelope's thermal values, where they are likely to be far out.

use std::collections::BTreeMap;

use ifc_bem_algorithms::geometry::{max_by, ring};

use super::{books::Item, fabric::Role};
use crate::{Finding, FindingKind, ifc::read::Design, input::text::quoted, rules::library::Library};

/// A thinner layer is a finish or a membrane, and changes no U-value much, whatever it is.
const THINNEST: f64 = 0.02;

/// One for each material of some items whose name is not understood, the largest first.
pub fn unknown_materials<'a>(
    design: &Design,
    items: impl Iterator<Item = Item<'a>>,
    library: &Library,
) -> Vec<Finding> {
    let mut users = BTreeMap::<&str, Vec<Item>>::new();
    for item in items {
        let unknown = library.layers(item.construction).filter(|layer| layer.is_unknown && layer.thickness >= THINNEST);
        let mut names: Vec<&str> = unknown.map(|layer| layer.name.as_str()).collect();
        names.sort_unstable();
        names.dedup();
        for name in names {
            users.entry(name).or_default().push(item);
        }
    }
    let finding = |(name, items): (&str, Vec<Item>)| {
        let what = format!(
            "have the material {}, which is not understood and is taken to be masonry or concrete",
            quoted(name)
        );
        let remedy = "give its conductivity in the table that `engine materials` writes";
        about(design, &items, FindingKind::UnknownMaterial, &what, remedy)
    };
    largest_first(users.into_iter().filter_map(finding).collect())
}

/// One for the bare surfaces of each role, the largest first.
pub fn bare<'a>(design: &Design, items: impl Iterator<Item = Item<'a>>) -> Vec<Finding> {
    let mut of_role = BTreeMap::<Role, Vec<Item>>::new();
    for item in items {
        of_role.entry(Role::of(item.surface)).or_default().push(item);
    }
    let finding = |(role, items): (Role, Vec<Item>)| {
        let beyond = if matches!(role, Role::Partition | Role::InnerFloor) { " to unheated rooms" } else { "" };
        let what = format!("are {}s{beyond} with no insulation and no given value", role.name());
        let remedy = "give their U-value, or name the building's period with --typical";
        about(design, &items, FindingKind::Bare, &what, remedy)
    };
    largest_first(of_role.into_iter().filter_map(finding).collect())
}

fn largest_first(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by(|a, b| b.size.unwrap_or_default().total_cmp(&a.size.unwrap_or_default()));
    findings
}

/// With their area and what they lose, at the largest.
fn about(design: &Design, items: &[Item], kind: FindingKind, what: &str, remedy: &'static str) -> Option<Finding> {
    let area: f64 = items.iter().map(|item| item.area).sum();
    let loss: f64 = items.iter().map(|item| item.loss).sum();
    let largest = max_by(items, |item| (item.area * 1e4).round())?.surface;
    let message = format!("{area:.1} m2 of the envelope {what}; they lose {loss:.1} W/K");
    let finding = Finding::warning(kind, message, remedy);
    let finding = finding.about(largest.product.map(|product| &design.items[product].global_id));
    Some(finding.at(largest.basis.lift(ring::mean(&largest.outline)) + design.origin).sized(loss, "W/K"))
}
