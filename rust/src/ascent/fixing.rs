//! Reduced-cost fixing: fixes out what no improving tree can use, and fixes in what every one
//! needs.
//!
//! Every test follows from the one inequality that `Ascent::total` states, so each holds for quotas
//! and size limits as well. Some best tree has only potential terminals as its leaves.

use super::raise::{Ascent, INFINITE};
use super::subproblem::{Fixing, Subproblem};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{NONE, Paths};
use crate::indexed::Indexed;
use crate::model::{Bound, Model, arc_id};

/// The distances from `sources` that are below `limit`, and `INFINITE` for the others.
fn spread<I: Iterator<Item = (u32, i64)>>(
    len: usize,
    sources: impl Iterator<Item = u32>,
    limit: i64,
    neighbours: impl Fn(u32) -> I,
    control: &Control,
) -> Result<Vec<i64>> {
    let mut paths = Paths::new(len);
    paths.start(sources);
    while let Some((base, v)) = paths.pop() {
        let mut work = 6;
        for (next, length) in neighbours(v) {
            work += 1;
            if base + length < limit {
                paths.offer(next, base + length, NONE);
            }
        }
        control.spend(work)?;
    }
    Ok((0..len as u32).map(|v| paths.distance(v).min(INFINITE)).collect())
}

/// Keeps the trees that may cost less than `cutoff`. Returns how many arcs went, or `None` if no
/// such tree is left. `ascent` ran on `sub`, or on what it was before earlier reductions.
pub fn fix_by_reduced_costs(
    model: &Model,
    sub: &mut Subproblem,
    ascent: &Ascent,
    was_rooted: bool,
    cutoff: i64,
    control: &Control,
) -> Result<Option<usize>> {
    let n = model.len() as u32;
    // What a tree may spend on reduced costs and unspent budgets, with this loss for its root.
    let slack = |loss: i64| cutoff.min(Bound::INFEASIBLE) - ascent.total + loss;
    let most = slack(ascent.root_loss).min(INFINITE);
    // The slack that is left at each vertex, on the way from the root or as the root itself.
    let left: Indexed<i64> = match sub.root.filter(|_| was_rooted) {
        Some(root) => {
            let costs = ascent.reduced_costs(model);
            let out_of = |v: u32| {
                model.adjacency.of(v).iter().map(move |arc| (arc.head, costs[arc_id(v, arc)]))
            };
            spread(model.len(), [root].into_iter(), most, out_of, control)?
                .into_iter()
                .map(|distance| most - distance)
                .collect()
        }
        None => (0..n).map(|v| slack(ascent.loss_at(model, v))).collect(),
    };
    let potential_terminals = || (0..n).filter(|&v| model.is_potential_terminal(v));
    let to_leaf = if potential_terminals().count() == model.len() {
        vec![0; model.len()]
    } else {
        let limit = left.iter().copied().max().unwrap_or(0).min(INFINITE);
        let into = |v| ascent.arcs_into(v).iter().map(|arc| (arc.tail, arc.reduced));
        spread(model.len(), potential_terminals(), limit, into, control)?
    };
    let mut removed = 0;
    control.spend(ascent.num_arcs() + 4 * model.len())?;
    for v in 0..n {
        let is_useless = left[v] <= to_leaf[v as usize];
        let is_needed = sub.fixings[v] == Fixing::In || ascent.unspent[v] >= most;
        match (is_useless || !sub.has_vertex(v), is_needed) {
            (true, true) => return Ok(None),
            (true, false) => sub.fixings[v] = Fixing::Out,
            (false, true) if sub.fixings[v] == Fixing::Free => sub.include(v),
            _ => {}
        }
        for arc in ascent
            .arcs_into(v)
            .iter()
            .filter(|arc| left[arc.tail] - arc.reduced <= to_leaf[v as usize])
        {
            removed += usize::from(sub.has_arc(arc.id));
            sub.remove_arc(arc.id);
            if !was_rooted {
                sub.remove_arc(arc.id ^ 1);
            }
        }
    }
    Ok(Some(removed))
}
