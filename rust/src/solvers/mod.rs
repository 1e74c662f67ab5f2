//! One file for each problem.

pub mod budget;
pub mod forest;
mod size_limit;
pub mod tour;

use crate::control::{Control, Observer};
use crate::error::{Result, ensure};
use crate::graph::Graph;
use crate::judge::cheapest::Incumbent;
use crate::methods::{classic, fast, primal_dual};
use crate::number::{Ratio, floor_units, whole_quota};
use crate::problem::{Method, Options, Problem};
use crate::search;
use crate::solution::{Solution, Stats};

/// Solves the general tree problem.
pub fn solve(problem: &Problem, options: &Options, observer: Option<Observer>) -> Result<Solution> {
    run(problem, options, &start(&problem.graph, options, observer)?)
}

/// Checks what every solver needs, and starts the clock.
pub fn start<'a>(
    graph: &Graph,
    options: &Options,
    observer: Option<Observer<'a>>,
) -> Result<Control<'a>> {
    ensure!((0.0..=1.0).contains(&options.gap), "gap is {}, not between 0 and 1", options.gap);
    let limit = options.time_limit.unwrap_or(0.0);
    ensure!(limit >= 0.0, "time_limit is {limit}, not a number of seconds");
    let control = Control::new(options.time_limit, observer);
    control.need_memory(graph.phase_memory())?;
    Ok(control)
}

fn run(problem: &Problem, options: &Options, control: &Control) -> Result<Solution> {
    if !problem.is_always_feasible() {
        problem.feasible_components()?;
    }
    let is_search = matches!(options.method, Method::Auto | Method::Exact) && !options.certificate;
    if is_search && let Some((weights, quota)) = whole_quota(&problem.weights, &problem.quota) {
        let tree = run(&Problem { weights, quota, ..problem.clone() }, options, control)?;
        let stats = Stats { threshold: None, ..tree.stats };
        return Ok(Solution {
            weight: problem.weights.sum(tree.vertices.iter().copied()),
            stats,
            ..tree
        });
    }
    let mut incumbent = Incumbent::new(problem, options, control);
    match (problem.max_vertices, options.method) {
        (Some(limit), _) => size_limit::solve(&mut incumbent, limit)?,
        (None, Method::PrimalDual) => drop(primal_dual::solve(&mut incumbent)?),
        (None, Method::Lagrangian | Method::Boosting) => classic::solve(&mut incumbent)?,
        (None, Method::Fast | Method::Auto | Method::Exact) => improve(&mut incumbent, 1)?,
    }
    incumbent.finish()
}

/// `Fast`, and what `Auto` and `Exact` add to it. `Auto` does 1/`share` of its usual work.
pub fn improve(incumbent: &mut Incumbent, share: u64) -> Result<()> {
    let (model, price) = fast::solve(incumbent)?;
    let work = match incumbent.options.method {
        Method::Fast => return Ok(()),
        Method::Exact => None,
        _ => Some(search::allowance(&model) / share),
    };
    search::improve(incumbent, model, price, work)
}

/// Works on a feasible problem only until a tree is within `target`, or the bound is above it.
fn decide(
    problem: &Problem,
    target: &Ratio,
    options: &Options,
    share: u64,
    control: &Control,
) -> Result<Solution> {
    let mut incumbent = Incumbent::new(problem, options, control);
    incumbent.target = Some(floor_units(target, &incumbent.grain));
    improve(&mut incumbent, share)?;
    incumbent.finish()
}
