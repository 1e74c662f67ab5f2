//! The earlier published algorithms: factor 5, bicriteria trees, and factor 17.
//!
//! Each guesses a root and a number, and is right if one guess is. A quick solve beforehand gives
//! a lower bound and an order for the guesses, so that they can stop once the factor is proven.
//! The papers assume a metric; here a shortcut is a shortest path, and no table of pairs is built.

pub mod bicriteria;
pub mod boosting;
pub mod guess;
pub mod lagrangian;

use guess::Guesses;

use super::fast;
use crate::error::{Result, ensure};
use crate::graph::Tree;
use crate::judge::Cheapest;
use crate::number::ratio;
use crate::plan::Plan;

const ONLY_COUNTS: &str = "this method is for k vertices or terminals, and a root at most";

pub fn by_lagrangian(judge: &mut Cheapest, plan: &Plan) -> Result<()> {
    ensure!(judge.problem.is_plain() && judge.problem.has_binary_weights(), "{ONLY_COUNTS}");
    run(judge, plan, lagrangian::solve, lagrangian::FACTOR)
}

pub fn by_boosting(judge: &mut Cheapest, plan: &Plan) -> Result<()> {
    ensure!(judge.problem.is_plain() && judge.problem.has_unit_weights(), "{ONLY_COUNTS}");
    run(judge, plan, boosting::solve, boosting::FACTOR)
}

fn run(
    judge: &mut Cheapest,
    plan: &Plan,
    algorithm: fn(&mut Guesses) -> Result<Option<Tree>>,
    factor: u32,
) -> Result<()> {
    let (model, _) = fast::solve(judge, plan)?;
    let own = judge.control.nested(|| algorithm(&mut Guesses::new(judge, &model, true)))?;
    // The theorem compares with the optimum. If the bound is too weak to show it, the tree that
    // the bound does vouch for is returned.
    if let Some(tree) = own.filter(|tree| judge.problem.cost(tree) <= judge.bound() * ratio(factor))
    {
        judge.replace(tree);
    }
    Ok(())
}
