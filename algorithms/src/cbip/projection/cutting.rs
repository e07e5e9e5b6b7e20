//! Halves a convex part of a face until each piece has a verdict, and joins the halves that come to the same one.

use std::cell::LazyCell;

use super::{Piece, Probe, verdict_at_middle};
use crate::{
    cbip::{
        FaceId, Scene, budget,
        column::{Cover, Prism, column},
    },
    geometry::{Linear, Ring, V2, max_by, ring, tolerance::WELD},
};

/// The most cuts that lead to one piece, and so the deepest recursion.
const DEEPEST: u32 = 400;

/// A convex piece that has no verdict yet.
struct Open<'a> {
    outline: Ring<V2>,
    /// The prisms that lie over all of it.
    whole: Vec<&'a Prism>,
    /// Those that lie over some of it, the nearest first, each with an edge that crosses it.
    edges: Vec<(&'a Prism, Linear)>,
    /// How many cuts led to it.
    cuts: u32,
}

struct Cutting<'a> {
    scene: &'a Scene<'a>,
    on: FaceId,
    /// The steps that it may take, and those that it has taken.
    allowance: usize,
    steps: usize,
    pieces: Vec<Piece>,
}

pub fn pieces(scene: &Scene, on: FaceId, part: &[V2]) -> Vec<Piece> {
    let Some(allowance) = scene.budget.allowance(ring::area(part)) else { return Vec::new() };
    let prisms = column(scene, on, part);
    let mut nearest_first: Vec<&Prism> = prisms.iter().collect();
    nearest_first.sort_by(|a, b| a.near.total_cmp(&b.near));
    let mut cutting = Cutting { scene, on, allowance, steps: prisms.len(), pieces: Vec::new() };
    cutting.settle(Open::under(part, &nearest_first));
    scene.budget.spend(cutting.steps);
    cutting.pieces
}

impl<'a> Open<'a> {
    fn under(part: &[V2], prisms: &[&'a Prism]) -> Self {
        let mut open = Self {
            outline: Ring::from_slice(part),
            whole: Vec::with_capacity(8),
            edges: Vec::with_capacity(prisms.len()),
            cuts: 0,
        };
        let sides = LazyCell::new(|| ring::lines(part).collect());
        for prism in prisms {
            open.add(prism, prism.cover(part, &sides));
        }
        open
    }

    /// Its part on the positive side of a line, which has that outline.
    fn half(&self, line: Linear, outline: &[V2]) -> Self {
        let mut half = Self {
            outline: Ring::from_slice(outline),
            whole: Vec::with_capacity(self.whole.len() + 4),
            edges: Vec::with_capacity(self.edges.len()),
            cuts: self.cuts + 1,
        };
        half.whole.extend_from_slice(&self.whole);
        let sides = LazyCell::new(|| ring::lines(outline).collect());
        for &(prism, edge) in &self.edges {
            // Most prisms lie on one side of the cut, and are to that half what they were to the whole.
            let cover = match line.range(&prism.outline) {
                (_, high) if high < WELD => Cover::None,
                (low, _) if low > -WELD && crosses(edge, outline) => Cover::Part(edge),
                _ => prism.cover(outline, &sides),
            };
            half.add(prism, cover);
        }
        half
    }

    fn add(&mut self, prism: &'a Prism, cover: Cover) {
        match cover {
            Cover::None => {}
            Cover::Whole => self.whole.push(prism),
            Cover::Part(edge) => self.edges.push((prism, edge)),
        }
    }
}

fn crosses(line: Linear, outline: &[V2]) -> bool {
    let (low, high) = line.range(outline);
    low < -WELD && high >= WELD
}

impl Cutting<'_> {
    /// Adds the pieces that it comes apart into.
    fn settle(&mut self, mut open: Open) {
        let Self { scene, on, .. } = *self;
        if self.steps >= self.allowance {
            scene.budget.note_rough(on.space);
            let verdict = verdict_at_middle(scene, on, &open.outline);
            self.pieces.extend(verdict.map(|verdict| Piece::new(open.outline, verdict)));
            return;
        }
        self.steps += budget::VERDICT + open.whole.len() + 2 * open.edges.len();
        let centre = ring::mean(&open.outline);
        open.whole.sort_by(|a, b| a.entry.at(centre).total_cmp(&b.entry.at(centre)));
        let probe = Probe {
            scene,
            on,
            basis: &scene.face(on).basis,
            outline: &open.outline,
            centre,
            whole: &open.whole,
            edges: &open.edges,
            may_cut: open.cuts < DEEPEST,
        };
        match probe.verdict() {
            Ok(verdict) => self.pieces.push(Piece::new(open.outline, verdict)),
            Err(line) => {
                let first = self.pieces.len();
                let (front, back) = ring::split(&open.outline, |point| line.at(point), 1e-9);
                self.settle(open.half(-line, &back));
                self.settle(open.half(line, &front));
                self.rejoin(first, open.outline);
            }
        }
    }

    /// Makes one piece of the last two, if those are all that an outline came apart into and they are one boundary.
    fn rejoin(&mut self, first: usize, outline: Ring<V2>) {
        let [one, other] = &self.pieces[first..] else { return };
        if one.label() == other.label() && one.verdict.opening == other.verdict.opening {
            let heavier = max_by(self.pieces.drain(first..), |piece| piece.weight);
            self.pieces.extend(heavier.map(|piece| Piece { outline, ..piece }));
        }
    }
}
