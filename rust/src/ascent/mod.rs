//! Tight bounds: directed dual ascent, and the reductions that its reduced costs allow.

pub mod fixing;
mod lists;
pub mod raise;
pub mod subproblem;
