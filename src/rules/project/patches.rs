//! The rules `[[patches]]` and `[[neighbours]]`. What they add is written into the file, and is then read like all else.

use ifc_bem_algorithms::{
    building::Role,
    geometry::{V3, ring, tolerance::SHEET},
};

use crate::{
    Finding, FindingKind,
    ifc::{faceted::Faceted, guid, read::Project, write::Addition},
    input::project::{
        ProjectFile,
        mending::{Flat, Neighbour, Patch, PatchKind},
    },
};

/// Of a wall or a slab, and of a window or a door, unless the patch says.
pub const THICKNESS: f64 = 0.2;
const PANE: f64 = 0.05;
/// A patch whose rim stays this far from all fabric touches none.
const REACH: f64 = 0.3;

/// The storeys of `site` are in project coordinates. `ground` is the level that the user gave.
pub fn additions(site: &Project, project: &ProjectFile, ground: Option<f64>) -> Vec<Addition> {
    let storeys = site.storeys.iter();
    let ground_floor = storeys.min_by(|a, b| a.elevation.abs().total_cmp(&b.elevation.abs()));
    let ground = ground.or(ground_floor.map(|storey| storey.level)).unwrap_or(0.0);
    let patches = project.patches.iter().filter_map(|placed| of_patch(&placed.rule));
    let neighbours = project.neighbours.iter().filter_map(|placed| of_neighbour(&placed.rule, ground));
    patches.chain(neighbours).collect()
}

/// It stays the same while the patch does.
fn global_id(patch: &Patch) -> String {
    guid::derive("patch", format_args!("{:?} {:?} {:?}", patch.kind, patch.points, patch.thickness))
}

fn of_patch(patch: &Patch) -> Option<Addition> {
    let (kind, noun, usual) = match patch.kind {
        PatchKind::Slab => ("IFCSLAB", "slab", THICKNESS),
        PatchKind::Wall => ("IFCWALL", "wall", THICKNESS),
        PatchKind::Window => ("IFCWINDOW", "window", PANE),
        PatchKind::Door => ("IFCDOOR", "door", PANE),
        PatchKind::Divider => ("IFCVIRTUALELEMENT", "divider", SHEET),
    };
    let thickness = patch.thickness.filter(|_| patch.kind != PatchKind::Divider).map_or(usual, f64::from);
    Some(Addition {
        kind,
        global_id: global_id(patch),
        name: patch.name.clone().unwrap_or_else(|| format!("Added {noun}")),
        flat: patch.flat().ok()?,
        reach: if patch.kind == PatchKind::Slab { [-thickness, 0.0] } else { [-thickness / 2.0, thickness / 2.0] },
        u_value: patch.u_value.map(f64::from),
    })
}

fn of_neighbour(neighbour: &Neighbour, ground: f64) -> Option<Addition> {
    let Neighbour { footprint, height, base, name } = neighbour;
    Some(Addition {
        kind: "IFCBUILDINGELEMENTPROXY",
        global_id: guid::derive("neighbour", format_args!("{footprint:?} {height:?} {base:?}")),
        // It is known by this word.
        name: name.as_ref().map_or("Neighbour".into(), |name| format!("Neighbour {name}")),
        flat: neighbour.flat(base.map_or(ground, f64::from)).ok()?,
        reach: [0.0, f64::from(*height)],
        u_value: None,
    })
}

/// A warning for each patch that touches no fabric but its own.
pub fn adrift(faceted: &Faceted, project: &ProjectFile) -> Vec<Finding> {
    let design = &faceted.design;
    let mut findings = Vec::new();
    for placed in &project.patches {
        let Ok(Flat { basis, region }) = placed.rule.flat() else { continue };
        let own = global_id(&placed.rule);
        let rim: Vec<V3> = region.outer().iter().map(|&corner| basis.lift(corner) - design.origin).collect();
        let others = faceted.building.elements.iter().filter(|element| {
            design.items[element.product].global_id != own && design.products[element.product].role != Role::Named
        });
        let mut cells = others.flat_map(|element| &element.cells);
        let touches = cells.any(|cell| {
            ring::edges(&rim)
                .any(|(a, b)| [0.0, 0.25, 0.5, 0.75].iter().any(|&share| cell.distance(a.lerp(&b, share)) < REACH))
        });
        if !touches {
            let message = format!("{}: the patch touches no wall, slab or roof", project.place(placed.line));
            let remedy = "give its points in metres in project coordinates, as the report shows them";
            findings.push(Finding::warning(FindingKind::Project, message, remedy).at(basis.lift(region.centre())));
        }
    }
    findings
}
