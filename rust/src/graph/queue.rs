//! A monotone radix heap with 64 buckets a level.

use crate::indexed::Indexed;
use crate::number::Int;

const DIGIT_BITS: usize = 6;
/// Each event is in about one bucket of this size on its way down.
const BATCH: std::ops::Range<usize> = 6..384;
/// A bucket that outgrew this gives its memory back once emptied, which keeps the whole linear.
const KEPT_CAPACITY: usize = 1 << 12;

/// Events by time. None may be pushed into the past; those of one instant leave in arrival order.
#[derive(Debug)]
pub struct Queue<N, E> {
    now: N,
    due: Vec<E>,
    served: usize,
    /// A time lies on the level of the highest digit in which it differs from `now`, and there
    /// in the bucket of that digit.
    buckets: Indexed<Vec<(N, E)>>,
    /// Per level, a bit for each bucket that is not empty.
    occupied: Vec<u64>,
    /// No level below this is occupied.
    lowest: usize,
}

impl<N: Default, E> Default for Queue<N, E> {
    fn default() -> Self {
        Self {
            now: N::default(),
            due: Vec::new(),
            served: 0,
            buckets: Indexed::new(),
            occupied: Vec::new(),
            lowest: 0,
        }
    }
}

impl<N: Int, E: Copy> Queue<N, E> {
    pub fn reset(&mut self) {
        for (level, mask) in self.occupied.iter_mut().enumerate() {
            while *mask != 0 {
                let bucket = &mut self.buckets[level * 64 + mask.trailing_zeros() as usize];
                bucket.clear();
                if bucket.capacity() > KEPT_CAPACITY {
                    *bucket = Vec::new();
                }
                *mask &= *mask - 1;
            }
        }
        self.due.clear();
        self.served = 0;
        self.now = N::zero();
    }

    #[inline]
    pub fn now(&self) -> &N {
        &self.now
    }

    #[inline(always)]
    pub fn push(&mut self, time: N, event: E) {
        debug_assert!(time >= self.now);
        let Some(top_bit) = time.differing_bits(&self.now).checked_sub(1) else {
            return self.due.push(event);
        };
        let level = top_bit / DIGIT_BITS;
        if level >= self.occupied.len() {
            self.add_levels(level + 1);
        }
        let digit = time.digit(level * DIGIT_BITS);
        self.occupied[level] |= 1 << digit;
        self.lowest = self.lowest.min(level);
        self.buckets[level * 64 + digit].push((time, event));
    }

    #[cold]
    fn add_levels(&mut self, levels: usize) {
        self.occupied.resize(levels, 0);
        self.buckets.resize_with(levels * 64, Vec::new);
    }

    /// The next event of the present instant.
    #[inline]
    pub fn pop_due(&mut self) -> Option<E> {
        let event = *self.due.get(self.served)?;
        self.served += 1;
        Some(event)
    }

    /// The events of the present instant that are still to come.
    pub fn due(&self) -> &[E] {
        &self.due[self.served..]
    }

    /// Moves the clock to the next event, once none is due. Says whether there was one.
    /// If `soon` is given, it may receive a batch of the events that come next.
    #[inline]
    pub fn advance(&mut self, soon: Option<&mut Vec<E>>) -> bool {
        self.due.clear();
        self.served = 0;
        while self.occupied.get(self.lowest) == Some(&0) {
            self.lowest += 1;
        }
        let level = self.lowest;
        if level == self.occupied.len() {
            return false;
        }
        let index = level * 64 + self.occupied[level].trailing_zeros() as usize;
        self.occupied[level] &= self.occupied[level] - 1;
        if let [(time, event)] = &self.buckets[index][..] {
            self.now = time.clone();
            self.due.push(*event);
            self.buckets[index].clear();
            return true;
        }
        let mut bucket = std::mem::take(&mut self.buckets[index]);
        if let Some(earliest) = bucket.iter().map(|(time, _)| time).min() {
            self.now = earliest.clone();
        }
        if let Some(soon) = soon.filter(|_| BATCH.contains(&bucket.len())) {
            soon.extend(bucket.iter().map(|(_, event)| *event));
        }
        for (time, event) in bucket.drain(..) {
            self.push(time, event);
        }
        if bucket.capacity() <= KEPT_CAPACITY {
            self.buckets[index] = bucket;
        }
        true
    }
}
