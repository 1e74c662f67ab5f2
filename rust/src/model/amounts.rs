//! The two kinds of amount in a model.

/// A cost, prize or bound, in the model's units.
pub type Money = i64;
pub type Weight = i64;
