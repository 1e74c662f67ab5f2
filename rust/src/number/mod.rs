//! Exact numbers: the caller's columns, the engine's integer widths, and fractions.

mod amounts;
mod column;
mod combine;
mod decimals;
mod dense;
pub mod floats;
mod fraction;
mod int;
mod search;
mod small;
mod step;

pub use amounts::{Money, Weight};
pub use column::Column;
pub use decimals::{whole_budget, whole_quota};
pub use dense::Rounding;
pub use fraction::*;
pub use int::{Int, Integers, Tally};
pub use search::maximise;
pub use step::{Step, Steps};
