//! Singly linked lists of vertices, one for each vertex, that concatenate in constant time.

use crate::graph::NONE;
use crate::indexed::Indexed;

#[derive(Debug, Default)]
pub struct Lists {
    ends: Indexed<[u32; 2]>,
    next: Indexed<u32>,
}

impl Lists {
    pub fn reset(&mut self, len: usize) {
        self.ends.clear();
        self.ends.resize(len, [NONE; 2]);
        self.next.resize(len, NONE);
    }

    pub fn push(&mut self, list: u32, v: u32) {
        self.prepend(list, [v, v]);
    }

    fn prepend(&mut self, list: u32, [first, last]: [u32; 2]) {
        let ends = &mut self.ends[list];
        self.next[last] = ends[0];
        *ends = [first, if ends[0] == NONE { last } else { ends[1] }];
    }

    pub fn absorb(&mut self, list: u32, other: u32) {
        let ends = std::mem::replace(&mut self.ends[other], [NONE; 2]);
        if ends[0] != NONE {
            self.prepend(list, ends);
        }
    }

    pub fn first(&self, list: u32) -> Option<u32> {
        Some(self.ends[list][0]).filter(|&v| v != NONE)
    }

    pub fn pop(&mut self, list: u32) -> Option<u32> {
        let first = self.first(list)?;
        self.ends[list][0] = self.next[first];
        Some(first)
    }
}
