//! The cost curve.

use numpy::PyArray1;
use pyo3::prelude::*;

use super::arrays::OBJECT_BYTES;
use super::convert::{Exact, Fraction};
use super::problem::PyProblem;
use super::task::{Settings, options};
use super::watch::watched;
use crate::memory::check_memory;
use crate::number::Ratio;

type Indices<'py> = Bound<'py, PyArray1<u32>>;
/// Costs and bounds; places, spans in threes, members, and the spans of roots; whether
/// it was cut short, and its seconds.
type Answer<'py> = ([Vec<Fraction>; 2], [Indices<'py>; 4], bool, f64);

#[pyfunction]
pub fn cost_curve<'py>(
    py: Python<'py>,
    problem: &PyProblem,
    quotas: Vec<Exact>,
    settings: Settings,
    callback: Option<&Bound<'py, PyAny>>,
) -> PyResult<Answer<'py>> {
    let (quotas, options) =
        (Vec::from_iter(quotas.into_iter().map(|quota| quota.0)), options(settings)?);
    let curve = watched(py, callback, |observer| {
        crate::cost_curve(&problem.0, &quotas, &options, Some(observer))
    })?;
    check_memory(4 * OBJECT_BYTES * quotas.len())?;
    let [spans, root_spans] = [&curve.spans, &curve.root_spans]
        .map(|spans| spans.iter().flat_map(|span| [span.item, span.first, span.last]).collect());
    Ok((
        [curve.costs, curve.lower_bounds].map(|own| own.into_iter().map(Ratio::into_raw).collect()),
        [curve.places, spans, curve.members, root_spans].map(|own| PyArray1::from_vec(py, own)),
        curve.is_cut_short,
        curve.stats.seconds,
    ))
}
