//! Exact numbers: the caller's columns, the engine's integer widths, and fractions.

mod column;
mod fraction;
mod int;
mod search;

pub use column::{Column, Rounding, STEP_BITS};
pub use fraction::*;
pub use int::{Int, Integers};
pub use search::maximise;
