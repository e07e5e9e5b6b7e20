//! What the faces between labels cost, kept up while facets pass from one face to another. A trial is undone from a log.

use rustc_hash::FxHashMap;

use super::Label;

/// The cost of a square metre between two labels.
pub const TENSION: f64 = 0.03;
/// A face smaller than this, in square metres, costs as much as three.
const TINY: f64 = 0.15;

/// What tells a face from others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    pub plane: u32,
    /// Behind it, and in front.
    pub labels: [Label; 2],
}

/// Of a face.
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub facets: u32,
    pub area: f64,
}

pub struct Tally {
    /// Of one face.
    price: f64,
    /// A face gets its number when it is first met.
    numbers: FxHashMap<Key, u32>,
    sizes: Vec<Size>,
    /// For each facet; none within a label.
    face_of: Vec<Option<u32>>,
    /// What has been overwritten since the last commit, in that order.
    log: Vec<Former>,
}

enum Former {
    Size { face: u32, size: Size },
    Face { facet: u32, face: Option<u32> },
}

impl Tally {
    /// With each of so many facets in no face.
    pub fn new(facets: usize, price: f64) -> Self {
        Self { price, numbers: FxHashMap::default(), sizes: Vec::new(), face_of: vec![None; facets], log: Vec::new() }
    }

    pub fn size(&self, key: Key) -> Size {
        self.numbers.get(&key).map_or(Size::default(), |&face| self.sizes[face as usize])
    }

    /// Moves a facet of some area to a face, or to none. Returns the change in cost.
    pub fn assign(&mut self, facet: u32, area: f64, key: Option<Key>) -> f64 {
        let new = key.map(|key| self.number(key));
        let old = std::mem::replace(&mut self.face_of[facet as usize], new);
        self.log.push(Former::Face { facet, face: old });
        old.map_or(0.0, |face| self.grow(face, -1, -area)) + new.map_or(0.0, |face| self.grow(face, 1, area))
    }

    pub fn commit(&mut self) {
        self.log.clear();
    }

    /// Goes back to the last commit.
    pub fn undo(&mut self) {
        for former in self.log.drain(..).rev() {
            match former {
                Former::Size { face, size } => self.sizes[face as usize] = size,
                Former::Face { facet, face } => self.face_of[facet as usize] = face,
            }
        }
    }

    fn number(&mut self, key: Key) -> u32 {
        *self.numbers.entry(key).or_insert_with(|| {
            self.sizes.push(Size::default());
            self.sizes.len() as u32 - 1
        })
    }

    /// Returns the change in cost.
    fn grow(&mut self, face: u32, facets: i32, area: f64) -> f64 {
        let before = self.sizes[face as usize];
        let after = Size { facets: before.facets.saturating_add_signed(facets), area: before.area + area };
        self.sizes[face as usize] = after;
        self.log.push(Former::Size { face, size: before });
        self.cost(after) - self.cost(before) + TENSION * area
    }

    fn cost(&self, size: Size) -> f64 {
        match size.facets {
            0 => 0.0,
            _ if size.area < TINY => 3.0 * self.price,
            _ => self.price,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WALL: Key = Key { plane: 0, labels: [0, 1] };
    const OTHER: Key = Key { plane: 0, labels: [0, 2] };

    #[track_caller]
    fn assert_near(found: f64, wanted: f64) {
        assert!((found - wanted).abs() < 1e-12, "{found} is not {wanted}");
    }

    #[test]
    fn a_face_is_paid_for_once_and_a_tiny_one_thrice() {
        let mut tally = Tally::new(3, 1.0);
        assert_near(tally.assign(0, 0.1, Some(WALL)), 3.0 + 0.1 * TENSION);
        assert_near(tally.assign(1, 2.0, Some(WALL)), -2.0 + 2.0 * TENSION);
        assert_near(tally.assign(2, 2.0, Some(WALL)), 2.0 * TENSION);
        assert_near(tally.assign(2, 2.0, Some(OTHER)), 1.0);
    }

    #[test]
    fn a_trial_that_is_undone_leaves_no_trace() {
        let mut tally = Tally::new(2, 1.0);
        tally.assign(0, 2.0, Some(WALL));
        tally.commit();
        tally.assign(0, 2.0, Some(OTHER));
        tally.assign(1, 3.0, Some(WALL));
        tally.undo();
        assert_eq!([WALL, OTHER].map(|key| tally.size(key).area), [2.0, 0.0]);
        assert_near(tally.assign(0, 2.0, None), -1.0 - 2.0 * TENSION);
    }
}
