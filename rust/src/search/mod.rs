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
use crate::control::{Control, Deadline, Work};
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
    let plan = &Plan { depth: plan.depth_on(model.is_directed()), ..plan.clone() };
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
    let allowance = match plan.depth {
        Depth::Part(work) => work,
        _ => allowance(model.size(), model.needs_multiplier()),
    };
    let deadline = || match plan.depth {
        Depth::Counted(share) => control.after(allowance.times(share)),
        Depth::Part(work) => control.after(work),
        _ => Deadline::NEVER,
    };
    let mut search = Search::new(objective, model, multiplier, plan, control);
    search.adopt_best()?;
    // Every method does this much, so that none ends with less than `Fast`.
    if search.graph.is_directed() {
        search.glance(allowance)?;
    }
    if plan.depth == Depth::Glance {
        return Ok(());
    }
    search.worker.deadline = deadline();
    let is_hasty = plan.depth != Depth::Root && search.can_hurry();
    if is_hasty && plan.certificate {
        search.prove_apart(allowance)?;
        search.worker.deadline = deadline();
    }
    let began = control.work();
    let mut whole = Subproblem::whole(&search.graph);
    // A certificate speaks of the model as it is. Otherwise chains and dead ends had best go first.
    let is_replayed = plan.certificate || plan.depth == Depth::Root;
    let is_whole = is_replayed || !search.is_stringy();
    if !is_whole {
        whole = search.shrink(&whole)?;
    }
    let is_rooted_early = is_hasty && search.require_richest(&mut whole);
    let terms = Terms { is_whole: is_whole && !is_rooted_early, is_replayed, is_hasty };
    let mut left = search.bound_root(whole, terms, allowance)?;
    if plan.depth == Depth::Root {
        return Ok(());
    }
    left = search.reduce_root(left, is_whole, allowance)?;
    left = search.settle_blocks(left, allowance)?;
    left = search.try_few(left, VERY_FEW, allowance.times(FIRST_SHARE))?;
    if search.graph.is_wide() && search.worker.deadline != Deadline::NEVER {
        search.finish_wide(left, began, allowance)
    } else {
        search.finish(left, began, allowance)
    }
}

impl<'a> Search<'a> {
    /// Restarts while they gain, the DP, the linear relaxation, and branching.
    fn finish(&mut self, mut left: Left, began: Work, allowance: Work) -> Result<()> {
        let (control, needs_multiplier) = (self.worker.control, self.graph.needs_multiplier());
        if !needs_multiplier || self.graph.is_wide() {
            let early = control.after(allowance.times(EARLY_SHARE));
            left = self.restart_root(left, began, early, allowance)?;
        }
        if self.worker.deadline == Deadline::NEVER {
            left = self.try_few(left, MOST_TERMINALS, allowance.times(EXACT_SHARE))?;
        }
        // Under a price, branching on clusters mostly ends before the linear relaxation has settled.
        let mut begun =
            left.clone().filter(|_| needs_multiplier).map(|root| Turns::new(root, allowance));
        if let Some(turns) = &mut begun {
            turns.take(self, control.after(allowance.times(BRANCHING_FIRST)))?;
        }
        let (left, is_fresh) = self.relax_root(left, allowance)?;
        let begun = begun.filter(|_| !is_fresh);
        self.branch_to_the_end(
            left.map(|root| begun.unwrap_or_else(|| Turns::new(root, allowance))),
        )
    }

    /// For counted work on a model that is still wide. Branching cannot close that, and the linear
    /// relaxation, where it can afford the model, finds better trees than restarts do.
    fn finish_wide(&mut self, left: Left, began: Work, allowance: Work) -> Result<()> {
        let (left, _) = self.relax_root(left, allowance)?;
        let left = self.restart_root(left, began, Deadline::NEVER, allowance)?;
        self.does_linear_pay = false;
        self.branch_to_the_end(left.map(|root| Turns::new(root, allowance)))
    }

    /// `None` stands for nothing left.
    fn branch_to_the_end(&mut self, turns: Option<Turns<'a>>) -> Result<()> {
        match turns {
            Some(mut turns) => turns.take(self, Deadline::NEVER)?,
            None => self.objective.conclude(None),
        }
        Ok(())
    }
}
