//! A forest in a ball around the ends of its demands, with the rest of the graph as one vertex.

use super::ForestProblem;
use super::methods::follow;
use super::objective::ForestObjective;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::region::{Limits, Piece, PieceSolver, solve_near};
use crate::solution::Solution;

/// `None` if the whole graph must decide.
pub fn solve(
    problem: &ForestProblem,
    plan: &Plan,
    limits: Limits,
    control: &Control,
) -> Result<Option<Solution>> {
    let ends = problem.ends();
    let on = |piece: &Piece, known: Option<&Solution>, plan: &Plan| {
        let mut numbers = vec![0; ends.len()];
        for (number, v) in (0..).zip(&piece.origin.vertices) {
            if let Ok(end) = ends.binary_search(v) {
                numbers[end] = number;
            }
        }
        let renamed = |pair: &[u32; 2]| pair.map(|v| numbers[ends.partition_point(|&end| end < v)]);
        let (graph, demands) =
            (piece.graph(&problem.graph)?, problem.demands.iter().map(renamed).collect());
        let part = ForestProblem { graph, demands, ..problem.clone() };
        let mut objective = match ForestObjective::new(&part, plan, control) {
            Err(Error::Separated(..) | Error::QuotaOutOfReach(_)) => return Ok(None),
            objective => objective?,
        };
        if let Some(known) = known {
            objective.offer(known.edges.clone());
        }
        follow(objective, plan).map(Some)
    };
    let inner = plan.inner(plan.stop_rule.clone());
    let quick = |piece: &Piece, known: Option<&Solution>| on(piece, known, &Plan::QUICK);
    let asked = |piece: &Piece, known: Option<&Solution>| on(piece, known, &inner);
    let thorough = plan.searches().then_some(&asked as PieceSolver);
    solve_near(&Problem::new(&problem.graph), &ends, limits, &quick, thorough, control)
}
