//! Before any branch is taken: the first bound, and the best price.

use super::branches::Branch;
use super::hurry::Outlook;
use super::state::Search;
use super::tasks::{Found, Task};
use crate::ascent::subproblem::Subproblem;
use crate::control::Work;
use crate::effort::search::*;
use crate::error::Result;
use crate::model::{Bound, Multiplier};
use crate::number::{Peak, maximise};
use crate::objective::Score;
use crate::solution::{AscentDual, DirectedDual, Proof};

/// What is left to search, and a bound on it. `None` stands for nothing.
pub type Left = Option<(Branch, Score)>;

/// How the root is bounded.
#[derive(Clone, Copy)]
pub struct Terms {
    /// Whether the bounds hold for every tree, and not only for those of interest.
    pub is_whole: bool,
    /// Whether a certificate may replay an ascent, which must then be the search's own, and no task's.
    pub is_replayed: bool,
    /// Whether to take the ways of `hurry.rs`.
    pub presolves_early: bool,
}

impl Search<'_> {
    /// Whether the model is large, and much of it is dead ends, chains and forks, as streets are.
    pub fn is_stringy(&self) -> bool {
        let graph = &self.graph;
        let is_idle =
            |&v: &u32| !graph.is_potential_terminal(v) && graph.adjacency.of(v).len() <= 3;
        let idle = || (0..graph.len() as u32).filter(is_idle).count() as f64;
        graph.size() >= FEWEST_TO_REDUCE_FIRST && idle() >= STRINGY * graph.len() as f64
    }

    /// Ascents in search of the best price.
    pub fn bound_root(
        &mut self,
        mut whole: Subproblem,
        terms: Terms,
        base_work: Work,
    ) -> Result<Left> {
        let Terms { mut is_whole, is_replayed, presolves_early } = terms;
        let (mut sub, mut best, mut is_open) = (whole.clone(), Score::NONE, true);
        let start = self.first_multiplier()?;
        let (is_large, has_choice) = (self.is_large && !is_replayed, start.amount() > 0.0);
        let evaluations = if has_choice { ROOT_PRICES / (1 + usize::from(is_large)) } else { 1 };
        let (control, work) = (self.worker.control, base_work.times(ROOT_ASCENT_SHARE));
        let work_limit = control.after(base_work.times(ROOT_SHARE));
        // Bounds for different quotas are compared where their lines meet the first.
        let first_quota = self.objective.target().quota;
        let mut peak = Peak::new(start.amount(), ROOT_STRIDE);
        self.prepare(&whole)?;
        for round in 0..evaluations {
            if !is_open || self.is_over() || control.is_past(work_limit) {
                break;
            }
            if round > 0 && presolves_early && self.is_mostly_gone(&sub) {
                (whole, is_whole) = (self.basic_presolve(&sub)?, false);
                (sub, peak) = (whole.clone(), Peak::new(peak.best(), ROOT_STRIDE));
                self.prepare(&whole)?;
            }
            let (own, second) = (peak.next(), peak.second());
            let mut outlook = Outlook::Unclear;
            let step = |search: &mut Self| {
                let presolves_early = presolves_early && search.can_hurry();
                search.worker.ascent.is_rough = presolves_early && search.has_few_valuable();
                let bound = search.ascend(&whole, start.with_amount(own), work)?;
                search.worker.ascent.is_rough = false;
                let score = search.objective.score(bound);
                if score > best {
                    if is_whole {
                        search.record(bound)
                    } else {
                        search.objective.conclude(Some(score))
                    }
                    if presolves_early && !search.is_over() {
                        outlook = search.look_ahead(&whole, &mut sub, bound)?;
                    }
                    if outlook == Outlook::Unclear {
                        search.better_tree(&whole, round == 0, is_large)?;
                    }
                }
                Ok(bound)
            };
            let (task, work) = match round {
                0 => (Task::Descent, base_work.times(DESCENT_SHARE)),
                _ => (Task::Ascent(whole.clone(), start.with_amount(second)), work),
            };
            let (bound, found) =
                self.round(Some(step), is_large.then_some(task).as_slice(), work)?;
            let bound = bound.expect("the round had a step");
            is_open = match outlook {
                Outlook::Unclear => {
                    self.narrow(&mut sub, bound, whole.root.is_some())?.is_some()
                        && self.intersect(&mut sub, &found)
                }
                outlook => outlook == Outlook::MostlyGone,
            };
            for (amount, bound) in [own, second].into_iter().zip(bounds(bound, &found)) {
                best = best.max(self.objective.score(bound));
                peak.record(amount, bound.at_quota(first_quota));
            }
        }
        (self.multiplier, self.is_guided) = (start.with_amount(peak.best()), true);
        Ok(is_open.then_some((Branch::new(sub, self.multiplier), best)))
    }

    /// Local search after an ascent. On a wide model that is left to the tasks beside it.
    fn better_tree(&mut self, whole: &Subproblem, is_first: bool, is_large: bool) -> Result<()> {
        if is_first && !is_large && !self.objective.is_closed() {
            self.descend()?;
        }
        if !self.is_over() {
            self.follow_duals(whole, if is_large { NO_POLISH } else { ROOT_POLISH })?;
        }
        Ok(())
    }

    /// Narrows `sub` as the ascents of a round have, and says whether any tree of interest is left.
    pub fn intersect(&self, sub: &mut Subproblem, found: &[Found]) -> bool {
        found.iter().all(|found| match (found.bound, &found.narrowed) {
            (None, _) => true,
            (Some(bound), Some(narrowed)) => {
                !self.objective.prunes(self.objective.score(bound))
                    && sub.intersect(&self.graph, narrowed)
            }
            (Some(_), None) => false,
        })
    }

    /// The same for a few prices, with no local search and no reduction.
    pub fn glance(&mut self, base_work: Work) -> Result<()> {
        let (whole, start) = (Subproblem::whole(&self.graph), self.first_multiplier()?);
        self.prepare(&whole)?;
        let evaluations = if start.amount() == 0.0 { 1 } else { GLANCE_PRICES };
        let (first_quota, mut best) = (self.objective.target().quota, Score::NONE);
        let amount = maximise(start.amount(), GLANCE_STRIDE, evaluations, |amount| {
            if self.is_over() {
                return Ok(None);
            }
            let bound =
                self.ascend(&whole, start.with_amount(amount), base_work.times(GLANCE_SHARE))?;
            if self.objective.score(bound) > best {
                best = self.objective.score(bound);
                self.record(bound);
                self.follow_duals(&whole, NO_POLISH)?;
            }
            Ok(Some(bound.at_quota(first_quota)))
        })?;
        self.multiplier = start.with_amount(amount);
        Ok(())
    }

    pub(super) fn first_multiplier(&self) -> Result<Multiplier> {
        let amount = self.multiplier.amount().max(self.least_multiplier());
        Ok(self.multiplier.with_amount(amount).admissible(&self.graph))
    }

    pub(super) fn record(&mut self, bound: Bound) {
        let (graph, ascent) = (&self.graph, &self.worker.ascent);
        self.objective.raise(bound, &|units| {
            let vertices = || 0..graph.len() as u32;
            let root = Subproblem::whole(graph).root;
            let directed = graph.has_arc_costs().then(|| DirectedDual {
                entries: vertices().map(|v| graph.entry(v)).collect(),
                prizes: graph.prizes.to_vec(),
                leaves: vertices().filter(|&v| graph.is_leaf(v) && root != Some(v)).collect(),
            });
            Some(Proof::Ascent(AscentDual {
                costs: graph.costs.to_vec(),
                steps: ascent.steps.clone(),
                unit: units.money.clone(),
                multiplier: bound.relaxation.multiplier.for_caller(units),
                toll: bound.relaxation.per_edge,
                directed,
            }))
        });
    }
}

/// That of the search's own ascent, and those of the round beside it.
pub fn bounds(own: Bound, found: &[Found]) -> impl Iterator<Item = Bound> {
    [own].into_iter().chain(found.iter().filter_map(|found| found.bound))
}
