//! The tour problem in 64-bit integers: its stops, and the distances between them.
//!
//! Costs and prizes are rounded down and weights up, so the model is a relaxation. Its tours are
//! only proposals, which the incumbent evaluates on the caller's numbers.

mod closure;
mod hierarchy;
mod metric;
mod network;
mod on_demand;
mod stops;
mod table;
mod target;
mod units;

pub use self::metric::{Metric, Pair, Ways, pair};
pub use self::network::{Model, Network};
pub use self::on_demand::OnDemand;
pub use self::stops::Stops;
pub use self::table::Table;
pub use self::target::{Score, Target};
pub use self::units::{FAR, Units};
