//! The ways to a tree with a proven factor.

mod bracket;
pub mod classic;
pub mod fast;
pub mod primal_dual;
mod spanning;
