//! The input graph, and the structures that algorithms build on it.

mod adjacency;
mod paths;
#[cfg(feature = "python")]
pub mod pivots;
#[cfg(feature = "python")]
pub mod points;
mod rooted;
mod union_find;
mod walk;

use std::sync::{Arc as Shared, OnceLock};

pub use adjacency::{Adjacency, Arc};
pub use paths::{Paths, UNREACHED};
pub use rooted::{Link, RootedForest};
pub use union_find::UnionFind;
pub use walk::doubled;

use crate::error::{Result, ensure};
use crate::number::Column;

/// No vertex, edge or set.
pub const NONE: u32 = u32::MAX;
/// Indices have 32 bits, and there are two sets per vertex and two arcs per edge.
pub const MAX_VERTICES: usize = 100_000_000;
pub const MAX_EDGES: usize = 500_000_000;

/// An undirected multigraph with costs. Clones share their storage.
#[derive(Debug, Clone)]
pub struct Graph {
    topology: Shared<Topology>,
    costs: Shared<Column>,
}

#[derive(Debug)]
struct Topology {
    num_vertices: usize,
    ends: Shared<Vec<[u32; 2]>>,
    components: OnceLock<Components>,
}

/// Connected components, numbered from zero.
#[derive(Debug)]
pub struct Components {
    pub count: usize,
    pub of: Vec<u32>,
}

impl Components {
    pub fn new(num_vertices: usize, ends: &[[u32; 2]]) -> Self {
        let mut sets = UnionFind::new(num_vertices);
        let mut left = num_vertices;
        for &[u, v] in ends {
            left -= usize::from(sets.union(u, v));
            if left == 1 {
                return Self::connected(num_vertices);
            }
        }
        let (mut of, mut count) = (vec![NONE; num_vertices], 0);
        for v in 0..num_vertices {
            let root = sets.find(v as u32) as usize;
            if of[root] == NONE {
                of[root] = count as u32;
                count += 1;
            }
            of[v] = of[root];
        }
        Self { count, of }
    }

    pub fn connected(num_vertices: usize) -> Self {
        Self { count: 1, of: vec![0; num_vertices] }
    }

    pub fn members(&self) -> Vec<Vec<u32>> {
        let mut members = vec![Vec::new(); self.count];
        for (v, &component) in self.of.iter().enumerate() {
            members[component as usize].push(v as u32);
        }
        members
    }
}

impl Graph {
    /// Loops, parallel edges, zero costs and several components are all allowed.
    pub fn new(num_vertices: usize, ends: Vec<[u32; 2]>, costs: Column) -> Result<Self> {
        check_ends(num_vertices, &ends)?;
        let topology = Shared::new(Topology {
            num_vertices,
            ends: Shared::new(ends),
            components: OnceLock::new(),
        });
        Self::assemble(topology, costs)
    }

    /// The same topology, shared, with other costs.
    pub fn with_costs(&self, costs: Column) -> Result<Self> {
        Self::assemble(self.topology.clone(), costs)
    }

    fn assemble(topology: Shared<Topology>, costs: Column) -> Result<Self> {
        let edges = topology.ends.len();
        ensure!(costs.len() == edges, "there are {edges} edges but {} costs", costs.len());
        Ok(Self { topology, costs: Shared::new(costs) })
    }

    pub fn num_vertices(&self) -> usize {
        self.topology.num_vertices
    }

    pub fn ends(&self) -> &[[u32; 2]] {
        &self.topology.ends
    }

    /// The most bytes that one phase of a solve on this graph allocates. A growth needs the most.
    pub(crate) fn phase_memory(&self) -> usize {
        300 * self.num_vertices() + 80 * self.ends().len()
    }

    pub(crate) fn shared_ends(&self) -> Shared<Vec<[u32; 2]>> {
        self.topology.ends.clone()
    }

    pub(crate) fn costs(&self) -> &Column {
        &self.costs
    }

    pub(crate) fn components(&self) -> &Components {
        self.topology.components.get_or_init(|| Components::new(self.num_vertices(), self.ends()))
    }
}

pub fn check_ends(num_vertices: usize, ends: &[[u32; 2]]) -> Result<()> {
    ensure!(num_vertices <= MAX_VERTICES, "{num_vertices} vertices; the limit is {MAX_VERTICES}");
    ensure!(ends.len() <= MAX_EDGES, "{} edges; the limit is {MAX_EDGES}", ends.len());
    if (ends.as_flattened().iter().fold(0, |most, &v| v.max(most)) as usize) < num_vertices {
        return Ok(());
    }
    for (row, &[u, v]) in ends.iter().enumerate() {
        ensure!(
            (u.max(v) as usize) < num_vertices,
            "edges: row {row} names vertex {}, but there are {num_vertices} vertices",
            u.max(v)
        );
    }
    Ok(())
}

/// The end of an edge that is not `end`.
#[inline]
pub fn other_end([u, v]: [u32; 2], end: u32) -> u32 {
    u ^ v ^ end
}

/// A flag per index, set for the given ones.
pub fn flags(len: usize, indices: &[u32]) -> Vec<bool> {
    let mut flags = vec![false; len];
    for &index in indices {
        flags[index as usize] = true;
    }
    flags
}

/// The indices whose flag is set.
pub fn flagged(flags: &[bool]) -> Vec<u32> {
    // Written without a branch on the flags, which are often as good as random.
    let count = flags.iter().filter(|&&flag| flag).count();
    let (mut indices, mut next) = (vec![0; count + 1], 0);
    for (index, &flag) in (0..).zip(flags) {
        indices[next] = index;
        next += usize::from(flag);
    }
    indices.truncate(count);
    indices
}

/// A connected subgraph without cycles, with at least one vertex.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Tree {
    pub vertices: Vec<u32>,
    pub edges: Vec<u32>,
}

impl Tree {
    pub fn single(vertex: u32) -> Self {
        Self { vertices: vec![vertex], edges: Vec::new() }
    }

    /// The same tree under the numbering of the graph from which its own was cut.
    pub fn renamed(&self, vertices: &[u32], edges: &[u32]) -> Self {
        Self {
            vertices: self.vertices.iter().map(|&v| vertices[v as usize]).collect(),
            edges: self.edges.iter().map(|&e| edges[e as usize]).collect(),
        }
    }
}
