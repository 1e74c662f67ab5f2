//! What the integers of the tour model are worth.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::model::{Money, Weight};
use crate::number::{
    Column, Ratio, Rounding, ceil_shifted, ceil_units, floor_shifted, floor_units, shifted,
};
use crate::problem::Problem;

/// The objectives of interest stay below 2^46 units. So floats hold all distances exactly, and
/// duals lose next to nothing when they are rounded to whole units.
const MONEY_BITS: i64 = 46;
/// Longer than any tour of interest. Greater costs and distances are lowered to this.
pub const FAR: Money = 1 << (MONEY_BITS + 2);
/// All weights together stay below 2^52 units, but for rounding.
const WEIGHT_BITS: i64 = 52;

#[derive(Debug, Clone)]
pub struct Units {
    /// 2^`money_exponent` grains of money, and 2^`weight_exponent` grains of weight.
    money: Ratio,
    money_exponent: i64,
    weight: Ratio,
    weight_exponent: i64,
    /// Whether costs and prizes lose nothing by rounding.
    pub is_exact: bool,
    /// The quota of the problem.
    pub quota: Weight,
    /// The greatest objective of interest, or the budget.
    pub most_money: Money,
}

impl Units {
    pub fn new(problem: &Problem, most_money: &Ratio) -> Self {
        let (grain, weight_grain) = (problem.grain(), problem.weight_grain());
        let most = floor_units(most_money, &grain);
        let money_exponent = most.bits() as i64 - MONEY_BITS;
        let quota = ceil_units(&problem.quota, &weight_grain);
        let mut total = ceil_units(problem.weights.total(), &weight_grain);
        if !quota.is_zero() {
            total = total.min(&quota * problem.graph.num_vertices());
        }
        let weight_exponent = total.bits() as i64 - WEIGHT_BITS;
        let mut units = Self {
            money: shifted(&grain, money_exponent),
            money_exponent,
            weight: shifted(&weight_grain, weight_exponent),
            weight_exponent,
            is_exact: money_exponent <= 0,
            quota: Weight::ZERO,
            most_money: 0,
        };
        (units.quota, units.most_money) = (units.quota_of(&quota), units.cutoff_above(&most) - 1);
        units
    }

    pub fn money_of(&self, column: &Column) -> Vec<Money> {
        column.rounded(&self.money, Rounding::Down, FAR)
    }

    /// Under a quota, no weight is above it.
    pub fn weights_of(&self, column: &Column) -> Vec<Weight> {
        let cap = if self.quota.is_positive() { self.quota } else { Weight::MAX };
        column.rounded(&self.weight, Rounding::Up, cap.0).into_iter().map(Weight).collect()
    }

    /// The least bound that rules out every objective of at most `grains`.
    pub fn cutoff_above(&self, grains: &BigInt) -> Money {
        let units = floor_shifted(grains, -self.money_exponent).to_i64().unwrap_or(FAR);
        if grains.is_negative() { 0 } else { units + 1 }
    }

    /// A lower bound in units as one in grains. It is rounded up, since objectives are whole.
    pub fn bound_in_grains(&self, bound: Money) -> BigInt {
        ceil_shifted(&bound.into(), self.money_exponent)
    }

    /// The weight that every tour of at least so many grains has in the model.
    pub fn quota_of(&self, grains: &BigInt) -> Weight {
        let beyond_all = 1 << (WEIGHT_BITS + 1);
        Weight(
            ceil_shifted(grains, -self.weight_exponent)
                .to_i64()
                .unwrap_or(beyond_all)
                .min(beyond_all),
        )
    }

    /// An upper bound in units as one in grains.
    pub fn weight_in_grains(&self, weight: Weight) -> BigInt {
        floor_shifted(&weight.0.into(), self.weight_exponent)
    }
}
