//! Each reduction against brute force: with ties, floats and huge integers.

use fastrand::Rng;

use super::oracle::{Case, all_trees, optimum};
use super::seeds;
use crate::ascent::subproblem::Subproblem;
use crate::control::Control;
use crate::graph::{Subgraph, Tree, flagged};
use crate::model::{Digraph, Model, Units};
use crate::plan::Plan;
use crate::reduce::shrink;
use crate::solvers::tree;
use crate::{Column, Graph, Problem, Ratio};

/// Few vertices of value among chains, dead ends and parallel edges.
pub fn sparse_case(seed: u64, most_vertices: u32) -> Case {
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
pub fn in_some_numbers(case: &Case, seed: u64) -> Problem {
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
pub fn any_problem(seed: u64, most_vertices: u32) -> Problem {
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
