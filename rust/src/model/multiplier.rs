//! The multipliers by which a quota and a size limit are relaxed.

use super::{Model, Money, Units, Weight};
use crate::number::{Ratio, dyadic};

/// A multiplier keeps at least this many bits.
const MULTIPLIER_BITS: u32 = 24;
const LARGEST_SHIFT: u32 = 100;
/// The multipliers of all weights together, and those of all edges, stay below these. So they fit
/// 64 bits beside the costs.
const MOST_ON_WEIGHTS: Money = 1 << 60;
const MOST_ON_EDGES: Money = 1 << 59;

/// The Lagrange multiplier of the constraint that binds, in units of money.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Multiplier {
    /// Earned by each unit of weight, which drives a tree up to its quota.
    Quota(f64),
    /// Paid for each edge, which holds a tree down to its size limit.
    SizeLimit(f64),
}

impl Multiplier {
    pub const ZERO: Self = Self::Quota(0.0);

    /// Under a size limit each vertex weighs one, so the two are the halves of one scale.
    pub fn net(self) -> f64 {
        match self {
            Self::Quota(amount) => amount,
            Self::SizeLimit(amount) => -amount,
        }
    }

    pub fn from_net(net: f64) -> Self {
        if net < 0.0 { Self::SizeLimit(-net) } else { Self::Quota(net) }
    }

    pub fn amount(self) -> f64 {
        self.net().abs()
    }

    /// A multiplier of the same constraint.
    pub fn with_amount(self, amount: f64) -> Self {
        match self {
            Self::Quota(_) => Self::Quota(amount),
            Self::SizeLimit(_) => Self::SizeLimit(amount),
        }
    }

    pub fn times(self, factor: f64) -> Self {
        self.with_amount(self.amount() * factor)
    }

    /// This multiplier, as far as no sum overflows, if the model has its constraint. Otherwise zero.
    pub fn admissible(self, model: &Model) -> Self {
        match self {
            Self::Quota(amount) if model.has_quota() => {
                Self::Quota(amount.min(Self::most_on_quota(model)))
            }
            Self::SizeLimit(amount) if model.max_vertices.is_some() => {
                Self::SizeLimit(amount.min(Self::most_on_edges(model) as f64))
            }
            _ => Self::ZERO,
        }
    }

    /// The highest multiplier of the quota for which no sum overflows.
    pub fn most_on_quota(model: &Model) -> f64 {
        MOST_ON_WEIGHTS as f64 / (model.total_weight.max(model.quota) + Weight::ONE).as_f64()
    }

    fn most_on_edges(model: &Model) -> Money {
        MOST_ON_EDGES / (model.len() as i64 + 1)
    }

    /// The nearest exact multiplier that is not above this one, nor above `most_on_quota`.
    pub fn exact(self, model: &Model) -> ExactMultiplier {
        let Self::Quota(amount) = self else { return ExactMultiplier::default() };
        ExactMultiplier::below(amount.min(Self::most_on_quota(model)))
    }

    /// What the multiplier of the size limit adds to each edge, as far as no sum overflows.
    pub fn per_edge(self, model: &Model) -> Money {
        let Self::SizeLimit(per_edge) = self else { return 0 };
        (per_edge as Money).min(Self::most_on_edges(model))
    }

    pub fn relaxation(self, model: &Model, quota: Weight) -> Relaxation {
        Relaxation { quota, multiplier: self.exact(model), per_edge: self.per_edge(model) }
    }
}

/// The multiplier λ of the quota as an exact number: `numerator / 2^shift` units of money for a
/// unit of weight.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct ExactMultiplier {
    numerator: i64,
    shift: u32,
}

impl ExactMultiplier {
    /// The nearest one that is not above `amount`.
    pub fn below(amount: f64) -> Self {
        let (mut scaled, mut shift) = (amount, 0);
        while scaled > 0.0 && scaled < f64::from(1 << MULTIPLIER_BITS) && shift < LARGEST_SHIFT {
            (scaled, shift) = (scaled * 2.0, shift + 1);
        }
        Self { numerator: scaled as i64, shift }
    }

    pub fn is_zero(self) -> bool {
        self.numerator == 0
    }

    /// ⌊λ × weight⌋.
    pub fn floor(self, weight: Weight) -> Money {
        ((i128::from(self.numerator) * i128::from(weight.0)) >> self.shift) as Money
    }

    pub fn ceil(self, weight: Weight) -> Money {
        -self.floor(-weight)
    }

    /// ⌊money / λ⌋ for money that is not negative, if that is a weight at all.
    pub fn weight_for(self, money: Money) -> Option<Weight> {
        let scaled = i128::from(money).checked_mul(1 << self.shift)?;
        scaled.checked_div(self.numerator.into())?.try_into().ok().map(Weight)
    }

    /// In the caller's money per the caller's weight.
    pub fn for_caller(self, units: &Units) -> Ratio {
        dyadic(self.numerator.into(), -i64::from(self.shift)) * &units.money / &units.weight
    }
}

/// A Lagrangian relaxation of the constraints on weight and size.
#[derive(Debug, Clone, Copy)]
pub struct Relaxation {
    pub quota: Weight,
    /// Paid for each unit of weight short of the quota.
    pub multiplier: ExactMultiplier,
    /// Paid for each edge beyond the size limit.
    pub per_edge: Money,
}

/// A feasible tree of weight w ≥ `quota` has an objective of at least `value` + λ·(w − `quota`).
#[derive(Debug, Clone, Copy)]
pub struct Bound {
    pub value: Money,
    pub relaxation: Relaxation,
}

impl Bound {
    /// No tree has an objective this high, so such a bound says that there is none.
    pub const INFEASIBLE: Money = Money::MAX / 4;

    /// Where the line lies at another quota. For a lower one that is no bound, but serves to compare.
    pub fn at_quota(self, quota: Weight) -> Money {
        self.value + self.relaxation.multiplier.floor(quota - self.relaxation.quota)
    }
}
