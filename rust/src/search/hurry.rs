//! A model of middling size is mostly closed by one or two ascents and the reductions that follow. So
//! its search gets to a smaller model first, and leaves local search and the best price for that.

use super::state::Search;
use super::worker::Worker;
use crate::ascent::subproblem::Subproblem;
use crate::control::Work;
use crate::effort::search::*;
use crate::error::Result;
use crate::model::Bound;
use crate::number::maximise;

/// What an ascent leaves of the model.
#[derive(Clone, Copy, PartialEq)]
pub enum Outlook {
    Closed,
    MostlyGone,
    Unclear,
}

impl Search<'_> {
    pub fn can_hurry(&self) -> bool {
        !self.is_large && self.graph.size() >= FEWEST_TO_SHRINK_EARLY
    }

    pub fn is_mostly_gone(&self, sub: &Subproblem) -> bool {
        self.can_hurry() && self.share_left(sub) <= EARLY_SHRINK
    }

    pub fn has_few_valuable(&self) -> bool {
        let potential_terminals = self
            .graph
            .potential_terminals
            .iter()
            .filter(|&&is_potential_terminal| is_potential_terminal)
            .count();
        potential_terminals as f64 <= FEW_VALUABLE * self.graph.len() as f64
    }

    /// Narrows `sub` before any local search, which is far quicker on a smaller model.
    pub fn look_ahead(
        &mut self,
        whole: &Subproblem,
        sub: &mut Subproblem,
        bound: Bound,
    ) -> Result<Outlook> {
        self.follow_duals(whole, NO_POLISH)?;
        Ok(match self.narrow(sub, bound, whole.root.is_some())? {
            None => Outlook::Closed,
            Some(_) if self.is_mostly_gone(sub) => Outlook::MostlyGone,
            Some(_) => Outlook::Unclear,
        })
    }

    /// Roots the search at a vertex whose prize alone reaches the cutoff, and says whether there is one.
    /// No tree of interest leaves it out, and an ascent with a root ends sooner.
    pub fn require_richest(&self, whole: &mut Subproblem) -> bool {
        let (graph, cutoff) = (&self.graph, self.objective.target().cutoff);
        let richest = (0..graph.len() as u32).max_by_key(|&v| graph.prizes[v]);
        let can_root = whole.root.is_none() && !graph.has_arc_costs();
        let root =
            richest.filter(|&v| can_root && whole.has_vertex(v) && graph.prizes[v] >= cutoff);
        if let Some(root) = root {
            whole.include(root);
        }
        root.is_some()
    }

    /// A certificate can replay little of such a search, so it gets ascents of its own. They leave the
    /// search as it was, which therefore finds the same tree with a certificate and without.
    pub fn prove_apart(&mut self, base_work: Work) -> Result<()> {
        let control = self.worker.control;
        let own = std::mem::replace(&mut self.worker, Worker::new(control, 0));
        self.worker.work_limit = control.after(base_work.times(ROOT_SHARE));
        let (whole, start) = (Subproblem::whole(&self.graph), self.first_multiplier()?);
        self.prepare(&whole)?;
        let evaluations = if start.amount() > 0.0 { ROOT_PRICES } else { 1 };
        maximise(start.amount(), ROOT_STRIDE, evaluations, |amount| {
            if self.is_over() {
                return Ok(None);
            }
            let bound =
                self.ascend(&whole, start.with_amount(amount), base_work.times(ROOT_ASCENT_SHARE))?;
            self.record(bound);
            Ok(Some(bound.value))
        })?;
        self.worker = own;
        Ok(())
    }
}
