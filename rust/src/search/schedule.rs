//! Every decision on which steps of the search run, and in which order.
//!
//! The steps come in *stages*, each with a limit on its work. `Auto` has one, and a few more while
//! its gap is large. `Exact` has the same and then one without a limit, so it never ends with less.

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
    RootLp(root_lp::Policy),
    /// Branch-and-bound, in turns with the primal heuristics. A later such step goes on with the
    /// nodes of an earlier one, unless the root has changed.
    BranchAndBound(Work, tree_search::Policy),
    /// Ends the stage if the gap is at most this.
    StopWithin(f64),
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
            Self::RootLp(_) => {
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
            Self::RootLp(_) => Phase::Lp,
            Self::BranchAndBound(..) | Self::StopWithin(_) => Phase::BranchAndBound,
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
    /// The first stage, and the work for all its steps together.
    pub steps: Vec<Step>,
    pub work: Work,
    /// The steps of each further stage, for which `overtime` gives the work.
    pub overtime_steps: Vec<Step>,
    /// The steps of `Exact` after all that `Auto` does, with no limit on their work.
    pub exhaustive_steps: Vec<Step>,
    /// Whether heuristics may search parts of the model. Within a sub-solve they may not.
    pub may_subsolve: bool,
}

impl Schedule {
    pub fn new(model: &Model, plan: &Plan, params: &Params) -> Self {
        let usual_work = base_work(model.size(), model.needs_multiplier());
        let (base_work, work) = match plan.depth {
            Depth::Counted(fraction) => (usual_work, usual_work.times(fraction)),
            Depth::Subsolve(work) => (work, work),
            _ => (usual_work, usual_work),
        };
        let is_subsolve = matches!(plan.depth, Depth::Subsolve(_));
        let large = params.schedule.large;
        let effort =
            Effort { base_work, large, is_parallel: large.includes(model) && !is_subsolve };
        let stages = Stages { model, effort, params };
        let is_exhaustive = plan.depth == Depth::Exhaustive;
        let searches = plan.searches() && plan.depth != Depth::Certificate;
        Self {
            effort,
            // With arc costs the multiplier comes from a tree already, and a size limit may bind.
            has_multiplier_from_tree: effort.is_parallel
                && model.has_quota()
                && !model.has_arc_costs()
                && model.max_vertices.is_none(),
            has_quick_root_bound: model.has_arc_costs(),
            has_certificate: plan.certificate && plan.searches(),
            steps: if searches { stages.first() } else { Vec::new() },
            work: work.times(params.schedule.stage_work),
            overtime_steps: if is_subsolve { Vec::new() } else { stages.overtime() },
            exhaustive_steps: if is_exhaustive { stages.exhaustive() } else { Vec::new() },
            may_subsolve: !is_subsolve,
        }
    }

    /// The work for one more stage, if it is due: while the gap is large, and the last stage has
    /// closed some of it. `gaps` has the gap before the first stage, and after each.
    pub fn overtime(&self, gaps: &[f64], params: &Params) -> Option<Work> {
        let own = &params.schedule;
        let &[.., before, gap] = gaps else { return None };
        let stages = gaps.len() - 1;
        let is_due = stages < own.max_stages
            && gap > stages as f64 * own.overtime_gap
            && gap < (1.0 - own.min_stage_gain) * before;
        is_due.then_some(self.work)
    }

    /// The work for one turn of `Step::Heuristics`, once the search has done so much.
    pub fn heuristics_turn(&self, done: Work, model: &Model, params: &Params) -> Work {
        done.times(params.schedule.turn_fraction)
            .min(Work(params.schedule.turn_per_item * model.size() as u64))
            .min(self.effort.work(params.schedule.longest_turn))
    }
}

/// What the lists of steps are made from.
struct Stages<'a> {
    model: &'a Model,
    effort: Effort,
    params: &'a Params,
}

impl Stages<'_> {
    fn first(&self) -> Vec<Step> {
        let Self { model, effort, params } = *self;
        let own = &params.schedule;
        let is_street_like = model.size() >= own.initial_presolve_size
            && low_degree_arcs(model) as f64
                >= own.low_degree_fraction * model.adjacency.arcs.len() as f64;
        let is_large = effort.large.includes(model);
        // With arc costs, LP values suggest better trees than ascents do. On a large model, the
        // work would not be enough for the LP after the heuristics and branching.
        let has_early_lp = model.has_arc_costs() && is_large;
        // Under a multiplier, nodes find trees of other shapes than the heuristics can reach.
        let branches_first = model.needs_multiplier();
        those_that_run([
            (is_street_like, Step::InitialPresolve),
            (true, Step::RootBound),
            (true, Step::Presolve),
            (true, Step::Blocks(effort.work(own.blocks_work))),
            (true, self.dreyfus_wagner(params.dreyfus_wagner.first)),
            (has_early_lp, self.root_lp(false)),
            (!branches_first, Step::Heuristics(effort.work(own.heuristics_work))),
            (branches_first, self.branch(effort.work(own.early_branching_work), false)),
            (branches_first, Step::Presolve),
            (!has_early_lp, self.root_lp(false)),
            (
                is_large && !branches_first,
                self.branch(effort.work(own.early_branching_work), false),
            ),
            (is_large, Step::StopWithin(own.negligible_gap)),
            (true, self.branch(Work::UNLIMITED, false)),
        ])
    }

    /// Presolve gains from the better trees of the stage before.
    fn overtime(&self) -> Vec<Step> {
        vec![Step::Presolve, self.root_lp(false), self.branch(Work::UNLIMITED, false)]
    }

    fn exhaustive(&self) -> Vec<Step> {
        vec![
            Step::Presolve,
            self.dreyfus_wagner(self.params.dreyfus_wagner.second),
            self.root_lp(true),
            self.branch(Work::UNLIMITED, true),
        ]
    }

    fn dreyfus_wagner(&self, attempt: dreyfus_wagner::Attempt) -> Step {
        let work = self.effort.work(attempt.work);
        Step::DreyfusWagner { max_terminals: attempt.max_terminals, work }
    }

    fn root_lp(&self, is_exhaustive: bool) -> Step {
        Step::RootLp(root_lp::Policy {
            // The LP runs on one thread, and counted work has heuristics to run in any case.
            runs_beside_heuristics: self.effort.is_parallel && !is_exhaustive,
            is_kept_for_nodes: is_exhaustive,
        })
    }

    fn branch(&self, work: Work, is_exhaustive: bool) -> Step {
        let own = &self.params.schedule;
        let policy = tree_search::Policy {
            // An LP at each node is too dear for counted work.
            has_lp_at_nodes: is_exhaustive,
            runs_beside_heuristics: self.effort.is_parallel || is_exhaustive,
            // Branch-and-bound has to finish, or under a quota is likely to.
            favours_nodes: is_exhaustive || self.model.has_quota(),
            heuristics_ratio: match self.model.needs_multiplier() {
                true => own.heuristics_ratio_under_multiplier,
                false => own.heuristics_ratio,
            },
        };
        Step::BranchAndBound(work, policy)
    }
}

fn those_that_run<const N: usize>(steps: [(bool, Step); N]) -> Vec<Step> {
    steps.into_iter().filter_map(|(runs, step)| runs.then_some(step)).collect()
}

/// The count of arcs out of Steiner vertices with at most three edges, most of which presolve removes.
fn low_degree_arcs(model: &Model) -> usize {
    let steiner = (0..model.len() as u32).filter(|&v| !model.is_potential_terminal(v));
    steiner.map(|v| model.adjacency.of(v).len()).filter(|&degree| degree <= 3).sum()
}
