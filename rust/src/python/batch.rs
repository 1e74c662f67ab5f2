//! Native threads for many tasks. They start with the batch and end with it, so there is no pool
//! that a fork could leave without its threads.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use super::convert::answer;
use super::task::{Job, Task};
use super::watch::wait;
use crate::{Error, Result, Solution};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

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

#[pymethods]
impl Pool {
    #[new]
    fn new(threads: usize) -> Self {
        Self { shared: Arc::default(), threads }
    }

    fn submit(&self, task: &Task) -> PyResult<()> {
        let mut state = self.shared.lock();
        if state.workers.len() < self.threads {
            let shared = self.shared.clone();
            match std::thread::Builder::new().spawn(move || shared.work()) {
                Ok(worker) => state.workers.push(worker),
                Err(error) if state.workers.is_empty() => {
                    return Err(PyMemoryError::new_err(format!(
                        "no thread can be started: {error}"
                    )));
                }
                Err(_) => {}
            }
        }
        let number = state.taken + state.answers.len();
        state.answers.push_back(None);
        state.waiting.push_back((number, task.0.clone()));
        drop(state);
        self.shared.has_job.notify_one();
        Ok(())
    }

    /// Waits for the oldest answer that was not taken yet.
    fn take<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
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
