//! The zone model: closed zones with few faces, which touch on the centre lines of partitions.
//!
//! Boundaries are true to every column and reveal, and moving them one by one opens as many joints as it closes. So
//! space is cut into cells by a few planes, each cell goes to a zone, and a face is whatever lies between two zones.
//! The physics is then carried over from the boundaries.
//!
//! | step | here |
//! |---|---|
//! | planes | [`proposals`], then [`snap`] |
//! | cells and their labels | [`cells`], [`labels`]; [`tally`] prices the faces between them |
//! | faces | [`faces`]; [`mesh`] and [`flatten`] close what is too small; [`pinch`] finds where a zone is not closed; [`plain`] cuts what is too intricate |
//! | physics | [`physics`], [`openings`], [`shades`] |

mod cells;
mod extent;
mod faces;
mod flatten;
mod labels;
mod mesh;
mod openings;
mod physics;
mod pinch;
mod plain;
mod proposals;
pub mod shades;
mod sheet;
mod snap;
mod tally;

use std::collections::BTreeMap;

use rayon::prelude::*;

use cells::{Complex, Gain};
use mesh::Mesh;
pub use physics::Exposure;
use physics::{FACING, Physics, Source};
use plain::{cut, is_plain};
pub use proposals::is_strip;
use sheet::Sheet;

use crate::{
    cbip::Boundary,
    geometry::{Basis, Matrix, OverBudget, Region, Shell, V2, V3, gathered, min_by, ring},
    ids::{IndexSlice, IndexVec, ProductId, SpaceId},
};

/// The shortest edge. Simulators join points that are half an inch apart along each axis.
pub const NARROWEST: f64 = 0.03;
/// The smallest face or opening, in square metres. Honeybee refuses one of under 0.01.
const SMALLEST: f64 = 0.0125;
/// The most corners that DOE-2 takes.
pub const MOST_CORNERS: usize = 120;
/// So often are faces cut, and the cuts mended.
const MOST_CUTS: usize = 4;

/// The number of a space, or the outside.
type Label = u32;
const OUTSIDE: Label = Label::MAX;

/// Where outer walls, roofs and ground floors lie.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Envelope {
    Inner,
    Centre,
    Outer,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// Smaller steps, niches and offsets go.
    pub detail: f64,
    pub envelope: Envelope,
}

/// What a boundary is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Skin {
    /// Nothing, between two spaces.
    Air,
    /// Doors and windows alone.
    Infill,
    Opaque {
        build_up: usize,
        u_value: f64,
    },
}

/// A door or a window, or a part of one.
#[derive(Clone, Debug)]
pub struct Aperture {
    /// The boundary that it lies on; of a pair, the first.
    pub host: usize,
    pub product: ProductId,
    /// A door may be partly glass.
    pub is_glass: bool,
    pub region: Region,
}

pub struct Input<'a> {
    /// By the number of the space. An empty one is no zone.
    pub shells: &'a IndexSlice<SpaceId, [&'a Shell]>,
    pub boundaries: &'a [Boundary],
    /// The turn that brings the building onto the axes.
    pub axes: Matrix,
    pub settings: Settings,
}

/// A polygon with no holes, which is convex if the sun shines on it.
pub struct Face {
    /// The zone that its normal leaves, by the number of its space.
    pub zone: SpaceId,
    pub beyond: Option<SpaceId>,
    pub basis: Basis,
    pub outline: Vec<V2>,
    pub exposure: Exposure,
    /// The boundary of `zone` that most of it stands for.
    pub boundary: usize,
    pub openings: Vec<Placed>,
}

/// An aperture, or a part of one, on a face.
pub struct Placed {
    pub aperture: usize,
    pub outline: Vec<V2>,
}

/// A zone that could not be closed, and a place where it is not.
pub struct Fault {
    pub zone: SpaceId,
    pub position: V3,
}

pub struct Zones {
    pub faces: Vec<Face>,
    /// For each space, the zone that holds it: itself, or a neighbour if it was too small to keep.
    pub zone_of: IndexVec<SpaceId, Option<SpaceId>>,
    /// For each boundary, the face that has taken its place. One with none was dropped.
    pub face_of: Vec<Option<usize>>,
    pub faults: Vec<Fault>,
    /// Of the opaque boundaries of the envelope.
    pub mean_u: f64,
}

/// The zones before they have any physics.
pub struct SolidModel {
    sheets: Vec<Sheet<()>>,
    zone_of: IndexVec<SpaceId, Label>,
}

/// Step 6. There is one skin for each boundary.
pub fn zones(input: &Input, solid: SolidModel, skins: &[Skin], apertures: &[Aperture]) -> Zones {
    debug_assert_eq!(skins.len(), input.boundaries.len());
    let zone_of = solid.zone_of;
    let physics = Physics::new(input, &zone_of, skins, apertures);
    let carried = gathered(solid.sheets, |sheet| physics.carry(&sheet));
    let (sheets, faults) = made_plain(&physics, carried);
    let mut of_zone = vec![Vec::new(); zone_of.len()];
    for (i, sheet) in sheets.iter().enumerate() {
        sheet.labels.iter().filter(|&&label| label != OUTSIDE).for_each(|&label| of_zone[label as usize].push(i));
    }
    let openings = openings::place(&physics, &sheets, &of_zone);
    let face_of =
        input.boundaries.par_iter().map(|boundary| successor(&physics, &sheets, &of_zone, boundary)).collect();
    let number = |label: Label| (label != OUTSIDE).then(|| SpaceId::from_raw(label));
    let face = |(mut sheet, openings): (Sheet<Source>, _)| Face {
        zone: SpaceId::from_raw(sheet.labels[0]),
        beyond: number(sheet.labels[1]),
        basis: sheet.basis,
        outline: sheet.region.rings.swap_remove(0),
        exposure: sheet.data.exposure,
        boundary: sheet.data.boundary,
        openings,
    };
    let faces = sheets.into_iter().zip(openings).map(face).collect();
    Zones { faces, zone_of: zone_of.iter().copied().map(number).collect(), face_of, faults, mean_u: physics.mean_u }
}

/// The faces cut into polygons that every simulator takes, and the zones that those do not close.
fn made_plain(physics: &Physics, mut sheets: Vec<Sheet<Source>>) -> (Vec<Sheet<Source>>, Vec<Fault>) {
    let cut_all = |sheets: Vec<Sheet<Source>>| gathered(sheets, |sheet| cut(physics, sheet));
    // Mending can bend an edge, and so make a face concave again.
    for _ in 0..MOST_CUTS {
        let mesh = Mesh::new(cut_all(sheets), physics.input.axes);
        let faults = faults(&mesh);
        sheets = mesh.sheets();
        if sheets.iter().all(is_plain) {
            return (sheets, faults);
        }
    }
    // The last cut is not mended, so it is checked as it stands.
    let sheets = cut_all(sheets);
    let faults = faults(&Mesh::welded(sheets.clone(), physics.input.axes));
    (sheets, faults)
}

/// One for each zone that is not closed.
fn faults(mesh: &Mesh<Source>) -> Vec<Fault> {
    let mut pinches = pinch::pinches(mesh);
    pinches.dedup_by_key(|pinch| pinch.zone);
    pinches
        .iter()
        .map(|pinch| Fault { zone: SpaceId::from_raw(pinch.zone), position: ring::mean(&pinch.ends) })
        .collect()
}

/// Steps 1 to 5. The cells take much memory, and end here.
pub fn solid_model(input: &Input) -> Result<SolidModel, OverBudget> {
    let extents = extent::Extent::of_all(input);
    let proposals = proposals::propose(input, &extents);
    let snapped = snap::snap(input, &extents, &proposals);
    let mut complex = Complex::new(input, proposals, snapped)?;
    let mut labels = labels::label(&complex, input.settings.detail);
    let mesh = faces::faces(&mut complex, &mut labels, input.axes);
    let gains: Vec<_> = complex.cells.par_iter_mut().map(|cell| std::mem::take(&mut cell.gains)).collect();
    let ((), sheets) = rayon::join(|| drop(complex), || mesh.sheets());
    let zone_of = homes(input, &gains, &labels, &sheets);
    Ok(SolidModel { sheets, zone_of })
}

/// For each space, its own label if it has faces. Else the zone that took most of it, or that it shared most with.
fn homes(input: &Input, gains: &[Vec<Gain>], labels: &[Label], sheets: &[Sheet<()>]) -> IndexVec<SpaceId, Label> {
    let mut homes = vec![OUTSIDE; input.shells.len()];
    for label in sheets.iter().flat_map(|sheet| sheet.labels).filter(|&label| label != OUTSIDE) {
        homes[label as usize] = label;
    }
    let is_zone = |label: Label| homes.get(label as usize) == Some(&label);
    let mut claims = BTreeMap::<[Label; 2], f64>::new();
    let mut claim = |space: Label, zone: Label, amount: f64| {
        if space != OUTSIDE && !is_zone(space) && is_zone(zone) {
            *claims.entry([space, zone]).or_default() += amount;
        }
    };
    for (own, &zone) in gains.iter().zip(labels) {
        own.iter().for_each(|gain| claim(gain.label, zone, gain.amount));
    }
    for boundary in input.boundaries {
        if let Some(partner) = boundary.partner {
            claim(boundary.on.space.raw(), input.boundaries[partner].on.space.raw(), 1e-3 * boundary.region.area());
        }
    }
    // The greatest comes last, and stays.
    let mut claims: Vec<_> = claims.into_iter().collect();
    claims.sort_by(|(_, a), (_, b)| a.total_cmp(b));
    for ([space, zone], _) in claims {
        homes[space as usize] = zone;
    }
    homes.into()
}

/// The face that lies where a boundary did.
fn successor(
    physics: &Physics,
    sheets: &[Sheet<Source>],
    of_zone: &[Vec<usize>],
    boundary: &Boundary,
) -> Option<usize> {
    let zone = physics.zone_of[boundary.on.space];
    if boundary.parent.is_some() || physics.beyond(boundary) == zone {
        return None;
    }
    let middle = boundary.basis.lift(boundary.region.centre());
    let remoteness = |&i: &usize| {
        let Sheet { basis, region, labels, .. } = &sheets[i];
        let sign = if labels[0] == zone { 1.0 } else { -1.0 };
        let is_facing = sign * basis.normal.dot(&boundary.basis.normal) > FACING;
        if !is_facing {
            return None;
        }
        let distance = physics.distance(boundary, &basis.plane());
        (distance < 2.0 * physics.reach() && region.contains(basis.flat(middle))).then_some((i, distance))
    };
    let candidates = of_zone.get(zone as usize)?.iter().filter_map(remoteness);
    min_by(candidates, |&(_, distance)| distance).map(|(face, _)| face)
}
