//! The LP values, and the step that settles one row.

use crate::indexed::Indexed;

/// The most steps of Newton's method on a row. It is nearly always done after one or two.
const NEWTON_STEPS: usize = 4;
/// A sum has so many partial sums, which the processor adds side by side. Their number is fixed, so
/// that every processor rounds alike.
const LANES: usize = 4;

/// The level of a variable that is fixed at zero.
pub const CLOSED: f64 = f64::NEG_INFINITY;

#[derive(Debug, Clone, Default)]
pub struct Levels {
    /// The LP value of each variable, before that is cut off at zero.
    pub levels: Indexed<f64>,
    /// By how much a level rises with the dual of a row.
    pub step_size: f64,
}

#[inline]
pub fn value(level: f64) -> f64 {
    if level > 0.0 { level } else { 0.0 }
}

impl Levels {
    #[inline]
    pub fn value(&self, variable: u32) -> f64 {
        value(self.levels[variable])
    }

    /// Follows a rise in the dual of a row with these members.
    pub fn raise(&mut self, members: &[u32], rise: f64) {
        let step = rise * self.step_size;
        members.iter().for_each(|&member| self.levels[member] += step);
    }

    /// Moves a dual to where the values sum to one, or else to zero. The sum is convex in the dual, so
    /// Newton's method comes down on that place from above, and may stop anywhere on the way.
    #[inline]
    pub fn settle(&mut self, members: &[u32], dual: &mut f64, scratch: &mut Vec<f64>) {
        let levels = &mut self.levels[..];
        scratch.clear();
        scratch.extend(members.iter().map(|&member| levels[member as usize]));
        scratch.extend([CLOSED; LANES - 1]);
        let own = scratch.as_chunks().0;
        let (sum, slope) = sum_at(own, 0.0);
        if sum >= 1.0 && *dual == 0.0 {
            return;
        }
        let mut step = if slope > 0.0 {
            (1.0 - sum) / slope
        } else {
            let highest = scratch.iter().copied().fold(CLOSED, f64::max);
            if highest == CLOSED { 0.0 } else { 1.0 - highest }
        };
        let mut assumed = slope;
        let further_steps = if sum < 1.0 { NEWTON_STEPS } else { 0 };
        for _ in 0..further_steps {
            let (sum, slope) = sum_at(own, step);
            if slope == assumed || slope == 0.0 {
                break;
            }
            (step, assumed) = (step + (1.0 - sum) / slope, slope);
        }
        let rise = (step / self.step_size).max(-*dual);
        *dual += rise;
        let step = rise * self.step_size;
        for (&member, level) in members.iter().zip(scratch.iter()) {
            levels[member as usize] = level + step;
        }
    }
}

/// The sum of the values if all levels were higher by `step`, and how many are then positive.
#[inline]
fn sum_at(levels: &[[f64; LANES]], step: f64) -> (f64, f64) {
    let (mut sums, mut counts) = ([0.0; LANES], [0.0; LANES]);
    for chunk in levels {
        for lane in 0..LANES {
            let level = chunk[lane] + step;
            sums[lane] += value(level);
            counts[lane] += if level > 0.0 { 1.0 } else { 0.0 };
        }
    }
    let total = |[a, b, c, d]: [f64; LANES]| (a + c) + (b + d);
    (total(sums), total(counts))
}
