//! A ball around the valuable vertices, with all the rest of the graph shrunk to one free vertex.
//!
//! That makes no tree dearer, so every bound of the small problem holds for the whole. And a tree
//! that avoids the outside is a tree of the whole. So once the answer avoids it, it stands with its
//! bound, and the ball need be only about as wide as the longest path of that answer.

use num_traits::Zero;

use super::ball::Ball;
use super::{Limits, Region, Solver, anchors};
use crate::control::Control;
use crate::effort::region::{SEARCH_GROWTH, SEARCH_RADIUS};
use crate::error::Result;
use crate::ledger::Status;
use crate::number::approximate;
use crate::problem::Problem;
use crate::solution::Solution;

/// Solves with `quick`, and then with `thorough` if there is one. `None` if the ball gets too large,
/// or there seems to be no feasible tree: the whole graph must then decide.
pub fn solve_near_valuable(
    problem: &Problem,
    limits: Limits,
    quick: Solver,
    thorough: Option<Solver>,
    control: &Control,
) -> Result<Option<Solution>> {
    let weighty = problem.weights.support().take_while(|_| !problem.quota.is_zero());
    let is_worthwhile = |sources: &Vec<u32>| limits.sizes(sources.len()).next().is_some();
    let Some(sources) = anchors(problem, weighty, limits.most_sources).filter(is_worthwhile) else {
        return Ok(None);
    };
    let mut ball = Ball::new(problem, &sources)?;
    // All at distance zero goes in first, so that no limit on the size leaves a source outside.
    if !ball.grow(0.0, limits.most_tried, limits.most_arcs, control)? {
        return Ok(None);
    }
    let mut known = None;
    for size in limits.sizes(sources.len()) {
        ball.grow(f64::INFINITY, size, limits.most_arcs, control)?;
        let region = region_of(problem, &ball, None)?;
        let Some(found) = control.nested(|| region.attempt(quick))? else { break };
        if avoids_outside(&found, &ball) {
            known = Some((region, found));
        }
        if known.is_some() || ball.len() < size {
            break;
        }
    }
    let Some((region, mut known)) = known else { return Ok(None) };
    let Some(thorough) = thorough else { return Ok(Some(region.lift(known))) };

    control.report(approximate(&known.lower_bound), approximate(&known.upper_bound));
    // A search's duals reach farther than moats, and would leak through a near outside.
    while known.status != Status::Optimal && !control.expired() {
        let (radius, most) = (SEARCH_RADIUS * ball.frontier(), SEARCH_GROWTH * ball.len());
        let is_within =
            ball.grow(radius, most.min(limits.most_grown), limits.most_arcs, control)?;
        if !is_within && ball.len() < most {
            return Ok(None);
        }
        let wider = region_of(problem, &ball, Some(&known))?;
        let found = control.relaxed(|| thorough(&wider.problem, wider.known.clone()))?;
        if avoids_outside(&found, &ball) {
            return Ok(Some(wider.lift(found)));
        }
        known.lower_bound = known.lower_bound.max(found.lower_bound);
        if known.lower_bound == known.upper_bound {
            known.status = Status::Optimal;
        }
    }
    let status = if known.status == Status::Optimal { known.status } else { Status::TimeLimit };
    Ok(Some(region.lift(Solution { status, stats: control.stats(), ..known })))
}

fn region_of(problem: &Problem, ball: &Ball, known: Option<&Solution>) -> Result<Region<'static>> {
    let piece = ball.with_outside().unwrap_or_else(|| ball.within(f64::INFINITY, &[]));
    Region::of(problem, piece, known.map(Solution::subgraph))
}

fn avoids_outside(found: &Solution, ball: &Ball) -> bool {
    found.vertices.last().is_none_or(|&last| (last as usize) < ball.len())
}
