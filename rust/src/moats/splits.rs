//! Edges that were looked at before they were tight (Hegde, Indyk and Schmidt).
//!
//! Each end gets a part of the slack, and there is another look when either has grown by its part.
//! Every other look at least halves the slack.

use super::clusters::{Clusters, Place};
use super::signal::{STAMPS, Signal};
use crate::graph::Arc;
use crate::indexed::Indexed;
use crate::memory::prefetch;
use crate::number::Int;

#[derive(Debug, Clone)]
struct Split<N> {
    cost: N,
    ends: [u32; 2],
    edge: u32,
    /// Signals with another stamp are stale.
    stamp: u32,
}

#[derive(Debug, Default)]
pub struct Splits<N> {
    records: Indexed<Split<N>>,
    free: Vec<u32>,
}

impl<N: Int> Splits<N> {
    pub fn reset(&mut self) {
        self.records.clear();
        self.free.clear();
    }

    pub fn capacity(&self) -> usize {
        self.records.capacity()
    }

    #[inline(always)]
    pub fn prefetch(&self, split: u32) {
        prefetch(&self.records, split);
    }

    #[inline(always)]
    pub fn ends(&self, split: u32) -> [u32; 2] {
        self.records[split].ends
    }

    #[inline(always)]
    pub fn is_current(&self, split: u32, stamp: u32) -> bool {
        self.records[split].stamp == stamp
    }

    /// Splits an arc between two clusters.
    #[inline(always)]
    pub fn open(
        &mut self,
        clusters: &mut Clusters<N>,
        arc: &Arc<N>,
        slack: N,
        [a, b]: [&Place<N>; 2],
    ) {
        let split = self.free.pop().unwrap_or(self.records.len() as u32);
        let stamp = self.records.get(split as usize).map_or(0, |old| old.stamp);
        let record =
            Split { cost: arc.cost.clone(), ends: [a.vertex, b.vertex], edge: arc.edge, stamp };
        match self.records.get_mut(split as usize) {
            Some(old) => *old = record,
            None => self.records.push(record),
        }
        share(clusters, slack, [a.root, b.root], Signal::Look { split, stamp });
    }

    /// Looks at a split again. Returns its edge and ends if it is tight between two clusters.
    #[inline]
    pub fn look(
        &mut self,
        clusters: &mut Clusters<N>,
        split: u32,
        stamp: u32,
    ) -> Option<(u32, Place<N>, Place<N>)> {
        let record = Some(&mut self.records[split]).filter(|record| record.stamp == stamp)?;
        record.stamp = (stamp + 1) % STAMPS;
        let (a, b) = (clusters.locate(record.ends[0]), clusters.locate(record.ends[1]));
        if a.root != b.root {
            let slack = clusters.slack(&record.cost, &a, &b);
            if !slack.is_zero() {
                share(
                    clusters,
                    slack,
                    [a.root, b.root],
                    Signal::Look { split, stamp: record.stamp },
                );
                return None;
            }
        }
        self.free.push(split);
        (a.root != b.root).then_some((record.edge, a, b))
    }
}

/// Divides the slack of a split between two clusters: all of it to the only one that grows.
#[inline(always)]
fn share<N: Int>(clusters: &mut Clusters<N>, slack: N, [a, b]: [u32; 2], signal: Signal) {
    let actives = (clusters.nodes[a].active, clusters.nodes[b].active);
    let first = match actives {
        (true, false) => slack.clone(),
        (false, true) => N::zero(),
        _ => slack.half(),
    };
    let times = [clusters.clock(a).plus(&first), clusters.clock(b).plus(&slack).minus(&first)];
    // Between two growing clusters the times are equal, so one sure look serves both.
    let is_sure = actives == (true, true)
        && (clusters.affords(a, &times[0]) | clusters.affords(b, &times[0]));
    let [time_a, time_b] = times;
    if is_sure {
        return clusters.queue.push(time_a, signal.into());
    }
    clusters.schedule(a, time_a, signal);
    clusters.schedule(b, time_b, signal);
}
