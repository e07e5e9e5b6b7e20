//! The summary as the console prints it.

use std::fmt;

use super::summary::{Changes, EnvelopeSummary, ExportSummary, Kept, Summary};

/// Everything but the warnings.
impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "model       {}, {} elements, {} repaired", self.schema, self.elements, self.repaired)?;
        if !self.faceted.is_empty() || self.spaces.is_empty() {
            writeln!(f, "faceting    {} products changed", self.faceted.len())?;
        }
        if self.spaces.is_empty() {
            // After faceting alone there is nothing else to read, so the list is given in full.
            for product in &self.faceted {
                writeln!(f, "  {:<9} {} {}", product.action, product.global_id.escape_debug(), product.class)?;
            }
        } else {
            write_spaces(self, f)?;
        }
        if let Some(rule) = self.ground_rule {
            write_boundaries(self, f)?;
            let level = self.ground_level.map(|z| format!(", at {z:.3} m")).unwrap_or_default();
            writeln!(f, "ground      {rule}{level}")?;
        }
        if let Some(export) = &self.export {
            write_export(export, f)?;
            write!(f, "{}", Brief(export))?;
        }
        Ok(())
    }
}

/// What a modeller wants to know of an export, in a few lines.
pub struct Brief<'a>(pub &'a ExportSummary);

impl fmt::Display for Brief<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let ExportSummary { zones, envelope, design_heat_load, account, .. } = self.0;
        let EnvelopeSummary { area, assumed_share, heat_loss } = envelope;
        writeln!(f, "zones       {zones}")?;
        account.write_balance(f)?;
        writeln!(
            f,
            "heat loss   {heat_loss:.1} W/K, which is {:.2} for each m2 of envelope",
            heat_loss / area.max(1e-9)
        )?;
        if let Some(load) = design_heat_load {
            writeln!(f, "heat load   {:.2} kW at {:.1} C outdoors", load.watts / 1e3, load.temperature)?;
        }
        writeln!(f, "assumed     the U-values of {:.0} % of the envelope", 100.0 * assumed_share)?;
        account.write_verdict(f)
    }
}

fn write_spaces(summary: &Summary, f: &mut fmt::Formatter) -> fmt::Result {
    let Summary { spaces, spaces_removed, lis, unclosed_spaces, gaps_closed, .. } = summary;
    let mut counts = Vec::new();
    for origin in ["drawn", "refitted", "generated"] {
        let count = spaces.iter().filter(|space| space.origin == origin).count();
        if count > 0 {
            counts.push(format!("{count} {origin}"));
        }
    }
    if *spaces_removed > 0 {
        counts.push(format!("{spaces_removed} removed"));
    }
    let area = spaces.iter().fold(0.0, |sum, space| sum + space.floor_area);
    let volume = spaces.iter().fold(0.0, |sum, space| sum + space.volume);
    writeln!(f, "spaces      {} ({}), {area:.1} m2, {volume:.1} m3", spaces.len(), counts.join(", "))?;
    writeln!(f, "quality     LIS {lis:.4} m, {} unclosed spaces, {gaps_closed} gaps closed", unclosed_spaces.len())
}

fn write_boundaries(summary: &Summary, f: &mut fmt::Formatter) -> fmt::Result {
    let total: usize = summary.boundaries.values().map(|tally| tally.count).sum();
    writeln!(f, "boundaries  {total}")?;
    for (class, tally) in &summary.boundaries {
        if tally.count > 0 {
            writeln!(f, "  {class:<9} {:>6} {:>11.2} m2", tally.count, tally.area)?;
        }
    }
    let count =
        |side: &str, kind: &str| summary.element_types.get(format!("{side}_{kind}").as_str()).copied().unwrap_or(0);
    let types = ["thermal", "shading", "opening", "air"]
        .map(|kind| format!("{kind} {}/{}", count("external", kind), count("internal", kind)));
    writeln!(f, "elements    {} (external/internal)", types.join(", "))
}

fn write_export(export: &ExportSummary, f: &mut fmt::Formatter) -> fmt::Result {
    let ExportSummary { zones, surfaces, shades, materials, constructions, assumed_materials, .. } = export;
    writeln!(f, "export      {zones} zones, {surfaces} surfaces, {shades} shades")?;
    writeln!(f, "materials   {materials} in {constructions} constructions, {assumed_materials} with assumed values")?;
    if let Some(changes) = &export.changes {
        return write!(f, "{changes}");
    }
    let ExportSummary { area_changed, opening_area_changed, .. } = export;
    writeln!(f, "simplified  area changed by {area_changed:.3} m2, of openings by {opening_area_changed:.3} m2")
}

impl fmt::Display for Changes {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { mean_move, largest_move, dropped, internal_mass, .. } = self;
        writeln!(f, "simplified  faces moved by {mean_move:.3} m on average, and {largest_move:.3} m at most")?;
        writeln!(
            f,
            "  dropped    {} boundaries, {:.1} m2; {internal_mass:.1} m2 are internal mass",
            dropped.count, dropped.area
        )?;
        if !self.merged_spaces.is_empty() {
            writeln!(f, "  merged     {} spaces into their neighbours", self.merged_spaces.len())?;
        }
        let mut figure = |name: &str, kept: Kept, unit: &str| {
            writeln!(f, "  {name:<10} {:.2} to {:.2} {unit}", kept.before, kept.after)
        };
        figure("volume", self.volume, "m3")?;
        figure("outer skin", self.envelope, "m2")?;
        figure("partitions", self.partitions, "m2")?;
        figure("glazing", self.glazing, "m2")?;
        figure("drawn U", self.mean_u, "W/(m2 K), of the opaque outer skin before any rule or soil")
    }
}
