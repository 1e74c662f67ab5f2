//! Long work without the GIL, still answering to Ctrl-C.

use std::cell::Cell;

use pyo3::prelude::*;

use crate::control::{Observer, Progress};
use crate::error::Result;

/// Runs `work` with the GIL released. Its observer runs Python's signal handlers and `callback`;
/// an exception from either stops the work and reaches the caller.
pub fn watched<T: Send>(
    py: Python<'_>,
    callback: Option<Py<PyAny>>,
    work: impl FnOnce(Observer) -> Result<T> + Send,
) -> PyResult<T> {
    let (answer, raised) = py.detach(|| {
        let raised = Cell::new(None);
        let answer = work(&|Progress { lower_bound, upper_bound, seconds }| {
            let outcome = Python::attach(|py| {
                py.check_signals()?;
                callback
                    .as_ref()
                    .map_or(Ok(()), |f| f.call1(py, (lower_bound, upper_bound, seconds)).map(drop))
            });
            outcome.map_err(|error| raised.set(Some(error))).is_ok()
        });
        (answer, raised.take())
    });
    raised.map_or_else(|| Ok(answer?), Err)
}
