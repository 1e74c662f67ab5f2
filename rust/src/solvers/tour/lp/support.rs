//! The stops and edges that an LP solution takes, as a graph.

use super::cut::Cut;
use super::scope::Scope;
use crate::graph::{Adjacency, Arc, NONE};
use crate::indexed::Indexed;
use crate::solvers::tour::model::{Metric, Pair};
use crate::solvers::tour::primal::Preferences;

/// An LP value within this of a whole number counts as that.
pub const INTEGRALITY: f64 = 1e-6;
/// Slighter violations only bloat the LP.
pub const LEAST_VIOLATION: f64 = 0.01;
/// An edge leaves a mixture of solutions when so little of it is left.
const LEAST_MIXED_VALUE: f64 = 1e-3;

pub struct Support {
    pub values: Preferences,
    adjacency: Adjacency<i64>,
}

pub fn is_fractional(value: f64) -> bool {
    INTEGRALITY < value && value < 1.0 - INTEGRALITY
}

impl Support {
    pub fn new(stops: Vec<f64>, edges: Vec<(Pair, f64)>) -> Self {
        let ends = Vec::from_iter(edges.iter().map(|edge| edge.0));
        let adjacency = Adjacency::new(stops.len(), &ends, &vec![1; ends.len()]);
        Self { values: Preferences { stops: stops.into(), edges }, adjacency }
    }

    pub fn len(&self) -> usize {
        self.values.stops.len()
    }

    pub fn arcs(&self, stop: u32) -> &[Arc<i64>] {
        self.adjacency.of(stop)
    }

    pub fn value(&self, arc: &Arc<i64>) -> f64 {
        self.values.edges[arc.edge as usize].1
    }

    /// The stops with any edge.
    pub fn taken(&self) -> impl Iterator<Item = u32> {
        (0..self.len() as u32).filter(|&stop| !self.arcs(stop).is_empty())
    }

    pub fn is_whole(&self) -> bool {
        !self.values.edges.iter().any(|edge| is_fractional(edge.1))
    }

    /// The value of the edges that leave a sorted set of stops.
    pub fn crossing(&self, set: &[u32]) -> f64 {
        let arcs = set.iter().flat_map(|&stop| self.arcs(stop));
        arcs.filter(|arc| set.binary_search(&arc.head).is_err()).map(|arc| self.value(arc)).sum()
    }

    pub fn violates(&self, cut: &Cut) -> bool {
        let value = |[a, b]: Pair| {
            self.arcs(a).iter().find(|arc| arc.head == b).map_or(0.0, |arc| self.value(arc))
        };
        let edges =
            cut.edges.iter().map(|&(ends, coefficient)| f64::from(coefficient) * value(ends));
        let stops = cut
            .stops
            .iter()
            .map(|&(stop, coefficient)| f64::from(coefficient) * self.values.stops[stop]);
        let lacking =
            (f64::from(cut.rhs) - edges.chain(stops).sum::<f64>()) / f64::from(cut.multiple);
        lacking - self.crossing(&cut.set) >= LEAST_VIOLATION / 2.0
    }

    /// The point that lies this fraction of the way from `other` to this one.
    pub fn mixed_with(&self, other: &Preferences, fraction: f64) -> Self {
        let mix = |(own, other): (&f64, &f64)| fraction * own + (1.0 - fraction) * other;
        let own = self.values.edges.iter().map(|&(ends, value)| (ends, fraction * value));
        let mut all = Vec::from_iter(
            own.chain(other.edges.iter().map(|&(ends, value)| (ends, (1.0 - fraction) * value))),
        );
        all.sort_by_key(|edge| edge.0);
        let sums = all
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|edge| edge.1).sum()));
        let edges = sums.filter(|&(_, value)| value > LEAST_MIXED_VALUE).collect();
        Self::new(self.values.stops.iter().zip(&other.stops).map(mix).collect(), edges)
    }

    /// For each stop, the nearest that is taken. A cut takes in the stops that its members own, or
    /// the LP would get around it by way of one of those.
    pub fn owners(&self, scope: Scope) -> Indexed<u32> {
        let taken = Vec::from_iter(self.taken());
        let is_taken = |stop: &u32| !self.arcs(*stop).is_empty();
        let owner = |stop: u32| match scope.table.near(stop).first() {
            _ if is_taken(&stop) => stop,
            Some(near) if is_taken(near) => *near,
            _ => {
                taken.iter().copied().min_by_key(|&v| scope.table.distance(stop, v)).unwrap_or(NONE)
            }
        };
        scope.stops.all().map(owner).collect()
    }
}
