//! Leaving Python and coming back, safely also while the interpreter shuts down.
//!
//! Before 3.14, Python ends a daemon thread that wants the GIL at shutdown with `pthread_exit`.
//! That unwinds the stack, and aborts the process at the first call that Rust took for one that
//! never unwinds. PyO3 guards neither its own `detach` nor calls of Python code against this. So
//! both go through here, where such a thread sleeps until the process ends, as it does in 3.14.

use std::cell::Cell;
use std::hint::black_box;
use std::mem::transmute;

use pyo3::ffi::{self, PyObject, PyThreadState};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

struct SleepOnUnwind;

impl Drop for SleepOnUnwind {
    fn drop(&mut self) {
        loop {
            std::thread::park();
        }
    }
}

fn guarded<T>(call: impl FnOnce() -> T) -> T {
    let guard = SleepOnUnwind;
    let answer = call();
    std::mem::forget(guard);
    answer
}

/// A thread that has given up the GIL. It takes it back when this is dropped.
pub struct Released<'py> {
    py: Python<'py>,
    state: Cell<*mut PyThreadState>,
}

impl<'py> Released<'py> {
    fn restore(&self) {
        type Plain = unsafe extern "C" fn(*mut PyThreadState);
        type Unwinding = unsafe extern "C-unwind" fn(*mut PyThreadState);
        // SAFETY: the two types differ only in that the second may unwind. `black_box` keeps the
        // compiler from seeing the first again. The state is this thread's, and is saved.
        guarded(|| unsafe {
            black_box(transmute::<Plain, Unwinding>(ffi::PyEval_RestoreThread))(self.state.get())
        });
    }

    /// Holds the GIL for a moment.
    pub fn attached<T>(&self, work: impl FnOnce(Python<'py>) -> T) -> T {
        struct Release<'a>(&'a Cell<*mut PyThreadState>);
        impl Drop for Release<'_> {
            fn drop(&mut self) {
                // SAFETY: the GIL was restored just before this value was made.
                self.0.set(unsafe { ffi::PyEval_SaveThread() });
            }
        }
        self.restore();
        let _release = Release(&self.state);
        work(self.py)
    }
}

impl Drop for Released<'_> {
    fn drop(&mut self) {
        self.restore();
    }
}

/// Runs `work` without the GIL.
///
/// # Safety
///
/// PyO3 still believes that the thread is attached. So `work` may use or drop a Python object
/// only within `Released::attached`.
pub unsafe fn released<'py, T>(py: Python<'py>, work: impl FnOnce(&Released<'py>) -> T) -> T {
    // SAFETY: `py` shows that the thread holds the GIL.
    work(&Released { py, state: Cell::new(unsafe { ffi::PyEval_SaveThread() }) })
}

/// Calls Python code, which may give up the GIL and want it back at any time.
pub fn call(function: &Bound<'_, PyAny>, arguments: &Bound<'_, PyTuple>) -> PyResult<()> {
    type Plain = unsafe extern "C" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;
    type Unwinding = unsafe extern "C-unwind" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;
    // SAFETY: as in `restore`. Both objects are alive, and the answer is a new reference or null.
    unsafe {
        let call = black_box(transmute::<Plain, Unwinding>(ffi::PyObject_CallObject));
        let answer = guarded(|| call(function.as_ptr(), arguments.as_ptr()));
        Bound::from_owned_ptr_or_err(function.py(), answer).map(drop)
    }
}
