//! The Steiner tree through all ends is a forest too, and with many long demands a very good one.

use super::layout::{minimal, useful};
use super::objective::ForestObjective;
use crate::bounds::StopRule;
use crate::coverage;
use crate::error::Result;
use crate::plan::{Depth, Plan};
use crate::problem::Problem;
use crate::solvers::tree::solve_locally;

/// The fraction of the work of `Auto` for a bound that shows the tree to be of no use.
const TRIAL_WORK_FRACTION: f64 = 0.02;

/// Offers the very tree that `Auto` finds with this seed, less the edges that no demand needs, unless
/// it is proven to be dearer than the best forest. So the forest is never dearer than that tree.
pub fn offer(objective: &mut ForestObjective, seed: u64) -> Result<()> {
    let (forest, control) = (objective.network.problem, objective.network.control);
    let ends = forest.ends();
    let component = &forest.graph.components().of;
    let is_joinable = ends.windows(2).all(|two| component[two[0]] == component[two[1]]);
    let best = objective.bounds.primal().map(|best| objective.bounds.in_value(best));
    let Some(best) = best.filter(|_| is_joinable && !objective.bounds.is_closed()) else {
        return Ok(());
    };
    let problem = Problem::new(&forest.graph).with_required(ends)?;
    let solve = |plan: Plan| control.nested(|| solve_locally(&problem, &plan, control));
    let (depth, stop_rule) = (Depth::Counted(TRIAL_WORK_FRACTION), StopRule::Decided(best.clone()));
    if solve(Plan { depth, stop_rule, ..Plan::AUTO })?.lower_bound < best {
        coverage::hit("one tree for a forest");
        let tree = solve(Plan { seed, ..Plan::AUTO })?.edges;
        // Shedding goes by rounded costs, so the tree is also offered as it is.
        objective.offer(useful(&objective.network, &tree)?);
        objective.offer(minimal(&objective.network, tree)?);
    }
    Ok(())
}
