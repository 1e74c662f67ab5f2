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
use crate::judge::cheapest::Incumbent;
use crate::number::ratio;
use crate::problem::Method;

/// Runs `Method::Lagrangian` or `Method::Boosting`.
pub fn solve(incumbent: &mut Incumbent) -> Result<()> {
    let (problem, is_boosting) = (incumbent.problem, incumbent.options.method == Method::Boosting);
    let counts =
        if is_boosting { problem.has_unit_weights() } else { problem.has_binary_weights() };
    ensure!(
        problem.is_plain() && counts,
        "this method is for k vertices or terminals, and a root at most"
    );
    let (model, _) = fast::solve(incumbent)?;
    let mut guesses = Guesses::new(incumbent, &model, true);
    let factor = if is_boosting { boosting::FACTOR } else { lagrangian::FACTOR };
    let own = incumbent.control.nested(|| {
        if is_boosting { boosting::solve(&mut guesses) } else { lagrangian::solve(&mut guesses) }
    })?;
    // The theorem compares with the optimum. If the bound is too weak to show it, the tree that
    // the bound does vouch for is returned.
    if let Some(tree) = own.filter(|tree| problem.cost(tree) <= incumbent.bound() * ratio(factor)) {
        incumbent.replace(tree);
    }
    Ok(())
}
