//! A one-dimensional search that uses only correctly rounded operations, so that it takes the
//! same steps on every machine.

use std::cmp::Reverse;

use crate::error::Result;

/// A longer stride would leave a bracket that the evaluations left cannot narrow.
const LONGEST_STRIDE: f64 = 64.0;

/// The search for the peak of a roughly unimodal function of a positive number. It strides by
/// growing factors, and then halves the wider side of the bracket.
pub struct Peak {
    factor: f64,
    /// Arguments and values. Of equal values, the first is the best.
    points: Vec<(f64, i64)>,
    best: (f64, i64),
}

impl Peak {
    pub fn new(start: f64, factor: f64) -> Self {
        Self { factor, points: Vec::new(), best: (start, i64::MIN) }
    }

    pub fn best(&self) -> f64 {
        self.best.0
    }

    pub fn record(&mut self, argument: f64, value: i64) {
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

    pub fn next(&self) -> f64 {
        let best = self.best();
        match self.bracket() {
            _ if self.points.is_empty() => best,
            (_, None) => best * self.factor,
            (None, _) => best / self.factor,
            (Some(low), Some(high)) if best / low > high / best => (best * low).sqrt(),
            (_, Some(high)) => (best * high).sqrt(),
        }
    }

    /// Another argument, to try at the same time as the `next`. It is the top of a parabola through
    /// the three best points, if there is one, which is very near where the function is smooth.
    pub fn second(&self) -> f64 {
        let (best, mut points) = (self.best(), self.points.clone());
        points.sort_by_key(|point| Reverse(point.1));
        let slope = |a: (f64, i64), b: (f64, i64)| (b.1 as f64 - a.1 as f64) / (b.0 - a.0);
        let top = match points[..] {
            [] | [_] => return best / self.factor,
            [a, b, c, ..] => {
                let bend = (slope(a, c) - slope(a, b)) / (c.0 - b.0);
                Some((a.0 + b.0 - slope(a, b) / bend) / 2.0)
                    .filter(|top| bend < 0.0 && top.is_finite())
            }
            _ => None,
        };
        let stride = self.factor * self.factor;
        top.map_or((best * points[1].0).sqrt(), |top| top.clamp(best / stride, best * stride))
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
