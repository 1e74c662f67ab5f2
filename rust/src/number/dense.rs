//! The caller's numbers, one after another, kept exactly as given.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::floats::{Span, decode, is_amount};
use super::small::{big, exponent_of, two_to_the};
use super::{Integers, Ratio, approximate, ceil_units, floor_shifted, floor_units, ratio};
use crate::error::{Error, Result, ensure, first_fault};

#[derive(Debug, Clone)]
pub struct Dense {
    pub(super) values: Values,
    /// The largest number that divides every value; zero if all are.
    grain: Ratio,
    /// The span of the values, if they are held as floats.
    span: Span,
    /// Whether the values came from floats, however they are held.
    pub(super) is_float: bool,
}

#[derive(Debug, Clone)]
pub(super) enum Values {
    Integers(Vec<i64>),
    Floats(Vec<f64>),
    Fractions(Vec<BigInt>, BigInt),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Rounding {
    Down,
    Up,
}

fn integer_grain(values: &[i64]) -> Ratio {
    let mut grain = 0;
    for &value in values {
        if grain == 1 {
            break;
        }
        if value != grain && value != 0 {
            grain = value.gcd(&grain);
        }
    }
    ratio(grain)
}

fn fraction_grain(numerators: &[BigInt], denominator: &BigInt) -> Ratio {
    let add = |grain: BigInt, value| if grain.is_one() { grain } else { grain.gcd(value) };
    Ratio::new(numerators.iter().fold(BigInt::zero(), add), denominator.clone())
}

impl Dense {
    pub fn from_integers(values: Vec<i64>) -> Result<Self> {
        if let Some((row, value)) = first_fault(&values, |value| value >= 0) {
            return Err(Error::Input(format!("row {row} is {value}, which is negative")));
        }
        Ok(Self::new(Values::Integers(values)))
    }

    pub fn from_floats(values: Vec<f64>) -> Result<Self> {
        if let Some((row, value)) = first_fault(&values, is_amount) {
            return Err(Error::Input(format!("row {row} is {value}, not in [0, inf)")));
        }
        Ok(Self::new(Values::Floats(values)))
    }

    pub fn from_fractions(numerators: Vec<BigInt>, denominator: BigInt) -> Result<Self> {
        ensure!(denominator.is_positive(), "the denominator {denominator} is not positive");
        for (row, value) in numerators.iter().enumerate() {
            ensure!(!value.is_negative(), "row {row} is {value}/{denominator}, which is negative");
        }
        Ok(Self::new(Values::Fractions(numerators, denominator)))
    }

    pub fn single(value: u8) -> Self {
        Self::new(Values::Integers(vec![value.into()]))
    }

    /// Values that were made of those of `origins`.
    pub(super) fn derived(values: Values, origins: &[&Self]) -> Self {
        Self { is_float: origins.iter().any(|origin| origin.is_float), ..Self::new(values) }
    }

    fn new(values: Values) -> Self {
        let span =
            if let Values::Floats(values) = &values { Span::of(values) } else { Span::default() };
        let grain = match &values {
            Values::Integers(values) => integer_grain(values),
            Values::Floats(values) => span.grain(values),
            Values::Fractions(numerators, denominator) => fraction_grain(numerators, denominator),
        };
        Self { is_float: matches!(values, Values::Floats(_)), values, grain, span }
    }

    pub fn select(&self, rows: impl Iterator<Item = u32>) -> Self {
        let values = match &self.values {
            Values::Integers(values) => {
                Values::Integers(rows.map(|row| values[row as usize]).collect())
            }
            Values::Floats(values) => {
                Values::Floats(rows.map(|row| values[row as usize]).collect())
            }
            Values::Fractions(values, denominator) => Values::Fractions(
                rows.map(|row| values[row as usize].clone()).collect(),
                denominator.clone(),
            ),
        };
        Self::derived(values, &[self])
    }

    #[cfg(any(test, feature = "python"))]
    pub fn push_zero(&mut self) {
        match &mut self.values {
            Values::Integers(values) => values.push(0),
            Values::Floats(values) => values.push(0.0),
            Values::Fractions(values, _) => values.push(BigInt::zero()),
        }
    }

    pub fn len(&self) -> usize {
        match &self.values {
            Values::Integers(values) => values.len(),
            Values::Floats(values) => values.len(),
            Values::Fractions(values, _) => values.len(),
        }
    }

    pub fn grain(&self) -> &Ratio {
        &self.grain
    }

    pub fn floats(&self) -> Option<&[f64]> {
        if let Values::Floats(values) = &self.values { Some(values) } else { None }
    }

    #[inline]
    pub fn approximate(&self, row: u32) -> f64 {
        match &self.values {
            Values::Integers(values) => values[row as usize] as f64,
            Values::Floats(values) => values[row as usize],
            Values::Fractions(..) => approximate(&self.unreduced(row)),
        }
    }

    #[inline]
    pub fn is_zero_at(&self, row: u32) -> bool {
        match &self.values {
            Values::Integers(values) => values[row as usize] == 0,
            Values::Floats(values) => values[row as usize] == 0.0,
            Values::Fractions(values, _) => values[row as usize].is_zero(),
        }
    }

    pub fn positive(&self) -> Vec<bool> {
        match &self.values {
            Values::Integers(values) => values.iter().map(|&value| value != 0).collect(),
            Values::Floats(values) => values.iter().map(|&value| value != 0.0).collect(),
            Values::Fractions(values, _) => values.iter().map(|value| !value.is_zero()).collect(),
        }
    }

    /// Orders two rows by their values.
    pub fn compare(&self, a: u32, b: u32) -> std::cmp::Ordering {
        let (a, b) = (a as usize, b as usize);
        match &self.values {
            Values::Integers(values) => values[a].cmp(&values[b]),
            Values::Floats(values) => values[a].abs().total_cmp(&values[b].abs()),
            Values::Fractions(values, _) => values[a].cmp(&values[b]),
        }
    }

    pub fn total(&self) -> Ratio {
        match &self.values {
            Values::Floats(values) => self.span.total(values),
            _ => self.sum(0..self.len() as u32),
        }
    }

    /// The exact sum of the given rows.
    pub fn sum(&self, rows: impl IntoIterator<Item = u32>) -> Ratio {
        let rows = rows.into_iter().map(|row| row as usize);
        match &self.values {
            Values::Integers(values) => ratio(big(rows.map(|i| i128::from(values[i])).sum())),
            Values::Floats(values) => self.span.sum(rows.map(|i| values[i])),
            Values::Fractions(values, denominator) => {
                Ratio::new(rows.map(|i| &values[i]).sum(), denominator.clone())
            }
        }
    }

    /// Every value as a number of `unit`s, rounded, and lowered to `cap` if above it.
    pub fn rounded(&self, unit: &Ratio, rounding: Rounding, cap: i64) -> Vec<i64> {
        let up = rounding == Rounding::Up;
        if self.grain.is_zero() {
            return vec![0; self.len()];
        }
        match (&self.values, unit.numer().to_i128(), unit.denom().to_i64()) {
            (Values::Integers(values), Some(1), Some(factor)) => {
                values.iter().map(|&x| x.saturating_mul(factor).min(cap)).collect()
            }
            (Values::Integers(values), Some(divisor), Some(factor)) => {
                let round = |x: i128| x / divisor + i128::from(up && x % divisor != 0);
                let scaled = values.iter().map(|&x| round(i128::from(x) * i128::from(factor)));
                scaled.map(|x| x.min(cap.into()) as i64).collect()
            }
            (Values::Floats(values), ..) if let Some((odd, unit_exponent)) = self.divisor(unit) => {
                if !up && unit_exponent.abs() < 1000 {
                    // Exact, unless it underflows, and then the floor is zero either way.
                    let factor = two_to_the(-unit_exponent);
                    let units = |x: f64| ((x * factor) as i64).min(cap);
                    return if odd == 1.0 {
                        values.iter().map(|&x| units(x)).collect()
                    } else {
                        values.iter().map(|&x| units(x / odd)).collect()
                    };
                }
                let scale = |&x: &f64| {
                    let (mantissa, exponent) = decode(x / odd);
                    // A fixed-point number with 64 fractional bits, or more than any cap.
                    let shift = exponent - unit_exponent + 64;
                    let wide = u128::from(mantissa);
                    let fixed = if shift >= i64::from(wide.leading_zeros()) && wide != 0 {
                        u128::MAX >> 1
                    } else {
                        wide << shift.clamp(0, 127)
                    };
                    ((fixed >> 64) + u128::from(up && fixed as u64 != 0)).min(cap as u128) as i64
                };
                values.iter().map(scale).collect()
            }
            _ => {
                let round = if up { ceil_units } else { floor_units };
                let units = (0..self.len() as u32).map(|row| round(&self.unreduced(row), unit));
                units.map(|x| x.to_i64().map_or(cap, |x| x.min(cap))).collect()
            }
        }
    }

    /// Every value as a number of `unit`s, which must divide them all, lowered to `largest`.
    pub fn exact(&self, unit: &Ratio, largest: &BigInt) -> Integers {
        match largest.to_i64() {
            Some(cap) => Integers::Small(self.rounded(unit, Rounding::Down, cap)),
            None => {
                let units = (0..self.len() as u32).map(|i| floor_units(&self.unreduced(i), unit));
                Integers::Big(
                    units.map(|x| if x > *largest { largest.clone() } else { x }).collect(),
                )
            }
        }
    }

    /// `unit` as `odd × 2^exponent`, if dividing the floats by `odd` is exact.
    fn divisor(&self, unit: &Ratio) -> Option<(f64, i64)> {
        let (above, below) = (unit.numer().trailing_zeros()? as i64, exponent_of(unit.denom())?);
        let odd = floor_shifted(unit.numer(), -above);
        let is_exact = odd.is_one() || self.grain.numer().is_multiple_of(&odd);
        Some((odd.to_f64()?, above - below)).filter(|_| is_exact)
    }

    fn unreduced(&self, row: u32) -> Ratio {
        match &self.values {
            Values::Fractions(values, denominator) => {
                Ratio::new_raw(values[row as usize].clone(), denominator.clone())
            }
            _ => self.sum([row]),
        }
    }
}
