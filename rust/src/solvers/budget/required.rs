//! Whether a budget can join the required vertices at all, which is a Steiner problem.

use crate::bounds::StopRule;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::number::{Column, Ratio};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::solution::Solution;
use crate::solvers::tree::{run, solve_locally};

/// A tree through the required vertices. It fits the budget, or its lower bound shows that none
/// does, unless the plan's effort ends first.
pub fn join(problem: &Problem, budget: &Ratio, plan: &Plan, control: &Control) -> Result<Solution> {
    let plan = plan.inner(StopRule::Decided(budget.clone()));
    control.nested(|| run(&steiner(problem), None, &plan, control))
}

/// The Steiner tree of `Auto`, with the default seed unless only that of the plan gives one that fits.
pub fn usual_tree(
    problem: &Problem,
    plan: &Plan,
    budget: &Ratio,
    control: &Control,
) -> Result<Solution> {
    let solve = |seed: u64| {
        control.nested(|| solve_locally(&steiner(problem), &Plan { seed, ..Plan::AUTO }, control))
    };
    let found = solve(Plan::AUTO.seed)?;
    let is_decided = found.cost <= *budget || found.lower_bound > *budget;
    if is_decided || plan.seed == Plan::AUTO.seed { Ok(found) } else { solve(plan.seed) }
}

/// Why there is no answer, if no path within the budget's reach joins the required vertices.
pub fn out_of_reach(problem: &Problem, control: &Control) -> Error {
    match control.nested(|| solve_locally(&steiner(problem), &Plan::QUICK, control)) {
        Ok(found) => Error::OverBudget { cost: found.cost, proven: true },
        Err(error) => error,
    }
}

fn steiner(problem: &Problem) -> Problem {
    Problem { weights: Column::constant(1, problem.graph.num_vertices()), ..problem.clone() }
}
