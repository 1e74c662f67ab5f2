//! `Auto` and `Exact`: one search, with and without a limit on its work.
//!
//! It bounds the root, reduces the model, solves apart what it can, tries the linear relaxation, and
//! then lets branching and restarts take turns. Every tree is lifted back to the problem and judged there.

mod apart;
pub mod blocks;
mod branches;
pub mod few;
pub mod frontier;
mod hurry;
mod linear;
mod part;
mod restarts;
mod root;
mod shrinking;
mod state;
mod tasks;
mod turns;
mod worker;

use self::root::{Left, Terms};
pub use self::state::Search;
use self::turns::Turns;
use crate::ascent::subproblem::Subproblem;
use crate::control::{Control, Work, WorkLimit};
use crate::effort::few::{EXACT_SHARE, FIRST_SHARE, MOST_TERMINALS, VERY_FEW};
use crate::effort::search::*;
use crate::error::Result;
use crate::model::{Model, Multiplier};
use crate::objective::Objective;
use crate::plan::{Depth, Plan};

/// Improves the judge's tree and bound. `model` is its last one, and `multiplier` a guess.
pub fn improve(
    objective: &mut dyn Objective,
    mut model: Model,
    mut multiplier: Multiplier,
    plan: &Plan,
    control: &Control,
) -> Result<()> {
    let plan = &Plan { depth: plan.depth_on(model.has_arc_costs()), ..plan.clone() };
    let is_wanted = |objective: &dyn Objective| {
        plan.depth != Depth::None && !objective.is_closed() && !control.expired()
    };
    while is_wanted(objective) {
        control.optional(|| search(objective, model, multiplier, plan, control))?;
        if !objective.is_coarse() || !is_wanted(objective) {
            break;
        }
        // The search has collected a huge prize, or dropped a huge edge, which hid all the rest.
        // The new model has other units, so only the kind of the price carries over.
        (model, multiplier) = (objective.model(), multiplier.with_amount(0.0));
    }
    Ok(())
}

fn search(
    objective: &mut dyn Objective,
    model: Model,
    multiplier: Multiplier,
    plan: &Plan,
    control: &Control,
) -> Result<()> {
    let base_work = match plan.depth {
        Depth::Part(work) => work,
        _ => base_work(model.size(), model.needs_multiplier()),
    };
    let work_limit = || match plan.depth {
        Depth::Counted(share) => control.after(base_work.times(share)),
        Depth::Part(work) => control.after(work),
        _ => WorkLimit::NONE,
    };
    let mut search = Search::new(objective, model, multiplier, plan, control);
    search.adopt_best()?;
    // Every method does this much, so that none ends with less than `Fast`.
    if search.graph.has_arc_costs() {
        search.glance(base_work)?;
    }
    if plan.depth == Depth::QuickRootBound {
        return Ok(());
    }
    search.worker.work_limit = work_limit();
    let presolves_early = plan.depth != Depth::Root && search.can_hurry();
    if presolves_early && plan.certificate {
        search.prove_apart(base_work)?;
        search.worker.work_limit = work_limit();
    }
    let began = control.work();
    let mut whole = Subproblem::whole(&search.graph);
    // A certificate speaks of the model as it is. Otherwise chains and dead ends had best go first.
    let is_replayed = plan.certificate || plan.depth == Depth::Root;
    let is_whole = is_replayed || !search.is_stringy();
    if !is_whole {
        whole = search.basic_presolve(&whole)?;
    }
    let is_rooted_early = presolves_early && search.require_richest(&mut whole);
    let terms = Terms { is_whole: is_whole && !is_rooted_early, is_replayed, presolves_early };
    let mut left = search.bound_root(whole, terms, base_work)?;
    if plan.depth == Depth::Root {
        return Ok(());
    }
    left = search.reduce_root(left, is_whole, base_work)?;
    left = search.settle_blocks(left, base_work)?;
    left = search.try_few(left, VERY_FEW, base_work.times(FIRST_SHARE))?;
    search.finish(left, began, base_work)
}

impl<'a> Search<'a> {
    /// Restarts while they gain, the DP, the linear relaxation, and branching.
    fn finish(&mut self, mut left: Left, began: Work, base_work: Work) -> Result<()> {
        let (control, needs_multiplier) = (self.worker.control, self.graph.needs_multiplier());
        if !needs_multiplier || self.graph.is_large() {
            let early = control.after(base_work.times(EARLY_SHARE));
            left = self.restart_root(left, began, early, base_work)?;
        }
        if self.worker.work_limit == WorkLimit::NONE {
            left = self.try_few(left, MOST_TERMINALS, base_work.times(EXACT_SHARE))?;
        }
        // Under a price, branching on clusters mostly ends before the linear relaxation has settled.
        let mut begun =
            left.clone().filter(|_| needs_multiplier).map(|root| Turns::new(root, base_work));
        if let Some(turns) = &mut begun {
            turns.take(self, control.after(base_work.times(BRANCHING_FIRST)))?;
        }
        let (left, is_fresh) = self.relax_root(left, base_work)?;
        let begun = begun.filter(|_| !is_fresh);
        self.branch_to_the_end(
            left.map(|root| begun.unwrap_or_else(|| Turns::new(root, base_work))),
        )
    }

    /// `None` stands for nothing left.
    fn branch_to_the_end(&mut self, turns: Option<Turns<'a>>) -> Result<()> {
        match turns {
            Some(mut turns) => turns.take(self, WorkLimit::NONE)?,
            None => self.objective.conclude(None),
        }
        Ok(())
    }
}
