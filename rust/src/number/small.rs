//! Exact arithmetic in machine integers, for the fractions that floats and integers mostly give.
//! Each operation gives up with `None` where they would overflow, and the caller takes big ones.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::Ratio;

/// `mantissa × 2^exponent`.
#[derive(Debug, Clone, Copy)]
pub struct Small {
    mantissa: i128,
    exponent: i64,
}

/// `value × 2^bits`, for bits of zero or more.
#[inline]
pub fn shifted_left(value: i128, bits: i64) -> Option<i128> {
    (bits < i64::from(value.unsigned_abs().leading_zeros())).then(|| value << bits)
}

/// The logarithm of a power of two.
#[inline]
pub fn exponent_of(value: &BigInt) -> Option<i64> {
    value.trailing_zeros().filter(|zeros| zeros + 1 == value.bits()).map(|zeros| zeros as i64)
}

/// The library makes a narrow integer without allocating.
#[inline]
pub fn big(value: i128) -> BigInt {
    i64::try_from(value).map_or_else(|_| value.into(), BigInt::from)
}

impl Small {
    #[inline]
    pub fn of(value: &Ratio) -> Option<Self> {
        Self::new(value.numer(), -exponent_of(value.denom())?)
    }

    #[inline]
    pub fn new(mantissa: &BigInt, exponent: i64) -> Option<Self> {
        Some(Self { mantissa: mantissa.to_i128().filter(|&x| x != i128::MIN)?, exponent })
    }

    pub fn shifted(self, by: i64) -> Self {
        Self { exponent: self.exponent + by, ..self }
    }

    /// The two numbers as multiples of one power of two, and its exponent.
    #[inline]
    fn aligned(self, other: Self) -> Option<([i128; 2], i64)> {
        let exponent = self.exponent.min(other.exponent);
        let mantissa = |x: Self| shifted_left(x.mantissa, x.exponent - exponent);
        Some(([mantissa(self)?, mantissa(other)?], exponent))
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        let ([a, b], exponent) = self.aligned(other)?;
        Some(Self { mantissa: a.checked_add(b)?, exponent })
    }

    pub fn times(self, other: Self) -> Option<Self> {
        let mantissa = self.mantissa.checked_mul(other.mantissa)?;
        Some(Self { mantissa, exponent: self.exponent + other.exponent })
    }

    pub fn common_grain(self, other: Self) -> Option<Self> {
        let ([a, b], exponent) = self.aligned(other)?;
        Some(Self { mantissa: a.gcd(&b), exponent })
    }

    /// ⌊self / unit⌋ for a positive unit, and whether that is exact.
    pub fn in_units(self, unit: Self) -> Option<(i128, bool)> {
        let ([value, unit], _) = self.aligned(unit)?;
        let count = if unit == 1 { value } else { value.checked_div_euclid(unit)? };
        Some((count, count.checked_mul(unit)? == value))
    }

    /// In lowest terms.
    pub fn ratio(self) -> Option<Ratio> {
        let (odd, exponent) = match self.mantissa.trailing_zeros() {
            i128::BITS => (0, 0),
            zeros => (self.mantissa >> zeros, self.exponent + i64::from(zeros)),
        };
        let (above, below) =
            (shifted_left(odd, exponent.max(0))?, shifted_left(1, (-exponent).max(0))?);
        Some(Ratio::new_raw(big(above), big(below)))
    }

    /// The nearest float, if the exponent is well inside its range.
    pub fn approximate(self) -> Option<f64> {
        // With a mantissa of 128 bits, that stays clear of the limits of ±1022.
        (self.exponent.abs() < 800).then(|| self.mantissa as f64 * two_to_the(self.exponent))
    }
}

/// 2^`exponent`, which must be a normal float.
pub fn two_to_the(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}
