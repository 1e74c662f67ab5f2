//! The cost shares of a node in whole units, with the best multiplier for them.

use super::node::Node;
use super::ranked::Ranked;
use crate::ascent::subproblem::Fixing;
use crate::model::{ExactMultiplier, Money, Weight};

/// All shares together stay below this, and so does the multiplier times the quota. Then no sum
/// overflows.
const MOST_MONEY: f64 = (1u64 << 59) as f64;

/// The shares of a node in whole units, with the best multiplier for them.
pub struct Duals {
    pub fixings: Vec<Fixing>,
    pub quota: Weight,
    pub weights: Vec<Weight>,
    pub shares: Vec<Money>,
    pub multiplier: f64,
}

impl Duals {
    pub fn new(ranked: &Ranked, node: &Node, shares: &[f64]) -> Self {
        let Node { fixings, weights, quota, .. } = node;
        let total: f64 = shares.iter().map(|share| share.abs()).sum();
        let scale = (MOST_MONEY / total).min(1.0);
        let shares: Vec<Money> = shares.iter().map(|share| (share * scale) as Money).collect();
        // The multiplier at which the pairs that are cheapest for their weight make up the quota.
        let rate = |rank: usize| {
            (shares[rank] - ranked.pairs[rank].penalty) as f64 / weights[rank].as_f64()
        };
        let mut rates: Vec<(f64, Weight)> = (0..shares.len())
            .filter(|&rank| weights[rank].is_positive())
            .map(|rank| (rate(rank), weights[rank]))
            .collect();
        rates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut missing = *quota;
        let last = rates.iter().find(|&&(_, weight)| {
            missing -= weight;
            missing <= Weight::ZERO
        });
        let multiplier =
            last.map_or(0.0, |&(rate, _)| rate.clamp(0.0, MOST_MONEY / quota.as_f64()));
        Self {
            fixings: fixings.clone(),
            quota: *quota,
            weights: weights.clone(),
            shares,
            multiplier,
        }
    }

    /// What a claim to the pair adds to the bound, in the place of its penalty.
    pub fn margin(&self, ranked: &Ranked, rank: usize, multiplier: ExactMultiplier) -> Money {
        self.shares[rank] - multiplier.ceil(self.weights[rank]) - ranked.pairs[rank].penalty
    }

    /// The bound before any profit.
    pub fn total(&self, ranked: &Ranked) -> i128 {
        let multiplier = ExactMultiplier::below(self.multiplier);
        let own = |rank: usize| {
            let margin = self.margin(ranked, rank, multiplier);
            i128::from(
                ranked.pairs[rank].penalty
                    + match self.fixings[rank] {
                        Fixing::In => margin,
                        Fixing::Free => margin.min(0),
                        Fixing::Out => 0,
                    },
            )
        };
        i128::from(multiplier.floor(self.quota)) + (0..self.fixings.len()).map(own).sum::<i128>()
    }
}
