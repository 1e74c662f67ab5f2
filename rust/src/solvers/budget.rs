//! The heaviest tree within a budget, by a search on the quota.
//!
//! A quota whose lower bound exceeds the budget bounds the weight from above. Any other has a tree
//! of at most twice the budget, and without a root a third of that tree fits (Garg).

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{decide, start};
use crate::control::{Control, Observer};
use crate::error::{Error, Result, ensure};
use crate::graph::{NONE, RootedForest, Tree};
use crate::heuristics::greedy::{Allowance, greedy};
use crate::judge::cheapest::{meeting, stats, status};
use crate::model::Model;
use crate::number::{
    Column, Ratio, STEP_BITS, Steps, approximate, floor_units, multiple, ratio, shifted, sum,
    whole_budget,
};
use crate::problem::{Method, Options, Problem};
use crate::solution::Solution;

/// `Auto` makes at most this many probes past those of `Fast`, each with this share of its work.
const AUTO_PROBES: usize = 16;
const AUTO_SHARE: u64 = 4;

/// All weights count grains.
struct Search<'a> {
    problem: &'a Problem,
    budget: &'a Ratio,
    options: &'a Options,
    control: &'a Control<'a>,
    grain: Ratio,
    /// The most that a weight of one is worth on the caller's numbers.
    unit: Ratio,
    best: Tree,
    weight: BigInt,
    /// No tree within the budget weighs more.
    upper: BigInt,
}

/// Finds the heaviest tree that costs at most `budget`. The problem may have weights and one
/// required vertex, the root. Without a root, the weight is within a proven factor of 3.
pub fn budget_tree(
    problem: &Problem,
    budget: &Ratio,
    options: &Options,
    observer: Option<Observer>,
) -> Result<Solution> {
    let control = &start(&problem.graph, options, observer)?;
    ensure!(!budget.is_negative(), "the budget {budget} is negative");
    ensure!(
        problem.is_plain() && problem.quota.is_zero(),
        "a budget goes with weights and a root only"
    );
    ensure!(
        matches!(options.method, Method::Auto | Method::Fast | Method::Exact),
        "a budget tree has no such method"
    );
    // The search runs on integers wherever the floats are decimals.
    let mut whole = problem.clone();
    let mut limit = budget.clone();
    if let Some((costs, budget)) = whole_budget(problem.graph.costs(), budget) {
        (whole.graph, limit) = (problem.graph.with_costs(costs)?, budget);
    }
    let mut unit = ratio(1);
    if let Some(Steps { counts, step }) = problem.weights.floats().and_then(Steps::of) {
        (whole.weights, unit) =
            (Column::from_integers(counts)?, sum(&step, &shifted(&step, -STEP_BITS)));
    }
    let mut search = Search::new(&whole, &limit, unit, options, control)?;
    search.start_greedily()?;
    search.bracket()?;
    if options.method != Method::Fast {
        control.optional(|| search.tighten())?;
    }

    let upper_bound = search.in_weight(&search.upper).min(problem.weights.total().clone());
    let Search { mut best, weight, upper, .. } = search;
    best.vertices.sort_unstable();
    best.edges.sort_unstable();
    Ok(Solution {
        cost: problem.cost(&best),
        penalty: Ratio::zero(),
        weight: problem.weight(&best),
        lower_bound: problem.weight(&best),
        upper_bound,
        status: status(&weight, &upper, problem.weights.is_float(), control),
        stats: stats(control, None),
        vertices: best.vertices,
        edges: best.edges,
        tour: Vec::new(),
        connected: Vec::new(),
        certificate: None,
    })
}

/// A quota above `low` and at most `high`: midway, or midway in digits if they are far apart.
fn between(low: &BigInt, high: &BigInt) -> BigInt {
    let middle =
        if *high > low * 4u8 { ((low + 1u8) * high).sqrt() } else { (low + high + 1u8) / 2u8 };
    middle.clamp(low + 1u8, high.clone())
}

/// Whether `high` is above `low` by more than the share 2^−bits.
fn is_apart(low: &BigInt, high: &BigInt, bits: u32) -> bool {
    high - low > low >> bits
}

impl<'a> Search<'a> {
    fn new(
        problem: &'a Problem,
        budget: &'a Ratio,
        unit: Ratio,
        options: &'a Options,
        control: &'a Control<'a>,
    ) -> Result<Self> {
        let heaviest =
            (0..problem.graph.num_vertices() as u32).max_by(|&a, &b| problem.weights.compare(a, b));
        let first = problem.required.first().copied().or(heaviest);
        let best = Tree::single(first.ok_or(Error::QuotaOutOfReach(Ratio::zero()))?);
        let grain = problem.weight_grain();
        let weight = floor_units(&problem.weight(&best), &grain);
        let upper = floor_units(&problem.most_weight(), &grain);
        Ok(Self { problem, budget, options, control, grain, unit, best, weight, upper })
    }

    fn in_weight(&self, grains: &BigInt) -> Ratio {
        multiple(grains, &self.grain) * &self.unit
    }

    fn start_greedily(&mut self) -> Result<()> {
        let all = Problem { quota: multiple(&self.upper, &self.grain), ..self.problem.clone() };
        let (model, units) = Model::new(&all, Some(&sum(&(self.budget * ratio(2)), &all.grain())));
        let cost = floor_units(self.budget, &units.money).to_i64().unwrap_or(i64::MAX);
        let (left, excess) =
            (Allowance { cost, vertices: usize::MAX }, 2 * i64::from(!units.exact));
        let tree = greedy(&model, self.best.clone(), &model.weights, left, excess, self.control)?;
        self.offer(tree);
        Ok(())
    }

    fn offer(&mut self, tree: Tree) {
        let weight = floor_units(&self.problem.weight(&tree), &self.grain);
        if weight > self.weight && self.problem.cost(&tree) <= *self.budget {
            (self.best, self.weight) = (tree, weight);
        }
        let report = |grains: &BigInt| approximate(&self.in_weight(grains));
        self.control.report(report(&self.weight), report(&self.upper));
    }

    fn is_done(&self) -> bool {
        let gap = Ratio::from_float(self.options.gap).unwrap_or_default();
        let enough = &self.upper - &self.upper * gap.numer() / gap.denom();
        self.control.expired()
            || self.weight >= enough.min(meeting(&self.upper, self.problem.weights.is_float()))
    }

    /// Quick probes: first for the heaviest tree, then for the least quota that is ruled out.
    fn bracket(&mut self) -> Result<()> {
        let (mut hopeful, mut quota) = (self.upper.clone(), self.upper.clone());
        // The greatest quota that a probe could not rule out.
        let mut low = self.weight.clone();
        let is_large = self.problem.graph.ends().len() > 200_000;
        let bits = if is_large { 4 } else { 7 };
        let control = self.control;
        let mut probe = |search: &mut Self, quota: &BigInt| -> Result<BigInt> {
            search.probe(quota, Method::Fast)?;
            let open = if *quota <= search.upper { quota } else { &search.weight };
            low = open.max(&search.weight).max(&low).clone();
            Ok(low.clone())
        };
        let mut low = self.weight.clone();
        control.optional(|| {
            while is_apart(&self.weight, &hopeful, bits) && !self.is_done() {
                low = probe(self, &quota)?;
                if self.weight < quota {
                    hopeful = &quota - 1u8;
                }
                quota = between(&self.weight, &hopeful.clone().max(&self.weight + 1u8));
            }
            while is_apart(&low, &self.upper, bits - 2) && !self.is_done() {
                low = probe(self, &between(&low, &self.upper))?;
            }
            Ok(())
        })?;
        while low < self.upper
            && self.problem.required.is_empty()
            && &self.weight * 3u8 < self.upper
        {
            low = probe(self, &between(&low, &self.upper))?;
        }
        Ok(())
    }

    /// Thorough probes. Every other one asks for just more than the best, which ends the search
    /// if that is ruled out.
    fn tighten(&mut self) -> Result<()> {
        let most = if self.options.method == Method::Auto { AUTO_PROBES } else { usize::MAX };
        let until = if self.options.method == Method::Auto {
            self.control.work() + 1_000_000_000
        } else {
            u64::MAX
        };
        let mut undecided = BigInt::zero();
        for round in 0..most {
            let low = undecided.clone().max(self.weight.clone());
            if self.is_done() || low >= self.upper || self.control.is_past(until) {
                break;
            }
            let step = if self.problem.weights.is_float() { &low >> 33 } else { BigInt::zero() };
            let is_narrow = round % 2 == 0 && undecided <= self.weight;
            let quota = if is_narrow {
                (&low + step + BigInt::one()).min(self.upper.clone())
            } else {
                between(&low, &self.upper)
            };
            self.probe(&quota, self.options.method)?;
            if self.weight < quota && quota <= self.upper {
                undecided = quota;
            }
        }
        Ok(())
    }

    fn probe(&mut self, quota: &BigInt, method: Method) -> Result<()> {
        let problem = Problem { quota: multiple(quota, &self.grain), ..self.problem.clone() };
        let options = Options { method, seed: self.options.seed, ..Options::default() };
        let found = self
            .control
            .nested(|| decide(&problem, self.budget, &options, AUTO_SHARE, self.control))?;
        if found.lower_bound > *self.budget {
            self.upper = (quota - 1u8).min(self.upper.clone());
        }
        let tree = Tree { vertices: found.vertices, edges: found.edges };
        let trees = match found.cost <= *self.budget {
            true => vec![tree],
            false if problem.required.is_empty() && found.lower_bound <= *self.budget => {
                thirds(&problem, &tree, self.budget)
            }
            false => Vec::new(),
        };
        trees.into_iter().for_each(|tree| self.offer(tree));
        Ok(())
    }
}

/// Subtrees within the budget that cover a tree: at most three, if it costs at most twice that.
pub fn thirds(problem: &Problem, tree: &Tree, budget: &Ratio) -> Vec<Tree> {
    let (n, ends, grain) = (problem.graph.num_vertices(), problem.graph.ends(), problem.grain());
    let orient = |root: u32| {
        RootedForest::new(n, tree.edges.iter().map(|&e| (e, ends[e as usize])), &[root])
    };
    let (budget, cost) = (floor_units(budget, &grain), |edge: u32| {
        floor_units(&problem.graph.costs().get(edge), &grain)
    });
    // The cost of all that hangs below each vertex.
    let hanging = |forest: &RootedForest| {
        let mut below = vec![BigInt::zero(); n];
        for link in forest.links.iter().filter(|link| link.parent != NONE) {
            below[link.parent as usize] =
                &below[link.parent as usize] + &below[link.vertex as usize] + cost(link.edge);
        }
        below
    };
    // The lowest vertex with more than the budget below it leaves less than that above.
    let forest = orient(tree.vertices[0]);
    let below = hanging(&forest);
    let centre = forest.links.iter().map(|link| link.vertex).find(|&v| below[v as usize] > budget);
    let centre = centre.unwrap_or(tree.vertices[0]);
    let forest = orient(centre);
    let below = hanging(&forest);
    let branches = forest.links.iter().filter(|link| link.parent == centre);
    let mut branches: Vec<_> = branches
        .map(|link| (&below[link.vertex as usize] + cost(link.edge), link.vertex))
        .collect();
    branches.sort_unstable_by(|a, b| b.cmp(a));

    // In first-fit packing any two bins together exceed the budget, so three suffice.
    let (mut trees, mut loads, mut bin_of) = (Vec::new(), Vec::<BigInt>::new(), vec![NONE; n]);
    for (cost, top) in branches {
        if cost > budget {
            trees.push(forest.subtree(top, |_| true));
            continue;
        }
        let bin = loads.iter().position(|load| load + &cost <= budget).unwrap_or(loads.len());
        loads.resize(loads.len().max(bin + 1), BigInt::zero());
        loads[bin] += cost;
        bin_of[top as usize] = bin as u32;
    }
    let packed = |bin| {
        forest.subtree(centre, |link| link.parent != centre || bin_of[link.vertex as usize] == bin)
    };
    trees.extend((0..loads.len().max(1) as u32).map(packed));
    trees
}
