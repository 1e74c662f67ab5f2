//! The earlier published algorithms: factor 5, bicriteria trees, and factor 17.
//!
//! Each guesses a root and a number, and is right if one guess is. With shortcuts, a quick solve
//! gives a lower bound and an order for the guesses, so that they can stop once the factor is proven.
//! The papers assume a metric; here a shortcut is a shortest path, and no table of pairs is built.

pub mod bicriteria;
pub mod boosting;
pub mod guess;
pub mod lagrangian;

use guess::Guesses;
use num_traits::Zero;

use super::fast;
use crate::error::{Error, Result, ensure};
use crate::graph::Tree;
use crate::number::ratio;
use crate::objective::{MinCost, Objective};
use crate::plan::Plan;

const ONLY_COUNTS: &str = "this method is for k vertices or terminals, and a root at most";

pub fn by_lagrangian(objective: &mut MinCost, plan: &Plan) -> Result<()> {
    ensure!(
        objective.problem.is_plain() && objective.problem.has_binary_weights(),
        "{ONLY_COUNTS}"
    );
    run(objective, plan, lagrangian::solve, lagrangian::FACTOR)
}

pub fn by_boosting(objective: &mut MinCost, plan: &Plan) -> Result<()> {
    ensure!(objective.problem.is_plain() && objective.problem.has_unit_weights(), "{ONLY_COUNTS}");
    run(objective, plan, boosting::solve, boosting::FACTOR)
}

type Algorithm = fn(&mut Guesses) -> Result<Option<Tree>>;

fn run(objective: &mut MinCost, plan: &Plan, algorithm: Algorithm, factor: u32) -> Result<()> {
    let control = objective.control;
    // Without a quota there is nothing to guess.
    if !plan.shortcuts && !objective.problem.quota.is_zero() {
        return to_the_letter(objective, algorithm);
    }
    let (model, _) = fast::solve(objective, plan)?;
    control.step("borrowed_start");
    control.step("borrowed_bound");
    let own = control.nested(|| algorithm(&mut Guesses::new(objective, &model, true)))?;
    // The theorem compares with the optimum. If the bound is too weak to show it, the tree that
    // the bound does vouch for is returned.
    match own.filter(|tree| objective.problem.cost(tree) <= objective.dual_bound() * ratio(factor))
    {
        Some(tree) => objective.replace(tree),
        None => control.step("borrowed_tree"),
    }
    Ok(())
}

/// Every guess. If rounding has left the tree too few digits, all run again on finer numbers.
fn to_the_letter(objective: &mut MinCost, algorithm: Algorithm) -> Result<()> {
    loop {
        let model = objective.model();
        let mut guesses = Guesses::new(objective, &model, false);
        objective.offer(algorithm(&mut guesses)?.ok_or(Error::Internal("no guess gave a tree"))?);
        objective.raise_exactly(objective.units.bound_in_grains(guesses.least), |_| None);
        if !objective.is_coarse() {
            return Ok(());
        }
    }
}
