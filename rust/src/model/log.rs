//! What was done to make a model smaller, and the way back for its trees.

use std::sync::Arc;

use crate::graph::{Subgraph, Tree};

#[derive(Debug)]
pub enum Reduction {
    /// These vertices and edges were kept and numbered from zero, and the rest deleted.
    Kept(Subgraph),
    /// New edges, numbered from `first` on, each took the place of a path. A path is listed with
    /// its edges and its inner vertices.
    Bypassed { first: u32, paths: Vec<Subgraph> },
}

impl Reduction {
    fn undo(&self, tree: Tree) -> Tree {
        match self {
            Self::Kept(kept) => tree.renamed(&kept.vertices, &kept.edges),
            Self::Bypassed { first, paths } => {
                let mut lifted = Tree { vertices: tree.vertices, edges: Vec::new() };
                for edge in tree.edges {
                    match edge.checked_sub(*first).map(|new| &paths[new as usize]) {
                        Some(path) => {
                            lifted.vertices.extend(&path.vertices);
                            lifted.edges.extend(&path.edges);
                        }
                        None => lifted.edges.push(edge),
                    }
                }
                lifted
            }
        }
    }
}

/// The reductions that lead from the problem to a model, oldest first. Clones share them.
#[derive(Debug, Clone, Default)]
pub struct Log(Vec<Arc<Reduction>>);

impl Log {
    pub fn then(&self, reductions: impl IntoIterator<Item = Reduction>) -> Self {
        Self(self.0.iter().cloned().chain(reductions.into_iter().map(Arc::new)).collect())
    }

    /// A tree of the model as one of the problem. Any other subgraph lifts as well.
    pub fn lift(&self, tree: Tree) -> Tree {
        self.0.iter().rev().fold(tree, |tree, reduction| reduction.undo(tree))
    }
}
