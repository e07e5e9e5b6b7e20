//! Fits the opening of a door or window to what fills it: no larger than its pane, and through every wall in its way.

use rayon::prelude::*;

use super::{
    Building, Class, Mouth, Opening, Product,
    openings::{self, Crossing},
};
use crate::{
    geometry::{Basis, Convex, Index, Matrix, Plane, V2, V3, range, ring, tolerance::DRAFTING},
    ids::{ElementId, ProductId},
};

/// A door or a window as it would be with no opening. Its body is read on demand, so it is asked seldom.
pub type BodyOf<'a> = &'a (dyn Fn(ProductId) -> Product + Sync);

/// Rebates and the jambs in a curved wall hide less than this share of a hole. Niches and splays hide more.
pub const HIDDEN: f64 = 0.1;
/// An opening that overshoots into the next wall by less than this is drawn loosely, and lights nothing there.
const LEAST_REACH: f64 = 0.3;
/// The cosine between walls that a flat window can pass through.
pub const PARALLEL: f64 = 0.9;

fn basis_of(mouth: &Mouth) -> Basis {
    Basis::new(&Plane::through(mouth.centre, mouth.normal), mouth.centre)
}

fn outline(basis: &Basis, points: impl IntoIterator<Item = V3>) -> Vec<V2> {
    ring::hull(points.into_iter().map(|point| basis.flat(point)).collect())
}

/// The cells of an opening without its niches and splays: what can be seen through, and what its body covers.
pub fn at_pane(opening: &Opening, crossing: &Crossing, body: &[V3]) -> Option<Vec<Convex>> {
    let basis = basis_of(&crossing.mouth);
    let points = || crossing.cells.iter().flat_map(Convex::points);
    let (near, far) = range(points().map(|point| basis.plane().distance(point)));
    let at_depth = |depth: f64| {
        outline(&basis, points().filter(|point| (basis.plane().distance(*point) - depth).abs() < DRAFTING))
    };
    let [front, back] = [near, far].map(at_depth);
    let clear = if front.len().min(back.len()) < 3 { Vec::new() } else { ring::overlap(&front, &back).to_vec() };
    if clear.len() < 3 {
        return None;
    }
    let kept = outline(&basis, basis.lift_ring(&clear).into_iter().chain(body.iter().copied()));
    let side = |(a, b): (V2, V2)| {
        let outward = (basis.lift(b) - basis.lift(a)).cross(&basis.normal).try_normalize(1e-9)?;
        Some((Plane::through(basis.lift(a), outward), 0))
    };
    let sides: Vec<_> = ring::edges(&ring::simplify(&kept, DRAFTING / 2.0)).filter_map(side).collect();
    let cells: Vec<Convex> = opening.cells.iter().filter_map(|cell| cell.trimmed(sides.iter().copied())).collect();
    (!cells.is_empty()).then_some(cells)
}

/// A further wall that a door or window stands in.
enum Further {
    /// It has no opening there.
    Uncut(Opening),
    /// It has one, by its number, which nothing is said to fill.
    Unfilled { opening: usize, filler: ProductId },
}

/// Gives a door or window an opening in each further wall that its own opening passes through.
pub fn carry_on(building: &mut Building, body_of: BodyOf) {
    if building.openings.iter().all(|opening| opening.filler.is_none()) {
        return;
    }
    let elements = openings::index(&building.elements);
    let holes =
        Index::new(Matrix::identity(), building.openings.iter().map(|own| own.cells.iter().flat_map(Convex::points)));
    let of_opening = |opening: &Opening| {
        let near =
            elements.near(opening.cells.iter().flat_map(Convex::points), -DRAFTING).into_iter().map(ElementId::new);
        near.filter_map(|wall| further(building, &holes, opening, wall, body_of)).collect::<Vec<_>>()
    };
    let filled = building.openings.par_iter().filter(|opening| opening.filler.is_some());
    for found in filled.flat_map_iter(of_opening).collect::<Vec<Further>>() {
        match found {
            Further::Uncut(opening) => building.openings.push(opening),
            Further::Unfilled { opening, filler } => building.openings[opening].filler = Some(filler),
        }
    }
}

fn further(building: &Building, holes: &Index, opening: &Opening, wall: ElementId, body_of: BodyOf) -> Option<Further> {
    let wall = &building.elements[wall];
    if wall.class != Class::Wall || wall.container == opening.host {
        return None;
    }
    let filler = opening.filler?;
    let Crossing { mouth, cells } = openings::through(opening, &Vec::from_iter(&wall.cells))?;
    let basis = basis_of(&mouth);
    let hole = outline(&basis, cells.iter().flat_map(Convex::points));
    if hole.len() < 3 || ring::caliper(&hole).0 < LEAST_REACH {
        return None;
    }
    // A second leaf lies behind the first, and the boundaries look through it anyway.
    let is_parallel = opening.mouth.is_none_or(|own| mouth.normal.dot(&own.normal).abs() > PARALLEL);
    let covers = |own: Mouth| ring::contains(&hole, basis.flat(own.centre)) && mouth.area < own.area * (1.0 + HIDDEN);
    if is_parallel && opening.mouth.is_some_and(covers) {
        return None;
    }
    let is_there = |other: &Opening| {
        other.host == wall.container && other.cells.iter().any(|cell| cell.distance(mouth.centre) < 0.0)
    };
    let there = holes.near([mouth.centre], 0.0).into_iter().find(|&i| is_there(&building.openings[i]));
    if let Some(number) = there {
        let other = &building.openings[number];
        let is_same_hole =
            other.filler.is_none() && other.mouth.is_some_and(|own| own.area < mouth.area * (1.0 + HIDDEN));
        return (is_same_hole && is_parallel).then_some(Further::Unfilled { opening: number, filler });
    }
    let body = outline(&basis, body_of(filler).points());
    let is_filled_there = if body.len() < 3 {
        is_parallel || opening.cells.len() > 1
    } else {
        ring::area(&ring::overlap(&hole, &body)) > ring::area(&hole) / 2.0
    };
    let uncut = || {
        Further::Uncut(Opening { host: wall.container, cells: opening.cells.clone(), mouth: Some(mouth), ..*opening })
    };
    is_filled_there.then(uncut)
}
