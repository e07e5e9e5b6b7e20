//! The outer doors of the file, and how much of them the model has.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{
    audit::panes::{self, Pane, Setting},
    building::{Class, Element, Form},
    geometry::ring,
    ids::ProductId,
};

use super::{
    Audit,
    glazing::{FACING, WHOLE_ENOUGH},
};
use crate::{
    Balance, Doubt, Finding, FindingKind, Stake,
    api::finding::rounded,
    rules::glazing::{self, Filling},
    stages::energy::Condition,
};

impl Audit<'_> {
    pub(super) fn doors(&self) -> (Balance, Vec<Doubt>) {
        let design = &self.books.bounded.faceted.design;
        let doors = self.door_panes();
        let mut exported = BTreeMap::<ProductId, f64>::new();
        for surface in self.books.surfaces.iter().filter(|surface| surface.condition == Condition::Outdoors) {
            for door in surface.openings.iter().filter(|opening| glazing::is_door(&design.items[opening.product])) {
                if doors.get(&door.product).is_none_or(|own| own.normal.dot(&surface.basis.normal).abs() > FACING) {
                    *exported.entry(door.product).or_default() += ring::area(&door.outline);
                }
            }
        }
        let mut balance = Balance { exported: rounded(exported.values().sum()), ..Balance::default() };
        let mut doubts = Vec::new();
        let openings = self.outer_openings(|filling| filling != Filling::None);
        for (product, door) in doors {
            let kept = exported.remove(&product).unwrap_or(0.0);
            if kept >= WHOLE_ENOUGH * door.area {
                balance.in_file += door.area;
            } else if !openings.hold(&door) && self.leads_outside(&door) {
                balance.in_file += door.area;
                balance.left_out += door.area - kept;
                doubts.push(self.door_doubt(product, &door, door.area - kept));
            } else {
                balance.in_file += kept;
            }
        }
        // The doors of curtain walls.
        balance.in_file = rounded(balance.in_file + exported.values().sum::<f64>());
        balance.left_out = rounded(balance.left_out);
        (balance, doubts)
    }

    /// The largest opening of each door, or its body if it is in none.
    fn door_panes(&self) -> BTreeMap<ProductId, Pane> {
        let faceted = self.books.bounded.faceted;
        let mut doors = BTreeMap::<ProductId, Pane>::new();
        for opening in &faceted.building.openings {
            if let Some(door) = opening.filler.filter(|&product| glazing::is_door(&faceted.design.items[product]))
                && let Some(mouth) = opening.mouth
                && doors.get(&door).is_none_or(|known| known.area < mouth.area)
            {
                doors.insert(door, Pane::from(mouth));
            }
        }
        let is_door = |element: &&Element| element.form == Form::Sheet && element.class == Class::Door;
        let sheets: Vec<&Element> = faceted.building.elements.iter().filter(is_door).collect();
        for (sheet, panes) in sheets.iter().zip(panes::of_sheets(&sheets)) {
            doors.extend(Pane::joined(&panes).map(|pane| (sheet.container, pane)));
        }
        doors
    }

    /// A gate has no zone behind it.
    fn leads_outside(&self, door: &Pane) -> bool {
        let is_in_zone = door.sides().map(|point| self.auditor.zone_at(point).is_some());
        is_in_zone[0] != is_in_zone[1] && self.auditor.setting(door, false) == Setting::Outer
    }

    fn door_doubt(&self, product: ProductId, door: &Pane, area: f64) -> Doubt {
        let design = &self.books.bounded.faceted.design;
        let item = &design.items[product];
        let message = format!("{area:.1} m2 of {} lead outside, and are not in the model", item.label());
        let remedy = "see in the report what lies behind it, and check the ground";
        let finding = Finding::warning(FindingKind::LeftOutDoor, message, remedy).about([&item.global_id]);
        let doubt = Doubt::of_envelope(finding.at(door.centre + design.origin), area);
        let glazing = rounded(area * glazing::glazed_share(design, product));
        Doubt { at_stake: Stake { glazing, ..doubt.at_stake }, ..doubt }
    }
}
