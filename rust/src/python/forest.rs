//! The components of a list of edges, and the orientation of a forest.

use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::arrays::indices;
use super::convert::pairs;
use crate::error::{Result, ensure};
use crate::graph::{Components, NONE, RootedForest};
use crate::memory::check_memory;

/// What either function needs for each vertex, with its answer.
const BYTES_PER_VERTEX: usize = 64;

type Indices<'py> = Bound<'py, PyArray1<i64>>;

/// The component of each vertex. They are numbered in the order of their first vertices.
#[pyfunction]
pub fn components<'py>(
    py: Python<'py>,
    num_vertices: usize,
    ends: PyReadonlyArray2<i64>,
) -> PyResult<Indices<'py>> {
    check_memory(BYTES_PER_VERTEX * num_vertices)?;
    let ends = pairs(&ends)?;
    check_vertices(ends.as_flattened(), num_vertices)?;
    Ok(indices(py, &Components::new(num_vertices, &ends).of))
}

/// The child, the parent and the row of each edge of a forest, from the leaves up. `roots` has one
/// vertex of each tree.
#[pyfunction]
pub fn oriented<'py>(
    py: Python<'py>,
    num_vertices: usize,
    ends: PyReadonlyArray2<i64>,
    roots: Vec<u32>,
) -> PyResult<Indices<'py>> {
    check_memory(BYTES_PER_VERTEX * num_vertices)?;
    let ends = pairs(&ends)?;
    check_vertices(ends.as_flattened(), num_vertices)?;
    check_vertices(&roots, num_vertices)?;
    let links = RootedForest::new(num_vertices, (0..).zip(ends), &roots).links;
    let below = links.iter().filter(|link| link.parent != NONE);
    let rows: Vec<u32> = below.flat_map(|link| [link.vertex, link.parent, link.edge]).collect();
    Ok(indices(py, &rows))
}

fn check_vertices(vertices: &[u32], count: usize) -> Result<()> {
    ensure!(vertices.iter().all(|&v| (v as usize) < count), "a vertex is not below {count}");
    Ok(())
}
