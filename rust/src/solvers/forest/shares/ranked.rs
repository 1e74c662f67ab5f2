//! The problem as the bound by shares sees it: a presolved model, and the demands by falling
//! distance.
//!
//! With every end a potential terminal and nothing required, presolve only ever replaces a piece of
//! a tree by walks that join the same vertices. That holds for forests too, where a walk may also
//! join two trees. The tests that go by way of required vertices do not hold, and are not made.

use std::cmp::Reverse;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use crate::ascent::subproblem::Subproblem;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Subgraph, flagged};
use crate::indexed::Indexed;
use crate::model::{Digraph, LargeModel, Model, Money, Units, Weight};
use crate::number::approximate;
use crate::presolve::{LEAST_GAIN, MOST_PASSES, basic_presolve};
use crate::problem::Problem;
use crate::solvers::forest::demands::Demand;
use crate::solvers::forest::network::Network;
use crate::solvers::forest::objective::ForestObjective;

/// A greater quota is scaled down to this, and the profits with it, rounded up.
const MOST_QUOTA: i64 = 1 << 30;

#[derive(Clone)]
pub struct Pair {
    /// Its place among the demands of the network.
    pub demand: u32,
    pub ends: [u32; 2],
    /// Rounded down, and zero for a pair that is needed.
    pub penalty: Money,
    pub weight: Weight,
    /// Whether every feasible forest serves it.
    pub is_needed: bool,
}

pub struct Ranked {
    pub graph: Digraph,
    pub units: Units,
    /// A pair's place here is its *rank*. Demands that are worth nothing are left out.
    pub pairs: Vec<Pair>,
    pub quota: Weight,
    /// The most by which a weight is too high.
    pub weight_error: Weight,
}

impl Ranked {
    /// On the whole graph. The network has measured its demands, and has a forest.
    pub fn new(objective: &ForestObjective) -> Result<Self> {
        let network = &objective.network;
        network.control.spend(8 * network.model.size())?;
        let units = objective.finest_units();
        let (penalties, needed) = (network.penalties_in(&units), network.needed());
        let quota = network.quota.to_i64().map_or(MOST_QUOTA, |quota| quota.min(MOST_QUOTA));
        let weight = |profit: &BigInt| match quota {
            0 => 0,
            _ => {
                ((profit * quota + &network.quota - 1u8) / &network.quota).to_i64().unwrap_or(quota)
            }
        };
        let mut pairs: Vec<Pair> = (0..)
            .zip(&network.demands)
            .filter(|(_, own)| own.is_required || own.has_penalty || !own.profit.is_zero())
            .map(|(demand, own)| Pair {
                demand,
                ends: own.ends,
                penalty: if needed[demand] { 0 } else { penalties[demand] },
                weight: Weight(weight(&own.profit)),
                is_needed: needed[demand],
            })
            .collect();
        pairs.sort_by_key(|pair| Reverse(network.demands[pair.demand].distance));
        let mut model = Model::new(&Problem::new(&network.problem.graph), &units);
        pairs.iter().flat_map(|pair| pair.ends).for_each(|v| model.potential_terminals[v] = true);
        let weight_error = Weight((network.quota > quota.into()).into());
        Ok(Self { graph: Digraph::new(model), units, pairs, quota: Weight(quota), weight_error })
    }

    /// This problem on a smaller graph with the same optimum.
    pub fn presolved(mut self, control: &Control) -> Result<Self> {
        debug_assert!(self.graph.required.is_empty());
        let large = LargeModel::DEFAULT;
        for _ in 0..MOST_PASSES {
            let before = self.graph.size() as f64;
            let presolved =
                basic_presolve(&self.graph, &Subproblem::whole(&self.graph), None, large, control)?;
            self.move_to(presolved.test_special_distances(true, large, control)?.graph);
            if self.graph.size() as f64 >= (1.0 - LEAST_GAIN) * before {
                break;
            }
        }
        Ok(self)
    }

    /// This problem with only some of the edges, presolved. Its optimum may be higher.
    pub fn restricted(&self, edges: &[bool], control: &Control) -> Result<Self> {
        let vertices = Vec::from_iter(0..self.graph.len() as u32);
        let graph =
            Digraph::new(self.graph.restricted(Subgraph { vertices, edges: flagged(edges) }));
        Self { graph, units: self.units.clone(), pairs: self.pairs.clone(), ..*self }
            .presolved(control)
    }

    /// The ends are the potential terminals, which presolve keeps, and keeps in order.
    fn move_to(&mut self, graph: Digraph) {
        let ends = |model: &Model| flagged(&model.potential_terminals);
        let mut renamed = Indexed::filled(0, self.graph.len());
        ends(&self.graph).into_iter().zip(ends(&graph)).for_each(|(old, new)| renamed[old] = new);
        self.pairs.iter_mut().for_each(|pair| pair.ends = pair.ends.map(|v| renamed[v]));
        self.graph = graph;
    }

    /// The `whole` network on this graph, with the pairs as its demands. It serves heuristics alone,
    /// since its edges are not those of its problem.
    pub fn network<'a>(&self, whole: &Network<'a>) -> Network<'a> {
        let scale = approximate(&(&whole.units.money / &self.units.money));
        let demand = |pair: &Pair| {
            let own = &whole.demands[pair.demand];
            Demand {
                ends: pair.ends,
                distance: (own.distance as f64 * scale) as Money,
                ..own.clone()
            }
        };
        whole.on(
            Model::clone(&self.graph),
            self.pairs.iter().map(demand).collect(),
            self.units.clone(),
        )
    }

    /// Edges of this graph as those of the network.
    pub fn lift(&self, edges: Vec<u32>) -> Vec<u32> {
        self.graph.lift(&Subgraph { vertices: Vec::new(), edges }).edges
    }
}
