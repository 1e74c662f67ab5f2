//! Before any branch is taken: the best price, and the smallest model.

use super::branches::Branch;
use super::state::Search;
use crate::ascent::subproblem::Subproblem;
use crate::control::Work;
use crate::effort::search::*;
use crate::error::Result;
use crate::heuristics::draw;
use crate::judge::Score;
use crate::model::{Bound, Price};
use crate::number::maximise;
use crate::solution::{AscentDual, DirectedDual, Proof};

/// What is left to search, and a bound on it. `None` stands for nothing.
pub type Left = Option<(Branch, Score)>;

impl Search<'_> {
    /// Whether the model is large, and much of it is dead ends, chains and forks, as streets are.
    pub fn is_stringy(&self) -> bool {
        let graph = &self.graph;
        let is_idle = |&v: &u32| !graph.is_valuable(v) && graph.adjacency.of(v).len() <= 3;
        let idle = || (0..graph.len() as u32).filter(is_idle).count() as f64;
        graph.size() >= FEWEST_TO_REDUCE_FIRST && idle() >= STRINGY * graph.len() as f64
    }

    /// Ascents in search of the best price. If the model `is_whole`, a certificate can replay them.
    pub fn bound_root(
        &mut self,
        whole: Subproblem,
        is_whole: bool,
        allowance: Work,
    ) -> Result<Left> {
        let (mut sub, mut best, mut is_open) = (whole.clone(), Score::NONE, true);
        self.prepare(&whole)?;
        let start = self.first_price();
        let evaluations = if start.amount() == 0.0 { 1 } else { ROOT_PRICES };
        let deadline = self.worker.control.after(allowance.times(ROOT_SHARE));
        // Bounds for different quotas are compared where their lines meet the first.
        let first_quota = self.judge.target().quota;
        let amount = maximise(start.amount(), ROOT_STRIDE, evaluations, |amount| {
            if !is_open || self.is_over() || self.worker.control.is_past(deadline) {
                return Ok(None);
            }
            let price = start.with_amount(amount);
            let bound = self.ascend(&whole, price, allowance.times(ROOT_ASCENT_SHARE))?;
            let score = self.judge.score(bound);
            if score > best {
                if is_whole {
                    self.record(bound)
                } else {
                    self.judge.conclude(Some(score))
                }
                if best == Score::NONE && !self.judge.is_closed() {
                    self.descend()?;
                }
                if !self.is_over() {
                    self.follow_duals(&whole, ROOT_POLISH)?;
                }
                best = score;
            }
            is_open = self.narrow(&mut sub, bound, whole.root.is_some())?.is_some();
            Ok(Some(bound.at_quota(first_quota)))
        })?;
        self.price = start.with_amount(amount);
        Ok(is_open.then_some((Branch::new(sub, self.price), best)))
    }

    /// The same for a few prices, with no local search and no reduction.
    pub fn glance(&mut self, allowance: Work) -> Result<()> {
        let (whole, start) = (Subproblem::whole(&self.graph), self.first_price());
        self.prepare(&whole)?;
        let evaluations = if start.amount() == 0.0 { 1 } else { GLANCE_PRICES };
        let (first_quota, mut best) = (self.judge.target().quota, Score::NONE);
        let amount = maximise(start.amount(), GLANCE_STRIDE, evaluations, |amount| {
            if self.is_over() {
                return Ok(None);
            }
            let bound =
                self.ascend(&whole, start.with_amount(amount), allowance.times(GLANCE_SHARE))?;
            if self.judge.score(bound) > best {
                best = self.judge.score(bound);
                self.record(bound);
                self.follow_duals(&whole, NO_POLISH)?;
            }
            Ok(Some(bound.at_quota(first_quota)))
        })?;
        self.price = start.with_amount(amount);
        Ok(())
    }

    fn first_price(&self) -> Price {
        self.price.with_amount(self.price.amount().max(self.least_price())).admissible(&self.graph)
    }

    fn record(&mut self, bound: Bound) {
        let (graph, ascent) = (&self.graph, &self.worker.ascent);
        self.judge.raise(bound, &|units| {
            let vertices = || 0..graph.len() as u32;
            let root = Subproblem::whole(graph).root;
            let directed = graph.is_directed().then(|| DirectedDual {
                entries: vertices().map(|v| graph.entry(v)).collect(),
                prizes: graph.prizes.to_vec(),
                leaves: vertices().filter(|&v| graph.is_leaf(v) && root != Some(v)).collect(),
            });
            Some(Proof::Ascent(AscentDual {
                costs: graph.costs.to_vec(),
                steps: ascent.steps.clone(),
                unit: units.money.clone(),
                multiplier: bound.relaxation.multiplier.exact(units),
                toll: bound.relaxation.toll,
                directed,
            }))
        });
    }

    /// Smaller models make everything faster, so this shrinks for as long as reductions bite.
    pub fn reduce_root(&mut self, root: Branch, mut best: Score, allowance: Work) -> Result<Left> {
        let Branch { mut sub, price, .. } = root;
        let mut is_worthwhile = true;
        loop {
            let before = self.graph.size() as f64;
            if self.is_over() {
                return Ok(Some((Branch::new(sub, price), best)));
            }
            sub = self.shrink(&sub)?;
            if !is_worthwhile {
                return Ok(Some((Branch::new(sub, price), best)));
            }
            is_worthwhile = self.graph.size() as f64 <= (1.0 - WORTHWHILE_SHRINKAGE) * before;
            for round in 0..ASCENTS_PER_MODEL {
                self.prepare(&sub)?;
                let varied = price.times(draw(&mut self.worker.rng, PRICE_JITTER));
                let bound = self.ascend(&sub, varied, allowance.times(LATER_ASCENT_SHARE))?;
                best = best.max(self.judge.score(bound));
                self.judge.conclude(Some(best));
                if round == 0 {
                    self.follow_duals(&sub, ROOT_POLISH)?;
                }
                let was_rooted = sub.root.is_some();
                if self.narrow(&mut sub, bound, was_rooted)?.is_none() {
                    return Ok(None);
                }
            }
        }
    }
}
