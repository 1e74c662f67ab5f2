//! How far from what a good tree can go. A vertex is *valuable* if it is required, or has a prize,
//! or has a weight that counts. Some best tree has only valuable leaves.

use super::ball::Ball;
use crate::problem::Problem;

/// Float distances are within a relative 1e-8 of the true ones, even on the longest path.
const MARGIN: f64 = 1.0 + 1e-6;

pub enum Reach {
    /// A tree of cost U lies within U of a required vertex.
    FromRequired,
    /// Each worthless vertex of the tree has two disjoint paths to valuable ones. Every other
    /// valuable vertex pays its way out of its Voronoi region, or else its prize (Polzin and
    /// Vahdati Daneshmand; Uchoa for prizes).
    BetweenValuable,
}

/// The sources of the ball, and the vertices that the region needs wherever they lie.
pub struct Anchors {
    pub reach: Reach,
    pub sources: Vec<u32>,
    /// Sorted: the required and the prized, and the sources.
    pub kept: Vec<u32>,
}

impl Anchors {
    /// `None` if there are none, or more than `most`.
    pub fn of(problem: &Problem, weights_count: bool, most: usize) -> Option<Self> {
        let reach = match weights_count && !problem.required.is_empty() {
            true => Reach::FromRequired,
            false => Reach::BetweenValuable,
        };
        let has_weights = weights_count && problem.required.is_empty();
        let weighty = problem.weights.support().take(if has_weights { usize::MAX } else { 0 });
        let all = problem.required.iter().copied().chain(problem.prizes.support()).chain(weighty);
        let mut kept: Vec<u32> = all.take(most + 1).collect();
        if !(1..=most).contains(&kept.len()) {
            return None;
        }
        kept.sort_unstable();
        kept.dedup();
        let sources = match reach {
            Reach::FromRequired => problem.required.clone(),
            Reach::BetweenValuable => kept.clone(),
        };
        Some(Self { reach, sources, kept })
    }

    /// Some best tree lies within this distance of the sources, if its objective is at most
    /// `objective`. The radius falls as the ball grows.
    pub fn radius(&self, problem: &Problem, ball: &mut Ball, objective: f64) -> f64 {
        if let Reach::FromRequired = self.reach {
            return MARGIN * objective;
        }
        let due = |(&v, radius): (&u32, f64)| match problem.required.binary_search(&v) {
            Ok(_) => radius,
            Err(_) => radius.min(problem.prizes.approximate(v)),
        };
        let mut dues: Vec<f64> = self.sources.iter().zip(ball.radii()).map(due).collect();
        // The two paths may be those of the two who owe most.
        dues.sort_unstable_by(f64::total_cmp);
        let others: f64 = dues.iter().rev().skip(2).sum();
        ((MARGIN * objective - others) / 2.0).max(0.0)
    }
}
