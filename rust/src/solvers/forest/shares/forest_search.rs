//! Forests as the driver of branch-and-bound sees them.

use std::sync::Arc;

use num_bigint::BigInt;

use super::climb;
use super::process::{Findings, OpenNode, Processor, Snapshot, SteinerTrees};
use super::ranked::Ranked;
use crate::control::{Phase, Work};
use crate::error::Result;
use crate::model::Money;
use crate::plan::Plan;
use crate::search::bnb::driver::{Branchable, Driver, MAX_OPEN_BYTES, Outcome, Task};
use crate::solvers::forest::objective::ForestObjective;

/// The open nodes of a forest problem, which last from one run to the next.
pub struct BranchAndBound<'r> {
    ranked: &'r Ranked,
    seed: u64,
    /// `None` before the first run.
    driver: Option<Driver<OpenNode, Money>>,
    trees: Arc<SteinerTrees>,
    /// In grains: the least bound of the leaf nodes, which were left to the tree solver.
    least_at_leaves: Option<BigInt>,
    /// The work by which the runs so far have overshot, since a round cannot be cut short.
    debt: Work,
}

impl<'r> BranchAndBound<'r> {
    pub fn new(ranked: &'r Ranked, seed: u64) -> Self {
        Self {
            ranked,
            seed,
            driver: None,
            trees: Arc::default(),
            least_at_leaves: None,
            debt: Work(0),
        }
    }

    /// Whether the Steiner trees of some node were left to a solver that may have stopped early.
    pub fn has_unsolved_leaves(&self) -> bool {
        self.least_at_leaves.is_some()
    }

    /// Goes on for so much work, less what the last run took beyond its own.
    pub fn run(&mut self, objective: &mut ForestObjective, plan: &Plan, work: Work) -> Result<()> {
        let (control, ranked) = (objective.network.control, self.ranked);
        let is_open = |objective: &ForestObjective| {
            !objective.bounds.is_closed() && !objective.is_coarse_in(&ranked.units)
        };
        if !is_open(objective) {
            return Ok(());
        }
        let began = control.work();
        control.in_phase(Phase::BranchAndBound, || {
            let driver = match &mut self.driver {
                Some(driver) => driver,
                empty => {
                    let root = climb::root(ranked, objective)?.into();
                    empty.insert(Driver::new(root, 0, self.seed, MAX_OPEN_BYTES))
                }
            };
            let limit = control.after(work).sooner_by(self.debt);
            let (least_at_leaves, trees) = (&mut self.least_at_leaves, &mut self.trees);
            let mut search = ForestSearch { objective, ranked, plan, least_at_leaves, trees };
            while !driver.is_finished() && is_open(search.objective) && !control.is_past(limit) {
                driver.round(&mut search, limit, control)?;
            }
            Ok(())
        })?;
        self.debt = Work((self.debt.0 + control.since(began).0).saturating_sub(work.0));
        Ok(())
    }
}

struct ForestSearch<'s, 'a> {
    objective: &'s mut ForestObjective<'a>,
    ranked: &'s Ranked,
    plan: &'s Plan,
    least_at_leaves: &'s mut Option<BigInt>,
    trees: &'s mut Arc<SteinerTrees>,
}

impl<'s, 'a> Branchable for ForestSearch<'s, 'a> {
    type Node = OpenNode;
    type Bound = Money;
    type Snapshot = Snapshot<'s>;
    type Findings = Findings;

    fn process(node: OpenNode, snapshot: &Snapshot, task: Task) -> Result<Outcome<Self>> {
        Processor::new(snapshot, task)
            .process(node, snapshot)
            .map(|(findings, status)| Outcome { findings, status })
    }

    fn bytes(open: &OpenNode) -> usize {
        open.node.bytes()
    }

    fn snapshot(&self, _: u64) -> Snapshot<'s> {
        Snapshot {
            instance: self.objective.network.share(),
            trees: self.trees.clone(),
            ranked: self.ranked,
            plan: self.plan,
            cutoff: self.objective.cutoff(&self.ranked.units),
        }
    }

    fn prunes(&self, bound: Money) -> bool {
        bound >= self.objective.cutoff(&self.ranked.units)
    }

    fn accept(&mut self, Findings { forests, leaf_bound, trees }: Findings) -> Result<()> {
        if !trees.is_empty() {
            Arc::make_mut(self.trees).extend(trees);
        }
        forests.into_iter().for_each(|forest| self.objective.offer(forest));
        let leaf_bound = leaf_bound.map(|bound| self.objective.bounds.in_grains(&bound));
        *self.least_at_leaves = self.least_at_leaves.take().into_iter().chain(leaf_bound).min();
        Ok(())
    }

    fn raise_global_bound(&mut self, open: Option<Money>) {
        let open = open.map(|bound| self.objective.in_grains(bound, &self.ranked.units));
        let bounds = &mut self.objective.bounds;
        let least =
            [open, self.least_at_leaves.clone(), bounds.sufficient()].into_iter().flatten().min();
        bounds.tighten_dual(least.unwrap_or_default());
    }
}
