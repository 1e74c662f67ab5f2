//! The required vertices nearest to each vertex, and what they say of bottleneck Steiner distances
//! (Polzin and Vahdati Daneshmand). Every length here is that of some walk.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::control::Control;
use crate::error::Result;
use crate::graph::{Bottlenecks, NONE};
use crate::indexed::Indexed;
use crate::model::{Model, Money};

/// More than any walk, and safe to add up.
pub const FAR: Money = Money::MAX / 4;

/// A required vertex, by its place in the model's list, and the way to it.
#[derive(Debug, Clone, Copy)]
pub struct Way {
    pub terminal: u32,
    pub length: Money,
}

const NO_WAY: Way = Way { terminal: NONE, length: FAR };

/// For each vertex the ways to its two nearest. The first is its Voronoi region, and a required
/// vertex lies in its own.
pub struct NearestTerminals(pub Indexed<[Way; 2]>);

impl NearestTerminals {
    pub fn new(model: &Model, control: &Control) -> Result<Self> {
        let mut ways = Indexed::filled([NO_WAY; 2], model.len());
        let mut heap = BinaryHeap::new();
        for (terminal, &v) in (0..).zip(&model.required) {
            ways[v][0] = Way { terminal, length: 0 };
            heap.push(Reverse((0, v, terminal)));
        }
        while let Some(Reverse((length, v, terminal))) = heap.pop() {
            if !ways[v].iter().any(|way| (way.terminal, way.length) == (terminal, length)) {
                continue;
            }
            control.spend(16 + 2 * model.adjacency.of(v).len())?;
            for arc in model.adjacency.of(v) {
                let (new, [first, second]) =
                    (Way { terminal, length: length + arc.cost }, ways[arc.head]);
                ways[arc.head] = match (new.length < first.length, first.terminal == terminal) {
                    (true, true) => [new, second],
                    (true, false) => [new, first],
                    (false, false) if new.length < second.length => [first, new],
                    _ => continue,
                };
                heap.push(Reverse((new.length, arc.head, terminal)));
            }
        }
        Ok(Self(ways))
    }

    /// The length of the walk between two regions through an edge, if it leads from one to another.
    pub fn link(&self, model: &Model, edge: u32) -> Option<(Money, [u32; 2])> {
        let [a, b] = model.ends[edge].map(|v| self.0[v][0]);
        let length = a.length + model.costs[edge] + b.length;
        (a.terminal != b.terminal).then_some((length, [a.terminal, b.terminal]))
    }
}

/// Upper bounds on bottleneck Steiner distances, by walks through required vertices.
pub struct Distances {
    nearest: NearestTerminals,
    /// `None` without a required vertex.
    among_required: Option<Bottlenecks>,
}

impl Distances {
    pub fn new(model: &Model, control: &Control) -> Result<Self> {
        let nearest = NearestTerminals::new(model, control)?;
        let links = (0..model.ends.len() as u32).filter_map(|edge| nearest.link(model, edge));
        let count = model.required.len();
        let among_required = (count > 0).then(|| Bottlenecks::new(count, links.collect(), control));
        Ok(Self { among_required: among_required.transpose()?, nearest })
    }

    /// The dearest stretch of a walk from `u` to `v`, if it is below `limit`, and else `limit`.
    pub fn below(&self, u: u32, v: u32, mut limit: Money) -> Money {
        let Some(among_required) = &self.among_required else { return limit };
        for (a, b) in self.nearest.0[u].iter().flat_map(|a| self.nearest.0[v].map(|b| (a, b))) {
            let ends = a.length.max(b.length);
            if ends < limit.min(FAR) {
                limit = limit.min(ends.max(among_required.between(a.terminal, b.terminal)));
            }
        }
        limit
    }
}
