//! The open nodes: best bound first, and depth first once they take too much memory.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

pub struct Entry<N, B> {
    pub node: N,
    /// A bound on the node, from itself or from an ancestor.
    pub bound: B,
    pub bytes: usize,
    /// Whether the node was processed in part.
    pub has_paused: bool,
}

impl<N, B: Ord> Ord for Entry<N, B> {
    /// The entry with the least bound is the greatest, and so on top of the heap.
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.cmp(&self.bound)
    }
}
impl<N, B: Ord> PartialOrd for Entry<N, B> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
impl<N, B: Ord> PartialEq for Entry<N, B> {
    fn eq(&self, other: &Self) -> bool {
        self.bound == other.bound
    }
}
impl<N, B: Ord> Eq for Entry<N, B> {}

pub struct NodeQueue<N, B> {
    best_first: BinaryHeap<Entry<N, B>>,
    /// These go before all of `best_first`, the last one first.
    stack: Vec<Entry<N, B>>,
    /// The memory that the nodes of `best_first` take, and the most that they may.
    bytes: usize,
    max_bytes: usize,
}

impl<N, B: Ord + Copy> NodeQueue<N, B> {
    pub fn new(max_bytes: usize) -> Self {
        Self { best_first: BinaryHeap::new(), stack: Vec::new(), bytes: 0, max_bytes }
    }

    pub fn push(&mut self, entry: Entry<N, B>) {
        if self.bytes > self.max_bytes {
            return self.push_next(entry);
        }
        self.bytes += entry.bytes;
        self.best_first.push(entry);
    }

    /// Adds a node that is to be the next, whatever its bound.
    pub fn push_next(&mut self, entry: Entry<N, B>) {
        self.stack.push(entry);
    }

    pub fn pop(&mut self) -> Option<Entry<N, B>> {
        self.stack
            .pop()
            .or_else(|| self.best_first.pop().inspect(|entry| self.bytes -= entry.bytes))
    }

    pub fn len(&self) -> usize {
        self.stack.len() + self.best_first.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Entry<N, B>> {
        self.stack.iter().chain(&self.best_first)
    }

    /// `None` once no node is open.
    pub fn least_bound(&self) -> Option<B> {
        self.stack.iter().chain(self.best_first.peek()).map(|entry| entry.bound).min()
    }
}
