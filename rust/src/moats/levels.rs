//! A cheap bound from the clusters of Kruskal's algorithm.
//!
//! Direct a tree away from a root: it enters every set that it meets, except those around the
//! root. A cluster that forms at cost a and is absorbed at cost b may carry a dual of b − a
//! without overloading any arc. Moats grow from both ends of an edge and so lose up to half; this
//! is exact for a spanning tree. It is blind to long paths, where moats do better.

use super::bound::{Classes, Goal, Prices};
use super::laminar::{Laminar, Merge};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Components, kruskal};
use crate::indexed::Indexed;

pub struct Levels {
    pub sets: Laminar,
    /// The most that each set's dual may be.
    widths: Indexed<i64>,
}

impl Levels {
    pub fn new(
        num_vertices: usize,
        ends: &[[u32; 2]],
        costs: &[i64],
        control: &Control,
    ) -> Result<Self> {
        let mut sets = Laminar::default();
        sets.reset(num_vertices);
        let mut set_of: Indexed<u32> = (0..num_vertices as u32).collect();
        // Holds the cost at which a set formed, until it is absorbed.
        let mut widths = Indexed::filled(0, num_vertices);
        let edges: Vec<(i64, u32)> = costs.iter().copied().zip(0..).collect();
        let ends_of = |&(_, edge): &(i64, u32)| ends[edge as usize];
        kruskal(
            num_vertices,
            edges,
            |edge| edge.0,
            ends_of,
            control,
            |(cost, edge), join| {
                let children = join.clusters.map(|cluster| set_of[cluster]);
                for child in children {
                    widths[child] = cost - widths[child];
                }
                widths.push(cost);
                set_of[join.kept] = sets.join(Merge { children, ends: ends[edge as usize], edge });
            },
        )?;
        for top in sets.tops() {
            widths[top] = 0;
        }
        Ok(Self { sets, widths })
    }

    /// Each set takes as much of its width as its vertices can still pay for.
    pub fn duals(&self, budgets: &[i64], horizon: i64) -> Vec<i64> {
        let mut duals = Vec::with_capacity(self.widths.len());
        let mut left = Vec::with_capacity(self.widths.len());
        for (set, &width) in (0..).zip(&self.widths) {
            let balance = match self.sets.merge_of(set) {
                Some(&Merge { children: [a, b], .. }) => {
                    i64::min(left[a as usize] + left[b as usize], horizon)
                }
                None => budgets[set as usize].min(horizon),
            };
            duals.push(width.min(balance));
            left.push(balance - width.min(balance));
        }
        duals
    }

    /// The least class bound, less the duals around the root: the first required vertex, or
    /// else whichever is worst.
    pub fn bound(
        &self,
        duals: &[i64],
        prices: &Prices<i64>,
        goal: Goal<i64>,
        components: &Components,
    ) -> i64 {
        let may_be_root = |v: u32| goal.required.first().is_none_or(|&root| root == v);
        let mut classes = Classes::new(&self.sets, duals, prices, goal, components);
        const ROOTLESS: i64 = i64::MIN / 2;
        let mut load = Vec::with_capacity(duals.len());
        load.extend(
            (0..self.sets.num_vertices as u32).map(|v| if may_be_root(v) { 0 } else { ROOTLESS }),
        );
        for merge in &self.sets.merges {
            let [a, b] = merge.children.map(|child| load[child as usize] + duals[child as usize]);
            classes.bounds[load.len()] -= a.max(b).max(0);
            load.push(a.max(b));
        }
        classes.least(|_| false).unwrap_or(0)
    }
}
