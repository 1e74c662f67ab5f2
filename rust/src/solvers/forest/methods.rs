//! The steps that a plan asks for on a forest problem, in order.

use super::objective::ForestObjective;
use super::{layout, moats, paper, routing, schedule, search, shares};
use crate::control::Phase;
use crate::error::Result;
use crate::plan::{Depth, Paper, Plan};
use crate::solution::Solution;

/// Does what the plan says.
pub fn follow(mut objective: ForestObjective, plan: &Plan) -> Result<Solution> {
    let control = objective.network.control;
    if !plan.shortcuts {
        return to_the_letter(objective);
    }
    loop {
        let forests = moats::bound(&mut objective)?;
        if plan.paper == Some(Paper::PrimalDual) {
            for forest in forests {
                objective.offer(layout::useful(&objective.network, &forest)?);
            }
        } else {
            search::quick(&mut objective, forests)?;
        }
        if !objective.refine() {
            break;
        }
    }
    if plan.paper == Some(Paper::Lagrangian) {
        control.step("borrowed_bound");
        let known = objective.forget_forest();
        let is_kept = objective.bounds.incumbent().is_some();
        paper::solve(&mut objective, true)?;
        // The factor holds for the capped numbers. A forest that uses one is dearer there than the
        // known forest really is, which is then within the factor too.
        if is_kept || objective.exceeds_cap() {
            control.step("borrowed_tree");
            objective.offer(known);
        }
    } else if !objective.bounds.proves(paper::factor(&objective.network)) {
        paper::solve(&mut objective, true)?;
    }
    if plan.searches() && plan.depth != Depth::Certificate {
        control.optional(|| schedule::improve(&mut objective, plan))?;
    }
    if plan.searches() && objective.wants_better_proof() {
        control.optional(|| {
            control.in_phase(Phase::Certificate, || shares::certificate::raise(&mut objective))
        })?;
    }
    objective.finish()
}

/// The paper alone, with the bound that its distances give. If rounding has left the forest too few
/// digits, it runs again on finer numbers.
fn to_the_letter(mut objective: ForestObjective) -> Result<Solution> {
    loop {
        let mut router = routing::Router::new(&objective.network);
        search::shortest_paths(&mut objective, &mut router)?;
        paper::solve(&mut objective, false)?;
        if !objective.refine() {
            return objective.finish();
        }
    }
}
