//! Deletes what no better tree can use, and fixes what every better tree needs.
//!
//! Every test follows from the one inequality that `Ascent::total` states, so each holds for
//! quotas and size limits as well. Some best tree has only valuable leaves.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::raise::{Ascent, INFINITE};
use super::subproblem::{Fate, Subproblem};
use crate::control::Control;
use crate::error::Result;
use crate::model::{Bound, Model, arc_id};

/// The reduced cost of each arc by its number, and `INFINITE` for arcs that are gone.
pub fn reduced_costs(model: &Model, ascent: &Ascent) -> Vec<i64> {
    let mut costs = vec![INFINITE; 2 * model.ends.len()];
    for arc in (0..model.len() as u32).flat_map(|v| ascent.arcs_into(v)) {
        costs[arc.id as usize] = arc.reduced;
    }
    costs
}

/// Dijkstra's algorithm from the vertices at distance 0, for distances below `limit`.
fn spread<I: Iterator<Item = (u32, i64)>>(
    mut distances: Vec<i64>,
    limit: i64,
    neighbours: impl Fn(u32) -> I,
    control: &Control,
) -> Result<Vec<i64>> {
    let mut level: Vec<u32> =
        (0..distances.len() as u32).filter(|&v| distances[v as usize] == 0).collect();
    let mut heap = BinaryHeap::new();
    loop {
        while let Some(v) = level.pop() {
            let (base, mut work) = (distances[v as usize], 6);
            for (next, length) in neighbours(v) {
                work += 1;
                if base + length < distances[next as usize].min(limit) {
                    distances[next as usize] = base + length;
                    if length == 0 {
                        level.push(next)
                    } else {
                        heap.push(Reverse((base + length, next)))
                    }
                }
            }
            control.spend(work)?;
        }
        let Some(Reverse((distance, v))) = heap.pop() else { return Ok(distances) };
        level.extend((distance == distances[v as usize]).then_some(v));
    }
}

/// Keeps the trees that may cost less than `cutoff`. Returns how many arcs went, or `None` if no
/// such tree is left. `ascent` ran on `sub`, or on what it was before earlier reductions.
pub fn reduce(
    model: &Model,
    sub: &mut Subproblem,
    ascent: &Ascent,
    was_rooted: bool,
    cutoff: i64,
    control: &Control,
) -> Result<Option<usize>> {
    let n = model.len() as u32;
    // What a tree may spend on reduced costs and unspent budgets, if its root has this load.
    let room = |load: i64| cutoff.min(Bound::INFEASIBLE) - ascent.total + load;
    let most = room(ascent.root_load).min(INFINITE);
    let mut to_leaf: Vec<i64> =
        (0..n).map(|v| if model.is_valuable(v) { 0 } else { INFINITE }).collect();
    if to_leaf.contains(&INFINITE) {
        let limit = room(ascent.load.iter().copied().max().unwrap_or(0)).min(INFINITE);
        to_leaf = spread(
            to_leaf,
            limit,
            |v| ascent.arcs_into(v).iter().map(|arc| (arc.tail, arc.reduced)),
            control,
        )?;
    }
    // The room that is left at each vertex, on the way from the root or as the root itself.
    let left: Vec<i64> = match sub.root.filter(|_| was_rooted) {
        Some(root) => {
            let costs = &reduced_costs(model, ascent);
            let out_of = |v: u32| {
                model
                    .adjacency
                    .of(v)
                    .iter()
                    .map(move |arc| (arc.head, costs[arc_id(v, arc) as usize]))
            };
            let start = (0..n).map(|v| if v == root { 0 } else { INFINITE }).collect();
            spread(start, most, out_of, control)?
                .into_iter()
                .map(|distance| most - distance)
                .collect()
        }
        None => ascent.load[..n as usize].iter().map(|&load| room(load)).collect(),
    };
    let mut removed = 0;
    control.spend(ascent.num_arcs() + 4 * model.len())?;
    for v in 0..n {
        let is_useless = left[v as usize] <= to_leaf[v as usize];
        let is_needed = sub.fates[v as usize] == Fate::In || ascent.unspent[v as usize] >= most;
        match (is_useless || !sub.has_vertex(v), is_needed) {
            (true, true) => return Ok(None),
            (true, false) => sub.fates[v as usize] = Fate::Out,
            (false, true) if sub.fates[v as usize] == Fate::Open => sub.include(v),
            _ => {}
        }
        for arc in ascent
            .arcs_into(v)
            .iter()
            .filter(|arc| left[arc.tail as usize] - arc.reduced <= to_leaf[v as usize])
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
