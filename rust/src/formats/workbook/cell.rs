//! What the readers of both kinds of workbook share.

use std::io::Cursor;

use calamine::DataRef;

use crate::error::Error;

/// The work of reading one cell, in the units of `Control::spend`.
pub const WORK_PER_CELL: usize = 64;

pub type Bytes = Cursor<Vec<u8>>;

/// The row and the column of a cell, from 0, and its value.
pub type Cell<'a> = ((u32, u32), DataRef<'a>);

pub fn damaged(error: impl std::fmt::Display) -> Error {
    Error::Input(format!("the workbook is damaged, cut short or locked by a password: {error}"))
}
