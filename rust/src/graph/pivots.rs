//! Distances from a few well-spread vertices, which is what a layout needs.

use super::Adjacency;
use crate::control::Control;
use crate::error::Result;

/// For each pivot, a row with the hop count to every vertex, or −1 where there is no path. Each
/// pivot is the vertex farthest from those before it.
pub fn pivot_hops(
    num_vertices: usize,
    ends: &[[u32; 2]],
    pivots: usize,
    control: &Control,
) -> Result<Vec<i32>> {
    let adjacency = Adjacency::new(num_vertices, ends, &vec![2i64; ends.len()]);
    let (mut rows, mut nearest) = (vec![-1; pivots * num_vertices], vec![i32::MAX; num_vertices]);
    for (number, row) in rows.chunks_mut(num_vertices).enumerate() {
        // Stray components get at most every fourth pivot, so that the main one has enough.
        let rank = |&v: &u32| match nearest[v as usize] {
            i32::MAX if number % 4 != 0 => (0, 1 + adjacency.of(v).len()),
            hops => (hops, if hops == 0 { 0 } else { adjacency.of(v).len() }),
        };
        let mut queue = Vec::from_iter((0..num_vertices as u32).max_by_key(rank));
        row[queue[0] as usize] = 0;
        let mut next = 0;
        while let Some(&v) = queue.get(next) {
            control.spend(2 + adjacency.of(v).len())?;
            nearest[v as usize] = nearest[v as usize].min(row[v as usize]);
            for arc in adjacency.of(v) {
                if row[arc.head as usize] < 0 {
                    row[arc.head as usize] = row[v as usize] + 1;
                    queue.push(arc.head);
                }
            }
            next += 1;
        }
    }
    Ok(rows)
}
