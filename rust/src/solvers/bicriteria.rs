//! Bicriteria trees: a little fewer vertices than asked for, at a bounded cost for each.

use num_traits::{One, Signed, ToPrimitive};

use super::{start, tree};
use crate::control::Observer;
use crate::error::{Result, ensure};
use crate::methods::classic::bicriteria;
use crate::methods::classic::guess::Guesses;
use crate::methods::fast;
use crate::number::{Ratio, approximate, ratio};
use crate::objective::MinCost;
use crate::plan::{Kind, Plan};
use crate::problem::{Options, Problem};
use crate::solution::Solution;

/// A tree on p ≥ αk vertices that costs at most 2pL / ((1 − α)k), where k is the problem's quota
/// and L the cost of the best k-tree. Without a root, p < 2αk too, or else p is 1.
/// The bounds of the solution refer to trees of ⌈αk⌉ vertices.
pub fn bicriteria_tree(
    problem: &Problem,
    alpha: &Ratio,
    options: &Options,
    observer: Option<Observer>,
) -> Result<Solution> {
    let plan = &Plan { certificate: false, ..Plan::new(options, Kind::Bicriteria)? };
    let control = &start(options, observer)?;
    ensure!(alpha.is_positive() && *alpha < Ratio::one(), "alpha is {alpha}, not between 0 and 1");
    ensure!(
        problem.is_plain() && problem.has_unit_weights(),
        "a bicriteria tree goes with k and a root only"
    );
    // The best smaller tree costs no more than the best k-tree, so both lie in its region.
    let region = tree::region(problem, plan, control)?;
    let problem = &*region.problem;
    problem.check_feasible()?;
    let smaller = Problem { quota: (alpha * &problem.quota).ceil(), ..problem.clone() };
    let wanted = smaller.quota.to_integer().to_i64().unwrap_or(i64::MAX).max(1);
    let found = control.nested(|| {
        let mut for_k = MinCost::new(problem, plan, control);
        let (model, _) = fast::solve(&mut for_k, plan)?;
        let spare = approximate(&((ratio(1) - alpha) * &problem.quota));
        bicriteria::solve(&mut Guesses::new(&for_k, &model, true), wanted, spare)
    })?;
    let mut objective = MinCost::new(&smaller, plan, control);
    tree::follow(&mut objective, plan)?;
    objective.replace(found);
    Ok(region.lift(objective.finish()?))
}
