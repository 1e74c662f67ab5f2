//! `Auto` and `Exact`: one search, with and without a limit on its work.
//!
//! It bounds the root, reduces the model, and then lets branching and restarts take turns. Every
//! tree is lifted back to the problem and judged there.

mod branches;
pub mod frontier;
mod root;
mod state;
mod worker;

use self::branches::Branch;
use self::frontier::Frontier;
use self::state::Search;
use self::worker::Worker;
use crate::control::{Control, Deadline, Work};
use crate::effort::search::*;
use crate::error::Result;
use crate::judge::{Judge, Score};
use crate::model::{Digraph, Model, Price};
use crate::plan::{Depth, Plan};

/// Improves the judge's tree and bound. `model` is its last one, and `price` a guess.
pub fn improve(
    judge: &mut dyn Judge,
    mut model: Model,
    mut price: Price,
    plan: &Plan,
    control: &Control,
) -> Result<()> {
    let plan = &Plan { depth: plan.depth_on(model.is_directed()), ..plan.clone() };
    let is_wanted =
        |judge: &dyn Judge| plan.depth != Depth::None && !judge.is_closed() && !control.expired();
    while is_wanted(judge) {
        control.optional(|| search(judge, model, price, plan, control))?;
        if !judge.is_coarse() || !is_wanted(judge) {
            break;
        }
        // The search has collected a huge prize, or dropped a huge edge, which hid all the rest.
        // The new model has other units, so only the kind of the price carries over.
        (model, price) = (judge.model(), price.with_amount(0.0));
    }
    Ok(())
}

fn search(
    judge: &mut dyn Judge,
    model: Model,
    price: Price,
    plan: &Plan,
    control: &Control,
) -> Result<()> {
    let allowance = allowance(model.size(), model.has_quota() || model.ceiling.is_some());
    let deadline = || match plan.depth {
        Depth::Counted(share) => control.after(allowance.times(share)),
        _ => Deadline::NEVER,
    };
    let (graph, worker) = (Digraph::new(model), Worker::new(control, plan.seed));
    let mut search = Search { judge, graph, worker, tree: None, price, splits: 0 };
    search.adopt_best()?;
    // Every method does this much, so that none ends with less than `Fast`.
    if search.graph.is_directed() {
        search.glance(allowance)?;
    }
    if plan.depth == Depth::Glance {
        return Ok(());
    }
    search.worker.deadline = deadline();
    let mut left = search.bound_root(allowance)?;
    if plan.depth == Depth::Root {
        return Ok(());
    }
    if let Some((root, bound)) = left {
        left = search.reduce_root(root, bound, allowance)?;
    }
    match left {
        Some((root, bound)) => take_turns(&mut search, root, bound, allowance),
        None => {
            search.judge.conclude(None);
            Ok(())
        }
    }
}

fn take_turns(search: &mut Search, root: Branch, bound: Score, allowance: Work) -> Result<()> {
    let control = search.worker.control;
    // Where branching is likely to finish or has to, restarts get less once they stop paying.
    let favours_bounds = search.worker.deadline == Deadline::NEVER || search.graph.has_quota();
    let mut frontier = Frontier::new(root, bound);
    let (mut turn, mut fruitless) = (allowance.times(FIRST_TURN_SHARE), 1);
    loop {
        let deadline = control.after(turn).min(search.worker.deadline);
        while !control.is_past(deadline) && !search.judge.is_coarse() && frontier.visit(search)? {}
        let open = frontier.least_bound();
        search.judge.conclude(open);
        if open.is_none() || search.is_over() {
            return Ok(());
        }
        let before = search.standing();
        search.restart_until(control.after(turn.times(RESTART_TURNS / f64::from(fruitless))))?;
        fruitless = match search.standing() == before {
            true => (fruitless + u32::from(favours_bounds)).min(MOST_FRUITLESS_TURNS),
            false => 1,
        };
        turn = turn.times(TURN_GROWTH).min(LONGEST_TURN);
    }
}
