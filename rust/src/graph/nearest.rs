//! A heap of vertices by distance, and then by number.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The distance and the vertex are packed into one integer, since comparing a pair takes a branch
/// that the processor cannot foresee.
#[derive(Debug, Clone, Default)]
pub struct Nearest(BinaryHeap<Reverse<i128>>);

#[inline(always)]
fn key(distance: i64, v: u32) -> Reverse<i128> {
    Reverse(i128::from(distance) << 64 | i128::from(v))
}

impl Nearest {
    #[inline(always)]
    pub fn push(&mut self, distance: i64, v: u32) {
        self.0.push(key(distance, v));
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<(i64, u32)> {
        self.0.peek().map(|&Reverse(key)| ((key >> 64) as i64, key as u32))
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(i64, u32)> {
        let first = self.peek();
        self.0.pop();
        first
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
