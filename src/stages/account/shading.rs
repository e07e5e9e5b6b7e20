//! What casts shade in the file, and how much of that the model has.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{cbip::screens::Omitted, geometry::ring};

use super::{Audit, and_others};
use crate::{Balance, Doubt, Finding, FindingKind, api::finding::rounded};

impl Audit<'_> {
    /// With one doubt for each type of what is left out.
    pub(super) fn shading(&self) -> (Balance, Vec<Doubt>) {
        let design = &self.books.bounded.faceted.design;
        let screening = self.books.screening;
        let drawn: f64 = screening.shades.iter().map(|shade| shade.region.area()).sum();
        let left_out: f64 = screening.omitted.iter().map(|own| own.hidden).sum();
        let exported = self.books.shades.iter().map(|shade| ring::vector_area(&shade.points).norm()).sum();
        let balance =
            Balance { in_file: rounded(drawn + left_out), exported: rounded(exported), left_out: rounded(left_out) };

        let mut by_type = BTreeMap::<_, Vec<&Omitted>>::new();
        for omitted in &screening.omitted {
            let item = &design.items[omitted.product];
            by_type.entry((&item.kind, design.materials.type_name(item))).or_default().push(omitted);
        }
        (balance, by_type.into_values().map(|alike| self.shade_doubt(alike)).collect())
    }

    fn shade_doubt(&self, mut alike: Vec<&Omitted>) -> Doubt {
        let design = &self.books.bounded.faceted.design;
        alike.sort_by_key(|own| &design.items[own.product].global_id);
        let area = alike.iter().map(|own| own.hidden).sum();
        alike.dedup_by_key(|own| own.product);
        let message = format!(
            "{} is a shutter or too fine to simulate, and is left out{}: they hide {area:.1} m2 of glass",
            design.items[alike[0].product].label(),
            and_others(alike.len())
        );
        let remedy = "none, if it is drawn back by day; else lower the solar gain of that glass in the project file";
        let finding = Finding::warning(FindingKind::LeftOutShade, message, remedy);
        let finding = finding.about(alike.iter().map(|own| &design.items[own.product].global_id));
        Doubt::of_glazing(finding.at(alike[0].position + design.origin), area)
    }
}
