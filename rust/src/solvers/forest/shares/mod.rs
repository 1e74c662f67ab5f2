//! The bound by cost shares, and branch-and-bound on it. `docs/algorithms.md` has the argument.
//!
//! | File | Job |
//! | --- | --- |
//! | `ranked` | The presolved model, and the pairs in order |
//! | `node`, `leader`, `conflict` | The fixings of a node, and their propagation |
//! | `duals`, `profit`, `bound` | The shares in whole units; the ascent for one leader; the bound of all, and reduced-cost fixing |
//! | `master`, `adjust`, `climb` | The next shares; better shares for the same ascents; the steps on one node |
//! | `branching`, `process`, `forest_search` | The branching rule; the processing of a node; the runs of the driver |
//! | `certificate` | The bound at the root, for a checker |
//!
//! Only the first three rows have to be right for a bound to hold.

mod adjust;
pub mod bound;
pub mod branching;
pub mod certificate;
pub mod climb;
mod conflict;
pub mod duals;
mod forest_search;
mod leader;
mod master;
pub mod node;
mod process;
mod profit;
pub mod ranked;

pub use self::forest_search::BranchAndBound;
