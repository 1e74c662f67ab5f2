//! The primal heuristics of the search. The moves that they are made of are in `crate::heuristics`.
//!
//! To add one, give it a variant of `Heuristic`, and list that in `Heuristic::ALL`. The portfolio then
//! finds out how much work it deserves.

pub mod guided;
pub mod heuristic;
mod neighbourhood;
pub mod portfolio;
mod recombination;
pub mod saturated;
