//! The steps that solve a model, or a part of it, outright. Neither takes arc costs, a quota or a
//! size limit.

pub mod blocks;
pub mod dreyfus_wagner;
