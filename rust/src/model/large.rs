//! When a model is large enough to be worth threads.

use super::Model;

/// On a large model, each task of a round takes many times as long as starting a thread. A *size*
/// is a count of vertices and edges together.
#[derive(Debug, Clone, Copy)]
pub struct LargeModel {
    pub size: usize,
    /// A model with fewer vertices needs `dense_size`. Most of its edges are never looked at, and
    /// branch-and-bound is likely to finish it.
    pub vertices: usize,
    pub dense_size: usize,
}

impl LargeModel {
    pub const DEFAULT: Self = Self { size: 20_000, vertices: 2000, dense_size: 100_000 };

    pub fn includes(self, model: &Model) -> bool {
        model.size() >= if model.len() >= self.vertices { self.size } else { self.dense_size }
    }
}
