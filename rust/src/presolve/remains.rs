//! The part of a model that the tests have not deleted yet.

use crate::indexed::Indexed;

pub struct Remains {
    pub vertices: Indexed<bool>,
    pub edges: Indexed<bool>,
}
