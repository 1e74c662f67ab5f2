//! Smaller models of the same problem. Each logs the way back.

use std::sync::Arc;

use super::{Model, Reduction, entries};
use crate::graph::{NONE, Subgraph, flags, select};
use crate::indexed::Indexed;

impl Model {
    /// The model on some of its vertices, the required ones included, and some edges among them.
    pub fn restricted(&self, kept: Subgraph) -> Self {
        self.reduced(kept, Vec::new())
    }

    /// The same, with a new edge in the place of each path, given with its two ends. The new
    /// edges come after those that are kept.
    pub fn reduced(&self, mut kept: Subgraph, bypasses: Vec<([u32; 2], Subgraph)>) -> Self {
        let mut local = Indexed::filled(NONE, self.len());
        for (index, &v) in (0..).zip(&kept.vertices) {
            local[v] = index;
        }
        let (new_ends, paths): (Vec<_>, Vec<_>) = bypasses.into_iter().unzip();
        let all_ends = kept.edges.iter().map(|&e| self.ends[e]).chain(new_ends);
        let ends: Indexed<_> = all_ends.map(|ends| ends.map(|v| local[v])).collect();
        let mut costs = select(&self.costs, &kept.edges);
        costs.extend(paths.iter().map(|path| self.cost(path)));
        let required = select(&local, &self.required);
        debug_assert!(!ends.as_flattened().contains(&NONE) && !required.contains(&NONE));

        let (weights, first) = (select(&self.weights, &kept.vertices), self.ends.len() as u32);
        kept.edges.extend((first..).take(paths.len()));
        let bypassed = (!paths.is_empty()).then_some(Reduction::Bypassed { first, paths });
        let directed = if self.is_directed() { &kept.vertices[..] } else { &[] };
        let entries = select(&self.entries, directed);
        Self {
            adjacency: entries::arcs(kept.vertices.len(), &ends, &costs, &entries),
            entries: entries.into(),
            roles: select(&self.roles, directed).into(),
            ends: Arc::new(ends),
            costs: costs.into(),
            prizes: select(&self.prizes, &kept.vertices).into(),
            total_weight: weights.iter().sum(),
            weights: weights.into(),
            is_required: flags(kept.vertices.len(), &required),
            required,
            valuable: select(&self.valuable, &kept.vertices).into(),
            log: self.log.then(bypassed.into_iter().chain([Reduction::Kept(kept)])),
            ..*self
        }
    }
}
