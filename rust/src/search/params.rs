//! The parameters of the search. Each struct stands beside the code that uses it, with the reason
//! for each value. No bound depends on any of them: a change trades time against the gap.

use super::bnb::tree_search;
use super::bounding::{lp_run, root_bound, whole_model};
use super::decompose::dreyfus_wagner;
use super::presolve;
use super::primal::portfolio;
use crate::control::Work;
use crate::model::LargeModel;

#[derive(Debug, Clone, Copy)]
pub struct Params {
    pub schedule: ScheduleParams,
    pub quick_root_bound: whole_model::Params,
    pub certificate: whole_model::Params,
    pub root_bound: root_bound::Params,
    pub presolve: presolve::Params,
    pub dreyfus_wagner: dreyfus_wagner::Params,
    pub heuristics: portfolio::Params,
    pub lp: lp_run::Params,
    pub tree_search: tree_search::Params,
}

impl Params {
    pub const DEFAULT: Self = Self {
        schedule: ScheduleParams::DEFAULT,
        quick_root_bound: whole_model::Params::QUICK_ROOT_BOUND,
        certificate: whole_model::Params::CERTIFICATE,
        root_bound: root_bound::Params::DEFAULT,
        presolve: presolve::Params::DEFAULT,
        dreyfus_wagner: dreyfus_wagner::Params::DEFAULT,
        heuristics: portfolio::Params::DEFAULT,
        lp: lp_run::Params::DEFAULT,
        tree_search: tree_search::Params::DEFAULT,
    };
}

/// What the schedule goes by. Each amount of work is a fraction of the `base_work`.
#[derive(Debug, Clone, Copy)]
pub struct ScheduleParams {
    pub large: LargeModel,
    /// The work for each stage of `Auto`. Tests set it to zero to reach the steps of `Exact` at once.
    pub stage_work: f64,
    /// A model of this size is presolved before its first ascent if it is low-degree, as streets are.
    /// A smaller model is mostly closed by that ascent.
    pub initial_presolve_size: usize,
    /// A model is low-degree if this fraction of its arcs leave Steiner vertices with at most three
    /// edges. A knowledge graph has many such vertices too, but most of its arcs are at hubs.
    pub low_degree_fraction: f64,
    /// The work for all blocks beyond cut vertices.
    pub blocks_work: f64,
    /// While the heuristics find better trees they go before the LP and branching, which gain much
    /// from a lower cutoff. They get at most this work there.
    pub heuristics_work: f64,
    /// Each of their turns gets this fraction of all the work so far, and at most `longest_turn`.
    pub turn_fraction: f64,
    pub longest_turn: f64,
    /// Nor does it get more than this work for each vertex and edge, since presolve may have left few.
    pub turn_per_item: u64,
    /// The work for a first turn of branching. Under a quota or a size limit that goes before the LP,
    /// since branching on clusters mostly ends before the LP would have settled.
    pub early_branching_work: f64,
    /// The heuristics get this multiple of each turn of nodes, while they find better trees.
    pub heuristics_ratio: f64,
    /// Under a quota or a size limit they get less, since the nodes find most of the better trees.
    pub heuristics_ratio_under_multiplier: f64,
    /// A large model within this gap does without its last branching, which would gain nothing that
    /// matters.
    pub negligible_gap: f64,
    /// A further stage is due if the gap is above this, times the stages so far.
    pub overtime_gap: f64,
    /// None is due after a stage that has closed less than this fraction of its gap.
    pub min_stage_gain: f64,
    /// The most stages of `Auto`, so that no question takes more than a few times its usual time.
    pub max_stages: usize,
}

impl ScheduleParams {
    const DEFAULT: Self = Self {
        large: LargeModel::DEFAULT,
        stage_work: 1.0,
        initial_presolve_size: 10_000,
        low_degree_fraction: 0.2,
        blocks_work: 0.25,
        heuristics_work: 0.5,
        turn_fraction: 0.5,
        longest_turn: 0.2,
        turn_per_item: 1000,
        early_branching_work: 0.25,
        heuristics_ratio: 3.0,
        heuristics_ratio_under_multiplier: 1.0,
        negligible_gap: 1e-4,
        overtime_gap: 0.005,
        min_stage_gain: 0.05,
        max_stages: 3,
    };
}

/// The work that `Auto` may do on a model of `size` vertices and edges: a floor with which small
/// problems finish, then an amount for each item, and for a huge model a few passes. The search on a
/// multiplier makes each bound dearer.
pub fn base_work(size: usize, needs_multiplier: bool) -> Work {
    let (floor, per_item, huge) = match needs_multiplier {
        true => (40_000_000, 6000, 450_000_000),
        false => (10_000_000, 5000, 330_000_000),
    };
    let size = size as u64;
    Work((floor + per_item * size).min(huge + 300 * size))
}
