//! Measures how a space lies in the building: how open it is, and how much of its floor is there.

use super::Air;
use crate::{
    building::{Building, Fabric},
    geometry::{Convex, Index, Polygon, Region, Shell, V2, V3, region, ring},
};

/// A ray starts this far inside a space, which may be drawn to the outer face of its wall.
const INSET: f64 = 0.5;
/// Fabric farther away than this shelters nothing.
const SHELTER: f64 = 3.0;
/// A floor is there if fabric lies within these depths below it.
const DEPTHS: [f64; 4] = [0.02, 0.1, 0.2, 0.3];

pub struct Survey<'a> {
    building: &'a Building,
    fabric: &'a Fabric,
    air: &'a Air,
    /// The cells of the unfilled openings, each with its opening.
    holes: Vec<(usize, &'a Convex)>,
    index: Index,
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

impl<'a> Survey<'a> {
    pub fn new(building: &'a Building, fabric: &'a Fabric, air: &'a Air) -> Self {
        let unfilled = building.openings.iter().enumerate().filter(|(_, opening)| opening.filler.is_none());
        let holes: Vec<_> = unfilled.flat_map(|(i, opening)| opening.cells.iter().map(move |cell| (i, cell))).collect();
        let index = Index::new(fabric.index.axes(), holes.iter().map(|hole| hole.1.points()));
        Self { building, fabric, air, holes, index }
    }

    /// How far a ray goes before it meets fabric. It passes through unfilled openings.
    fn clearance(&self, origin: V3, direction: V3) -> f64 {
        let met = self.fabric.index.along(origin, direction).filter_map(|i| {
            let part = &self.fabric.parts[i];
            let (enter, leave) = part.cell.chord(origin, direction).filter(|chord| chord.1 > 0.0)?;
            let (middle, element) =
                (origin + direction * (enter.max(0.0) + leave) / 2.0, &self.building.elements[part.element]);
            let mut holes = self.index.near([middle], 0.0).into_iter().map(|i| self.holes[i]);
            let is_hole = holes
                .any(|(i, cell)| self.building.openings[i].host == element.container && cell.distance(middle) < 0.0);
            (!is_hole).then_some(enter)
        });
        met.fold(f64::INFINITY, f64::min)
    }

    pub fn openness(&self, shell: &Shell) -> Openness {
        let mut areas = [[0.0, 1e-9]; 2];
        for polygon in shell.polygons().iter().filter(|polygon| polygon.plane.normal.z > -0.5) {
            let (normal, points) = (polygon.plane.normal, samples(polygon));
            let is_open = |point: &&V3| {
                let clear = self.clearance(*point - normal * INSET, normal);
                clear.is_infinite() || clear > SHELTER + INSET && self.clearance(*point + normal, V3::z()).is_infinite()
            };
            let [open, all] = &mut areas[usize::from(normal.z > 0.5)];
            *open += polygon.area() * points.iter().filter(is_open).count() as f64 / points.len() as f64;
            *all += polygon.area();
        }
        Openness { sides: areas[0][0] / areas[0][1], top: areas[1][0] / areas[1][1] }
    }

    /// What can be stood on: the floor, less the holes in it.
    pub fn floor_area(&self, shell: &Shell) -> f64 {
        let mut area = shell.floor_area();
        for face in shell.faces.iter().filter(|face| face.plane.normal.z < -0.707) {
            let (basis, outline) = shell.region(face);
            let parts = outline.convex_parts().into_iter().map(|part| Polygon::lifted(&part, &basis, face.plane));
            let mut open: Vec<Polygon> = parts.collect();
            let below = |depth: f64| open.iter().flat_map(|part| part.moved(depth).points).collect::<Vec<V3>>();
            let near =
                self.index.near([below(0.0), below(DEPTHS[3])].concat(), -0.001).into_iter().map(|i| self.holes[i]);
            let level = near
                .filter(|(i, _)| self.building.openings[*i].mouth.is_some_and(|mouth| mouth.normal.z.abs() > 0.707));
            let mut holes: Vec<Region> =
                level.map(|(_, cell)| ring::hull(cell.points().map(|p| basis.flat(p)).collect()).into()).collect();
            for depth in DEPTHS {
                let pieces =
                    open.iter().flat_map(|part| self.air.tree().fragments(part.moved(depth), face.plane.normal, 1e-6));
                let indoors = pieces.filter(|piece| piece.cell.and_then(|cell| self.air.cavity_of(cell)).is_some());
                open = indoors.map(|piece| piece.polygon.moved(-depth)).collect();
            }
            open.retain(|part| {
                self.clearance(part.centre() - face.plane.normal * 0.001, face.plane.normal) > DEPTHS[3]
            });
            holes.extend(open.iter().map(|part| Region::from(basis.flat_ring(&part.points))));
            if !holes.is_empty() {
                area += face.plane.normal.z * region::area(&region::intersection(&holes, &[outline]));
            }
        }
        area.max(0.0)
    }
}
