//! Shortest-path distances on demand, with no table of all pairs.

use std::collections::HashMap;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::Paths;
use crate::indexed::Indexed;
use crate::model::Digraph;

/// Moves join a stop to one of so many nearest stops, as is usual for 2-opt.
const NEIGHBOURS: usize = 10;
/// A search for a distance gives up after this many vertices. No good move needs a longer leg.
const MOST_SETTLED: usize = 600;

#[derive(Debug, Clone, Copy)]
enum Known {
    /// There is a path of this length, and no shorter one was found.
    Exactly(i64),
    AtLeast(i64),
}

/// A search may give up, so far pairs can seem farther than they are.
pub struct Metric<'a> {
    model: &'a Digraph,
    control: &'a Control<'a>,
    paths: Paths,
    known: HashMap<[u32; 2], Known, foldhash::fast::FixedState>,
    /// Paths that were given and that no search improved, from the lower vertex to the higher.
    given: HashMap<[u32; 2], Vec<u32>, foldhash::fast::FixedState>,
    near: Indexed<Option<Vec<(i64, u32)>>>,
}

impl<'a> Metric<'a> {
    pub fn new(model: &'a Digraph, control: &'a Control<'a>) -> Self {
        let (known, given) = Default::default();
        Self {
            model,
            control,
            paths: Paths::new(model.len()),
            known,
            given,
            near: Indexed::filled(None, model.len()),
        }
    }

    /// Settles vertices around `from` until `visit`, given the distance and vertex and the best
    /// labels so far, returns a radius that is not above that distance.
    fn explore(&mut self, from: u32, mut visit: impl FnMut(i64, u32, &Paths) -> i64) -> Result<()> {
        self.paths.start([from]);
        while let Some((distance, v)) = self.paths.pop() {
            let (radius, mut work) = (visit(distance, v, &self.paths), 10);
            if radius <= distance {
                break;
            }
            for arc in
                self.model.adjacency.of(v).iter().take_while(|arc| distance + arc.cost < radius)
            {
                self.paths.offer(arc.head, distance + arc.cost, arc.edge);
                work += 3;
            }
            self.control.spend(work)?;
        }
        Ok(())
    }

    /// The distance between two vertices, if it is below `limit` and not too far to find.
    pub fn within(&mut self, a: u32, b: u32, limit: i64) -> Result<Option<i64>> {
        self.control.spend(6)?;
        let [a, b] = [a.min(b), a.max(b)];
        match self.known.get(&[a, b]) {
            _ if limit <= 0 => return Ok(None),
            Some(&Known::Exactly(distance)) => return Ok((distance < limit).then_some(distance)),
            Some(&Known::AtLeast(least)) if limit <= least => return Ok(None),
            _ => {}
        }
        // A somewhat wider search than needed saves the next few.
        let (mut settled, mut radius) = (0, limit.saturating_add(limit / 2));
        self.explore(a, |_, _, paths| {
            settled += 1;
            radius = if settled > MOST_SETTLED { 0 } else { radius.min(paths.distance(b)) };
            radius
        })?;
        let distance = self.paths.distance(b);
        let gave_up = if settled > MOST_SETTLED { i64::MAX } else { radius };
        self.known.insert(
            [a, b],
            if distance < i64::MAX { Known::Exactly(distance) } else { Known::AtLeast(gave_up) },
        );
        Ok((distance < limit).then_some(distance))
    }

    /// The distance between two vertices for which a path is known.
    pub fn length(&mut self, a: u32, b: u32) -> Result<i64> {
        self.within(a, b, i64::MAX)?.ok_or(Error::Internal("a leg of the tour has no path"))
    }

    /// Makes known a path from `a` to `b`.
    pub fn learn(&mut self, a: u32, b: u32, mut edges: Vec<u32>) -> Result<()> {
        let length: i64 = edges.iter().map(|&e| self.model.costs[e]).sum();
        if self.within(a, b, length)?.is_none() {
            if a > b {
                edges.reverse();
            }
            self.known.insert([a.min(b), a.max(b)], Known::Exactly(length));
            self.given.insert([a.min(b), a.max(b)], edges);
        }
        Ok(())
    }

    /// The edges of the known path from `a` to `b`.
    pub fn path(&mut self, a: u32, b: u32) -> Result<Vec<u32>> {
        let [low, high] = [a.min(b), a.max(b)];
        let mut edges = self.given.get(&[low, high]).cloned().unwrap_or_default();
        if edges.is_empty() {
            let length = self.length(a, b)?;
            self.explore(
                low,
                |_, _, paths| if paths.distance(high) <= length { 0 } else { length + 1 },
            )?;
            edges.extend(self.paths.path(&self.model.ends, high));
            edges.reverse();
        }
        if a > b {
            edges.reverse();
        }
        Ok(edges)
    }

    /// The distance and number of the `rank`-th nearest vertex to `v`, for the first few ranks.
    pub fn nearest(&mut self, v: u32, rank: usize) -> Result<Option<(i64, u32)>> {
        if self.near[v].is_none() {
            let mut near = Vec::new();
            let radius =
                self.model.adjacency.of(v).get(2 * NEIGHBOURS).map_or(i64::MAX, |arc| arc.cost + 1);
            self.explore(v, |distance, other, _| {
                near.extend((other != v).then_some((distance, other)));
                if near.len() < NEIGHBOURS { radius } else { 0 }
            })?;
            for &(distance, other) in &near {
                let pair = [v.min(other), v.max(other)];
                self.given.remove(&pair);
                self.known.insert(pair, Known::Exactly(distance));
            }
            self.near[v] = Some(near);
        }
        Ok(self.near[v].as_ref().and_then(|near| near.get(rank).copied()))
    }
}
