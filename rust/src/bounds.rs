//! The best answer, the best bound, and the rule for "close enough", for every kind of problem.
//!
//! Values are exact and count *grains*: a number of which every objective is a whole multiple.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::control::Control;
use crate::error::{Error, Result};
use crate::number::floats::decode;
use crate::number::{Ratio, approximate, approximate_multiple, dyadic, floor_units, multiple};

/// With floats, bounds within a relative 2^−32 count as met: well inside the promised 1e-9.
const FLOAT_TOLERANCE_BITS: u32 = 32;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Sense {
    Minimise,
    Maximise,
}

/// When there is no need to go on.
#[derive(Debug, Clone)]
pub enum StopRule {
    /// The bounds differ by at most this fraction of the upper one.
    Gap(f64),
    /// The bounds show whether some answer costs at most this.
    Decided(Ratio),
}

/// The optimum lies between the best answer's value and the bound.
pub struct Bounds<'a, A> {
    sense: Sense,
    grain: Ratio,
    has_floats: bool,
    stop_rule: StopRule,
    /// A gap is a fraction of a value's distance from this origin.
    origin: BigInt,
    control: &'a Control<'a>,
    incumbent: Option<(A, BigInt)>,
    dual: BigInt,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The bounds meet: exactly, or to a relative 1e-9 if the input has floats.
    Optimal,
    Approximate,
    TimeLimit,
}

/// How a solve ended.
pub struct Verdict {
    pub lower_bound: Ratio,
    pub upper_bound: Ratio,
    pub status: Status,
}

impl<'a, A> Bounds<'a, A> {
    /// For the answer of least value, which is not negative.
    pub fn minimising(
        grain: Ratio,
        has_floats: bool,
        stop_rule: StopRule,
        control: &'a Control<'a>,
    ) -> Self {
        let dual = BigInt::zero();
        Self {
            sense: Sense::Minimise,
            grain,
            has_floats,
            stop_rule,
            origin: BigInt::zero(),
            control,
            incumbent: None,
            dual,
        }
    }

    /// For a caller who sees `origin` less each value.
    pub fn measured_from(self, origin: &Ratio) -> Self {
        Self { origin: self.in_grains(origin), ..self }
    }

    /// For the answer of greatest value, which is at most `bound`.
    pub fn maximising(
        grain: Ratio,
        has_floats: bool,
        stop_rule: StopRule,
        bound: &Ratio,
        control: &'a Control<'a>,
    ) -> Self {
        let dual = floor_units(bound, &grain);
        Self {
            sense: Sense::Maximise,
            dual,
            ..Self::minimising(grain, has_floats, stop_rule, control)
        }
    }

    pub fn grain(&self) -> &Ratio {
        &self.grain
    }

    pub fn in_grains(&self, value: &Ratio) -> BigInt {
        floor_units(value, &self.grain)
    }

    pub fn in_value(&self, grains: &BigInt) -> Ratio {
        multiple(grains, &self.grain)
    }

    pub fn incumbent(&self) -> Option<&A> {
        self.incumbent.as_ref().map(|(answer, _)| answer)
    }

    pub fn primal(&self) -> Option<&BigInt> {
        self.incumbent.as_ref().map(|(_, value)| value)
    }

    pub fn dual(&self) -> &BigInt {
        &self.dual
    }

    fn is_better(&self, value: &BigInt, than: &BigInt) -> bool {
        if self.sense == Sense::Minimise { value < than } else { value > than }
    }

    /// Keeps a feasible answer if it is the best so far, and says whether it is.
    pub fn offer(&mut self, answer: A, value: &Ratio) -> bool {
        let value = self.in_grains(value);
        debug_assert!(!self.is_better(&value, &self.dual), "no answer beats a proven bound");
        let is_best = self.primal().is_none_or(|best| self.is_better(&value, best));
        if is_best {
            self.incumbent = Some((answer, value));
            self.report();
        }
        is_best
    }

    /// Gives up the best answer, so that the next one counts whatever its value.
    pub fn forget(&mut self) -> Option<A> {
        self.incumbent.take().map(|(answer, _)| answer)
    }

    /// Takes a proven bound, if it is tighter than the present one.
    pub fn tighten_dual(&mut self, bound: BigInt) {
        if self.is_better(&self.dual, &bound) {
            self.dual = bound;
            self.report();
        }
    }

    /// The least lower bound that meets `upper`, as closely as the kind of numbers asks.
    fn meeting(&self, upper: &BigInt) -> BigInt {
        if self.has_floats {
            upper - (self.size(upper) >> FLOAT_TOLERANCE_BITS)
        } else {
            upper.clone()
        }
    }

    fn size(&self, value: &BigInt) -> BigInt {
        (value - &self.origin).abs()
    }

    /// The loosest bound that is close enough to the best answer. Whatever cannot get past it
    /// need not be searched.
    pub fn sufficient(&self) -> Option<BigInt> {
        let value = self.primal()?;
        let gap = match &self.stop_rule {
            StopRule::Gap(0.0) if self.sense == Sense::Minimise => {
                return Some(self.meeting(value));
            }
            StopRule::Gap(gap) => Ratio::from_float(*gap).unwrap_or_default(),
            StopRule::Decided(target) => {
                let target = self.in_grains(target);
                return Some(if *value <= target { BigInt::zero() } else { target + 1u8 });
            }
        };
        let (fraction, whole) = (gap.numer(), gap.denom());
        Some(match self.sense {
            Sense::Minimise => self.meeting(value).min(value - self.size(value) * fraction / whole),
            Sense::Maximise if fraction == whole => self.dual.clone(),
            Sense::Maximise => {
                (value * 2u8 - self.meeting(value)).max(value * whole / (whole - fraction))
            }
        })
    }

    pub fn is_closed(&self) -> bool {
        self.sufficient().is_some_and(|sufficient| !self.is_better(&self.dual, &sufficient))
    }

    /// Whether the question was only one of yes or no, and is answered.
    pub fn is_decided(&self) -> bool {
        matches!(self.stop_rule, StopRule::Decided(_)) && self.is_closed()
    }

    /// The lower bound and the upper one.
    fn interval(&self) -> Option<(&BigInt, &BigInt)> {
        let value = self.primal()?;
        Some(if self.sense == Sense::Minimise { (&self.dual, value) } else { (value, &self.dual) })
    }

    /// The difference between the bounds, as a fraction of the upper one. Without an answer it is 1.
    pub fn gap(&self) -> f64 {
        self.interval().map_or(1.0, |(lower, upper)| {
            let size = self.size(upper).max(self.size(lower)).max(BigInt::from(1));
            approximate(&Ratio::new_raw(upper - lower, size))
        })
    }

    /// Whether the best answer is proven to be within `factor` of the optimum.
    pub fn proves(&self, factor: f64) -> bool {
        let (mantissa, exponent) = decode(factor);
        let factor = dyadic(mantissa.into(), exponent);
        self.interval().is_some_and(|(lower, upper)| {
            lower * factor.numer() >= self.meeting(upper) * factor.denom()
        })
    }

    fn report(&self) {
        let approximate = |grains: &BigInt| match self.control.has_offset() {
            true => self.control.as_reported(&self.in_value(grains)),
            false => approximate_multiple(grains, &self.grain),
        };
        let (lower, upper) = match (self.interval(), self.sense) {
            (Some((lower, upper)), _) => (approximate(lower), approximate(upper)),
            (None, Sense::Minimise) => (approximate(&self.dual), f64::INFINITY),
            (None, Sense::Maximise) => (0.0, approximate(&self.dual)),
        };
        self.control.report(lower, upper);
    }

    pub fn finish(mut self) -> Result<(A, Verdict)> {
        const EMPTY: Error = Error::Internal("no answer was found");
        let (lower, upper) = self.interval().ok_or(EMPTY)?;
        if lower > upper {
            return Err(Error::Internal("a bound rules out a feasible answer"));
        }
        let status = match (*lower >= self.meeting(upper), self.control.expired()) {
            (true, _) => Status::Optimal,
            (false, true) => Status::TimeLimit,
            (false, false) => Status::Approximate,
        };
        let (lower_bound, upper_bound) = (self.in_value(lower), self.in_value(upper));
        Ok((self.forget().ok_or(EMPTY)?, Verdict { lower_bound, upper_bound, status }))
    }
}
