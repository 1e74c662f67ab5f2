//! Exact numbers and their stand-ins.

use fastrand::Rng;

use super::seeds;
use crate::Column;
use crate::number::{Ratio, power_of_two, ratio, whole_budget, whole_quota};

#[test]
fn decimals_and_their_integers_agree_on_every_set_of_rows() {
    let mut tied = 0;
    for seed in seeds(600) {
        let mut rng = Rng::with_seed(seed);
        let parts = rng.choice([10.0, 100.0, 3.0, 1e6]).unwrap();
        let draw = |rng: &mut Rng| match rng.u8(..12) {
            0 => std::f64::consts::PI * 1e30,
            _ => f64::from(rng.choice([0, 1, 1, 2, 3, 7, 11]).unwrap()) / parts,
        };
        let values: Vec<f64> = (0..8).map(|_| draw(&mut rng)).collect();
        let column = Column::from_floats(values).unwrap();
        let round = Ratio::from_float(f64::from(rng.u8(..25)) / parts).unwrap();
        let limit = round * (ratio(1) + ratio(rng.i8(-2..=2)) * power_of_two(-54));
        let (Some(budget), Some(quota)) =
            (whole_budget(&column, &limit), whole_quota(&column, &limit))
        else {
            continue;
        };
        tied += usize::from(budget.1 > ratio(25));
        for set in 0..1 << 8 {
            let sum = |column: &Column| column.sum((0..8).filter(|row| set >> row & 1 == 1));
            assert_eq!(sum(&column) <= limit, sum(&budget.0) <= budget.1, "seed {seed}");
            assert_eq!(sum(&column) >= limit, sum(&quota.0) >= quota.1, "seed {seed}");
        }
    }
    assert!(tied > 50, "only {tied} limits were decided by the last bits");
}
