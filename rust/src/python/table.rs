//! Delimited tables.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::watch::watched;
use crate::control::Control;
use crate::formats::rows::for_each_row;
use crate::formats::table::{self, Layout, Table, Values, read};
use crate::memory::check_memory;

/// The first rows that are not empty: the line, the cells, and whether it may be a comment.
#[pyfunction]
pub fn first_rows(
    text: &str,
    delimiter: char,
    count: usize,
) -> PyResult<Vec<(usize, Vec<String>, bool)>> {
    let mut rows = Vec::new();
    for_each_row(text, delimiter as u8, |row| {
        let cells = row.cells.iter().map(|&cell| cell.to_owned()).collect();
        rows.push((row.line, cells, row.may_be_comment()));
        Ok(rows.len() < count)
    })?;
    Ok(rows)
}

/// Returns the labels, their numbers row by row, the line numbers, the values and the comments.
#[pyfunction]
pub fn read_table<'py>(
    py: Python<'py>,
    text: &str,
    layout: (char, usize, usize, Vec<usize>, Option<usize>),
    as_text: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let (delimiter, first_line, width, label_columns, value_column) = layout;
    let layout =
        Layout { delimiter: delimiter as u8, first_line, width, label_columns, value_column };
    let table = watched(py, None, |observer| {
        read(text, &layout, as_text, &Control::new(None, Some(observer)))
    })?;
    let cells = if let Values::Text(cells) = &table.values { &cells[..] } else { &[] };
    let comments = table.comments.iter().flat_map(|(_, cells)| cells);
    let strings = table.labels.iter().chain(cells.iter().chain(comments).map(String::as_str));
    check_memory(strings.map(python_bytes).sum())?;
    let labels = PyTuple::new(py, table.labels.iter())?;
    let Table { ids, lines, values, comments, .. } = table;
    let values = match values {
        Values::Integers(values) => PyArray1::from_vec(py, values).into_any(),
        Values::Floats(values) => PyArray1::from_vec(py, values).into_any(),
        Values::Text(cells) => cells.into_bound_py_any(py)?,
    };
    (labels, PyArray1::from_vec(py, ids), PyArray1::from_vec(py, lines), values, comments)
        .into_bound_py_any(py)
}

#[pyfunction]
pub fn distinct_cells(
    py: Python<'_>,
    text: &str,
    delimiter: char,
    lines: PyReadonlyArray1<i64>,
    columns: Vec<usize>,
    most: usize,
) -> PyResult<Vec<Vec<(usize, String)>>> {
    let lines = lines.as_slice()?;
    watched(py, None, |observer| {
        let control = &Control::new(None, Some(observer));
        table::distinct_cells(text, delimiter as u8, lines, &columns, most, control)
    })
}

#[pyfunction]
pub fn column_cells(
    py: Python<'_>,
    text: &str,
    delimiter: char,
    lines: PyReadonlyArray1<i64>,
    column: usize,
) -> PyResult<Vec<String>> {
    let lines = lines.as_slice()?;
    let cells = watched(py, None, |observer| {
        table::column_cells(
            text,
            delimiter as u8,
            lines,
            column,
            &Control::new(None, Some(observer)),
        )
    })?;
    check_memory(cells.iter().map(|cell| python_bytes(cell)).sum())?;
    Ok(cells)
}

/// The most that a string takes in Python, with its place in a list.
fn python_bytes(string: &str) -> usize {
    88 + 4 * string.len()
}
