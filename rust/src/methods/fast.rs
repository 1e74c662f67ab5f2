//! The guarantee as soon as it is proven: a few growths on the 64-bit model, the subtree DP on
//! their forests, and the exact rounds only if those leave the factor open.
//!
//! Every search begins with all of this, so that none ends with less. `quota.rs` and `prizes.rs`
//! have the two ways through it.

use super::arc_costs;
use super::primal_dual::guarantee;
use super::spanning::laminar_dual;
use crate::control::Control;
use crate::effort::fast::{FEW_VERTICES, SMALL_SIZE};
use crate::error::Result;
use crate::graph::Components;
use crate::moats::bound::Classes;
use crate::moats::growth::Growth;
use crate::moats::rules::AnyOrder;
use crate::model::{Bound, Model, Multiplier};
use crate::objective::{MinCost, Objective};
use crate::plan::Plan;
use crate::solution::Proof;

/// Proves the factor of 2. Returns the model, and the price at which growth turned feasible.
pub fn solve(objective: &mut MinCost, plan: &Plan) -> Result<(Model, Multiplier)> {
    let control = objective.control;
    solve_by(objective, |objective, model| Fast { objective, model, plan, control }.run())
}

/// The same with another way to find trees and bounds on a model.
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
}

impl Fast<'_> {
    /// Finds trees and bounds, and returns the price of weight.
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
        self.model.len() <= FEW_VERTICES && self.model.size() <= SMALL_SIZE
    }

    /// One growth, whose bound is recorded. Returns which of its sets are feasible.
    pub(super) fn grow(
        &mut self,
        growth: &mut Growth<i64>,
        multiplier: Multiplier,
        components: &Components,
    ) -> Result<Vec<bool>> {
        let (is_small, model) = (self.is_small(), &mut *self.model);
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
        // its kernel, nor to the bound if a set is feasible, and only widen the choice of the DP.
        if model.has_quota() && (is_small || !feasible.contains(&true)) {
            let moats = growth.resume(&mut model.adjacency, self.control)?;
            feasible = model.goal(&relaxation.quota).feasible(&moats.sets);
        }
        let (sets, duals) = (&growth.moats().sets, growth.moats().duals());
        let classes =
            Classes::new(sets, &duals, &lagrangian, model.goal(&relaxation.quota), components);
        let value = classes.least(|_| false).unwrap_or(0);
        self.objective.raise(Bound { value, relaxation }, &|units| {
            Some(Proof::Moats(vec![laminar_dual(sets, &duals, relaxation.multiplier, units)]))
        });
        self.control.spend(4 * model.len())?;
        Ok(feasible)
    }
}
