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

#[test]
fn columns_of_any_two_kinds_chain_and_add_exactly() {
    let draw = |rng: &mut Rng| {
        let values: Vec<i64> = (0..4).map(|_| rng.choice([0, 1, 3, 1 << 62]).unwrap()).collect();
        match rng.u8(..5) {
            0 => Column::from_integers(values).unwrap(),
            1 => Column::from_floats(values.iter().map(|&x| x as f64 / 10.0).collect()).unwrap(),
            2 => Column::from_fractions(values.iter().map(|&x| x.into()).collect(), 3.into())
                .unwrap(),
            3 => Column::from_floats(vec![0.5]).unwrap().scattered(4, vec![2]).unwrap(),
            _ => Column::constant(rng.u8(..2), 4),
        }
    };
    for seed in seeds(500) {
        let mut rng = Rng::with_seed(seed);
        let (a, b) = (draw(&mut rng), draw(&mut rng));
        let (chained, added) = (a.chain(&b), a.plus(&b));
        for row in 0..4 {
            assert_eq!([chained.get(row), chained.get(4 + row)], [a.get(row), b.get(row)]);
            assert_eq!(added.get(row), a.get(row) + b.get(row), "seed {seed}");
        }
        assert_eq!(chained.total(), added.total());
        assert_eq!([chained.is_float(), added.is_float()], [a.is_float() || b.is_float(); 2]);
    }
}
