//! Dual bounds. Every one of them ends in a dual ascent, whose reduced costs fix vertices and arcs.

pub mod dual;
pub mod lagrangian;
pub mod lp_run;
pub mod multiplier;
pub mod root_bound;
pub mod root_lp;
pub mod whole_model;
