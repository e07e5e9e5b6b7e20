//! Which spaces become zones.

use std::borrow::Cow;

use ifc_bem_algorithms::{
    cbip::{self, Boundary},
    geometry::Shell,
    quality,
};

use crate::{
    Finding,
    pipeline::{Analysis, Origin},
};

/// The spaces that are mostly other, smaller spaces: gross areas, flats, and copies.
fn duplicates(analysis: &Analysis) -> Vec<usize> {
    let drawn = &analysis.building.spaces;
    let number = |i: usize| analysis.spaces.iter().position(|space| space.origin == Origin::Drawn(drawn[i].product));
    if !analysis.spaces.iter().any(|space| matches!(space.origin, Origin::Drawn(_))) {
        return Vec::new();
    }
    let overlaps = quality::space_overlaps(drawn).into_iter().filter(|overlap| overlap.volume > 0.01);
    let mut covers: Vec<(i64, usize, usize, f64)> = Vec::new();
    for overlap in overlaps {
        let sized = overlap.between.map(|i| Some(((drawn[i].shell.volume() * 1e3).round() as i64, number(i)?)));
        if let [Some(a), Some(b)] = sized {
            covers.push((a.max(b).0, a.max(b).1, a.min(b).1, overlap.volume));
        }
    }
    covers.sort_by_key(|cover| (cover.0, cover.1));
    let mut found = Vec::new();
    for parts in covers.chunk_by(|a, b| a.1 == b.1) {
        let covered: f64 = parts.iter().filter(|part| !found.contains(&part.2)).map(|part| part.3).sum();
        found.extend((covered > 0.5 * analysis.spaces[parts[0].1].shell.volume()).then_some(parts[0].1));
    }
    found
}

/// The boundaries between the spaces that become zones, and a warning for each that does not.
pub fn boundaries(analysis: &Analysis) -> (Cow<'_, [Boundary]>, Vec<Finding>) {
    let (left_out, none) = (duplicates(analysis), Shell::default());
    let Some(enclosure) = analysis.enclosure.as_ref().filter(|_| !left_out.is_empty()) else {
        return (Cow::Borrowed(&analysis.boundaries), Vec::new());
    };
    let shell = |i: usize| if left_out.contains(&i) { &none } else { &analysis.spaces[i].shell };
    let scene = analysis.scene(enclosure, &(0..analysis.spaces.len()).map(shell).collect::<Vec<_>>());
    let warning = |&i: &usize| {
        let space = &analysis.spaces[i];
        let message = format!("space \"{}\" repeats other spaces, and is no zone", space.title());
        let finding = Finding::warning("duplicate-space", message, "leave gross-area spaces out of the IFC export");
        let centre = space.shell.bounds().centre() + analysis.design.origin;
        finding.about([&space.global_id]).at(centre).sized(space.shell.volume(), "m3")
    };
    (Cow::Owned(cbip::boundaries(&scene, &|| {})), left_out.iter().map(warning).collect())
}
