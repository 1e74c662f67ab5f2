//! What the search does beside its own steps, on whatever threads there are.
//!
//! A task starts from a copy of what is known, and has a seed and an amount of work of its own. What
//! they find is taken in the order of their list, so the answer never depends on the threads.

use std::sync::Arc;

use super::restarts::Way;
use super::state::Search;
use super::worker::Worker;
use crate::ascent::fixing::fix_by_reduced_costs;
use crate::ascent::subproblem::Subproblem;
use crate::control::{Control, Work};
use crate::error::{Error, Result};
use crate::graph::{Tree, flagged, flags};
use crate::heuristics::Context;
use crate::model::{Bound, Digraph, Multiplier};
use crate::objective::Target;

pub enum Task {
    /// An ascent on a subproblem that holds every tree of interest, and the tests by its costs.
    Ascent(Subproblem, Multiplier),
    Descent,
    Restarts(Way),
}

#[derive(Default)]
pub struct Found {
    pub tree: Option<Tree>,
    /// It holds for every tree of interest.
    pub bound: Option<Bound>,
    /// What an ascent has left of its subproblem, if anything.
    pub narrowed: Option<Subproblem>,
    pub work: Work,
}

/// What the tasks of a round start from.
pub struct Start {
    pub graph: Arc<Digraph>,
    pub tree: Option<Tree>,
    pub target: Target,
    pub multiplier: Multiplier,
}

impl Start {
    fn run(&self, task: &Task, seed: u64, work: Work, control: &Control) -> Result<Found> {
        let Self { graph, tree, target, multiplier } = self;
        let context = Context { model: graph, control, aim: target.aim, multiplier: *multiplier };
        let mut worker = Worker::new(control, seed);
        worker.work_limit = control.after(work);
        let found = match (task, tree.as_ref().filter(|tree| context.admits(tree))) {
            (Task::Ascent(sub, multiplier), guide) => {
                worker.prepare(graph, sub, guide)?;
                let bound =
                    worker.ascend(graph, sub, multiplier.relaxation(graph, target.quota), work)?;
                let (mut sub, was_rooted) = (sub.clone(), sub.root.is_some());
                let outcome = match bound.value < target.cutoff.min(Bound::INFEASIBLE) {
                    true => fix_by_reduced_costs(
                        graph,
                        &mut sub,
                        &worker.ascent,
                        was_rooted,
                        target.cutoff,
                        control,
                    )?,
                    false => None,
                };
                Found { bound: Some(bound), narrowed: outcome.map(|_| sub), ..Found::default() }
            }
            (Task::Descent, Some(tree)) => Found {
                tree: Some(worker.local_search(context).descend(tree.clone())?),
                ..Found::default()
            },
            (Task::Restarts(way), Some(tree)) => {
                way.follow(&mut worker, self, context, tree.clone())?
            }
            (_, None) => Found::default(),
        };
        Ok(Found { work: control.work(), ..found })
    }
}

impl Search<'_> {
    /// Takes a step of its own, if there is one, beside tasks that each get `work`. Their trees and
    /// bounds are recorded. The step must keep the model.
    pub fn round<L>(
        &mut self,
        step: Option<impl FnOnce(&mut Self) -> Result<L>>,
        tasks: &[Task],
        work: Work,
    ) -> Result<(Option<L>, Vec<Found>)> {
        if tasks.is_empty() {
            return Ok((step.map(|step| step(self)).transpose()?, Vec::new()));
        }
        if self.home.is_some() {
            return Err(Error::Internal("a bound on the model of a branch is none on the problem"));
        }
        let (control, work_limit) = (self.worker.control, self.worker.work_limit);
        let shares = tasks.len() + usize::from(step.is_some());
        let work = work.min(control.until(work_limit).times(1.0 / shares as f64));
        let (graph, tree) = (self.graph.clone(), self.tree.clone());
        let start =
            Start { graph, tree, target: self.objective.target(), multiplier: self.multiplier };
        let seed = self.worker.rng.u64(..);
        let task = |index: usize, control: &Control| {
            start.run(&tasks[index], seed.wrapping_add(index as u64), work, control)
        };
        // The work of the tasks is counted only at the end, so the step must leave room for it.
        self.worker.work_limit = work_limit.sooner_by(work.times(tasks.len() as f64));
        let outcome = control.round(step.map(|step| || step(self)), tasks.len(), task);
        self.worker.work_limit = work_limit;
        let (led, found) = outcome?;
        for Found { tree, bound, .. } in &found {
            if let Some((old, new)) = start.tree.as_ref().zip(tree.as_ref()) {
                self.merge(old, new)?;
            }
            if let Some(bound) = *bound {
                self.objective.conclude(Some(self.objective.score(bound)));
            }
        }
        Ok((led, found))
    }

    /// Takes a tree that was made from `old`. If the best has changed since, it also tries the two
    /// changes together.
    fn merge(&mut self, old: &Tree, new: &Tree) -> Result<()> {
        let both = match &self.tree {
            Some(best) if best != old && self.graph.objective(new) < self.graph.objective(old) => {
                let [mut held, was_held, is_held] =
                    [best, old, new].map(|tree| flags(self.graph.len(), &tree.vertices));
                old.vertices.iter().for_each(|&v| held[v] &= is_held[v]);
                new.vertices.iter().for_each(|&v| held[v] |= !was_held[v]);
                self.context().best_on(&flagged(&held))?
            }
            _ => None,
        };
        let mut trees = Vec::from_iter(both.into_iter().chain([new.clone()]));
        trees.sort_by_key(|tree| self.graph.objective(tree));
        let best = trees.into_iter().find(|tree| self.context().admits(tree));
        self.keep(best)
    }
}
