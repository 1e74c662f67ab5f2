//! The prune phase: delete neutral sets that hang by one edge.

use super::laminar::Laminar;
use crate::graph::{Link, NONE, RootedForest, Tree};
use crate::indexed::Indexed;
use crate::number::Tally;

/// The order in which neutral sets fall off a rooted forest.
///
/// Each edge of the forest goes by the number of the smallest set that holds both its ends. The
/// smallest set around a subtree is then the highest number among its edges, and the subtree
/// hangs in a neutral set exactly if the next neutral set up lacks the edge to its parent.
pub struct Pruning {
    /// Per vertex, the neutral set with which its subtree is deleted, or `NONE`.
    pub deleted_with: Indexed<u32>,
}

impl Pruning {
    /// No set that holds a `pinned` vertex is deleted.
    pub fn new(sets: &Laminar, forest: &RootedForest, pinned: &[u32]) -> Self {
        let next_neutral = sets.nearest(|set| sets.neutral[set]);
        let mut hull: Indexed<u32> = (0..sets.num_vertices as u32).collect();
        for &vertex in pinned {
            hull[vertex] = NONE;
        }
        let mut deleted_with = Indexed::filled(NONE, sets.num_vertices);
        for link in forest.links.iter().filter(|link| link.parent != NONE) {
            let below = hull[link.vertex];
            match next_neutral.get(below as usize) {
                Some(&set) if set < link.edge => deleted_with[link.vertex] = set,
                _ => {
                    let above = &mut hull[link.parent];
                    *above = below.max(link.edge).max(*above);
                }
            }
        }
        Self { deleted_with }
    }

    pub fn keeps(&self, link: &Link) -> bool {
        self.deleted_with[link.vertex] == NONE
    }
}

/// What pruning leaves of each component of a run's forest.
pub struct Kernels<'a> {
    sets: &'a Laminar,
    pub forest: RootedForest,
    pub pruning: Pruning,
}

/// Prunes each component towards its member of `roots`.
pub fn prune<'a>(sets: &'a Laminar, roots: &[u32]) -> Kernels<'a> {
    prune_prefix(sets, sets.merges.len(), roots)
}

/// The kernels of a run as it stood after its first `merges`.
pub fn prune_prefix<'a>(sets: &'a Laminar, merges: usize, roots: &[u32]) -> Kernels<'a> {
    let forest = RootedForest::new(sets.num_vertices, sets.forest().take(merges), roots);
    let pruning = Pruning::new(sets, &forest, &[]);
    Kernels { sets, forest, pruning }
}

impl Kernels<'_> {
    /// At each root, the weight of its kernel.
    pub fn weights<N: Tally>(&self, weights: &[N]) -> Vec<N> {
        let mut sums = weights.to_vec();
        for link in &self.forest.links {
            if link.parent != NONE && self.pruning.keeps(link) {
                let parent = link.parent as usize;
                sums[parent] = sums[parent].plus(&sums[link.vertex as usize]);
            }
        }
        sums
    }

    pub fn kernel(&self, root: u32) -> Tree {
        let mut tree = self.forest.subtree(root, |link| self.pruning.keeps(link));
        for edge in &mut tree.edges {
            *edge = self.sets.merges[*edge as usize - self.sets.num_vertices].edge;
        }
        tree
    }
}
