//! Good trees: heuristics on the 64-bit model.

pub mod greedy;
mod insertion;
pub mod local;
pub mod metric;
mod pareto;
pub mod postorder;
mod rewire;
pub mod span;
pub mod subtree;
pub mod tour;
mod window;
