//! Some vertices and edges of a graph.

use super::select;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Subgraph {
    pub vertices: Vec<u32>,
    pub edges: Vec<u32>,
}

/// A subgraph that is connected, has no cycle, and has at least one vertex.
pub type Tree = Subgraph;

impl Subgraph {
    pub fn single(vertex: u32) -> Tree {
        Self { vertices: vec![vertex], edges: Vec::new() }
    }

    /// This subgraph in the numbers of a larger graph. The lists give each vertex and edge its
    /// number there.
    pub fn renamed(&self, vertices: &[u32], edges: &[u32]) -> Self {
        Self { vertices: select(vertices, &self.vertices), edges: select(edges, &self.edges) }
    }

    /// The inverse of `renamed`: what this subgraph has in common with `part`, numbered by the
    /// places in that. The lists of `part` are sorted.
    pub fn within(&self, part: &Self) -> Self {
        let positions = |items: &[u32], sorted: &[u32]| {
            items.iter().filter_map(|item| Some(sorted.binary_search(item).ok()? as u32)).collect()
        };
        Self {
            vertices: positions(&self.vertices, &part.vertices),
            edges: positions(&self.edges, &part.edges),
        }
    }

    /// Its vertices with at most one of its edges, in a graph of `len` vertices.
    pub fn leaves(&self, len: usize, ends: &[[u32; 2]]) -> impl Iterator<Item = u32> {
        let mut degrees = vec![0u32; len];
        self.edges.iter().flat_map(|&e| ends[e as usize]).for_each(|v| degrees[v as usize] += 1);
        self.vertices.iter().copied().filter(move |&v| degrees[v as usize] <= 1)
    }
}
