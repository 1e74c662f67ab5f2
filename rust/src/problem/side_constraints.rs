//! What a problem may have besides edge costs, prizes and weights. Each of these makes it matter
//! from which end an edge is entered, so no moat can grow on such a problem, and it has no factor.

use num_traits::Zero;

use crate::graph::{Subgraph, Tree};
use crate::indexed::Indexed;
use crate::number::Column;

/// The vertices at which a tree may be opened, which rise, and the cost of each.
#[derive(Debug, Clone)]
pub struct Roots {
    pub vertices: Vec<u32>,
    pub costs: Column,
}

#[derive(Debug, Clone, Default)]
pub struct SideConstraints {
    /// Neither column is all zeros.
    pub vertex_costs: Option<Column>,
    pub edge_prizes: Option<Column>,
    /// The leaves and the forbidden vertices are sorted and distinct.
    pub leaves: Vec<u32>,
    pub forbidden: Vec<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Any,
    /// It has at most one edge in a tree.
    Leaf,
    Forbidden,
}

pub fn unless_zero(column: Column) -> Option<Column> {
    (!column.total().is_zero()).then_some(column)
}

impl SideConstraints {
    pub fn is_empty(&self) -> bool {
        self.columns().next().is_none() && !self.has_roles()
    }

    pub fn has_roles(&self) -> bool {
        !self.leaves.is_empty() || !self.forbidden.is_empty()
    }

    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        self.vertex_costs.iter().chain(&self.edge_prizes)
    }

    pub fn roles(&self, num_vertices: usize) -> Indexed<Role> {
        let mut roles = Indexed::filled(Role::Any, num_vertices);
        self.leaves.iter().for_each(|&v| roles[v] = Role::Leaf);
        self.forbidden.iter().for_each(|&v| roles[v] = Role::Forbidden);
        roles
    }

    /// Whether a tree avoids the forbidden vertices, and passes through no leaf.
    pub fn allow(&self, tree: &Tree, ends: &[[u32; 2]]) -> bool {
        if !self.has_roles() {
            return true;
        }
        let all_ends = tree.edges.iter().flat_map(|&e| ends[e as usize]);
        let mut at_leaves: Vec<u32> =
            all_ends.filter(|v| self.leaves.binary_search(v).is_ok()).collect();
        at_leaves.sort_unstable();
        at_leaves.is_sorted_by(|a, b| a < b)
            && among(&tree.vertices, &self.forbidden).next().is_none()
    }

    /// The side constraints of a part of the graph. If it `has_outside`, its last vertex is free
    /// and plain.
    pub fn on(&self, origin: &Subgraph, has_outside: bool) -> Self {
        debug_assert!(self.edge_prizes.is_none(), "a part would lose the prizes of the rest");
        let own = &origin.vertices[..origin.vertices.len() - usize::from(has_outside)];
        let numbers = |list| among(own, list).map(|(number, _)| number).collect();
        let costs =
            self.vertex_costs.as_ref().map(|costs| costs.select(own).padded(has_outside.into()));
        Self {
            vertex_costs: costs.and_then(unless_zero),
            edge_prizes: None,
            leaves: numbers(&self.leaves),
            forbidden: numbers(&self.forbidden),
        }
    }

    /// These side constraints on a graph with so many plain vertices and edges more.
    pub fn padded(&self, vertices: usize, edges: usize) -> Self {
        Self {
            vertex_costs: self.vertex_costs.as_ref().map(|costs| costs.padded(vertices)),
            edge_prizes: self.edge_prizes.as_ref().map(|prizes| prizes.padded(edges)),
            leaves: self.leaves.clone(),
            forbidden: self.forbidden.clone(),
        }
    }

    /// These side constraints for work on the whole graph: no column searches for a row, and a leaf
    /// with one neighbour is plain, since no tree could pass through it. Buildings on a street are
    /// such leaves.
    pub fn settled(&self, ends: &[[u32; 2]], num_vertices: usize) -> Self {
        let mut leaves = self.leaves.clone();
        if !leaves.is_empty() {
            let mut neighbours = Indexed::filled((None, false), num_vertices);
            for &[u, v] in ends.iter().filter(|[u, v]| u != v) {
                for (end, other) in [(u, v), (v, u)] {
                    let (first, has_more) = &mut neighbours[end];
                    *has_more |= *first.get_or_insert(other) != other;
                }
            }
            leaves.retain(|&v| neighbours[v].1);
        }
        let [vertex_costs, edge_prizes] = [&self.vertex_costs, &self.edge_prizes]
            .map(|column| column.as_ref().map(Column::spread));
        Self { vertex_costs, edge_prizes, leaves, forbidden: self.forbidden.clone() }
    }
}

/// For each of `vertices` that the sorted `list` has: its position there, and that in the list.
pub fn among(vertices: &[u32], list: &[u32]) -> impl Iterator<Item = (u32, u32)> {
    (0..).zip(vertices).filter_map(|(number, v)| Some((number, list.binary_search(v).ok()? as u32)))
}
