//! Which spaces a run ends with: those drawn, those refitted and those generated.

use ifc_bem_algorithms::{
    asg::tenants::Tenancy,
    building::Drawn,
    geometry::{Frame, Shell, max_by},
};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Analysis, Enclosure, Stage, warnings, whole_steps};
use crate::{
    SpaceMode,
    ifc::{read::Item, write::guid},
};

/// Each with its product, where it has one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Drawn(usize),
    Refitted(usize),
    Generated,
}

pub struct Space {
    pub origin: Origin,
    /// The drawn space that it is, or that it has its name from.
    pub namesake: Option<usize>,
    pub global_id: String,
    /// The GlobalId, made unique if the file repeats it. The ids of what belongs to the space derive from it.
    pub key: String,
    pub name: Option<String>,
    pub long_name: Option<String>,
    pub storey: Option<usize>,
    pub shell: Shell,
    /// Of the shell as the file has it.
    pub lis: f64,
    /// From the model's local coordinates to the space's own.
    pub to_own: Frame,
}

impl Space {
    /// Its number and its name together.
    pub fn title(&self) -> String {
        let parts: Vec<&str> = [&self.name, &self.long_name].into_iter().flatten().map(String::as_str).collect();
        match parts[..] {
            [] => self.global_id.clone(),
            [name, long_name] if name == long_name => name.into(),
            _ => parts.join(" "),
        }
    }
}

impl Analysis {
    pub(super) fn find_spaces(&mut self, enclosure: &Enclosure) {
        let (air, generates, mode) = (&enclosure.air, self.stage != Stage::Boundaries, self.options.spaces);
        let goes = |item: &Item| generates && item.kind == "IFCSPACE" && (item.is_ours || mode == SpaceMode::Replace);
        self.removed = (0..self.design.items.len()).filter(|&i| goes(&self.design.items[i])).collect();
        let (gone, kept): (Vec<Drawn>, Vec<Drawn>) =
            self.building.spaces.iter().cloned().partition(|space| goes(&self.design.items[space.product]));
        self.warnings.extend(warnings::isolated(self, &kept, &enclosure.fabric));
        let (mut refitted, mut new) = (vec![None; kept.len()], Vec::new());
        if generates {
            let tenancy = Tenancy::new(air, &kept);
            new = tenancy.vacant_shells(air, &kept, &enclosure.fabric, &self.options.asg(), mode == SpaceMode::Refit);
            new.retain(|(_, shell)| shell.faces.len() >= 4);
            if mode == SpaceMode::Refit {
                refitted = tenancy.refitted(air, &kept);
                self.warnings.extend(
                    kept.iter()
                        .zip(&refitted)
                        .filter(|(_, shell)| shell.is_none())
                        .map(|(space, _)| warnings::homeless(self, space, true))
                        .collect::<Vec<_>>(),
                );
            }
            self.warnings.extend(warnings::leaks(self, enclosure));
        }
        let mut spaces: Vec<Space> =
            kept.into_iter().zip(refitted).map(|(space, shell)| self.drawn(space, shell)).collect();
        let former = Tenancy::new(air, &gone);
        let lost = gone
            .iter()
            .zip(&former.homes)
            .filter(|(space, home)| home.is_none() && !self.design.items[space.product].is_ours);
        self.warnings.extend(lost.map(|(space, _)| warnings::homeless(self, space, false)).collect::<Vec<_>>());
        let mut generated: Vec<(usize, Space)> =
            new.into_par_iter().map(|(cavity, shell)| (cavity, self.generated(shell, enclosure))).collect();
        generated.sort_by_cached_key(|(_, space)| (space.storey, place(&space.shell)));
        let mut named = FxHashSet::default();
        for (number, (cavity, mut space)) in generated.into_iter().enumerate() {
            // The space most like the room gives its name, and not a flat that holds it.
            let likeness = |&&(tenant, shared): &&(usize, f64)| {
                (1e4 * shared / (gone[tenant].shell.volume() + air.cavities[cavity].volume - shared)).round()
            };
            let at_home =
                |(tenant, _): &&(usize, f64)| former.homes[*tenant] == Some(cavity) && !named.contains(tenant);
            let heir = max_by(former.tenants[cavity].iter().filter(at_home), likeness);
            named.extend(heir.map(|(tenant, _)| *tenant));
            space.namesake = heir.map(|(tenant, _)| gone[*tenant].product);
            let item = space.namesake.map(|product| &self.design.items[product]);
            space.name = item.map_or(Some(format!("Space {}", number + 1)), |item| item.name.clone());
            space.long_name = item.and_then(|item| item.long_name.clone());
            spaces.push(space);
        }
        let mut seen = FxHashMap::<String, usize>::default();
        for space in &mut spaces {
            let count = seen.entry(space.global_id.clone()).and_modify(|count| *count += 1).or_default();
            if *count > 0 {
                space.key = format!("{} {count}", space.global_id);
                space.global_id = if space.origin == Origin::Generated {
                    guid::derive(&space.key, "")
                } else {
                    space.global_id.clone()
                };
            }
        }
        self.spaces = spaces;
    }

    fn drawn(&self, space: Drawn, refitted: Option<Shell>) -> Space {
        let (item, project) = (&self.design.items[space.product], &self.design.project);
        let repairs = &self.building.repairs;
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

    fn generated(&self, shell: Shell, enclosure: &Enclosure) -> Space {
        let (project, building) = (&self.design.project, self.building_about(&shell, enclosure));
        let storey = project
            .storey_at(standing_height(&shell), |storey| building.is_none_or(|id| storey.item.parent == Some(id)));
        let frame = storey.map_or(Frame::at(-self.design.origin), |i| project.storeys[i].item.placement);
        let global_id = guid::derive(
            &project.global_id,
            format_args!("space {:?} {:?}", place(&shell), self.design.origin.as_slice()),
        );
        let to_own = frame.inverse().unwrap_or(Frame::identity());
        Space {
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
    fn building_about(&self, shell: &Shell, enclosure: &Enclosure) -> Option<u64> {
        if !self.design.project.has_several_buildings() {
            return None;
        }
        let mut votes: Vec<u64> = shell
            .points
            .iter()
            .flat_map(|point| enclosure.fabric.elements_at(*point, 0.02))
            .filter_map(|element| self.building_of(element))
            .collect();
        votes.sort_unstable();
        max_by(votes.chunk_by(|a, b| a == b), |same| same.len() as f64).map(|same| same[0])
    }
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
