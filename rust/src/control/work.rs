//! Counted work, which stands in for time so that every machine gives the same answer.

/// An amount of counted work. A unit is about one arc scanned.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Work(pub u64);

impl Work {
    pub const UNLIMITED: Self = Self(u64::MAX);

    pub fn times(self, factor: f64) -> Self {
        Self((self.0 as f64 * factor) as u64)
    }
}

/// The count of work at which something is to stop.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct WorkLimit(pub(super) u64);

impl WorkLimit {
    pub const NONE: Self = Self(u64::MAX);

    pub fn sooner_by(self, work: Work) -> Self {
        if self == Self::NONE { self } else { Self(self.0.saturating_sub(work.0)) }
    }
}
