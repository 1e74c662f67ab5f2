//! What a tour is asked beyond the tree problem: its ends, and its budget.

use num_traits::Zero;

use crate::error::{Result, ensure};
use crate::number::Ratio;
use crate::problem::Problem;
use crate::region::Region;

/// By default a closed walk that may lie anywhere, without a budget.
#[derive(Debug, Clone, Default)]
pub struct Route {
    pub(super) root: Option<u32>,
    /// Only with a root, and never equal to it.
    pub(super) end: Option<u32>,
    pub(super) budget: Option<Ratio>,
}

impl From<u32> for Route {
    /// A closed walk from this root.
    fn from(root: u32) -> Self {
        Self { root: Some(root), ..Self::default() }
    }
}

impl Route {
    /// A walk from `root` to `end`, which is closed if they are the same.
    pub fn between(root: u32, end: u32) -> Self {
        Self { end: (end != root).then_some(end), ..Self::from(root) }
    }

    /// Asks for the heaviest walk of at most this length.
    pub fn with_budget(self, budget: Ratio) -> Self {
        Self { budget: Some(budget), ..self }
    }

    /// The problem, with the ends of the walk among its required vertices.
    pub(super) fn checked(&self, problem: &Problem) -> Result<Problem> {
        ensure!(
            problem.max_vertices.is_none() && problem.roots.is_none() && !problem.has_arc_costs(),
            "a tour goes with no size limit and no side constraints"
        );
        ensure!(
            self.budget.is_none() || (problem.prizes.grain().is_zero() && problem.quota.is_zero()),
            "a budget goes with no prizes and no quota"
        );
        let required = problem.required.iter().copied().chain(self.root).chain(self.end);
        problem.clone().with_required(required.collect())
    }

    /// The same route, by the vertex numbers of a region.
    pub(super) fn within(&self, region: &Region) -> Self {
        let renamed =
            |v: u32| region.problem.required.iter().copied().find(|&own| region.vertex(own) == v);
        Self { root: self.root.and_then(renamed), end: self.end.and_then(renamed), ..self.clone() }
    }
}
