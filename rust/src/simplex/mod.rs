//! The dual simplex method, for LPs in which every variable and every row has two finite bounds.
//!
//! Any basis of such an LP is dual feasible, once each nonbasic variable lies at the right bound.
//! So the method can start from the last basis after rows, columns or bounds have changed. It
//! works in floats, and nothing that it returns is trusted: callers evaluate its duals exactly.

mod elimination;
mod factor;
mod iteration;
mod ratio_test;
mod sparse;
mod state;

pub use self::iteration::Ending;
pub use self::sparse::Sparse;
pub use self::state::{Program, Simplex, Status};

/// Both suit an LP whose costs and entries are about 1.
const PRIMAL_TOLERANCE: f64 = 1e-7;
const DUAL_TOLERANCE: f64 = 1e-10;
