//! The primal-dual engine: grow, prune, find the threshold, pick, and bound.

pub mod bound;
mod clusters;
pub mod contraction;
pub mod growth;
pub mod laminar;
pub mod levels;
pub mod parked;
pub mod part;
mod pick;
pub mod prune;
mod queue;
mod replay;
pub mod rules;
mod signal;
mod splits;
pub mod threshold;
