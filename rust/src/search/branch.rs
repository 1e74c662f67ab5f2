//! Branch-and-bound on dual ascent, best bound first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::worker::Workshop;
use crate::ascent::subproblem::{Fate, Subproblem};
use crate::error::Result;
use crate::graph::{Tree, UnionFind};

/// Past this much memory in open branches, the search goes depth first and opens few more.
const MOST_BYTES: usize = 1 << 29;

/// A branch tries this many prices, within this share of its parent's best.
const ASCENTS_PER_BRANCH: usize = 3;
const PRICE_STEP: f64 = 0.3;

struct Branch {
    sub: Subproblem,
    bound: i64,
    price: f64,
}

impl Ord for Branch {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.cmp(&self.bound)
    }
}
impl PartialOrd for Branch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
impl PartialEq for Branch {
    fn eq(&self, other: &Self) -> bool {
        self.bound == other.bound
    }
}
impl Eq for Branch {}

/// The open branches. Every tree that beats the incumbent's cutoff lies in one of them.
pub struct Frontier {
    open: BinaryHeap<Branch>,
    dive: Vec<Branch>,
    visited: u64,
}

impl Frontier {
    pub fn new(sub: Subproblem, bound: i64, price: f64) -> Self {
        Self { open: [Branch { sub, bound, price }].into(), dive: Vec::new(), visited: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty() && self.dive.is_empty()
    }

    /// Visits branches until the work count reaches `until`, and raises the incumbent's bound.
    pub fn explore(&mut self, shop: &mut Workshop, until: u64) -> Result<()> {
        while !shop.incumbent.control.is_past(until) && !shop.incumbent.model_is_coarse() {
            let Some(mut branch) = self.dive.pop().or_else(|| self.open.pop()) else { break };
            if branch.bound < shop.cutoff() && tighten(shop, &mut branch)? {
                self.visited += 1;
                let is_full = self.open.len() * branch.sub.bytes() > MOST_BYTES;
                for child in self.split(shop, branch)? {
                    if is_full { self.dive.push(child) } else { self.open.push(child) }
                }
            }
        }
        let least = self.dive.iter().chain(self.open.peek()).map(|branch| branch.bound).min();
        shop.incumbent.raise_by_search(least);
        Ok(())
    }

    fn split(&mut self, shop: &mut Workshop, branch: Branch) -> Result<Vec<Branch>> {
        let Branch { sub, bound, price } = branch;
        if self.visited < 20 || self.visited.is_multiple_of(4) {
            shop.follow_duals(&sub, 0.004)?;
        }
        let group = stranded_cluster(shop, &sub)
            .unwrap_or_else(|| busiest_vertex(shop, &sub).into_iter().collect());
        if group.is_empty() {
            offer_spanning_tree(shop, &sub)?;
            return Ok(Vec::new());
        }
        let (mut with, mut without) = (sub.clone(), sub);
        group.iter().for_each(|&v| without.fates[v as usize] = Fate::Out);
        match group[..] {
            [v] => with.include(v),
            _ => with.groups.push(group),
        }
        Ok([without, with].map(|sub| Branch { sub, bound, price }).into())
    }
}

/// Raises the bound of a branch and reduces it. Says whether a better tree may lie in it.
fn tighten(shop: &mut Workshop, branch: &mut Branch) -> Result<bool> {
    let Branch { sub, bound, price } = branch;
    let scale = price.abs().max(shop.least_price()) * PRICE_STEP;
    let (mut best, mut step) = (i64::MIN, scale * (2.0 * shop.rng.f64() - 1.0));
    let mut tries = ASCENTS_PER_BRANCH;
    let mut next = *price;
    while tries > 0 {
        tries -= 1;
        shop.ascent.prepare(&shop.model, sub, shop.incumbent.control)?;
        let value = shop.ascend(sub, next, u64::MAX)?;
        *bound = value.max(*bound);
        let Some(removed) = shop.reduce(sub, sub.root.is_some())? else { return Ok(false) };
        if value > best {
            (best, *price) = (value, next);
        } else {
            step /= -2.0;
        }
        next = shop.admissible(*price + step);
        if tries == 0 && removed * 10 > shop.ascent.num_arcs() {
            (tries, next) = (1, *price);
        }
    }
    Ok(true)
}

/// The pool that paid most without getting connected. The relaxation takes a share of such a
/// cluster for a share of the way there, and forbidding one vertex of it would change little. So
/// the branches are: a tree touches the cluster, or it does not.
fn stranded_cluster(shop: &mut Workshop, sub: &Subproblem) -> Option<Vec<u32>> {
    let Workshop { model, ascent, .. } = shop;
    let open = (0..model.len() as u32)
        .filter(|&v| sub.fates[v as usize] == Fate::Open && model.is_valuable(v));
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
        .max_by_key(|cluster| {
            cluster.iter().map(|&v| i128::from(ascent.load[v as usize])).sum::<i128>()
        })
}

/// The open vertex with the most saturated arcs.
fn busiest_vertex(shop: &Workshop, sub: &Subproblem) -> Option<u32> {
    let n = shop.model.len() as u32;
    let mut saturated = vec![0; n as usize];
    for v in (0..n).filter(|&v| sub.has_vertex(v)) {
        for arc in shop.ascent.arcs_into(v).iter().filter(|arc| arc.reduced == 0) {
            saturated[arc.tail as usize] += 1;
            saturated[v as usize] += 1;
        }
    }
    let open = (0..n).filter(|&v| sub.fates[v as usize] == Fate::Open);
    open.max_by_key(|&v| (saturated[v as usize], shop.ascent.load[v as usize]))
}

/// With every vertex decided, the best tree is a spanning tree on the caller's own costs.
fn offer_spanning_tree(shop: &mut Workshop, sub: &Subproblem) -> Result<()> {
    let (model, problem) = (&shop.model, shop.incumbent.problem);
    shop.incumbent.control.spend(problem.graph.num_vertices() + 8 * model.size())?;
    let Tree { vertices, mut edges } = model.in_problem(&sub.remains(model, &Tree::default()));
    edges.sort_by(|&a, &b| problem.graph.costs().compare(a, b));
    let mut parts = UnionFind::new(problem.graph.num_vertices());
    edges.retain(|&edge| {
        let [u, v] = problem.graph.ends()[edge as usize];
        parts.union(u, v)
    });
    let tree = Tree { vertices, edges };
    let fits = problem.max_vertices.is_none_or(|limit| tree.vertices.len() <= limit);
    if tree.edges.len() + 1 == tree.vertices.len() && fits && problem.weight(&tree) >= problem.quota
    {
        shop.incumbent.offer(tree);
    }
    Ok(())
}
