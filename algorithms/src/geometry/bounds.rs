//! Axis-aligned boxes.

use super::V3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: V3,
    pub high: V3,
}

impl Bounds {
    pub fn of(points: impl IntoIterator<Item = V3>) -> Self {
        let empty = Self { low: V3::repeat(f64::INFINITY), high: V3::repeat(f64::NEG_INFINITY) };
        points.into_iter().fold(empty, |bounds, point| bounds.joined(&Self { low: point, high: point }))
    }

    pub fn is_empty(&self) -> bool {
        self.low.x > self.high.x
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self { low: self.low.add_scalar(-margin), high: self.high.add_scalar(margin) }
    }

    pub fn joined(&self, other: &Self) -> Self {
        let low = self.low.zip_map(&other.low, |a, b| if b < a { b } else { a });
        Self { low, high: self.high.zip_map(&other.high, |a, b| if b > a { b } else { a }) }
    }

    pub fn meets(&self, other: &Self) -> bool {
        (0..3).fold(true, |all, i| all & (self.low[i] <= other.high[i]) & (other.low[i] <= self.high[i]))
    }

    pub fn centre(&self) -> V3 {
        (self.low + self.high) / 2.0
    }

    pub fn size(&self) -> V3 {
        self.high - self.low
    }
}
