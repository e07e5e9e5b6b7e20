//! What a ray finds when it leaves the fabric: enclosed air, outdoor air or earth.

use super::{Answer, Probe, Side, Stack, TOUCH};
use crate::{
    building::{Class, Ground, Part},
    geometry::{Fragment, Linear, Plane, Polygon, V2, V3, max_by, range, ring, tolerance::WELD},
    ids::ElementId,
};

/// How far into the air its kind is asked.
const PROBE: f64 = 0.005;
/// Where there is no terrain to follow, a shorter piece takes one level.
const TERRAIN_PATCH: f64 = 1.0;

impl Probe<'_> {
    fn lift(&self, point: V2, depth: Linear) -> V3 {
        self.basis.lift(point) + self.basis.normal * depth.at(point)
    }

    /// The distance from a plane of each point of the piece, once it is carried to a depth.
    fn distance_from(&self, plane: &Plane, depth: Linear) -> Linear {
        plane.distance_over(self.basis) + depth.scaled(plane.normal.dot(&self.basis.normal))
    }

    /// F_ins, read from the labels of the air.
    pub(super) fn is_outdoors(&self, depth: Linear) -> Answer<bool> {
        let normal = self.basis.normal;
        let polygon = Polygon::new(self.outline.iter().map(|p| self.lift(*p, depth + PROBE)), self.basis.plane());
        // The largest fragment in enclosed air, and in the open.
        let mut largest: [Option<Polygon>; 2] = [None, None];
        for Fragment { polygon, cell, .. } in self.scene.air.tree().fragments(polygon, normal, 1e-4) {
            let Some(cell) = cell else { continue };
            let known = &mut largest[usize::from(self.scene.is_weathered(cell, polygon.centre(), normal))];
            if known.as_ref().is_none_or(|known| polygon.area() > known.area()) {
                *known = Some(polygon);
            }
        }
        let [Some(enclosed), Some(open)] = &largest else { return Ok(largest[1].is_some()) };
        let is_mostly_open = enclosed.area() < open.area();
        let smaller = if is_mostly_open { enclosed } else { open };
        let edge = ring::lines(&smaller.flat(self.basis)).find_map(|line| self.crossing(line));
        match edge {
            Some(line) if smaller.width() > TOUCH => Err(line),
            _ => Ok(is_mostly_open),
        }
    }

    /// Whether a neighbouring building stands against the fabric.
    fn is_party_wall(&self, depth: Linear) -> Answer<bool> {
        let blocks = self.scene.building.obstacles.iter().filter(|obstacle| obstacle.is_building);
        for cell in blocks.flat_map(|block| &block.solid.cells) {
            let distances = || {
                cell.faces
                    .iter()
                    .map(|face| self.distance_from(&face.plane, depth + self.scene.surroundings.leeway.party_wall))
            };
            if distances().all(|distance| distance.range(self.outline).0 < -WELD) {
                return distances().find_map(|distance| self.crossing(distance)).map_or(Ok(true), Err);
            }
        }
        Ok(false)
    }

    /// Whether a door or a window below the ground has open air before it.
    pub(super) fn has_light_well(&self, depth: Linear) -> bool {
        let (point, normal) = (self.lift(self.centre, depth + PROBE), self.basis.normal);
        if normal.z <= -0.5 {
            return false;
        }
        let Some(reach) = self.scene.surroundings.leeway.light_well else { return true };
        let is_well =
            |part: &Part| part.cell.chord(point, normal).is_some_and(|(enter, _)| (0.0..reach).contains(&enter));
        self.scene.fabric.near([point, point + normal * reach], 0.0).any(is_well)
    }

    /// Whether a floor ends in a raft or a footing, which the earth lies under however thick it is. The top of a wall is none.
    pub(super) fn is_foundation(&self, stack: &Stack) -> bool {
        let class = |&(element, _): &(ElementId, _)| self.scene.building.elements[element].class;
        self.basis.normal.z < -0.7
            && stack.iter().map(class).all(|class| matches!(class, Class::Slab | Class::Footing | Class::Covering))
    }

    pub(super) fn outside(&self, depth: Linear, stack: &Stack) -> Answer<Side> {
        let (ground, normal) = (self.scene.ground, self.basis.normal);
        let is_base = |&(element, _): &(ElementId, _)| {
            self.scene.surroundings.base_slabs.binary_search(&self.scene.building.elements[element].container).is_ok()
        };
        let hollow = self.scene.air.hollow_at(self.lift(self.centre, depth + PROBE));
        let is_filled = hollow.is_some_and(|hollow| self.scene.surroundings.filled_hollows[hollow]);
        if is_filled || normal.z < -0.7 && stack.iter().any(is_base) {
            return Ok(Side::Earth);
        }
        if self.is_party_wall(depth)? {
            return Ok(Side::Adiabatic);
        }
        let surface = ground.surface(self.lift(self.centre, depth + PROBE));
        let height = self.distance_from(&surface, depth);
        // A roof that is flush with the ground is in the air.
        let margin = if normal.z < -0.7 {
            self.scene.surroundings.leeway.floor
        } else if normal.z > 0.7 {
            -TOUCH
        } else {
            0.0
        };
        if let Ground::Terrain(_) = ground {
            self.settle_terrain(&surface, depth + PROBE, margin)?;
        }
        Ok(if self.less(height, Linear::constant(margin))? { Side::Earth } else { Side::External })
    }

    /// Insists that the terrain is one plane wherever it decides something: cuts at a crease, or else in half.
    fn settle_terrain(&self, surface: &Plane, depth: Linear, margin: f64) -> Answer<()> {
        let ground = self.scene.ground;
        let corners: Vec<V3> = self.outline.iter().map(|p| self.lift(p.lerp(&self.centre, 0.02), depth)).collect();
        let (low, high) = range(corners.iter().map(|corner| corner.z - margin));
        let differs = |corner: &V3| {
            let level = |plane: &Plane| corner.z - plane.distance(*corner) / plane.normal.z;
            let [assumed, real] =
                [surface, &ground.surface(*corner)].map(|plane| level(plane).clamp(low - TOUCH, high + TOUCH));
            (assumed - real).abs() > 1.5 * TOUCH
        };
        if !corners.iter().any(differs) {
            return Ok(());
        }

        let creases = ground.creases(self.lift(self.centre, depth));

        creases
            .iter()
            .find_map(|crease| self.crossing(self.distance_from(crease, depth)))
            .or_else(|| self.halving_in_plan())
            .map_or(Ok(()), Err)
    }

    /// A line across the piece's longest reach in plan, unless that is short.
    fn halving_in_plan(&self) -> Option<Linear> {
        let plan = |p: &V2| self.basis.lift(*p).xy();
        let reach = max_by(ring::edges(self.outline).map(|(a, b)| plan(&b) - plan(&a)), |reach| reach.norm())?;
        if reach.norm() <= TERRAIN_PATCH {
            return None;
        }
        let across = Plane::through(self.basis.lift(self.centre), reach.normalize().push(0.0));
        self.crossing(across.distance_over(self.basis))
    }
}
