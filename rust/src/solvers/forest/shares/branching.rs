//! Forests as branch-and-bound sees them. Each is lifted to the network, and judged there.

use std::collections::HashMap;

use fastrand::Rng;
use num_bigint::BigInt;

use super::bound::fix;
use super::climb::Climb;
use super::node::Node;
use super::ranked::Ranked;
use super::split::{most_fractional, split};
use crate::ascent::subproblem::Fixing;
use crate::control::WorkLimit;
use crate::error::Result;
use crate::model::Money;
use crate::number::Ratio;
use crate::plan::{Depth, Plan};
use crate::problem::Problem;
use crate::search::frontier::Branching;
use crate::solvers::forest::layout::{tidy, useful};
use crate::solvers::forest::network::Network;
use crate::solvers::forest::routing::Router;
use crate::solvers::tree::solve_locally;

/// A node starts with a stride between these two, in typical shares, as its parent ended with fine steps.
const STRIDES: (f64, f64) = (0.1, 2.0);
/// The bound of a node has stalled once a window of steps closes less than this fraction of its gap.
const STALL: f64 = 0.1;
/// The steps between two forests from the LP values, and between two reduced-cost fixings. Each of
/// those costs about a step or two.
const STEPS_PER_FOREST: usize = 15;
const STEPS_PER_FIXING: usize = 10;
/// The fraction of the remaining work that a Steiner tree at a leaf node may take.
const LEAF_WORK_FRACTION: f64 = 0.5;

pub struct ShareSearch<'a, 'n> {
    pub network: &'a mut Network<'n>,
    ranked: &'a Ranked,
    plan: &'a Plan,
    pub work_limit: WorkLimit,
    rng: Rng,
    router: Router,
    /// The least bound that leaves no answer of interest.
    cutoff: Money,
    /// In grains: the least bound of the branches that were left to the tree solver.
    least_at_leaves: Option<BigInt>,
    /// The edges and the bound of Steiner trees, by their terminals.
    trees: HashMap<Vec<u32>, (Vec<u32>, Ratio)>,
}

impl<'a, 'n> ShareSearch<'a, 'n> {
    pub fn new(
        network: &'a mut Network<'n>,
        ranked: &'a Ranked,
        plan: &'a Plan,
        work_limit: WorkLimit,
    ) -> Self {
        Self {
            router: Router::new(network),
            cutoff: network.cutoff(&ranked.units),
            network,
            ranked,
            plan,
            work_limit,
            rng: Rng::with_seed(plan.seed),
            least_at_leaves: None,
            trees: HashMap::new(),
        }
    }

    /// Records the least bound of the open branches, or that there is none.
    pub fn conclude(&mut self, least: Option<Money>) {
        let least = least.map(|bound| self.network.in_grains(bound, &self.ranked.units));
        let bounds = &mut self.network.bounds;
        let open = [least, self.least_at_leaves.clone(), bounds.sufficient()];
        bounds.tighten_dual(open.into_iter().flatten().min().unwrap_or_default());
    }

    /// Follows the best forest of the network.
    pub fn lower_cutoff(&mut self) {
        self.cutoff = self.network.cutoff(&self.ranked.units);
    }

    /// Takes each leader's last tree with the chance that the relaxation gives it, and completes them.
    fn round(&mut self, node: &Node) -> Result<()> {
        let taken = node.leaders.iter().filter(|leader| leader.presence() > self.rng.f64());
        let bought = self.ranked.lift(taken.flat_map(|leader| leader.tree.clone()).collect());
        let mut edges = Vec::new();
        self.router.lengths.clone_from(&self.network.model.costs);
        self.router.buy(bought, &mut edges);
        self.router.complete(self.network, &mut edges)?;
        self.network.offer(tidy(self.network, &edges)?);
        self.lower_cutoff();
        Ok(())
    }

    /// With every pair decided and placed, what is left is a Steiner tree for each leader. Those
    /// are found on the caller's own numbers, so rounding cannot keep a branch open.
    fn solve_trees(&mut self, node: &Node) -> Result<()> {
        let (pairs, network) = (&self.ranked.pairs, &mut *self.network);
        let claimed =
            || pairs.iter().zip(&node.fixings).filter(|(_, fixing)| **fixing == Fixing::In);
        let mut is_claimed = vec![false; network.demands.len()];
        claimed().for_each(|(pair, _)| is_claimed[pair.demand as usize] = true);
        if network.profit(&is_claimed) < network.quota {
            return Ok(());
        }
        let (control, mut edges, mut bound) =
            (network.control, Vec::new(), network.penalty(&is_claimed));
        for leader in &node.leaders {
            debug_assert!(leader.is_sure, "else its own pair would be in doubt");
            let own = claimed().filter(|(pair, _)| leader.holds(pair));
            let mut terminals: Vec<u32> =
                own.flat_map(|(pair, _)| network.demands[pair.demand].ends).collect();
            terminals.sort_unstable();
            terminals.dedup();
            if !self.trees.contains_key(&terminals) {
                let problem =
                    Problem::new(&network.problem.graph).with_required(terminals.clone())?;
                let depth = match self.plan.depth {
                    Depth::Exhaustive => Depth::Exhaustive,
                    _ => Depth::Part(control.until(self.work_limit).times(LEAF_WORK_FRACTION)),
                };
                let plan = Plan { depth, ..self.plan.inner(self.plan.stop_rule.clone()) };
                let tree = control.nested(|| solve_locally(&problem, &plan, control))?;
                self.trees.insert(terminals.clone(), (tree.edges, tree.lower_bound));
            }
            let (tree, least) = &self.trees[&terminals];
            edges.extend(tree);
            bound += least;
        }
        // Tidying goes by rounded costs, so the trees are also offered as they are.
        network.offer(tidy(network, &edges)?);
        network.offer(useful(network, &network.spanning(edges)?)?);
        let bound = network.bounds.in_grains(&bound);
        self.least_at_leaves = self.least_at_leaves.take().into_iter().chain([bound]).min();
        self.lower_cutoff();
        Ok(())
    }
}

impl Branching for ShareSearch<'_, '_> {
    type Branch = Node;
    type Bound = Money;

    fn prunes(&self, bound: Money) -> bool {
        bound >= self.cutoff
    }

    fn bound(&mut self, node: &mut Node) -> Result<Option<Money>> {
        let (ranked, control) = (self.ranked, self.network.control);
        if !node.propagate(ranked, self.network)? {
            return Ok(None);
        }
        node.stride = node.stride.clamp(STRIDES.0 * node.typical, STRIDES.1 * node.typical);
        let (mut climb, mut fixed) = (Climb::new(false), 0);
        loop {
            let found = climb.step(ranked, node, control)?;
            if node.is_root {
                self.conclude(Some(climb.bound));
            }
            let is_last = climb.has_stalled(self.cutoff, STALL) || control.is_past(self.work_limit);
            if !self.prunes(climb.bound)
                && (is_last || climb.steps.is_multiple_of(STEPS_PER_FOREST))
            {
                self.round(node)?;
            }
            if self.prunes(climb.bound) {
                return Ok(None);
            }
            if control.is_past(self.work_limit) {
                return Ok(Some(climb.bound));
            }
            if is_last || (climb.has_risen && climb.steps >= fixed + STEPS_PER_FIXING) {
                fixed = climb.steps;
                if !fix(ranked, node, &found, self.cutoff, control)?
                    || !node.propagate(ranked, self.network)?
                {
                    return Ok(None);
                }
            }
            if is_last {
                return Ok(Some(climb.bound));
            }
        }
    }

    fn split(&mut self, node: Node) -> Result<Vec<Node>> {
        match most_fractional(self.ranked, self.network, &node) {
            Some(question) => Ok(split(self.ranked, node, question)),
            None => self.solve_trees(&node).map(|()| Vec::new()),
        }
    }

    fn bytes(node: &Node) -> usize {
        node.bytes()
    }
}
