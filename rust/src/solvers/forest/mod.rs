//! Steiner forests: all pairs, a quota of pairs, and pairs with penalties.

mod demands;
pub mod dense;
mod layout;
mod moats;
pub mod near;
pub mod network;
pub mod paper;
pub mod routing;
pub mod search;
pub mod shares;

use network::Network;
use num_traits::Signed;

use super::start;
use crate::control::{Control, Observer};
use crate::error::{Result, ensure};
use crate::graph::{Graph, check_ends};
use crate::number::{Column, Ratio};
use crate::plan::{Depth, Kind, Paper, Plan};
use crate::problem::{Options, Problem};
use crate::region::Limits;
use crate::solution::Solution;

/// Find a forest that connects every required demand and at least the quota's profit, and
/// minimises its cost plus the penalties of the demands that it leaves.
#[derive(Debug, Clone)]
pub struct ForestProblem {
    pub(crate) graph: Graph,
    pub(crate) demands: Vec<[u32; 2]>,
    pub(crate) profits: Column,
    pub(crate) quota: Ratio,
    pub(crate) penalties: Column,
    pub(crate) required: Vec<u32>,
}

impl ForestProblem {
    /// No quota, penalties or required demands; each demand has a profit of one.
    pub fn new(graph: &Graph, demands: Vec<[u32; 2]>) -> Result<Self> {
        check_ends(graph.num_vertices(), &demands)?;
        let (profits, penalties) =
            (Column::constant(1, demands.len()), Column::constant(0, demands.len()));
        Ok(Self {
            graph: graph.clone(),
            demands,
            profits,
            quota: Ratio::default(),
            penalties,
            required: Vec::new(),
        })
    }

    pub fn with_profits(self, profits: Column) -> Result<Self> {
        ensure!(
            profits.len() == self.demands.len(),
            "there are {} demands but {} profits",
            self.demands.len(),
            profits.len()
        );
        Ok(Self { profits, ..self })
    }

    pub fn with_quota(self, quota: Ratio) -> Result<Self> {
        ensure!(!quota.is_negative(), "the quota {quota} is negative");
        Ok(Self { quota, ..self })
    }

    pub fn with_penalties(self, penalties: Column) -> Result<Self> {
        ensure!(
            penalties.len() == self.demands.len(),
            "there are {} demands but {} penalties",
            self.demands.len(),
            penalties.len()
        );
        Ok(Self { penalties, ..self })
    }

    /// Rows of the demands that must be connected.
    pub fn with_required(self, required: Vec<u32>) -> Result<Self> {
        let last = required.iter().max().map_or(0, |&row| row as usize + 1);
        ensure!(
            last <= self.demands.len(),
            "demand {} is required, but there are {}",
            last - 1,
            self.demands.len()
        );
        Ok(Self { required, ..self })
    }
}

/// If every demand must be connected, the factor is 2. Otherwise it is that of Segev and Segev,
/// "Approximate k-Steiner forests via the Lagrangian relaxation technique with internal
/// preprocessing", whose algorithm is `Method::Lagrangian`.
pub fn solve_forest(
    problem: &ForestProblem,
    options: &Options,
    observer: Option<Observer>,
) -> Result<Solution> {
    let control = &start(options, observer)?;
    let plan = Plan::new(options, Kind::SteinerForest)?;
    // Without a search, the bound must be the certificate's own, which speaks of the whole graph.
    if plan.paper.is_none() && (plan.searches() || !plan.certificate) {
        let limits = Limits::of(&Problem::new(&problem.graph));
        if let Some(found) = near::solve(problem, &plan, limits, control)? {
            return certify(problem, found, &plan, control);
        }
    }
    let network = Network::new(problem, &plan, control)?;
    let kind = if network.needs_all() { Kind::SteinerForest } else { Kind::PartialForest };
    follow(network, &Plan::new(options, kind)?)
}

/// Adds a proof on the whole graph, if one is wanted, to a solution found on a part.
fn certify(
    problem: &ForestProblem,
    found: Solution,
    plan: &Plan,
    control: &Control,
) -> Result<Solution> {
    if !plan.certificate {
        return Ok(found);
    }
    let mut network = control.nested(|| Network::new(problem, plan, control))?;
    network.bounds.tighten_dual(network.bounds.in_grains(&found.lower_bound));
    network.offer(found.edges);
    follow(network, &Plan { depth: Depth::Root, ..plan.clone() })
}

/// The paper alone, with the bound that its distances give. If rounding has left the forest too few
/// digits, it runs again on finer numbers.
fn to_the_letter(mut network: Network) -> Result<Solution> {
    loop {
        let mut router = routing::Router::new(&network);
        search::shortest_paths(&mut network, &mut router)?;
        paper::solve(&mut network, false)?;
        if !network.refine() {
            return network.finish();
        }
    }
}

/// Does what the plan says.
fn follow(mut network: Network, plan: &Plan) -> Result<Solution> {
    let control = network.control;
    if !plan.shortcuts {
        return to_the_letter(network);
    }
    loop {
        let forests = moats::bound(&mut network)?;
        if plan.paper == Some(Paper::PrimalDual) {
            for forest in forests {
                network.offer(layout::useful(&network, &forest)?);
            }
        } else {
            search::quick(&mut network, forests)?;
        }
        if !network.refine() {
            break;
        }
    }
    if plan.paper == Some(Paper::Lagrangian) {
        control.step("borrowed_bound");
        let known = network.forget_forest();
        let is_kept = network.bounds.incumbent().is_some();
        paper::solve(&mut network, true)?;
        // The factor holds for the capped numbers. A forest that uses one is dearer there than the
        // known forest really is, which is then within the factor too.
        if is_kept || network.exceeds_cap() {
            control.step("borrowed_tree");
            network.offer(known);
        }
    } else if !network.bounds.proves(paper::factor(&network)) {
        paper::solve(&mut network, true)?;
    }
    if plan.searches() && plan.depth != Depth::Root {
        control.optional(|| shares::improve(&mut network, plan))?;
    }
    if plan.searches() && network.wants_better_proof() {
        control.optional(|| shares::certificate::raise(&mut network))?;
    }
    network.finish()
}
