//! The steps that a plan asks for on a forest problem, in order.

use super::network::Network;
use super::{layout, moats, paper, routing, search, shares};
use crate::error::Result;
use crate::plan::{Depth, Paper, Plan};
use crate::solution::Solution;

/// Does what the plan says.
pub fn follow(mut network: Network, plan: &Plan) -> Result<Solution> {
    let control = network.control;
    if !plan.shortcuts {
        return to_the_letter(network);
    }
    loop {
        let forests = moats::bound(&mut network)?;
        if plan.paper == Some(Paper::PrimalDual) {
            for forest in forests {
                network.offer(layout::useful(&network, &forest)?);
            }
        } else {
            search::quick(&mut network, forests)?;
        }
        if !network.refine() {
            break;
        }
    }
    if plan.paper == Some(Paper::Lagrangian) {
        control.step("borrowed_bound");
        let known = network.forget_forest();
        let is_kept = network.bounds.incumbent().is_some();
        paper::solve(&mut network, true)?;
        // The factor holds for the capped numbers. A forest that uses one is dearer there than the
        // known forest really is, which is then within the factor too.
        if is_kept || network.exceeds_cap() {
            control.step("borrowed_tree");
            network.offer(known);
        }
    } else if !network.bounds.proves(paper::factor(&network)) {
        paper::solve(&mut network, true)?;
    }
    if plan.searches() && plan.depth != Depth::Root {
        control.optional(|| shares::improve(&mut network, plan))?;
    }
    if plan.searches() && network.wants_better_proof() {
        control.optional(|| shares::certificate::raise(&mut network))?;
    }
    network.finish()
}

/// The paper alone, with the bound that its distances give. If rounding has left the forest too few
/// digits, it runs again on finer numbers.
fn to_the_letter(mut network: Network) -> Result<Solution> {
    loop {
        let mut router = routing::Router::new(&network);
        search::shortest_paths(&mut network, &mut router)?;
        paper::solve(&mut network, false)?;
        if !network.refine() {
            return network.finish();
        }
    }
}
