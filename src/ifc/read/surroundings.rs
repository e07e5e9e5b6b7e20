//! What the file shows without a body that we use: spaces that are only a footprint, and products that are not read.

use ifc_bem_algorithms::{
    building::{Role, Shape},
    geometry::{Bounds, Region, V3, min_by},
};
use rayon::prelude::*;

use super::{Design, Item, Settings, Units, reader::Reader};
use crate::ifc::step::{Entity, File};

/// The classes that walls and slabs are exported as when something goes wrong.
const STAND_INS: [&str; 6] =
    ["IFCBUILDINGELEMENTPROXY", "IFCBUILTELEMENT", "IFCMEMBER", "IFCSTAIR", "IFCRAMP", "IFCBUILDINGELEMENTPART"];

/// A point within a space that has no body, at the height of a table, in project coordinates.
pub fn marker(file: &File, units: Units, settings: &Settings, item: &Item) -> Option<V3> {
    let reader = Reader::new(file, units, settings.fineness);
    let definition = reader.get(file.get(item.id).ok()?.optional(6)?).ok()?;
    let shapes = definition.references(2).filter_map(|id| reader.get(id).ok());
    let items = shapes.flat_map(|shape| shape.references(3).collect::<Vec<_>>()).filter_map(|id| reader.get(id).ok());
    // An outline counts before a box.
    let mut of_box = None;
    let mut of_outline = None;
    for drawn in items {
        if drawn.kind == "IFCBOUNDINGBOX" {
            of_box = of_box.or(middle_of_box(&reader, &drawn));
        } else {
            of_outline = of_outline.or(middle_of_outline(&reader, &drawn));
        }
    }
    Some(item.placement.point(of_outline.or(of_box)?) + V3::z() * 0.7)
}

/// That of its floor.
fn middle_of_box(reader: &Reader, drawn: &Entity) -> Option<V3> {
    let size = V3::new(reader.length(drawn, 1).ok()?, reader.length(drawn, 2).ok()?, 0.0);
    Some(reader.point(drawn.optional(0)?).ok()? + size / 2.0)
}

fn middle_of_outline(reader: &Reader, drawn: &Entity) -> Option<V3> {
    let curve = if drawn.kind.ends_with("SET") { drawn.references(0).next()? } else { drawn.id };
    let stroke = reader.stroke(curve).ok()?;
    let outline = Region::from(stroke.iter().map(|node| node.point.xy()).collect::<Vec<_>>()).simplified(0.001)?;
    Some(outline.centre().push(stroke[0].point.z))
}

/// The product that is not read as fabric and lies nearest to a place in local coordinates, within a reach.
pub fn unread_near(file: &File, design: &Design, settings: &Settings, place: V3, reach: f64) -> Option<Item> {
    let is_fabric = |id: u64| design.by_id.get(&id).is_some_and(|&i| design.products[i].role != Role::Named);
    let positions =
        file.positions(|kind| STAND_INS.iter().any(|stem| kind.starts_with(stem)) && !kind.ends_with("TYPE"));
    let distances = positions.into_par_iter().take(5000).filter_map(|i| {
        let entity = file.decode(&file.records[i]).ok().filter(|entity| !is_fabric(entity.id))?;
        let mut item = Item::new(&entity);
        let place = place + design.origin;
        let shapes = Reader::new(file, design.project.units, settings.fineness)
            .with(&design.rough_types)
            .rough()
            .geometry(&entity, Role::Site, &mut item)
            .ok()?
            .shapes;
        let bounds = Bounds::of(shapes.iter().flat_map(Shape::points));
        let distance = (place.sup(&bounds.low).inf(&bounds.high) - place).norm();
        (distance < reach && bounds.size().norm() > 1.0).then_some((distance, item))
    });
    let (_, nearest) = min_by(distances.collect::<Vec<_>>(), |(distance, _)| *distance)?;
    Some(nearest)
}
