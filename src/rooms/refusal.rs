//! Refuses a model that gives a stage nothing to do, with the likely cause.

use ifc_bem_algorithms::{building::Class, geometry::range};

use super::{Enclosure, Rooms};
use crate::{Error, Finding, Stage, faceted::Faceted};

fn refuse(cause: &str, remedy: &'static str, warnings: &[Finding]) -> Result<(), Error> {
    let lost = || warnings.iter().filter(|warning| warning.kind == "unreadable");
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

pub fn ensure_spaces(faceted: &Faceted, rooms: &Rooms, stage: Stage, warnings: &[Finding]) -> Result<(), Error> {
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
    let cause = why_nothing_is_enclosed(faceted, &rooms.enclosure);
    refuse(&format!("nothing is enclosed, so there is no space: {cause}"), remedy, warnings)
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
        () if covers.0 > middle => "there is no floor slab under the walls",
        () => "a wall, slab or roof is missing, or a hole in the envelope is larger than --max-hole",
    }
}
