//! Disjoint sets with union by size and path halving.

use crate::indexed::Indexed;

#[derive(Debug, Clone, Default)]
pub struct UnionFind {
    /// The parent, or minus the size at a root.
    links: Indexed<i32>,
}

impl UnionFind {
    pub fn new(len: usize) -> Self {
        Self { links: Indexed::filled(-1, len) }
    }

    #[inline]
    pub fn find(&mut self, mut v: u32) -> u32 {
        loop {
            let parent = self.links[v];
            if parent < 0 {
                return v;
            }
            let grandparent = self.links[parent as usize];
            if grandparent < 0 {
                return parent as u32;
            }
            self.links[v] = grandparent;
            v = grandparent as u32;
        }
    }

    #[inline]
    pub fn size(&self, root: u32) -> usize {
        debug_assert!(self.links[root] < 0);
        self.links[root].unsigned_abs() as usize
    }

    /// Joins two distinct roots. Returns the root that stays, then the one that goes.
    #[inline]
    pub fn link(&mut self, a: u32, b: u32) -> (u32, u32) {
        debug_assert!(a != b && self.links[a] < 0 && self.links[b] < 0);
        let a_is_larger = self.links[a] <= self.links[b];
        let (kept, gone) = if a_is_larger { (a, b) } else { (b, a) };
        self.links[kept] += self.links[gone];
        self.links[gone] = kept as i32;
        (kept, gone)
    }

    /// Joins the sets of two elements, and says whether they were apart.
    #[inline]
    pub fn union(&mut self, u: u32, v: u32) -> bool {
        let (a, b) = (self.find(u), self.find(v));
        if a != b {
            self.link(a, b);
        }
        a != b
    }
}
