//! The tree problem as branch-and-bound sees it: bounded by dual ascent, and split on vertices.

use std::sync::Arc;

use super::frontier::Branching;
use super::linear::Linear;
use super::state::Search;
use crate::ascent::fixing::reduced_costs;
use crate::ascent::raise::Ascent;
use crate::ascent::subproblem::{Fixing, Subproblem};
use crate::control::Work;
use crate::effort::search::*;
use crate::error::Result;
use crate::graph::{Subgraph, Tree, flagged};
use crate::heuristics::draw;
use crate::indexed::Indexed;
use crate::model::{Digraph, Model, Money, Multiplier, arc_id};
use crate::number::Ratio;
use crate::objective::Score;
use crate::presolve::{Presolved, supports_extended_presolve};

#[derive(Clone)]
pub struct Branch {
    pub sub: Subproblem,
    /// The price that gave the best bound for it, or else for its parent.
    pub multiplier: Multiplier,
    pub linear: Linear,
    /// The model that `sub` speaks of, unless that is the root's.
    pub graph: Option<Arc<Digraph>>,
}

impl Branch {
    pub fn new(sub: Subproblem, multiplier: Multiplier) -> Self {
        Self { sub, multiplier, linear: Linear::Untried, graph: None }
    }
}

impl Branching for Search<'_> {
    type Branch = Branch;
    type Bound = Score;

    fn prunes(&self, bound: Score) -> bool {
        self.objective.prunes(bound)
    }

    fn bound(&mut self, branch: &mut Branch) -> Result<Option<Score>> {
        self.visit(branch.graph.as_ref());
        self.shrink_branch(branch)?;
        match branch.linear {
            Linear::Kept(_) => self.relax_branch(branch),
            Linear::Untried if self.does_linear_pay && branch.sub.root.is_some() => {
                self.relax_branch(branch)
            }
            _ => self.ascend_branch(branch),
        }
    }

    fn split(&mut self, Branch { sub, multiplier, linear, graph }: Branch) -> Result<Vec<Branch>> {
        let part = |sub| Branch { sub, multiplier, linear: linear.clone(), graph: graph.clone() };
        self.splits += 1;
        let is_due = self.splits < EAGER_BRANCHES || self.splits.is_multiple_of(BRANCHES_PER_TREE);
        if is_due && !matches!(linear, Linear::Kept(_)) {
            self.follow_duals(&sub, BRANCH_POLISH)?;
        }
        let (model, ascent) = (&self.graph, &mut self.worker.ascent);
        if let Some(halves) = exits_of_leaf(model, ascent, &sub) {
            let without = |arcs: Vec<u32>| {
                let mut sub = sub.clone();
                arcs.into_iter().for_each(|id| sub.remove_arc(id));
                part(sub)
            };
            return Ok(halves.map(without).into());
        }
        let chosen = match &linear {
            Linear::Kept(lp) => lp.borrow().most_fractional(model, &sub),
            Linear::Untried if self.does_linear_pay => {
                surest_vertex(model, self.tree.as_ref(), &sub)
            }
            _ => None,
        };
        let group = chosen
            .map(|v| vec![v])
            .or_else(|| stranded_cluster(model, ascent, &sub))
            .unwrap_or_else(|| busiest_vertex(model, ascent, &sub).into_iter().collect());
        if group.is_empty() {
            self.offer_spanning_tree(&sub)?;
            return Ok(Vec::new());
        }
        let (mut with, mut without) = (sub.clone(), sub);
        group.iter().for_each(|&v| without.fixings[v] = Fixing::Out);
        match group[..] {
            [v] => with.include(v),
            _ => with.groups.push(group),
        }
        Ok([without, with].map(part).into())
    }

    fn bytes(branch: &Branch) -> usize {
        branch.sub.bytes() + branch.graph.as_ref().map_or(0, |graph| MODEL_BYTES * graph.size())
    }
}

impl Search<'_> {
    /// Moves a branch that has lost much of its model to a smaller one, where every test is repeated.
    fn shrink_branch(&mut self, branch: &mut Branch) -> Result<()> {
        let Branch { sub, linear, .. } = &branch;
        // Under a price few vertices are required, so the tests find too little to pay for it.
        let can_move = !self.graph.needs_multiplier()
            && sub.groups.is_empty()
            && !matches!(linear, Linear::Kept(_));
        if let Some(root) = sub.root.filter(|_| can_move && supports_extended_presolve(&self.graph))
            && self.graph.size() >= FEWEST_TO_SHRINK_BRANCH
            && self.share_left(sub) <= BRANCH_SHRUNK
        {
            let (cutoff, control) = (self.objective.target().cutoff, self.worker.control);
            let own = Presolved::of_node(&self.graph, sub, root, control)?
                .extended_presolve(cutoff, control)?;
            (branch.sub, branch.graph) = (own.sub, Some(own.graph.into()));
            self.visit(branch.graph.as_ref());
        }
        Ok(())
    }

    /// As `Branching::bound`, by ascents at a few prices.
    pub fn ascend_branch(
        &mut self,
        Branch { sub, multiplier, .. }: &mut Branch,
    ) -> Result<Option<Score>> {
        let scale = multiplier.amount().max(self.least_multiplier()) * PRICE_STEP;
        let mut step = scale * draw(&mut self.worker.rng, -1.0..1.0);
        let (mut best, mut peak) = (Score::NONE, Money::MIN);
        let (mut tries, mut next) = (ASCENTS_PER_BRANCH, *multiplier);
        while tries > 0 {
            tries -= 1;
            self.prepare(sub)?;
            let bound = self.ascend(sub, next, Work::UNLIMITED)?;
            best = best.max(self.objective.score(bound));
            let Some(removed) = self.narrow(sub, bound, sub.root.is_some())? else {
                return Ok(None);
            };
            if bound.value > peak {
                (peak, *multiplier) = (bound.value, next);
            } else {
                step /= -2.0;
            }
            next = Multiplier::from_net(multiplier.net() + step).admissible(&self.graph);
            let arcs = self.worker.ascent.num_arcs();
            if tries == 0 && removed as f64 > WORTHWHILE_SHRINKAGE * arcs as f64 {
                (tries, next) = (1, *multiplier);
            }
        }
        Ok(Some(best))
    }

    /// With every vertex decided, the best tree is a spanning tree on the caller's own costs.
    fn offer_spanning_tree(&mut self, sub: &Subproblem) -> Result<()> {
        let (model, control, problem) =
            (&self.graph, self.worker.control, self.objective.problem());
        control.spend(problem.graph.num_vertices() + 8 * model.size())?;
        let (vertices, edges) = sub.remains(model);
        let (vertices, edges) = (flagged(&vertices), flagged(&edges));
        let mut exact =
            vec![Ratio::default(); if model.path_error > 0 { model.ends.len() } else { 0 }];
        for &edge in edges.iter().filter(|_| model.path_error > 0) {
            let path = model.lift(&Subgraph { vertices: Vec::new(), edges: vec![edge] });
            exact[edge as usize] = problem.cost(&path) + problem.penalty(&path);
        }
        let cost = |edge: u32| (exact.get(edge as usize), model.costs[edge]);
        let edges = model.span(edges, cost, control)?;
        if edges.len() + 1 == vertices.len() {
            self.objective.offer(model.lift(&Tree { vertices, edges }));
        }
        Ok(())
    }
}

/// If the root is a leaf, and the relaxation leaves it by several arcs: all its arcs, in two halves
/// that part those. A tree does without one half or the other.
fn exits_of_leaf(model: &Model, ascent: &Ascent, sub: &Subproblem) -> Option<[Vec<u32>; 2]> {
    let root = sub.root.filter(|&root| model.is_leaf(root))?;
    let reduced = reduced_costs(model, ascent);
    let exits = model.adjacency.of(root).iter().map(|arc| arc_id(root, arc));
    let mut exits: Vec<u32> = exits.filter(|&id| sub.has_arc(id)).collect();
    exits.sort_by_key(|&id| reduced[id]);
    let half = |first: usize| exits.iter().copied().skip(first).step_by(2).collect();
    (reduced[*exits.get(1)?] == 0).then(|| [half(0), half(1)])
}

/// The pool that paid most without getting connected. The relaxation takes a share of such a
/// cluster for a share of the way there, and forbidding one vertex of it would change little. So
/// the branches are: a tree touches the cluster, or it does not.
fn stranded_cluster(model: &Model, ascent: &mut Ascent, sub: &Subproblem) -> Option<Vec<u32>> {
    let open = (0..model.len() as u32)
        .filter(|&v| sub.fixings[v] == Fixing::Free && model.is_potential_terminal(v));
    let mut stranded: Vec<(u32, u32)> =
        open.filter_map(|v| Some((ascent.stranded_with(v)?, v))).collect();
    stranded.sort_unstable();
    let pools = stranded.chunk_by(|a, b| a.0 == b.0).filter(|pool| pool.len() > 1);
    let is_implied = |cluster: &[u32]| {
        let lies_within = |group: &Vec<u32>| {
            group.iter().all(|&v| !sub.has_vertex(v) || cluster.binary_search(&v).is_ok())
        };
        sub.groups.iter().any(lies_within)
    };
    pools
        .map(|pool| pool.iter().map(|&(_, v)| v).collect::<Vec<u32>>())
        .filter(|cluster| !is_implied(cluster))
        .max_by_key(|cluster| cluster.iter().map(|&v| i128::from(ascent.load[v])).sum::<i128>())
}

/// The vertex of the best tree whose prize most exceeds its cheapest arc. The branch with it has a
/// root, which the linear relaxation needs, and that without it is soon ruled out.
fn surest_vertex(model: &Model, tree: Option<&Tree>, sub: &Subproblem) -> Option<u32> {
    let cheapest =
        |v: u32| model.adjacency.of(v).first().map_or(0, |arc| arc.cost - model.entry(arc.head));
    let open = tree?
        .vertices
        .iter()
        .copied()
        .filter(|&v| sub.fixings[v] == Fixing::Free && model.is_potential_terminal(v));
    open.max_by_key(|&v| model.profit(v) - cheapest(v))
}

/// The open vertex with the most saturated arcs.
fn busiest_vertex(model: &Model, ascent: &Ascent, sub: &Subproblem) -> Option<u32> {
    let n = model.len() as u32;
    let mut saturated = Indexed::filled(0, n as usize);
    for v in (0..n).filter(|&v| sub.has_vertex(v)) {
        for arc in ascent.arcs_into(v).iter().filter(|arc| arc.reduced == 0) {
            saturated[arc.tail] += 1;
            saturated[v] += 1;
        }
    }
    let open = (0..n).filter(|&v| sub.fixings[v] == Fixing::Free);
    open.max_by_key(|&v| (saturated[v], ascent.load[v]))
}
