//! The demands of a forest problem on the 64-bit model, and the judge of its forests.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Zero;

use super::ForestProblem;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::{Subgraph, UnionFind, spanning_forest};
use crate::indexed::Indexed;
use crate::ledger::{Enough, Ledger};
use crate::model::{Model, Money, Units};
use crate::number::{Ratio, approximate, ceil_units, common_grain, floor_units, sum};
use crate::problem::{Problem, Sums, nonzero};
use crate::solution::Solution;

/// All rows with the same two distinct ends, in one component.
#[derive(Debug, Clone)]
pub struct Demand {
    pub ends: [u32; 2],
    rows: Vec<u32>,
    /// In grains, and at most the quota.
    pub profit: BigInt,
    /// The profit as a share of the quota, or 0 without one.
    pub share: f64,
    /// Rounded down. For a required demand, more than all edges cost.
    pub penalty: i64,
    /// By the caller's numbers, since a penalty may have been rounded to nothing.
    pub has_penalty: bool,
    pub is_required: bool,
    /// The length of its shortest path, once the search has measured it.
    pub distance: i64,
}

pub struct Network<'a> {
    pub problem: &'a ForestProblem,
    pub control: &'a Control<'a>,
    /// Of the graph alone.
    pub model: Model,
    pub demands: Indexed<Demand>,
    /// What is left of the quota, in grains, after the demands that are served for free.
    pub quota: BigInt,
    units: Units,
    /// In grains: the penalties of demands that no forest serves.
    unavoidable: BigInt,
    /// An answer is a list of edges.
    pub ledger: Ledger<'a, Vec<u32>>,
}

/// A profit that is not zero has at least this share of the quota, so that one can divide by it.
pub const LEAST_SHARE: f64 = 1e-200;

fn share(profit: &BigInt, quota: &BigInt) -> f64 {
    if profit.is_zero() || quota.is_zero() {
        0.0
    } else {
        approximate(&Ratio::new_raw(profit.clone(), quota.clone())).max(LEAST_SHARE)
    }
}

impl<'a> Network<'a> {
    pub fn new(problem: &'a ForestProblem, gap: f64, control: &'a Control<'a>) -> Result<Self> {
        let (graph, component) = (&problem.graph, &problem.graph.components().of);
        let (mut pairs, mut free, mut hopeless) =
            (BTreeMap::<_, Vec<u32>>::new(), Vec::new(), Vec::new());
        for (row, &[u, v]) in (0..).zip(&problem.demands) {
            match component[u] == component[v] {
                true if u == v => free.push(row),
                true => pairs.entry([u.min(v), u.max(v)]).or_default().push(row),
                false => hopeless.push(row),
            }
        }
        let required = crate::graph::flags(problem.demands.len(), &problem.required);
        if let Some(&row) = hopeless.iter().find(|&&row| required[row]) {
            let [u, v] = problem.demands[row as usize];
            return Err(Error::Separated(u, v));
        }
        let most = problem.profits.total() - problem.profits.sum(hopeless.iter().copied());
        if most < problem.quota {
            return Err(Error::QuotaOutOfReach(most));
        }
        let profit_grain = nonzero(problem.profits.grain().clone());
        let quota = ceil_units(&(&problem.quota - problem.profits.sum(free)), &profit_grain)
            .max(BigInt::zero());
        let mut demands = Vec::with_capacity(pairs.len());
        for (ends, rows) in pairs {
            control.spend(200)?;
            let profit = floor_units(&problem.profits.sum(rows.iter().copied()), &profit_grain)
                .min(quota.clone());
            let share = share(&profit, &quota);
            let has_penalty = !rows.iter().all(|&row| problem.penalties.is_zero_at(row));
            let is_required = rows.iter().any(|&row| required[row]);
            demands.push(Demand {
                ends,
                rows,
                profit,
                share,
                penalty: 0,
                has_penalty,
                is_required,
                distance: 0,
            });
        }
        let grain = nonzero(common_grain(graph.costs().grain(), problem.penalties.grain()));
        let has_floats = graph.costs().is_float() || problem.penalties.is_float();
        let units = Units::for_money(&[graph.costs(), &problem.penalties], &grain, None);
        let mut network = Self {
            problem,
            control,
            model: Model::new(&Problem::new(graph), &units),
            demands: demands.into(),
            quota,
            units,
            unavoidable: floor_units(&problem.penalties.sum(hopeless), &grain),
            ledger: Ledger::least(grain, has_floats, Enough::Gap(gap), control),
        };
        network.round_penalties();
        network.raise(0);
        Ok(network)
    }

    fn round_penalties(&mut self) {
        let penalties = self.units.money_of(&self.problem.penalties);
        for demand in &mut self.demands {
            let own = demand.rows.iter().map(|&row| penalties[row as usize]).sum();
            demand.penalty =
                if demand.is_required { 2 * self.model.adjacency.horizon } else { own };
        }
    }

    /// In grains: the objective of the best forest, less what no forest can avoid.
    fn avoidable(&self) -> Option<BigInt> {
        self.ledger.value().map(|objective| objective - &self.unavoidable)
    }

    /// Makes a finer model if the best forest has too few digits, and says whether it did.
    pub fn refine(&mut self) -> bool {
        let is_coarse = |paid: &BigInt| self.units.is_coarse(self.units.rounded_up(paid));
        let Some(paid) = self.avoidable().filter(is_coarse) else { return false };
        let ForestProblem { graph, penalties, .. } = self.problem;
        let cap = self.ledger.in_value(&(paid * 2u8));
        self.units = Units::for_money(&[graph.costs(), penalties], self.ledger.grain(), Some(cap));
        self.model = Model::new(&Problem::new(graph), &self.units);
        self.round_penalties();
        true
    }

    pub fn len(&self) -> usize {
        self.model.len()
    }

    /// The cheapest forest that joins what `edges` join.
    pub fn spanning(&self, edges: Vec<u32>) -> Result<Vec<u32>> {
        let cost = |edge: u32| self.model.costs[edge];
        spanning_forest(self.len(), &self.model.ends, edges, cost, self.control)
    }

    /// A profit as a share of the quota.
    pub fn share_of(&self, profit: &BigInt) -> f64 {
        share(profit, &self.quota)
    }

    pub fn needs_all(&self) -> bool {
        let total: BigInt = self.demands.iter().map(|demand| &demand.profit).sum();
        self.demands.iter().all(|demand| demand.is_required || &total - &demand.profit < self.quota)
    }

    pub fn cost(&self, edges: &[u32]) -> i64 {
        edges.iter().map(|&e| self.model.costs[e]).sum()
    }

    pub fn parts(&self, edges: &[u32]) -> UnionFind {
        let mut parts = UnionFind::new(self.len());
        for &[u, v] in edges.iter().map(|&e| &self.model.ends[e]) {
            parts.union(u, v);
        }
        parts
    }

    /// For each demand, whether `edges` connect it.
    pub fn served(&self, edges: &[u32]) -> Vec<bool> {
        let mut parts = self.parts(edges);
        self.demands
            .iter()
            .map(|demand| parts.find(demand.ends[0]) == parts.find(demand.ends[1]))
            .collect()
    }

    pub fn profit(&self, served: &[bool]) -> BigInt {
        self.demands
            .iter()
            .zip(served)
            .filter(|(_, served)| **served)
            .map(|(demand, _)| &demand.profit)
            .sum()
    }

    /// The cost and the avoidable penalties, in units.
    pub fn value(&self, edges: &[u32]) -> i64 {
        let unserved = self.demands.iter().zip(self.served(edges)).filter(|(_, served)| !served);
        unserved.fold(self.cost(edges), |value, (demand, _)| value.saturating_add(demand.penalty))
    }

    pub fn best(&self) -> &[u32] {
        self.ledger.answer().map_or(&[], |edges| edges)
    }

    /// Returns the best forest, and forgets it unless it is free: no rounding is fine enough to
    /// find such a one again for sure.
    pub fn forget_forest(&mut self) -> Vec<u32> {
        let known = self.best().to_vec();
        if self.avoidable().is_some_and(|paid| !paid.is_zero()) {
            self.ledger.forget();
        }
        known
    }

    /// Whether the best forest may pay a cost or a penalty that was lowered.
    pub fn exceeds_cap(&self) -> bool {
        let paid = self.avoidable().map(|paid| self.ledger.in_value(&paid));
        self.units.cap.as_ref().zip(paid).is_some_and(|(cap, paid)| paid > *cap)
    }

    /// The rows that `edges` connect, and the others.
    fn split_rows(&self, edges: &[u32]) -> (Vec<u32>, Vec<u32>) {
        let (mut parts, demands) = (self.parts(edges), &self.problem.demands);
        (0..demands.len() as u32).partition(|&row| {
            parts.find(demands[row as usize][0]) == parts.find(demands[row as usize][1])
        })
    }

    /// Keeps a forest if it is feasible and the best so far.
    pub fn offer(&mut self, edges: Vec<u32>) {
        let served = self.served(&edges);
        if self.profit(&served) < self.quota
            || self.demands.iter().zip(served).any(|(d, served)| d.is_required && !served)
        {
            return;
        }
        let cost = self.problem.graph.costs().sum(edges.iter().copied());
        let penalty = self.problem.penalties.sum(self.split_rows(&edges).1);
        self.ledger.offer(edges, &sum(&cost, &penalty));
    }

    /// Takes a lower bound on the cost and the avoidable penalties.
    pub fn raise(&mut self, bound: Money) {
        self.ledger.tighten(self.units.bound_in_grains(bound) + &self.unavoidable);
    }

    pub fn finish(self) -> Result<Solution> {
        let ((connected, unserved), problem) = (self.split_rows(self.best()), self.problem);
        let (edges, verdict) = self.ledger.finish()?;
        let pairs = edges
            .iter()
            .map(|&e| self.model.ends[e])
            .chain(connected.iter().map(|&row| problem.demands[row as usize]));
        let mut vertices: Vec<u32> = pairs.flatten().collect();
        vertices.sort_unstable();
        vertices.dedup();
        let sums = Sums {
            cost: problem.graph.costs().sum(edges.iter().copied()),
            penalty: problem.penalties.sum(unserved),
            weight: problem.profits.sum(connected.iter().copied()),
        };
        Ok(Solution {
            connected,
            ..Solution::new(Subgraph { vertices, edges }, sums, verdict, self.control)
        })
    }
}
