//! Vertex insertion: which outside vertices make the spanning tree cheaper.

use crate::control::Control;
use crate::error::Result;
use crate::graph::{Join, NONE, Tree, kruskal};
use crate::indexed::Indexed;
use crate::model::Model;

/// The vertices of a tree in a row, such that the dearest edge on the path between two of them is
/// the dearest gap between them in the row.
struct Row {
    position: Indexed<u32>,
    gaps: Indexed<i64>,
    /// `widest[j][i]` is the dearest of the 2^j gaps from `i` on.
    widest: Indexed<Vec<u32>>,
}

impl Row {
    fn new(model: &Model, tree: &Tree, control: &Control) -> Result<Self> {
        let mut position = Indexed::filled(NONE, model.len());
        for (index, &v) in (0..).zip(&tree.vertices) {
            position[v] = index;
        }
        // Kruskal's algorithm, joining the rows of two clusters end to end.
        let (len, mut first) = (tree.vertices.len(), 0);
        let mut last: Indexed<u32> = (0..len as u32).collect();
        let mut next = Indexed::filled((NONE, 0), len);
        let edges = tree.edges.iter().map(|&e| (model.costs[e], e)).collect();
        let ends = |&(_, e): &(i64, u32)| model.ends[e].map(|v| position[v]);
        kruskal(
            len,
            edges,
            |&edge| edge,
            ends,
            control,
            |(cost, _), Join { kept, gone, .. }| {
                next[last[kept]] = (gone, cost);
                (last[kept], first) = (last[gone], kept);
            },
        )?;
        let mut gaps = Vec::with_capacity(len);
        while let Some(&(after, gap)) = next.get(first as usize) {
            position[tree.vertices[first as usize]] = gaps.len() as u32;
            gaps.push(gap);
            first = after;
        }
        let mut row =
            Self { position, gaps: gaps.into(), widest: vec![(0..len as u32).collect()].into() };
        for level in 1..=len.ilog2() {
            let below = &row.widest[level as usize - 1];
            let pairs = below.iter().zip(&below[1 << (level - 1)..]);
            let level = pairs.map(|(&a, &b)| row.wider(a, b)).collect();
            row.widest.push(level);
        }
        Ok(row)
    }

    fn wider(&self, a: u32, b: u32) -> u32 {
        if self.gaps[a] >= self.gaps[b] { a } else { b }
    }

    /// The dearest gap between two positions, `from` < `to`.
    fn bottleneck(&self, from: u32, to: u32) -> u32 {
        let level = (to - from).ilog2();
        let widest = &self.widest[level];
        self.wider(widest[from as usize], widest[(to - (1 << level)) as usize])
    }
}

/// Outside vertices that each pay for themselves, and do not compete for the same tree edges.
pub fn insertions(
    model: &Model,
    tree: &Tree,
    budgets: &[i64],
    control: &Control,
) -> Result<Vec<u32>> {
    control.spend(20 * tree.vertices.len())?;
    let row = Row::new(model, tree, control)?;
    let dearest = row.gaps.iter().copied().max().unwrap_or(0);
    let dearest_entry = tree.vertices.iter().map(|&v| model.entry(v)).max().unwrap_or(0);
    let (mut offers, mut spokes) = (Vec::new(), Vec::new());
    for v in (0..model.len() as u32).filter(|&v| row.position[v] == NONE) {
        // Arcs are sorted, and an edge that is dearer than every tree edge replaces none.
        let arcs = model.arcs_out(v).iter().take_while(|arc| arc.cost <= dearest + dearest_entry);
        spokes.clear();
        spokes.extend(arcs.map(|arc| (row.position[arc.head], arc.cost - model.entry(arc.head))));
        control.spend(2 + spokes.len())?;
        spokes.retain(|spoke| spoke.0 != NONE);
        if spokes.len() < 2 {
            continue;
        }
        spokes.sort_unstable();
        spokes.dedup_by_key(|spoke| spoke.0);
        // The cheapest tree on a path and a hub: `linked` if the path's last stretch has a spoke.
        let (mut linked, mut loose, mut gain) =
            (spokes[0].1, 0, budgets[v as usize] - model.entry(v));
        for pair in spokes.windows(2) {
            let (gap, spoke) = (row.gaps[row.bottleneck(pair[0].0, pair[1].0)], pair[1].1);
            (linked, loose) =
                ((linked + gap.min(spoke)).min(loose + gap + spoke), (loose + gap).min(linked));
            gain += gap;
        }
        if gain > linked {
            let cheapest = spokes.iter().map(|spoke| spoke.1).min().unwrap_or(0);
            let gaps = spokes.windows(2).map(|pair| row.bottleneck(pair[0].0, pair[1].0));
            let claimed: Vec<u32> = gaps.filter(|&gap| row.gaps[gap] > cheapest).collect();
            offers.push((linked - gain, v, claimed));
        }
    }
    offers.sort_unstable();
    let mut taken = Indexed::filled(false, row.gaps.len());
    offers.retain(|(_, _, claimed)| {
        let is_free = claimed.iter().all(|&gap| !taken[gap]);
        claimed.iter().for_each(|&gap| taken[gap] |= is_free);
        is_free
    });
    Ok(offers.into_iter().map(|(_, v, _)| v).collect())
}
