//! Good trees: heuristics on the 64-bit model.

mod pareto;
pub mod scaffold;
pub mod span;
pub mod subtree;
mod window;
