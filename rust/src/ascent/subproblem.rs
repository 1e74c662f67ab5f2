//! The trees that remain to be searched, directed away from a root.

use crate::graph::{Arc, Tree};
use crate::model::Model;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Open,
    In,
    Out,
}

#[derive(Debug, Clone)]
pub struct Subproblem {
    pub fates: Vec<Fate>,
    /// A bit for each arc that a tree may still use.
    arcs: Vec<u64>,
    /// Until there is one, any vertex of a tree may serve, and opposite arcs go together.
    pub root: Option<u32>,
    /// A tree must hold a vertex of each of these sets.
    pub groups: Vec<Vec<u32>>,
}

/// The number of an arc in the list of `tail`. The opposite arc differs in the last bit.
#[inline]
pub fn arc_id(tail: u32, arc: &Arc<i64>) -> usize {
    2 * arc.edge as usize + usize::from(tail > arc.head)
}

impl Subproblem {
    pub fn whole(model: &Model) -> Self {
        let fate = |&required: &bool| if required { Fate::In } else { Fate::Open };
        Self {
            fates: model.is_required.iter().map(fate).collect(),
            arcs: vec![u64::MAX; (2 * model.ends.len()).div_ceil(64)],
            root: model.required.first().copied(),
            groups: Vec::new(),
        }
    }

    #[inline]
    pub fn has_arc(&self, id: usize) -> bool {
        self.arcs[id / 64] >> (id % 64) & 1 == 1
    }

    #[inline]
    pub fn remove_arc(&mut self, id: usize) {
        self.arcs[id / 64] &= !(1 << (id % 64));
    }

    #[inline]
    pub fn has_vertex(&self, v: u32) -> bool {
        self.fates[v as usize] != Fate::Out
    }

    pub fn include(&mut self, v: u32) {
        self.fates[v as usize] = Fate::In;
        self.root.get_or_insert(v);
        self.groups.retain(|group| !group.contains(&v));
    }

    pub fn bytes(&self) -> usize {
        128 + self.fates.len()
            + 8 * self.arcs.len()
            + self.groups.iter().map(|g| 4 * g.len()).sum::<usize>()
    }

    /// The vertices and edges that are left, together with those of `spared`. Both are sorted.
    pub fn remains(&self, model: &Model, spared: &Tree) -> Tree {
        let mut vertices: Vec<bool> = self.fates.iter().map(|&fate| fate != Fate::Out).collect();
        let is_left = |(e, &[u, v]): (usize, &[u32; 2])| {
            u != v
                && vertices[u as usize]
                && vertices[v as usize]
                && (self.has_arc(2 * e) || self.has_arc(2 * e + 1))
        };
        let mut edges: Vec<bool> = model.ends.iter().enumerate().map(is_left).collect();
        spared.vertices.iter().for_each(|&v| vertices[v as usize] = true);
        spared.edges.iter().for_each(|&e| edges[e as usize] = true);
        Tree { vertices: crate::graph::flagged(&vertices), edges: crate::graph::flagged(&edges) }
    }

    /// The same subproblem on the model that is restricted to `kept`. It must have no groups.
    pub fn restricted(&self, kept: &Tree) -> Self {
        let mut arcs = vec![0; (2 * kept.edges.len()).div_ceil(64)];
        // Vertices keep their order, so arcs keep their direction bit.
        for (new, &old) in kept.edges.iter().enumerate() {
            for direction in 0..2 {
                arcs[new / 32] |= u64::from(self.has_arc(2 * old as usize + direction))
                    << (new % 32 * 2 + direction);
            }
        }
        Self {
            fates: kept.vertices.iter().map(|&v| self.fates[v as usize]).collect(),
            arcs,
            root: self.root.map(|root| kept.vertices.partition_point(|&v| v < root) as u32),
            groups: Vec::new(),
        }
    }
}
