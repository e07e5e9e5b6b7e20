//! The shade of whatever stands before glass, of any class: louvres, fins, canopies, columns, parapets.
//!
//! A face shades if the glass sees it, it is large for its distance, and it does not merely line a wall or a slab.

use super::{Boundary, Shade};
use crate::{
    building::{Class, Sight},
    geometry::{Basis, Bounds, Face, Index, Polygon, Region, Shell, V2, V3, max_by, min_by, range, ring},
    ids::ProductId,
};

/// What stands less far out from a wall is trim, and what rises less far over a sill is paving.
const TRIM: f64 = 0.08;
/// A face matters from this many times the root of its solid's area, where it takes 3 % of the glass's view.
const REACH: f64 = 3.0;
const FARTHEST: f64 = 60.0;
/// The cosine of the flattest angle at which the sun still gets through glass.
const GRAZING: f64 = 0.2;
/// A face with a wall or a slab this near behind it is a lining.
const LINING: f64 = 0.35;
/// A narrower face is a bar. Bars count only where they are many, and the narrowest cannot be simulated.
const BAR: f64 = 0.08;
const NARROWEST: f64 = 0.035;
const SMALLEST: f64 = 0.1;
/// A face as wide as this is kept however deep the solid behind it is.
const BLOCK: f64 = 1.0;
/// Bars are many where they hide this share of a window.
const DENSE: f64 = 0.25;
/// A solid that fills less of its outline is a lattice, and a face that hides more of a window is a shutter.
const FULL: f64 = 0.85;
/// So many faces of a solid are asked whether the glass sees it, the largest first.
const WITNESSES: usize = 48;
/// Points are taken this far off a face, so as to lie in the air.
const OFF: f64 = 0.01;

/// A piece of outer glass, on the outer face of its wall.
struct Light {
    basis: Basis,
    outline: Vec<V2>,
    sill: f64,
}

pub struct Screens<'a> {
    sight: &'a Sight<'a>,
    lights: Vec<Light>,
    index: Index,
    /// The shades that are known already.
    known: &'a [Shade],
    known_index: Index,
}

/// A flat part of a solid that glass sees.
pub struct Piece {
    shade: Shade,
    form: Form,
    /// The lights that it stands straight before, and the area that it hides of each.
    hides: Vec<(usize, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Plate,
    Bar,
    /// It is too fine to simulate, or would darken its window for good.
    Unfit,
}

/// Shade that the model does without, though it matters.
pub struct Omitted {
    pub product: ProductId,
    pub position: V3,
    /// The glass behind it.
    pub hidden: f64,
}

/// The point of a convex outline that is nearest to another.
fn nearest_in(outline: &[V2], point: V2) -> V2 {
    if ring::contains(outline, point) {
        return point;
    }
    let on_edges = ring::edges(outline).map(|(a, b)| ring::nearest_on(a, b, point));
    min_by(on_edges, |own| (own - point).norm()).unwrap_or(point)
}

fn reach(area: f64) -> f64 {
    (REACH * area.sqrt()).min(FARTHEST)
}

/// A direction that no building is drawn along, to choose between the two sides of a plate.
fn lean() -> V3 {
    V3::new(0.031, 0.017, 1.0)
}

impl Piece {
    pub fn product(&self) -> ProductId {
        self.shade.product
    }
}

impl Light {
    fn distance(&self, point: V3) -> f64 {
        self.basis.plane().distance(point)
    }
}

impl<'a> Screens<'a> {
    /// `glass` has each piece of outer glass, and the boundary that it lies on.
    pub fn new<'g>(
        sight: &'a Sight<'a>,
        glass: impl Iterator<Item = (&'g Boundary, &'g Region)>,
        known: &'a [Shade],
    ) -> Self {
        let light = |(wall, region): (&Boundary, &Region)| {
            let basis = Basis { origin: wall.basis.origin + wall.basis.normal * wall.depth, ..wall.basis };
            let outline = ring::hull(region.outer().to_vec());
            let (sill, _) = range(outline.iter().map(|point| basis.lift(*point).z));
            Light { basis, outline, sill }
        };
        let lights: Vec<Light> = glass.map(light).filter(|light| light.outline.len() >= 3).collect();
        let axes = sight.fabric.index.axes();
        let index = Index::new(axes, lights.iter().map(|light| light.basis.lift_ring(&light.outline)));
        let known_index = Index::new(axes, known.iter().map(|shade| shade.basis.lift_ring(shade.region.outer())));
        Self { sight, lights, index, known, known_index }
    }

    pub fn has_glass(&self) -> bool {
        !self.lights.is_empty()
    }

    /// Whether a body with these corners is near enough to glass to be worth a closer look.
    pub fn may_shade(&self, corners: &[V3]) -> bool {
        let size = Bounds::of(corners.iter().copied()).size();
        let half_surface = size.x * size.y + size.y * size.z + size.z * size.x;
        !corners.is_empty() && self.lights_behind(corners, reach(half_surface)).next().is_some()
    }

    fn lights_behind(&self, corners: &[V3], reach: f64) -> impl Iterator<Item = &Light> {
        let (_, top) = range(corners.iter().map(|corner| corner.z));
        let near = self.index.about(corners.iter().copied(), reach).map(|i| &self.lights[i]);
        near.filter(move |light| top > light.sill + TRIM && corners.iter().any(|corner| light.distance(*corner) > TRIM))
    }

    /// Those of one solid, or of several that are drawn as one. `shell` joins its faces, and is seldom asked to.
    pub fn pieces(&self, product: ProductId, faces: &[Polygon], shell: impl FnOnce() -> Shell) -> Vec<Piece> {
        let mut largest: Vec<(f64, &Polygon)> = faces.iter().map(|face| (face.area(), face)).collect();
        let reach = reach(largest.iter().map(|(area, _)| area).sum::<f64>() / 2.0);
        let corners: Vec<V3> = faces.iter().flat_map(|face| face.points.iter().copied()).collect();
        let lights: Vec<&Light> = self.lights_behind(&corners, reach).collect();
        largest.sort_by(|a, b| b.0.total_cmp(&a.0));
        let is_seen = |face: &Polygon| self.is_seen(face, &lights, reach);
        let mut witnesses = largest.iter().take(WITNESSES);
        if lights.is_empty() || !witnesses.any(|(_, face)| is_seen(face) || is_seen(&(*face).clone().flipped())) {
            return Vec::new();
        }
        let shell = shell();
        let solids = shell.components().into_iter().map(|faces| Solid::new(&shell, &faces));
        let pieces = solids.flat_map(|solid| self.pieces_of(product, &solid, &is_seen));
        pieces.filter(|piece| !self.is_known(&piece.shade)).collect()
    }

    fn pieces_of(&self, product: ProductId, solid: &Solid, is_seen: &impl Fn(&Polygon) -> bool) -> Vec<Piece> {
        // The edge of a plate is not broad, and neither is a facet of a column.
        let is_broad = |side: &&Side| {
            let width = side.region.mean_width();
            width >= BAR && width >= BLOCK.min(solid.depth_behind(side) / 2.0)
        };
        let broad: Vec<&Side> = solid.sides.iter().filter(is_broad).collect();
        let is_round_or_thin = 3.0 * broad.iter().map(|side| side.region.area()).sum::<f64>() < solid.area();
        if is_round_or_thin {
            return self.silhouette(product, solid, is_seen).into_iter().collect();
        }
        let shades = |side: &&Side| {
            let is_seen = |part: &Polygon| is_seen(part) || !solid.is_closed && is_seen(&part.clone().flipped());
            side.region.area() >= SMALLEST && side.parts.iter().any(is_seen) && !self.is_lining(side)
        };
        let seen: Vec<&Side> = broad.into_iter().filter(shades).collect();
        // The underside of a plate stands for both.
        let is_second = |side: &Side| {
            let is_back = |other: &&Side| side.distance_to(other).is_some_and(|depth| depth < side.region.mean_width());
            side.basis.normal.dot(&lean()) > 0.0 && seen.iter().any(is_back)
        };
        let firsts = seen.iter().filter(|side| !is_second(side));
        firsts.map(|side| self.piece(product, side.basis, side.region.clone(), 1.0)).collect()
    }

    /// A solid with no broad faces as its outline, in the plane through its middle.
    fn silhouette(&self, product: ProductId, solid: &Solid, is_seen: &impl Fn(&Polygon) -> bool) -> Option<Piece> {
        let rank = |side: &&Side| (solid.shown(side.basis.normal) * 1e3).round() - side.basis.normal.dot(&lean()) / 4.0;
        let widest = max_by(solid.sides.iter().take(WITNESSES), rank)?.basis;
        let points: Vec<V3> = solid.sides.iter().flat_map(|side| side.basis.lift_ring(side.region.outer())).collect();
        let (back, front) = range(points.iter().map(|point| widest.plane().distance(*point)));
        let basis = Basis { origin: widest.origin + widest.normal * (back + front) / 2.0, ..widest };
        let outline = Side::new(basis, Region::from(ring::hull(basis.flat_ring(&points))).simplified(0.002)?);
        let mut parts = solid.sides.iter().flat_map(|side| &side.parts).take(WITNESSES);
        if !parts.any(is_seen) || self.is_lining(&outline) || self.is_lining(&outline.flipped()) {
            return None;
        }
        let fullness = (solid.shown(basis.normal) / outline.region.area()).min(1.0);
        Some(self.piece(product, basis, outline.region, fullness))
    }

    /// `fullness` is the share of the region that is solid.
    fn piece(&self, product: ProductId, basis: Basis, region: Region, fullness: f64) -> Piece {
        let corners = basis.lift_ring(&ring::hull(region.outer().to_vec()));
        let cover = fullness * region.area() / ring::vector_area(&corners).norm();
        let mut hides = Vec::new();
        let mut is_shutter = false;
        for number in self.index.near(corners.iter().copied(), BLOCK) {
            let light = &self.lights[number];
            let before = ring::half(&corners, |point| light.distance(point), 0.0, true);
            let hidden = cover * hidden_by(&before, light);
            let (_, farthest) = range(before.iter().map(|point| light.distance(*point)));
            let is_flat_on = basis.normal.dot(&light.basis.normal).abs() > FULL && farthest < LINING;
            is_shutter |= is_flat_on && hidden > FULL * ring::area(&light.outline);
            hides.extend((hidden > 0.0).then_some((number, hidden)));
        }
        let form = if is_shutter || fullness < FULL || region.area() < SMALLEST || region.mean_width() < NARROWEST {
            Form::Unfit
        } else if region.mean_width() < BAR {
            Form::Bar
        } else {
            Form::Plate
        };
        Piece { shade: Shade { product, basis, region, thickness: 0.0 }, form, hides }
    }

    /// Whether the front of a convex face is in sight of one of some lights.
    fn is_seen(&self, face: &Polygon, lights: &[&Light], reach: f64) -> bool {
        let normal = face.plane.normal;
        let sees = |light: &&Light| {
            let before = ring::half(&face.points, |point| light.distance(point) - TRIM, 0.0, true);
            if before.len() < 3 || before.iter().all(|point| point.z < light.sill + TRIM) {
                return false;
            }
            // The point of the face that is most in the light's way.
            let basis = face.basis();
            let middle = ring::mean(&before);
            let ahead = light.basis.lift(ring::mean(&light.outline)) + light.basis.normal * light.distance(middle);
            let nearest = basis.lift(nearest_in(&basis.flat_ring(&before), basis.flat(ahead)));
            let target = nearest + (middle - nearest).cap_magnitude(TRIM / 2.0) + normal * OFF;
            let sees_from = |place: V2| {
                let eye = light.basis.lift(place) + light.basis.normal * 2.0 * OFF;
                let way = target - eye;
                way.norm() < reach
                    && way.dot(&normal) < 0.0
                    && way.dot(&light.basis.normal) > GRAZING * way.norm()
                    && self.sight.is_clear(eye, target)
            };
            sees_from(nearest_in(&light.outline, light.basis.flat(target + normal * OFF)))
                || sees_from(ring::mean(&light.outline))
        };
        lights.iter().any(sees)
    }

    fn is_lining(&self, side: &Side) -> bool {
        let from = side.middle();
        let way = -side.basis.normal * LINING;
        self.sight.fabric.near([from, from + way], 0.0).any(|part| {
            let class = self.sight.building.elements[part.element].class;
            matches!(class, Class::Wall | Class::Slab | Class::Roof)
                && part.cell.chord(from, way).is_some_and(|(enter, leave)| enter < 1.0 && leave > 0.0)
                && !self.is_before_glass(from, way)
        })
    }

    /// A window is fabric too, and what stands before it lines nothing.
    fn is_before_glass(&self, from: V3, way: V3) -> bool {
        let mut near = self.index.about([from, from + way], OFF).map(|i| &self.lights[i]);
        near.any(|light| {
            light.basis.normal.dot(&way) < -FULL * way.norm() && ring::contains(&light.outline, light.basis.flat(from))
        })
    }

    fn is_known(&self, shade: &Shade) -> bool {
        let middle = shade.basis.lift(shade.region.centre());
        let mut near = self.known_index.about([middle], LINING).map(|i| &self.known[i]);
        near.any(|known| {
            known.region.area() > SMALLEST
                && known.basis.normal.dot(&shade.basis.normal).abs() > FULL
                && known.basis.plane().distance(middle).abs() < known.thickness + 2.0 * OFF
                && known.region.contains(known.basis.flat(middle))
        })
    }

    /// The pieces that are simulated, and those that matter and are not.
    pub fn choose(&self, pieces: Vec<Piece>) -> (Vec<Shade>, Vec<Omitted>) {
        let mut hidden = vec![0.0; self.lights.len()];
        for &(light, area) in pieces.iter().filter(|piece| piece.form != Form::Plate).flat_map(|piece| &piece.hides) {
            hidden[light] += area / ring::area(&self.lights[light].outline);
        }
        let mut shades = Vec::new();
        let mut omitted = Vec::new();
        for Piece { shade, form, hides } in pieces {
            let dense = hides.iter().filter(|&&(light, _)| hidden[light] > DENSE);
            let hidden: f64 = dense.map(|&(light, area)| area / hidden[light].max(1.0)).sum();
            match form {
                Form::Plate => shades.push(shade),
                Form::Bar if hidden > 0.0 => shades.push(shade),
                Form::Unfit if hidden > 0.0 => {
                    omitted.push(Omitted {
                        product: shade.product,
                        position: shade.basis.lift(shade.region.centre()),
                        hidden,
                    });
                }
                _ => {}
            }
        }
        (shades, omitted)
    }
}

/// The area of the part of a convex polygon that lies straight before a light, however it is tilted.
fn hidden_by(polygon: &[V3], light: &Light) -> f64 {
    let mut within = polygon.to_vec();
    for line in ring::lines(&light.outline) {
        within = ring::half(&within, |point| line.at(light.basis.flat(point)), 0.0, true).to_vec();
    }
    if within.len() < 3 { 0.0 } else { ring::vector_area(&within).norm() }
}

/// One face of a solid. Its normal leaves the solid.
struct Side {
    basis: Basis,
    region: Region,
    parts: Vec<Polygon>,
}

impl Side {
    fn new(basis: Basis, region: Region) -> Self {
        let parts = region.convex_parts().iter().map(|part| Polygon::lifted(part, &basis, basis.plane())).collect();
        Self { basis, region, parts }
    }

    fn flipped(&self) -> Self {
        let basis = Basis { u: self.basis.v, v: self.basis.u, normal: -self.basis.normal, ..self.basis };
        let turned = |ring: &Vec<V2>| ring.iter().rev().map(|point| V2::new(point.y, point.x)).collect();
        Self::new(basis, Region::new(self.region.rings.iter().map(turned).collect()))
    }

    fn middle(&self) -> V3 {
        self.basis.lift(self.region.centre())
    }

    /// From its middle through the solid, if another side lies that way.
    fn distance_to(&self, other: &Self) -> Option<f64> {
        let inward = -self.basis.normal;
        if other.basis.normal.dot(&inward) <= 0.5 {
            return None;
        }
        let middle = self.middle();
        other.parts.iter().find_map(|part| part.hit(middle, inward)).filter(|depth| *depth > 0.0)
    }
}

/// Faces that hang together.
struct Solid {
    sides: Vec<Side>,
    /// Else it is a bare surface, and either side of it may be the front.
    is_closed: bool,
}

impl Solid {
    fn new(shell: &Shell, faces: &[&Face]) -> Self {
        let mut sides: Vec<Side> = faces.iter().map(|face| shell.region(face)).map(|(b, r)| Side::new(b, r)).collect();
        sides.sort_by_key(|side| (side.region.area() * -1e4).round() as i64);
        let leak: V3 = sides.iter().map(|side| side.basis.normal * side.region.area()).sum();
        let mut solid = Self { sides, is_closed: false };
        solid.is_closed = leak.norm() < 0.01 * solid.area();
        if solid.is_closed && shell.volume_of(faces.iter().copied()) < 0.0 {
            solid.sides = solid.sides.iter().map(Side::flipped).collect();
        }
        solid
    }

    fn area(&self) -> f64 {
        self.sides.iter().map(|side| side.region.area()).sum()
    }

    /// The area that it shows from afar in a direction, if no part of it hides another.
    fn shown(&self, direction: V3) -> f64 {
        self.sides.iter().map(|side| side.region.area() * side.basis.normal.dot(&direction).abs()).sum::<f64>() / 2.0
    }

    /// Nothing behind a bare surface.
    fn depth_behind(&self, side: &Side) -> f64 {
        let depths = self.sides.iter().take(WITNESSES).filter_map(|other| side.distance_to(other));
        min_by(depths, |depth| *depth).unwrap_or(0.0)
    }
}
