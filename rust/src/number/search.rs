//! A one-dimensional search that uses only correctly rounded operations, so that it takes the
//! same steps on every machine.

use crate::error::Result;

/// A longer stride would leave a bracket that the evaluations left cannot narrow.
const LONGEST_STRIDE: f64 = 64.0;

/// Looks for the peak of a roughly unimodal function of a positive number, in at most
/// `evaluations` calls. It strides from `start` by growing factors, from `factor` up, and then
/// halves the wider side of the bracket. `f` returns `None` to stop. Returns the best argument.
pub fn maximise(
    start: f64,
    mut factor: f64,
    evaluations: usize,
    mut f: impl FnMut(f64) -> Result<Option<i64>>,
) -> Result<f64> {
    let (mut best, mut low, mut high) = (start, None::<f64>, None::<f64>);
    let Some(mut peak) = f(start)? else { return Ok(best) };
    for _ in 1..evaluations {
        let next = match (low, high) {
            (_, None) => best * factor,
            (None, _) => best / factor,
            (Some(low), Some(high)) if best / low > high / best => (best * low).sqrt(),
            (_, Some(high)) => (best * high).sqrt(),
        };
        let Some(value) = f(next)? else { break };
        let (ahead, behind) =
            if next > best { (&mut high, &mut low) } else { (&mut low, &mut high) };
        if value > peak {
            *behind = Some(best);
            (best, peak) = (next, value);
            factor = (factor * factor.sqrt()).min(LONGEST_STRIDE);
        } else {
            *ahead = Some(next);
        }
    }
    Ok(best)
}
