//! Dijkstra's algorithm, a step at a time, in buffers that cost nothing to reuse.

use super::{Adjacency, Arc, NONE, Nearest, other_end};
use crate::control::Control;
use crate::error::Result;
use crate::indexed::Indexed;

pub const UNREACHED: i64 = i64::MAX;

#[derive(Debug, Clone, Copy)]
struct Label {
    distance: i64,
    /// The last edge on the way.
    edge: u32,
    /// For the caller's own use, such as the source of that way.
    tag: u32,
}

const BLANK: Label = Label { distance: UNREACHED, edge: NONE, tag: NONE };

#[derive(Debug, Clone)]
pub struct Paths {
    labels: Indexed<Label>,
    touched: Vec<u32>,
    heap: Nearest,
    /// Vertices at the distance `level`, which none in the heap is below. Sources and free edges
    /// are common, and a stack serves them for much less.
    ready: Vec<u32>,
    level: i64,
}

impl Paths {
    pub fn new(num_vertices: usize) -> Self {
        Self {
            labels: Indexed::filled(BLANK, num_vertices),
            touched: Vec::new(),
            heap: Nearest::default(),
            ready: Vec::new(),
            level: 0,
        }
    }

    pub fn start(&mut self, sources: impl IntoIterator<Item = u32>) {
        for v in self.touched.drain(..) {
            self.labels[v] = BLANK;
        }
        self.heap.clear();
        self.ready.clear();
        self.level = 0;
        for v in sources {
            self.offer(v, 0, NONE);
        }
    }

    #[inline]
    pub fn distance(&self, v: u32) -> i64 {
        self.labels[v].distance
    }

    /// The edge by which `v` is reached, or `NONE`.
    #[inline]
    pub fn last_edge(&self, v: u32) -> u32 {
        self.labels[v].edge
    }

    #[inline]
    pub fn tag(&self, v: u32) -> u32 {
        self.labels[v].tag
    }

    #[inline]
    pub fn set_tag(&mut self, v: u32, tag: u32) {
        self.labels[v].tag = tag;
    }

    #[inline]
    pub fn offer(&mut self, v: u32, distance: i64, edge: u32) {
        self.offer_tagged(NONE, v, distance, edge);
    }

    #[inline]
    pub fn offer_tagged(&mut self, tag: u32, v: u32, distance: i64, edge: u32) {
        let label = &mut self.labels[v];
        if distance < label.distance {
            if label.distance == UNREACHED {
                self.touched.push(v);
            }
            *label = Label { distance, edge, tag };
            self.enqueue(v, distance);
        }
    }

    #[inline]
    fn enqueue(&mut self, v: u32, distance: i64) {
        if distance < self.level {
            let level = std::mem::replace(&mut self.level, distance);
            self.ready.drain(..).for_each(|u| self.heap.push(level, u));
        }
        if distance == self.level { self.ready.push(v) } else { self.heap.push(distance, v) }
    }

    /// Makes a vertex that was settled a source at this distance, to be settled again.
    pub fn restart(&mut self, v: u32, distance: i64) {
        self.labels[v] = Label { distance, ..BLANK };
        self.enqueue(v, distance);
    }

    /// The distance and number of the nearest vertex that is not settled yet.
    #[inline]
    pub fn peek(&mut self) -> Option<(i64, u32)> {
        if let Some(&v) = self.ready.last() {
            return Some((self.level, v));
        }
        while let Some((distance, v)) = self.heap.peek() {
            if distance == self.distance(v) {
                return Some((distance, v));
            }
            self.heap.pop();
        }
        None
    }

    /// Settles that vertex. The caller offers its neighbours.
    #[inline]
    pub fn pop(&mut self) -> Option<(i64, u32)> {
        let nearest = self.peek()?;
        debug_assert!(nearest.0 >= self.level);
        if self.ready.pop().is_none() {
            self.heap.pop();
            self.level = nearest.0;
        }
        Some(nearest)
    }

    /// Settles all that lies within `radius` of the sources, and returns it, nearest first.
    pub fn ball(
        &mut self,
        adjacency: &Adjacency<i64>,
        sources: impl IntoIterator<Item = u32>,
        radius: i64,
        length: impl Fn(&Arc<i64>) -> i64,
        control: &Control,
    ) -> Result<Vec<u32>> {
        self.start(sources);
        let mut ball = Vec::new();
        while let Some((distance, v)) = self.pop().filter(|&(distance, _)| distance <= radius) {
            control.spend(12 + adjacency.of(v).len())?;
            ball.push(v);
            for arc in adjacency.of(v) {
                self.offer(arc.head, distance + length(arc), arc.edge);
            }
        }
        Ok(ball)
    }

    /// The edges from `v` back to its source.
    pub fn path<'a>(&'a self, ends: &'a [[u32; 2]], mut v: u32) -> impl Iterator<Item = u32> + 'a {
        std::iter::from_fn(move || {
            let edge = self.last_edge(v);
            v = other_end(*ends.get(edge as usize)?, v);
            Some(edge)
        })
    }
}
