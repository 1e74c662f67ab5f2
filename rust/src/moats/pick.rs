//! The pick phase: from two runs one tie apart, a tree that just meets the quota.
//!
//! This is section 5 of Pedrosa and Rosado, "A 2-approximation for the k-prize-collecting
//! Steiner tree problem".

use super::laminar::{Laminar, Merge};
use super::prune::Pruning;
use crate::graph::{Link, NONE, RootedForest, Tree, flags};
use crate::indexed::Indexed;
use crate::number::Int;

/// An edge of the tree that is being cut down, with the smallest set around it.
#[derive(Clone, Copy)]
struct Branch {
    set: u32,
    ends: [u32; 2],
    edge: u32,
}

/// The kernel of `small` is too light and that of `large` is not. Returns `None` if the runs are
/// not one tie apart.
pub fn pick<N: Int>(
    small: &Laminar,
    large: &Laminar,
    root: u32,
    weights: &[N],
    quota: &N,
) -> Option<Tree> {
    let branches = feasible_tree(small, large, root)?;
    let forest = orient(small, &branches, root);
    let pruning = Pruning::new(small, &forest, &[]);
    let mut alive = flags(weights.len(), &forest.subtree(root, |_| true).vertices);

    // Lemmas 22 and 24: the deletions lie along one path, and come in bottom-up order. Delete
    // whole sets while the quota allows.
    let mut below = weights.to_vec();
    let members = weights.iter().zip(&alive).filter(|(_, alive)| **alive);
    let mut total = members.fold(N::zero(), |sum, (weight, _)| sum.plus(weight));
    let mut last = None;
    for link in forest.links.iter().filter(|link| link.parent != NONE) {
        let (v, parent) = (link.vertex as usize, link.parent as usize);
        if pruning.keeps(link) {
            below[parent] = below[parent].plus(&below[v]);
        } else if total.minus(&below[v]) >= *quota {
            total = total.minus(&below[v]);
            alive[v] = false;
        } else {
            last = Some(link.vertex);
            break;
        }
    }
    let entry = last?;
    let rest = forest.subtree(root, |link| alive[link.vertex] && link.vertex != entry);
    let doubtful = forest.subtree(entry, |link| alive[link.vertex]);
    let missing = quota.minus(&total.minus(&below[entry as usize]));
    let mut taken = flags(weights.len(), &rest.vertices);
    let set = pruning.deleted_with[entry];
    for v in take_enough(small, set, entry, &doubtful.vertices, weights, missing) {
        taken[v] = true;
    }
    let inside = |branch: &&Branch| branch.ends.iter().all(|&v| taken[v]);
    let edges: Vec<u32> = branches.iter().filter(inside).map(|branch| branch.edge).collect();
    let vertices = crate::graph::flagged(&taken);
    (edges.len() + 1 == vertices.len()).then_some(Tree { vertices, edges })
}

fn orient(sets: &Laminar, branches: &[Branch], root: u32) -> RootedForest {
    RootedForest::new(sets.num_vertices, branches.iter().map(|b| (b.set, b.ends)), &[root])
}

fn branches_of(sets: &Laminar) -> Vec<Branch> {
    let branch = |(set, merge): (u32, &Merge)| Branch { set, ends: merge.ends, edge: merge.edge };
    (sets.num_vertices as u32..).zip(&sets.merges).map(branch).collect()
}

/// A feasible tree that pruning with the sets of `small` eats away along a single path.
fn feasible_tree(small: &Laminar, large: &Laminar, root: u32) -> Option<Vec<Branch>> {
    let kernel = |sets: &Laminar, forest: &RootedForest, pinned: &[u32]| {
        let pruning = Pruning::new(sets, forest, pinned);
        flags(sets.num_vertices, &forest.subtree(root, |link| pruning.keeps(link)).vertices)
    };
    let mut branches = branches_of(small);
    let mut known: Vec<u32> = branches.iter().map(|branch| branch.edge).collect();
    known.sort_unstable();
    let extra = large.merges.iter().find(|merge| known.binary_search(&merge.edge).is_err());
    let inside = match extra {
        None => kernel(large, &orient(large, &branches_of(large), root), &[]),
        Some(&Merge { ends, edge, .. }) => {
            // Lemma 24: the extra edge closes a cycle. Open it where the neutral sets that hang
            // between the root and one end of that edge begin.
            let forest = orient(small, &branches, root);
            let (near, kept) = [(ends[0], ends[1]), (ends[1], ends[0])]
                .into_iter()
                .map(|(near, far)| (near, kernel(small, &forest, &[far])))
                .find(|(near, kept)| !kept[*near])?;
            let dropped = first_link_into(&forest, near, &kept)?;
            let set = small.enclosing(&[ends])[0];
            branches[dropped.edge as usize - small.num_vertices] = Branch { set, ends, edge };
            kernel(small, &forest, &ends)
        }
    };
    branches.retain(|branch| branch.ends.iter().all(|&v| inside[v]));
    Some(branches)
}

/// On the way up from `start`, the first link whose parent is `kept`.
fn first_link_into(forest: &RootedForest, start: u32, kept: &Indexed<bool>) -> Option<Link> {
    let mut at = start;
    for link in &forest.links {
        if link.vertex == at {
            if kept[link.parent] {
                return Some(*link);
            }
            at = link.parent;
        }
    }
    None
}

/// Takes just enough of `candidates`, which lie in `set`, starting at `entry`. At each merge on
/// the way down, it takes the near side whole unless that side suffices.
fn take_enough<N: Int>(
    sets: &Laminar,
    mut set: u32,
    mut entry: u32,
    candidates: &[u32],
    weights: &[N],
    mut missing: N,
) -> Vec<u32> {
    let on_offer = flags(weights.len(), candidates);
    let offered =
        |(weight, &on_offer): (&N, &bool)| if on_offer { weight.clone() } else { N::zero() };
    let weight = sets.sums(weights.iter().zip(&on_offer).map(offered));
    // With the vertices in this order, each set is the range of its size from `first`.
    let size = sets.sums(std::iter::repeat_n(1i64, weights.len()));
    let mut first = Indexed::filled(0, sets.len());
    for (index, &Merge { children: [a, b], .. }) in sets.merges.iter().enumerate().rev() {
        first[a] = first[sets.num_vertices + index];
        first[b] = first[a] + size[a as usize];
    }
    let mut whole = Indexed::filled(false, sets.len());
    while let Some(merge) = sets.merge_of(set) {
        let side = usize::from(first[entry] >= first[merge.children[1]]);
        let near = merge.children[side];
        if weight[near as usize] >= missing {
            set = near;
        } else {
            whole[near] = true;
            missing = missing.minus(&weight[near as usize]);
            (set, entry) = (merge.children[1 - side], merge.ends[1 - side]);
        }
    }
    whole[set] = true;
    let covered = sets.nearest(|set| whole[set]);
    candidates.iter().copied().filter(|&v| covered[v as usize] != NONE).collect()
}
