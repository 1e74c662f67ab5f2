//! A cycle of stops with its totals, and what makes one better than another.

use crate::model::{Money, Weight};
use crate::solvers::tour::model::{FAR, Metric, Stops, Target};

/// What is left of the budget, or beyond the quota, counts at this fraction of the tour's average
/// rate. It is worth nothing to the caller, but a search may still make use of it.
const SLACK_CREDIT: f64 = 0.5;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Totals {
    pub count: usize,
    pub length: Money,
    /// The prizes that are left out.
    pub penalty: Money,
    pub weight: Weight,
}

impl Totals {
    pub fn money(self) -> Money {
        self.length + self.penalty
    }

    /// The length for a unit of weight, which stands in for the multiplier of the quota.
    pub fn rate(self) -> f64 {
        if self.weight.is_positive() {
            self.length.max(1) as f64 / self.weight.as_f64()
        } else {
            0.0
        }
    }

    pub fn mean_leg(self) -> f64 {
        self.length as f64 / self.count as f64
    }
}

/// It has at least one stop, and all that are required.
#[derive(Debug, Clone, PartialEq)]
pub struct Tour {
    pub stops: Vec<u32>,
    pub totals: Totals,
}

impl Tour {
    pub fn new(order: Vec<u32>, stops: &Stops, metric: &impl Metric) -> Self {
        let prize = |stop: u32| i128::from(stops.prizes[stop]);
        let left_out =
            stops.all().map(prize).sum::<i128>() - order.iter().map(|&s| prize(s)).sum::<i128>();
        let mut tour = Self { stops: order, totals: Totals::default() };
        tour.totals = Totals {
            count: tour.stops.len(),
            length: tour.legs().map(|[a, b]| metric.distance(a, b)).sum(),
            penalty: stops.forgone + left_out as Money,
            weight: tour.stops.iter().map(|&stop| stops.weights[stop]).sum(),
        };
        tour
    }

    pub fn legs(&self) -> impl Iterator<Item = [u32; 2]> {
        self.stops.iter().zip(self.stops.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
    }
}

/// The constraint that the heuristics keep to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Goal {
    /// The least money for at least this weight.
    Quota(Weight),
    /// The most weight for at most this length.
    Budget(Money),
}

impl From<Target> for Goal {
    fn from(target: Target) -> Self {
        if target.has_budget { Self::Budget(target.cutoff - 1) } else { Self::Quota(target.quota) }
    }
}

impl Goal {
    pub fn admits(self, totals: Totals) -> bool {
        match self {
            Self::Quota(quota) => totals.weight >= quota && totals.length < FAR,
            Self::Budget(budget) => totals.length <= budget,
        }
    }

    /// The objective and then the slack, such that a lower pair is better.
    pub fn key(self, totals: Totals) -> [i64; 2] {
        match self {
            Self::Quota(_) => [totals.money(), -totals.weight.0],
            Self::Budget(_) => [-totals.weight.0, totals.length],
        }
    }

    /// By how much money the `new` tour is better than the `old`, with some credit for slack.
    pub fn gain(self, old: Totals, new: Totals) -> f64 {
        let saved = (old.money() - new.money()) as f64;
        let added = (new.weight - old.weight).as_f64() * old.rate();
        match self {
            Self::Quota(_) => saved + SLACK_CREDIT * added,
            Self::Budget(_) => added + SLACK_CREDIT * saved,
        }
    }
}
