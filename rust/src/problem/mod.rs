//! What is asked: the one general tree problem, and how to solve it.

mod hub;
mod options;
pub mod trim;

pub use hub::Hub;
pub use options::{Method, Options};

use std::borrow::Cow;

use num_traits::{Signed, Zero};

use self::hub::Roots;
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
    /// With these the answer is a forest. No model sees them, since a `Hub` takes their place.
    pub(crate) roots: Option<Roots>,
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
            roots: None,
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

    /// The answer is then a forest, perhaps empty, and each of its trees is opened at one of these
    /// vertices for its cost. They must rise. Sizes and weights count over all trees.
    pub fn with_roots(self, vertices: Vec<u32>, costs: Column) -> Result<Self> {
        let n = self.graph.num_vertices();
        ensure!(vertices.is_sorted_by(|a, b| a < b), "the roots must be distinct and in order");
        if let Some(&v) = vertices.last() {
            ensure!((v as usize) < n, "vertex {v} is a root, but there are {n} vertices");
        }
        let count = vertices.len();
        ensure!(costs.len() == count, "there are {count} roots but {} opening costs", costs.len());
        Ok(Self { roots: Some(Roots { vertices, costs }), ..self })
    }

    /// The required vertices and the roots. Each tree of an answer holds one, if there are any.
    pub(crate) fn sources(&self) -> Cow<'_, [u32]> {
        let Some(roots) = &self.roots else { return Cow::Borrowed(&self.required) };
        let mut sources = [&self.required[..], &roots.vertices].concat();
        sources.sort_unstable();
        sources.dedup();
        Cow::Owned(sources)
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
        self.prizes.grain().is_zero()
            && self.required.len() <= 1
            && self.max_vertices.is_none()
            && self.roots.is_none()
    }

    /// The same problem, with no column that has to search for a row.
    pub(crate) fn spread(&self) -> Cow<'_, Self> {
        if !self.prizes.is_sparse() && !self.weights.is_sparse() {
            return Cow::Borrowed(self);
        }
        let (prizes, weights) = (self.prizes.spread(), self.weights.spread());
        Cow::Owned(Self { prizes, weights, ..self.clone() })
    }

    /// The problem on another graph, whose vertices stand for these of its own. They must include
    /// every source and every prized one.
    pub(crate) fn on(&self, graph: Graph, vertices: &[u32]) -> Self {
        let roots = self.roots.as_ref().map(|roots| {
            let (vertices, rows): (_, Vec<u32>) = among(vertices, &roots.vertices).unzip();
            Roots { vertices, costs: roots.costs.select(&rows) }
        });
        let part = Self {
            graph,
            prizes: self.prizes.select(vertices),
            weights: self.weights.select(vertices),
            quota: self.quota.clone(),
            required: among(vertices, &self.required).map(|(number, _)| number).collect(),
            max_vertices: self.max_vertices,
            roots,
        };
        debug_assert!(
            part.sources().len() == self.sources().len()
                && part.prizes.total() == self.prizes.total()
        );
        part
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

/// For each of `vertices` that the sorted `list` has: its position there, and that in the list.
fn among(vertices: &[u32], list: &[u32]) -> impl Iterator<Item = (u32, u32)> {
    (0..).zip(vertices).filter_map(|(number, v)| Some((number, list.binary_search(v).ok()? as u32)))
}
