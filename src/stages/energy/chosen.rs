//! Gives surfaces the U-values, insulation and conditions that the project file asks for.

use std::collections::BTreeMap;

use ifc_bem_algorithms::ids::{IndexSlice, SpaceId, SurfaceId};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Condition, Surface, Surfaces,
    fabric::{self, Role},
};
use crate::{
    Finding,
    ifc::{read::Design, space::Space},
    input::{
        project::{
            ProjectFile,
            rules::{Insulation, LayerSide, RoleKey},
        },
        table::{Entry, Kind, Quantity, Source, Value},
    },
    rules::{
        films::Films,
        library::Library,
        project::surfaces::{Face, Said, SurfaceRules},
    },
};

/// What the rules did, besides changing the surfaces.
#[derive(Default)]
pub struct Applied {
    /// Those that a rule gave a condition, or closed where they were air, with the condition that they have now.
    pub changed: Vec<(SurfaceId, Condition)>,
    /// Rows for the materials table, with their areas.
    pub entries: Vec<(Entry, f64)>,
}

impl Applied {
    /// The surfaces that the user says are adiabatic, which are no doubt.
    pub fn adiabatic(&self) -> FxHashSet<SurfaceId> {
        self.changed.iter().filter(|(_, condition)| *condition == Condition::Adiabatic).map(|(id, _)| *id).collect()
    }
}

pub fn apply(
    design: &Design,
    spaces: &IndexSlice<SpaceId, [Space]>,
    project: &ProjectFile,
    surfaces: &mut Surfaces,
    library: &mut Library,
    warnings: &mut Vec<Finding>,
) -> Applied {
    if project.surfaces.is_empty() {
        return Applied::default();
    }
    let rules = SurfaceRules::new(design, spaces, project);
    let say = |(number, surface): (usize, &Surface)| {
        let id = SurfaceId::new(number);
        let sides = match surface.condition {
            Condition::Twin(twin) if twin < id => return None,
            Condition::Twin(twin) => vec![id, twin],
            _ => vec![id],
        };
        let faces: Vec<Face> = sides.iter().map(|&side| face(&surfaces[side], library)).collect();
        Some((rules.say(&faces), sides))
    };
    let said: Vec<(Said, Vec<SurfaceId>)> = surfaces.raw.par_iter().enumerate().filter_map(say).collect();
    warnings.extend(rules.idle(&spaces.raw, surfaces.iter().map(|surface| face(surface, library))));

    let changed = set_conditions(&said, surfaces, library);
    // A U-value is met between the films of the new condition.
    fabric::set_films(spaces, surfaces);
    Applied { changed, entries: set_values(&said, surfaces, library) }
}

fn set_conditions(
    said: &[(Said, Vec<SurfaceId>)],
    surfaces: &mut Surfaces,
    library: &mut Library,
) -> Vec<(SurfaceId, Condition)> {
    let mut changed = Vec::new();
    for (said, sides) in said {
        for &side in sides {
            let surface = &mut surfaces[side];
            let is_closed =
                library.is_air(surface.construction) && (said.has_values() || said.is_adiabatic == Some(true));
            if is_closed {
                surface.construction = library.thin_panel("Closed opening");
            }
            match said.is_adiabatic {
                Some(true) => {
                    surface.condition = Condition::Adiabatic;
                    surface.openings.clear();
                }
                Some(false) if surface.condition == Condition::Adiabatic => {
                    surface.condition = Condition::Outdoors;
                    surface.is_edge = false;
                }
                _ if is_closed => {}
                _ => continue,
            }
            changed.push((side, surface.condition));
        }
    }
    changed
}

/// Returns a row of the materials table for each construction that was made.
fn set_values(said: &[(Said, Vec<SurfaceId>)], surfaces: &mut Surfaces, library: &mut Library) -> Vec<(Entry, f64)> {
    let mut made = FxHashMap::default();
    let mut rows = BTreeMap::<String, (Entry, f64)>::new();
    for (said, sides) in said.iter().filter(|(said, _)| said.has_values()) {
        // Inside and outside are as the side that the rule matched sees them.
        let seen_from = sides[said.insulation.map_or(0, |(_, side)| side)];
        let insulation = said.insulation.map(|(layer, _)| layer);
        let Surface { construction: before, films, .. } = surfaces[seen_from];
        let key = (before, films, format!("{:?} {insulation:?}", said.u_value));
        let after = *made.entry(key).or_insert_with(|| rebuilt(library, before, films, said.u_value, insulation));
        for &side in sides {
            surfaces[side].construction = if side == seen_from { after } else { library.reversed(after) };
        }
        let row = || (entry(library, after), 0.0);
        let (_, area) = rows.entry(library.names[after].clone()).or_insert_with(row);
        *area += surfaces[seen_from].net_area();
    }
    rows.into_values().collect()
}

fn face<'a>(surface: &Surface, library: &'a Library) -> Face<'a> {
    let role = match Role::of(surface) {
        _ if surface.condition == Condition::Adiabatic => RoleKey::Adiabatic,
        _ if library.is_air(surface.construction) => RoleKey::AirBoundary,
        Role::OuterWall => RoleKey::OuterWall,
        Role::Roof => RoleKey::Roof,
        Role::OuterFloor => RoleKey::OuterFloor,
        Role::GroundWall => RoleKey::GroundWall,
        Role::GroundFloor => RoleKey::GroundFloor,
        Role::Partition => RoleKey::Partition,
        Role::InnerFloor => RoleKey::InnerFloor,
    };
    let construction = &library.names[surface.construction];
    Face { space: surface.space, role, normal: surface.basis.normal, product: surface.product, construction }
}

/// A construction with a given U-value, and then with more insulation.
fn rebuilt(
    library: &mut Library,
    before: usize,
    films: Films,
    u_value: Option<f64>,
    insulation: Option<Insulation>,
) -> usize {
    let fitted = u_value.map_or(before, |u_value| library.with_u_value(before, u_value, films, Source::Project));
    let Some(Insulation { thickness, conductivity, side }) = insulation else { return fitted };
    library.with_insulation(fitted, thickness.into(), conductivity.into(), side == Some(LayerSide::Inside))
}

fn entry(library: &Library, construction: usize) -> Entry {
    let resistance = Value { number: library.resistance(construction), source: Source::Project };
    Entry::new(Kind::Material, &library.names[construction], [(Quantity::Resistance, resistance)])
}
