//! The outcome of one step of propagation.

use crate::ascent::subproblem::Fixing;

/// No answer is left.
pub struct Conflict;

/// Whether a conclusion was news.
pub type Concluded = std::result::Result<bool, Conflict>;

pub fn decide(fixing: &mut Fixing, decided: Fixing) -> Concluded {
    match *fixing {
        Fixing::Free => *fixing = decided,
        known if known == decided => return Ok(false),
        _ => return Err(Conflict),
    }
    Ok(true)
}
