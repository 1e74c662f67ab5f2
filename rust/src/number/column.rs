//! A column of the caller's numbers. One that is constant or mostly zero takes no room for each row,
//! so that a small question on a large graph stays small.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::OnceLock;

use num_bigint::BigInt;

use super::dense::{Dense, Rounding};
use super::{Integers, Ratio, Step, ratio};
use crate::error::Result;

/// Non-negative, finite costs, prizes or weights.
#[derive(Debug, Clone)]
pub struct Column {
    stored: Dense,
    rows: Rows,
    total: Ratio,
    /// The step is found by the first call that needs it, and serves all later calls on the same
    /// graph.
    step: OnceLock<Step>,
}

/// Where each row's value is stored.
#[derive(Debug, Clone)]
enum Rows {
    /// In its own place.
    Each,
    /// So many rows have the one value.
    Same(usize),
    /// The listed rows are sorted, and have the first values. The last is the zero of all others.
    #[cfg_attr(not(any(test, feature = "python")), expect(dead_code))]
    Listed { len: usize, rows: Vec<u32> },
}

impl Column {
    pub fn from_integers(values: Vec<i64>) -> Result<Self> {
        Dense::from_integers(values).map(Self::of)
    }

    /// Bounds hold for these very floats; factors and optimality hold to a relative 1e-9.
    pub fn from_floats(values: Vec<f64>) -> Result<Self> {
        Dense::from_floats(values).map(Self::of)
    }

    /// Integers of any size over one common denominator.
    pub fn from_fractions(numerators: Vec<BigInt>, denominator: BigInt) -> Result<Self> {
        Dense::from_fractions(numerators, denominator).map(Self::of)
    }

    fn of(stored: Dense) -> Self {
        Self::new(stored.total(), stored, Rows::Each)
    }

    fn new(total: Ratio, stored: Dense, rows: Rows) -> Self {
        Self { stored, rows, total, step: OnceLock::new() }
    }

    pub(crate) fn constant(value: u8, len: usize) -> Self {
        let total = ratio(usize::from(value) * len);
        Self::new(total, Dense::single(value), Rows::Same(len))
    }

    /// A column of `len` zeros, but for these values in `rows`, which must rise.
    #[cfg(any(test, feature = "python"))]
    pub(crate) fn scattered(mut self, len: usize, rows: Vec<u32>) -> Result<Self> {
        let is_in_order =
            rows.is_sorted_by(|a, b| a < b) && rows.last().is_none_or(|&row| (row as usize) < len);
        crate::error::ensure!(
            matches!(self.rows, Rows::Each) && rows.len() == self.len() && is_in_order,
            "the rows of a sparse column do not match its values"
        );
        self.stored.push_zero();
        Ok(Self { rows: Rows::Listed { len, rows }, ..self })
    }

    #[inline]
    fn place(&self, row: u32) -> u32 {
        match &self.rows {
            Rows::Each => row,
            Rows::Same(_) => 0,
            Rows::Listed { rows, .. } => rows.binary_search(&row).unwrap_or(rows.len()) as u32,
        }
    }

    pub(crate) fn len(&self) -> usize {
        match self.rows {
            Rows::Each => self.stored.len(),
            Rows::Same(len) | Rows::Listed { len, .. } => len,
        }
    }

    pub(crate) fn is_constant(&self) -> bool {
        matches!(self.rows, Rows::Same(_))
    }

    pub(crate) fn is_sparse(&self) -> bool {
        matches!(self.rows, Rows::Listed { .. })
    }

    /// The column of the given rows.
    pub(crate) fn select(&self, rows: &[u32]) -> Self {
        match self.rows {
            Rows::Same(_) => {
                let total = self.get(0) * ratio(rows.len());
                Self::new(total, self.stored.clone(), Rows::Same(rows.len()))
            }
            _ => Self::of(self.stored.select(rows.iter().map(|&row| self.place(row)))),
        }
    }

    /// This column in a form that needs no search for a row, for work that visits all rows.
    pub(crate) fn spread(&self) -> Self {
        if self.is_sparse() { Self::of(self.each_row().into_owned()) } else { self.clone() }
    }

    /// These rows, and then the others.
    pub(crate) fn chain(&self, other: &Self) -> Self {
        if self.is_constant() && other.is_constant() && self.grain() == other.grain() {
            let (len, total) = (self.len() + other.len(), &self.total + &other.total);
            return Self::new(total, self.stored.clone(), Rows::Same(len));
        }
        Self::of(self.each_row().chain(&other.each_row()))
    }

    /// These rows, and then so many zeros.
    pub(crate) fn padded(&self, zeros: usize) -> Self {
        self.chain(&Self::constant(0, zeros))
    }

    /// This column with zeros in these rows, which are sorted.
    pub(crate) fn without(&self, rows: &[u32]) -> Self {
        let zero = self.len() as u32;
        let kept = (0..zero).map(|row| if rows.binary_search(&row).is_ok() { zero } else { row });
        self.padded(1).select(&Vec::from_iter(kept))
    }

    /// The sum in each row. Both have the same length.
    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self::of(self.each_row().plus(&other.each_row()))
    }

    pub(crate) fn halved(&self) -> Self {
        Self::new(&self.total / ratio(2), self.stored.halved(), self.rows.clone())
    }

    /// By how much each row exceeds that of `other`, or zero. Floats are rounded down.
    pub(crate) fn beyond(&self, other: &Self) -> Self {
        Self::of(self.each_row().beyond(&other.each_row()))
    }

    fn each_row(&self) -> Cow<'_, Dense> {
        if let Rows::Each = self.rows {
            return Cow::Borrowed(&self.stored);
        }
        let places = self.for_each_row((0..self.stored.len() as u32).collect());
        Cow::Owned(self.stored.select(places.into_iter()))
    }

    /// From one item for each stored value to one for each row.
    fn for_each_row<T: Clone>(&self, stored: Vec<T>) -> Vec<T> {
        match &self.rows {
            Rows::Each => stored,
            Rows::Same(len) => vec![stored[0].clone(); *len],
            Rows::Listed { len, rows } => {
                let mut items = vec![stored[rows.len()].clone(); *len];
                rows.iter().zip(stored).for_each(|(&row, item)| items[row as usize] = item);
                items
            }
        }
    }

    /// The rows that are not zero, in order. For a sparse column this visits no other.
    pub(crate) fn support(&self) -> impl Iterator<Item = u32> {
        let (every, listed) = match &self.rows {
            Rows::Listed { rows, .. } => (0, &rows[..]),
            _ if self.total == Ratio::default() => (0, &[][..]),
            _ => (self.len() as u32, &[][..]),
        };
        (0..every).chain(listed.iter().copied()).filter(|&row| !self.is_zero_at(row))
    }

    /// Whether every value is 0 or 1.
    pub(crate) fn is_binary(&self) -> bool {
        let ones = if self.is_constant() { self.len() } else { self.support().count() };
        self.total == Ratio::default() || (*self.grain() == ratio(1) && self.total == ratio(ones))
    }

    pub(crate) fn is_float(&self) -> bool {
        self.stored.is_float
    }

    /// The values, if they are floats and each row has its own.
    pub(crate) fn floats(&self) -> Option<&[f64]> {
        self.stored.floats().filter(|_| matches!(self.rows, Rows::Each))
    }

    /// The largest number that divides every value; zero if all are.
    pub(crate) fn grain(&self) -> &Ratio {
        self.stored.grain()
    }

    /// Floats such as 0.1 and 0.3 have a step that is far coarser than their grain.
    pub(crate) fn step(&self) -> Step {
        let of_floats = || self.stored.floats().and_then(Step::of);
        let exact = || Step::exact(self.grain().clone());
        self.step.get_or_init(|| of_floats().unwrap_or_else(exact)).clone()
    }

    pub(crate) fn total(&self) -> &Ratio {
        &self.total
    }

    pub(crate) fn get(&self, row: u32) -> Ratio {
        self.sum([row])
    }

    /// The nearest float, or infinity.
    #[inline]
    pub(crate) fn approximate(&self, row: u32) -> f64 {
        self.stored.approximate(self.place(row))
    }

    #[inline]
    pub(crate) fn is_zero_at(&self, row: u32) -> bool {
        self.stored.is_zero_at(self.place(row))
    }

    /// For each row, whether it is not zero.
    pub(crate) fn positive(&self) -> Vec<bool> {
        self.for_each_row(self.stored.positive())
    }

    /// Orders two rows by their values.
    pub(crate) fn compare(&self, a: u32, b: u32) -> Ordering {
        self.stored.compare(self.place(a), self.place(b))
    }

    /// The exact sum of the given rows.
    pub(crate) fn sum(&self, rows: impl IntoIterator<Item = u32>) -> Ratio {
        self.stored.sum(rows.into_iter().map(|row| self.place(row)))
    }

    /// Every value as a number of `unit`s, rounded, and lowered to `cap` if above it.
    pub(crate) fn rounded(&self, unit: &Ratio, rounding: Rounding, cap: i64) -> Vec<i64> {
        self.for_each_row(self.stored.rounded(unit, rounding, cap))
    }

    /// Every value as a number of `unit`s, which must divide them all, lowered to `cap`.
    pub(crate) fn exact(&self, unit: &Ratio, cap: Option<&BigInt>) -> Integers {
        let total = super::floor_units(&self.total, unit);
        match self.stored.exact(unit, cap.map_or(&total, |cap| cap.min(&total))) {
            Integers::Small(values) => Integers::Small(self.for_each_row(values)),
            Integers::Big(values) => Integers::Big(self.for_each_row(values)),
        }
    }
}
