//! Refuses a model that gives a stage nothing to do, with the likely cause.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{
    asg::Breach,
    building::Class,
    geometry::{Bounds, Region, V3, max_by, range, ring},
};

use super::{Enclosure, Rooms};
use crate::{
    Error, Finding, FindingKind, Stage,
    ifc::{faceted::Faceted, read::Item},
};

/// Zones that fill a smaller share of the hull of the walls are not all that the building has.
const LITTLE: f64 = 0.1;

fn refuse(cause: &str, remedy: &'static str, warnings: &[Finding]) -> Result<(), Error> {
    let lost = || warnings.iter().filter(|warning| warning.is(FindingKind::Unreadable));
    let lost = lost().next().map(|first| format!(" ({} unreadable, the first: {first})", lost().count()));
    Err(Error::NothingToDo { cause: format!("{cause}{}", lost.unwrap_or_default()), remedy })
}

pub fn ensure_fabric(faceted: &Faceted, warnings: &[Finding]) -> Result<(), Error> {
    if faceted.building.elements.is_empty() && faceted.building.spaces.is_empty() {
        let remedy = "export the architectural model with its geometry, or add classes with --include";
        return refuse("the file has no wall, slab, roof or space with a shape", remedy, warnings);
    }
    Ok(())
}

/// For fabric that cuts the air into more cells than its budget.
pub fn too_intricate(faceted: &Faceted) -> Error {
    let mut cause = "the fabric cuts the air into more cells than the limit".to_owned();
    let elements = &faceted.building.elements;
    let mut cells = BTreeMap::<Class, usize>::new();
    for element in elements {
        *cells.entry(element.class).or_default() += element.cells.len();
    }
    let commonest = max_by(cells, |&(_, count)| count as f64).map(|(class, _)| class);
    let own = elements.iter().filter(|element| Some(element.class) == commonest);
    if let Some(element) = max_by(own, |element| element.cells.len() as f64) {
        let item = &faceted.design.items[element.product];
        cause += &format!("; most of that fabric is of the class of {} [{}]", item.label(), item.global_id);
    }
    Error::Limit { cause, remedy: "draw it with less detail, or leave its class out with --exclude" }
}

pub fn ensure_spaces(
    faceted: &Faceted,
    rooms: &Rooms,
    stage: Stage,
    hole: Option<&Finding>,
    warnings: &[Finding],
) -> Result<(), Error> {
    if !rooms.spaces.is_empty() {
        return Ok(());
    }
    if stage == Stage::Boundaries {
        let remedy = "run `engine enrich`, which derives the spaces first";
        return refuse("the file has no IfcSpace with a shape", remedy, warnings);
    }
    let remedy = match rooms.removed.is_empty() {
        true => "close the envelope, draw the spaces, or raise --max-hole or --tolerance",
        false => "run without --replace to keep the drawn spaces, or raise --max-hole",
    };
    if let Some(first) = warnings.iter().find(|warning| warning.is(FindingKind::Method)) {
        return refuse(
            &format!("no shell is an inner one: {first}"),
            "close the gaps, or leave out --method published",
            warnings,
        );
    }
    let cause = why_nothing_is_enclosed(faceted, &rooms.enclosure);
    let hole = hole.map(|hole| format!("; {hole}")).unwrap_or_default();
    refuse(&format!("nothing is enclosed, so there is no space: {cause}{hole}"), remedy, warnings)
}

/// A warning if more air is all but enclosed than is in spaces, or little is. `unread` finds a product near a place.
pub fn largest_hole(faceted: &Faceted, rooms: &Rooms, unread: impl Fn(V3, f64) -> Option<Item>) -> Option<Finding> {
    let breach = rooms.enclosure.air.breach?;
    let enclosed: f64 =
        rooms.spaces.iter().filter(|space| space.purpose.is_zone()).map(|space| space.shell.volume()).sum();
    let is_little = || {
        let walls = faceted.building.elements.iter().filter(|element| element.class == Class::Wall);
        let points: Vec<V3> = walls.flat_map(|wall| &wall.cells).flat_map(|cell| cell.points()).collect();
        let plan = Region::from(ring::hull(points.iter().map(|point| point.xy()).collect())).area();
        enclosed < LITTLE * plan * Bounds::of(points).size().z
    };
    let Breach { volume, area, position } = (breach.volume > enclosed || is_little()).then_some(breach)?;
    let item = unread(position, 1.0);
    let lying =
        item.as_ref().map(|item| format!(", where {} lies, whose class is not read", item.label())).unwrap_or_default();
    let message = format!("{volume:.0} m3 that look like rooms are open to the outside through {area:.1} m2{lying}");
    let remedy =
        "close the hole, add the class with --include or another trade's file with --with, or raise --max-hole";
    let ids = [item.map_or(faceted.design.project.global_id.clone(), |item| item.global_id)];
    Some(
        Finding::warning(FindingKind::OpenEnvelope, message, remedy)
            .about(ids)
            .at(position + faceted.design.origin)
            .sized(area, "m2"),
    )
}

pub fn why_nothing_is_enclosed(faceted: &Faceted, enclosure: &Enclosure) -> &'static str {
    let heights = |classes: &[Class]| {
        let elements = faceted.building.elements.iter().filter(|element| classes.contains(&element.class));
        range(elements.flat_map(|element| &element.cells).flat_map(|cell| cell.points()).map(|point| point.z))
    };
    let (walls, covers) =
        (heights(&[Class::Wall, Class::CurtainWall]), heights(&[Class::Slab, Class::Roof, Class::Covering]));
    let middle = (walls.0 + walls.1) / 2.0;
    match () {
        () if enclosure.air.cavities.iter().any(|cavity| cavity.volume > 0.1) => {
            "the only cavities are thin, or smaller than --min-volume"
        }
        () if walls.0 > walls.1 => "there are no walls",
        () if covers.1 < middle => "there is no roof or slab over the walls",
        () => "a wall, slab or roof is missing, or a hole in the envelope is larger than --max-hole",
    }
}
