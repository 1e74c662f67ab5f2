//! The ways to a first tree, with a proven factor where there is one.

pub mod classic;
mod directed;
pub mod fast;
pub mod primal_dual;
mod spanning;
