//! The paths of the demands in a forest, and the edges that it can do without.

use std::collections::BinaryHeap;

use super::network::Network;
use crate::error::Result;
use crate::graph::{NONE, RootedForest, flagged};
use crate::indexed::Indexed;

/// Added to a share that may be zero. Any 64-bit saving over it is still a finite float.
const LEAST_SHARE: f64 = 1e-250;

/// A forest with its chosen demands. Each edge goes by the vertex below it.
pub struct Layout<'a> {
    network: &'a Network<'a>,
    /// The parent, the edge to it, and the depth of each vertex.
    links: Indexed<(u32, u32, u32)>,
    lower_ends: Vec<u32>,
    pub chosen: Indexed<bool>,
    /// For each edge: how many chosen demands cross it, and the exclusive or of their numbers.
    crossing: Indexed<(u32, u32)>,
}

impl<'a> Layout<'a> {
    /// `forest` has no cycle. Every demand that it connects is chosen.
    pub fn new(network: &'a Network<'a>, forest: &[u32]) -> Result<Self> {
        let n = network.len();
        network.control.spend(6 * n + 8 * forest.len())?;
        let rooted = RootedForest::new(n, forest.iter().map(|&e| (e, network.model.ends[e])), &[]);
        let (mut links, mut lower_ends) = (vec![(NONE, NONE, 0); n], Vec::new());
        for link in rooted.links.iter().rev().filter(|link| link.parent != NONE) {
            links[link.vertex as usize] =
                (link.parent, link.edge, links[link.parent as usize].2 + 1);
            lower_ends.push(link.vertex);
        }
        let mut layout = Self {
            network,
            links: links.into(),
            lower_ends,
            chosen: network.served(forest).into(),
            crossing: Indexed::filled((0, 0), n),
        };
        for demand in flagged(&layout.chosen) {
            for v in layout.path(demand)? {
                let (count, numbers) = &mut layout.crossing[v];
                (*count, *numbers) = (*count + 1, *numbers ^ demand);
            }
        }
        Ok(layout)
    }

    /// The edges of a connected demand.
    pub fn path(&self, demand: u32) -> Result<Vec<u32>> {
        let ([mut u, mut v], mut path) = (self.network.demands[demand].ends, Vec::new());
        while u != v {
            if self.links[u].2 < self.links[v].2 {
                (u, v) = (v, u);
            }
            path.push(u);
            u = self.links[u].0;
        }
        self.network.control.spend(8 + 2 * path.len())?;
        Ok(path)
    }

    fn cost(&self, v: u32) -> i64 {
        self.network.model.costs[self.links[v].1]
    }

    /// The edges that some chosen demand crosses, by their lower ends.
    pub fn used(&self) -> impl Iterator<Item = u32> + '_ {
        self.lower_ends.iter().copied().filter(|&v| self.crossing[v].0 > 0)
    }

    pub fn edges(&self) -> Vec<u32> {
        self.used().map(|v| self.links[v].1).collect()
    }

    /// Gives up a chosen demand. Returns the edges that now serve one demand alone.
    pub fn abandon(&mut self, demand: u32) -> Result<Vec<u32>> {
        self.chosen[demand] = false;
        let mut path = self.path(demand)?;
        path.retain(|&v| {
            let (count, numbers) = &mut self.crossing[v];
            (*count, *numbers) = (*count - 1, *numbers ^ demand);
            *count == 1
        });
        Ok(path)
    }

    /// The chosen demands that cross an edge.
    pub fn crossers(&self, v: u32) -> Result<Vec<u32>> {
        self.network.control.spend(self.links.len())?;
        let mut below = crate::graph::flags(self.links.len(), &[v]);
        for &u in &self.lower_ends {
            below[u] |= below[self.links[u].0];
        }
        let crosses = |&demand: &u32| {
            let [s, t] = self.network.demands[demand].ends;
            below[s] != below[t]
        };
        Ok(flagged(&self.chosen).into_iter().filter(crosses).collect())
    }

    /// Gives up demands while that saves more than their penalties and the quota allows: single
    /// ones by their saving per profit, and then all that cross some edge.
    pub fn shed(&mut self) -> Result<()> {
        let demands = &self.network.demands;
        let mut surplus = self.network.profit(&self.chosen) - &self.network.quota;
        loop {
            let mut savings: Indexed<i64> = demands.iter().map(|demand| -demand.penalty).collect();
            for v in self.used().filter(|&v| self.crossing[v].0 == 1) {
                savings[self.crossing[v].1] += self.cost(v);
            }
            let entry = |demand: u32, saving: i64| {
                ((saving as f64 / (demands[demand].share + LEAST_SHARE)).to_bits(), demand)
            };
            let gainful = flagged(&self.chosen).into_iter().filter(|&d| savings[d] > 0);
            let mut heap: BinaryHeap<_> = gainful.map(|d| entry(d, savings[d])).collect();
            while let Some((_, demand)) = heap.pop() {
                if self.chosen[demand] && demands[demand].profit <= surplus {
                    surplus -= &demands[demand].profit;
                    for v in self.abandon(demand)? {
                        let owner = self.crossing[v].1;
                        savings[owner] += self.cost(v);
                        heap.extend((savings[owner] > 0).then(|| entry(owner, savings[owner])));
                    }
                }
            }
            let Some(group) = self.dispensable_group(&surplus)? else { return Ok(()) };
            for demand in group {
                surplus -= &demands[demand].profit;
                self.abandon(demand)?;
            }
        }
    }

    /// The demands across an edge that costs at least their penalties, if the quota can spare them.
    fn dispensable_group(&self, surplus: &num_bigint::BigInt) -> Result<Option<Vec<u32>>> {
        let demands = &self.network.demands;
        // Per edge: the penalties across it, and whether a demand across it is indispensable alone.
        let mut sums = Indexed::filled((0i64, 0.0, false), self.links.len());
        for number in flagged(&self.chosen) {
            let demand = &demands[number];
            let is_needed = demand.profit > *surplus || (demand.penalty == 0 && demand.has_penalty);
            for v in self.path(number)? {
                let (penalty, share, needed) = &mut sums[v];
                (*penalty, *share, *needed) = (
                    penalty.saturating_add(demand.penalty),
                    *share + demand.share,
                    *needed | is_needed,
                );
            }
        }
        let spare = self.network.share_of(surplus) * (1.0 + 1e-9);
        let gain = |v: u32| self.cost(v) - sums[v].0;
        let is_open =
            |&v: &u32| gain(v) >= i64::from(sums[v].0 > 0) && sums[v].1 <= spare && !sums[v].2;
        let mut candidates: Vec<u32> = self.used().filter(is_open).collect();
        candidates.sort_by_key(|&v| -gain(v));
        for v in candidates {
            let group = self.crossers(v)?;
            if group.iter().map(|&d| &demands[d].profit).sum::<num_bigint::BigInt>() <= *surplus {
                return Ok(Some(group));
            }
        }
        Ok(None)
    }
}

/// The edges of a forest that lie on the path of some demand.
pub fn useful(network: &Network, forest: &[u32]) -> Result<Vec<u32>> {
    Ok(Layout::new(network, forest)?.edges())
}

/// A forest of `edges` in which every edge is needed.
pub fn minimal(network: &Network, edges: Vec<u32>) -> Result<Vec<u32>> {
    let mut layout = Layout::new(network, &network.spanning(edges)?)?;
    layout.shed()?;
    Ok(layout.edges())
}

/// Spans the vertices of each tree anew, and then sheds what is not needed.
pub fn tidy(network: &Network, edges: &[u32]) -> Result<Vec<u32>> {
    network.control.spend(2 * network.model.ends.len())?;
    let mut parts = network.parts(edges);
    let is_inner =
        |&e: &u32| parts.find(network.model.ends[e][0]) == parts.find(network.model.ends[e][1]);
    minimal(network, (0..network.model.ends.len() as u32).filter(is_inner).collect())
}
