//! A forest problem on the 64-bit model, and the judge of its forests.

use num_bigint::BigInt;
use num_traits::Zero;

use super::ForestProblem;
use super::demands::{Demand, Sorted, share, sort_rows};
use crate::bounds::Bounds;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Subgraph, UnionFind, spanning_forest};
use crate::indexed::Indexed;
use crate::model::{Model, Money, Units};
use crate::number::{Ratio, common_grain, floor_units, multiple, sum};
use crate::plan::Plan;
use crate::problem::{Problem, Sums, nonzero};
use crate::solution::{Certificate, Proof, Solution};

pub struct Network<'a> {
    pub problem: &'a ForestProblem,
    pub control: &'a Control<'a>,
    /// Of the graph alone.
    pub model: Model,
    pub demands: Indexed<Demand>,
    /// What is left of the quota, in grains, after the demands that are served for free.
    pub quota: BigInt,
    pub units: Units,
    /// In grains: the penalties of demands that no forest serves.
    unavoidable: BigInt,
    /// An answer is a list of edges.
    pub bounds: Bounds<'a, Vec<u32>>,
    /// If a certificate is wanted: the best bound that has a proof, in grains, and that proof.
    proof: Option<(BigInt, Proof)>,
}

impl<'a> Network<'a> {
    pub fn new(problem: &'a ForestProblem, plan: &Plan, control: &'a Control<'a>) -> Result<Self> {
        control.need_memory(problem.graph.phase_memory())?;
        let (graph, Sorted { demands, quota, hopeless }) =
            (&problem.graph, sort_rows(problem, control)?);
        let grain = nonzero(common_grain(graph.costs().grain(), problem.penalties.grain()));
        let has_floats = graph.costs().is_float() || problem.penalties.is_float();
        let units = Units::for_money(&[graph.costs(), &problem.penalties], &grain, None);
        let mut network = Self {
            problem,
            control,
            model: Model::new(&Problem::new(graph), &units),
            demands,
            quota,
            units,
            unavoidable: floor_units(&problem.penalties.sum(hopeless), &grain),
            bounds: Bounds::minimising(grain, has_floats, plan.stop_rule.clone(), control),
            proof: plan.certificate.then(|| (BigInt::from(-1), Proof::Zero)),
        };
        network.round_penalties();
        network.raise(0, |_| Proof::Zero);
        Ok(network)
    }

    pub fn penalties_in(&self, units: &Units) -> Indexed<Money> {
        let penalties = units.money_of(&self.problem.penalties);
        let own = |demand: &Demand| demand.rows.iter().map(|&row| penalties[row as usize]).sum();
        self.demands.iter().map(own).collect()
    }

    fn round_penalties(&mut self) {
        let penalties = self.penalties_in(&self.units);
        for (demand, own) in self.demands.iter_mut().zip(penalties) {
            demand.penalty =
                if demand.is_required { 2 * self.model.adjacency.horizon } else { own };
        }
    }

    /// In grains: the objective of the best forest, less what no forest can avoid.
    fn avoidable(&self) -> Option<BigInt> {
        self.bounds.primal().map(|objective| objective - &self.unavoidable)
    }

    /// Whether the best forest has too few digits in these units.
    pub fn is_coarse_in(&self, units: &Units) -> bool {
        units.is_coarse(self.objective_in(units))
    }

    /// Units in which nothing costs more than twice the best forest.
    pub fn finest_units(&self) -> Units {
        let ForestProblem { graph, penalties, .. } = self.problem;
        let cap = self.avoidable().map(|paid| self.bounds.in_value(&(paid * 2u8)));
        Units::for_money(&[graph.costs(), penalties], self.bounds.grain(), cap)
    }

    /// What the best forest comes to in these units, but for what no forest can avoid.
    pub fn objective_in(&self, units: &Units) -> Money {
        self.avoidable().map_or(0, |paid| units.rounded_up(&paid))
    }

    /// The least bound, in these units, that leaves no forest of interest.
    pub fn cutoff(&self, units: &Units) -> Money {
        let most_of_interest = |sufficient| sufficient - &self.unavoidable - 1u8;
        self.bounds.sufficient().map_or(Money::MAX, |s| units.cutoff_above(&most_of_interest(s)))
    }

    /// A bound on the cost and the avoidable penalties, as one on the objective in grains.
    pub fn in_grains(&self, bound: Money, units: &Units) -> BigInt {
        units.bound_in_grains(bound) + &self.unavoidable
    }

    /// Makes a finer model if the best forest has too few digits, and says whether it did.
    pub fn refine(&mut self) -> bool {
        if !self.is_coarse_in(&self.units) {
            return false;
        }
        self.units = self.finest_units();
        self.model = Model::new(&Problem::new(&self.problem.graph), &self.units);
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

    /// For each demand, whether every feasible forest serves it.
    pub fn needed(&self) -> Indexed<bool> {
        let spare = self.demands.iter().map(|demand| &demand.profit).sum::<BigInt>() - &self.quota;
        self.demands.iter().map(|demand| demand.is_required || demand.profit > spare).collect()
    }

    pub fn needs_all(&self) -> bool {
        !self.needed().contains(&false)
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

    /// The penalties of all rows but those of the demands that are `served`, or have equal ends.
    pub fn penalty(&self, served: &[bool]) -> Ratio {
        let left = self.demands.iter().zip(served).filter(|(_, served)| !**served);
        let rows = left.flat_map(|(demand, _)| demand.rows.iter().copied());
        sum(&self.problem.penalties.sum(rows), &self.bounds.in_value(&self.unavoidable))
    }

    /// The cost and the avoidable penalties, in units.
    pub fn value(&self, edges: &[u32]) -> i64 {
        let unserved = self.demands.iter().zip(self.served(edges)).filter(|(_, served)| !served);
        unserved.fold(self.cost(edges), |value, (demand, _)| value.saturating_add(demand.penalty))
    }

    pub fn best(&self) -> &[u32] {
        self.bounds.incumbent().map_or(&[], |edges| edges)
    }

    /// Returns the best forest, and forgets it unless it is free: no rounding is fine enough to
    /// find such a one again for sure.
    pub fn forget_forest(&mut self) -> Vec<u32> {
        let known = self.best().to_vec();
        if self.avoidable().is_some_and(|paid| !paid.is_zero()) {
            self.bounds.forget();
        }
        known
    }

    /// Whether the best forest may pay a cost or a penalty that was lowered.
    pub fn exceeds_cap(&self) -> bool {
        let paid = self.avoidable().map(|paid| self.bounds.in_value(&paid));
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
        self.bounds.offer(edges, &sum(&cost, &penalty));
    }

    /// Takes a lower bound on the cost and the avoidable penalties.
    pub fn raise(&mut self, bound: Money, proof: impl FnOnce(&Self) -> Proof) {
        self.raise_in_grains(self.in_grains(bound, &self.units), proof);
    }

    /// Takes a lower bound on the objective. Its proof is made only if it is to be kept.
    pub fn raise_in_grains(&mut self, bound: BigInt, proof: impl FnOnce(&Self) -> Proof) {
        if self.proof.as_ref().is_some_and(|(known, _)| bound > *known) {
            self.proof = Some((bound.clone(), proof(self)));
        }
        self.bounds.tighten_dual(bound);
    }

    /// Whether a certificate is wanted, and the one at hand is not close enough.
    pub fn wants_better_proof(&self) -> bool {
        self.proof
            .as_ref()
            .zip(self.bounds.sufficient())
            .is_some_and(|((known, _), enough)| *known < enough)
    }

    /// What is left of the quota, in the caller's numbers.
    pub fn exact_quota(&self) -> Ratio {
        multiple(&self.quota, self.problem.profits.grain())
    }

    pub fn finish(self) -> Result<Solution> {
        let ((connected, unserved), problem) = (self.split_rows(self.best()), self.problem);
        let quota = self.exact_quota();
        let certificate = self.proof.map(|(_, proof)| Certificate { quota, proof });
        let (edges, verdict) = self.bounds.finish()?;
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
            certificate,
            ..Solution::new(Subgraph { vertices, edges }, sums, verdict, self.control)
        })
    }
}
