//! The heuristics that lead out of a local optimum, and the models that each suits.

use super::neighbourhood::{ball, improve_within};
use super::recombination::union_with_partners;
use crate::coverage;
use crate::error::Result;
use crate::graph::{Subgraph, Tree};
use crate::heuristics::anneal::anneal;
use crate::indexed::Indexed;
use crate::model::{Bound, Model};
use crate::search::incumbent::Snapshot;
use crate::search::subsolve::Subsolver;
use crate::search::worker::Worker;

#[derive(Debug, Clone, Copy)]
pub struct Params {
    /// A tree has short paths if this fraction of its vertices are potential terminals. Annealing needs
    /// that, since it takes in two vertices at a time.
    pub short_paths: f64,
    /// In a model of a greater size, annealing cannot visit each vertex often enough, and
    /// recombination runs as well.
    pub max_annealing_size: usize,
    /// The vertices of a large neighbourhood. The search mostly closes so many at its root.
    pub neighbourhood: usize,
    /// Large neighbourhoods need a model that holds this many of them.
    pub min_neighbourhoods: usize,
    /// A huge model is cut into no more neighbourhoods, since each costs a pass over the tree.
    pub max_neighbourhoods: usize,
    /// A sparse model has at most so many edges for each vertex. In a denser one, a neighbourhood is
    /// nearly all border.
    pub sparse: usize,
}

impl Params {
    pub const DEFAULT: Self = Self {
        short_paths: 0.3,
        max_annealing_size: 100_000,
        neighbourhood: 500,
        min_neighbourhoods: 4,
        max_neighbourhoods: 64,
        sparse: 4,
    };
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Heuristic {
    /// Simulated annealing on the set of vertices.
    Annealing,
    /// A sub-solve on one ball of the model after another.
    LargeNeighbourhoods,
    /// A sub-solve on the union of the best tree with the trees that a few ascents suggest.
    Recombination,
    /// Iterated local search: one region of the tree is grown again under random lengths.
    Perturbation,
}

/// What a heuristic starts from.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub snapshot: &'a Snapshot,
    /// `None` within a sub-solve.
    pub subsolver: Option<Subsolver<'a>>,
    pub params: &'a Params,
}

pub struct Found {
    /// It is no worse than the tree that the heuristic started from.
    pub tree: Tree,
    /// A bound on the whole model, if the heuristic came by one.
    pub bound: Option<Bound>,
}

impl Heuristic {
    pub const ALL: [Self; 4] =
        [Self::Annealing, Self::LargeNeighbourhoods, Self::Recombination, Self::Perturbation];

    /// Whether the heuristic is valid for the model, and likely to improve this tree of it.
    pub fn suits(self, tree: &Tree, Input { snapshot, subsolver, params }: Input) -> bool {
        let model = &snapshot.model;
        let can_subsolve = subsolver.is_some() && model.max_vertices.is_none();
        let terminals = tree.vertices.iter().filter(|&&v| model.is_potential_terminal(v)).count();
        let has_short_paths = terminals as f64 >= params.short_paths * tree.vertices.len() as f64;
        let has_neighbourhoods = can_subsolve
            && model.len() >= params.min_neighbourhoods * params.neighbourhood
            && model.ends.len() <= params.sparse * model.len();
        match self {
            Self::Annealing => {
                !model.has_arc_costs()
                    && !model.needs_multiplier()
                    && has_short_paths
                    && !has_neighbourhoods
            }
            Self::LargeNeighbourhoods => has_neighbourhoods,
            Self::Recombination => {
                can_subsolve
                    && (has_neighbourhoods
                        || !has_short_paths
                        || model.size() > params.max_annealing_size)
            }
            Self::Perturbation => true,
        }
    }

    /// Goes on from a feasible tree that it suits, until the worker's limit.
    pub fn run(self, mut tree: Tree, input: Input, worker: &mut Worker) -> Result<Found> {
        let Input { snapshot, subsolver, params } = input;
        let (model, context) = (&snapshot.model, snapshot.context(worker.control));
        let subsolver =
            || subsolver.expect("a heuristic that needs sub-solves is never chosen inside one");
        let mut is_covered = Indexed::filled(false, model.len());
        let mut bound = None;
        while !worker.is_spent() {
            let found = match self {
                Self::Annealing => {
                    coverage::hit("annealing");
                    let work = worker.work_left();
                    context.best_on(&anneal(context, &tree, &mut worker.rng, work)?.vertices)?
                }
                Self::LargeNeighbourhoods => {
                    coverage::hit("large neighbourhood");
                    let free = next_ball(model, &tree, &mut is_covered, params, worker);
                    improve_within(&tree, &free, snapshot, subsolver(), worker)?
                }
                Self::Recombination => {
                    coverage::hit("recombination");
                    let (free, new) = union_with_partners(&tree, snapshot, worker)?;
                    bound = bound.into_iter().chain(new).max_by_key(|bound: &Bound| bound.value);
                    improve_within(&tree, &free, snapshot, subsolver(), worker)?
                }
                Self::Perturbation => {
                    coverage::hit("perturbation");
                    worker.local_search(context).perturb(&tree)?
                }
            };
            if let Some(found) =
                found.filter(|found| model.objective(found) <= model.objective(&tree))
            {
                tree = found;
            }
        }
        Ok(Found { tree, bound })
    }
}

/// A ball around a random vertex of the tree that no earlier ball has covered.
fn next_ball(
    model: &Model,
    tree: &Tree,
    is_covered: &mut Indexed<bool>,
    params: &Params,
    worker: &mut Worker,
) -> Subgraph {
    if tree.vertices.iter().all(|&v| is_covered[v]) {
        is_covered.fill(false);
    }
    let centres = Vec::from_iter(tree.vertices.iter().copied().filter(|&v| !is_covered[v]));
    let centre = centres[worker.rng.u32(..centres.len() as u32) as usize];
    let found = ball(
        model,
        vec![centre],
        params.neighbourhood.max(model.len() / params.max_neighbourhoods),
    );
    found.vertices.iter().for_each(|&v| is_covered[v] = true);
    found
}
