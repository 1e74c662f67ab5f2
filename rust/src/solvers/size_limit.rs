//! Prize-collecting trees under a size limit. The bound is valid, and no factor is claimed.

use super::run;
use crate::error::{Error, Result, ensure};
use crate::graph::{Tree, flags};
use crate::heuristics::greedy::{Allowance, greedy};
use crate::heuristics::subtree::best_subtree;
use crate::judge::cheapest::Incumbent;
use crate::methods::fast;
use crate::model::Model;
use crate::number::{Column, ratio};
use crate::problem::{Method, Options, Problem};
use crate::search;

pub fn solve(incumbent: &mut Incumbent, limit: usize) -> Result<()> {
    let (problem, method) = (incumbent.problem, incumbent.options.method);
    ensure!(
        matches!(method, Method::Auto | Method::Fast | Method::Exact),
        "a size limit goes with the methods 'auto', 'fast' and 'exact' only"
    );
    if problem.quota > ratio(limit) || problem.required.len() > limit {
        return Err(Error::SizeLimit { proven: true });
    }
    let (control, mut price) = (incumbent.control, 0.0);
    let mut model = incumbent.model();
    loop {
        let found = control.optional(|| fast::search(incumbent, &mut model))?;
        if found.is_none() || incumbent.tree().is_none() {
            start_greedily(incumbent, &model, limit)?;
        }
        price = found.unwrap_or(price);
        if !incumbent.model_is_coarse() {
            break;
        }
        model = incumbent.model();
    }
    let mut prizes = model.prizes.clone();
    prizes.sort_unstable();
    let forgone = &prizes[..prizes.len().saturating_sub(limit)];
    incumbent.raise_units(forgone.iter().sum(), |_| None);

    if method == Method::Fast || control.expired() {
        return Ok(());
    }

    // A tree that is about as large as it may be calls for a toll on edges.
    let size = incumbent.tree().map_or(0, |tree| tree.vertices.len());
    let unlimited = Problem { max_vertices: None, ..problem.clone() };
    let quick = Options { method: Method::Fast, ..Options::default() };
    let free = control.optional(|| control.nested(|| run(&unlimited, &quick, control)))?;
    if free.is_some_and(|free| free.vertices.len() > limit) {
        price = -((model.total_prize - incumbent.value).max(1) as f64) / (2 * size) as f64;
    }
    let work = (method == Method::Auto).then(|| search::allowance(&model));
    search::improve(incumbent, model, price, work)
}

/// For when growth finds no tree that fits, or has no time to.
fn start_greedily(incumbent: &mut Incumbent, model: &Model, limit: usize) -> Result<()> {
    let start = match incumbent.tree() {
        Some(tree) => tree.clone(),
        None => fewest_vertices(incumbent, limit)?,
    };
    let left = Allowance { cost: model.total_prize, vertices: limit - start.vertices.len() };
    let tree = padded(model, greedy(model, start, &model.prizes, left, 0, incumbent.control)?);
    incumbent.offer(best_subtree(model, &tree, 0.0, incumbent.control)?.unwrap_or(tree));
    Ok(())
}

/// A tree through the required vertices that fits: a Steiner tree for unit costs.
fn fewest_vertices(incumbent: &Incumbent, limit: usize) -> Result<Tree> {
    let (problem, control) = (incumbent.problem, incumbent.control);
    if problem.required.is_empty() {
        let (feasible, component) =
            (problem.feasible_components()?, &problem.graph.components().of);
        let open =
            (0..component.len() as u32).filter(|&v| feasible[component[v as usize] as usize]);
        return Ok(Tree::single(open.max_by(|&a, &b| problem.prizes.compare(a, b)).unwrap_or(0)));
    }
    if let [root] = problem.required[..] {
        return Ok(Tree::single(root));
    }
    let hops = problem.graph.with_costs(Column::constant(1, problem.graph.ends().len()))?;
    let steiner = Problem::new(&hops).with_required(problem.required.clone())?;
    let options = Options { certificate: false, gap: 0.0, ..incumbent.options.clone() };
    let most_edges = ratio(limit - 1);
    let found = control.nested(|| super::decide(&steiner, &most_edges, &options, 1, control))?;
    if found.cost <= most_edges {
        Ok(Tree { vertices: found.vertices, edges: found.edges })
    } else {
        Err(Error::SizeLimit { proven: found.lower_bound > most_edges })
    }
}

/// Adds neighbours until the tree has as many vertices as the quota asks for.
fn padded(model: &Model, mut tree: Tree) -> Tree {
    let mut inside = flags(model.len(), &tree.vertices);
    let mut next = 0;
    while let Some(&v) = tree.vertices.get(next) {
        for arc in model.adjacency.of(v) {
            if (tree.vertices.len() as i64) < model.quota
                && !std::mem::replace(&mut inside[arc.head as usize], true)
            {
                tree.vertices.push(arc.head);
                tree.edges.push(arc.edge);
            }
        }
        next += 1;
    }
    tree
}
