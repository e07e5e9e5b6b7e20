//! What a run has to tell the modeller.

use ifc_bem_algorithms::{
    building::{Building, Drawn, Fabric, Role},
    cbip::{Boundary, Side},
    geometry::{Bounds, V3, max_by},
};
use rayon::prelude::*;

use super::{Analysis, Enclosure};
use crate::{
    Finding, Severity,
    ifc::read::{Design, unreadable},
};

/// A space this far from all fabric touches none.
const REACH: f64 = 0.35;

/// The middle of a product, in project coordinates.
pub fn centre(design: &Design, product: usize) -> V3 {
    let bounds = Bounds::of(design.products[product].shapes.iter().flat_map(|shape| shape.points()));
    design.origin + if bounds.is_empty() { design.items[product].placement.origin } else { bounds.centre() }
}

/// Shapes that were lost, or had holes.
pub fn shapes(design: &Design, building: &Building) -> Vec<Finding> {
    let lost = building
        .faults
        .iter()
        .map(|(product, fault)| unreadable(&design.items[*product], fault, design.origin).at(centre(design, *product)));
    let open = building
        .repairs
        .iter()
        .filter(|(product, repairs)| repairs.open_length > 0.0 && design.products[*product].role != Role::Site);
    let open = open.map(|(product, repairs)| {
        let (item, length) = (&design.items[*product], repairs.open_length);
        let message = format!("{} is an open shell, with {length:.3} m of free edges; it was closed", item.label());
        let finding = Finding::warning("open-shell", message, "redraw it as a closed solid");
        finding.about([&item.global_id]).at(centre(design, *product)).sized(length, "m")
    });
    lost.chain(open).collect()
}

fn about_space(analysis: &Analysis, space: &Drawn, kind: &'static str, what: &str, remedy: &'static str) -> Finding {
    let item = &analysis.design.items[space.product];
    let finding = Finding::warning(kind, format!("{} {what}", item.label()), remedy).about([&item.global_id]);
    finding.at(space.shell.bounds().centre() + analysis.design.origin).sized(space.shell.volume(), "m3")
}

pub fn isolated(analysis: &Analysis, spaces: &[Drawn], fabric: &Fabric) -> Vec<Finding> {
    let touches = |space: &Drawn| {
        space.cells.iter().any(|cell| {
            let is_apart = |other: &ifc_bem_algorithms::geometry::Convex| {
                [(cell, other), (other, cell)]
                    .iter()
                    .any(|(a, b)| a.faces.iter().any(|face| b.span(&face.plane).0 > REACH))
            };
            fabric.near(cell.points(), REACH).any(|part| !is_apart(&part.cell))
        })
    };
    let finding = |space: &Drawn| {
        about_space(analysis, space, "isolated-space", "touches no fabric", "move it into its room, or delete it")
    };
    spaces.par_iter().filter(|space| !touches(space)).map(finding).collect()
}

pub fn homeless(analysis: &Analysis, space: &Drawn, is_kept: bool) -> Finding {
    let what = match is_kept {
        true => "lies in no enclosed room, or only where other spaces do, and keeps its shape",
        false => "lies in no enclosed room, and is dropped with no successor",
    };
    about_space(analysis, space, "unenclosed-space", what, "close the fabric round it, or keep the drawn spaces")
}

pub fn leaks(analysis: &Analysis, enclosure: &Enclosure) -> Vec<Finding> {
    let finding = |leak: &ifc_bem_algorithms::asg::Leak| {
        let beyond = match leak.beyond.map(|cavity| &enclosure.air.cavities[cavity]) {
            None => "the outside",
            Some(cavity) if cavity.is_room => "another room",
            Some(cavity) if cavity.is_sealed => "a void",
            Some(_) => "a void that is open to the outside",
        };
        let largest = max_by(&leak.polygons, |polygon| polygon.area());
        let rim = largest
            .into_iter()
            .flat_map(|polygon| ifc_bem_algorithms::geometry::ring::edges(&polygon.points))
            .map(|(a, b)| (a + b) / 2.0);
        let beside =
            rim.flat_map(|point| enclosure.fabric.elements_at(point, 0.02)).map(|element| analysis.element_id(element));
        let message =
            format!("a leak of {:.3} m2, {:.3} m wide, from a room to {beyond} was closed", leak.area, leak.width);
        let finding = Finding::warning("leak", message, "close the hole, model it as an opening, or raise --tolerance");
        finding.about(beside).at(leak.position + analysis.design.origin).sized(leak.area, "m2")
    };
    enclosure.air.leaks.par_iter().map(finding).collect()
}

/// Spaces that are open to the outside, and those that their boundaries do not close.
pub fn boundaries(analysis: &Analysis) -> Vec<Finding> {
    let of_space = |own: &[Boundary]| {
        let mut findings = Vec::new();
        let (space, origin) = (&analysis.spaces[own[0].on.space], analysis.design.origin);
        let open = || own.iter().filter(|b| b.product.is_none() && matches!(b.side, Side::External | Side::Earth));
        if let Some(largest) = max_by(open(), |b| b.region.area()) {
            let area: f64 = open().map(|b| b.region.area()).sum();
            let message = format!(
                "space \"{}\" is open to the outside over {area:.3} m2, which has virtual boundaries",
                space.title()
            );
            let finding = Finding::warning(
                "open-space",
                message,
                "add the missing wall, slab or roof, unless the space is meant to be open",
            );
            findings.push(
                finding
                    .about([&space.global_id])
                    .at(largest.basis.lift(largest.region.centre()) + origin)
                    .sized(area, "m2"),
            );
        }
        let (covered, area): (f64, f64) =
            (own.iter().filter(|b| b.parent.is_none()).map(|b| b.region.area()).sum(), space.shell.area());
        if (covered - area).abs() > 0.002 * area {
            let message =
                format!("the boundaries of space \"{}\" cover {covered:.3} of its {area:.3} m2", space.title());
            let finding =
                Finding::warning("unclosed-space", message, "simplify the space's shape").rated(Severity::Error);
            findings.push(
                finding
                    .about([&space.global_id])
                    .at(space.shell.bounds().centre() + origin)
                    .sized((covered - area).abs(), "m2"),
            );
        }
        findings
    };
    analysis.boundaries.par_chunk_by(|a, b| a.on.space == b.on.space).flat_map_iter(of_space).collect()
}
