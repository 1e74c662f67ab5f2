//! Local search on a tour: 2-opt, Or-opt, swaps of a stop for another vertex, and seeded kicks.

use fastrand::Rng;

use super::metric::Metric;
use crate::control::{Control, WorkLimit};
use crate::error::Result;
use crate::graph::NONE;
use crate::indexed::Indexed;

/// The two segments that a kick exchanges have up to this many stops, so the tour is soon mended.
const KICK_SEGMENT: u32 = 25;
/// A kick whose new legs are this many times as long as its old ones is not worth mending.
const KICK_REACH: i64 = 5;
/// Or-opt moves up to so many stops in a row, as in Or's own method.
const MOVED_STOPS: usize = 3;
/// The insertions that a swap compares with each removal, cheapest first.
const SWAP_CANDIDATES: usize = 64;

/// A cyclic order of distinct stops. The metric knows a path for each leg.
pub struct Tour<'a> {
    pub metric: Metric<'a>,
    pub stops: Indexed<u32>,
    position: Indexed<u32>,
    /// Stops at which a move may have become possible.
    pending: Vec<u32>,
    /// The ranges that were reversed since the last kick, so that it can be undone.
    journal: Vec<(usize, usize)>,
}

impl<'a> Tour<'a> {
    pub fn new(metric: Metric<'a>, num_vertices: usize, stops: Vec<u32>) -> Self {
        let mut tour = Self {
            metric,
            pending: stops.clone(),
            stops: stops.into(),
            position: Indexed::filled(NONE, num_vertices),
            journal: Vec::new(),
        };
        tour.renumber();
        tour
    }

    fn renumber(&mut self) {
        for (index, &v) in (0..).zip(&self.stops) {
            self.position[v] = index;
        }
    }

    /// The stop after `v`, or before it.
    fn beside(&self, v: u32, forwards: bool) -> u32 {
        let (index, len) = (self.position[v] as usize, self.stops.len());
        self.stops[(index + if forwards { 1 } else { len - 1 }) % len]
    }

    fn reverse(&mut self, first: usize, count: usize) {
        let len = self.stops.len();
        for step in 0..count / 2 {
            let (i, j) = ((first + step) % len, (first + count - 1 - step) % len);
            self.stops.swap(i, j);
            self.position[self.stops[i]] = i as u32;
            self.position[self.stops[j]] = j as u32;
        }
    }

    /// Replaces the legs a–b and c–d, which run the same way, by a–c and b–d.
    fn exchange(&mut self, a: u32, b: u32, c: u32, d: u32, control: &Control) -> Result<()> {
        self.pending.extend([a, b, c, d]);
        let (from, to) = if self.beside(a, true) == b { (b, c) } else { (c, b) };
        let (first, len) = (self.position[from] as usize, self.stops.len());
        let count = (self.position[to] as usize + len - first) % len + 1;
        let range = if 2 * count <= len { (first, count) } else { (first + count, len - count) };
        self.reverse(range.0, range.1);
        self.journal.push(range);
        control.spend(range.1)
    }

    /// Makes one improving move at `a`, and returns its gain, or 0.
    fn improve_at(&mut self, a: u32, control: &Control) -> Result<i64> {
        for forwards in [true, false] {
            let b = self.beside(a, forwards);
            let leg = self.metric.length(a, b)?;
            for rank in 0.. {
                let Some((new, c)) = self.metric.nearest(a, rank)?.filter(|near| near.0 < leg)
                else {
                    break;
                };
                if self.position[c] == NONE || c == b {
                    continue;
                }
                let d = self.beside(c, forwards);
                let slack = leg - new + self.metric.length(c, d)?;
                if let Some(closing) = self.metric.within(b, d, slack)?.filter(|_| d != a) {
                    self.exchange(a, b, c, d, control)?;
                    return Ok(slack - closing);
                }
                if let Some(gain) = self.move_segment([b, a], c, leg - new, !forwards, control)? {
                    return Ok(gain);
                }
            }
        }
        Ok(0)
    }

    /// Or-opt: moves a few stops, from `a` on and away from `b`, to the side of `c`.
    /// `gain` counts the loss of a–b and the new leg a–c.
    fn move_segment(
        &mut self,
        [b, a]: [u32; 2],
        c: u32,
        gain: i64,
        forwards: bool,
        control: &Control,
    ) -> Result<Option<i64>> {
        let mut last = a;
        for _ in 0..MOVED_STOPS {
            let after = self.beside(last, forwards);
            if c == last || after == b || c == after {
                break;
            }
            let freed = gain + self.metric.length(last, after)?;
            for same_way in [true, false] {
                let d = self.beside(c, forwards == same_way);
                let slack = freed + self.metric.length(c, d)?;
                let Some(gap) =
                    self.metric.within(b, after, slack)?.filter(|_| d != b && d != after)
                else {
                    continue;
                };
                let Some(link) = self.metric.within(last, d, slack - gap)? else { continue };
                let (near, far) = if same_way { (c, d) } else { (d, c) };
                self.exchange(b, a, near, far, control)?;
                self.exchange(b, near, after, last, control)?;
                if same_way && last != a {
                    self.exchange(near, last, a, far, control)?;
                }
                return Ok(Some(slack - gap - link));
            }
            last = after;
        }
        Ok(None)
    }

    /// Makes moves until none is left, and returns their gain.
    pub fn descend(&mut self, work_limit: WorkLimit, control: &Control) -> Result<i64> {
        let mut gain = 0;
        while let Some(v) = self.pending.pop() {
            if self.stops.len() >= 4 && self.position[v] != NONE && !control.is_past(work_limit) {
                gain += self.improve_at(v, control)?;
            }
        }
        Ok(gain)
    }

    /// Exchanges two neighbouring segments and descends; undoes it all unless that did no harm.
    /// Says whether the tour got shorter.
    pub fn kick(
        &mut self,
        rng: &mut Rng,
        work_limit: WorkLimit,
        control: &Control,
    ) -> Result<bool> {
        let len = self.stops.len() as u32;
        if len < 6 {
            return Ok(false);
        }
        let longest = KICK_SEGMENT.min((len - 2) / 2);
        let (start, first, second) = (rng.u32(..len), rng.u32(2..=longest), rng.u32(2..=longest));
        let offsets = [0, 1, first, first + 1, first + second, first + second + 1];
        let [a, b, c, d, e, f] = offsets.map(|offset| self.stops[(start + offset) % len]);
        let mut gain =
            self.metric.length(a, b)? + self.metric.length(c, d)? + self.metric.length(e, f)?;
        let reach = gain.saturating_mul(KICK_REACH);
        for (u, v) in [(a, d), (e, b), (c, f)] {
            let Some(length) = self.metric.within(u, v, reach)? else { return Ok(false) };
            gain -= length;
        }
        self.journal.clear();
        self.exchange(a, b, e, f, control)?;
        self.exchange(a, e, d, c, control)?;
        self.exchange(e, c, b, f, control)?;
        gain += self.descend(work_limit, control)?;
        if gain < 0 {
            while let Some((first, count)) = self.journal.pop() {
                self.reverse(first, count);
            }
        }
        Ok(gain > 0)
    }

    /// Swaps the stops that cost most for the vertices that are cheapest to take in, as long as
    /// each pair gains. Says whether any did.
    pub fn swap_stops(&mut self, root: Option<u32>) -> Result<bool> {
        let (mut removals, mut insertions) = (Vec::new(), Vec::new());
        for v in self.stops.clone() {
            let sides = [self.beside(v, false), self.beside(v, true)];
            let legs = [self.metric.length(v, sides[0])?, self.metric.length(v, sides[1])?];
            if let Some(gap) = self
                .metric
                .within(sides[0], sides[1], legs[0] + legs[1])?
                .filter(|_| Some(v) != root)
            {
                removals.push((gap - legs[0] - legs[1], v));
            }
            for rank in 0.. {
                let Some((there, new)) = self.metric.nearest(v, rank)? else { break };
                for side in (0..2).filter(|_| self.position[new] == NONE) {
                    if let Some(back) =
                        self.metric.within(new, sides[side], there + legs[side] + 1)?
                    {
                        insertions.push((
                            there + back - legs[side],
                            new,
                            if side == 0 { sides[0] } else { v },
                        ));
                    }
                }
            }
        }
        removals.sort_unstable();
        insertions.sort_unstable();
        // A leg, named by the stop that it leaves, is changed by one swap at most.
        let (mut changed, mut follower) =
            (vec![false; self.position.len()], vec![NONE; self.position.len()]);
        let (mut dropped, mut offers) = (Vec::new(), insertions.as_slice());
        for (saving, v) in removals {
            let legs = [self.beside(v, false), v];
            let is_free =
                |&(_, new, leg): &(i64, u32, u32)| !changed[leg as usize] && !changed[new as usize];
            offers = &offers[offers.iter().position(is_free).unwrap_or(offers.len())..];
            let offer = offers
                .iter()
                .take(SWAP_CANDIDATES)
                .find(|offer| is_free(offer) && !legs.contains(&offer.2));
            let Some(&(_, new, leg)) = offer.filter(|offer| offer.0 + saving < 0) else { continue };
            if !legs.iter().any(|&leg| changed[leg as usize]) {
                self.pending.extend([new, leg, legs[0], self.beside(v, true)]);
                [new, leg, legs[0], v].into_iter().for_each(|u| changed[u as usize] = true);
                follower[leg as usize] = new;
                dropped.push(v);
            }
        }
        dropped.iter().for_each(|&v| self.position[v] = NONE);
        let kept = self.stops.iter().filter(|&&v| self.position[v] != NONE);
        self.stops = kept.flat_map(|&v| [v, follower[v as usize]]).filter(|&v| v != NONE).collect();
        self.renumber();
        Ok(!dropped.is_empty())
    }
}
