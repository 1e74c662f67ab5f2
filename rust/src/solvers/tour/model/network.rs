//! The caller's graph in the units of the model, for the shortest paths between stops.

use std::sync::Arc;

use super::units::Units;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Adjacency, Graph, Paths};
use crate::indexed::Indexed;
use crate::model::Money;

/// What all tours of one solve are made of.
pub struct Model {
    pub units: Units,
    pub network: Network,
}

pub struct Network {
    pub ends: Arc<Indexed<[u32; 2]>>,
    pub costs: Indexed<Money>,
    /// The arcs of each vertex are sorted by cost.
    pub adjacency: Adjacency<Money>,
}

impl Network {
    pub fn new(graph: &Graph, units: &Units, control: &Control) -> Result<Self> {
        let (ends, costs) = (graph.shared_ends(), units.money_of(graph.costs()));
        // The costs are set afterwards, since their total could overflow.
        let mut adjacency = Adjacency::default();
        adjacency.rebuild(graph.num_vertices(), &ends, std::iter::repeat(1));
        adjacency.arcs.iter_mut().for_each(|arc| arc.cost = costs[arc.edge as usize]);
        adjacency.sorted_until.clone_from(&adjacency.start);
        for v in 0..graph.num_vertices() as u32 {
            control.spend(4 + 12 * adjacency.sort_rest(v))?;
        }
        Ok(Self { ends, costs: costs.into(), adjacency })
    }

    pub fn len(&self) -> usize {
        self.adjacency.num_vertices()
    }

    /// Settles the vertices around `source`, nearest first. For each, `visit` gets the distance, the
    /// vertex and the labels so far, and returns the radius below which the search goes on. Returns
    /// the work.
    pub fn explore(
        &self,
        paths: &mut Paths,
        source: u32,
        mut visit: impl FnMut(Money, u32, &Paths) -> Money,
    ) -> usize {
        paths.start([source]);
        let mut work = 10;
        while let Some((distance, v)) = paths.pop() {
            let radius = visit(distance, v, paths);
            if radius <= distance {
                break;
            }
            for arc in self.adjacency.of(v).iter().take_while(|arc| distance + arc.cost < radius) {
                paths.offer(arc.head, distance + arc.cost, arc.edge);
                work += 4;
            }
            work += 40;
        }
        work
    }

    /// The edges of a way from `source` to `sink` of at most this length, which must exist, and the work.
    pub fn way(
        &self,
        paths: &mut Paths,
        [source, sink]: [u32; 2],
        length: Money,
    ) -> (Vec<u32>, usize) {
        let radius =
            |_, _, paths: &Paths| if paths.distance(sink) <= length { 0 } else { length + 1 };
        let work = self.explore(paths, source, radius);
        let mut edges = Vec::from_iter(paths.path(&self.ends, sink));
        edges.reverse();
        (edges, work)
    }
}
