//! Branch-and-bound on the tree problem, in turns with the primal heuristics.

use std::sync::{Arc, Weak};

use super::driver::{Branchable, Driver, MAX_OPEN_BYTES, Outcome, Task};
use super::node::{self, Findings, Node, NodeSnapshot};
use crate::ascent::subproblem::Subproblem;
use crate::control::{Control, Phase, Work};
use crate::error::Result;
use crate::model::Digraph;
use crate::objective::{DualBound, Target};
use crate::search::bounding::lp_run;
use crate::search::incumbent::Incumbent;
use crate::search::primal::portfolio::Portfolio;
use crate::search::root::Root;
use crate::search::worker::{Effort, Worker};

#[derive(Debug, Clone, Copy)]
pub struct Params {
    pub node: node::Params,
    /// The work for the first turn of nodes, as a fraction of the base work.
    pub first_turn: f64,
    /// Each turn is longer than the last by this factor, up to about a tenth of a second.
    pub turn_growth: f64,
    pub longest_turn: Work,
    /// Where nodes are favoured, the work of the heuristics is divided by the turns
    /// since the last better tree, up to so many.
    pub max_fruitless_turns: f64,
    pub max_open_bytes: usize,
    /// The search restarts if its open nodes together leave at most this fraction of what was undecided
    /// at the root. With more than `max_restart_nodes` open, too much would be done again.
    pub restart_fraction: f64,
    pub max_restart_nodes: usize,
}

impl Params {
    pub const DEFAULT: Self = Self {
        node: node::Params::DEFAULT,
        first_turn: 1.0 / 32.0,
        turn_growth: 1.25,
        longest_turn: Work(1 << 24),
        max_fruitless_turns: 64.0,
        max_open_bytes: MAX_OPEN_BYTES,
        restart_fraction: 0.7,
        max_restart_nodes: 64,
    };
}

/// What the schedule has decided about this step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Policy {
    /// Whether nodes get new LPs, for as long as those are effective.
    pub has_lp_at_nodes: bool,
    /// Whether the heuristics run as tasks beside each turn of nodes. Otherwise they run after it.
    pub runs_beside_heuristics: bool,
    /// Whether the heuristics get less work once they stop finding better trees.
    pub favours_nodes: bool,
    /// The heuristics get this multiple of each turn of nodes, while they find better trees.
    pub heuristics_ratio: f64,
}

pub enum End {
    Solved,
    /// The work or the time is used up, or the gap is closed.
    Stopped,
    /// The open nodes share these fixings and this bound. They leave so little of the root that a new
    /// search on a presolved model would pay.
    Restart(Subproblem, DualBound),
}

/// The open nodes, and the turns between them and the heuristics.
pub struct TreeSearch<'a> {
    driver: Driver<Node, DualBound>,
    /// The model whose vertices and arcs the nodes name.
    model: Weak<Digraph>,
    /// What was undecided at the root.
    undecided: usize,
    params: &'a Params,
    lp_params: &'a lp_run::Params,
    pub policy: Policy,
    /// Whether the next node that can have a new LP gets one.
    tries_lp: bool,
    /// The work for the next turn of nodes.
    turn: Work,
    /// One more than the turns since a better tree was last found, if nodes are favoured.
    fruitless_turns: f64,
}

impl<'a> TreeSearch<'a> {
    pub fn new(
        root: &Root,
        incumbent: &Incumbent,
        effort: Effort,
        policy: Policy,
        seed: u64,
        params: &'a Params,
        lp_params: &'a lp_run::Params,
    ) -> Self {
        let node =
            Node { sub: root.sub.clone(), multiplier: incumbent.multiplier, lp: root.lp.clone() };
        Self {
            driver: Driver::new(node, root.bound, seed, params.max_open_bytes),
            model: Arc::downgrade(&incumbent.snapshot().model),
            undecided: root.sub.undecided(incumbent.model()),
            params,
            lp_params,
            policy,
            tries_lp: policy.has_lp_at_nodes,
            turn: effort.work(params.first_turn),
            fruitless_turns: 1.0,
        }
    }

    /// Whether its nodes still speak of the incumbent's model.
    pub fn is_current(&self, incumbent: &Incumbent) -> bool {
        std::ptr::eq(self.model.as_ptr(), incumbent.model())
    }

    /// Goes on until no node is open, the worker is spent, or a turn of nodes ends after `work`.
    pub fn run(
        &mut self,
        incumbent: &mut Incumbent<'a>,
        worker: &mut Worker<'a>,
        portfolio: &mut Portfolio,
        work: Work,
    ) -> Result<End> {
        assert!(self.is_current(incumbent), "a new model ends a branch-and-bound");
        let (control, limit) = (worker.control, worker.limit_after(work));
        loop {
            let before = incumbent.progress_key();
            let turn = self.turn.max(self.driver.round_work());
            // A round that outlasts its turn counts as several.
            let turns = (turn.0 as f64 / self.turn.0.max(1) as f64).max(1.0);
            let share = self.policy.heuristics_ratio / (self.fruitless_turns + turns / 2.0 - 0.5);
            let heuristics_work = turn.times(share);
            if self.policy.runs_beside_heuristics {
                portfolio.run_beside(incumbent, worker, heuristics_work, |incumbent, worker| {
                    control
                        .in_phase(Phase::BranchAndBound, || self.process_nodes(incumbent, worker))
                })?;
            } else {
                self.process_nodes(incumbent, worker)?;
            }
            if self.driver.is_finished() {
                return Ok(End::Solved);
            }
            if incumbent.is_done() || control.is_past(limit) {
                return Ok(End::Stopped);
            }
            if let Some(restart) = self.restart(incumbent.model(), incumbent.target(), control)? {
                return Ok(restart);
            }
            if !self.policy.runs_beside_heuristics {
                portfolio.run(incumbent, worker, heuristics_work)?;
            }
            self.fruitless_turns =
                match incumbent.progress_key() == before && self.policy.favours_nodes {
                    true => (self.fruitless_turns + turns).min(self.params.max_fruitless_turns),
                    false => 1.0,
                };
            self.turn = self.turn.times(self.params.turn_growth).min(self.params.longest_turn);
        }
    }

    fn restart(&self, model: &Digraph, target: Target, control: &Control) -> Result<Option<End>> {
        let most = self.params.max_restart_nodes;
        let open = self.driver.open_nodes().filter(|&(_, bound)| !target.prunes(bound));
        let (parts, bounds): (Vec<_>, Vec<_>) =
            open.map(|(node, bound)| (&node.sub, bound)).take(most + 1).unzip();
        let Some(bound) = bounds.into_iter().min().filter(|_| parts.len() <= most) else {
            return Ok(None);
        };
        control.spend(parts.len() * model.size())?;
        let union = Subproblem::union(model, &parts);
        let left = union.undecided(model) as f64;
        Ok((left < self.params.restart_fraction * self.undecided as f64)
            .then_some(End::Restart(union, bound)))
    }

    /// One turn of nodes. It has at least one round, however short it is.
    fn process_nodes(
        &mut self,
        incumbent: &mut Incumbent<'a>,
        worker: &mut Worker<'a>,
    ) -> Result<()> {
        let (control, limit) = (worker.control, worker.limit_after(self.turn));
        let mut problem = TreeProblem {
            incumbent,
            tries_lp: &mut self.tries_lp,
            params: &self.params.node,
            lp_params: self.lp_params,
        };
        loop {
            self.driver.round(&mut problem, worker.work_limit, control)?;
            if self.driver.is_finished() || problem.incumbent.is_done() || control.is_past(limit) {
                return Ok(());
            }
        }
    }
}

/// The tree problem as the driver sees it.
struct TreeProblem<'s, 'a> {
    incumbent: &'s mut Incumbent<'a>,
    tries_lp: &'s mut bool,
    params: &'a node::Params,
    lp_params: &'a lp_run::Params,
}

impl<'a> Branchable for TreeProblem<'_, 'a> {
    type Node = Node;
    type Bound = DualBound;
    type Snapshot = NodeSnapshot<'a>;
    type Findings = Findings;

    fn process(node: Node, snapshot: &NodeSnapshot, task: Task) -> Result<Outcome<Self>> {
        let worker = &mut Worker::new(task.control, task.seed, task.work_limit);
        node::process(node, snapshot, worker).map(|(findings, status)| Outcome { findings, status })
    }

    fn bytes(node: &Node) -> usize {
        node.bytes()
    }

    fn snapshot(&self, branchings: u64) -> NodeSnapshot<'a> {
        let Self { params, lp_params, .. } = *self;
        NodeSnapshot {
            known: self.incumbent.snapshot(),
            branchings,
            tries_lp: *self.tries_lp,
            params,
            lp_params,
        }
    }

    fn prunes(&self, bound: DualBound) -> bool {
        self.incumbent.target().prunes(bound)
    }

    fn accept(&mut self, Findings { trees, fully_fixed, is_lp_effective }: Findings) -> Result<()> {
        *self.tries_lp = is_lp_effective.unwrap_or(*self.tries_lp);
        for tree in trees {
            // Under a budget, the tree before may have raised the aim.
            let is_feasible = self.incumbent.model().admits(&tree, self.incumbent.target().aim);
            self.incumbent.offer(is_feasible.then_some(tree))?;
        }
        fully_fixed.map_or(Ok(()), |fully_fixed| self.incumbent.offer_spanning_tree(&fully_fixed))
    }

    fn raise_global_bound(&mut self, bound: Option<DualBound>) {
        self.incumbent.raise_global_bound(bound);
    }
}
