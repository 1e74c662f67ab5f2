//! A forest with its vertices in bottom-up order, so that no pass over it recurses.

use super::{NONE, Tree};
use crate::indexed::Indexed;

/// A vertex and the edge to its parent; at a root, both `parent` and `edge` are `NONE`.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub vertex: u32,
    pub parent: u32,
    pub edge: u32,
}

#[derive(Debug, Clone, Default)]
pub struct RootedForest {
    /// Every vertex comes before its parent.
    pub links: Vec<Link>,
}

impl RootedForest {
    /// Orients a forest on `0..len`. A component's root is its member of `roots` (at most one),
    /// or else any vertex.
    ///
    /// Leaves are stripped one by one. A vertex keeps the exclusive or of its neighbours and of
    /// its edges, which name the last one when its degree falls to one.
    pub fn new(
        len: usize,
        edges: impl IntoIterator<Item = (u32, [u32; 2])>,
        roots: &[u32],
    ) -> Self {
        #[derive(Clone, Default)]
        struct Sums {
            degree: u32,
            neighbours: u32,
            edges: u32,
        }
        const PINNED: u32 = 1 << 31;
        let mut sums = Indexed::filled(Sums::default(), len);
        for (edge, [u, v]) in edges {
            for (end, other) in [(u, v), (v, u)] {
                let sum = &mut sums[end];
                sum.degree += 1;
                sum.neighbours ^= other;
                sum.edges ^= edge;
            }
        }
        for &root in roots {
            sums[root].degree |= PINNED;
        }
        let mut links = Vec::with_capacity(len);
        for first in 0..len as u32 {
            let mut vertex = first;
            while sums[vertex].degree == 1 {
                let Sums { neighbours: parent, edges: edge, .. } = sums[vertex];
                sums[vertex].degree = NONE;
                links.push(Link { vertex, parent, edge });
                let above = &mut sums[parent];
                above.degree -= 1;
                above.neighbours ^= vertex;
                above.edges ^= edge;
                vertex = parent;
            }
        }
        let tops = (0..len as u32).filter(|&v| sums[v].degree != NONE);
        links.extend(tops.map(|vertex| Link { vertex, parent: NONE, edge: NONE }));
        Self { links }
    }

    /// The tree below `top` that remains when the links that fail `keep` are cut.
    pub fn subtree(&self, top: u32, mut keep: impl FnMut(&Link) -> bool) -> Tree {
        let mut inside = Indexed::filled(false, self.links.len());
        inside[top] = true;
        let mut tree = Tree::single(top);
        for link in self.links.iter().rev() {
            if link.parent != NONE && inside[link.parent] && keep(link) {
                inside[link.vertex] = true;
                tree.vertices.push(link.vertex);
                tree.edges.push(link.edge);
            }
        }
        tree
    }
}
