//! Branch-and-cut on the cycles of three or more stops, by the driver that the trees use too.

mod branching;
mod node;
mod short_cycles;
mod tour_search;

pub use self::node::Params as NodeParams;
pub use self::tour_search::BranchAndCut;
