//! The part of the graph that can matter, so that time follows the answer.
//!
//! A region is an exact problem of its own, with the same optimum as the caller's. Nothing here
//! visits all vertices, but for the first call on a graph and for values that come one a vertex.

mod ball;
mod reach;

use std::borrow::Cow;

use num_traits::{ToPrimitive, Zero};

use self::ball::Ball;
use self::reach::Anchors;
use crate::control::Control;
use crate::effort::region::*;
use crate::error::{Error, Result};
use crate::graph::{Subgraph, Tree, phase_memory, select};
use crate::number::{Ratio, approximate};
use crate::problem::Problem;
use crate::solution::Solution;

/// When a region is worth looking for, in vertices. Tests lift these, to cut small graphs too.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    pub sources: usize,
    /// The size of the first ball, and what each source adds to it.
    pub first_ball: usize,
    pub per_source: usize,
    pub tried: usize,
    pub grown: usize,
    pub arcs: usize,
}

impl Limits {
    /// All are zero for a graph that is too small to gain.
    pub fn of(problem: &Problem) -> Self {
        let (n, m) = (problem.graph.num_vertices(), problem.graph.ends().len());
        let share = |count: usize, share: f64| match n < FEWEST_VERTICES {
            true => 0,
            false => (count as f64 * share) as usize,
        };
        let k = problem.weights.is_constant().then(|| problem.quota.to_integer().to_usize());
        let needed = k.unwrap_or(Some(0)).unwrap_or(n).min(n);
        Self {
            sources: share(n, MOST_SOURCES),
            first_ball: FIRST_BALL + FIRST_BALL_PER_VERTEX * needed,
            per_source: FIRST_BALL_PER_VERTEX,
            tried: share(n, MOST_TRIED),
            grown: share(n, MOST_GROWN),
            arcs: share(2 * m, MOST_GROWN),
        }
    }
}

pub struct Region<'a> {
    pub problem: Cow<'a, Problem>,
    /// A feasible tree of it, if one was found on the way.
    pub known: Option<Tree>,
    /// Its vertices and edges in the caller's graph, sorted, unless it is all of that.
    origin: Option<Subgraph>,
}

/// Solves a problem quickly.
pub type Trial<'a> = &'a dyn Fn(&Problem) -> Result<Solution>;

impl<'a> Region<'a> {
    pub fn whole(problem: &'a Problem, control: &Control) -> Result<Self> {
        control.need_memory(problem.graph.phase_memory())?;
        Ok(Self { problem: problem.spread(), known: None, origin: None })
    }

    fn cut(
        problem: &Problem,
        part: Subgraph,
        known: Option<&Tree>,
        control: &Control,
    ) -> Result<Self> {
        control.need_memory(phase_memory(part.vertices.len(), part.edges.len()))?;
        let known = known.map(|tree| tree.within(&part));
        Ok(Self { problem: Cow::Owned(problem.induced(&part)?), known, origin: Some(part) })
    }

    /// For the cheapest tree. Trials on growing balls find a tree, whose objective limits the ball.
    pub fn for_cheapest(
        problem: &'a Problem,
        limits: Limits,
        trial: Trial,
        control: &Control,
    ) -> Result<Self> {
        let Some(anchors) = Anchors::of(problem, !problem.quota.is_zero(), limits.sources) else {
            return Self::whole(problem, control);
        };
        let mut size = limits.first_ball + limits.per_source * anchors.sources.len();
        if size > limits.tried || problem.check_connected().is_err() {
            return Self::whole(problem, control);
        }
        let mut ball = Ball::new(&problem.graph, &anchors.sources)?;
        let mut known: Option<(Ratio, Tree)> = None;
        let radius_for = |ball: &mut Ball, known: &Option<(Ratio, Tree)>| {
            let objective = known.as_ref().and_then(|(objective, _)| as_distance(objective));
            objective.map_or(f64::INFINITY, |objective| anchors.radius(problem, ball, objective))
        };
        loop {
            let radius = radius_for(&mut ball, &known);
            ball.grow(radius, size.min(limits.grown), limits.arcs, control)?;
            let is_cut_short = ball.vertices.len() < size;
            if size <= limits.tried
                && (known.is_none() || ball.frontier() <= radius_for(&mut ball, &known))
            {
                let part = ball.induced(f64::INFINITY, None, &anchors.kept, control)?;
                let found = Self::cut(problem, part, None, control)?.attempt(trial, control)?;
                known = known.into_iter().chain(found).min_by(|a, b| a.0.cmp(&b.0));
            }
            let radius = radius_for(&mut ball, &known);
            match &known {
                Some((_, tree)) if ball.frontier() > radius => {
                    let part = ball.induced(radius, Some(tree), &anchors.kept, control)?;
                    return Self::cut(problem, part, Some(tree), control);
                }
                _ if is_cut_short => return Self::whole(problem, control),
                _ => size *= GROWTH,
            }
        }
    }

    /// For the heaviest tree within a budget.
    pub fn for_budget(
        problem: &'a Problem,
        budget: &Ratio,
        mut limits: Limits,
        control: &Control,
    ) -> Result<Self> {
        // A huge weight out of reach would drown the others in the model, so here the cut must hold.
        if !problem.required.is_empty() && !problem.weights.is_constant() {
            limits = Limits { sources: 1, grown: usize::MAX, arcs: usize::MAX, ..limits };
        }
        let Some((anchors, budget)) =
            Anchors::of(problem, true, limits.sources).zip(as_distance(budget))
        else {
            return Self::whole(problem, control);
        };
        let mut ball = Ball::new(&problem.graph, &anchors.sources)?;
        let radius = anchors.radius(problem, &mut ball, budget);
        ball.grow(radius, limits.grown, limits.arcs, control)?;
        if ball.frontier() <= radius || ball.vertices.len() == problem.graph.num_vertices() {
            return Self::whole(problem, control);
        }
        Self::cut(problem, ball.induced(radius, None, &anchors.kept, control)?, None, control)
    }

    /// The objective and the tree, in the caller's graph, unless this region seems to have none.
    fn attempt(&self, trial: Trial, control: &Control) -> Result<Option<(Ratio, Tree)>> {
        match control.nested(|| trial(&self.problem)).map(|found| self.lift(found)) {
            Ok(found) => Ok(Some((found.upper_bound.clone(), found.subgraph()))),
            Err(Error::QuotaOutOfReach(_) | Error::Separated(..) | Error::SizeLimit { .. }) => {
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    pub fn is_whole(&self) -> bool {
        self.origin.is_none()
    }

    /// A solution of this region as one of the caller's problem. Its sums and bounds stay.
    pub fn lift(&self, solution: Solution) -> Solution {
        let Some(Subgraph { vertices, edges }) = &self.origin else { return solution };
        debug_assert!(solution.certificate.is_none());
        Solution {
            vertices: select(vertices, &solution.vertices),
            edges: select(edges, &solution.edges),
            tour: select(vertices, &solution.tour),
            ..solution
        }
    }
}

/// `None` where floats would overflow, or lose their relative precision.
fn as_distance(value: &Ratio) -> Option<f64> {
    Some(approximate(value)).filter(|float| value.is_zero() || (1e-290..1e290).contains(float))
}
