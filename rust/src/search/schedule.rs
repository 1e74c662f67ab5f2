//! Every decision on which steps of the search run, and in which order.

use super::bnb::tree_search;
use super::bounding::root_lp;
use super::decompose::{blocks, dreyfus_wagner};
use super::params::{Params, base_work};
use super::worker::Effort;
use crate::ascent::subproblem::Subproblem;
use crate::control::{Phase, Work};
use crate::model::Model;
use crate::plan::{Depth, Plan};

/// A step of the search. Where it has an amount of work, it stops after that.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Step {
    /// The presolve tests alone, before any bound is known.
    InitialPresolve,
    /// Ascents in search of the best multiplier.
    RootBound,
    /// The presolve tests and reduced-cost fixing in turns, while they shrink the model.
    Presolve,
    Blocks(Work),
    DreyfusWagner {
        max_terminals: usize,
        work: Work,
    },
    /// The primal heuristics, while they find better trees.
    Heuristics(Work),
    RootLp,
    /// Branch-and-bound, in turns with the primal heuristics. A second such step goes on with the
    /// nodes of the first.
    BranchAndBound(Work),
}

impl Step {
    /// Whether the step can do anything for the root as the earlier steps have left it.
    pub fn applies_to(
        self,
        model: &Model,
        root: &Subproblem,
        work_left: Work,
        params: &Params,
    ) -> bool {
        match self {
            Self::Blocks(_) => root.root.is_some() && blocks::supports(model),
            Self::RootLp => {
                params.lp.nonzeros_for(model, root, work_left.times(params.lp.root_work)).is_some()
            }
            Self::DreyfusWagner { max_terminals, .. } => {
                model.required.len() <= max_terminals
                    && params.dreyfus_wagner.suits(model)
                    && dreyfus_wagner::supports(model)
            }
            _ => true,
        }
    }

    pub fn phase(self) -> Phase {
        match self {
            Self::RootBound => Phase::RootBound,
            Self::InitialPresolve | Self::Presolve => Phase::Presolve,
            Self::Blocks(_) => Phase::Decomposition,
            Self::DreyfusWagner { .. } => Phase::DreyfusWagner,
            Self::Heuristics(_) => Phase::Heuristics,
            Self::RootLp => Phase::Lp,
            Self::BranchAndBound(_) => Phase::BranchAndBound,
        }
    }
}

pub struct Schedule {
    pub effort: Effort,
    /// Whether the first multiplier is taken from the best tree, and not from the growths. A large
    /// model has work for few ascents, so the first must be near the best.
    pub has_multiplier_from_tree: bool,
    /// Whether a few ascents go first, because moats cannot bound the model. Every method has them,
    /// so that none ends with less than `Fast`.
    pub has_quick_root_bound: bool,
    /// Whether ascents on the whole model go first, for a certificate. The later steps ignore them,
    /// and so find the same tree with a certificate and without.
    pub has_certificate: bool,
    pub steps: Vec<Step>,
    /// The work for all those steps together.
    pub work: Work,
    /// Whether heuristics may search parts of the model. Within a sub-solve they may not.
    pub may_subsolve: bool,
    pub lp: root_lp::Policy,
    pub branching: tree_search::Policy,
}

impl Schedule {
    pub fn new(model: &Model, plan: &Plan, params: &Params) -> Self {
        let usual_work = base_work(model.size(), model.needs_multiplier());
        let (base_work, work) = match plan.depth {
            Depth::Counted(fraction) => (usual_work, usual_work.times(fraction)),
            Depth::Subsolve(work) => (work, work),
            _ => (usual_work, Work::UNLIMITED),
        };
        let is_subsolve = matches!(plan.depth, Depth::Subsolve(_));
        let is_exhaustive = plan.depth == Depth::Exhaustive;
        let large = params.schedule.large;
        let effort =
            Effort { base_work, large, is_parallel: large.includes(model) && !is_subsolve };
        // An LP at each node is too dear for counted work. Under a quota or a size limit, its bound
        // is seldom much better than that of an ascent.
        let has_lp_at_nodes = is_exhaustive && !model.needs_multiplier();
        let steps = match plan.depth {
            Depth::None | Depth::QuickRootBound | Depth::Certificate => Vec::new(),
            _ => steps(model, is_exhaustive, effort, params),
        };
        Self {
            effort,
            // With arc costs the multiplier comes from a tree already, and a size limit may bind.
            has_multiplier_from_tree: effort.is_parallel
                && model.has_quota()
                && !model.has_arc_costs()
                && model.max_vertices.is_none(),
            has_quick_root_bound: model.has_arc_costs(),
            has_certificate: plan.certificate && plan.searches(),
            steps,
            work,
            may_subsolve: !is_subsolve,
            lp: root_lp::Policy {
                // The LP runs on one thread, and `Auto` has heuristics to run in any case.
                runs_beside_heuristics: effort.is_parallel && !is_exhaustive,
                is_kept_for_nodes: has_lp_at_nodes,
            },
            branching: tree_search::Policy {
                has_lp_at_nodes,
                // Branch-and-bound has to finish, or under a quota is likely to.
                favours_nodes: is_exhaustive || model.has_quota(),
            },
        }
    }

    /// The work for one turn of `Step::Heuristics`, once the search has done so much.
    pub fn heuristics_turn(&self, done: Work, params: &Params) -> Work {
        done.times(params.schedule.turn_fraction)
            .min(self.effort.work(params.schedule.longest_turn))
    }
}

fn steps(model: &Model, is_exhaustive: bool, effort: Effort, params: &Params) -> Vec<Step> {
    let own = &params.schedule;
    let dreyfus_wagner = |attempt: dreyfus_wagner::Attempt| Step::DreyfusWagner {
        max_terminals: attempt.max_terminals,
        work: effort.work(attempt.work),
    };
    let is_street_like = model.size() >= own.initial_presolve_size
        && low_degree_vertices(model) as f64 >= own.low_degree_fraction * model.len() as f64;
    // Under a multiplier, branching on a small model finds better trees than the heuristics do.
    let has_early_heuristics = !model.needs_multiplier() || effort.large.includes(model);
    // With arc costs, perturbation is the only heuristic, and LP values suggest better trees. On a
    // large model, counted work would not be enough for the LP after the heuristics and branching.
    let has_early_lp = model.has_arc_costs() && effort.large.includes(model) && !is_exhaustive;
    [
        (is_street_like, Step::InitialPresolve),
        (true, Step::RootBound),
        (true, Step::Presolve),
        (true, Step::Blocks(effort.work(own.blocks_work))),
        (true, dreyfus_wagner(params.dreyfus_wagner.first)),
        (has_early_lp, Step::RootLp),
        (has_early_heuristics, Step::Heuristics(effort.work(own.heuristics_work))),
        (is_exhaustive, dreyfus_wagner(params.dreyfus_wagner.second)),
        (
            model.needs_multiplier() && !has_early_lp,
            Step::BranchAndBound(effort.work(own.early_branching_work)),
        ),
        (!has_early_lp, Step::RootLp),
        (true, Step::BranchAndBound(Work::UNLIMITED)),
    ]
    .into_iter()
    .filter_map(|(runs, step)| runs.then_some(step))
    .collect()
}

/// The count of Steiner vertices with at most three edges, most of which presolve removes.
fn low_degree_vertices(model: &Model) -> usize {
    let is_low = |&v: &u32| !model.is_potential_terminal(v) && model.adjacency.of(v).len() <= 3;
    (0..model.len() as u32).filter(is_low).count()
}
