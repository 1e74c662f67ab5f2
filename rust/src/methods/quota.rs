//! `Fast` under a quota: growths in search of the price, and the subtree DP on their forests.

use super::fast::Fast;
use super::sample::multiplier_by_samples;
use super::spanning::Spanning;
use crate::effort::fast::*;
use crate::effort::sample::{GOOD_ENOUGH, LEAD};
use crate::error::Result;
use crate::graph::Subgraph;
use crate::heuristics::Context;
use crate::heuristics::bracket::Bracket;
use crate::moats::growth::Growth;
use crate::moats::rules::AnyOrder;
use crate::moats::threshold::large_tops;
use crate::model::Multiplier;
use crate::objective::Objective;

/// A tree costs about twice its moats, so moats turn feasible at about half its price.
const MOAT_SHARE: f64 = 0.5;

impl Fast<'_> {
    pub(super) fn meet_quota(mut self) -> Result<Multiplier> {
        if let Some(multiplier) = self.try_samples()? {
            return Ok(multiplier);
        }
        let spanning = self.span()?;
        spanning.prove(self.objective, self.model);
        let may_contract = self.contracts();
        self.search_multiplier(spanning, may_contract)
    }

    /// One growth at the price of some samples. Returns that if the tree is proven to be good enough.
    fn try_samples(&mut self) -> Result<Option<Multiplier>> {
        let is_nearly_forest =
            self.model.ends.len() as f64 <= NEARLY_FOREST * self.model.len() as f64;
        if self.is_small() || is_nearly_forest || !self.contracts() {
            return Ok(None);
        }
        let quota = self.objective.target().quota;
        let Some(multiplier) = multiplier_by_samples(self.model, quota, self.control)? else {
            return Ok(None);
        };
        let budgets = self.model.budgets(multiplier.times(LEAD * MOAT_SHARE).exact(self.model));
        let forest = Growth::default()
            .grow_by(&mut AnyOrder, &mut self.model.adjacency, &budgets, 1, self.control)?
            .sets
            .subgraph(self.model.potential_terminals.clone());
        drop(budgets);
        self.choose_and_contract(&forest, multiplier, multiplier)?;
        Ok(self.objective.proves(GOOD_ENOUGH).then_some(multiplier))
    }

    pub fn span(&self) -> Result<Spanning> {
        Spanning::new(self.model, self.objective.target().quota, self.control)
    }

    /// Closes in on the price at which growth turns feasible. Unless it `may_contract`, all the bounds
    /// of this step are those of moats.
    pub fn search_multiplier(
        mut self,
        spanning: Spanning,
        may_contract: bool,
    ) -> Result<Multiplier> {
        let multiplier = spanning.multiplier;
        if self.try_spanning_forest(spanning)? {
            return Ok(multiplier);
        }
        let mut bracket = Bracket::new(multiplier);
        let mut beside =
            Some(multiplier.times(CONTRACTION_STRIDE)).filter(|_| may_contract && !self.is_small());
        Growth::with_spare(|growth| {
            for _ in 0..MOST_GROWTHS {
                let is_free = self.probe(growth, &mut bracket, &mut beside)?;
                if is_free || self.may_stop(&bracket) {
                    break;
                }
                bracket.advance();
            }
            Result::Ok(())
        })?;
        if may_contract && self.is_small() && self.contracts() {
            self.contract_near(multiplier)?;
        }
        Ok(bracket.least_feasible())
    }

    /// Chooses from the spanning forest where that may spare every growth, and says whether it does.
    fn try_spanning_forest(&mut self, spanning: Spanning) -> Result<bool> {
        let (multiplier, model) = (spanning.multiplier, &*self.model);
        if !self.is_small() && spanning.is_most_of(model) {
            // Where there is no other edge, a refit could only find the same again.
            let passes = if spanning.is_all_of(model) { 0 } else { self.passes() };
            self.choose(&spanning.into_forest(model), multiplier, passes)?;
            return Ok(self.objective.incumbent().is_some() && self.objective.has_factor());
        }
        // If edges cost the same and vertices are worth the same, any tree of the right size is best.
        let is_even =
            spanning.is_tied && model.total_prize == 0 && model.weights.is_sorted_by(|a, b| a == b);
        if is_even {
            self.choose(&spanning.into_forest(model), multiplier, 0)?;
        }
        Ok(is_even && self.objective.is_settled())
    }

    /// One growth at the bracket's price. Says whether even a price of next to nothing is feasible.
    /// The first tree of a large model is chosen while a contraction runs at the price `beside`.
    fn probe(
        &mut self,
        growth: &mut Growth<i64>,
        bracket: &mut Bracket,
        beside: &mut Option<Multiplier>,
    ) -> Result<bool> {
        let (multiplier, quota) = (bracket.multiplier(), self.objective.target().quota);
        let graph = self.objective.problem().graph.clone();
        let feasible = self.grow(growth, multiplier.times(MOAT_SHARE), graph.components())?;
        let sets = &growth.moats().sets;
        let is_large = large_tops(sets, &feasible, self.model.goal(&quota)).is_some();
        bracket.record(is_large);
        if is_large || (self.is_small() && feasible.contains(&true)) {
            let forest = sets.subgraph(self.model.potential_terminals.clone());
            if !self.is_small() && self.plan.stops_at_first_tree() {
                // This is likely the last growth, and its memory is better spent on the DP.
                *growth = Growth::default();
            }
            match beside.take() {
                Some(other) => self.choose_and_contract(&forest, multiplier, other)?,
                None => self.choose(&forest, multiplier, self.passes())?,
            }
        }
        let exact = multiplier.times(MOAT_SHARE).exact(self.model);
        Ok(is_large && exact.ceil(self.model.total_weight) <= 1)
    }

    fn may_stop(&self, bracket: &Bracket) -> bool {
        let is_enough = match self.is_small() {
            true => bracket.is_within(SMALL_PRECISION) || self.is_near(),
            false => {
                bracket.is_within(LARGE_PRECISION)
                    || self.plan.stops_at_first_tree()
                    || self.objective.is_closed()
                    || self.control.expired()
            }
        };
        bracket.is_within(STUCK_RATIO)
            || self.objective.is_settled()
            || (is_enough && self.objective.has_factor())
    }

    pub(super) fn is_near(&self) -> bool {
        self.objective.is_settled() || self.objective.proves(NEAR)
    }

    pub(super) fn passes(&self) -> usize {
        if self.is_small() { SMALL_PASSES } else { LARGE_PASSES }
    }

    pub(super) fn choose(
        &mut self,
        forest: &Subgraph,
        multiplier: Multiplier,
        passes: usize,
    ) -> Result<()> {
        let aim = self.objective.target().aim;
        propose_from(
            self.objective,
            Context { model: self.model, control: self.control, aim, multiplier },
            forest,
            passes,
        )
    }
}

/// Proposes the best subtree of a forest, refitted.
pub fn propose_from(
    objective: &mut dyn Objective,
    context: Context,
    forest: &Subgraph,
    passes: usize,
) -> Result<()> {
    if let Some(tree) = context.best_subtree(forest)?
        && let Some(tree) = context.refit(tree, passes)?
    {
        objective.propose(context, tree)?;
    }
    Ok(())
}
