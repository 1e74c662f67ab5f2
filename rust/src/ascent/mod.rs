//! Tight bounds: directed dual ascent, and the reductions that its reduced costs allow.

mod lists;
pub mod raise;
pub mod reduce;
pub mod subproblem;
