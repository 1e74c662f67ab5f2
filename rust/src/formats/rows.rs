//! Splits delimited text into rows of cells.

use std::borrow::Cow;

use csv::{ReaderBuilder, StringRecord};

use crate::error::{Error, Result};

pub struct Row<'a> {
    /// The line on which it begins, from 1.
    pub line: usize,
    /// Trimmed.
    pub cells: &'a [&'a str],
    /// Whether the text ends in this row, without a line end.
    pub is_last: bool,
}

/// Calls `visit` with each row that is not empty, until it returns `false`. A space as the
/// delimiter stands for any run of spaces and tabs.
pub fn for_each_row(
    text: &str,
    delimiter: u8,
    mut visit: impl FnMut(&Row) -> Result<bool>,
) -> Result<()> {
    let is_spaced = delimiter == b' ';
    let text = if is_spaced { Cow::Owned(text.replace('\t', " ")) } else { Cow::Borrowed(text) };
    let mut offer = |line: usize, cells: &mut Vec<&str>, is_last: bool| {
        if is_spaced {
            cells.retain(|cell| !cell.is_empty());
        }
        cells.iter_mut().for_each(|cell| *cell = trimmed(cell));
        Ok(cells.iter().all(|cell| cell.is_empty()) || visit(&Row { line, cells, is_last })?)
    };
    if text.contains('"') {
        return with_quotes(&text, delimiter, offer);
    }
    // Without quotes there is nothing to a row but separators, and a plain scan is faster.
    let (mut cells, mut start, mut line) = (Vec::new(), 0, 1);
    for (end, byte) in text.bytes().enumerate().filter(|&(_, b)| b == delimiter || b == b'\n') {
        cells.push(&text[start..end]);
        start = end + 1;
        if byte == b'\n' {
            if !offer(line, &mut cells, false)? {
                return Ok(());
            }
            cells.clear();
            line += 1;
        }
    }
    cells.push(&text[start..]);
    offer(line, &mut cells, true).map(drop)
}

fn with_quotes(
    text: &str,
    delimiter: u8,
    mut offer: impl FnMut(usize, &mut Vec<&str>, bool) -> Result<bool>,
) -> Result<()> {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    let (mut reader, mut record) = (builder.from_reader(text.as_bytes()), StringRecord::new());
    loop {
        let start = reader.position();
        let blank = text.as_bytes()[start.byte() as usize..].iter().take_while(|&&b| b == b'\n');
        let line = start.line() as usize + blank.count();
        let has_row =
            reader.read_record(&mut record).map_err(|error| Error::Input(error.to_string()))?;
        let is_last = reader.position().byte() as usize == text.len() && !text.ends_with('\n');
        if !has_row || !offer(line, &mut record.iter().collect(), is_last)? {
            return Ok(());
        }
    }
}

#[inline]
fn trimmed(cell: &str) -> &str {
    let is_bare = |end: Option<&u8>| end.is_none_or(u8::is_ascii_graphic);
    if is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()) {
        return cell;
    }
    // A quote that follows a space is not seen by the CSV reader.
    let quoted = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.filter(|_| cell.starts_with(' ')).unwrap_or(cell.trim())
}
