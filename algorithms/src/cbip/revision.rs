//! The boundaries after some spaces have changed their shape, with only those near them found again.
//!
//! A change spreads in two steps. A space within reach of it projects differently, and a space within reach of that one
//! may then be paired differently. Pairing those takes the projections of a third ring.

use std::collections::VecDeque;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Boundary, FaceId, Scene, Side, column::OVERLAP, pairing};
use crate::{
    geometry::{Index, Shell, gathered, tolerance::DRAFTING},
    ids::{IndexSlice, ParallelIndexed, SpaceId, index_vec},
};

pub struct Change<'a> {
    /// The spaces whose shells differ.
    pub spaces: &'a [SpaceId],
    pub before: &'a IndexSlice<SpaceId, [&'a Shell]>,
    pub after: &'a IndexSlice<SpaceId, [&'a Shell]>,
}

/// What [`super::boundaries`] gives for `scene`, which has the shells after the change. `known` is what it gave before.
pub fn revised(scene: &Scene, known: &[Boundary], change: &Change) -> Vec<Boundary> {
    let points = |space: SpaceId| change.before[space].points.iter().chain(&change.after[space].points).copied();
    let index = Index::of_many(scene.fabric.index.axes(), change.after.par_indices().map(points));
    let reach = scene.settings.reach().max(OVERLAP) + DRAFTING;
    let with_neighbours = |spaces: &[SpaceId]| {
        let mut is_near = index_vec![false; change.after.len()];
        for &space in spaces {
            index.about(points(space), reach).for_each(|near| is_near[SpaceId::new(near)] = true);
        }
        is_near.indices().filter(|&space| is_near[space]).collect::<Vec<SpaceId>>()
    };
    let reprojected = with_neighbours(change.spaces);
    let replaced = with_neighbours(&reprojected);
    let needed = with_neighbours(&replaced);

    let is_replaced = |boundary: &Boundary| replaced.binary_search(&boundary.on.space).is_ok();
    let mut all = pairing::pair(scene, gathered(needed, |space| super::patches(scene, space)));
    all.retain(is_replaced);
    all.par_extend(known.par_iter().filter(|boundary| !is_replaced(boundary)).cloned());
    all.par_sort_by_cached_key(|boundary| boundary.on.space);
    relink(&mut all);
    all
}

/// Numbers parents and partners afresh. Two faces list the boundaries that they share in the same order.
fn relink(boundaries: &mut [Boundary]) {
    let mut waiting = FxHashMap::<[FaceId; 2], VecDeque<usize>>::default();
    let mut host = 0;
    for number in 0..boundaries.len() {
        match &mut boundaries[number].parent {
            Some(parent) => *parent = host,
            None => host = number,
        }
        let own = boundaries[number].on;
        let Side::Internal(other) = boundaries[number].side else { continue };
        if own < other {
            waiting.entry([own, other]).or_default().push_back(number);
        } else if let Some(partner) = waiting.get_mut(&[other, own]).and_then(VecDeque::pop_front) {
            boundaries[number].partner = Some(partner);
            boundaries[partner].partner = Some(number);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        asg::{self, ShapedAir, indoors::Evidence, shelter::Marks},
        building::{Building, Class, Element, Fabric, Form, Ground, Sight, Surroundings},
        cbip::{Settings, boundaries, is_well_linked},
        geometry::{Bounds, Convex, V3},
        ids::{IndexVec, ProductId},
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
            ShapedAir::new(&fabric, &evidence, &asg::Settings { tolerance: 0.01, min_volume: 0.5, max_hole: 15.0 });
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
            let known = boundaries(&Scene::new(&building, &fabric, &air, &surroundings, &before, settings), &|| {});
            let revised = revised(&scene, &known, &Change { spaces: &[space], before: &before, after: &after });
            assert!(is_well_linked(&revised));
            assert_eq!(format!("{revised:?}"), format!("{fresh:?}"));
        }
    }
}
