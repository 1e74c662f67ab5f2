//! The directed bound of a contraction, where that of the levels leaves a gap.

use super::fast::Fast;
use super::quota::propose_from;
use super::spanning::laminar_dual;
use crate::control::Control;
use crate::effort::fast::{CONTRACTION_STRIDE, CONTRACTIONS, MOST_EDGES_TO_CONTRACT};
use crate::error::Result;
use crate::graph::{Components, Subgraph};
use crate::heuristics::Context;
use crate::moats::bound::Classes;
use crate::moats::contraction::contract;
use crate::moats::laminar::Laminar;
use crate::model::{Bound, Model, Money, Multiplier, Relaxation};
use crate::number::maximise;
use crate::objective::{Objective, Target};
use crate::solution::Proof;

pub struct Contraction {
    pub bound: Bound,
    sets: Laminar,
    duals: Vec<Money>,
}

impl Contraction {
    /// The arcs of the model must be sorted.
    pub fn new(
        model: &Model,
        components: &Components,
        relaxation: Relaxation,
        control: &Control,
    ) -> Result<Self> {
        let (lagrangian, goal) = (model.lagrangian(relaxation), model.goal(&relaxation.quota));
        let (sets, duals) = contract(&model.adjacency, &lagrangian.budgets, &goal, control)?;
        let value =
            Classes::directed(&sets, &duals, &lagrangian, goal, components).least(|_| false);
        control.spend(4 * model.len())?;
        Ok(Self { bound: Bound { value: value.unwrap_or(0), relaxation }, sets, duals })
    }

    pub fn prove(&self, objective: &mut dyn Objective) {
        let multiplier = self.bound.relaxation.multiplier;
        objective.raise(self.bound, &|units| {
            Some(Proof::Levels(laminar_dual(&self.sets, &self.duals, multiplier, units)))
        });
    }
}

impl Fast<'_> {
    /// Whether a contraction is worth its time. It must sort every arc.
    pub(super) fn contracts(&self) -> bool {
        self.model.ends.len() <= MOST_EDGES_TO_CONTRACT * self.model.len() && !self.is_near()
    }

    fn sort_arcs(&mut self) -> Result<()> {
        (0..self.model.len() as u32)
            .try_for_each(|v| self.control.spend(self.model.adjacency.sort_rest(v)))
    }

    /// Tries a few prices, from this one on.
    pub(super) fn contract_near(&mut self, multiplier: Multiplier) -> Result<()> {
        let (graph, quota) =
            (self.objective.problem().graph.clone(), self.objective.target().quota);
        self.sort_arcs()?;
        let bound_at = |amount: f64| {
            let relaxation = Multiplier::Quota(amount).relaxation(self.model, quota);
            let found = Contraction::new(self.model, graph.components(), relaxation, self.control)?;
            found.prove(self.objective);
            Ok((!self.is_near()).then_some(found.bound.value))
        };
        maximise(multiplier.amount(), CONTRACTION_STRIDE, CONTRACTIONS, bound_at).map(drop)
    }

    /// Chooses a tree from a forest, while a second thread contracts at the `other` price.
    pub(super) fn choose_and_contract(
        &mut self,
        forest: &Subgraph,
        multiplier: Multiplier,
        other: Multiplier,
    ) -> Result<()> {
        let control = self.control;
        if control.expired() || control.optional(|| self.sort_arcs())?.is_none() {
            return self.choose(forest, multiplier, self.passes());
        }
        let (model, passes) = (&*self.model, self.passes());
        let (graph, Target { aim, quota, .. }) =
            (self.objective.problem().graph.clone(), self.objective.target());
        let choose = || {
            propose_from(
                self.objective,
                Context { model, control, aim, multiplier },
                forest,
                passes,
            )
        };
        let relaxation = other.relaxation(model, quota);
        let (_, found) = control.round(Some(choose), 1, |_, control| {
            control.optional(|| Contraction::new(model, graph.components(), relaxation, control))
        })?;
        found.iter().flatten().for_each(|found| found.prove(self.objective));
        Ok(())
    }
}
