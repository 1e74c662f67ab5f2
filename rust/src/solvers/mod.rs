//! One file per method or problem.

mod bounding;
mod branch;
mod fast;
pub mod improving;
pub mod incumbent;
pub mod primal_dual;
mod trim;

use incumbent::Incumbent;

use crate::control::{Control, Observer};
use crate::error::{Result, ensure};
use crate::problem::{Method, Options, Problem};
use crate::solution::Solution;

/// Solves the general tree problem.
pub fn solve(problem: &Problem, options: &Options, observer: Option<Observer>) -> Result<Solution> {
    solve_under(problem, options, &start(options, observer)?)
}

fn start<'a>(options: &Options, observer: Option<Observer<'a>>) -> Result<Control<'a>> {
    ensure!((0.0..=1.0).contains(&options.gap), "gap is {}, not between 0 and 1", options.gap);
    let limit = options.time_limit.unwrap_or(0.0);
    ensure!(limit >= 0.0, "time_limit is {limit}, not a number of seconds");
    Ok(Control::new(options.time_limit, observer))
}

fn solve_under(problem: &Problem, options: &Options, control: &Control) -> Result<Solution> {
    problem.graph.check_memory()?;
    if !problem.is_always_feasible() {
        problem.feasible_components()?;
    }
    let mut incumbent = Incumbent::new(problem, options, control);
    match options.method {
        Method::PrimalDual => drop(primal_dual::solve(&mut incumbent)?),
        Method::Fast => drop(fast::solve(&mut incumbent)?),
        _ => {
            let (model, price) = fast::solve(&mut incumbent)?;
            let work = (options.method == Method::Auto).then(|| improving::allowance(&model));
            improving::improve(&mut incumbent, model, price, work)?;
        }
    }
    incumbent.finish()
}
