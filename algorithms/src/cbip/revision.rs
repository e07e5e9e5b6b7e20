//! The boundaries after some spaces have changed their shape. Only the faces that look at those are projected again.

use super::{Boundary, FaceId, Scene, column::OVERLAP, merge::Patch, pairing};
use crate::{
    geometry::{Index, Shell, gathered, tolerance::DRAFTING},
    ids::{IndexSlice, SpaceId},
};

pub struct Change<'a> {
    /// The spaces whose shells differ, ascending.
    pub spaces: &'a [SpaceId],
    pub before: &'a IndexSlice<SpaceId, [&'a Shell]>,
    pub after: &'a IndexSlice<SpaceId, [&'a Shell]>,
}

/// What [`super::boundaries`] gives for `scene`, which has the shells after the change. `known` are the patches before it.
pub fn revised(scene: &Scene, known: &[Patch], change: &Change) -> Vec<Boundary> {
    let shells = change.spaces.iter().flat_map(|&space| [change.before[space], change.after[space]]);
    let outlines = shells.flat_map(|shell| shell.faces.iter().map(|face| shell.ring(&face.rings[0])));
    let changed = Index::new(scene.fabric.index.axes(), outlines);
    let is_stale = |on: FaceId| {
        let face = scene.face(on);
        let depths = [-OVERLAP, scene.settings.reach()].map(|depth| face.basis.normal * depth);
        let column = face.region.outer().iter().flat_map(|corner| depths.map(|way| face.basis.lift(*corner) + way));
        change.spaces.binary_search(&on.space).is_ok() || changed.about(column, 2.0 * DRAFTING).next().is_some()
    };
    let of_face = |on: FaceId| {
        if is_stale(on) {
            return super::patches_on(scene, on);
        }
        known[known.partition_point(|patch| patch.on < on)..known.partition_point(|patch| patch.on <= on)].to_vec()
    };
    pairing::pair(scene, gathered(scene.faces.indices(), |space| super::by_face(scene, space, of_face)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        asg::{self, ShapedAir, indoors::Evidence, shelter::Marks},
        building::{Building, Class, Element, Fabric, Form, Ground, Sight, Surroundings},
        cbip::{Settings, boundaries, is_well_linked, patches},
        geometry::{Bounds, Convex, V3},
        ids::{IndexVec, ProductId, index_vec},
    };

    const ROOMS: u8 = 9;

    fn block(low: [f64; 3], high: [f64; 3]) -> Convex {
        Convex::cuboid(&Bounds::of([V3::from(low), V3::from(high)]))
    }

    /// Rooms in a row, one every 3 m, between walls and slabs of 0.2 m.
    fn row() -> Building {
        let end = 3.0 * f64::from(ROOMS) + 0.2;
        let mut cells = vec![
            block([0.0, -0.2, -0.2], [end, 4.2, 0.0]),
            block([0.0, -0.2, 3.0], [end, 4.2, 3.2]),
            block([0.0, -0.2, 0.0], [end, 0.0, 3.0]),
            block([0.0, 4.0, 0.0], [end, 4.2, 3.0]),
        ];
        cells.extend((0..=ROOMS).map(|i| 3.0 * f64::from(i)).map(|x| block([x, 0.0, 0.0], [x + 0.2, 4.0, 3.0])));
        let element = |(number, cell)| {
            let product = ProductId::new(number);
            Element { product, container: product, class: Class::Wall, form: Form::Solid, cells: vec![cell] }
        };
        Building { elements: cells.into_iter().enumerate().map(element).collect(), ..Building::default() }
    }

    fn room(number: u8, height: f64) -> Shell {
        let x = 3.0 * f64::from(number);
        Shell::from_polygons(&block([x + 0.2, 0.0, 0.0], [x + 3.0, 4.0, height]).faces)
    }

    #[test]
    fn a_revision_is_what_a_fresh_run_gives() {
        let building = row();
        let fabric = Fabric::of(&building.elements);
        let sight = Sight::new(&building, &fabric);
        let evidence = Evidence { sight: &sight, marks: &Marks::new(Vec::new()), is_door: &|_| false, pinned: &[] };
        let air =
            ShapedAir::new(&fabric, &evidence, &asg::Settings { tolerance: 0.01, min_volume: 0.5, max_hole: 15.0 })
                .unwrap();
        let loggias = index_vec![false; air.cavities.len()];
        let surroundings = Surroundings {
            ground: Ground::Level(0.0),
            base_slabs: Vec::new(),
            filled_hollows: Vec::new(),
            loggias,
            leeway: Default::default(),
        };
        let settings = Settings { max_thickness: 0.6, max_gap: 0.3, tolerance: 0.01 };
        let rooms: Vec<Shell> = (0..ROOMS).map(|number| room(number, 3.0)).collect();
        let after: IndexVec<SpaceId, &Shell> = rooms.iter().collect();
        let scene = Scene::new(&building, &fabric, &air, &surroundings, &after, settings);
        let fresh = boundaries(&scene, &|| {});

        // Drawn too low, and drawn through the roof.
        for (number, height) in [(0, 2.0), (4, 2.0), (4, 5.0)] {
            let drawn = room(number, height);
            let space = SpaceId::new(number.into());
            let mut before = after.clone();
            before[space] = &drawn;
            let known = patches(&Scene::new(&building, &fabric, &air, &surroundings, &before, settings), &|| {});
            let revised = revised(&scene, &known, &Change { spaces: &[space], before: &before, after: &after });
            assert!(is_well_linked(&revised));
            assert_eq!(format!("{revised:?}"), format!("{fresh:?}"));
        }
    }
}
