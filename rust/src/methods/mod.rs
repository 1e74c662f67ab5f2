//! The ways to a first tree, with a proven factor where there is one.

pub mod classic;
mod contracting;
mod directed;
pub mod fast;
pub mod primal_dual;
pub mod prizes;
mod quota;
mod sample;
mod spanning;
