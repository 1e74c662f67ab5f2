//! An edge that is no cheaper than a detour between its ends is not needed: the detour would join
//! the two sides of a tree for no more, and more vertices never hurt a quota or a prize.
//!
//! Only one stretch of the detour is bought, whose inner vertices are new to the tree. So it costs
//! the most that any stretch costs beyond its inner prizes, and a required vertex ends a stretch.
//! That is the bottleneck Steiner distance (Duin and Volgenant; Rehfeldt and Koch for prizes).
//!
//! With entries, both are measured in arcs from one end, and no prize counts. No arc is negative in
//! either direction, so no stretch costs more than the whole. It may pass through no leaf.
//!
//! Under a size limit more vertices do hurt, so there the detour must be a parallel edge. Ties are
//! safe, since a detour uses only edges that are still there.

use super::Remains;
use crate::control::Control;
use crate::effort::reduce::{MOST_ARCS, MOST_SETTLED};
use crate::error::Result;
use crate::graph::{Arc, NONE, Paths};
use crate::indexed::Indexed;
use crate::model::{Digraph, Money};

/// The tag of a vertex that is settled.
const SETTLED: u32 = 0;

#[derive(Debug, Clone, Copy, Default)]
struct Walk {
    /// What its dearest stretch costs.
    peak: Money,
    /// Its first edge, which is the only one that can have been deleted since.
    first: u32,
}

pub fn delete(graph: &Digraph, remains: &mut Remains, control: &Control) -> Result<()> {
    let most_settled = if graph.ceiling.is_some() { 0 } else { MOST_SETTLED };
    let cheapest = |v: u32| graph.adjacency.of(v)[0].cost;
    let refund = |v: u32| match graph.is_required[v] {
        _ if graph.is_directed() => 0,
        true => Money::MAX,
        false => graph.prizes[v],
    };
    // The distance of a vertex is the most that a stretch to it costs, its own prize deducted.
    let (mut paths, mut walks) =
        (Paths::new(graph.len()), Indexed::filled(Walk::default(), graph.len()));
    let mut direct = Indexed::<Option<&Arc<Money>>>::filled(None, graph.len());
    let mut arcs = Vec::new();
    for v in (0..graph.len() as u32).filter(|&v| remains.vertices[v]) {
        control.spend(4 * graph.adjacency.of(v).len())?;
        arcs.drain(..).for_each(|arc: &Arc<Money>| direct[arc.head] = None);
        for arc in graph.adjacency.of(v) {
            match direct[arc.head] {
                _ if !remains.edges[arc.edge] => {}
                Some(twin) => remains.edges[arc.edge] = !graph.is_at_most(twin.cost, arc.cost, 1),
                None => arcs.push(*direct[arc.head].insert(arc)),
            }
        }
        // A detour begins and ends with an edge, and only a prize lets those count apart.
        let has_refund = arcs.iter().any(|arc| refund(arc.head) > 0);
        let may_tie = |arc: &&Arc<Money>| arc.cost >= cheapest(v) + cheapest(arc.head);
        if arcs.len() < 2 || most_settled == 0 || !(has_refund || arcs.iter().any(may_tie)) {
            continue;
        }
        let dearest = arcs[arcs.len() - 1].cost;
        paths.start([v]);
        paths.pop();
        paths.set_tag(v, SETTLED);
        for arc in &arcs {
            walks[arc.head] = Walk { peak: arc.cost, first: arc.edge };
            paths.offer(arc.head, (arc.cost - refund(arc.head)).max(0), NONE);
        }
        for _ in 0..most_settled {
            let Some((distance, u)) = paths.pop() else { break };
            paths.set_tag(u, SETTLED);
            control.spend(2 * MOST_ARCS)?;
            let onward = graph.arcs_out(u).iter().take(MOST_ARCS);
            for arc in onward.take_while(|arc| distance + arc.cost <= dearest) {
                let (reached, first) = (distance + arc.cost, walks[u].first);
                if !remains.edges[arc.edge] || !remains.edges[first] {
                    continue;
                }
                let peak = walks[u].peak.max(reached);
                if let Some(own) = direct[arc.head].filter(|own| own.edge != first) {
                    remains.edges[own.edge] &= !graph.is_at_most(peak, own.cost, 1);
                }
                let left = (reached - refund(arc.head)).max(0);
                let is_better = (left, peak) <= (paths.distance(arc.head), walks[arc.head].peak);
                if is_better && paths.tag(arc.head) != SETTLED {
                    walks[arc.head] = Walk { peak, first };
                    paths.offer(arc.head, left, NONE);
                }
            }
        }
    }
    Ok(())
}
