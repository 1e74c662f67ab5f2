//! A problem with a constant taken out of its objective.

use num_traits::Zero;

use crate::error::Result;
use crate::number::{Ratio, sum};
use crate::problem::Problem;
use crate::solution::Solution;

/// A problem with the same feasible answers as another, whose optimum is lower by `offset`.
pub struct Shifted {
    pub problem: Problem,
    pub offset: Ratio,
}

impl Shifted {
    /// An answer pays the cost of an edge or else its prize, and so the lesser of the two in any case.
    /// This takes that from both, after which a faint prize is gone and has only lowered a cost. `None`
    /// if no edge has both.
    ///
    /// Floats are rounded down, which keeps every bound true. That changes an objective in its last
    /// digit at most, but a score may be far smaller than its objective, so a scored problem stays as it is.
    pub fn net_of_edge_prizes(problem: &Problem) -> Result<Option<Self>> {
        let prizes = problem.side_constraints.edge_prizes.as_ref().filter(|_| !problem.is_scored);
        let (Some(prizes), costs) = (prizes, problem.graph.costs()) else { return Ok(None) };
        let net_prizes = prizes.beyond(costs);
        let (faint, gainful): (Vec<_>, Vec<_>) =
            prizes.support().partition(|&edge| net_prizes.is_zero_at(edge));
        let offset = sum(&prizes.sum(faint), &costs.sum(gainful));
        if offset.is_zero() {
            return Ok(None);
        }
        let graph = problem.graph.with_costs(costs.beyond(prizes))?;
        let problem = Problem { graph, ..problem.clone() }.with_edge_prizes(net_prizes)?;
        Ok(Some(Self { problem, offset }))
    }

    /// A solution of this problem as one of `whole`, from which it was made.
    pub fn lift(&self, found: Solution, whole: &Problem) -> Solution {
        let tree = found.subgraph();
        // The cost of the inner answer has the opening of its roots, which the edges do not show.
        let cost = &found.cost + whole.cost(&tree) - self.problem.cost(&tree);
        let penalty = whole.penalty(&tree);
        let lower_bound = sum(&found.lower_bound, &self.offset);
        Solution { lower_bound, upper_bound: sum(&cost, &penalty), cost, penalty, ..found }
    }
}
