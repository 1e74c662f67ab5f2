//! The view of the engine.

use pyo3::prelude::*;

use super::arrays::OBJECT_BYTES;
use super::convert::{Exact, Fraction, answer};
use super::problem::PyProblem;
use super::watch::watched;
use crate::memory::check_memory;
use crate::moats::{self, Event, TieKind};
use crate::number::Ratio;

/// Whether a set went neutral, and its number or else the row of an edge.
type PlainEvent = (bool, u32);

fn plain(event: Event) -> PlainEvent {
    match event {
        Event::Tight(edge) => (false, edge),
        Event::Neutral(set) => (true, set),
    }
}

#[pyclass(frozen, module = "kmst._core")]
pub struct Growth(moats::Growth);

impl Growth {
    /// Fails unless there is room for a few objects for each set.
    fn listed(&self) -> PyResult<&moats::Growth> {
        check_memory(4 * OBJECT_BYTES * self.0.neutral().len())?;
        Ok(&self.0)
    }
}

#[pymethods]
impl Growth {
    fn multiplier(&self) -> Fraction {
        self.0.multiplier().into_raw()
    }

    fn parents(&self) -> PyResult<Vec<Option<u32>>> {
        Ok(self.listed()?.parents())
    }

    fn members(&self, set: u32) -> Vec<u32> {
        self.0.members(set)
    }

    fn duals(&self) -> PyResult<Vec<Fraction>> {
        Ok(self.listed()?.duals().into_iter().map(Ratio::into_raw).collect())
    }

    fn neutral(&self) -> Vec<bool> {
        self.0.neutral().to_vec()
    }

    fn events(&self) -> PyResult<Vec<(Fraction, PlainEvent)>> {
        Ok(self
            .listed()?
            .events()
            .into_iter()
            .map(|(time, event)| (time.into_raw(), plain(event)))
            .collect())
    }

    fn kernels(&self) -> PyResult<Vec<Vec<u32>>> {
        Ok(self.listed()?.kernels().into_iter().map(|kernel| kernel.vertices).collect())
    }

    fn lower_bound(&self, py: Python<'_>, quota: Exact) -> PyResult<Fraction> {
        watched(py, None, |_| self.0.lower_bound(&quota.0).map(Ratio::into_raw))
    }
}

#[pyfunction]
pub fn grow(py: Python<'_>, problem: &PyProblem, multiplier: Exact) -> PyResult<Growth> {
    watched(py, None, |observer| moats::grow(&problem.0, &multiplier.0, Some(observer))).map(Growth)
}

/// Whether it is between two edges, its time, and the event of the small run and of the large.
type PlainTie = (bool, Fraction, PlainEvent, PlainEvent);

/// The small run, the large one, their tie, and the pick.
type Found<'py> = (Option<Growth>, Growth, Option<PlainTie>, Bound<'py, PyAny>);

#[pyfunction]
pub fn threshold<'py>(py: Python<'py>, problem: &PyProblem) -> PyResult<Found<'py>> {
    let found = watched(py, None, |observer| moats::threshold(&problem.0, Some(observer)))?;
    let tie = found.tie.map(|tie| {
        (tie.kind == TieKind::Edges, tie.time.into_raw(), plain(tie.small), plain(tie.large))
    });
    Ok((found.small.map(Growth), Growth(found.large), tie, answer(py, found.pick)?))
}
