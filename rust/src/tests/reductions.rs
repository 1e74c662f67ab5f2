//! Each reduction, and the cut to a region, against brute force: with ties, floats and huge integers.

use std::cell::Cell;

use fastrand::Rng;

use super::oracle::{Case, all_trees, assert_feasible, assert_tree, column, optimum, options};
use super::seeds;
use crate::ascent::subproblem::Subproblem;
use crate::control::Control;
use crate::graph::{Subgraph, Tree, flagged};
use crate::methods::plan::{Kind, Plan};
use crate::model::{Digraph, Model, Units};
use crate::number::ratio;
use crate::reduce::shrink;
use crate::region::{Limits, Region};
use crate::solvers::{budget, tree};
use crate::{Column, Graph, Method, Problem, Ratio, k_tsp};

/// Few vertices of value among chains, dead ends and parallel edges.
fn sparse_case(seed: u64, most_vertices: u32) -> Case {
    let (mut case, mut rng) = (Case::random(seed, most_vertices), Rng::with_seed(!seed));
    case.ends.truncate(case.len() + rng.usize(..8));
    case.costs.truncate(case.ends.len());
    for v in 0..case.len() {
        let is_valuable = i64::from(rng.u8(..3) == 0);
        case.prizes[v] = is_valuable * (case.prizes[v] + rng.i64(0..3)) * rng.i64(0..4);
        case.weights[v] *= is_valuable;
    }
    case.quota = if rng.bool() { 0 } else { rng.i64(0..=case.weights.iter().sum()) };
    case
}

/// In integers, in decimals, in floats far apart, or in integers that the model must round.
fn in_some_numbers(case: &Case, seed: u64) -> Problem {
    let floats = |value: fn(i64) -> f64| {
        let column =
            |values: &[i64]| Column::from_floats(values.iter().map(|&x| value(x)).collect());
        case.problem_with(column(&case.costs).unwrap(), column(&case.prizes).unwrap())
    };
    match seed % 5 {
        0 => floats(|x| x as f64 / 10.0),
        1 => floats(|x| x as f64 * [1e-20, 1.0, 1e20][x as usize % 3]),
        2 => {
            let wide = case.widened(90);
            let prized = flagged(&Vec::from_iter(case.prizes.iter().map(|&prize| prize > 0)));
            let prizes = wide.prizes.select(&prized).scattered(case.len(), prized).unwrap();
            wide.with_prizes(prizes).unwrap()
        }
        _ => case.problem(),
    }
}

/// Every kind of tree problem: Steiner, prizes, quotas, k vertices, and size limits.
fn any_problem(seed: u64, most_vertices: u32) -> Problem {
    let (mut case, mut rng) = (sparse_case(seed, most_vertices), Rng::with_seed(seed + 1));
    if seed % 7 >= 2 {
        return in_some_numbers(&case, seed);
    }
    case.weights.fill(1);
    case.quota = rng.i64(0..4);
    let problem = in_some_numbers(&case, seed);
    if seed.is_multiple_of(7) {
        problem
    } else {
        problem.with_max_vertices(rng.usize(1..6)).unwrap()
    }
}

/// The best tree that the model still has, lifted and judged on the caller's numbers.
fn best_lifted(problem: &Problem, model: &Model) -> Option<Ratio> {
    let path = |edge: u32| model.lift(&Subgraph { vertices: Vec::new(), edges: vec![edge] });
    let costs: Vec<Ratio> = (0..model.ends.len() as u32).map(|e| problem.cost(&path(e))).collect();
    let grain = problem.grain();
    let grains = costs.iter().map(|cost| (cost / &grain).to_integer()).collect();
    let costs = Column::from_fractions(grains, 1.into()).unwrap();
    let graph = Graph::new(model.len(), model.ends.to_vec(), costs).unwrap();
    let objective = |(vertices, grains): (Vec<u32>, Ratio)| {
        let tree = model.lift(&Tree { vertices, edges: Vec::new() });
        let is_feasible =
            problem.admits(&tree) && problem.required.iter().all(|v| tree.vertices.contains(v));
        is_feasible.then(|| grains * &grain + problem.penalty(&tree))
    };
    all_trees(&graph).into_iter().filter_map(objective).min()
}

#[test]
fn the_tests_keep_a_best_tree_and_each_of_them_fires() {
    let control = Control::new(None, None);
    let (mut peeled, mut bypassed, mut parallel, mut detoured) = (0, 0, 0, 0);
    for seed in seeds(5000) {
        let problem = any_problem(seed, 9);
        let Ok(known) = tree::run(&problem, None, &Plan::QUICK, &control) else { continue };
        let units = Units::new(&problem, &problem.grain(), None);
        let mut graph = Digraph::new(Model::new(&problem, &units));
        let is_anything_valuable = (0..graph.len() as u32).any(|v| graph.is_valuable(v));
        let mut tree = (seed % 2 == 0 || !is_anything_valuable).then(|| known.subgraph());
        for _ in 0..2 {
            let reduced =
                shrink(&graph, &Subproblem::whole(&graph), tree.as_ref(), &control).unwrap();
            (graph, tree) = (reduced.graph, reduced.tree);
            assert_eq!(best_lifted(&problem, &graph), optimum(&problem), "seed {seed}");
        }
        if let Some(tree) = tree {
            let mut lifted = graph.lift(&tree);
            lifted.vertices.sort_unstable();
            lifted.edges.sort_unstable();
            assert_eq!(lifted, known.subgraph(), "seed {seed}");
        }

        let (n, m, ends) = (graph.len() as u32, graph.ends.len() as u32, problem.graph.ends());
        let left = graph.lift(&Subgraph { vertices: (0..n).collect(), edges: (0..m).collect() });
        peeled += problem.graph.num_vertices() - left.vertices.len();
        bypassed += left.edges.len() - m as usize;
        for (edge, &[u, v]) in (0..).zip(ends) {
            if u != v
                && !left.edges.contains(&edge)
                && [u, v].iter().all(|v| left.vertices.contains(v))
            {
                let is_twin = |&e: &u32| [[u, v], [v, u]].contains(&ends[e as usize]);
                *if left.edges.iter().any(is_twin) { &mut parallel } else { &mut detoured } += 1;
            }
        }
    }
    let counts = [peeled, bypassed, parallel, detoured];
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

fn without_limits(first_ball: usize) -> Limits {
    Limits { sources: 99, first_ball, per_source: 0, tried: 1 << 20, grown: 1 << 20, arcs: 1 << 20 }
}

#[test]
fn a_region_has_the_optimum_of_the_whole() {
    let (control, trials, mut cut) = (Control::new(None, None), Cell::new(0), [0; 2]);
    let trial = |part: &Problem| {
        trials.set(trials.get() + 1);
        tree::run(part, None, &Plan::QUICK, &control)
    };
    for seed in seeds(6000) {
        let problem = any_problem(seed, 11);
        let limits = without_limits(1 + seed as usize % 3);
        let region = Region::for_cheapest(&problem, limits, &trial, &control).unwrap();
        if region.problem.graph.num_vertices() == problem.graph.num_vertices() {
            continue;
        }
        assert_eq!(optimum(&region.problem), optimum(&problem), "seed {seed}");
        let found = tree::run(&region.problem, region.known.clone(), &Plan::QUICK, &control);
        assert_feasible(&problem, &region.lift(found.unwrap()));
        cut[usize::from(problem.quota == ratio(0))] += 1;
    }
    assert!(cut[0] > 300 && cut[1] > 300 && trials.get() > 6000, "{cut:?}");
}

/// With many terminals on a graph that is too large for brute force, their radii decide the cut.
#[test]
fn so_has_one_that_voronoi_regions_cut() {
    let (control, mut dropped) = (Control::new(None, None), 0);
    let exact = Plan::new(&options(Method::Exact), Kind::Tree).unwrap();
    let trial = |part: &Problem| tree::run(part, None, &exact, &control);
    for seed in seeds(400) {
        let (mut rng, side) = (Rng::with_seed(seed), 9u32);
        let across = (0..side * side).filter(|v| v % side > 0).map(|v| [v - 1, v]);
        let ends: Vec<_> = across.chain((side..side * side).map(|v| [v - side, v])).collect();
        let costs: Vec<i64> = ends.iter().map(|_| rng.i64(0..[3, 30][seed as usize % 2])).collect();
        let mut prizes = vec![0; 81];
        (0..rng.u8(..8)).for_each(|_| prizes[rng.usize(..81)] = rng.i64(5..60));
        let problem = Problem::new(&Graph::new(81, ends, column(&costs)).unwrap());
        let required = (0..rng.u8(..8)).map(|_| rng.u32(..81)).collect();
        let problem =
            problem.with_prizes(column(&prizes)).unwrap().with_required(required).unwrap();
        let region = Region::for_cheapest(&problem, without_limits(20), &trial, &control).unwrap();
        let [part, whole] = [&*region.problem, &problem].map(|p| trial(p).unwrap().upper_bound);
        assert_eq!(part, whole, "seed {seed}");
        dropped += 81 - region.problem.graph.num_vertices();
    }
    assert!(dropped > 4000, "{dropped}");
}

#[test]
fn the_region_of_a_rooted_tree_holds_the_shortest_tour() {
    let (control, mut cut) = (Control::new(None, None), 0);
    let trial = |part: &Problem| tree::run(part, None, &Plan::QUICK, &control);
    for seed in seeds(600) {
        let (case, k) = (Case::random(seed, 9), 2 + seed as u32 % 3);
        let problem = Problem::new(&case.graph()).with_quota(ratio(k)).unwrap();
        let problem = problem.with_required(vec![0]).unwrap();
        let Some(shortest) = super::relatives::shortest_walk(&case, k, Some(0)) else { continue };
        let region = Region::for_cheapest(&problem, without_limits(2), &trial, &control).unwrap();
        let graph = &region.problem.graph;
        let costs = (0..graph.ends().len() as u32).map(|e| graph.costs().approximate(e) as i64);
        let prizes = vec![0; graph.num_vertices()];
        let part =
            Case { ends: graph.ends().to_vec(), costs: costs.collect(), prizes, ..case.clone() };
        assert_eq!(
            super::relatives::shortest_walk(&part, k, Some(0)),
            Some(shortest),
            "seed {seed}"
        );
        let walk = region.lift(k_tsp(&region.problem, &options(Method::Auto), None).unwrap());
        assert!(walk.tour.iter().all(|v| walk.vertices.contains(v)), "seed {seed}");
        cut += usize::from(part.len() < case.len());
    }
    assert!(cut > 100);
}

#[test]
fn a_budget_buys_as_much_in_its_region() {
    let (control, mut cut) = (Control::new(None, None), [0; 2]);
    let exact = Plan::new(&options(Method::Exact), Kind::Budget).unwrap();
    for seed in seeds(3000) {
        let (mut case, mut rng) = (sparse_case(seed, 10), Rng::with_seed(seed + 1));
        case.required.truncate(1);
        case.prizes.fill(0);
        case.quota = 0;
        let problem = in_some_numbers(&case, seed);
        let trees = all_trees(&problem.graph);
        let budget = rng.choice(&trees).unwrap().1.clone();
        let fits = |(set, cost): &&(Vec<u32>, Ratio)| {
            *cost <= budget && case.required.iter().all(|root| set.contains(root))
        };
        let heaviest =
            trees.iter().filter(fits).map(|(set, _)| problem.weights.sum(set.clone())).max();
        let region = Region::for_budget(&problem, &budget, without_limits(1), &control).unwrap();
        let found = region.lift(budget::run(&region.problem, &budget, &exact, &control).unwrap());
        assert_tree(&problem.graph, &found);
        assert!(found.cost <= budget && found.upper_bound == found.weight, "seed {seed}");
        assert_eq!(Some(found.weight), heaviest, "seed {seed}");
        cut[case.required.len()] += usize::from(region.problem.graph.num_vertices() < case.len());
    }
    assert!(cut[0] > 200 && cut[1] > 200, "{cut:?}");
}
