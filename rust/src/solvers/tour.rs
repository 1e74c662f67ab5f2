//! k-TSP: the shortest closed walk through at least k vertices.
//!
//! A closed walk crosses each moat twice, so twice the moat bound holds for it. Doubling a tree
//! that is within twice that bound gives the factor of 2. Twice any other bound does not hold.

use fastrand::Rng;
use num_traits::Zero;

use super::{start, tree};
use crate::bounds::{Bounds, StopRule};
use crate::control::{Control, Observer, Phase, Work};
use crate::error::{Error, Result, ensure};
use crate::graph::{Subgraph, Tree, doubled, other_end};
use crate::heuristics::metric::Metric;
use crate::heuristics::tour::Tour;
use crate::methods::fast::{self, Fast};
use crate::methods::primal_dual;
use crate::model::{Digraph, Model};
use crate::number::{Ratio, ratio, shifted};
use crate::objective::{MinCost, Objective};
use crate::plan::{Kind, Plan};
use crate::problem::{Options, Problem, Sums};
use crate::solution::Solution;

/// The most kicks for each stop. The last of them still gain on a thousand stops.
const KICKS_PER_STOP: usize = 60;
/// The search ends after so many kicks without a gain, or after one for each stop if that is more.
const PATIENCE: usize = 3000;
/// The gap of the tree that a tour starts from. The tour's own gap is several times as large.
const TREE_GAP: f64 = 0.02;

/// The work of `Auto`: a few seconds, and enough for a descent on any number of stops.
fn base_work(stops: usize) -> Work {
    Work(600_000_000 + 2000 * stops as u64)
}

/// A closed walk: its first vertex, and its edges in order.
struct Walk {
    first: u32,
    edges: Vec<u32>,
}

/// The problem has unit weights, its quota is k, and it may have one required vertex, the root.
/// In the solution, an edge is listed as often as the walk passes it.
pub fn k_tsp(problem: &Problem, options: &Options, observer: Option<Observer>) -> Result<Solution> {
    let (plan, control) = (&Plan::new(options, Kind::Tour)?, &start(options, observer)?);
    ensure!(problem.is_plain() && problem.has_unit_weights(), "a tour goes with k and a root only");
    // The best walk is at most twice a tree, so it goes no farther from the root than that costs.
    let region = tree::region(problem, plan, control)?;
    Ok(region.lift(run(&region.problem, plan, control)?))
}

fn run(problem: &Problem, plan: &Plan, control: &Control) -> Result<Solution> {
    problem.check_feasible()?;
    // It is twice the bound that must be whole, so the bound itself counts half grains.
    let mut objective =
        MinCost::with_grain(problem, shifted(&problem.grain(), -1), &Plan::QUICK, control);
    let graph = Digraph::new(control.nested(|| prove_by_moats(&mut objective, plan))?);
    let tree = objective.incumbent().ok_or(Error::Internal("no tree was found"))?;
    let root = problem.required.first().copied();

    let mut bounds =
        Bounds::minimising(problem.grain(), problem.has_floats(), plan.stop_rule.clone(), control);
    bounds.tighten_dual(objective.bounds.dual().clone());
    // The model rounds, so walks are compared on the caller's own costs.
    let offer = |bounds: &mut Bounds<Walk>, walk: Walk| {
        let cost = problem.graph.costs().sum(walk.edges.iter().copied());
        bounds.offer(walk, &cost);
    };
    let first = root.unwrap_or(tree.vertices[0]);
    let edges =
        doubled(graph.len(), &graph.ends, tree, first).into_iter().map(|step| step.0).collect();
    offer(&mut bounds, Walk { first, edges });
    offer(&mut bounds, walk(&graph, tree, root, None, control)?);
    if plan.searches() && !bounds.is_closed() && !control.expired() {
        // A walk holds a tree, so any bound for trees holds once.
        let modest = plan.inner(StopRule::Gap(TREE_GAP));
        let better = control.nested(|| tree::run(problem, None, &modest, control))?;
        bounds.tighten_dual(bounds.in_grains(&better.lower_bound));
        control.in_phase(Phase::Heuristics, || {
            offer(&mut bounds, walk(&graph, &better.subgraph(), root, Some(plan.seed), control)?);
            Ok(())
        })?;
    }

    let (Walk { first, edges }, verdict) = bounds.finish()?;
    let mut tour = vec![first];
    for &edge in &edges {
        tour.push(other_end(graph.ends[edge], tour[tour.len() - 1]));
    }
    let mut vertices = tour.clone();
    vertices.sort_unstable();
    vertices.dedup();
    let sums = Sums {
        cost: verdict.upper_bound.clone(),
        penalty: Ratio::zero(),
        weight: ratio(vertices.len()),
    };
    let mut solution = Solution::new(Subgraph { vertices, edges }, sums, verdict, control);
    (solution.tour, solution.stats.threshold) = (tour, objective.threshold);
    Ok(solution)
}

/// A tree within twice the bound of moats. The objective is shown no other bound.
fn prove_by_moats(objective: &mut MinCost, plan: &Plan) -> Result<Model> {
    if plan.paper.is_some() {
        return primal_dual::solve(objective).map(|_| objective.model());
    }
    let (plan, control) = (&Plan::AUTO, objective.control);
    let by_moats = |objective: &mut MinCost, model: &mut Model| {
        let fast = Fast::new(objective, model, plan, control);
        if !fast.model.has_quota() {
            return fast.run();
        }
        let spanning = fast.span()?;
        fast.search_multiplier(spanning, false)
    };
    fast::solve_by(objective, by_moats).map(|(model, _)| model)
}

/// Doubles the tree and takes shortcuts; with a seed, local search follows.
fn walk(
    model: &Digraph,
    tree: &Tree,
    root: Option<u32>,
    seed: Option<u64>,
    control: &Control,
) -> Result<Walk> {
    let first = root.unwrap_or(tree.vertices[0]);
    let (mut metric, mut stops, mut leg) = (Metric::new(model, control), vec![first], Vec::new());
    let mut seen = crate::graph::flags(model.len(), &stops);
    for (edge, v) in doubled(model.len(), &model.ends, tree, first) {
        leg.push(edge);
        if !std::mem::replace(&mut seen[v], true) {
            metric.learn(stops[stops.len() - 1], v, std::mem::take(&mut leg))?;
            stops.push(v);
        }
    }
    metric.learn(stops[stops.len() - 1], first, leg)?;
    let mut tour = Tour::new(metric, model.len(), stops);
    if let Some(seed) = seed.filter(|_| tree.vertices.len() >= 3) {
        let (mut rng, k) = (Rng::with_seed(seed), tree.vertices.len());
        let work_limit = control.after(base_work(k));
        let mut fruitless = 0;
        for _ in 0..KICKS_PER_STOP {
            if fruitless > PATIENCE.max(k) {
                break;
            }
            tour.descend(work_limit, control)?;
            while k < model.len() && !control.is_past(work_limit) && tour.swap_stops(root)? {
                tour.descend(work_limit, control)?;
            }
            for _ in (0..k).take_while(|_| !control.is_past(work_limit)) {
                fruitless =
                    if tour.kick(&mut rng, work_limit, control)? { 0 } else { fruitless + 1 };
            }
        }
    }
    let Tour { mut metric, mut stops, .. } = tour;
    let shift = stops.iter().position(|&v| v == first).unwrap_or(0);
    stops.rotate_left(shift);
    let mut edges = Vec::new();
    for (&a, &b) in stops.iter().zip(stops.iter().cycle().skip(1)) {
        edges.extend(metric.path(a, b)?);
    }
    Ok(Walk { first: stops[0_u32], edges })
}
