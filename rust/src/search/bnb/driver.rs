//! The driver of branch-and-bound, for any problem whose nodes can be bounded and split.
//!
//! Processing a node is a function from the node and a snapshot to an outcome. It cannot reach the
//! incumbent or the global bound: the driver alone changes those, between two such calls.

use super::queue::{Entry, NodeQueue};
use crate::control::Control;
use crate::error::Result;

/// Past this much memory in open nodes, the search goes depth first and opens few more.
pub const MAX_OPEN_BYTES: usize = 1 << 29;

/// A bound that holds within one node. Only the driver can read it, so it cannot be taken for a
/// global bound.
pub struct NodeBound<B>(B);

impl<B> NodeBound<B> {
    pub fn new(bound: B) -> Self {
        Self(bound)
    }
}

/// What is left of a node after it was processed.
pub enum NodeStatus<N, B> {
    /// It holds no improving answer, but for those among the findings.
    Closed,
    /// The node is not finished. It is the next to be processed, with a snapshot that knows its findings.
    Paused(N, NodeBound<B>),
    /// Each of its improving answers is among the findings, or lies in one of these children.
    Branched(Vec<N>, NodeBound<B>),
}

pub struct Outcome<P: Branchable + ?Sized> {
    pub findings: P::Findings,
    pub status: NodeStatus<P::Node, P::Bound>,
}

/// A problem as the driver sees it. The value itself is the owner of the incumbent.
pub trait Branchable {
    /// A set of answers.
    type Node: Send;
    /// A dual bound. A higher one prunes more.
    type Bound: Ord + Copy + Send;
    /// What processing a node may read, such as the cutoff and the parameters.
    type Snapshot: Sync;
    /// The answers that processing a node comes across.
    type Findings: Send;
    /// The random stream and the buffers of the thread that processes a node.
    type Worker;

    fn process(
        node: Self::Node,
        snapshot: &Self::Snapshot,
        worker: &mut Self::Worker,
    ) -> Result<Outcome<Self>>;

    fn bytes(node: &Self::Node) -> usize;

    /// `branchings` is the number of nodes that were split so far.
    fn snapshot(&self, branchings: u64) -> Self::Snapshot;

    /// Whether no improving answer has this bound. Once true, it stays so.
    fn prunes(&self, bound: Self::Bound) -> bool;

    fn accept(&mut self, findings: Self::Findings) -> Result<()>;

    /// Takes the least bound of all open nodes, or `None` if no node is open.
    fn raise_global_bound(&mut self, bound: Option<Self::Bound>);
}

/// The state of one branch-and-bound. If there is any improving answer, an open node holds a best one.
pub struct Driver<N, B> {
    queue: NodeQueue<N, B>,
    branchings: u64,
    /// Whether the next node of the queue is one that has paused.
    is_paused: bool,
    /// The global bound as the problem last heard it.
    reported: Option<B>,
}

impl<N, B: Ord + Copy> Driver<N, B> {
    /// `bound` must hold for the root, and be known to the problem already.
    pub fn new(root: N, bound: B, max_open_bytes: usize) -> Self {
        let mut queue = NodeQueue::new(max_open_bytes);
        queue.push_next(Entry { node: root, bound, bytes: 0 });
        Self { queue, branchings: 0, is_paused: false, reported: Some(bound) }
    }

    /// Whether no node is open, so that the incumbent is as good as was asked for.
    pub fn is_finished(&self) -> bool {
        self.reported.is_none()
    }

    /// Processes the next open node, if there is one.
    pub fn step<P: Branchable<Node = N, Bound = B>>(
        &mut self,
        problem: &mut P,
        worker: &mut P::Worker,
        control: &Control,
    ) -> Result<()> {
        let is_new = !std::mem::take(&mut self.is_paused);
        if let Some(Entry { node, bound, .. }) =
            self.queue.pop().filter(|entry| !problem.prunes(entry.bound))
        {
            if is_new {
                control.count_node();
            }
            let Outcome { findings, status } =
                P::process(node, &problem.snapshot(self.branchings), worker)?;
            problem.accept(findings)?;
            let entry = |node: N, own: &NodeBound<B>| Entry {
                bytes: P::bytes(&node),
                node,
                bound: bound.max(own.0),
            };
            match status {
                NodeStatus::Closed => {}
                NodeStatus::Paused(node, own) => {
                    self.is_paused = true;
                    self.queue.push_next(entry(node, &own));
                }
                NodeStatus::Branched(children, own) => {
                    self.branchings += 1;
                    children.into_iter().for_each(|child| self.queue.push(entry(child, &own)));
                }
            }
        }
        let least = self.queue.least_bound();
        debug_assert!(least.is_none() || least >= self.reported, "the global bound never falls");
        if std::mem::replace(&mut self.reported, least) != least {
            problem.raise_global_bound(least);
        }
        Ok(())
    }
}
