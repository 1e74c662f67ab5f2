//! The methods `Auto` and `Exact`: one search, with and without a limit on its work.

mod branch;
mod worker;

use fastrand::Rng;

use self::branch::Frontier;
use self::worker::Workshop;
use crate::ascent::raise::Ascent;
use crate::ascent::subproblem::Subproblem;
use crate::error::Result;
use crate::graph::Tree;
use crate::judge::cheapest::{Incumbent, shift_up};
use crate::model::Model;
use crate::number::maximise;
use crate::solution::{AscentDual, Proof};

/// The work that `Auto` may do. Small problems get enough to finish, and huge ones a few passes.
pub fn allowance(model: &Model) -> u64 {
    let size = model.size() as u64;
    let (floor, per_item) = if model.quota > 0 || model.ceiling.is_some() {
        (40_000_000, 6000)
    } else {
        (10_000_000, 5000)
    };
    (floor + per_item * size).min(250_000_000 + 300 * size)
}

/// Improves the incumbent's tree and bound. `price` is a guess at what a unit of weight is worth.
pub fn improve(
    incumbent: &mut Incumbent,
    mut model: Model,
    mut price: f64,
    work: Option<u64>,
) -> Result<()> {
    loop {
        incumbent.control.optional(|| search(incumbent, model, price, work))?;
        if !incumbent.model_is_coarse() || incumbent.is_closed() || incumbent.control.expired() {
            return Ok(());
        }
        // The search has collected a huge prize, or dropped a huge edge, which hid all the rest.
        model = incumbent.model();
        price = price.clamp(-1.0, 0.0); // Only its sign means anything in the new units.
    }
}

fn search(
    incumbent: &mut Incumbent,
    mut model: Model,
    price: f64,
    work: Option<u64>,
) -> Result<()> {
    if incumbent.is_closed() || incumbent.control.expired() {
        return Ok(());
    }
    model.adjacency.sort_all();
    incumbent.use_steps();
    let control = incumbent.control;
    let (share, limit) = (allowance(&model), work.map_or(u64::MAX, |work| control.work() + work));
    let mut shop = Workshop {
        tree: incumbent.tree().cloned().filter(|tree| model.admits(tree)),
        rng: Rng::with_seed(incumbent.options.seed),
        ascent: Ascent::default(),
        incumbent,
        model,
        price,
        limit,
    };
    let Some((mut sub, mut bound, price)) = root_bound(&mut shop, price, share)? else {
        return close(&mut shop);
    };

    // Smaller models make everything faster, so shrink for as long as reductions bite.
    loop {
        let before = shop.model.size();
        shrink(&mut shop, &mut sub);
        if shop.is_over() {
            return Ok(());
        }
        for round in 0..3 {
            shop.ascent.prepare(&shop.model, &sub, control)?;
            let varied = price * (0.97 + 0.06 * shop.rng.f64());
            bound = bound.max(shop.ascend(&sub, varied, share / 8)?);
            if round == 0 {
                shop.follow_duals(&sub, 0.03)?;
            }
            let was_rooted = sub.root.is_some();
            if shop.reduce(&mut sub, was_rooted)?.is_none() {
                return close(&mut shop);
            }
        }
        if 10 * shop.model.size() > 9 * before {
            break;
        }
    }
    shrink(&mut shop, &mut sub);

    // Branching and restarts take turns. Where branching is likely to finish or has to, restarts
    // get less once they stop paying.
    let favours_bounds = work.is_none() || shop.model.quota > 0;
    let mut frontier = Frontier::new(sub, bound, price);
    let (mut slice, mut patience) = (share / 32, 1);
    loop {
        frontier.explore(&mut shop, (control.work() + slice).min(limit))?;
        if frontier.is_empty() || shop.is_over() {
            return Ok(());
        }
        let before = shop.incumbent.value;
        restarts(&mut shop, control.work() + 3 * slice / patience)?;
        patience = if shop.incumbent.value < before {
            1
        } else {
            (patience + u64::from(favours_bounds)).min(64)
        };
        slice = (slice + slice / 4).min(1 << 24);
    }
}

/// No tree is left that beats the cutoff.
fn close(shop: &mut Workshop) -> Result<()> {
    shop.incumbent.raise_by_search(None);
    Ok(())
}

/// Ascents on the whole model, which a certificate can replay, in search of the best price.
/// Returns what their reductions leave, the bound and that price.
fn root_bound(
    shop: &mut Workshop,
    start: f64,
    share: u64,
) -> Result<Option<(Subproblem, i64, f64)>> {
    let control = shop.incumbent.control;
    let whole = Subproblem::whole(&shop.model);
    let (mut sub, mut bound, mut is_open) = (whole.clone(), i64::MIN, true);
    shop.ascent.prepare(&shop.model, &whole, control)?;
    let sign = if start < 0.0 { -1.0 } else { 1.0 };
    let start = shop.admissible(sign * start.abs().max(shop.least_price()));
    let (evaluations, until) = (if start == 0.0 { 1 } else { 10 }, control.work() + share / 2);
    let price = maximise(start.abs(), 1.15, evaluations, |price| {
        if !is_open || shop.is_over() || control.is_past(until) {
            return Ok(None);
        }
        let value = shop.ascend(&whole, sign * price, share / 4)?;
        if value > bound {
            record(shop, value, sign * price);
            if bound == i64::MIN
                && !shop.incumbent.is_closed()
                && let Some(tree) = shop.tree.clone()
            {
                let tree = shop.search().descend(tree)?;
                shop.keep(tree);
            }
            if !shop.is_over() {
                shop.follow_duals(&whole, 0.03)?;
            }
            bound = value;
        }
        is_open = shop.reduce(&mut sub, whole.root.is_some())?.is_some();
        Ok(Some(value))
    })?;
    shop.price = sign * price;
    Ok(is_open.then_some((sub, bound, sign * price)))
}

fn record(shop: &mut Workshop, bound: i64, price: f64) {
    let (multiplier, Workshop { incumbent, model, ascent, .. }) =
        (shop.relaxation(price).multiplier, shop);
    incumbent.raise(shift_up(&bound.into(), incumbent.units.exponent), |units| {
        (price >= 0.0).then(|| {
            Proof::Ascent(AscentDual {
                costs: model.costs.clone(),
                steps: ascent.steps.clone(),
                unit: units.money.clone(),
                multiplier: multiplier.exact(units),
            })
        })
    });
}

/// Restricts the model to what is left of `sub`, and to the best tree, which restarts need.
fn shrink(shop: &mut Workshop, sub: &mut Subproblem) {
    let kept = sub.remains(&shop.model, shop.tree.as_ref().unwrap_or(&Tree::default()));
    *sub = sub.restricted(&kept);
    shop.model = shop.model.restricted(&kept.vertices, &kept.edges);
    shop.model.adjacency.sort_all();
    if let Some(Tree { vertices, edges }) = &mut shop.tree {
        vertices.iter_mut().for_each(|v| *v = kept.vertices.partition_point(|old| old < v) as u32);
        edges.iter_mut().for_each(|e| *e = kept.edges.partition_point(|old| old < e) as u32);
    }
}

fn restarts(shop: &mut Workshop, until: u64) -> Result<()> {
    while !shop.incumbent.control.is_past(until) && !shop.is_over() {
        let Some(tree) = shop.tree.clone() else { break };
        if let Some(tree) = shop.search().kick(&tree)? {
            shop.keep(tree);
        }
    }
    Ok(())
}
