//! The ways to a tree with a proven factor.

pub mod classic;
pub mod fast;
pub mod primal_dual;
