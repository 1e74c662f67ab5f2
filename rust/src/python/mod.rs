//! The module `kmst._core`: the only place that knows PyO3.

#[cfg(target_os = "linux")]
mod allocator;
mod arrays;
mod batch;
mod certificate;
mod compat;
mod convert;
mod curve;
mod forest;
mod gil;
mod graph;
mod moats;
mod points;
mod problem;
mod streets;
mod table;
mod task;
mod watch;
mod workbook;

use pyo3::prelude::*;

#[pymodule]
#[pyo3(name = "_core")]
fn core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("MAX_VERTICES", crate::graph::MAX_VERTICES)?;
    module.add("MAX_EDGES", crate::graph::MAX_EDGES)?;
    module.add("WIDEST_GAP", crate::streets::WIDEST_GAP)?;
    module.add("UNSAVED", crate::formats::workbook::UNSAVED)?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Refusal", module.py().get_type::<convert::Refusal>())?;
    module.add_class::<graph::PyGraph>()?;
    module.add_class::<problem::PyProblem>()?;
    module.add_class::<task::Task>()?;
    module.add_class::<batch::Pool>()?;
    module.add_class::<moats::Growth>()?;
    module.add_class::<workbook::Workbook>()?;
    module.add_function(wrap_pyfunction!(curve::cost_curve, module)?)?;
    module.add_function(wrap_pyfunction!(moats::grow, module)?)?;
    module.add_function(wrap_pyfunction!(moats::threshold, module)?)?;
    module.add_function(wrap_pyfunction!(arrays::plain_copy, module)?)?;
    module.add_function(wrap_pyfunction!(table::first_rows, module)?)?;
    module.add_function(wrap_pyfunction!(table::distinct_cells, module)?)?;
    module.add_function(wrap_pyfunction!(table::column_cells, module)?)?;
    module.add_function(wrap_pyfunction!(table::read_table, module)?)?;
    module.add_function(wrap_pyfunction!(compat::pcst_fast, module)?)?;
    module.add_function(wrap_pyfunction!(points::neighbour_edges, module)?)?;
    module.add_function(wrap_pyfunction!(points::nearest_pairs, module)?)?;
    module.add_function(wrap_pyfunction!(forest::components, module)?)?;
    module.add_function(wrap_pyfunction!(forest::oriented, module)?)?;
    module.add_function(wrap_pyfunction!(points::pivot_hops, module)?)?;
    module.add_function(wrap_pyfunction!(streets::street_network, module)?)?;
    Ok(())
}
