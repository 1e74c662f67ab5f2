//! A heap of vertices by distance. Those at the same distance leave in the order in which they came.
//!
//! Vertices that come one after the other at the same distance form a *run*, which takes one place in
//! the heap. So where edges cost the same, Dijkstra's algorithm is about as fast as a breadth-first search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::NONE;

#[derive(Debug, Clone, Default)]
pub struct Nearest {
    /// The first vertex of each run.
    heap: BinaryHeap<Reverse<i128>>,
    /// For each vertex in the order of arrival, the next of its run, or `NONE`.
    successors: Vec<u32>,
    /// The distance of the last vertex that came, while that vertex is still there.
    last_distance: Option<i64>,
}

/// The distance, the place in the order of arrival and the vertex are packed into one integer, since
/// comparing a tuple takes a branch that the processor cannot foresee.
#[inline(always)]
fn key(distance: i64, arrival: usize, v: u32) -> Reverse<i128> {
    Reverse(i128::from(distance) << 64 | i128::from(arrival as u32) << 32 | i128::from(v))
}

impl Nearest {
    #[inline(always)]
    pub fn push(&mut self, distance: i64, v: u32) {
        let continues_run = self.last_distance.replace(distance) == Some(distance);
        match self.successors.last_mut() {
            Some(successor) if continues_run => *successor = v,
            _ => self.heap.push(key(distance, self.successors.len(), v)),
        }
        self.successors.push(NONE);
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<(i64, u32)> {
        self.heap.peek().map(|&Reverse(key)| ((key >> 64) as i64, key as u32))
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(i64, u32)> {
        let (distance, v) = self.peek()?;
        let arrival = (self.heap.peek()?.0 >> 32) as u32 as usize;
        match self.successors[arrival] {
            NONE => drop(self.heap.pop()),
            successor => *self.heap.peek_mut()? = key(distance, arrival + 1, successor),
        }
        if self.heap.is_empty() {
            self.clear();
        } else if arrival + 1 == self.successors.len() {
            self.last_distance = None;
        }
        Some((distance, v))
    }

    pub fn clear(&mut self) {
        self.heap.clear();
        self.successors.clear();
        self.last_distance = None;
    }
}
