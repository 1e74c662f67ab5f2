//! A forest laid out for choosing its best subtree, and that choice at a fixed price of weight.

use crate::graph::{NONE, RootedForest, Subgraph, Tree};
use crate::indexed::Indexed;
use crate::model::Model;

#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub vertex: u32,
    /// The parent's position, which is higher; `NONE` at a top.
    pub parent: u32,
    /// The edge to the parent, and its cost.
    pub edge: u32,
    pub cost: i64,
    /// Both are negative where a prize outweighs a cost, or a cost a prize.
    pub prize: i64,
    pub weight: i64,
    /// Whether the subtree must hold this node. If so, it must hold the parent too.
    pub forced: bool,
}

#[derive(Debug, Clone)]
pub struct Postorder {
    pub nodes: Indexed<Node>,
}

/// A subtree, as a flag per node.
pub type Choice = Vec<bool>;

impl Postorder {
    /// `forest` may have several components. Only the first required vertex's is kept, if any.
    pub fn new(model: &Model, forest: &Subgraph) -> Self {
        let mut local = Indexed::filled(0, model.len());
        for (index, &v) in (0..).zip(&forest.vertices) {
            local[v] = index;
        }
        let edges = forest.edges.iter().map(|&e| (e, model.ends[e].map(|v| local[v])));
        let root = forest.vertices.iter().position(|&v| model.is_required[v]);
        let root = root.map(|index| index as u32);
        let links = RootedForest::new(forest.vertices.len(), edges, root.as_slice()).links;
        let mut position = Indexed::filled(NONE, links.len());
        for (index, link) in (0..).zip(&links) {
            position[link.vertex] = index;
        }
        let node = |link: &crate::graph::Link| {
            let vertex = forest.vertices[link.vertex as usize];
            Node {
                vertex,
                parent: position.get(link.parent as usize).copied().unwrap_or(NONE),
                edge: link.edge,
                cost: model.costs.get(link.edge as usize).copied().unwrap_or(0),
                prize: model.profit(vertex),
                weight: model.weights[vertex],
                forced: model.is_required[vertex],
            }
        };
        let mut layout = Self { nodes: links.iter().map(node).collect() };
        let Some(root) = root else { return layout };
        for index in 0..layout.nodes.len() {
            let Node { parent, forced, .. } = layout.nodes[index];
            if forced && parent != NONE {
                layout.nodes[parent].forced = true;
            }
        }
        if forest.edges.len() + 1 == forest.vertices.len() {
            return layout;
        }
        layout.restricted(&layout.below(position[root] as usize, |_| true))
    }

    /// The subtree under `top` that stops at the nodes which fail `keep`.
    pub fn below(&self, top: usize, keep: impl Fn(usize) -> bool) -> Choice {
        let mut chosen = vec![false; self.nodes.len()];
        chosen[top] = true;
        for index in (0..top).rev() {
            let parent = self.nodes[index].parent as usize;
            chosen[index] = chosen.get(parent).is_some_and(|&inside| inside) && keep(index);
        }
        chosen
    }

    /// Strong pruning (Johnson, Minkoff and Phillips): the subtree with the most prize and
    /// weight, at `price` a unit, over its cost.
    pub fn most_profitable(&self, price: f64) -> Choice {
        let worth = |node: &Node| node.prize + (price * node.weight as f64) as i64;
        let mut gain: Indexed<i64> = self.nodes.iter().map(worth).collect();
        let (mut top, mut most) = (0, i64::MIN);
        for (index, node) in self.nodes.iter().enumerate() {
            if gain[index] > most || node.forced {
                (top, most) = (index, if node.forced { i64::MAX } else { gain[index] });
            }
            gain[index] -= node.cost;
            if node.parent != NONE && (gain[index] > 0 || node.forced) {
                gain[node.parent] = gain[node.parent].saturating_add(gain[index]);
            }
        }
        self.below(top, |index| gain[index] > 0 || self.nodes[index].forced)
    }

    fn chosen<'a>(&'a self, choice: &'a Choice) -> impl Iterator<Item = &'a Node> {
        self.nodes.iter().zip(choice).filter(|(_, chosen)| **chosen).map(|(node, _)| node)
    }

    pub fn weight(&self, choice: &Choice) -> i64 {
        self.chosen(choice).map(|node| node.weight).sum()
    }

    pub fn tree(&self, choice: &Choice) -> Tree {
        let (vertices, mut edges): (_, Vec<u32>) =
            self.chosen(choice).map(|n| (n.vertex, n.edge)).unzip();
        edges.pop();
        Tree { vertices, edges }
    }

    /// The chosen nodes alone.
    pub fn restricted(&self, choice: &Choice) -> Self {
        let order: Vec<u32> =
            (0..self.nodes.len() as u32).filter(|&i| choice[i as usize]).collect();
        self.reordered(&order)
    }

    /// The same tree with `top` last. It must be connected, with no forced node.
    pub fn rerooted(mut self, top: usize) -> Self {
        let mut path = vec![top as u32];
        let mut on_path = Indexed::filled(false, self.nodes.len());
        let mut link = (NONE, NONE, 0);
        while let Some(&at) = path.last().filter(|&&at| at != NONE) {
            on_path[at] = true;
            let node = &mut self.nodes[at];
            path.push(node.parent);
            let next = (at, node.edge, node.cost);
            (node.parent, node.edge, node.cost) = std::mem::replace(&mut link, next);
        }
        let mut order: Vec<u32> = (0..self.nodes.len() as u32).filter(|&i| !on_path[i]).collect();
        order.extend(path.iter().rev().skip(1));
        self.reordered(&order)
    }

    fn reordered(&self, order: &[u32]) -> Self {
        let mut position = Indexed::filled(NONE, self.nodes.len());
        for (new, &old) in (0..).zip(order) {
            position[old] = new;
        }
        let moved = |&old: &u32| {
            let node = self.nodes[old];
            Node { parent: position.get(node.parent as usize).copied().unwrap_or(NONE), ..node }
        };
        Self { nodes: order.iter().map(moved).collect() }
    }
}
