//! What the parts of the LP need to know of their node.

use super::fixings::Fixings;
use crate::solvers::tour::model::{Stops, Table, Target};

/// The tours of one node, of which the LP is a relaxation. Its cuts hold for the improving ones alone.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub stops: &'a Stops,
    pub table: &'a Table,
    pub target: Target,
    pub fixings: &'a Fixings,
}
