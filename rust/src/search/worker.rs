//! What one thread of the search owns: its scratch space, its random stream and its count of work.
//!
//! A worker only reads the model, and knows no judge. It returns the trees and bounds that it finds.

use fastrand::Rng;

use crate::ascent::fixing::reduced_costs;
use crate::ascent::raise::{Ascent, INFINITE};
use crate::ascent::subproblem::Subproblem;
use crate::control::{Control, Work, WorkLimit};
use crate::error::Result;
use crate::graph::Tree;
use crate::heuristics::Context;
use crate::heuristics::local::LocalSearch;
use crate::model::{Bound, Digraph, Money, Relaxation, arc_id};

/// Along the duals, an arc counts for this many times its reduced cost, and half its own cost.
const REDUCED_COST_WEIGHT: Money = 4;
/// So many times this still fits 64 bits.
const MOST_REDUCED_COST: Money = 1 << 58;

pub struct Worker<'a> {
    pub control: &'a Control<'a>,
    pub work_limit: WorkLimit,
    pub rng: Rng,
    pub ascent: Ascent,
}

impl<'a> Worker<'a> {
    pub fn new(control: &'a Control<'a>, seed: u64) -> Self {
        Self {
            control,
            work_limit: WorkLimit::NONE,
            rng: Rng::with_seed(seed),
            ascent: Ascent::default(),
        }
    }

    pub fn local_search<'b>(&'b mut self, context: Context<'b>) -> LocalSearch<'b> {
        LocalSearch { context, rng: &mut self.rng, work_limit: self.work_limit }
    }

    /// Takes the arcs of `sub` for the next ascents, and a good tree to guide them.
    pub fn prepare(
        &mut self,
        graph: &Digraph,
        sub: &Subproblem,
        guide: Option<&Tree>,
    ) -> Result<()> {
        self.ascent.prepare(graph, sub, self.control)?;
        if let Some((tree, root)) = guide.zip(sub.root) {
            self.ascent.guide_by(graph, tree, root);
        }
        Ok(())
    }

    /// One ascent on the arcs that were prepared for `sub`, for at most `work`.
    pub fn ascend(
        &mut self,
        graph: &Digraph,
        sub: &Subproblem,
        relaxation: Relaxation,
        work: Work,
    ) -> Result<Bound> {
        let (work_limit, shuffle) =
            (self.control.after(work).min(self.work_limit), self.rng.u64(..1 << 32));
        let value = self.ascent.run(graph, sub, relaxation, shuffle, work_limit, self.control)?;
        Ok(Bound { value, relaxation })
    }

    /// Grows a tree along the arcs that the last ascent saturated. Local search follows if its
    /// objective is below `worth_polishing`.
    pub fn follow_duals(
        &mut self,
        context: Context,
        sub: &Subproblem,
        worth_polishing: f64,
    ) -> Result<Option<Tree>> {
        let (model, ascent) = (context.model, &self.ascent);
        let reduced = reduced_costs(model, ascent);
        let deepest = || {
            (0..model.len() as u32)
                .filter(|&v| sub.has_vertex(v))
                .max_by_key(|&v| (ascent.load[v] - model.entry(v), ascent.unspent[v]))
        };
        let Some(start) = sub.root.or_else(deepest) else { return Ok(None) };
        let mut search = self.local_search(context);
        let tree = search.construct(start, |tail, arc| match reduced[arc_id(tail, arc)] {
            INFINITE => Money::MAX,
            reduced => arc.cost / 2 + REDUCED_COST_WEIGHT * reduced.min(MOST_REDUCED_COST),
        })?;
        match tree {
            Some(tree) if (model.objective(&tree) as f64) < worth_polishing => {
                search.descend(tree).map(Some)
            }
            tree => Ok(tree),
        }
    }
}
