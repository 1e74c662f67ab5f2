//! Long work without the GIL, still answering to Ctrl-C.

use std::cell::Cell;

use pyo3::prelude::*;

use super::gil;
use crate::control::{Observer, Progress};
use crate::error::Result;

/// Runs `work` with the GIL released. Its observer runs Python's signal handlers and `callback`;
/// an exception from either stops the work and reaches the caller.
pub fn watched<T: Send>(
    py: Python<'_>,
    callback: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(Observer) -> Result<T> + Send,
) -> PyResult<T> {
    let raised = Cell::new(None);
    let tell = |py: Python, progress: Progress| {
        py.check_signals()?;
        let Some(callback) = callback else { return Ok(()) };
        let Progress { lower_bound, upper_bound, seconds, phase, nodes, model } = progress;
        let state = (lower_bound, upper_bound, seconds, phase.name(), nodes, model);
        gil::call(callback, &state.into_pyobject(py)?)
    };
    // SAFETY: `work` is `Send`, so it holds no bound object, and no caller gives it an unbound one.
    let answer = unsafe {
        gil::released(py, |thread| {
            work(&|progress| {
                thread.attached(|py| tell(py, progress).map_err(|e| raised.set(Some(e))).is_ok())
            })
        })
    };
    raised.take().map_or_else(|| Ok(answer?), Err)
}

/// Waits without the GIL.
pub fn wait(py: Python<'_>, until: impl FnOnce() + Send) -> PyResult<()> {
    watched(py, None, |_| {
        until();
        Ok(())
    })
}
