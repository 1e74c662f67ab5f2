//! Reductions that compare alternatives: some best tree does without what they remove.
//!
//! They go together with the deletions by reduced costs, as long as no branch has been taken. Those
//! hold for *every* better tree whose leaves are valuable, and so for whichever one is left here.

mod degree;
mod detour;

use crate::ascent::subproblem::{Fate, Subproblem};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Subgraph, Tree, flagged, flags};
use crate::indexed::Indexed;
use crate::model::Digraph;

/// A smaller model, with the subproblem and the known tree in its numbering.
pub struct Reduced {
    pub graph: Digraph,
    pub sub: Subproblem,
    pub tree: Option<Tree>,
}

/// What has not been removed yet.
struct Remains {
    vertices: Indexed<bool>,
    edges: Indexed<bool>,
}

/// A path, from its first end to its second, that one edge replaces.
type Bypass = ([u32; 2], Subgraph);

/// Drops what `sub` has ruled out, and what the tests find. The known `tree` stays whole, since
/// restarts need it.
pub fn shrink(
    graph: &Digraph,
    sub: &Subproblem,
    tree: Option<&Tree>,
    control: &Control,
) -> Result<Reduced> {
    debug_assert!(sub.groups.is_empty());
    control.spend(4 * graph.size())?;
    let (vertices, edges) = sub.remains(graph);
    let mut remains = Remains { vertices, edges };
    detour::delete(graph, &mut remains, control)?;

    let is_needed = |v: u32| graph.is_valuable(v) || sub.fates[v] == Fate::In;
    let mut pinned: Indexed<bool> = (0..graph.len() as u32).map(is_needed).collect();
    if let Some(tree) = tree {
        tree.vertices.iter().for_each(|&v| remains.vertices[v] = true);
        tree.edges.iter().for_each(|&e| remains.edges[e] = true);
        tree.leaves(graph.len(), &graph.ends).for_each(|v| pinned[v] = true);
    }
    let degrees = degree::peel(graph, &mut remains, &pinned);
    // A size limit counts the vertices that a bypass would hide.
    let bypasses = match graph.ceiling {
        None => degree::bypass(graph, &mut remains, &pinned, &degrees),
        Some(_) => Vec::new(),
    };

    let kept = Subgraph { vertices: flagged(&remains.vertices), edges: flagged(&remains.edges) };
    Ok(Reduced {
        sub: sub.reduced(&kept, &bypasses),
        tree: tree.map(|tree| carried(graph, tree, &kept, &bypasses)),
        graph: Digraph::new(graph.reduced(kept, bypasses)),
    })
}

/// A tree in the new numbering. It has each bypassed path whole or not at all.
fn carried(graph: &Digraph, tree: &Tree, kept: &Subgraph, bypasses: &[Bypass]) -> Tree {
    let (mut carried, is_used) = (tree.within(kept), flags(graph.ends.len(), &tree.edges));
    for (new, (_, path)) in (kept.edges.len() as u32..).zip(bypasses) {
        carried.edges.extend(is_used[path.edges[0]].then_some(new));
    }
    debug_assert_eq!(carried.edges.len() + 1, carried.vertices.len());
    carried
}
