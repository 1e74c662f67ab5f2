//! A search for the price at which growth turns feasible.

use crate::effort::fast::{FIRST_STRIDE, LAST_STRIDE};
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
