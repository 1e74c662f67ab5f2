//! Tours: walks that may pass a vertex or an edge more than once, and count each vertex once.
//!
//! ```text
//! exact problem → region → doubled tree → stops and their distances → heuristics ⇄ branch-and-cut
//! ```
//!
//! Between the first visits of two *stops*, the vertices that are required or worth something, a
//! best walk takes a shortest path. So the search looks for a cycle of stops in the metric closure.

mod bnb;
mod exact_ways;
mod first;
mod incumbent;
mod lp;
mod model;
mod primal;
mod promising;
mod proposals;
mod route;
pub mod schedule;
mod walk;

use num_traits::{Signed, Zero};

use self::incumbent::Incumbent;
pub use self::route::Route;
use self::schedule::Params;
use self::walk::Walk;
use super::budget::in_integers;
use super::{start, tree};
use crate::bounds::{StopRule, Verdict};
use crate::control::{Control, Observer};
use crate::error::{Error, Result, ensure};
use crate::number::{Column, Ratio, shifted, whole_quota};
use crate::plan::{Depth, Kind, Plan};
use crate::problem::{Options, Problem};
use crate::region::{Limits, Region, Shifted};
use crate::solution::Solution;

/// Finds the walk through the required vertices that meets the quota, and minimises its length plus
/// the prizes that it leaves out. If the route has a budget, it finds the heaviest walk that fits.
/// In the solution, an edge is listed as often as the walk passes it.
pub fn solve_tour(
    problem: &Problem,
    route: &Route,
    options: &Options,
    observer: Option<Observer>,
) -> Result<Solution> {
    let kind = if route.budget.is_some() { Kind::BudgetTour } else { Kind::Tour };
    let (plan, control) = (&Plan::new(options, kind)?, &start(options, observer)?);
    solve_with(problem, route, plan, &Params::DEFAULT, control)
}

/// The shortest closed walk through at least k vertices. The problem has unit weights, its quota is
/// k, and it may have one required vertex, the root.
pub fn k_tsp(problem: &Problem, options: &Options, observer: Option<Observer>) -> Result<Solution> {
    ensure!(problem.is_plain() && problem.has_unit_weights(), "a tour goes with k and a root only");
    let route = problem.required.first().map_or(Route::default(), |&root| Route::from(root));
    solve_tour(problem, &route, options, observer)
}

pub(crate) fn solve_with(
    problem: &Problem,
    route: &Route,
    plan: &Plan,
    params: &Params,
    control: &Control,
) -> Result<Solution> {
    let problem = &route.checked(problem)?;
    if plan.paper.is_none()
        && let Some(rest) = Shifted::within_reach(problem, control)?
    {
        let solve = || solve_with(&rest.problem, route, plan, params, control);
        return Ok(rest.lift(control.offset_by(&rest.offset, solve)?, problem));
    }
    // No walk goes farther from its ends than half its length, which is at most twice a tree.
    let region = match &route.budget {
        None => tree::region(problem, plan, control)?,
        Some(budget) => {
            ensure!(!budget.is_negative(), "the budget {budget} is negative");
            Region::within_budget(problem, &shifted(budget, -1), Limits::of(problem), control)?
        }
    };
    let solver = Solver { plan, params, control };
    let (own, own_route) = (&*region.problem, &route.within(&region));
    let found = match &route.budget {
        None => solver.cheapest(own, own_route),
        Some(budget) => solver.heaviest(own, own_route, budget),
    };
    let (walk, verdict, threshold) = match found {
        Err(error) if error.is_separation() && route.budget.is_some() => {
            let quick = Solver { plan: &Plan::QUICK, ..solver };
            let cost = quick.through_required(problem, route)?.1.upper_bound;
            return Err(Error::OverBudget { cost, proven: true });
        }
        found => found?,
    };
    let mut solution = walk.into_solution(own, verdict, control);
    solution.stats.threshold = threshold;
    Ok(region.lift(solution))
}

/// A walk, its bounds, and the exact multiplier if the growth of moats needed one.
type Found = (Walk, Verdict, Option<Ratio>);

#[derive(Clone, Copy)]
struct Solver<'a> {
    plan: &'a Plan,
    params: &'a Params,
    control: &'a Control<'a>,
}

impl Solver<'_> {
    /// A search gets integers in the place of weights that have a step, since those tie less.
    fn cheapest(self, problem: &Problem, route: &Route) -> Result<Found> {
        problem.check_feasible()?;
        let integers = self.plan.searches().then(|| whole_quota(&problem.weights, &problem.quota));
        let equivalent = integers.flatten().map(|(weights, quota)| Problem {
            weights,
            quota,
            ..problem.clone()
        });
        let problem = equivalent.as_ref().unwrap_or(problem);
        let mut incumbent = Incumbent::cheapest(problem, route, self.plan, self.control);
        let threshold = first::by_moats(&mut incumbent, self.plan, self.control)?;
        schedule::improve(&mut incumbent, self.plan, self.params, self.control)?;
        let (walk, verdict) = incumbent.bounds.finish()?;
        Ok((walk, verdict, threshold.filter(|_| equivalent.is_none())))
    }

    /// The shortest walk through the required vertices alone.
    fn through_required(self, problem: &Problem, route: &Route) -> Result<Found> {
        let weights = Column::constant(1, problem.graph.num_vertices());
        let route = Route { budget: None, ..route.clone() };
        let steiner = Problem { weights, ..problem.clone() };
        self.control.nested(|| self.cheapest(&steiner, &route))
    }

    /// Costs and weights that have a step give way to integers, which tie less.
    fn heaviest(self, problem: &Problem, route: &Route, budget: &Ratio) -> Result<Found> {
        problem.check_feasible()?;
        let (own, limit, unit) = in_integers(problem, budget)?;
        let route = &Route { budget: Some(limit.clone()), ..route.clone() };
        let fitting = self.first_that_fits(&own, route, &limit, problem)?;
        let mut incumbent = Incumbent::heaviest(&own, route, unit, self.plan, self.control);
        incumbent.offer(fitting);
        schedule::improve(&mut incumbent, self.plan, self.params, self.control)?;
        let (walk, mut verdict) = incumbent.bounds.finish()?;
        verdict.lower_bound = walk.sums(problem).weight;
        verdict.upper_bound = verdict.upper_bound.min(problem.weights.total().clone());
        Ok((walk, verdict, None))
    }

    /// Without a walk through the required vertices there is no answer at all, so even `Fast`
    /// searches for one. A refusal speaks of the costs of the `callers` problem.
    fn first_that_fits(
        self,
        problem: &Problem,
        route: &Route,
        budget: &Ratio,
        callers: &Problem,
    ) -> Result<Walk> {
        let heavier = |best, v| if problem.weights.compare(v, best).is_gt() { v } else { best };
        match problem.required[..] {
            [] => return Ok(Walk::at((0..problem.graph.num_vertices() as u32).fold(0, heavier))),
            [only] => return Ok(Walk::at(only)),
            _ => debug_assert!(problem.quota.is_zero()),
        }
        let depth = if self.plan.searches() { self.plan.depth } else { Depth::Counted(1.0) };
        let plan = &Plan { depth, ..self.plan.inner(StopRule::Decided(budget.clone())) };
        let (walk, verdict, _) = Solver { plan, ..self }.through_required(problem, route)?;
        match verdict.upper_bound <= *budget {
            true => Ok(walk),
            false => Err(Error::OverBudget {
                cost: walk.sums(callers).cost,
                proven: verdict.lower_bound > *budget,
            }),
        }
    }
}
