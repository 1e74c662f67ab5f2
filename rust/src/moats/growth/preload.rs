//! On a large graph one event alone waits for each cache miss in turn. Fetching what a batch of them
//! will need, a step at a time for all, lets the misses overlap. It changes no result.

use super::Growth;
use crate::graph::Adjacency;
use crate::memory::prefetch;
use crate::moats::clusters::Node;
use crate::moats::signal::{Packed, Signal};
use crate::number::Int;

/// What so many signals need fits the first level of the cache.
const BATCH: usize = 64;
/// A cursor looks at its own arc and then at the next.
const CURSOR_ARCS: u32 = 2;

impl<N: Int> Growth<N> {
    pub(super) fn preload(&self, adjacency: &Adjacency<N>, signals: &[Packed]) {
        let (nodes, arcs) = (&self.clusters.nodes, &adjacency.arcs);
        let mut touched = [0; (1 + CURSOR_ARCS as usize) * BATCH];
        for batch in signals.chunks(BATCH) {
            let batch = || batch.iter().map(|&signal| Signal::from(signal));
            for signal in batch() {
                match signal {
                    Signal::Cursor(v) | Signal::Alarm(v) => prefetch(nodes, v),
                    Signal::Reach { arc, .. } | Signal::Half { arc, .. } => prefetch(arcs, arc),
                    Signal::Look { split, .. } => self.splits.prefetch(split),
                }
            }
            for signal in batch() {
                if let Signal::Cursor(v) = signal {
                    prefetch(arcs, nodes[v].cursor);
                    prefetch(&adjacency.start, v + 1);
                }
            }
            let mut len = 0;
            let mut touch = |v: u32| {
                prefetch(nodes, v);
                (touched[len], len) = (v, len + 1);
            };
            for signal in batch() {
                match signal {
                    Signal::Cursor(v) => {
                        let Node { cursor, sorted_until, .. } = nodes[v];
                        touch(v);
                        (cursor..sorted_until.min(cursor + CURSOR_ARCS))
                            .for_each(|arc| touch(arcs[arc].head));
                    }
                    Signal::Reach { tail, arc } | Signal::Half { tail, arc } => {
                        touch(tail);
                        touch(arcs[arc].head);
                    }
                    Signal::Look { split, .. } => {
                        self.splits.ends(split).into_iter().for_each(&mut touch)
                    }
                    Signal::Alarm(_) => {}
                }
            }
            if self.has_dormant {
                touched[..len].iter().for_each(|&v| prefetch(&self.reached_by, v));
            }
            self.clusters.preload(&mut touched[..len]);
        }
    }
}
