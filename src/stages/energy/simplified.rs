//! The zone model, with constructions: what the faces are made of, and the mass of what was dropped.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{
    cbip::{Boundary, Side, pairing::Mirror},
    geometry::{Basis, V2, max_by},
    ids::{IndexSlice, IndexVec, SpaceId, SurfaceId, index_vec},
    zone_model::{self, Exposure, Face, Skin, Zones},
};

use super::{
    Condition, Figure, Mass, Opening, Surface, Tilt,
    geometry::{Input, Layout},
};
use crate::rules::{build_ups::BuildUps, defaults::THIN_PANEL, films::Films, glazing};

/// A build-up with a smaller share of a room's internal mass is counted with the room's largest.
const MINOR_MASS: f64 = 0.2;
/// Less internal mass than this, in square metres, is not written.
const LEAST_MASS: f64 = 0.1;
/// A zone stays open by a chance meeting of its planes, so the model is then tried once more at this share of the detail.
const FINER: f64 = 0.8;
/// A zone with so many faces has a free form, and is no likelier to close at that detail.
const FREE_FORM: usize = 80;

/// What the boundaries are made of.
struct Skins {
    /// For each boundary, the stack that it crosses.
    stacks: Vec<Option<usize>>,
    skins: Vec<Skin>,
    /// The commonest stack in each position.
    usual: BTreeMap<Position, usize>,
}

/// Where in the building a stack is used.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Position {
    is_envelope: bool,
    tilt: Tilt,
}

/// The area of each of some stacks.
type Areas = BTreeMap<usize, f64>;

/// Each twin comes after its first side.
pub fn simplify(input: &Input, builder: &mut BuildUps, settings: zone_model::Settings) -> Layout {
    let boundaries = input.boundaries;
    let geometry = zone_model::Input { shells: input.shells, boundaries, axes: input.axes, settings };
    let (solid, skins) = rayon::join(|| zone_model::solid_model(&geometry), || Skins::new(input, builder));
    // All rooms then keep their exact boundaries, each with a warning.
    let Ok(solid) = solid else { return Layout::empty(input) };
    let mut zones = zone_model::zones(&geometry, solid, &skins.skins, input.apertures);
    let is_plain = |zone: SpaceId| zones.faces.iter().filter(|face| face.zone == zone).count() < FREE_FORM;
    let plain = zones.faults.iter().filter(|fault| is_plain(fault.zone)).count();
    if plain > 0 && 2 * plain >= zones.faults.len() {
        let settings = zone_model::Settings { detail: FINER * settings.detail, ..settings };
        let finer = zone_model::Input { settings, ..geometry };
        if let Ok(solid) = zone_model::solid_model(&finer) {
            let again = zone_model::zones(&finer, solid, &skins.skins, input.apertures);
            if again.faults.len() < zones.faults.len() {
                zones = again;
            }
        }
    }
    let Zones { faces, zone_of, face_of, faults, mean_u } = zones;

    let mut surfaces = IndexVec::with_capacity(2 * faces.len());
    let mut first_sides: Vec<SurfaceId> = Vec::with_capacity(faces.len());
    for face in faces {
        let beyond = face.beyond;
        let first = surfaces.next_idx();
        surfaces.push(first_side(input, builder, &skins, face, first));
        first_sides.push(first);
        if let Some(space) = beyond {
            surfaces.push(second_side(boundaries, builder, &surfaces[first], first, space));
        }
    }
    let successor = |(boundary, face): (&Boundary, &Option<usize>)| {
        let first = first_sides[(*face)?];
        Some(if Some(surfaces[first].space) == zone_of[boundary.on.space] { first } else { first + 1 })
    };
    let surface_of: Vec<Option<SurfaceId>> = boundaries.iter().zip(&face_of).map(successor).collect();
    let dropped = dropped_areas(boundaries, builder, &skins, &zone_of, &surface_of);
    let masses = dropped.iter().map(|areas| masses(builder, areas)).collect();
    Layout { surfaces, zone_of, surface_of, masses, faults, mean_u }
}

impl Skins {
    fn new(input: &Input, builder: &mut BuildUps) -> Self {
        let boundaries = input.boundaries;
        let stack = |boundary: &Boundary| {
            let is_solid = boundary.parent.is_none()
                && !boundary.is_virtual
                && glazing::infill(builder.faceted, boundary).is_none();
            is_solid.then(|| builder.stack(boundary, boundary.partner.is_none()))
        };
        let stacks: Vec<Option<usize>> = boundaries.iter().map(stack).collect();
        builder.consolidate();
        let skin = |(boundary, stack): (&Boundary, &Option<usize>)| match stack.map(|stack| builder.stand_in(stack)) {
            Some(build_up) => {
                let u_value = Films::of_boundary(input.spaces, boundary).u_value(builder.resistance(build_up));
                Skin::Opaque { build_up, u_value }
            }
            None if !boundary.is_virtual => Skin::Infill,
            None if boundary.partner.is_some_and(|other| boundaries[other].is_virtual) => Skin::Air,
            None => Skin::Opaque { build_up: usize::MAX, u_value: Films::RATED.u_value(THIN_PANEL) },
        };
        let skins = boundaries.iter().zip(&stacks).map(skin).collect();
        Self { usual: usual_stacks(builder, boundaries, &stacks), stacks, skins }
    }

    fn stack_of(&self, face: &Face) -> Option<usize> {
        if self.skins[face.boundary] != Skin::Infill {
            return self.stacks[face.boundary];
        }
        // What is left beside a curtain wall is the edges of slabs and walls.
        let is_envelope = matches!(face.exposure, Exposure::Outdoors | Exposure::Ground);
        self.usual.get(&Position { is_envelope, tilt: Tilt::of(face.basis.normal) }).copied()
    }
}

fn usual_stacks(builder: &BuildUps, boundaries: &[Boundary], stacks: &[Option<usize>]) -> BTreeMap<Position, usize> {
    let mut areas = BTreeMap::<Position, Areas>::new();
    for (boundary, stack) in boundaries.iter().zip(stacks) {
        if let Some(stack) = *stack
            && boundary.side != Side::Adiabatic
            && !boundary.is_within_room()
        {
            let position = Position { is_envelope: boundary.partner.is_none(), tilt: Tilt::of(boundary.basis.normal) };
            *areas.entry(position).or_default().entry(builder.stand_in(stack)).or_default() += boundary.region.area();
        }
    }
    areas.into_iter().filter_map(|(position, own)| Some((position, largest(&own)?))).collect()
}

fn largest(areas: &Areas) -> Option<usize> {
    max_by(areas.keys().copied(), |stack| areas[stack])
}

/// The surface of the zone that a face's normal leaves. It will have the number `id`.
fn first_side(input: &Input, builder: &mut BuildUps, skins: &Skins, face: Face, id: SurfaceId) -> Surface {
    let boundary = &input.boundaries[face.boundary];
    let construction = match (face.exposure, skins.stack_of(&face), boundary.product) {
        (Exposure::Air, ..) => builder.library.air(),
        (Exposure::Outdoors, None, None) => builder.library.opening(),
        (Exposure::Ground, None, None) => builder.library.undrawn_slab(),
        (_, Some(stack), _) => builder.construction(stack),
        (_, None, Some(product)) => builder.frame(product),
        (_, None, None) => {
            let stack = builder.stack(boundary, face.beyond.is_none());
            builder.construction(stack)
        }
    };
    Surface {
        space: face.zone,
        boundary: face.boundary,
        product: boundary.product,
        figure: Figure::shared(face.basis, &face.outline),
        condition: match face.exposure {
            Exposure::Zone | Exposure::Air => Condition::Twin(id + 1),
            Exposure::Outdoors => Condition::Outdoors,
            Exposure::Ground => Condition::Ground,
            Exposure::Adiabatic => Condition::Adiabatic,
        },
        construction,
        openings: face.openings.into_iter().map(|placed| Opening::new(input, builder, placed)).collect(),
        films: Films::INDOORS,
        is_edge: false,
        in_envelope: false,
    }
}

/// The surface `first`, whose number is `id`, as the space behind it sees it.
fn second_side(
    boundaries: &[Boundary],
    builder: &mut BuildUps,
    first: &Surface,
    id: SurfaceId,
    space: SpaceId,
) -> Surface {
    let boundary = boundaries[first.boundary].partner.unwrap_or(first.boundary);
    let mirror = Mirror { from: first.basis, to: Basis::new(&first.basis.plane().flipped(), first.basis.origin) };
    let turned = |points: &[V2]| points.iter().rev().map(|point| mirror.point(*point)).collect::<Vec<V2>>();
    Surface {
        space,
        boundary,
        product: boundaries[boundary].product.or(first.product),
        figure: Figure::shared(mirror.to, &turned(&first.outline)),
        condition: Condition::Twin(id),
        construction: builder.library.reversed(first.construction),
        openings: first.openings.iter().map(|own| Opening { outline: turned(&own.outline), ..*own }).collect(),
        ..*first
    }
}

/// For each zone, the fabric within it that stores heat and that no surface stands for.
fn dropped_areas(
    boundaries: &[Boundary],
    builder: &BuildUps,
    skins: &Skins,
    zone_of: &IndexSlice<SpaceId, [Option<SpaceId>]>,
    surface_of: &[Option<SurfaceId>],
) -> IndexVec<SpaceId, Areas> {
    let mut dropped = index_vec![Areas::new(); zone_of.len()];
    for (number, boundary) in boundaries.iter().enumerate() {
        let Some(zone) = zone_of[boundary.on.space] else { continue };
        let Some(stack) = skins.stacks[number] else { continue };
        let is_within = boundary.side == Side::Adiabatic
            || boundary.partner.is_some_and(|other| zone_of[boundaries[other].on.space] == Some(zone));
        if surface_of[number].is_none() && is_within && builder.has_mass(stack) {
            *dropped[zone].entry(builder.stand_in(stack)).or_default() += boundary.region.area();
        }
    }
    dropped
}

fn masses(builder: &mut BuildUps, areas: &Areas) -> Vec<Mass> {
    let whole: f64 = areas.values().sum();
    let mut kept = Areas::new();
    if let Some(largest) = largest(areas)
        && whole >= LEAST_MASS
    {
        for (&stack, &area) in areas {
            let counted_with = if area < MINOR_MASS * whole { largest } else { stack };
            *kept.entry(counted_with).or_default() += area;
        }
    }
    kept.into_iter().map(|(stack, area)| Mass { construction: builder.construction(stack), area }).collect()
}
