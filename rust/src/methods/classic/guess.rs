//! What the three algorithms share: balls around a root, and growth in which the root stands still.

use crate::control::Control;
use crate::error::Result;
use crate::graph::{Adjacency, Paths, Tree, UnionFind, flagged, flags};
use crate::judge::cheapest::Incumbent;
use crate::moats::growth::Growth;
use crate::model::Model;
use crate::problem::Problem;
use crate::problem::trim::trim;

/// The branches of the papers' case analyses, so that tests can show that they reach each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Case {
    ExactSize,
    LargerTree,
    MergedTrees,
    FirstTreeSuffices,
    SecondTreeSuffices,
    Boosted,
    ThirdTree,
    CutDown(u8),
    GuessTooLow,
}

/// One run of a paper's algorithm. Numbers are in the model's units.
pub struct Guesses<'a> {
    pub problem: &'a Problem,
    pub control: &'a Control<'a>,
    /// Without the edges that are too dear for an optimal tree.
    pub model: Model,
    pub roots: Vec<u32>,
    /// The optimum lies between these. With early stops off, the lower one is negative.
    pub lower: i64,
    pub upper: i64,
    pub paths: Paths,
    pub growth: Growth<i64>,
    pub cases: std::collections::BTreeSet<Case>,
}

/// The vertices near a root, nearest first, as a model of their own whose root is vertex 0.
pub struct Ball {
    pub model: Model,
    pub vertices: Vec<u32>,
    pub edges: Vec<u32>,
}

impl<'a> Guesses<'a> {
    pub fn new(incumbent: &Incumbent<'a>, model: &Model, stops_early: bool) -> Self {
        let vertices: Vec<u32> = (0..model.len() as u32).collect();
        // Beside an optimum of zero no rounding is fine enough, so the caller's costs decide.
        let is_usable = |&e: &u32| match incumbent.value {
            0 => incumbent.problem.graph.costs().is_zero_at(e),
            value => model.costs[e as usize] <= value,
        };
        let edges = (0..model.ends.len() as u32).filter(is_usable);
        let mut roots = model.required.clone();
        if roots.is_empty() {
            let known = flags(model.len(), incumbent.tree().map_or(&[], |tree| &tree.vertices));
            roots.extend(vertices.iter().filter(|&&v| model.weights[v as usize] > 0));
            roots.sort_by_key(|&v| !known[v as usize]);
        }
        Self {
            problem: incumbent.problem,
            control: incumbent.control,
            model: model.restricted(&vertices, &edges.collect::<Vec<_>>()),
            roots,
            lower: if stops_early { incumbent.bound_in_units() } else { -1 },
            upper: incumbent.value,
            paths: Paths::new(model.len()),
            growth: Growth::default(),
            cases: Default::default(),
        }
    }

    /// Finds the shortest paths from `root`, and returns all that an optimal tree could reach.
    pub fn survey(&mut self, root: u32) -> Result<Vec<u32>> {
        self.paths.ball(&self.model.adjacency, [root], self.upper, |arc| arc.cost, self.control)
    }

    /// The part of the last survey within `radius`, if it holds the quota.
    pub fn ball(&self, surveyed: &[u32], radius: i64) -> Result<Option<Ball>> {
        self.control.spend(4 * self.model.size())?;
        let vertices =
            surveyed[..surveyed.partition_point(|&v| self.paths.distance(v) <= radius)].to_vec();
        let inside = flags(self.model.len(), &vertices);
        let is_inner = |&e: &u32| self.model.ends[e as usize].iter().all(|&v| inside[v as usize]);
        let edges: Vec<u32> = (0..self.model.ends.len() as u32).filter(is_inner).collect();
        let model = self.model.restricted(&vertices, &edges);
        Ok((model.total_weight >= model.quota).then_some(Ball { model, vertices, edges }))
    }

    /// The shortest path from the root to a vertex of a ball, in the ball's edges.
    pub fn path_to(&self, ball: &Ball, v: u32) -> Vec<u32> {
        let path = self.paths.path(&self.model.ends, ball.vertices[v as usize]);
        path.map(|edge| ball.edges.partition_point(|&e| e < edge) as u32).collect()
    }

    /// Keeps a tree of a ball in `best` if it is cheaper, once trimmed. Says whether `best` is
    /// now proven to be within `factor`.
    pub fn keep(&self, best: &mut Option<Tree>, ball: &Ball, tree: &Tree, factor: u32) -> bool {
        let tree = trim(self.problem, ball.model.in_problem(tree));
        if best.as_ref().is_none_or(|old| self.problem.cost(&tree) < self.problem.cost(old)) {
            *best = Some(tree.clone());
        }
        let (_, own_edges) = self.model.origin.as_ref().expect("the model is a restricted one");
        let cost = |edge: &u32| self.model.costs[own_edges.partition_point(|e| e < edge)];
        i128::from(tree.edges.iter().map(cost).sum::<i64>())
            <= i128::from(self.lower) * i128::from(factor)
    }

    /// The prize-collecting tree of Goemans and Williamson around vertex 0.
    pub fn collect(
        &mut self,
        adjacency: &mut Adjacency<i64>,
        mut budgets: Vec<i64>,
    ) -> Result<Tree> {
        let moats = self.growth.grow_around(adjacency, &mut budgets, 0, self.control)?;
        Ok(crate::moats::prune::prune(&moats.sets, &[0]).kernel(0))
    }
}

/// The cheapest tree among `edges`, which must be connected and touch vertex 0, if there are any.
pub fn union(model: &Model, mut edges: Vec<u32>) -> Tree {
    edges.sort_unstable_by_key(|&e| (model.costs[e as usize], e));
    let (mut parts, mut inside) = (UnionFind::new(model.len()), flags(model.len(), &[0]));
    edges.retain(|&edge| {
        let [u, v] = model.ends[edge as usize];
        (inside[u as usize], inside[v as usize]) = (true, true);
        parts.union(u, v)
    });
    Tree { vertices: flagged(&inside), edges }
}
