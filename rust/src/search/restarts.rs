//! The ways out of a local optimum, and which of them gets the work.

use super::part::{improve_within, union, window};
use super::state::Search;
use super::tasks::{Found, Start, Task};
use super::worker::Worker;
use crate::ascent::subproblem::Subproblem;
use crate::control::Work;
use crate::effort::restarts::*;
use crate::error::Result;
use crate::graph::{Subgraph, Tree, flags};
use crate::heuristics::Context;
use crate::heuristics::anneal::anneal;
use crate::model::{Bound, Model, Money};
use crate::presolve::supports_extended_presolve;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Way {
    Annealing,
    /// The search on one window after another.
    Windows,
    /// The search on the union with the trees that a few ascents suggest.
    Blends,
    /// Growing the tree again under random lengths, and descending.
    Kicks,
}

const WAYS: [Way; 4] = [Way::Annealing, Way::Windows, Way::Blends, Way::Kicks];

impl Way {
    fn suits(self, model: &Model, tree: &Tree, is_part: bool) -> bool {
        let has_parts = supports_extended_presolve(model) && !is_part;
        let potential_terminals =
            tree.vertices.iter().filter(|&&v| model.is_potential_terminal(v)).count() as f64;
        let has_short_paths = potential_terminals >= SHORT_PATHS * tree.vertices.len() as f64;
        let is_sparse =
            model.len() >= FEWEST_WINDOWS * WINDOW && model.ends.len() <= FLAT * model.len();
        match self {
            Self::Annealing => {
                !model.has_arc_costs()
                    && !model.needs_multiplier()
                    && has_short_paths
                    && (is_part || !is_sparse)
            }
            Self::Windows => has_parts && is_sparse,
            Self::Blends => {
                has_parts && (is_sparse || !has_short_paths || model.size() > MOST_TO_ANNEAL_ALONE)
            }
            Self::Kicks => true,
        }
    }

    /// Goes on from a feasible tree until the worker's deadline. It finds no worse one.
    pub fn follow(
        self,
        worker: &mut Worker,
        start: &Start,
        context: Context,
        mut tree: Tree,
    ) -> Result<Found> {
        let (model, control) = (context.model, context.control);
        let (mut is_covered, mut bound) = (flags(model.len(), &[]), None);
        while !control.is_past(worker.work_limit) {
            let found = match self {
                Self::Annealing => {
                    let work = control.until(worker.work_limit);
                    context.best_on(&anneal(context, &tree, &mut worker.rng, work)?.vertices)?
                }
                Self::Windows => {
                    if tree.vertices.iter().all(|&v| is_covered[v]) {
                        is_covered.fill(false);
                    }
                    let centres = Vec::from_iter(tree.vertices.iter().filter(|&&v| !is_covered[v]));
                    let centre = *centres[worker.rng.u32(..centres.len() as u32) as usize];
                    let part = window(model, centre, WINDOW.max(model.len() / MOST_WINDOWS));
                    part.vertices.iter().for_each(|&v| is_covered[v] = true);
                    improve_within(worker, context, &tree, &part)?
                }
                Self::Blends => {
                    let part = blend(worker, start, context, &tree, &mut bound)?;
                    improve_within(worker, context, &tree, &part)?
                }
                Self::Kicks => worker.local_search(context).perturb(&tree)?,
            };
            tree = found
                .filter(|found| model.objective(found) <= model.objective(&tree))
                .unwrap_or(tree);
        }
        Ok(Found { tree: Some(tree), bound, ..Found::default() })
    }
}

/// The union of `tree` with some others. The ascents behind those have roots of their own, and so
/// may raise the `best` bound.
fn blend(
    worker: &mut Worker,
    Start { graph, target, .. }: &Start,
    context: Context,
    tree: &Tree,
    best: &mut Option<Bound>,
) -> Result<Subgraph> {
    let (mut others, relaxation) = (Vec::new(), context.multiplier.relaxation(graph, target.quota));
    let roots =
        Vec::from_iter(tree.vertices.iter().copied().filter(|&v| graph.is_potential_terminal(v)));
    for _ in (0..BLENDED).take_while(|_| !roots.is_empty()) {
        if worker.control.is_past(worker.work_limit) {
            break;
        }
        let (mut sub, root) =
            (Subproblem::whole(graph), roots[worker.rng.u32(..roots.len() as u32) as usize]);
        sub.include(root);
        sub.root = Some(root);
        worker.prepare(graph, &sub, Some(tree))?;
        let bound = worker.ascend(graph, &sub, relaxation, Work::UNLIMITED)?;
        if graph.is_required[root] && best.is_none_or(|best| best.value < bound.value) {
            *best = Some(bound);
        }
        others.extend(worker.follow_duals(context, &sub, 0.0)?);
    }
    Ok(union(graph, others.iter().chain([tree])))
}

/// What each way has cost and found. One that finds less is charged more for its work, and the next
/// task goes to whichever has been charged least.
#[derive(Default)]
pub struct Accounts {
    charged: [f64; WAYS.len()],
    /// Those of its last task, for a unit of work.
    gains: [f64; WAYS.len()],
    failures: [u32; WAYS.len()],
}

impl Accounts {
    fn rate(&self, way: Way, needs_multiplier: bool) -> f64 {
        let (own, best) = (self.gains[way as usize], self.gains.into_iter().fold(0.0, f64::max));
        let failed = f64::from(1 << self.failures[way as usize]);
        match way {
            _ if own > 0.0 => (best / own).min(HIGHEST_RATE),
            Way::Kicks if !needs_multiplier => HIGHEST_RATE * failed,
            _ => failed,
        }
    }

    fn record(&mut self, way: Way, gain: Money, work: Work) {
        self.gains[way as usize] = gain as f64 / (work.0 + 1) as f64;
        let failures = &mut self.failures[way as usize];
        *failures = if gain > 0 { 0 } else { (*failures + 1).min(MOST_FAILURES) };
    }
}

impl Search<'_> {
    fn choose_ways(&mut self, work: Work) -> Vec<Task> {
        let Some(tree) = &self.tree else { return Vec::new() };
        let suited = Vec::from_iter(
            WAYS.into_iter().filter(|way| way.suits(&self.graph, tree, self.is_part)),
        );
        // A chain of annealing gains most from being long.
        let count = match (self.is_large, suited[0]) {
            (false, _) => 1,
            (true, Way::Annealing) if !suited.contains(&Way::Blends) => ANNEALING_CHAINS,
            (true, _) => (self.graph.size() / ITEMS_PER_TASK).clamp(FEWEST_TASKS, MOST_TASKS),
        };
        let (accounts, needs_multiplier) = (&mut self.accounts, self.graph.needs_multiplier());
        let choose = |_| {
            let after = |way: Way| {
                accounts.charged[way as usize]
                    + work.0 as f64 / count as f64 * accounts.rate(way, needs_multiplier)
            };
            // Where there are several tasks, each way gets one of the first.
            let is_tried = |way: Way| count == 1 || accounts.charged[way as usize] > 0.0;
            let ways = suited.iter().map(|&way| (is_tried(way), after(way), way));
            let first = ways.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let (_, charged, way) = first.expect("kicks suit every model");
            accounts.charged[way as usize] = charged;
            Task::Restarts(way)
        };
        (0..count).map(choose).collect()
    }

    /// Spends `work` on restarts, and says whether they found a better tree.
    pub fn restart(&mut self, work: Work) -> Result<bool> {
        let before = self.standing();
        self.restart_beside(None::<fn(&mut Self) -> Result<()>>, work)?;
        Ok(self.standing() != before)
    }

    /// The same at once with a step of the search's own, which must keep the model.
    pub fn restart_beside<L>(
        &mut self,
        step: Option<impl FnOnce(&mut Self) -> Result<L>>,
        work: Work,
    ) -> Result<Option<L>> {
        // Restarts serve the whole problem, so the model of a branch gets none.
        let tasks =
            if self.is_over() || self.home.is_some() { Vec::new() } else { self.choose_ways(work) };
        let before = self.standing().1;
        let (led, found) = self.round(step, &tasks, work.times(1.0 / tasks.len().max(1) as f64))?;
        for (task, found) in tasks.iter().zip(found) {
            let (Task::Restarts(way), Some(tree)) = (task, found.tree) else { continue };
            let gain = before.map_or(0, |before| before - self.graph.objective(&tree));
            self.accounts.record(*way, gain, found.work);
        }
        Ok(led)
    }
}
