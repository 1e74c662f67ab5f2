//! Good tours: local search with kicks, and a population that is recombined by edge assembly.

mod balance;
mod construct;
mod crossover;
mod cycle;
mod descent;
mod kick;
mod population;
mod search;
mod tour;

pub use self::construct::Preferences;
pub use self::population::{Params as PopulationParams, Population};
pub use self::search::LocalSearch;
pub use self::tour::{Goal, Totals, Tour};
