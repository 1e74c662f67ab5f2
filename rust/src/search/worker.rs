//! Bounds one subproblem: ascents at several prices, each followed by its reductions.

use fastrand::Rng;

use crate::ascent::raise::{Ascent, INFINITE, Relaxation};
use crate::ascent::reduce::{reduce, reduced_costs};
use crate::ascent::subproblem::{Subproblem, arc_id};
use crate::error::Result;
use crate::graph::Tree;
use crate::heuristics::local::LocalSearch;
use crate::judge::cheapest::Incumbent;
use crate::model::Model;

/// What the improving methods work with.
pub struct Workshop<'a, 'b> {
    pub incumbent: &'a mut Incumbent<'b>,
    pub model: Model,
    /// A best tree of this model, if one is known.
    pub tree: Option<Tree>,
    pub ascent: Ascent,
    pub rng: Rng,
    /// What a unit of weight is worth to the heuristics.
    pub price: f64,
    /// The work count at which to stop.
    pub limit: u64,
}

impl Workshop<'_, '_> {
    pub fn is_over(&self) -> bool {
        let incumbent = &self.incumbent;
        incumbent.control.is_past(self.limit)
            || incumbent.is_closed()
            || incumbent.model_is_coarse()
    }

    pub fn search(&mut self) -> LocalSearch<'_> {
        let Self { model, rng, price, limit, .. } = self;
        LocalSearch { model, control: self.incumbent.control, rng, price: *price, limit: *limit }
    }

    /// Keeps a feasible tree if it is no worse than the best.
    pub fn keep(&mut self, tree: Tree) {
        let model = &self.model;
        self.incumbent.propose(model, &tree);
        let is_no_worse =
            |old: &Tree| !model.admits(old) || model.objective(&tree) <= model.objective(old);
        if model.admits(&tree) && self.tree.as_ref().is_none_or(is_no_worse) {
            self.tree = Some(tree);
        }
    }

    /// A positive `price` is paid for weight; a negative one is a toll on edges.
    pub fn relaxation(&self, price: f64) -> Relaxation {
        Relaxation { multiplier: self.model.multiplier(price), toll: self.model.toll(price) }
    }

    /// A price that is small, but not so small that changing it by a factor has no effect.
    pub fn least_price(&self) -> f64 {
        let cost = self.tree.as_ref().map_or(0, |tree| self.model.cost(tree));
        match self.model.ceiling.unwrap_or(self.model.quota) {
            0 => 0.0,
            weight => cost as f64 / weight as f64 / 8.0,
        }
    }

    /// The nearest price that belongs to a constraint of the model.
    pub fn admissible(&self, price: f64) -> f64 {
        let applies = if price > 0.0 { self.model.quota > 0 } else { self.model.ceiling.is_some() };
        if applies { price } else { 0.0 }
    }

    /// One ascent on the prepared arcs, for at most `work`. Returns its bound.
    pub fn ascend(&mut self, sub: &Subproblem, price: f64, work: u64) -> Result<i64> {
        let control = self.incumbent.control;
        let (relaxation, limit) =
            (self.relaxation(price), control.work().saturating_add(work).min(self.limit));
        self.ascent.run(&self.model, sub, relaxation, self.rng.u64(..1 << 32), limit, control)
    }

    /// Reduces `sub` by the last ascent, which had a root if `was_rooted`. Returns how many arcs
    /// went, or `None` if no better tree is left.
    pub fn reduce(&mut self, sub: &mut Subproblem, was_rooted: bool) -> Result<Option<usize>> {
        if self.ascent.total - self.ascent.root_load >= self.cutoff() {
            return Ok(None);
        }
        reduce(
            &self.model,
            sub,
            &self.ascent,
            was_rooted,
            self.incumbent.cutoff,
            self.incumbent.control,
        )
    }

    pub fn cutoff(&self) -> i64 {
        self.incumbent.cutoff.min(INFINITE / 2)
    }

    /// Grows a tree along the arcs that the last ascent saturated, and keeps it if it is good. Local
    /// search follows if it comes within the share `polish_within` of the best.
    pub fn follow_duals(&mut self, sub: &Subproblem, polish_within: f64) -> Result<()> {
        let reduced = reduced_costs(&self.model, &self.ascent);
        let deepest = || {
            (0..self.model.len() as u32)
                .filter(|&v| sub.has_vertex(v))
                .max_by_key(|&v| (self.ascent.load[v as usize], self.ascent.unspent[v as usize]))
        };
        let Some(start) = sub.root.or_else(deepest) else { return Ok(()) };
        let value = self.incumbent.value;
        let mut search = self.search();
        let tree = search.construct(start, |tail, arc| match reduced[arc_id(tail, arc)] {
            INFINITE => i64::MAX,
            reduced => arc.cost / 2 + 4 * reduced.min(1 << 58),
        })?;
        let Some(mut tree) = tree else { return Ok(()) };
        if (search.model.objective(&tree) as f64) < value as f64 * (1.0 + polish_within) {
            tree = search.descend(tree)?;
        }
        self.keep(tree);
        Ok(())
    }
}
