//! The labels, partners and parents of the boundaries that a file has.

use ifc_bem_algorithms::{
    building::Role,
    geometry::{Index, Matrix, Region, region},
    ids::ProductId,
};

use super::given::{Fault, seen_on, shared_area};
use crate::{
    ifc::{
        read::{Given, Part},
        step::File,
    },
    stages::boundaries::Bounded,
};

pub struct Links<'a> {
    bounded: Bounded<'a>,
    file: &'a File,
    given: &'a [Given],
    index: Index,
}

/// The area of one boundary that another covers, seen along its normal.
fn covered(boundary: &Given, by: &Given) -> f64 {
    let pairs = boundary.parts().iter().flat_map(|own| by.parts().iter().map(move |other| (own, other)));
    let parallel = pairs.filter(|(own, other)| own.basis.normal.dot(&other.basis.normal).abs() > 0.99);
    parallel.map(|(own, other)| shared_area(&own.region, &seen_on(&own.basis, other))).sum()
}

impl<'a> Links<'a> {
    pub fn new(bounded: Bounded<'a>, file: &'a File, given: &'a [Given]) -> Self {
        let points =
            |boundary: &'a Given| boundary.parts().iter().flat_map(|part| part.basis.lift_ring(part.region.outer()));
        Self { bounded, file, given, index: Index::new(Matrix::identity(), given.iter().map(points)) }
    }

    fn get(&self, id: Option<u64>) -> Option<&'a Given> {
        Some(&self.given[self.given.binary_search_by_key(&id?, |boundary| boundary.id).ok()?])
    }

    /// It lies on another boundary: it is an opening, or the door or window in one.
    pub fn is_inner(&self, boundary: &Given) -> bool {
        let design = &self.bounded.faceted.design;
        let product = boundary.element.and_then(|id| design.by_id.get(&id).copied());
        let is_inner = |i: ProductId| match design.products[i].role {
            Role::Opening { .. } => true,
            Role::Named => ["IFCDOOR", "IFCWINDOW"].iter().any(|kind| design.items[i].kind.starts_with(kind)),
            _ => false,
        };
        boundary.parent.is_some() || product.is_some_and(is_inner)
    }

    /// `siblings` are all boundaries of its space.
    pub fn faults(&self, boundary: &Given, siblings: &[&Given]) -> impl Iterator<Item = Fault> {
        let is_sound = !boundary.is_first_level && !boundary.parts().is_empty();
        let links = if is_sound { [self.pair(boundary), self.parent(boundary, siblings)] } else { [None; 2] };
        links.into_iter().flatten().chain(self.format(boundary).map(Fault::Format))
    }

    fn format(&self, boundary: &Given) -> Option<&'static str> {
        let element = boundary.element.and_then(|id| self.file.kind_of(id));
        let is_simple = |region: &Region| {
            region.is_convex()
                || (region::area(&region::union(std::slice::from_ref(region))) - region.area()).abs()
                    < 1e-4 * region.perimeter()
        };
        let parts = boundary.parts();
        if parts.is_empty() {
            Some("with no surface that can be read")
        } else if boundary.is_first_level {
            Some("of the first level, where a simulation needs the second")
        } else if !parts.iter().all(|part| is_simple(&part.region)) {
            Some("with an outline that crosses itself")
        } else if parts.iter().any(|part| part.basis.normal.dot(&parts[0].basis.normal) < 0.9999) {
            Some("not in one plane")
        } else if boundary.is_external.is_none() || boundary.is_virtual.is_none() {
            Some("flagged NOTDEFINED")
        } else if boundary.is_virtual == Some(false) && matches!(element, None | Some("IFCVIRTUALELEMENT")) {
            Some("flagged PHYSICAL, but with no element")
        } else if boundary.name.as_deref() != Some("2ndLevel") {
            Some("not named 2ndLevel")
        } else if !matches!(boundary.description.as_deref(), Some("2a" | "2b")) {
            Some("not described as 2a or 2b")
        } else {
            None
        }
    }

    fn pair(&self, boundary: &Given) -> Option<Fault> {
        if boundary.is_external != Some(false) || boundary.is_2b() {
            return None;
        }
        let area = boundary.area();
        let Part { basis, region } = &boundary.parts()[0];
        let is_twin = |other: &Given| {
            let larger = area.max(other.area());
            let slant = other.parts().first().map_or(0.0, |part| part.basis.normal.cross(&basis.normal).norm());
            // Across a tapering wall, each side sees the other a little displaced.
            let apart = other.parts().first().map_or(0.0, |part| basis.plane().distance(part.basis.origin).abs());
            other.id != boundary.id
                && larger - covered(boundary, other) <= 0.01 * larger + (0.001 + slant * apart) * region.perimeter()
        };
        if !boundary.has_links {
            let settings = &self.bounded.boundaries.settings;
            let centre = basis.lift(region.centre());
            let reach = basis.normal * (settings.max_thickness + settings.max_gap);
            let near = self.index.near([centre - reach, centre + reach], 0.01);
            return (!near.into_iter().any(|i| is_twin(&self.given[i]))).then_some(Fault::Unpaired);
        }
        let Some(partner) = self.get(boundary.partner) else { return Some(Fault::Unpaired) };
        let is_opposite = partner.parts().first().is_some_and(|part| part.basis.normal.dot(&basis.normal) < -0.9);
        let is_mutual = partner.partner == Some(boundary.id);
        if is_mutual && is_opposite && is_twin(partner) { None } else { Some(Fault::Unlike) }
    }

    fn parent(&self, boundary: &Given, siblings: &[&Given]) -> Option<Fault> {
        if !self.is_inner(boundary) {
            return None;
        }
        let Part { basis, region } = &boundary.parts()[0];
        let holds = |host: &Given| {
            let is_near = host.parts().iter().any(|part| part.basis.plane().distance(basis.origin).abs() < 0.6);
            is_near
                && host.space == boundary.space
                && boundary.area() - covered(boundary, host) <= 0.002 * region.perimeter()
        };
        let is_held = match boundary.has_links {
            true => self.get(boundary.parent).is_some_and(|host| host.id != boundary.id && holds(host)),
            false => siblings.iter().any(|host| !self.is_inner(host) && holds(host)),
        };
        (!is_held).then_some(Fault::Orphan)
    }
}
