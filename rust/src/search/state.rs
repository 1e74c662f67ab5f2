//! The state of the search, and its steps: each has the worker do something, and tells the judge.

use std::sync::Arc as Shared;

use super::restarts::Accounts;
use super::worker::Worker;
use crate::ascent::fixing::fix_by_reduced_costs;
use crate::ascent::subproblem::Subproblem;
use crate::control::{Control, Work};
use crate::effort::search::{ABOVE_WHOLE, LEAST_MULTIPLIER_FRACTION};
use crate::error::Result;
use crate::graph::{Arc, Tree};
use crate::heuristics::Context;
use crate::lp::Lp;
use crate::model::{Bound, Digraph, Model, Money, Multiplier, Weight};
use crate::objective::Objective;
use crate::plan::{Depth, Plan};
use crate::presolve::{Presolved, basic_presolve};

pub struct Search<'a> {
    pub objective: &'a mut dyn Objective,
    pub graph: Shared<Digraph>,
    pub worker: Worker<'a>,
    /// The best tree of this model that meets the aim, if one is known.
    pub tree: Option<Tree>,
    /// Those two of the root, while a branch has a model of its own.
    pub home: Option<(Shared<Digraph>, Option<Tree>)>,
    /// The price at which the heuristics work.
    pub multiplier: Multiplier,
    /// How many branches were split.
    pub splits: u64,
    /// Whether a branch should try the linear relaxation once it has a root.
    pub does_linear_pay: bool,
    /// Whether it works for another search, and so has no parts and no threads of its own.
    pub is_part: bool,
    /// Whether its model was large enough to be worth threads. The turns stay long as that shrinks.
    pub is_large: bool,
    /// Whether the ascents should follow the tree. A poor one misleads them, and so does one that a
    /// branch has ruled out.
    pub is_guided: bool,
    pub accounts: Accounts,
}

/// A macro, since a method would borrow the worker and the judge too.
macro_rules! context {
    ($search:expr) => {
        Context {
            model: &$search.graph,
            control: $search.worker.control,
            aim: $search.objective.target().aim,
            multiplier: $search.multiplier,
        }
    };
}

impl<'a> Search<'a> {
    /// `model` is the judge's last one, and `multiplier` a guess.
    pub fn new(
        objective: &'a mut dyn Objective,
        model: Model,
        multiplier: Multiplier,
        plan: &Plan,
        control: &'a Control<'a>,
    ) -> Self {
        let is_part = matches!(plan.depth, Depth::Part(_));
        Self {
            objective,
            worker: Worker::new(control, plan.seed),
            tree: None,
            home: None,
            multiplier,
            splits: 0,
            // A program at each of several roots is too dear for a counted search, or under a price.
            does_linear_pay: plan.depth == Depth::Exhaustive && !model.needs_multiplier(),
            is_part,
            is_large: model.is_large() && !is_part,
            is_guided: false,
            accounts: Accounts::default(),
            graph: Digraph::new(model).into(),
        }
    }

    pub fn context(&self) -> Context<'_> {
        context!(self)
    }

    /// Turns to the model of a branch, or back to that of the root.
    pub fn visit(&mut self, graph: Option<&Shared<Digraph>>) {
        if let Some(graph) = graph {
            let before = (std::mem::replace(&mut self.graph, graph.clone()), self.tree.take());
            self.home.get_or_insert(before);
        } else if let Some(home) = self.home.take() {
            (self.graph, self.tree) = home;
        }
    }

    /// Whether there is nothing more to gain with this model.
    pub fn is_over(&self) -> bool {
        self.worker.control.is_past(self.worker.work_limit)
            || self.objective.is_closed()
            || self.objective.is_coarse()
    }

    /// How good the tree is: this changes whenever the search finds a better one.
    pub fn standing(&self) -> (Weight, Option<Money>) {
        (self.objective.target().aim, self.tree.as_ref().map(|tree| self.graph.objective(tree)))
    }

    /// Starts from the judge's tree. The model must be that of the whole problem.
    pub fn adopt_best(&mut self) -> Result<()> {
        let (context, Some(best)) = (context!(self), self.objective.incumbent().cloned()) else {
            return Ok(());
        };
        match context.admits(&best) {
            true => self.tree = Some(best),
            false => self.keep(context.refit(best, 1)?)?,
        }
        Ok(())
    }

    /// Shows the judge a tree that meets the aim, and goes on from it if it is no worse.
    pub fn keep(&mut self, tree: Option<Tree>) -> Result<()> {
        let Some(tree) = tree else { return Ok(()) };
        let tree = self.objective.propose(context!(self), tree)?;
        let (context, model) = (context!(self), &self.graph);
        let is_no_worse =
            |old: &Tree| !context.admits(old) || model.objective(&tree) <= model.objective(old);
        if context.admits(&tree) && self.tree.as_ref().is_none_or(is_no_worse) {
            self.tree = Some(tree);
        }
        Ok(())
    }

    /// A price that is small, but not so small that changing it by a factor has no effect.
    pub fn least_multiplier(&self) -> f64 {
        let cost = self.tree.as_ref().map_or(0, |tree| self.graph.cost(tree));
        match self.graph.ceiling.unwrap_or(self.objective.target().quota) {
            0 => 0.0,
            weight => cost as f64 / weight as f64 * LEAST_MULTIPLIER_FRACTION,
        }
    }

    pub fn prepare(&mut self, sub: &Subproblem) -> Result<()> {
        let guide = self.tree.as_ref().filter(|_| self.is_guided && self.splits == 0);
        self.worker.prepare(&self.graph, sub, guide)
    }

    pub fn ascend(
        &mut self,
        sub: &Subproblem,
        multiplier: Multiplier,
        work: Work,
    ) -> Result<Bound> {
        let relaxation = multiplier.relaxation(&self.graph, self.objective.target().quota);
        self.worker.ascend(&self.graph, sub, relaxation, work)
    }

    /// Narrows `sub` by the last ascent, which gave `bound` and had a root if `was_rooted`.
    /// Returns how many arcs went, or `None` if no tree of interest is left.
    pub fn narrow(
        &mut self,
        sub: &mut Subproblem,
        bound: Bound,
        was_rooted: bool,
    ) -> Result<Option<usize>> {
        if self.objective.prunes(self.objective.score(bound)) {
            return Ok(None);
        }
        let (cutoff, worker) = (self.objective.target().cutoff, &self.worker);
        fix_by_reduced_costs(&self.graph, sub, &worker.ascent, was_rooted, cutoff, worker.control)
    }

    /// Moves to a model of what is left of `sub`.
    pub fn basic_presolve(&mut self, sub: &Subproblem) -> Result<Subproblem> {
        let (cutoff, control) = (self.objective.target().cutoff, self.worker.control);
        let Presolved { graph, sub, tree } =
            basic_presolve(&self.graph, sub, self.tree.as_ref(), control)?
                .extended_presolve(cutoff, control)?;
        (self.graph, self.tree) = (graph.into(), tree);
        Ok(sub)
    }

    /// Tries the tree that the last ascent suggests, and polishes one within `margin` of the best.
    pub fn follow_duals(&mut self, sub: &Subproblem, margin: f64) -> Result<()> {
        let unknown =
            if self.home.is_some() { self.objective.target().cutoff as f64 } else { f64::INFINITY };
        let best = self.standing().1.map_or(unknown, |objective| objective as f64);
        let tree = self.worker.follow_duals(context!(self), sub, best * (1.0 + margin))?;
        self.keep(tree)
    }

    /// Tries the tree that the values of the linear relaxation suggest.
    pub fn follow_shares(&mut self, lp: &Lp) -> Result<()> {
        let mut search = self.worker.local_search(context!(self));
        let length = |_, arc: &Arc<Money>| {
            (arc.cost as f64 * (ABOVE_WHOLE - lp.edge_value(arc.edge))) as Money
        };
        let tree =
            search.construct(lp.root, length)?.map(|tree| search.descend(tree)).transpose()?;
        self.keep(tree)
    }

    pub fn descend(&mut self) -> Result<()> {
        let context = context!(self);
        let Some(tree) = self.tree.clone().filter(|tree| context.admits(tree)) else {
            return Ok(());
        };
        let tree = self.worker.local_search(context).descend(tree)?;
        self.keep(Some(tree))
    }
}
