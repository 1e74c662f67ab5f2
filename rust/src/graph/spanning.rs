//! Kruskal's algorithm, on edges in whatever form the caller has them.

use super::UnionFind;
use crate::control::Control;
use crate::error::Result;

/// Two clusters that an edge has joined, each named by one of its vertices.
pub struct Join {
    /// In the order of the edge's ends.
    pub clusters: [u32; 2],
    /// The one of those that now names the union, and the other.
    pub kept: u32,
    pub gone: u32,
}

/// Calls `take` with each edge of a minimum spanning forest on `0..len`, in order of `key`.
pub fn kruskal<E, K: Ord>(
    len: usize,
    mut edges: Vec<E>,
    key: impl Fn(&E) -> K,
    ends: impl Fn(&E) -> [u32; 2],
    control: &Control,
    mut take: impl FnMut(E, Join),
) -> Result<()> {
    let mut parts = UnionFind::new(len);
    // In a dense graph most edges are never needed, so the rest is filtered before each sort.
    while !edges.is_empty() {
        control.spend(4 * edges.len())?;
        let batch = edges.len().min(2 * len);
        if batch < edges.len() {
            edges.select_nth_unstable_by_key(batch, &key);
        }
        edges[..batch].sort_by_key(&key);
        for edge in edges.drain(..batch) {
            let clusters @ [a, b] = ends(&edge).map(|v| parts.find(v));
            if a != b {
                let (kept, gone) = parts.link(a, b);
                take(edge, Join { clusters, kept, gone });
            }
        }
        edges.retain(|edge| {
            let [u, v] = ends(edge);
            parts.find(u) != parts.find(v)
        });
    }
    Ok(())
}

/// The cheapest forest that joins what the given rows of `ends` join. Ties go to the lower row.
pub fn spanning_forest<K: Ord>(
    len: usize,
    ends: &[[u32; 2]],
    rows: Vec<u32>,
    cost: impl Fn(u32) -> K,
    control: &Control,
) -> Result<Vec<u32>> {
    let mut forest = Vec::new();
    let (key, ends) = (|&row: &u32| (cost(row), row), |&row: &u32| ends[row as usize]);
    kruskal(len, rows, key, ends, control, |row, _| forest.push(row))?;
    Ok(forest)
}
