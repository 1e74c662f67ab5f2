//! What is asked: the one general tree problem, and how to solve it.

mod options;
pub mod trim;

pub use options::{Method, Options};

use std::borrow::Cow;

use num_traits::{Signed, Zero};

use crate::error::{Error, Result, ensure};
use crate::graph::{Graph, Tree};
use crate::indexed::Indexed;
use crate::number::{Column, Ratio, common_grain, ratio, sum};

/// Find a tree that holds every required vertex, has at least the quota's weight, and minimises
/// its cost plus the prizes that it leaves out.
#[derive(Debug, Clone)]
pub struct Problem {
    pub(crate) graph: Graph,
    pub(crate) prizes: Column,
    pub(crate) weights: Column,
    pub(crate) quota: Ratio,
    /// Sorted and distinct.
    pub(crate) required: Vec<u32>,
    /// Only together with unit weights.
    pub(crate) max_vertices: Option<usize>,
}

/// What an answer comes to on the caller's numbers.
pub(crate) struct Sums {
    pub cost: Ratio,
    pub penalty: Ratio,
    pub weight: Ratio,
}

impl Problem {
    /// No prizes, no quota, no required vertex; each vertex weighs one.
    pub fn new(graph: &Graph) -> Self {
        Self {
            graph: graph.clone(),
            prizes: Column::constant(0, graph.num_vertices()),
            weights: Column::constant(1, graph.num_vertices()),
            quota: Ratio::zero(),
            required: Vec::new(),
            max_vertices: None,
        }
    }

    pub fn with_prizes(self, prizes: Column) -> Result<Self> {
        self.check_length("prizes", &prizes)?;
        Ok(Self { prizes, ..self })
    }

    pub fn with_weights(self, weights: Column) -> Result<Self> {
        self.check_length("weights", &weights)?;
        ensure!(self.max_vertices.is_none(), "weights do not go with a size limit");
        Ok(Self { weights, ..self })
    }

    /// With unit weights, this is k. Leaves that serve nothing are trimmed, so a tree without
    /// prizes or required vertices has exactly k vertices.
    pub fn with_quota(self, quota: Ratio) -> Result<Self> {
        ensure!(!quota.is_negative(), "the quota {quota} is negative");
        Ok(Self { quota, ..self })
    }

    pub fn with_required(self, mut required: Vec<u32>) -> Result<Self> {
        required.sort_unstable();
        required.dedup();
        let n = self.graph.num_vertices();
        if let Some(&v) = required.last() {
            ensure!((v as usize) < n, "vertex {v} is required, but there are {n} vertices");
        }
        Ok(Self { required, ..self })
    }

    /// Only for unit weights. The bound stays valid, but no factor is claimed.
    pub fn with_max_vertices(self, limit: usize) -> Result<Self> {
        ensure!(
            limit > 0 && self.has_unit_weights(),
            "a size limit must be positive, and needs unit weights"
        );
        Ok(Self { max_vertices: Some(limit), ..self })
    }

    pub(crate) fn has_unit_weights(&self) -> bool {
        *self.weights.total() == ratio(self.graph.num_vertices()) && self.has_binary_weights()
    }

    /// Whether every weight is 0 or 1.
    pub(crate) fn has_binary_weights(&self) -> bool {
        self.weights.is_binary()
    }

    /// Whether there is nothing but weights, a quota and perhaps a root.
    pub(crate) fn is_plain(&self) -> bool {
        self.prizes.grain().is_zero() && self.required.len() <= 1 && self.max_vertices.is_none()
    }

    /// The same problem, with no column that has to search for a row.
    pub(crate) fn spread(&self) -> Cow<'_, Self> {
        if !self.prizes.is_sparse() && !self.weights.is_sparse() {
            return Cow::Borrowed(self);
        }
        Cow::Owned(self.with_parts(self.graph.clone(), Column::spread, self.required.clone()))
    }

    /// The problem on another graph, whose vertices stand for these of its own. They must include
    /// every required and every prized one.
    pub(crate) fn on(&self, graph: Graph, vertices: &[u32]) -> Self {
        let is_required = |(_, v): &(u32, &u32)| self.required.binary_search(v).is_ok();
        let required = (0..).zip(vertices).filter(is_required).map(|(number, _)| number).collect();
        let part = self.with_parts(graph, |column| column.select(vertices), required);
        debug_assert!(
            part.required.len() == self.required.len()
                && part.prizes.total() == self.prizes.total()
        );
        part
    }

    fn with_parts(
        &self,
        graph: Graph,
        column: impl Fn(&Column) -> Column,
        required: Vec<u32>,
    ) -> Self {
        let (prizes, weights) = (column(&self.prizes), column(&self.weights));
        Self {
            graph,
            prizes,
            weights,
            quota: self.quota.clone(),
            required,
            max_vertices: self.max_vertices,
        }
    }

    fn check_length(&self, name: &str, column: &Column) -> Result<()> {
        let n = self.graph.num_vertices();
        ensure!(column.len() == n, "there are {n} vertices but {} {name}", column.len());
        Ok(())
    }

    /// Every objective is a whole multiple of this.
    pub(crate) fn grain(&self) -> Ratio {
        nonzero(common_grain(self.graph.costs().grain(), self.prizes.grain()))
    }

    /// Every weight is a whole multiple of this.
    pub(crate) fn weight_grain(&self) -> Ratio {
        nonzero(self.weights.grain().clone())
    }

    pub(crate) fn has_floats(&self) -> bool {
        self.graph.costs().is_float() || self.prizes.is_float()
    }

    pub(crate) fn cost(&self, tree: &Tree) -> Ratio {
        self.graph.costs().sum(tree.edges.iter().copied())
    }

    pub(crate) fn penalty(&self, tree: &Tree) -> Ratio {
        if self.prizes.grain().is_zero() {
            return Ratio::zero();
        }
        sum(self.prizes.total(), &-self.prizes.sum(tree.vertices.iter().copied()))
    }

    pub(crate) fn weight(&self, tree: &Tree) -> Ratio {
        self.weights.sum(tree.vertices.iter().copied())
    }

    pub(crate) fn sums(&self, tree: &Tree) -> Sums {
        Sums { cost: self.cost(tree), penalty: self.penalty(tree), weight: self.weight(tree) }
    }

    /// Whether a tree that holds the required vertices meets the quota and the size limit.
    pub(crate) fn admits(&self, tree: &Tree) -> bool {
        self.max_vertices.is_none_or(|limit| tree.vertices.len() <= limit)
            && (self.quota.is_zero() || self.weight(tree) >= self.quota)
    }

    pub(crate) fn check_feasible(&self) -> Result<()> {
        if self.is_always_feasible() { Ok(()) } else { self.feasible_components().map(drop) }
    }

    /// Whether a single vertex is a feasible tree, which spares the search for components.
    fn is_always_feasible(&self) -> bool {
        self.quota.is_zero() && self.required.len() <= 1 && self.graph.num_vertices() > 0
    }

    /// The weight of the first required vertex's component, or else of the heaviest.
    pub(crate) fn most_weight(&self) -> Ratio {
        let components = self.graph.components();
        if components.count == 1 {
            return self.weights.total().clone();
        }
        let home = self.required.first().map(|&v| components.of[v]);
        let open = (0..).zip(components.members()).filter(|(c, _)| home.is_none_or(|h| h == *c));
        open.map(|(_, members)| self.weights.sum(members)).max().unwrap_or_default()
    }

    /// For each component, whether it holds a feasible tree. At least one does.
    pub(crate) fn feasible_components(&self) -> Result<Indexed<bool>> {
        let components = self.graph.components();
        let mut feasible = Indexed::filled(self.required.is_empty(), components.count);
        if let Some(&first) = self.required.first() {
            let home = components.of[first];
            if let Some(&v) = self.required.iter().find(|&&v| components.of[v] != home) {
                return Err(Error::Separated(first, v));
            }
            feasible[home] = true;
        }
        let mut most = Ratio::zero();
        if components.count == 1 {
            most = self.weights.total().clone();
        } else if !self.quota.is_zero() {
            for (feasible, members) in feasible.iter_mut().zip(components.members()) {
                if *feasible {
                    let weight = self.weights.sum(members);
                    *feasible = weight >= self.quota;
                    most = most.max(weight);
                }
            }
        }
        if components.count == 0 || most < self.quota {
            return Err(Error::QuotaOutOfReach(most));
        }
        Ok(feasible)
    }
}

/// A column of zeros has no grain of its own, and any will do.
pub(crate) fn nonzero(grain: Ratio) -> Ratio {
    if grain.is_zero() { ratio(1) } else { grain }
}
