//! Whether a name or a value fits the layer that it is given for.

use ifc_bem_algorithms::building::Class;

use crate::{ifc::read::Ply, input::vocabulary::Substance};

/// In a thicker layer, a finish that is named beside something else is only the face of that.
const THICKEST_FINISH: f64 = 0.05;
/// No common insulation conducts less, in W/(m K). A U-value that needs less of bare masonry is a mistake.
const BEST_INSULATION: f64 = 0.02;
/// Nothing without insulation resists more, in m2 K/W. Revit gets such figures by taking a cavity for still air.
const MOST_WHEN_BARE: f64 = 12.0;
/// No glazing has a lower U-value, in W/(m2 K). Such a figure is in other units.
const BEST_GLAZING: f64 = 0.4;

/// What a layer is made of; nothing if its name says nothing, or what cannot be so thick.
pub fn substance(ply: &Ply, class: Class, crossed: f64) -> Option<Substance> {
    let thickness = ply.thickness.unwrap_or(crossed);
    let named = ply.substance?;
    if named.is_finish() && thickness > THICKEST_FINISH && ply.backing.is_some() {
        return ply.backing;
    }
    let is_bar = matches!(class, Class::Column | Class::Beam);
    let thickest = match named {
        Substance::Coating => 0.005,
        Substance::Membrane => 0.06,
        // A profiled deck.
        Substance::Metal if !is_bar => 0.1,
        // A dry partition is often drawn as one layer.
        Substance::Plaster => 0.16,
        _ => f64::INFINITY,
    };
    (thickness <= thickest).then_some(named)
}

fn is_mineral(substance: Substance) -> bool {
    use Substance::*;
    matches!(substance, LightConcrete | Masonry | Plaster | Concrete | Stone | Soil)
}

/// The ranges are wide, since a name says little.
pub fn can_conduct(substance: Option<Substance>, conductivity: f64) -> bool {
    match substance {
        Some(Substance::Insulation) => conductivity <= 0.5,
        Some(own) if is_mineral(own) => (BEST_INSULATION..=10.0).contains(&conductivity),
        _ => true,
    }
}

pub fn can_glaze(u_value: f64) -> bool {
    u_value >= BEST_GLAZING
}

/// Whether layers, each a substance and a thickness, can have a resistance. Designers give a plain wall the U-value of
/// the insulated one that it stands for, so only what no insulation of its thickness could do is refused.
pub fn can_resist(layers: impl Iterator<Item = (Option<Substance>, f64)>, resistance: f64) -> bool {
    let mut has_mineral = false;
    let mut whole = 0.0;
    for (substance, thickness) in layers {
        match substance {
            Some(own) if is_mineral(own) => has_mineral = true,
            None | Some(Substance::Insulation | Substance::PartInsulation | Substance::Sandwich) => return true,
            // Its bays may be filled.
            Some(Substance::Studs) => return true,
            Some(_) => {}
        }
        whole += thickness;
    }
    !has_mineral || whole / resistance >= BEST_INSULATION && resistance <= MOST_WHEN_BARE
}
