//! The rows of a forest problem, sorted into those that are free, hopeless, and still to be decided.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Zero;

use super::ForestProblem;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::indexed::Indexed;
use crate::number::{Ratio, approximate, ceil_units, floor_units};
use crate::problem::nonzero;

/// The work of the exact arithmetic on one demand's profit and penalty.
const WORK_PER_DEMAND: usize = 200;

/// All rows with the same two distinct ends, in one component.
#[derive(Debug, Clone)]
pub struct Demand {
    pub ends: [u32; 2],
    /// They rise.
    pub rows: Vec<u32>,
    /// In grains, and at most the quota.
    pub profit: BigInt,
    /// The profit as a fraction of the quota, or 0 without one.
    pub fraction: f64,
    /// Rounded down. For a required demand, more than all edges cost.
    pub penalty: i64,
    /// By the caller's numbers, since a penalty may have been rounded to nothing.
    pub has_penalty: bool,
    pub is_required: bool,
    /// The length of its shortest path, once the search has measured it.
    pub distance: i64,
}

/// A profit that is not zero has at least this fraction of the quota, so that one can divide by it.
pub const LEAST_FRACTION: f64 = 1e-200;

pub fn fraction(profit: &BigInt, quota: &BigInt) -> f64 {
    if profit.is_zero() || quota.is_zero() {
        0.0
    } else {
        approximate(&Ratio::new_raw(profit.clone(), quota.clone())).max(LEAST_FRACTION)
    }
}

pub struct Sorted {
    /// By their ends.
    pub demands: Indexed<Demand>,
    /// What is left of the quota, in grains, after the rows with equal ends.
    pub quota: BigInt,
    /// The rows whose ends lie in two components.
    pub hopeless: Vec<u32>,
}

/// Fails if no forest is feasible.
pub fn sort_rows(problem: &ForestProblem, control: &Control) -> Result<Sorted> {
    let component = &problem.graph.components().of;
    let (mut pairs, mut free, mut hopeless) =
        (BTreeMap::<_, Vec<u32>>::new(), Vec::new(), Vec::new());
    for (row, &[u, v]) in (0..).zip(&problem.demands) {
        match component[u] == component[v] {
            true if u == v => free.push(row),
            true => pairs.entry([u.min(v), u.max(v)]).or_default().push(row),
            false => hopeless.push(row),
        }
    }
    let required = crate::graph::flags(problem.demands.len(), &problem.required);
    if let Some(&row) = hopeless.iter().find(|&&row| required[row]) {
        let [u, v] = problem.demands[row as usize];
        return Err(Error::Separated(u, v));
    }
    let most = problem.profits.total() - problem.profits.sum(hopeless.iter().copied());
    if most < problem.quota {
        return Err(Error::QuotaOutOfReach(most));
    }
    let profit_grain = nonzero(problem.profits.grain().clone());
    let quota = ceil_units(&(&problem.quota - problem.profits.sum(free)), &profit_grain)
        .max(BigInt::zero());
    let mut demands = Vec::with_capacity(pairs.len());
    for (ends, rows) in pairs {
        control.spend(WORK_PER_DEMAND)?;
        let profit = floor_units(&problem.profits.sum(rows.iter().copied()), &profit_grain)
            .min(quota.clone());
        let fraction = fraction(&profit, &quota);
        let has_penalty = !rows.iter().all(|&row| problem.penalties.is_zero_at(row));
        let is_required = rows.iter().any(|&row| required[row]);
        demands.push(Demand {
            ends,
            rows,
            profit,
            fraction,
            penalty: 0,
            has_penalty,
            is_required,
            distance: 0,
        });
    }
    Ok(Sorted { demands: demands.into(), quota, hopeless })
}
