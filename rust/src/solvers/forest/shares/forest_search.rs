//! Forests as the driver of branch-and-bound sees them.

use num_bigint::BigInt;

use super::process::{Findings, OpenNode, Snapshot, Worker};
use super::ranked::Ranked;
use crate::error::Result;
use crate::model::Money;
use crate::plan::Plan;
use crate::search::bnb::driver::{Branchable, Outcome};
use crate::solvers::forest::objective::ForestObjective;

pub struct ForestSearch<'s, 'a> {
    pub objective: &'s mut ForestObjective<'a>,
    pub ranked: &'s Ranked,
    pub plan: &'s Plan,
    /// In grains: the least bound of the leaf nodes, which were left to the tree solver.
    pub least_at_leaves: Option<BigInt>,
}

impl<'s, 'a> Branchable for ForestSearch<'s, 'a> {
    type Node = OpenNode;
    type Bound = Money;
    type Snapshot = Snapshot<'s>;
    type Findings = Findings;
    type Worker = Worker<'a>;

    fn process(node: OpenNode, snapshot: &Snapshot, worker: &mut Worker) -> Result<Outcome<Self>> {
        worker.process(node, snapshot).map(|(findings, status)| Outcome { findings, status })
    }

    fn bytes(open: &OpenNode) -> usize {
        open.node.bytes()
    }

    fn snapshot(&self, _: u64) -> Snapshot<'s> {
        Snapshot {
            ranked: self.ranked,
            plan: self.plan,
            cutoff: self.objective.cutoff(&self.ranked.units),
        }
    }

    fn prunes(&self, bound: Money) -> bool {
        bound >= self.objective.cutoff(&self.ranked.units)
    }

    fn accept(&mut self, Findings { forests, leaf_bound }: Findings) -> Result<()> {
        forests.into_iter().for_each(|forest| self.objective.offer(forest));
        let leaf_bound = leaf_bound.map(|bound| self.objective.bounds.in_grains(&bound));
        self.least_at_leaves = self.least_at_leaves.take().into_iter().chain(leaf_bound).min();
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
