//! Before any branch is taken: ever smaller models, by ascents, tests and better trees in turn.

use super::branches::Branch;
use super::root::{Left, bounds};
use super::state::Search;
use super::tasks::Task;
use crate::ascent::subproblem::Subproblem;
use crate::control::{Work, WorkLimit};
use crate::effort::search::*;
use crate::error::Result;
use crate::heuristics::draw;
use crate::model::Multiplier;
use crate::objective::Score;

impl Search<'_> {
    /// Smaller models make everything faster, so this shrinks for as long as reductions bite. A
    /// model that `is_raw` has not been through them yet.
    pub fn reduce_root(&mut self, left: Left, is_raw: bool, base_work: Work) -> Result<Left> {
        let Some((Branch { mut sub, multiplier, .. }, mut best)) = left else { return Ok(None) };
        let mut is_due = is_raw || self.share_left(&sub) <= 1.0 - WORTHWHILE_SHRINKAGE;
        while !self.is_over() {
            if is_due {
                sub = self.basic_presolve(&sub)?;
            }
            let mut share = self.share_left(&sub);
            for round in 0..ASCENTS_PER_MODEL {
                let Some(score) = self.probe(&mut sub, multiplier, round, base_work)? else {
                    return Ok(None);
                };
                best = best.max(score);
                let before = std::mem::replace(&mut share, self.share_left(&sub));
                if before - share < WORTHWHILE_ASCENT {
                    break;
                }
            }
            is_due = share <= 1.0 - WORTHWHILE_SHRINKAGE;
            if !is_due {
                break;
            }
        }
        Ok(Some((Branch::new(sub, multiplier), best)))
    }

    /// Restarts and reductions in turn, for as long as the former find better trees. The turns grow
    /// with the work since the search `began`.
    pub fn restart_root(
        &mut self,
        mut left: Left,
        began: Work,
        until: WorkLimit,
        base_work: Work,
    ) -> Result<Left> {
        let control = self.worker.control;
        let turn =
            || control.since(began).times(EARLY_TURN).min(base_work.times(LONGEST_EARLY_TURN));
        while left.is_some() && !control.is_past(until) && self.restart(turn())? {
            left = self.reduce_root(left, false, base_work)?;
        }
        Ok(left)
    }

    /// The share of the edges that a smaller model would keep, at the most.
    pub fn share_left(&self, sub: &Subproblem) -> f64 {
        let mut edges = sub.remains(&self.graph).1;
        self.tree.iter().flat_map(|tree| &tree.edges).for_each(|&edge| edges[edge] = true);
        1.0 - edges.iter().filter(|&&is_left| !is_left).count() as f64 / edges.len().max(1) as f64
    }

    /// Narrows `sub` by an ascent near the price, or by two on a wide model. Other roots delete other
    /// edges, so all but the first take one. Returns `None` if no tree of interest is left.
    fn probe(
        &mut self,
        sub: &mut Subproblem,
        multiplier: Multiplier,
        round: usize,
        base_work: Work,
    ) -> Result<Option<Score>> {
        let work = base_work.times(LATER_ASCENT_SHARE);
        let (mut own, own_multiplier) = self.varied(sub, multiplier, round % 2 == 1);
        let other = self.is_large.then(|| self.varied(sub, multiplier, true));
        let step = |search: &mut Self| {
            search.prepare(&own)?;
            let bound = search.ascend(&own, own_multiplier, work)?;
            search.objective.conclude(Some(search.objective.score(bound)));
            if round == 0 {
                search.follow_duals(&own, if search.is_large { NO_POLISH } else { ROOT_POLISH })?;
            }
            let was_rooted = own.root.is_some();
            Ok(search.narrow(&mut own, bound, was_rooted)?.map(|_| bound))
        };
        let tasks = Vec::from_iter(other.map(|(sub, multiplier)| Task::Ascent(sub, multiplier)));
        let (Some(Some(bound)), found) = self.round(Some(step), &tasks, work)? else {
            return Ok(None);
        };
        let is_open = sub.intersect(&self.graph, &own) && self.intersect(sub, &found);
        Ok(bounds(bound, &found).map(|bound| self.objective.score(bound)).max().filter(|_| is_open))
    }

    fn varied(
        &mut self,
        sub: &Subproblem,
        multiplier: Multiplier,
        is_rerooted: bool,
    ) -> (Subproblem, Multiplier) {
        let (rng, required) = (&mut self.worker.rng, &self.graph.required);
        let sub = match is_rerooted && required.len() > 1 && !self.graph.has_arc_costs() {
            true => sub.rerooted(required[rng.u32(..required.len() as u32) as usize]),
            false => sub.clone(),
        };
        (sub, multiplier.times(draw(rng, PRICE_JITTER)))
    }
}
