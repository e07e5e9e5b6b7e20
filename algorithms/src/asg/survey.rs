//! Measures how a space lies in the building: how open it is, and how much of its floor is there.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::Air;
use crate::{
    building::Sight,
    geometry::{Convex, Face, Polygon, Region, Shell, V2, V3, region, ring},
};

/// A ray starts this far inside a space, which may be drawn to the outer face of its wall.
const INSET: f64 = 0.5;
/// Fabric farther away than this shelters nothing.
const SHELTER: f64 = 3.0;
/// A floor is there if fabric lies within these depths below it.
const DEPTHS: [f64; 4] = [0.02, 0.1, 0.2, 0.3];
/// It is also there if the air under it is too low for a room, as over a ceiling where no slab is drawn.
const HEADROOM: f64 = 2.0;
/// A gallery has at least this headroom over this share of it.
const STOOPING: f64 = 1.5;
const ROOMY_SHARE: f64 = 0.25;
/// The top of a wall or a beam is narrower than this, lies higher than this over the floor, and is no floor itself.
const WIDEST_LEDGE: f64 = 0.75;
const LOWEST_LEDGE: f64 = 2.0;

pub struct Survey<'a> {
    sight: &'a Sight<'a>,
    air: &'a Air,
}

/// The shares of a space's sides and of its top that are open to the weather.
#[derive(Clone, Copy, Debug, Default)]
pub struct Openness {
    pub sides: f64,
    pub top: f64,
}

/// Points that each stand for the same share of a convex polygon.
fn samples(polygon: &Polygon) -> Vec<V3> {
    let basis = polygon.basis();
    let outline = basis.flat_ring(&polygon.points);
    let about = ring::rectangle_about(&outline, 0.0);
    let at = |i: u8| {
        about[0] + (about[2] - about[0]).component_mul(&V2::new(f64::from(i % 5) + 0.5, f64::from(i / 5) + 0.5)) / 5.0
    };
    let inside = (0..25).map(at).filter(|point| polygon.area() > 0.5 && ring::contains(&outline, *point));
    let points: Vec<V3> = inside.map(|point| basis.lift(point)).collect();
    if points.is_empty() { vec![polygon.centre()] } else { points }
}

/// For each face, the mean width of all the floor that it hangs together with: a ramp is made of narrow facets.
fn widths(shell: &Shell, floors: &[&Face]) -> Vec<f64> {
    let edges = |number: usize| floors[number].rings.iter().flat_map(|ring| ring::edges(ring));
    let owners: FxHashMap<(u32, u32), usize> =
        (0..floors.len()).flat_map(|number| edges(number).map(move |edge| (edge, number))).collect();
    let mut patches = UnionFind::new(floors.len());
    let mut rims = vec![0.0; floors.len()];
    for (number, rim) in rims.iter_mut().enumerate() {
        for (a, b) in edges(number) {
            match owners.get(&(b, a)) {
                Some(&other) => _ = patches.union(number, other),
                None => *rim += (shell.points[a as usize] - shell.points[b as usize]).norm(),
            }
        }
    }
    let patches = patches.into_labeling();
    let mut areas = vec![0.0; floors.len()];
    let mut perimeters = vec![0.0; floors.len()];
    for (number, &patch) in patches.iter().enumerate() {
        areas[patch] += shell.face_area(floors[number]);
        perimeters[patch] += rims[number];
    }
    patches.iter().map(|&patch| 2.0 * areas[patch] / perimeters[patch]).collect()
}

impl<'a> Survey<'a> {
    pub fn new(sight: &'a Sight<'a>, air: &'a Air) -> Self {
        Self { sight, air }
    }

    pub fn openness(&self, shell: &Shell) -> Openness {
        let mut areas = [[0.0, 1e-9]; 2];
        for polygon in shell.polygons().iter().filter(|polygon| polygon.plane.normal.z > -0.5) {
            let (normal, points) = (polygon.plane.normal, samples(polygon));
            let is_open = |point: &&V3| {
                let clear = self.sight.clearance(*point - normal * INSET, normal);
                clear.is_infinite() || clear > SHELTER + INSET && self.sight.escapes(*point + normal, V3::z())
            };
            let [open, all] = &mut areas[usize::from(normal.z > 0.5)];
            *open += polygon.area() * points.iter().filter(is_open).count() as f64 / points.len() as f64;
            *all += polygon.area();
        }
        Openness { sides: areas[0][0] / areas[0][1], top: areas[1][0] / areas[1][1] }
    }

    /// Whether there is headroom under most of a part of a floor.
    fn lies_over_room(&self, part: &Polygon) -> bool {
        let down = part.plane.normal;
        let points = part.points.iter().map(|corner| corner.lerp(&part.centre(), 0.4));
        2 * points.filter(|point| self.sight.is_clear(point - down * 0.001, point + down * HEADROOM)).count()
            >= part.points.len()
    }

    /// Whether one can stand on hardly any of a floor, as on the top of a suspended ceiling.
    fn is_cramped(&self, parts: impl Iterator<Item = Polygon>) -> bool {
        let has_room = |foot: &&V3| self.sight.is_clear(*foot + V3::z() * 0.01, *foot + V3::z() * STOOPING);
        let (mut roomy, mut whole) = (0.0, 0.0);
        for part in parts {
            let feet = samples(&part);
            roomy += part.area() * feet.iter().filter(has_room).count() as f64 / feet.len() as f64;
            whole += part.area();
        }
        roomy < ROOMY_SHARE * whole
    }

    /// What can be stood on: the floor, less the holes in it and the ledges over it.
    pub fn floor_area(&self, shell: &Shell) -> f64 {
        let mut area = shell.floor_area();
        let lowest = shell.bounds().low.z;
        let floors: Vec<&Face> = shell.faces.iter().filter(|face| face.plane.normal.z < -0.707).collect();
        for (face, width) in floors.iter().zip(widths(shell, &floors)) {
            let (basis, outline) = shell.region(face);
            let parts = || outline.convex_parts().into_iter().map(|part| Polygon::lifted(&part, &basis, face.plane));
            if basis.origin.z > lowest + LOWEST_LEDGE && (width < WIDEST_LEDGE || self.is_cramped(parts())) {
                area += face.plane.normal.z * outline.area();
                continue;
            }
            let mut open: Vec<Polygon> = parts().collect();
            let below = |depth: f64| open.iter().flat_map(|part| part.moved(depth).points).collect::<Vec<V3>>();
            let near = self.sight.holes_near([below(0.0), below(DEPTHS[3])].concat());
            let level = near.filter(|hole| hole.opening.mouth.is_some_and(|mouth| mouth.normal.z.abs() > 0.707));
            let outline_of = |cell: &Convex| ring::hull(cell.points().map(|point| basis.flat(point)).collect());
            // Another slab may lie in a hole, and one with nothing under it gets a made-up slab.
            let is_open = |hole: &Vec<V2>| {
                let part = Polygon::lifted(hole, &basis, face.plane);
                hole.len() >= 3
                    && self.lies_over_room(&part)
                    && (!self.sight.escapes(part.centre() + V3::z() * 0.001, -V3::z())
                        || self.air.cavity_at(part.centre() - V3::z() * HEADROOM).is_some())
            };
            let mut holes: Vec<Region> =
                level.map(|hole| outline_of(hole.cell)).filter(is_open).map(Region::from).collect();
            for depth in DEPTHS {
                let pieces =
                    open.iter().flat_map(|part| self.air.tree().fragments(part.moved(depth), face.plane.normal, 1e-6));
                let indoors = pieces.filter(|piece| piece.cell.and_then(|cell| self.air.cavity_of(cell)).is_some());
                open = indoors.map(|piece| piece.polygon.moved(-depth)).collect();
            }
            open.retain(|part| self.lies_over_room(part));
            holes.extend(open.iter().map(|part| Region::from(basis.flat_ring(&part.points))));
            if !holes.is_empty() {
                area += face.plane.normal.z * region::area(&region::intersection(&holes, &[outline]));
            }
        }
        area.max(0.0)
    }
}
