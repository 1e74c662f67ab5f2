//! The problem in 64-bit integers, for heuristics and the bounds that they find.
//!
//! Costs and prizes are rounded down and weights up, so the model is a relaxation: its bounds
//! hold for the caller's numbers. Its trees are only proposals, judged on those numbers.

use std::cell::Cell;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use crate::graph::{Adjacency, NONE, Tree, flags};
use crate::moats::bound::{Goal, Prices};
use crate::number::{Ratio, Rounding, ceil_units, dyadic, magnitude, ratio, shifted, sum};
use crate::problem::Problem;

/// All costs and prizes together stay below 2^57 units. Smaller numbers are scaled up to about
/// 2^44, which leaves fine steps for multipliers.
const MONEY_BITS: i64 = 56;
const SMALL_MONEY_BITS: i64 = 44;
const WEIGHT_BITS: i64 = 60;

/// What one of the model's integers is worth.
#[derive(Debug, Clone)]
pub struct Units {
    pub money: Ratio,
    /// The unit of money is 2^exponent grains.
    pub exponent: i64,
    pub weight: Ratio,
    /// Whether no cost or prize was rounded.
    pub exact: bool,
}

impl Units {
    /// The unit for money that is a multiple of `grain` and sums to at most `total`.
    pub fn for_money(grain: &Ratio, total: &Ratio) -> Self {
        let bits = magnitude(total) - magnitude(grain) + 2;
        let exact = bits <= MONEY_BITS;
        let exponent = if exact { (bits - SMALL_MONEY_BITS).min(0) } else { bits - MONEY_BITS };
        Self {
            money: shifted(grain, exponent - 1),
            exponent: exponent - 1,
            weight: ratio(1),
            exact,
        }
    }

    /// Even numbers of units, rounded down, and lowered to `cap`.
    pub fn money_of(&self, column: &crate::number::Column, cap: Option<&Ratio>) -> Vec<i64> {
        let pair = shifted(&self.money, 1);
        let cap = cap.and_then(|cap| ceil_units(cap, &pair).to_i64()).unwrap_or(i64::MAX);
        let mut values = column.rounded(&pair, Rounding::Down, cap);
        values.iter_mut().for_each(|value| *value *= 2);
        values
    }
}

/// The price λ of a unit of weight: `numerator / 2^shift` units of money.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Multiplier {
    numerator: i64,
    shift: u32,
}

impl Multiplier {
    fn floor(self, weight: i64) -> i64 {
        ((i128::from(self.numerator) * i128::from(weight)) >> self.shift) as i64
    }

    pub fn ceil(self, weight: i64) -> i64 {
        -self.floor(-weight)
    }

    /// In the caller's money per the caller's weight.
    pub fn exact(self, units: &Units) -> Ratio {
        dyadic(self.numerator.into(), -i64::from(self.shift)) * &units.money / &units.weight
    }
}

#[derive(Debug, Clone)]
pub struct Model {
    pub ends: Arc<Vec<[u32; 2]>>,
    /// Even, as growth needs them.
    pub costs: Vec<i64>,
    pub adjacency: Adjacency<i64>,
    pub prizes: Vec<i64>,
    /// Includes the prizes of vertices that were cut away.
    pub total_prize: i64,
    pub weights: Vec<i64>,
    pub total_weight: i64,
    pub quota: i64,
    /// The weight that heuristics aim for: the quota, until a tree that meets it here turns out
    /// to miss it on the caller's numbers.
    pub aim: Cell<i64>,
    /// 1 if weights were rounded, and so may be that much too high; otherwise 0.
    pub weight_error: i64,
    pub required: Vec<u32>,
    pub is_required: Vec<bool>,
    /// By the caller's numbers, since a prize may have been rounded to nothing.
    valuable: Vec<bool>,
    /// The most vertices allowed. With it, all weights are 1.
    pub ceiling: Option<i64>,
    /// For a model cut from another, the problem's own numbers of its vertices and edges.
    pub origin: Option<(Vec<u32>, Vec<u32>)>,
}

impl Model {
    /// Costs and prizes above `cap` are lowered to it. With a cap above the optimum, that changes
    /// no good tree, and keeps a few huge numbers from drowning the rest.
    pub fn new(problem: &Problem, cap: Option<&Ratio>) -> (Self, Units) {
        let (graph, n) = (&problem.graph, problem.graph.num_vertices());
        let mut total = sum(graph.costs().total(), problem.prizes.total());
        if let Some(cap) = cap {
            total = total.min(cap * ratio(n + graph.ends().len()));
        }
        let mut units = Units::for_money(&problem.grain(), &total);
        let costs = units.money_of(graph.costs(), cap);
        let prizes = units.money_of(&problem.prizes, cap);

        let grain = problem.weight_grain();
        let quota = ceil_units(&problem.quota, &grain);
        let heaviest = ceil_units(problem.weights.total(), &grain).min(&quota * BigInt::from(n));
        let dropped_bits = (heaviest.bits() as i64 - WEIGHT_BITS).max(0);
        units.weight = shifted(&grain, dropped_bits);
        let quota = ceil_units(&problem.quota, &units.weight).to_i64().unwrap_or(i64::MAX);
        let weights = match problem.max_vertices {
            Some(_) => vec![1; n],
            None if quota.is_zero() => vec![0; n],
            None => problem.weights.rounded(&units.weight, Rounding::Up, quota),
        };
        let is_required = flags(n, &problem.required);
        let is_valuable = |v: usize| {
            is_required[v] || !problem.prizes.is_zero_at(v as u32) || (quota > 0 && weights[v] > 0)
        };
        let model = Self {
            valuable: (0..n).map(is_valuable).collect(),
            ends: graph.shared_ends(),
            adjacency: Adjacency::new(n, graph.ends(), &costs),
            costs,
            total_prize: prizes.iter().sum(),
            prizes,
            total_weight: weights.iter().sum(),
            weights,
            quota,
            aim: Cell::new(quota),
            weight_error: i64::from(dropped_bits > 0),
            required: problem.required.clone(),
            is_required,
            ceiling: problem.max_vertices.map(|limit| limit.min(n) as i64),
            origin: None,
        };
        (model, units)
    }

    /// The model on some of its vertices, the required ones included, and some edges among them.
    pub fn restricted(&self, vertices: &[u32], edges: &[u32]) -> Self {
        let mut local = vec![NONE; self.len()];
        for (index, &v) in (0..).zip(vertices) {
            local[v as usize] = index;
        }
        let select = |values: &[i64], rows: &[u32]| -> Vec<i64> {
            rows.iter().map(|&row| values[row as usize]).collect()
        };
        let ends: Vec<_> =
            edges.iter().map(|&e| self.ends[e as usize].map(|v| local[v as usize])).collect();
        let (costs, weights) = (select(&self.costs, edges), select(&self.weights, vertices));
        let required: Vec<u32> = self.required.iter().map(|&v| local[v as usize]).collect();
        let Tree { vertices: own_vertices, edges: own_edges } =
            self.in_problem(&Tree { vertices: vertices.to_vec(), edges: edges.to_vec() });
        Self {
            adjacency: Adjacency::new(vertices.len(), &ends, &costs),
            ends: Arc::new(ends),
            costs,
            prizes: select(&self.prizes, vertices),
            total_weight: weights.iter().sum(),
            weights,
            aim: self.aim.clone(),
            is_required: flags(vertices.len(), &required),
            required,
            valuable: vertices.iter().map(|&v| self.is_valuable(v)).collect(),
            origin: Some((own_vertices, own_edges)),
            ..*self
        }
    }

    pub fn len(&self) -> usize {
        self.prizes.len()
    }

    /// Vertices and edges together: the yardstick for amounts of work.
    pub fn size(&self) -> usize {
        self.len() + self.ends.len()
    }

    /// A tree of this model under the problem's own numbering.
    pub fn in_problem(&self, tree: &Tree) -> Tree {
        self.origin.as_ref().map_or_else(|| tree.clone(), |(v, e)| tree.renamed(v, e))
    }

    pub fn cost(&self, tree: &Tree) -> i64 {
        tree.edges.iter().map(|&e| self.costs[e as usize]).sum()
    }

    pub fn objective(&self, tree: &Tree) -> i64 {
        let collected: i64 = tree.vertices.iter().map(|&v| self.prizes[v as usize]).sum();
        self.cost(tree) + self.total_prize - collected
    }

    pub fn weight(&self, tree: &Tree) -> i64 {
        tree.vertices.iter().map(|&v| self.weights[v as usize]).sum()
    }

    pub fn admits(&self, tree: &Tree) -> bool {
        let required = tree.vertices.iter().filter(|&&v| self.is_required[v as usize]).count();
        let weights = self.aim.get()..=self.ceiling.unwrap_or(i64::MAX);
        required == self.required.len() && weights.contains(&self.weight(tree))
    }

    /// Whether a tree can have a reason to end at `v`.
    pub fn is_valuable(&self, v: u32) -> bool {
        self.valuable[v as usize]
    }

    pub fn goal(&self) -> Goal<'_, i64> {
        Goal { weights: &self.weights, quota: &self.quota, required: &self.required }
    }

    /// The multiplier nearest to `price` for which no sum overflows.
    pub fn multiplier(&self, price: f64) -> Multiplier {
        let limit = (1u64 << 60) as f64 / (self.total_weight.max(self.quota) + 1) as f64;
        let (mut scaled, mut shift) = (price.clamp(0.0, limit), 0);
        while scaled > 0.0 && scaled < (1 << 24) as f64 && shift < 100 {
            (scaled, shift) = (scaled * 2.0, shift + 1);
        }
        Multiplier { numerator: scaled as i64, shift }
    }

    /// A negative price of weight is a toll on each edge.
    pub fn toll(&self, price: f64) -> i64 {
        ((-price) as i64).clamp(0, (1 << 59) / (self.len() as i64 + 1))
    }

    /// At most π + λw on the caller's numbers.
    #[inline]
    pub fn budget(&self, v: u32, multiplier: Multiplier) -> i64 {
        let weight = (self.weights[v as usize] - self.weight_error).max(0);
        self.prizes[v as usize] + multiplier.floor(weight)
    }

    /// Each vertex's budget, and the horizon for a required one.
    pub fn budgets(&self, multiplier: Multiplier) -> Vec<i64> {
        let mut budgets: Vec<i64> = match multiplier.numerator {
            0 => self.prizes.clone(),
            _ => (0..self.len() as u32).map(|v| self.budget(v, multiplier)).collect(),
        };
        for &v in &self.required {
            budgets[v as usize] = self.adjacency.horizon;
        }
        budgets
    }

    pub fn prices(&self, multiplier: Multiplier) -> Prices<i64> {
        let worth = self.prizes.iter().zip(&self.weights).map(|(p, &w)| p + multiplier.ceil(w));
        Prices {
            budgets: self.budgets(multiplier),
            worth: worth.collect(),
            base: self.total_prize + multiplier.floor(self.quota - self.weight_error),
        }
    }
}
