//! A root for a problem that has none: the vertex with the greatest prize, if no best tree can do
//! without it. An ascent with a root ends sooner, and only a subproblem with a root has an LP.
//!
//! A path to that vertex is *profitable* if each of its final stretches collects more prizes than it
//! costs. A tree that touches such a path would gain by going on to its end. Any other tree forgoes the
//! prizes on all such paths, which may be enough to reach the cutoff. This holds without arc costs.

use crate::coverage;
use crate::graph::{NONE, RootedForest, Tree};
use crate::indexed::Indexed;
use crate::model::{Model, Money};

/// The vertex with the greatest prize, if every best tree below `cutoff` holds it. The paths that are
/// looked at are those of the `known` tree.
pub fn find(model: &Model, known: Option<&Tree>, cutoff: Money) -> Option<u32> {
    let v = (0..model.len() as u32).max_by_key(|&v| model.prizes[v])?;
    if model.has_arc_costs() {
        return None;
    }
    if model.prizes[v] >= cutoff {
        coverage::hit("richest vertex required");
        return Some(v);
    }
    // Under a size limit, a tree may have no room for the path.
    let tree = known.filter(|tree| model.max_vertices.is_none() && tree.vertices.contains(&v))?;
    if model.prizes[v] == 0 || prizes_on_profitable_paths(model, tree, v) < cutoff {
        return None;
    }
    coverage::hit("richest vertex required for its neighbours");
    Some(v)
}

/// The prizes of `v`, and of the vertices from which `tree` has a profitable path to `v`.
fn prizes_on_profitable_paths(model: &Model, tree: &Tree, v: u32) -> Money {
    let edges = tree.edges.iter().map(|&edge| (edge, model.ends[edge]));
    let forest = RootedForest::new(model.len(), edges, &[v]);
    // The prizes less the costs from each vertex on to `v`, and zero if that path is not profitable.
    let mut profits = Indexed::filled(0, model.len());
    profits[v] = model.prizes[v];
    let mut total = model.prizes[v];
    for link in forest.links.iter().rev().filter(|link| link.parent != NONE) {
        let (cost, onward) = (model.costs[link.edge], profits[link.parent]);
        if model.is_less(cost, onward) {
            profits[link.vertex] = onward - cost + model.prizes[link.vertex];
            total += model.prizes[link.vertex];
        }
    }
    total
}
