//! Good trees: heuristics on the 64-bit model.

pub mod greedy;
mod insertion;
pub mod metric;
mod pareto;
mod rewire;
pub mod scaffold;
pub mod search;
pub mod span;
pub mod subtree;
pub mod tour;
mod window;
