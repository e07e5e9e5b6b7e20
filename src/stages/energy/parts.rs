//! Cuts spaces into parts by their plans. The parts are spaces like any other from then on.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{
    geometry::{
        Basis, Convex, Plane, PlaneTable, Polygon, Region, Shell, Solid, V3, max_by, region, tolerance::COPLANAR,
    },
    ids::{IndexSlice, IndexVec, SpaceId},
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::{
    Finding, FindingKind,
    ifc::{guid, read::Design, space::Space},
};

/// A plan is shared out this far beyond its outline, so that all of the space is in some part.
pub const MARGIN: f64 = 1.0;
/// A scrap of a plan looks this far for the part that it belongs to.
const NEAR: f64 = 0.3;
/// The parts of a space differ from it by less than this share of its volume, or it is not cut.
const CONSERVED: f64 = 0.002;
/// Nor is it if their floors and ceilings exceed its own by this share.
const SAME_FACES: f64 = 0.02;

/// One piece of a plan.
pub struct Part {
    /// Such as `south`.
    pub label: String,
    pub plan: Vec<Region>,
}

/// How a space is to be cut. Its first part takes its place.
pub struct Cut {
    pub space: SpaceId,
    pub parts: Vec<Part>,
}

pub struct Parted {
    /// The added parts follow all the rest.
    pub spaces: IndexVec<SpaceId, Space>,
    /// For each of those, the space that it was cut from.
    pub wholes: FxHashMap<SpaceId, SpaceId>,
}

impl Parted {
    /// Nothing if there is nothing to cut.
    pub fn new(
        design: &Design,
        spaces: &IndexSlice<SpaceId, [Space]>,
        cuts: Vec<Cut>,
        warnings: &mut Vec<Finding>,
    ) -> Option<Self> {
        if cuts.is_empty() {
            return None;
        }
        let made: Vec<_> = cuts.par_iter().map(|cut| as_spaces(&spaces[cut.space], &cut.parts)).collect();
        let mut parted = Self { spaces: spaces.iter().cloned().collect(), wholes: FxHashMap::default() };
        for (Cut { space: whole, .. }, parts) in cuts.into_iter().zip(made) {
            let Some(mut parts) = parts else {
                let space = &spaces[whole];
                let message = format!("space \"{}\" could not be cut into its parts, and stays whole", space.title());
                let finding = Finding::warning(FindingKind::Unsimplified, message, "divide the space in the model");
                warnings.push(finding.about([&space.global_id]).at(space.shell.bounds().centre() + design.origin));
                continue;
            };
            parted.spaces[whole] = parts.remove(0);
            for part in parts {
                parted.wholes.insert(parted.spaces.push(part), whole);
            }
        }
        Some(parted)
    }
}

/// Gives each scrap to the part that it touches most.
pub fn share_out(scraps: Vec<Region>, parts: &mut [Part]) {
    for scrap in scraps {
        let about = region::offset(std::slice::from_ref(&scrap), NEAR);
        let contact = |part: &&mut Part| (region::area(&region::intersection(&about, &part.plan)) * 1e4).round();
        if let Some(part) = max_by(parts.iter_mut(), contact) {
            part.plan.push(scrap);
        }
    }
}

/// Of all its faces, seen from above.
fn level_area(shell: &Shell) -> f64 {
    shell.faces.iter().map(|face| face.plane.normal.z.abs() * shell.face_area(face)).sum()
}

/// The faces of some cells that abut, less all that lies back to back.
fn outer_faces(cells: Vec<Convex>) -> Vec<Polygon> {
    let faces: Vec<&Polygon> = cells.iter().flat_map(|cell| &cell.faces).collect();
    let mut table = PlaneTable::new(COPLANAR);
    let mut in_plane = BTreeMap::<u32, Vec<&Polygon>>::new();
    for (number, face) in table.add_all(&faces).into_iter().zip(faces) {
        in_plane.entry(number).or_default().push(face);
    }
    let mut outer = Vec::new();
    for (number, faces) in in_plane {
        let plane = table.planes[number as usize];
        for plane in [plane, plane.flipped()] {
            let basis = Basis::new(&plane, faces[0].points[0]);
            let mut own = Vec::new();
            let mut opposite = Vec::new();
            for face in &faces {
                let mut outline = basis.flat_ring(&face.points);
                if face.plane.normal.dot(&plane.normal) > 0.0 {
                    own.push(Region::from(outline));
                } else {
                    outline.reverse();
                    opposite.push(Region::from(outline));
                }
            }
            for open in region::tidy(region::difference(&own, &opposite)) {
                outer.extend(open.convex_parts().iter().map(|part| Polygon::lifted(part, &basis, plane)));
            }
        }
    }
    outer
}

/// Nothing if they do not add up to the room.
fn shells(room: &Shell, parts: &[Part]) -> Option<Vec<Shell>> {
    let cells = Solid::from_polygons(room.polygons()).ok()?.cells;
    let bounds = room.bounds().grown(MARGIN);
    let floor = Basis::new(&Plane { normal: V3::z(), offset: bounds.low.z }, V3::z() * bounds.low.z);
    let pieces = |part: &Part| {
        let mut pieces: Vec<Convex> = Vec::new();
        // An edge of a few micrometres has no direction that a prism could rely on.
        for plan in region::tidy(region::union(&part.plan)) {
            let plan = plan.map(|point| floor.flat(point.push(bounds.low.z)));
            for prism in Solid::extrusion(&plan, &floor, V3::z() * bounds.size().z).cells {
                pieces.extend(cells.iter().filter_map(|cell| cell.intersection(&prism)));
            }
        }
        pieces
    };
    // Joining edges leaves no hairline, but may go wrong where one plane has floors, ceilings and seams.
    let joins: [fn(Vec<Convex>) -> Shell; 2] = [Shell::from_cells, |cells| Shell::from_polygons(&outer_faces(cells))];
    let joined = |join| -> Vec<Shell> { parts.iter().map(pieces).map(join).collect() };
    joins.into_iter().map(joined).find(|shells| add_up(shells, room))
}

fn add_up(parts: &[Shell], room: &Shell) -> bool {
    let volume: f64 = parts.iter().map(Shell::volume).sum();
    // The cuts are upright, so they add nothing that faces up or down. A face that the room lacks would be adiabatic.
    let level: f64 = parts.iter().map(level_area).sum();
    parts.iter().all(|part| !part.faces.is_empty())
        && (volume - room.volume()).abs() <= CONSERVED * room.volume()
        && level - level_area(room) <= SAME_FACES * level
}

fn as_spaces(space: &Space, parts: &[Part]) -> Option<Vec<Space>> {
    let shells = shells(space.simulated(), parts)?;
    let floor_area: f64 = shells.iter().map(Shell::floor_area).sum();
    let mut counts = FxHashMap::<&str, usize>::default();
    let mut spaces = Vec::new();
    for (part, shell) in parts.iter().zip(shells) {
        let count = counts.entry(&part.label).and_modify(|count| *count += 1).or_insert(1);
        let label = if *count > 1 { format!("{} {count}", part.label) } else { part.label.clone() };
        spaces.push(Space {
            key: if spaces.is_empty() { space.key.clone() } else { guid::derive(&space.key, &label) },
            floor_area: space.floor_area * shell.floor_area() / floor_area.max(1e-9),
            true_shell: Some(shell),
            part: Some(label),
            ..space.clone()
        });
    }
    Some(spaces)
}
