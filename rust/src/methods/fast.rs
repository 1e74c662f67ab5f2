//! The guarantee as soon as it is proven: a few growths on the 64-bit model, the subtree DP on
//! their forests, and the exact rounds only if those leave the factor open.

use super::primal_dual::guarantee;
use crate::error::Result;
use crate::graph::{Components, Tree};
use crate::heuristics::span::respan;
use crate::heuristics::subtree::{best_subtree, refit};
use crate::judge::cheapest::Incumbent;
use crate::moats::bound::Classes;
use crate::moats::growth::Growth;
use crate::moats::laminar::{Laminar, Moats};
use crate::moats::levels::Levels;
use crate::moats::threshold::large_top;
use crate::model::{Model, Multiplier, Units};
use crate::number::maximise;
use crate::problem::Method;
use crate::solution::{LaminarDual, Proof};

/// Growths before the exact search takes over.
const MOST_PROBES: usize = 40;
/// Up to here, a few more growths and passes cost little, and give better trees.
const FEW_VERTICES: usize = 4096;
const SMALL_MODEL: usize = 200_000;

/// Returns the model, and the price of weight at which growth turned feasible.
pub fn solve(incumbent: &mut Incumbent) -> Result<(Model, f64)> {
    let mut model = incumbent.model();
    let mut price = search(incumbent, &mut model)?;
    loop {
        if !incumbent.model_is_coarse() {
            guarantee(incumbent)?;
        }
        if !incumbent.model_is_coarse() {
            return Ok((model, price));
        }
        model = incumbent.model();
        price = search(incumbent, &mut model)?;
    }
}

/// Finds trees and bounds, and returns the price of weight.
pub fn search(incumbent: &mut Incumbent, model: &mut Model) -> Result<f64> {
    Growth::with_spare(|growth| match model.quota {
        0 => prize_collecting(incumbent, model, growth).map(|()| 0.0),
        _ => bracket(incumbent, model, growth),
    })
}

/// Closes in on the price at which growth turns feasible.
fn bracket(incumbent: &mut Incumbent, model: &mut Model, growth: &mut Growth<i64>) -> Result<f64> {
    let is_small = model.len() <= FEW_VERTICES && model.size() <= SMALL_MODEL;
    let is_hasty = !is_small && incumbent.options.method == Method::Fast;
    let (precision, passes) = if is_small { (1.04, 4) } else { (1.1, 1) };
    // A tree costs about twice its moats, so moats turn feasible at about half its price.
    let (mut price, spanning) =
        levels_bound(incumbent, model).map(|(price, forest)| (price / 2.0, forest))?;
    if !is_small && 10 * model.ends.len() <= 11 * spanning.edges.len() {
        // The graph is close to a forest, so growth would find little besides the spanning one.
        let tree = best_subtree(model, &spanning, 2.0 * price, incumbent.control)?;
        polish(incumbent, model, tree, 2.0 * price, passes)?;
        if incumbent.proves(2) {
            return Ok(2.0 * price);
        }
    }
    drop(spanning);
    let components = incumbent.problem.graph.components();
    let (mut low, mut high, mut stride) = (None::<f64>, None::<f64>, 1.4);
    for _ in 0..MOST_PROBES {
        let multiplier = model.multiplier(price);
        let moats = grow(incumbent, model, growth, multiplier, components)?;
        let (forest, is_large) =
            (forest_of(model, &moats.sets), large_top(moats, model.goal()).is_some());
        *if is_large { &mut high } else { &mut low } = Some(price);
        let ratio = high.zip(low).map(|(high, low)| high / low);
        let is_free = is_large && multiplier.ceil(model.total_weight) <= 1;
        let is_narrow = is_free || ratio.is_some_and(|ratio| ratio <= precision);
        if is_large && is_hasty {
            // This is likely the last growth, and its memory is better spent on the DP.
            *growth = Growth::default();
        }
        if is_small || is_large {
            let tree = best_subtree(model, &forest, 2.0 * price, incumbent.control)?;
            polish(incumbent, model, tree, 2.0 * price, passes)?;
        }
        let is_stuck = is_free || ratio.is_some_and(|ratio| ratio < 1.001);
        let is_guaranteed = incumbent.proves(2) || model.ceiling.is_some();
        let is_enough = is_narrow
            || is_hasty
            || (!is_small && (incumbent.is_closed() || incumbent.control.expired()));
        if is_stuck || incumbent.proves(1) || incumbent.is_decided() || (is_enough && is_guaranteed)
        {
            break;
        }
        price = match (low, high) {
            (Some(low), Some(high)) => (low * high).sqrt(),
            _ if is_large => price / stride,
            _ => price * stride,
        };
        stride = f64::min(stride * stride, 1e4);
    }
    Ok(2.0 * high.unwrap_or(price))
}

fn polish(
    incumbent: &mut Incumbent,
    model: &Model,
    tree: Option<Tree>,
    price: f64,
    passes: usize,
) -> Result<()> {
    if let Some(tree) = tree
        && let Some(tree) = refit(model, tree, price, passes, incumbent.control)?
    {
        incumbent.propose(model, &tree);
    }
    Ok(())
}

/// Without a quota one growth is enough.
fn prize_collecting(
    incumbent: &mut Incumbent,
    model: &mut Model,
    growth: &mut Growth<i64>,
) -> Result<()> {
    let control = incumbent.control;
    // Taking all components for one weakens no bound that the factor needs.
    let whole = Components::connected(model.len());
    let moats = grow(incumbent, model, growth, Multiplier::default(), &whole)?;
    if let Some(tree) = best_subtree(model, &forest_of(model, &moats.sets), 0.0, control)? {
        let respanned =
            best_subtree(model, &respan(model, &tree.vertices, control)?, 0.0, control)?;
        incumbent.propose(model, &respanned.unwrap_or(tree));
    }
    Ok(())
}

/// One growth, whose bound is recorded. Without a quota it may stop with the last active cluster.
fn grow<'g>(
    incumbent: &mut Incumbent,
    model: &mut Model,
    growth: &'g mut Growth<i64>,
    multiplier: Multiplier,
    components: &Components,
) -> Result<&'g Moats<i64>> {
    let (prices, survivors) = (model.prices(multiplier), usize::from(model.quota == 0));
    let moats = growth.grow(&mut model.adjacency, &prices.budgets, survivors, incumbent.control)?;
    let duals = moats.duals();
    let classes = Classes::new(&moats.sets, &duals, &prices, model.goal(), components);
    incumbent.raise_units(classes.least(|_| false).unwrap_or(0), |units| {
        Some(Proof::Moats(vec![laminar_dual(&moats.sets, &duals, multiplier, units)]))
    });
    incumbent.control.spend(4 * model.len())?;
    Ok(moats)
}

/// Records the best bound from Kruskal's clusters, and returns its price and their forest.
fn levels_bound(incumbent: &mut Incumbent, model: &Model) -> Result<(f64, Tree)> {
    let (control, components) = (incumbent.control, incumbent.problem.graph.components());
    let levels = Levels::new(model.len(), &model.ends, &model.costs, control)?;
    let spanning: i64 =
        levels.sets.merges.iter().map(|merge| model.costs[merge.edge as usize]).sum();
    let typical = spanning.max(1) as f64 / model.total_weight as f64;
    let mut evaluate = |price: f64| {
        control.spend(8 * model.len())?;
        let multiplier = model.multiplier(price);
        let prices = model.prices(multiplier);
        let duals = levels.duals(&prices.budgets, model.adjacency.horizon);
        let bound = levels.bound(&duals, &prices, model.goal(), components);
        if !incumbent.problem.for_tours {
            incumbent.raise_units(bound, |units| {
                Some(Proof::Levels(laminar_dual(&levels.sets, &duals, multiplier, units)))
            });
        }
        Ok(bound)
    };
    let mut bounds = Vec::new();
    let best = maximise(typical, 1.3, 10, |price| {
        // A large model gets a few evaluations, and more only while the bound still rises.
        let has_peaked = bounds.len() >= 4 && bounds.last() < bounds.iter().max();
        if has_peaked && model.size() > SMALL_MODEL {
            return Ok(None);
        }
        bounds.push(evaluate(price)?);
        Ok(bounds.last().copied())
    })?;
    if let Some(price) = tied_price(model, &levels.sets) {
        evaluate(price)?;
    }
    Ok((best.max(typical / 16.0), forest_of(model, &levels.sets)))
}

/// Where most edges of the spanning forest cost the same, the bound has a sharp peak at the price
/// that lets a typical vertex just pay for one. A search only comes near that.
fn tied_price(model: &Model, sets: &Laminar) -> Option<f64> {
    let cost_at = |third: usize| {
        sets.merges.get(third * sets.merges.len() / 3).map(|merge| model.costs[merge.edge as usize])
    };
    let cost = cost_at(1).filter(|&cost| Some(cost) == cost_at(2))?;
    let mut weights: Vec<i64> = model.weights.iter().copied().filter(|&w| w > 0).collect();
    let middle = weights.len().checked_sub(1)? / 2;
    Some(cost as f64 / *weights.select_nth_unstable(middle).1 as f64)
}

fn forest_of(model: &Model, sets: &Laminar) -> Tree {
    let alone = |v: u32| sets.parent[v as usize] == crate::graph::NONE;
    let vertices = (0..model.len() as u32).filter(|&v| v == 0 || !alone(v) || model.is_valuable(v));
    Tree {
        vertices: vertices.collect(),
        edges: sets.merges.iter().map(|merge| merge.edge).collect(),
    }
}

fn laminar_dual(
    sets: &Laminar,
    duals: &[i64],
    multiplier: Multiplier,
    units: &Units,
) -> LaminarDual {
    LaminarDual {
        vertices: (0..sets.num_vertices as u32).collect(),
        parents: sets.parent.clone(),
        duals: duals.iter().map(|&dual| dual.into()).collect(),
        unit: units.money.clone(),
        multiplier: multiplier.exact(units),
    }
}
