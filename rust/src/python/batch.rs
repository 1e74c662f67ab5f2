//! Native threads for many tasks. They start with the batch and end with it, so there is no pool
//! that a fork could leave without its threads.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use pyo3::prelude::*;

use super::convert::answer;
use super::task::{Job, Task};
use super::watch::{wait, watched};
use crate::memory::Headroom;
use crate::{Error, Result, Solution};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// The address space that glibc wants for a thread's heap at its first allocation, twice over.
/// Without that heap, each small block would take a whole page.
const THREAD_HEAP: usize = 1 << 28;

#[derive(Default)]
struct State {
    waiting: VecDeque<(usize, Job)>,
    /// The answers that were not taken yet, from job number `taken` on.
    answers: VecDeque<Option<Result<Solution>>>,
    taken: usize,
    workers: Vec<JoinHandle<()>>,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    has_job: Condvar,
    has_answer: Condvar,
    is_closed: AtomicBool,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_open(&self) -> bool {
        !self.is_closed.load(Ordering::Relaxed)
    }

    fn work(&self) {
        loop {
            let state = self
                .has_job
                .wait_while(self.lock(), |state| state.waiting.is_empty() && self.is_open());
            let next = state.unwrap_or_else(PoisonError::into_inner).waiting.pop_front();
            let Some((number, job)) = next.filter(|_| self.is_open()) else { return };
            let outcome = catch_unwind(AssertUnwindSafe(|| job(&|_| self.is_open())));
            let mut state = self.lock();
            let position = number - state.taken;
            state.answers[position] =
                Some(outcome.unwrap_or(Err(Error::Internal("a solver panicked"))));
            drop(state);
            if position == 0 {
                self.has_answer.notify_one();
            }
        }
    }
}

/// Takes tasks, and gives their answers back in the same order.
#[pyclass(frozen, module = "kmst._core")]
pub struct Pool {
    shared: Arc<Shared>,
    threads: usize,
}

impl Pool {
    /// Fails if the system has no room for another thread.
    fn start_worker(&self) -> Option<JoinHandle<()>> {
        let (shared, heap) = (self.shared.clone(), Headroom::claim(THREAD_HEAP));
        heap.check().ok()?;
        let work = move || {
            std::hint::black_box(Box::new(0u8));
            drop(heap);
            shared.work();
        };
        std::thread::Builder::new().spawn(work).ok()
    }

    /// Without any worker, the oldest task is left to the calling thread.
    fn unattended(&self) -> Option<Job> {
        let mut state = self.shared.lock();
        let is_unattended = state.workers.is_empty();
        let (_, job) = state.waiting.pop_front_if(|_| is_unattended)?;
        state.answers.pop_front();
        state.taken += 1;
        Some(job)
    }
}

#[pymethods]
impl Pool {
    #[new]
    fn new(threads: usize) -> Self {
        Self { shared: Arc::default(), threads }
    }

    fn submit(&self, task: &Task) {
        let mut state = self.shared.lock();
        if state.workers.len() < self.threads {
            state.workers.extend(self.start_worker());
        }
        let number = state.taken + state.answers.len();
        state.answers.push_back(None);
        state.waiting.push_back((number, task.0.clone()));
        drop(state);
        self.shared.has_job.notify_one();
    }

    /// Waits for the oldest answer that was not taken yet.
    fn take<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        if let Some(job) = self.unattended() {
            return answer(py, watched(py, None, |observer| job(observer))?);
        }
        let is_pending = |state: &mut State| matches!(state.answers.front(), Some(None));
        while is_pending(&mut self.shared.lock()) {
            wait(py, || {
                drop(self.shared.has_answer.wait_timeout_while(
                    self.shared.lock(),
                    SIGNAL_INTERVAL,
                    is_pending,
                ))
            })?;
            py.check_signals()?;
        }
        let mut state = self.shared.lock();
        let outcome =
            state.answers.pop_front().flatten().ok_or(Error::Internal("no task is pending"))?;
        state.taken += 1;
        drop(state);
        answer(py, outcome?)
    }

    /// Interrupts the running tasks, drops the rest, and ends the threads.
    fn close(&self, py: Python<'_>) -> PyResult<()> {
        let workers = {
            let mut state = self.shared.lock();
            self.shared.is_closed.store(true, Ordering::Relaxed);
            std::mem::take(&mut state.workers)
        };
        self.shared.has_job.notify_all();
        wait(py, || workers.into_iter().for_each(|worker| drop(worker.join())))
    }
}
