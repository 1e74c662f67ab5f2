//! The steps of the root that solve something outright: its blocks, or all of it by the DP.

use super::branches::Branch;
use super::few::Outcome;
use super::root::Left;
use super::state::Search;
use super::{blocks, few};
use crate::control::Work;
use crate::effort::few::FEWEST_VERTICES;
use crate::effort::restarts::FLAT;
use crate::effort::search::BLOCKS_SHARE;
use crate::error::Result;
use crate::model::{Bound, Multiplier};
use crate::presolve::Presolved;

impl Search<'_> {
    pub fn settle_blocks(&mut self, left: Left, base_work: Work) -> Result<Left> {
        let Some((root, best)) =
            left.as_ref().filter(|_| blocks::can_split(&self.graph) && !self.is_over())
        else {
            return Ok(left);
        };
        let control = self.worker.control;
        let work_limit = control.after(base_work.times(BLOCKS_SHARE)).min(self.worker.work_limit);
        let Some(Presolved { graph, sub, tree }) =
            blocks::settle(&self.graph, &root.sub, self.tree.as_ref(), work_limit, control)?
        else {
            return Ok(left);
        };
        (self.graph, self.tree) = (graph.into(), tree);
        self.keep(self.tree.clone())?;
        self.reduce_root(Some((Branch::new(sub, root.multiplier), *best)), false, base_work)
    }

    /// Gives the DP `work`, if there are at most so many terminals.
    pub fn try_few(&mut self, left: Left, most_terminals: usize, work: Work) -> Result<Left> {
        let Some((root, best)) = left else { return Ok(None) };
        let (graph, control) = (&self.graph, self.worker.control);
        let pays = graph.required.len() <= most_terminals
            && graph.len() >= FEWEST_VERTICES
            && graph.ends.len() <= FLAT * graph.len();
        if self.is_over() || !pays || !few::suits(graph) {
            return Ok(Some((root, best)));
        }
        let work_limit = control.after(work).min(self.worker.work_limit);
        let (vertices, value) =
            match few::solve(graph, self.objective.target().cutoff, work_limit, control)? {
                Outcome::Best(vertices, value) => (vertices, value),
                Outcome::Nothing => return Ok(None),
                Outcome::Unfinished => return Ok(Some((root, best))),
            };
        self.keep(self.context().best_on(&vertices)?)?;
        // If the model is rounded, its best tree may not be that of the problem.
        let score = self
            .objective
            .score(Bound { value, relaxation: Multiplier::ZERO.relaxation(&self.graph, 0) });
        self.objective.conclude(Some(score));
        Ok((!self.objective.prunes(score)).then_some((root, best.max(score))))
    }
}
