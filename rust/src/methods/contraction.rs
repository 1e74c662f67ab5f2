//! The directed bound of one contraction, and its proof.

use super::spanning::laminar_dual;
use crate::control::Control;
use crate::error::Result;
use crate::graph::Components;
use crate::moats::bound::Classes;
use crate::moats::contraction::contract;
use crate::moats::laminar::Laminar;
use crate::model::{Bound, Model, Money, Relaxation};
use crate::objective::Objective;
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
        objective.raise_bound_on_all_trees(self.bound, &|units| {
            Some(Proof::Levels(laminar_dual(&self.sets, &self.duals, multiplier, units)))
        });
    }
}
