//! Steiner forests: all pairs, a quota of pairs, and pairs with penalties.

mod backbone;
mod demands;
pub mod dense;
mod layout;
mod local_search;
mod methods;
mod moats;
pub mod near;
pub mod network;
pub mod objective;
mod one_tree;
pub mod paper;
mod problem;
pub mod routing;
mod schedule;
pub mod search;
pub mod shares;

use self::methods::follow;
use self::objective::ForestObjective;
pub use self::problem::ForestProblem;
use crate::bounds::Status;

use super::start;
use crate::control::{Control, Observer};
use crate::error::Result;
use crate::plan::{Depth, Kind, Plan};
use crate::problem::{Options, Problem};
use crate::region::Limits;
use crate::solution::Solution;

/// If every demand must be connected, the factor is 2. Otherwise it is that of Segev and Segev,
/// "Approximate k-Steiner forests via the Lagrangian relaxation technique with internal
/// preprocessing", whose algorithm is `Method::Lagrangian`.
pub fn solve_forest(
    problem: &ForestProblem,
    options: &Options,
    observer: Option<Observer>,
) -> Result<Solution> {
    let control = &start(options, observer)?;
    let plan = Plan::new(options, Kind::SteinerForest)?;
    // Without a search, the bound must be the certificate's own, which speaks of the whole graph.
    if plan.paper.is_none() && (plan.searches() || !plan.certificate) {
        let limits = Limits::of(&Problem::new(&problem.graph));
        if let Some(found) = near::solve(problem, &plan, limits, control)? {
            return finish_on_whole_graph(problem, found, &plan, control);
        }
    }
    let objective = ForestObjective::new(problem, &plan, control)?;
    let kind =
        if objective.network.needs_all() { Kind::SteinerForest } else { Kind::PartialForest };
    follow(objective, &Plan::new(options, kind)?)
}

/// Takes a solution that was found on a part. Unless it is optimal, a search holds it against the
/// Steiner tree of the whole graph. A proof, if one is wanted, is on the whole graph too.
fn finish_on_whole_graph(
    problem: &ForestProblem,
    found: Solution,
    plan: &Plan,
    control: &Control,
) -> Result<Solution> {
    let may_improve = plan.searches() && found.status == Status::Approximate;
    if !plan.certificate && !may_improve {
        return Ok(found);
    }
    let mut objective = control.nested(|| ForestObjective::new(problem, plan, control))?;
    objective.bounds.tighten_dual(objective.bounds.in_grains(&found.lower_bound));
    objective.offer(found.edges);
    if may_improve {
        control.optional(|| one_tree::offer(&mut objective, plan.seed))?;
    }
    match plan.certificate {
        true => follow(objective, &Plan { depth: Depth::Certificate, ..plan.clone() }),
        false => objective.finish(),
    }
}
