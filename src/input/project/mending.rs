//! The keys of a project file that mend the building itself, or accept it as it is.

use ifc_bem_algorithms::geometry::{Basis, Plane, Region, V2, V3, region, tolerance::RESOLUTION};
use serde::Deserialize;

use super::{
    ProjectFile,
    rules::tables,
    values::{Area, Coordinate, Height, OpeningU, Patterns, Thickness},
};
use crate::Error;

/// The most corners of a patch or a footprint.
const MOST_POINTS: usize = 1000;

tables! {
    /// A doubt that is fine as it is. It counts no more towards the verdict.
    #[derive(PartialEq)]
    pub struct Acceptance {
        /// Its id.
        pub doubt: String,
        /// In square metres. The doubt comes back if it grows by a fifth beyond this.
        pub size: Option<Area>,
        /// Why it is fine.
        pub note: Option<String>,
    }

    /// What some elements really are.
    #[derive(PartialEq)]
    pub struct ElementRule {
        pub r#where: WhichElements,
        pub treat_as: Treatment,
    }

    /// All keys must hold.
    #[derive(PartialEq)]
    pub struct WhichElements {
        /// Such as IfcCurtainWall.
        pub class: Option<Patterns>,
        /// The name of its type.
        pub r#type: Option<Patterns>,
        pub name: Option<Patterns>,
        /// The name of one of its materials.
        pub material: Option<Patterns>,
        pub storey: Option<Patterns>,
        pub global_id: Option<Patterns>,
    }

    #[derive(Copy, PartialEq)]
    #[serde(rename_all = "lowercase")]
    pub enum Treatment {
        Wall,
        Slab,
        Roof,
        Glass,
        Window,
        Door,
        Shade,
        Ignored,
    }

    /// What the architect left out.
    #[derive(PartialEq)]
    pub struct Patch {
        pub kind: PatchKind,
        /// A flat polygon, in metres in project coordinates: the top of a slab, or the middle of anything else.
        pub points: Vec<[Coordinate; 3]>,
        /// In metres.
        pub thickness: Option<Thickness>,
        /// In W/(m2 K).
        pub u_value: Option<OpeningU>,
        pub name: Option<String>,
    }

    #[derive(Copy, Debug, PartialEq)]
    #[serde(rename_all = "lowercase")]
    pub enum PatchKind {
        Slab,
        Wall,
        Window,
        Door,
        /// An air boundary.
        Divider,
    }

    /// Another building. It casts shade, and a wall that it stands against is adiabatic.
    #[derive(PartialEq)]
    pub struct Neighbour {
        /// In metres in project coordinates.
        pub footprint: Vec<[Coordinate; 2]>,
        /// In metres over its base.
        pub height: Height,
        /// In project coordinates; by default, the level of the ground floor.
        pub base: Option<Coordinate>,
        pub name: Option<String>,
    }
}

/// A polygon in its own plane.
pub struct Flat {
    pub basis: Basis,
    pub region: Region,
}

impl Flat {
    /// A level one faces up. An error says what is wrong with the points.
    fn new(points: &[V3]) -> Result<Self, &'static str> {
        if !(3..=MOST_POINTS).contains(&points.len()) {
            return Err("needs from 3 to 1000 points");
        }
        let about_first: Vec<V3> = points.iter().map(|point| point - points[0]).collect();
        let fitted = Plane::fit(&about_first).ok_or("has no area, or crosses itself")?;
        if about_first.iter().any(|point| fitted.distance(*point).abs() > RESOLUTION) {
            return Err("is not flat");
        }
        let normal = if fitted.normal.z < 0.0 { -fitted.normal } else { fitted.normal };
        let basis = Basis::new(&Plane::through(points[0], normal), points[0]);
        let region = Region::from(basis.flat_ring(points));
        let covered = region::area(&region::union(std::slice::from_ref(&region)));
        if region.is_sliver() || (covered - region.area()).abs() > 1e-5 * region.perimeter() {
            return Err("has no area, or crosses itself");
        }
        Ok(Self { basis, region })
    }
}

impl Patch {
    pub fn flat(&self) -> Result<Flat, &'static str> {
        Flat::new(&Vec::from_iter(self.points.iter().map(|point| V3::from(point.map(f64::from)))))
    }
}

impl Neighbour {
    /// At the height `base`.
    pub fn flat(&self, base: f64) -> Result<Flat, &'static str> {
        Flat::new(&Vec::from_iter(self.footprint.iter().map(|point| V2::from(point.map(f64::from)).push(base))))
    }
}

/// Refuses the first polygon that is none.
pub(super) fn check(project: &ProjectFile) -> Result<(), Error> {
    let remedy = "give its corners in their order round it, in one plane";
    for placed in &project.patches {
        placed.rule.flat().map_err(|fault| project.error(placed.line, format!("the patch {fault}"), remedy))?;
    }
    for placed in &project.neighbours {
        placed.rule.flat(0.0).map_err(|fault| project.error(placed.line, format!("the footprint {fault}"), remedy))?;
    }
    Ok(())
}
