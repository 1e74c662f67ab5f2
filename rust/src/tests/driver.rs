//! The driver of branch-and-bound knows nothing of trees: here it solves a knapsack problem.

use std::num::NonZeroUsize;

use fastrand::Rng;

use super::seeds;
use crate::control::{Control, WorkLimit};
use crate::coverage::assert_hit;
use crate::error::Result;
use crate::search::bnb::driver::{Branchable, Driver, NodeBound, NodeStatus, Outcome, Task};

/// What it takes to begin a node. Some rounds are then brief, and others are worth threads.
const NODE_WORK: usize = 10_000;

/// Cover a quota of weight at the least cost, with items that each have a cost and a weight.
struct Cover<'a> {
    items: &'a [(i64, i64)],
    quota: i64,
    best: i64,
    bound: i64,
}

#[derive(Clone, Default)]
struct Choice {
    decided: usize,
    cost: i64,
    weight: i64,
    has_paused: bool,
}

impl<'a> Branchable for Cover<'a> {
    type Node = Choice;
    type Bound = i64;
    type Snapshot = (&'a [(i64, i64)], i64);
    type Findings = Option<i64>;

    fn process(
        choice: Choice,
        &(items, quota): &Self::Snapshot,
        task: Task,
    ) -> Result<Outcome<Self>> {
        let bound = NodeBound::new(choice.cost);
        task.control.spend(if choice.has_paused { 0 } else { NODE_WORK })?;
        let status = match items.get(choice.decided) {
            _ if !choice.has_paused => {
                NodeStatus::Paused(Choice { has_paused: true, ..choice }, bound)
            }
            Some(&(cost, weight)) if choice.weight < quota => {
                let without = Choice { decided: choice.decided + 1, has_paused: false, ..choice };
                let with =
                    Choice { cost: choice.cost + cost, weight: choice.weight + weight, ..without };
                NodeStatus::Branched(vec![without, with], bound)
            }
            _ => NodeStatus::Closed,
        };
        Ok(Outcome { findings: (choice.weight >= quota).then_some(choice.cost), status })
    }

    fn bytes(_: &Choice) -> usize {
        1
    }

    fn snapshot(&self, _: u64) -> Self::Snapshot {
        (self.items, self.quota)
    }

    fn prunes(&self, bound: i64) -> bool {
        bound >= self.best
    }

    fn accept(&mut self, cost: Option<i64>) -> Result<()> {
        self.best = self.best.min(cost.unwrap_or(i64::MAX));
        Ok(())
    }

    fn raise_global_bound(&mut self, bound: Option<i64>) {
        self.bound = bound.unwrap_or(i64::MAX).min(self.best);
    }
}

#[test]
fn it_finds_the_optimum_with_ample_memory_or_little_and_alike_on_any_threads() {
    for seed in seeds(600) {
        let mut rng = Rng::with_seed(seed);
        let items: Vec<(i64, i64)> = (0..9).map(|_| (rng.i64(0..9), rng.i64(0..9))).collect();
        let quota = rng.i64(0..=items.iter().map(|item| item.1).sum());
        let sums = |set: usize| {
            let taken = items.iter().enumerate().filter(|(index, _)| set >> index & 1 == 1);
            taken.fold((0, 0), |sum, (_, item)| (sum.0 + item.0, sum.1 + item.1))
        };
        let optimum = (0..1 << 9).map(sums).filter(|sum| sum.1 >= quota).min().unwrap().0;
        let solve = |threads: usize| {
            let mut problem = Cover { items: &items, quota, best: i64::MAX, bound: 0 };
            let bytes = [0, 2, usize::MAX][seed as usize % 3];
            let mut driver = Driver::new(Choice::default(), 0, seed, bytes);
            let control = Control::new(None, None).with_threads(NonZeroUsize::new(threads));
            let mut history = Vec::new();
            while !driver.is_finished() {
                driver.round(&mut problem, WorkLimit::NONE, &control).unwrap();
                assert!(problem.bound <= optimum, "seed {seed}");
                history.push((problem.best, problem.bound, control.stats().nodes));
            }
            assert_eq!((problem.best, problem.bound), (optimum, optimum), "seed {seed}");
            assert_eq!(control.stats().nodes * NODE_WORK as u64, control.work().0);
            history
        };
        assert_eq!(solve(1), solve(3), "seed {seed}");
    }
    assert_hit(&["round of several nodes"], 1000);
}
