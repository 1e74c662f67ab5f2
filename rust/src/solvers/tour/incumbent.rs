//! The best walk and the best bound, in the caller's numbers.

use num_bigint::BigInt;

use super::model::{Score, Target, Units};
use super::route::Route;
use super::walk::Walk;
use crate::bounds::Bounds;
use crate::control::Control;
use crate::number::{Ratio, floor_units, sum};
use crate::plan::Plan;
use crate::problem::Problem;

pub struct Incumbent<'a> {
    pub problem: &'a Problem,
    pub route: &'a Route,
    /// On the length plus the prizes left out, or under a budget on the weight.
    pub bounds: Bounds<'a, Walk>,
}

impl<'a> Incumbent<'a> {
    pub fn cheapest(
        problem: &'a Problem,
        route: &'a Route,
        plan: &Plan,
        control: &'a Control<'a>,
    ) -> Self {
        let rule = plan.stop_rule.clone();
        let bounds = Bounds::minimising(problem.grain(), problem.has_floats(), rule, control);
        Self { problem, route, bounds }
    }

    /// A weight of 1 in this problem is at most `unit` in the caller's.
    pub fn heaviest(
        problem: &'a Problem,
        route: &'a Route,
        unit: Ratio,
        plan: &Plan,
        control: &'a Control<'a>,
    ) -> Self {
        let (grain, most) = (problem.weight_grain() * &unit, problem.most_weight() * unit);
        let (has_floats, rule) = (problem.weights.is_float(), plan.stop_rule.clone());
        Self { problem, route, bounds: Bounds::maximising(grain, has_floats, rule, &most, control) }
    }

    pub fn weight_in_grains(&self, weight: &Ratio) -> BigInt {
        floor_units(weight, &self.problem.weight_grain())
    }

    /// Keeps a walk through the required vertices if it is feasible, and the best so far. Says
    /// whether it is feasible.
    pub fn offer(&mut self, walk: Walk) -> bool {
        let sums = walk.sums(self.problem);
        let value = match &self.route.budget {
            Some(budget) if sums.cost <= *budget => {
                self.bounds.in_value(&self.weight_in_grains(&sums.weight))
            }
            None if sums.weight >= self.problem.quota => sum(&sums.cost, &sums.penalty),
            _ => return false,
        };
        self.bounds.offer(walk, &value);
        true
    }

    pub fn walk(&self) -> &Walk {
        self.bounds.incumbent().expect("a first walk is known")
    }

    /// The greatest length plus prizes left out that can be of interest.
    pub fn most_money(&self) -> Ratio {
        let best = || self.bounds.in_value(self.bounds.primal().expect("a first walk is known"));
        self.route.budget.clone().unwrap_or_else(best)
    }

    /// What a tour of the model must meet to be better by more than the gap.
    pub fn target(&self, units: &Units) -> Target {
        let sufficient = self.bounds.sufficient().expect("a first walk is known");
        match &self.route.budget {
            Some(budget) => Target {
                cutoff: units.cutoff_above(&floor_units(budget, &self.problem.grain())),
                quota: units.quota_of(&(sufficient + 1u8)),
                has_budget: true,
            },
            None => Target {
                cutoff: units.cutoff_above(&(sufficient - 1u8)),
                quota: units.quota,
                has_budget: false,
            },
        }
    }

    /// Takes a bound on all tours that meet the present target, or `None` if there is no such tour.
    pub fn raise_bound(&mut self, open: Option<Score>, units: &Units) {
        let sufficient = self.bounds.sufficient().into_iter();
        let bound = match self.route.budget {
            Some(_) => sufficient.chain(open.map(|own| units.weight_in_grains(own.weight()))).max(),
            None => sufficient.chain(open.map(|own| units.bound_in_grains(own.money()))).min(),
        };
        self.bounds.tighten_dual(bound.unwrap_or_default());
    }
}
