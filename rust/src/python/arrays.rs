//! Read-only arrays, whose memory no Python object can write.

use numpy::ndarray::{Array, Array1, Dimension};
use numpy::npyffi::NPY_ARRAY_WRITEABLE;
use numpy::{Element, PyArray, PyArray1, PyArrayDyn, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::error::first_fault;
use crate::memory::check_memory;
use crate::number::floats::is_amount;
use crate::simd::vectorised;

/// The bytes that one number of an answer can take, as a Python object in a list.
pub const OBJECT_BYTES: usize = 128;

/// Since Rust owns the memory, NumPy refuses to make the array writable again.
fn frozen<T: Element, D: Dimension>(
    py: Python<'_>,
    values: Array<T, D>,
) -> Bound<'_, PyArray<T, D>> {
    let array = PyArray::from_owned_array(py, values);
    // SAFETY: the array is new, and nobody else has it. The safe way takes as long as making it.
    unsafe { (*array.as_array_ptr()).flags &= !NPY_ARRAY_WRITEABLE };
    array
}

pub fn indices<'py>(py: Python<'py>, values: &[u32]) -> Bound<'py, PyArray1<i64>> {
    frozen(py, Array1::from_vec(values.iter().map(|&value| i64::from(value)).collect()))
}

/// A read-only copy of the commonest input: a packed array of float64 or int64 that is not empty,
/// whose values are finite and not negative, and whose integers are below `limit`. For anything else
/// `None`, and the package takes a closer look.
#[pyfunction]
#[pyo3(signature = (array, limit=None))]
pub fn plain_copy<'py>(
    array: &Bound<'py, PyAny>,
    limit: Option<i64>,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    if let Ok(floats) = array.cast::<PyArrayDyn<f64>>() {
        return copy_if(floats, |values| first_fault(values, is_amount).is_none());
    }
    let Ok(integers) = array.cast::<PyArrayDyn<i64>>() else { return Ok(None) };
    let last = limit.map_or(i64::MAX, |limit| limit.saturating_sub(1));
    // The sign bit gathers both faults, without a comparison for each value.
    copy_if(integers, |values| {
        vectorised(|| values.iter().fold(0, |bits, &x| bits | x | last.wrapping_sub(x))) >= 0
    })
}

fn copy_if<'py, T: Element + Copy>(
    array: &Bound<'py, PyArrayDyn<T>>,
    is_plain: impl Fn(&[T]) -> bool,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    if array.is_empty() || !array.is_c_contiguous() || !array.data().is_aligned() {
        return Ok(None);
    }
    check_memory(size_of::<T>() * array.len())?;
    // It is the copy that is checked, since another thread may be writing to the original.
    let values = array.to_vec()?;
    let copy = is_plain(&values).then(|| Array::from_shape_vec(array.shape(), values).ok());
    Ok(copy.flatten().map(|copy| frozen(array.py(), copy).into_any()))
}
