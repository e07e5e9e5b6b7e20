//! What the air of a region is like, asked on a lattice: how much weather reaches it, and what is drawn there.
//!
//! This is the one look at the sky. The lattice and the rays are set out from the region's own walls, and are their own
//! mirror images, so neither the cells nor the way that the building lies make a difference.

use std::f64::consts::FRAC_PI_4;

use crate::{
    building::Sight,
    geometry::{Bounds, Convex, Frame, Index, Matrix, Polygon, V3, bearing},
};

/// A point that sees this share of the upper half of the sky has no shelter left.
const OPEN_SKY: f64 = 0.06;
/// From each point, into each eighth of the sky.
const RAYS: u32 = 6;
/// About this many points stand for a region.
const POINTS: f64 = 64.0;

/// What the architect says of a drawn space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Room,
    Outdoor,
}

/// The cells of the drawn spaces that say something.
pub struct Marks<'a> {
    cells: Vec<MarkedCell<'a>>,
    index: Index,
}

pub struct MarkedCell<'a> {
    pub cell: &'a Convex,
    pub mark: Mark,
}

impl<'a> Marks<'a> {
    pub fn new(cells: Vec<MarkedCell<'a>>) -> Self {
        Self { index: Index::new(Matrix::identity(), cells.iter().map(|own| own.cell.points())), cells }
    }

    fn has(&self, point: V3, mark: Mark) -> bool {
        let mut near = self.index.about([point], 0.0).map(|i| &self.cells[i]);
        near.any(|own| own.mark == mark && own.cell.distance(point) < 0.0)
    }
}

struct Probe {
    point: V3,
    /// From 0 to 1. It shifts the rays, so that the points together see all of the sky.
    phase: f64,
}

/// Points that each stand for the same share of a region's volume.
pub struct Probes {
    all: Vec<Probe>,
    /// Along the region's walls.
    frame: Frame,
}

/// Spreads whole numbers evenly from 0 to 1, by the golden ratio.
fn scattered(number: f64) -> f64 {
    (0.5 + 0.618_034 * number).fract()
}

impl Probes {
    /// `skin` is the region's surface, `holds` tells its points, and `inner` is one of those.
    pub fn new(skin: &[Polygon], volume: f64, inner: V3, holds: impl Fn(V3) -> bool) -> Self {
        let across = bearing(skin);
        let frame = Frame::turn(across.y.atan2(across.x));
        let bounds = Bounds::of(skin.iter().flat_map(|face| &face.points).map(|point| frame.linear.tr_mul(point)));
        // However little of its box the region fills, the lattice has an end.
        let finest = bounds.size().max() / 100.0;
        let mut step = (volume / POINTS).cbrt();
        let mut all = Vec::new();
        // Thin air gets too many points at first, or too few.
        for _ in 0..4 {
            all = lattice(&bounds, step.max(finest), &frame, &holds);
            let plenty = all.len() as f64 / POINTS;
            if (0.5..=2.0).contains(&plenty) {
                break;
            }
            step *= plenty.sqrt().max(0.5);
        }
        if all.is_empty() {
            all.push(Probe { point: inner, phase: 0.5 });
        }
        Self { all, frame }
    }

    fn mean(&self, value: impl Fn(&Probe) -> f64) -> f64 {
        self.all.iter().map(value).sum::<f64>() / self.all.len() as f64
    }

    /// One of the points.
    pub fn middle(&self) -> V3 {
        self.all[self.all.len() / 2].point
    }

    /// The four level directions along the region's walls and across them.
    pub fn sideways(&self) -> impl Iterator<Item = V3> {
        [self.frame.axis(0), self.frame.axis(1)].into_iter().flat_map(|way| [way, -way])
    }

    pub fn share(&self, holds: impl Fn(V3) -> bool) -> f64 {
        self.mean(|probe| f64::from(holds(probe.point)))
    }

    /// The share that lies in a drawn space with that mark.
    pub fn marked(&self, marks: &Marks, mark: Mark) -> f64 {
        self.share(|point| marks.has(point, mark))
    }

    /// The share that wind blows through, as in a passage, or that rain falls through, as in a light well.
    pub fn swept(&self, sight: &Sight, counts_rain: bool) -> f64 {
        self.share(|point| {
            let is_through = |way: V3| sight.escapes(point, way) && sight.escapes(point, -way);
            let is_wet = counts_rain && sight.escapes(point, V3::z());
            is_wet || is_through(self.frame.axis(0)) || is_through(self.frame.axis(1))
        })
    }

    /// From 0 where no sky shows, to 1 where all of it is as good as in the open.
    pub fn daylit(&self, sight: &Sight) -> f64 {
        let enough = (OPEN_SKY * f64::from(8 * RAYS)).ceil();
        self.mean(|probe| {
            let escaping = rays(probe.phase).filter(|&ray| sight.escapes(probe.point, self.frame.vector(ray)));
            escaping.take(enough as usize).count() as f64 / enough
        })
    }
}

/// The middles of the boxes of about one size that `bounds` comes apart into, as far as `holds` accepts them.
fn lattice(bounds: &Bounds, step: f64, frame: &Frame, holds: impl Fn(V3) -> bool) -> Vec<Probe> {
    let counts = bounds.size().map(|length| (length / step).round().max(1.0));
    let [columns, rows, layers] = <[f64; 3]>::from(counts).map(|count| count as usize);
    let mut probes = Vec::new();
    for number in 0..columns * rows * layers {
        let [i, j, k] = [number % columns, number / columns % rows, number / (columns * rows)];
        let shares = V3::new(i as f64, j as f64, k as f64).add_scalar(0.5).component_div(&counts);
        let point = frame.vector(bounds.low + bounds.size().component_mul(&shares));
        if holds(point) {
            // Counted from the nearer end.
            let [i, j] = [i.min(columns - 1 - i), j.min(rows - 1 - j)];
            probes.push(Probe { point, phase: scattered((i + j + 3 * i * j + 7 * k) as f64) });
        }
    }
    probes
}

/// Directions that each stand for the same share of the upper half of the sky.
fn rays(phase: f64) -> impl Iterator<Item = V3> {
    (0..RAYS).flat_map(move |number| {
        let height = (f64::from(number) + phase) / f64::from(RAYS);
        let angle = FRAC_PI_4 * (scattered(f64::from(number)) + 3.0 * phase).fract();
        let [x, y] = [angle.cos(), angle.sin()].map(|part| part * (1.0 - height * height).sqrt());
        [[x, y], [y, x], [-y, x], [-x, y], [-x, -y], [-y, -x], [y, -x], [x, -y]].map(|[x, y]| V3::new(x, y, height))
    })
}
