//! Limits on sums of floats that are decimals in all but their last bits, in small integers.
//!
//! Whether 23 edges of 0.1 fit a budget of 2.3 hangs on bits that a 64-bit model rounds away, so a
//! search would have to enumerate every such tree. But each value is n·u + r, where n counts
//! decimal steps, u is about one step, and the rests r ≥ 0 are tiny. With the limit N·u + ρ, a sum
//! fits if its count is below N, or is N with rests of at most ρ. The same holds with any other
//! number in the place of u that exceeds the rests of N steps, and that number can be small.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::{Column, Ratio, approximate, ceil_units, floor_units, power_of_two, ratio};

/// Whole numbers of these parts of one count as decimals: three digits, or six and thirds.
const DENOMINATORS: [u32; 2] = [1000, 9_000_000];
/// A count must be far smaller than a mantissa, or any float would pass for a decimal.
const MOST_PARTS: f64 = 1e12;
/// A decimal times 2 to this power is a whole number that leaves room in 128 bits.
const FRACTION_BITS: i64 = 80;

/// Each value is its count times `step`, to a relative 2^−`STEP_BITS`.
pub struct Steps {
    pub counts: Vec<i64>,
    pub step: Ratio,
}

pub const STEP_BITS: i64 = 48;

impl Steps {
    /// `None` unless all values are decimals, and one is positive.
    pub fn of(values: &[f64]) -> Option<Self> {
        DENOMINATORS.into_iter().find_map(|denominator| {
            let parts = |value: &f64| {
                let scaled = value * f64::from(denominator);
                let is_whole = (scaled - scaled.round()).abs() <= scaled * 4.0 * f64::EPSILON;
                (is_whole && scaled < MOST_PARTS).then_some(scaled.round() as i64)
            };
            let mut counts: Vec<i64> = values.iter().map(parts).collect::<Option<_>>()?;
            let common = counts.iter().fold(0, |d, count| if d == 1 { 1 } else { count.gcd(&d) });
            counts.iter_mut().for_each(|count| *count /= common.max(1));
            (common > 0).then(|| Self { counts, step: ratio(common) / ratio(denominator) })
        })
    }
}

/// Integers and a budget, such that just the same sets of rows fit it.
pub fn whole_budget(column: &Column, budget: &Ratio) -> Option<(Column, Ratio)> {
    let limit = floor_units(budget, &power_of_two(-FRACTION_BITS));
    let (values, limit) = equivalent(column, &limit)?;
    Some((values, ratio(limit)))
}

/// Integers and a quota, such that just the same sets of rows meet it.
pub fn whole_quota(column: &Column, quota: &Ratio) -> Option<(Column, Ratio)> {
    let short = ceil_units(quota, &power_of_two(-FRACTION_BITS)) - 1u8;
    let (values, short) = equivalent(column, &short)?;
    Some((values, ratio(short + 1)))
}

/// `limit` counts units of 2^−`FRACTION_BITS`. A value that is beyond it alone need be no decimal.
fn equivalent(column: &Column, limit: &BigInt) -> Option<(Column, i64)> {
    let (values, limit) = (column.floats()?, limit.to_i128().filter(|&limit| limit >= 0)?);
    let scale = approximate(&power_of_two(FRACTION_BITS));
    let is_beyond = |value: f64| (value * scale).ceil() as i128 > limit;
    let within: Vec<f64> = values.iter().map(|&x| if is_beyond(x) { 0.0 } else { x }).collect();
    let Steps { counts, .. } = Steps::of(&within)?;
    let scaled = || within.iter().map(|value| (value * scale) as i128);
    let idle_bits = scaled().map(i128::trailing_zeros).min()?;
    let rows = || scaled().map(|x| x >> idle_bits).zip(counts.iter().map(|&n| i128::from(n)));

    let unit = rows().filter_map(|(value, count)| value.checked_div(count)).min()?;
    let (steps, slack) = (limit >> idle_bits).div_rem(&unit);
    let steps = i128::from(i32::try_from(steps).ok()?);
    // No rows of `steps` steps have greater rests than this.
    let spread = rows().filter_map(|(x, n)| ((x - n * unit) * steps).checked_div(n)).max()?;
    let is_tie_possible = slack < spread;
    if is_tie_possible && spread >= unit {
        return None;
    }
    let whole = |count: i128, rest: i128| {
        i64::try_from(if is_tie_possible { count * (spread + 1) + rest } else { count }).ok()
    };
    let limit = whole(steps, slack).filter(|&limit| limit < i64::MAX)?;
    let integers = rows().zip(values).map(|((value, count), &given)| match is_beyond(given) {
        true => Some(limit + 1),
        false => whole(count, value - count * unit),
    });
    Some((Column::from_integers(integers.collect::<Option<_>>()?).ok()?, limit))
}
