//! A connected piece of the problem in whole numbers, and its scaling for one multiplier.

use num_bigint::BigInt;
use num_traits::One;

use super::bound::{Goal, Lagrangian};
use super::replay::Setting;
use crate::graph::NONE;
use crate::indexed::Indexed;
use crate::number::{Int, Integers, Ratio, ceil_units};
use crate::problem::Problem;

/// Costs and prizes count grains of the objective, and weights count grains of weight.
pub struct Part {
    /// The vertices and edges under the problem's own numbering.
    pub vertices: Indexed<u32>,
    pub edges: Indexed<u32>,
    pub ends: Indexed<[u32; 2]>,
    pub required: Vec<u32>,
    pub quota: BigInt,
    costs: Integers,
    prizes: Integers,
    weights: Integers,
    pub total_cost: BigInt,
    pub total_weight: BigInt,
    /// Of the whole problem, since a tree in this part pays for all the rest.
    total_prize: BigInt,
}

/// A part with everything multiplied by 2q, for λ = p/q.
pub struct Scaled<'a, N> {
    part: &'a Part,
    pub costs: Vec<N>,
    pub lagrangian: Lagrangian<N>,
    pub horizon: N,
    pub weights: Vec<N>,
    pub quota: N,
}

impl Part {
    /// The whole problem, connected or not, in a grain that divides its own.
    pub fn whole(problem: &Problem, grain: &Ratio) -> Self {
        let graph = &problem.graph;
        let quota = ceil_units(&problem.quota, &problem.weight_grain());
        let costs = graph.costs().exact(grain, None);
        let prizes = problem.prizes.exact(grain, None);
        // No vertex is worth more to a tree than the whole quota.
        let weights = problem.weights.exact(&problem.weight_grain(), Some(&quota));
        Self {
            vertices: (0..graph.num_vertices() as u32).collect(),
            edges: (0..graph.ends().len() as u32).collect(),
            ends: graph.ends().to_vec().into(),
            required: problem.required.clone(),
            quota,
            total_cost: costs.total(),
            total_weight: weights.total(),
            total_prize: prizes.total(),
            costs,
            prizes,
            weights,
        }
    }

    /// The parts induced by `count` disjoint groups, each of which holds every required vertex.
    /// `group` gives each vertex's, or `NONE`.
    pub fn split(&self, group: &[u32], count: usize) -> Vec<Self> {
        let mut pieces = Indexed::filled((Vec::new(), Vec::new()), count);
        let mut local = Indexed::filled(NONE, self.vertices.len());
        for v in 0..self.vertices.len() {
            if let Some((vertices, _)) = pieces.get_mut(group[v] as usize) {
                local[v] = vertices.len() as u32;
                vertices.push(v as u32);
            }
        }
        for (edge, &[u, v]) in (0..).zip(&self.ends) {
            if u != v && group[u as usize] == group[v as usize] && group[u as usize] != NONE {
                pieces[group[u as usize]].1.push(edge);
            }
        }
        let induced = |(vertices, edges): (Vec<u32>, Vec<u32>)| {
            let (costs, weights) = (self.costs.select(&edges), self.weights.select(&vertices));
            Self {
                ends: edges.iter().map(|&e| self.ends[e].map(|v| local[v])).collect(),
                required: self.required.iter().map(|&v| local[v]).collect(),
                quota: self.quota.clone(),
                prizes: self.prizes.select(&vertices),
                total_cost: costs.total(),
                total_weight: weights.total(),
                total_prize: self.total_prize.clone(),
                vertices: vertices.iter().map(|&v| self.vertices[v]).collect(),
                edges: edges.iter().map(|&e| self.edges[e]).collect(),
                costs,
                weights,
            }
        };
        pieces.into_iter().map(induced).collect()
    }

    /// Enough bits for every time, sum and bound at this multiplier.
    pub fn bits_needed(&self, multiplier: &Ratio) -> u64 {
        let money: BigInt = &self.total_cost + &self.total_prize + 1;
        let weight: BigInt = &self.total_weight + &self.quota + 1;
        (money * multiplier.denom() + weight * (multiplier.numer() + 1u8)).bits() + 5
    }

    /// The most bytes that a round allocates between two polls: a few numbers for each edge, and
    /// a dozen for each vertex.
    pub fn phase_memory(&self) -> usize {
        let bits = self.bits_needed(&Ratio::one()) as usize;
        let number = if bits < 64 { 32 } else { 80 + bits / 4 };
        number * (12 * self.vertices.len() + 4 * self.ends.len())
    }

    pub fn at<N: Int>(&self, multiplier: &Ratio) -> Scaled<'_, N> {
        let (p, q) = (multiplier.numer() * 2u8, multiplier.denom() * 2u8);
        let (numerator, scale) = (N::narrow(&p), N::narrow(&q));
        let weights = self.weights.times(&N::narrow(&BigInt::one()));
        let mut worth = self.prizes.times(&scale);
        if !numerator.is_zero() {
            for (worth, weight) in worth.iter_mut().zip(&weights) {
                *worth = worth.plus(&weight.times(&numerator));
            }
        }
        let horizon = N::narrow(&(&self.total_cost * &q + 2));
        let mut budgets = worth.clone();
        for &v in &self.required {
            budgets[v as usize] = horizon.clone();
        }
        let base = N::narrow(&(&self.total_prize * q + &self.quota * p));
        Scaled {
            part: self,
            costs: self.costs.times(&scale),
            lagrangian: Lagrangian { budgets, worth, base },
            horizon,
            weights,
            quota: N::narrow(&self.quota),
        }
    }
}

impl<N: Int> Scaled<'_, N> {
    pub fn setting(&self) -> Setting<'_, N> {
        let (costs, budgets) = (&self.costs, &self.lagrangian.budgets);
        Setting { ends: &self.part.ends, costs, budgets, horizon: &self.horizon }
    }

    pub fn goal(&self) -> Goal<'_, N> {
        Goal { weights: &self.weights, quota: &self.quota, required: &self.part.required }
    }
}
