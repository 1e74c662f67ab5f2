//! The tours of one or two stops, which the LP does not cover.

use crate::control::Control;
use crate::error::Result;
use crate::model::{Money, Weight};
use crate::solvers::tour::model::{Metric, Table};
use crate::solvers::tour::primal::Tour;
use crate::solvers::tour::proposals::Proposals;

/// Shows the incumbent each that may be better.
pub fn propose_all(proposals: &mut Proposals<Table>, control: &Control) -> Result<()> {
    let (stops, table) = (proposals.stops, proposals.metric);
    let firsts = match stops.required[..] {
        [] => stops.all(),
        [first] | [first, _] => first..first + 1,
        _ => return Ok(()),
    };
    let all_prizes = stops.forgone + stops.prizes.iter().sum::<Money>();
    for a in firsts {
        control.spend(8 * stops.len())?;
        for b in stops.all().filter(|&b| stops.required.get(1).is_none_or(|&second| b == second)) {
            let (prize, weight) =
                if a == b { (0, Weight::ZERO) } else { (stops.prizes[b], stops.weights[b]) };
            let money = 2 * table.distance(a, b) + all_prizes - stops.prizes[a] - prize;
            if proposals.target().is_met_by(money, stops.weights[a] + weight) {
                proposals.propose_exactly(&Tour::new(
                    if a == b { vec![a] } else { vec![a, b] },
                    stops,
                    table,
                ))?;
            }
        }
    }
    Ok(())
}
