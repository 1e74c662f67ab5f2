//! The tours of one or two stops, which the LP does not cover.

use crate::control::Control;
use crate::error::Result;
use crate::model::Weight;
use crate::solvers::tour::model::{Metric, Score, Stops, Table, Target};
use crate::solvers::tour::primal::Tour;

/// The best of them with its score, if it meets the target.
pub fn best(
    stops: &Stops,
    table: &Table,
    target: Target,
    control: &Control,
) -> Result<Option<(Score, Tour)>> {
    let firsts = match stops.required[..] {
        [] => stops.all(),
        [first] | [first, _] => first..first + 1,
        _ => return Ok(None),
    };
    let all_prizes = stops.forgone + stops.prizes.iter().sum::<i64>();
    let mut best = None;
    for a in firsts {
        control.spend(8 * stops.len())?;
        for b in stops.all().filter(|&b| stops.required.get(1).is_none_or(|&second| b == second)) {
            let (prize, weight) =
                if a == b { (0, Weight::ZERO) } else { (stops.prizes[b], stops.weights[b]) };
            let money = 2 * table.distance(a, b) + all_prizes - stops.prizes[a] - prize;
            let own = (target.score(money, stops.weights[a] + weight), a, b);
            if target.is_met_by(money, stops.weights[a] + weight)
                && best.is_none_or(|best| own < best)
            {
                best = Some(own);
            }
        }
    }
    Ok(best.map(|(score, a, b)| {
        (score, Tour::new(if a == b { vec![a] } else { vec![a, b] }, stops, table))
    }))
}
