//! What the event queue of a growth holds.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Signal {
    /// A vertex has reached half the cost of its next arc.
    Cursor(u32),
    /// The clock has reached half the cost of an arc, before which it cannot be tight.
    Half { tail: u32, arc: u32 },
    /// The cluster of this root may have spent its budget.
    Alarm(u32),
    /// The moat of `tail` has crossed an arc to a dormant vertex.
    Reach { tail: u32, arc: u32 },
    /// One end of a split edge has grown by its part of the slack. The stamp is below `STAMPS`.
    Look { split: u32, stamp: u32 },
}

/// The bits that the kind of a signal leaves for a vertex or a stamp.
const SHORT_BITS: u32 = 29;
pub const STAMPS: u32 = 1 << SHORT_BITS;
const _: () = assert!(crate::graph::MAX_VERTICES <= STAMPS as usize);

/// A signal in one word, which makes the queue a third smaller and moves in a register.
#[derive(Debug, Clone, Copy)]
pub struct Packed(u64);

impl From<Signal> for Packed {
    #[inline(always)]
    fn from(signal: Signal) -> Self {
        let (kind, short, long) = match signal {
            Signal::Cursor(v) => (0, v, 0),
            Signal::Half { tail, arc } => (1, tail, arc),
            Signal::Alarm(root) => (2, root, 0),
            Signal::Reach { tail, arc } => (3, tail, arc),
            Signal::Look { split, stamp } => (4, stamp, split),
        };
        debug_assert!(short < STAMPS);
        Self(u64::from(long) << 32 | u64::from(kind << SHORT_BITS | short))
    }
}

impl From<Packed> for Signal {
    #[inline(always)]
    fn from(Packed(word): Packed) -> Self {
        let (short, long) = (word as u32 % STAMPS, (word >> 32) as u32);
        match word as u32 >> SHORT_BITS {
            0 => Self::Cursor(short),
            1 => Self::Half { tail: short, arc: long },
            2 => Self::Alarm(short),
            3 => Self::Reach { tail: short, arc: long },
            _ => Self::Look { split: long, stamp: short },
        }
    }
}
