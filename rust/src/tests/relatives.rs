//! Size limits, budgets and tours, against brute force.

use fastrand::Rng;

use super::oracle::{Case, all_trees, assert_feasible, assert_tree, column, optimum, options};
use super::seeds;
use crate::graph::Tree;
use crate::number::ratio;
use crate::solvers::budget::factor::thirds;
use crate::{Error, Method, Problem, Status, budget_tree, k_tsp, solve};

#[test]
fn size_limits_keep_a_valid_bound_and_exact_is_optimal() {
    let mut refused = 0;
    for seed in seeds(4000) {
        let (mut case, mut rng) = (Case::random(seed, 10), Rng::with_seed(!seed));
        case.weights.fill(1);
        case.prizes.iter_mut().for_each(|prize| *prize *= rng.i64(1..5));
        let limit = rng.usize(1..=case.len());
        case.quota = if rng.bool() { 0 } else { rng.i64(1..=limit as i64 + 1) };
        let problem = if seed % 10 == 0 { case.widened(90) } else { case.problem() };
        let problem = problem.with_max_vertices(limit).unwrap();
        for method in [Method::Fast, Method::Auto, Method::Exact] {
            match (solve(&problem, &options(method), None), optimum(&problem)) {
                (Ok(tree), Some(optimum)) => {
                    assert_feasible(&problem, &tree);
                    assert!(tree.lower_bound <= optimum, "seed {seed}");
                    assert!(
                        method == Method::Fast
                            || (tree.status, &tree.upper_bound) == (Status::Optimal, &optimum),
                        "seed {seed}"
                    );
                }
                (Err(Error::SizeLimit { proven: false }), _) if method == Method::Fast => {}
                (Err(Error::SizeLimit { proven: true }), None) => refused += 1,
                (Err(Error::QuotaOutOfReach(_) | Error::Separated(..)), None) => {}
                (answer, _) => panic!("seed {seed}, {method:?}: {answer:?}"),
            }
        }
    }
    assert!(refused > 100);
}

#[test]
fn budget_trees_fit_and_are_within_3_without_a_root() {
    for seed in seeds(2500) {
        let (mut case, mut rng) = (Case::random(seed, 10), Rng::with_seed(!seed));
        case.required.truncate(1);
        case.weights
            .iter_mut()
            .filter(|_| seed % 4 == 0)
            .for_each(|weight| *weight *= rng.i64(1..1 << 40));
        let problem = Problem::new(&case.graph()).with_weights(column(&case.weights)).unwrap();
        let problem = problem.with_required(case.required.clone()).unwrap();
        let trees = all_trees(&problem.graph);
        let budget = (&rng.choice(&trees).unwrap().1 - ratio(rng.u8(..2))).max(ratio(0));
        let fitting = trees
            .iter()
            .filter(|(set, cost)| *cost <= budget && case.required.iter().all(|v| set.contains(v)));
        let heaviest =
            fitting.map(|(set, _)| problem.weights.sum(set.iter().copied())).max().unwrap();
        for method in [Method::Fast, Method::Auto, Method::Exact] {
            let tree = budget_tree(&problem, &budget, &options(method), None).unwrap();
            assert_tree(&problem.graph, &tree);
            assert!(
                tree.cost <= budget && case.required.iter().all(|v| tree.vertices.contains(v)),
                "seed {seed}"
            );
            assert_eq!(tree.lower_bound, problem.weights.sum(tree.vertices.iter().copied()));
            assert!(tree.upper_bound >= heaviest, "seed {seed}");
            assert!(
                !case.required.is_empty() || &tree.weight * ratio(3) >= tree.upper_bound,
                "seed {seed}"
            );
            assert!(
                method != Method::Exact
                    || (tree.status, &tree.weight) == (Status::Optimal, &heaviest),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn three_subtrees_of_half_the_cost_cover_a_tree() {
    for seed in seeds(2000) {
        let case = Case::random(seed, 30);
        let problem = Problem::new(&case.graph()).with_quota(ratio(case.len())).unwrap();
        let Ok(whole) = solve(&problem, &options(Method::Fast), None) else { continue };
        let half = (&whole.cost / ratio(2)).ceil();
        let pieces =
            thirds(&problem, &Tree { vertices: whole.vertices.clone(), edges: whole.edges }, &half);
        assert!(
            pieces.len() <= 3 && pieces.iter().all(|piece| problem.cost(piece) <= half),
            "seed {seed}"
        );
        assert!(
            whole.vertices.iter().all(|v| pieces.iter().any(|piece| piece.vertices.contains(v))),
            "seed {seed}"
        );
    }
}

/// Held and Karp's DP on shortest-path distances.
pub fn shortest_walk(case: &Case, k: u32, root: Option<u32>) -> Option<i64> {
    const FAR: i64 = 1 << 40;
    let n = case.len();
    let mut distance: Vec<Vec<i64>> =
        (0..n).map(|u| (0..n).map(|v| if u == v { 0 } else { FAR }).collect()).collect();
    for _ in 0..n {
        for (ends, cost) in case.ends.iter().zip(&case.costs) {
            let [u, v] = ends.map(|v| v as usize);
            for row in &mut distance {
                (row[u], row[v]) = (row[u].min(row[v] + cost), row[v].min(row[u] + cost));
            }
        }
    }
    let (mut best, mut paths) = (FAR, vec![vec![FAR; n]; 1 << n]);
    for set in 1usize..1 << n {
        let first = set.trailing_zeros() as usize;
        for last in (0..n).filter(|v| set >> v & 1 == 1) {
            let before =
                (0..n).map(|v| paths[set ^ 1 << last][v] + distance[v][last]).min().unwrap();
            paths[set][last] = if set == 1 << last {
                0
            } else if last == first {
                FAR
            } else {
                before.min(FAR)
            };
            if set.count_ones() == k && root.is_none_or(|root| set >> root & 1 == 1) {
                best = best.min(paths[set][last] + distance[last][first]);
            }
        }
    }
    (best < FAR).then_some(best)
}

#[test]
fn tours_are_closed_walks_within_twice_a_valid_bound() {
    let (mut optimal, mut solved) = (0, 0);
    for seed in seeds(1200) {
        let (case, mut rng) =
            (Case::random(seed, if seed % 6 == 0 { 40 } else { 9 }), Rng::with_seed(!seed));
        let (k, root) = (rng.u32(1..=case.len() as u32), case.required.first().copied());
        let problem = Problem::new(&case.graph())
            .with_quota(ratio(k))
            .unwrap()
            .with_required(Vec::from_iter(root))
            .unwrap();
        let optimum = (case.len() <= 10).then(|| shortest_walk(&case, k, root));
        for method in [Method::Auto, Method::Fast, Method::PrimalDual] {
            let answer = k_tsp(&problem, &options(method), None);
            assert!(
                optimum.is_none_or(|optimum| optimum.is_some() == answer.is_ok()),
                "seed {seed}"
            );
            let walk = match answer {
                Err(Error::QuotaOutOfReach(_)) => continue,
                answer => answer.unwrap_or_else(|error| panic!("seed {seed}: {error}")),
            };
            let pair = |u: u32, v: u32| [u.min(v), u.max(v)];
            let mut steps: Vec<_> =
                walk.tour.windows(2).map(|step| pair(step[0], step[1])).collect();
            let mut edges: Vec<_> = walk
                .edges
                .iter()
                .map(|&e| pair(case.ends[e as usize][0], case.ends[e as usize][1]))
                .collect();
            steps.sort_unstable();
            edges.sort_unstable();
            assert_eq!(steps, edges, "seed {seed}");
            assert!(
                walk.tour.first() == walk.tour.last()
                    && root.is_none_or(|root| walk.tour[0] == root),
                "seed {seed}"
            );
            assert!(
                walk.vertices.len() >= k as usize && walk.cost <= &walk.lower_bound * ratio(2),
                "seed {seed}"
            );
            if let Some(Some(optimum)) = optimum {
                assert!(walk.lower_bound <= ratio(optimum), "seed {seed}");
                solved += usize::from(method == Method::Auto);
                optimal += usize::from(method == Method::Auto && walk.cost == ratio(optimum));
            }
        }
    }
    assert!(100 * optimal >= 90 * solved, "{optimal} of {solved} tours are optimal");
}
