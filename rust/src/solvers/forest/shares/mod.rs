//! The bound by cost shares, and branch-and-bound on it. `docs/algorithms.md` has the argument.
//!
//! | File | Job |
//! | --- | --- |
//! | `ranked` | The presolved model, and the pairs in order |
//! | `node`, `leader`, `conflict` | The fixings of a node, and their propagation |
//! | `duals`, `profit`, `bound` | The shares in whole units; the ascent for one leader; the bound of all, and reduced-cost fixing |
//! | `master`, `adjust`, `climb` | The next shares; better shares for the same ascents; the steps on one node |
//! | `branching`, `process`, `forest_search` | The branching rule; the processing of a node; the link to the driver |
//! | `certificate` | The bound at the root, for a checker |
//!
//! Only the first three rows have to be right for a bound to hold.

mod adjust;
pub mod bound;
pub mod branching;
pub mod certificate;
pub mod climb;
mod conflict;
pub mod duals;
mod forest_search;
mod leader;
mod master;
pub mod node;
mod process;
mod profit;
pub mod ranked;

use self::climb::{base_work, is_affordable, root_work};
use self::forest_search::ForestSearch;
use self::process::Worker;
use self::ranked::Ranked;
use super::objective::ForestObjective;
use super::search::{local_search_work, thorough};
use crate::control::{Phase, Work};
use crate::error::Result;
use crate::plan::{Depth, Plan};
use crate::search::bnb::driver::{Driver, MAX_OPEN_BYTES};

/// The local search first gets this fraction of its work, which gives a fair cutoff.
const FIRST_SEARCH: f64 = 0.05;
/// The local search gets all of its work once the bound has taken this fraction of that work. Small
/// problems are proven before then.
const PATIENCE: f64 = 0.3;

/// `Auto` and `Exact`: local search and branch-and-bound in turns.
pub fn improve(objective: &mut ForestObjective, plan: &Plan) -> Result<()> {
    let (control, pairs) = (objective.network.control, objective.network.demands.len());
    let (size, is_exhaustive) = (objective.network.model.size(), plan.depth == Depth::Exhaustive);
    // Most of the local search waits where a proof may take less work than it does.
    let mut has_searched = root_work(pairs, size) > local_search_work(size);
    local_search(objective, plan.seed, if has_searched { 1.0 } else { FIRST_SEARCH })?;
    // Presolve may leave few edges, but seldom far fewer vertices.
    let may_afford = is_exhaustive || is_affordable(pairs, objective.network.len());
    while may_afford && !objective.bounds.is_closed() && !control.expired() {
        let ranked = control.in_phase(Phase::Presolve, || {
            let ranked = Ranked::new(objective)?.presolved(control)?;
            control.report_model(ranked.graph.len(), ranked.graph.ends.len());
            Ok(ranked)
        })?;
        let work = match is_exhaustive {
            true => Work::UNLIMITED,
            false if is_affordable(pairs, ranked.graph.size()) => {
                base_work(pairs, ranked.graph.size())
            }
            false => break,
        };
        control.in_phase(Phase::BranchAndBound, || {
            branch_and_bound(objective, &ranked, plan, work, &mut has_searched)
        })?;
        // The search may have dropped a huge edge or penalty, which hid all other values.
        if !objective.is_coarse_in(&ranked.units) {
            break;
        }
    }
    if !has_searched {
        local_search(objective, !plan.seed, 1.0)?;
    }
    Ok(())
}

/// Runs for this fraction of its usual work, unless the gap is closed.
fn local_search(objective: &mut ForestObjective, seed: u64, fraction: f64) -> Result<()> {
    match objective.bounds.is_closed() {
        true => Ok(()),
        false => objective
            .network
            .control
            .in_phase(Phase::Heuristics, || thorough(objective, seed, fraction)),
    }
}

/// Runs for so much work. If that takes long, the whole local search runs in between, unless it
/// `has_searched` already.
pub fn branch_and_bound(
    objective: &mut ForestObjective,
    ranked: &Ranked,
    plan: &Plan,
    work: Work,
    has_searched: &mut bool,
) -> Result<()> {
    let control = objective.network.control;
    let patience = control.after(local_search_work(objective.network.model.size()).times(PATIENCE));
    let mut driver = Driver::new(climb::root(ranked, objective)?.into(), 0, MAX_OPEN_BYTES);
    let mut worker = Worker::new(objective.network.clone(), plan.seed, control.after(work));
    let mut search = ForestSearch { objective, ranked, plan, least_at_leaves: None };
    while !driver.is_finished()
        && !search.objective.bounds.is_closed()
        && !control.is_past(worker.work_limit)
        && !search.objective.is_coarse_in(&ranked.units)
    {
        driver.step(&mut search, &mut worker, control)?;
        if !*has_searched && control.is_past(patience) && !driver.is_within_a_node() {
            *has_searched = true;
            let left = control.until(worker.work_limit);
            local_search(search.objective, !plan.seed, 1.0)?;
            worker.work_limit = control.after(left);
        }
    }
    Ok(())
}
