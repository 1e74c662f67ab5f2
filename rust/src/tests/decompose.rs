//! What the search solves apart, against brute force: blocks, branches and few terminals.

use fastrand::Rng;

use super::oracle::{Case, best_in, digraph, optimum};
use super::presolve::{assert_fired, case_with_forks, keeps_a_best_tree};
use super::seeds;
use crate::ascent::subproblem::{Fixing, Subproblem};
use crate::control::{Control, Work, WorkLimit};
use crate::graph::{UnionFind, appendages};
use crate::heuristics::Context;
use crate::model::{Money, Multiplier};
use crate::objective::{MinCost, Objective};
use crate::plan::Plan;
use crate::presolve::Presolved;
use crate::search::few::Outcome;
use crate::search::{Search, blocks, few};

#[test]
fn appendages_are_cut_off_by_their_gates_and_none_is_missed() {
    for seed in seeds(2000) {
        let graph = digraph(&Case::random(seed, 12).problem());
        let (n, most) = (graph.len() as u32, 1 + seed as usize % graph.len());
        let parts_without = |gate: u32| {
            let mut parts = UnionFind::new(graph.len());
            for &[u, v] in graph.ends.iter().filter(|ends| !ends.contains(&gate)) {
                parts.union(u, v);
            }
            Vec::from_iter((0..n).map(|v| parts.find(v)))
        };
        let (whole, mut expected) = (parts_without(n), Vec::<(u32, Vec<u32>)>::new());
        let reached = Vec::from_iter((0..n).filter(|&v| whole[v as usize] == whole[0]));
        for &gate in &reached {
            let parts = parts_without(gate);
            for &v in
                reached.iter().filter(|&&v| v != gate && parts[v as usize] == v && v != parts[0])
            {
                expected.push((gate, (0..n).filter(|&u| parts[u as usize] == v).collect()));
            }
        }
        expected.retain(|(_, members)| members.len() <= most);
        let all = expected.clone();
        expected.retain(|(gate, _)| all.iter().all(|(_, outer)| !outer.contains(gate)));
        let found = appendages(&graph.adjacency, 0, most).into_iter();
        let mut found = Vec::from_iter(found.map(|part| (part.gate, part.members)));
        found.iter_mut().for_each(|(_, members)| members.sort_unstable());
        found.sort_unstable();
        expected.sort_unstable();
        assert_eq!(found, expected, "seed {seed}");
    }
}

#[test]
fn settled_blocks_keep_a_best_tree() {
    let step =
        |old: Presolved, _, control: &Control| {
            let Presolved { graph, sub, tree } = &old;
            match blocks::can_split(graph) {
                true => Ok(blocks::settle(graph, sub, tree.as_ref(), WorkLimit::NONE, control)?
                    .unwrap_or(old)),
                false => Ok(old),
            }
        };
    assert_fired(keeps_a_best_tree(step, |graph, _| [usize::from(graph.fixed_cost == 0)]));
}

/// Its model may hold more trees than the branch did, but none better than its vertices allow.
#[test]
fn a_branch_keeps_its_best_tree_in_a_model_of_its_own() {
    let (control, mut contracted) = (Control::new(None, None), 0);
    for seed in seeds(5000) {
        let (graph, mut rng) = (digraph(&case_with_forks(seed).problem()), Rng::with_seed(!seed));
        let mut sub = Subproblem::whole(&graph);
        for _ in 0..3 {
            match rng.u32(..graph.len() as u32) {
                v if sub.fixings[v] != Fixing::Free => {}
                v if rng.bool() => sub.include(v),
                v => sub.fixings[v] = Fixing::Out,
            }
        }
        let widest = best_in(&graph, &sub);
        (0..3).for_each(|_| sub.remove_arc(rng.u32(..2 * graph.ends.len() as u32)));
        let Some((root, best)) = sub.root.zip(best_in(&graph, &sub)) else { continue };
        let own = Presolved::of_node(&graph, &sub, root, &control)
            .unwrap()
            .extended_presolve(best + 1, &control)
            .unwrap();
        let found = best_in(&own.graph, &own.sub);
        assert!(widest <= found && found <= Some(best), "seed {seed}");
        contracted += usize::from(own.graph.fixed_cost > 0);
    }
    assert_fired([contracted]);
}

#[test]
fn the_dp_on_few_terminals_finds_the_best_tree_below_any_cutoff() {
    let (control, mut solved) = (Control::new(None, None), 0);
    for seed in seeds(4000) {
        let mut rng = Rng::with_seed(!seed);
        let mut case = if rng.bool() { case_with_forks(seed) } else { Case::random(seed, 11) };
        case.required = (0..rng.u8(2..9)).map(|_| rng.u32(..case.len() as u32)).collect();
        case.quota = 0;
        for (v, prize) in (0..).zip(&mut case.prizes) {
            *prize *= i64::from(case.required.contains(&v));
        }
        let graph = digraph(&case.problem());
        let best = best_in(&graph, &Subproblem::whole(&graph));
        let Some(best) = best.filter(|_| few::suits(&graph)) else { continue };
        let solve = |cutoff| few::solve(&graph, cutoff, WorkLimit::NONE, &control).unwrap();
        assert!(matches!(solve(best), Outcome::Nothing), "seed {seed}");
        for cutoff in [best + 1, Money::MAX] {
            let Outcome::Best(vertices, value) = solve(cutoff) else { panic!("seed {seed}") };
            let context =
                Context { model: &graph, control: &control, aim: 0, multiplier: Multiplier::ZERO };
            let tree = context.best_on(&vertices).unwrap().unwrap();
            assert_eq!((value, graph.objective(&tree)), (best, best), "seed {seed}");
        }
        solved += 1;
    }
    assert!(solved > 2000, "{solved}");
}

/// The linear relaxation asks for restarts whenever it stalls, and those bring bounds too.
#[test]
fn no_bound_on_the_model_of_a_branch_is_taken_for_one_on_the_problem() {
    let (control, mut dearer) = (Control::new(None, None), 0);
    for seed in seeds(1500) {
        let problem = case_with_forks(seed).problem();
        let Some(optimum) = optimum(&problem) else { continue };
        let mut objective = MinCost::new(&problem, &Plan::AUTO, &control);
        let model = objective.model();
        let mut search =
            Search::new(&mut objective, model, Multiplier::ZERO, &Plan::AUTO, &control);
        let (mut sub, v) = (Subproblem::whole(&search.graph), (seed % 8) as u32);
        let best = best_in(&search.graph, &sub);
        sub.include(v);
        dearer += usize::from(best_in(&search.graph, &sub) > best);
        let own = Presolved::of_node(&search.graph, &sub, v, &control).unwrap();
        search.visit(Some(&own.graph.into()));
        search.prepare(&own.sub).unwrap();
        search.ascend(&own.sub, Multiplier::ZERO, Work::UNLIMITED).unwrap();
        search.follow_duals(&own.sub, 0.0).unwrap();
        for _ in 0..4 {
            search.restart(Work(3000)).unwrap();
        }
        assert!(objective.dual_bound() <= optimum, "seed {seed}");
    }
    assert_fired([dearer]);
}
