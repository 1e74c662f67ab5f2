//! The edges at each vertex, without costs, so that graphs of one topology share them.

use crate::error::Result;
use crate::indexed::Indexed;
use crate::memory::check_memory;

#[derive(Debug)]
pub struct Incidence {
    /// The arcs of `v` are `arcs[start[v]..start[v + 1]]`, each as the other end and the edge.
    /// Loops are left out.
    start: Indexed<u32>,
    arcs: Indexed<(u32, u32)>,
}

impl Incidence {
    pub fn new(num_vertices: usize, ends: &[[u32; 2]]) -> Result<Self> {
        check_memory(4 * num_vertices + 16 * ends.len())?;
        let proper = || (0..ends.len() as u32).zip(ends).filter(|(_, [u, v])| u != v);
        // Each entry is first the end of its list, and moves to the start as that is filled.
        let mut start = Indexed::filled(0u32, num_vertices + 1);
        proper().flat_map(|(_, ends)| ends).for_each(|&v| start[v] += 1);
        let mut count = 0;
        for entry in &mut start {
            count += *entry;
            *entry = count;
        }
        let mut arcs = Indexed::filled((0, 0), count as usize);
        for (edge, &[u, v]) in proper().rev() {
            for (tail, head) in [(u, v), (v, u)] {
                start[tail] -= 1;
                arcs[start[tail]] = (head, edge);
            }
        }
        Ok(Self { start, arcs })
    }

    #[inline]
    pub fn of(&self, v: u32) -> &[(u32, u32)] {
        &self.arcs[self.start[v] as usize..self.start[v as usize + 1] as usize]
    }
}
