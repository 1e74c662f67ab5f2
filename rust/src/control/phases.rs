//! Which phase a solve is in, and how long each has taken.

/// A part of a solve. Phases can take turns, and so run many times.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// The first answer and its bound, and all else that belongs to no other phase.
    Initial,
    /// The bound that a certificate shows.
    Certificate,
    /// Dual ascents at the root, in search of the best multiplier.
    RootBound,
    Presolve,
    /// The blocks beyond cut vertices, each solved on its own.
    Decomposition,
    DreyfusWagner,
    /// The primal heuristics.
    Heuristics,
    /// The LP at the root.
    Lp,
    BranchAndBound,
}

impl Phase {
    pub fn name(self) -> &'static str {
        match self {
            Self::Initial => "initial",
            Self::Certificate => "certificate",
            Self::RootBound => "root_bound",
            Self::Presolve => "presolve",
            Self::Decomposition => "decomposition",
            Self::DreyfusWagner => "dreyfus_wagner",
            Self::Heuristics => "heuristics",
            Self::Lp => "lp",
            Self::BranchAndBound => "branch_and_bound",
        }
    }
}

/// Charges each moment to exactly one phase, so the times of all phases sum to that of the solve.
#[derive(Debug, Clone)]
pub struct PhaseClock {
    pub current: Phase,
    /// The moment, in seconds from the start of the solve, up to which time has been charged.
    since: f64,
    /// The seconds of each phase, in the order of their first runs.
    seconds: Vec<(Phase, f64)>,
}

impl PhaseClock {
    pub fn new() -> Self {
        Self { current: Phase::Initial, since: 0.0, seconds: Vec::new() }
    }

    /// Charges the time until `now` to the current phase, and goes on in the `next`.
    pub fn switch(&mut self, next: Phase, now: f64) {
        let elapsed = now - std::mem::replace(&mut self.since, now);
        match self.seconds.iter_mut().find(|(phase, _)| *phase == self.current) {
            Some((_, seconds)) => *seconds += elapsed,
            None => self.seconds.push((self.current, elapsed)),
        }
        self.current = next;
    }

    pub fn seconds_until(mut self, now: f64) -> Vec<(Phase, f64)> {
        self.switch(self.current, now);
        self.seconds
    }
}
