//! The rules `[[surfaces]]`.

use ifc_bem_algorithms::{
    geometry::V3,
    ids::{IndexSlice, IndexVec, ProductId, SpaceId},
};

use super::{Key, Used, all_small, distinct, holds, holds_id, idle, rules_by_room, storey_names};
use crate::{
    Finding,
    ifc::{read::Design, space::Space},
    input::project::{
        ProjectFile,
        rules::{Insulation, RoleKey},
    },
    rules::orientation::Compass,
};

pub struct SurfaceRules<'a> {
    design: &'a Design,
    project: &'a ProjectFile,
    by_room: IndexVec<SpaceId, Vec<usize>>,
    used: Used,
}

/// One side of a wall, a roof or a floor.
pub struct Face<'a> {
    pub space: SpaceId,
    pub role: RoleKey,
    pub normal: V3,
    pub product: Option<ProductId>,
    pub construction: &'a str,
}

/// What the rules say of a surface.
#[derive(Clone, Copy, Default)]
pub struct Said {
    pub u_value: Option<f64>,
    /// On top of that U-value, and seen from the side with this number.
    pub insulation: Option<(Insulation, usize)>,
    pub is_adiabatic: Option<bool>,
}

impl Said {
    pub fn has_values(&self) -> bool {
        self.u_value.is_some() || self.insulation.is_some()
    }
}

impl<'a> SurfaceRules<'a> {
    pub fn new(design: &'a Design, spaces: &IndexSlice<SpaceId, [Space]>, project: &'a ProjectFile) -> Self {
        let keys: Vec<_> =
            project.surfaces.iter().map(|placed| [&placed.rule.r#where.room, &placed.rule.r#where.storey]).collect();
        Self { design, project, by_room: rules_by_room(design, spaces, &keys), used: Used::new(keys.len()) }
    }

    fn types<'b>(&'b self, face: &Face<'b>) -> impl Iterator<Item = &'b str> {
        let item = face.product.map(|product| &self.design.items[product]);
        let type_name = item.and_then(|item| self.design.materials.type_name(item));
        [type_name, item.and_then(|item| item.name.as_deref()), Some(face.construction)].into_iter().flatten()
    }

    /// A rule that matches either side of a partition holds for both.
    pub fn say(&self, sides: &[Face]) -> Said {
        let mut matching = Vec::new();
        for (side, face) in sides.iter().enumerate() {
            let facing = Compass::of(self.design, self.project).facing(face.normal);
            let global_id = face.product.map(|product| self.design.items[product].global_id.as_str());
            let types = std::cell::LazyCell::new(|| all_small(self.types(face)));
            for &number in &self.by_room[face.space] {
                let which = &self.project.surfaces[number].rule.r#where;
                // A rule for all surfaces, or all of a room, is not meant to close its holes.
                if which.role.map_or(face.role != RoleKey::AirBoundary, |role| role == face.role)
                    && which.facing.is_none_or(|wanted| Some(wanted) == facing)
                    && holds_id(&which.global_id, global_id)
                    && (which.r#type.is_none() || holds(&which.r#type, &types))
                {
                    matching.push((number, side));
                }
            }
        }
        matching.sort_unstable();
        matching.dedup_by_key(|(number, _)| *number);
        let mut said = Said::default();
        for (number, side) in matching {
            self.used.mark(number);
            let rule = &self.project.surfaces[number].rule;
            if let Some(u_value) = rule.u_value {
                said.u_value = Some(u_value.into());
                said.insulation = None;
            }
            said.insulation = rule.insulation.map(|layer| (layer, side)).or(said.insulation);
            said.is_adiabatic = rule.adiabatic.or(said.is_adiabatic);
        }
        said
    }

    /// A warning for each rule that has matched none of the faces.
    pub fn idle<'b>(&'b self, spaces: &[Space], faces: impl Iterator<Item = Face<'b>>) -> Vec<Finding> {
        let unused: Vec<usize> = (0..self.project.surfaces.len()).filter(|&rule| !self.used.has(rule)).collect();
        if unused.is_empty() {
            return Vec::new();
        }
        let types = distinct(faces.flat_map(|face| self.types(&face).collect::<Vec<_>>()));
        let rooms = distinct(spaces.iter().flat_map(|space| space.names().chain([space.global_id.clone()])));
        let storeys = storey_names(self.design);
        let finding = |number: usize| {
            let placed = &self.project.surfaces[number];
            let which = &placed.rule.r#where;
            let keys = [
                Key { name: "type", patterns: &which.r#type, known: &types },
                Key { name: "room", patterns: &which.room, known: &rooms },
                Key { name: "storey", patterns: &which.storey, known: &storeys },
            ];
            idle(self.project, placed.line, "surface", &keys)
        };
        unused.into_iter().map(finding).collect()
    }
}
