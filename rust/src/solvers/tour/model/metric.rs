//! The distances between stops, as the heuristics ask for them.

use std::collections::HashMap;

use super::units::FAR;
use crate::model::Money;

/// Two stops, the lower one first.
pub type Pair = [u32; 2];

pub fn pair(a: u32, b: u32) -> Pair {
    [a.min(b), a.max(b)]
}

/// For some pairs of stops, the edges from the lower to the higher.
pub type Ways = HashMap<Pair, Vec<u32>, foldhash::fast::FixedState>;

/// Moves join a stop to one of so many nearest stops, as is usual for 2-opt.
pub const NEIGHBOURS: usize = 10;

/// The length of a way between two stops never changes, once it is known.
pub trait Metric {
    /// Whether a far pair costs no more to look up than a near one.
    const KNOWS_ALL_PAIRS: bool;

    /// The distance if it is below `limit`, and otherwise any value that is not.
    fn within(&self, a: u32, b: u32, limit: Money) -> Money;

    /// At least `FAR` if no way is known.
    #[inline]
    fn distance(&self, a: u32, b: u32) -> Money {
        self.within(a, b, FAR)
    }

    /// A few other stops, nearest first.
    fn near(&self, stop: u32) -> &[u32];

    /// The nearest of the flagged stops, however far. `listed` has them all, and perhaps others.
    fn nearest(&self, stop: u32, is_wanted: &[bool], listed: &[u32]) -> Option<u32>;

    /// The work of its searches since the last call.
    fn take_work(&self) -> usize {
        0
    }
}
