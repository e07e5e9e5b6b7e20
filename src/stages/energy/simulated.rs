//! Warnings of spaces that are not simulated as they were drawn, or that overlap.

use ifc_bem_algorithms::{ids::ProductId, quality};
use rustc_hash::FxHashMap;

use crate::{
    Finding, FindingKind,
    ifc::space::{Origin, Space, Use},
    stages::boundaries::Bounded,
};

/// A space is reshaped in silence if its volume changes by less than this share.
const NOTABLE: f64 = 0.04;

pub fn warnings(bounded: Bounded) -> Vec<Finding> {
    bounded.rooms.spaces.iter().filter_map(|space| notice(bounded, space)).chain(overlaps(bounded)).collect()
}

/// For a space that is no zone, or has another shape.
fn notice(bounded: Bounded, space: &Space) -> Option<Finding> {
    if space.purpose.is_zone() && space.true_shell.is_none() {
        return None;
    }
    let title = space.title();
    let volume = space.shell.volume();
    let no_zone =
        |kind, remedy| Finding::warning(kind, format!("space \"{title}\" {}, and is no zone", space.reason), remedy);
    let finding = match (space.purpose, &space.true_shell) {
        (Use::Outdoor, _) => {
            no_zone(FindingKind::OutdoorSpace, "none, if it is a terrace or a balcony; else name it with --heated")
        }
        (Use::Area, _) => {
            no_zone(FindingKind::DuplicateSpace, "none, if it is a gross area or a group; else name it with --heated")
        }
        (_, Some(shell)) if space.origin != Origin::Generated && (shell.volume() - volume).abs() > NOTABLE * volume => {
            let message = format!(
                "space \"{title}\" is drawn with {volume:.1} m3, and is simulated as its room of {:.1} m3",
                shell.volume()
            );
            Finding::warning(FindingKind::ReshapedSpace, message, "bound the space by the faces of its walls and slabs")
        }
        _ => return None,
    };
    let place = space.shell.bounds().centre() + bounded.faceted.design.origin;
    Some(finding.about([&space.global_id]).at(place).sized(volume, "m3"))
}

/// Zones that are simulated as they were drawn, and overlap.
fn overlaps(bounded: Bounded) -> Vec<Finding> {
    let mut as_drawn = FxHashMap::<ProductId, &Space>::default();
    for space in &bounded.rooms.spaces {
        if let Origin::Drawn(product) = space.origin
            && space.purpose.is_zone()
            && space.true_shell.is_none()
        {
            as_drawn.insert(product, space);
        }
    }
    if as_drawn.is_empty() {
        return Vec::new();
    }
    let drawn = &bounded.faceted.building.spaces;
    let mut findings = Vec::new();
    for clash in quality::space_overlaps(drawn) {
        let spaces = clash.between.map(|space| as_drawn.get(&drawn[space].product));
        if let [Some(a), Some(b)] = spaces
            && clash.volume > 0.01
        {
            let message = format!("zones \"{}\" and \"{}\" share {:.3} m3", a.title(), b.title(), clash.volume);
            let finding = Finding::warning(FindingKind::SpaceOverlap, message, "trim one space, or run with --refit");
            let place = clash.position + bounded.faceted.design.origin;
            findings.push(finding.about([&a.global_id, &b.global_id]).at(place).sized(clash.volume, "m3"));
        }
    }
    findings
}
