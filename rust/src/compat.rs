//! What the pcst_fast package computes, on this crate's engine.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::control::{Control, Observer};
use crate::error::{Result, ensure};
use crate::graph::{Adjacency, NONE, RootedForest, check_ends, flagged};
use crate::indexed::Indexed;
use crate::moats::growth::Growth;
use crate::moats::laminar::{Laminar, Merge};
use crate::moats::rules::{Arrival, Rules, StillRoot};
use crate::number::Int;

/// The bits that the sum of all values gets, in `i64` and in `i128`. The rest are headroom for the
/// times of the growth.
const NARROW_BITS: i32 = 57;
const WIDE_BITS: i32 = 121;
/// The narrow scale is too coarse if over one value in `RARE` comes to fewer than `FEW_UNITS`.
const FEW_UNITS: f64 = (1 << 20) as f64;
const RARE: usize = 16;
/// A larger adjacency is not kept between calls.
const KEPT_ARCS: usize = 1 << 19;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pruning {
    /// Every edge that went tight.
    None,
    /// The clusters that are kept, whole.
    Simple,
    /// Those, less the neutral sets that hang by one edge.
    Gw,
    /// The most profitable subtree of each.
    Strong,
}

/// A call, with its floats as they came.
struct Call<'a> {
    ends: &'a [[u32; 2]],
    prizes: &'a [f64],
    costs: &'a [f64],
    root: Option<u32>,
    num_clusters: usize,
    pruning: Pruning,
}

struct PeerRules {
    root: Option<StillRoot>,
    /// If there is this queue, dormant vertices wake last in their instant, and small clusters wake
    /// theirs first. When the growth then ends on a tie, a large cluster is spared a whole layer.
    waiting: Option<BinaryHeap<(Reverse<u32>, Arrival)>>,
}

impl Rules for PeerRules {
    fn halts(&mut self, kept: u32, gone: u32) -> bool {
        self.root.as_mut().is_some_and(|root| root.halts(kept, gone))
    }

    fn puts_off(&mut self, arrival: Arrival, size: u32) -> bool {
        self.waiting.as_mut().map(|waiting| waiting.push((Reverse(size), arrival))).is_some()
    }

    fn resume(&mut self) -> Option<Arrival> {
        Some(self.waiting.as_mut()?.pop()?.1)
    }
}

/// Returns the vertices and the edge rows of a prize-collecting forest, each sorted.
///
/// Without a root, growth stops when `num_clusters` clusters are active, and those are kept.
/// With one, `num_clusters` must be 1, and the root's cluster does not grow.
pub fn pcst_fast(
    ends: &[[u32; 2]],
    prizes: &[f64],
    costs: &[f64],
    root: Option<u32>,
    num_clusters: usize,
    pruning: Pruning,
    observer: Option<Observer>,
) -> Result<(Vec<u32>, Vec<u32>)> {
    let n = prizes.len();
    check_ends(n, ends)?;
    ensure!(costs.len() == ends.len(), "there are {} edges but {} costs", ends.len(), costs.len());
    if let Some(root) = root {
        ensure!((root as usize) < n, "root is {root}, but there are {n} vertices");
        ensure!(num_clusters == 1, "with a root, num_clusters must be 1, not {num_clusters}");
    }
    let (total_cost, total_prize) =
        (finite_total(costs, "costs")?, finite_total(prizes, "prizes")?);
    let control = Control::new(None, observer);
    control.need_memory(200 * n + 80 * ends.len())?;
    let prized = prizes.iter().filter(|&&prize| prize > 0.0).count();
    if root.is_none() && prized <= num_clusters {
        // Nothing grows. Vertices without a prize drop out in order, until few enough are left.
        let mut spare = n.saturating_sub(num_clusters);
        let stays = |&v: &u32| {
            prizes[v as usize] > 0.0 || spare.checked_sub(1).map(|s| spare = s).is_none()
        };
        return Ok(((0..n as u32).filter(stays).collect(), Vec::new()));
    }

    // An infinite prize outlasts everything finite, and an infinite cost outlasts every prize.
    let infinite = prizes.iter().filter(|prize| prize.is_infinite()).count();
    let prize_cap = 2.0 * (total_cost + total_prize) + 1.0;
    let total_prize = total_prize + infinite as f64 * prize_cap;
    let cost_cap = if total_prize > 0.0 { 2.0 * total_prize } else { 1.0 };
    let total = total_prize + sum_by(costs, |cost| lesser(cost, cost_cap));
    ensure!(total < 1e300, "the costs and prizes sum to {total:e}, past the limit of 1e300");
    let scale = |bits: i32| 2f64.powi((bits + 1022 - (total.to_bits() >> 52) as i32).min(1000));
    let smallest = FEW_UNITS / scale(NARROW_BITS);
    let is_coarse = |values: &[f64]| {
        let small = values.iter().filter(|&&x| (x > 0.0) & (x < smallest)).count();
        small > 0 && RARE * small > values.iter().filter(|&&x| x > 0.0).count()
    };
    let call = Call { ends, prizes, costs, root, num_clusters, pruning };
    let caps = [cost_cap, prize_cap, total];
    if is_coarse(costs) || is_coarse(prizes) {
        let scale = scale(WIDE_BITS);
        let even = |x: f64| 2 * (x * scale + 0.5) as i128;
        return call.run(even, caps, &mut Adjacency::default(), &mut Growth::default(), &control);
    }
    thread_local!(static SPARE: Cell<Adjacency<i64>> = Cell::default());
    let (mut adjacency, scale) = (SPARE.take(), scale(NARROW_BITS));
    let even = |x: f64| 2 * (x * scale + 0.5) as i64;
    let forest =
        Growth::with_spare(|growth| call.run(even, caps, &mut adjacency, growth, &control));
    if adjacency.arcs.capacity().max(adjacency.start.capacity()) <= KEPT_ARCS {
        SPARE.set(adjacency);
    }
    forest
}

/// `f64::min` without its care for NaN, which keeps loops from being vectorised.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// A sum in several lanes, since only its magnitude matters.
fn sum_by(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let add = |sums: [f64; 8], chunk: &[f64; 8]| std::array::from_fn(|i| sums[i] + term(chunk[i]));
    chunks.iter().fold([0.0; 8], add).into_iter().chain(rest.iter().map(|&x| term(x))).sum()
}

fn finite_total(values: &[f64], name: &str) -> Result<f64> {
    if !values.iter().fold(true, |valid, &value| valid & (value >= 0.0)) {
        for (row, &value) in values.iter().enumerate() {
            ensure!(value >= 0.0, "{name}[{row}] is {value}, but must be zero or more");
        }
    }
    Ok(sum_by(values, |value| if value < f64::INFINITY { value } else { 0.0 }))
}

impl Call<'_> {
    fn run<N: Int>(
        &self,
        even: impl Fn(f64) -> N,
        [cost_cap, prize_cap, total]: [f64; 3],
        adjacency: &mut Adjacency<N>,
        growth: &mut Growth<N>,
        control: &Control,
    ) -> Result<(Vec<u32>, Vec<u32>)> {
        let cost = |cost: f64| even(lesser(cost, cost_cap));
        adjacency.rebuild(self.prizes.len(), self.ends, self.costs.iter().map(|&c| cost(c)));
        // The order in which whole components run out decides which are kept, so cap no budget.
        adjacency.horizon = even(1.5 * total);
        // Under ties, strong pruning gains from large clusters, and the other kinds from small ones.
        // One unit less makes a cluster pause before an edge of the same instant goes tight.
        let favours_small = self.pruning != Pruning::Strong;
        let shortfall = N::from(favours_small.into());
        let budget = |&prize: &f64| even(lesser(prize, prize_cap)).minus(&shortfall).max(N::zero());
        let mut budgets: Indexed<N> = self.prizes.iter().map(budget).collect();
        self.root.into_iter().for_each(|root| budgets[root] = N::zero());
        let rules = &mut PeerRules {
            root: self.root.map(StillRoot),
            waiting: favours_small.then(BinaryHeap::new),
        };
        let survivors = if self.root.is_some() { 0 } else { self.num_clusters };
        let moats = growth.grow_by(rules, adjacency, &budgets, survivors, control)?;

        let sets = &moats.sets;
        let mut kept = Indexed::filled(false, sets.len());
        match self.root {
            Some(root) => kept[sets.ancestors(root).last().unwrap_or(root)] = true,
            None => {
                sets.tops().for_each(|top| kept[top] = self.num_clusters > 0 && !sets.neutral[top])
            }
        }
        self.spread(sets, &mut kept);
        if self.pruning == Pruning::Strong {
            self.prune_strongly(
                sets,
                budgets.into_vec(),
                |edge| cost(self.costs[edge as usize]),
                &mut kept,
            );
        }
        let mut edges = vec![0u64; self.ends.len().div_ceil(64)];
        for &Merge { ends: [u, v], edge, .. } in &sets.merges {
            if self.pruning == Pruning::None {
                (kept[u], kept[v]) = (true, true);
            }
            edges[edge as usize / 64] |= u64::from(kept[u] & kept[v]) << (edge % 64);
        }
        let mut rows = Vec::new();
        for (word, mut bits) in (0..).zip(edges) {
            while bits != 0 {
                rows.push(64 * word + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
        Ok((flagged(&kept[..sets.num_vertices]), rows))
    }

    /// Hands the flags of the maximal sets down to the vertices. With `Gw`, it stops at each
    /// neutral set that neither the root nor a later edge needs.
    fn spread(&self, sets: &Laminar, kept: &mut [bool]) {
        let mut needed = Indexed::filled(self.pruning != Pruning::Gw, sets.len());
        let need = |needed: &mut [bool], v: u32| {
            for set in sets.ancestors(v) {
                if std::mem::replace(&mut needed[set as usize], true) {
                    break;
                }
            }
        };
        self.root.into_iter().for_each(|root| need(&mut needed, root));
        for (index, merge) in sets.merges.iter().enumerate().rev() {
            if kept[sets.num_vertices + index] {
                let stays = merge.children.map(|set| needed[set] || !sets.neutral[set]);
                (kept[merge.children[0] as usize], kept[merge.children[1] as usize]) = stays.into();
                if stays == [true, true] {
                    merge.ends.into_iter().for_each(|v| need(&mut needed, v));
                }
            }
        }
    }

    /// Keeps the most profitable subtree of each kept cluster; with a root, of those that hold it.
    fn prune_strongly<N: Int>(
        &self,
        sets: &Laminar,
        mut gain: Vec<N>,
        cost: impl Fn(u32) -> N,
        kept: &mut [bool],
    ) {
        let edges = sets.merges.iter().filter(|merge| kept[merge.ends[0] as usize]);
        let forest =
            RootedForest::new(gain.len(), edges.map(|m| (m.edge, m.ends)), self.root.as_slice());
        let mut pays = Indexed::filled(false, gain.len());
        // Per vertex, the top of the best subtree at or below it.
        let mut best: Vec<u32> = (0..gain.len() as u32).collect();
        let mut tops = Vec::new();
        for link in forest.links.iter().filter(|link| kept[link.vertex as usize]) {
            let (v, parent) = (link.vertex as usize, link.parent as usize);
            if gain[v] > gain[best[v] as usize] || self.root.is_some() {
                best[v] = link.vertex;
            }
            if link.parent == NONE {
                tops.push(best[v]);
                continue;
            }
            if best[parent] == link.parent || gain[best[v] as usize] > gain[best[parent] as usize] {
                best[parent] = best[v];
            }
            let profit = gain[v].minus(&cost(link.edge));
            pays[v] = profit > N::zero();
            gain[parent] = gain[parent].plus(&profit.max(N::zero()));
        }
        kept.fill(false);
        tops.into_iter().for_each(|top| kept[top as usize] = true);
        for link in forest.links.iter().rev().filter(|link| pays[link.vertex]) {
            kept[link.vertex as usize] |= kept[link.parent as usize];
        }
    }
}
