//! An edge that is dearer than a path between its ends is in no best tree: the path would join the
//! two sides for less, and more vertices never hurt a quota or a prize.
//!
//! With entries, both are measured in arcs from one end. No arc is negative in either direction, so
//! no stretch of the path costs more than the whole. The path may pass through no leaf.
//!
//! Under a size limit they do hurt, so there the path must be a parallel edge. The model may have
//! rounded the path down, so the edge must be dearer by more than that error.

use super::Remains;
use crate::control::Control;
use crate::effort::detour::{MOST_ARCS, MOST_SETTLED};
use crate::error::Result;
use crate::graph::Paths;
use crate::model::Digraph;

pub fn delete(graph: &Digraph, remains: &mut Remains, control: &Control) -> Result<()> {
    let most_settled = if graph.ceiling.is_some() { 0 } else { MOST_SETTLED };
    let cheapest = |v: u32| graph.adjacency.of(v)[0].cost;
    let mut paths = Paths::new(graph.len());
    for v in (0..graph.len() as u32).filter(|&v| remains.vertices[v]) {
        let arcs = graph.adjacency.of(v);
        let Some(last) = arcs.iter().rposition(|arc| remains.edges[arc.edge]) else {
            continue;
        };
        let (arcs, dearest) = (&arcs[..=last], arcs[last].cost);
        control.spend(4 * arcs.len())?;
        paths.start([v]);
        paths.pop();
        arcs.iter().for_each(|arc| paths.offer(arc.head, arc.cost, arc.edge));
        // A path of two edges or more costs at least the cheapest at each end.
        let may_have_detour = arcs.iter().any(|arc| arc.cost > cheapest(v) + cheapest(arc.head));
        for _ in 0..if may_have_detour { most_settled } else { 0 } {
            let Some((distance, u)) = paths.pop().filter(|&(distance, _)| distance < dearest)
            else {
                break;
            };
            control.spend(2 * MOST_ARCS)?;
            let onward =
                graph.adjacency.of(u).iter().take(if graph.is_leaf(u) { 0 } else { MOST_ARCS });
            for arc in onward.take_while(|arc| distance + arc.cost < dearest) {
                paths.offer(arc.head, distance + arc.cost, arc.edge);
            }
        }
        for arc in arcs {
            let is_dearer = paths.distance(arc.head) + graph.path_error < arc.cost;
            // Of equal parallel edges, the lower end alone picks the one that stays.
            let is_twin =
                graph.path_error == 0 && v < arc.head && paths.last_edge(arc.head) != arc.edge;
            if is_dearer || is_twin {
                remains.edges[arc.edge] = false;
            }
        }
    }
    Ok(())
}
