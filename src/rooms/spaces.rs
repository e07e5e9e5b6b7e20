//! Which spaces a run ends with: those drawn, those refitted and those generated.

use ifc_bem_algorithms::{
    asg::tenants::Tenancy,
    building::Drawn,
    geometry::{Frame, Shell, max_by},
};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Enclosure, Settings, warnings};
use crate::{
    Finding, SpaceMode,
    faceted::Faceted,
    ifc::{
        guid::{self, whole_steps},
        read::Item,
    },
    space::{Origin, Space, Use},
};

/// The spaces, and the products that go.
pub fn find(
    faceted: &Faceted,
    enclosure: &Enclosure,
    settings: Settings,
    findings: &mut Vec<Finding>,
) -> (Vec<Space>, Vec<usize>) {
    let (air, generates, mode) = (&enclosure.air, settings.mode.is_some(), settings.mode.unwrap_or_default());
    let goes = |item: &Item| generates && item.kind == "IFCSPACE" && (item.is_ours || mode == SpaceMode::Replace);
    let removed = (0..faceted.design.items.len()).filter(|&i| goes(&faceted.design.items[i])).collect();
    let (gone, kept): (Vec<Drawn>, Vec<Drawn>) =
        faceted.building.spaces.iter().cloned().partition(|space| goes(&faceted.design.items[space.product]));
    findings.extend(warnings::isolated(faceted, &kept, &enclosure.fabric));
    let (mut refitted, mut new) = (vec![None; kept.len()], Vec::new());
    if generates {
        let tenancy = Tenancy::new(air, &kept);
        new = tenancy.vacant_shells(air, &kept, &enclosure.fabric, &settings.asg, mode == SpaceMode::Refit);
        new.retain(|(_, shell)| shell.faces.len() >= 4);
        if mode == SpaceMode::Refit {
            refitted = tenancy.refitted(air, &kept);
            findings.extend(
                kept.iter()
                    .zip(&refitted)
                    .filter(|(_, shell)| shell.is_none())
                    .map(|(space, _)| warnings::homeless(faceted, space, true)),
            );
        }
        findings.extend(warnings::leaks(faceted, enclosure));
    }
    let mut spaces: Vec<Space> =
        kept.into_iter().zip(refitted).map(|(space, shell)| drawn(faceted, space, shell)).collect();
    let former = Tenancy::new(air, &gone);
    let lost = gone
        .iter()
        .zip(&former.homes)
        .filter(|(space, home)| home.is_none() && !faceted.design.items[space.product].is_ours);
    findings.extend(lost.map(|(space, _)| warnings::homeless(faceted, space, false)));
    let mut generated: Vec<(usize, Space)> =
        new.into_par_iter().map(|(cavity, shell)| (cavity, generated(faceted, shell, enclosure))).collect();
    generated.sort_by_cached_key(|(_, space)| (space.storey, place(&space.shell)));
    let mut named = FxHashSet::default();
    for (number, (cavity, mut space)) in generated.into_iter().enumerate() {
        // The space most like the room gives its name, and not a flat that holds it.
        let likeness = |&&(tenant, shared): &&(usize, f64)| {
            (1e4 * shared / (gone[tenant].shell.volume() + air.cavities[cavity].volume - shared)).round()
        };
        let at_home = |(tenant, _): &&(usize, f64)| former.homes[*tenant] == Some(cavity) && !named.contains(tenant);
        let heir = max_by(former.tenants[cavity].iter().filter(at_home), likeness);
        named.extend(heir.map(|(tenant, _)| *tenant));
        space.namesake = heir.map(|(tenant, _)| gone[*tenant].product);
        let item = space.namesake.map(|product| &faceted.design.items[product]);
        space.name = item.map_or(Some(format!("Space {}", number + 1)), |item| item.name.clone());
        space.long_name = item.and_then(|item| item.long_name.clone());
        spaces.push(space);
    }
    let mut seen = FxHashMap::<String, usize>::default();
    for space in &mut spaces {
        let count = seen.entry(space.global_id.clone()).and_modify(|count| *count += 1).or_default();
        if *count > 0 {
            space.key = format!("{} {count}", space.global_id);
            space.global_id =
                if space.origin == Origin::Generated { guid::derive(&space.key, "") } else { space.global_id.clone() };
        }
    }
    (spaces, removed)
}

fn drawn(faceted: &Faceted, space: Drawn, refitted: Option<Shell>) -> Space {
    let (item, project) = (&faceted.design.items[space.product], &faceted.design.project);
    let repairs = &faceted.building.repairs;
    let capped =
        repairs.binary_search_by_key(&space.product, |entry| entry.0).map_or(0.0, |i| repairs[i].1.open_length);
    let (origin, capped) = if refitted.is_some() {
        (Origin::Refitted(space.product), 0.0)
    } else {
        (Origin::Drawn(space.product), capped)
    };
    let shell = refitted.unwrap_or(space.shell);
    let storey = project.storeys.iter().position(|storey| Some(storey.item.id) == item.parent);
    Space {
        purpose: Use::Room,
        reason: "",
        floor_area: shell.floor_area(),
        origin,
        namesake: Some(space.product),
        global_id: item.global_id.clone(),
        key: item.global_id.clone(),
        name: item.name.clone(),
        long_name: item.long_name.clone(),
        storey: storey.or_else(|| project.storey_at(standing_height(&shell), |_| true)),
        lis: shell.lis() + capped,
        shell,
        to_own: item.placement.inverse().unwrap_or(Frame::identity()),
    }
}

fn generated(faceted: &Faceted, shell: Shell, enclosure: &Enclosure) -> Space {
    let (project, building) = (&faceted.design.project, building_about(faceted, &shell, enclosure));
    let storey =
        project.storey_at(standing_height(&shell), |storey| building.is_none_or(|id| storey.item.parent == Some(id)));
    let frame = storey.map_or(Frame::at(-faceted.design.origin), |i| project.storeys[i].item.placement);
    let global_id = guid::derive(
        &project.global_id,
        format_args!("space {:?} {:?}", place(&shell), faceted.design.origin.as_slice()),
    );
    let to_own = frame.inverse().unwrap_or(Frame::identity());
    Space {
        purpose: Use::Room,
        reason: "",
        floor_area: shell.floor_area(),
        origin: Origin::Generated,
        namesake: None,
        key: global_id.clone(),
        global_id,
        name: None,
        long_name: None,
        storey,
        lis: shell.lis(),
        shell,
        to_own,
    }
}

/// Where a file has several buildings, the one whose storeys hold most of the elements about a shell.
fn building_about(faceted: &Faceted, shell: &Shell, enclosure: &Enclosure) -> Option<u64> {
    if !faceted.design.project.has_several_buildings() {
        return None;
    }
    let mut votes: Vec<u64> = shell
        .points
        .iter()
        .flat_map(|point| enclosure.fabric.elements_at(*point, 0.02))
        .filter_map(|element| faceted.building_of(element))
        .collect();
    votes.sort_unstable();
    max_by(votes.chunk_by(|a, b| a == b), |same| same.len() as f64).map(|same| same[0])
}

/// A little above the floor, since a storey's level may be that of the finish.
fn standing_height(shell: &Shell) -> f64 {
    let floor = max_by(&shell.faces, |face| -face.plane.normal.z * shell.face_area(face));
    let bounds = shell.bounds();
    floor.map_or(bounds.low.z, |face| shell.points[face.rings[0][0] as usize].z) + (bounds.size().z / 2.0).min(0.6)
}

/// A shell's box in centimetres, which names it.
fn place(shell: &Shell) -> [i64; 6] {
    let bounds = shell.bounds();
    [bounds.low.z, bounds.low.y, bounds.low.x, bounds.high.z, bounds.high.y, bounds.high.x]
        .map(|x| whole_steps(x * 100.0))
}
