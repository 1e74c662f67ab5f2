//! The incumbent and the bound of a forest problem, on the caller's own numbers.

use num_bigint::BigInt;
use num_traits::Zero;

use super::ForestProblem;
use super::network::Network;
use crate::bounds::Bounds;
use crate::control::Control;
use crate::error::Result;
use crate::graph::Subgraph;
use crate::model::{Money, Units};
use crate::number::{common_grain, floor_units, sum};
use crate::plan::Plan;
use crate::problem::{Sums, nonzero};
use crate::solution::{Certificate, Proof, Solution};

pub struct ForestObjective<'a> {
    pub network: Network<'a>,
    /// An answer is a list of edges.
    pub bounds: Bounds<'a, Vec<u32>>,
    /// The network's unavoidable penalties, in grains.
    unavoidable: BigInt,
    /// If a certificate is wanted: the best bound that has a proof, in grains, and that proof.
    proof: Option<(BigInt, Proof)>,
}

impl<'a> ForestObjective<'a> {
    pub fn new(problem: &'a ForestProblem, plan: &Plan, control: &'a Control<'a>) -> Result<Self> {
        let costs = problem.graph.costs();
        let grain = nonzero(common_grain(costs.grain(), problem.penalties.grain()));
        let has_floats = costs.is_float() || problem.penalties.is_float();
        let network = Network::new(problem, &grain, control)?;
        let mut objective = Self {
            unavoidable: floor_units(&network.unavoidable, &grain),
            network,
            bounds: Bounds::minimising(grain, has_floats, plan.stop_rule.clone(), control),
            proof: plan.certificate.then(|| (BigInt::from(-1), Proof::Zero)),
        };
        objective.raise(0, |_| Proof::Zero);
        Ok(objective)
    }

    /// Keeps a forest if it is feasible and the best so far.
    pub fn offer(&mut self, edges: Vec<u32>) {
        let network = &self.network;
        let served = network.served(&edges);
        if network.profit(&served) < network.quota
            || network.demands.iter().zip(served).any(|(d, served)| d.is_required && !served)
        {
            return;
        }
        let cost = network.problem.graph.costs().sum(edges.iter().copied());
        let penalty = network.problem.penalties.sum(network.split_rows(&edges).1);
        self.bounds.offer(edges, &sum(&cost, &penalty));
    }

    /// Makes a finer model if the best forest has too few digits, and says whether it did.
    pub fn refine(&mut self) -> bool {
        let is_coarse = self.is_coarse_in(&self.network.units);
        if is_coarse {
            self.network.change_units(self.finest_units());
        }
        is_coarse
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
        let ForestProblem { graph, penalties, .. } = self.network.problem;
        let cap = self.avoidable().map(|paid| self.bounds.in_value(&(paid * 2u8)));
        Units::for_money(&[graph.costs(), penalties], self.bounds.grain(), cap)
    }

    /// What the best forest comes to in these units, but for what no forest can avoid.
    pub fn objective_in(&self, units: &Units) -> Money {
        self.avoidable().map_or(0, |paid| units.rounded_up(&paid))
    }

    /// The least bound, in these units, that leaves no improving forest.
    pub fn cutoff(&self, units: &Units) -> Money {
        let most_of_interest = |sufficient| sufficient - &self.unavoidable - 1u8;
        self.bounds.sufficient().map_or(Money::MAX, |s| units.cutoff_above(&most_of_interest(s)))
    }

    /// A bound on the cost and the avoidable penalties, as one on the objective in grains.
    pub fn in_grains(&self, bound: Money, units: &Units) -> BigInt {
        units.bound_in_grains(bound) + &self.unavoidable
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
        self.network.units.cap.as_ref().zip(paid).is_some_and(|(cap, paid)| paid > *cap)
    }

    /// Takes a lower bound on the cost and the avoidable penalties.
    pub fn raise(&mut self, bound: Money, proof: impl FnOnce(&Network) -> Proof) {
        self.raise_in_grains(self.in_grains(bound, &self.network.units), proof);
    }

    /// Takes a lower bound on the objective. Its proof is made only if it is to be kept.
    pub fn raise_in_grains(&mut self, bound: BigInt, proof: impl FnOnce(&Network) -> Proof) {
        if self.proof.as_ref().is_some_and(|(known, _)| bound > *known) {
            self.proof = Some((bound.clone(), proof(&self.network)));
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

    pub fn finish(self) -> Result<Solution> {
        let (network, problem) = (&self.network, self.network.problem);
        let (connected, unserved) = network.split_rows(self.best());
        let certificate =
            self.proof.map(|(_, proof)| Certificate { quota: network.exact_quota(), proof });
        let (edges, verdict) = self.bounds.finish()?;
        let pairs = edges
            .iter()
            .map(|&e| network.model.ends[e])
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
            ..Solution::new(Subgraph { vertices, edges }, sums, verdict, network.control)
        })
    }
}
