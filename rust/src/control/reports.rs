//! What a solve tells its caller about itself: while it runs, and when it has ended.

use std::collections::BTreeMap;

use super::phases::Phase;
use crate::number::Ratio;

/// The state of a running solve.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress {
    pub lower_bound: f64,
    pub upper_bound: f64,
    pub seconds: f64,
    /// The phase that is running, or has just given way to another.
    pub phase: Phase,
    /// The branch-and-bound nodes so far.
    pub nodes: u64,
    /// The vertices and the edges of the model, once a search has one.
    pub model: Option<(usize, usize)>,
}

/// Is told of progress many times a second, and returns `false` to interrupt the solve.
pub type Observer<'a> = &'a dyn Fn(Progress) -> bool;

#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Stats {
    pub seconds: f64,
    /// The counted work, which is the same on every machine. A unit is about one arc scanned.
    pub work: u64,
    /// The seconds of each phase that ran, in the order of their first runs.
    pub phases: Vec<(Phase, f64)>,
    /// The nodes that branch-and-bound has processed, without those of any sub-solve.
    pub nodes: u64,
    /// Runs of the growth phase.
    pub growths: u64,
    /// Exact threshold searches.
    pub rounds: u64,
    /// The exact multiplier of the first round that needed one.
    pub threshold: Option<Ratio>,
    /// How often each step of a paper ran, and what was borrowed from `Method::Fast`.
    /// `docs/papers.md` lists the names.
    pub steps: BTreeMap<&'static str, u64>,
}
