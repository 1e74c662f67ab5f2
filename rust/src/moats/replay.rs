//! Runs of the growth phase in a given order, by union-find alone.

use super::laminar::{Event, Merge, Moats};
use crate::control::Control;
use crate::error::Result;
use crate::graph::UnionFind;
use crate::indexed::Indexed;
use crate::number::Int;

/// A graph with even costs, and budgets.
#[derive(Clone)]
pub struct Setting<'a, N> {
    pub ends: &'a [[u32; 2]],
    pub costs: &'a [N],
    pub budgets: &'a [N],
    /// More than any cluster can spend.
    pub horizon: &'a N,
}

#[derive(Clone)]
struct Cluster<N> {
    /// As in the engine, but the links are never compressed.
    parent: u32,
    lag: N,
    until: N,
    set: u32,
}

pub struct Replay<'a, N> {
    setting: Setting<'a, N>,
    roots: UnionFind,
    clusters: Indexed<Cluster<N>>,
    now: N,
    moats: Moats<N>,
}

impl<'a, N: Int> Replay<'a, N> {
    pub fn new(setting: Setting<'a, N>) -> Self {
        let single = |(v, budget): (u32, &N)| Cluster {
            parent: v,
            lag: N::zero(),
            until: budget.min(setting.horizon).clone(),
            set: v,
        };
        let clusters: Indexed<_> = (0..).zip(setting.budgets).map(single).collect();
        let mut moats = Moats::default();
        moats.reset(clusters.len());
        Self { setting, roots: UnionFind::new(clusters.len()), clusters, now: N::zero(), moats }
    }

    fn is_active(&self, root: u32) -> bool {
        !self.moats.sets.neutral[self.clusters[root].set]
    }

    fn clock(&self, root: u32) -> N {
        if self.is_active(root) { &self.now } else { &self.clusters[root].until }.clone()
    }

    fn depth(&self, mut v: u32) -> N {
        let mut lag = N::zero();
        loop {
            let cluster = &self.clusters[v];
            lag = lag.plus(&cluster.lag);
            if cluster.parent == v {
                return self.clock(v).minus(&lag);
            }
            v = cluster.parent;
        }
    }

    /// When `event` happens if nothing else does first. That may be in the past, or never.
    pub fn time_of(&mut self, event: Event) -> Option<N> {
        match event {
            Event::Neutral(v) => {
                let root = self.roots.find(v);
                Some(self.clusters[root].until.clone())
            }
            Event::Tight(edge) => {
                let [u, v] = self.setting.ends[edge as usize];
                let cost = &self.setting.costs[edge as usize];
                let slack = cost.minus(&self.depth(u)).minus(&self.depth(v));
                let (a, b) = (self.roots.find(u), self.roots.find(v));
                match (self.is_active(a), self.is_active(b)) {
                    (true, true) => Some(self.now.plus(&slack.half())),
                    (false, false) => slack.is_zero().then(|| self.now.clone()),
                    _ => Some(self.now.plus(&slack)),
                }
            }
        }
    }

    /// Takes the events in order. Fails if time runs backwards or a cluster overspends.
    pub fn force(&mut self, events: &[Event], control: &Control) -> Result<bool> {
        for &event in events {
            control.spend(12)?;
            if self.take(event).is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn take(&mut self, event: Event) -> Option<()> {
        self.now = self.time_of(event).filter(|time| *time >= self.now)?;
        match event {
            Event::Neutral(v) => {
                let root = self.roots.find(v);
                self.pause(root);
                Some(())
            }
            Event::Tight(edge) => self.merge(edge),
        }
    }

    fn pause(&mut self, root: u32) {
        self.moats.sets.pause(self.clusters[root].set, root);
    }

    fn merge(&mut self, edge: u32) -> Option<()> {
        let ends = self.setting.ends[edge as usize];
        let roots = ends.map(|v| self.roots.find(v));
        let stops = roots.map(|root| self.clock(root));
        let mut left = N::zero();
        for (root, stop) in roots.into_iter().zip(&stops) {
            let cluster = &mut self.clusters[root];
            if cluster.until < *stop {
                return None;
            }
            left = left.plus(&cluster.until.minus(stop));
            cluster.lag = cluster.lag.plus(&self.now.minus(stop));
        }
        let children = roots.map(|root| self.clusters[root].set);
        let (kept, gone) = self.roots.link(roots[0], roots[1]);
        let lag = self.clusters[gone].lag.minus(&self.clusters[kept].lag);
        let absorbed = &mut self.clusters[gone];
        (absorbed.parent, absorbed.lag) = (kept, lag);
        let union = &mut self.clusters[kept];
        union.until = self.now.plus((&left).min(self.setting.horizon));
        union.set = self.moats.join(Merge { children, ends, edge }, self.now.clone(), stops);
        Some(())
    }

    /// Finishes by the default rule: tight edges oldest first, even between two neutral sets, and
    /// before any set of the same instant. `tight` lists them with their times, in that order.
    pub fn finish(mut self, tight: &[(N, u32)]) -> Option<Moats<N>> {
        for (time, edge) in tight {
            let roots = self.setting.ends[*edge as usize].map(|v| self.roots.find(v));
            if roots[0] == roots[1] {
                continue;
            }
            self.now = time.max(&self.now).clone();
            for root in roots {
                if self.is_active(root) && self.clusters[root].until < self.now {
                    self.pause(root);
                }
            }
            self.merge(*edge)?;
        }
        Some(self.moats)
    }
}

/// A complete run, made at some other multiplier, if it is also a possible run in `setting`.
pub fn replayed<N: Int>(
    setting: Setting<N>,
    events: &[Event],
    control: &Control,
) -> Result<Option<Moats<N>>> {
    let mut replay = Replay::new(setting.clone());
    if !replay.force(events, control)? {
        return Ok(None);
    }
    for root in 0..replay.clusters.len() as u32 {
        let Cluster { parent, set, .. } = replay.clusters[root];
        if parent == root {
            replay.moats.stop[set] = replay.clock(root);
        }
    }
    let loads = replay.moats.loads(setting.ends);
    control.spend(4 * loads.len())?;
    Ok(loads
        .iter()
        .zip(setting.costs)
        .all(|((_, load), cost)| load <= cost)
        .then_some(replay.moats))
}
