//! The general tree problem:
//!
//! ```text
//! exact problem → region → model → reduce → search → lift → judged on the exact problem
//! ```

use super::{size_limit, start};
use crate::control::{Control, Observer};
use crate::error::Result;
use crate::graph::Tree;
use crate::judge::{Cheapest, Judge};
use crate::methods::plan::{Depth, Kind, Paper, Plan};
use crate::methods::{classic, fast, primal_dual};
use crate::number::whole_quota;
use crate::problem::{Options, Problem};
use crate::region::{Limits, Region};
use crate::search;
use crate::solution::Solution;

/// Solves the general tree problem.
pub fn solve(problem: &Problem, options: &Options, observer: Option<Observer>) -> Result<Solution> {
    let kind = if problem.max_vertices.is_some() { Kind::SizeLimit } else { Kind::Tree };
    solve_locally(problem, &Plan::new(options, kind)?, &start(options, observer)?)
}

/// The region in which the cheapest tree lies. A paper's algorithm runs on the whole graph.
pub fn region<'a>(problem: &'a Problem, plan: &Plan, control: &Control) -> Result<Region<'a>> {
    if plan.paper.is_some() {
        return Region::whole(problem, control);
    }
    let trial = |part: &Problem| run(part, None, &Plan::QUICK, control);
    Region::for_cheapest(problem, Limits::of(problem), &trial, control)
}

pub fn solve_locally(problem: &Problem, plan: &Plan, control: &Control) -> Result<Solution> {
    // Without a search, the bound must be the certificate's own, which speaks of the whole graph.
    let region = match plan.certificate && !plan.searches() {
        true => Region::whole(problem, control)?,
        false => region(problem, plan, control)?,
    };
    let (local, known) = (&*region.problem, region.known.clone());
    let in_integers = plan.searches().then(|| whole_quota(&local.weights, &local.quota)).flatten();
    let inner = plan.inner(plan.enough.clone());
    let found = match in_integers {
        None if region.is_whole() => return run(local, None, plan, control),
        None => run(local, known, &inner, control)?,
        Some((weights, quota)) => {
            local.check_feasible()?; // So that a refusal speaks of the caller's own weights.
            let mut found =
                run(&Problem { weights, quota, ..local.clone() }, known, &inner, control)?;
            (found.weight, found.stats.threshold) = (local.weight(&found.subgraph()), None);
            found
        }
    };
    let found = region.lift(found);
    if plan.certificate { certify(problem, found, plan, control) } else { Ok(found) }
}

/// Adds a proof on the caller's own problem to a solution that was found on another.
fn certify(problem: &Problem, found: Solution, plan: &Plan, control: &Control) -> Result<Solution> {
    let (whole, plan) =
        (Region::whole(problem, control)?, Plan { depth: Depth::Root, ..plan.clone() });
    let mut judge = Cheapest::new(&whole.problem, &plan, control);
    control.nested(|| {
        judge.replace(found.subgraph());
        follow(&mut judge, &plan)
    })?;
    judge.ledger.tighten(judge.ledger.in_grains(&found.lower_bound));
    judge.finish()
}

/// Solves a problem as it stands, from a feasible tree if one is `known`.
pub fn run(
    problem: &Problem,
    known: Option<Tree>,
    plan: &Plan,
    control: &Control,
) -> Result<Solution> {
    problem.check_feasible()?;
    let mut judge = Cheapest::new(problem, plan, control);
    known.into_iter().for_each(|tree| judge.replace(tree));
    follow(&mut judge, plan)?;
    judge.finish()
}

/// Does for a feasible problem what the plan says.
pub fn follow(judge: &mut Cheapest, plan: &Plan) -> Result<()> {
    let (model, price) = match (plan.paper, judge.problem().max_vertices) {
        (Some(Paper::PrimalDual), _) => return primal_dual::solve(judge).map(drop),
        (Some(Paper::Lagrangian), _) => return classic::by_lagrangian(judge, plan),
        (Some(Paper::Boosting), _) => return classic::by_boosting(judge, plan),
        (None, Some(limit)) => size_limit::start(judge, limit, plan)?,
        (None, None) => fast::solve(judge, plan)?,
    };
    if plan.searches() {
        judge.use_steps();
    }
    let control = judge.control;
    search::improve(judge, model, price, plan, control)
}
