//! The cheapest way to call each of some regions indoors or outdoors: a minimum cut between the two.

use super::flow::{Link, Network};

/// What each call costs for one region.
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    pub indoors: f64,
    pub outdoors: f64,
}

/// What it costs to call one region indoors and its neighbour outdoors.
pub struct Closure {
    pub inner: usize,
    /// None for the outside.
    pub outer: Option<usize>,
    pub cost: f64,
}

/// For each region, whether it is outdoors. A tie goes to indoors.
pub fn outdoors(regions: &[Costs], closures: &[Closure]) -> Vec<bool> {
    let link =
        |closure: &Closure| Some(Link { ends: [closure.inner, closure.outer?], capacities: [closure.cost, 0.0] });
    let mut network = Network::new(regions.len(), &closures.iter().filter_map(link).collect::<Vec<_>>());
    for (region, costs) in regions.iter().enumerate() {
        network.supply(region, costs.outdoors);
        network.demand(region, costs.indoors);
    }
    for closure in closures.iter().filter(|closure| closure.outer.is_none()) {
        network.demand(closure.inner, closure.cost);
    }
    network.spread();
    (0..regions.len()).map(|region| !network.is_flooded(region)).collect()
}

/// For each region, what it would cost to call it the other way, and all others as they are.
pub fn margins(regions: &[Costs], closures: &[Closure], is_outdoors: &[bool]) -> Vec<f64> {
    // What being outdoors costs more than being indoors.
    let mut excess: Vec<f64> = regions.iter().map(|costs| costs.outdoors - costs.indoors).collect();
    for closure in closures {
        if closure.outer.is_none_or(|outer| is_outdoors[outer]) {
            excess[closure.inner] -= closure.cost;
        }
        if let Some(outer) = closure.outer
            && !is_outdoors[closure.inner]
        {
            excess[outer] += closure.cost;
        }
    }
    excess.into_iter().map(f64::abs).collect()
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    use super::*;

    fn total(regions: &[Costs], closures: &[Closure], is_outdoors: &[bool]) -> f64 {
        let calls = regions.iter().zip(is_outdoors).map(|(own, &out)| if out { own.outdoors } else { own.indoors });
        let closed = closures.iter().filter(|own| !is_outdoors[own.inner] && own.outer.is_none_or(|i| is_outdoors[i]));
        calls.sum::<f64>() + closed.map(|closure| closure.cost).sum::<f64>()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

        #[test]
        fn no_other_choice_is_cheaper(calls in vec((0..20_u8, 0..20_u8), 6), necks in vec((0..6_usize, 0..8_usize, 0..15_u8), 0..14)) {
            let regions: Vec<_> = calls.iter().map(|&(a, b)| Costs { indoors: a.into(), outdoors: b.into() }).collect();
            let closure = |&(inner, outer, cost): &(usize, usize, u8)| Closure { inner, outer: (outer < 6).then_some(outer), cost: cost.into() };
            let closures: Vec<_> = necks.iter().filter(|(inner, outer, _)| inner != outer).map(closure).collect();
            let choices = (0..64).map(|bits| (0..6).map(|i| bits >> i & 1 == 1).collect::<Vec<_>>());
            let least = choices.map(|choice| total(&regions, &closures, &choice)).fold(f64::INFINITY, f64::min);
            let best = outdoors(&regions, &closures);
            prop_assert_eq!(total(&regions, &closures, &best), least);
            for (region, margin) in margins(&regions, &closures, &best).into_iter().enumerate() {
                let other: Vec<bool> = (0..6).map(|i| best[i] != (i == region)).collect();
                prop_assert_eq!(total(&regions, &closures, &other), least + margin);
            }
        }
    }
}
