//! What is answered.

use num_bigint::BigInt;

use crate::control::{Control, Stats};
use crate::graph::Subgraph;
use crate::ledger::{Status, Verdict};
use crate::number::Ratio;
use crate::problem::Sums;

/// All numbers are exact, also for float input.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution {
    /// Sorted.
    pub vertices: Vec<u32>,
    /// Sorted rows of the input edges.
    pub edges: Vec<u32>,
    /// For a problem with several roots, those that are opened, sorted. Otherwise empty.
    pub roots: Vec<u32>,
    pub cost: Ratio,
    pub penalty: Ratio,
    pub weight: Ratio,
    /// The optimum lies between the two bounds, one of which is this solution's objective.
    pub lower_bound: Ratio,
    pub upper_bound: Ratio,
    pub status: Status,
    pub stats: Stats,
    /// For a tour, the closed walk. Otherwise empty.
    pub tour: Vec<u32>,
    /// For a forest, the demands that it connects. Otherwise empty.
    pub connected: Vec<u32>,
    pub certificate: Option<Certificate>,
}

impl Solution {
    pub(crate) fn new(answer: Subgraph, sums: Sums, verdict: Verdict, control: &Control) -> Self {
        let Subgraph { mut vertices, mut edges } = answer;
        vertices.sort_unstable();
        edges.sort_unstable();
        let (Sums { cost, penalty, weight }, Verdict { lower_bound, upper_bound, status }) =
            (sums, verdict);
        Self {
            vertices,
            edges,
            roots: Vec::new(),
            cost,
            penalty,
            weight,
            lower_bound,
            upper_bound,
            status,
            stats: control.stats(),
            tour: Vec::new(),
            connected: Vec::new(),
            certificate: None,
        }
    }

    pub(crate) fn subgraph(&self) -> Subgraph {
        Subgraph { vertices: self.vertices.clone(), edges: self.edges.clone() }
    }
}

/// Duals that prove a lower bound; `docs/certificates.md` says how. With several roots they speak
/// of the graph with one more vertex, the last, which has an edge to each root.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Certificate {
    /// The quota rounded up to a weight that a tree can have. Greater weights count as this.
    pub quota: Ratio,
    pub proof: Proof,
}

#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Proof {
    /// Nothing costs less than zero.
    Zero,
    /// Rounds of moats. Each settles its classes, or leaves them to a later one.
    Moats(Vec<LaminarDual>),
    /// A laminar dual that loads each direction of an edge separately.
    Levels(LaminarDual),
    /// The steps of a directed dual ascent.
    Ascent(AscentDual),
}

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LaminarDual {
    /// The vertices of the round's subgraph, which are its first sets.
    pub vertices: Vec<u32>,
    /// For each set, the next larger one, or `u32::MAX`.
    pub parents: Vec<u32>,
    /// For each set, in `unit`s.
    pub duals: Vec<BigInt>,
    pub unit: Ratio,
    pub multiplier: Ratio,
}

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AscentDual {
    /// The edge costs on which it ran, rounded down to `unit`s.
    pub costs: Vec<i64>,
    /// Each step raises the cuts around a vertex by an amount, in `unit`s.
    pub steps: Vec<(u32, i64)>,
    pub unit: Ratio,
    pub multiplier: Ratio,
    /// Under a size limit, what each arc cost besides, in `unit`s.
    pub toll: i64,
    /// For a problem with vertex costs, leaves or edge prizes. `costs` are then net of the last.
    pub directed: Option<DirectedDual>,
}

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DirectedDual {
    /// What each arc into a vertex cost besides its edge, in `unit`s.
    pub entries: Vec<i64>,
    /// What each vertex could spend besides the worth of its weight, in `unit`s.
    pub prizes: Vec<i64>,
    /// The vertices that had no arcs out.
    pub leaves: Vec<u32>,
}
