//! Two lists of the caller's numbers as one, in the narrowest kind that holds both exactly.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_integer::Integer;

use super::dense::{Dense, Values};
use super::{Integers, Ratio, floor_units, ratio};

impl Dense {
    /// These values, and then the others.
    pub fn chain(&self, other: &Self) -> Self {
        let values =
            if let (Values::Integers(a), Values::Integers(b)) = (&self.values, &other.values) {
                Values::Integers([&a[..], b].concat())
            } else if let Some((a, b)) = self.as_floats().zip(other.as_floats()) {
                Values::Floats([a, b].concat())
            } else {
                let ([a, b], denominator) = self.fractions_with(other);
                Values::Fractions([a, b].concat(), denominator)
            };
        Self::derived(values, &[self, other])
    }

    /// The sum in each row. Both have the same length.
    pub fn plus(&self, other: &Self) -> Self {
        let values = self.integer_sums(other).or_else(|| self.float_sums(other));
        let values = values.unwrap_or_else(|| {
            let ([a, b], denominator) = self.fractions_with(other);
            Values::Fractions(a.into_iter().zip(b).map(|(a, b)| a + b).collect(), denominator)
        });
        Self::derived(values, &[self, other])
    }

    /// Half of each value.
    pub fn halved(&self) -> Self {
        let exact = |&value: &f64| Some(value / 2.0).filter(|half| half * 2.0 == value);
        let floats = self.floats().and_then(|values| values.iter().map(exact).collect());
        let values = floats.map(Values::Floats).unwrap_or_else(|| {
            let ([numerators, _], denominator) = self.fractions_with(&Self::single(0));
            Values::Fractions(numerators, denominator * 2u8)
        });
        Self::derived(values, &[self])
    }

    /// By how much each row exceeds that of `other`, or zero. Floats are rounded down.
    pub fn beyond(&self, other: &Self) -> Self {
        let values =
            if let (Values::Integers(a), Values::Integers(b)) = (&self.values, &other.values) {
                Values::Integers(a.iter().zip(b).map(|(a, b)| (a - b).max(0)).collect())
            } else if let Some((a, b)) = self.as_floats().zip(other.as_floats()) {
                Values::Floats(a.iter().zip(b.iter()).map(|(&a, &b)| float_beyond(a, b)).collect())
            } else {
                let ([a, b], denominator) = self.fractions_with(other);
                let excess = a.into_iter().zip(b).map(|(a, b)| (a - b).max(BigInt::ZERO));
                Values::Fractions(excess.collect(), denominator)
            };
        Self::derived(values, &[self, other])
    }

    fn integer_sums(&self, other: &Self) -> Option<Values> {
        let (Values::Integers(a), Values::Integers(b)) = (&self.values, &other.values) else {
            return None;
        };
        a.iter().zip(b).map(|(a, b)| a.checked_add(*b)).collect::<Option<_>>().map(Values::Integers)
    }

    fn float_sums(&self, other: &Self) -> Option<Values> {
        let (a, b) = self.as_floats().zip(other.as_floats())?;
        // Taking the greater term from a rounded sum is exact, so it shows what was lost.
        let exact = |(&a, &b): (&f64, &f64)| Some(a + b).filter(|sum| sum - a.max(b) == a.min(b));
        a.iter().zip(b.iter()).map(exact).collect::<Option<_>>().map(Values::Floats)
    }

    fn as_floats(&self) -> Option<Cow<'_, [f64]>> {
        match &self.values {
            Values::Floats(values) => Some(Cow::Borrowed(values)),
            Values::Integers(values) => {
                let exact =
                    |&value: &i64| (value < 1 << f64::MANTISSA_DIGITS).then_some(value as f64);
                values.iter().map(exact).collect::<Option<_>>().map(Cow::Owned)
            }
            Values::Fractions(..) => None,
        }
    }

    /// The numerators of both over one denominator.
    fn fractions_with(&self, other: &Self) -> ([Vec<BigInt>; 2], BigInt) {
        let denominator = self.grain().denom().lcm(other.grain().denom());
        let unit: Ratio = ratio(denominator.clone()).recip();
        let numerators = |dense: &Self| {
            let total = floor_units(&dense.sum(0..dense.len() as u32), &unit);
            match dense.exact(&unit, &total) {
                Integers::Small(values) => values.into_iter().map(BigInt::from).collect(),
                Integers::Big(values) => values,
            }
        };
        ([numerators(self), numerators(other)], denominator)
    }
}

fn float_beyond(a: f64, b: f64) -> f64 {
    if a <= b {
        return 0.0;
    }
    // Taking a rounded difference from the greater term is exact, so it shows which way that went.
    let difference = a - b;
    if a - difference < b { difference.next_down() } else { difference }
}
