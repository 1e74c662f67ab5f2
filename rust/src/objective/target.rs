//! What a tree must achieve to improve on the incumbent, and how bounds compare with that.

use std::cmp::Reverse;

use crate::model::{Bound, Money, Weight};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sense {
    /// The quota stands, and the cutoff falls with each incumbent.
    MinCost,
    /// The cutoff stands, and the quota rises with each incumbent.
    MaxWeight,
}

/// A dual bound for either sense, in the model's units. A higher one prunes more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum DualBound {
    /// Nothing is known.
    None,
    /// No tree has a lower objective.
    Cost(Money),
    /// No tree that fits the budget weighs more.
    Weight(Reverse<Weight>),
}

/// A tree is *improving* if it meets this target. Targets only get harder, so whatever one has
/// ruled out stays ruled out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Target {
    pub sense: Sense,
    /// The objective of an improving tree is below this.
    pub cutoff: Money,
    /// An improving tree weighs at least this much.
    pub quota: Weight,
    /// The weight that heuristics aim for: the quota, or more once a tree has met the quota by
    /// rounding alone.
    pub aim: Weight,
}

impl Target {
    pub fn dual_bound(self, Bound { value, relaxation }: Bound) -> DualBound {
        let heaviest = match self.sense {
            Sense::MinCost => return DualBound::Cost(value),
            Sense::MaxWeight if value >= self.cutoff => Weight::ZERO,
            // The bound is a line in the quota, which passes the budget at this weight. The budget is
            // below the cutoff, and rounded weights lie between whole units.
            Sense::MaxWeight => {
                let room = (self.cutoff - 1).saturating_sub(value);
                let more = relaxation.multiplier.weight_for(room).unwrap_or(Weight::MAX);
                relaxation.quota.saturating_add(more)
            }
        };
        DualBound::Weight(Reverse(heaviest))
    }

    /// Whether no improving tree has this bound.
    pub fn prunes(self, bound: DualBound) -> bool {
        match bound {
            DualBound::None => false,
            DualBound::Cost(least) => least >= self.cutoff.min(Bound::INFEASIBLE),
            DualBound::Weight(heaviest) => heaviest.0 < self.quota,
        }
    }
}
