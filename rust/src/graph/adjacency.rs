//! All arcs in one array, sorted by cost only as far as some growth has needed them.

use crate::number::Int;

#[derive(Debug, Clone, Default)]
pub struct Arc<N> {
    pub cost: N,
    pub head: u32,
    pub edge: u32,
}

/// Loops are left out.
#[derive(Debug, Clone, Default)]
pub struct Adjacency<N> {
    /// The arcs of `v` are `arcs[start[v]..start[v + 1]]`.
    pub start: Vec<u32>,
    pub arcs: Vec<Arc<N>>,
    /// The arcs of `v` before this index are its cheapest, in order.
    pub sorted_until: Vec<u32>,
    /// Edges of cost zero, with their ends.
    pub free_edges: Vec<(u32, [u32; 2])>,
    /// More than all edges cost together, so more than any cluster can spend.
    pub horizon: N,
}

impl<N: Int> Adjacency<N> {
    pub fn new(num_vertices: usize, ends: &[[u32; 2]], costs: &[N]) -> Self {
        let mut adjacency = Self::default();
        adjacency.rebuild(num_vertices, ends, costs.iter().cloned());
        adjacency
    }

    /// Describes another graph in the same buffers.
    pub fn rebuild(
        &mut self,
        num_vertices: usize,
        ends: &[[u32; 2]],
        costs: impl Iterator<Item = N>,
    ) {
        let (start, next) = (&mut self.start, &mut self.sorted_until);
        start.clear();
        start.resize(num_vertices + 1, 0);
        for &[u, v] in ends.iter().filter(|[u, v]| u != v) {
            start[u as usize + 1] += 1;
            start[v as usize + 1] += 1;
        }
        for v in 0..num_vertices {
            start[v + 1] += start[v];
        }
        next.clone_from(start);
        self.arcs.resize(start[num_vertices] as usize, Arc::default());
        self.free_edges.clear();
        let mut total = N::from(2);
        for (edge, (&[u, v], cost)) in (0..).zip(ends.iter().zip(costs)) {
            if u == v {
                continue;
            }
            if cost.is_zero() {
                self.free_edges.push((edge, [u, v]));
            }
            total = total.plus(&cost);
            for (tail, head) in [(u, v), (v, u)] {
                self.arcs[next[tail as usize] as usize] = Arc { cost: cost.clone(), head, edge };
                next[tail as usize] += 1;
            }
        }
        next.copy_from_slice(start);
        self.horizon = total;
    }

    pub fn num_vertices(&self) -> usize {
        self.start.len() - 1
    }

    #[inline]
    pub fn of(&self, v: u32) -> &[Arc<N>] {
        &self.arcs[self.start[v as usize] as usize..self.start[v as usize + 1] as usize]
    }

    /// Extends the sorted prefix of the arcs of `v` severalfold, and returns where it ends.
    pub fn sort_more(&mut self, v: u32) -> u32 {
        let v = v as usize;
        let (from, to) = (self.sorted_until[v] as usize, self.start[v + 1] as usize);
        let wanted = 8 + 4 * (from - self.start[v] as usize);
        let mut rest = &mut self.arcs[from..to];
        if rest.len() > 2 * wanted {
            rest = rest.select_nth_unstable_by(wanted, |a, b| a.cost.cmp(&b.cost)).0;
        }
        sort(rest);
        self.sorted_until[v] += rest.len() as u32;
        self.sorted_until[v]
    }

    pub fn sort_all(&mut self) {
        for v in 0..self.num_vertices() {
            let to = self.start[v + 1];
            sort(&mut self.arcs[self.sorted_until[v] as usize..to as usize]);
            self.sorted_until[v] = to;
        }
    }
}

#[inline]
fn sort<N: Int>(arcs: &mut [Arc<N>]) {
    match arcs.len() {
        0 | 1 => {}
        2..=4 => rank_sort::<N, 4>(arcs),
        5..=8 => rank_sort::<N, 8>(arcs),
        9..=16 => rank_sort::<N, 16>(arcs),
        _ => arcs.sort_unstable_by(|a, b| a.cost.cmp(&b.cost)),
    }
}

/// Puts each arc at the count of those before it. On short lists that beats the library's
/// insertion sort, since no branch depends on a cost.
#[inline]
fn rank_sort<N: Int, const LEN: usize>(arcs: &mut [Arc<N>]) {
    let last = arcs.len() - 1;
    let copy: [Arc<N>; LEN] = std::array::from_fn(|i| arcs[i.min(last)].clone());
    let mut ranks = [0; LEN];
    for i in 1..LEN {
        for j in 0..i {
            let is_less = (copy[i].cost < copy[j].cost) & (i <= last);
            ranks[i] += usize::from(!is_less);
            ranks[j] += usize::from(is_less);
        }
    }
    for (arc, rank) in copy.into_iter().zip(ranks).take(last + 1) {
        arcs[rank] = arc;
    }
}
