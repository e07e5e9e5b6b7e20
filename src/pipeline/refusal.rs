//! Refuses a model that gives a stage nothing to do, with the likely cause.

use ifc_bem_algorithms::{building::Class, geometry::range};

use super::{Analysis, Stage};
use crate::Error;

impl Analysis {
    fn refuse(&self, cause: &str, remedy: &'static str) -> Result<(), Error> {
        let lost = || self.warnings.iter().filter(|warning| warning.kind == "unreadable");
        let lost = lost().next().map(|first| format!(" ({} unreadable, the first: {first})", lost().count()));
        Err(Error::NothingToDo { cause: format!("{cause}{}", lost.unwrap_or_default()), remedy })
    }

    pub fn ensure_fabric(&self) -> Result<(), Error> {
        if self.building.elements.is_empty() && self.building.spaces.is_empty() {
            let remedy = "export the architectural model with its geometry, or add classes with --include";
            return self.refuse("the file has no wall, slab, roof or space with a shape", remedy);
        }
        Ok(())
    }

    pub(super) fn ensure_result(&self) -> Result<(), Error> {
        self.ensure_fabric()?;
        if self.stage == Stage::Facet || !self.spaces.is_empty() {
            return Ok(());
        }
        if self.stage == Stage::Boundaries {
            return self.refuse(
                "the file has no IfcSpace with a shape",
                "run `engine enrich`, which derives the spaces first",
            );
        }
        let remedy = match self.removed.is_empty() {
            true => "close the envelope, draw the spaces, or raise --max-hole or --tolerance",
            false => "run without --replace to keep the drawn spaces, or raise --max-hole",
        };
        self.refuse(&format!("nothing is enclosed, so there is no space: {}", self.why_nothing_is_enclosed()), remedy)
    }

    pub fn why_nothing_is_enclosed(&self) -> &'static str {
        let heights = |classes: &[Class]| {
            let elements = self.building.elements.iter().filter(|element| classes.contains(&element.class));
            range(elements.flat_map(|element| &element.cells).flat_map(|cell| cell.points()).map(|point| point.z))
        };
        let (walls, covers) =
            (heights(&[Class::Wall, Class::CurtainWall]), heights(&[Class::Slab, Class::Roof, Class::Covering]));
        let middle = (walls.0 + walls.1) / 2.0;
        match () {
            () if self.enclosure.as_ref().is_some_and(|e| e.air.cavities.iter().any(|cavity| cavity.volume > 0.1)) => {
                "the only cavities are thin, or smaller than --min-volume"
            }
            () if walls.0 > walls.1 => "there are no walls",
            () if covers.1 < middle => "there is no roof or slab over the walls",
            () if covers.0 > middle => "there is no floor slab under the walls",
            () => "a wall, slab or roof is missing, or a hole in the envelope is larger than --max-hole",
        }
    }
}
