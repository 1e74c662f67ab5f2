//! Maximum flows in the support, from a growing set of sources to one sink after another.

use super::support::Support;
use crate::graph::{NONE, other_end};
use crate::indexed::Indexed;

/// An edge with less capacity left is full.
const LEAST_CAPACITY: f64 = 1e-9;

pub struct Flow<'a> {
    support: &'a Support,
    pub is_source: Indexed<bool>,
    /// For each edge, from its lower end to its higher.
    amounts: Indexed<f64>,
    used: Vec<u32>,
    /// The stops that can send more to the sink, and for each the first edge on its way there.
    reached: Vec<u32>,
    onward: Indexed<u32>,
    pub work: usize,
}

impl<'a> Flow<'a> {
    pub fn new(support: &'a Support) -> Self {
        Self {
            support,
            is_source: Indexed::filled(false, support.len()),
            amounts: Indexed::filled(0.0, support.values.edges.len()),
            used: Vec::new(),
            reached: Vec::new(),
            onward: Indexed::filled(NONE, support.len()),
            work: 0,
        }
    }

    fn capacity(&self, edge: u32, tail: u32) -> f64 {
        let (ends, value) = self.support.values.edges[edge as usize];
        if tail == ends[0] { value - self.amounts[edge] } else { value + self.amounts[edge] }
    }

    /// The smallest side of the sink in a minimum cut, if its value is below the `demand`.
    pub fn cut_below(&mut self, sink: u32, demand: f64) -> Option<&[u32]> {
        self.used.drain(..).for_each(|edge| self.amounts[edge] = 0.0);
        let mut sent = 0.0;
        while sent < demand {
            let Some(source) = self.search(sink) else { return Some(&self.reached) };
            sent += self.augment(source, sink);
        }
        None
    }

    /// Breadth first from the sink, as far as the first source.
    fn search(&mut self, sink: u32) -> Option<u32> {
        self.reached.drain(..).for_each(|stop| self.onward[stop] = NONE);
        self.reached.push(sink);
        let mut next = 0;
        while let Some(&stop) = self.reached.get(next) {
            next += 1;
            self.work += 6 * self.support.arcs(stop).len();
            for arc in self.support.arcs(stop) {
                let is_new = arc.head != sink && self.onward[arc.head] == NONE;
                if is_new && self.capacity(arc.edge, arc.head) > LEAST_CAPACITY {
                    self.onward[arc.head] = arc.edge;
                    self.reached.push(arc.head);
                    if self.is_source[arc.head] {
                        return Some(arc.head);
                    }
                }
            }
        }
        None
    }

    fn augment(&mut self, source: u32, sink: u32) -> f64 {
        let ends = |edge: u32| self.support.values.edges[edge as usize].0;
        let next =
            |&stop: &u32| Some(other_end(ends(self.onward[stop]), stop)).filter(|&v| v != sink);
        let path = Vec::from_iter(std::iter::successors(Some(source), next));
        let amount =
            path.iter().map(|&stop| self.capacity(self.onward[stop], stop)).fold(2.0, f64::min);
        for stop in path {
            let edge = self.onward[stop];
            self.amounts[edge] += if stop == ends(edge)[0] { amount } else { -amount };
            self.used.push(edge);
        }
        amount
    }
}
