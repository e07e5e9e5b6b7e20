//! Which junction a seam between two outer surfaces is, if any.

use ifc_bem_algorithms::{
    building::{Class, Role},
    cbip::{Boundary, Shade},
    geometry::{Index, V3, max_by, ring},
    ids::{ProductId, SpaceId, SurfaceId},
};

use super::{ACROSS_FABRIC, Junction, Kind, Skin, lines::Line};
use crate::stages::energy::{Condition, Surface, Tilt, envelope::is_lining};

/// A wall that turns by fewer degrees than this makes no corner. The facets of a curve turn by up to 22.5.
const GENTLE: f64 = 25.0;
/// The zone model cuts curves more coarsely, but never turns by more degrees than this on one.
const SHARP: f64 = 75.0;
/// How far from a seam of the zone model the drawn walls are looked at, besides their thickness.
const BESIDE: f64 = 0.4;
/// A slab is a balcony where it stands this far out from the wall. A cornice does not.
const BALCONY_DEPTH: f64 = 0.4;
/// And where its middle is within this of the floor's edge in height.
const BALCONY_STEP: f64 = 0.4;
/// The cosine of about 8 degrees, within which a slab is level.
const LEVEL: f64 = 0.99;

/// The level slabs that have outdoor air above and below.
pub struct Balconies<'a> {
    slabs: Vec<&'a Shade>,
    index: Index,
}

impl Skin<'_> {
    pub(super) fn kind(&self, surfaces: [SurfaceId; 2], line: &Line) -> Option<Kind> {
        let mut pair = surfaces.map(|id| &self.surfaces[id]);
        pair.sort_by_key(|surface| (!surface.condition.is_envelope(), surface.tilt()));
        let [first, second] = pair;
        if !first.condition.is_envelope() {
            return None;
        }
        let turn = first.basis.normal.angle(&second.basis.normal).to_degrees();
        if !second.condition.is_envelope() {
            // A party wall or floor meets the envelope. In line with it, an adiabatic face is only the end of a wall.
            return (turn > GENTLE).then(|| self.kind_of_divider(second));
        }
        match (first.tilt(), second.tilt()) {
            (Tilt::Wall, Tilt::Ceiling) if turn > GENTLE => Some(Kind::Eaves),
            (Tilt::Wall, Tilt::Floor) if second.condition == Condition::Ground => Some(Kind::Plinth),
            (Tilt::Wall, Tilt::Floor) if turn > GENTLE => Some(Kind::FloorEdge),
            // A roof that comes down to the floor, as in an A-frame.
            (Tilt::Floor, Tilt::Ceiling) if first.condition == Condition::Ground => Some(Kind::Plinth),
            (Tilt::Floor, Tilt::Ceiling) => Some(Kind::Eaves),
            (Tilt::Wall, Tilt::Wall) if is_upright(line) && self.is_corner(pair, line, turn) => Some(Kind::Corner),
            _ if first.space == second.space => None,
            _ => self.divider(first.space, line).map(|divider| self.kind_of_divider(divider)),
        }
    }

    /// For the wall or floor between two rooms, where it meets the envelope.
    fn kind_of_divider(&self, divider: &Surface) -> Kind {
        let Condition::Twin(twin) = divider.condition else {
            return if divider.tilt() == Tilt::Wall { Kind::Partition } else { Kind::FloorEdge };
        };
        let beyond = self.surfaces[twin].space;
        let (below, above) = match divider.tilt() {
            Tilt::Wall => return Kind::Partition,
            Tilt::Floor => (beyond, divider.space),
            Tilt::Ceiling => (divider.space, beyond),
        };
        let is_on_earth = |own: &Surface| own.condition == Condition::Ground && own.tilt() == Tilt::Floor;
        let is_cellar = !self.places[below].is_inside() && self.surfaces_of(below).iter().any(is_on_earth);
        if is_cellar && self.places[above].is_inside() { Kind::Plinth } else { Kind::FloorEdge }
    }

    fn surfaces_of(&self, space: SpaceId) -> &[Surface] {
        let room = self.rooms.binary_search_by_key(&space, |room| room.space);
        room.map_or(&[], |room| &self.surfaces[self.rooms[room].surfaces.clone()].raw)
    }

    /// The surface of a room that ends at a line, with another room behind it. Air and a false ceiling bridge nothing.
    fn divider(&self, space: SpaceId, line: &Line) -> Option<&Surface> {
        let middle = line.middle();
        let is_near = |surface: &&Surface| {
            matches!(surface.condition, Condition::Twin(_))
                && surface.basis.plane().distance(middle).abs() < ACROSS_FABRIC
                && surface.basis.normal.dot(&line.direction()).abs() < 0.5
        };
        let nearness = |surface: &&Surface| {
            let outline = surface.basis.lift_ring(&surface.outline);
            -distance(&outline, middle)
        };
        let divider = max_by(self.surfaces_of(space).iter().filter(is_near), nearness)?;
        let is_slight = self.library.is_air(divider.construction)
            || is_lining(&self.bounded.faceted.building, &self.boundaries[divider.boundary]);
        (!is_slight).then_some(divider)
    }

    fn class(&self, product: ProductId) -> Option<Class> {
        match self.bounded.faceted.design.products[product].role {
            Role::Fabric { class, .. } => Some(class),
            _ => None,
        }
    }

    /// Whether the drawn walls turn at once where two surfaces do, and not facet by facet.
    fn is_corner(&self, pair: [&Surface; 2], line: &Line, turn: f64) -> bool {
        if !(GENTLE..SHARP).contains(&turn) {
            return turn >= SHARP;
        }
        let between = (pair[0].basis.normal + pair[1].basis.normal).xy();
        let mut bearings = Vec::new();
        for boundary in pair.iter().flat_map(|surface| self.boundaries_of(surface.space)) {
            let normal = boundary.basis.normal;
            let bearing = between.perp(&normal.xy()).atan2(between.dot(&normal.xy())).to_degrees();
            let is_outer_wall = boundary.side.is_envelope() && Tilt::of(normal) == Tilt::Wall;
            if is_outer_wall && bearing.abs() < turn / 2.0 + GENTLE && is_beside(boundary, line) {
                bearings.push(bearing);
            }
        }
        bearings.sort_by(f64::total_cmp);
        bearings.is_empty() || bearings.windows(2).any(|two| two[1] - two[0] > GENTLE)
    }

    fn boundaries_of(&self, space: SpaceId) -> &[Boundary] {
        let start = self.boundaries.partition_point(|boundary| boundary.on.space < space);
        let end = self.boundaries.partition_point(|boundary| boundary.on.space <= space);
        &self.boundaries[start..end]
    }
}

fn is_upright(line: &Line) -> bool {
    line.direction().z.abs() > 0.5
}

/// From a point to the nearest edge of an outline.
fn distance(outline: &[V3], point: V3) -> f64 {
    ring::edges(outline).map(|(a, b)| (ring::nearest_on(a, b, point) - point).norm()).fold(f64::INFINITY, f64::min)
}

/// In plan.
fn is_beside(wall: &Boundary, line: &Line) -> bool {
    let middle = line.middle();
    let plan: Vec<V3> = wall.region.outer().iter().map(|point| wall.basis.lift(*point).xy().push(middle.z)).collect();
    distance(&plan, middle) < BESIDE + wall.depth
}

impl<'a> Balconies<'a> {
    pub fn new(skin: &Skin<'a>) -> Self {
        let is_balcony =
            |shade: &&Shade| shade.basis.normal.z.abs() > LEVEL && skin.class(shade.product) == Some(Class::Slab);
        let slabs: Vec<&Shade> = skin.bounded.boundaries.shades.iter().filter(is_balcony).collect();
        let index = Index::new(skin.axes(), slabs.iter().map(|slab| slab.basis.lift_ring(slab.region.outer())));
        Self { slabs, index }
    }

    /// A floor's edge is a balcony's where one stands out from it. Other junctions stay whole.
    pub fn split(&self, skin: &Skin, junction: Junction) -> Vec<Junction> {
        let pair = junction.surfaces.map(|id| &skin.surfaces[id]);
        let wall = pair.into_iter().find(|own| own.tilt() == Tilt::Wall && own.condition == Condition::Outdoors);
        let (Kind::FloorEdge | Kind::Plinth, Some(wall)) = (junction.kind, wall) else { return vec![junction] };
        let line = junction.line;
        let drawn = &skin.boundaries[wall.boundary];
        let to_outer_face =
            (drawn.depth - drawn.basis.plane().distance(line.middle())).clamp(0.0, drawn.depth.max(0.0));
        let out = wall.basis.normal * (to_outer_face + BALCONY_DEPTH);
        let probe = Line { from: line.from + out, to: line.to + out };

        let mut parts = Vec::new();
        let mut rest = vec![line];
        for slab in self.index.near([probe.from, probe.to], 2.0 * BALCONY_STEP).into_iter().map(|i| self.slabs[i]) {
            let height = slab.basis.origin.z - slab.basis.normal.z * slab.thickness / 2.0;
            if (height - line.middle().z).abs() > BALCONY_STEP {
                continue;
            }
            for free in std::mem::take(&mut rest) {
                let spans = Line { from: free.from + out, to: free.to + out }.over(&slab.basis, &slab.region);
                let balcony = Junction { kind: Kind::Balcony, product: Some(slab.product), ..junction };
                parts.extend(spans.iter().map(|span| Junction { line: free.part(span), ..balcony }));
                rest.extend(free.without(spans));
            }
        }
        parts.extend(rest.into_iter().map(|line| Junction { line, ..junction }));
        parts
    }
}
