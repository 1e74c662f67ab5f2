//! Tours as the driver of branch-and-bound sees them.

use super::node::{Findings, Node, Params, Snapshot};
use super::short_cycles;
use crate::control::{Control, Phase, WorkLimit};
use crate::error::Result;
use crate::search::bnb::driver::{Branchable, Driver, MAX_OPEN_BYTES, Outcome, Task};
use crate::solvers::tour::lp::Lp;
use crate::solvers::tour::model::{Score, Table};
use crate::solvers::tour::primal::Preferences;
use crate::solvers::tour::proposals::Proposals;

/// The open nodes, which last from one run to the next.
pub struct BranchAndCut {
    driver: Driver<Node, Score>,
    /// The least bound of the nodes that were left unsolved.
    least_unsolved: Option<Score>,
    /// The last LP solution of the root.
    pub values: Option<Preferences>,
}

impl BranchAndCut {
    pub fn new(proposals: &mut Proposals<Table>, seed: u64, control: &Control) -> Result<Self> {
        let (stops, table) = (proposals.stops, proposals.metric);
        short_cycles::propose_all(proposals, control)?;
        let lp = Lp::new(stops, table, &proposals.best.stops, proposals.target().cutoff);
        let root = Node::root(lp, stops, &proposals.best);
        Ok(Self {
            driver: Driver::new(root, Score::WEAKEST, seed, MAX_OPEN_BYTES),
            least_unsolved: None,
            values: None,
        })
    }

    /// Whether no node is open. The gap is then closed, unless a node was left unsolved.
    pub fn is_finished(&self) -> bool {
        self.driver.is_finished()
    }

    pub fn is_at_root(&self) -> bool {
        self.driver.open_nodes().any(|(node, _)| node.is_root)
    }

    /// Goes on until the work limit, or for the root alone until that is split.
    pub fn run(
        &mut self,
        proposals: &mut Proposals<Table>,
        params: &Params,
        work_limit: WorkLimit,
        control: &Control,
    ) -> Result<()> {
        let is_at_root = self.is_at_root();
        control.in_phase(if is_at_root { Phase::Lp } else { Phase::BranchAndBound }, || {
            let (least_unsolved, values) = (&mut self.least_unsolved, &mut self.values);
            let mut search = TourSearch { proposals, params, least_unsolved, values };
            while !(self.driver.is_finished()
                || search.proposals.is_closed()
                || control.is_past(work_limit))
            {
                self.driver.round(&mut search, work_limit, control)?;
                if is_at_root {
                    break;
                }
            }
            Ok(())
        })
    }
}

struct TourSearch<'s, 'p, 'a> {
    proposals: &'s mut Proposals<'p, 'a, Table>,
    params: &'s Params,
    least_unsolved: &'s mut Option<Score>,
    values: &'s mut Option<Preferences>,
}

impl<'s> Branchable for TourSearch<'s, '_, '_> {
    type Node = Node;
    type Bound = Score;
    type Snapshot = Snapshot<'s>;
    type Findings = Findings;

    fn process(node: Node, snapshot: &Snapshot, task: Task) -> Result<Outcome<Self>> {
        node.process(snapshot, task).map(|(findings, status)| Outcome { findings, status })
    }

    fn bytes(node: &Node) -> usize {
        node.lp.bytes()
    }

    fn snapshot(&self, _: u64) -> Snapshot<'s> {
        let Proposals { stops, metric: table, .. } = *self.proposals;
        Snapshot { stops, table, target: self.proposals.target(), params: self.params }
    }

    fn prunes(&self, bound: Score) -> bool {
        self.proposals.target().prunes(bound)
    }

    fn accept(&mut self, findings: Findings) -> Result<()> {
        let Findings { tours, last_tour, unsolved, values } = findings;
        last_tour.iter().try_for_each(|tour| self.proposals.propose_exactly(tour))?;
        *self.least_unsolved = self.least_unsolved.iter().copied().chain(unsolved).min();
        *self.values = values.or(self.values.take());
        tours.iter().try_for_each(|tour| self.proposals.propose(tour))
    }

    fn raise_global_bound(&mut self, open: Option<Score>) {
        self.proposals.raise_bound(open.into_iter().chain(*self.least_unsolved).min());
    }
}
