//! The body of a delimited table: labels numbered as they appear, and one column of numbers.

use std::borrow::Cow;
use std::collections::HashMap;

use csv::{ReaderBuilder, StringRecord};

use crate::control::Control;
use crate::error::{Error, Result, ensure};

/// Labels that spell a number of so few digits are found in an array, which beats hashing.
const DIRECT_DIGITS: usize = 7;

/// Calls `visit` with the first line number, from 1, and the trimmed cells of each row that is
/// not empty, until it returns `false`. A space as the delimiter stands for any run of spaces.
pub fn for_each_row(
    text: &str,
    delimiter: u8,
    mut visit: impl FnMut(usize, &Row) -> Result<bool>,
) -> Result<()> {
    let text =
        if delimiter == b' ' { Cow::Owned(text.replace('\t', " ")) } else { Cow::Borrowed(text) };
    let mut reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let mut row = Row { record: StringRecord::new(), spaced: delimiter == b' ', is_last: false };
    loop {
        let start = reader.position();
        let blank = text.as_bytes()[start.byte() as usize..].iter().take_while(|&&b| b == b'\n');
        let line = start.line() as usize + blank.count();
        if !reader.read_record(&mut row.record).map_err(|error| Error::Input(error.to_string()))? {
            return Ok(());
        }
        row.is_last = reader.position().byte() as usize == text.len() && !text.ends_with('\n');
        if row.cells().any(|cell| !cell.is_empty()) && !visit(line, &row)? {
            return Ok(());
        }
    }
}

pub struct Row {
    record: StringRecord,
    spaced: bool,
    /// Whether the text ends in this row, without a line end.
    is_last: bool,
}

impl Row {
    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.record.iter().filter(|cell| !(self.spaced && cell.is_empty())).map(|cell| {
            let is_bare = |end: Option<&u8>| end.is_none_or(u8::is_ascii_graphic);
            if is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()) {
                return cell;
            }
            let trimmed = cell.trim();
            // A quote that follows a space is not seen by the CSV reader.
            let quoted = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            quoted.filter(|_| cell.starts_with(' ')).unwrap_or(trimmed)
        })
    }
}

pub struct Layout {
    pub delimiter: u8,
    pub first_line: usize,
    /// The number of columns in the header or the first row.
    pub width: usize,
    pub label_columns: Vec<usize>,
    pub value_column: Option<usize>,
}

pub enum Values {
    Integers(Vec<i64>),
    Floats(Vec<f64>),
    /// Some cell is not a plain non-negative number, so all are left to the caller.
    Text(Vec<String>),
}

pub struct Table {
    labels: Labels,
    /// For each row, the numbers of its labels.
    pub ids: Vec<i64>,
    pub lines: Vec<i64>,
    pub values: Values,
}

impl Table {
    pub fn labels(&self) -> impl ExactSizeIterator<Item = &str> {
        let Labels { text, ends, .. } = &self.labels;
        (0..ends.len()).map(|i| &text[if i == 0 { 0 } else { ends[i - 1] }..ends[i]])
    }
}

#[derive(Default)]
struct Labels {
    /// All labels in one string, and where each ends.
    text: String,
    ends: Vec<usize>,
    /// One more than the number of the label that spells the index.
    direct: Vec<u32>,
    hashed: HashMap<Box<str>, u32, foldhash::fast::RandomState>,
}

/// The small number that `name` spells in the usual way, if any.
#[inline]
fn spelled(name: &[u8]) -> Option<usize> {
    let add = |(sum, valid): (usize, bool), &b: &u8| {
        (10 * sum + usize::from(b & 15), valid & b.is_ascii_digit())
    };
    let is_usual = name.len() <= DIRECT_DIGITS && (name.len() == 1 || name.first() != Some(&b'0'));
    is_usual.then(|| name.iter().fold((0, true), add)).and_then(|(sum, valid)| valid.then_some(sum))
}

impl Labels {
    #[inline]
    fn id(&mut self, name: &str) -> u32 {
        let next = self.ends.len() as u32;
        let id = if let Some(index) = spelled(name.as_bytes()) {
            if index >= self.direct.len() {
                self.direct.resize(index + 1, 0);
            }
            if self.direct[index] == 0 {
                self.direct[index] = next + 1;
            }
            self.direct[index] - 1
        } else if let Some(&id) = self.hashed.get(name) {
            id
        } else {
            self.hashed.insert(name.into(), next);
            next
        };
        if id == next {
            self.text.push_str(name);
            self.ends.push(self.text.len());
        }
        id
    }
}

impl Values {
    /// Says whether the cell could be stored.
    fn push(&mut self, cell: &str) -> bool {
        match self {
            Self::Text(cells) => cells.push(cell.to_owned()),
            Self::Integers(values) => match cell.parse::<i64>() {
                Ok(value) if (0..1 << 53).contains(&value) => values.push(value),
                _ => {
                    *self = Self::Floats(values.iter().map(|&value| value as f64).collect());
                    return self.push(cell);
                }
            },
            Self::Floats(values) => match cell.parse::<f64>() {
                Ok(value) if (1e-300..9e15).contains(&value) => values.push(value),
                Ok(_) if cell.bytes().all(|b| b == b'0' || b == b'.') => values.push(0.0),
                _ => return false,
            },
        }
        true
    }
}

/// Reads the rows from `layout.first_line` on. With `as_text`, values are not parsed.
pub fn read(text: &str, layout: &Layout, as_text: bool, control: &Control) -> Result<Table> {
    let mut values = if as_text { Values::Text(Vec::new()) } else { Values::Integers(Vec::new()) };
    let (mut labels, mut ids, mut lines) = (Labels::default(), Vec::new(), Vec::new());
    let columns: Vec<usize> =
        layout.label_columns.iter().copied().chain(layout.value_column).collect();
    let slots: Vec<_> =
        (0..layout.width).map(|index| columns.iter().position(|&column| column == index)).collect();
    let mut all_plain = true;
    for_each_row(text, layout.delimiter, |line, row| {
        control.spend(16)?;
        if line < layout.first_line {
            return Ok(true);
        }
        let (mut wanted, mut count, mut filled) = ([""; 3], 0, 0);
        for cell in row.cells() {
            if let Some(&Some(slot)) = slots.get(count) {
                wanted[slot] = cell;
            }
            count += 1;
            filled = if cell.is_empty() { filled } else { count };
        }
        let (wanted, width) = (&wanted[..columns.len()], layout.width);
        let value = layout.value_column.and(wanted.last());
        // A label may begin with '#', so a comment has a space after it, or is no data.
        if row.record.as_slice().starts_with('#') {
            let is_numeric = value.is_none_or(|cell| cell.ends_with(|c: char| c.is_ascii_digit()));
            let is_alone =
                row.cells().next().is_some_and(|cell| cell == "#" || cell.starts_with("# "));
            if is_alone || filled > width || wanted.contains(&"") || !is_numeric {
                return Ok(true);
            }
        }
        ensure!(
            filled <= width,
            "line {line} has {filled} cells, but the table has {width} columns; put a cell that holds the separator in quotes"
        );
        ensure!(
            !row.is_last || count >= width,
            "line {line} has {count} of {width} cells; the file seems cut short"
        );
        for (cell, column) in wanted.iter().zip(&columns) {
            ensure!(!cell.is_empty(), "line {line} has nothing in column {}", column + 1);
        }
        ids.extend(
            wanted[..layout.label_columns.len()].iter().map(|name| i64::from(labels.id(name))),
        );
        lines.push(line as i64);
        all_plain = value.is_none_or(|cell| values.push(cell));
        Ok(all_plain)
    })?;
    if all_plain {
        Ok(Table { labels, ids, lines, values })
    } else {
        read(text, layout, true, control)
    }
}
