//! A sparse part of the graph that holds a good forest for every choice of demands. Local search
//! tries many times more choices on it than on the whole graph.

use std::collections::BTreeMap;

use super::network::Network;
use super::routing::Router;
use crate::error::Result;
use crate::graph::{NONE, Paths, UNREACHED};
use crate::indexed::Indexed;

/// A flag for each edge: whether it lies on the shortest path of a demand, or on that between two
/// ends whose Voronoi regions touch.
pub fn backbone(network: &Network) -> Result<Indexed<bool>> {
    let (model, control) = (&network.model, network.control);
    let mut is_kept = Indexed::filled(false, model.ends.len());
    let mut router = Router::new(network);
    for demand in 0..network.demands.len() as u32 {
        let (_, path) = router.route(network, demand, UNREACHED)?.unwrap_or_default();
        path.into_iter().for_each(|edge| is_kept[edge] = true);
    }

    let mut paths = Paths::new(model.len());
    for end in network.demands.iter().flat_map(|demand| demand.ends) {
        paths.offer_tagged(end, end, 0, NONE);
    }
    while let Some((distance, v)) = paths.pop() {
        control.spend(12 + 4 * model.adjacency.of(v).len())?;
        for arc in model.adjacency.of(v) {
            paths.offer_tagged(paths.tag(v), arc.head, distance + arc.cost, arc.edge);
        }
    }
    let mut bridges = BTreeMap::new();
    for (edge, &[u, v]) in (0u32..).zip(model.ends.iter()) {
        let (a, b) = (paths.tag(u), paths.tag(v));
        if a != b {
            let bridge = (paths.distance(u) + model.costs[edge] + paths.distance(v), edge);
            let best = bridges.entry((a.min(b), a.max(b))).or_insert(bridge);
            *best = bridge.min(*best);
        }
    }
    for (_, edge) in bridges.into_values() {
        let ways = model.ends[edge].into_iter().flat_map(|v| paths.path(&model.ends, v));
        ways.chain([edge]).for_each(|edge| is_kept[edge] = true);
    }
    Ok(is_kept)
}
