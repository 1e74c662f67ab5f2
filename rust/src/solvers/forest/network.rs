//! A forest problem in 64-bit costs, with its best forest and bound on the caller's own numbers.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::ForestProblem;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::{Adjacency, UnionFind};
use crate::judge::cheapest::{meeting, shift_up, stats, status};
use crate::model::Units;
use crate::number::{
    Ratio, approximate, ceil_units, common_grain, floor_units, multiple, ratio, sum,
};
use crate::problem::{Options, nonzero};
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
    pub options: &'a Options,
    pub control: &'a Control<'a>,
    pub ends: &'a [[u32; 2]],
    /// Even, and rounded down.
    pub costs: Vec<i64>,
    pub adjacency: Adjacency<i64>,
    pub demands: Vec<Demand>,
    /// What is left of the quota, in grains, after the demands that are served for free.
    pub quota: BigInt,
    grain: Ratio,
    units: Units,
    /// What greater costs and penalties were lowered to.
    cap: Option<Ratio>,
    /// In grains: the penalties of demands that no forest serves.
    unavoidable: BigInt,
    /// The edges, and the objective in grains.
    best: Option<(Vec<u32>, BigInt)>,
    bound: BigInt,
}

fn share(profit: &BigInt, quota: &BigInt) -> f64 {
    if profit.is_zero() || quota.is_zero() {
        0.0
    } else {
        approximate(&Ratio::new_raw(profit.clone(), quota.clone())).max(1e-200)
    }
}

impl<'a> Network<'a> {
    pub fn new(
        problem: &'a ForestProblem,
        options: &'a Options,
        control: &'a Control<'a>,
    ) -> Result<Self> {
        let (graph, component) = (&problem.graph, &problem.graph.components().of);
        let (mut pairs, mut free, mut hopeless) =
            (BTreeMap::<_, Vec<u32>>::new(), Vec::new(), Vec::new());
        for (row, &[u, v]) in (0..).zip(&problem.demands) {
            match component[u as usize] == component[v as usize] {
                true if u == v => free.push(row),
                true => pairs.entry([u.min(v), u.max(v)]).or_default().push(row),
                false => hopeless.push(row),
            }
        }
        let required = crate::graph::flags(problem.demands.len(), &problem.required);
        if let Some(&row) = hopeless.iter().find(|&&row| required[row as usize]) {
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
            let is_required = rows.iter().any(|&row| required[row as usize]);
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
        let mut network = Self {
            problem,
            options,
            control,
            ends: graph.ends(),
            costs: Vec::new(),
            adjacency: Adjacency::default(),
            demands,
            quota,
            units: Units::for_money(&grain, &grain),
            unavoidable: floor_units(&problem.penalties.sum(hopeless), &grain),
            grain,
            cap: None,
            best: None,
            bound: BigInt::zero(),
        };
        network.round(None);
        network.raise(0);
        Ok(network)
    }

    /// Rounds costs and penalties, after lowering them to `cap`.
    fn round(&mut self, cap: Option<&Ratio>) {
        let ForestProblem { graph, penalties, demands, .. } = self.problem;
        let mut total = sum(graph.costs().total(), penalties.total());
        if let Some(cap) = cap {
            total = total.min(cap * ratio(self.ends.len() + demands.len()));
        }
        self.cap = cap.cloned();
        self.units = Units::for_money(&self.grain, &total);
        self.costs = self.units.money_of(graph.costs(), cap);
        self.adjacency = Adjacency::new(graph.num_vertices(), self.ends, &self.costs);
        let penalties = self.units.money_of(penalties, cap);
        for demand in &mut self.demands {
            let own = demand.rows.iter().map(|&row| penalties[row as usize]).sum();
            demand.penalty = if demand.is_required { 2 * self.adjacency.horizon } else { own };
        }
    }

    /// Rounds anew if the best forest has too few digits, and says whether it did.
    pub fn refine(&mut self) -> bool {
        let Some((_, objective)) = &self.best else { return false };
        let avoidable = objective - &self.unavoidable;
        let count = (self.ends.len() + self.problem.demands.len() + 1) as i64;
        let is_coarse = !self.units.exact
            && !avoidable.is_zero()
            && self.in_units(&avoidable) < (1 << 48) / count;
        if is_coarse {
            self.round(Some(&multiple(&(avoidable * 2u8), &self.grain)));
        }
        is_coarse
    }

    fn in_units(&self, grains: &BigInt) -> i64 {
        shift_up(grains, -self.units.exponent).to_i64().unwrap_or(i64::MAX)
    }

    pub fn len(&self) -> usize {
        self.adjacency.num_vertices()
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
        edges.iter().map(|&e| self.costs[e as usize]).sum()
    }

    pub fn parts(&self, edges: &[u32]) -> UnionFind {
        let mut parts = UnionFind::new(self.len());
        for &[u, v] in edges.iter().map(|&e| &self.ends[e as usize]) {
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
        self.best.as_ref().map_or(&[], |(edges, _)| edges)
    }

    /// A forest that is free stays: no rounding is fine enough to find it again for sure.
    pub fn forget_forest(&mut self) -> Vec<u32> {
        let known = self.best().to_vec();
        self.best.take_if(|(_, objective)| *objective > self.unavoidable);
        known
    }

    /// Whether the best forest may pay a cost or a penalty that was lowered.
    pub fn exceeds_cap(&self) -> bool {
        let paid = self.best.as_ref().map(|(_, objective)| objective - &self.unavoidable);
        self.cap.as_ref().zip(paid).is_some_and(|(cap, paid)| multiple(&paid, &self.grain) > *cap)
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
        let objective = floor_units(
            &sum(&cost, &self.problem.penalties.sum(self.split_rows(&edges).1)),
            &self.grain,
        );
        if self.best.as_ref().is_none_or(|(_, least)| objective < *least) {
            self.best = Some((edges, objective));
            self.raise(0);
        }
    }

    /// Takes a lower bound, in units, on the cost and the avoidable penalties.
    pub fn raise(&mut self, bound: i64) {
        self.bound = (shift_up(&bound.into(), self.units.exponent) + &self.unavoidable)
            .max(self.bound.clone());
        let report = |grains: &BigInt| approximate(&multiple(grains, &self.grain));
        self.control.report(
            report(&self.bound),
            self.best.as_ref().map_or(f64::INFINITY, |best| report(&best.1)),
        );
    }

    pub fn proves(&self, factor: f64) -> bool {
        let factor = Ratio::from_float(factor).unwrap_or_default();
        self.best.as_ref().is_some_and(|(_, objective)| {
            objective * factor.denom() <= &self.bound * factor.numer()
        })
    }

    fn has_floats(&self) -> bool {
        self.problem.graph.costs().is_float() || self.problem.penalties.is_float()
    }

    /// Whether the gap is as small as was asked for.
    pub fn is_closed(&self) -> bool {
        let meets =
            |(_, objective): &(_, BigInt)| self.bound >= meeting(objective, self.has_floats());
        self.best.as_ref().is_some_and(meets)
            || self.proves(1.0 / (1.0 - self.options.gap).max(1e-300))
    }

    pub fn finish(self) -> Result<Solution> {
        let (edges, objective) =
            self.best.as_ref().ok_or(Error::Internal("no forest was found"))?;
        if self.bound > *objective {
            return Err(Error::Internal("a lower bound exceeds a feasible forest"));
        }
        let (connected, unserved) = self.split_rows(edges);
        let pairs = edges
            .iter()
            .map(|&e| self.ends[e as usize])
            .chain(connected.iter().map(|&row| self.problem.demands[row as usize]));
        let mut vertices: Vec<u32> = pairs.flatten().collect();
        vertices.sort_unstable();
        vertices.dedup();
        let mut edges = edges.clone();
        edges.sort_unstable();
        Ok(Solution {
            cost: self.problem.graph.costs().sum(edges.iter().copied()),
            penalty: self.problem.penalties.sum(unserved),
            weight: self.problem.profits.sum(connected.iter().copied()),
            lower_bound: multiple(&self.bound, &self.grain),
            upper_bound: multiple(objective, &self.grain),
            status: status(&self.bound, objective, self.has_floats(), self.control),
            stats: stats(self.control, None),
            vertices,
            edges,
            tour: Vec::new(),
            connected,
            certificate: None,
        })
    }
}
