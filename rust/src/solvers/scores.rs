//! The connected set of greatest signed score. A gain is a prize, a loss is a vertex cost, and edges
//! are free. The score of a tree is then the total of all gains less its objective.

use num_traits::Zero;

use super::start;
use super::tree::solve_locally;
use crate::control::{Observer, Progress};
use crate::error::{Result, ensure};
use crate::number::{Column, Ratio, approximate};
use crate::plan::{Kind, Plan};
use crate::problem::{Options, Problem};
use crate::solution::Solution;

/// Finds the tree with the most prizes over its vertex costs, whatever its edges cost. That amount
/// is the solution's weight and lower bound, and may be negative.
pub fn max_weight_subgraph(
    problem: &Problem,
    options: &Options,
    observer: Option<Observer>,
) -> Result<Solution> {
    let plan = Plan::new(options, Kind::Directed)?;
    ensure!(
        problem.quota.is_zero() && problem.roots.is_none() && problem.extras.edge_prizes.is_none(),
        "scores go with no quota, no roots and no edge prizes"
    );
    let (graph, gains) = (&problem.graph, problem.prizes.total());
    let in_scores = |progress: Progress| {
        let [upper_bound, lower_bound] =
            [progress.lower_bound, progress.upper_bound].map(|bound| approximate(gains) - bound);
        observer.is_none_or(|observer| observer(Progress { lower_bound, upper_bound, ..progress }))
    };
    let free = graph.with_costs(Column::constant(0, graph.ends().len()))?;
    let scored = Problem { graph: free, is_scored: true, ..problem.clone() };
    let found = solve_locally(&scored, &plan, &start(options, Some(&in_scores))?)?;
    let weight = gains - &found.upper_bound;
    Ok(Solution {
        cost: graph.costs().sum(found.edges.iter().copied()),
        penalty: Ratio::zero(),
        upper_bound: gains - &found.lower_bound,
        lower_bound: weight.clone(),
        weight,
        ..found
    })
}
