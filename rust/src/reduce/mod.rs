//! Reductions that compare alternatives: some best tree does without what they remove, or has what
//! they contract.
//!
//! They go together with the deletions by reduced costs, as long as no branch has been taken. Those
//! hold for *every* best tree whose leaves are valuable, and so for whichever one is left here.

mod degree;
mod detour;
mod links;
mod nearest;
mod pendant;
mod star;

pub use self::links::Around;
use self::nearest::Distances;
use crate::ascent::subproblem::{Fate, Subproblem};
use crate::control::Control;
use crate::effort::reduce::{MOST_ROUNDS, WORTHWHILE};
use crate::error::Result;
use crate::graph::{Subgraph, Tree, flagged, flags, spanning_forest};
use crate::indexed::Indexed;
use crate::model::{Bypass, Digraph, Money};

/// A smaller model, with the subproblem and the known tree in its numbering. That tree stays whole,
/// since restarts need it.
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

/// Drops what `sub` has ruled out, and what the degree and detour tests find. Holds for every problem.
pub fn shrink(
    graph: &Digraph,
    sub: &Subproblem,
    tree: Option<&Tree>,
    control: &Control,
) -> Result<Reduced> {
    debug_assert!(sub.groups.is_empty());
    control.spend(8 * graph.size())?;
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
    Ok(rebuild(graph, sub, tree, &remains, bypasses))
}

fn rebuild(
    graph: &Digraph,
    sub: &Subproblem,
    tree: Option<&Tree>,
    remains: &Remains,
    bypasses: Vec<Bypass>,
) -> Reduced {
    let kept = Subgraph { vertices: flagged(&remains.vertices), edges: flagged(&remains.edges) };
    let (sub, tree) =
        (sub.reduced(&kept, &bypasses), tree.map(|tree| carried(graph, tree, &kept, &bypasses)));
    let mut model = graph.reduced(kept, bypasses);
    // The tests make more of a vertex that is required.
    let held = tree.iter().flat_map(|tree| &tree.vertices).filter(|_| !graph.is_directed());
    held.filter(|&&v| sub.fates[v] == Fate::In).for_each(|&v| model.require(v));
    Reduced { graph: Digraph::new(model), sub, tree }
}

/// A tree in the new numbering. Where it passes a vertex that is gone, it has a whole bypass.
fn carried(graph: &Digraph, tree: &Tree, kept: &Subgraph, bypasses: &[Bypass]) -> Tree {
    let (mut carried, is_used) = (tree.within(kept), flags(graph.ends.len(), &tree.edges));
    for (new, (_, path)) in (kept.edges.len() as u32..).zip(bypasses) {
        carried.edges.extend(path.edges.iter().all(|&edge| is_used[edge]).then_some(new));
    }
    debug_assert_eq!(carried.edges.len() + 1, carried.vertices.len());
    carried
}

impl Reduced {
    /// All the other tests, for as long as they pay. Trees that cost `cutoff` are of no interest.
    pub fn simplify(mut self, cutoff: Money, control: &Control) -> Result<Self> {
        let do_tests_hold = !self.graph.is_directed() && self.graph.ceiling.is_none();
        for _ in 0..if do_tests_hold { MOST_ROUNDS } else { 0 } {
            let before = self.graph.size() as f64;
            self = self.join_pendants(cutoff, control)?;
            self = self.join_links(&[Around::Vertex, Around::Region], control)?;
            self = self.thin_out(true, control)?;
            self = shrink(&self.graph, &self.sub, self.tree.as_ref(), control)?;
            if self.graph.size() as f64 > (1.0 - WORTHWHILE) * before {
                break;
            }
        }
        Ok(self)
    }

    pub fn join_pendants(mut self, cutoff: Money, control: &Control) -> Result<Self> {
        control.spend(2 * self.graph.len())?;
        let forest = pendant::find(&self.graph, &mut self.sub, cutoff);
        self.contract(&forest, false, control)
    }

    pub fn join_links(self, sets: &[Around], control: &Control) -> Result<Self> {
        let held = self.tree.as_ref().map(|tree| flags(self.graph.len(), &tree.vertices));
        // The known tree must hold the new required vertex. An edge that is ruled out says that no
        // tree is of interest, which the next bound finds.
        let is_wanted = |edge: u32| {
            let ends = self.graph.ends[edge];
            held.as_ref().is_none_or(|held| ends.iter().any(|&v| held[v]))
                && ends.iter().all(|&v| self.sub.has_vertex(v))
        };
        let forest = links::find(&self.graph, sets, is_wanted, control)?;
        self.contract(&forest, true, control)
    }

    /// Deletes each edge that is dearer than a walk by required vertices, as in `detour`, and then
    /// the centres of stars.
    pub fn thin_out(self, with_stars: bool, control: &Control) -> Result<Self> {
        let Self { graph, sub, tree } = &self;
        let distances = Distances::new(graph, control)?;
        control.spend(12 * graph.size())?;
        let is_known = flags(graph.ends.len(), tree.as_ref().map_or(&[], |tree| &tree.edges));
        let is_needed = |(edge, &[u, v]): (u32, &[u32; 2])| {
            let cost = graph.costs[edge];
            is_known[edge] || (u != v && !graph.is_less(distances.below(u, v, cost), cost))
        };
        let edges = (0..).zip(graph.ends.iter()).map(is_needed).collect();
        let mut remains = Remains { vertices: Indexed::filled(true, graph.len()), edges };
        // A known tree without edges has no spokes to protect it.
        let is_bare = tree
            .as_ref()
            .is_some_and(|tree| !graph.is_valuable(tree.vertices[0]) && tree.edges.is_empty());
        let bypasses = match with_stars && graph.can_share_edges() && !is_bare {
            true => star::bypass(graph, &mut remains, &distances, &is_known, control)?,
            false => Vec::new(),
        };
        Ok(rebuild(graph, sub, tree.as_ref(), &remains, bypasses))
    }

    fn contract(self, forest: &[u32], are_required: bool, control: &Control) -> Result<Self> {
        if forest.is_empty() {
            return Ok(self);
        }
        control.spend(8 * self.graph.size())?;
        let new = self.graph.contracted(forest, are_required);
        let image = |tree: Tree| {
            let vertices = Vec::from_iter(tree.vertices.iter().map(|&v| new.vertices[v]));
            let edges =
                tree.edges.iter().filter_map(|e| Some(new.edges.binary_search(e).ok()? as u32));
            let (len, cost) = (new.model.len(), |edge: u32| new.model.costs[edge]);
            let edges = spanning_forest(len, &new.model.ends, edges.collect(), cost, control)?;
            Ok(Tree { vertices: flagged(&flags(len, &vertices)), edges })
        };
        let tree = self.tree.map(image).transpose()?;
        Ok(Self {
            sub: self.sub.contracted(&self.graph, &new),
            graph: Digraph::new(new.model),
            tree,
        })
    }
}
