//! The blinds of an IDF, and its windows that open.

use std::fmt::{self, Write};

use crate::{
    output::export::{
        names::opening_name,
        summer::{CONTROL, Shaded, airing_fields, all_blinds, opened, shade_fields, shaded},
        text::Number,
    },
    stages::energy::{EnergyModel, Zone},
};

pub fn materials(out: &mut String, model: &EnergyModel) -> fmt::Result {
    for blinds in all_blinds(model) {
        writeln!(out, "WindowMaterial:Shade, {},\n  {};\n", blinds.name(), shade_fields(blinds))?;
    }
    Ok(())
}

/// `name` is the zone's, and `surfaces` are the names of all surfaces.
pub fn zone(out: &mut String, model: &EnergyModel, zone: &Zone, name: &str, surfaces: &[String]) -> fmt::Result {
    for (Shaded { blinds, windows }, i) in shaded(model, zone).into_iter().zip(1..) {
        writeln!(out, "WindowShadingControl, {name} blinds {i}, {name}, {i}, ExteriorShade, ,")?;
        writeln!(out, "  {CONTROL}, , {}, No, No,", Number(zone.warm()))?;
        write!(out, "  {}, , , {}, , Sequential", blinds.name(), Number(blinds.above))?;
        for window in windows {
            write!(out, ",\n  {}", opening_name(&surfaces[window.host.index()], window.opening, window.position))?;
        }
        out.write_str(";\n\n")?;
    }
    for (window, i) in opened(model, zone).zip(1..) {
        writeln!(out, "ZoneVentilation:WindandStackOpenArea, {name} airing {i}, {name},")?;
        writeln!(out, "  {};\n", airing_fields(window, zone, "Always"))?;
    }
    Ok(())
}
