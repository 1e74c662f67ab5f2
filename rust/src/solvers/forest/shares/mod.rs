//! The bound by cost shares, and branch-and-bound on it. `docs/algorithms.md` has the argument.
//!
//! | File | Job |
//! | --- | --- |
//! | `ranked` | The reduced model, and the pairs in order |
//! | `node`, `leader` | What has been decided, and what follows |
//! | `profit`, `bound` | The ascent for one leader; the bound of all, and its reduced costs |
//! | `master`, `adjust`, `climb` | The next shares; better ones for the same ascents; the steps on one branch |
//! | `split`, `branching` | Branch-and-bound |
//! | `certificate` | The bound at the root, for a checker |
//!
//! Only `ranked`, `node`, `leader`, `profit` and `bound` have to be right for a bound to hold.

mod adjust;
pub mod bound;
mod branching;
pub mod certificate;
pub mod climb;
mod conflict;
pub mod duals;
mod leader;
mod master;
pub mod node;
mod profit;
pub mod ranked;
pub mod split;

use self::branching::ShareSearch;
use self::climb::{base_work, is_affordable, root_work};
use self::ranked::Ranked;
use super::network::Network;
use super::search::{local_search_work, thorough};
use crate::control::Work;
use crate::error::Result;
use crate::plan::{Depth, Plan};
use crate::search::frontier::Frontier;

/// The local search first gets this fraction of its work, which gives a fair cutoff.
const FIRST_SEARCH: f64 = 0.05;
/// The local search gets all of its work once the bound has taken this fraction of that work. Small
/// problems are proven before then.
const PATIENCE: f64 = 0.3;

/// `Auto` and `Exact`: local search and branch-and-bound in turns.
pub fn improve(network: &mut Network, plan: &Plan) -> Result<()> {
    let (pairs, is_exact) = (network.demands.len(), plan.depth == Depth::Exhaustive);
    // Where a proof may be over before the local search would be, that waits.
    let size = network.model.size();
    let mut has_searched = root_work(pairs, size) > local_search_work(size);
    thorough(network, plan.seed, if has_searched { 1.0 } else { FIRST_SEARCH })?;
    // Reductions may leave few edges, but seldom far fewer vertices.
    let may_afford = is_exact || is_affordable(pairs, network.len());
    while may_afford && !network.bounds.is_closed() && !network.control.expired() {
        let ranked = Ranked::new(network)?.reduced(network.control)?;
        let work = match is_exact {
            true => Work::UNLIMITED,
            false if is_affordable(pairs, ranked.graph.size()) => {
                base_work(pairs, ranked.graph.size())
            }
            false => break,
        };
        prove(network, &ranked, plan, work, &mut has_searched)?;
        // The search has dropped a huge edge or penalty, which hid all the rest.
        if !network.is_coarse_in(&ranked.units) {
            break;
        }
    }
    if !has_searched {
        thorough(network, !plan.seed, 1.0)?;
    }
    Ok(())
}

/// Branch-and-bound for so much work. Once it has taken as long as the local search would, that runs
/// too, unless it `has_searched` already.
pub fn prove(
    network: &mut Network,
    ranked: &Ranked,
    plan: &Plan,
    work: Work,
    has_searched: &mut bool,
) -> Result<()> {
    let control = network.control;
    let (began, patience) =
        (control.work(), local_search_work(network.model.size()).times(PATIENCE));
    let root = climb::root(ranked, network)?;
    let mut search = ShareSearch::new(network, ranked, plan, control.after(work));
    let mut frontier = Frontier::new(root, 0);
    while !control.is_past(search.work_limit)
        && !search.network.is_coarse_in(&ranked.units)
        && frontier.visit(&mut search)?
    {
        search.conclude(frontier.least_bound());
        if control.since(began) >= patience && !std::mem::replace(has_searched, true) {
            let left = control.until(search.work_limit);
            thorough(search.network, !plan.seed, 1.0)?;
            search.work_limit = control.after(left);
            search.lower_cutoff();
        }
    }
    Ok(())
}
