//! Step 5: the faces between labels. Each exists once and both its zones use it, so pairs match and zones close.

use std::{cell::OnceCell, f64::consts::TAU};

use rayon::prelude::*;

use super::{
    Label,
    cells::Complex,
    labels::{self, Interface},
    mesh::Mesh,
    pinch::{Pinch, pinches},
    sheet::Sheet,
};
use crate::geometry::{
    Basis, Bounds, Convex, Index, Matrix, Plane, Region, V2, V3, gathered, min_by, mosaic::Mosaic, tolerance::WELD,
};

/// The width of the passage that is opened where a zone touches itself along an edge.
const PASSAGE: f64 = 0.12;
const MOST_ROUNDS: usize = 5;

/// The regions that abutting convex tiles of one plane add up to.
pub fn joined(tiles: &[Vec<V2>]) -> Vec<Region> {
    let regions = match tiles {
        [only] => vec![Region::from(only.clone())],
        _ => {
            let rings: Vec<Vec<V3>> = tiles.iter().map(|tile| tile.iter().map(|p| p.push(0.0)).collect()).collect();
            let mosaic = Mosaic::new(&rings, WELD);
            let flat = |ring: &Vec<u32>| ring.iter().map(|&i| mosaic.points[i as usize].xy()).collect::<Vec<V2>>();
            let faces = mosaic.outline(&(0..tiles.len()).collect::<Vec<_>>(), |point| point.xy());
            faces.iter().map(|rings| Region::new(rings.iter().map(flat).collect())).collect()
        }
    };
    regions.iter().filter_map(|region| region.simplified(2.0 * WELD)).collect()
}

fn sheets(complex: &Complex, labels: &[Label]) -> Vec<Sheet<()>> {
    let of_face = |Interface { key, facets }| {
        let corners = |facet: &u32| &complex.facets[*facet as usize].corners;
        let basis = Basis::new(&complex.planes[key.plane as usize], corners(&facets[0])[0]);
        let regions = joined(&facets.iter().map(|facet| basis.flat_ring(corners(facet))).collect::<Vec<_>>());
        regions.into_iter().map(move |region| Sheet { basis, region, labels: key.labels, data: () }.facing_out())
    };
    gathered(labels::faces(complex, labels), of_face)
}

/// The mended faces, after opening each place where a zone touches itself along an edge: no simulator takes those.
pub fn faces(complex: &mut Complex, labels: &mut Vec<Label>, axes: Matrix) -> Mesh<()> {
    // A cut only makes a cell smaller, so one index serves all rounds. The cells that cuts add get their own.
    let index = OnceCell::new();
    let indexed = complex.cells.len();
    for _ in 0..MOST_ROUNDS {
        let mesh = Mesh::new(sheets(complex, labels), axes);
        let pinches = pinches(&mesh);
        if pinches.is_empty() {
            return mesh;
        }
        let index =
            index.get_or_init(|| Index::of_many(axes, complex.cells.par_iter().map(|cell| cell.shape.points())));
        let later = Index::new(axes, complex.cells[indexed..].iter().map(|cell| cell.shape.points()));
        let before = labels.clone();
        for pinch in &pinches {
            if let Some(tip) = tip(pinch) {
                let mut cells = index.near(tip.core.points(), 0.0);
                cells.extend(later.near(tip.core.points(), 0.0).into_iter().map(|cell| indexed + cell));
                fill(complex, labels, cells, &tip, pinch.zone);
            }
        }
        if *labels == before {
            return mesh;
        }
    }
    Mesh::new(sheets(complex, labels), axes)
}

/// What lies between two faces of a zone, seen along their edge. In radians.
struct Wedge {
    start: f64,
    angle: f64,
}

/// `basis` looks along the edge, from its first end.
fn narrowest_wedge(pinch: &Pinch, basis: &Basis) -> Option<Wedge> {
    // Seen along the edge, a face that runs forward has the zone on its clockwise side.
    let bearings = |is_forward: bool| {
        pinch.fins.iter().filter(move |fin| fin.is_forward == is_forward).map(move |fin| {
            let along =
                basis.flat(pinch.ends[0] + fin.normal.cross(&basis.normal) * if is_forward { 1.0 } else { -1.0 });
            along.y.atan2(along.x)
        })
    };
    let wedge = |start: f64| {
        let angles = bearings(false).map(|end| (end - start + 1e-3).rem_euclid(TAU) - 1e-3);
        Some(Wedge { start, angle: min_by(angles, |angle| *angle)? })
    };
    min_by(bearings(true).filter_map(wedge), |wedge| (wedge.angle * 1e3).round())
}

/// The tip of the narrowest wedge that parts a zone from itself.
struct Tip {
    /// A little less than all of it, so that it reaches into no cell beside it.
    core: Convex,
    /// Where the wedge is as wide as a passage. It faces away from the edge, as the planes at the edge's ends do.
    mouth: Plane,
    ends: [Plane; 2],
}

fn tip(pinch: &Pinch) -> Option<Tip> {
    let [a, b] = pinch.ends;
    let along = (b - a).try_normalize(1e-9)?;
    let basis = Basis::new(&Plane::through(a, along), a);
    let Wedge { start, angle } = narrowest_wedge(pinch, &basis)?;
    let from_middle = |turn: f64| {
        let bearing = start + angle / 2.0 + turn;
        basis.u * bearing.cos() + basis.v * bearing.sin()
    };
    let half_angle = angle.clamp(0.2, 2.6) / 2.0;
    let depth = (PASSAGE / 2.0 / half_angle.tan()).max(PASSAGE);
    let mouth = Plane::through(a + from_middle(0.0) * depth, from_middle(0.0));
    let flank = |sign: f64| Plane::through(a, from_middle(sign * (0.9 * half_angle + TAU / 4.0)));
    let planes = [
        mouth.moved(-0.1 * depth),
        flank(1.0),
        flank(-1.0),
        Plane::through(a.lerp(&b, 0.1), -along),
        Plane::through(b.lerp(&a, 0.1), along),
    ];
    let core = Convex::behind(planes.map(|plane| (plane, 0)), &Bounds::of([a, b]).grown(1.0))?;
    Some(Tip { core, mouth, ends: [Plane::through(a, -along), Plane::through(b, along)] })
}

/// Cuts a tip from those of some cells that it lies in, and gives it to a zone.
fn fill(complex: &mut Complex, labels: &mut Vec<Label>, cells: Vec<usize>, tip: &Tip, zone: Label) {
    let mouth = complex.add_plane(tip.mouth);
    for cell in cells {
        let common = complex.cells[cell].shape.intersection(&tip.core);
        if labels[cell] == zone || common.is_none_or(|common| common.volume() < 1e-3 * tip.core.volume()) {
            continue;
        }
        let mut near = cell as u32;
        near = complex.split(near, mouth).unwrap_or(near);
        // A cell of the outside may run on far past the edge.
        for end in tip.ends {
            let (_, overhang) = complex.cells[near as usize].shape.span(&end);
            if overhang >= PASSAGE {
                let plane = complex.add_plane(end);
                near = complex.split(near, plane).unwrap_or(near);
            }
        }
        labels.resize(complex.cells.len(), labels[cell]);
        labels[near as usize] = zone;
    }
}
