//! The laminar forest that a growth leaves behind, and its duals.

use num_bigint::BigInt;

use crate::graph::{NONE, Subgraph, UnionFind, flagged, flags};
use crate::indexed::Indexed;
use crate::number::{Int, Tally};

/// The order of a smaller forest does not matter, since it stays in the processor's cache.
const CACHED_EDGES: usize = 1 << 14;

/// The edge that joined two sets. `ends[i]` lies in `children[i]`.
#[derive(Debug, Clone, Copy)]
pub struct Merge {
    pub children: [u32; 2],
    pub ends: [u32; 2],
    pub edge: u32,
}

/// One step of a run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Event {
    /// This edge went tight.
    Tight(u32),
    /// The cluster of this vertex spent its budget.
    Neutral(u32),
}

/// Sets `0..n` are the vertices, and set `n + i` is made by merge `i`; so a set has a higher
/// number than each of its subsets.
#[derive(Debug, Clone, Default)]
pub struct Laminar {
    pub num_vertices: usize,
    pub merges: Indexed<Merge>,
    /// The next larger set, or `NONE` for a maximal one.
    pub parent: Indexed<u32>,
    pub neutral: Indexed<bool>,
    /// For each set that went neutral, in order: a member, and the number of merges before.
    pub pauses: Vec<(u32, u32)>,
}

impl Laminar {
    pub fn reset(&mut self, num_vertices: usize) {
        self.num_vertices = num_vertices;
        self.merges.clear();
        self.pauses.clear();
        self.parent.clear();
        // Room for every merge costs nothing until it is used, and spares the copies of growing.
        self.merges.reserve(num_vertices);
        self.parent.reserve(2 * num_vertices);
        self.parent.resize(num_vertices, NONE);
        self.neutral.clear();
        self.neutral.resize(num_vertices, false);
    }

    pub fn len(&self) -> usize {
        self.parent.len()
    }

    /// Records a merge, and returns the new set.
    #[inline(always)]
    pub fn join(&mut self, merge: Merge) -> u32 {
        let set = self.len() as u32;
        for child in merge.children {
            self.parent[child] = set;
        }
        self.merges.push(merge);
        self.parent.push(NONE);
        self.neutral.push(false);
        set
    }

    #[inline]
    pub fn pause(&mut self, set: u32, member: u32) {
        self.neutral[set] = true;
        self.pauses.push((member, self.merges.len() as u32));
    }

    /// The merge that made `set`, unless it is a single vertex.
    pub fn merge_of(&self, set: u32) -> Option<&Merge> {
        self.merges.get((set as usize).checked_sub(self.num_vertices)?)
    }

    pub fn tops(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.len() as u32).filter(|&set| self.parent[set] == NONE)
    }

    /// For each set, the maximal set around it.
    pub fn top_of(&self) -> Vec<u32> {
        self.nearest(|set| self.parent[set] == NONE)
    }

    /// For each set, the smallest one around it (itself included) that is `wanted`, or `NONE`.
    pub fn nearest(&self, wanted: impl Fn(usize) -> bool) -> Vec<u32> {
        let mut nearest = vec![NONE; self.len()];
        for set in (0..self.len()).rev() {
            let above = nearest.get(self.parent[set] as usize).copied().unwrap_or(NONE);
            nearest[set] = if wanted(set) { set as u32 } else { above };
        }
        nearest
    }

    /// A set, and all sets around it from the inside out.
    pub fn ancestors(&self, set: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(set), |&set| Some(self.parent[set]).filter(|&up| up != NONE))
    }

    pub fn member(&self, set: u32) -> u32 {
        self.merge_of(set).map_or(set, |merge| merge.ends[0])
    }

    /// A vertex of `set` that was never idle. In a run of the engine, every merge has a side
    /// that is not neutral.
    pub fn anchor(&self, mut set: u32) -> u32 {
        while let Some(&Merge { children: [a, b], .. }) = self.merge_of(set) {
            set = if self.neutral[a] { b } else { a };
        }
        set
    }

    /// The sum of the vertices' values over each set.
    pub fn sums<N: Tally>(&self, values: impl Iterator<Item = N>) -> Vec<N> {
        let mut sums = Vec::with_capacity(self.len());
        sums.extend(values);
        for &Merge { children: [a, b], .. } in &self.merges {
            sums.push(sums[a as usize].plus(&sums[b as usize]));
        }
        sums
    }

    /// Each merge's ends, under the number of the set that it made.
    pub fn forest(&self) -> impl Iterator<Item = (u32, [u32; 2])> + '_ {
        (self.num_vertices as u32..).zip(self.merges.iter().map(|merge| merge.ends))
    }

    /// The edges that made the merges, with their ends and the `wanted` vertices, or else vertex 0.
    /// Another vertex that joined by itself is left out if no later edge needs it: it is a dead end.
    pub fn subgraph(&self, mut wanted: Indexed<bool>) -> Subgraph {
        let mut edges = vec![0; self.merges.len()];
        let mut first = edges.len();
        for &Merge { children, ends: [u, v], edge } in self.merges.iter().rev() {
            let is_kept = (wanted[u] | (children[0] != u)) & (wanted[v] | (children[1] != v));
            wanted[u] |= is_kept;
            wanted[v] |= is_kept;
            edges[first - 1] = edge;
            first -= usize::from(is_kept);
        }
        edges.drain(..first);
        if edges.len() > CACHED_EDGES {
            // In the order of the input, neighbours in the list are mostly neighbours in memory.
            let len = edges.iter().max().map_or(0, |&last| last as usize + 1);
            edges = flagged(&flags(len, &edges));
        }
        let vertices = flagged(&wanted);
        Subgraph { vertices: if vertices.is_empty() { vec![0] } else { vertices }, edges }
    }

    pub fn events(&self) -> Vec<Event> {
        let mut events = Vec::with_capacity(self.merges.len() + self.pauses.len());
        let mut done = 0;
        let tight = |merge: &Merge| Event::Tight(merge.edge);
        for &(member, before) in &self.pauses {
            events.extend(self.merges[done..before as usize].iter().map(tight));
            events.push(Event::Neutral(member));
            done = before as usize;
        }
        events.extend(self.merges[done..].iter().map(tight));
        events
    }

    /// For each edge, the smallest set that holds both ends, or `NONE`.
    pub fn enclosing(&self, ends: &[[u32; 2]]) -> Vec<u32> {
        // Union by size without compression: depths are logarithmic, and the sets that made the
        // links increase along every path.
        let mut sets = UnionFind::new(self.num_vertices);
        let mut links = Indexed::filled((NONE, NONE), self.num_vertices);
        for (set, [u, v]) in self.forest() {
            let (a, b) = (sets.find(u), sets.find(v));
            let (kept, gone) = sets.link(a, b);
            links[gone] = (set, kept);
        }
        let meet = |&[mut u, mut v]: &[u32; 2]| {
            let mut set = u;
            while u != v && set != NONE {
                if links[u].0 > links[v].0 {
                    (u, v) = (v, u);
                }
                (set, u) = links[u];
            }
            set
        };
        ends.iter().map(meet).collect()
    }
}

/// A laminar forest with the times between which each set grew.
#[derive(Debug, Clone, Default)]
pub struct Moats<N> {
    pub sets: Laminar,
    /// Per merge.
    pub birth: Vec<N>,
    /// Per set.
    pub stop: Indexed<N>,
}

impl<N: Int> Moats<N> {
    pub fn reset(&mut self, num_vertices: usize) {
        self.sets.reset(num_vertices);
        self.birth.clear();
        self.stop.clear();
        self.birth.reserve(num_vertices);
        self.stop.reserve(2 * num_vertices);
        self.stop.resize(num_vertices, N::zero());
    }

    /// Records a merge at `time` of two sets that grew until `stops`.
    #[inline(always)]
    pub fn join(&mut self, merge: Merge, time: N, stops: [N; 2]) -> u32 {
        for (child, stop) in merge.children.into_iter().zip(stops) {
            debug_assert!(self.born(child) <= stop && stop <= time, "no dual is negative");
            self.stop[child] = stop;
        }
        self.stop.push(time.clone());
        self.birth.push(time);
        self.sets.join(merge)
    }

    pub fn widen(self) -> Moats<BigInt> {
        let (birth, stop) = (self.birth.into_iter(), self.stop.into_iter());
        Moats {
            sets: self.sets,
            birth: birth.map(Into::into).collect(),
            stop: stop.map(Into::into).collect(),
        }
    }

    pub fn born(&self, set: u32) -> N {
        let merge = (set as usize).checked_sub(self.sets.num_vertices);
        merge.map_or_else(N::zero, |merge| self.birth[merge].clone())
    }

    /// The dual y of each set: the width of its moat.
    pub fn duals(&self) -> Vec<N> {
        (0..).zip(&self.stop).map(|(set, stop)| stop.minus(&self.born(set))).collect()
    }

    /// For each edge, the smallest set around it and the sum of the duals that it crosses.
    pub fn loads(&self, ends: &[[u32; 2]]) -> Vec<(u32, N)> {
        let mut depth = self.duals();
        for set in (0..depth.len()).rev() {
            if let Some(above) = depth.get(self.sets.parent[set] as usize) {
                depth[set] = depth[set].plus(above);
            }
        }
        let load = |(&[u, v], set): (&[u32; 2], u32)| {
            let shared = depth.get(set as usize).map_or_else(N::zero, |d| d.plus(d));
            (set, depth[u as usize].plus(&depth[v as usize]).minus(&shared))
        };
        ends.iter().zip(self.sets.enclosing(ends)).map(load).collect()
    }
}
