//! The guarantee as soon as it is proven: a few growths on the 64-bit model, the subtree DP on
//! their forests, and the exact rounds only if those leave the factor open.
//!
//! Every search begins with all of this, so that none ends with less. `quota.rs` and `prizes.rs`
//! have the two ways through it.

use super::arc_costs;
use super::primal_dual::guarantee;
use super::sample;
use super::spanning::laminar_dual;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Components, Subgraph};
use crate::heuristics::Context;
use crate::moats::bound::Classes;
use crate::moats::growth::Growth;
use crate::moats::rules::AnyOrder;
use crate::model::{Bound, Model, Multiplier};
use crate::objective::{MinCost, Objective};
use crate::plan::Plan;
use crate::solution::Proof;

/// Passes of spanning and choosing again, on a small model and on a large one. Nearly all the gain
/// is in the first pass.
const SMALL_PASSES: usize = 4;
const LARGE_PASSES: usize = 1;
/// Once a tree is proven to be within this factor, further growths gain 0.01% on average.
const NEAR: f64 = 1.03;

/// The sizes at which `Fast` changes its ways.
#[derive(Debug, Clone, Copy)]
pub struct Params {
    /// A model is small up to so many vertices, and so many vertices and edges together. There a
    /// few more growths and passes cost little, and give better trees.
    pub small_vertices: usize,
    pub small_size: usize,
    pub sampling: sample::Params,
}

impl Params {
    pub const DEFAULT: Self =
        Self { small_vertices: 4096, small_size: 200_000, sampling: sample::Params::DEFAULT };
}

/// Proves the factor of 2. Returns the model, and the multiplier at which growth turned feasible.
pub fn solve(objective: &mut MinCost, plan: &Plan) -> Result<(Model, Multiplier)> {
    let control = objective.control;
    solve_by(objective, |objective, model| Fast::new(objective, model, plan, control).run())
}

/// Proves the factor of 2 as `solve` does, with `attempt` as the way to trees and bounds on a
/// model.
pub fn solve_by(
    objective: &mut MinCost,
    mut attempt: impl FnMut(&mut MinCost, &mut Model) -> Result<Multiplier>,
) -> Result<(Model, Multiplier)> {
    loop {
        let mut model = objective.model();
        let multiplier = attempt(objective, &mut model)?;
        if !objective.is_coarse() {
            guarantee(objective)?;
        }
        if !objective.is_coarse() {
            return Ok((model, multiplier));
        }
    }
}

pub struct Fast<'a> {
    pub objective: &'a mut dyn Objective,
    /// Growth sorts its arcs.
    pub model: &'a mut Model,
    pub plan: &'a Plan,
    pub control: &'a Control<'a>,
    pub params: &'a Params,
}

impl<'a> Fast<'a> {
    pub fn new(
        objective: &'a mut dyn Objective,
        model: &'a mut Model,
        plan: &'a Plan,
        control: &'a Control<'a>,
    ) -> Self {
        Self { objective, model, plan, control, params: &Params::DEFAULT }
    }

    /// Finds trees and bounds, and returns a guess at the best multiplier.
    pub fn run(self) -> Result<Multiplier> {
        if self.model.has_arc_costs() {
            arc_costs::start(self.objective, self.model, self.control)
        } else if self.model.has_quota() {
            self.meet_quota()
        } else {
            self.collect_prizes()
        }
    }

    pub(super) fn is_small(&self) -> bool {
        self.model.len() <= self.params.small_vertices
            && self.model.size() <= self.params.small_size
    }

    /// One growth, whose bound is recorded. Returns which of its sets are feasible.
    pub(super) fn grow(
        &mut self,
        growth: &mut Growth<i64>,
        multiplier: Multiplier,
        components: &Components,
    ) -> Result<Vec<bool>> {
        let model = &mut *self.model;
        let relaxation = multiplier.relaxation(model, self.objective.target().quota);
        let lagrangian = model.lagrangian(relaxation);
        let moats = growth.grow_by(
            &mut AnyOrder,
            &mut model.adjacency,
            &lagrangian.budgets,
            1,
            self.control,
        )?;
        let mut feasible = model.goal(&relaxation.quota).feasible(&moats.sets);
        // What the last active cluster still takes in hangs from it as neutral sets. They add nothing to
        // its kernel, nor to the bound if a set is feasible, and a refit offers the DP the near ones anyway.
        if model.has_quota() && !feasible.contains(&true) {
            let moats = growth.resume(&mut model.adjacency, self.control)?;
            feasible = model.goal(&relaxation.quota).feasible(&moats.sets);
        }
        let (sets, duals) = (&growth.moats().sets, growth.moats().duals());
        let classes =
            Classes::new(sets, &duals, &lagrangian, model.goal(&relaxation.quota), components);
        let value = classes.least(|_| false).unwrap_or(0);
        self.objective.raise_bound_on_all_trees(Bound { value, relaxation }, &|units| {
            Some(Proof::Moats(vec![laminar_dual(sets, &duals, relaxation.multiplier, units)]))
        });
        self.control.spend(4 * model.len())?;
        Ok(feasible)
    }

    pub(super) fn is_near(&self) -> bool {
        self.objective.is_settled() || self.objective.proves(NEAR)
    }

    pub(super) fn passes(&self) -> usize {
        if self.is_small() { SMALL_PASSES } else { LARGE_PASSES }
    }

    pub(super) fn choose(
        &mut self,
        forest: &Subgraph,
        multiplier: Multiplier,
        passes: usize,
    ) -> Result<()> {
        let aim = self.objective.target().aim;
        propose_from(
            self.objective,
            Context { model: self.model, control: self.control, aim, multiplier },
            forest,
            passes,
        )
    }
}

/// Proposes the best subtree of a forest, refitted.
pub fn propose_from(
    objective: &mut dyn Objective,
    context: Context,
    forest: &Subgraph,
    passes: usize,
) -> Result<()> {
    if let Some(tree) = context.best_subtree(forest)?
        && let Some(tree) = context.refit(tree, passes)?
    {
        objective.propose(context, tree)?;
    }
    Ok(())
}
