//! The vertices nearest to some sources, found without a look at the rest of the graph.
//!
//! Distances are floats, since the graph has no model yet. Whoever compares one with an exact
//! number must leave a margin.

use crate::control::Control;
use crate::error::Result;
use crate::graph::{Graph, Incidence, NONE, Paths, Subgraph, Tree};

/// The bits of floats that are not negative are ordered as the floats are.
fn key(distance: f64) -> i64 {
    distance.abs().to_bits() as i64
}

fn distance_of(key: i64) -> f64 {
    f64::from_bits(key as u64)
}

pub struct Ball<'a> {
    graph: &'a Graph,
    incidence: &'a Incidence,
    /// Borrowed from the graph. A label's origin is the position of its source.
    paths: Paths,
    /// Nearest first, the sources before all others.
    pub vertices: Vec<u32>,
    /// How many arcs those have.
    pub arcs: usize,
    /// For each source, the shortest way out of its Voronoi region that has been seen.
    exits: Vec<f64>,
}

impl<'a> Ball<'a> {
    pub fn new(graph: &'a Graph, sources: &[u32]) -> Result<Self> {
        let (incidence, mut paths) = (graph.incidence()?, graph.borrow_paths()?);
        paths.start([]);
        (0..).zip(sources).for_each(|(origin, &v)| paths.offer_from(origin, v, 0, NONE));
        let exits = vec![f64::INFINITY; sources.len()];
        Ok(Self { graph, incidence, paths, vertices: Vec::new(), arcs: 0, exits })
    }

    /// No vertex outside the ball is nearer than this. Infinite once there is none in reach.
    pub fn frontier(&mut self) -> f64 {
        self.paths.peek().map_or(f64::INFINITY, |(key, _)| distance_of(key))
    }

    /// Takes in all within `radius`, but stops at `most_vertices` or `most_arcs`.
    pub fn grow(
        &mut self,
        radius: f64,
        most_vertices: usize,
        most_arcs: usize,
        control: &Control,
    ) -> Result<()> {
        while self.vertices.len() < most_vertices
            && self.arcs < most_arcs
            && self.frontier() <= radius
        {
            let Some((own, v)) = self.paths.pop() else { break };
            let (origin, arcs) = (self.paths.origin(v), self.incidence.of(v));
            control.spend(12 + 2 * arcs.len())?;
            self.vertices.push(v);
            self.arcs += arcs.len();
            for &(head, edge) in arcs {
                let cost = self.graph.costs().approximate(edge);
                // A label is final once it is no farther than the vertex being settled.
                let (known, other) = (self.paths.distance(head), self.paths.origin(head));
                if known > own {
                    self.paths.offer_from(origin, head, key(distance_of(own) + cost), edge);
                } else if other != origin {
                    for (source, near) in [(origin, own), (other, known)] {
                        let exit = &mut self.exits[source as usize];
                        *exit = exit.min(distance_of(near) + cost);
                    }
                }
            }
        }
        Ok(())
    }

    /// For each source, a distance within which every path from it stays in its Voronoi region.
    pub fn radii(&mut self) -> impl Iterator<Item = f64> {
        // An exit that was not seen yet leads to a vertex outside the ball.
        let frontier = self.frontier();
        self.exits.iter().map(move |exit| exit.min(frontier))
    }

    /// The subgraph induced by the vertices within `radius`, those of `tree`, and `more`. Both
    /// lists are sorted.
    pub fn induced(
        &self,
        radius: f64,
        tree: Option<&Tree>,
        more: &[u32],
        control: &Control,
    ) -> Result<Subgraph> {
        let near = self.vertices.iter().take_while(|&&v| self.paths.distance(v) <= key(radius));
        let mut vertices: Vec<u32> =
            near.chain(tree.iter().flat_map(|tree| &tree.vertices)).chain(more).copied().collect();
        vertices.sort_unstable();
        vertices.dedup();
        let mut edges = Vec::new();
        for (position, &v) in vertices.iter().enumerate() {
            control.spend(8 + 4 * self.incidence.of(v).len())?;
            let is_inner =
                |head: u32| head > v && vertices[position..].binary_search(&head).is_ok();
            edges
                .extend(self.incidence.of(v).iter().filter(|arc| is_inner(arc.0)).map(|arc| arc.1));
        }
        edges.sort_unstable();
        Ok(Subgraph { vertices, edges })
    }
}

impl Drop for Ball<'_> {
    fn drop(&mut self) {
        self.graph.return_paths(std::mem::replace(&mut self.paths, Paths::new(0)));
    }
}
