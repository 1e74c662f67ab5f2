//! `Fast` under a quota: growths in search of the multiplier, and the subtree DP on their forests.

use super::contracting::CONTRACTION_STRIDE;
use super::fast::Fast;
use super::sample::multiplier_by_samples;
use super::spanning::{NEARLY_FOREST, Spanning};
use crate::coverage;
use crate::error::Result;
use crate::heuristics::bracket::{Bracket, COARSE_PRECISION, MOST_STEPS};
use crate::moats::growth::Growth;
use crate::moats::rules::AnyOrder;
use crate::moats::threshold::large_tops;
use crate::model::Multiplier;

/// The ratio between the ends of the bracket on the multiplier that is good enough on a small model.
const FINE_PRECISION: f64 = 1.04;
/// A bracket this narrow holds a tie that only the exact threshold search can break.
const STUCK_RATIO: f64 = 1.001;
/// Growth runs at this multiple of the samples' multiplier, since a multiplier that is too low costs
/// more than one that is too high.
const SAMPLE_MARGIN: f64 = 1.03;
/// If the tree of that growth is not proven to be within this factor, the samples were misleading.
const SAMPLE_FACTOR: f64 = 1.11;

/// A tree costs about twice its moats, so moats turn feasible at about half the tree's multiplier.
const MOAT_FRACTION: f64 = 0.5;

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

    /// One growth at the multiplier of some samples. Returns that multiplier if the tree is proven
    /// to be good enough.
    fn try_samples(&mut self) -> Result<Option<Multiplier>> {
        let is_nearly_forest =
            self.model.ends.len() as f64 <= NEARLY_FOREST * self.model.len() as f64;
        if self.is_small() || is_nearly_forest || !self.contracts() {
            return Ok(None);
        }
        let quota = self.objective.target().quota;
        let Some(multiplier) =
            multiplier_by_samples(self.model, quota, &self.params.sampling, self.control)?
        else {
            return Ok(None);
        };
        coverage::hit("samples");
        let budgets =
            self.model.budgets(multiplier.times(SAMPLE_MARGIN * MOAT_FRACTION).exact(self.model));
        let forest = Growth::default()
            .grow_by(&mut AnyOrder, &mut self.model.adjacency, &budgets, 1, self.control)?
            .sets
            .subgraph(self.model.potential_terminals.clone());
        drop(budgets);
        self.choose_and_contract(&forest, multiplier, multiplier)?;
        Ok(self.objective.proves(SAMPLE_FACTOR).then_some(multiplier))
    }

    pub fn span(&self) -> Result<Spanning> {
        Spanning::new(
            self.model,
            self.objective.target().quota,
            self.params.small_size,
            self.control,
        )
    }

    /// Closes in on the multiplier at which growth turns feasible. Unless it `may_contract`, all
    /// the bounds of this step are those of moats.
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
        let mut is_contraction_due = may_contract && self.is_small();
        Growth::with_spare(|growth| {
            for _ in 0..MOST_STEPS {
                let is_free = self.probe(growth, &mut bracket, &mut beside)?;
                // The bound of a contraction often shows that the first tree is near enough.
                if self.objective.incumbent().is_some()
                    && std::mem::take(&mut is_contraction_due)
                    && self.contracts()
                {
                    self.contract_near(multiplier)?;
                }
                if is_free || self.may_stop(&bracket) {
                    break;
                }
                bracket.advance();
            }
            Result::Ok(())
        })?;
        if is_contraction_due && self.contracts() {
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

    /// One growth at the bracket's multiplier. Says whether even a multiplier of next to nothing is
    /// feasible. The first tree of a large model is chosen while a contraction runs at the
    /// multiplier `beside`.
    fn probe(
        &mut self,
        growth: &mut Growth<i64>,
        bracket: &mut Bracket,
        beside: &mut Option<Multiplier>,
    ) -> Result<bool> {
        let (multiplier, quota) = (bracket.multiplier(), self.objective.target().quota);
        let graph = self.objective.problem().graph.clone();
        let feasible = self.grow(growth, multiplier.times(MOAT_FRACTION), graph.components())?;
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
        let exact = multiplier.times(MOAT_FRACTION).exact(self.model);
        Ok(is_large && exact.ceil(self.model.total_weight) <= 1)
    }

    fn may_stop(&self, bracket: &Bracket) -> bool {
        let is_enough = match self.is_small() {
            true => bracket.is_within(FINE_PRECISION) || self.is_near(),
            false => {
                bracket.is_within(COARSE_PRECISION)
                    || self.plan.stops_at_first_tree()
                    || self.objective.is_closed()
                    || self.control.expired()
            }
        };
        bracket.is_within(STUCK_RATIO)
            || self.objective.is_settled()
            || (is_enough && self.objective.has_factor())
    }
}
