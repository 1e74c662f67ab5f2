//! Where a growth may differ from that of Goemans and Williamson: who stops, and who wins a tie.

/// The moat of `tail` has crossed an arc to a dormant vertex.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arrival {
    pub tail: u32,
    pub arc: u32,
}

pub trait Rules {
    /// Whether a new cluster loses its budget. `kept` is the vertex that stands for it, and `gone`
    /// the one that stood for its other part. This is called at every merge.
    fn halts(&mut self, _kept: u32, _gone: u32) -> bool {
        false
    }

    /// Whether the engine may choose its devices by the budgets, which changes the order of ties. The
    /// threshold search compares runs event by event, and cannot allow that.
    fn takes_any_order(&self) -> bool {
        false
    }

    /// Whether an arrival from a cluster of this size is to wait for the end of its instant.
    fn puts_off(&mut self, _arrival: Arrival, _size: u32) -> bool {
        false
    }

    /// The next of those, once the instant has no other edge event.
    fn resume(&mut self) -> Option<Arrival> {
        None
    }
}

pub struct Plain;

impl Rules for Plain {}

/// As `Plain`, for a run that is compared with no other.
pub struct AnyOrder;

impl Rules for AnyOrder {
    fn takes_any_order(&self) -> bool {
        true
    }
}

/// The cluster of this vertex stands still.
pub struct StillRoot(pub u32);

impl Rules for StillRoot {
    fn halts(&mut self, kept: u32, gone: u32) -> bool {
        if gone == self.0 {
            self.0 = kept;
        }
        kept == self.0
    }
}
