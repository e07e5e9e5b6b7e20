//! The projection as a whole, on a row of rooms.

use super::{
    budget::Budget,
    revision::{Change, revised},
    *,
};
use crate::{
    asg::{self, ShapedAir, indoors::Evidence, shelter::Marks},
    building::{Building, Class, Element, Fabric, Form, Ground, Sight, Surroundings},
    geometry::{Bounds, Convex, Shell, V3},
    ids::{IndexVec, index_vec},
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

/// All of a scene but its spaces.
struct Site {
    building: Building,
    fabric: Fabric,
    air: ShapedAir,
    surroundings: Surroundings,
}

impl Site {
    fn new() -> Self {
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
        Self { building, fabric, air, surroundings }
    }

    fn scene(&self, shells: &IndexVec<SpaceId, &Shell>) -> Scene<'_> {
        let settings = Settings { max_thickness: 0.6, max_gap: 0.3, tolerance: 0.01 };
        Scene::new(&self.building, &self.fabric, &self.air, &self.surroundings, shells, settings)
    }
}

#[test]
fn a_revision_is_what_a_fresh_run_gives() {
    let site = Site::new();
    let rooms: Vec<Shell> = (0..ROOMS).map(|number| room(number, 3.0)).collect();
    let after: IndexVec<SpaceId, &Shell> = rooms.iter().collect();
    let scene = site.scene(&after);
    let fresh = boundaries(&scene, &|| {});

    // Drawn too low, and drawn through the roof.
    for (number, height) in [(0, 2.0), (4, 2.0), (4, 5.0)] {
        let drawn = room(number, height);
        let space = SpaceId::new(number.into());
        let mut before = after.clone();
        before[space] = &drawn;
        let known = patches(&site.scene(&before), &|| {});
        let revised = revised(&scene, &known, &Change { spaces: &[space], before: &before, after: &after });
        assert!(is_well_linked(&revised));
        assert_eq!(format!("{revised:?}"), format!("{fresh:?}"));
    }
}

#[test]
fn past_the_budget_all_faces_are_still_covered_and_their_spaces_named() {
    let site = Site::new();
    let rooms: Vec<Shell> = (0..ROOMS).map(|number| room(number, 3.0)).collect();
    let mut scene = site.scene(&rooms.iter().collect());
    let area_of = |found: &[Boundary], wanted: fn(Side) -> bool| -> f64 {
        found.iter().filter(|boundary| wanted(boundary.side)).map(|boundary| boundary.region.area()).sum()
    };
    boundaries(&scene, &|| {});
    assert!(scene.budget.rough_spaces().is_empty());

    let surface = f64::from(ROOMS) * 2.0 * (2.8 * 4.0 + 2.8 * 3.0 + 4.0 * 3.0);
    scene.budget = Budget::of(10, 6 * usize::from(ROOMS), surface);
    let rough = boundaries(&scene, &|| {});
    assert_eq!(scene.budget.rough_spaces().len(), usize::from(ROOMS));
    assert!(is_well_linked(&rough));
    assert!((area_of(&rough, |_| true) - surface).abs() < 1e-6);
    let partitions = 2.0 * f64::from(ROOMS - 1) * 12.0;
    assert!((area_of(&rough, |side| matches!(side, Side::Internal(_))) - partitions).abs() < 1e-6);
}
