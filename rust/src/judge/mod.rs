//! Judges the trees and bounds of a model on the caller's own numbers.

pub mod cheapest;
