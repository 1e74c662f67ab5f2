//! The primal-dual engine: grow, prune, find the threshold, pick, and bound.
//!
//! What is public here is a view of the engine that the solvers use, in exact numbers.
//!
//! ```
//! use kmst::{Column, Graph, Problem, Ratio, moats};
//!
//! let graph = Graph::new(3, vec![[0, 1], [1, 2]], Column::from_integers(vec![2, 8])?)?;
//! let problem = Problem::new(&graph).with_quota(Ratio::from_integer(2.into()))?;
//! let threshold = moats::threshold(&problem, None)?;
//! assert_eq!(threshold.multiplier, Ratio::from_integer(1.into()));
//! assert_eq!(threshold.large.edges(), [0]);
//! assert_eq!(threshold.pick.vertices, [0, 1]);
//! # Ok::<(), kmst::Error>(())
//! ```

pub(crate) mod bound;
mod clusters;
pub(crate) mod contraction;
pub(crate) mod growth;
pub(crate) mod laminar;
pub(crate) mod levels;
pub(crate) mod parked;
pub(crate) mod part;
mod pick;
pub(crate) mod prune;
mod replay;
pub(crate) mod rules;
mod signal;
mod splits;
pub(crate) mod threshold;
mod view;

pub use view::{Event, Growth, Kernel, Threshold, Tie, TieKind, grow, threshold};
