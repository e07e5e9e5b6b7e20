//! Stands a closed sheet in for each plane of a curtain wall, and for a door or window that is in no opening.

use super::Mouth;
use crate::geometry::tolerance::{DRAFTING, SHEET};
use crate::geometry::{
    Basis, Convex, Index, Matrix, OverBudget, Plane, Polygon, Region, Solid, V2, V3, max_by, median, range, region,
    ring,
};

/// A pane is at least this wide, and no thicker than [`THICKEST`].
const NARROWEST_PANE: f64 = 0.2;
const THICKEST: f64 = 0.45;
/// Narrower plates are panes too, up to this many times as long as wide, where they are this share of a facade.
const STUBBY: f64 = 6.0;
const TILED: f64 = 0.1;
/// Joints up to twice this wide are closed.
const JOINT: f64 = 0.04;
/// Panes lie in one sheet if they are this near one plane, or are parallel and at most that far apart.
const FLUSH: f64 = 0.01;
const SET_BACK: f64 = 0.25;

/// Where a door, a window or a panel stands.
pub struct Doorway {
    pub mouth: Mouth,
    /// Its outline, drawn out to either side.
    pub cells: Vec<Convex>,
}

/// A pane or a mullion.
struct Piece<'a> {
    points: Vec<V3>,
    polygons: Vec<&'a Polygon>,
    /// The plane of its largest face.
    basis: Basis,
    /// Halfway through it.
    middle: V3,
    width: f64,
    thickness: f64,
    /// More of it slants to that plane than lies in it, as in a curved pane.
    is_bent: bool,
    is_pane: bool,
    /// Its convex hull in that plane.
    outline: Vec<V2>,
}

impl<'a> Piece<'a> {
    fn new(polygons: Vec<&'a Polygon>) -> Option<Self> {
        let basis = max_by(&polygons, |polygon| polygon.area())?.basis();
        let mut points = Vec::with_capacity(polygons.iter().map(|polygon| polygon.points.len()).sum());
        polygons.iter().for_each(|polygon| points.extend_from_slice(&polygon.points));
        let (low, high) = range(points.iter().map(|p| basis.normal.dot(p)));
        let outline = ring::hull(basis.flat_ring(&points));
        let (width, _) = ring::caliper(&outline);
        let area = |cosines: std::ops::Range<f64>| -> f64 {
            polygons
                .iter()
                .filter(|p| cosines.contains(&p.plane.normal.dot(&basis.normal).abs()))
                .map(|polygon| polygon.area())
                .sum()
        };
        let is_bent = width >= NARROWEST_PANE && area(0.8..0.9997) > 0.8 * area(0.9997..2.0);
        let thickness = high - low;
        let middle =
            Plane { normal: basis.normal, offset: (low + high) / 2.0 }.project(basis.lift(ring::mean(&outline)));
        let mut piece = Self { points, polygons, basis, middle, width, thickness, is_bent, is_pane: false, outline };
        piece.is_pane = piece.is_plate() && width >= NARROWEST_PANE;
        Some(piece)
    }

    /// All of a product as one piece.
    fn whole(solids: &'a [Solid]) -> Option<Self> {
        Self::new(solids.iter().flat_map(|solid| &solid.polygons).collect())
    }

    fn area(&self) -> f64 {
        ring::area(&self.outline)
    }

    fn is_plate(&self) -> bool {
        !self.is_bent && self.thickness <= THICKEST && self.width >= 2.5 * self.thickness
    }

    /// How far it reaches either side of a plane, handles and trim aside.
    fn depth(&self, plane: &Plane) -> (f64, f64) {
        let shown = |polygon: &&Polygon| polygon.area() * polygon.plane.normal.dot(&plane.normal).abs();
        let (_, most) = range(self.polygons.iter().map(shown));
        let faces = self.polygons.iter().filter(|polygon| shown(polygon) >= 0.02 * most);
        range(faces.flat_map(|polygon| &polygon.points).map(|p| plane.distance(*p)))
    }
}

/// The cells of the sheets through the parts of one container. Each part is a list of surfaces.
pub fn sheets(parts: &[&[Solid]]) -> Result<Vec<Convex>, OverBudget> {
    let mut pieces = Vec::new();
    for solids in parts {
        let whole = Piece::whole(solids);
        match whole {
            // A whole facade in one product.
            Some(whole) if whole.thickness > THICKEST && solids.len() > 1 => {
                pieces.extend(solids.iter().filter_map(|solid| Piece::new(solid.polygons.iter().collect())));
            }
            whole => pieces.extend(whole),
        }
    }
    take_tiles_for_panes(&mut pieces);
    let index = Index::new(Matrix::identity(), pieces.iter().map(|piece| piece.points.iter().copied()));
    let mut cells = Vec::new();
    let mut taken = vec![false; pieces.len()];
    let mut panes: Vec<usize> = (0..pieces.len()).filter(|&i| pieces[i].is_pane).collect();
    panes.sort_by_key(|&i| (pieces[i].width * -1e4).round() as i64);
    for first in panes {
        if !taken[first] {
            let members = gather(first, &pieces, &index, &mut taken);
            cells.extend(sheet(&pieces[first].basis, &members));
        }
    }
    // What is bent or bulky stays as it is; a mullion with no pane bounds nothing.
    let holds_bent =
        |piece: &Piece| index.near(piece.points.iter().copied(), JOINT).into_iter().any(|i| pieces[i].is_bent);
    for (piece, is_taken) in pieces.iter().zip(taken) {
        if !is_taken && (piece.width >= NARROWEST_PANE || holds_bent(piece)) {
            let faces: Vec<_> = piece.polygons.iter().map(|polygon| vec![polygon.points.to_vec()]).collect();
            cells.extend(Solid::from_faces(&faces, &mut Default::default())?.cells);
        }
    }
    Ok(cells)
}

/// A finely folded facade is made of panes that are as narrow as mullions. A few such plates are only brackets.
fn take_tiles_for_panes(pieces: &mut [Piece]) {
    let is_tile = |piece: &Piece| !piece.is_pane && piece.is_plate() && piece.area() < STUBBY * piece.width.powi(2);
    let tiled: f64 = pieces.iter().filter(|piece| is_tile(piece)).map(Piece::area).sum();
    let whole: f64 = pieces.iter().map(Piece::area).sum();
    if tiled > (TILED * whole).max(1.0) {
        for piece in pieces {
            piece.is_pane |= is_tile(piece);
        }
    }
}

pub fn doorway(solids: &[Solid]) -> Option<Doorway> {
    let Piece { basis, middle, thickness, outline, .. } =
        Piece::whole(solids).filter(|piece| !piece.is_bent && piece.width > piece.thickness)?;
    let outline = Region::from(outline).simplified(1e-3)?;
    let centre = basis.lift(ring::mean(outline.outer())) + basis.normal * basis.plane().distance(middle);
    let start = Basis { origin: basis.origin - basis.normal * THICKEST, ..basis };
    let cells = Solid::extrusion(&outline, &start, basis.normal * 2.0 * THICKEST).cells;
    let mouth = Mouth { centre, normal: basis.normal, depth: thickness, area: outline.area() };
    Some(Doorway { mouth, cells })
}

/// The panes and mullions that hang together in the plane of `first`. A corner mullion serves two planes.
fn gather<'a>(first: usize, pieces: &'a [Piece<'a>], index: &Index, taken: &mut [bool]) -> Vec<&'a Piece<'a>> {
    let plane = pieces[first].basis.plane();
    let belongs = |piece: &Piece| {
        let (low, high) = range(piece.points.iter().map(|p| plane.distance(*p)));
        if piece.is_pane {
            let (low, high) = range(piece.points.iter().map(|p| plane.distance(piece.basis.plane().project(*p))));
            let step = plane.distance(piece.middle) - plane.distance(pieces[first].middle);
            // Panes that are only nearly parallel follow a curve, and moving one would part it from the next.
            high - low < DRAFTING && low.abs() < SET_BACK || high - low < FLUSH && step.abs() < FLUSH
        } else {
            !piece.is_bent && low < 0.15 && high > -0.15 && high - low <= THICKEST && {
                // Not the transom of the next facet, which runs away from this plane.
                let own = piece.thickness.hypot(piece.width);
                high - low <= own + 0.002
            }
        }
    };
    let mut members = vec![first];
    let mut seen = rustc_hash::FxHashSet::from_iter([first]);
    let mut next = 0;
    while let Some(&i) = members.get(next) {
        next += 1;
        taken[i] = true;
        for j in index.near(pieces[i].points.iter().copied(), 0.2) {
            if !(taken[j] && pieces[j].is_pane) && seen.insert(j) && belongs(&pieces[j]) {
                members.push(j);
            }
        }
    }
    members.into_iter().map(|i| &pieces[i]).collect()
}

fn sheet(basis: &Basis, members: &[&Piece]) -> Vec<Convex> {
    let plane = basis.plane();
    let depths = |panes: bool| {
        let own = members.iter().filter(|member| member.is_pane == panes);
        let (backs, fronts): (Vec<f64>, Vec<f64>) = own.map(|member| member.depth(&plane)).unzip();
        (!backs.is_empty()).then(|| [median(backs), median(fronts)])
    };
    let (low, high) = range([depths(true), depths(false)].into_iter().flatten().flatten());
    let outline = |piece: &&Piece| {
        let hull: Vec<V2> = ring::simplify(&ring::hull(basis.flat_ring(&piece.points)), 1e-4);
        (!hull.is_empty()).then(|| Region::from(hull))
    };
    let grown = region::offset(&members.iter().filter_map(outline).collect::<Vec<_>>(), JOINT);
    let filled = grown.iter().filter_map(|region| Region::from(region.outer().to_vec()).simplified(1e-3));
    let outlines = region::tidy(region::offset(&region::union(&filled.collect::<Vec<_>>()), -JOINT));
    let start = Basis { origin: basis.origin + basis.normal * low, ..*basis };
    let sweep = basis.normal * (high - low).max(SHEET);
    outlines.iter().flat_map(|outline| Solid::extrusion(outline, &start, sweep).cells).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 30 mm thick and 2 m long, on the line between two points of a section.
    fn pane([x0, z0]: [f64; 2], [x1, z1]: [f64; 2]) -> Solid {
        let section = [[x0, z0], [x1, z1], [x1, z1 + 0.03], [x0, z0 + 0.03]].map(V2::from);
        let basis = Basis { origin: V3::zeros(), u: V3::x(), v: V3::z(), normal: -V3::y() };
        Solid::extrusion(&section.to_vec().into(), &basis, V3::y() * 2.0)
    }

    fn cells(panes: &[Solid]) -> Vec<Convex> {
        sheets(&panes.chunks(1).collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn panes_that_curve_away_gently_stay_where_they_are() {
        let mut panes = vec![pane([-1.5, 0.0], [0.0, 0.0])];
        panes.extend((0..12).map(f64::from).map(|x| pane([x, 0.008 * x], [x + 1.0, 0.008 * (x + 1.0)])));
        let cells = cells(&panes);
        for middle in panes.iter().map(|pane| pane.cells[0].centre()) {
            assert!(cells.iter().any(|cell| cell.distance(middle) < 0.0), "nothing is at {middle:?}");
        }
    }

    #[test]
    fn a_parallel_pane_that_is_set_back_joins_the_sheet() {
        let cells = cells(&[pane([0.0, 0.0], [1.5, 0.0]), pane([1.5, 0.1], [2.5, 0.1]), pane([2.5, 0.0], [3.5, 0.0])]);
        assert_eq!(cells.len(), 1);
        assert!((cells[0].volume() - 3.5 * 2.0 * 0.03).abs() < 1e-4);
    }
}
