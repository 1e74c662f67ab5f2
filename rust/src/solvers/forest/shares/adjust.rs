//! Better shares for the covers as they are, by coordinate ascent (as Erlenkotter's for facilities).
//!
//! A step of the bundle method may leave many leaders with a profit from the same few pairs, and
//! the bound loses each of those. The covers hold at any shares, so this mends it without an ascent.

use super::bound::Estimate;
use super::duals::Duals;
use super::node::Node;
use super::profit::{Claim, Offer};
use super::ranked::Ranked;
use crate::ascent::subproblem::Fixing;
use crate::control::Control;
use crate::error::Result;

/// The passes that adjust the shares to the covers. The first pass does nearly all.
const ADJUSTMENTS: usize = 2;

/// An estimate that is at least as good. The node keeps its own shares, which lead further.
pub fn adjust(
    ranked: &Ranked,
    node: &Node,
    mut best: Estimate,
    control: &Control,
) -> Result<Estimate> {
    for _ in 0..ADJUSTMENTS {
        let shares = pass(ranked, node, &best, control)?;
        let adjusted = Estimate::by_covers(ranked, node, Duals::new(ranked, node, &shares));
        if adjusted.value <= best.value {
            break;
        }
        best = adjusted;
    }
    Ok(best)
}

/// Moves each share in turn to the nearest place where the bound loses just one for a higher one.
fn pass(ranked: &Ranked, node: &Node, from: &Estimate, control: &Control) -> Result<Vec<f64>> {
    let duals = &from.duals;
    let offers =
        Vec::from_iter(node.leaders.iter().map(|leader| Offer::new(ranked, duals, leader)));
    let mut shares = Vec::from_iter(duals.shares.iter().map(|&share| share as f64));
    let mut profits = Vec::from_iter(from.profits.iter().map(|&profit| profit as f64));
    let mut stakes = Vec::new();
    for rank in (0..shares.len()).rev().filter(|&rank| node.fixings[rank] != Fixing::Out) {
        control.spend(3 * node.leaders.len())?;
        // How far the share can rise before the bound loses one for each more, and before it loses two.
        let mut limits = [f64::INFINITY; 2];
        if node.fixings[rank] == Fixing::Free {
            let worth =
                ranked.pairs[rank].penalty as f64 + duals.multiplier * duals.weights[rank].as_f64();
            limits[0] = worth - shares[rank];
        }
        stakes.clear();
        for (index, leader) in
            node.leaders.iter().enumerate().take_while(|(_, own)| own.rank <= rank)
        {
            let Some([s, t]) = leader.cover.as_ref().map(|cover| cover.paid[rank - leader.rank])
            else {
                continue;
            };
            // The pair adds its gain to the profit, or the floor if that is more.
            let (gain, floor) = match offers[index].claims[rank - leader.rank] {
                Claim::Never => continue,
                Claim::Maybe(share) => ((share - s - t) as f64, 0.0),
                Claim::Surely(share) => ((share - s - t) as f64, f64::NEG_INFINITY),
            };
            let rest = profits[index] - gain.max(floor);
            let limit = if leader.is_sure { floor } else { floor.max(-rest) } - gain;
            limits = [limits[0].min(limit), limits[1].min(limits[0].max(limit))];
            stakes.push((index, rest, gain, floor));
        }
        let change = Some(limits[1].min(0.0).max(limits[0]))
            .filter(|change| change.is_finite())
            .unwrap_or(0.0);
        shares[rank] += change;
        for &(index, rest, gain, floor) in &stakes {
            profits[index] = rest + (gain + change).max(floor);
        }
    }
    Ok(shares)
}
