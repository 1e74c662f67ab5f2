//! Better trees from the whole search on a part of the model: a window onto a large tree, or the
//! union of several good ones (Pajor, Uchoa and Werneck). The model must be undirected, and have no
//! size limit.

use super::improve;
use super::worker::Worker;
use crate::bounds::StopRule;
use crate::control::Work;
use crate::effort::restarts::{LEAST_SHARE, PART_GAP, WORK_PER_EDGE};
use crate::error::Result;
use crate::graph::{Graph, NONE, Subgraph, Tree, UnionFind, flagged, flags};
use crate::heuristics::Context;
use crate::indexed::Indexed;
use crate::model::Model;
use crate::number::{Column, approximate, ratio};
use crate::objective::{MinCost, Objective};
use crate::plan::{Depth, Plan};
use crate::problem::Problem;

/// The `len` vertices that are fewest edges from `centre`, with the edges among them.
pub fn window(model: &Model, centre: u32, len: usize) -> Subgraph {
    let (mut vertices, mut is_inside) = (vec![centre], flags(model.len(), &[centre]));
    let mut next = 0;
    while next < vertices.len() && vertices.len() < len {
        let heads = model.adjacency.of(vertices[next]).iter().map(|arc| arc.head);
        let new = heads.filter(|&v| !std::mem::replace(&mut is_inside[v], true));
        vertices.extend(new.take(len - vertices.len()));
        next += 1;
    }
    let arcs =
        vertices.iter().flat_map(|&v| model.adjacency.of(v).iter().filter(move |arc| arc.head > v));
    let edges = arcs.filter(|arc| is_inside[arc.head]).map(|arc| arc.edge).collect();
    Subgraph { vertices, edges }
}

pub fn union<'a>(model: &Model, trees: impl IntoIterator<Item = &'a Tree>) -> Subgraph {
    let mut vertices = Indexed::filled(false, model.len());
    let mut edges = Indexed::filled(false, model.ends.len());
    for tree in trees {
        tree.vertices.iter().for_each(|&v| vertices[v] = true);
        tree.edges.iter().for_each(|&edge| edges[edge] = true);
    }
    Subgraph { vertices: flagged(&vertices), edges: flagged(&edges) }
}

/// Searches for a better tree that differs from `tree` only within `part`, which must touch it.
pub fn improve_within(
    worker: &mut Worker,
    context: Context,
    tree: &Tree,
    part: &Subgraph,
) -> Result<Option<Tree>> {
    let Context { model, control, aim, multiplier } = context;
    control.spend(model.size() / 8 + 4 * tree.edges.len() + 40 * part.edges.len())?;
    // Each piece of the tree outside the part becomes one required vertex.
    let (is_free, mut pieces) = (flags(model.ends.len(), &part.edges), UnionFind::new(model.len()));
    let mut is_fixed = Indexed::filled(false, model.len());
    for [u, v] in tree.edges.iter().filter(|&&edge| !is_free[edge]).map(|&edge| model.ends[edge]) {
        pieces.union(u, v);
        (is_fixed[u], is_fixed[v]) = (true, true);
    }
    let (mut local, mut members) = (Indexed::filled(NONE, model.len()), Vec::new());
    for &v in &part.vertices {
        let piece = pieces.find(v);
        if local[piece] == NONE {
            local[piece] = members.len() as u32;
            members.push(v);
        }
        local[v] = local[piece];
    }
    let column = |values: &Indexed<i64>| {
        Column::from_integers(
            members.iter().map(|&v| if is_fixed[v] { 0 } else { values[v] }).collect(),
        )
    };
    let ends = part.edges.iter().map(|&edge| model.ends[edge].map(|v| local[v])).collect();
    let costs = Column::from_integers(part.edges.iter().map(|&edge| model.costs[edge]).collect())?;
    let mut fixed = Vec::from_iter(tree.vertices.iter().copied().filter(|&v| is_fixed[v]));
    let fixed_weight: i64 = fixed.iter().map(|&v| model.weights[v]).sum();
    let required = members.iter().filter(|&&v| is_fixed[v] || model.is_required[v]);
    let problem = Problem::new(&Graph::new(members.len(), ends, costs)?)
        .with_prizes(column(&model.prizes)?)?
        .with_weights(column(&model.weights)?)?
        .with_quota(ratio((aim - fixed_weight).max(0)))?
        .with_required(required.map(|&v| local[v]).collect())?;

    let (is_used, held) =
        (flags(model.ends.len(), &tree.edges), flags(model.len(), &tree.vertices));
    let known = Tree {
        vertices: (0..members.len() as u32).filter(|&v| held[members[v as usize]]).collect(),
        edges: (0..)
            .zip(&part.edges)
            .filter(|(_, edge)| is_used[**edge])
            .map(|(own, _)| own)
            .collect(),
    };
    // It may overrun the deadline a little, or what was spent on the part would be lost.
    let most = Work(WORK_PER_EDGE * part.edges.len() as u64);
    let work = most.min(control.until(worker.work_limit).max(most.times(LEAST_SHARE)));
    let plan = Plan {
        depth: Depth::Part(work),
        stop_rule: StopRule::Gap(PART_GAP),
        seed: worker.rng.u64(..),
        ..Plan::AUTO
    };
    let mut objective = MinCost::new(&problem, &plan, control);
    objective.replace(known);
    let (before, inner) = (objective.primal_bound(), objective.model());
    let multiplier = multiplier
        .times(approximate(&(&objective.units.weight / &objective.units.money)))
        .admissible(&inner);
    improve(&mut objective, inner, multiplier, &plan, control)?;
    let Some(found) = objective.incumbent().filter(|_| objective.primal_bound() < before) else {
        return Ok(None);
    };
    fixed.extend(found.vertices.iter().map(|&v| members[v as usize]).filter(|&v| !is_fixed[v]));
    context.best_on(&fixed)
}
