//! A one-dimensional search that uses only correctly rounded operations, so that it takes the
//! same steps on every machine.

use crate::error::Result;

/// A longer stride would leave a bracket that the evaluations left cannot narrow.
const LONGEST_STRIDE: f64 = 64.0;

/// The search for the peak of a roughly unimodal function of a positive number. It strides by
/// growing factors, and then halves the wider side of the bracket.
struct Peak {
    factor: f64,
    /// Arguments and values. Of equal values, the first is the best.
    points: Vec<(f64, i64)>,
    best: (f64, i64),
}

impl Peak {
    fn new(start: f64, factor: f64) -> Self {
        Self { factor, points: Vec::new(), best: (start, i64::MIN) }
    }

    fn best(&self) -> f64 {
        self.best.0
    }

    fn record(&mut self, argument: f64, value: i64) {
        if value > self.best.1 {
            if !self.points.is_empty() {
                self.factor = (self.factor * self.factor.sqrt()).min(LONGEST_STRIDE);
            }
            self.best = (argument, value);
        }
        self.points.push((argument, value));
    }

    /// The nearest arguments below the best and above it.
    fn bracket(&self) -> (Option<f64>, Option<f64>) {
        let arguments = || self.points.iter().map(|point| point.0);
        let low = arguments().filter(|&x| x < self.best()).reduce(f64::max);
        (low, arguments().filter(|&x| x > self.best()).reduce(f64::min))
    }

    fn next(&self) -> f64 {
        let best = self.best();
        match self.bracket() {
            _ if self.points.is_empty() => best,
            (_, None) => best * self.factor,
            (None, _) => best / self.factor,
            (Some(low), Some(high)) if best / low > high / best => (best * low).sqrt(),
            (_, Some(high)) => (best * high).sqrt(),
        }
    }
}

/// Returns the best argument after at most `evaluations` calls of `f`, which returns `None` to stop.
pub fn maximise(
    start: f64,
    factor: f64,
    evaluations: usize,
    mut f: impl FnMut(f64) -> Result<Option<i64>>,
) -> Result<f64> {
    let mut peak = Peak::new(start, factor);
    for _ in 0..evaluations {
        let next = peak.next();
        let Some(value) = f(next)? else { break };
        peak.record(next, value);
    }
    Ok(peak.best())
}
