//! Branching and restarts, in turns of growing length.

use super::branches::Branch;
use super::frontier::Frontier;
use super::state::Search;
use crate::control::{Work, WorkLimit};
use crate::effort::search::*;
use crate::error::Result;
use crate::objective::Score;

pub struct Turns<'a> {
    frontier: Frontier<Search<'a>>,
    length: Work,
    /// One more than the turns since restarts last found a better tree.
    fruitless: u32,
}

impl<'a> Turns<'a> {
    pub fn new((root, bound): (Branch, Score), base_work: Work) -> Self {
        let length = base_work.times(FIRST_TURN_SHARE);
        Self { frontier: Frontier::new(root, bound), length, fruitless: 1 }
    }

    fn branch(&mut self, search: &mut Search<'a>) -> Result<()> {
        let control = search.worker.control;
        let work_limit = control.after(self.length).min(search.worker.work_limit);
        while !control.is_past(work_limit)
            && !search.objective.is_coarse()
            && self.frontier.visit(search)?
        {}
        search.visit(None);
        search.objective.conclude(self.frontier.least_bound());
        Ok(())
    }

    /// Until the search is over, or a turn of branching ends past `until`.
    pub fn take(&mut self, search: &mut Search<'a>, until: WorkLimit) -> Result<()> {
        let control = search.worker.control;
        // Where branching is likely to finish or has to, restarts get less once they stop paying.
        let favours_bounds =
            search.worker.work_limit == WorkLimit::NONE || search.graph.has_quota();
        loop {
            let before = search.standing();
            let work = self.length.times(RESTART_TURNS / f64::from(self.fruitless));
            let mut step = |search: &mut Search<'a>| self.branch(search);
            if search.is_large {
                search.restart_beside(Some(step), work)?;
            } else {
                step(search)?;
            }
            if self.frontier.least_bound().is_none() || search.is_over() || control.is_past(until) {
                return Ok(());
            }
            if !search.is_large {
                search.restart(work)?;
            }
            self.fruitless = match search.standing() == before {
                true => (self.fruitless + u32::from(favours_bounds)).min(MOST_FRUITLESS_TURNS),
                false => 1,
            };
            self.length = self.length.times(TURN_GROWTH).min(LONGEST_TURN);
        }
    }
}
