//! What the bound loses for the root of a tree, which enters none of the cuts around it.

use std::cmp::Reverse;

use super::{Ascent, INFINITE};
use crate::ascent::subproblem::Subproblem;
use crate::model::{Model, Weight};

impl Ascent {
    /// The most that the bound loses for a tree that holds `v`, if there is no root yet. Such a
    /// tree is directed from `v`, and pays its entry. If `v` is a leaf, it is directed from the
    /// neighbour instead; and a tree of two leaves has no arc, so that both count as its roots.
    pub fn loss_at(&self, model: &Model, v: u32) -> i64 {
        let as_root = |v: u32| self.load[v] - model.entry(v);
        if !model.is_leaf(v) {
            return as_root(v);
        }
        let beside = model.adjacency.of(v).iter().map(|arc| match model.is_leaf(arc.head) {
            true => as_root(v) + as_root(arc.head) - model.costs[arc.edge],
            false => as_root(arc.head),
        });
        beside.fold(as_root(v), i64::max)
    }

    /// The loss at which the vertices with the greatest first make up the quota, or that of a group.
    pub(super) fn least_loss(&self, model: &Model, sub: &Subproblem, quota: Weight) -> i64 {
        if let Some(root) = sub.root {
            return -model.entry(root);
        }
        let present = (0..model.len() as u32).filter(|&v| sub.has_vertex(v));
        let mut losses: Vec<(i64, Weight)> =
            present.map(|v| (self.loss_at(model, v), model.weights[v])).collect();
        losses.sort_unstable_by_key(|&(loss, _)| Reverse(loss));
        let mut weight = Weight::ZERO;
        let heavy_enough = losses.iter().find(|&&(_, own)| {
            weight += own;
            weight >= quota
        });
        let most_in = |group: &Vec<u32>| group.iter().map(|&v| self.loss_at(model, v)).max();
        heavy_enough.map_or(INFINITE, |&(loss, _)| {
            sub.groups.iter().filter_map(most_in).fold(loss, i64::min)
        })
    }
}
