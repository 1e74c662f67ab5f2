//! The one form that all cuts have.

use crate::solvers::tour::model::Pair;

/// `multiple` × x(δ(`set`)) + the terms of the `edges` + the terms of the `stops` ≥ `rhs`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Cut {
    /// Sorted. Either side of the cut would do, and this is the smaller.
    pub set: Vec<u32>,
    pub multiple: i32,
    /// Their coefficients are negative, so pricing may pass them over and still gives a bound.
    pub edges: Vec<(Pair, i32)>,
    pub stops: Vec<(u32, i32)>,
    pub rhs: i32,
}

impl Cut {
    /// x(δ(S)) ≥ `rhs`, where the flags mark S.
    pub fn around(is_inside: &[bool], rhs: i32) -> Self {
        let side = 2 * is_inside.iter().filter(|&&flag| flag).count() <= is_inside.len();
        let set = (0..).zip(is_inside).filter(|&(_, &flag)| flag == side).map(|(stop, _)| stop);
        Self { set: set.collect(), multiple: 1, rhs, ..Self::default() }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + 4 * self.set.len() + 12 * self.edges.len() + 8 * self.stops.len()
    }
}
