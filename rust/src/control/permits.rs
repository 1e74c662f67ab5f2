//! Keeps the rounds of one solve to its number of threads, also where a lead has rounds of its own.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Counts the helper threads that are at work.
#[derive(Default)]
pub struct Permits {
    taken: Mutex<usize>,
    changed: Condvar,
}

/// The right of one helper thread to work, until it is dropped.
pub struct Permit<'a>(&'a Permits);

impl Permits {
    fn lock(&self) -> MutexGuard<'_, usize> {
        self.taken.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn taken(&self) -> usize {
        *self.lock()
    }

    /// A permit if fewer than `most` are taken.
    pub fn try_take(&self, most: usize) -> Option<Permit<'_>> {
        self.wait(most, || false)
    }

    /// Waits until fewer than `most` are taken, for as long as the permit `is_wanted`. Whoever changes
    /// that must call `wake`.
    pub fn wait(&self, most: usize, is_wanted: impl Fn() -> bool) -> Option<Permit<'_>> {
        let waited = self.changed.wait_while(self.lock(), |taken| *taken >= most && is_wanted());
        let mut taken = waited.unwrap_or_else(PoisonError::into_inner);
        (*taken < most).then(|| {
            *taken += 1;
            Permit(self)
        })
    }

    pub fn wake(&self) {
        let _taken = self.lock();
        self.changed.notify_all();
    }
}

impl Drop for Permit<'_> {
    fn drop(&mut self) {
        *self.0.lock() -= 1;
        self.0.changed.notify_all();
    }
}
