//! Raises the bound of one node, a step at a time, and says when that no longer pays.

use super::adjust::adjust;
use super::bound::{Estimate, estimate};
use super::master::propose;
use super::node::Node;
use super::ranked::Ranked;
use crate::control::{Control, Work};
use crate::error::Result;
use crate::model::{Money, Weight};
use crate::number::approximate;
use crate::solvers::forest::layout::Layout;
use crate::solvers::forest::objective::ForestObjective;

/// The first cost shares add up to this fraction of the best forest. Shares that are too high are
/// quicker to mend than shares that are too low.
const FIRST_SHARES: f64 = 0.9;
/// How far a share first moves for a pair that is claimed once too often, in typical shares. Under a
/// quota most LP values are small fractions, so the step must be longer.
const FIRST_STRIDE: f64 = 0.3;
const FIRST_STRIDE_UNDER_QUOTA: f64 = 0.7;
/// Shares that follow the edges of the best forest are nearly right, so their step is shorter.
const FIRST_STRIDE_FROM_FOREST: f64 = 0.1;
/// The stride grows with each better bound, and shrinks after every so many steps without one.
const STRIDE_GROWTH: f64 = 1.1;
const STRIDE_DECAY: f64 = 0.8;
const MISSES_TO_DECAY: usize = 2;
/// The steps over which the gain is measured, to tell a stall. The root gets more, since all other
/// nodes start from its shares, and a certificate has nothing else.
const ROOT_WINDOW: usize = 15;
const NODE_WINDOW: usize = 4;
/// The work of a step for each pair, and for each vertex, edge and other pair.
const STEP_WORK: u64 = 60;
/// The steps that a root usually takes.
const USUAL_STEPS: u64 = 33;

/// `Auto` gives the bound its base work up to so many times, while the gap is large.
pub const MOST_STAGES: u64 = 3;

/// The usual work at the root, for so many pairs on a model of `size` vertices and edges.
pub fn root_work(pairs: usize, size: usize) -> Work {
    Work((pairs as u64).saturating_mul(USUAL_STEPS * STEP_WORK * (size + pairs) as u64))
}

/// The work of `Auto` for the bound: that of a usual root, which goes much further once leaders are
/// ruled out. A large problem gets about as much as its local search.
pub fn base_work(pairs: usize, size: usize) -> Work {
    let most = (200_000_000 + 5000 * size as u64).min(400_000_000 + 100 * size as u64);
    Work(root_work(pairs, size).0.saturating_add(30_000_000).min(most))
}

/// Whether all stages of `Auto` are enough for one step, whose bound already beats the moats by far.
pub fn is_affordable(pairs: usize, size: usize) -> bool {
    root_work(pairs, size).0 / USUAL_STEPS <= MOST_STAGES * base_work(pairs, size).0
}

/// All answers, with shares that the best forest suggests, and the share that is typical of it.
pub fn root(ranked: &Ranked, objective: &ForestObjective) -> Result<Node> {
    let network = &objective.network;
    let (pairs, value) = (&ranked.pairs, objective.objective_in(&ranked.units) as f64);
    network.control.need_memory(2 * Node::most_bytes(ranked))?;
    let layout = Layout::new(network, objective.best())?;
    let distance = |demand: u32| network.demands[demand].distance as f64 + 1.0;
    // Without a quota, a pair that is not served pays its share as a penalty.
    let payers =
        || pairs.iter().filter(|pair| ranked.quota == Weight::ZERO || layout.chosen[pair.demand]);
    let length: f64 = payers().map(|pair| distance(pair.demand)).sum();
    let typical = value / payers().count().max(1) as f64;
    let multiplier = FIRST_SHARES * value / ranked.quota.max(Weight::ONE).as_f64();
    let shares = pairs.iter().map(|pair| {
        let by_length = value * distance(pair.demand) / length.max(1.0);
        let share = FIRST_SHARES * by_length.midpoint(typical);
        let most = pair.penalty as f64 + multiplier * pair.weight.as_f64();
        if pair.is_needed { share } else { share.min(most) }
    });
    let has_choice = pairs.iter().any(|pair| !pair.is_needed);
    let has_quota = pairs.iter().any(|pair| pair.weight.is_positive() && !pair.is_needed);
    let stride = match (has_choice, has_quota) {
        (false, _) => FIRST_STRIDE_FROM_FOREST,
        (true, false) => FIRST_STRIDE,
        (true, true) => FIRST_STRIDE_UNDER_QUOTA,
    };
    let mut node = Node::whole(ranked, shares.collect(), typical, stride * typical);
    if !has_choice {
        let scale = approximate(&(&network.units.money / &ranked.units.money));
        share_out(&mut node, ranked, &layout, FIRST_SHARES * scale)?;
    }
    Ok(node)
}

/// Lets each pair pay `scale` times an even part of each edge that it crosses in a forest of all
/// pairs. No set of pairs then pays more than its own part of that forest costs, which is nearly what
/// the bound asks.
fn share_out(node: &mut Node, ranked: &Ranked, layout: &Layout, scale: f64) -> Result<()> {
    for (rank, pair) in ranked.pairs.iter().enumerate().filter(|(_, own)| layout.chosen[own.demand])
    {
        let [first, second] = layout.even_shares(pair.demand)?.map(|paid| paid * scale);
        node.shares[rank] = first + second;
        for leader in &mut node.leaders[..=rank] {
            leader.tilts[rank - leader.rank] = (first - second) / 2.0;
        }
    }
    Ok(())
}

pub struct Climb {
    pub steps: usize,
    pub bound: Money,
    /// Whether the last step was the best, before any adjustment.
    pub has_risen: bool,
    keeps_steps: bool,
    /// The value of that best step, and how many have come since.
    peak: i128,
    misses: usize,
    /// The peak when the present window of steps began, and what the last window gained.
    mark: i128,
    gain: f64,
}

impl Climb {
    /// With `keeps_steps`, each cover can be replayed.
    pub fn new(keeps_steps: bool) -> Self {
        let (peak, gain) = (i128::MIN, f64::INFINITY);
        Self { steps: 0, bound: 0, has_risen: false, keeps_steps, peak, misses: 0, mark: 0, gain }
    }

    /// Moves the shares, unless no leader has a tree to go by yet, and bounds the node there.
    pub fn step(
        &mut self,
        ranked: &Ranked,
        node: &mut Node,
        control: &Control,
    ) -> Result<Estimate> {
        if node.leaders.iter().any(|leader| leader.cover.is_some()) {
            propose(ranked, node, control)?;
        }
        let mut found = estimate(ranked, node, self.keeps_steps, control)?;
        self.has_risen = found.value > self.peak;
        self.misses = if self.has_risen { 0 } else { self.misses + 1 };
        if self.has_risen {
            self.peak = found.value;
            node.stride *= STRIDE_GROWTH;
        } else if self.misses.is_multiple_of(MISSES_TO_DECAY) {
            node.stride *= STRIDE_DECAY;
        }
        if self.steps.is_multiple_of(if node.is_root { ROOT_WINDOW } else { NODE_WINDOW }) {
            self.gain =
                if self.steps == 0 { f64::INFINITY } else { (self.peak - self.mark) as f64 };
            self.mark = self.peak;
        }
        // Further down the shares are nearly right from the start.
        if node.is_root {
            found = adjust(ranked, node, found, control)?;
        }
        (self.steps, self.bound) = (self.steps + 1, self.bound.max(found.bound()));
        Ok(found)
    }

    /// Whether the last window of steps gained at most this share of what is left to `goal`.
    pub fn has_stalled(&self, goal: Money, share: f64) -> bool {
        self.gain <= share * (goal - self.bound).max(1) as f64
    }
}
