//! A tree that hangs from a fixed root, with changes that can be undone.

use crate::graph::{Arc, NONE, RootedForest, Tree};
use crate::indexed::Indexed;
use crate::model::{Model, Money};

/// The way up from a vertex. The root is its own parent.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub parent: u32,
    pub edge: u32,
    pub cost: Money,
}

impl Link {
    pub const OUTSIDE: Self = Self { parent: NONE, edge: NONE, cost: 0 };

    pub fn along(arc: &Arc<Money>) -> Self {
        Self { parent: arc.head, edge: arc.edge, cost: arc.cost }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub link: Link,
    pub prize: Money,
    pub children: u32,
    /// Whether it must stay.
    pub is_fixed: bool,
}

pub struct Hanging {
    pub nodes: Indexed<Node>,
    pub root: u32,
    /// By how much the objective has risen since the start.
    pub change: Money,
    /// Each vertex whose link has changed since the last `commit`, with the link before.
    pub journal: Vec<(u32, Link)>,
}

impl Hanging {
    pub fn new(model: &Model, tree: &Tree, root: u32) -> Self {
        let node = |v: u32| Node {
            link: Link::OUTSIDE,
            prize: model.prizes[v],
            children: 0,
            is_fixed: model.is_required[v] || v == root,
        };
        let nodes = (0..model.len() as u32).map(node).collect();
        let mut hanging = Self { nodes, root, change: 0, journal: Vec::new() };
        let edges = tree.edges.iter().map(|&edge| (edge, model.ends[edge]));
        let links = RootedForest::new(model.len(), edges, &[root]).links;
        for link in links.into_iter().filter(|link| link.parent != NONE) {
            let cost = model.costs[link.edge];
            hanging.set(link.vertex, Link { parent: link.parent, edge: link.edge, cost });
        }
        hanging.nodes[root].link.parent = root;
        hanging.change = 0;
        hanging
    }

    pub fn tree(&self) -> Tree {
        let vertices = Vec::from_iter((0..self.nodes.len() as u32).filter(|&v| self.holds(v)));
        let below_root = vertices.iter().filter(|&&v| v != self.root);
        Tree { edges: below_root.map(|&v| self.nodes[v].link.edge).collect(), vertices }
    }

    #[inline]
    pub fn holds(&self, v: u32) -> bool {
        self.parent(v) != NONE
    }

    #[inline]
    pub fn parent(&self, v: u32) -> u32 {
        self.nodes[v].link.parent
    }

    #[inline]
    fn set(&mut self, v: u32, link: Link) -> Link {
        let (old, prize) = (std::mem::replace(&mut self.nodes[v].link, link), self.nodes[v].prize);
        if old.parent != NONE {
            self.nodes[old.parent].children -= 1;
            self.change -= old.cost - prize;
        }
        if link.parent != NONE {
            self.nodes[link.parent].children += 1;
            self.change += link.cost - prize;
        }
        old
    }

    #[inline]
    pub fn relink(&mut self, v: u32, link: Link) -> Link {
        let old = self.set(v, link);
        self.journal.push((v, old));
        old
    }

    /// Takes back all but the first `count` changes of the journal.
    pub fn undo_to(&mut self, count: usize) {
        while self.journal.len() > count
            && let Some((v, link)) = self.journal.pop()
        {
            self.set(v, link);
        }
    }

    /// Cuts the edge above `top`, and hangs its subtree from `link` at its vertex `v`. What then
    /// leads nowhere is pruned, but for `spared`.
    pub fn rehang(&mut self, top: u32, mut v: u32, mut link: Link, spared: u32) {
        loop {
            let old = self.relink(v, link);
            if v == top {
                self.prune(old.parent, spared);
                return self.prune(top, spared);
            }
            (v, link) = (old.parent, Link { parent: v, ..old });
        }
    }

    /// Removes `v` if it is a leaf that does not pay for its edge, and so on upwards.
    pub fn prune(&mut self, mut v: u32, spared: u32) {
        while let Node { link, prize, children: 0, is_fixed: false } = self.nodes[v]
            && link.parent != NONE
            && prize < link.cost.max(1)
            && v != spared
        {
            self.relink(v, Link::OUTSIDE);
            v = link.parent;
        }
    }
}
