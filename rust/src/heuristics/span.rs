//! Spanning a vertex set, and growing a tree outwards.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Context;
use crate::control::Control;
use crate::effort::subtree::EXTRA_VERTICES;
use crate::error::Result;
use crate::graph::{Arc, NONE, Subgraph, Tree, kruskal, other_end};
use crate::model::{Model, Money};

/// The cheapest forest on `vertices`, by Kruskal's algorithm. Its edges rise in cost.
pub fn respan(model: &Model, vertices: &[u32], control: &Control) -> Result<Subgraph> {
    // One more than the position in `vertices`.
    let mut local = vec![0u32; model.len()];
    for (index, &v) in (1..).zip(vertices) {
        local[v as usize] = index;
    }
    let mut inner = Vec::with_capacity(2 * vertices.len());
    for (index, &v) in (1..).zip(vertices) {
        let arcs = model.adjacency.of(v);
        control.spend(4 + arcs.len())?;
        let later = arcs.iter().filter(|arc| local[arc.head as usize] > index);
        inner.extend(later.map(|arc| (arc.cost, arc.edge, [index, local[arc.head as usize]])));
    }
    let mut edges = Vec::with_capacity(vertices.len());
    let key = |&(cost, edge, _): &(Money, u32, [u32; 2])| (cost, edge);
    kruskal(vertices.len() + 1, inner, key, |edge| edge.2, control, |edge, _| edges.push(edge.1))?;
    Ok(Subgraph { vertices: vertices.to_vec(), edges })
}

/// Attaches valuable vertices to `tree`, nearest first and by shortest paths, well past what a
/// feasible tree needs. A path that its end cannot pay for hands the deficit on to later paths
/// through it.
pub fn extend(
    Context { model, control, aim, price }: Context,
    mut tree: Tree,
    length: impl Fn(u32, &Arc<Money>) -> Money,
) -> Result<Tree> {
    let (multiplier, toll) = (price.multiplier(model), price.toll(model));
    #[derive(Clone)]
    struct Label {
        distance: i64,
        edge: u32,
        attached: bool,
    }
    let mut labels = vec![Label { distance: i64::MAX, edge: NONE, attached: false }; model.len()];
    for &v in &tree.vertices {
        labels[v as usize] = Label { distance: 0, edge: NONE, attached: true };
    }
    let outside = (0..model.len() as u32).filter(|&v| !labels[v as usize].attached);
    let mut waiting = outside.filter(|&v| model.is_valuable(v)).count();
    let mut missing = model.required.iter().filter(|&&v| !labels[v as usize].attached).count();
    let mut weight = model.weight(&tree);
    let mut enough = None;
    let mut heap = BinaryHeap::new();
    let mut to_scan = tree.vertices.clone();
    control.spend(model.len() / 2)?;
    while waiting > 0 {
        for v in to_scan.drain(..) {
            let (arcs, base) = (model.adjacency.of(v), labels[v as usize].distance);
            control.spend(8 + arcs.len())?;
            for arc in arcs {
                let label = &mut labels[arc.head as usize];
                if base < label.distance && !label.attached {
                    let distance = base.saturating_add(length(v, arc)).saturating_add(toll);
                    if distance < label.distance {
                        (label.distance, label.edge) = (distance, arc.edge);
                        heap.push(Reverse((distance, arc.head)));
                    }
                }
            }
        }
        let Some(Reverse((distance, v))) = heap.pop() else { break };
        if labels[v as usize].attached || distance != labels[v as usize].distance {
            continue;
        }
        if !model.is_valuable(v) {
            to_scan.push(v);
            continue;
        }
        let is_required = model.is_required[v as usize];
        let deficit = if is_required { 0 } else { (distance - model.budget(v, multiplier)).max(0) };
        // Prizes can make any vertex worth its path. Weight alone cannot, once there is plenty.
        if missing == 0 && weight >= aim {
            let limit = *enough.get_or_insert(2 * tree.vertices.len() + EXTRA_VERTICES);
            if tree.vertices.len() > limit && model.total_prize == 0 {
                break;
            }
        }
        waiting -= 1;
        missing -= usize::from(is_required);
        let mut at = v;
        while !labels[at as usize].attached {
            let label = &mut labels[at as usize];
            (label.attached, label.distance) = (true, label.distance.min(deficit));
            weight += model.weights[at as usize];
            tree.vertices.push(at);
            tree.edges.push(label.edge);
            to_scan.push(at);
            at = other_end(model.ends[label.edge as usize], at);
        }
    }
    Ok(tree)
}
