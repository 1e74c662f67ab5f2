//! The clusters of a running growth: their depths, their budgets, and their events.
//!
//! An event enters the queue only if its cluster can afford to grow that long; otherwise it is
//! parked with the cluster. So pausing and waking touch no event that does not then fire.

use super::laminar::{Merge, Moats};
use super::parked::Parked;
use super::queue::Queue;
use super::rules::Rules;
use crate::graph::NONE;
use crate::indexed::Indexed;
use crate::number::Int;

#[derive(Debug, Clone, Copy)]
pub enum Signal {
    /// A vertex has reached half the cost of its next arc.
    Cursor(u32),
    /// The cluster of this root may have spent its budget.
    Alarm(u32),
    /// The moat of `tail` has crossed an arc to a dormant vertex.
    Reach { tail: u32, arc: u32 },
    /// One end of a split edge has grown by its share.
    Look { split: u32, stamp: u32 },
}

/// A vertex. The fields from `until` on describe its cluster, and count only at a root.
#[derive(Debug, Clone)]
#[repr(align(64))]
pub struct Node<N> {
    parent: u32,
    /// The next arc and the end of the sorted ones, for a vertex with a cursor.
    pub cursor: u32,
    pub sorted_until: u32,
    /// Summed along the path to the root, the time for which the vertex has been idle.
    lag: N,
    /// When the budget runs out, or ran out. A member's depth is min(now, until) − lag.
    pub until: N,
    pub size: u32,
    set: u32,
    /// Parked events, keyed by their time less the root's lag.
    parked: u32,
    pub active: bool,
    /// Whether the queue holds an alarm for this root, no later than `until`.
    alarmed: bool,
}

/// A vertex, the root of its cluster, and its lag.
pub struct Place<N> {
    pub vertex: u32,
    pub root: u32,
    pub lag: N,
}

#[derive(Debug, Default)]
pub struct Clusters<N> {
    pub nodes: Indexed<Node<N>>,
    pub queue: Queue<N, Signal>,
    parked: Parked<N, Signal>,
    /// Roots whose budget ran out in this instant. They pause once its edges are done.
    spent: Vec<u32>,
    pub num_active: usize,
    pub moats: Moats<N>,
}

impl<N: Int> Clusters<N> {
    pub fn reset(&mut self, budgets: &[N], horizon: &N) {
        self.queue.reset();
        self.parked.reset();
        self.spent.clear();
        self.moats.reset(budgets.len());
        self.num_active = budgets.len();
        self.nodes.clear();
        self.nodes.extend((0..).zip(budgets).map(|(v, budget)| Node {
            parent: v,
            cursor: NONE,
            sorted_until: 0,
            lag: N::zero(),
            until: budget.min(horizon).clone(),
            size: 1,
            set: v,
            parked: NONE,
            active: true,
            alarmed: false,
        }));
    }

    #[inline(always)]
    pub fn parent(&self, vertex: u32) -> u32 {
        self.nodes[vertex].parent
    }

    /// Reads the way to the root of a vertex and the top of its parked events, for the cache's sake.
    #[inline(always)]
    pub fn preload(&self, vertex: u32) -> u32 {
        let above = &self.nodes[self.parent(self.parent(vertex))];
        self.parked.preload(above.parked) & 1
    }

    /// Union-find with path halving, which keeps every sum of lags.
    #[inline(always)]
    pub fn locate(&mut self, vertex: u32) -> Place<N> {
        let (mut at, mut lag) = (vertex, N::zero());
        loop {
            let parent = self.nodes[at].parent;
            let above = &self.nodes[parent];
            let grandparent = above.parent;
            // At a root the node is its own parent, and its lag counts once.
            let own = if parent == at { N::zero() } else { self.nodes[at].lag.clone() };
            let both = own.plus(&above.lag);
            lag = lag.plus(&both);
            if grandparent == parent {
                return Place { vertex, root: parent, lag };
            }
            let node = &mut self.nodes[at];
            (node.parent, node.lag) = (grandparent, both);
            at = grandparent;
        }
    }

    /// The time up to which the cluster has grown.
    #[inline(always)]
    pub fn clock(&self, root: u32) -> &N {
        self.queue.now().min(&self.nodes[root].until)
    }

    #[inline(always)]
    pub fn slack(&self, cost: &N, a: &Place<N>, b: &Place<N>) -> N {
        cost.plus(&a.lag).plus(&b.lag).minus(self.clock(a.root)).minus(self.clock(b.root))
    }

    /// Whether the cluster will still be growing at `time`.
    #[inline(always)]
    pub fn affords(&self, root: u32, time: &N) -> bool {
        let node = &self.nodes[root];
        node.active & (*time <= node.until)
    }

    /// Queues or parks a signal for the moment when the cluster's clock shows `time`.
    #[inline(always)]
    pub fn schedule(&mut self, root: u32, time: N, signal: Signal) {
        if self.affords(root, &time) {
            self.queue.push(time, signal);
        } else {
            let node = &mut self.nodes[root];
            node.parked = self.parked.insert(node.parked, time.minus(&node.lag), signal);
            self.set_alarm(root);
        }
    }

    /// A single vertex sets its alarm only once its cursor is parked or done: most merge before.
    #[inline]
    pub fn set_alarm(&mut self, root: u32) {
        let node = &mut self.nodes[root];
        if node.active && !node.alarmed {
            node.alarmed = true;
            self.queue.push(node.until.clone(), Signal::Alarm(root));
        }
    }

    #[inline]
    pub fn fire_alarm(&mut self, root: u32) {
        let node = &mut self.nodes[root];
        node.alarmed = false;
        if node.parent == root && node.until == *self.queue.now() {
            self.spent.push(root);
        } else if node.parent == root {
            self.set_alarm(root);
        }
    }

    /// Pauses a cluster that has spent its budget, and says whether there may be more.
    #[inline]
    pub fn pause_spent(&mut self) -> bool {
        let Some(root) = self.spent.pop() else { return false };
        let node = &self.nodes[root];
        if node.parent == root && node.active && node.until == *self.queue.now() {
            self.pause(root);
        }
        true
    }

    #[inline]
    pub fn pause(&mut self, root: u32) {
        let node = &mut self.nodes[root];
        debug_assert!(node.parent == root && node.active);
        node.active = false;
        self.num_active -= 1;
        self.moats.sets.pause(node.set, root);
    }

    /// Joins two clusters by a tight edge. Of the parked signals that the union can afford, those
    /// that are still `wanted` enter the queue.
    #[inline]
    pub fn merge(
        &mut self,
        edge: u32,
        [a, b]: [&Place<N>; 2],
        horizon: &N,
        rules: &mut dyn Rules,
        wanted: impl Fn(Signal) -> bool,
    ) {
        let now = self.queue.now().clone();
        let stops = [self.clock(a.root).clone(), self.clock(b.root).clone()];
        let children = [a, b].map(|place| self.nodes[place.root].set);
        let mut left = N::zero();
        for (place, stop) in [a, b].into_iter().zip(&stops) {
            let node = &mut self.nodes[place.root];
            node.lag = node.lag.plus(&now.minus(stop));
            left = left.plus(&node.until.minus(stop));
            self.num_active -= usize::from(node.active);
        }
        let a_stays = self.nodes[a.root].size >= self.nodes[b.root].size;
        let (root, other) = if a_stays { (a.root, b.root) } else { (b.root, a.root) };
        let [kept, gone] =
            self.nodes.get_disjoint_mut([root as usize, other as usize]).expect("the roots differ");
        gone.parent = root;
        gone.lag = gone.lag.minus(&kept.lag);
        self.parked.shift(gone.parked, &gone.lag);
        kept.parked = self.parked.meld(kept.parked, gone.parked);
        kept.size += gone.size;
        kept.set = self.moats.join(
            Merge { children, ends: [a.vertex, b.vertex], edge },
            now.clone(),
            stops,
        );
        kept.active = true;
        self.num_active += 1;
        if rules.halts(root, other) {
            // Its queued signals now fire early, which costs a look and nothing else. Its alarm
            // may be late, so the next merge sets another.
            (kept.until, kept.alarmed) = (now, false);
            return self.pause(root);
        }
        kept.until = now.plus((&left).min(horizon));
        kept.parked =
            self.parked.release(kept.parked, &kept.until.minus(&kept.lag), |key, signal| {
                if wanted(signal) {
                    self.queue.push(key.plus(&kept.lag), signal);
                }
            });
        self.set_alarm(root);
    }

    /// Records when the maximal sets stopped.
    pub fn finish(&mut self) -> &Moats<N> {
        let now = self.queue.now();
        for (_, node) in (0..).zip(&self.nodes).filter(|(v, node)| node.parent == *v) {
            self.moats.stop[node.set] = now.min(&node.until).clone();
        }
        &self.moats
    }
}
