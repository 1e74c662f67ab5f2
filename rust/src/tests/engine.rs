//! The engine against a naive growth that scans every edge at every step.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::oracle::Case;
use super::seeds;
use crate::control::Control;
use crate::graph::Adjacency;
use crate::moats::growth::Growth;
use crate::moats::rules::AnyOrder;
use crate::number::{Int, Ratio, ratio, simplest_between};

/// The positive duals, by vertex set, of all sets that some edge leaves.
type Duals = BTreeMap<u64, BigInt>;

fn leaves(ends: &[[u32; 2]], set: u64) -> bool {
    ends.iter().any(|&[u, v]| (set >> u ^ set >> v) & 1 == 1)
}

fn naive(ends: &[[u32; 2]], costs: &[i64], budgets: &[i64]) -> Duals {
    let mut cluster: Vec<u64> = (0..budgets.len()).map(|v| 1 << v).collect();
    let mut left: BTreeMap<u64, i64> =
        cluster.iter().copied().zip(budgets.iter().copied()).collect();
    let (mut depth, mut duals) = (vec![0; budgets.len()], Duals::new());
    loop {
        let crossing = ends.iter().zip(costs).filter_map(|(&[u, v], cost)| {
            let (a, b) = (cluster[u as usize], cluster[v as usize]);
            (a != b).then(|| (cost - depth[u as usize] - depth[v as usize], a, b))
        });
        let crossing: Vec<(i64, u64, u64)> = crossing.collect();
        if let Some(&(_, a, b)) = crossing.iter().find(|edge| edge.0 == 0) {
            let pooled = left.remove(&a).unwrap() + left.remove(&b).unwrap();
            left.insert(a | b, pooled);
            cluster.iter_mut().filter(|set| **set & (a | b) != 0).for_each(|set| *set = a | b);
            continue;
        }
        let waits = crossing.iter().filter_map(|&(slack, a, b)| {
            let speed = i64::from(left[&a] > 0) + i64::from(left[&b] > 0);
            assert!(speed < 2 || slack % 2 == 0, "event times are whole numbers");
            slack.checked_div(speed)
        });
        let Some(step) = waits.chain(left.values().copied().filter(|&x| x > 0)).min() else {
            break;
        };
        for (&set, left) in left.iter_mut().filter(|(_, left)| **left > 0) {
            *left -= step;
            *duals.entry(set).or_default() += step;
            (0..depth.len()).filter(|v| set >> v & 1 == 1).for_each(|v| depth[v] += step);
        }
    }
    duals.retain(|&set, _| leaves(ends, set));
    duals
}

fn engine<N: Int>(
    growth: &mut Growth<N>,
    ends: &[[u32; 2]],
    costs: &[i64],
    budgets: &[i64],
    bits: u32,
) -> Duals {
    let widen = |values: &[i64]| -> Vec<N> {
        values.iter().map(|&x| N::narrow(&(BigInt::from(x) << bits))).collect()
    };
    let mut adjacency = Adjacency::new(budgets.len(), ends, &widen(costs));
    let (budgets, control) = (widen(budgets), Control::new(None, None));
    // In half of the cases the engine picks its own devices, and stops once on the way.
    let moats = if ends.len().is_multiple_of(2) {
        growth.grow(&mut adjacency, &budgets, 0, &control).unwrap()
    } else {
        growth.grow_by(&mut AnyOrder, &mut adjacency, &budgets, 1, &control).unwrap();
        growth.resume(&mut adjacency, &control).unwrap()
    };
    let masks = moats.sets.sums((0..budgets.len()).map(|v| 1i64 << v));
    let duals = masks.into_iter().zip(moats.duals()).map(|(set, y)| (set as u64, y.into() >> bits));
    duals.filter(|(set, y)| *y != BigInt::ZERO && leaves(ends, *set)).collect()
}

#[test]
fn duals_equal_those_of_a_naive_growth_in_every_width() {
    let mut engines =
        (Growth::<i64>::default(), Growth::<i128>::default(), Growth::<BigInt>::default());
    for seed in seeds(3000) {
        let mut case = Case::random(seed, 40);
        if seed % 10 == 0 {
            // Lists this long are sorted piece by piece.
            let n = case.len() as u32;
            case.ends.extend((0..200).map(|i| [i % 2 % n, (i * 7 + i / 9) % n]));
            case.costs.extend((0..200).map(|i| 1 + i * i % 37));
        }
        let costs: Vec<i64> = case.costs.iter().map(|cost| 2 * cost).collect();
        let multiplier = [0, 1, 3, 20, 400][seed as usize % 5];
        let budgets: Vec<i64> =
            case.prizes.iter().zip(&case.weights).map(|(p, w)| p + multiplier * w).collect();
        let expected = naive(&case.ends, &costs, &budgets);
        assert_eq!(
            engine(&mut engines.0, &case.ends, &costs, &budgets, 0),
            expected,
            "seed {seed}"
        );
        assert_eq!(
            engine(&mut engines.1, &case.ends, &costs, &budgets, 80),
            expected,
            "seed {seed}"
        );
        assert_eq!(
            engine(&mut engines.2, &case.ends, &costs, &budgets, 200),
            expected,
            "seed {seed}"
        );
    }
}

#[test]
fn simplest_fraction_has_the_least_denominator() {
    let fraction = |p: i64, q: i64| ratio(p) / ratio(q);
    for (a, b) in (0..40).flat_map(|a| (a..40).map(move |b| (a, b))) {
        let (low, high) = (fraction(a, 13), fraction(b, 13) + fraction(a % 3, 97));
        let first_inside =
            |q: i64| Some((&low * ratio(q)).ceil() / ratio(q)).filter(|x| *x <= high);
        let expected: Ratio = (1..).find_map(first_inside).unwrap();
        assert_eq!(simplest_between(&low, &high), expected);
    }
}
