//! Good trees: heuristics on the 64-bit model.

mod insertion;
mod pareto;
mod rewire;
pub mod scaffold;
pub mod search;
pub mod span;
pub mod subtree;
mod window;
