//! The outer glass of the file, and how much of it the model has.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{
    audit::panes::{self, Pane, Setting},
    building::{Class, Element, Form, HEADROOM, Mouth, Shape},
    geometry::{Bounds, Convex, V3, max_by, ring},
    ids::ProductId,
};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Audit, and_others, remedies};
use crate::{
    Decision, Doubt, Finding, FindingKind, GlazingAccount,
    api::finding::rounded,
    ifc::guid::whole_steps,
    rules::{
        glass::BALCONY_DOOR,
        glazing::{self, Filling},
    },
    stages::energy::Condition,
};

/// A window's frame may lap into its wall. It is exported if this share of it is.
pub const WHOLE_ENOUGH: f64 = 0.6;
/// The cosine between a window and a surface that can stand for it.
pub const FACING: f64 = 0.7;

pub struct Glazing {
    pub account: GlazingAccount,
    pub guesses: Vec<Doubt>,
    pub strays: Vec<Stray>,
}

/// Outer glass that no zone has.
pub struct Stray {
    pub pane: Pane,
    pub is_free_standing: bool,
    /// None if the project file has settled it.
    pub doubt: Option<Doubt>,
}

/// The outer glass of one window or curtain wall.
struct Entry {
    product: ProductId,
    in_file: f64,
    left_out: f64,
    /// The largest part that is left out.
    lost: Option<(Pane, Setting)>,
}

/// A piece of a window in the model.
struct Exported {
    centre: V3,
    normal: V3,
    area: f64,
}

impl Audit<'_> {
    pub(super) fn glazing(&self) -> Glazing {
        let exported = self.exported(Filling::Window);
        let (windows, sheets) = rayon::join(|| self.windows(&exported), || self.sheets());
        let entries = || windows.iter().chain(&sheets);
        let items = &self.books.bounded.faceted.design.items;
        let of_doors = exported.iter().filter(|(product, _)| glazing::is_door(&items[**product]));
        let in_doors: f64 = of_doors.flat_map(|(_, pieces)| pieces).map(|piece| piece.area).sum();
        let account = GlazingAccount {
            in_file: rounded(in_doors + entries().map(|entry| entry.in_file).sum::<f64>()),
            exported: rounded(exported.values().flatten().map(|piece| piece.area).sum()),
            left_out: rounded(entries().map(|entry| entry.left_out).sum()),
        };
        let stray = |entry: &Entry| {
            let (pane, setting) = entry.lost?;
            Some(Stray { pane, is_free_standing: setting == Setting::FreeStanding, doubt: self.glazing_doubt(entry) })
        };
        let mut guesses = self.guessed_glass(&exported, Filling::Window);
        guesses.extend(self.guessed_glass(&self.exported(Filling::Door), Filling::Door));
        Glazing { account, guesses, strays: entries().filter_map(stray).collect() }
    }

    /// The outer doors or windows of the model.
    fn exported(&self, filling: Filling) -> BTreeMap<ProductId, Vec<Exported>> {
        let mut exported = BTreeMap::<ProductId, Vec<Exported>>::new();
        for surface in self.books.surfaces.iter().filter(|surface| surface.condition == Condition::Outdoors) {
            for opening in surface.openings.iter().filter(|opening| opening.filling == filling) {
                let centre = surface.basis.lift(ring::mean(&opening.outline));
                let piece = Exported { centre, normal: surface.basis.normal, area: ring::area(&opening.outline) };
                exported.entry(opening.product).or_default().push(piece);
            }
        }
        exported
    }

    /// One doubt for each rule that made outer glass, or an opaque door, on thin evidence.
    fn guessed_glass(&self, exported: &BTreeMap<ProductId, Vec<Exported>>, filling: Filling) -> Vec<Doubt> {
        let design = &self.books.bounded.faceted.design;
        let is_glass = filling == Filling::Window;
        let mut by_rule = BTreeMap::<&str, Vec<&(ProductId, Decision)>>::new();
        for guess @ (product, decision) in &design.decisions {
            if decision.is_doubtful
                && !self.books.chosen_glazing.contains(product)
                && exported.contains_key(product)
                && is_glass == (glazing::glazed_share(design, *product) > 0.0)
            {
                by_rule.entry(decision.rule).or_default().push(guess);
            }
        }
        let doubt = |guesses: Vec<&(ProductId, Decision)>| {
            let whole: f64 = guesses.iter().flat_map(|(product, _)| &exported[product]).map(|piece| piece.area).sum();
            let (area, other_share) = if is_glass { (whole, 0.0) } else { (BALCONY_DOOR * whole, BALCONY_DOOR) };
            let (first, Decision { name, rule, evidence, .. }) = guesses[0];
            let message = format!("{name} {rule} ({evidence}){}: {area:.1} m2 of glass", and_others(guesses.len()));
            let finding =
                Finding::warning(FindingKind::GuessedGlass, message, "say how much of it is glass in the project file");
            let finding = finding.about(guesses.iter().map(|(_, decision)| &decision.global_id));
            let cause = format!("{is_glass} {rule}");
            let rule = remedies::glazed(&finding.global_ids, other_share);
            let label = if is_glass { "It is opaque, as cladding or a solid door" } else { "It is a glazed door" };
            Doubt::of_glazing(finding.at(exported[first][0].centre + design.origin), area)
                .because(cause)
                .offering(label, rule)
        };
        by_rule.into_values().map(doubt).collect()
    }

    /// Those that fill openings.
    fn windows(&self, exported: &BTreeMap<ProductId, Vec<Exported>>) -> Vec<Entry> {
        let faceted = self.books.bounded.faceted;
        let mut mouths = BTreeMap::<ProductId, Vec<Mouth>>::new();
        for opening in &faceted.building.openings {
            if let Some(window) = opening.filler.filter(|&product| !glazing::is_door(&faceted.design.items[product])) {
                mouths.entry(window).or_default().extend(opening.mouth);
            }
        }
        let windows = self.outer_openings(|filling| filling == Filling::Window);
        let entry = |(product, mouths): (ProductId, Vec<Mouth>)| {
            let pane = self.window_pane(product, &mouths)?;
            let pieces = exported.get(&product).into_iter().flatten();
            let faces_right = |piece: &&Exported| mouths.iter().any(|own| own.normal.dot(&piece.normal).abs() > FACING);
            let kept: f64 = pieces.filter(faces_right).map(|piece| piece.area).sum();
            if kept >= WHOLE_ENOUGH * pane.area {
                return Some(Entry { product, in_file: pane.area, left_out: 0.0, lost: None });
            }
            // An inner window may have a strip in the open, and the model has the other of one that is drawn twice.
            let setting = self.auditor.setting(&pane, false);
            if setting == Setting::Inner || kept < pane.area / 10.0 && windows.hold(&pane) {
                return Some(Entry { product, in_file: kept, left_out: 0.0, lost: None });
            }
            Some(Entry { product, in_file: pane.area, left_out: pane.area - kept, lost: Some((pane, setting)) })
        };
        mouths.into_par_iter().filter_map(entry).collect()
    }

    /// Its body, or its opening if it has none.
    fn window_pane(&self, product: ProductId, mouths: &[Mouth]) -> Option<Pane> {
        let mouth = max_by(mouths, |mouth| (mouth.area * 1e4).round())?;
        let in_wall = Pane::from(*mouth);
        let points: Vec<V3> = self.books.bodies.get(&product).into_iter().flatten().flat_map(Shape::points).collect();
        Some(if points.is_empty() { in_wall } else { Pane { area: panes::window_area(&points, mouth), ..in_wall } })
    }

    /// Curtain walls, glazed roofs, and windows that lie in no wall.
    fn sheets(&self) -> Vec<Entry> {
        let faceted = self.books.bounded.faceted;
        let is_glass = |element: &&Element| {
            (element.form == Form::Sheet || element.class == Class::CurtainWall)
                && element.class != Class::Door
                && !glazing::is_opaque(&faceted.design, element.container)
        };
        let mut sheets: Vec<&Element> = faceted.building.elements.iter().filter(is_glass).collect();
        // One that is drawn twice counts once.
        let mut places = FxHashSet::default();
        sheets.retain(|sheet| {
            let Bounds { low, high } = sheet.bounds();
            places.insert(
                [low, high, sheet.cells.first().map_or(low, Convex::centre)].map(|at| (at * 100.0).map(whole_steps)),
            )
        });
        if sheets.is_empty() {
            return Vec::new();
        }
        let openings = self.outer_openings(|filling| filling != Filling::None);
        let entry = |(sheet, panes): (&&Element, Vec<Pane>)| {
            let mut entry = Entry { product: sheet.container, in_file: 0.0, left_out: 0.0, lost: None };
            for pane in panes {
                if openings.stand_for(&pane) {
                    entry.in_file += pane.area;
                    continue;
                }
                // A screen or a balustrade of glass may stand free. A window is not meant to.
                let setting = self.auditor.setting(&pane, true);
                if setting == Setting::Outer || setting == Setting::FreeStanding && sheet.class == Class::Window {
                    entry.in_file += pane.area;
                    entry.left_out += pane.area;
                    entry.lost = max_by(entry.lost.into_iter().chain([(pane, setting)]), |(pane, _)| pane.area);
                }
            }
            entry
        };
        sheets.par_iter().zip(panes::of_sheets(&sheets)).map(entry).collect()
    }

    fn glazing_doubt(&self, entry: &Entry) -> Option<Doubt> {
        if self.books.chosen_glazing.contains(&entry.product) {
            return None;
        }
        let (pane, setting) = entry.lost?;
        let design = &self.books.bounded.faceted.design;
        let item = &design.items[entry.product];
        let finding = if setting == Setting::FreeStanding {
            let message =
                format!("{} has no zone on either side: the room behind it is open to the outside", item.label());
            Finding::warning(
                FindingKind::LeftOutGlazing,
                message,
                "add that room's missing roof or wall, or draw its space",
            )
        } else {
            let message =
                format!("{:.1} m2 of {} face the weather, and are not in the model", entry.left_out, item.label());
            Finding::warning(
                FindingKind::LeftOutGlazing,
                message,
                "say whether a room lies behind it, and check the level of the ground",
            )
        };
        let doubt = Doubt::of_glazing(finding.about([&item.global_id]).at(pane.centre + design.origin), entry.left_out);
        // The windows of one class in one storey are mostly lost for one reason.
        let cause = format!("{} {}", item.kind, self.storey_id(pane.centre.z));
        let behind = self.floored_side(&pane).map(|point| remedies::room_at(point + design.origin, "room"));
        let doubt = doubt.because(cause).offering("A heated room lies behind it", behind.unwrap_or_default());
        Some(doubt.offering(
            "It is a screen, or no part of the building",
            remedies::treat_as(std::slice::from_ref(&item.global_id), "ignored"),
        ))
    }

    /// A point beside a pane that is in no zone, and has a floor under it and a cover over it.
    fn floored_side(&self, pane: &Pane) -> Option<V3> {
        let sight = self.auditor.sight;
        let is_roomlike = |&point: &V3| {
            self.auditor.zone_at(point).is_none()
                && sight.is_stopped_within(point, -V3::z(), 2.0 * HEADROOM)
                && !sight.escapes(point, V3::z())
        };
        pane.sides().into_iter().find(is_roomlike)
    }
}
