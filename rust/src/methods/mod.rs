//! The ways to a tree with a proven factor.

mod bracket;
pub mod classic;
mod directed;
pub mod fast;
pub mod primal_dual;
mod spanning;
