//! The metric closure on the stops, as a table.

use super::metric::{Metric, NEIGHBOURS};
use super::network::{Model, Network};
use super::stops::Stops;
use super::units::FAR;
use super::{closure, hierarchy};
use crate::control::{Control, Work};
use crate::error::{Error, Result};
use crate::indexed::Indexed;
use crate::model::Money;

/// The most neighbours that a stop gets in other directions than those of its nearest.
const MOST_DIRECTIONS: usize = 6;

pub struct Table {
    len: usize,
    distances: Vec<Money>,
    near: Indexed<Vec<u32>>,
    /// Sorted groups of stops that lie well apart from the rest. They may hold each other.
    pub clusters: Vec<Vec<u32>>,
}

impl Table {
    /// The most work that one for so many stops takes.
    pub fn work(network: &Network, stops: usize) -> Work {
        closure::work(network, stops)
    }

    /// Numbers the stops anew, such that near ones mostly have near numbers. Returns `None` if the time is up.
    pub fn new(
        model: &Model,
        stops: &mut Stops,
        may_use_floyd_warshall: bool,
        control: &Control,
    ) -> Result<Option<Self>> {
        let len = stops.len();
        control.need_memory(12 * len * len)?;
        let later = closure::distances(model, stops, may_use_floyd_warshall, control)?;
        if control.expired() {
            return Ok(None);
        }
        let between = |a: u32, b: u32| match a.abs_diff(b) as usize {
            0 => 0,
            apart => later[a.min(b) as usize][apart - 1],
        };
        let tree = hierarchy::spanning_tree(later.len(), between, control)?;
        let (order, vertices) = (hierarchy::preorder(&tree), stops.vertices.clone());
        stops.keep(&order);
        let mut clusters = hierarchy::clusters(tree);
        clusters.iter_mut().flatten().for_each(|stop| *stop = stops.stop_at[vertices[*stop]]);
        clusters.iter_mut().for_each(|cluster| cluster.sort_unstable());
        let mut distances = Vec::new();
        distances.try_reserve_exact(len * len).map_err(|_| Error::OutOfMemory(8 * len * len))?;
        for (stop, &a) in (0..).zip(&order) {
            distances.extend(order.iter().map(|&b| between(a, b)));
            distances.extend(stops.gate.map(|gate| gate.distance(stop)));
            control.spend(4 * len)?;
        }
        if let Some(gate) = stops.gate {
            distances.extend(stops.all().map(|stop| gate.distance(stop)));
        }
        let mut table = Self { len, distances, clusters, near: Indexed::filled(Vec::new(), len) };
        for stop in 0..order.len() as u32 {
            table.near[stop] = table.neighbours(stop, order.len() as u32);
            control.spend(12 * len)?;
        }
        Ok(Some(table))
    }

    #[inline]
    pub fn row(&self, stop: u32) -> &[Money] {
        &self.distances[stop as usize * self.len..][..self.len]
    }

    /// The nearest of the first `count` stops. In a cluster those all lie within it, so each stop that
    /// is nearer to this one than to any neighbour before it is a neighbour too.
    fn neighbours(&self, stop: u32, count: u32) -> Vec<u32> {
        let key = |&other: &u32| (self.row(stop)[other as usize], other);
        let mut rest =
            Vec::from_iter((0..count).filter(|other| *other != stop && key(other).0 < FAR));
        let mut near = match rest.len() > NEIGHBOURS {
            true => rest.select_nth_unstable_by_key(NEIGHBOURS, key).0.to_vec(),
            false => rest.clone(),
        };
        for _ in 0..MOST_DIRECTIONS {
            let Some(next) = rest.iter().copied().min_by_key(key) else { break };
            near.push(next);
            // A twin at the same place hides nothing.
            rest.retain(|&other| other != next && self.row(next)[other as usize] >= key(&other).0);
        }
        near.sort_unstable_by_key(key);
        near.dedup();
        near
    }
}

impl Metric for Table {
    const KNOWS_ALL_PAIRS: bool = true;

    #[inline]
    fn within(&self, a: u32, b: u32, _: Money) -> Money {
        self.distances[a as usize * self.len + b as usize]
    }

    #[inline]
    fn near(&self, stop: u32) -> &[u32] {
        &self.near[stop]
    }

    fn nearest(&self, stop: u32, is_wanted: &[bool], listed: &[u32]) -> Option<u32> {
        let wanted = listed.iter().copied().filter(|&other| is_wanted[other as usize]);
        wanted.min_by_key(|&other| self.distance(stop, other))
    }
}
