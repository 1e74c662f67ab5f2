//! The three integer widths on which the engine runs.

use std::fmt::Debug;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

/// An amount that can be added up and compared.
pub trait Tally: Clone + Ord + Zero {
    fn plus(&self, other: &Self) -> Self;
}

/// An exact integer. Operands are borrowed, since a `BigInt` is not `Copy`.
pub trait Int: Tally + Default + Debug + From<i64> + Into<BigInt> {
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// Half, rounded down.
    fn half(&self) -> Self;
    /// The bit length of the exclusive or of two non-negative values.
    fn differing_bits(&self, other: &Self) -> usize;
    /// The six bits from position `shift` up.
    fn digit(&self, shift: usize) -> usize;
    /// The value, if it is not negative and has at most so many bits.
    fn within_bits(&self, bits: u32) -> Option<u64>;
    /// The caller has chosen a width that holds `value`.
    fn narrow(value: &BigInt) -> Self;

    fn widen(self) -> BigInt {
        self.into()
    }
}

macro_rules! machine_int {
    ($int:ty, $narrow:ident) => {
        impl Tally for $int {
            #[inline]
            fn plus(&self, other: &Self) -> Self {
                self + other
            }
        }

        impl Int for $int {
            #[inline]
            fn minus(&self, other: &Self) -> Self {
                self - other
            }
            #[inline]
            fn times(&self, other: &Self) -> Self {
                self * other
            }
            #[inline]
            fn half(&self) -> Self {
                self >> 1
            }
            #[inline]
            fn differing_bits(&self, other: &Self) -> usize {
                (Self::BITS - (self ^ other).leading_zeros()) as usize
            }
            #[inline]
            fn digit(&self, shift: usize) -> usize {
                (self >> shift) as usize & 63
            }
            #[inline]
            fn within_bits(&self, bits: u32) -> Option<u64> {
                (self >> bits == 0).then_some(*self as u64)
            }
            fn narrow(value: &BigInt) -> Self {
                value.$narrow().expect("the width was chosen by a bound on every value")
            }
        }
    };
}
machine_int!(i64, to_i64);
machine_int!(i128, to_i128);

impl Tally for BigInt {
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
}

impl Int for BigInt {
    fn minus(&self, other: &Self) -> Self {
        self - other
    }
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn half(&self) -> Self {
        self >> 1
    }
    fn differing_bits(&self, other: &Self) -> usize {
        (self ^ other).bits() as usize
    }
    fn digit(&self, shift: usize) -> usize {
        (0..6).map(|bit| usize::from(self.bit((shift + bit) as u64)) << bit).sum()
    }
    fn within_bits(&self, bits: u32) -> Option<u64> {
        self.to_u64().filter(|value| value >> bits == 0)
    }
    fn narrow(value: &BigInt) -> Self {
        value.clone()
    }
}

/// Non-negative integers of any size, stored compactly when they are small.
#[derive(Debug, Clone)]
pub enum Integers {
    Small(Vec<i64>),
    Big(Vec<BigInt>),
}

impl Integers {
    pub fn get(&self, index: u32) -> BigInt {
        match self {
            Self::Small(values) => values[index as usize].into(),
            Self::Big(values) => values[index as usize].clone(),
        }
    }

    pub fn select(&self, indices: &[u32]) -> Self {
        match self {
            Self::Small(values) => {
                Self::Small(indices.iter().map(|&i| values[i as usize]).collect())
            }
            Self::Big(_) => Self::Big(indices.iter().map(|&i| self.get(i)).collect()),
        }
    }

    pub fn total(&self) -> BigInt {
        match self {
            Self::Small(values) => values.iter().map(|&x| i128::from(x)).sum::<i128>().into(),
            Self::Big(values) => values.iter().sum(),
        }
    }

    /// Every value times `factor`, in a width that holds the products.
    pub fn times<N: Int>(&self, factor: &N) -> Vec<N> {
        match self {
            Self::Small(values) => values.iter().map(|&x| N::from(x).times(factor)).collect(),
            Self::Big(values) => values.iter().map(|x| N::narrow(x).times(factor)).collect(),
        }
    }
}
