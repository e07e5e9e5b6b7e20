//! Everything that a projection may meet, indexed.

use rayon::prelude::*;

use super::{FaceId, Settings, budget::Budget};
use crate::{
    asg::Air,
    building::{Building, Class, Fabric, Ground, Surroundings},
    geometry::{Basis, Convex, Index, Polygon, Region, Shell, V3, gathered, max_by, tolerance::DRAFTING},
    ids::{CollectIndexed, ElementId, IndexSlice, IndexVec, SpaceId},
};

pub struct SpaceFace {
    pub basis: Basis,
    pub region: Region,
}

pub struct Scene<'a> {
    pub building: &'a Building,
    pub fabric: &'a Fabric,
    pub air: &'a Air,
    pub ground: &'a Ground,
    pub surroundings: &'a Surroundings,
    pub settings: Settings,
    /// For each space, its faces.
    pub faces: IndexVec<SpaceId, Vec<SpaceFace>>,
    pub volumes: IndexVec<SpaceId, f64>,
    /// The convex parts of all spaces' faces, each with its space and tagged with its face.
    pub(super) polygons: Vec<(SpaceId, Polygon)>,
    pub(super) polygon_index: Index,
    /// The cells of all openings, each with its opening.
    pub(super) voids: Vec<(usize, &'a Convex)>,
    pub(super) void_index: Index,
    pub budget: Budget,
}

impl<'a> Scene<'a> {
    pub fn new(
        building: &'a Building,
        fabric: &'a Fabric,
        air: &'a Air,
        surroundings: &'a Surroundings,
        spaces: &IndexSlice<SpaceId, [&Shell]>,
        settings: Settings,
    ) -> Self {
        let faces_of = |shell: &&Shell| {
            shell
                .faces
                .iter()
                .map(|face| shell.region(face))
                .map(|(basis, region)| SpaceFace { basis, region })
                .collect()
        };
        let polygons_of =
            |(space, shell): (SpaceId, &&Shell)| shell.polygons().into_iter().map(move |polygon| (space, polygon));
        let polygons: Vec<(SpaceId, Polygon)> = gathered(spaces.iter_enumerated(), polygons_of);
        let openings = building.openings.iter().enumerate();
        let voids: Vec<(usize, &Convex)> =
            openings.flat_map(|(i, opening)| opening.cells.iter().map(move |cell| (i, cell))).collect();
        let axes = fabric.index.axes();
        let (polygon_index, (void_index, faces)) = rayon::join(
            || Index::of_many(axes, polygons.par_iter().map(|(_, polygon)| polygon.points.iter().copied())),
            || {
                (
                    Index::new(axes, voids.iter().map(|(_, cell)| cell.points())),
                    spaces.raw.par_iter().map(faces_of).collect_indexed(),
                )
            },
        );
        Self {
            building,
            fabric,
            air,
            ground: &surroundings.ground,
            surroundings,
            settings,
            faces,
            volumes: spaces.raw.par_iter().map(|shell| shell.volume()).collect_indexed(),
            budget: Budget::new(polygons.len(), polygons.iter().map(|(_, polygon)| polygon.area()).sum()),
            polygons,
            polygon_index,
            voids,
            void_index,
        }
    }

    pub fn face(&self, id: FaceId) -> &SpaceFace {
        &self.faces[id.space][id.face]
    }

    /// Whether a cell of air is in no cavity, or in one that is open to the weather.
    pub fn is_open_air(&self, cell: usize) -> bool {
        self.air.cavity_of(cell).is_none_or(|cavity| self.surroundings.loggias[cavity])
    }

    /// Whether a surface that looks into a cell has the weather before it. It has in a groove or a joint too, if that
    /// leads straight out.
    pub fn is_weathered(&self, cell: usize, point: V3, normal: V3) -> bool {
        let cavity = self.air.cavity_of(cell).map(|cavity| &self.air.cavities[cavity]);
        let leads_out = || {
            let reach = self.settings.max_gap;
            let ahead = self.fabric.near([point, point + normal * reach], 0.0);
            let entries = ahead.filter_map(|part| part.cell.chord(point, normal)).map(|(enter, _)| enter);
            let free = entries.filter(|&enter| enter > 0.0).fold(reach, f64::min);
            self.air.tree().locate(point + normal * (free - DRAFTING)).is_some_and(|cell| self.is_open_air(cell))
        };
        self.is_open_air(cell) || cavity.is_some_and(|own| !own.is_room && !own.is_sealed) && leads_out()
    }

    /// The nearest element that a space has been drawn right through, on the way to a point of one of its faces.
    pub fn passed(&self, point: V3, normal: V3, reach: f64) -> Option<(ElementId, &'a Convex, (f64, f64))> {
        let chords =
            self.fabric.near([point, point - normal * reach], 0.0).filter_map(|part| {
                let (enter, leave) = part.cell.chord(point, normal)?;
                let is_broad =
                    matches!(self.building.elements[part.element].class, Class::Wall | Class::Slab | Class::Roof);
                (is_broad && (-reach..0.002).contains(&leave) && leave - enter < self.settings.max_thickness)
                    .then_some((part.element, &part.cell, (enter, leave)))
            });
        max_by(chords, |chord| chord.2.1)
    }

    /// The convex parts of a face.
    pub(super) fn parts(&self, on: FaceId) -> &[(SpaceId, Polygon)] {
        let key = |(space, polygon): &(SpaceId, Polygon)| FaceId { space: *space, face: polygon.tag as usize };
        let start = self.polygons.partition_point(|part| key(part) < on);
        &self.polygons[start..self.polygons.partition_point(|part| key(part) <= on)]
    }
}
