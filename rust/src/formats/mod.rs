//! The parsers for which speed calls for Rust.

pub mod labels;
pub mod rows;
pub mod table;
pub mod workbook;
