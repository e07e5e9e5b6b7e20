//! Which stacks are so alike that one can stand for the others.

use ifc_bem_algorithms::geometry::min_by;

use super::{ACTIVE_DEPTH, BuildUps, Stack, StandIn};
use crate::rules::films::Films;

/// Stacks of the same types are one build-up if their U-values differ by less than this share.
const SAME_U: f64 = 0.1;
/// A stack with a smaller share of the building's area gives way to any that behaves like it.
const RARE: f64 = 0.004;
/// How far the heat that two stacks store may differ, as a logarithm: if they are of one type, and if one is rare.
const SAME_MASS: f64 = 0.3;
const LIKE_MASS: f64 = 0.5;
/// In choosing between stand-ins, heat loss counts this many times as much as mass.
const LOSS_WEIGHT: f64 = 3.0;
/// The air and furniture before any wall store about this much, in J/(m2 K), so lighter stacks all behave alike.
const ROOM_CAPACITY: f64 = 2e4;

/// How differently two stacks behave, as the logarithms of ratios.
struct Difference {
    heat_loss: f64,
    /// On the side where it differs more.
    mass: f64,
    /// They are more alike with one the other way round.
    is_turned: bool,
}

impl Stack {
    /// The heat that the layers within reach of one side store, in J/(m2 K).
    fn capacity(&self, is_reversed: bool) -> f64 {
        let count = self.layers.len();
        let mut left = ACTIVE_DEPTH;
        let layers = (0..count).map(|i| &self.layers[if is_reversed { count - 1 - i } else { i }]);
        let active = layers.map(|layer| {
            let share = (left / layer.thickness).clamp(0.0, 1.0);
            left -= layer.thickness;
            share * layer.capacity()
        });
        active.sum::<f64>() + ROOM_CAPACITY
    }

    /// How differently it behaves from another, either way round: in heat loss, and in the mass on its two sides.
    fn difference(&self, other: &Self) -> Difference {
        let apart = |a: f64, b: f64| (a / b).ln().abs();
        let mass = |turned: bool| {
            let sides = [false, true].map(|side| apart(self.capacity(side), other.capacity(side != turned)));
            if self.is_whole { sides[0].max(sides[1]) } else { sides[0] }
        };
        let is_turned = self.is_whole && mass(true) < mass(false) - 1e-6;
        let [own_u, other_u] = [self, other].map(|stack| Films::RATED.u_value(stack.resistance));
        let heat_loss = if self.is_whole { apart(own_u, other_u) } else { 0.0 };
        Difference { heat_loss, mass: mass(is_turned), is_turned }
    }
}

impl BuildUps<'_> {
    /// Lets the commonest stack stand for those that only differ from it in how a boundary happened to cross it.
    pub fn consolidate(&mut self) {
        let mut order: Vec<usize> = (0..self.stacks.len()).collect();
        order.sort_by_key(|&i| (self.stacks[i].area * -1e3).round() as i64);
        let whole: f64 = self.stacks.iter().map(|stack| stack.area).sum();
        let mut kept = Vec::<usize>::new();
        for i in order {
            let own = &self.stacks[i];
            let is_rare = own.area < RARE * whole;
            let candidate = |&stack: &usize| {
                let other = &self.stacks[stack];
                // Layers that were fitted to a U-value have it only between their own films.
                if other.is_whole != own.is_whole
                    || own.films.is_some_and(|films| other.films.unwrap_or(films) != films)
                {
                    return None;
                }
                let Difference { heat_loss, mass, is_turned } = own.difference(other);
                let is_same_type = own.name == other.name;
                let suits = heat_loss < SAME_U && (is_same_type && mass < SAME_MASS || is_rare && mass < LIKE_MASS);
                let cost = LOSS_WEIGHT * heat_loss + mass + f64::from(!is_same_type);
                suits.then_some((StandIn { stack, is_turned }, cost))
            };
            match min_by(kept.iter().filter_map(candidate), |&(_, cost)| cost) {
                Some((stand_in, _)) => self.stacks[i].stand_in = stand_in,
                None => kept.push(i),
            }
        }
    }
}
