//! A search for the price at which growth turns feasible.

use super::Context;
use super::postorder::Postorder;
use crate::effort::fast::{FIRST_STRIDE, LARGE_PRECISION, LAST_STRIDE, MOST_GROWTHS};
use crate::error::Result;
use crate::graph::Subgraph;
use crate::model::Price;

/// It strides until it knows both ends, and then halves the ratio between them.
pub struct Bracket {
    reward: f64,
    too_low: Option<f64>,
    feasible: Option<f64>,
    stride: f64,
}

impl Bracket {
    pub fn new(start: Price) -> Self {
        Self { reward: start.amount(), too_low: None, feasible: None, stride: FIRST_STRIDE }
    }

    /// The price to try.
    pub fn price(&self) -> Price {
        Price::Reward(self.reward)
    }

    pub fn record(&mut self, is_feasible: bool) {
        if is_feasible {
            self.feasible = Some(self.reward);
        } else {
            self.too_low = Some(self.reward);
        }
    }

    pub fn advance(&mut self) {
        self.reward = match (self.too_low, self.feasible) {
            (Some(low), Some(high)) => (low * high).sqrt(),
            (None, _) => self.reward / self.stride,
            (_, None) => self.reward * self.stride,
        };
        self.stride = f64::min(self.stride * self.stride, LAST_STRIDE);
    }

    pub fn is_within(&self, ratio: f64) -> bool {
        self.too_low.zip(self.feasible).is_some_and(|(low, high)| high / low <= ratio)
    }

    /// The least that is known to be feasible, or else the last that was tried.
    pub fn feasible_price(&self) -> Price {
        Price::Reward(self.feasible.unwrap_or(self.reward))
    }
}

impl Context<'_> {
    /// The price from which the most profitable subtree of a forest meets the aim. If none does, since
    /// leaves have cut the forest apart, then the mean price of its weight.
    pub fn price_of_aim(self, forest: &Subgraph) -> Result<Price> {
        let Self { model, control, aim, .. } = self;
        let layout = Postorder::new(model, forest);
        let mean = model.cost(forest).max(1) as f64 / model.total_weight.max(1) as f64;
        let mut bracket = Bracket::new(Price::Reward(mean));
        for _ in 0..MOST_GROWTHS {
            control.spend(2 * layout.nodes.len())?;
            let reward = bracket.price().amount().min(Price::most_reward(model));
            bracket.record(layout.profitable_weight(reward) >= aim);
            if bracket.is_within(LARGE_PRECISION) {
                break;
            }
            bracket.advance();
        }
        let is_reached = bracket.feasible_price().amount() < Price::most_reward(model);
        Ok(if is_reached { bracket.feasible_price() } else { Price::Reward(mean) })
    }
}
