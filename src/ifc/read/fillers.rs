//! Doors and windows that do not simply fill one opening each.

use ifc_bem_algorithms::{
    building::{Product, Role, Shape},
    geometry::{Bounds, Index, Matrix, V2, V3, range, ring},
    ids::{IndexSlice, ProductId},
};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Item, Types, reader::Reader, relations::Relations};
use crate::{Finding, FindingKind};

/// An opening reaches this far beyond the door or window in it, across its wall.
const REVEAL: f64 = 0.4;

fn points(shapes: &[Shape]) -> Vec<V3> {
    shapes.iter().flat_map(Shape::points).collect()
}

/// Whether points lie within the heights of a body, and within a reveal of its plan.
fn covers(body: &[V3]) -> impl Fn(&V3) -> bool + use<> {
    let hull = ring::hull(body.iter().map(|p| p.xy()).collect());
    let (low, high) = range(body.iter().map(|p| p.z));
    let is_near = move |point: V2| {
        ring::contains(&hull, point)
            || ring::edges(&hull).any(|(a, b)| (ring::nearest_on(a, b, point) - point).norm() < REVEAL)
    };
    move |point| (low - 0.06..high + 0.06).contains(&point.z) && is_near(point.xy())
}

/// A window across two walls, or round a corner, has an opening in each but can fill only one. It is given the other
/// if its body covers that too. Only such bodies are read.
pub fn share<'a>(
    reader: impl Fn() -> Reader<'a> + Sync,
    items: &IndexSlice<ProductId, [Item]>,
    products: &mut IndexSlice<ProductId, [Product]>,
) {
    let is_unfilled = |product: &Product| matches!(product.role, Role::Opening { filler: None, .. });
    let unfilled: Vec<ProductId> = products.indices().filter(|&i| is_unfilled(&products[i])).collect();
    if unfilled.is_empty() {
        return;
    }
    let filled = |product: &Product| match product.role {
        Role::Opening { filler: Some(_), .. } => points(&product.shapes),
        _ => Vec::new(),
    };
    let index = Index::new(Matrix::identity(), products.iter().map(filled));
    let types = Types::default();
    let adopted = |&i: &ProductId| {
        let own = points(&products[i].shapes);
        let filler_of = |other: ProductId| {
            let Role::Opening { filler: Some(filler), .. } = products[other].role else { return None };
            // The same opening again needs no look at the body, which may have thousands of faces.
            let theirs = points(&products[other].shapes);
            if own.iter().all(covers(&theirs))
                && Bounds::of(own.clone()).size().norm() < Bounds::of(theirs).size().norm() + 0.05
            {
                return Some(filler);
            }
            let entity = reader().file.get(items[filler].id).ok()?;
            let mut item = items[filler].clone();
            let body = reader().rough().with(&types).geometry(&entity, Role::Site, &mut item).ok()?.shapes;
            own.iter().all(covers(&points(&body))).then_some(filler)
        };
        index.near(own.iter().copied(), 0.02).into_iter().take(8).map(ProductId::new).find_map(filler_of)
    };
    let found: Vec<Option<ProductId>> =
        unfilled.par_iter().with_max_len(1 + unfilled.len() / 256).map(adopted).collect();
    for (i, found) in unfilled.into_iter().zip(found) {
        if let Role::Opening { filler, .. } = &mut products[i].role {
            *filler = found;
        }
    }
}

/// A warning for each door or window whose opening cannot give it a boundary of its own.
pub fn unplaced(
    relations: &Relations,
    items: &IndexSlice<ProductId, [Item]>,
    by_id: &FxHashMap<u64, ProductId>,
    products: &IndexSlice<ProductId, [Product]>,
    origin: V3,
) -> Vec<Finding> {
    let filler = |product: &Product| if let Role::Opening { filler, .. } = product.role { filler } else { None };
    let placed: FxHashSet<ProductId> = products.iter().filter_map(filler).collect();
    let finding = |(i, item): (ProductId, &Item)| {
        let opening = relations.fills.get(&item.id)?;
        if placed.contains(&i) || relations.is_excluded(item.id) {
            return None;
        }
        let opening = *by_id.get(opening)?;
        let cause = match products[opening].role {
            Role::Opening { filler: Some(other), .. } if item.body.is_none() => {
                format!("shares its opening with {}, which takes all of it", items[other].label())
            }
            Role::Opening { .. } if items[opening].body.is_none() => {
                "fills an opening that has no shape, and may get no boundary".into()
            }
            _ => return None,
        };
        let finding = Finding::warning(
            FindingKind::LostOpening,
            format!("{} {cause}", item.label()),
            "give it an opening of its own, with a shape",
        );
        let finding = finding.about([&item.global_id, &items[opening].global_id]);
        Some(finding.at(item.placement.origin + origin).sized(1.0, "count"))
    };
    items.iter_enumerated().filter_map(finding).collect()
}
