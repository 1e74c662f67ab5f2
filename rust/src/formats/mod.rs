//! The parsers for which speed calls for Rust.

pub mod table;
