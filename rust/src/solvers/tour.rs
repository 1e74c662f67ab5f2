//! k-TSP: the shortest closed walk through at least k vertices.
//!
//! A closed walk crosses each moat twice, so twice the moat bound holds for it. Doubling a tree
//! that is within twice that bound gives the factor of 2. Twice any other bound does not hold.

use fastrand::Rng;
use num_traits::Zero;

use super::{run, start};
use crate::control::{Control, Observer};
use crate::error::{Error, Result, ensure};
use crate::graph::{Tree, doubled, other_end};
use crate::heuristics::metric::Metric;
use crate::heuristics::tour::Tour;
use crate::judge::cheapest::{Incumbent, stats, status};
use crate::methods::{fast, primal_dual};
use crate::model::Model;
use crate::number::{Ratio, approximate, floor_units, ratio};
use crate::problem::{Method, Options, Problem};
use crate::solution::Solution;

/// The most kicks for each stop under `Auto`.
const KICKS: usize = 60;
/// The search ends after this many kicks without a gain, or one for each stop if that is more.
const PATIENCE: usize = 3000;
const MOST_WORK: u64 = 600_000_000;

/// The problem has unit weights, its quota is k, and it may have one required vertex, the root.
/// In the solution, an edge is listed as often as the walk passes it.
pub fn k_tsp(problem: &Problem, options: &Options, observer: Option<Observer>) -> Result<Solution> {
    let control = &start(&problem.graph, options, observer)?;
    ensure!(problem.is_plain() && problem.has_unit_weights(), "a tour goes with k and a root only");
    ensure!(
        matches!(options.method, Method::Auto | Method::Fast | Method::PrimalDual),
        "a tour has no such method"
    );
    problem.feasible_components()?;
    let (moats_only, quick) = (Problem { for_tours: true, ..problem.clone() }, Options::default());
    let mut incumbent = Incumbent::new(&moats_only, &quick, control);
    let mut model = control.nested(|| match options.method {
        Method::PrimalDual => primal_dual::solve(&mut incumbent).map(|_| incumbent.model()),
        _ => fast::solve(&mut incumbent).map(|(model, _)| model),
    })?;
    model.adjacency.sort_all();
    let tree = incumbent.tree().ok_or(Error::Internal("no tree was found"))?;
    let root = problem.required.first().copied();
    let mut lower_bound = incumbent.bound() * ratio(2);

    // The model rounds, so walks are compared on the caller's own costs.
    let measured = |(first, edges): (u32, Vec<u32>)| {
        (problem.graph.costs().sum(edges.iter().copied()), first, edges)
    };
    let first = root.unwrap_or(tree.vertices[0]);
    let mut best = measured((
        first,
        doubled(model.len(), &model.ends, tree, first).into_iter().map(|step| step.0).collect(),
    ));
    best = best.min(measured(walk(&model, tree, root, None, control)?));
    control.report(approximate(&lower_bound), approximate(&best.0));
    let gap = Ratio::from_float(options.gap).unwrap_or_default();
    if options.method == Method::Auto && lower_bound < &best.0 - &best.0 * gap && !control.expired()
    {
        // A walk holds a tree, so any bound for trees holds once.
        let modest = Options { gap: 0.02, seed: options.seed, ..Options::default() };
        let Solution { vertices, edges, lower_bound: for_trees, .. } =
            control.nested(|| run(problem, &modest, control))?;
        lower_bound = lower_bound.max(for_trees);
        control.report(approximate(&lower_bound), approximate(&best.0));
        best = best.min(measured(walk(
            &model,
            &Tree { vertices, edges },
            root,
            Some(options.seed),
            control,
        )?));
    }

    let (cost, first, mut edges) = best;
    let mut tour = vec![first];
    for &edge in &edges {
        tour.push(other_end(model.ends[edge as usize], tour[tour.len() - 1]));
    }
    let mut vertices = tour.clone();
    vertices.sort_unstable();
    vertices.dedup();
    edges.sort_unstable();
    let grains = |value: &Ratio| floor_units(value, &incumbent.grain);
    Ok(Solution {
        status: status(&grains(&lower_bound), &grains(&cost), problem.has_floats(), control),
        stats: stats(control, incumbent.threshold.clone()),
        weight: ratio(vertices.len()),
        penalty: Ratio::zero(),
        upper_bound: cost.clone(),
        lower_bound,
        cost,
        vertices,
        edges,
        tour,
        connected: Vec::new(),
        certificate: None,
    })
}

/// Doubles the tree and takes shortcuts; with a seed, local search follows. Returns the first
/// vertex and the edges in order.
fn walk(
    model: &Model,
    tree: &Tree,
    root: Option<u32>,
    seed: Option<u64>,
    control: &Control,
) -> Result<(u32, Vec<u32>)> {
    let first = root.unwrap_or(tree.vertices[0]);
    let (mut metric, mut stops, mut leg) = (Metric::new(model, control), vec![first], Vec::new());
    let mut seen = crate::graph::flags(model.len(), &stops);
    for (edge, v) in doubled(model.len(), &model.ends, tree, first) {
        leg.push(edge);
        if !std::mem::replace(&mut seen[v as usize], true) {
            metric.learn(stops[stops.len() - 1], v, std::mem::take(&mut leg))?;
            stops.push(v);
        }
    }
    metric.learn(stops[stops.len() - 1], first, leg)?;
    let mut tour = Tour::new(metric, model.len(), stops);
    if let Some(seed) = seed.filter(|_| tree.vertices.len() >= 3) {
        let (mut rng, k) = (Rng::with_seed(seed), tree.vertices.len());
        let limit = control.work() + MOST_WORK + 2000 * k as u64;
        let mut fruitless = 0;
        for _ in 0..KICKS {
            if fruitless > PATIENCE.max(k) {
                break;
            }
            tour.descend(limit, control)?;
            while k < model.len() && !control.is_past(limit) && tour.swap_stops(root)? {
                tour.descend(limit, control)?;
            }
            for _ in (0..k).take_while(|_| !control.is_past(limit)) {
                fruitless = if tour.kick(&mut rng, limit, control)? { 0 } else { fruitless + 1 };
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
    Ok((stops[0], edges))
}
