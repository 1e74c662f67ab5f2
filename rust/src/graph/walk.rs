//! The walk around a tree.

use super::{Adjacency, NONE, Tree};

/// The edge and the vertex reached at each step of a walk from `root` that passes every edge of
/// `tree` twice, and so ends at `root`.
pub fn doubled(num_vertices: usize, ends: &[[u32; 2]], tree: &Tree, root: u32) -> Vec<(u32, u32)> {
    let own: Vec<[u32; 2]> = tree.edges.iter().map(|&e| ends[e as usize]).collect();
    let adjacency = Adjacency::new(num_vertices, &own, &vec![2i64; own.len()]);
    let mut steps = Vec::with_capacity(2 * own.len());
    let mut stack = vec![(root, NONE, adjacency.of(root).iter())];
    while let Some((_, entry, arcs)) = stack.last_mut() {
        let entry = *entry;
        if let Some(arc) = arcs.find(|arc| arc.edge != entry) {
            steps.push((tree.edges[arc.edge as usize], arc.head));
            stack.push((arc.head, arc.edge, adjacency.of(arc.head).iter()));
        } else {
            stack.pop();
            steps.extend(stack.last().map(|(above, ..)| (tree.edges[entry as usize], *above)));
        }
    }
    steps
}
