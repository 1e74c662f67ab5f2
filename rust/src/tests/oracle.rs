//! Small random problems, full of ties and zeros, and their optima by brute force.

use fastrand::Rng;
use num_bigint::BigInt;

use crate::ascent::subproblem::{Fixing, Subproblem};
use crate::graph::UnionFind;
use crate::model::{Digraph, Model, Units, Weight, arc_id};
use crate::number::ratio;
use crate::{Column, Graph, Method, Options, Problem, Ratio, Solution};

#[derive(Debug, Clone)]
pub struct Case {
    pub ends: Vec<[u32; 2]>,
    pub costs: Vec<i64>,
    pub prizes: Vec<i64>,
    pub weights: Vec<i64>,
    pub quota: i64,
    pub required: Vec<u32>,
}

pub fn options(method: Method) -> Options {
    Options { method, ..Options::default() }
}

pub fn column(values: &[i64]) -> Column {
    Column::from_integers(values.to_vec()).unwrap()
}

impl Case {
    pub fn random(seed: u64, most_vertices: u32) -> Self {
        let mut rng = Rng::with_seed(seed);
        if seed % 8 == 7 {
            return Self::two_chains(&mut rng, most_vertices);
        }
        let n = rng.u32(1..=most_vertices);
        let palettes: [Vec<i64>; 6] = [
            vec![1],
            vec![0, 1],
            vec![1, 2, 3],
            vec![0, 1, 2, 4, 8, 30],
            (0..20).collect(),
            (0..1000).collect(),
        ];
        let palette = rng.choice(palettes).unwrap();
        let mut ends = Vec::new();
        let broken = rng.u8(..6) == 0;
        for v in 1..n {
            let reach = rng.choice([1, 2, n]).unwrap();
            if !broken || rng.u8(..3) > 0 {
                ends.push([rng.u32(v.saturating_sub(reach)..v), v]);
            }
        }
        let extra = rng.u32(0..=if broken { 2 } else { 2 * n });
        ends.extend((0..extra).map(|_| [rng.u32(..n), rng.u32(..n)]));
        rng.shuffle(&mut ends);
        let weights = rng.choice([&[1][..], &[1], &[0, 1], &[0, 0, 1, 2, 7]]).unwrap();
        let mixed =
            [&[0, 0, 0][..], &palette[..palette.len().min(6)], &palette[palette.len() - 1..]]
                .concat();
        let prizes = rng.choice([&[0][..], &[0], &[0, 0, 1], &mixed]).unwrap();
        let mut draw = |from: &[i64], count: usize| -> Vec<i64> {
            (0..count).map(|_| *rng.choice(from).unwrap()).collect()
        };
        let (costs, prizes) = (draw(&palette, ends.len()), draw(prizes, n as usize));
        let weights = draw(weights, n as usize);
        let quota = if rng.u8(..5) == 0 { 0 } else { rng.i64(0..=weights.iter().sum()) };
        let required =
            (0..rng.choice([0, 0, 0, 1, 1, 2, 4]).unwrap()).map(|_| rng.u32(..n)).collect();
        Self { ends, costs, prizes, weights, quota, required }
    }

    /// A free cluster that is just too small, beside an even chain. One round tends to take the
    /// chain, and leave the better tree to the recursion.
    fn two_chains(rng: &mut Rng, most_vertices: u32) -> Self {
        let k = rng.u32(4..=most_vertices.div_ceil(2).max(4)) as usize;
        let step = rng.i64(1..8);
        let mut costs = vec![0; k - 2];
        costs.extend([step + rng.i64(0..=step), rng.choice([step, 1000]).unwrap()]);
        costs.extend((1..k).map(|_| step + i64::from(rng.u8(..8) == 0)));
        let n = costs.len() + 1;
        let prizes = (0..n).map(|_| i64::from(rng.u8(..12) == 0)).collect();
        let ends = (1..n as u32).map(|v| [v - 1, v]).collect();
        Self { ends, costs, prizes, weights: vec![1; n], quota: k as i64, required: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.prizes.len()
    }

    pub fn graph(&self) -> Graph {
        Graph::new(self.len(), self.ends.clone(), column(&self.costs)).unwrap()
    }

    pub fn problem(&self) -> Problem {
        self.problem_with(column(&self.costs), column(&self.prizes))
    }

    /// Costs and prizes times 2^`bits`, plus noise below 4, so that no common factor remains.
    pub fn widened(&self, bits: u32) -> Problem {
        let widen = |values: &[i64]| {
            let numerators =
                values.iter().zip(0..).map(|(&x, i)| (BigInt::from(x) << bits) + i % 4);
            Column::from_fractions(numerators.collect(), 1.into()).unwrap()
        };
        self.problem_with(widen(&self.costs), widen(&self.prizes))
    }

    pub fn problem_with(&self, costs: Column, prizes: Column) -> Problem {
        let graph = Graph::new(self.len(), self.ends.clone(), costs).unwrap();
        let problem = Problem::new(&graph).with_prizes(prizes).unwrap();
        let problem = problem.with_weights(column(&self.weights)).unwrap();
        problem.with_quota(ratio(self.quota)).unwrap().with_required(self.required.clone()).unwrap()
    }
}

/// Every connected vertex set, as a list, with the cost of its cheapest spanning tree.
pub fn all_trees(graph: &Graph) -> Vec<(Vec<u32>, Ratio)> {
    let n = graph.num_vertices();
    let mut order: Vec<u32> = (0..graph.ends().len() as u32).collect();
    order.sort_by(|&a, &b| graph.costs().compare(a, b));
    let span = |mask: u32| {
        let mut parts = UnionFind::new(n);
        let joins = |&&edge: &&u32| {
            let [u, v] = graph.ends()[edge as usize];
            mask >> u & mask >> v & 1 == 1 && parts.union(u, v)
        };
        let edges: Vec<u32> = order.iter().filter(joins).copied().collect();
        let vertices = || (0..n as u32).filter(|v| mask >> v & 1 == 1).collect();
        (edges.len() as u32 + 1 == mask.count_ones())
            .then(|| (vertices(), graph.costs().sum(edges)))
    };
    (1..1 << n).filter_map(span).collect()
}

fn admits(problem: &Problem, vertices: &[u32]) -> bool {
    problem.required.iter().all(|v| vertices.contains(v))
        && problem.max_vertices.is_none_or(|limit| vertices.len() <= limit)
        && problem.weights.sum(vertices.iter().copied()) >= problem.quota
}

fn penalty(problem: &Problem, vertices: &[u32]) -> Ratio {
    problem.prizes.sum((0..problem.graph.num_vertices() as u32).filter(|v| !vertices.contains(v)))
}

pub fn optimum(problem: &Problem) -> Option<Ratio> {
    let feasible = all_trees(&problem.graph).into_iter().filter(|(set, _)| admits(problem, set));
    feasible.map(|(vertices, cost)| cost + penalty(problem, &vertices)).min()
}

pub fn digraph(problem: &Problem) -> Digraph {
    Digraph::new(Model::new(problem, &Units::new(problem, &problem.grain(), None)))
}

/// The best tree of a subproblem, on the arcs that it has left, by a DP over vertex sets.
pub fn best_in(model: &Digraph, sub: &Subproblem) -> Option<i64> {
    let n = model.len() as u32;
    let mut cheapest = vec![None::<i64>; 1 << n];
    for root in (0..n).filter(|&v| sub.root.is_none_or(|root| root == v)) {
        cheapest[1 << root] = Some(model.entry(root));
    }
    let mut best = None;
    for set in 1..1usize << n {
        let Some(cost) = cheapest[set] else { continue };
        let has = |v: u32| set >> v & 1 == 1;
        for tail in (0..n).filter(|&v| has(v) && (!model.is_leaf(v) || sub.root == Some(v))) {
            for arc in model
                .adjacency
                .of(tail)
                .iter()
                .filter(|arc| !has(arc.head) && sub.has_arc(arc_id(tail, arc)))
            {
                let larger = &mut cheapest[set | 1 << arc.head];
                *larger = Some(
                    larger
                        .unwrap_or(i64::MAX)
                        .min(cost + model.arc_costs[arc_id(tail, arc) as usize]),
                );
            }
        }
        let sum =
            |values: &[i64]| (0..n).filter(|&v| has(v)).map(|v| values[v as usize]).sum::<i64>();
        let obeys = (0..n)
            .all(|v| sub.fixings[v as usize] != if has(v) { Fixing::Out } else { Fixing::In });
        let fits = (model.quota..=model.max_vertices.unwrap_or(Weight::MAX))
            .contains(&(0..n).filter(|&v| has(v)).map(|v| model.weights[v]).sum());
        if obeys && fits && sub.groups.iter().all(|group| group.iter().any(|&v| has(v))) {
            best = Some(
                best.unwrap_or(i64::MAX)
                    .min(cost + model.fixed_cost + model.total_prize - sum(&model.prizes)),
            );
        }
    }
    best
}

pub fn assert_tree(graph: &Graph, solution: &Solution) {
    let mut parts = UnionFind::new(graph.num_vertices());
    for &edge in &solution.edges {
        let [u, v] = graph.ends()[edge as usize];
        assert!(
            solution.vertices.contains(&u) && solution.vertices.contains(&v) && parts.union(u, v)
        );
    }
    assert!(solution.vertices.is_sorted_by(|a, b| a < b));
    assert_eq!(solution.edges.len() + 1, solution.vertices.len());
    assert_eq!(solution.cost, graph.costs().sum(solution.edges.iter().copied()));
}

pub fn assert_feasible(problem: &Problem, solution: &Solution) {
    assert_tree(&problem.graph, solution);
    assert!(admits(problem, &solution.vertices));
    assert_eq!(solution.penalty, penalty(problem, &solution.vertices));
    assert_eq!(solution.upper_bound, &solution.cost + &solution.penalty);
}
