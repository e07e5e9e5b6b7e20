//! Groups the pieces of a face by their labels, and gives slivers to a neighbour so that no area is lost.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{
    Side,
    projection::{Label, Piece},
};
use crate::geometry::{
    mosaic::Mosaic,
    ring,
    tolerance::{MIN_AREA, MIN_WIDTH},
};

/// A sliver may go to another sliver, and on with that, so many times.
const MOST_ROUNDS: usize = 8;
/// What a metre of border counts for if the neighbour is a sliver too, and if it has a partner, which would not match.
const WITH_SLIVER: f64 = 1e-3;
const WITH_PARTNER: f64 = 0.2;

/// Pieces that hang together, and make one boundary.
pub struct Group {
    pub label: Label,
    pub members: Vec<usize>,
}

/// An edge of a piece.
struct Border {
    piece: usize,
    /// None on the rim of the face.
    neighbour: Option<usize>,
    length: f64,
}

struct Grouping<'a> {
    pieces: &'a [Piece],
    borders: Vec<Border>,
    /// For each piece.
    labels: Vec<Label>,
    /// A group is known by one of its pieces.
    sets: UnionFind<usize>,
}

/// `mosaic` has a tile for each piece. An air boundary narrower than `tolerance` is a sliver too.
pub fn absorb(mosaic: &Mosaic, pieces: &[Piece], tolerance: f64) -> Vec<Group> {
    // A tile that welding flattened has each of its edges both ways, and must not come between its neighbours.
    let is_flat = |tile: &[u32]| ring::edges(tile).all(|(a, b)| ring::edges(tile).any(|edge| edge == (b, a)));
    let solid: Vec<usize> = (0..pieces.len()).filter(|&piece| !is_flat(&mosaic.tiles[piece])).collect();
    let labels = pieces.iter().map(Piece::label).collect();
    let mut grouping =
        Grouping { pieces, borders: borders(mosaic, &solid), labels, sets: UnionFind::new(pieces.len()) };
    grouping.join_alike();
    for _ in 0..MOST_ROUNDS {
        if !grouping.relabel_slivers(tolerance) {
            break;
        }
        grouping.join_alike();
    }
    let mut groups = BTreeMap::<(Label, usize), Vec<usize>>::new();
    for piece in solid {
        groups.entry((grouping.labels[piece], grouping.sets.find(piece))).or_default().push(piece);
    }
    groups.into_iter().map(|((label, _), members)| Group { label, members }).collect()
}

fn borders(mosaic: &Mosaic, pieces: &[usize]) -> Vec<Border> {
    let edges = || pieces.iter().flat_map(|&piece| ring::edges(&mosaic.tiles[piece]).map(move |edge| (edge, piece)));
    let count = pieces.iter().map(|&piece| mosaic.tiles[piece].len()).sum();
    let mut owners = FxHashMap::with_capacity_and_hasher(count, Default::default());
    owners.extend(edges());
    let border = |((a, b), piece): ((u32, u32), usize)| Border {
        piece,
        neighbour: owners.get(&(b, a)).copied(),
        length: (mosaic.points[a as usize] - mosaic.points[b as usize]).norm(),
    };
    let mut borders = Vec::with_capacity(count);
    borders.extend(edges().map(border));
    borders
}

impl Grouping<'_> {
    fn join_alike(&mut self) {
        for border in &self.borders {
            if let Some(neighbour) = border.neighbour
                && self.labels[neighbour] == self.labels[border.piece]
            {
                self.sets.union(border.piece, neighbour);
            }
        }
    }

    /// Gives each sliver the label of a wider neighbour. Returns whether there was any.
    fn relabel_slivers(&mut self, tolerance: f64) -> bool {
        let group_of: Vec<usize> = (0..self.pieces.len()).map(|piece| self.sets.find(piece)).collect();
        let mut areas = vec![0.0; group_of.len()];
        for (piece, &group) in self.pieces.iter().zip(&group_of) {
            areas[group] += ring::area(&piece.outline);
        }
        let mut perimeters = vec![0.0; group_of.len()];
        let mut shared = BTreeMap::<[usize; 2], f64>::new();
        for border in &self.borders {
            let own = group_of[border.piece];
            let other = border.neighbour.map(|piece| group_of[piece]);
            if other != Some(own) {
                perimeters[own] += border.length;
                if let Some(other) = other {
                    *shared.entry([own, other]).or_default() += border.length;
                }
            }
        }

        let width = |group: usize| 2.0 * areas[group] / perimeters[group];
        let is_sliver = |group: usize| {
            let is_air = self.labels[group].product.is_none();
            let narrowest = if is_air { tolerance.max(2.0 * MIN_WIDTH) } else { 2.0 * MIN_WIDTH };
            areas[group] < 2.0 * MIN_AREA || width(group) < narrowest
        };
        let mut takers = BTreeMap::<usize, (f64, Label)>::new();
        for ([own, other], length) in shared {
            if is_sliver(own) && (width(other), other) > (width(own), own) {
                let claim = match self.labels[other].side {
                    _ if is_sliver(other) => WITH_SLIVER * length,
                    Side::Internal(_) => WITH_PARTNER * length,
                    _ => length,
                };
                if takers.get(&own).is_none_or(|&(best, _)| claim > best) {
                    takers.insert(own, (claim, self.labels[other]));
                }
            }
        }
        for (label, group) in self.labels.iter_mut().zip(&group_of) {
            if let Some(&(_, taker)) = takers.get(group) {
                *label = taker;
            }
        }
        !takers.is_empty()
    }
}
