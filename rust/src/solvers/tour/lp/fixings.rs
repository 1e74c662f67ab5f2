//! What branching and reduced costs have decided in a node.

pub use crate::ascent::subproblem::Fixing;
use crate::indexed::Indexed;
use crate::solvers::tour::model::{Pair, Stops};

impl Fixing {
    pub fn bounds(self) -> [f64; 2] {
        [f64::from(self == Self::In), f64::from(self != Self::Out)]
    }

    /// The least that a variable with this reduced cost adds to the objective.
    pub fn least(self, reduced_cost: i128) -> i128 {
        match self {
            Self::Free => reduced_cost.min(0),
            Self::In => reduced_cost,
            Self::Out => 0,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Fixings {
    pub stops: Indexed<Fixing>,
    /// These edges stay columns of the LP.
    pub edges: Vec<(Pair, Fixing)>,
}

impl Fixings {
    pub fn of_root(stops: &Stops) -> Self {
        let fixing = |&is_required: &bool| if is_required { Fixing::In } else { Fixing::Free };
        Self { stops: stops.is_required.iter().map(fixing).collect(), edges: Vec::new() }
    }

    pub fn of_edge(&self, ends: Pair) -> Fixing {
        match self.edges.iter().find(|own| own.0 == ends) {
            Some(&(_, fixing)) => fixing,
            None if ends.iter().any(|&stop| self.stops[stop] == Fixing::Out) => Fixing::Out,
            None => Fixing::Free,
        }
    }
}
