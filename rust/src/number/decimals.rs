//! Limits on sums of floats that have a step, as decimals do, in small integers.
//!
//! Whether 23 edges of 0.1 fit a budget of 2.3 hangs on bits that a 64-bit model rounds away, so a
//! search would have to enumerate every such tree. But each value is n·u + r, where n counts
//! steps, u is about one step, and the rests r ≥ 0 are tiny. With the limit N·u + ρ, a sum
//! fits if its count is below N, or is N with rests of at most ρ. The same holds with any other
//! number in the place of u that exceeds the rests of N steps, and that number can be small.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::{
    Column, Ratio, Steps, approximate, ceil_units, floor_units, magnitude, power_of_two, ratio,
};

/// A limit is counted in units of about 2^−this of itself. That is finer than the last bit of any
/// value of which the limit holds at most 2^31, and leaves room in 128 bits.
const LIMIT_BITS: i64 = 96;

/// Integers and a budget, such that just the same sets of rows fit it.
pub fn whole_budget(column: &Column, budget: &Ratio) -> Option<(Column, Ratio)> {
    let exponent = magnitude(budget) - LIMIT_BITS;
    let limit = floor_units(budget, &power_of_two(exponent));
    let (values, limit) = equivalent(column, &limit, exponent)?;
    Some((values, ratio(limit)))
}

/// Integers and a quota, such that just the same sets of rows meet it.
pub fn whole_quota(column: &Column, quota: &Ratio) -> Option<(Column, Ratio)> {
    let exponent = magnitude(quota) - LIMIT_BITS;
    let short = ceil_units(quota, &power_of_two(exponent)) - 1u8;
    let (values, short) = equivalent(column, &short, exponent)?;
    Some((values, ratio(short + 1)))
}

/// `limit` counts units of 2^`exponent`. A value that is beyond it alone need not fit the step.
fn equivalent(column: &Column, limit: &BigInt, exponent: i64) -> Option<(Column, i64)> {
    let (values, limit) = (column.floats()?, limit.to_i128().filter(|&limit| limit >= 0)?);
    let scale = Some(approximate(&power_of_two(-exponent))).filter(|scale| scale.is_normal())?;
    let is_beyond = |value: f64| (value * scale).ceil() as i128 > limit;
    let within: Vec<f64> = values.iter().map(|&x| if is_beyond(x) { 0.0 } else { x }).collect();
    let Steps { counts, .. } = Steps::of(&within)?;
    if within.iter().any(|value| (value * scale).fract() != 0.0) {
        return None;
    }
    let scaled = || within.iter().map(|value| (value * scale) as i128);
    let idle_bits = scaled().map(i128::trailing_zeros).min()?;
    let rows = || scaled().map(|x| x >> idle_bits).zip(counts.iter().map(|&n| i128::from(n)));

    let unit = rows().filter_map(|(value, count)| value.checked_div(count)).min();
    let unit = unit.filter(|&unit| unit > 0)?;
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
