//! Lower bounds from any laminar dual.
//!
//! A feasible tree belongs to the class of the smallest set L that holds it, or else to the class
//! of its component. Each proper subset of L is crossed by the tree or lies outside it, where
//! budgets pay for its dual. So with Y(L) the sum of those duals, the tree costs at least
//!
//! ```text
//! bound(L) = Y(L) + π(V∖L) − λ·(w(L) − Q).
//! ```

use super::laminar::{Laminar, Merge};
use crate::graph::{Components, flags};
use crate::indexed::Indexed;
use crate::number::Int;

/// What makes a vertex set feasible.
pub struct Goal<'a, N> {
    pub weights: &'a [N],
    pub quota: &'a N,
    /// Distinct vertices.
    pub required: &'a [u32],
}

impl<N: Int> Goal<'_, N> {
    /// For each set, whether it holds the quota and every required vertex.
    pub fn feasible(&self, sets: &Laminar) -> Vec<bool> {
        let mut feasible = vec![true; sets.len()];
        if !self.quota.is_zero() {
            let weights = sets.sums(self.weights.iter().cloned());
            feasible = weights.iter().map(|weight| weight >= self.quota).collect();
        }
        if !self.required.is_empty() {
            let required = flags(sets.num_vertices, self.required);
            let counts = sets.sums(required.into_iter().map(i64::from));
            for (feasible, count) in feasible.iter_mut().zip(counts) {
                *feasible &= count as usize == self.required.len();
            }
        }
        feasible
    }
}

/// The problem at one multiplier λ.
pub struct Prices<N> {
    /// What each vertex may spend: at most π + λw, or the horizon if it is required.
    pub budgets: Vec<N>,
    /// At least π + λw for each vertex.
    pub worth: Vec<N>,
    /// At most π(V) + λQ.
    pub base: N,
}

pub struct Classes<N> {
    /// bound(L) for each set, feasible or not.
    pub bounds: Indexed<N>,
    pub feasible: Vec<bool>,
    /// The least bound of a feasible component that is not itself a set.
    pub spanning: Option<N>,
}

impl<N: Int> Classes<N> {
    pub fn new(
        sets: &Laminar,
        duals: &[N],
        prices: &Prices<N>,
        goal: Goal<N>,
        components: &Components,
    ) -> Self {
        let mut bounds = Vec::with_capacity(sets.len());
        bounds.extend(prices.worth.iter().map(|worth| prices.base.minus(worth)));
        let share = |bounds: &[N], set: u32| {
            bounds[set as usize].plus(&duals[set as usize]).minus(&prices.base)
        };
        for &Merge { children: [a, b], .. } in &sets.merges {
            bounds.push(share(&bounds, a).plus(&share(&bounds, b)).plus(&prices.base));
        }

        let mut wholes = Indexed::filled((0, prices.base.clone(), N::zero()), components.count);
        for top in sets.tops() {
            let (tops, bound, _) = &mut wholes[components.of[sets.member(top)]];
            *tops += 1;
            *bound = bound.plus(&share(&bounds, top));
        }
        for (&component, weight) in components.of.iter().zip(goal.weights) {
            let sum = &mut wholes[component].2;
            *sum = sum.plus(weight);
        }
        let home = goal.required.first().map(|&v| components.of[v]);
        let spanning = (0..)
            .zip(wholes)
            .filter(|(c, _)| home.is_none_or(|home| home == *c))
            .filter(|(_, (tops, _, weight))| *tops > 1 && weight >= goal.quota)
            .map(|(_, (_, bound, _))| bound)
            .min();
        Self { bounds: bounds.into(), feasible: goal.feasible(sets), spanning }
    }

    /// The least bound over the feasible classes, leaving out the sets that are `deferred`.
    pub fn least(&self, deferred: impl Fn(usize) -> bool) -> Option<N> {
        let sets = (0..self.bounds.len()).filter(|&set| self.feasible[set] && !deferred(set));
        sets.map(|set| &self.bounds[set]).chain(&self.spanning).min().cloned()
    }
}
