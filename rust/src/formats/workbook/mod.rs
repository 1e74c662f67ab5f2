//! Excel workbooks. A sheet is read cell by cell, so that time and memory follow the cells that
//! hold something, and not the rectangle around them.

mod cell;
mod sheet;
mod xls;

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xls, Xlsx};
pub use sheet::{Limits, Sheet};

use self::cell::{Bytes, Cell, WORK_PER_CELL, damaged};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::memory::check_memory;

/// The text of a formula that has no saved value. It is spelled as a spreadsheet's errors are.
pub const UNSAVED: &str = "#UNSAVED!";
/// The most bytes that the reader allocates for each byte of a workbook's unpacked content.
const BYTES_PER_BYTE: usize = 4;

pub enum Workbook {
    /// A book that `needs_calculation` says that no spreadsheet has worked out its formulas.
    Xlsx {
        book: Box<Xlsx<Bytes>>,
        needs_calculation: bool,
    },
    Xls(Box<Xls<Bytes>>),
}

impl Workbook {
    pub fn xlsx(data: Vec<u8>, unpacked_bytes: usize, needs_calculation: bool) -> Result<Self> {
        check_memory(BYTES_PER_BYTE * unpacked_bytes)?;
        let book = Box::new(Xlsx::new(Cursor::new(data)).map_err(damaged)?);
        Ok(Self::Xlsx { book, needs_calculation })
    }

    pub fn xls(data: &[u8], limits: Limits) -> Result<Self> {
        Ok(Self::Xls(Box::new(xls::open(data, limits)?)))
    }

    /// The name of each sheet, and whether it is a visible sheet of cells.
    pub fn sheets(&self) -> Vec<(String, bool)> {
        let sheets = match self {
            Self::Xlsx { book, .. } => book.sheets_metadata(),
            Self::Xls(book) => book.sheets_metadata(),
        };
        let usable = (SheetType::WorkSheet, SheetVisible::Visible);
        sheets
            .iter()
            .map(|sheet| (sheet.name.clone(), (sheet.typ, sheet.visible) == usable))
            .collect()
    }

    pub fn is_empty(&mut self, name: &str, control: &Control) -> Result<bool> {
        self.with_cells(name, 1, control, |cells| Ok(cells.is_empty()))
    }

    pub fn sheet(&mut self, name: &str, limits: Limits, control: &Control) -> Result<Sheet> {
        self.with_cells(name, usize::MAX, control, |cells| Sheet::new(cells, limits, control))
    }

    /// Calls `use_cells` with the first `most` cells of a sheet that hold more than white space.
    fn with_cells<T>(
        &mut self,
        name: &str,
        most: usize,
        control: &Control,
        use_cells: impl FnOnce(Vec<Cell>) -> Result<T>,
    ) -> Result<T> {
        match self {
            Self::Xlsx { book, needs_calculation } => {
                let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
                let records =
                    std::iter::from_fn(|| reader.next_cell_with_formula_metadata().transpose());
                let cells = records.map(|record| {
                    let record = record.map_err(damaged)?;
                    // Some libraries store a zero where they leave the calculation to Excel.
                    let is_unsaved = record.formula.is_some()
                        && (record.value == DataRef::Empty
                            || (*needs_calculation && record.value == DataRef::Float(0.0)));
                    Ok((
                        record.pos,
                        if is_unsaved { DataRef::SharedString(UNSAVED) } else { record.value },
                    ))
                });
                use_cells(filled(cells, most, control)?)
            }
            Self::Xls(book) => {
                let range = book.worksheet_range(name).map_err(damaged)?;
                use_cells(filled(xls::cells(&range).map(Ok), most, control)?)
            }
        }
    }
}

fn filled<'a>(
    cells: impl Iterator<Item = Result<Cell<'a>>>,
    most: usize,
    control: &Control,
) -> Result<Vec<Cell<'a>>> {
    let mut kept = Vec::new();
    for cell in cells {
        control.spend(WORK_PER_CELL)?;
        let cell = cell?;
        let is_blank = match &cell.1 {
            DataRef::String(text) => text.trim_start().is_empty(),
            DataRef::SharedString(text) => text.trim_start().is_empty(),
            value => *value == DataRef::Empty,
        };
        if !is_blank {
            kept.try_reserve(1).map_err(|_| Error::OutOfMemory(2 * size_of_val(&kept[..])))?;
            kept.push(cell);
        }
        if kept.len() == most {
            break;
        }
    }
    Ok(kept)
}
