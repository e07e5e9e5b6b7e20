//! Which rule says where the earth begins.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{
    building::{Ground, Terrain},
    geometry::{Convex, Plane, Polygon, V2, V3, ring},
};

use crate::{Finding, faceted::Faceted};

/// `level` is the one that the user gave, in project coordinates.
pub fn ground(faceted: &Faceted, level: Option<f64>, warnings: &mut Vec<Finding>) -> Ground {
    let (origin, project) = (faceted.design.origin, &faceted.design.project);
    let unused = || {
        let remedy = "add --exclude IfcSite,IfcGeographicElement to use it";
        Finding::warning("option", "--ground-level is not used: the site has a terrain", remedy)
    };
    match (Terrain::new(&faceted.building.site), level) {
        (Some(terrain), level) => {
            warnings.extend(level.map(|_| unused()));
            Ground::Terrain(terrain)
        }
        (None, Some(level)) => Ground::Level(level - origin.z),
        (None, None) => {
            let level = project.ground_storey(|_| true).map_or(-origin.z, |storey| storey.level);
            terraces(faceted).map_or(Ground::Storey(level), Ground::Storeys)
        }
    }
}

/// A level for each building, if there are several and they stand apart. A tower on a podium has none of its own.
fn terraces(faceted: &Faceted) -> Option<Terrain> {
    let project = Some(&faceted.design.project).filter(|project| project.has_several_buildings())?;
    let mut plans = BTreeMap::<u64, Vec<V2>>::new();
    for (i, element) in faceted.building.elements.iter().enumerate() {
        let points = element.cells.iter().flat_map(Convex::points).map(|point| point.xy());
        if let Some(building) = faceted.building_of(i) {
            plans.entry(building).or_default().extend(points);
        }
    }
    let hulls: Vec<(u64, Vec<V2>)> = plans.into_iter().map(|(id, points)| (id, ring::hull(points))).collect();
    let is_apart = |i: usize| {
        hulls[..i].iter().all(|other| {
            ring::area(&ring::overlap(&hulls[i].1, &other.1)) < 0.2 * ring::area(&hulls[i].1).min(ring::area(&other.1))
        })
    };
    let terrace = |(id, hull): &(u64, Vec<V2>)| {
        let offset = project.ground_storey(|storey| storey.item.parent == Some(*id))?.level;
        Some(Polygon::new(hull.iter().map(|point| point.push(offset)).collect(), Plane { normal: V3::z(), offset }))
    };
    (0..hulls.len()).all(is_apart).then(|| Terrain::new(&hulls.iter().filter_map(terrace).collect::<Vec<_>>()))?
}
