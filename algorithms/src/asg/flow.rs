//! A flow through a network, by pushing and relabelling (Goldberg and Tarjan 1988). Where it ends is a minimum cut.

use std::{collections::VecDeque, ops::Range};

/// Amounts are counted in whole steps, so that the result does not hang on the order of sums.
const STEPS_IN_UNIT: f64 = 1e6;
/// Far above any real amount, and far enough below overflow for thousands of them to be added.
const HIGHEST: f64 = 1e9;
/// The height of a node from which no flow can reach a demand.
const STRANDED: u32 = u32::MAX;

/// Two nodes, and what can flow from the first to the second and back.
#[derive(Clone, Copy)]
pub struct Link {
    pub ends: [usize; 2],
    pub capacities: [f64; 2],
}

/// One way along a link.
#[derive(Clone, Copy, Default)]
struct Arc {
    to: u32,
    /// The arc of the other way.
    back: u32,
    /// What more can flow.
    room: u64,
}

#[derive(Clone, Copy, Default)]
struct Node {
    excess: u64,
    demand: u64,
    /// At most the number of steps to a demand.
    height: u32,
}

pub struct Network {
    nodes: Vec<Node>,
    /// Those of a node lie together, from its start to that of the next.
    arcs: Vec<Arc>,
    starts: Vec<usize>,
    /// For each link, its arc from the first end.
    forward: Vec<u32>,
    /// The nodes that were not flooded when the flow last began to spread.
    dry: Vec<usize>,
}

fn steps(amount: f64) -> u64 {
    (amount.min(HIGHEST) * STEPS_IN_UNIT).round() as u64
}

impl Network {
    pub fn new(nodes: usize, links: &[Link]) -> Self {
        let mut starts = vec![0; nodes + 1];
        for end in links.iter().flat_map(|link| link.ends) {
            starts[end + 1] += 1;
        }
        for node in 0..nodes {
            starts[node + 1] += starts[node];
        }
        let mut free = starts.clone();
        let mut arcs = vec![Arc::default(); 2 * links.len()];
        let mut forward = Vec::with_capacity(links.len());
        for link in links {
            let [there, back] = link.ends.map(|end| {
                free[end] += 1;
                free[end] - 1
            });
            arcs[there] = Arc { to: link.ends[1] as u32, back: back as u32, room: steps(link.capacities[0]) };
            arcs[back] = Arc { to: link.ends[0] as u32, back: there as u32, room: steps(link.capacities[1]) };
            forward.push(there as u32);
        }
        Self { nodes: vec![Node::default(); nodes], arcs, starts, forward, dry: (0..nodes).collect() }
    }

    pub fn supply(&mut self, node: usize, amount: f64) {
        self.nodes[node].excess += steps(amount);
    }

    pub fn demand(&mut self, node: usize, amount: f64) {
        self.nodes[node].demand += steps(amount);
    }

    /// Adds to the capacities of a link. The flow so far stays.
    pub fn widen(&mut self, link: usize, [there, back]: [f64; 2]) {
        let arc = &mut self.arcs[self.forward[link] as usize];
        arc.room += steps(there);
        let other = arc.back as usize;
        self.arcs[other].room += steps(back);
    }

    /// Makes a node a source with no limit.
    pub fn flood(&mut self, node: usize) {
        self.nodes[node] = Node { excess: 0, demand: 0, height: STRANDED };
    }

    /// Whether a node lies on the sources' side of the cut. That side is as large as it can be.
    pub fn is_flooded(&self, node: usize) -> bool {
        self.nodes[node].height == STRANDED
    }

    /// Meets all the demand that it can. What is flooded then is a source from then on.
    pub fn spread(&mut self) {
        self.dry.retain(|&node| self.nodes[node].height != STRANDED);
        for place in 0..self.dry.len() {
            for arc in self.arcs_of(self.dry[place]) {
                let Arc { to, back, .. } = self.arcs[arc];
                if self.is_flooded(to as usize) {
                    self.push(back as usize, self.arcs[back as usize].room);
                }
            }
        }
        loop {
            self.measure_heights();
            let is_active = |&node: &usize| self.nodes[node].excess > 0 && !self.is_flooded(node);
            let mut active: VecDeque<usize> = self.dry.iter().copied().filter(is_active).collect();
            if active.is_empty() {
                return;
            }
            // Heights rise slowly where flow is trapped, so they are measured anew once that costs no more than the work.
            let mut work = 0;
            while work <= self.arcs.len() / 2
                && let Some(node) = active.pop_front()
            {
                work += self.discharge(node, &mut active);
            }
        }
    }

    fn arcs_of(&self, node: usize) -> Range<usize> {
        self.starts[node]..self.starts[node + 1]
    }

    fn push(&mut self, arc: usize, amount: u64) {
        let Arc { to, back, .. } = self.arcs[arc];
        if !self.is_flooded(to as usize) {
            self.arcs[arc].room -= amount;
            self.arcs[back as usize].room += amount;
            self.nodes[to as usize].excess += amount;
        }
    }

    /// Passes a node's excess downhill, and raises the node if some is left. Returns the number of its arcs.
    fn discharge(&mut self, node: usize, active: &mut VecDeque<usize>) -> usize {
        let Node { excess, demand, height } = self.nodes[node];
        let met = excess.min(demand);
        let mut left = excess - met;
        let mut lowest = STRANDED;
        let arcs = self.arcs_of(node);
        for arc in arcs.clone() {
            if left == 0 {
                break;
            }
            let Arc { to, room, .. } = self.arcs[arc];
            if room == 0 {
                continue;
            }
            let next = self.nodes[to as usize];
            if next.height >= height {
                lowest = lowest.min(next.height);
                continue;
            }
            if next.excess == 0 {
                active.push_back(to as usize);
            }
            self.push(arc, left.min(room));
            left -= left.min(room);
        }
        let height = if left > 0 { lowest.saturating_add(1) } else { height };
        self.nodes[node] = Node { excess: left, demand: demand - met, height };
        if left > 0 && height != STRANDED {
            active.push_back(node);
        }
        arcs.len()
    }

    fn measure_heights(&mut self) {
        // Most nodes still have a demand, so the search starts one step from them.
        let mut reached = VecDeque::new();
        for &node in &self.dry {
            let leads_to_demand = |arc: &Arc| arc.room > 0 && self.nodes[arc.to as usize].demand > 0;
            self.nodes[node].height = if self.nodes[node].demand > 0 {
                0
            } else if self.arcs[self.arcs_of(node)].iter().any(leads_to_demand) {
                reached.push_back(node);
                1
            } else {
                STRANDED
            };
        }
        while let Some(node) = reached.pop_front() {
            for arc in &self.arcs[self.arcs_of(node)] {
                let from = arc.to as usize;
                if self.nodes[from].height == STRANDED && self.arcs[arc.back as usize].room > 0 {
                    self.nodes[from].height = self.nodes[node].height + 1;
                    reached.push_back(from);
                }
            }
        }
    }
}
