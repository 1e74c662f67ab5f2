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
use crate::number::{Int, Tally};

/// What makes a vertex set feasible.
pub struct Goal<'a, W> {
    pub weights: &'a [W],
    pub quota: &'a W,
    /// Distinct vertices.
    pub required: &'a [u32],
}

impl<W: Tally> Goal<'_, W> {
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
pub struct Lagrangian<N> {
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

/// Sums over a component.
#[derive(Clone)]
struct Whole<N, W> {
    tops: u32,
    bound: N,
    loss: N,
    weight: W,
}

impl<N: Int> Classes<N> {
    /// For moats, which load both ends of an edge.
    pub fn new<W: Tally>(
        sets: &Laminar,
        duals: &[N],
        lagrangian: &Lagrangian<N>,
        goal: Goal<W>,
        components: &Components,
    ) -> Self {
        Self::with_losses(sets, duals, lagrangian, goal, components, |_| N::zero())
    }

    /// For a dual that loads only the arcs into a set. Then a tree loses the duals around its root:
    /// the first required vertex, or else whichever is worst.
    pub fn directed<W: Tally>(
        sets: &Laminar,
        duals: &[N],
        lagrangian: &Lagrangian<N>,
        goal: Goal<W>,
        components: &Components,
    ) -> Self {
        // For each set, the most that a root in it has around it, its own dual included.
        let mut depths = duals.to_vec();
        if let Some(&root) = goal.required.first() {
            depths.fill(N::zero());
            sets.ancestors(root).for_each(|set| depths[set as usize] = duals[set as usize].clone());
        }
        for (set, &Merge { children: [a, b], .. }) in (sets.num_vertices..).zip(&sets.merges) {
            depths[set] = depths[set].plus((&depths[a as usize]).max(&depths[b as usize]));
        }
        let depth = |set: u32| depths[set as usize].clone();
        let mut classes = Self::with_losses(sets, duals, lagrangian, goal, components, depth);
        for (bound, merge) in classes.bounds[sets.num_vertices..].iter_mut().zip(&sets.merges) {
            *bound = bound.minus(&depth(merge.children[0]).max(depth(merge.children[1])));
        }
        classes
    }

    /// A component loses the greatest `loss` of its maximal sets.
    fn with_losses<W: Tally>(
        sets: &Laminar,
        duals: &[N],
        lagrangian: &Lagrangian<N>,
        goal: Goal<W>,
        components: &Components,
        loss: impl Fn(u32) -> N,
    ) -> Self {
        let mut bounds = Vec::with_capacity(sets.len());
        bounds.extend(lagrangian.worth.iter().map(|worth| lagrangian.base.minus(worth)));
        let contribution = |bounds: &[N], set: u32| {
            bounds[set as usize].plus(&duals[set as usize]).minus(&lagrangian.base)
        };
        for &Merge { children: [a, b], .. } in &sets.merges {
            bounds.push(
                contribution(&bounds, a).plus(&contribution(&bounds, b)).plus(&lagrangian.base),
            );
        }

        let whole =
            Whole { tops: 0, bound: lagrangian.base.clone(), loss: N::zero(), weight: W::zero() };
        let mut wholes = Indexed::filled(whole, components.count);
        for top in sets.tops() {
            let whole = &mut wholes[components.of[sets.member(top)]];
            whole.tops += 1;
            whole.bound = whole.bound.plus(&contribution(&bounds, top));
            whole.loss = loss(top).max(whole.loss.clone());
        }
        if !goal.quota.is_zero() {
            for (&component, weight) in components.of.iter().zip(goal.weights) {
                let sum = &mut wholes[component].weight;
                *sum = sum.plus(weight);
            }
        }
        let home = goal.required.first().map(|&v| components.of[v]);
        let spanning = (0..)
            .zip(wholes)
            .filter(|(c, _)| home.is_none_or(|home| home == *c))
            .filter(|(_, whole)| whole.tops > 1 && whole.weight >= *goal.quota)
            .map(|(_, whole)| whole.bound.minus(&whole.loss))
            .min();
        Self { bounds: bounds.into(), feasible: goal.feasible(sets), spanning }
    }

    /// The least bound over the feasible classes, leaving out the sets that are `deferred`.
    pub fn least(&self, deferred: impl Fn(usize) -> bool) -> Option<N> {
        let sets = (0..self.bounds.len()).filter(|&set| self.feasible[set] && !deferred(set));
        sets.map(|set| &self.bounds[set]).chain(&self.spanning).min().cloned()
    }
}
