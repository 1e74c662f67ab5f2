//! The LP relaxation of a cycle with at least three stops (Fischetti, Salazar and Toth).
//!
//! It has a variable y for each stop and x for each pair, both from 0 to 1. Each stop has
//! x(δ(v)) = 2y(v), and the weights of the y meet the quota. Cuts and pairs are added as they are
//! needed. The LP is solved in floats, and only `pricing` makes a bound, exactly and over all pairs.

mod blossoms;
mod connectivity;
mod cut;
mod fixings;
mod flow;
mod pricing;
mod relaxation;
mod scope;
mod separate;
mod support;

pub use self::cut::Cut;
pub use self::fixings::{Fixing, Fixings};
pub use self::pricing::Priced;
pub use self::relaxation::Lp;
pub use self::scope::Scope;
pub use self::separate::separate;
pub use self::support::{INTEGRALITY, Support, is_fractional};
