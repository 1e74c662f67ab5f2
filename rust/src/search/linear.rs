//! The linear relaxation in the search: at the root for as long as it gains, and then in branches.

use std::cell::RefCell;
use std::rc::Rc;

use super::branches::Branch;
use super::root::Left;
use super::state::Search;
use crate::ascent::subproblem::Subproblem;
use crate::control::{Work, WorkLimit};
use crate::effort::cuts::*;
use crate::error::Result;
use crate::lp::{Lp, Seed};
use crate::model::{Bound, Money};
use crate::objective::Score;

/// What a series of bounds leaves open, to tell when it has stalled.
#[derive(Default)]
struct Gaps(Vec<f64>);

impl Gaps {
    /// Only the least gap so far counts, since a bound may fall for a while.
    fn record(&mut self, cutoff: Money, bound: Bound) {
        let gap = cutoff as f64 - bound.value as f64;
        self.0.push(self.0.last().map_or(gap, |least| least.min(gap)));
    }

    /// The share of the gap that the last `count` bounds have left, if there were so many.
    fn left_by(&self, count: usize) -> Option<f64> {
        let before = self.0.get(self.0.len().checked_sub(count + 1)?)?;
        Some(self.0.last()? / before)
    }
}

/// How a branch is bounded, which its parts inherit.
#[derive(Clone)]
pub enum Linear {
    /// By the ascent until it has a root, and then the relaxation gets a trial.
    Untried,
    /// By a program that was made for this branch, or for one around it.
    Kept(Rc<RefCell<Lp>>),
    Dropped,
}

/// How a trial of the relaxation ended.
enum Trial {
    /// Nothing of interest is left.
    Closed,
    /// So little is left that a smaller model would pay.
    Shrunk,
    Stalled,
    /// There was no root, no time or no room for it, and not even an ascent has run.
    Skipped,
}

impl Search<'_> {
    /// Tries the relaxation at the root, on ever smaller models. Returns what is left, and whether
    /// that is worth a fresh start: it is if the relaxation has paid, or the model has changed.
    pub fn relax_root(&mut self, mut left: Left, base_work: Work) -> Result<(Left, bool)> {
        let mut has_shrunk = false;
        while let Some((mut root, mut best)) = left {
            left = match self.try_linear(&mut root, &mut best, true)? {
                Trial::Closed => None,
                Trial::Shrunk => self.reduce_root(Some((root, best)), true, base_work)?,
                Trial::Stalled | Trial::Skipped => {
                    return Ok((Some((root, best)), has_shrunk || self.does_linear_pay));
                }
            };
            has_shrunk = true;
        }
        Ok((None, true))
    }

    /// As `Branching::bound`, for a branch that has a root and is not `Linear::Dropped`.
    pub fn relax_branch(&mut self, branch: &mut Branch) -> Result<Option<Score>> {
        let mut best = Score::NONE;
        let Linear::Kept(lp) = &branch.linear else {
            return match self.try_linear(branch, &mut best, false)? {
                Trial::Closed => Ok(None),
                // A split reads the last ascent, so that must be this branch's own.
                Trial::Skipped => self.ascend_branch(branch),
                Trial::Shrunk | Trial::Stalled => Ok(Some(best)),
            };
        };
        let (lp, mut gaps) = (&mut lp.borrow_mut(), Gaps::default());
        while gaps.left_by(1).is_none_or(|left| left < BRANCH_STALL) {
            let bound = self.relax(lp, &branch.sub, BRANCH_ROUNDS, self.worker.work_limit)?;
            best = best.max(self.objective.score(bound));
            if self.narrow(&mut branch.sub, bound, true)?.is_none() {
                return Ok(None);
            }
            gaps.record(self.objective.target().cutoff, bound);
        }
        self.follow_shares(lp)?;
        Ok(Some(best))
    }

    /// Bounds and narrows a branch by a new program until that stalls, and keeps the program if
    /// it has paid. `is_whole` says that every tree of interest lies in the branch.
    fn try_linear(
        &mut self,
        branch: &mut Branch,
        best: &mut Score,
        is_whole: bool,
    ) -> Result<Trial> {
        let control = self.worker.control;
        let work_limit = control.after(control.until(self.worker.work_limit).times(SHARE));
        let most_entries = (control.until(work_limit).0 / FEWEST_SWEEPS).min(MOST_ENTRIES) as usize;
        let is_too_large = self.graph.size() * FEWEST_ENTRIES_PER_ITEM > most_entries;
        if branch.sub.root.is_none() || is_too_large || self.is_over() {
            return Ok(Trial::Skipped);
        }
        branch.linear = Linear::Dropped;
        let mut gaps = Gaps::default();
        self.prepare(&branch.sub)?;
        let bound = self.ascend(&branch.sub, branch.multiplier, Work::UNLIMITED)?;
        *best = self.objective.score(bound).max(*best);
        gaps.record(self.objective.target().cutoff, bound);
        if self.objective.prunes(*best) {
            return Ok(Trial::Closed);
        }
        let Some(mut lp) = self.seed(branch, bound, most_entries)? else {
            return Ok(Trial::Stalled);
        };
        let patience = if self.graph.needs_multiplier() { PATIENCE_UNDER_PRICE } else { PATIENCE };
        // Its sweeps run on one thread. `Auto` has restarts to run in any case, so those go beside it.
        let is_beside_restarts =
            self.graph.is_large() && self.is_large && self.worker.work_limit != WorkLimit::NONE;
        let first_arcs = lp.restrict(&self.graph, &branch.sub) as f64;
        while gaps.left_by(patience).is_none_or(|left| left < STALL)
            && !self.is_over()
            && !control.is_past(work_limit)
        {
            let before = control.work();
            let least_work = lp.least_work(ROUNDS);
            let mut step =
                |search: &mut Self| search.relax(&mut lp, &branch.sub, ROUNDS, work_limit);
            let bound = match is_beside_restarts {
                true => self.restart_beside(Some(step), least_work)?.expect("the round had a step"),
                false => step(self)?,
            };
            if self.objective.score(bound) > *best {
                (*best, branch.multiplier) = (self.objective.score(bound), lp.multiplier);
                if is_whole {
                    self.multiplier = lp.multiplier;
                    self.objective.conclude(Some(*best));
                }
            }
            self.follow_shares(&lp)?;
            gaps.record(self.objective.target().cutoff, bound);
            if gaps.left_by(1).is_some_and(|left| left > STALL) && !is_beside_restarts {
                self.restart(control.since(before).times(RESTART_SHARE))?;
            }
            if self.narrow(&mut branch.sub, bound, true)?.is_none() {
                return Ok(Trial::Closed);
            }
            if (lp.restrict(&self.graph, &branch.sub) as f64) < SHRUNK * first_arcs && is_whole {
                return Ok(Trial::Shrunk);
            }
        }
        self.does_linear_pay = gaps.left_by(gaps.0.len() - 1).is_some_and(|left| left < PAID);
        if self.does_linear_pay
            && self.worker.work_limit == WorkLimit::NONE
            && !self.graph.needs_multiplier()
        {
            branch.linear = Linear::Kept(Rc::new(RefCell::new(lp)));
        }
        Ok(Trial::Stalled)
    }

    /// A program from the last ascent, which gave `bound`, unless it is too large.
    fn seed(&self, branch: &Branch, bound: Bound, most_entries: usize) -> Result<Option<Lp>> {
        let (control, steps) = (self.worker.control, &self.worker.ascent.steps);
        let seed = Seed {
            sub: &branch.sub,
            steps,
            multiplier: branch.multiplier,
            relaxation: bound.relaxation,
        };
        Lp::new(&self.graph, seed, self.tree.as_ref(), most_entries, control)
    }

    /// Some rounds of the program, and then an ascent from its duals.
    fn relax(
        &mut self,
        lp: &mut Lp,
        sub: &Subproblem,
        rounds: usize,
        work_limit: WorkLimit,
    ) -> Result<Bound> {
        let (control, quota) = (self.worker.control, self.objective.target().quota);
        lp.load(&self.graph, sub, quota, control)?;
        for _ in (0..rounds).take_while(|_| !control.is_past(work_limit)) {
            lp.iterate(&self.graph, sub, &mut self.worker.rng, control)?;
        }
        self.prepare(sub)?;
        let relaxation = lp.multiplier.relaxation(&self.graph, quota);
        self.worker.ascent.warm_start = lp.warm_start(&self.graph, sub, relaxation);
        self.ascend(sub, lp.multiplier, Work::UNLIMITED)
    }
}
