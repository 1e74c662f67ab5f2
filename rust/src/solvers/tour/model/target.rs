//! What an improving tour must meet, and the bounds on such tours.

use crate::model::{Money, Weight};

/// An improving tour has at least the quota's weight, and its length plus the prizes that it leaves
/// out is below the cutoff. A better incumbent raises the quota under a budget, and otherwise lowers
/// the cutoff.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Target {
    pub cutoff: Money,
    pub quota: Weight,
    pub has_budget: bool,
}

/// A bound on the objective, of which a higher one prunes more: the least money, or under a budget
/// the most weight, negated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score(i64);

impl Score {
    pub const WEAKEST: Self = Self(-i64::MAX);

    pub fn money(self) -> Money {
        self.0
    }

    pub fn weight(self) -> Weight {
        Weight(-self.0)
    }
}

impl Target {
    /// The score of tours that cost at least `money` and weigh at most `weight`.
    pub fn score(self, money: Money, weight: Weight) -> Score {
        Score(if self.has_budget { -weight.0 } else { money })
    }

    pub fn prunes(self, bound: Score) -> bool {
        if self.has_budget { bound.weight() < self.quota } else { bound.money() >= self.cutoff }
    }

    pub fn is_met_by(self, money: Money, weight: Weight) -> bool {
        money < self.cutoff && weight >= self.quota
    }
}
