//! What the three algorithms share: balls around a root, and growth in which the root stands still.

use crate::control::Control;
use crate::error::Result;
use crate::graph::{Adjacency, Paths, Subgraph, Tree, flagged, flags, spanning_forest};
use crate::moats::growth::Growth;
use crate::model::{Model, Money};
use crate::number::{Ratio, ratio};
use crate::objective::{MinCost, Objective};
use crate::problem::Problem;
use crate::problem::trim::trim;

/// One run of a paper's algorithm, which guesses a root and a number. Numbers are in the model's units.
pub struct Guesses<'a> {
    pub problem: &'a Problem,
    pub control: &'a Control<'a>,
    /// Without the edges that are too dear for an optimal tree.
    pub model: Model,
    pub roots: Vec<u32>,
    /// The cost of a known tree, or else of all edges.
    pub upper: Money,
    /// A bound on the optimum, in the caller's numbers and in the model's. Guessing stops once it
    /// shows the factor; without one, every guess is tried.
    pub lower: Option<(Ratio, Money)>,
    pub paths: Paths,
    pub growth: Growth<i64>,
    /// Once every guess has been tried, the bound that their own duals prove.
    pub least: Money,
}

/// The vertices near a root, nearest first, as a model of their own whose root is vertex 0.
pub struct Ball {
    pub model: Model,
    pub vertices: Vec<u32>,
    pub edges: Vec<u32>,
}

impl<'a> Guesses<'a> {
    pub fn new(objective: &MinCost<'a>, model: &Model, stops_early: bool) -> Self {
        let vertices: Vec<u32> = (0..model.len() as u32).collect();
        // Beside an optimum of zero no rounding is fine enough, so the caller's costs decide.
        let is_usable = |&e: &u32| match objective.value {
            0 => objective.problem.graph.costs().is_zero_at(e),
            value => model.costs[e] <= value,
        };
        let edges = (0..model.ends.len() as u32).filter(is_usable).collect();
        let mut roots = model.required.clone();
        if roots.is_empty() {
            let known =
                flags(model.len(), objective.incumbent().map_or(&[], |tree| &tree.vertices));
            roots.extend(vertices.iter().filter(|&&v| model.weights[v].is_positive()));
            roots.sort_by_key(|&v| !known[v]);
        }
        Self {
            problem: objective.problem,
            control: objective.control,
            model: model.restricted(Subgraph { vertices, edges }),
            roots,
            lower: stops_early.then(|| {
                (objective.dual_bound(), objective.units.rounded_down(objective.bounds.dual()))
            }),
            upper: objective.value.min(model.adjacency.horizon),
            paths: Paths::new(model.len()),
            growth: Growth::default(),
            least: Money::MAX,
        }
    }

    /// Finds the shortest paths from `root`, and returns all that an optimal tree could reach.
    pub fn survey(&mut self, root: u32) -> Result<Vec<u32>> {
        self.control.step("root");
        self.paths.ball(&self.model.adjacency, [root], self.upper, |arc| arc.cost, self.control)
    }

    /// The part of the last survey within `radius`, if it holds the quota.
    pub fn ball(&self, surveyed: &[u32], radius: i64) -> Result<Option<Ball>> {
        self.control.spend(4 * self.model.size())?;
        let vertices =
            surveyed[..surveyed.partition_point(|&v| self.paths.distance(v) <= radius)].to_vec();
        let inside = flags(self.model.len(), &vertices);
        let is_inner = |&e: &u32| self.model.ends[e].iter().all(|&v| inside[v]);
        let edges: Vec<u32> = (0..self.model.ends.len() as u32).filter(is_inner).collect();
        let model =
            self.model.restricted(Subgraph { vertices: vertices.clone(), edges: edges.clone() });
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
        let tree = trim(self.problem, ball.model.lift(tree));
        let cost = self.problem.cost(&tree);
        if best.as_ref().is_none_or(|old| cost < self.problem.cost(old)) {
            *best = Some(tree);
        }
        let is_proven = self.lower.as_ref().is_some_and(|(lower, _)| cost <= lower * ratio(factor));
        if is_proven {
            self.control.step("early_stop");
        }
        is_proven
    }

    /// What the last growth proves of the feasible trees in a ball, if no unit of weight had more
    /// than `multiplier` to spend. Such a tree crosses each moat that lacks the root, or leaves out all
    /// who paid for it; and it leaves out at most the weight beyond the quota.
    pub fn dual_bound(&self, ball: &Ball, multiplier: Money) -> Money {
        let moats = self.growth.moats();
        let duals = moats.duals();
        let around_root: Money = moats.sets.ancestors(0).map(|set| duals[set as usize]).sum();
        let forgone = multiplier.saturating_mul((ball.model.total_weight - ball.model.quota).0);
        (duals.iter().sum::<Money>() - around_root).saturating_sub(forgone).max(0)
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
pub fn union(model: &Model, edges: Vec<u32>, control: &Control) -> Result<Tree> {
    let cost = |edge: u32| model.costs[edge];
    let edges = spanning_forest(model.len(), &model.ends, edges, cost, control)?;
    let mut inside = flags(model.len(), &[0]);
    edges.iter().flat_map(|&e| model.ends[e]).for_each(|v| inside[v] = true);
    Ok(Tree { vertices: flagged(&inside), edges })
}
