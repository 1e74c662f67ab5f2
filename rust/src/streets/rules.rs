//! How lines and sites are joined.

#[derive(Debug, Clone, Copy)]
pub struct Rules {
    /// The metres within which the end of a line joins another line.
    pub tolerance: f64,
    /// The most links of a site.
    pub links: usize,
    /// The metres within which two pieces get a bridge, or zero for none.
    pub bridge: f64,
    /// So many lines, the first ones, are built already.
    pub existing_lines: u32,
}
