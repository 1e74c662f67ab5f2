//! Branch-and-bound knows nothing of trees: here it solves a knapsack problem.

use fastrand::Rng;

use super::seeds;
use crate::error::Result;
use crate::search::frontier::{Branching, Frontier};

/// Cover a quota of weight at the least cost. `BYTES` is what a branch claims to take.
struct Cover<const BYTES: usize> {
    items: Vec<(i64, i64)>,
    quota: i64,
    best: i64,
}

#[derive(Clone, Default)]
struct Choice {
    decided: usize,
    cost: i64,
    weight: i64,
}

impl<const BYTES: usize> Branching for Cover<BYTES> {
    type Branch = Choice;
    type Bound = i64;

    fn prunes(&self, bound: i64) -> bool {
        bound >= self.best
    }

    fn bound(&mut self, choice: &mut Choice) -> Result<Option<i64>> {
        let rest: i64 = self.items[choice.decided..].iter().map(|item| item.1).sum();
        Ok((choice.weight + rest >= self.quota).then_some(choice.cost))
    }

    fn split(&mut self, choice: Choice) -> Result<Vec<Choice>> {
        if choice.weight >= self.quota {
            self.best = self.best.min(choice.cost);
            return Ok(Vec::new());
        }
        let ((cost, weight), decided) = (self.items[choice.decided], choice.decided + 1);
        let with = Choice { decided, cost: choice.cost + cost, weight: choice.weight + weight };
        Ok(vec![Choice { decided, ..choice }, with])
    }

    fn bytes(_: &Choice) -> usize {
        BYTES
    }
}

fn check<const BYTES: usize>(seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let items: Vec<(i64, i64)> = (0..9).map(|_| (rng.i64(0..9), rng.i64(0..9))).collect();
    let quota = rng.i64(0..=items.iter().map(|item| item.1).sum());
    let sums = |set: usize| {
        let taken = items.iter().enumerate().filter(|(index, _)| set >> index & 1 == 1);
        taken.fold((0, 0), |sum, (_, item)| (sum.0 + item.0, sum.1 + item.1))
    };
    let optimum = (0..1 << 9).map(sums).filter(|sum| sum.1 >= quota).min().unwrap().0;
    let mut problem = Cover::<BYTES> { items, quota, best: i64::MAX };
    let mut frontier = Frontier::new(Choice::default(), 0);
    while frontier.visit(&mut problem).unwrap() {
        assert!(frontier.least_bound().unwrap_or(i64::MAX).min(problem.best) <= optimum);
    }
    assert_eq!(problem.best, optimum, "seed {seed}");
}

#[test]
fn it_finds_the_optimum_with_ample_memory_and_with_little() {
    for seed in seeds(200) {
        check::<1>(seed);
        check::<{ 1 << 28 }>(seed);
    }
}
