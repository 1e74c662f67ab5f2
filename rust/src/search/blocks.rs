//! Decomposition at cut vertices. Without a quota or a size limit, what a tree does beyond a cut
//! vertex depends only on whether it gets there. So that part is solved apart, and its best tree is
//! contracted into the cut vertex. Branching on two such parts together would multiply their work.

use super::improve;
use crate::ascent::subproblem::{Fixing, Subproblem};
use crate::control::{Control, WorkLimit};
use crate::error::Result;
use crate::graph::{Appendage, Graph, NONE, Tree, appendages, flags, select};
use crate::indexed::Indexed;
use crate::model::{Digraph, Model, Multiplier};
use crate::number::Column;
use crate::objective::{MinCost, Objective};
use crate::plan::{Depth, Plan};
use crate::presolve::{Presolved, basic_presolve, contract, supports_extended_presolve};
use crate::problem::Problem;

/// About what it takes to state a problem in exact numbers, however small.
const SETUP_WORK: usize = 3000;

/// A part is solved on the model's numbers, so those must not be rounded.
pub fn can_split(model: &Model) -> bool {
    supports_extended_presolve(model) && !model.needs_multiplier() && model.path_error == 0
}

/// Settles the parts that can be proven before the deadline, smallest first, if there are any.
pub fn settle(
    graph: &Digraph,
    sub: &Subproblem,
    tree: Option<&Tree>,
    work_limit: WorkLimit,
    control: &Control,
) -> Result<Option<Presolved>> {
    let (Some(root), mut sub, mut tree) = (sub.root, sub.clone(), tree.cloned()) else {
        return Ok(None);
    };
    control.spend(6 * graph.size())?;
    // Halving keeps the searches within searches shallow.
    let mut parts = appendages(&graph.adjacency, root, graph.len() / 2);
    parts.sort_by_key(|part| part.members.len());
    let (mut local, mut is_settled) = (Indexed::filled(NONE, graph.len()), flags(graph.len(), &[]));
    let held = flags(graph.len(), tree.as_ref().map_or(&[], |tree| &tree.vertices));
    let mut forest = Vec::new();
    for part in parts.iter().take_while(|_| !control.is_past(work_limit)) {
        // A contraction keeps only the constraints that the model itself has.
        let is_fixed = |v: u32| sub.fixings[v] == Fixing::In && !graph.is_required[v];
        // And it would lose a known tree that lies wholly inside.
        if part.members.iter().any(|&v| is_fixed(v) || (held[v] && !held[part.gate])) {
            continue;
        }
        let Some(best) = solve(graph, part, &mut local, work_limit, control)? else { continue };
        for &v in &part.members {
            is_settled[v] = true;
            if best.vertices.binary_search(&v).is_err() {
                sub.fixings[v] = Fixing::Out;
            }
        }
        forest.extend(&best.edges);
    }
    if !is_settled.contains(&true) {
        return Ok(None);
    }
    if let Some(tree) = &mut tree {
        tree.vertices.retain(|&v| !is_settled[v]);
        tree.edges.retain(|&edge| graph.ends[edge].iter().all(|&v| !is_settled[v]));
    }
    let Presolved { graph, sub, tree } = contract(graph, &sub, tree, &forest, false, control)?;
    basic_presolve(&graph, &sub, tree.as_ref(), control).map(Some)
}

/// The best tree that holds the gate, with its vertices sorted, if it is proven in time.
fn solve(
    model: &Model,
    Appendage { gate, members }: &Appendage,
    local: &mut Indexed<u32>,
    work_limit: WorkLimit,
    control: &Control,
) -> Result<Option<Tree>> {
    let vertices = [&[*gate][..], members].concat();
    (0..).zip(&vertices).for_each(|(index, &v)| local[v] = index);
    let arcs = members.iter().flat_map(|&v| model.adjacency.of(v).iter().map(move |arc| (v, arc)));
    let edges = Vec::from_iter(
        arcs.filter(|(v, arc)| local[arc.head] < local[*v]).map(|(_, arc)| arc.edge),
    );
    control.spend(SETUP_WORK + 40 * edges.len())?;
    let ends = edges.iter().map(|&edge| model.ends[edge].map(|v| local[v])).collect();
    let graph =
        Graph::new(vertices.len(), ends, Column::from_integers(select(&model.costs, &edges))?)?;
    let required = vertices.iter().filter(|&&v| v == *gate || model.is_required[v]);
    let problem = Problem::new(&graph)
        .with_prizes(Column::from_integers(select(&model.prizes, &vertices))?)?
        .with_required(required.map(|&v| local[v]).collect())?;
    let plan = Plan { depth: Depth::Part(control.until(work_limit)), ..Plan::AUTO };
    let mut objective = MinCost::new(&problem, &plan, control);
    control.nested(|| {
        let inner = objective.model();
        improve(&mut objective, inner, Multiplier::ZERO, &plan, control)
    })?;
    let best = objective.incumbent().filter(|_| objective.is_closed());
    Ok(best.map(|best| {
        let mut best = best.renamed(&vertices, &edges);
        best.vertices.sort_unstable();
        best
    }))
}
