//! The guarantee as soon as it is proven: a few growths on the 64-bit model, the subtree DP on
//! their forests, and the exact rounds only if those leave the factor open.

use super::directed;
use super::primal_dual::guarantee;
use super::spanning::{Spanning, laminar_dual};
use crate::control::Control;
use crate::effort::fast::*;
use crate::error::Result;
use crate::graph::{Components, Subgraph, Tree};
use crate::heuristics::Context;
use crate::heuristics::bracket::Bracket;
use crate::judge::{Cheapest, Judge};
use crate::moats::bound::Classes;
use crate::moats::growth::Growth;
use crate::moats::laminar::Moats;
use crate::moats::threshold::large_top;
use crate::model::{Bound, Model, Price};
use crate::plan::Plan;
use crate::solution::Proof;

/// Proves the factor of 2. Returns the model, and the price at which growth turned feasible.
pub fn solve(judge: &mut Cheapest, plan: &Plan) -> Result<(Model, Price)> {
    let control = judge.control;
    solve_by(judge, |judge, model| Fast { judge, model, plan, control }.run())
}

/// The same with another way to find trees and bounds on a model.
pub fn solve_by(
    judge: &mut Cheapest,
    mut attempt: impl FnMut(&mut Cheapest, &mut Model) -> Result<Price>,
) -> Result<(Model, Price)> {
    loop {
        let mut model = judge.model();
        let price = attempt(judge, &mut model)?;
        if !judge.is_coarse() {
            guarantee(judge)?;
        }
        if !judge.is_coarse() {
            return Ok((model, price));
        }
    }
}

pub struct Fast<'a> {
    pub judge: &'a mut dyn Judge,
    /// Growth sorts its arcs.
    pub model: &'a mut Model,
    pub plan: &'a Plan,
    pub control: &'a Control<'a>,
}

impl Fast<'_> {
    /// Finds trees and bounds, and returns the price of weight.
    pub fn run(mut self) -> Result<Price> {
        if self.model.is_directed() {
            return directed::start(self.judge, self.model, self.control);
        }
        if !self.model.has_quota() {
            Growth::with_spare(|growth| self.collect_prizes(growth))?;
            return Ok(Price::ZERO);
        }
        let spanning = self.span()?;
        spanning.prove(self.judge, self.model);
        self.search_price(spanning)
    }

    pub fn span(&self) -> Result<Spanning> {
        Spanning::new(self.judge.problem(), self.model, self.judge.target().quota, self.control)
    }

    /// Closes in on the price at which growth turns feasible. All its bounds are those of moats.
    pub fn search_price(mut self, spanning: Spanning) -> Result<Price> {
        let (price, forest) = spanning.into_forest(self.model);
        if !self.is_small()
            && self.model.ends.len() as f64 <= NEARLY_FOREST * forest.edges.len() as f64
        {
            self.choose(&forest, price)?;
            if self.judge.tree().is_some() && self.judge.has_factor() {
                return Ok(price);
            }
        }
        drop(forest);
        let mut bracket = Bracket::new(price);
        Growth::with_spare(|growth| {
            for _ in 0..MOST_GROWTHS {
                let is_free = self.probe(growth, &mut bracket)?;
                if is_free || self.may_stop(&bracket) {
                    break;
                }
                bracket.advance();
            }
            Ok(bracket.feasible_price())
        })
    }

    fn is_small(&self) -> bool {
        self.model.len() <= FEW_VERTICES && self.model.size() <= SMALL_SIZE
    }

    /// One growth at the bracket's price. Says whether even a price of next to nothing is feasible.
    fn probe(&mut self, growth: &mut Growth<i64>, bracket: &mut Bracket) -> Result<bool> {
        // A tree costs about twice its moats, so moats turn feasible at about half its price.
        let (price, quota) = (bracket.price(), self.judge.target().quota);
        let graph = self.judge.problem().graph.clone();
        let moats = self.grow(growth, price.times(0.5), graph.components())?;
        let forest = moats.sets.subgraph(self.model.valuable.clone());
        let is_large = large_top(moats, self.model.goal(&quota)).is_some();
        bracket.record(is_large);
        if is_large && !self.is_small() && self.plan.is_hasty() {
            // This is likely the last growth, and its memory is better spent on the DP.
            *growth = Growth::default();
        }
        if self.is_small() || is_large {
            self.choose(&forest, price)?;
        }
        Ok(is_large && price.times(0.5).multiplier(self.model).ceil(self.model.total_weight) <= 1)
    }

    fn may_stop(&self, bracket: &Bracket) -> bool {
        let is_enough = match self.is_small() {
            true => bracket.is_within(SMALL_PRECISION),
            false => {
                bracket.is_within(LARGE_PRECISION)
                    || self.plan.is_hasty()
                    || self.judge.is_closed()
                    || self.control.expired()
            }
        };
        bracket.is_within(STUCK_RATIO)
            || self.judge.is_settled()
            || (is_enough && self.judge.has_factor())
    }

    /// Proposes the best subtree of a forest, refitted.
    fn choose(&mut self, forest: &Subgraph, price: Price) -> Result<()> {
        let passes = if self.is_small() { SMALL_PASSES } else { LARGE_PASSES };
        let aim = self.judge.target().aim;
        let context = Context { model: self.model, control: self.control, aim, price };
        if let Some(tree) = context.best_subtree(forest)?
            && let Some(tree) = context.refit(tree, passes)?
        {
            self.judge.propose(context, tree)?;
        }
        Ok(())
    }

    /// Without a quota one growth is enough.
    fn collect_prizes(&mut self, growth: &mut Growth<i64>) -> Result<()> {
        // Taking all components for one weakens no bound that the factor needs.
        let moats = self.grow(growth, Price::ZERO, &Components::connected(self.model.len()))?;
        let forest = moats.sets.subgraph(self.model.valuable.clone());
        let context =
            Context { model: self.model, control: self.control, aim: 0, price: Price::ZERO };
        if let Some(tree) = context.best_subtree(&forest)? {
            let tree: Tree = context.best_on(&tree.vertices)?.unwrap_or(tree);
            self.judge.propose(context, tree)?;
        }
        Ok(())
    }

    /// One growth, whose bound is recorded. Without a quota it may stop with the last active cluster.
    fn grow<'g>(
        &mut self,
        growth: &'g mut Growth<i64>,
        price: Price,
        components: &Components,
    ) -> Result<&'g Moats<i64>> {
        let model = &mut *self.model;
        let relaxation = price.relaxation(model, self.judge.target().quota);
        let (prices, survivors) = (model.prices(relaxation), usize::from(!model.has_quota()));
        let moats = growth.grow(&mut model.adjacency, &prices.budgets, survivors, self.control)?;
        let duals = moats.duals();
        let classes =
            Classes::new(&moats.sets, &duals, &prices, model.goal(&relaxation.quota), components);
        let value = classes.least(|_| false).unwrap_or(0);
        self.judge.raise(Bound { value, relaxation }, &|units| {
            Some(Proof::Moats(vec![laminar_dual(
                &moats.sets,
                &duals,
                relaxation.multiplier,
                units,
            )]))
        });
        self.control.spend(4 * model.len())?;
        Ok(moats)
    }
}
