//! Excel workbooks.

use std::panic::{AssertUnwindSafe, catch_unwind};

use numpy::PyArray1;
use pyo3::prelude::*;

use super::watch::watched;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::formats::workbook::{self, Limits, Sheet};

type Places<'py> = Bound<'py, PyArray1<u32>>;

#[pyclass(unsendable, module = "kmst._core")]
pub struct Workbook {
    book: workbook::Workbook,
    limits: Limits,
}

/// Runs `work` without the GIL. The reader can panic on a damaged file.
fn guarded<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Control) -> Result<T> + Send,
) -> PyResult<T> {
    watched(py, None, |observer| {
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&Control::new(None, Some(observer)))));
        outcome.unwrap_or_else(|_| Err(Error::Input("the workbook is damaged".into())))
    })
}

#[pymethods]
impl Workbook {
    /// For an .xlsx file, `archive` has its unpacked bytes and whether it needs calculation. The
    /// limits are on a sheet's cells and on the bytes of their text.
    #[new]
    fn new(
        py: Python<'_>,
        data: &[u8],
        archive: Option<(usize, bool)>,
        limits: (usize, usize),
    ) -> PyResult<Self> {
        let limits = Limits { cells: limits.0, bytes: limits.1 };
        crate::memory::check_memory(data.len())?;
        let book = guarded(py, |_| match archive {
            Some((bytes, is_stale)) => workbook::Workbook::xlsx(data.to_vec(), bytes, is_stale),
            None => workbook::Workbook::xls(data, limits),
        })?;
        Ok(Self { book, limits })
    }

    fn sheets(&self) -> Vec<(String, bool)> {
        self.book.sheets()
    }

    fn is_empty(&mut self, py: Python<'_>, name: &str) -> PyResult<bool> {
        guarded(py, |control| self.book.is_empty(name, control))
    }

    /// The fields of a `Sheet`, flat.
    fn read<'py>(
        &mut self,
        py: Python<'py>,
        name: &str,
    ) -> PyResult<(String, usize, [Places<'py>; 2])> {
        let Sheet { text, width, numbers, dates } =
            guarded(py, |control| self.book.sheet(name, self.limits, control))?;
        Ok((text, width, [numbers, dates].map(|own| PyArray1::from_vec(py, own.into_flattened()))))
    }
}
